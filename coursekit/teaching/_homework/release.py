"""Prove that a master's solutions pass, and write the students' copy."""

from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat import NotebookNode as Node

from ...core.plumbing._results import plural
from .._copies import written
from .._lesson.seal import is_untouched
from .._student import ENROLLED
from .master import Master, is_test, name_of
from .running import Limits, failure, in_parallel, run, score
from .store import write


def _as(student: str) -> Node:
    """A cell that starts afresh as this student, so that one kernel can serve many."""
    source = f"%reset -f\n__import__('os').environ[{ENROLLED!r}] = {student!r}\nstudent_id = ''"
    return nbformat.v4.new_code_cell(source)


def prove(master: Master, students: list[str], limits: Limits) -> None:
    """Run the solutions, each visible check as students see it, and the hidden tests."""
    plan: list[tuple[str, int, Node]] = []
    for student in students:
        plan.append((student, 0, _as(student)))
        for i, (cell, visible) in enumerate(zip(master.cells, master.released.cells, strict=True)):
            if is_test(cell):
                plan.append((student, i, nbformat.v4.new_code_cell(visible.source)))
            plan.append((student, i, deepcopy(cell)))
    run([cell for *_, cell in plan], students[0], master.data, limits)
    for student, i, cell in plan:
        shown = [out.data.get("text/plain", "") for out in cell.get("outputs", []) if "data" in out]
        fault = failure(cell) or next(
            (text for text in shown if text.startswith(("✗ ", "Not tried yet."))), ""
        )
        if not fault and is_test(cell) and score(cell) < master.points[name_of(cell)]:
            fault = "It ends in a number, which nbgrader takes as its points."
        if fault:
            whose = f"the id {student!r}" if student else "a blank id"
            raise master.refusal({i: f"fails on the master's own solutions, with {whose}. {fault}"})


def _warnings(master: Master, limits: Limits) -> list[str]:
    """The tests that a student passes by doing nothing."""
    pairs = zip(master.cells, master.released.cells, strict=True)
    cells = [deepcopy(whole if is_test(whole) else blank) for whole, blank in pairs]
    run(cells, "", master.data, limits)
    return [
        f"Warning: {name_of(c)} gives its points for no answer at all."
        for c in cells
        if is_test(c) and score(c)
    ]


def release(path: Path, folder: Path, ids: int, limits: Limits) -> str:
    master, target = Master(path), folder / path.name
    text = " ".join(cell.source for cell in master.released.cells)
    files = {folder / file.name: file.read_bytes() for file in master.data if file.name in text}
    taken = [file for file, content in files.items() if file.exists() and file.read_bytes() != content]
    if target.exists() and not is_untouched(target.read_bytes()):
        taken.append(target)
    if taken:
        raise ValueError(
            f"{taken[0]} holds someone's work, and is kept. Move it, or name another --out folder."
        )

    students = ["", *(f"trial{i}" for i in range(1, ids + 1))]
    batches = [students[i : i + 10] for i in range(0, len(students), 10)]

    def trial(batch: list[str]) -> list[str]:
        if not batch:
            return _warnings(master, limits)
        prove(master, batch, limits)
        return []

    lines = [line for found in in_parallel(trial, [*batches, []], "Checking", limits) for line in found]
    for file, content in (files | {target: written(master.released)}).items():
        write(file, content)
    for file in (file for file in master.data if file.name not in text):
        lines.append(f"{file.name} is kept back, because the students' copy does not name it.")
    by_hand = sum(master.points[name] for name in master.written)
    lines.append(
        f"The solutions pass for {plural(ids, 'id')}. "
        f"There are {sum(master.points.values()) - by_hand:g} automatic points, and {by_hand:g} to mark."
    )
    return "\n".join([*lines, f"Hand out {', '.join(map(str, [target, *files]))}"])
