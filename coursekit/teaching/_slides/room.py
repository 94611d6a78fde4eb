"""Serving a deck to the lecturer's browser, and remembering where each lecture ended."""

import json
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_core.paths import jupyter_data_dir
from jupyterlab.commands import get_app_dir
from jupyterlab.labapp import LabApp
from nbformat import NotebookNode as Node

from ..._saving import write
from .._copies import written
from .._lesson.seal import digest
from .._start import LINK, STOP, lab_options
from .deck import Span, deck, is_slide

FORMAT = 1
_KEPT = 5  # lectures on one chapter, so that a rehearsal does not wipe out where the last real one ended
End = dict[str, str]  # `when` a lecture began, and the `id` and `section` of its last slide


def _diary(path: Path) -> Path:
    """One for each course and chapter. It is not in the course, which may be published."""
    return Path(jupyter_data_dir(), "coursekit_lectures", f"{path.stem}-{digest(str(path.resolve()))}.json")


def ends(path: Path) -> list[End]:
    """The latest comes last."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(_diary(path).read_bytes())
        if stored["format"] <= FORMAT:
            return [{key: str(end[key]) for key in ("when", "id", "section")} for end in stored["ends"]]
    return []


def _slide_of(end: End, slides: list[Node]) -> Node | None:
    """If that slide has been deleted since, the first of its section stands for it."""
    same = [slide for slide in slides if slide.id == end["id"]]
    return [*same, *(slide for slide in slides if slide.metadata.section == end["section"]), None][0]


def _opening(notebook: Node, earlier: list[End], resume: bool) -> str:
    """Mark where the lectures ended, and where this one opens. Gives a line for the lecturer."""
    slides, last = list(filter(is_slide, notebook.cells)), None
    for end in earlier:
        if last := _slide_of(end, slides):
            last.metadata.ended = end["when"]
    if not last:
        where = f"ended in {earlier[-1]['section']}, outside these slides" if earlier else "is not on record"
        return (
            f"The last lecture on this chapter {where}, so this one starts at its beginning."
            if resume
            else ""
        )
    notebook.metadata.opens = slides.index(last) if resume else 0
    where = f"slide {slides.index(last) + 1}, in {last.metadata.section}"
    advice = "This one starts there." if resume else "To start there, add --resume."
    return f"The lecture of {earlier[-1]['when']} ended on {where}. {advice}"


def _page() -> str:
    """JupyterLab's own page, with our styles and the script that starts the deck."""
    page = (Path(get_app_dir()) / "static" / "index.html").read_text(encoding="utf-8")
    css, *js = (
        Path(__file__).with_name(n).read_text(encoding="utf-8") for n in ("deck.css", "aids.js", "deck.js")
    )
    ours = f'{{% raw %}}<style>{css}</style><script type="module">{"".join(js)}</script>{{% endraw %}}'
    return page.replace("</body>", f"{ours}</body>")


def present(path: Path, span: Span, resume: bool, browser: bool, port: int | None) -> int:
    notebook, earlier, now = deck(path, span), ends(path), datetime.now()
    sections = {cell.id: cell.metadata.section for cell in filter(is_slide, notebook.cells)}

    def remember(os_path: str, **_: Any) -> None:
        """At each turn, the page saves the id of its slide in a file."""
        if Path(os_path).name == "place.txt" and (id := Path(os_path).read_text()) in sections:
            end = {"when": f"{now.day} {now:%B, %H:%M}", "id": id, "section": sections[id]}
            with suppress(OSError):  # a lecture must go on
                write(_diary(path), json.dumps({"format": FORMAT, "ends": [*earlier, end][-_KEPT:]}).encode())

    print(*filter(None, [f"Presenting {path}.", _opening(notebook, earlier, resume), LINK, STOP]), flush=True)
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home = Path(name)
        write(home / "deck" / "slides.ipynb", written(notebook))
        write(home / "index.html", _page().encode())
        # With settings of its own, the next ordinary JupyterLab does not open as slides.
        os.environ.update({f"JUPYTERLAB_{kind}_DIR": str(home / kind) for kind in ("SETTINGS", "WORKSPACES")})
        options = [f"--LabApp.templates_dir={home}", "--LabApp.expose_app_in_browser=True"]
        server = LabApp.initialize_server(
            [*lab_options(home / "deck", "slides.ipynb", browser, port), *options]
        )
        server.contents_manager.register_post_save_hook(remember)
        server.contents_manager.log = server.log.getChild("files")
        server.contents_manager.log.setLevel("WARNING")
        server.start()
    return 0
