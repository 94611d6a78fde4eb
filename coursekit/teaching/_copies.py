"""Turning a chapter into the students' copy, and writing such a copy."""

import hashlib
import secrets
from collections.abc import Iterator
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_data_dir
from nbformat import NotebookNode as Node

from .._saving import write
from ._chapters import KERNEL, read
from ._disk import named
from ._lesson.parts import public
from ._lesson.seal import FORMAT, fingerprint, is_untouched, sealed


def finished(cells: list[Node], runs: str = "once") -> Node:
    """A students' notebook. JupyterLab runs it `once` in each kernel, or `always` as it opens."""
    notebook = nbformat.v4.new_notebook(metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}})
    notebook.cells = nbformat.from_dict(cells)
    notebook.metadata.coursekit = {"format": FORMAT, "runs": runs, "release": fingerprint(cells)}
    return notebook


def for_students(path: Path) -> Node:
    return finished(sealed(read(path).cells, path.stem))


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
    return f"{nbformat.v4.writes(notebook)}\n".encode(errors="backslashreplace")


def write_copy(notebook: Node, target: Path) -> str:
    """Only a students' copy that nobody has touched is replaced."""
    if target.exists() and not is_untouched(target.read_bytes()):
        raise ValueError(
            f"{target} holds someone's work, and is kept. Move it, or name another --out folder."
        )
    write(target, written(notebook))
    return f"Wrote {target}"


def files_of(path: Path) -> dict[str, Path]:
    """Those that a notebook names. A chapter cannot hand out anything from among the masters."""
    text = "\n".join(cell.source for cell in public(read(path).cells))
    private = "homework/", "released/", "../"
    return {name: file for name, file in named(text, path.parent).items() if not name.startswith(private)}


def bring_files(path: Path, folder: Path) -> Iterator[str]:
    """Put a notebook's data and pictures beside its copy."""
    for name, file in files_of(path).items():
        if not (target := folder / name).exists():
            write(target, file.read_bytes())
            yield f"Wrote {target}"
        elif target.read_bytes() != file.read_bytes():
            yield f"{target} differs from {file}, and is kept as it is."
