"""Which columns of a table are series, what they are called, and what tells stacked series apart."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._spelling import stamp
from .axis import heading, score
from .numbers import mostly_numbers

COUNTER = re.compile(r"series \d+|unnamed.*|index|obs|no\.?|#|t|id|row\w*|time|period")
_LARGEST = {"quarter": 4, "month": 12, "week": 53, "day": 31, "hour": 24, "period": 12}


def names(levels: Array, numbers: Collection[int]) -> list[str]:
    """A different name for each column, from as few rows of headings as will do."""
    chosen = [""] * len(numbers)
    for level in levels:
        longer = [f"{name} {cell}".strip() for name, cell in zip(chosen, level, strict=True)]
        if len(set(longer) - {""}) > len(set(chosen) - {""}):
            chosen = longer
    counts = Counter(chosen)
    return [
        f"{name} ({n})" if name and counts[name] > 1 else name or f"series {n}"
        for name, n in zip(chosen, numbers, strict=True)
    ]


def keys(cells: Array, dates: pd.Index, numeric: list[int]) -> list[int]:
    """The columns that name the series in a long table, where each date comes once for each series."""
    if dates.is_unique:
        return []
    group = pd.factorize(dates)[0]
    rare = len(group) < 1.3 * (group.max() + 1)  # repeats may be mistakes, so the names must be convincing
    most, chosen = np.bincount(group).max(), list[int]()
    codes = {j: pd.factorize(cells[:, j])[0] for j in range(cells.shape[1])}
    codes = {
        j: code
        for j, code in codes.items()
        if 0 < code.max() < len(code) / 2
        and (j in numeric or all(cells[:, j]) or np.mean(cells[:, j] == "") < 0.6)
        and (j not in numeric or code.max() < (2 * most if "".join(cells[:, j]).isdigit() else most))
    }
    if rare:
        codes = {j: code for j, code in codes.items() if all(cells[:, j]) and np.bincount(code).min() > 1}
    while codes and len(chosen) < 10:
        split = {j: pd.factorize(group * (code.max() + 1) + code)[0] for j, code in codes.items()}
        best = max(split, key=lambda j: (split[j].max(), j not in numeric, -codes[j].max()))
        if split[best].max() == group.max():
            break
        group, chosen = split[best], [*chosen, best]
    return sorted(chosen)


def numeric(cells: Array, bare: Array, titles: list[str], missing: Collection[str]) -> list[int]:
    """The columns of numbers, other than those that are headed as parts of dates."""
    found = [j for j, column in enumerate(cells.T) if mostly_numbers(column, bare[:, :, j], missing)]

    def dates(j: int) -> bool:
        part, column = heading(titles[j]), cells[:, j]
        if not part or len(titles[j]) <= 2:
            return False
        small = all(
            re.fullmatch(r"\d{0,3}", cell) and int(cell or 0) <= _LARGEST.get(part, -1) for cell in column
        )
        return small or score(column) > 0

    return [j for j in found if not dates(j)] or found


def counts_rows(column: Array, title: str) -> bool:
    whole = COUNTER.fullmatch(title.lower()) and all(map(str.isdecimal, column))
    return bool(whole) and len(set(np.sign(np.diff(column.astype(float))))) == 1


def repeats_the_date(column: Array, title: str, dates: pd.DatetimeIndex) -> bool:
    """Whether these numbers are the dates again, in another form, or a part of them such as the month."""
    sample = slice(None, None, len(column) // 2000 + 1) if len(column) > 4000 else slice(None)
    x = pd.to_numeric([cell.replace(",", ".") for cell in column[sample]], errors="coerce").astype(float)
    dates, x = dates[sample][np.isfinite(x)], x[np.isfinite(x)]
    if 2 * len(x) <= len(column[sample]) or len(x) < 3:
        return False
    x, dates = x[order := dates.argsort()], dates[order]
    rises = np.all(np.diff(x) >= 0)
    if not rises and (x % 1).any():
        return False
    years, days = dates.year + (dates.day_of_year - 1) / 365.25, (dates - dates[0]) / pd.Timedelta(days=1)
    if rises:
        if np.abs(x - years).max() < 1.01 or any(_codes(x, years, scale) for scale in (10, 100, 10_000)):
            return True
        since_1970 = days + dates[0].toordinal() - 719_163
        if min(np.abs(count - since_1970).max() for count in (x - 25_569, x / 86_400, x / 86_400_000)) < 1.01:
            return True  # as a spreadsheet or Unix counts them
    if (
        heading(title)
        and len(np.unique(x)) == len(dates.unique()) > 2
        and np.all(np.isin(np.diff(x), (0, 1)))
    ):
        return True  # a count of the periods
    if title.startswith("series ") and np.all(x == 1) and np.all(dates.day == 1):
        return True
    cycles = [
        dates.month,
        dates.quarter,
        dates.day,
        dates.day_of_year,
        dates.isocalendar().week,
        dates.year % 100,
    ]
    cycles += [dates.hour, dates.hour + 1, dates.minute, dates.day_of_week]
    cycles += [dates.day_of_week + 1, (dates.day_of_week + 1) % 7, (dates.day_of_week + 1) % 7 + 1]
    wraps = len(x) > 5 and not rises  # without which it may be any series that rises by one
    return wraps and any(np.array_equal(x, np.asarray(part, float)) for part in cycles)


def _codes(x: Array, years: Array, scale: int) -> bool:
    """Whether these are such numbers as 20194, 201904 or 20190401."""
    if np.abs(x // scale - years).max() > 1.5 or (x % 1).any():
        return False
    return all(stamp(f"{code:.0f}") for code in x) if scale > 10 else set(x % 10) <= {1, 2, 3, 4}


def measured(cells: Array, titles: list[str], columns: list[int], keys: list[int]) -> list[int]:
    """Leave out codes and settings that a database repeats on every row of a series."""
    if not keys and not any(
        re.fullmatch(r"(obs[ _])?value|.*[ _](code|id)", titles[j].lower()) for j in columns
    ):
        return columns
    count = len(set(map(tuple, cells[:, keys])))
    varied = [j for j in columns if len(set(map(tuple, cells[:, [*keys, j]]))) > count]
    return varied if varied and len(columns) < cells.shape[1] else columns


def seasons(titles: list[str]) -> dict[int, int]:
    """The month that each column starts, if there is one for every month or quarter of the year."""
    stamps = {j: stamp(f"2000 {title}") for j, title in enumerate(titles)}
    months = {j: s.month for j, s in stamps.items() if s and s.kind in ("months", "quarters")}
    whole_year = sorted(months.values()) in ([*range(1, 13)], [1, 4, 7, 10])
    return months if whole_year and "Q5" not in titles else {}
