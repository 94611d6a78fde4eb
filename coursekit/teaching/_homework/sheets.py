"""CSV files, however a spreadsheet saved them, and in which nothing that we write is a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any

from ..._saving import write

_FORMULA = r"\s*[=+@-]"


def _cell(value: Any, lines: bool = False) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, str):
        text = "".join(c if c.isprintable() or (lines and c in "\n\u200c\u200d") else " " for c in value)
        return f"'{text}" if re.match(f"'*{_FORMULA}", text) else text
    return "" if value is None else f"{round(value, 4):.10g}"


def _joined(rows: Iterable[Iterable[str]], separator: str = ",", quoted: bool = True) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL).writerows(
        rows
    )
    return text.getvalue()


def as_csv(rows: Iterable[Sequence[Any]], separator: str = ",", quoted: bool = True) -> str:
    return _joined((map(_cell, row) for row in rows), separator, quoted)


def number(text: str) -> float | None:
    """Of 7, 7.5 or 7,5."""
    return float(text.replace(",", ".")) if re.fullmatch(r"\s*(\d+[.,]?\d*|[.,]\d+)\s*", text) else None


class Table:
    """The `lines` of a file as lists of cells, and the text that each was read from."""

    def __init__(self, path: Path, content: bytes) -> None:
        marks = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
        self.path, self.encoding = path, marks.get(content[:2], "utf-8")
        try:
            text = content.decode(self.encoding)
        except UnicodeDecodeError:
            self.encoding = "cp1252"
            text = content.decode(self.encoding, "replace")
        if "\0" in text:
            raise ValueError(f"{path} is not a CSV file. In your spreadsheet, save it as CSV.")
        self.separator = max(",;\t", key=text.partition("\n")[0].count)
        typed = io.StringIO(text, newline="").readlines()
        reader = csv.reader((line.lstrip("\ufeff") for line in typed), delimiter=self.separator)
        try:
            read = [(line, reader.line_num) for line in reader]
        except csv.Error as error:
            raise ValueError(f"{path} cannot be read as CSV: {error}.") from None
        self.lines = [line for line, _ in read]
        self.texts = ["".join(typed[a:b]) for a, b in pairwise([0, *(end for _, end in read)])]


class Sheet(Table):
    """A file that the instructor edits too. A row that we do not change is saved as they wrote it."""

    def __init__(self, path: Path, columns: Sequence[str]) -> None:
        self.content = path.read_bytes() if path.exists() else None
        super().__init__(
            path, as_csv([columns]).encode("utf-8-sig") if self.content is None else self.content
        )
        self.columns = [name.strip().casefold() for name in self.lines[0]] if self.lines else []
        if missing := [name for name in columns if name not in self.columns]:
            raise ValueError(f"The first row of {path} has no column called {missing[0]}. Put it back.")
        self.rows = list(map(self._row, self.lines[1:]))
        self.changed = self.content is None

    def _row(self, line: list[str]) -> dict[str, str]:
        cells = (re.sub(f"^'(?='*{_FORMULA})", "", cell).replace("\r\n", "\n").strip() for cell in line)
        return dict(reversed(list(zip_longest(self.columns, cells, fillvalue=""))))

    def set(self, index: int | None, **values: Any) -> None:
        """Change some cells of a row, or with None add a row."""
        if index is None:
            self.texts[-1] += "" if self.texts[-1].endswith(("\n", "\r")) else "\r\n"
            self.lines, self.texts, self.rows = [*self.lines, []], [*self.texts, ""], [*self.rows, {}]
            index = len(self.rows) - 1
        line = self.lines[index + 1]
        line += [""] * (len(self.columns) - len(line))
        for column, value in values.items():
            text = _cell(value, lines=True)
            is_decimal = self.separator == ";" and isinstance(
                value, float
            )  # such a spreadsheet reads 7.5 as a date
            line[self.columns.index(column)] = text.replace(".", ",") if is_decimal else text
        self.texts[index + 1], self.rows[index] = _joined([line], self.separator), self._row(line)
        self.changed = True

    def save(self) -> None:
        if not self.changed:
            return
        try:
            content = "".join(self.texts).encode(self.encoding)
        except UnicodeEncodeError:
            content = "".join(self.texts).encode("utf-8-sig")
        if (self.path.read_bytes() if self.path.exists() else None) != self.content:
            raise ValueError(f"Another program has just saved {self.path}. Try again.")
        write(self.path.resolve(), content, durable=True)
        self.content, self.changed = content, False
