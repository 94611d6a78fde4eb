import numpy as np
import pandas as pd
import pytest

import coursekit as ck


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (0.333, 1 / 3),
        (2.0, 2),
        ((1, 2), [1, 2]),
        (pd.Series([0.4, 0.0]), [0.4, 0]),
        (pd.Series([7.14]), 5 / 0.7),
        (np.True_, True),
        (" Unit  Root", "unit root"),
        (["AR", 2], ["ar", 2]),
        (0.5 + 0.5j, 0.5 + 0.5j),
    ],
)
def test_right_answers_in_any_form(answer, expected):
    assert ck.check(answer, expected).status == "right"


@pytest.mark.parametrize(
    ("answer", "expected", "words"),
    [
        (-0.4, 0.4, "sign"),
        (40, 0.4, "100 times too large"),
        (0.41, 0.4, "close"),
        ([2, 1], [1, 2], "opposite order"),
        (1, [1, 2], "2 numbers"),
        ([0.4, 0.16], [0.4, 6.25], "number 2. The rest is right"),
        (["0.4", "0"], [0.4, 0], "text in quotes"),
        ("0.4", 0.4, "text in quotes"),
        (np.nan, 0.4, "NaN"),
        (1, True, "True or False"),
        (True, 1, "Try again"),
        (1001, 1000, "Try again"),
        (ck.ARMA(0.5), 0.5, "of type ARMA"),
        ([[1], [1, 2]], [1, 2], "numbers"),
    ],
)
def test_wrong_answers_are_diagnosed(answer, expected, words):
    feedback = ck.check(answer, expected)
    assert feedback.status == "wrong" and not feedback and words in feedback.message


@pytest.mark.parametrize("answer", [..., None, [1, ...]])
def test_an_untried_answer_reveals_nothing(answer):
    feedback = ck.check(answer, 12345, hint="12345", because="12345")
    assert feedback.status == "untried" and "12345" not in repr(feedback) + feedback._repr_html_()


def test_functions_are_called_on_a_copy_and_their_errors_reported():
    y = np.array([1.0, 2.0])
    assert ck.check(lambda y: np.add(y, 1, out=y), [2, 3], args=[y]) and y[0] == 1
    assert "ZeroDivisionError" in ck.check(lambda: 1 / 0, 1, args=[]).message
    assert "return" in ck.check(lambda: None, 1, args=[]).message
    assert "function" in ck.check(3, 1, args=[]).message


def test_remarks_stay_text():
    assert "&lt;b&gt;" in ck.check(1, 2, mistakes=[(1, "<b>")])._repr_html_()


def test_a_beginners_slips_are_named():
    assert ck.check([0.67, 0.33], [2 / 3, 1 / 3], hint="No.").message.endswith("Give one more digit.")
    assert "Put () after" in ck.check([[1.0].copy, 2], [1.0, 2.0]).message
    assert "as in .statistic or .pvalue" in ck.check(ck.ljung_box([1, 3, 2, 5], 1), 0.5).message


def test_a_slow_answer_is_computed_only_once_the_exercise_is_tried():
    assert ck.check(..., lambda: 1 / 0).status == "untried"
    assert ck.check(0.5, lambda: 1 / 2) and "sign" in ck.check(-0.5, lambda: 1 / 2).message
