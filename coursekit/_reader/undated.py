"""A table of numbers with no calendar dates. Its rows are counted on from a period that the user names."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array, shown
from ..core.plumbing._shapes import stamped
from ..core.plumbing._spelling import FISCAL, stamp
from ..core.plumbing._written import starts
from . import columns
from .axis import within_year
from .counters import in_order
from .grid import skip
from .numbers import bare_numbers, is_missing, is_number, mostly_numbers
from .rows import SUMMARY, require_alignment
from .table import Table

_SLIP = r"-?(\w?\d*[.,]\d+\w?|\d+[.,]\w\d*)"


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


def declared(grid: pd.DataFrame) -> tuple[bool, pd.Period | None]:
    """Whether the file has a tag such as JMulTi's <1991 Q2>, and the first period if that is plain."""
    tags = [cell[4:-1].strip() for cell in grid.iloc[:200, 0] if re.fullmatch(r"## <.*\d{4}.*>", cell)]
    plain = tags and re.fullmatch(r"\d{4}( ?[QM]\d\d?)?", tags[0], re.IGNORECASE) and stamp(tags[0])
    return bool(tags), period(tags[0]) if plain else None


def _is_heading(row: Array, below: Array) -> bool:
    """Whether a first row of numbers names its columns, as 3M and 6M do, or 0 and 1 beside an empty cell."""
    if not row[0] and all(below[:, 0]):
        return all(map(str.isdecimal, row[1:]))
    if all(re.fullmatch(r"\d+ ?[A-Za-z]+", cell) for cell in row):
        return not any(re.search("[A-Za-z]", cell) for cell in below[:20].flat)
    rising = len(row) > 2 and all(map(str.isdecimal, row)) and np.all(np.diff(row.astype(float)) > 0)
    return bool(rising and np.mean([not cell.isdecimal() for cell in below[:20].flat]) > 0.9)


def _extent(cells: Array) -> tuple[list[int], int, int]:
    """The row of headings, if there is one, and the first and last rows of data."""
    numbers = np.vectorize(is_number, otypes=[bool])(cells)
    bare = bare_numbers(some := cells[numbers.any(axis=1)])
    series = [j for j, column in enumerate(some.T) if mostly_numbers(column, bare[:, :, j], [])]
    numbers, written = numbers[:, series], cells[:, series] != ""
    comment = np.array([bool(SUMMARY.search(re.sub("^#[A-Z]", "", cell))) for cell in cells[:, 0]])
    rows = np.flatnonzero((2 * numbers.sum(axis=1) > written.sum(axis=1)) & ~comment)
    if not len(rows):
        raise ValueError("The file has no rows of numbers. Open it, and check that it is the right one.")
    first, last = rows[0], rows[-1]

    def is_data(i: int) -> bool:
        """Marks for missing values, or a slip such as 3.S, do not make a row a note."""
        slips = [is_missing(cell) or re.fullmatch(_SLIP, cell) for cell in cells[i, series] if cell]
        return not comment[i] and bool(slips) and (all(slips) or 2 * numbers[i].sum() >= len(series))

    while last + 1 < len(cells) and is_data(last + 1):
        last += 1
    above = [
        i for i in range(first) if 2 * written[i].sum() >= len(series) and not cells[i, 0].startswith("##")
    ]
    above = [i for i in above if not any(map(stamp, cells[i]))]
    if (
        not above
        and first < last
        and _is_heading(cells[first, : series[-1] + 1], cells[first + 1 : last + 1])
    ):
        return [first], first + 1, last
    while (
        first - 1 in above
        and is_data(first - 1)
        and not set(cells[first - 1]) & set("$€£")
        and (len(above) > 1 or set(cells[first - 1, series]) <= {"NA", "NaN", "nan", "."})
    ):
        first = above.pop()
    fullest = [i for i in above if written[i].sum() == written[above].sum(axis=1).max()]
    return fullest[:1] if len(series) > 1 else fullest[-1:], first, last


def counted(grid: pd.DataFrame, separator: str, start: pd.Period, notes: list[str]) -> Table:
    labels = [[cell for cell in row if within_year(cell)] for row in grid.to_numpy()[:20]]
    if any(len(row) > len(set(row)) > 2 for row in labels):  # Q1, Q2, Q3, Q4, Q1 along a row
        grid, separator = grid.T, ""
    top, first, last = _extent(cells := grid.to_numpy())
    notes_only = [
        i
        for i in range(first, last + 1)
        if cells[i, 0][:2] == "# " or (FISCAL.fullmatch(cells[i, 0]) and not any(cells[i, 1:]))
    ]
    written = [i for i in range(first, last + 1) if any(cells[i]) and i not in notes_only]
    titles = columns.names(cells[top], grid.columns)
    seasons = len(columns.seasons(titles)) or 1
    body, counters = (grid.iloc[written], []) if seasons > 1 else in_order(grid.iloc[written], titles, start)
    blank = [i for i in range(top[0] + 1 if top else first, last) if not any(cells[i])]
    if blank and not counters and set(np.diff(written)) != {2}:
        raise ValueError(
            f"{grid.index.name.title()} {grid.index[blank[0]]} has no numbers, and no date shows "
            "whether a period is missing there. Delete it, or write NA in it."
        )
    if separator:
        require_alignment(cells[top], body, 0, separator)
    outside = np.setdiff1d(np.arange(len(cells)), [*written, *top])
    remarks = skip(grid.iloc[outside[outside < first]], "above the data", notes)
    remarks += skip(grid.iloc[outside[outside > first]], "as no data", notes)
    ordinals = start.ordinal + seasons * start.freq.n * np.arange(len(body))
    periods = pd.PeriodIndex.from_ordinals(ordinals, freq=start.freq)
    index = periods if start.freqstr[0] in "YQM" else starts(periods)
    kept = np.delete(np.arange(cells.shape[1]), counters)
    return Table(body.iloc[:, kept], cells[top][:, kept], [], stamped([]), remarks, counted=index)
