"""`coursekit homework grade`, on made-up classes."""

import csv
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.classroom import hand_in, submission
from coursekit import Student
from coursekit._files import shipped
from coursekit.teaching._homework import grade as grading
from coursekit.teaching._homework.collect import collect, key
from coursekit.teaching._homework.master import Master
from coursekit.teaching._homework.sheets import as_csv
from coursekit.teaching._homework.submission import cells_of
from tests.helpers import homework
from tests.helpers.homework import rows, zipped

MASTER = Master(shipped("chapters") / "homework" / "06-vecm-homework.ipynb")
AUTOMATIC = [name for name in MASTER.points if name not in MASTER.written]
one_class = pytest.mark.xdist_group("graded")
SCRIPT = "<script>alert(1)</script>"


def grade(submissions, out, *options, master=MASTER.path):
    return homework.grade(master, submissions, out, *options)


def work(student, solved=True, **edits):
    return submission(MASTER, student, solved, **edits)


def lost(row):
    return [name for name in AUTOMATIC if row[name] != "10"]


def adas_numbers():
    my = Student("ada", "vecm")
    delta, phi = my.number("delta", 0.8, 0.98), my.number("phi", 0.3, 0.8)
    k = delta * phi / (1 - delta * phi)
    return f"k, spread_size = {k}, {k / (1 - phi**2) ** 0.5}"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    """A class as Canvas exports it, with one of every mishap."""
    folder = tmp_path_factory.mktemp("class")
    students = {
        "ada": work("ada", present_value_answer=adas_numbers()),
        "untouched": work("", solved=False),
        "copier": work("ada"),
        "numbers": work("numbers", present_value_answer=adas_numbers()),
        "noid": work(""),
        "syntax": work("syntax", closing_answer="persistence = (1 +"),
        "loop": work("loop", closing_answer="while True: pass"),
        "hog": work("hog", closing_answer="heap = [b'x' * 10**7 + bytes(i) for i in range(300)]"),
        "flood": work("flood", closing_answer="while True: print('x' * 10**5, flush=True)"),
        "crash": work("crash", closing_answer="import os; os._exit(1)"),
        "asks": work("asks", closing_answer="input()\nexit()"),
        "deleter": work("deleter", closing=None, rank_data=None, trace=None, trace_answer=None),
        "editor": work("editor", closing="pass", closing_answer="persistence = destination = 0"),
        "essay": b"%PDF-1.4 not a notebook",
        "other": (shipped("chapters") / "released" / "02-arma-homework.ipynb").read_bytes(),
        "twice": work("twice", solved=False),
        "=cmd|'x'!A1": work(SCRIPT, solved=False, theory=SCRIPT, closing_answer=f"raise OSError({SCRIPT!r})"),
    }
    files = {f"{name}_{100 + i}_{500 + i}_hw.ipynb": file for i, (name, file) in enumerate(students.items())}
    files["twice_LATE_115_900_hw-1.ipynb"] = work("twice")
    (folder / "submissions.zip").write_bytes(zipped(files))
    book = grade(folder / "submissions.zip", folder / "out", "--timeout", "20", "--memory", "600")
    return book, folder / "out", files


@pytest.mark.slow
@one_class
def test_a_full_solution_earns_everything_and_an_untouched_copy_nothing(graded):
    book, *_ = graded
    assert [book["ada"][column] for column in ("automatic", "unmarked", "notes")] == ["80", "2", ""]
    assert [book["untouched"][column] for column in ("total", "unmarked")] == ["0", "0"]


@pytest.mark.slow
@one_class
def test_a_copy_earns_none_of_the_personalised_points(graded):
    book, *_ = graded
    assert set(AUTOMATIC) - set(lost(book["copier"])) == {"two_step", "trace"}  # the two functions
    assert "Id mismatch: ada is typed inside, but it was handed in by copier" in book["copier"]["notes"]
    assert lost(book["numbers"]) == ["present_value"]


@pytest.mark.slow
@one_class
@pytest.mark.parametrize(
    ("student", "questions", "words"),
    [
        ("noid", [], "No id was typed in"),
        ("syntax", ["closing"], "In “1. Who closes the gap?”: SyntaxError"),
        ("loop", ["closing"], "time limit of 20 seconds"),
        ("hog", ["closing"], "more than 600 MB"),
        ("flood", ["closing"], "printed without end"),
        ("crash", ["closing"], "crashed Python"),
        ("asks", ["closing"], "StdinNotImplementedError"),
        ("deleter", ["trace"], "The test cell closing was deleted"),
        ("editor", ["closing"], "The test cell closing was edited"),
        ("essay", AUTOMATIC, "is not a notebook"),
        ("other", AUTOMATIC, "is not this homework"),
        ("twice", [], "More than one submission"),
    ],
)
def test_a_mishap_costs_only_its_own_question_and_is_reported(graded, student, questions, words):
    book, out, _ = graded
    assert lost(book[student]) == questions and words in book[student]["notes"]
    assert words in (out / "report.txt").read_text(encoding="utf-8")
    assert words in (out / "feedback" / f"{key(student, book[student]['lms_id'])}.html").read_text("utf-8")


@pytest.mark.slow
@one_class
def test_every_file_is_kept_and_feedback_shows_no_hidden_test(graded):
    _, out, files = graded
    assert {path.read_bytes() for path in out.glob("submissions/*/*")} == set(files.values())
    for page in out.glob("feedback/*.html"):
        assert ".require(" not in page.read_text(encoding="utf-8")
    page = (out / "feedback" / "untouched-101.html").read_text(encoding="utf-8")
    assert "0 of 100 points" in page and "Marks:" not in page


@pytest.mark.slow
@one_class
def test_names_and_answers_stay_text(graded):
    book, out, _ = graded
    assert book["'=cmd|'x'!A1"]["typed_id"] == SCRIPT
    assert "'=cmd|'x'!A1" in [row["student"] for row in rows(out / "marks.csv")]
    pages = {page.name: page.read_text(encoding="utf-8") for page in out.rglob("*.html")}
    assert not any("<script" in page for page in pages.values())
    assert "&lt;script&gt;" in pages["written.html"] and "&lt;script&gt;" in pages["cmdxa1-116.html"]


@given(st.text())
def test_no_cell_is_a_formula(text):
    (cell,) = next(csv.reader(io.StringIO(as_csv([[text]]))))
    assert not cell.lstrip().startswith(tuple("=+-@")) and cell.isprintable()


KEYS = st.sampled_from(["cells", "source", "cell_type", "metadata", "nbgrader"])
JSON = st.recursive(st.none() | st.text(), lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner))


@given(st.binary() | JSON.map(lambda value: json.dumps({"cells": value}).encode()))
def test_any_file_is_a_notebook_or_is_not(content):
    assert all(isinstance(cell.source, str) for cell in cells_of(content) or [])


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["s1.ipynb", "s1 (1).ipynb", "s2_hw.ipynb", ".DS_Store", "__MACOSX/._s1.ipynb"], ["s1", "s1", "s2"]),
        (["s1/hw.ipynb", "s2/answers.ipynb", "s2/.ipynb_checkpoints/a.ipynb"], ["s1", "s2"]),
        (["class/s1.ipynb", "class/s2.ipynb"], ["s1", "s2"]),
        (["s1/hw.ipynb"], ["s1"]),
        (["late/s1.ipynb"], ["s1"]),
        (["hw.ipynb"], ["all"]),
        (["class/hw_s1.ipynb", "class/hw_s2.ipynb", "notes.txt"], ["notes", "s1", "s2"]),
        (["lee.ipynb", "lee_2.ipynb", "cs_24_17_ann.ipynb"], ["cs2417ann", "lee", "lee2"]),
        (["lovelaceada_LATE_12_34_my_hw.ipynb"], ["lovelaceada-12"]),
        (["Zoë Ito_71_assignsubmission_file_/hw.ipynb", "Zoë Ito_72_assignsubmission_file_hw.ipynb"],
         ["zoeito-71", "zoeito-72"]),
        (["../../up.ipynb", "/top.ipynb"], ["top", "unnamed"]),
    ],
)  # fmt: skip
def test_whose_file_is_which(names, students, tmp_path):
    def typed(name):
        own = Path(name).stem
        return work(own if own in ("s1", "lee_2", "cs_24_17_ann") else "")

    (tmp_path / "all.zip").write_bytes(zipped({name: typed(name) for name in names}))
    assert sorted(key(u.student, u.lms_id) for u in collect(tmp_path / "all.zip", "hw")) == students


@pytest.mark.slow
def test_moodle_with_a_class_list_and_a_students_own_zip(tmp_path):
    files = {
        "Zoë Ito_71_assignsubmission_file_/work.zip": zipped({"week 6/hw.ipynb": work("S-0042")}),
        "Bo Li_72_assignsubmission_file_/hw.ipynb": work("s0042"),
    }
    (tmp_path / "class.csv").write_text(
        "First name;Last name;ID number\nZoë;Ito;s0042\nBo;Li;s0043\n", encoding="cp1252"
    )
    book = grade(hand_in(tmp_path / "in", files), tmp_path / "out", "--roster", str(tmp_path / "class.csv"))
    assert (book["Zoë Ito"]["automatic"], book["Bo Li"]["automatic"]) == ("80", "20")
    assert "mismatch" in book["Bo Li"]["notes"] and "mismatch" not in book["Zoë Ito"]["notes"]


@pytest.mark.slow
def test_marks_are_added_and_never_lost(tmp_path, monkeypatch, capsys):
    inbox, out = hand_in(tmp_path / "in", {"Zoë.ipynb": work("zoe")}), tmp_path / "out"
    grade(inbox, out)
    first, second = rows(out / "marks.csv")
    table = [
        first,
        (first | {"mark": "7,5", "comment": "Très <b>bien"}).values(),
        (second | {"mark": "11"}).values(),
    ]
    (out / "marks.csv").write_bytes(saved := as_csv(table, ";").rstrip().encode("cp1252"))  # as Excel might
    (out / "gradebook.csv").write_text("marks typed in the wrong file")
    with monkeypatch.context() as patch:
        patch.setattr(grading, "mark", None)  # nothing is run again
        book = grade(inbox, out)
    assert [book["Zoë"][column] for column in ("two_tables", "total", "unmarked")] == ["7.5", "87.5", "1"]
    assert "Row 3 of marks.csv was not used: the mark must be from 0 to 10" in capsys.readouterr().out
    assert "Très &lt;b&gt;bien" in (out / "feedback" / "zoe.html").read_text(encoding="utf-8")
    assert (out / "gradebook-edited-1.csv").read_text() == "marks typed in the wrong file"

    shutil.rmtree(inbox)
    book = grade(hand_in(inbox, {"Zoë.ipynb": work("zoe", two_tables="New."), "bo.ipynb": work("bo")}), out)
    assert book["Zoë"]["two_tables"] == "7.5" and "given to an earlier answer" in book["Zoë"]["notes"]
    assert book["bo"]["automatic"] == "80" and len(list(out.glob("submissions/zoe/*"))) == 2
    marks = (out / "marks.csv").read_bytes()
    assert marks.startswith(saved) and len(marks.splitlines()) == 6

    header, *lines = marks.splitlines(keepends=True)
    lines[2:] = [line.replace(b'"10";""', b'"10";"9"') for line in lines[2:]]
    (out / "marks.csv").write_bytes(b"".join([header, *reversed(lines)]))  # sorted in another way
    assert grade(inbox, out)["Zoë"]["two_tables"] == "9"


@pytest.mark.slow
def test_a_reworded_question_keeps_its_marks_and_an_override_needs_the_right_student(tmp_path, capsys):
    files = {"ada_1_7_hw.ipynb": work("ada"), "bo_2_8_hw.ipynb": work("bo")}
    inbox, out = hand_in(tmp_path / "in", files), tmp_path / "out"
    grade(inbox, out)
    marks = [row | {"mark": "5"} for row in rows(out / "marks.csv")]
    adas = marks[0] | {"question": "trace", "mark": "1"}
    table = [adas, *(row.values() for row in [*marks, adas | {"student": "bo", "mark": "2"}, adas])]
    (out / "marks.csv").write_text(as_csv(table))
    reworded = tmp_path / MASTER.path.name
    reworded.write_bytes(MASTER.path.read_bytes().replace(b"In about 100 words", b"Briefly"))
    book = grade(inbox, out, master=reworded)
    assert [book["bo"][column] for column in ("total", "unmarked", "notes")] == ["90", "0", ""]
    assert (book["ada"]["trace"], book["ada"]["notes"]) == ("1", "The mark for trace was set by hand.")
    assert "no student has that name and lms_id" in capsys.readouterr().out


@pytest.mark.slow
def test_what_editors_and_students_do_to_cells(tmp_path):
    def changed(change):
        notebook = json.loads(work("id"))
        cells = notebook["cells"]
        change(cells, {cell["id"]: cell for cell in cells})
        return json.dumps(notebook).replace('\\"id\\"', f'\\"{change.__name__}\\"').encode()

    def stripped(cells, _):
        for cell in cells:
            cell.update(metadata={}, id=None)

    def pasted(cells, by_id):  # a copy keeps the labels of its original
        for new, old in ("rearranging-answer", "closing-answer"), ("theory", "two-tables"):
            by_id[new].update(metadata=by_id[old]["metadata"], id=f"new-{new}")
        cells.append(by_id["closing-answer"] | {"id": "scratch", "source": "persistence = 9"})

    def merged(cells, by_id):
        by_id["closing-data"]["source"] += ["\n\n", *by_id["closing-answer"]["source"]]
        cells.remove(by_id["closing-answer"])

    def picture(_, by_id):
        by_id["theory"]["source"] += ["![](attachment:image.png)"]
        by_id["theory"]["attachments"] = {"image.png": {"image/png": "iVBORw0KGgo="}}

    def markdown(_, by_id):
        by_id["closing-answer"]["cell_type"] = "markdown"

    files = {f"{f.__name__}/a.ipynb": changed(f) for f in (stripped, pasted, merged, picture, markdown)}
    book = grade(
        hand_in(tmp_path / "in", files | {"pasted/blank copy.ipynb": work("", False)}), tmp_path / "out"
    )
    row = book.pop("markdown")
    assert lost(row) == ["closing"] and "changed to text" in row["notes"]
    assert [(row["automatic"], row["unmarked"]) for row in book.values()] == [("80", "2")] * 4
    page = (tmp_path / "out" / "written.html").read_text(encoding="utf-8")
    assert (
        "base64,iVBORw0KGgo=" in page and "In about 100 words" not in page and not book["stripped"]["notes"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_goes_on_where_it_stopped(stop, tmp_path):
    log, go = tmp_path / "log", tmp_path / "go"

    def logged(student):
        source = f"import os, time\nopen({str(log)!r}, 'a', buffering=1).write('{student}\\n')\n"
        return work(
            student,
            closing_answer=source
            + f"while {student == 'b'} and not os.path.exists({str(go)!r}): time.sleep(0.1)",
        )

    inbox, out = hand_in(tmp_path / "in", {f"{s}.ipynb": logged(s) for s in "abc"}), tmp_path / "out"
    command = [sys.executable, "-m", "coursekit", "homework", "grade", MASTER.path, inbox, "--out", out]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSTARTUP"}
    with subprocess.Popen(
        [*command, "--jobs", "1", "--no-sandbox"], stderr=subprocess.PIPE, text=True, env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:  # fmt: skip
        while run.poll() is None and not (log.exists() and "b" in log.read_text()):
            time.sleep(0.1)
        kernels = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(getattr(signal, stop))
        shown = run.communicate()[1]
    assert "Grading: 1 of 3" in shown and (stop == "SIGKILL" or "Nothing is lost" in shown)
    assert "Traceback" not in shown
    assert kernels and all(k.status() == "zombie" for k in psutil.wait_procs(kernels, 10)[1])
    go.touch()
    assert [row["automatic"] for row in grade(inbox, out, "--no-sandbox").values()] == ["70"] * 3
    assert sorted(log.read_text().split()) == ["a", "b", "b", "c"]


def test_slips_in_the_command_are_explained(tmp_path):
    inbox, record = hand_in(tmp_path / "in", {"a.ipynb": b""}), {"format": 1, "homework": "another"}
    hand_in(tmp_path, {"used/records/a.json": json.dumps(record).encode(), "bad/marks.csv": b"a,b"})
    hand_in(tmp_path, {"newer/records/a.json": json.dumps(record | {"format": 3}).encode()})
    (tmp_path / "empty").mkdir()
    for submissions, out, words in [
        (tmp_path / "nowhere", "out", "is not a folder, a zip or a notebook"),
        (tmp_path / "empty", "out", "no submissions"),
        (inbox, "in/out", "must not be inside"),
        (inbox, "used", "holds the grades of another"),
        (inbox, "newer", "Upgrade"),
        (inbox, "bad", "no column called student"),
    ]:
        with pytest.raises(SystemExit, match=words):
            grade(submissions, tmp_path / out)
