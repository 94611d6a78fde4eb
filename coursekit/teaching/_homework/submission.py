"""A student's notebook: reading it, and matching its cells with the master's."""

import base64
import json
import re
from copy import deepcopy
from difflib import SequenceMatcher
from functools import cache
from typing import Any

from nbformat import NotebookNode as Node
from nbgrader.utils import is_locked, is_solution

from ..._files import shipped
from .._lesson.seal import seal_in
from .master import Master, digest, is_test, is_written, name_of
from .script import Step

KINDS = "png", "jpeg", "gif", "webp", "bmp", "svg+xml"  # as a picture, an SVG runs no script


def pictures_in(bundle: dict[str, Any]) -> list[str]:
    """Each picture of an output or an attachment, as a data URI."""
    found = []
    for kind in (kind for kind in KINDS if f"image/{kind}" in bundle):
        text = "".join(bundle[f"image/{kind}"])
        packed = base64.b64encode(text.encode(errors="replace")).decode() if "<" in text else text
        found.append(f"data:image/{kind};base64,{re.sub(r'[^A-Za-z0-9+/=]', '', packed)}")
    return found


def cells_of(content: bytes) -> list[Node] | None:
    """Only the text, labels and pasted pictures of the cells. Outputs and other settings are left behind."""
    try:
        cells = []
        for cell in json.loads(content)["cells"]:
            source = "".join(cell["source"]).encode(errors="replace").decode()
            kind = "code" if cell["cell_type"] == "code" else "markdown"
            labels, ours = (cell.get("metadata", {}).get(tool) or {} for tool in ("nbgrader", "coursekit"))
            pasted = {name: pictures_in(bundle) for name, bundle in (cell.get("attachments") or {}).items()}
            cells.append(Node(cell_type=kind, source=source, metadata=Node(), outputs=[]))
            cells[-1].metadata.theirs = Node(
                labels=[str(label) for label in (cell.get("id"), ours.get("id"), labels.get("grade_id"))],
                untouched=ours.get("text") == digest(source.split()),  # perhaps since an earlier release
                pasted={name: pictures[0] for name, pictures in pasted.items() if pictures},
                handed=ours.get("text"),
                data=dict(ours.get("data", {})),
            )
        return cells
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def typed_id(cells: list[Node]) -> str:
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    found = re.findall(r"""^student_id *= *(?:"(.*?)"|'(.*?)'|(\d+))""", code, re.M)
    return "".join(found[-1]).strip()[:100] if found else ""


def _places(master: Master, cells: list[Node]) -> list[int | None]:
    """Which of the master's cells each of these is. None stands for one that the student added or copied.

    The best evidence goes first: the cell's id, the labels that a copy would share, and then its text.
    """
    texts = [digest(cell.source.split()) for cell in master.released.cells]
    known = [
        [cell.id, cell.id, name_of(cell), text if texts.count(text) == 1 else None]
        for cell, text in zip(master.cells, texts, strict=True)
    ]
    found = [[*cell.metadata.theirs.labels, digest(cell.source.split())] for cell in cells]
    places: list[int | None] = [None] * len(cells)
    for kind in range(4):
        free = {evidence[kind]: i for i, evidence in enumerate(known) if i not in places}
        places = [free.pop(found[j][kind], None) if i is None else i for j, i in enumerate(places)]
    return places


def is_practice(cells: list[Node]) -> bool:
    return any(cell.cell_type == "code" and seal_in(cell.source) for cell in cells)


def is_this_homework(master: Master, cells: list[Node]) -> bool:
    known = [master.cells[i] for i in _places(master, cells) if i is not None]
    labelled = any(cell.metadata.theirs.handed for cell in cells)  # a set-up cell may have been pasted in
    is_asked = any(is_solution(cell) or name_of(cell) in master.points for cell in known)
    return is_asked and (labelled or not is_practice(cells))


@cache
def _shipped() -> set[str]:
    """The text of each cell in the homework that comes with the course."""
    notebooks = (json.loads(path.read_bytes()) for path in shipped("chapters").glob("released/*.ipynb"))
    return {cell["metadata"]["coursekit"]["text"] for notebook in notebooks for cell in notebook["cells"]}


def _is_reworded(cell: Node, blank: Node) -> bool:
    """Whether two texts differ by no more than a few words, and in no number but the points."""
    a, b = (re.sub(r" \([\d.]+ points?\)", "", each.source) for each in (cell, blank))
    is_alike = (
        re.findall(r"\d+", a) == re.findall(r"\d+", b) and SequenceMatcher(None, a, b, False).ratio() > 0.9
    )
    return blank.cell_type == "markdown" and is_alike


def _only_imports_differ(cell: Node, blank: Node) -> bool:
    """Whether it is as it was handed out, and is the master's but for lines such as `import pandas as pd`."""
    a, b = (re.sub(r"(?m)^import [\w. ]+$", "", each.source).split() for each in (cell, blank))
    return a == b and cell.metadata.theirs.handed == digest(cell.source.split())


def differences(master: Master, cells: list[Node]) -> tuple[int, bool]:
    """How many cells were handed out otherwise than the master has them, and whether any gives the data.

    A homework that was adapted from another shares its ids and labels, so only the text tells them apart.
    A corrected data file makes no other homework.
    """
    differing, other_data = 0, False
    ours = {cell.metadata.coursekit["text"] for cell in master.released.cells}
    for cell, place in zip(cells, _places(master, cells), strict=True):
        theirs = cell.metadata.theirs
        if place is None:
            differing += cell.cell_type == "code" and theirs.handed not in (None, *ours)
            continue
        blank = master.released.cells[place]
        text, data = blank.metadata.coursekit["text"], blank.metadata.coursekit.get("data", {})
        is_given = not is_solution(blank) and not blank.source.startswith("student_id")
        is_same = text in (digest(cell.source.split()), theirs.handed) or not (theirs.handed or is_given)
        if not (is_same or _is_reworded(cell, blank) or _only_imports_differ(cell, blank)):
            differing += 1
            other_data |= bool(theirs.handed and re.search(r"\bStudent\(|\bmy\.\w+\(", blank.source))
        other_data |= bool(theirs.data and theirs.data != data)
    texts = {str(cell.metadata.theirs.handed or digest(cell.source.split())) for cell in cells}
    is_the_courses = ours - _shipped() and ours & _shipped() and not texts & (ours - _shipped())
    return differing or int(bool(is_the_courses)), other_data


def is_work(master: Master, cell: Node) -> bool:
    """Whether the student wrote this, as opposed to its having been handed out."""
    words = cell.source.split()
    given = cell.metadata.theirs.untouched or any(words == c.source.split() for c in master.released.cells)
    return bool(words) and not given and not re.fullmatch(r"student_id *=.*", cell.source.strip())


def assemble(master: Master, theirs: list[Node]) -> tuple[list[Step], list[str]]:
    """The cells to run, in the master's order, each with its question; and notes on what was restored.

    nbgrader's OverwriteCells would not bring back a deleted cell of data, or a test with changed labels.
    """
    copies: dict[int, Node] = {}
    added: dict[int, list[Node]] = {}
    last = -1
    for place, cell in zip(_places(master, theirs), theirs, strict=True):
        if place is None:
            added.setdefault(last, []).append(cell)
        else:
            copies[last := place] = cell
    plan, notes = [Step("", cell) for cell in added.get(-1, [])], []
    for i, (cell, blank) in enumerate(zip(master.cells, master.released.cells, strict=True)):
        name, kind, copy = name_of(cell), "test" if is_test(cell) else "read-only", copies.get(i)
        question = next((name_of(c) for c in master.cells[i:] if name_of(c) in master.points), "")
        if is_locked(cell):
            plan.append(Step(question, deepcopy(cell), i))
            is_emptied = copy and blank.source.strip() and not copy.source.strip()
            if cell.cell_type == "code" and (not copy or is_work(master, copy) or is_emptied):
                notes.append(
                    f"The {kind} cell {name} was {'edited' if copy else 'deleted'}, and has been put back."
                )
            if copy and copy.source.startswith(f"{blank.source}\n"):  # an answer has been merged into it
                plan.append(Step(question, Node(copy, source=copy.source.removeprefix(blank.source).strip())))
        elif copy and cell.cell_type == "code" and not is_solution(cell) and copy.source == blank.source:
            plan.append(Step(question, deepcopy(cell), i))  # as good as read-only
        elif copy:
            plan.append(Step(question, copy, i))
            if is_solution(cell) and not is_written(cell) and copy.cell_type != cell.cell_type:
                notes.append(f"The answer cell {name} was changed to text, so it was not run.")
        elif is_solution(cell) and i - 1 not in added:
            notes.append(f"The answer cell {name} was deleted.")
        plan += [Step(question, extra) for extra in added.get(i, [])]
    return plan, notes
