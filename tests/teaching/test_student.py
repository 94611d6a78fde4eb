"""Each student's own draws, and the checks that homework shows."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import coursekit as ck


def test_draws_never_change():
    """Homework that has been handed out is graded on these numbers."""
    my, nile = ck.Student("s1024", "arma"), ck.datasets.load("nile")
    words = np.frombuffer(hashlib.sha256(b"s1024\narma\nphi").digest(), "<u4")
    assert my.number("phi", 0, 1, 6) == round(np.random.RandomState(words).rand(), 6) == 0.995834
    assert (my.number("n", 0, 1000, 0), my.pick("option", range(1000))) == (197, 611)
    assert [str(year) for year in my.window("river", nile, 30, 60).index[[0, -1]]] == ["1904", "1937"]
    pair = ck.VECM([-0.4, 0.2], [1, -1], sigma=[[1, 0.5], [0.5, 2]])
    processes = ck.ARMA(0.7, 0.2, c=1, sigma=2), ck.ARMA(1), ck.GARCH(0.1, 0.1, 0.8), pair
    last = [np.ravel(my.simulate("y", process, 50))[-1] for process in processes]
    assert last == pytest.approx([1.296404503, -2.450563262, 0.329047318, -8.024033889], abs=1e-8)


@given(st.text(), st.text())
def test_a_draw_depends_only_on_the_id_the_homework_and_its_name(student, name):
    first, second = ck.Student(student, "h"), ck.Student(f" {student.upper().lower()} ", "h")
    first.shocks(f"another {name}", 5)
    if student.upper().lower() == student.lower():
        assert first.number(name, 0, 1, 12) == second.number(name, 0, 1, 12)
    assert first.number(name, 0, 1, 12) != ck.Student(student, "other").number(name, 0, 1, 12)


def test_neighbouring_ids_have_independent_uniform_draws():
    u = np.array([[ck.Student(i, "h").number(name, 0, 1, 9) for name in "ab"] for i in range(1, 2001)])
    assert stats.kstest(u.ravel(), "uniform").pvalue > 0.01
    assert abs(np.corrcoef(u.T)[0, 1]) < 0.07 and abs(ck.acf(u[:, 0], 1)[1]) < 0.07


@given(st.integers(1, 10**9), st.integers(1, 100), st.integers(0, 99))
def test_a_window_is_a_stretch_of_the_right_length(student, shortest, more):
    nile, longest = ck.datasets.load("nile"), min(shortest + more, 100)
    window = ck.Student(student, "h").window("w", nile, shortest, longest)
    assert shortest <= len(window) <= longest
    assert window.equals(nile.loc[window.index[0] : window.index[-1]])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2], 1, 2), "Series or a DataFrame"),
        ((pd.Series([1]), 2, 3), "shortest"),
        ((pd.Series([1]), 1, 0), "longest"),
    ],
)
def test_an_impossible_window_is_explained(arguments, words):
    with pytest.raises(ValueError, match=words):
        ck.Student("ada", "h").window("w", *arguments)


def test_a_simulation_follows_its_process():
    my, process = ck.Student("ada", "h"), ck.ARMA(0.6, 0.3, c=2, sigma=3)
    y = my.simulate("y", process, 50_000)
    assert [y.mean(), y.var()] == pytest.approx([process.mean, process.variance], rel=0.03)
    system = ck.VAR([[0.5, 0.2], [0, 0.3]], sigma=[[1, 0.6], [0.6, 2]])
    assert np.allclose(my.simulate("Y", system, 50_000).cov(), system.variance, rtol=0.04)


def test_hidden_tests_get_the_draw_as_it_was_made():
    my = ck.Student("ada", "h")
    z = my.shocks("z", 3)
    kept = z.copy()
    z[:] = my["z"][:] = 0
    assert (my["z"] == kept).all()


def test_the_grader_supplies_a_missing_id_and_refuses_another(monkeypatch):
    own = ck.Student("ada", "h").number("x", 0, 1, 9)
    assert "only for practice" in repr(ck.Student("", "h"))
    monkeypatch.setenv("COURSEKIT_STUDENT", "Ada")
    blank, other = ck.Student("", "h"), ck.Student("bob", "h")
    assert blank.number("x", 0, 1, 9) == blank["x"] == own != other.number("x", 0, 1, 9)
    with pytest.raises(AssertionError, match="data of bob, not of Ada"):
        other["x"]


@pytest.mark.parametrize(
    ("answers", "status", "words"),
    [
        ((0.5, [1, 2]), "plausible", "Only grading"),
        ((..., ...), "untried", "Replace"),
        ((0.5, [1, ...]), "untried", "Replace"),
        ((2, ...), "wrong", "a share"),
        ((0.5, [1, 9]), "wrong", "a pair"),
        ((0.5, 1), "wrong", "should have 2 numbers"),
        (("half", [1, 2]), "wrong", "cannot be read as a number"),
        ((np.nan, [1, 2]), "wrong", "NaN"),
    ],
)
def test_plausible(answers, status, words):
    feedback = ck.plausible((answers[0], 0, 1, "a share"), (answers[1], [0, 0], 5, "a pair"))
    assert feedback.status == status and words in feedback.message and not feedback


@pytest.mark.parametrize(
    ("answer", "expected", "words"),
    [
        (..., 5 / 0.7, "Not answered."),
        (3, 5 / 0.7, "You gave 3, and the answer is 7.1429."),
        (
            [-1, 0],
            [1.0, 0],
            "You gave [-1, 0], and the answer is [1, 0]. The size is right, but the sign is not.",
        ),
        ([True, True], [False, np.False_], "You gave [True, True], and the answer is [False, False]."),
        ("AR", "MA", "You gave AR, and the answer is MA."),
    ],
)
def test_require_fails_with_both_answers(answer, expected, words):
    ck.check(expected, expected).require("x")
    with pytest.raises(AssertionError) as failure:
        ck.check(answer, expected).require("x")
    assert str(failure.value) == f"x: {words}"
