"""Bringing a student's folder up to date with its course, or first filling it.

Each file is backed up, and then replaced in one step. So a run that is killed leaves each file either as it
was or up to date, and the next run goes on from there.
"""

import glob
import importlib.util
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from ..._saving import free_name, sweep, write
from ..._version import is_newer, version
from .._disk import files_in
from .._lesson.progress import NAME, Progress
from .._prose import listed
from .given import notebook_in
from .plan import Plan, Step
from .record import BACKUPS, Record, checksum, record_of
from .servers import open_notebooks
from .settings import Course, is_course
from .source import fetched, lasting, spoken


def _some(files: Iterable[str]) -> str:
    names = [file.removesuffix(".ipynb") for file in files]
    return listed(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more files"])


def _suffixes(folder: Path, course: Course) -> set[str]:
    """The kinds of notebook that the folder has: marimo's, Jupyter's or both."""
    ours = [path for name in ("start", *course.names) for path in folder.glob(f"{glob.escape(name)}.*")]
    in_marimo = any(path.suffix == ".py" and b"marimo.App(" in path.read_bytes() for path in ours)
    found = {".py"} if in_marimo and importlib.util.find_spec("marimo") else set()
    return found | {".ipynb"} if not in_marimo or any(path.suffix == ".ipynb" for path in ours) else found


def _source(folder: Path, record: Record | None, named: str | None) -> str:
    """The one that is named, or else remembered, or else the course that the command is run in."""
    if named:
        return lasting(named)
    if record:
        return record.source
    page = notebook_in((folder / "start.ipynb").read_bytes()) if (folder / "start.ipynb").is_file() else None
    if page and page.metadata.get("coursekit", {}).get("own"):
        raise ValueError(
            f"{folder} has lost the record of where its course came from. Name that with --from."
        )
    return lasting(".") if is_course(Path()) else ""


def _recorded(folder: Path, named: str | None) -> tuple[Record, str]:
    """The folder's record, and the source to use."""
    advice = f'write --from "{folder}".'
    if is_course(folder):
        raise ValueError(f"{folder} is an instructor's course. For a student's copy of it, {advice}")
    if folder.exists() and not folder.is_dir():
        advice = f"To take them from it, {advice}" if folder.suffix == ".zip" else "Name another folder."
        raise ValueError(f"The chapters cannot be put in {folder}, which is a file. {advice}")
    record = record_of(folder)
    return record or Record(), _source(folder, record, named)


class _Update:
    def __init__(self, folder: Path, source: str, course: Course, record: Record, suffix: str = "") -> None:
        self.folder, self.course = folder, course
        self.record = replace(record, source=source, files=dict(record.files))
        self.plan = Plan(folder, course, record, {suffix} if suffix else _suffixes(folder, course))
        self.backup = folder / BACKUPS / f"{datetime.now():%Y-%m-%d-%H%M%S}"
        self.backup = free_name(self.backup, "later") if self.backup.exists() else self.backup
        self.is_first = not record.files and all(step.before is None for step in self.plan.steps)
        self.done: list[Step] = []
        self.busy: list[str] = []

    def _is_as_found(self, step: Step) -> bool:
        path = self.folder / (step.origin or step.file)
        return (path.read_bytes() if path.exists() else None) == step.before

    def _take(self, step: Step) -> None:
        """The verdicts go first, since the next run could not tell that they were out of date."""
        path, after = self.folder / step.file, step.after and step.after()
        if not self._is_as_found(step):  # it has been saved meanwhile
            return self.busy.append(step.file)
        progress = Progress(self.folder)
        for key, card in step.cards.items():
            progress.update(key, **card)
        if progress.trouble:
            raise ValueError(f"{step.file} is not updated. {progress.trouble}")
        if step.aside and step.before is not None:
            same = (each for each in path.parent.glob(f"{glob.escape(path.stem)}-yours*") if each.is_file())
            aside = next((p for p in same if p.read_bytes() == step.before), None) or free_name(path, "yours")
            sweep(aside)
            write(aside, step.before, durable=True)
            step.notes.append(f"yours is kept beside it, as {aside.name}")
        if step.origin:
            (self.folder / step.origin).rename(path)
        if after is None:
            path.unlink()
        else:
            write(path, after, durable=step.before is not None)
            is_own = step.file.endswith(".ipynb")  # a notebook carries its own record
            self._note(step.file, "" if is_own else checksum(after))
        self.done.append(step)

    def _note(self, file: str, latest: str) -> None:
        earlier = [each for each in self.record.files.get(file, []) if each != latest]
        self.record.files[file] = [*earlier, latest] if latest else []

    def carry_out(self, steps: list[Step]) -> None:
        self.record.save(self.folder)  # so that a run that is killed has noted its source
        for file in (step.file for step in steps):
            sweep(self.folder / file)
        saved = {step.origin or step.file: step.before for step in steps if step.before is not None}
        if any(step.cards for step in steps) and (self.folder / NAME).is_file():
            saved[NAME] = (self.folder / NAME).read_bytes()
        for file, content in saved.items():
            write(self.backup / file, content, durable=True)
        for step in steps:
            self._take(step)
        left = {step.file for step in self.plan.steps if step not in self.done}
        for file in sorted(self.plan.wanted - left):
            if file in self.plan.current or (file.endswith(".ipynb") and file not in self.plan.foreign):
                self._note(file, self.plan.current.get(file, ""))
        files = self.record.files | {file: self.record.files.get(file, []) for file in self.plan.retired}
        self.record.files = {file: files[file] for file in sorted(files) if (self.folder / file).exists()}
        self.record.chapters, self.record.waiting = self.course.names, bool(left)

    def news(self) -> list[str]:
        """What has been done, in a few lines."""
        kinds = {
            "Updated": [s.file for s in self.done if s.before is not None and s.after and not s.origin],
            "Renamed": [f"{_some([s.origin])} to {s.file}" for s in self.done if s.origin],
            "Added": [s.file for s in self.done if s.before is None],
            "Removed": [s.file for s in self.done if not s.after],
        }
        lines = [" ".join(f"{kind} {_some(files)}." for kind, files in kinds.items() if files)]
        if self.is_first:
            source = spoken(self.record.source) or "the course that comes with coursekit"
            lines = [f"Filled {self.folder} from {source}."]
        lines += [f"{_some([step.file])}: {'; '.join(step.notes)}." for step in self.done if step.notes]
        return list(filter(None, lines))

    def remarks(self) -> list[str]:
        """What stands as it is."""
        plan, lines = self.plan, []
        if plan.retired:
            lines.append(f"The course no longer has {_some(plan.retired)}. Your work there is kept.")
        if plan.foreign:
            fault = "damaged, from a later release, or not the course's"
            lines.append(f"Kept your {_some(plan.foreign)} ({fault}). For a fresh copy, rename yours.")
        if missing := [name for name in self.course.listed if name not in self.course.names]:
            lines.append(
                f"The course lists {_some(missing)}, but has no such notebook. Tell your instructor."
            )
        made = [wheel.name.split("-")[1] for wheel in self.course.folder.glob("binder/*-*.whl")]
        if later := next(filter(is_newer, made), None):
            lines.append(
                f"The course uses coursekit {later}, and you have {version()}. If a cell fails, upgrade."
            )
        return lines


def update(folder: Path, named: str | None = None, saved: bool = False) -> tuple[list[str], bool]:
    """The report, and whether all is up to date. An open notebook waits, unless it has just been `saved`."""
    record, source = _recorded(folder, named)
    with fetched(source) as course:
        run = _Update(folder, source, course, record)
        steps = run.plan.steps
        is_open = set() if saved or all(step.before is None for step in steps) else open_notebooks(folder)
        run.busy = [s.file for s in steps if (folder / (s.origin or s.file)).resolve() in is_open]
        run.carry_out([step for step in steps if step.file not in run.busy])
        lines, remarks = run.news(), run.remarks()
    if any(step.before is not None for step in run.done):
        lines.append(f"What was there before is in {run.backup.relative_to(folder).as_posix()}.")
    if lines and (record.files or run.backup.exists()):
        run.record.news = [f"Update of {date.today().day} {date.today():%B}. {lines[0]}", *lines[1:]]
    run.record.save(folder)
    if run.busy:
        again = "Press Update on the start page, or else save it, close it and update again."
        remarks.append(f"Left alone, as it is open: {_some(run.busy)}. {again}")
    return [*(lines or ([] if run.busy else [f"{folder} is up to date."])), *remarks], not run.busy


def prepare(folder: Path, named: str | None = None, suffix: str = ".ipynb") -> list[str]:
    """Add what the folder lacks, and change nothing that it has, unless it is to follow another source."""
    record, source = _recorded(folder, named)
    lines = update(folder, named)[0] if named and source != record.source and files_in(folder) else []
    record = record_of(folder) or record
    try:
        with fetched(source, 15 if record.files else 300) as course:
            run = _Update(folder, source, course, record, suffix)
            run.carry_out([step for step in run.plan.steps if step.before is None])
            lines += [*run.news(), *run.remarks()]
    except ValueError as error:
        if not any(folder.glob(f"start{suffix}")):
            raise
        return [f"{error} So no update was looked for."]
    run.record.save(folder)
    if run.record.waiting:
        place = f'"{folder}"' if " " in str(folder) else folder
        how = f"Press Update on the start page, or run: coursekit update {place}"
        lines.append(f"An update is waiting, and will keep all your work. {how}")
    return list(dict.fromkeys(lines))
