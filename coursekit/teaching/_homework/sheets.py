"""The spreadsheets: the class list, the marks that the instructor fills in, and the gradebook."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from .._student import canonical
from .collect import key
from .marking import unmarked
from .master import Master, digest
from .store import Record, write

_COLUMNS = ["student", "lms_id", "question", "out_of", "mark", "comment", "ref"]


def _cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, str):
        text = "".join(c if c.isprintable() else " " for c in value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return "" if value is None else f"{value:g}"


def as_csv(rows: Iterable[Sequence[Any]], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _read(path: Path) -> tuple[list[list[str]], str, str]:
    """The rows, encoding and separator of a CSV file, however a spreadsheet saved it."""
    content = path.read_bytes()
    encoding = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}.get(content[:2], "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode(encoding := "cp1252", "replace")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    if "\0" in text:
        raise ValueError(f"{path} is not a CSV file. In your spreadsheet, save it as CSV.")
    try:
        return (
            list(csv.reader(io.StringIO(text.lstrip("\ufeff"), newline=""), delimiter=separator)),
            encoding,
            separator,
        )
    except csv.Error as error:
        raise ValueError(f"{path} cannot be read as CSV: {error}.") from None


class Roster:
    """A student's own ids: the name and number on the submission, and their row of a class list."""

    def __init__(self, path: Path | None) -> None:
        lines = _read(path)[0] if path else []
        # Moodle has the given name and the family name in two columns.
        lines = [[*line, *(text for a, b in pairwise(line) for text in (a + b, b + a))] for line in lines]
        rows = [list(enumerate(map(canonical, line))) for line in lines]
        counts = Counter(cell for row in rows for cell in row)
        self.rows = [{text for column, text in row if text and counts[column, text] == 1} for row in rows]

    def ids(self, record: Record) -> set[str]:
        name, number = canonical(record["student"]), canonical(record["lms_id"])
        turned = {name[i:] + name[:i] for i in range(len(name))}  # Canvas puts the family name first
        own = {name, number} | (turned if number and name.isalpha() else set())
        marks = own | {f"participant{number}"}
        best = max((len(row & marks) for row in self.rows), default=0)
        rows = [row for row in self.rows if best and len(row & marks) == best]
        return (own | rows[0] if len(rows) == 1 else own) - {""}


def _ref(student: str, work: list[dict[str, Any]]) -> str:
    """Ties a row to a student even if a spreadsheet mangles the name, and to the answer that was marked."""
    return f"s{digest(student)[:8]}-a{digest([cell['source'] for cell in work])[:6]}"


class Marks:
    """marks.csv belongs to the instructor. Rows are added at its end, and nothing in it is ever changed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        rows, self.encoding, self.separator = _read(path) if path.exists() else ([_COLUMNS], "utf-8", ",")
        self.columns = [name.strip().casefold() for name in rows[0]] if rows else []
        if missing := [name for name in _COLUMNS if name not in self.columns]:
            raise ValueError(f"The first row of {path} has no column called {missing[0]}. Put it back.")
        self.rows = [
            dict.fromkeys(_COLUMNS, "") | dict(zip(self.columns, row, strict=False)) for row in rows[1:]
        ]

    def extend(self, master: Master, results: dict[str, Record]) -> None:
        known, new = {(row["ref"], row["question"]) for row in self.rows}, []
        for name in master.written:
            for student, result in results.items():
                question = result["questions"][name]
                if (
                    question["points"] is None
                    and ((ref := _ref(student, question["work"])), name) not in known
                ):
                    row = result | {"question": name, "out_of": master.points[name], "ref": ref}
                    new.append([row.get(column) if column in _COLUMNS else None for column in self.columns])
        if not self.path.exists():
            write(self.path, as_csv([_COLUMNS, *new]).encode("utf-8-sig"))
        elif new:
            ended = self.path.read_bytes().rstrip(b"\0").endswith((b"\n", b"\r"))
            text = ("" if ended else "\r\n") + as_csv(new, self.separator)
            with self.path.open("ab") as file:
                file.write(text.encode(self.encoding, "replace"))

    def apply(self, master: Master, results: dict[str, Record]) -> list[str]:
        """Put the marks and comments into the results. Gives a line for each row that could not be used."""
        problems = []
        for line, row in enumerate(self.rows, 2):
            if row["mark"].strip() or row["comment"].strip():
                try:
                    _enter(row, master, results)
                except ValueError as error:
                    problems.append(f"Row {line} of {self.path.name} was not used: {error}.")
        return problems


def _whose(row: dict[str, str], results: dict[str, Record]) -> str:
    if (student := key(row["student"], row["lms_id"])) in results:
        return student
    named = [s for s, result in results.items() if canonical(result["student"]) == canonical(row["student"])]
    found = [s for s in named or results if _ref(s, [])[:9] == row["ref"][:9]]
    if not found:
        raise ValueError("no student has that name and lms_id")
    return found[0]


def _enter(row: dict[str, str], master: Master, results: dict[str, Record]) -> None:
    student, name, text = _whose(row, results), row["question"].strip(), row["mark"].strip()
    if name not in master.points:
        raise ValueError(f"there is no question {name!r}")
    question, most = results[student]["questions"][name], master.points[name]
    if text and not (re.fullmatch(r"\d*[.,]?\d+", text) and float(text.replace(",", ".")) <= most):
        raise ValueError(f"the mark must be from 0 to {most:g}, but is {text!r}")
    stale = name in master.written and row["ref"][9:] not in ("", _ref(student, question["work"])[9:])
    if stale and question.get("by_hand") and not question["stale"]:
        return  # the present answer has a mark of its own
    question["comment"] = row["comment"].strip() or question.get("comment", "")
    if text:
        question.update(points=float(text.replace(",", ".")), by_hand=True, stale=stale, remark="")


def gradebook(master: Master, results: dict[str, Record]) -> bytes:
    header = [
        "student",
        "lms_id",
        "typed_id",
        *master.points,
        "automatic",
        "written",
        "total",
        "unmarked",
        "notes",
    ]
    rows: list[Sequence[Any]] = [header]
    for result in results.values():
        points = {name: result["questions"][name]["points"] for name in master.points}
        total, written = (sum(points[name] or 0 for name in names) for names in (points, master.written))
        sums = total - written, written, total, unmarked(result)
        rows.append(
            [*(result[column] for column in header[:3]), *points.values(), *sums, " ".join(result["notes"])]
        )
    return as_csv(rows).encode("utf-8-sig")
