"""`coursekit report` and `ck.report`."""

import itertools
import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..._saving import destination, is_theirs, save
from ...core.plumbing._inputs import flag
from .. import _browser

_RUNNING = "COURSEKIT_REPORT"  # set in the notebook's kernel, where a call for a report must do nothing
_SET_UP = f"""import os as _os
from coursekit.charts._figure import Still as _Still
from coursekit.widgets import Widget as _Widget

_os.environ["{_RUNNING}"], _Still._dots, _Widget._in_print = "1", 240, True
%config InlineBackend.figure_formats = ["retina"]"""
_FILES = """from IPython.display import display as _display
from coursekit._saving import DATA as _DATA

_display({"text/plain": ""}, raw=True, metadata={"files": [*map(str, _DATA)]})"""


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


def _run(notebook: Any, path: Path) -> list[str]:
    """Fill in its outputs. Gives the files that `read_series` read."""
    from nbformat.v4 import new_code_cell

    from .. import _kernel
    from .._chapters import KERNEL
    from .choice import place

    print(f"Running {path.name} afresh…", flush=True)
    own, last = notebook.cells, new_code_cell(_FILES)
    notebook.cells, notebook.metadata.kernelspec = [new_code_cell(_SET_UP), *own, last], KERNEL
    if stop := _kernel.run(notebook, path.parent):
        where = place(next(cell for cell in notebook.cells if cell.id == stop[0]))
        raise ValueError(
            f"Run from the top, {path.name} {stop[1]}, in {where}. No report is written. Mend that cell, "
            "choose Kernel ▸ Restart Kernel and Run All Cells, and save."
        )
    notebook.cells = own
    return [name for output in last.outputs for name in output.get("metadata", {}).get("files", [])]


def _found(notebook: Any, names: dict[str, Any]) -> Path:
    """With no notebook named, it is the caller's, as Jupyter, VS Code or marimo tells it."""
    if notebook is None:
        known = (names.get(name) for name in ("__vsc_ipynb_file__", "__session__", "__file__"))
        if not (notebook := next((name for name in known if name and os.path.isfile(name)), None)):
            raise ValueError(
                'This notebook does not know its own name. Give it, as in ck.report("mine.ipynb").'
            )
    paths = (
        [Path(f"{notebook}{end}") for end in ("", ".ipynb")]
        if isinstance(notebook, str | os.PathLike)
        else []
    )
    if not (path := next(filter(os.path.isfile, paths), None)):
        near = ", ".join(sorted(each.name for each in Path().glob("*.ipynb"))) or "none"
        raise ValueError(f"There is no notebook called {notebook!s:.60} in {Path.cwd()}. It has: {near}.")
    return Path(path.name) if path.parent == Path.cwd() else path


def _targets(path: Path, out: Any) -> list[Path]:
    """A file that was not asked for by name is replaced only if it is a report as we left it."""
    if out is not None:
        target = destination(out, (".html", ".pdf"), "report")
        if target.suffix.lower() == ".pdf" and not _browser.program():
            raise ValueError(f"A PDF needs {_browser.NO_BROWSER}. Or write HTML, and print that to a PDF.")
        return [target]
    suffixes = ".html", *([".pdf"] if _browser.program() else [])
    stems = (f"{path.stem}-report{f'-{n}' if n > 1 else ''}" for n in itertools.count(1))
    choices = ([path.with_name(stem + suffix) for suffix in suffixes] for stem in stems)
    return next(targets for targets in choices if not any(map(is_theirs, targets)))


def report(
    notebook: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    code: bool = False,
    run: bool = True,
) -> None:
    """Write a saved notebook without its code, as NAME-report.html, and as a PDF if there is a browser.

    The notebook is run afresh from the top, and its file is not changed. `run=False` uses its saved outputs.
    In a notebook, `ck.report()` means that one. `out` names one .html or .pdf file instead, and `code` keeps
    the code. A cell is left out if it starts with `# not in the report`, or for text with
    `<!-- not in the report -->`.

    >>> import nbformat, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path, cells = pathlib.Path(folder, "sales.ipynb"), [nbformat.v4.new_markdown_cell("# Sales")]
    ...     nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    ...     report(path, path.with_suffix(".html"), run=False)  # doctest: +ELLIPSIS
    Wrote ...sales.html, from sales.ipynb as it was saved at ...
    """
    if os.environ.get(_RUNNING):
        return
    from . import choice, parts

    code, run, path = flag(code, "code"), flag(run, "run"), _found(notebook, sys._getframe(1).f_globals)
    targets, saved, content = _targets(path, out), datetime.fromtimestamp(path.stat().st_mtime), _opened(path)
    programs = [cell for cell in content.cells if cell.cell_type == "code" and cell.source.strip()]
    cells, remarks = choice.chosen(content, path.parent, _run(content, path) if run and programs else [])
    shown = []
    if not run and not all(cell.get("execution_count") for cell in programs):
        remarks.append("Some cells had not been run when it was saved, so their results are missing.")
    for cell in cells:
        markup, is_whole = parts.html_of(cell, path.parent, code)
        shown.append(markup)
        if not is_whole:
            remarks.append(f"A picture is missing, or needs a running notebook, in {choice.place(cell)}.")
    page = parts.page(shown, path.stem).encode(errors="replace")
    for target in targets:
        save(target, _browser.printed(page, target.parent) if target.suffix.lower() == ".pdf" else page)
    written = " and ".join(map(str, targets))
    print(f"Wrote {written}, from {path.name} as it was saved at {saved:%H:%M} on {saved.day} {saved:%B}.")
    if out is None and not targets[0].stem.endswith("-report"):
        remarks.append(f"{path.stem}-report is kept as it is, since it may have your changes.")
    if out is None and len(targets) == 1:
        remarks.append(
            "For a PDF, open it in your browser and print it. No Chrome, Chromium or Edge is here."
        )
    if remarks:
        print(*dict.fromkeys(remarks), sep="\n")
