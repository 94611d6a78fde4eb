"""Find the table among titles and notes, and turn it so that time runs down."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._shapes import stamped
from ..core.plumbing._spelling import FISCAL, Stamp, stamp
from .axis import agree, heading, score, within_year
from .grid import NO_DATES, NoCalendar, picked, skip
from .numbers import has_numbers, is_number
from .parts import joined, spelled
from .rows import require_alignment, require_dates


@dataclass
class Table:
    body: pd.DataFrame  # a row for each date, without the dates, numbered as in the file
    header: Array  # the rows of headings over the body, the likeliest names first
    dates: list[str]
    stamps: Array  # a record for each date
    remarks: str  # the text around it
    fiscal: bool = False  # whether the years are written as 2019-20
    counted: pd.Index | None = None  # the periods of a file that has no dates

    def row(self, i: int) -> str:
        return f"{self.body.index.name} {self.body.index[i]}"


def scores(grid: pd.DataFrame) -> tuple[list[int], list[int]]:
    """How many dates each of the first columns holds, and each of the first rows."""
    cells = grid.to_numpy()
    down = [score(column) if j < 200 or heading(column[0]) else 0 for j, column in enumerate(cells.T)]
    return down, [score(row) for row in cells[:200]]


def _upright(grid: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, int, str]:
    """The grid with its dates down a column, which column that is, and any text cut off on the way."""
    cells, (down, across) = grid.to_numpy(), scores(grid)
    if not any(down + across):
        raise NoCalendar(NO_DATES)
    if max(down) >= max(across):
        at = next(j for j, count in enumerate(down) if count >= 0.8 * max(down))
        for j in range(at + 2, len(down)):  # tables side by side, each with its own dates
            others = 2 * down[j] > down[at] and not down[j - 1] and not agree(cells[:, j], cells[:, at])
            if others and has_numbers(cells[:, at + 1 : j]):
                return grid.iloc[:, :j], at, skip(grid.iloc[:, j:].T, "with other dates", notes)
        return grid, at, ""
    at = next(i for i, count in enumerate(across) if count >= 0.8 * max(across))
    dated = np.array([bool(stamp(cell)) for cell in cells[at]])
    again = [
        i for i in range(at + 1, len(cells)) if dated.any() and (cells[i, dated] == cells[at, dated]).all()
    ]
    end = min(again, default=len(cells))
    rows = [row[~dated] for row in cells[at + 1 : end] if has_numbers(row)]
    labelled = 2 * sum(any(cell and not is_number(cell) for cell in row) for row in rows) > len(rows)
    if max(across) < 3 and not labelled and len(rows) > 2:
        raise NoCalendar(NO_DATES)  # as in a title that gives the first and last dates
    remarks = skip(grid.iloc[:at], "above the table", notes) + skip(grid.iloc[end:], "below the table", notes)
    return grid.iloc[at:end].T, 0, remarks


def _header(rest: Array, first: int, dated: Array) -> list[int]:
    """The unbroken run of rows with headings above row `first`."""
    rows: list[int] = []
    for i in range(first - 1, max(first - 2000, -1), -1):
        if rows and (dated[i] or not any(rest[i])):
            break
        if any(rest[i]) and not dated[i]:
            rows.insert(0, i)
    return rows


def _alike(rest: Array, stamps: Array) -> Array:
    """A spreadsheet turns some months or quarters into days. Turn them back, if no two then coincide."""
    days = stamps["kind"] == "days"
    kinds = Counter(filter(None, stamps["kind"][~days].tolist()))
    kind = max(kinds, key=kinds.__getitem__, default="days")
    if kind == "days" or not days.any() or (kind != "months" and kinds[kind] < 2):
        return stamps
    months = {"years": 12, "quarters": 3, "months": 1}[kind]
    turned = stamps.copy()
    for i in np.flatnonzero(days):
        _, year, month, day, *_ = stamps[i].item()
        # The end of June is no year, but it may be a quarter.
        if any(rest[i]) and (kind != "years" or (month, day) in ((1, 1), (12, 31))):
            turned[i] = Stamp(kind, year, month - (month - 1) % months)
    periods = turned[["year", "month"]][turned["kind"] == kind].tolist()
    return turned if len(set(periods)) == len(periods) else stamps


def _dated_rows(rest: Array, dates: list[str], kinds: Array) -> Array:
    """The rows of the first table that is not much shorter than the longest."""
    dated = kinds != ""
    alike = {kind: kinds == kind for kind in ("years", "quarters", "months", "days")}
    rows = np.flatnonzero(max(alike.values(), key=lambda mask: (mask.sum(), -mask.argmax())))
    starts, seen, counted = [0], set[str](), 0  # where each table starts, and the dates of the last so far
    for gap in (np.flatnonzero(np.diff(rows) > 1) + 1).tolist():
        between, i = range(rows[gap - 1] + 1, rows[gap]), rows[gap]
        headings = [k for k in between if any(rest[k]) and not dated[k] and not has_numbers(rest[k])]
        if headings:
            seen.update(dates[k] for k in rows[counted:gap])
            top, counted = _header(rest, rows[starts[-1]], dated), gap
            same = any((rest[k] == rest[headings[-1]]).all() for k in top)
            full = bool(top) and (dates[headings[-1]] == dates[top[-1]] or bool(heading(dates[headings[-1]])))
            spaced = not all(any(rest[k]) for k in between)
            if dates[i] in seen or not top or (full and not same and (spaced or all(rest[headings[-1]]))):
                starts.append(gap)
                seen = set()
    tables = np.split(rows, starts[1:])
    longest = max(map(len, tables))
    return next(table for table in tables if 2 * len(table) > longest)


def _chosen(grid: pd.DataFrame, wanted: list[str | int]) -> list[int]:
    """The columns that the user named, by their headings or their numbers."""
    top, found = grid.to_numpy()[:200], []
    for column in wanted:
        matches = np.flatnonzero(
            (top == column).any(axis=0) if isinstance(column, str) else grid.columns == column
        )
        if not len(matches):
            raise ValueError(
                f"The file has no column {column!r:.60}. Give dates a heading, or a number from 1 to "
                f"{grid.shape[1]}."
            )
        found.append(int(matches[0]))
    return found


def find(
    grid: pd.DataFrame, separator: str, notes: list[str], columns: list[str | int] | None = None
) -> Table:
    """The table whose dates are in these columns, or else wherever they are most plentiful."""
    if columns:
        used, remarks = _chosen(grid, columns), ""
        at, cells = used[0], grid.to_numpy()
        dates = joined(cells, used)
    else:
        grid, at, remarks = _upright(grid, notes)
        dates, used = spelled(cells := grid.to_numpy(), at)
    others = picked(np.delete(np.arange(cells.shape[1]), used))
    name, stamps, rest = grid.index.name, stamped(dates), cells[:, others]
    if not (dated := stamps["kind"] != "").any():
        raise NoCalendar(
            f"The parts of the dates do not fit together, as in {max(dates[-3:], key=len)!r:.60}. Write "
            'each as 2024-03-31, or name the period of the first row, as in start="1991Q2".'
        )
    stamps = _alike(rest, stamps)
    rows = _dated_rows(rest, dates, stamps["kind"])
    first, last, top = rows[0], rows[-1], _header(rest, rows[0], dated)
    require_dates(grid, rest, dates, rows)

    fiscal = bool(FISCAL.fullmatch(cells[first, at])) and dates[first].isdigit()
    if len(used) > 1 and not columns:
        notes.append(
            f"Took the dates from {grid.columns.name}s {' and '.join(map(str, grid.columns[sorted(used)]))}."
        )
        if not top and name == "row":
            notes[-1] += f" If that is wrong, name the right ones, as in dates=[{grid.columns[at]}]."
    elif fiscal:
        notes.append(f"Took {cells[first, at]} to be a fiscal year, which starts in {dates[first]}.")
    elif len(used) == 1 and not within_year(cells[first, at]) and dates[first] != cells[first, at]:
        notes.append(f"Read the date {cells[first, at]} as {dates[first]}, and the others likewise.")

    # Names come from the row that heads the dates too, or else from the fullest row of words.
    titled = [i for i in range(min(first, 50)) if cells[i, 0].lower() in ("title", "name") and any(rest[i])]
    top = [i for i in dict.fromkeys(titled + top) if cells[i, 0][:1] != "#" or any(cells[i, 1:])]
    top.sort(
        key=lambda i: (
            not heading(cells[i, at]) or any(map(stamp, rest[i, :3])),
            all(map(is_number, filter(None, rest[i]))),
            -np.count_nonzero(rest[i]),
            len(cells[i, at]) > 20,
        )
    )
    words = [i for i in top if i == top[0] or not has_numbers(rest[i]) or name == "column"]
    header = cells[words]
    if name == "row" and separator:
        require_alignment(header, grid.iloc[picked(rows)], at, separator)
    outside = np.delete(np.arange(len(cells)), np.append(rows, np.array(words, int)))
    for why, part in (
        ("above the data", outside[outside < first]),
        ("among the data", outside[(first < outside) & (outside < last)]),
        ("below the data", outside[outside > last]),
    ):
        remarks += skip(grid.iloc[[i for i in part if any(rest[i]) or not heading(cells[i, at])]], why, notes)
    body = grid.iloc[picked(rows)].iloc[:, others]
    return Table(
        body,
        _unmerged(rest, words),
        [dates[i] for i in rows.tolist()],
        stamps[picked(rows)],
        remarks + " ".join(header.flat),
        fiscal,
    )


def _is_finer(upper: Array, lower: Array) -> bool:
    """Whether the upper headings divide the lower, as two provinces side by side divide their country."""
    named = (upper[1:] != "") & (upper[:-1] != "") & (upper[1:] != upper[:-1])
    return bool(np.any(named & (lower[1:] == lower[:-1]) & (lower[1:] != ""))) and len(set(lower)) > 2


def _unmerged(rest: Array, rows: list[int]) -> Array:
    """These rows of headings, with a merged cell repeated over each of the headings below it."""
    order = sorted(rows)
    levels = rest[order]
    merged = [not _is_finer(upper, lower) for upper, lower in pairwise(levels)]
    for k, j in product(range(len(order) - 1), range(1, rest.shape[1])):
        if merged[k] and not levels[k, j] and any(levels[k + 1 :, j]) and not any(rest[order[:k], j]):
            levels[k, j] = levels[k, j - 1]
    return levels[[order.index(i) for i in rows]]
