"""`coursekit report` and `ck.report`."""

import os
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..._saving import destination, is_theirs, save
from ...core.plumbing._inputs import flag
from ...core.plumbing._results import plural
from .. import _browser

_RUNNING = "COURSEKIT_REPORT"  # set in the notebook's kernel, where a call for a report must do nothing
_SET_UP = f"""import os as _os
from coursekit.charts._figure import Still as _Still

_os.environ["{_RUNNING}"], _Still._dots = "1", 240
%config InlineBackend.figure_formats = ["retina"]"""


def _opened(path: Path) -> Any:
    from .._chapters import load

    if path.suffix != ".py" or b"marimo.App(" not in path.read_bytes():
        return load(path, "Name an .ipynb file, or one of marimo's.")
    with TemporaryDirectory() as name:
        command = (
            "-P",
            "-m",
            "marimo",
            "export",
            "ipynb",
            path.resolve(),
            "--sort",
            "topological",
            "-o",
            "n.ipynb",
        )
        quiet = os.environ | {"MARIMO_SKIP_UPDATE_CHECK": "1"}
        if subprocess.run([sys.executable, *command], cwd=name, env=quiet, capture_output=True).returncode:
            raise ValueError(
                f"marimo could not read {path}. Is marimo installed, and does it open this file?"
            )
        return load(Path(name, "n.ipynb"), "")


def _place(cells: list[Any], cell: Any) -> str:
    number = next(i for i, each in enumerate(cells, 1) if each is cell)
    return f"cell {number} (“{textwrap.shorten(cell.source, 45, placeholder='…')}”)"


def _run(notebook: Any, path: Path) -> None:
    from nbformat.v4 import new_code_cell

    from .. import _kernel
    from .._chapters import KERNEL

    notebook.cells.insert(0, new_code_cell(_SET_UP))
    notebook.metadata.kernelspec = KERNEL
    stop = _kernel.run(notebook, path.parent)
    first, *cells = notebook.cells
    notebook.cells = cells
    if stop:
        where = _place([*cells, first], next(cell for cell in [*cells, first] if cell.id == stop[0]))
        raise ValueError(
            f"Run afresh from the top, {path.name} {stop[1]}, in {where}. No report is written. Mend that "
            "cell, choose Kernel ▸ Restart Kernel and Run All Cells, and save."
        )


def _troubles(cells: list[Any], cell: Any) -> Iterator[str]:
    """What the notebook shows, and its reader will not see."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            yield f"The error in {_place(cells, cell)} is left out: {output.ename}: {output.evalue}"
        for warning in re.findall(r"\w*Warning: (.*)", output.text) if output.get("name") == "stderr" else []:
            yield f"A warning in {_place(cells, cell)} is left out: {warning}"


def _targets(path: Path, out: Any) -> list[Path]:
    """A file that was not asked for by name is replaced only if it is a report as we left it."""
    if out is not None:
        target = destination(out, (".html", ".pdf"), "report")
        if target.suffix.lower() == ".pdf" and not _browser.program():
            raise ValueError(f"A PDF needs {_browser.NO_BROWSER}. Or write HTML, and print that to a PDF.")
        return [target]
    targets = [
        path.with_name(f"{path.stem}-report{s}") for s in (".html", ".pdf")[: 2 if _browser.program() else 1]
    ]
    for target in filter(is_theirs, targets):
        raise ValueError(f"{target} is your own, or has your changes, and is kept. Rename it, and try again.")
    return targets


def report(
    notebook: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    code: bool = False,
    run: bool = True,
) -> None:
    """Write a saved notebook without its code, as NAME-report.html, and as a PDF if there is a browser.

    The notebook is run afresh from the top, and its file is not changed. `run=False` uses its saved outputs.
    `out` names one .html or .pdf file instead, and `code` keeps the code. A cell is left out if it starts
    with `# not in the report` or `<!-- not in the report -->`.

    >>> import nbformat, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path, cells = pathlib.Path(folder, "sales.ipynb"), [nbformat.v4.new_markdown_cell("# Sales")]
    ...     nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    ...     report(path, path.with_suffix(".html"), run=False)  # doctest: +ELLIPSIS
    Wrote ...sales.html, from sales.ipynb as it was saved at ...
    """
    if os.environ.get(_RUNNING):
        return
    from . import parts

    code, run = flag(code, "code"), flag(run, "run")
    names = (
        [Path(f"{notebook}{suffix}") for suffix in ("", ".ipynb")]
        if isinstance(notebook, str | os.PathLike)
        else []
    )
    if not (path := next(filter(os.path.isfile, names), None)):
        near = ", ".join(sorted(each.name for each in Path().glob("*.ipynb"))) or "none"
        raise ValueError(f"There is no notebook called {notebook!s:.60} in {Path.cwd()}. It has: {near}.")
    targets, saved, content = _targets(path, out), datetime.fromtimestamp(path.stat().st_mtime), _opened(path)
    if run and any(cell.cell_type == "code" for cell in content.cells):
        _run(content, path)
    cells, outdated, shown = content.cells, parts.outdated(content), []
    remarks = [remark for cell in cells for remark in _troubles(cells, cell)]
    if not run and any(c.cell_type == "code" and c.source and not c.get("execution_count") for c in cells):
        remarks.append("Some cells had not been run when it was saved, so their results are missing.")
    for cell in (cell for cell in cells if not parts.is_left_out(cell) and cell.id not in outdated):
        markup, is_whole = parts.html_of(cell, path.parent, code)
        shown.append(markup)
        if not is_whole:
            remarks.append(f"A picture in {_place(cells, cell)} is missing, or needs a running notebook.")
    if skipped := sum(parts.is_left_out(cell) and cell.cell_type == "markdown" for cell in cells):
        remarks.append(f"Left out, as marked: {plural(skipped, 'cell')} of text.")
    if outdated:
        remarks.append(
            f"Left out: {plural(len(outdated), 'cell')} of text about {min(outdated.values())}, which you no "
            "longer use. Rewrite each for your own data, and it goes in."
        )
    page = parts.page(shown, path.stem).encode(errors="replace")
    for target in targets:
        save(target, _browser.printed(page, target.parent) if target.suffix.lower() == ".pdf" else page)
    written = " and ".join(map(str, targets))
    print(f"Wrote {written}, from {path.name} as it was saved at {saved:%H:%M} on {saved.day} {saved:%B}.")
    if out is None and len(targets) == 1:
        remarks.append(
            "For a PDF, open it in your browser and print it. No Chrome, Chromium or Edge is here."
        )
    if remarks:
        print(*dict.fromkeys(remarks), sep="\n")
