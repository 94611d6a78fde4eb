"""Every exercise judges well, and every prediction and suggested setting fits its widget."""

import ast
import re
from itertools import combinations

import numpy as np
import pytest

import coursekit as ck
from coursekit.teaching._lesson.markup import rendered
from coursekit.teaching._lesson.parts import Parts, Prediction, has_tag
from tests.helpers.lessons import book_of, opened, verdict
from tests.helpers.mutants import mutants
from tests.helpers.notebooks import CHAPTERS, NOTEBOOKS, exercises, run, variables

PARTS = {name: Parts(notebook.cells) for name, notebook in NOTEBOOKS.items()}
KINDS = "derive", "find the flaw", "decide", "build"


def kind_of(chapter, answer):
    kind = re.search(r"\((.*?)\)", PARTS[chapter].cards[answer.id].question)[1]
    return kind if kind in KINDS else "number"


def each(*kinds):
    found = {
        f"{name}-{i}": (name, *parts)
        for name in NOTEBOOKS
        for i, parts in enumerate(exercises(name), 1)
        if kind_of(name, parts[0]) in kinds
    }
    return pytest.mark.parametrize(("chapter", "answer", "check", "solution"), found.values(), ids=found)


def drawn(chapter, answer, seed=0):
    """The chapter's variables, and those of the exercise's case. Its picture is not drawn."""
    fresh = PARTS[chapter].cards[answer.id].fresh.replace("seed = 0", f"seed = {seed}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ck, "plot", lambda *_, **__: None)
        run(fresh or "pass", space := dict(variables(chapter)))
    return space


def key_of(chapter, answer, check):
    """What the check is given, after the student's answer."""
    assert check.metadata.jupyter.source_hidden and check.source.startswith("# ")
    with pytest.MonkeyPatch.context() as patch:
        for name in "check", "check_formula", "check_function":
            patch.setattr(ck, name, lambda *values, **options: (*values, options))
        _, expected, *more, options = run(f"{answer.source}\n{check.source}", drawn(chapter, answer))
    assert len(options["hint"]) == 2
    return expected() if callable(expected) and not more else expected, *more, options


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_chapter_has_two_of_each_kind_and_numbers_them_in_order(chapter):
    kinds = [kind_of(chapter, answer) for answer, *_ in exercises(chapter)]
    assert min(map(kinds.count, KINDS)) >= 2
    for i, (answer, check, _) in enumerate(exercises(chapter), 1):
        assert f"**Exercise {i}**" in PARTS[chapter].cards[answer.id].question
        assert f"exercise {i}," in check.source


@each("derive")
def test_a_derivation_names_each_mistake_at_its_step(chapter, answer, check, solution):
    steps, symbols, options = key_of(chapter, answer, check)
    assert len(steps) >= 2 and len(options["mistakes"]) >= 2
    for (step, wrong), remark in options["mistakes"].items():
        found = ck.check_formula([*steps[: step - 1], wrong], steps, symbols, **options)
        assert found.status == "wrong" and found.message.endswith(remark)
    for i, step in enumerate(steps):
        assert not ck.check_formula([*steps[:i], f"1.01*({step}) + 0.01", *steps[i + 1 :]], steps, symbols)


@each("find the flaw", "decide")
def test_every_option_has_its_own_explanation(chapter, answer, check, solution):
    (right, options), ((_, label),) = key_of(chapter, answer, check), PARTS[chapter].cards[answer.id].boxes
    said = {option: ck.check(option, right, **options) for option in label.split(" | ")}
    assert [option for option in said if said[option]] == [right] and len(said) >= 3
    assert {option: found.message for option, found in said.items()} == {
        **options["mistakes"],
        right: options["because"],
    }
    assert len({found.message for found in said.values()}) == len(said)


@pytest.mark.slow
@each("decide")
def test_each_fresh_case_can_be_told_from_what_it_shows(chapter, answer, check, solution):
    """The solution reads the evidence, and never the truth."""
    exercise, seen = PARTS[chapter].cards[answer.id], set()
    assert "true_" not in solution and "true_" in check.source
    for seed in range(16):
        run(solution, space := drawn(chapter, answer, seed))
        assert run(check.source, space), seed
        seen.add(space[exercise.names[0]])
    assert seen == set(exercise.boxes[0][1].split(" | "))


@each("build")
def test_a_build_names_each_mistake(chapter, answer, check, solution):
    ours, cases, options = key_of(chapter, answer, check)
    assert len(cases) >= 3 and len(options["mistakes"]) >= 2
    for wrong, remark in options["mistakes"].items():
        found = ck.check_function(wrong, ours, cases, **options)
        assert found.status == "wrong" and found.message.endswith(remark)
    assert not ck.check_function(lambda *_: ours(*cases[0]), ours, cases), "One answer should not do for all."


@each("number")
def test_its_key(chapter, answer, check, solution):
    expected, options = key_of(chapter, answer, check)
    right, mistakes = np.asarray(expected), options.get("mistakes", {})

    def judged(value):
        return ck.check((lambda *_: value) if "args" in options else value, expected, **options)

    assert judged(~right if right.dtype == bool else 1.2 * right + 0.1).status == "wrong"
    for wrong, remark in mistakes.items():
        assert (judged(wrong).status, judged(wrong).message) == ("wrong", remark)
    if right.dtype == float and "args" not in options:
        assert judged([float(f"{value:.3g}") for value in right.ravel()]), "three digits should be enough"
    for a, b in combinations([np.ravel(value) + 0.0 for value in (expected, *mistakes)], 2):
        if a.shape == b.shape == right.ravel().shape:
            usual = 0.005 * (abs(a) + abs(b)) * (right.dtype == float)
            assert np.any(abs(a - b) > np.multiply(2, options.get("tol", usual / 2))), f"{a} and {b} overlap"


@each("number", *KINDS)
def test_it_as_a_student_meets_it(chapter, answer, check, solution, tmp_path):
    """Where nothing has run yet, the solution is right in the cell, and so are its numbers in the box."""
    tutor = opened(book_of(NOTEBOOKS[chapter].cells, tmp_path), answer.id)
    assert (
        "<code>\\" not in (html := rendered(tutor.exercise.question + tutor.exercise.solution))
        and "$" not in html
    )
    if tutor.entry == "boxes":
        run(solution, space := drawn(chapter, answer))
        (name,), labels = tutor.exercise.names, tutor.view()["labels"]
        typed = [
            ["no", "yes"][int(x)]
            if x.dtype == bool
            else x
            if isinstance(x, str)
            else f"{x:.3g}".replace(".", ",")
            for x in np.ravel(space[name])
        ]
        assert verdict(tutor, *typed)["status"] == "right" and (len(labels) == 1 or all(labels))
    else:
        assert verdict(tutor, answer.source)["status"] == "untried"
    tutor._is_closed = False
    tutor.entry = "editor"
    given = "".join(
        line for line in answer.source.splitlines(True) if "..." not in line and "def " not in line
    )
    found = verdict(tutor, given + solution)
    assert found["status"] == "right" and not found["remark"]


@pytest.mark.slow
@each("number")
def test_its_near_misses_fail(chapter, answer, check, solution):
    """A lag, date, sign or option is off by one step. That may pass only if three digits cannot tell."""
    (expected, options), exercise = key_of(chapter, answer, check), PARTS[chapter].cards[answer.id]
    is_reading = (
        isinstance(ast.parse(solution).body[-1].value, ast.Constant)
        if "by slider" in exercise.question
        else False
    )
    for mutant in [] if is_reading else mutants(solution):
        try:
            run(mutant, space := dict(variables(chapter)))
        except Exception:  # a slip that gives no answer
            continue
        if ck.check(found := space[exercise.names[0]], expected, **options):
            found = found(*options["args"]) if "args" in options else found
            right = np.ravel(expected) + 0.0
            third_digit = 10 ** (np.floor(np.log10(abs(right) + 1e-9)) - 2)
            assert np.all(abs(np.ravel(found) - right) <= third_digit / 2), mutant
    if is_reading:  # the widget's draws may differ, so its tolerance says how far a reading may be off
        assert not ck.check(expected + 1.1 * options.get("tol", 1), expected, **options)


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_an_exercise_follows_the_widget_that_it_uses_and_a_prediction_precedes_its_own(chapter):
    cells = NOTEBOOKS[chapter].cells
    for i, cell in enumerate(cells):
        assert ("**Predict.**" in cell.source) == has_tag(cell, "predict")
        assert not has_tag(cell, "predict") or "ck.widgets." in cells[i + 1].source
        assert "**Try this.**" not in cell.source or "<!-- set" in cell.source
        if has_tag(cell, "exercise") and re.search("by slider|widget", cell.source):
            between = [] if "ck.widgets." in cells[i - 1].source else [cells[i - 1]]
            assert "ck.widgets." in cells[i - 1 - len(between)].source, cell.source
            assert all(each.source.endswith("-->") for each in between), "Only the list may come between."
        for step in re.findall(r"^\d\. .*", cell.source if "**Try this.**" in cell.source else "", re.M):
            assert "<!-- set" in step or "In its cell" in step


# Percentages that come from a formula: φ itself, P(χ² > 2) and 1 − 0.95⁷¹.
REASONED = {"02-arma": {95, 16}, "03-unit-roots": {90}, "04-breaks": {97}}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_setting_draws_and_the_percentages_in_an_explanation_are_the_widgets(chapter):
    parts, reasoned = PARTS[chapter], REASONED.get(chapter, set())
    for card in (card for card in parts.cards.values() if isinstance(card, Prediction)):
        widget, said = run(parts.code[card.widget], dict(variables(chapter))), card.prompt
        for setting in card.setting, *(setting for _, setting in parts.tries[card.widget]):
            widget.go_to(**setting)
            said += f" {widget.meaning}"
        shown = {round(float(share)) for share in re.findall(r"([\d.]+)%", said)}
        assert sum(option.right for option in card.options) == 1 and len(card.options) >= 3
        for option in card.options:
            assert option.why and "$" not in rendered(option.words + option.why)
            assert set(map(int, re.findall(r"(\d+)%", option.why))) <= shown | reasoned, option.why
