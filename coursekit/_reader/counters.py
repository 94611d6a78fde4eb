"""Row numbers, months and numbered years in a file with no calendar must agree with a count of its rows."""

import re

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._labels import direction
from ..core.plumbing._spelling import stamp
from .axis import heading, within_year
from .columns import COUNTER


def _steps(labels: Array, title: str, start: pd.Period) -> tuple[Array, int] | None:
    """Which rows follow the one before, and the first month if it shows. None if these are no labels."""
    part, months = heading(title), {"M": 1, "Q": 3}.get(start.freqstr[0], 12)
    if all(re.fullmatch(r"\d\d?-(0[1-9]|1[0-2])", label) for label in labels):
        ticks = np.array([12 * int(label[:-3]) + int(label[-2:]) for label in labels])
        return np.diff(ticks) == months, int(labels[0][-2:])
    if 2 * sum(map(within_year, labels)) > len(labels):
        seasons = [stamp(f"2000 {label}") if within_year(label) else None for label in labels]
        ticks = np.array([season.month if season else np.nan for season in seasons])
        named = seasons[0] and seasons[0].kind == "months"
        return np.diff(ticks) % 12 == months % 12, int(ticks[0]) if named else 0
    if not all(re.fullmatch(r"\d{1,9}", label) for label in labels):
        return None
    ticks = labels.astype(np.int64)
    steps = np.diff(ticks)
    cycle = {"month": 12, "quarter": 4, "period": ticks.max(), "day": ticks.max()}.get(part)
    if part == "year":
        return (steps == 1) | ((steps == 0) & (months < 12)), 0
    if cycle and ticks.max() <= cycle:
        return steps % cycle == (months if part == "month" else 1) % cycle, ticks[0] if part == "month" else 0
    if np.mean(np.abs(steps) == 1) >= (0.5 if part or COUNTER.fullmatch(title.lower()) else 2):
        return steps == 1, 0
    return None


def in_order(body: pd.DataFrame, titles: list[str], start: pd.Period) -> tuple[pd.DataFrame, list[int]]:
    """The rows with the oldest first, and the columns that only count them."""
    faults = []
    for rows in body, body.iloc[::-1]:
        cells = rows.to_numpy()
        leading = range(min(4, cells.shape[1] - 1) if len(rows) > 1 else 0)
        found = {
            j: steps
            for j in leading
            if (j == 0 or "series" not in titles[j]) and (steps := _steps(cells[:, j], titles[j], start))
        }
        wrong = [(int(follows.argmin()) + 1, j) for j, (follows, _) in found.items() if not follows.all()]
        if wrong:
            i, j = min(wrong)
            faults.append(
                f"{rows.index.name.title()} {rows.index[i]} has {cells[i, j]!r} after {cells[i - 1, j]!r}, "
                f"so the rows are not one period apart from {start} on. Give the file one row for each "
                "period, with NA for what is missing."
            )
            continue
        for j, (_, month) in found.items():
            if month and start.freqstr[0] == "M" and month != start.month:
                raise ValueError(
                    f"The file starts in month {month}, with {cells[0, j]!r}, and start is {start}. "
                    "Name the same month."
                )
        if (
            not found
            and not any(re.match(r"[-+.\d]", label) for label in cells[:, 0])
            and direction(pd.Index(cells[:, 0])) < 0
        ):
            raise ValueError(
                "The rows seem to run from the newest to the oldest. Put the oldest first in the file."
            )
        return rows, list(found)
    raise ValueError(faults[0])
