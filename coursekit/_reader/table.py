"""Find the table among titles and notes, and turn it so that time runs down."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._spelling import Stamp, stamp
from .axis import heading, score, spelled, within_year
from .cells import SPACES, SPILLED
from .numbers import is_number

_SUMMARY = re.compile(
    r"\b(total|sum|summe|average|avg|mean|annual|footnotes?|flags?|m13|q0?5)\b|^#|^\d{4}13$", re.IGNORECASE
)


@dataclass
class Table:
    body: pd.DataFrame  # a row for each date, without the dates, numbered as in the file
    header: Array  # the rows of headings over the body, the likeliest names first
    dates: list[str]
    stamps: list[Stamp]
    remarks: str  # the text around it

    def row(self, i: int) -> str:
        return f"{self.body.index.name} {self.body.index[i]}"


def listed(items: list[str]) -> str:
    first = ", ".join(f"{item!r:.50}" for item in items[:5])
    return f"{first} and {len(items) - 5:,} more" if len(items) > 5 else first


def _skip(grid: pd.DataFrame, why: str, notes: list[str]) -> str:
    """Say that these rows are skipped, and return their text."""
    lines = {
        n: " ".join(filter(None, row)) for n, row in zip(grid.index, grid.to_numpy(), strict=True) if any(row)
    }
    if lines:
        first, last, name = min(lines), max(lines), grid.index.name
        which = f"{name} {first}" if first == last else f"{len(lines):,} {name}s from {first} to {last}"
        more = "…" if first != last or len(lines[first]) > 50 else ""
        notes.append(f"Skipped {which}, {why}: {lines[first][:50]!r}{more}")
    return "\n".join(lines.values())


def scores(grid: pd.DataFrame) -> tuple[list[int], list[int]]:
    """How many dates each of the first columns holds, and each of the first rows."""
    cells = grid.to_numpy()
    return [score(column) for column in cells.T[:200]], [score(row) for row in cells[:200]]


def _upright(grid: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, int, str]:
    """The grid with its dates down a column, which column that is, and any text cut off on the way."""
    cells, (down, across) = grid.to_numpy(), scores(grid)
    if not grid.size:
        raise ValueError("The file is empty. Download it again.")
    if not any(down + across):
        problem = "No dates were found in the file. It needs a column or a row of them, such as 2024-03-31,"
        advice = "2024-03, 2024Q1 or 2024. For numbers with no dates, use pandas.read_csv."
        raise ValueError(" ".join([problem, advice, *notes]))
    if max(down) >= max(across):
        at = next(j for j, count in enumerate(down) if count >= 0.8 * max(down))
        for j in range(at + 2, len(down)):  # tables side by side, each with its own dates
            others = 2 * down[j] > down[at] and not down[j - 1] and sum(cells[:, j] != cells[:, at]) > 1
            if others and _has_numbers(cells[:, at + 1 : j]):
                return grid.iloc[:, :j], at, _skip(grid.iloc[:, j:].T, "with other dates", notes)
        return grid, at, ""
    at = next(i for i, count in enumerate(across) if count >= 0.8 * max(across))
    dated = np.array([bool(stamp(cell)) for cell in cells[at]])
    again = [
        i for i in range(at + 1, len(cells)) if dated.any() and (cells[i, dated] == cells[at, dated]).all()
    ]
    end = min(again, default=len(cells))
    remarks = _skip(grid.iloc[:at], "above the table", notes) + _skip(
        grid.iloc[end:], "below the table", notes
    )
    return grid.iloc[at:end].T, 0, remarks


def _has_numbers(cells: Array) -> bool:
    return any(map(is_number, cells.flat))


def _header(rest: Array, first: int, stamps: list[Stamp | None]) -> list[int]:
    """The unbroken run of rows with headings above row `first`."""
    rows: list[int] = []
    for i in range(first - 1, max(first - 2000, -1), -1):
        if rows and (stamps[i] or not any(rest[i])):
            break
        if any(rest[i]) and not stamps[i]:
            rows.insert(0, i)
    return rows


def _dated_rows(rest: Array, dates: list[str], stamps: list[Stamp | None]) -> list[int]:
    """The rows of the first table that is not much shorter than the longest."""
    kind = Counter(s.kind for s in stamps if s).most_common(1)[0][0]
    months = [(s.year, s.month) for s in stamps if s and s.kind in ("days", "months")]
    alike = kind in ("days", "months") and len(set(months)) == len(months)  # March 2024, or 2024-03-01
    rows = [i for i, s in enumerate(stamps) if s and s.kind in (("days", "months") if alike else [kind])]
    tables, seen = [[rows[0]]], {dates[rows[0]]}
    for before, i in pairwise(rows):
        between = range(before + 1, i)
        headings = [k for k in between if any(rest[k]) and not stamps[k] and not _has_numbers(rest[k])]
        if headings:
            top = _header(rest, tables[-1][0], stamps)
            same = any((rest[k] == rest[headings[-1]]).all() for k in top)
            apart = not top or not all(any(rest[k]) for k in between) or all(rest[headings[-1]])
            if dates[i] in seen or (apart and not same):
                tables.append([])
                seen = set()
        tables[-1].append(i)
        seen.add(dates[i])
    longest = max(map(len, tables))
    return next(table for table in tables if 2 * len(table) > longest)


def find(grid: pd.DataFrame, separator: str, notes: list[str]) -> Table:
    grid, at, remarks = _upright(grid, notes)
    cells, name = grid.to_numpy(), grid.index.name
    dates, used = spelled(cells, at)
    known = {date: stamp(date) for date in set(dates)}
    stamps, rest = [known[date] for date in dates], np.delete(cells, used, axis=1)
    if not any(stamps):
        raise ValueError(
            f"The parts of the dates do not fit together, as in {dates[-1]!r:.60}. Write each as 2024-03-31."
        )
    rows = _dated_rows(rest, dates, stamps)
    first, last, top = rows[0], rows[-1], _header(rest, rows[0], stamps)

    def form(i: int) -> str:
        return re.sub(r"\d+", "0", dates[i])

    for i in range(max(first - 1, 0), min(last + 2, len(cells))):
        loose = i > last and name == "row"  # the newest date often carries a remark
        year = r".{0,12}(19|20)\d\d.{0,15}" if loose else r"\w*\W?(19|20)\d\d\W?\w*"
        misspelt = form(i) in (form(first), form(last)) or re.fullmatch(year, dates[i])
        inside = first < i < last or misspelt
        if inside and not stamps[i] and _has_numbers(rest[i]) and not _SUMMARY.search(dates[i]):
            what = f"{dates[i]!r:.60}, which is not a date" if dates[i] else "numbers but no date"
            raise ValueError(
                f"{name.title()} {grid.index[i]} has {what}. Correct it in the file, or delete it."
            )

    if len(used) > 1:
        notes.append(
            f"Took the dates from {grid.columns.name}s {' and '.join(map(str, grid.columns[sorted(used)]))}."
        )
    elif not within_year(cells[first, at]) and dates[first] != cells[first, at]:
        notes.append(f"Read the date {cells[first, at]} as {dates[first]}, and the others likewise.")

    # Names come from the row that heads the dates too, or else from the fullest row of words.
    titled = [i for i in range(min(first, 50)) if cells[i, 0].lower() in ("title", "name") and any(rest[i])]
    top = [i for i in dict.fromkeys(titled + top) if separator not in SPACES or cells[i, 0][:1] != "#"]
    top.sort(
        key=lambda i: (
            not heading(cells[i, at]) or any(map(stamp, rest[i, :3])),
            all(map(is_number, filter(None, rest[i]))),
            -np.count_nonzero(rest[i]),
            len(cells[i, at]) > 20,
        )
    )
    words = [i for i in top if i == top[0] or not _has_numbers(rest[i]) or name == "column"]
    header = cells[words]
    if name == "row" and separator:
        _require_alignment(header, grid.iloc[rows], at, separator)
    outside = np.setdiff1d(np.arange(len(cells)), rows + words)
    for why, part in (
        ("above the data", outside[outside < first]),
        ("among the data", outside[(first < outside) & (outside < last)]),
        ("below the data", outside[outside > last]),
    ):
        remarks += _skip(
            grid.iloc[[i for i in part if any(rest[i]) or not heading(cells[i, at])]], why, notes
        )
    body = grid.iloc[rows].drop(columns=grid.columns[used])
    found = [s for i in rows if (s := stamps[i])]
    return Table(
        body,
        _unmerged(rest, words),
        [dates[i] for i in rows],
        found,
        remarks + " ".join(header.flat),
    )


def _unmerged(rest: Array, rows: list[int]) -> Array:
    """These rows of headings, with a merged cell repeated over each of the headings below it."""
    order = sorted(rows)
    levels = rest[order]
    for k, j in product(range(len(order) - 1), range(1, rest.shape[1])):
        if not levels[k, j] and any(levels[k + 1 :, j]) and not any(rest[order[:k], j]):
            levels[k, j] = levels[k, j - 1]
    return levels[[order.index(i) for i in rows]]


def _require_alignment(header: Array, body: pd.DataFrame, at: int, separator: str) -> None:
    """Refuse rows whose cells have slipped out of their columns."""
    filled = body.to_numpy() != ""
    widths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    if separator in SPACES and np.ptp(widths):
        odd = body.index[(widths != np.bincount(widths).argmax()).argmax()]
        raise ValueError(
            f"Row {odd} has more or fewer cells than the others, and spaces do not show which is which. "
            "Write NA for a missing value, or save the file as CSV."
        )
    named = np.flatnonzero((header != "").any(axis=0)).max(initial=at) + 1
    if len(header) and separator in (",", *SPACES):
        for n, row in zip(body.index, body.to_numpy()[:, max(named, at + 1) :], strict=True):
            if _has_numbers(row):
                raise ValueError(SPILLED.format(n, separator[0]))
