"""`present` and `export`."""

from pathlib import Path
from typing import Any

from . import CHAPTER, CHAPTERS, Options, add_link, command, needs


def _present(options: Options) -> int:
    needs("slides", "jupyterlab_slideshow", *(["playwright", "pypdf"] if options.pdf else []))
    from ..teaching._chapters import find
    from ..teaching._slides import deck, rehearsal, room

    path, span = find(options.chapter), deck.Span(options.part, options.sections)
    if not options.pdf:
        return room.present(path, span, options.resume, not options.no_browser, options.port)
    print(rehearsal.pdf(path, span, options.pdf))
    return 0


def _export(options: Options) -> int:
    needs(
        "export",
        "myst_nb",
        "furo",
        "sphinx-mathjax-offline",
        *(["playwright", "pypdf"] if options.pdf else []),
    )
    from ..teaching._chapters import chosen
    from ..teaching._export import paper, site

    course, paths = chosen(options.chapters)
    if options.pdf:
        print(paper.pdf(course, paths, options.pdf, options.solutions))
    else:
        print(site.export(course, paths, options.out, options.solutions))
    return 0


def add(commands: Any) -> None:
    present = command(commands, "present", "run a chapter, and show it as slides", _present)
    present.add_argument("chapter", metavar="CHAPTER", help=CHAPTER)
    span = present.add_mutually_exclusive_group().add_argument
    span("--part", default="", metavar="N", help="only this part, as 2 or II, or these, as 2-3")
    span("--sections", default="", metavar="RANGE", help="only these, as 2.9-2.14, 2.9- or 2.9")
    how = present.add_mutually_exclusive_group().add_argument
    how("--resume", action="store_true", help="open at the slide where the last lecture ended")
    how("--pdf", type=Path, metavar="FILE", help="write the slides to this file, and do not show them")
    add_link(present.add_argument)

    export = command(commands, "export", "write the course as web pages, or as a PDF", _export)
    export.add_argument("chapters", nargs="*", metavar="CHAPTER", help=CHAPTERS)
    where = export.add_mutually_exclusive_group().add_argument
    where("--out", type=Path, default=Path("handouts"), metavar="DIR", help="default: handouts")
    where("--pdf", type=Path, metavar="FILE", help="write this file in place of the web pages")
    export.add_argument("--solutions", action="store_true", help="include the solutions to the exercises")
