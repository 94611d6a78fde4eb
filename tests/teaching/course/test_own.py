"""`coursekit new`, `check` and `publish`."""

import importlib.util
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from coursekit._saving import write
from coursekit.teaching._course import check, copies
from coursekit.teaching._course.settings import course_in
from coursekit.teaching._homework.master import Master
from coursekit.teaching._lesson import home
from coursekit.teaching._lesson.parts import has_tag
from coursekit.teaching._lesson.seal import held_in
from tests import TOP
from tests.helpers import homework
from tests.helpers.courses import (
    cells,
    command,
    commit,
    edit,
    editing,
    everything,
    exercise,
    git,
    list_chapters,
    text,
)
from tests.helpers.lessons import verdict


def test_a_new_course_has_masters_and_neither_git_nor_its_zip_nor_its_wheel_has(tmp_path, capsys):
    mine = tmp_path / "my course"
    assert command("new", mine) == 0
    assert len(course_in(mine).chapters) == 13 and len(list(mine.glob("homework/*.ipynb"))) == 11
    for name in "jupyterhub_cookie_secret", "jupyterhub.sqlite", "hub/students.txt", "hub/secret.yaml":
        (mine / name).write_text("BEGIN SOLUTION")
        assert git(TOP, "check-ignore", name)
    (mine / "course.toml").write_text((mine / "course.toml").read_text().replace('    "04-breaks",\n', ""))
    commit(mine)
    assert command("publish", mine, "--zip", tmp_path / "course.zip") == 0
    assert (
        "not put in students' folders: 04-breaks-homework" in (said := capsys.readouterr().out)
        and "Git has" not in said
    )
    public = {name: (mine / name).read_bytes() for name in git(mine, "ls-files").splitlines()}
    assert "data/.about.txt" in public and "100755" in git(mine, "ls-files", "--stage", "binder/postBuild")
    for path in tmp_path / "course.zip", *mine.glob("binder/*.whl"):
        with zipfile.ZipFile(path) as archive:
            public |= {
                f"{path.name}/{n}": archive.read(n) for n in archive.namelist() if n.endswith(".ipynb")
            }
    assert [n for n, content in public.items() if b"BEGIN SOLUTION" in content or "practice" in n] == []
    assert not [name for name in public if name.startswith("course.zip") and "04-breaks" in name]
    with pytest.raises(SystemExit, match="is not empty"):
        command("new", mine)


def test_a_zip_that_was_left_behind_is_pointed_out(mine, capsys):
    assert command("publish", mine, "--zip", mine / "ours.zip") == command("publish", mine) == 0
    assert "out of date" not in capsys.readouterr().out
    edit(mine / "01-tiny.ipynb", end="2")
    assert command("publish", mine) == 0 and "ours.zip is out of date" in capsys.readouterr().out
    (mine / "electives").mkdir(exist_ok=True)
    (mine / "more.ipynb").rename(mine / "electives" / "more.ipynb")
    with pytest.raises(SystemExit, match='Write "electives/more"'):
        command("publish", mine)


def faults(mine, capsys, *chapters):
    code = command("check", *([mine / f"{name}.ipynb" for name in chapters] or [mine]), "--no-slides")
    said = capsys.readouterr().out
    found = [line for line in said.splitlines() if line.startswith("✗")]
    assert code == bool(found)
    return found, said


@pytest.fixture
def unrun(monkeypatch):
    monkeypatch.setattr(check, "_running", lambda *_: [])
    monkeypatch.setattr(check, "_homework", lambda *_: [])


@pytest.mark.parametrize(
    ("change", "id", "words"),
    [
        ({"onward": "[a](mroe.ipynb)"}, "onward", "mroe.ipynb, which is not in the course"),
        ({"onward": "[a](more.ipynb#2.1-Prices)"}, "onward", "no such heading"),
        ({"onward": "[a](#Nowhere)"}, "onward", "no such heading"),
        ({"onward": "See section 2.7."}, "onward", "section 2.7"),
        ({"onward": "![a](data/dot.png)"}, "onward", "data/dot.png, which students would not have"),
        ({"onward": '<img src="homework/x.png">'}, "onward", "students would not have"),
        ({"onward": "![a](attachment:a.png)"}, "onward", "no longer pasted"),
        ({"guess": "**Predict.** Will it?"}, "guess", "needs options"),
        ({"try": "1. Go. <!-- set phi -->"}, "try", "cannot be read"),
        ({"k1": "ck.check(total,"}, "a1", "syntax error"),
        ({"q3": "**Exercise 1** again."}, "q3", "second exercise 1"),
    ],
)
def test_a_fault_in_the_text_names_its_cell(mine, unrun, change, id, words, capsys):
    edit(mine / "01-tiny.ipynb", **change)
    (fault,), _ = faults(mine, capsys)
    number = list(cells(mine / "01-tiny.ipynb")).index(id) + 1
    assert fault.startswith(f"✗ 01-tiny.ipynb, cell {number} (") and f"id {id})" in fault and words in fault


def test_what_is_no_fault_and_what_students_would_not_get_or_should_not(mine, unrun, capsys):
    prose = "$E[x](t)$, `a[0](1)`, [a](https://example.org), [b](start.ipynb), [c](#Tiny)"
    prose += ", section 9.1 of Hamilton"
    edit(mine / "01-tiny.ipynb", end="", **{"try": prose})
    assert faults(mine, capsys)[0] == []
    list_chapters(mine, "01-tiny")
    commit(mine)
    found, said = faults(mine, capsys)
    assert not found and "left out, and any link to it becomes text: 18 in 01-tiny" in said
    assert all(
        words in said for words in ("folders: more.", "folders: more-homework.", "Git has the masters")
    )
    list_chapters(mine, "01-tiny", "lats")
    shutil.copy(mine / "homework" / "more-homework.ipynb", mine / "data")
    with editing(mine / "01-tiny.ipynb") as tiny:
        tiny[2].metadata = {}  # so its key would go out unsealed
    found, _ = faults(mine, capsys)
    assert "lists lats" in found[0] and "Move it to homework/" in found[1] and "must follow" in found[2]
    with pytest.raises(SystemExit, match="lists lats"):
        command("publish", mine)
    with pytest.raises(SystemExit, match="is not a course"):
        command("check", mine / "data")


def test_the_course_that_comes_with_the_package_has_no_fault_in_its_text(unrun, capsys):
    found, said = faults(TOP / "chapters", capsys)
    assert found == [] and "left out" not in said


@pytest.mark.slow
def test_faults_that_show_as_it_runs_name_their_cells(mine, capsys):
    edit(
        mine / "01-tiny.ipynb",
        k1="ck.check(total, sum(data) + 1)",
        end="import warnings\nwarnings.simplefilter('default')\nnp.log(0)",
        a3="def double(x):\n    return 2 * x",
        **{"try": "1. Go. <!-- set psi=1 -->"},
    )
    (mine / "own.csv").write_text("1")
    edit(mine / "more.ipynb", read='open("own" + ".csv")')
    edit(
        mine / "homework" / "more-homework.ipynb",
        a="### BEGIN SOLUTION\ndouble, half = x, x\n### END SOLUTION",
    )
    found, _ = faults(mine, capsys)
    expected = [
        "id end), gives a RuntimeWarning: divide by zero",
        "id q1), has a solution that fails its check: it gives 12, and the key is 13",
        "id q2), needs a solution that ends in a python block",
        "id a3), has the right answer in it",
        "id q3), needs a solution",
        "id widget), cannot take the setting psi=1",
        "id read), stops with FileNotFoundError",
        "Cell 7 (sums) fails on the master's own solutions",
    ]
    assert len(found) == len(expected) and all(map(str.__contains__, found, expected)), found


def test_with_no_nbgrader_a_changed_master_is_not_passed_over(mine, unrun, monkeypatch, capsys):
    usual = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None if name == "nbgrader" else usual(name))
    (fault,), said = faults(mine, capsys)
    assert "more-homework.ipynb has changed" in fault and "The homework was not run" in said
    with pytest.raises(SystemExit, match=r"timeseries-coursekit\[instructor\]"):
        command("publish", mine)


@pytest.mark.slow
def test_a_homework_with_the_courses_data_is_released_practised_and_graded(mine, yours, tmp_path, capsys):
    master = mine / "homework" / "more-homework.ipynb"
    for name in "own.csv", "told.csv":
        (mine / "homework" / name).write_text("4")
    both = 'Path("../data/sales.csv").read_text() + Path("own.csv").read_text()'
    data = f'x = my.number("x", 1, 9) + 0 * len({both})  # you will need told.csv'
    solution = cells(master)["a"].source.replace("### END", "Path('told.csv')\n### END")
    edit(master, data=f"from pathlib import Path\n{data}", a=solution)
    assert "has changed since it was released" in faults(mine, capsys, "more")[0][0]
    assert command("homework", "practice", master, "--out", mine / "released" / "practice") == 0
    assert command("publish", mine, "--zip", tmp_path / "course.zip") == 0
    assert (
        "Released more-homework.ipynb again" in (said := capsys.readouterr().out)
        and "give the solutions" in said
    )
    assert command("update", yours, "--from", tmp_path / "course.zip") == 0
    assert {"homework/own.csv", "homework/told.csv", "practice/own.csv"} <= everything(yours).keys()

    assert verdict(exercise(yours, "practice/more-practice", "a"), "double = half = 0")["status"] == "wrong"
    card = home.review(yours)[-1]._subject
    assert verdict(card, "double, half = 2 * x, x / 2")["status"] == "right"
    edit(copy := yours / "homework" / master.name, id='student_id = "ada"', a="double, half = 2 * x, x / 2")
    (tmp_path / "in.zip").write_bytes(homework.zipped({"ada.ipynb": copy.read_bytes()}))
    assert float(homework.grade(master, tmp_path / "in.zip", tmp_path / "grades")["ada"]["sums"]) == 6


@pytest.mark.parametrize("name", ["released/a.ipynb", "homework backup/a.ipynb", "a.ipynb", "data/a.zip"])
def test_a_master_that_has_strayed_stops_the_publishing(mine, name):
    master = (mine / "homework" / "more-homework.ipynb").read_bytes()
    write(mine / name, homework.zipped({"a.ipynb": master}) if name.endswith(".zip") else master)
    with pytest.raises(SystemExit, match=f"{Path(name).name} has a master's solutions"):
        command("publish", mine)


def test_a_note_for_instructors_is_in_no_seal_or_homework_and_a_key_that_would_show_is_told(mine, capsys):
    for name in "01-tiny", "homework/more-homework":
        with editing(mine / f"{name}.ipynb") as ours:
            ours.insert(1, text("aside", "Go gently.", "instructor"))
    copy = copies.notebooks(course_in(mine), {})["01-tiny"]()
    assert "gently" not in str([copy, held_in(cell.source for cell in copy.cells)])
    assert "gently" not in str(Master(mine / "homework" / "more-homework.ipynb").released)
    edit(mine / "homework" / "more-homework.ipynb", a="### BEGIN SOLUTION")
    with pytest.raises(ValueError, match=r"Cell 7 \(a\)"):
        Master(mine / "homework" / "more-homework.ipynb")
    shutil.rmtree(mine / "homework")
    with editing(mine / "01-tiny.ipynb") as ours:
        next(cell for cell in ours if cell.id == "k1").metadata.tags = []
    assert command("publish", mine) == 0 and "An exercise in 01-tiny is broken" in capsys.readouterr().out


def test_pictures_reach_a_card_and_a_released_chapter(mine, tmp_path):
    with editing(mine / "01-tiny.ipynb") as tiny:
        solution = next(cell for cell in tiny if has_tag(cell, "solution"))
        solution.source = f'![a](attachment:a.png) <img src="data/dot.svg" width="9">\n\n{solution.source}'
        solution.attachments = {"a.png": {"image/png": "AAAA"}}
        tiny.append(text("aside", "Read [this](data/sales.csv)."))
    out = tmp_path / "out"
    assert command("chapter", "release", mine / "01-tiny.ipynb", "--out", out) == 0
    assert sorted(everything(out)) == ["01-tiny.ipynb", "data/dot.svg", "data/sales.csv"]
    shown = exercise(out, "01-tiny", "a1").act("solution", ["total = ..."]).view()["solution"]
    assert '<img src="data:image/png;base64,AAAA"' in shown and '<img src="data:image/svg+xml' in shown
    assert command("chapter", "edit", out / "01-tiny.ipynb", "--out", tmp_path / "back") == 0
    assert nbformat.read(tmp_path / "back" / "01-tiny.ipynb", 4).cells[5].attachments == solution.attachments
