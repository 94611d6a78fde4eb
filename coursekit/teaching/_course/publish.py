"""Making a course ready to hand out: its released homework, its wheel, and a zip with no masters in it."""

import importlib.util
import io
import re
import shutil
import subprocess
import zipfile
from collections.abc import Iterator
from pathlib import Path

from ..._files import shipped
from ..._saving import write
from .._chapters import load, read
from .._copies import written
from .._disk import files_in
from .._lesson.parts import public
from .._lesson.seal import fingerprint
from .._prose import listed
from . import copies
from .links import form
from .settings import ELECTIVES, SETTINGS, Course
from .wheel import wheel, wheel_name

NO_EXTRA = 'the instructor extra: python -m pip install "timeseries-coursekit[instructor]"'
_OURS = b"Written by coursekit publish."
_PRIVATE = re.compile(r"homework|course|handouts|(grades|submissions)[^.]*")  # the folders that git ignores


def masters(course: Course) -> list[Path]:
    paths = sorted(course.folder.glob("homework/*.ipynb"))
    return [path for path in paths if not path.name.startswith(".") and not course.is_dropped(path)]


def _text(path: Path) -> str:
    return fingerprint(load(path, "").cells) if path.exists() else ""


def is_stale(master: Path, course: Course) -> bool:
    """Whether students would get a copy other than this master's. With no nbgrader, any change counts."""
    copy, ours = course.folder / "released" / master.name, shipped("chapters")
    if not copy.exists():
        return False
    if not importlib.util.find_spec("nbgrader"):
        return [_text(master), _text(copy)] != [
            _text(ours / p / master.name) for p in ("homework", "released")
        ]
    from .._homework.master import Master

    return bool(Master(master).released.cells != load(copy, "").cells)


def _in_git(course: Course) -> bool:
    def says(*command: str) -> bytes:
        return subprocess.run(
            ["git", *command, "--", "homework"], cwd=course.folder, capture_output=True
        ).stdout

    return bool(shutil.which("git") and (says("ls-files") or says("log", "--all", "-1", "--format=%h")))


def remarks(course: Course) -> Iterator[str]:
    """What students do not get, in case they are meant to, and what they could get that they should not."""
    released = sorted(course.folder.glob("released/**/*.ipynb"))
    kinds = {
        f"Not in {SETTINGS}": [
            path
            for place in (course.folder, course.folder / ELECTIVES)
            for path in sorted(place.glob("*.ipynb"))
            if path not in course.chapters
        ],
        "Named after a chapter that is not in the course": list(filter(course.is_dropped, released)),
        "Not in released/": [m for m in masters(course) if f"homework/{m.stem}" not in course.released],
    }
    for why, paths in kinds.items():
        if names := [path.stem for path in paths if ".ipynb_checkpoints" not in path.parts]:
            yield f"{why}, so not put in students' folders: {listed(names)}."
    if practice := [name.partition("/")[2] for name in course.released if name.startswith("practice/")]:
        yield f"These give the solutions to their homework: {listed(practice)}."
    if _in_git(course):
        yield "Git has the masters, or once had. Whoever can read the repository can read them."


def faults(course: Course) -> Iterator[str]:
    """Chapters that are missing, and masters that have strayed to where git would publish them."""
    for name in (name for name in course.listed if name not in course.names):
        is_elective = (course.folder / ELECTIVES / f"{name}.ipynb").exists()
        advice = f'Write "{ELECTIVES}/{name}".' if is_elective else "Mend that line, or delete it."
        yield f"{SETTINGS} lists {name}, but there is no {name}.ipynb. {advice}"
    for path in files_in(course.folder):
        file = path.relative_to(course.folder)
        is_watched = path.suffix == ".ipynb" or file.parts[0] == "data"
        if is_watched and not _PRIVATE.fullmatch(file.parts[0]) and copies.is_master(path):
            yield f"{file} has a master's solutions or tests. Move it to homework/."


def _release(course: Course) -> Iterator[str]:
    """Only what has been released before, since a new homework may have to wait for its week."""
    stale = [master for master in masters(course) if is_stale(master, course)]
    if stale and not importlib.util.find_spec("nbgrader"):
        raise ValueError(f"{stale[0].name} has changed. Releasing it needs {NO_EXTRA}")
    for path in stale:
        from .._homework import release, running

        limits = running.Limits(60, 2000, running.cores())
        yield from release.release(path, course.folder / "released", 3, limits).splitlines()[:-1]
        yield f"Released {path.name} again."
    for path in masters(course) if importlib.util.find_spec("nbgrader") else []:
        from .._homework import master, practice

        target = course.folder / "released" / "practice" / practice.file_for(path)
        if target.exists() and _text(target) != fingerprint(
            practice.practice(master.Master(path), target.stem).cells
        ):
            yield practice.write_practice(path, target.parent)


def _renew_wheel(course: Course) -> Iterator[str]:
    readme = course.folder / "README.md"
    for old in course.folder.glob("binder/timeseries_coursekit-*.whl"):
        if old.name != wheel_name():
            write(old.with_name(wheel_name()), wheel())
            old.unlink()
            if readme.exists():
                write(readme, readme.read_bytes().replace(old.name.encode(), wheel_name().encode()))
            yield f"binder/ now has your coursekit, {wheel_name()}."


def _for_everyone(chapter: Path) -> bytes:
    """Without its outputs, and without the cells that are for instructors."""
    notebook = read(chapter)
    notebook.cells = public(notebook.cells)
    return written(notebook)


def _zipped(course: Course) -> bytes:
    top, sources = course.folder, copies.sources(course).values()
    others = [
        top / SETTINGS,
        *top.glob("README.md"),
        *top.glob("binder/*.whl"),
        *copies.files(course).values(),
    ]
    with zipfile.ZipFile(whole := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _OURS
        for path in dict.fromkeys([*sources, *others]):
            content = _for_everyone(path) if path in course.chapters else path.read_bytes()
            archive.writestr(path.relative_to(top).as_posix(), content)
    return whole.getvalue()


def _outdated(course: Course, fresh: bytes | None) -> Iterator[Path]:
    """The zips in its folder that were published before its last change. `fresh` is one made just now."""

    def contents(content: bytes) -> dict[str, int]:
        return {file.filename: file.CRC for file in zipfile.ZipFile(io.BytesIO(content)).infolist()}

    for path in sorted(course.folder.glob("*.zip")):
        if (old := path.read_bytes()).endswith(_OURS):
            fresh = fresh or _zipped(course)
            if contents(old) != contents(fresh):
                yield path


def publish(course: Course, target: Path | None) -> Iterator[str]:
    if target and target.exists() and not target.read_bytes().endswith(_OURS):
        raise ValueError(f"{target} is your own, and is kept. Move it, or name another file.")
    if found := list(faults(course)):
        raise ValueError("\n".join(found))
    yield from _release(course)
    for make in copies.notebooks(course, {}).values():  # as each student's update will
        make()
    yield from _renew_wheel(course)
    yield from remarks(course)
    if faulty := [path.stem for path in course.chapters if any(form(read(path).cells))]:
        yield f"An exercise in {listed(faulty)} is broken, and its key may show. Run `coursekit check`."
    fresh = None
    if target:
        write(target, fresh := _zipped(course))
    for path in _outdated(course, fresh):
        yield f'{path.name} is out of date. To renew it, add --zip "{path}".'
    ready = "The course is ready to commit and push, or to zip with --zip FILE."
    yield f"Hand out {target}. It has no masters." if target else ready
