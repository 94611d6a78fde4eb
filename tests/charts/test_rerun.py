"""Pictures in a real kernel: a widget's output, and a cell that is run again."""

from types import SimpleNamespace

import IPython
import pytest

import coursekit as ck
from benchmarks import kernel

pytestmark = pytest.mark.xdist_group("kernel")
VIEW = "application/vnd.jupyter.widget-view+json"


@pytest.fixture(scope="module")
def python():
    with kernel.started() as running:
        running.run("import gc, weakref, coursekit as ck")
        yield running


def outputs(messages):
    return [
        (m["msg_type"], set(m["content"]["data"])) for m in messages if VIEW in m["content"].get("data", {})
    ]


def closed(messages):
    return sum(message["msg_type"] == "comm_close" for message in messages)


def test_a_widget_and_its_still_are_one_output(python):
    """Adding the still later would draw the live widget afresh, perhaps under the reader's hand."""
    whole = {VIEW, "text/plain", "image/png"}
    assert outputs(python.run("ck.widgets.multipliers()")) == [("execute_result", whole)]


@pytest.mark.slow
@pytest.mark.parametrize("picture", ["ck.plot([1, 3, 2])", "ck.widgets.multipliers()"])
def test_a_cell_that_is_run_again_lets_go_of_its_pictures(python, picture):
    python.run("alive = weakref.WeakSet()")
    for _ in range(8):
        python.run(f"alive.add(picture := {picture})\npicture", picture)
    python.run("gc.collect();")
    assert 1 <= int(python.printed("len(alive)")) <= 3  # IPython's _, __ and ___


def test_a_widget_that_is_shown_in_another_cell_stays_live(python):
    python.run("w = ck.widgets.multipliers()", "makes")
    python.run("w", "shows")
    assert not closed(python.run("w = ck.widgets.multipliers()", "makes"))
    assert not closed(python.run("ck.widgets.multipliers(), ck.widgets.multipliers()", "two at once"))


def test_a_widget_that_was_let_go_can_be_shown_again(python):
    python.run("old = ck.widgets.multipliers()", "edited")
    assert closed(python.run("new = ck.widgets.multipliers()", "edited"))
    again = python.run("old.phi = 0.5\nold", "later")
    opened = {
        m["content"]["comm_id"]: m["content"]["data"]["state"] for m in again if m["msg_type"] == "comm_open"
    }
    (shown,) = (m["content"]["data"][VIEW]["model_id"] for m in again if m["msg_type"] == "execute_result")
    assert opened[shown]["phi"] == 0.5 and opened[shown]["layout"].removeprefix("IPY_MODEL_") in opened


def test_a_picture_is_drawn_again_without_ipythons_private_names(monkeypatch):
    shell = SimpleNamespace(history_manager=None, user_ns={})
    monkeypatch.setattr(IPython, "get_ipython", lambda: shell)
    widgets = []
    for request in "first", "second":
        shell.parent_header = {"header": {"msg_id": request}, "metadata": {"cellId": "no history"}}
        widgets.append(ck.widgets.multipliers())
    assert widgets[0].comm is None and widgets[1].comm and widgets[1].figure().axes
