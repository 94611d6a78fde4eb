"""Read a file of time series as it was downloaded."""

import lzma
import os
import zipfile
import zlib
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._saving import DATA
from ..core.plumbing._dates import label, span
from ..core.plumbing._inputs import choice, flag, shown, whole
from . import undated
from .formats import SUFFIXES, sheets
from .frame import Settings, frame_of
from .grid import NO_DATES, NoCalendar, listed
from .table import find, scores
from .text import Hints

_UNOPENED = (
    OSError,
    EOFError,
    KeyError,
    RuntimeError,
    SyntaxError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


def read_series(
    path: str | os.PathLike[str],
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
    missing: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    start: str | int | pd.Period | None = None,
    dates: Any = None,
    repeats: str | None = None,
) -> pd.DataFrame:
    r"""The series in a text file, a workbook or a Stata file: floats on a time index, oldest first.

    Annual, quarterly and monthly data get a PeriodIndex. Whatever is skipped or assumed is printed.
    Where the file leaves something open, an error names the argument that settles it:

    dayfirst  whether 01/02/2024 is the first of February
    decimal   "." or ",", the mark in one and a half
    missing   further marks for a missing value, as in ["n.r.", -1]
    sheet     the name of a sheet in a workbook, or of a file in a zip archive
    encoding  the file's code page, as in "cp1251"
    start     the period of the first row, as in "1991Q2", for a file with no calendar dates
    dates     the headings or numbers of the columns that hold the dates, as in ["year", "period"]
    repeats   "mean", "sum", "first" or "last": what to make of several rows with one date

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (file := pathlib.Path(folder, "gdp.csv")).write_text("quarter;gdp\n2024Q1;1,5\n2024Q2;2,5")
    ...     data = read_series(file)
    >>> data.gdp.tolist()
    [1.5, 2.5]
    """
    file = _existing(path)
    dayfirst = None if dayfirst is None else flag(dayfirst, "dayfirst")
    if not isinstance(encoding, str | None):
        raise ValueError(f'encoding must be a name such as "cp1251", but it is {shown(encoding)}.')
    if decimal is not None:
        choice(decimal, "decimal", [".", ","])
    marks = None if missing is None else [str(mark) for mark in np.ravel(np.array(missing, dtype=object))]
    repeats = None if repeats is None else choice(repeats, "repeats", ["mean", "sum", "first", "last"])
    first = None if start is None else undated.period(start)
    if dates is not None:
        given = np.ravel(np.array(dates, dtype=object))
        dates = [name if isinstance(name, str) else whole(name, "Each column in dates", 1) for name in given]
    notes: list[str] = []
    try:
        grid, separator, others = _opened(file, sheet, Hints(encoding, decimal), notes)
    except _UNOPENED as error:
        raise ValueError(
            f"{file.name} cannot be opened ({error}). Close it in other programs, or download it again."
        ) from None
    try:
        frame, more = _read(grid, separator, Settings(dayfirst, decimal, marks, repeats), dates, first)
    except ValueError as error:
        hints = notes if isinstance(error, NoCalendar) else []  # a wrong encoding may hide the dates
        raise ValueError(" ".join([str(error), *hints, others]).strip()) from None
    for note in filter(None, [others, *notes, *more]):
        print(note)
    DATA.add(file.resolve())
    return frame


def _opened(file: Path, sheet: str | None, hints: Hints, notes: list[str]) -> tuple[pd.DataFrame, str, str]:
    """The cells of the first sheet that has not far fewer dates than any other, and a word on the rest."""
    found, others = sheets(file), ""
    if sheet is None and len(found) > 1:
        counts = {name: max(chain([0], *scores(read([], hints)[0]))) for name, read in found.items()}
        sheet = next(name for name, count in counts.items() if count >= 0.8 * max(counts.values()))
        others = f"This is {sheet!r}. For {listed([name for name in found if name != sheet])}, use sheet=."
    name = choice(next(iter(found), "") if sheet is None else sheet, "sheet", found)
    return *found[name](notes, hints), others


def _read(
    grid: pd.DataFrame, separator: str, settings: Settings, dates: list[Any] | None, start: pd.Period | None
) -> tuple[pd.DataFrame, list[str]]:
    """By the file's own dates, if it has any, and otherwise by counting its rows."""
    if not grid.size:
        raise ValueError("The file is empty. Download it again.")
    notes: list[str] = []
    tagged, tag = undated.declared(grid)
    try:
        if dates == [] or (tagged and dates is None):
            raise NoCalendar(NO_DATES)
        frame = frame_of(find(grid, separator, notes, dates), separator, settings, notes)
    except NoCalendar:
        if (start := tag if start is None else start) is None:
            raise
        notes = []
        frame = frame_of(undated.counted(grid, separator, start, notes), separator, settings, notes)
        return frame, [
            *notes,
            f"Counted the rows as {span(frame.index)}{', day by day' if start.freqstr == 'D' else ''}.",
        ]
    guessed = [note for note in notes if "two-digit years" in note]
    alike = start is not None and frame.index.dtype == pd.PeriodDtype(start.freq)
    if start is not None and guessed and alike and frame.index[0].month == start.month:
        # The years of 1-Jan to 3-Dec may be a mere count.
        frame.index += start.ordinal - frame.index[0].ordinal
        notes.remove(guessed[0])
    if start is not None and label(frame.index[0]) != label(start):
        raise ValueError(
            f"The file has dates of its own, {span(frame.index)}, and start is {start}. Leave start "
            "out, or if those are not dates, add dates=[]."
        )
    return frame, notes


def _existing(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f'path must be the name of a file, as in "gdp.csv", but it is {shown(path)}.')
    if str(path).startswith(("http://", "https://")):
        raise ValueError("This reads files, and not web addresses. Download the file, and give its name.")
    file = Path(os.path.expanduser(path))
    if not os.path.isfile(file):
        near = sorted(f.name for f in Path().iterdir() if f.suffix.lower() in SUFFIXES)
        raise ValueError(
            f"There is no file {str(path)!r:.200}. Put it in the notebook's folder, by dragging it into "
            f"JupyterLab's file list.{f' That folder has {listed(near)}.' if near else ''}"
        )
    return file
