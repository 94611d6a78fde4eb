"""From the bytes of a file to a grid of text, numbered as a spreadsheet would number it."""

import codecs
import csv
import datetime
import gzip
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ..core.plumbing._spelling import stamp
from .axis import heading
from .numbers import Stored, is_number

MAX_BYTES, MAX_CELLS = 50_000_000, 10_000_000
SPACES = "  ", " "  # columns lined up by eye, with or without spaces inside the cells
_PLAIN = dict.fromkeys(b"\0\x1a") | dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))  # invisible marks go
_PLAIN |= {ord(wide): plain for wide, plain in zip("０１２３４５６７８９．－", "0123456789.-", strict=True)}
SPILLED = (
    "Row {} has more cells than there are headings. If a number has a {!r} in it, put the number in "
    "quotation marks, or save the file as .xlsx."
)
Row: TypeAlias = tuple[int, list[str]]  # its number, and its cells
Grid: TypeAlias = tuple[pd.DataFrame, str]  # the cells, and what separated them


def within(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(
            f"The file has more than {limit:,} {unit}, which is the limit. "
            "Download only the series and the years that you need."
        )


def sheets(path: Path) -> dict[str, Callable[[list[str], str | None], Grid]]:
    """A way to open each sheet of a workbook, each file in a zip archive, or the one text."""
    within(path.stat().st_size, MAX_BYTES, "bytes")
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        within(len(data), MAX_BYTES, "bytes when unpacked")
    if not data.startswith(b"PK\x03\x04"):
        return {path.name: partial(_text, data)}
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = sorted(archive.infolist(), key=lambda file: -file.file_size)
    within(sum(file.file_size for file in files), MAX_BYTES, "bytes when unpacked")
    if "xl/workbook.xml" not in archive.namelist():
        texts = [f for f in files if f.filename.lower().endswith((".csv", ".tsv", ".txt", ".dat"))]
        return {file.filename: partial(_text, archive.read(file)) for file in texts}
    import openpyxl  # here, so that only those who read a workbook wait for it

    with warnings.catch_warnings(action="ignore"):  # about styles
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {sheet.title: partial(_sheet, sheet) for sheet in book.worksheets}


def _sheet(sheet: Any, notes: list[str], encoding: str | None) -> Grid:
    def written(cell: Any) -> str:
        value = cell.value
        if isinstance(value, datetime.datetime):
            return value.isoformat(" ", "seconds")
        if type(value) not in (int, float):
            return "" if value is None else str(value).strip()
        percent = "%" in re.sub(r'".*?"|\\.', "", cell.number_format)
        return Stored(f"{100 * value:.15g}%" if percent else value)  # as it is shown

    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    with warnings.catch_warnings(action="ignore"):
        grid = _grid((n, list(map(written, row))) for n, row in enumerate(sheet.rows, 1))
    if grid.shape[1] == 1:  # a text file that was opened with the wrong separator, and saved
        return _text("\n".join(grid[1]).encode(), notes, "utf-8")
    return grid, ""


def _grid(rows: Iterable[Row]) -> pd.DataFrame:
    kept, width, seen = {}, 0, 0
    for n, row in rows:
        seen += len(row)
        while row and not row[-1]:
            row.pop()
        kept[n], width = row, max(width, len(row))
        within(max(seen, len(kept) * width), MAX_CELLS, "cells")
    cells = [row + [""] * (width - len(row)) for row in kept.values()]
    index, columns = pd.Index(kept, name="row"), pd.RangeIndex(1, width + 1, name="column")
    return pd.DataFrame(cells, index, columns, dtype=object)


def _decoded(data: bytes, notes: list[str], encoding: str | None) -> str:
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
    marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    known = encoding or next((name for mark, name in marks.items() if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if not known and abs(even - odd) > len(data[:400]) / 4:  # in UTF-16 every other byte of a digit is zero
        known = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(known or "utf-8")
    except (UnicodeError, LookupError):
        if known:
            raise ValueError(
                f'The file is not text in {known!r}. Try another encoding, as in encoding="cp1252".'
            ) from None
    notes.append(
        'Read the text as Western European. If names look wrong, give an encoding, as in encoding="cp1251".'
    )
    return data.decode("cp1252", "replace")


def _text(data: bytes, notes: list[str], encoding: str | None) -> Grid:
    text = _decoded(data, notes, encoding).rstrip("\0")
    binary, text = text.count("\0") > 3, text.translate(_PLAIN)
    if binary or text.lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "%pdf", "{", "[{")):
        raise ValueError(
            "This is not a table in text or in .xlsx. Download it as CSV, or open it in a spreadsheet "
            "and save it as .xlsx."
        )
    lines = io.StringIO(text, newline=None).readlines()
    sample = [line[:2000] for line in lines[:: len(lines) // 200 + 1]]

    def understood(separator: str) -> float:
        """How much of the sample this separator turns into dates and numbers."""
        rows = [next(_split([line], separator))[1] for line in sample]
        good = [cell for row in rows if len(row) > 1 for cell in row if is_number(cell) or stamp(cell)]
        return sum(map(len, good)) / (2 if separator in SPACES else 1)

    separator = max(["\t", ";", ",", "|", *SPACES], key=understood)
    return _grid(_lined_up(_split(lines, separator), lines, separator)), separator


def _lined_up(rows: Iterator[Row], lines: list[str], separator: str) -> Iterator[Row]:
    """Give R's row names the empty heading that they lack, and refuse a number that a comma has split."""
    top = list(islice(rows, 200))
    first = next((i for i, (_, row) in enumerate(top) if len(row) > 1 and any(map(stamp, row[:2]))), 0)
    if first:
        (_, names), (n, row) = top[first - 1 : first + 1]
        short = len(names) == len(row) - 1 and any(names) and is_number(row[-1])
        unnamed = short and not (heading(names[0]) and stamp(row[0]))
        if unnamed and (separator != "," or lines[n - 1].startswith('"')):
            names.insert(0, "")
    usual = top[first][1][:] if first and separator == "," else []
    for n, row in chain(top, rows):
        spilled = (
            len(row) > len(usual) > 2
            and not usual[-1]
            and re.fullmatch(r"\d{3}(\.\d+)?", row[len(usual) - 1])
        )
        if spilled and any(map(stamp, row[:2])):
            raise ValueError(SPILLED.format(n, ","))
        yield n, row


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator in SPACES:
        lines = [re.sub(separator + " *", "\t", line.strip().replace("\t", "  ")) for line in lines]
        separator = "\t"
    reader, n = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    unclosed = "Row {} opens a quotation mark and does not close it. Remove the mark."
    try:
        for row in reader:
            swallowed = lines[n : reader.line_num]
            if any(separator in line and stamp(line.split(separator)[0].strip('" ')) for line in swallowed):
                raise ValueError(unclosed.format(n))
            yield n, [" ".join(cell.split()) for cell in row]
            n = reader.line_num + 1
    except csv.Error:
        raise ValueError(unclosed.format(n)) from None
