"""The chapters as marimo notebooks, made from the Jupyter ones."""

import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from ._chapters import chapters, has_tag, read
from ._prose import refolded, relinked, reworded
from ._start import LINK, add, hand_over

_TIP = (
    "> In marimo, a name may be defined in only one cell. After `w = mo.ui.anywidget(ck.widgets.arma())`, "
    "a cell that reads `w.phi` follows that slider."
)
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


def _address(chapter: str, section: str | None) -> str:
    """marimo opens a file by a query, and scrolls to a cell by its name."""
    return f"?file={chapter}.py" + (f"#scrollTo=section_{section.replace('.', '_')}" if section else "")


def convert(path: Path) -> bytes:
    notebook = read(path)
    notebook.metadata.marimo = {"app_config": {"width": "medium", "app_title": path.stem}}
    first_code = [cell.cell_type for cell in notebook.cells].index("code")
    notebook.cells.insert(first_code, nbformat.v4.new_markdown_cell(_TIP))
    notebook.cells.append(nbformat.v4.new_code_cell(_HOLD))
    for cell in notebook.cells:
        folded = cell.cell_type == "markdown" or has_tag(cell, "check") or cell.source == _HOLD
        section = re.search(r"^### (\d)\.(\d+) ", cell.source, re.M)
        name = f"section_{section[1]}_{section[2]}" if section else "_"
        cell.metadata = {"marimo": {"name": name, "config": {"hide_code": folded, "expand_output": True}}}
        if cell.cell_type == "markdown":
            text = relinked(reworded(cell.source, "marimo"), _address)
            cell.source = refolded(text, "/// details |", "///")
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
    if not browser:
        options.append("--headless")
    if port is not None:
        options.append(f"--port={port}")
    os.chdir(folder)  # so that a student's data file is found beside the chapters
    return hand_over("marimo", [*options, "."])
