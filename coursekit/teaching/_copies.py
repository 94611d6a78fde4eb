"""The notebooks that a student gets, and turning a chapter into the students' copy and back."""

import hashlib
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_data_dir
from nbformat import NotebookNode as Node

from .._files import shipped
from ._chapters import KERNEL, chapters, load, read
from ._lesson.seal import FORMAT, digest, fingerprint, is_untouched, own_cell, sealed

_START = """# Time-series econometrics

Work through the chapters in order. The Python primer is for you if NumPy is new. After each chapter, its \
*practice* has longer problems, with numbers of your own and worked solutions. The copy *to hand in* has the \
same problems for a class, and keeps its answers back."""
_KEPT = """Your progress is in `progress.json`, beside the chapters, and is sent nowhere.

**On Binder, nothing is kept.** The server closes after about ten idle minutes. Before a break, press \
*Download all my work*. Next time, press *Put my work back*."""
_REVIEW = """# Review

Here is what you got wrong, or looked up, in any chapter. A practice problem comes with new numbers. \
Solve one without its solution, and it leaves the list. Then go back to the [start page](start.ipynb)."""
_ALONE = """> **Working alone?** This copy is for handing in, so it cannot say whether an answer is right. \
The [practice copy](../practice/{}-practice.ipynb) can."""


def finished(cells: list[Node], runs: str = "once") -> Node:
    """A students' notebook. JupyterLab runs it `once` in each kernel, or `always` as it opens."""
    notebook = nbformat.v4.new_notebook(metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}})
    notebook.cells = nbformat.from_dict(cells)
    notebook.metadata.coursekit = {"format": FORMAT, "runs": runs, "release": fingerprint(cells)}
    return notebook


def for_students(path: Path) -> Node:
    return finished(sealed(read(path).cells, path.stem))


def _page(call: str, before: str, after: str = "") -> Node:
    texts = [nbformat.v4.new_markdown_cell(words, id=f"words-{i}") for i, words in enumerate([before, after])]
    code = own_cell("page", f"# Run this cell.\nimport coursekit as ck\n\nck.{call}()")
    return finished([cell for cell in (texts[0], code, texts[1]) if cell["source"]], "always")


def _to_hand_in(path: Path) -> Node:
    notebook = load(path, "")
    note = _ALONE.format(path.stem.removesuffix("-homework"))
    ours = {"coursekit": {"text": digest(note.split())}}  # so that the grader knows it for none of their work
    notebook.cells.insert(1, nbformat.v4.new_markdown_cell(note, id="working-alone", metadata=ours))
    notebook.metadata.coursekit["release"] = fingerprint(notebook.cells)
    return notebook


def course() -> dict[str, Callable[[], Node]]:
    """Each notebook of a student's folder, by its name there, and how to make it."""
    released = shipped("released")
    return (
        {"start": partial(_page, "start_page", _START, _KEPT), "review": partial(_page, "review", _REVIEW)}
        | {path.stem: partial(for_students, path) for path in chapters()}
        | {f"practice/{p.stem}": partial(load, p, "") for p in sorted(released.glob("practice/*.ipynb"))}
        | {f"homework/{p.stem}": partial(_to_hand_in, p) for p in sorted(released.glob("*.ipynb"))}
    )


def marked(notebook: Node, name: str) -> Node:
    """With a mark that lets it run itself, under this name and for this user alone."""
    path = Path(jupyter_data_dir(), "coursekit_secret")  # the server extension passes it to the browser
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600)
            path.write_text(secrets.token_hex(16))
        if "runs" in notebook.metadata.coursekit:
            notebook.metadata.coursekit["mark"] = hashlib.sha256(
                path.read_bytes() + name.encode()
            ).hexdigest()
    except OSError:  # it will offer its button
        pass
    return notebook


def written(notebook: Node) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()


def write_copy(notebook: Node, target: Path) -> str:
    """Only a students' copy that nobody has touched is replaced."""
    if target.exists() and not is_untouched(target.read_bytes()):
        raise ValueError(
            f"{target} holds someone's work, and is kept. Move it, or name another --out folder."
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(written(notebook))
    return f"Wrote {target}"
