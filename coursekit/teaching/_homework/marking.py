"""One submission: put the master's tests back into it, run it, and score it."""

from typing import Any

from nbformat import NotebookNode as Node
from nbgrader.utils import is_task

from .master import Master, is_test, is_written, name_of
from .running import Limits, failure, run, score
from .submission import assemble, is_work


def _shown(cell: Node) -> dict[str, Any]:
    """What the feedback page shows of a student's cell: text and PNG pictures."""
    outputs = [out.get("data") or {"text/plain": out.get("text", "")} for out in cell.get("outputs", [])]
    pictures = cell.metadata.theirs.pictures + [
        str(out["image/png"]) for out in outputs if "image/png" in out
    ]
    text = "\n".join(str(out.get("text/plain", "")) for out in outputs if "image/png" not in out).rstrip()
    shown = {
        "source": cell.source[:50_000],
        "text": text[:5000],
        "pictures": pictures[:4],
        "error": failure(cell),
    }
    return shown | {"code": cell.cell_type == "code"}


def mark(master: Master, theirs: list[Node], enrolled: str, limits: Limits) -> dict[str, Any]:
    """For each question its points (None until marked by hand), a remark, and the student's work."""
    plan, notes = assemble(master, theirs)
    run([cell for _, cell in plan], enrolled, master.data, limits)
    questions: dict[str, Any] = {name: {"points": 0.0, "remark": "", "work": []} for name in master.points}
    any_stopped = False
    for name, cell in plan:
        error = failure(cell)
        if is_test(cell):
            questions[name].update(points=score(cell), remark=error)
        elif name and "theirs" in cell.metadata and is_work(master, cell):
            questions[name]["work"].append(_shown(cell))
        stopped = any(out.get("ename") in ("Stopped", "MemoryError") for out in cell.get("outputs", []))
        any_stopped |= stopped
        if error and (stopped or not is_test(cell)):
            where = f"“{master.heading(name)}”" if name else "a cell outside the questions"
            notes.append(f"In {where}: {error.splitlines()[0][:150]}")
    for cell in filter(is_written, master.questions):
        question = questions[name_of(cell)]
        question.update(
            {"points": None} if question["work"] or is_task(cell) else {"remark": "Not answered."}
        )
    notes = list(dict.fromkeys(notes))
    if len(notes) > 12:
        notes[12:] = [f"And {len(notes) - 12} more."]
    return {"questions": questions, "notes": notes, "stopped": any_stopped}


def unmarked(result: dict[str, Any]) -> int:
    """The written answers that have no mark, or only one given to an earlier answer."""
    return sum(q["points"] is None or q.get("stale", False) for q in result["questions"].values())
