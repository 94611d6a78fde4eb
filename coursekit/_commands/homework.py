"""`homework`, and its steps."""

import argparse
import re
from pathlib import Path
from typing import Any

from . import Options, add_link, command, needs, whole


def _practice(options: Options) -> int:
    needs("instructor", "nbgrader")
    from ..teaching._homework.practice import write_practice

    print(write_practice(options.master, options.out))
    return 0


def _homework(options: Options) -> int:
    needs("instructor", "nbgrader")
    from ..teaching._homework import grade, release, running

    limits = running.Limits(options.timeout, options.memory, options.jobs or running.cores())
    if options.step == "release":
        print(release.release(options.master, options.out, options.ids, limits))
    else:
        how = {
            "class_list": options.roster,
            "penalty": options.late_penalty,
            "sandboxed": not options.no_sandbox,
        }
        print(grade.grade(options.master, options.submissions, options.out, limits, **how))
    return 0


def _mark(options: Options) -> int:
    needs("instructor", "nbgrader")
    from ..teaching._homework import desk

    print(desk.serve(options.folder, options.port, not options.no_browser, options.hide_names))
    return 0


def _percent(text: str) -> float:
    if not re.fullmatch(r"\d+(\.\d+)?%?", text) or float(text.rstrip("%")) > 100:
        raise argparse.ArgumentTypeError(f"a penalty is a percentage from 0 to 100, not {text!r}")
    return float(text.rstrip("%"))


def add(commands: Any) -> None:
    homework = command(commands, "homework", "hand out and grade homework", _homework)
    steps = homework.add_subparsers(title="steps", dest="step", required=True)
    release = command(steps, "release", "check a master's solutions, and write the students' copy", _homework)
    grade = command(steps, "grade", "run the students' code, and write a gradebook and feedback", _homework)
    mark = command(steps, "mark", "mark a graded class's written answers, on a page", _mark).add_argument
    mark("folder", type=Path, metavar="DIR", help="the --out folder of grade")
    mark("--hide-names", action="store_true", help="start with the students' names hidden")
    add_link(mark)
    practice = command(steps, "practice", "write a copy that gives verdicts and solutions", _practice)
    for each in release.add_argument, grade.add_argument, practice.add_argument:
        each("master", type=Path, metavar="MASTER", help="the notebook with the solutions")
        each("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
    for each in release.add_argument, grade.add_argument:
        each(
            "--timeout",
            type=whole("a time", 1, 86400),
            default=60,
            metavar="S",
            help="seconds a cell; default: 60",
        )
        each("--memory", type=whole("a size", 300, 10**6), default=2000, metavar="MB", help="default: 2000")
        each(
            "--jobs",
            type=whole("a count", 1, 1000),
            metavar="N",
            help="notebooks at once; default: the cores",
        )
    release.add_argument(
        "--ids", type=whole("a count", 1, 10**4), default=3, metavar="N", help="ids to try; default: 3"
    )
    grade.add_argument(
        "submissions", type=Path, metavar="SUBMISSIONS", help="a folder or zip, as from Canvas or Moodle"
    )
    grade.add_argument(
        "--roster", type=Path, metavar="CSV", help="a class list, which says whose id is whose"
    )
    grade.add_argument(
        "--late-penalty",
        type=_percent,
        metavar="PERCENT",
        help="of the homework's points, for each day late; extensions go in DIR/late.csv; default: none",
    )
    grade.add_argument(
        "--no-sandbox", action="store_true", help="run the students' code with your own rights"
    )
