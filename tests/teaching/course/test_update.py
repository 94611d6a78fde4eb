"""A student's folder, as its course changes."""

import json
import shutil
import subprocess
import sys

import nbformat
import pytest

from coursekit.teaching import _start
from coursekit.teaching._course import update
from coursekit.teaching._course.given import notebook_in
from coursekit.teaching._homework import submission
from coursekit.teaching._homework.master import Master
from coursekit.teaching._lesson import backup, home
from coursekit.teaching._lesson.book import Book
from coursekit.teaching._lesson.progress import Progress
from coursekit.teaching._lesson.seal import SET_UP, seal_in, seal_of
from tests import TOP
from tests.helpers.courses import (
    SHIPPED,
    cells,
    command,
    edit,
    editing,
    everything,
    exercise,
    list_chapters,
    text,
)
from tests.helpers.lessons import opened, verdict

REFERENCE = TOP / "tests" / "reference"


def updated(folder, capsys, *options):
    """The report. A second run must change nothing."""
    assert command("update", folder, *options) == 0
    report, before = capsys.readouterr().out, sorted((p, p.stat().st_mtime_ns) for p in folder.rglob("*"))
    assert command("update", folder) == 0 and "is up to date" in capsys.readouterr().out
    assert before == sorted((path, path.stat().st_mtime_ns) for path in folder.rglob("*"))
    return report


def rows(folder):
    return [(row["chapter"]["words"], row["state"]) for row in home.Contents(folder).view()["rows"]]


def test_a_student_gets_the_chapters_data_and_homework_and_no_secret(mine, tmp_path, capsys):
    for name in "grades/marks.csv", "homework/key.csv", "notes.txt", "figure.png", "tools.py", "data/.hidden":
        (mine / name).parent.mkdir(exist_ok=True)
        (mine / name).write_text("x")
    for name in "draft", "released/stray", "data/stray":
        shutil.copy(mine / "homework" / "more-homework.ipynb", mine / f"{name}.ipynb")
    edit(mine / "more.ipynb", more="# More\n![](figure.png) [x](homework/key.csv)", read="import tools")
    with editing(mine / "more.ipynb") as more:
        more.append(text("private", "See 'notes.txt', which is for me.", "instructor"))
    updated(tmp_path / "yours", capsys, "--from", mine)
    files = everything(tmp_path / "yours")
    assert sorted(files) == [
        *(".coursekit/course.json", "01-tiny.ipynb", "data/dot.svg", "data/sales.csv", "figure.png"),
        *("homework/more-homework.ipynb", "more.ipynb", "review.ipynb", "start.ipynb", "tools.py"),
    ]
    for secret in (
        b"HIDDEN TESTS",
        b"2 * x, x / 2",
        b"The model answer",
        b"for me",
        b"0.3125",
        b"practice copy",
    ):
        assert secret not in b"".join(files.values())
    assert cells(tmp_path / "yours" / "start.ipynb")["words-0"].source.startswith(
        "# Small &#38; &#60;b&#62;neat&#60;/b&#62;\n\nThe lecturer"
    )


def test_answers_and_progress_stay_and_a_changed_question_loses_its_verdict(mine, yours, capsys):
    edit(yours / "01-tiny.ipynb", a1="total = 12")
    for id, typed in {"a1": ["total = 12"], "a2": ["5/16", "yes"]}.items():
        assert verdict(exercise(yours, "01-tiny", id), *typed)["status"] == "right"
    before = everything(yours)
    edit(mine / "01-tiny.ipynb", q2="**Exercise 2.** A quarter?", k2="ck.check(pair, [0.25, True])")
    report = updated(yours, capsys)
    assert report.count("\n") == 3 and "01-tiny: see whether your answer still fits exercise 2" in report
    assert cells(yours / "01-tiny.ipynb")["a1"].source == "total = 12"
    records = Progress(yours).read()
    assert records["01-tiny/a1"]["status"] == "right" and "status" not in records["01-tiny/a2"]
    again = exercise(yours, "01-tiny", "a2").view()
    assert again["typed"] == ["5/16", "yes"] and again["verdict"]["status"] == "wrong"
    (saved,) = (yours / ".coursekit" / "backups").iterdir()
    assert {p.name: p.read_bytes() for p in saved.iterdir()} == {
        n: before[n] for n in ("01-tiny.ipynb", "progress.json")
    }
    assert "exercise 2" in home.Contents(yours).view()["news"][1]


@pytest.mark.parametrize("has_work", [False, True])
def test_a_dropped_chapter_leaves_no_link_and_no_homework_unless_they_hold_work(
    mine, yours, has_work, capsys
):
    if has_work:
        edit(yours / "more.ipynb", more="# More, and mine")
    list_chapters(mine, "01-tiny")
    (mine / "data" / "sales.csv").unlink()
    report = updated(yours, capsys)
    assert cells(yours / "01-tiny.ipynb")["onward"].source == "Go on to more, or read section 2.1."
    assert not (yours / "homework" / "more-homework.ipynb").exists()
    assert (yours / "more.ipynb").exists() == (yours / "data" / "sales.csv").exists() == has_work
    assert ("no longer has more" in report) == has_work
    assert rows(yours)[1:] == [("More", "no exercises, no longer in the course")] * has_work


def test_chapters_that_are_reordered_renamed_and_added_take_the_work_with_them(mine, yours, capsys):
    edit(yours / "01-tiny.ipynb", a1="total = 12")
    verdict(exercise(yours, "01-tiny", "a2"), "5/16", "yes")
    (mine / "01-tiny.ipynb").rename(mine / "week 3.ipynb")
    old_style = {"cell_type": "markdown", "source": "# Added", "metadata": {}}
    added = {"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": [old_style, old_style]}
    (mine / "added.ipynb").write_text(json.dumps(added))
    list_chapters(mine, "more", "added.ipynb", "week 3")
    assert "Renamed 01-tiny to week 3. Added added." in updated(yours, capsys)
    assert rows(yours) == [("More", "no exercises"), ("Added", "no exercises"), ("Tiny", "1 of 3 solved")]
    assert (
        cells(yours / "week 3.ipynb")["a1"].source == "total = 12" and not (yours / "01-tiny.ipynb").exists()
    )


def test_a_data_file_is_merged_three_ways_too(mine, yours, capsys):
    ours, theirs = mine / "data" / "sales.csv", yours / "data" / "sales.csv"
    ours.write_text("2")
    assert "yours" not in updated(yours, capsys) and theirs.read_text() == "2"
    theirs.write_text("my own")
    assert "up to date" in updated(yours, capsys) and theirs.read_text() == "my own"
    ours.write_text("3")
    assert "as sales-yours.csv" in updated(yours, capsys)
    assert (theirs.read_text(), theirs.with_name("sales-yours.csv").read_text()) == ("3", "my own")


@pytest.mark.parametrize("suffix", [".ipynb", ".py"])
@pytest.mark.parametrize(
    ("load", "file", "content"),
    [
        ("np.loadtxt('data/sales.csv', delimiter=',')", "data/sales.csv", "{}, 4, 5"),
        ("np.loadtxt(f'data/{\"sales\"}.csv', delimiter=',')", "data/sales.csv", "{}, 4, 5"),
        ("0\nfrom shop import data", "shop.py", "import numpy\ndata = numpy.array([{}, 4, 5])"),
    ],
)
def test_a_changed_file_drops_the_verdicts_that_rest_on_it(
    mine, tmp_path, load, file, content, suffix, capsys
):
    yours = tmp_path / "yours"
    edit(mine / "01-tiny.ipynb", load=f"import numpy as np\nimport coursekit as ck\ndata = {load}")
    (mine / file).write_text(content.format(3))
    update.prepare(yours, str(mine), suffix)
    for id in "a1", "a2":
        Progress(yours).update(f"01-tiny/{id}", typed=["12"], status="right")
    (mine / file).write_text(content.format(30))
    assert ("still fits exercise 1." in updated(yours, capsys)) == (suffix == ".ipynb")
    assert [card.get("status") for card in Progress(yours).read().values()] == [None, "right"]


def test_a_chapter_that_runs_again_imports_its_corrected_module(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    code, names = f"{SET_UP.format(seal=seal_of([], 'mine'))}\nfrom corrected import x", {}
    for x in 1, 22:
        (tmp_path / "corrected.py").write_text(f"x = {x}")
        exec(code, names)
        assert names["x"] == x


@pytest.mark.parametrize(
    ("old", "new", "is_told"),
    [('"quiz"', '"spring"', True), ("import numpy", "import os\nimport numpy", False)],
)
def test_a_homework_that_draws_other_numbers_does_not_go_on_showing_the_old(
    mine, yours, old, new, is_told, capsys
):
    path, copy = mine / "homework" / "more-homework.ipynb", yours / "homework" / "more-homework.ipynb"
    edit(copy, id='student_id = "ada"', a="double, half = 8, 2")
    with editing(copy) as theirs:
        for cell in (cell for cell in theirs if cell.id in ("data", "sums")):
            cell.outputs = [nbformat.v4.new_output("stream", text="4")]
    edit(path, setup=cells(path)["setup"].source.replace(old, new))
    nbformat.write(Master(path).released, mine / "released" / path.name)
    assert ("still fits one question" in updated(yours, capsys)) == is_told
    assert [not cells(copy)[id].outputs for id in ("data", "sums")] == [is_told, is_told]
    assert cells(copy)["a"].source == "double, half = 8, 2"


def test_from_a_folder_within_it_updates_the_same_course_and_a_new_one_is_announced(
    mine, yours, monkeypatch, capsys
):
    edit(mine / "more.ipynb", more="# Much more")
    monkeypatch.chdir(yours / "homework")
    assert command("update") == 0 and capsys.readouterr().out.startswith("Updated more.")
    monkeypatch.chdir(yours.parent)
    assert (
        command("update", "--from", mine) == 0 and capsys.readouterr().out == f"Filled course from {mine}.\n"
    )


def test_a_corrected_homework_keeps_the_id_and_the_answers_and_is_graded_as_the_new_one(mine, yours, capsys):
    path, copy = mine / "homework" / "more-homework.ipynb", yours / "homework" / "more-homework.ipynb"
    edit(copy, id='student_id = "ada"', a="double, half = 2 * x, x / 2", why="Because.")
    with editing(copy) as theirs:
        next(c for c in theirs if c.id == "sums").outputs = [nbformat.v4.new_output("stream", text="✓")]
    edit(
        path,
        id='student_id = ""  # as on your card',
        sums_question="### Sums\nDouble $x$, and then halve it.",
    )
    nbformat.write(Master(path).released, mine / "released" / path.name)
    assert "still fits one question" in updated(yours, capsys)
    now, handed = cells(copy), submission.cells_of(copy.read_bytes())
    assert not now["sums"].outputs and "then halve" in now["sums-question"].source
    work = [cell.source for cell in handed if submission.is_work(Master(path), cell)]
    assert work == ["double, half = 2 * x, x / 2", "Because."] and submission.typed_id(handed) == "ada"
    assert submission.differences(Master(path), handed) == (0, False)


@pytest.mark.parametrize(
    "content",
    ["my work", "", nbformat.writes(nbformat.v4.new_notebook(cells=[text("own", "Mine")])), '{"cells": [1]}'],
    ids=["text", "empty", "another notebook", "damaged"],
)
def test_a_file_that_is_not_the_chapter_is_left_as_it_is(mine, yours, content, capsys):
    (yours / "01-tiny.ipynb").write_text(content)
    edit(mine / "01-tiny.ipynb", title="# Tidy")
    assert "Kept your 01-tiny" in updated(yours, capsys) and (yours / "01-tiny.ipynb").read_text() == content


def test_start_adds_what_is_missing_changes_nothing_and_says_that_an_update_waits(mine, yours, capsys):
    assert update.prepare(yours) == []
    edit(mine / "01-tiny.ipynb", title="# Tidy")
    (yours / "more.ipynb").unlink()
    before = (yours / "01-tiny.ipynb").read_bytes()
    added, waiting = update.prepare(yours, str(mine))
    assert added == "Added more." and f"coursekit update {yours}" in waiting
    assert (yours / "01-tiny.ipynb").read_bytes() == before and home.Contents(yours).view()["waiting"]
    updated(yours, capsys)
    assert not home.Contents(yours).view()["waiting"]
    mine.rename(mine.with_name("moved"))
    assert "no update was looked for" in update.prepare(yours)[0]
    with pytest.raises(SystemExit, match="There is no folder or zip at"):
        command("update", yours)


def test_no_slip_merges_the_wrong_course_into_a_folder(mine, yours, monkeypatch, capsys):
    before = everything(mine)
    with pytest.raises(SystemExit, match=r"is an instructor's course.*write --from"):
        command("update", mine)
    (zipped := mine.with_name("econ (1).zip")).touch()
    with pytest.raises(SystemExit, match="To take them from it, write --from"):
        command("update", zipped)
    monkeypatch.chdir(yours)  # as in JupyterLab's terminal
    assert command("update") == 0 and not (yours / "course").exists()
    (yours / ".coursekit" / "course.json").write_text('{"format": 1, "source": 5}')
    with pytest.raises(SystemExit, match="is damaged"):
        command("update")
    shutil.rmtree(yours / ".coursekit")
    with pytest.raises(SystemExit, match="Name that with --from"):
        command("update")
    assert "up to date" in updated(yours, capsys, "--from", "../mine") and everything(mine) == before


def test_a_notebook_that_is_saved_during_the_update_is_left_for_the_next(mine, yours, monkeypatch, capsys):
    edit(mine / "01-tiny.ipynb", title="# Tidy")
    with monkeypatch.context() as patch:
        patch.setattr(
            update, "open_notebooks", lambda _: edit(yours / "01-tiny.ipynb", a1="total = 1") or set()
        )
        assert command("update", yours) == 1 and "as it is open: 01-tiny" in capsys.readouterr().out
    updated(yours, capsys)
    assert [cells(yours / "01-tiny.ipynb")[id].source for id in ("title", "a1")] == ["# Tidy", "total = 1"]


def test_work_that_is_put_back_after_an_update_gets_that_update(mine, yours, tmp_path, capsys):
    """As on Binder, where each visit starts with a fresh folder."""
    edit(yours / "01-tiny.ipynb", a1="total = 12")
    verdict(exercise(yours, "01-tiny", "a2"), "5/16", "yes")
    packed = backup.packed(yours)
    edit(mine / "01-tiny.ipynb", title="# Tidy", k2="ck.check(pair, [0.25, True])")
    (mine / "data" / "sales.csv").write_text("4,5,6")
    updated(later := tmp_path / "later", capsys, "--from", mine)
    assert "1 file" in backup.restore(packed, later) and "up to date" in updated(later, capsys)
    assert [cells(later / "01-tiny.ipynb")[id].source for id in ("title", "a1")] == ["# Tidy", "total = 12"]
    assert (later / "data" / "sales.csv").read_text() == "4,5,6" and rows(later)[0][1] == "0 of 3 solved"


KILLER = """
import os, shutil, signal, sys
from coursekit import cli
from coursekit.teaching._course import update
for n in range(1000):
    shutil.copytree(sys.argv[1], folder := f"{sys.argv[1]}-{n}")
    if not os.fork():
        left = iter(range(n))
        def hook(event, arguments):
            is_change = event in ("os.rename", "os.remove") and str(arguments[0]).startswith(folder)
            if is_change and next(left, None) is None:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(hook)
        os._exit(cli.main(["update", folder]))
    if not os.wait()[1]:
        break
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
def test_killed_at_any_step_it_has_lost_nothing_and_the_next_run_finishes(mine, yours, capsys):
    edit(yours / "01-tiny.ipynb", a1="total = 12", end="print('mine')")
    edit(yours / "more.ipynb", read="'my own'")
    (yours / "data" / "sales.csv").write_text("my data")
    verdict(exercise(yours, "01-tiny", "a2"), "5/16", "yes")
    edit(mine / "01-tiny.ipynb", end="print('ours')", k2="ck.check(pair, [0.25, True])")
    (mine / "more.ipynb").rename(mine / "less.ipynb")
    (mine / "data" / "sales.csv").write_text("4,5,6")
    list_chapters(mine, "01-tiny", "less")
    subprocess.run([sys.executable, "-c", KILLER, yours], check=True, capture_output=True)
    killed = sorted(yours.parent.glob("yours-*"))
    assert len(killed) > 15
    updated(yours, capsys)
    for folder in killed:
        files = {name: content for name, content in everything(folder).items() if "/." not in f"/{name}"}
        assert all(notebook_in(content) for name, content in files.items() if name.endswith(".ipynb"))
        assert all(
            work in b"".join(files.values()) for work in (b"total = 12", b"my own", b"my data", b"5/16")
        )
        updated(folder, capsys)
        found, wanted = everything(folder), everything(yours)
        assert found.keys() == wanted.keys(), folder
        assert [name for name in found if found[name] != wanted[name]] in ([], [".coursekit/course.json"])


def test_a_folder_of_the_first_release_comes_into_the_new_form_with_all_its_answers(tmp_path, capsys):
    folder = shutil.copytree(REFERENCE / "chapters-format-0", tmp_path / "course")
    answers = {}
    for name in "07-garch", "homework/07-garch-homework":
        with editing(folder / f"{name}.ipynb") as old:
            for cell in old:
                if "answer" in cell.metadata.get("tags", []) or cell.metadata.get("nbgrader", {}).get(
                    "solution"
                ):
                    cell.source = answers[name, cell.id] = cell.source.replace("...", "0.5") + "\n# mine"
            old.insert(9, text("note", "Ask about this."))
    report = updated(folder, capsys)
    assert len(answers) == 23 and "both changed" not in report and "5 cells that the course dropped" in report
    for name in "07-garch", "homework/07-garch-homework":
        now, fresh = cells(folder / f"{name}.ipynb"), SHIPPED[name]().cells
        dropped = {id for of, id in answers if of == name} - {cell.id for cell in fresh}
        ids = [id for id in now if not id.startswith(("note", "update-", "former-")) and id not in dropped]
        assert ids == [cell.id for cell in fresh]
        for id in dropped:  # each stays, under its question
            assert now[id].source == answers[name, id]
            assert now[[*now][[*now].index(id) - 1]].source.startswith("**Exercise")
        for cell in fresh:
            assert now[cell.id].source == answers.get((name, cell.id), cell.source)
            assert now[cell.id].metadata.get("tags") == cell.metadata.get("tags")
            assert (name, cell.id) not in answers or "jupyter" not in now[cell.id].metadata
    assert len(rows(folder)) == 13 and rows(folder)[7][1] == "not begun"


def test_the_first_format_of_a_course_and_of_a_students_folder_still_opens(tmp_path, capsys):
    top = shutil.copytree(REFERENCE / "course-format-1", tmp_path / "both")
    edit(top / "mine" / "01-tiny.ipynb", title="# Tidy")
    (top / "mine" / "data" / "sales.csv").write_text("4,5,6")
    report = updated(top / "yours", capsys, "--from", top / "mine")
    assert "both changed" not in report and "-yours" not in report
    assert [cells(top / "yours" / "01-tiny.ipynb")[id].source for id in ("title", "a1")] == [
        "# Tidy",
        "total = 12",
    ]


FIRST_MARIMO = """import marimo
app = marimo.App(width="medium")

@app.cell
def _(data):
    total = sum(data)
    return (total,)

@app.cell
def _():
    pair = [5 / 16, True]
    return (pair,)

@app.function
def double(x):
    return ...
"""


def test_marimos_notebooks_are_updated_and_the_first_releases_answers_go_into_their_cards(
    mine, tmp_path, capsys
):
    (folder := tmp_path / "yours").mkdir()
    (folder / "01-tiny.py").write_text(FIRST_MARIMO)
    assert "as 01-tiny-yours.py" in updated(folder, capsys, "--from", mine)
    assert (folder / "01-tiny-yours.py").read_text() == FIRST_MARIMO and not list(folder.rglob("*.ipynb"))
    for id, status in {"a1": "right", "a2": "right", "a3": None}.items():
        made = (folder / "01-tiny.py").read_text(encoding="utf-8")
        assert opened(Book(seal_in(made), {}, folder), id).verdict.get("status") == status
    edit(mine / "more.ipynb", more="# Even more")
    assert "yours" not in updated(folder, capsys).partition("\n")[0]
    assert all(words in (folder / "more.py").read_text() for words in ("# Even more", "data:image/svg+xml"))


def test_the_hub_recipe_of_the_first_release_still_lays_out_a_folder(mine, monkeypatch):
    monkeypatch.chdir(mine)
    _start.lay_out(mine / "course")
    assert rows(mine / "course") == [("Tiny", "not begun"), ("More", "no exercises")]
