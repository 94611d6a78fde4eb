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
    group = pd.factorize(dates)[0]
    rare = len(group) < 1.3 * (group.max() + 1)  # repeats may be mistakes, so the names must be convincing
    if dates.is_unique:
        return []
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


def numeric(cells: Array, titles: list[str], missing: Collection[str], leftmost: bool) -> list[int]:
    """The columns of numbers, other than row numbers and parts of dates."""
    found = [j for j, column in enumerate(cells.T) if mostly_numbers(column, missing)]

    def counts_rows(j: int) -> bool:
        unnamed = re.fullmatch(r"series \d+|unnamed.*|index|obs|no\.?|#|t|id|row\w*", titles[j].lower())
        whole = j == 0 and leftmost and unnamed and all(map(str.isdecimal, cells[:, j]))
        return bool(whole) and len(set(np.sign(np.diff(cells[:, j].astype(float))))) == 1

    def dates(j: int) -> bool:
        part = heading(titles[j])
        return (
            bool(part) and len(titles[j]) > 2 and (score(cells[:, j]) > 0 or "".join(cells[:, j]).isdigit())
        )

    return [j for j in found if not (counts_rows(j) or dates(j))] or found


def measured(cells: Array, titles: list[str], columns: list[int], keys: list[int]) -> list[int]:
    """Leave out codes and settings that a database repeats on every row of a series."""
    if not keys and not any(
        re.fullmatch(r"(obs[ _])?value|.*[ _](code|id)", titles[j].lower()) for j in columns
    ):
        return columns
    count = len(set(map(tuple, cells[:, keys])))
    varied = [j for j in columns if len(set(map(tuple, cells[:, [*keys, j]]))) > count]
    return varied if varied and len(columns) < cells.shape[1] else columns


def seasons(titles: list[str], columns: list[int]) -> dict[int, int]:
    """The month that each column starts, if there is one for every month or quarter of the year."""
    stamps = {j: stamp(f"2000 {titles[j]}") for j in columns}
    months = {j: s.month for j, s in stamps.items() if s and s.kind in ("months", "quarters")}
    whole_year = sorted(months.values()) in ([*range(1, 13)], [1, 4, 7, 10])
    return months if whole_year and "Q5" not in titles else {}
