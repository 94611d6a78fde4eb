"""`start`, `update` and `report`."""

from pathlib import Path
from typing import Any

from . import Options, add_link, command, needs


def _start(options: Options) -> int:
    from ..teaching._start import start

    if options.marimo:
        needs("marimo", "marimo")
    return start(options.folder, options.source, options.marimo, not options.no_browser, options.port)


def _update(options: Options) -> int:
    from ..teaching._course.record import RECORD
    from ..teaching._course.update import update

    near = Path(), Path("course"), *(Path(*[".."] * n) for n in range(1, len(Path.cwd().parts)))
    known = (each for each in near if (each / RECORD).is_file() or (each / "start.ipynb").is_file())
    lines, is_done = update(options.folder or next(known, Path("course")), options.source)
    print(*lines, sep="\n")
    return 0 if is_done else 1


def _report(options: Options) -> int:
    from ..teaching._report.report import report

    report(options.notebook, options.out, code=options.code, run=not options.no_run)
    return 0


def add(commands: Any) -> None:
    about = "copy the chapters into a working folder, keeping any that are there, and open them"
    start = command(commands, "start", about, _start).add_argument
    start("folder", nargs="?", type=Path, default=Path("course"), metavar="FOLDER", help="default: course")
    about = "bring a working folder up to date, or first fill it, and keep all your work"
    update = command(commands, "update", about, _update).add_argument
    update("folder", nargs="?", type=Path, metavar="FOLDER", help="default: the one you are in, or course")
    for each in start, update:
        about = "your instructor's course: a folder, a zip or a git address; it is remembered"
        each("--from", dest="source", metavar="SOURCE", help=about)
    start("--marimo", action="store_true", help="use marimo in place of JupyterLab")
    add_link(start)

    about = "write a notebook as a report without its code, as HTML and as a PDF"
    report = command(commands, "report", about, _report).add_argument
    report("notebook", metavar="NOTEBOOK", help="it is run afresh, and is not changed")
    report("--out", metavar="FILE", help="one .html or .pdf file; default: NAME-report.html and .pdf")
    report("--code", action="store_true", help="keep the code")
    report("--no-run", action="store_true", help="use the outputs that were saved in the notebook")
