"""Write the students' copy of a master whose solutions pass, and the data files that go with it."""

from pathlib import Path

from ..._saving import write
from ...core.plumbing._results import plural
from .._copies import written
from .._lesson.seal import digest, is_untouched
from .master import Master
from .proof import free_points, prove
from .running import Limits, in_parallel
from .store import aside
from .submission import cells_of


def _handed_out(folder: Path, name: str) -> list[str]:
    """The digest that each release in the folder has of this data file. The first releases noted none."""
    notebooks = [path.read_bytes() for path in folder.glob("*.ipynb")]
    cells = [cell for content in filter(is_untouched, notebooks) for cell in cells_of(content) or []]
    return [cell.metadata.theirs.data.get(name, "") for cell in cells if name in cell.source]


def release(path: Path, folder: Path, ids: int, limits: Limits) -> str:
    master, target = Master(path), folder / path.name
    names = {folder / name: name for name in master.handed}
    files = {file: master.data[name].read_bytes() for file, name in names.items()}
    changed = [file for file, content in files.items() if file.exists() and file.read_bytes() != content]
    unknown = [file for file in changed if digest(file.read_bytes()) not in _handed_out(folder, names[file])]
    taken = [file for file in unknown if "" not in _handed_out(folder, names[file])]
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
            return free_points(master, limits)
        prove(master, batch, limits)
        return []

    lines = [line for found in in_parallel(trial, [*batches, []], "Checking", limits) for line in found]
    lines += [f"The earlier {file.name} is kept as {aside(file, 'earlier')}." for file in unknown]
    lines += [f"{file.name} has changed, so tell anyone who has the earlier one." for file in changed]
    for file, content in (files | {target: written(master.released)}).items():
        write(file, content)
    for name in (name for name in master.data if name not in names.values()):
        kept = "is kept back, because the students' copy does not name it"
        lines.append(f"{name} {'goes to students with the course' if name.startswith('../') else kept}.")
    by_hand = sum(master.points[name] for name in master.written)
    lines.append(
        f"The solutions pass for {plural(ids, 'id')}. "
        f"There are {sum(master.points.values()) - by_hand:g} automatic points, and {by_hand:g} to mark."
    )
    return "\n".join([*lines, f"Hand out {', '.join(map(str, [target, *files]))}"])
