"""A date that is spread over several columns or rows, spelt in one cell."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._spelling import FISCAL, is_clock, parts, stamp
from .axis import headed, respelled, within_year
from .grid import NoCalendar

ACROSS_YEARS = (
    "The months or quarters are listed by a year that is not the calendar's, so their dates are unclear. "
    'Give each its calendar year, as in 2020-01, or name the first, as in start="2019Q2".'
)
_CLOCK = "hour", "minute", "second"


def joined(cells: Array, columns: list[int]) -> list[str]:
    """The text of these columns. A number after a year is the part of it that its largest value suggests."""
    texts = [respelled(cells[:, j]) for j in columns]
    kinds = Counter(found.kind for text in texts[0][:2000] if (found := stamp(text)))
    numbers = [int(text) for text in texts[-1] if re.fullmatch(r"\d{1,3}", text)]
    dates = [" ".join(row).strip() for row in zip(*texts, strict=True)]
    if len(columns) == 4 or (len(columns) == 2 and kinds["days"] > kinds["years"]):
        return [re.sub(r" \d\d?$", r"\g<0>:00", date) for date in dates]
    if len(columns) != 2 or not kinds["years"] or 2 < max(numbers, default=4) <= 12:
        return dates

    def spelt(found: re.Match[str]) -> str:
        if max(numbers) > 53:
            return str(np.datetime64(found[1], "D") + np.timedelta64(int(found[2]) - 1, "D"))
        return f"{found[1]} {'H' if max(numbers) <= 2 else 'W'}{found[2]}"

    return [re.sub(r"^(\d{4}) (\d{1,3})$", spelt, date) for date in dates]


def _is_calendar(dates: list[str]) -> bool:
    """Whether these dates, with the day or the month first, mostly move one way by small steps."""
    stamps = [found for date in dates if (found := stamp(date))]
    if len(stamps) < len(dates) or len(set(stamps)) < 2:
        return False
    year, month, day, seconds = np.array([(s.year, s.month, s.day, s.seconds) for s in stamps]).T
    months = 12 * year + (
        3 * month if month.max() == 4 and np.ptp(year) and stamps[0].kind == "months" else month
    )
    readings = [31 * months + day + seconds / 86400, 372 * year + 31 * day + month]
    for steps in map(np.diff, readings[: 1 + (stamps[0].unsure and stamps[0].kind == "days")]):
        steps = steps[steps != 0] * np.sign(np.median(steps[steps != 0]))
        if np.mean((steps > 0) & (steps < 100)) > 0.85:
            return True
    return False


def _guessed(cells: Array, at: int, start: int) -> list[int]:
    """Beside years that repeat, the small numbers that complete them, though no heading says which part."""
    rows = [i for i in range(start, min(len(cells), start + 2000)) if stamp(cells[i, at])]

    def possible(j: int) -> bool:
        unnamed = 0 <= j < cells.shape[1] and (
            not (start and cells[start - 1, j]) or headed(cells[:start, j])
        )
        return bool(unnamed) and all(re.fullmatch(r"\d{1,3}", cell) for cell in cells[rows, j])

    plausible = []
    for offsets in ([-2, -1, 0], [0, 1], [0, 1, 2], [0, 1, 2, 3], [-1, 0]) if rows else ():
        columns = [at + k for k in offsets]
        if all(possible(j) for j in columns if j != at):
            dates = joined(cells[rows], columns)
            largest = max(map(int, cells[rows, columns[1]])) if offsets == [0, 1] else 0
            if largest not in (1, 2, 3) and _is_calendar(dates):
                if len(set(dates)) == len(dates):
                    return columns
                plausible.append(columns)
    return plausible[0] if plausible else []  # with several series stacked


def _part(cells: Array, start: int) -> str:
    """What to write before this column's cells, if they are part of a date. "?" if they are not."""
    present = [cell for cell in cells[start : start + 200] if cell]
    shapes = Counter("clock" if is_clock(cell) else parts(cell)[0] for cell in present)
    shape, count = shapes.most_common(1)[0] if shapes else ("", 0)
    if 3 * count < 2 * len(present):
        return "?"
    ranks = "Q5" in present or any(re.search("quartile|quintile", cell.lower()) for cell in cells[:start])
    if ranks or (shape == "mn" and set(present) <= {"M0", "M1", "M2", "M3", "M4"}):
        return "?"  # quintiles, or measures of money
    if shape in ("M", "mn", "Qn", "nQ", "R", "Hn", "Wn", "clock"):
        return ""
    marks = {"quarter": "Q", "week": "W", "month": "m"} | dict.fromkeys(["day", *_CLOCK], "")
    return marks.get(headed(cells[:start]), "?") if shape == "n" else "?"


def _named(cells: Array, at: int, start: int, yearly: bool) -> tuple[dict[int, str], list[int]]:
    """The columns that are headed or spelt as parts of a year, each with its mark, and those of the clock."""
    near = [
        j for j in range(min(cells.shape[1], 200)) if abs(j - at) <= 5 or parts(cells[start, j])[0] == "M"
    ]
    marks = {j: mark for j in near if j != at and (mark := _part(cells[:, j], start)) != "?"}
    names = {j: "hour" if is_clock(cells[start, j]) else headed(cells[:start, j]) for j in marks}
    day, *clock = ([j for j in marks if names[j] == part][:1] for part in ("day", *_CLOCK))
    rest = sorted((j for j in marks if names[j] not in ("day", *_CLOCK)), key=lambda j: names[j] != "month")
    others = {j: "" if day else marks[j] for j in (rest[:1] + day if yearly and rest else [])}
    timed = clock[0] and (not yearly or (rest and day))
    return others, [j for part in clock for j in part] if timed else []


def _in_calendar_years(dates: list[str]) -> list[str] | None:
    """The dates with some months moved into the next year, if that makes one unbroken run of them."""
    found = {i: s for i, date in enumerate(dates) if (s := stamp(date)) and s.kind in ("months", "quarters")}
    year, month = np.array([(s.year, s.month) for s in found.values()], int).reshape(-1, 2).T
    for opening in range(2, 13):
        years = year + (month < opening)
        if set(np.diff(12 * years + month)) in ({1}, {-1}, {3}, {-3}) and (np.ptp(years) or np.ptp(year)):
            spelt = dict(zip(found, map("{}m{}".format, years, month), strict=True))
            return [spelt.get(i, date) for i, date in enumerate(dates)]
    return None


def spelled(cells: Array, at: int) -> tuple[list[str], list[int]]:
    """The date of each row, from column `at` and those that complete it, and which columns these are."""
    dates = respelled(cells[:, at])
    start, first = next(((i, s) for i, date in enumerate(dates) if (s := stamp(date))), (0, None))
    if first is None:
        return dates, [at]
    yearly = first.kind == "years"
    others, times = _named(cells, at, start, yearly) if yearly or first.kind == "days" else ({}, [])
    written = [date for date in dates[start:] if stamp(date)] if yearly or times else []
    repeated = len(set(written)) < len(written)
    if not repeated and all(dates[start : start + len(written)]):
        others, times = {}, []  # the one column tells the rows apart
    elif yearly and repeated and not others and (guessed := _guessed(cells, at, start)):
        return joined(cells, guessed), guessed
    if first.kind == "days" and not times:
        return dates, [at]
    year = ""
    for i in range(start, len(dates)):
        pieces = [mark + cells[i, j] for j, mark in others.items() if cells[i, j]]
        if time := ":".join(cells[i, j].zfill(2) for j in times if cells[i, j]):
            pieces.append(f"{time}:00" if time.isdigit() else time)
        if pieces:  # a year or a day may be written only where it changes
            year = dates[i] or year
            dates[i] = " ".join([year.removesuffix(" 00:00:00"), *pieces])
        elif first.kind != "days":  # 2019 Jan, Feb, Mar
            if year and not dates[i][-4:].isdigit() and within_year(dates[i]):
                dates[i] = f"{year} {dates[i]}"
            elif found := re.search(r"\d{4}", dates[i]):
                year = found[0]
    if first.kind != "days" and (yearly or dates != respelled(cells[:, at])):
        dates = _by_the_calendar(dates, yearly and bool(FISCAL.fullmatch(cells[start, at])))
    return dates, [at, *others, *times]


def _by_the_calendar(dates: list[str], fiscal: bool) -> list[str]:
    """Under 2015-16, January is in 2016. Under a 2015 that starts in October, it could be in either."""
    stamps = [s for date in dates if (s := stamp(date)) and s.kind in ("months", "quarters")]
    if not stamps:
        return dates
    moved, order = _in_calendar_years(dates), pd.Index([12 * s.year + s.month for s in stamps])
    if fiscal and moved and all(s.kind == "months" and not s.unsure for s in stamps):
        return moved
    if fiscal or (moved and not (order.is_monotonic_increasing or order.is_monotonic_decreasing)):
        raise NoCalendar(ACROSS_YEARS)
    return dates
