"""Colab itself cannot be run here. These take its Python packages, as pinned in googlecolab/backend-info."""

import re
import subprocess
import sys
from types import SimpleNamespace

import anywidget._util
import nbformat
import pytest
from playwright.sync_api import expect

import coursekit as ck
from benchmarks import lab
from coursekit.teaching._lesson.seal import seal_of
from tests import TOP
from tests.helpers.browsing import drag_a_slider
from tests.helpers.lessons import chapter, students_copy

PINS = """anywidget==0.9.21 ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1 jupyter_client==7.4.9
jupyter_server==2.20.0 matplotlib==3.10.0 notebook==6.5.7 numpy==2.1.3 pandas==2.2.3 scipy==1.16.3
traitlets==5.7.1 widgetsnbextension==3.6.10"""


def test_widgets_and_cards_keep_the_metadata_by_which_colab_finds_their_javascript(monkeypatch):
    output = SimpleNamespace(_widgets=SimpleNamespace(_installed_url="manager.js"))
    monkeypatch.setitem(sys.modules, "google.colab.output", output)
    monkeypatch.setattr(anywidget._util, "_WIDGETS_ENABLED", True, raising=False)
    output.enable_custom_widget_manager = lambda: None
    for shown in ck.widgets.arma(), ck.Lesson(seal_of(chapter(), "tiny"), {}, room=True).card("guess"):
        assert "manager.js" in str(shown._repr_mimebundle_()[1]["application/vnd.jupyter.widget-view+json"])


@pytest.mark.slow
def test_the_loop_with_colabs_packages_in_the_classic_notebook(tmp_path, browser):
    """The one cell of the docs installs the course beside them, and changes none."""
    python, uv = tmp_path / "env" / "bin" / "python", [sys.executable, "-m", "uv"]
    subprocess.run([*uv, "venv", "-q", "--seed", "--python", sys.executable, tmp_path / "env"], check=True)
    subprocess.run([*uv, "pip", "install", "-q", "--python", python, *PINS.split()], check=True)
    cell = re.search(r"%pip install .*", (TOP / "docs" / "using.md").read_text(encoding="utf-8"))[0]
    notebook = students_copy(a1="data = 0\ntotal = (")
    notebook.cells.insert(0, nbformat.v4.new_code_cell(re.sub(r"git\+\S+", str(TOP), cell)))
    for each in notebook.cells:
        each.metadata.tags = []  # Colab does not know the tag that lets Run All go on
    nbformat.write(notebook, tmp_path / "01-tiny.ipynb")

    command = python.with_name("jupyter-notebook"), "--allow-root", f"--notebook-dir={tmp_path}"
    with lab.server(*command, env={"PYTHONSTARTUP": "", "PATH": f"{python.parent}:/usr/bin:/bin"}) as link:
        page = browser.new_page()
        with page.expect_console_message(lambda message: "fallback" in message.text, timeout=120_000):
            page.goto(
                link.replace("/?", "/notebooks/01-tiny.ipynb?")
            )  # the widgets' manager says that it is up
        page.wait_for_timeout(3000)
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        expect(page.get_by_text("the end 12.0")).to_be_visible(timeout=300_000)
        expect(page.get_by_role("group", name="Exercise 1")).to_contain_text("Each bracket")
        drag_a_slider(page, widget := page.locator(".ck-widget"))
        page.get_by_role("button", name="Never.").click()
        page.get_by_role("button", name="See it in the widget").click()
        expect(widget.locator(".ck-model")).to_contain_text("0.9 ")
        widget.get_by_role("button", name="φ = −0.5").click()
        expect(widget.locator(".ck-model")).to_contain_text("−0.5")
        (card := page.get_by_role("group", name="Exercise 2")).get_by_role("textbox").first.focus()
        page.keyboard.type("5/16\nyes\n")
        expect(card).to_contain_text("✓ Right.")
        page.close()
    frozen = subprocess.check_output([*uv, "pip", "freeze", "--python", python], text=True)
    assert {pin.replace("_", "-") for pin in PINS.split()} <= set(frozen.split())
