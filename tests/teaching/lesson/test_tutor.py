"""One exercise or prediction at a time, with no kernel."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coursekit as ck
from coursekit.teaching._lesson import attempt, seal
from tests.helpers.lessons import SECRETS, book_of, chapter, opened, verdict


@pytest.fixture
def book(tmp_path):
    return book_of(chapter(), tmp_path)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("total = (3 + 4", "Each bracket that opens must close"),
        ("total = 3 (4)", "A product needs its *"),
        ("total = 2(1 + 0.1)^3", "A product needs its *"),
        ("total = 3data", "A product needs its *"),
        ("total = data[0] − 1", "Type a minus as -"),
        ("total = data[0] ^ 2", "x**2"),
        ("  total = 12\nx = 1", "Start a line at the left edge"),
        ("total = dta.sum()", "Did you mean data?"),
        ("total = data.smu()", "Did you mean sum?"),
        ("total = sqrt(144)", "Write np.sqrt."),
        ("total = data[3]", "Python counts from 0"),
        ("total = data.sum + 1", "Put () after its name"),
        ("total = [1, 2] / 3", "use np.array"),
        ("total = 3 + ...", "Three dots are still there"),
        ("total = 1 / 0", "divided by zero"),
        ("total = print(12)", "total has no value"),
        ("totl = 12", "must be called total, and yours is called totl"),
        ("", "must be called total"),
        ("np.log = 12", "np.log, which is part of a library"),
        ("exit()", "SystemExit"),
        ("def f(): return f()\nf()", "calls itself without end"),
    ],
)
def test_a_slip_is_told_plainly_and_ends_the_last_verdict(book, code, words):
    tutor = opened(book, "a1")
    assert verdict(tutor, "total = 12")["status"] == "right"
    found = verdict(tutor, code)
    assert found["status"] == tutor.record["status"] == "slip" and words in json.dumps(
        found, ensure_ascii=False
    )
    assert "total" not in book.namespace or book.namespace["total"] is None
    assert not tutor.record.get("missed")


def test_an_error_is_shown_on_its_own_line_even_inside_a_function(book):
    found = verdict(opened(book, "a1"), "def f():\n    return {}['a']\n\ntotal = f()")
    assert (found["line"], found["error"]) == ("Line 2:  return {}['a']", "KeyError: 'a'")


@pytest.mark.parametrize(
    "code", ["total = 12,0", "total = '12'", "total = 24/2  # so", "12", "total = −(−12)"]
)
def test_an_answer_in_a_cell_is_read_as_it_was_typed(book, code):
    assert verdict(opened(book, "a1"), code)["status"] == "right"


def test_the_minus_of_a_decimal_comma_is_kept():
    for typed, half in ("-0,5", -0.5), ("0,05", 0.05), ("5%", 0.05), ("[-0,5, yes]", [-0.5, True]):
        exec(attempt.quoted(f"x = {typed}", ["x"]), scope := {})
        assert ck.check(scope["x"], half)


@pytest.mark.parametrize(
    "code", ["data = 0", "data *= 2", "data[0] = 9", "x = data; x.fill(0)", "del data", "sum = 1", "np = 1"]
)
def test_an_answer_changes_nothing_of_the_chapters(book, code):
    found = verdict(opened(book, "a1"), f"{code}\nmine = 7\ntotal = 12")
    assert found["status"] == "right" and ("in this answer alone" in found["remark"]) == code.endswith(
        ("= 0", "= 1")
    )
    space = book.namespace
    assert (list(space["data"]), space["np"], space["mine"], "sum" in space) == ([3, 4, 5], np, 7, False)


def test_an_answer_and_its_key_keep_to_the_chapters_values_and_see_the_students_own_names(book):
    tutor = opened(book, "a1")
    verdict(tutor, "total = 12")
    book.ran(book.parts.code["load"])
    book.namespace.update(data=np.zeros(3), sum=None, total=12.0)  # in a cell of the student's own
    assert [verdict(tutor, "total = total")["status"] for _ in range(2)] == ["right", "right"]
    assert verdict(tutor, "totl = 12")["status"] == "slip"
    found = verdict(tutor, "total = sum(data)")
    assert found["status"] == "right" and "used the chapter's data" in found["remark"]


def test_what_is_not_python_is_remarked_on_and_looking_around_is_no_answer(book):
    tutor = opened(book, "a1")
    assert "Python itself needs a decimal point" in verdict(tutor, "total = 12,0")["remark"]
    assert verdict(tutor, "total = ...\ndata.mean()")["status"] == "untried" and not tutor.record.get(
        "missed"
    )
    assert "^ is not a power" in verdict(tutor, "total = 2^2*3")["remark"]


@pytest.mark.parametrize(
    ("id", "code"),
    [
        ("a1", "while True:\n    print('again')"),
        ("a1", "while True:\n    try:\n        sum(range(99))\n    except Exception:\n        pass"),
        ("a3", "def double(x):\n    while True:\n        pass"),
    ],
)
def test_an_endless_loop_is_stopped_and_is_left_out_at_the_next_sitting(
    book, tmp_path, id, code, monkeypatch
):
    monkeypatch.setattr(attempt, "SECONDS", 0.3)
    book.provide(book.parts.cards[id], ["data"])
    found = verdict(opened(book, id), code)
    assert "stopped after 0.3 seconds" in found["message"] and len(found["output"]) < 11_000
    later = opened(book_of(chapter(), tmp_path), id)
    assert "left out" in later.verdict["message"] and later.view()["typed"] == [code]
    assert "stopped after" in verdict(later, code)["message"]


def test_hints_come_one_at_a_time_and_the_solution_only_when_asked_for(book):
    tutor = opened(book, "a1")
    assert verdict(tutor, "total = 7")["message"] == "Try again." and tutor.view()["hints"] == []
    both = ["Look.", "Add them up."]
    assert [tutor.act("hint", ["total = 7"]).view()["hints"] for _ in range(3)] == [both[:1], both, both]
    assert tutor.view()["verdict"]["status"] == "wrong" and "sum(data)" not in json.dumps(tutor.view())
    assert "sum(data)" in tutor.act("solution", ["total = 7"]).view()["solution"]
    assert not opened(book, "a1").view()["solution"]


def test_a_box_keeps_its_answer_and_its_verdict_goes_when_the_answer_changes(book, tmp_path):
    tutor = opened(book, "a2")
    assert tutor.view()["labels"] == ["the share", "below?"]
    assert [
        verdict(tutor, *typed)["status"] for typed in (["", " "], ["5/16; yes", ""], ["0,3125", "Yes"])
    ] == ["untried", "right", "right"]
    again = opened(book_of(chapter(), tmp_path), "a2")
    assert (again.view()["typed"], again.verdict["status"]) == (["0,3125", "Yes"], "right")
    assert again.act("draft", ["0,3", "Yes"]).view()["verdict"] == {} and "status" not in again.record
    assert opened(book, "a2").view()["verdict"] == {} and opened(book, "a2").view()["typed"] == ["0,3", "Yes"]


def test_a_changed_key_judges_the_old_answer_afresh(book, tmp_path):
    verdict(opened(book, "a2"), "5/16", "yes")
    cells = [cell | {"source": cell.source.replace("0.3125", "0.4")} for cell in chapter()]
    assert opened(book_of(cells, tmp_path), "a2").record["status"] == "wrong"


def test_a_key_that_fails_shows_nothing_of_itself(tmp_path):
    cells = [cell | {"source": cell.source.replace("[0.3125, True]", "{}[0.3125]")} for cell in chapter()]
    found = verdict(opened(book_of(cells, tmp_path), "a2"), "1", "no")
    assert found["status"] == "slip" and "KeyError" in found["message"] and "3125" not in str(found)


PIECES = [
    "total",
    "data",
    "=",
    " ",
    "\n",
    "(",
    ")",
    "[",
    "]",
    ",",
    "1",
    ".",
    "'",
    "np",
    "del ",
    "%",
    "^",
    "\0",
    "...",
]


@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_no_code_raises_shows_a_key_or_changes_the_chapter(tmp_path_factory, code):
    book = book_of(chapter(), tmp_path_factory.mktemp("any"))
    found = verdict(opened(book, "a1"), code)
    assert found["status"] and not [secret for secret in SECRETS if secret in str(found)]
    assert list(book.namespace.get("data", [3, 4, 5])) == [3, 4, 5]


def ask(card, action, *typed):
    card._request = {"action": action, "typed": list(typed), "id": str(np.random.default_rng().random())}
    return card._view


def test_a_prediction_explains_each_choice_keeps_the_first_and_sets_the_widget(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lesson = ck.Lesson(seal.seal_of(chapter(), "01-tiny"), {})
    card = lesson.card("guess")
    assert (
        "verdict" not in card._view and "<math" in card._view["options"][1] and "four" not in str(card._view)
    )
    assert "Only at one" in ask(card, "choose", "0")["verdict"]["html"]
    view = ask(card, "choose", "1")
    assert (view["verdict"]["status"], view["first"]) == ("right", 0)
    assert "Run its cell first" in ask(card, "see")["trouble"]
    widget = lesson.widget("widget", ck.widgets.arma(phi=0.5))
    widget.theta = 1
    assert not ask(card, "see")["trouble"] and (widget.phi, widget.theta) == (0.9, 0)
    assert widget._suggested == [
        {"step": "1", "named": ["phi", "T"], "values": {"phi": -0.5, "theta": 0, "T": 50}}
    ]
    assert lesson.widget("widget", ck.widgets.ar2())._suggested == []
    assert lesson.card("guess")._view["shown"] == 0 and card.comm is None


def test_code_in_a_card_prints_there_and_can_be_stopped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    card = ck.Lesson(seal.seal_of(chapter(), "01-tiny"), {}).card("a1")
    assert (
        ask(card, "check", "print('<b>'); help(len)\nwhile True: pass")["running"]
        and ask(card, "wait")["running"]
    )
    while (view := ask(card, "stop")).get("running"):
        pass
    assert "It was interrupted" in view["verdict"]["message"]
    assert "&lt;b&gt;" in view["verdict"]["output"] and "number of items" in view["verdict"]["output"]


def test_in_a_lecture_it_asks_the_room_and_keeps_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    card = ck.Lesson(seal.seal_of(chapter(), "01-tiny"), {}, room=True).card("guess")
    assert "Will it fade?" in ask(card, "choose", "0")["question"] and "set phi" not in str(card._view)
    assert not list(tmp_path.iterdir())
