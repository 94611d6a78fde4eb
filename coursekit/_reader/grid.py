"""The cells of a file as text, numbered as in a spreadsheet, and the words to report on them."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd

MAX_BYTES, MAX_CELLS = 50_000_000, 10_000_000
SPACES = "  ", " "  # columns lined up by eye, with or without spaces inside the cells
SPILLED = (
    "Row {} has more cells than there are headings. If a number has a {!r} in it, put the number in "
    "quotation marks, or save the file as .xlsx."
)
NO_DATES = (
    "No dates were found in the file. It needs a column or a row of them, such as 2024-03-31, 2024-03, "
    '2024Q1 or 2024. If it has none, name the period of its first row, as in start="1991Q2".'
)
Row: TypeAlias = tuple[int, list[str]]  # its number, and its cells
Grid: TypeAlias = tuple[pd.DataFrame, str]  # the cells, and what separated them


class NoCalendar(ValueError):
    """The file does not say when its rows are, which `start=` can."""


def within(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(
            f"The file has more than {limit:,} {unit}, which is the limit. "
            "Download only the series and the years that you need."
        )


def grid_of(rows: Iterable[Row]) -> pd.DataFrame:
    numbers, lengths, cells, width, seen = [], [], list[str](), 0, 0
    for n, row in rows:
        seen += len(row)
        while row and not row[-1]:
            row.pop()
        numbers.append(n)
        lengths.append(len(row))
        cells += row
        if len(row) > width:
            width = len(row)
        if seen > MAX_CELLS or len(numbers) * width > MAX_CELLS:
            within(max(seen, len(numbers) * width), MAX_CELLS, "cells")
    grid = np.full((len(numbers), width), "", object)
    grid[np.arange(width) < np.array(lengths)[:, None]] = np.fromiter(cells, object, len(cells))
    index, columns = pd.Index(np.array(numbers, int), name="row"), pd.RangeIndex(1, width + 1, name="column")
    return pd.DataFrame(grid, index, columns, dtype=object, copy=False)


def listed(items: list[str]) -> str:
    first = ", ".join(f"{item!r:.50}" for item in items[:5])
    return f"{first} and {len(items) - 5:,} more" if len(items) > 5 else first


def skip(grid: pd.DataFrame, why: str, notes: list[str]) -> str:
    """Say that these rows are skipped, and return their text."""
    lines = {
        n: " ".join(filter(None, row)) for n, row in zip(grid.index, grid.to_numpy(), strict=True) if any(row)
    }
    if lines:
        first, last, name = min(lines), max(lines), grid.index.name
        which = f"{name} {first}" if first == last else f"{len(lines):,} {name}s from {first} to {last}"
        more = "…" if first != last or len(lines[first]) > 50 else ""
        notes.append(f"Skipped {which}, {why}: {lines[first].removeprefix('## ')[:50]!r}{more}")
    return "\n".join(lines.values())
