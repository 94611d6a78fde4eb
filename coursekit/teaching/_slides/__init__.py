"""A chapter as slides, in jupyterlab-slideshow. The deck is a copy, so a lecture changes no file."""

import os
import re
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyterlab.commands import get_app_dir
from jupyterlab.labapp import LabApp
from nbformat import NotebookNode as Node

from .._chapters import read
from .._lesson.parts import has_tag
from .._lesson.seal import seal_of
from .._prose import relinked, reworded
from .._start import LINK, STOP, lab_options

_SETUP = """import os
from coursekit import Lesson
from coursekit.charts._still import Still

os.chdir({folder!r})
Still._tallest = 4.9
lesson = Lesson({seal!r}, globals(), room=True)"""


def _is_slide(cell: Node) -> bool:
    """A cell that the lecturer has added, and not marked, is a slide too."""
    kind = cell.metadata.get("slideshow", {}).get("slide_type")
    return kind not in ("notes", "skip") and bool(cell.source.strip())


def _caption(cell: Node, following: Node) -> str:
    """A plain sentence or two that lead in to a figure belong on its slide."""
    words = re.sub(r"(?m)^#.*|\*", "", reworded(cell.source, "slides")).strip()
    leads_in = cell.cell_type == "markdown" and _is_slide(following) and "ck.plot(" in following.source
    return words if leads_in and len(words) < 200 and not re.search(r"[$`\[\n]", words) else ""


def deck(path: Path) -> Node:
    """The slides, each with the heading that it falls under, and the code that they need."""
    notebook, heading, caption, cells = read(path), "", "", []
    set_up = _SETUP.format(folder=str(path.resolve().parent), seal=seal_of(notebook.cells, path.stem))
    for cell, following in pairwise([*notebook.cells, nbformat.v4.new_code_cell()]):
        shown, titles = _is_slide(cell), {"heading": re.sub(r"[$*`\\]", "", heading), "caption": caption}
        caption = _caption(cell, following) if shown else ""
        if has_tag(cell, "predict"):
            cell = nbformat.v4.new_code_cell(f'lesson.card("{cell.id}")')
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^#{1,3} +(.+)", cell.source, re.M)][-1]
            titles = {} if cell.source.startswith("#") else titles
            cell.source = relinked(reworded(cell.source, "slides"), lambda chapter, section: None)
        if (shown and not caption) or (cell.cell_type == "code" and not has_tag(cell, "check")):
            cell.metadata = Node(slideshow={"slide_type": "slide" if shown else "skip"}, **titles)
            cells.append(cell)
    if not any(map(_is_slide, cells)):
        raise ValueError(f"{path} has no slides. Set a cell's Slide Type in JupyterLab's Property Inspector.")
    first = nbformat.v4.new_code_cell(set_up)
    first.metadata.slideshow = {"slide_type": "skip"}
    notebook.cells = [first, *cells]
    return notebook


def _page() -> str:
    """JupyterLab's own page, with our styles and the script that starts the deck."""
    page = (Path(get_app_dir()) / "static" / "index.html").read_text(encoding="utf-8")
    css, js = ((Path(__file__).parent / name).read_text(encoding="utf-8") for name in ("deck.css", "deck.js"))
    ours = f'{{% raw %}}<style>{css}</style><script type="module">{js}</script>{{% endraw %}}'
    return page.replace("</body>", f"{ours}</body>")


def present(path: Path, browser: bool, port: int | None) -> int:
    notebook = deck(path)
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home = Path(name)
        (home / "deck").mkdir()
        nbformat.write(notebook, home / "deck" / "slides.ipynb")
        (home / "index.html").write_text(_page(), encoding="utf-8")
        # With settings of its own, the next ordinary JupyterLab does not open as slides.
        os.environ.update({f"JUPYTERLAB_{kind}_DIR": str(home / kind) for kind in ("SETTINGS", "WORKSPACES")})
        print(f"Presenting {path}. {LINK} {STOP}", flush=True)
        options = [f"--LabApp.templates_dir={home}", "--LabApp.expose_app_in_browser=True"]
        LabApp.launch_instance([*lab_options(home / "deck", "slides.ipynb", browser, port), *options])
    return 0
