"""Whose work is which, and on whose numbers it is graded. No notebook is run."""

import json
import shutil

import pytest

from benchmarks.classroom import hand_in, submission
from coursekit._files import shipped
from coursekit.teaching._copies import written
from coursekit.teaching._homework.collect import collect
from coursekit.teaching._homework.master import Master
from coursekit.teaching._homework.owners import Before, class_of
from coursekit.teaching._homework.roster import Roster
from coursekit.teaching._homework.store import Store
from tests.helpers.courses import SHIPPED
from tests.helpers.homework import answer, given, hidden, master_of, quiz

PLAIN = "name,id\nAda Lovelace,s1024\nBo Li,s1025\nCy Ng,s2048\n"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Lovelace, Ada",11,s1024,ada,A,,12
"Li, Bo",12,s1025,bli,A,,11
"Li, Bo",13,s2048,bli2,A,,
"Student, Test",99,,3f2a,A,,
"""


@pytest.fixture(scope="module")
def master(tmp_path_factory):
    return quiz(tmp_path_factory.mktemp("master"))


@pytest.fixture
def seen(master, tmp_path):
    """From files, or the ids typed in them, to the students by key and the lines for the report."""

    def look(files, listed=None, master=master, before=()):
        (tmp_path / "list.csv").write_text(listed or "", encoding="utf-8")
        store, roster = Store(tmp_path / "out"), Roster(tmp_path / "list.csv" if listed else None)
        for name, file in files.items():  # one at a time, so each is later than the last
            shutil.rmtree(tmp_path / "in", ignore_errors=True)
            hand_in(tmp_path / "in", {name: submission(master, file) if isinstance(file, str) else file})
            store.add(next(collect(tmp_path / "in", "quiz")), "quiz")
        owners, problems = class_of(master, store, roster, Before(*before), "in")
        return {owner.key: owner for owner in owners}, " ".join(problems)

    return look


@pytest.mark.parametrize(
    ("typed", "enrolled", "words"),
    [
        ("S-1024", "S-1024", ""),
        ("Ada Lovelace", "Ada Lovelace", ""),
        ("s1042", "s1042", "Mistyped id"),
        ("1024", "1024", "Mistyped id"),
        ("s1026", "s1026", "Mistyped id"),  # as near to Bo's, but it is not his
        ("lovelace", "lovelace", "Mistyped id"),
        ("s1025", "lovelaceada", "Id mismatch"),  # of a friend who handed in nothing
        ("bli", "lovelaceada", "Id mismatch"),
        ("s2084", "lovelaceada", "Id mismatch"),  # a friend's, mistyped
        ("", "lovelaceada", "No id was typed"),
    ],
)
def test_a_mistyped_id_keeps_its_numbers_and_a_friends_does_not(seen, typed, enrolled, words):
    ada = seen({"lovelaceada_11_1_q.ipynb": typed}, CANVAS)[0]["lovelaceada-11"]
    assert ada.enrolled == enrolled and [note[: len(words)] for note in ada.notes] == [words] * bool(words)


def test_a_wrong_id_that_two_have_typed_is_at_most_the_nearer_ones(seen):
    owners, _ = seen({"s1024.ipynb": "s1042", "s2048.ipynb": "s1042"}, PLAIN)
    assert (owners["s1024"].enrolled, owners["s2048"].enrolled) == ("s1042", "s2048")


def test_with_no_class_list_a_slip_cannot_be_told_from_a_friends_id(seen):
    assert "Id mismatch" in seen({"s1024.ipynb": "s1042"})[0]["s1024"].notes[0]


@pytest.mark.parametrize(
    ("listed", "file", "keys"),
    [
        (CANVAS, "libo_13_1_q.ipynb", ["libo-12", "libo-13", "lovelaceada-11"]),
        (PLAIN, "s2048.ipynb", ["s1024", "s1025", "s2048"]),
        ("s1024\ns1025\ns2048", "s2048.ipynb", ["s1024", "s1025", "s2048"]),
        ("Nom;Matricule\nAda;s1024\nBo;s1025\n;\nCy;s2048", "s2048.ipynb", ["s1024", "s1025", "s2048"]),
        ("First name,Last name,Email address\nBo,Li,b@u.edu\nBo,Ng,c@u.edu\nCy,Ng,s2048@u.edu",
         "Cy Ng_7_assignsubmission_file_/q.ipynb", ["boli", "bong", "cyng-7"]),
        ("Identifier,Full name,ID number\nParticipant 5,Cy Ng,s1\n"
         "Participant 6,Bo,s2\nParticipant 7,Cy Ng,s2048",
         "Cy Ng_7_assignsubmission_file/q.ipynb", ["bo-6", "cyng-5", "cyng-7"]),
    ],
)  # fmt: skip
def test_everybody_on_a_class_list_has_one_row(seen, listed, file, keys):
    owners, problems = seen({file: "s2048"}, listed)
    assert list(owners) == keys and not problems
    assert sorted(owner.notes for owner in owners.values()) == [[], *[["Nothing was handed in."]] * 2]


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Untitled3", "s1024"),
        ("s1042", "s1024"),
        ("s1024_final", ""),
        ("Ada Lovelace hw", "s1024"),
        ("s1042", "s1042"),
    ],
)
def test_a_misnamed_notebook_goes_to_its_plain_owner(seen, name, typed):
    owners, _ = seen({"s1025.ipynb": "s1025", f"{name}.ipynb": typed}, PLAIN)
    (ada,) = (owner for owner in owners.values() if owner.row.name == "Ada Lovelace")
    assert len(owners) == 3 and ada.chosen.name == f"{name}.ipynb" and "taken as theirs" in ada.notes[0]
    assert ada.enrolled == (typed or ada.student)


def test_a_stray_makes_no_student_and_displaces_nobodys_work(seen, master):
    strays = {"notes.txt": b"x", "scratch.ipynb": b'{"cells": []}', "data/a.csv": b"1", "copy.ipynb": "s1024"}
    strays |= {"quiz.ipynb": submission(master, "", False), "solution.ipynb": "teacher"}
    owners, problems = seen({"s1024.ipynb": submission(master, "s1024", why="Mine.")} | strays, PLAIN)
    assert list(owners) == ["s1024", "s1025", "s2048"] and len(owners["s1024"].files) == 1
    assert all(name.split("/")[-1] in problems for name in strays) and "the id “teacher”" in problems


def test_two_notebooks_of_one_name_go_each_to_its_own_student(seen):
    owners, problems = seen({"quiz.ipynb": "s1024", "quiz (1).ipynb": "s2048"}, PLAIN)
    assert {owner.row.name: owner.enrolled for owner in owners.values() if owner.files} == {
        "Ada Lovelace": "s1024",
        "Cy Ng": "s2048",
    }
    assert not problems


def test_a_row_with_work_or_a_hand_mark_outlives_a_class_list_that_lacks_it(seen):
    files = {"s1024.ipynb": "s1024", "left.ipynb": "", "essay.pdf": b"x", "notes.txt": b"x"}
    owners, _ = seen(files, PLAIN, before=({"left", "essay", "notes"}, {"essay"}))
    assert list(owners) == ["essay", "left", "s1024", "s1025", "s2048"]


def test_a_notebook_named_after_the_id_in_it_is_a_student_whom_the_list_lacks(seen):
    owners, problems = seen({"s1024.ipynb": "s1024", "t7777.ipynb": "T-7777"}, PLAIN)
    assert owners["t7777"].enrolled == "T-7777" and "Not on the class list" in owners["t7777"].notes[0]
    assert not problems


def test_strays_with_no_class_list(seen, master):
    files = {
        "ada.ipynb": "ada",
        "bo.ipynb": b"damaged",
        "notes.txt": b"x",
        "Untitled.ipynb": b'{"cells": []}',
    }
    assert list(seen(files | {"quiz.ipynb": submission(master, "", False)})[0]) == ["ada", "bo"]


def test_work_sent_by_mail_joins_that_from_canvas_and_a_newcomer_keeps_a_row(seen, master):
    mailed = submission(master, "s1024", why="Better.")
    owners, _ = seen(
        {"lovelaceada_11_1_q.ipynb": "s1024", "s1024.ipynb": mailed, "new_50_2_q.ipynb": "new"}, CANVAS
    )
    assert owners["lovelaceada-11"].chosen.name == "s1024.ipynb" and len(owners) == 4
    assert owners["new-50"].notes == ["Not on the class list, or not to be told from a namesake there."]


def test_another_classs_list_is_not_used(seen):
    owners, problems = seen({"zed.ipynb": "zed"}, PLAIN)
    assert list(owners) == ["zed"] and "Is it the right one?" in problems


def stripped(content):
    notebook = json.loads(content)
    notebook["cells"] = [cell | {"metadata": {}} for cell in notebook["cells"]]
    return json.dumps(notebook | {"metadata": {}}).encode()


@pytest.mark.parametrize(
    "edit", [(b'\\"vecm\\"', b'\\"week6\\"'), (b"1.2, 2)", b"1.3, 2)"), (b"Today", b"Now")]
)
def test_the_homework_that_a_master_was_adapted_from_displaces_nothing(seen, edit, tmp_path):
    shipped_master = Master(shipped("chapters") / "homework" / "06-vecm-homework.ipynb")
    (tmp_path / "week6.ipynb").write_bytes(shipped_master.path.read_bytes().replace(*edit))
    master, ancestor = Master(tmp_path / "week6.ipynb"), submission(shipped_master, "ada")
    practice = written(SHIPPED["practice/06-vecm-practice"]())
    later = {"ada_1_3_a.ipynb": ancestor, "ada_1_4_b.ipynb": stripped(ancestor), "ada_1_5_c.ipynb": practice}
    real = submission(master, "ada", closing_data="edited", trace=None)  # still this version
    files = {"ada_1_1_first.ipynb": "ada", "ada_1_2_real.ipynb": real, "bo_2_6_a.ipynb": ancestor}
    owners, _ = seen(files | later, master=master)
    assert owners["ada-1"].chosen.name == "ada_1_2_real.ipynb"
    assert "ada_1_5_c.ipynb is a practice copy" in owners["ada-1"].notes[0]
    assert "ada_1_3_a.ipynb (another version" in owners["ada-1"].notes[1]
    assert "made from another version" in owners["bo-2"].notes[0]


def test_a_corrected_word_or_a_deleted_question_leaves_the_latest_upload_in_front(seen, master, tmp_path):
    (tmp_path / "quiz.ipynb").write_bytes(master.path.read_bytes().replace(b"halve", b"half"))
    later = submission(Master(tmp_path / "quiz.ipynb"), "ada", data=None, a=None, sums=None)
    ada = seen({"ada_1_1_q.ipynb": "ada", "ada_1_2_q.ipynb": later})[0]["ada-1"]
    assert ada.chosen.name == "ada_1_2_q.ipynb" and "another version" not in " ".join(ada.notes)


def test_namesakes_are_told_apart_by_their_ids(seen):
    listed = "First name,Last name,ID number\nWei,Li,s11\nWei,Li,s22\nLi,Wei,s33"
    names = {"Wei Li_1": "s22", "Wei Li_2": "s11", "Li Wei_3": "s33"}
    owners, _ = seen({f"{name}_assignsubmission_file_/q.ipynb": id for name, id in names.items()}, listed)
    assert [(o.row.get("ID number"), o.notes) for o in owners.values()] == [
        ("s33", []),
        ("s22", []),
        ("s11", []),
    ]


@pytest.mark.parametrize(("more", "is_flagged"), [("import pandas as pd", False), ("my.normal(0, 1)", True)])
def test_a_new_import_is_no_reason_to_doubt_the_numbers(seen, tmp_path, more, is_flagged):
    early, later = (
        master_of(
            tmp_path, given(f"{line}\nx = my.normal(0, 1)", "d"), answer("a", "n = 1"), hidden("n", "n")
        )
        for line in ("", more)
    )
    notes = seen({"ada.ipynb": submission(early, "ada")}, master=later)[0]["ada"].notes
    assert ("its numbers may not be those" in " ".join(notes)) == is_flagged


def test_work_on_an_earlier_release_counts_and_one_with_other_data_is_flagged(seen, tmp_path):
    def release(data):
        (tmp_path / "shop.csv").write_text(data)
        return master_of(
            tmp_path, given("open('shop.csv')", "d"), answer("a", "n = 1"), hidden("n", "assert n")
        )

    early, fixed = release("1"), release("2")
    files = {"ada.ipynb": submission(early, "ada"), "ada (1).ipynb": submission(fixed, "ada", False)}
    ada = seen(files, master=fixed)[0]["ada"]
    assert ada.chosen.name == "ada.ipynb" and "its numbers may not be those" in ada.notes[-1]
    files = {"bo.ipynb": submission(fixed, "bo", a="n = 0"), "bo (1).ipynb": submission(early, "bo")}
    assert seen(files, master=fixed)[0]["bo"].chosen.name == "bo (1).ipynb"


def test_a_file_that_is_passed_over_and_has_more_answers_is_pointed_out(seen, master):
    ada = seen({"ada.ipynb": "ada", "ada (1).ipynb": submission(master, "ada", False, a="half = 1")})[0][
        "ada"
    ]
    assert ada.chosen.name == "ada (1).ipynb" and ada.notes[1].startswith("Look at ada.ipynb")
