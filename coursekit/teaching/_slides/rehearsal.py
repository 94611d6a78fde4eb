"""Going through a deck in a browser that nobody sees: to print it, or to find the slides that do not fit."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .. import _browser, _kernel
from .._chapters import read
from .._course.settings import course_at
from .deck import Span, deck, is_slide

_SCREEN = {"width": 1280, "height": 720}
_FAULTS = {
    "long": "is too long for a slide. Split it, or set its Slide Type to Notes",
    "wide": "is too wide for a slide. Break its longest line, formula or table",
    "formula": "has a formula that cannot be typeset",
}


@contextmanager
def _served(path: Path, span: Span) -> Iterator[str]:
    command = [sys.executable, "-P", "-m", "coursekit", "present", str(path.resolve()), "--no-browser"]
    command += [f"--{flag}={value}" for flag, value in zip(("part", "sections"), span, strict=True) if value]
    with TemporaryDirectory(ignore_cleanup_errors=True) as name, (log := Path(name, "log")).open("w") as sink:
        private = os.environ | {"JUPYTER_RUNTIME_DIR": name}
        server = subprocess.Popen(command, env=private, stdin=subprocess.DEVNULL, stdout=sink, stderr=sink)
        try:
            while not (
                link := re.search(r"http://localhost:\S*token=\w+\s", log.read_text(errors="replace"))
            ):
                if server.poll() is not None:
                    raise ValueError(f"The slides could not be started:\n{log.read_text(errors='replace')}")
                time.sleep(0.2)
            yield link[0].strip()
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(15)
            server.kill()
            server.wait()


def _slides(path: Path, span: Span, scale: int) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The page at each slide in turn, with what deck.js says of that slide."""
    count = sum(map(is_slide, deck(path, span).cells))
    with (
        _served(path, span) as link,
        _browser.blank_page(viewport=_SCREEN, device_scale_factor=scale) as page,
    ):
        page.add_init_script("window.ckRehearsal = true")  # which leaves no record of a lecture
        page.emulate_media(media="screen")
        page.goto(link)
        page.wait_for_function("window.ckDeck")
        if stop := page.evaluate("ckDeck.stop"):
            raise ValueError(f"{path}, {_kernel.place(read(path).cells, stop[0])}, stops with {stop[1]}.")
        for i in range(count):
            yield page, page.evaluate("i => ckDeck.rehearse(i)", i)


def misfits(path: Path) -> Iterator[tuple[str, str]]:
    """The id of each cell at fault, and its fault."""
    if any(map(is_slide, read(path).cells)):
        for _, slide in _slides(path, Span(), 1):
            yield from ((slide["id"], words) for fault, words in _FAULTS.items() if slide[fault])


def pdf(path: Path, span: Span, target: Path) -> str:
    _browser.may_print_to(target)
    size, pages, sections, cut = {side: f"{n}px" for side, n in _SCREEN.items()}, [], [], []
    for page, slide in _slides(path, span, 2):
        pages.append(page.pdf(**size, print_background=True, page_ranges="1"))
        sections.append(slide["section"] or path.stem)
        if slide["long"] or slide["wide"]:
            cut.append(str(len(pages)))
    course = course_at(path.parent)
    marks = [(words, i, False) for i, words in enumerate(sections) if sections[:i][-1:] != [words]]
    words = _browser.save_pdf(pages, marks, f"{course.title}: {sections[0]}", course.instructor, target)
    return f"{words} These slides do not fit, and are cut off: {', '.join(cut)}." if cut else words
