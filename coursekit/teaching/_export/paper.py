"""A chapter, or the whole book, as a compact PDF."""

import html
import io
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pypdf import PdfReader

from .. import _browser
from .._course.settings import Course
from .pages import build

_FOOT = """<div style="display: flex; width: 100%; margin: 0 17mm; color: #52606d; font: 7.5pt sans-serif">
<span style="flex: 1">{}</span><span class="pageNumber"></span></div>"""
_TYPESET = "!document.querySelector('.math') || window.MathJax?.startup?.promise?.then(() => true)"


def _printed(page: Any, words: str) -> bytes:
    margins = {"top": "14mm", "bottom": "16mm", "left": "17mm", "right": "17mm"}
    frame = {"header_template": "<span></span>", "footer_template": _FOOT.format(html.escape(words))}
    return bytes(
        page.pdf(format="A4", margin=margins, print_background=True, display_header_footer=True, **frame)
    )


def pdf(course: Course, paths: list[Path], target: Path, solutions: bool) -> str:
    """A book is printed twice, the first time to learn the page numbers for its contents."""
    _browser.may_print_to(target)
    words = " · ".join(filter(None, [course.title, course.instructor]))
    with TemporaryDirectory() as name:
        site = build(course, paths, solutions, Path(name), "paper")
        with _browser.blank_page() as page:
            page.goto((site / "index.html").as_uri())
            page.wait_for_function(_TYPESET)
            entries = page.evaluate("book => ckContents(book)", len(paths) > 1)
            reader = PdfReader(io.BytesIO(content := _printed(page, words)))
            found = {key.lstrip("/"): to for key, to in reader.named_destinations.items()}
            numbers = [reader.get_destination_page_number(found[id]) or 0 for id, *_ in entries]
            if len(paths) > 1:
                page.evaluate("numbers => ckNumber(numbers)", numbers)
                content = _printed(page, words)
    marks = [
        (heading, number, is_section)
        for (_, heading, is_section), number in zip(entries, numbers, strict=True)
    ]
    return _browser.save_pdf([content], marks, course.title, course.instructor, target)
