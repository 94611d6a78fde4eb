"""Tell from its first bytes what kind of file this is, and open each table in it."""

import bz2
import datetime
import gzip
import io
import lzma
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from .grid import MAX_BYTES, MAX_CELLS, Grid, grid_of, within
from .numbers import Stored
from .text import Hints, split

Opener: TypeAlias = Callable[[list[str], Hints], Grid]
SUFFIXES = ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".dta"
_PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_IN_R = (
    "This is a file of R's. In R, run this line, and then read data.csv:  x <- {}; "
    "write.csv(if (is.ts(x) && frequency(x) %in% c(1, 4, 12)) data.frame(date = c(time(x)), x) "
    'else as.data.frame(x), "data.csv")'
)
_IN_GRETL = (
    "This is a file of gretl's. Open it in gretl, run this line, and then read data.csv, which it writes to "
    'its working directory:  store "data.csv"'
)
_DAY_ZERO = re.compile(r"(?:1899-12-3[01]|1900-01-01) ?(.*)")
_DAMAGED = "The file is damaged or has a password. Download it again, or open it and save it as .xlsx."


def sheets(path: Path) -> dict[str, Opener]:
    """A way to open each sheet of a workbook, each file in a zip archive, or the one table."""
    within(path.stat().st_size, MAX_BYTES, "bytes")
    return _tables(path.name, path.read_bytes(), outermost=True)


def _tables(name: str, data: bytes, outermost: bool = False) -> dict[str, Opener]:
    for mark, unpack in _PACKED.items() if outermost else ():
        if data.startswith(mark):
            data = unpack(io.BytesIO(data)).read(MAX_BYTES + 1)
            within(len(data), MAX_BYTES, "bytes when unpacked")
    if re.match(rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]", data):
        load = 'readRDS("{}")' if data.startswith(b"X") else 'get(load("{}")[1])'
        raise ValueError(_IN_R.format(load.format(name)))
    if b"<gretldata" in data[:500] or name.lower().endswith(".gdtb"):
        raise ValueError(_IN_GRETL)
    if re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", data):
        return {name: partial(_stata, data)}
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _other_workbook(data)
    if not data.startswith(b"PK\x03\x04"):
        return {name: partial(split, data)}
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = sorted(archive.infolist(), key=lambda file: -file.file_size)
    within(sum(file.file_size for file in files), MAX_BYTES, "bytes when unpacked")
    if "xl/workbook.xml" in archive.namelist():
        return _workbook(data)
    if {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
        return _other_workbook(data)
    found = {}
    for file in files if outermost else []:
        if file.filename.lower().endswith(SUFFIXES) and not file.filename.startswith("__MACOSX"):
            for sheet, opener in _tables(file.filename, archive.read(file)).items():
                found[sheet if sheet == file.filename else f"{file.filename}/{sheet}"] = opener
    if not found:
        raise ValueError(
            "The archive holds no table in text, no workbook and no Stata file. Save the data as CSV."
        )
    return found


def _workbook(data: bytes) -> dict[str, Opener]:
    """openpyxl is slower than calamine, but it knows which cells are shown as percentages."""
    import openpyxl  # here, so that only those who read a workbook wait for it

    def shown(cell: Any) -> Any:
        percent = type(cell.value) in (int, float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format)
        return Stored(f"{100 * cell.value:.15g}%") if percent else cell.value

    def rows(sheet: Any) -> Iterable[Iterable[Any]]:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        return (map(shown, row) for row in sheet.rows)

    with warnings.catch_warnings(action="ignore"):  # about styles
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {sheet.title: partial(_sheet, partial(rows, sheet)) for sheet in book.worksheets}


def _other_workbook(data: bytes) -> dict[str, Opener]:
    import python_calamine as calamine

    def guarded(call: Callable[[], Any]) -> Any:
        try:
            return call()
        except BaseException as error:  # a panic in Rust is no Exception
            if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
                raise ValueError(_DAMAGED) from None
            raise

    def rows(name: str) -> Iterable[Iterable[Any]]:
        sheet = book.get_sheet_by_name(name)
        within((sheet.total_height + 1) * (sheet.total_width + 1), MAX_CELLS, "cells")
        return sheet.to_python(skip_empty_area=False)

    book = guarded(lambda: calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
    return {name: partial(_sheet, partial(guarded, partial(rows, name))) for name in names}


def _stata(data: bytes, notes: list[str], hints: Hints) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):  # about old encodings
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    except Exception:  # pandas lets through whatever a broken file causes
        raise ValueError(_DAMAGED) from None
    for name in frame.select_dtypes("float32"):  # 10.59, and not 10.59000015
        frame[name] = frame[name].to_numpy().astype(str).astype(float)
    cells = frame.astype(object).where(frame.notna(), "NA").to_numpy()
    return _sheet(lambda: [frame.columns, *cells], notes, hints)


def _sheet(rows: Callable[[], Iterable[Iterable[Any]]], notes: list[str], hints: Hints) -> Grid:
    with warnings.catch_warnings(action="ignore"):
        grid = grid_of((n, [list(map(_written, row))]) for n, row in enumerate(rows(), 1))
    for j, column in grid.items():  # times of day, each on the day from which spreadsheets count
        times = [found and (found[1] or "00:00:00") for found in map(_DAY_ZERO.fullmatch, column)]
        if 2 * sum(map(bool, times)) > len(column) and len(set(times)) > 2:
            grid[j] = pd.Series(
                [time or cell for time, cell in zip(times, column, strict=True)], grid.index, object
            )
    if grid.shape[1] == 1 and not any(isinstance(cell, Stored) for cell in grid[1]):
        # A text file that was opened with the wrong separator, and saved.
        return split("\n".join(grid[1]).encode(), notes, hints._replace(encoding="utf-8"))
    return grid, ""


def _written(value: Any) -> str:
    if isinstance(value, datetime.timedelta):  # a time of day, in a format such as [h]:mm
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):  # which is kept as a fraction of a day, and so needs rounding
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if type(value) in (int, float):
        return Stored(repr(value).removesuffix(".0"))
    return value if isinstance(value, Stored) else "" if value is None else str(value).strip()
