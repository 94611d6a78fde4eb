"""What a notebook said when it was handed out. It carries that record itself, wherever it is taken.

The record is a short digest of each cell, which is enough to tell which side has changed it since.
Copies from before there was a record are in `earlier.json`, which is never remade. There, a blank answer
has a second digest if only its comments have changed since.
"""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from nbformat import NotebookNode as Node
from nbformat.v4 import new_markdown_cell, to_notebook

from .._lesson.parts import Cell
from .._lesson.seal import FORMAT, digest

Given = dict[str, str]  # in the cells' order, by id
# This line is no part of a cell's text, since its number may change and a student may delete it.
_MARKER = re.compile(r"\A# Your answer to \w+ \d+( goes in the box, or here if you prefer Python\.)?(\n|\Z)")


def mark(cell: Cell) -> str:
    text = _MARKER.sub("", cell["source"].replace("\r\n", "\n")).rstrip()
    whole = json.dumps([cell["cell_type"], text, cell.get("attachments") or {}], sort_keys=True)
    return hashlib.sha256(whole.encode()).hexdigest()[:10]


def stamped(notebook: Node) -> Node:
    ours = notebook.metadata.setdefault("coursekit", Node())
    ours["given"] = [f"{cell.id} {mark(cell)}" for cell in notebook.cells]
    return notebook


def our_note(id: str, text: str) -> Node:
    """It is labelled, or the grader would take it for the student's work."""
    return new_markdown_cell(text, id=id, metadata={"coursekit": {"text": digest(text.split())}})


def _unpacked(lines: Any) -> Given:
    pairs = (line.partition(" ") for line in lines if isinstance(line, str))
    return {id: marks for id, _, marks in pairs}


@cache
def earlier() -> dict[str, list[Given]]:
    """By the notebook's name in a student's folder."""
    stored = json.loads(Path(__file__).with_name("earlier.json").read_bytes())
    return {name: [_unpacked(copy.split(",")) for copy in copies] for name, copies in stored.items()}


def recorded(notebook: Node) -> Given:
    ours = notebook.metadata.get("coursekit")
    return _unpacked(ours["given"]) if isinstance(ours, dict) and isinstance(ours.get("given"), list) else {}


def given(notebook: Node, name: str) -> Given:
    """Its own record, or else that of the earlier copy which it is most like. Empty if there is none."""
    if own := recorded(notebook):
        return own
    marks = set(map(mark, notebook.cells))

    def alike(copy: Given) -> int:
        return sum(not marks.isdisjoint(each.split()) for each in copy.values())

    best = max([{}, *earlier().get(name, [])], key=alike)
    return best if alike(best) > len(best) / 4 else {}


def work_in(notebook: Node, name: str) -> list[Node]:
    """The cells that the student has added or changed."""
    base = given(notebook, name)
    return [c for c in notebook.cells if c.source.strip() and mark(c) not in base.get(c.get("id"), "")]


def files_read(notebook: Node) -> dict[str, str]:
    """The checksums that the course's files had, of those that its code names."""
    return dict(notebook.metadata.get("coursekit", {}).get("files", {}))


def is_current(theirs: Node, new: Node) -> bool:
    is_same = list(recorded(theirs).items()) == list(recorded(new).items())
    return is_same and files_read(theirs) == files_read(new)


def is_related(theirs: Node, new: Node, name: str) -> bool:
    """Or else it is a notebook of the student's own, which happens to have this name."""
    ids = {cell.get("id") for cell in theirs.cells} & {cell.id for cell in new.cells}
    return bool(
        ids or given(theirs, name) or len(set(map(mark, theirs.cells)) & set(map(mark, new.cells))) > 2
    )


def notebook_in(content: bytes) -> Node | None:
    """A student's notebook, with nothing repaired. None if it is damaged, or from a later release."""
    try:
        notebook = to_notebook(json.loads(content))
        for cell in notebook.cells:
            cell.source, cell.cell_type = cell.source + "", cell.cell_type + ""  # both must be text
            cell.metadata = Node(cell.metadata)
        return notebook if notebook.metadata.get("coursekit", {}).get("format", 0) <= FORMAT else None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
