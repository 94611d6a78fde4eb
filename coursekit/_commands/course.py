"""`new`, `check`, `publish` and `chapter`."""

from pathlib import Path
from typing import Any

from . import CHAPTER, CHAPTERS, Options, command


def _new(options: Options) -> int:
    from ..teaching._course.new import new

    print(new(options.folder))
    return 0


def _check(options: Options) -> int:
    from ..teaching._chapters import chosen
    from ..teaching._course.check import check

    course, paths = chosen(options.chapters, own=True)
    return 1 if check(course, paths, not options.no_slides) else 0


def _publish(options: Options) -> int:
    from ..teaching._course.publish import publish
    from ..teaching._course.settings import course_in

    for line in publish(course_in(options.folder), options.zip):
        print(line, flush=True)
    return 0


def _chapter(options: Options) -> int:
    from ..teaching import _chapters, _copies

    path = _chapters.find(options.chapter)
    notebook = _copies.for_students(path) if options.step == "release" else _chapters.read(path)
    print(_copies.write_copy(notebook, options.out / path.name))
    for line in _copies.bring_files(path, options.out):
        print(line)
    return 0


def add(commands: Any) -> None:
    new = command(commands, "new", "make a course of your own to edit, with its homework", _new).add_argument
    new("folder", type=Path, metavar="FOLDER", help="one that is new or empty")
    about = "check that your course runs, and that its solutions, links and slides are right"
    check = command(commands, "check", about, _check).add_argument
    check("chapters", nargs="*", metavar="CHAPTER", help=CHAPTERS)
    check("--no-slides", action="store_true", help="do not measure the slides, which takes longest")
    about = "make your course ready to hand out, without its masters"
    publish = command(commands, "publish", about, _publish).add_argument
    publish(
        "folder", nargs="?", type=Path, default=Path(), metavar="FOLDER", help="default: the one you are in"
    )
    publish("--zip", type=Path, metavar="FILE", help="also write it as a zip, for students without git")

    chapter = command(commands, "chapter", "seal a chapter's keys, or open them for editing", _chapter)
    steps = chapter.add_subparsers(title="steps", dest="step", required=True)
    for name, about in {
        "edit": "write a copy with its keys, hints and solutions open",
        "release": "write the students' copy, in which they are sealed",
    }.items():
        step = command(steps, name, about, _chapter).add_argument
        step("chapter", metavar="CHAPTER", help=CHAPTER)
        step("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
