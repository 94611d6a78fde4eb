"""A table of numbers with no calendar dates. Its rows are counted on from a period that the user names."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array, shown
from ..core.plumbing._labels import direction
from ..core.plumbing._spelling import stamp
from ..core.plumbing._written import starts
from . import columns
from .grid import skip
from .numbers import is_missing, is_number, mostly_numbers
from .rows import SUMMARY, require_alignment
from .table import Table


def period(start: Any) -> pd.Period:
    if isinstance(start, pd.Period):
        return start
    found = stamp(str(start).strip())
    if found and found.year >= 100 and not (found.unsure and (found.kind == "days" or found.month <= 4)):
        day = pd.Period(year=found.year, month=found.month, day=1, freq="D") + (found.day - 1)
        if day.month == found.month:
            return day.asfreq(found.kind[0].upper())
    raise ValueError(
        'start must be a year, quarter, month or day, as in "1991", "1991Q2", "1991-04" or "1991-04-01", '
        f"but it is {shown(start)}."
    )


def declared(grid: pd.DataFrame) -> pd.Period | None:
    """The first period, where the file has a tag such as <1991 Q2> or <1960 M1>, as JMulTi writes."""
    tags = (re.fullmatch(r"## <(.*)>", cell) for cell in grid.iloc[:200, 0])
    return next((period(tag[1]) for tag in tags if tag and stamp(tag[1])), None)


def _extent(cells: Array) -> tuple[int, int, list[int]]:
    """The first and last rows of data, and the columns of numbers."""
    numbers = np.vectorize(is_number, otypes=[bool])(cells)
    series = [j for j in range(cells.shape[1]) if mostly_numbers(cells[numbers.any(axis=1), j], [])]

    def is_data(row: Array) -> bool:
        """A slip such as 3.S does not make it a note, and a heading such as x is no mark for missing."""
        written = [cell for cell in row[series] if cell]
        marks = [is_missing(cell) and not re.fullmatch(r"\w", cell) for cell in written]
        slips = [bool(re.fullmatch(r"-?(\w?\d*[.,]\d+\w?|\d+[.,]\w\d*)", cell)) for cell in written]
        good = np.sum(np.any([marks, slips, list(map(is_number, written))], axis=0))
        return 2 * good > len(written) and not SUMMARY.search(re.sub("^#[A-Z]", "", row[0]))

    rows = [i for i, row in enumerate(cells) if is_data(row)]
    if not rows or not series:
        raise ValueError("The file has no rows of numbers. Open it, and check that it is the right one.")
    numbered = len(rows) > 1 and rows[0] == 0 and not cells[0, 0] and all(cells[rows[1:], 0])
    return rows[numbered], rows[-1], series  # pandas writes headings that are numbers beside an empty one


def counted(grid: pd.DataFrame, separator: str, start: pd.Period, notes: list[str]) -> Table:
    first, last, series = _extent(cells := grid.to_numpy())
    written = np.array([i for i in range(first, last + 1) if any(cells[i]) and cells[i, 0][:2] != "# "])
    top = [i for i in range(first) if any(cells[i, series]) and not cells[i, 0].startswith("##")][-1:]
    ticks = _ticks(cells[written, 0], cells[top[0], 0] if top else "", start, alone=series == [0])
    if ticks is None and len(set(np.diff(written))) > 1:
        raise ValueError(
            f"Row {grid.index[np.setdiff1d(range(first, last), written)[0]]} has no numbers, and no date "
            "shows whether a period is missing there. Delete the row, or write NA in it."
        )
    if separator:
        require_alignment(cells[top], grid.iloc[written], 0, separator)
    outside = np.setdiff1d(np.arange(len(cells)), [*written, *top])
    remarks = skip(grid.iloc[outside[outside < first]], "above the data", notes)
    remarks += skip(grid.iloc[outside[outside > first]], "below the data", notes)
    titles = columns.names(cells[top], grid.columns)
    seasons = len(columns.seasons(titles)) or 1
    ticks = np.arange(len(written)) if ticks is None else ticks
    periods = pd.PeriodIndex.from_ordinals(start.ordinal + seasons * start.freq.n * ticks, freq=start.freq)
    index = periods if start.freqstr[0] in "YQM" else starts(periods)
    return Table(grid.iloc[written], cells[top], [], [], remarks, counted=index)


def _ticks(labels: Array, title: str, start: pd.Period, alone: bool) -> Array | None:
    """Each row's distance from the first period, where labels such as 1-01 or row numbers show it."""
    if all(re.fullmatch(r"\d\d?-(0[1-9]|1[0-2])", label) for label in labels) and start.freqstr == "M":
        ticks = np.array([12 * int(label[:-3]) + int(label[-2:]) - 1 for label in labels])
        if ticks.min() % 12 + 1 != start.month:
            raise ValueError(
                f"The file starts in month {ticks.min() % 12 + 1}, with {labels[ticks.argmin()]!r}, "
                f"and start is {start}. Name the same month."
            )
        return ticks - ticks.min()
    if not alone and len(labels) > 1 and columns.counts_rows(labels, title or "obs"):
        ticks = labels.astype(float).astype(np.int64)
        if np.abs(np.diff(ticks)).min() == 1 and np.ptp(ticks) < 2 * len(ticks):
            return ticks - ticks.min()
    if not any(map(is_number, labels)) and direction(pd.Index(labels)) < 0:
        raise ValueError(
            "The rows seem to run from the newest to the oldest. Put the oldest first in the file."
        )
    return None
