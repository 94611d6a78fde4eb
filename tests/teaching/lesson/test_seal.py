"""The students' copy, and the way back from it."""

import json

import nbformat
import pytest

import coursekit as ck
from coursekit import cli
from coursekit.teaching import _chapters, _copies
from coursekit.teaching._lesson import seal
from coursekit.teaching._lesson.parts import Parts, has_tag
from tests import TOP
from tests.helpers.lessons import SECRETS, book_of, chapter, opened, students_copy, verdict
from tests.helpers.notebooks import NOTEBOOKS

STORED = TOP / "tests" / "reference" / "lesson-format-1"


def test_the_copy_shows_no_key_hint_option_or_solution():
    assert not [secret for secret in SECRETS if secret in json.dumps(students_copy(end=""))]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_is_sealed_whole_and_comes_back_whole(name):
    copy, cells = _copies.for_students(_chapters.find(name)), NOTEBOOKS[name].cells
    nbformat.validate(copy)
    text = "\n".join(cell.source for cell in copy.cells)
    assert not any(
        words in text for words in ("ck.check(", "<summary>Solution", "- [x]", "instructors' copy")
    )
    for tag in "exercise", "answer":
        assert [c.id for c in copy.cells if has_tag(c, tag)] == [c.id for c in cells if has_tag(c, tag)]
    assert seal.unsealed(copy.cells) == [cell for cell in cells if not has_tag(cell, "instructor")]


def test_an_instructor_with_only_a_students_copy_edits_a_key_and_releases_it(tmp_path):
    students_copy(
        worked := tmp_path / "01-tiny.ipynb", a1="total = 1 +", q1="**Exercise 1**. Find twice the total."
    )
    before = worked.read_bytes()
    cli.main(["chapter", "edit", str(worked), "--out", str(tmp_path / "mine")])
    mine = tmp_path / "mine" / worked.name
    mine.write_text(mine.read_text().replace("check(total, sum(data)", "check(total, 2 * sum(data)"))
    for _ in range(2):  # an untouched release is replaced
        cli.main(["chapter", "release", str(mine), "--out", str(tmp_path / "out")])
    released = (tmp_path / "out" / worked.name).read_text()
    book = book_of(seal.opened(seal.seal_in(released))["cells"], tmp_path)
    assert "Find twice" in released and verdict(opened(book, "a1"), "total = 24")["status"] == "right"
    for step, source, folder in ("release", mine, tmp_path), ("edit", worked, mine.parent):
        with pytest.raises(SystemExit, match="holds someone's work"):
            cli.main(["chapter", step, str(source), "--out", str(folder)])
    assert worked.read_bytes() == before and "2 * sum" in mine.read_text()


def test_a_copied_exercise_that_was_not_renumbered_is_still_told_apart():
    cells = chapter()
    cells += [cell | {"id": f"{cell.id}-copy"} for cell in cells[2:6]]
    assert [exercise.number for exercise in Parts(cells).exercises] == ["1", "2", "3", "4"]


def test_an_answer_with_no_dots_is_known_by_what_its_key_reads(tmp_path):
    cells = chapter()
    cells[3].source = "# your code here"
    tutor = opened(book_of(cells, tmp_path), "a1")
    assert [verdict(tutor, code)["status"] for code in (cells[3].source, "total = 12")] == [
        "untried",
        "right",
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("phi=0.9", "phi 0.9", "cannot be read"),
        ("[x]", "[ ]", "needs options"),
        ("[0.3125, True])", "[", "exercise 2"),
    ],
)
def test_an_instructors_slip_is_named(old, new, words):
    with pytest.raises(ValueError, match=words):
        seal.sealed([cell | {"source": cell.source.replace(old, new)} for cell in chapter()], "tiny")


def test_a_damaged_seal_says_what_to_do():
    with pytest.raises(ValueError, match="Rename this notebook"):
        ck.Lesson(seal.seal_of(chapter(), "tiny")[:-40], {})


def test_a_seal_of_format_1_still_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "progress.json").write_bytes((STORED / "progress.json").read_bytes())
    lesson = ck.Lesson(seal.seal_in((STORED / "01-tiny.ipynb").read_text(encoding="utf-8")), {})
    views = [lesson.card(id)._view for id in ("a2", "guess")]
    assert [view["verdict"]["status"] for view in views] == ["right", "other"] and views[0]["typed"] == [
        "5/16",
        "yes",
    ]
