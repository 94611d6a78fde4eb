"""The user's own Chrome, Chromium or Edge, to measure slides and to print."""

import io
import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .._saving import write
from ..core.plumbing._results import plural

_PROGRAMS = [
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"),
    *(
        f"/Applications/{app}.app/Contents/MacOS/{app}"
        for app in ("Google Chrome", "Chromium", "Microsoft Edge")
    ),
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
]
NO_BROWSER = "Chrome, Chromium or Edge. Install one, or put its path in the variable COURSEKIT_BROWSER"
_QUIET = ["--disable-background-networking", "--disable-component-update"]
_MAKER = "coursekit"


def program() -> str | None:
    named = os.environ.get("COURSEKIT_BROWSER")
    return next(filter(None, map(shutil.which, [named] if named else _PROGRAMS)), None)


@contextmanager
def blank_page(**options: Any) -> Iterator[Any]:
    from playwright.sync_api import Error, sync_playwright

    try:
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=program(), args=_QUIET).new_page(**options)
            page.set_default_timeout(600_000)
            yield page
    except Error as error:
        raise ValueError(f"The browser failed: {error.message.splitlines()[0]}") from None


def printed(page: bytes, folder: Path) -> bytes:
    """A page that runs no script, as a PDF. This needs no Playwright, which a student does not have.

    The work is done in the user's folder, since a browser that came as a snap cannot see the temporary one.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="printing-", dir=folder.resolve(), ignore_cleanup_errors=True) as name:
        (source := Path(name, "page.html")).write_bytes(page)
        flags = ["--headless", "--no-sandbox", "--no-pdf-header-footer", f"--user-data-dir={name}", *_QUIET]
        command = [str(program()), *flags, f"--print-to-pdf={Path(name, 'page.pdf')}", source.as_uri()]
        try:
            subprocess.run(command, capture_output=True, timeout=120)
            return Path(name, "page.pdf").read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            raise ValueError("The browser wrote no PDF. Open the HTML report, and print that.") from None


def may_print_to(target: Path) -> None:
    """Say so before the long wait, if it cannot be done. Only a PDF that is as we wrote it is replaced."""
    if not program():
        raise ValueError(f"A PDF needs {NO_BROWSER}.")
    if target.suffix.lower() != ".pdf":
        raise ValueError(f"The PDF's name must end in .pdf, as {target.stem or 'notes'}.pdf does.")
    if target.exists() and not _is_ours(target):
        raise ValueError(
            f"{target} is your own, or has your notes, and is kept. Move it, or name another file."
        )


def _is_ours(path: Path) -> bool:
    """A viewer that saves notes in a PDF rewrites it, or else adds another end to the file."""
    from pypdf import PdfReader

    content = path.read_bytes()
    if not content.startswith(b"%PDF") or content.count(b"%%EOF") != 1:
        return False
    reader = PdfReader(path)
    notes = (note.get_object()["/Subtype"] for page in reader.pages for note in page.get("/Annots", []))
    return getattr(reader.metadata, "producer", "") == _MAKER and set(notes) <= {"/Link"}


def save_pdf(
    parts: list[bytes], marks: list[tuple[str, int, bool]], title: str, author: str, target: Path
) -> str:
    """Join PDFs into one. A bookmark has its words, its page, and whether it goes under the one before."""
    from pypdf import PdfWriter

    whole, content, above = PdfWriter(), io.BytesIO(), None
    for part in parts:
        whole.append(io.BytesIO(part))
    for words, page, is_under in marks:
        mark = whole.add_outline_item(title=words, page_number=page, parent=above if is_under else None)
        above = above if is_under else mark
    whole.compress_identical_objects()
    whole.metadata = {"/Title": title, "/Author": author, "/Producer": _MAKER}
    whole.write(content)
    write(target, content.getvalue())
    return f"Wrote {target}, which has {plural(len(whole.pages), 'page')}."
