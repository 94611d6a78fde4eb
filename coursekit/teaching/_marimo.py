"""The chapters as marimo notebooks, made from the Jupyter ones."""

import io
import os
import re
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode as Node

from ._copies import course
from ._lesson.names import marimo_name, parsed
from ._lesson.parts import Parts, has_tag
from ._lesson.seal import opened, seal_in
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


def _with_cards(cell: Node, parts: Parts) -> str:
    """An answer moves into its card. In a cell of marimo's, a name that it reused would stop the chapter."""
    if cell.id in parts.cards:
        return f'lesson.card("{cell.id}")'
    if cell.id not in parts.widgets:
        return str(cell.source)
    lines, last = cell.source.splitlines(), parsed(cell.source).body[-1].lineno - 1
    return "\n".join([*lines[:last], f'lesson.widget("{cell.id}", {" ".join(lines[last:])})'])


def convert(notebook: Node, title: str) -> bytes:
    """A students' notebook as marimo's file."""
    seal = seal_in("\n".join(cell.source for cell in notebook.cells))
    parts = Parts(opened(seal)["cells"] if seal else [])
    notebook.metadata = {"marimo": {"app_config": {"width": "medium", "app_title": title}}}
    if parts.widgets:
        first_code = [cell.cell_type for cell in notebook.cells].index("code")
        notebook.cells.insert(first_code, nbformat.v4.new_markdown_cell(_TIP))
    notebook.cells.append(nbformat.v4.new_code_cell(_HOLD))
    for cell in notebook.cells:
        folded = (
            cell.cell_type == "markdown" or has_tag(cell, "answer", "card", "set-up") or cell.source == _HOLD
        )
        section = re.search(r"^### (\d)\.(\d+) ", cell.source, re.M)
        name = marimo_name(cell.id) if has_tag(cell, "exercise", "predict") else "_"
        name = f"section_{section[1]}_{section[2]}" if section else name
        cell.metadata = {"marimo": {"name": name, "config": {"hide_code": folded, "expand_output": True}}}
        if cell.cell_type == "markdown":
            text = relinked(reworded(cell.source, "marimo"), _address)
            cell.source = refolded(text, "/// details |", "///")
        else:
            cell.source = _with_cards(cell, parts)
    (command,) = entry_points(group="console_scripts", name="marimo")  # in this process, it loads only once
    with TemporaryDirectory() as name, redirect_stdout(io.StringIO()):
        nbformat.write(notebook, f"{name}/chapter.ipynb")
        command.load()(
            ["convert", f"{name}/chapter.ipynb", "-o", f"{name}/chapter.py"], standalone_mode=False
        )
        return Path(name, "chapter.py").read_bytes()


def _copy(make: Callable[[], Node], title: str) -> bytes:
    return convert(make(), title)


def start(folder: Path, browser: bool, port: int | None) -> int:
    os.environ["MARIMO_SKIP_UPDATE_CHECK"] = "1"
    for name, make in course().items():
        if not name.startswith("homework/"):  # what is handed in must be Jupyter's
            add(folder / f"{name}.py", partial(_copy, make, name))
    print(f"Starting marimo. {LINK} Press Ctrl+C to stop.")
    options = ["edit", "--skip-update-check", "--no-sandbox", "--config", "runtime.auto_instantiate=true"]
    if not browser:
        options.append("--headless")
    if port is not None:
        options.append(f"--port={port}")
    os.chdir(folder)  # so that a student's data file is found beside the chapters
    return hand_over("marimo", [*options, "."])
