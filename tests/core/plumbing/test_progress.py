"""A progress bar never mixes with results."""

import importlib

from benchmarks import kernel
from coursekit.core.plumbing import _progress


def test_a_script_shows_it_on_standard_error(monkeypatch, capsys):
    importlib.import_module("ipykernel")  # which a script may have, and not be a notebook
    assert list(_progress.progress(range(3), "Counting")) == [0, 1, 2] and capsys.readouterr() == ("", "")
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    assert list(_progress.progress(range(3), "Counting")) == [0, 1, 2]
    shown = capsys.readouterr()
    assert not shown.out and "Counting" in shown.err


def test_a_notebook_shows_it_in_an_output_of_its_own_and_clears_that():
    with kernel.started() as python:
        python.run("from coursekit.core.plumbing import _progress; _progress.PATIENCE = -1")
        messages = python.run("print(*_progress.progress(range(3), 'Counting'))")
    assert "".join(m["content"]["text"] for m in messages if m["msg_type"] == "stream") == "0 1 2\n"
    bars = [m["content"]["data"] for m in messages if m["msg_type"] == "update_display_data"]
    assert bars[0]["text/plain"].startswith("Counting") and bars[-1] == {}
