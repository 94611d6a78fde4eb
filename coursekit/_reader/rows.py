"""No row of data may be skipped as if it were a note, nor read with its cells in the wrong columns."""

import re

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._spelling import stamp
from .columns import seasons
from .grid import NO_DATES, SPACES, SPILLED, NoCalendar
from .numbers import has_numbers, is_missing, is_number

SUMMARY = re.compile(
    r"\b(total|sum|summe|average|avg|mean|annual|change|growth|footnotes?|flags?|m13|q0?5)\b|^#|^\d{4}13$",
    re.IGNORECASE,
)


def _form(text: str) -> str:
    return re.sub(r"\d+", "0", text)


def _only_numbers(cells: Array) -> bool:
    return all(is_number(cell) or is_missing(cell) for cell in cells) and has_numbers(cells)


def _is_jammed(row: Array, example: str) -> bool:
    """Whether these cells, split afresh, are a date like the example and then numbers."""
    words = np.array(re.split(r"[\s,;|]+", " ".join(row).replace('"', " ").strip()), object)
    like, k = stamp(example), len(example.split())
    found = stamp(" ".join(words[:k]))
    return bool(found and like and found.kind == like.kind) and _only_numbers(words[k:])


def _numbers_the_columns(row: Array) -> bool:
    written = [cell.strip("()-") for cell in row if cell]
    return written == [str(j + 1) for j in range(len(written))]


def require_dates(grid: pd.DataFrame, rest: Array, dates: list[str], rows: Array) -> None:
    """`rows` are those of the table, and `rest` has the cells of the grid without the `dates`."""
    cells, name, first, last = grid.to_numpy(), grid.index.name, rows[0], rows[-1]
    others = np.delete(np.arange(len(cells)), rows)
    undated = [i for i in others if any(cells[i]) and not stamp(dates[i]) and not SUMMARY.search(dates[i])]
    undated = [i for i in undated if i > first or not _numbers_the_columns(cells[i])]
    if len(rows) < 6:  # perhaps the dates in a note
        bare = sum(_only_numbers(cells[i]) and not first < i < last for i in undated)
        if bare > len(rows) or (len(rows) < 3 and len(undated) > 20):
            raise NoCalendar(NO_DATES)

    # One row of numbers with no word to it may be a total. Two are not.
    wordless = {
        i for i in undated if has_numbers(rest[i]) and not re.search(r"[^\W\d]{4}|\d{4}.+\d{4}", dates[i])
    }
    for i in undated:
        loose = i > last and name == "row"  # the newest date often carries a remark
        year = r".{0,12}(19|20)\d\d.{0,15}" if loose else r"\w*\W?(19|20)\d\d\W?\w*"
        misspelt = _form(dates[i]) in (_form(dates[first]), _form(dates[last])) or re.fullmatch(
            year, dates[i]
        )
        remarked = name == "row" and stamp(dates[i].partition(" ")[0])
        run = name == "row" and {i, i + 1 if i > last else i - 1} <= wordless and _only_numbers(rest[i])
        if has_numbers(rest[i]) and (
            first < i < last or (i in (first - 1, last + 1) and (misspelt or remarked or run))
        ):
            what = f"{dates[i]!r:.60}, which is not a date" if dates[i] else "numbers but no date"
            raise ValueError(
                f"{name.title()} {grid.index[i]} has {what}. Correct it in the file, or delete it."
            )
        if name == "row" and _is_jammed(cells[i], dates[first]):
            raise ValueError(
                f"Row {grid.index[i]} looks like data, but its cells are not separated or placed as the "
                "others are. Correct it in the file."
            )


def require_alignment(header: Array, body: pd.DataFrame, at: int, separator: str) -> None:
    """Refuse rows whose cells have slipped out of their columns."""
    cells = body.to_numpy()
    if separator in SPACES:  # a remark may follow the numbers, and this year may lack its last months
        widths = cells.shape[1] - (cells != "")[:, ::-1].argmax(axis=1)
        usual = np.bincount(widths).argmax()
        widths[
            [
                width > usual and not has_numbers(row[usual:]) and is_number(row[usual - 1])
                for width, row in zip(widths, cells, strict=True)
            ]
        ] = usual
        widths[-1] = max(widths[-1], usual) if len(header) and seasons(list(header[0])) else widths[-1]
        if np.ptp(widths):
            odd = body.index[(widths != usual).argmax()]
            raise ValueError(
                f"Row {odd} has more or fewer cells than the others, and spaces do not show which is which. "
                "Write NA for a missing value, or save the file as CSV."
            )
    named = np.flatnonzero((header != "").any(axis=0)).max(initial=at) + 1
    if len(header) and separator in (",", *SPACES):
        beyond = cells[:, max(named, at + 1) :]
        spills = (beyond != "").any(axis=1)
        for n, row in zip(body.index[spills], beyond[spills], strict=True):
            if has_numbers(row):
                raise ValueError(SPILLED.format(n, separator[0]))
