"""Grade a class. Each result is saved as it comes, so a second run does only what is left."""

import re
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from ..._saving import write
from . import late, marks, sandbox
from .collect import canvas_marks, collect, key
from .gradebook import accepted, earlier
from .handed import Owner
from .marking import RULES, mark
from .master import Master, digest
from .owners import Before, class_of
from .proof import free_points, prove
from .results import Graded
from .roster import Roster
from .running import Limits, in_parallel
from .sheets import Sheet
from .store import Record, Store

_NO_SANDBOX = (
    "There is no sandbox, as {}. The students' code runs with your rights: "
    "it can read and change your files, the master among them, and use the network."
)


def _prove(master: Master, store: Store, name: str, limits: Limits) -> Record:
    """The `changes` that the solutions make, and the `warnings` of tests that need no answer."""
    own = replace(limits, sandbox=limits.sandbox and limits.sandbox.for_the_master())

    def trial(part: str) -> tuple[str, object]:
        return part, prove(master, [""], own, False) if part == "changes" else free_points(master, own)

    try:
        if not store.get(name):
            store.put(name, dict(in_parallel(trial, ["changes", "warnings"], "Checking the master", own)))
    except ValueError as error:
        is_shut_out = limits.sandbox and re.search(
            r"NotFound|URLError|OSError|Connection|Permission|o such file", str(error)
        )
        advice = "\nIf it needs the network, or a file that is not beside it, use --no-sandbox."
        raise ValueError(f"{error}{advice if is_shut_out else ''}") from None
    return store.get(name)


def _graded(master: Master, store: Store, owner: Owner, rules: str, limits: Limits) -> str:
    """The name under which the result is kept, which follows from all that went into it."""
    if not owner.chosen or not (cells := owner.chosen.cells(store)):
        return ""
    content = [(cell.cell_type, cell.source, dict(cell.metadata.theirs)) for cell in cells]
    name, allowed = digest(rules, content, owner.enrolled, owner.key), [limits.seconds, limits.megabytes]
    if not (saved := store.get(name)) or (saved["stopped"] and saved["limits"] != allowed):
        found = mark(master, cells, owner.enrolled, store.get(rules)["changes"], limits)
        store.put(name, found | {"limits": allowed})
    return name


def _about(owner: Owner, result: str) -> Record:
    upload = (owner.chosen or owner.files[-1]).outer if owner.files else ""
    status = owner.row.get("Status") if owner.row and not owner.is_renumbered else ""
    return {
        "student": owner.student,
        "lms_id": owner.lms_id,
        "name": owner.row.name if owner.row and owner.site == "canvas" else owner.student,
        "typed_id": owner.typed,
        "id": owner.typed if owner.enrolled == owner.typed else "",
        "ids": sorted(owner.ids),
        "keys": list(dict.fromkeys([owner.key, *owner.keys])),
        "row": owner.row.cells if owner.row else {},
        "site": owner.site,
        "upload": upload,
        "late": "LATE" if canvas_marks(upload)[1] else late.in_status(status),
        "missing": not owner.files,
        "awaited": not owner.files and "Extension granted" in status,
        "notes": owner.notes,
        "result": result,
    }


def _opened(path: Path, submissions: Path, folder: Path) -> Store:
    """Whatever is wrong with the folder should show before the wait, not after."""
    store = Store(folder)
    if others := {record["homework"] for record in store.records.values()} - {path.stem}:
        raise ValueError(
            f"{folder} holds the grades of {others.pop()}. Name another --out folder for {path.stem}."
        )
    if submissions.resolve() in (folder.resolve(), *folder.resolve().parents):
        raise ValueError(
            f"The --out folder must not be inside {submissions}, or it would be taken for a student."
        )
    Sheet(folder / "marks.csv", marks.COLUMNS)
    Sheet(folder / "late.csv", late.COLUMNS)
    return store


def grade(
    path: Path,
    submissions: Path,
    folder: Path,
    limits: Limits,
    *,
    class_list: Path | None = None,
    penalty: float | None = None,
    sandboxed: bool = True,
) -> str:
    """The class list and the penalty hold for later runs too, until others are given."""
    master, store = Master(path), _opened(path, submissions, folder)
    kept_list, whole = store.kept / "roster.csv", path.read_bytes()
    problems = ["The class list of the last run was used."] if not class_list and kept_list.exists() else []
    class_list = kept_list if problems else class_list
    roster = Roster(class_list)
    ours = [whole, *(file.read_bytes() for file in (class_list, *master.data.values()) if file)]
    for upload in collect(submissions, path.stem):
        if upload.lms_id or upload.content() not in ours:
            store.add(upload, path.stem)
    if class_list:
        write(kept_list, class_list.read_bytes())

    secrets = filter(None, [path.resolve().parent, submissions, folder, class_list])
    box, why = sandbox.find(secrets) if sandboxed else (None, "you gave --no-sandbox")
    limits = replace(limits, sandbox=box)
    print("Each notebook runs in a sandbox." if box else _NO_SANDBOX.format(why), flush=True)
    rules = digest(master.digest, RULES, version("timeseries-coursekit"), bool(box))
    problems += _prove(master, store, rules, limits)["warnings"]
    by_hand = [
        row for row in Sheet(folder / "marks.csv", marks.COLUMNS).rows if row["mark"] or row["comment"]
    ]
    before = Before(earlier(store), {key(row["student"], row["lms_id"]) for row in by_hand}, accepted(store))
    owners, strays = class_of(master, store, roster, before, submissions.resolve().stem)
    found = dict(
        in_parallel(lambda o: (o, _graded(master, store, o, rules, limits)), owners, "Grading", limits)
    )

    write(store.kept / digest(whole) / path.name, whole)
    state = {
        "master": f"{digest(whole)}/{path.name}",
        "students": {owner.key: _about(owner, found[owner]) for owner in owners},
        "penalty": store.get("class").get("penalty", 0) if penalty is None else penalty,
        "listed": bool(class_list),
        "points": roster.most,
        "problems": [*strays, *problems, *([] if box else ["This was graded with no sandbox."])],
    }
    store.put("class", state)
    store.forget(but={rules, digest(whole), *found.values()})
    graded = Graded(folder)
    report = graded.publish(*graded.marked())
    return f"{report}\nThe gradebook, the feedback, the summary and this report are in {folder}"
