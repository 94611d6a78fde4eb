"""The chapters as marimo notebooks, made from the Jupyter ones."""

import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from ._chapters import CHAPTER_LINK, chapters, has_tag, read, refolded
from ._start import LINK, add, hand_over

_DRIVE = "After `w = mo.ui.anywidget(ck.widgets.arma())`, a cell that reads `w.phi` follows that slider."
_REWORDED = {
    r"\*\*To begin, choose Run ▸ Run All Cells.*": "**The chapter runs by itself.** Give it some seconds.",
    r"> \*\*On Binder, nothing is kept.*": f"> In marimo, a name may be defined in only one cell. {_DRIVE}",
    r"press Shift\+Enter twice: .*? checks your answer": "press Shift+Enter. The folded cell under it then "
    "checks your answer",
    r" If your cell shows an error, mend it before you go on: [^.]*\.": "",
    r" If you get into a tangle[^.]*\.": "",
    r"Drag it from your computer into the file list.*": "That is the folder that `coursekit start` named.",
}
# marimo scrolls to a linked section just once, and the outputs above it then push it off the screen.
_HOLD = '''# After a link from another chapter, this keeps its section in view until you move.
import anywidget as _anywidget

class _Hold(_anywidget.AnyWidget):
    _esm = """export default { render() {
        const name = CSS.escape(location.hash.replace("#scrollTo=", ""));
        const show = () => document.querySelector(`[data-cell-name="${name}"]`)?.scrollIntoView();
        const hold = name && setInterval(show, 250), stop = () => clearInterval(hold);
        for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, stop, true);
        setTimeout(stop, 120000);
    } }"""

_Hold()'''


def _link(found: re.Match[str]) -> str:
    """marimo opens a file by a query, and scrolls to a cell by its name."""
    words, page, section = found.groups()
    return f"[{words}](?file={page}.py{'#scrollTo=section_' + section.replace('.', '_') if section else ''})"


def _prose(text: str) -> str:
    for old, new in _REWORDED.items():
        text = re.sub(old, new, text)
    return refolded(CHAPTER_LINK.sub(_link, text), "/// details |", "///")


def convert(path: Path) -> bytes:
    notebook = read(path)
    notebook.metadata.marimo = {"app_config": {"width": "medium", "app_title": path.stem}}
    notebook.cells.append(nbformat.v4.new_code_cell(_HOLD))
    for cell in notebook.cells:
        folded = cell.cell_type == "markdown" or has_tag(cell, "check") or cell.source == _HOLD
        section = re.search(r"^### (\d)\.(\d+) ", cell.source, re.M)
        name = f"section_{section[1]}_{section[2]}" if section else "_"
        cell.metadata = {"marimo": {"name": name, "config": {"hide_code": folded, "expand_output": True}}}
        if cell.cell_type == "markdown":
            cell.source = _prose(cell.source)
        cell.source = cell.source.replace(" Run it with Shift+Enter.", "")
    with TemporaryDirectory() as name:
        nbformat.write(notebook, Path(name) / "chapter.ipynb")
        command = [sys.executable, "-m", "marimo", "convert", "chapter.ipynb", "-o", "chapter.py"]
        environment = os.environ | {"MARIMO_SKIP_UPDATE_CHECK": "1"}
        done = subprocess.run(command, cwd=name, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise ValueError(f"marimo could not convert {path.name}. {done.stderr.strip()}")
        return (Path(name) / "chapter.py").read_bytes()


def start(folder: Path, browser: bool, port: int | None) -> int:
    for path in chapters():
        add(folder / f"{path.stem}.py", partial(convert, path))
    print(f"Starting marimo. {LINK} Press Ctrl+C to stop.")
    options = ["edit", "--skip-update-check", "--no-sandbox", "--config", "runtime.auto_instantiate=true"]
    options += ["--headless"] * (not browser) + [f"--port={port}"] * (port is not None)
    os.chdir(folder)  # so that a student's data file is found beside the chapters
    return hand_over("marimo", [*options, "."])
