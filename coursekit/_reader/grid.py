"""The cells of a file as text, numbered as in a spreadsheet, and the words to report on them."""

from collections.abc import Iterable
from itertools import chain, starmap
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array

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
Run: TypeAlias = tuple[int, list[list[str]]]  # the number of a row, and the cells of it and the next few
Grid: TypeAlias = tuple[pd.DataFrame, str]  # the cells, and what separated them


class NoCalendar(ValueError):
    """The file does not say when its rows are, which `start=` can."""


def within(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(
            f"The file has more than {limit:,} {unit}, which is the limit. "
            "Download only the series and the years that you need."
        )


def grid_of(runs: Iterable[Run]) -> pd.DataFrame:
    numbers, lengths, width, seen = list[int](), list[int](), 0, 0

    def trimmed(n: int, rows: list[list[str]]) -> Iterable[str]:
        nonlocal width, seen
        seen += sum(map(len, rows))
        for row in rows:
            while row and not row[-1]:
                row.pop()
        numbers.extend(range(n, n + len(rows)))
        lengths.extend(map(len, rows))
        width = max(width, *lengths[-len(rows) :])
        within(max(seen, len(numbers) * width), MAX_CELLS, "cells")
        return chain.from_iterable(rows)

    cells = np.fromiter(chain.from_iterable(starmap(trimmed, runs)), object)
    if len(cells) < len(numbers) * width:
        written, cells = cells, np.full((len(numbers), width), "", object)
        cells[np.arange(width) < np.array(lengths)[:, None]] = written
    index, columns = pd.Index(np.array(numbers, int), name="row"), pd.RangeIndex(1, width + 1, name="column")
    return pd.DataFrame(cells.reshape(len(numbers), width), index, columns, dtype=object, copy=False)


def picked(places: Array | list[int]) -> Array | list[int] | slice:
    """These rows or columns, as a slice if they are side by side, since a slice copies no cells."""
    return slice(places[0], places[-1] + 1) if len(places) and (np.diff(places) == 1).all() else places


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
