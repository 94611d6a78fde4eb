"""Find the time axis of a grid, and spell each of its dates in one cell."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._labels import direction
from ..core.plumbing._spelling import is_clock, parts, plain, stamp
from .grid import NoCalendar
from .numbers import is_number

_HEADINGS = {
    "year": "year|yr|yyyy|jahr|annee|ano|anno|jaar|ar|rok",
    "quarter": "quarter|qtr|q|quartal|trimestre",
    "month": "month|mon|mo|mth|mnth|mm|monat|mois|mes|mese|maand",
    "week": "(year[ _]?)?week|woche|semaine",
    "hour": "hour|hr|hh|stunde|heure|hora",
    "minute": "minute|min",
    "second": "second|sec",
    "day": "day|dd|dy|tag|jour|dia|giorno|dag",
    "period": "period|periode|periodo",
    "date": r"(\w+[ _]|sas)?date|datum|fecha|zeit|time([ _]?(period|stamp))?|datetime",
}
FISCAL = re.compile(r"(?:FY ?)?(\d{4}) ?[-–/] ?(?:\d\d)?(\d\d)")
ACROSS_YEARS = (
    "The months or quarters are listed by a year that is not the calendar's, so their dates are unclear. "
    'Give each its calendar year, as in 2020-01, or name the first, as in start="2019Q2".'
)


def heading(cell: str) -> str:
    """Which part of a date this is the usual heading for, if any."""
    text = plain(cell[:40])
    return next((part for part, words in _HEADINGS.items() if re.fullmatch(words, text)), "")


def _heading(cells: Array) -> str:
    return next(filter(None, (heading(cell) for cell in cells[:100] if cell[:1].isalpha())), "")


def _respelled(cells: Array) -> list[str]:
    """Fiscal years, and dates that are stored as numbers, in a usual spelling."""
    spans = [m for cell in cells if (m := FISCAL.fullmatch(cell))]
    if (len({m[1] for m in spans}) > 1 or (spans and int(spans[0][2]) > 12)) and all(
        (int(m[1]) + 1) % 100 == int(m[2]) for m in spans
    ):
        years = {m[0]: m[1] for m in spans}
        return [years.get(cell, cell) for cell in cells]
    padded = [m for cell in cells if (m := re.fullmatch(r"(\d{4})(KW|-?)(\d\d)", cell))]
    if {m[3] for m in padded} == {"01", "02", "03", "04"} and (
        padded[0][2] == "KW" or _heading(cells) == "quarter"
    ):
        quarters = {m[0]: f"{m[1]}Q{int(m[3])}" for m in padded}
        return [quarters.get(cell, cell) for cell in cells]
    numeric = {c: float(c.replace(",", ".")) for c in cells if re.fullmatch(r"[0-9]{4,13}([.,][0-9]+)?", c)}
    x, dates = np.array(list(numeric.values())), None
    if len(x) < 2:
        return list(cells)
    if x.max() < 2200 and (x % 1).any():
        twelfths = np.floor(12 * x + 0.25).astype(int)
        rest = 12 * x - twelfths  # 2019.25 is a quarter of the way through 2019, and 2019.042 is mid-January
        if np.abs(rest).max() < 0.06 or np.abs(rest - 0.5).max() < 0.06:
            dates = [f"{n // 12}m{n % 12 + 1}" for n in twelfths]
        elif any(re.search(r"[.,]0[1-9]$", cell) for cell in numeric):  # after 2019.09, 2019.1 is October
            dates = [f"{value:.2f}" for value in x]
    elif _heading(cells) and x.min() > 2200:
        if x.max() < 22000 and set(x % 10) == {1, 2, 3, 4}:
            dates = [f"{value // 10:.0f}Q{value % 10:.0f}" for value in x]
        elif _heading(cells) == "week" and 190000 < x.min() < x.max() < 220000:
            dates = [f"{value // 100:.0f}W{value % 100:.0f}" for value in x]
        elif x.max() < 80000:  # a spreadsheet counts days
            dates = pd.to_datetime(x, unit="D", origin="1899-12-30").round("s").astype(str)
        elif 1e8 < x.min() < x.max() < 4e12:  # and Unix counts seconds, or thousandths of them
            dates = pd.to_datetime(x, unit="ms" if x.max() > 4e9 else "s").astype(str)
    spelled = {} if dates is None else dict(zip(numeric, dates, strict=True))
    return [spelled.get(cell, cell) for cell in cells]


def score(cells: Array) -> int:
    """How many different dates this row or column holds, or zero if it is no time axis."""
    cells = np.r_[cells[:2000], cells[2000 :: len(cells) // 2000 + 1]]  # a sample is enough to compare
    digits = [cell for cell in cells if re.search(r"^\d|\d\D{0,3}$", cell)]
    named = bool(_heading(cells))
    sample = digits[:: len(digits) // 50 + 1]
    datelike = (bool(stamp(cell) or re.match(r"(FY ?)?[12]\d{3} ?[-–/.,]", cell)) for cell in sample)
    if not named and 2 * sum(datelike) <= len(sample):
        return 0
    dates = [cell for cell in _respelled(cells) if cell]
    distinct = {cell for cell in set(dates) if stamp(cell)}
    found = [cell for cell in dates if cell in distinct]
    if not named and sum(map(is_number, sample)) > len(sample) / 2:  # a price of 2019 is not a year
        stamps = pairwise(filter(None, map(stamp, found[:2000])))
        steps = Counter(
            1 if a.kind == "days" else 12 * (b.year - a.year) + b.month - a.month
            for a, b in stamps
            if a != b and a.kind == b.kind
        )
        usual = max(steps[sign * months] for sign in (1, -1) for months in (1, 3, 6, 12, 24, 48, 60, 120))
        if 2 * len(found) <= len(digits) or usual < max(0.6 * steps.total(), len(distinct) > 1):
            return 0
    if any(re.match("release|publi|(last )?update|vintage|realtime", cell.lower()) for cell in cells[:3]):
        return min(len(distinct), 1)  # when a figure came out, and not what it refers to
    return len(distinct) if named or len(found) > 1 else 0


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
    name = _heading(cells[:start])
    if shape == "n" and name:
        return {"quarter": "Q", "week": "W", "month": "m"}.get(name, "")
    return "?"


def within_year(cell: str) -> bool:
    """Whether this is a month or a quarter with no year: Jan, Q1, M01."""
    return parts(cell)[0] in ("M", "mn", "Qn", "nQ", "R")


def agree(a: Array, b: Array) -> bool:
    """Whether two columns give the same dates, as far as the coarser of them goes."""
    differ = 0
    for one, two in zip(*(map(stamp, _respelled(cells[:2000])) for cells in (a, b)), strict=True):
        if one and two:
            kinds = {one.kind, two.kind}
            months = 12 if "years" in kinds else 3 if "quarters" in kinds else 1
            same = one.year == two.year and (one.month - 1) // months == (two.month - 1) // months
            differ += not (same if kinds != {"days"} else one.year == two.year and {*one[2:4]} == {*two[2:4]})
        else:
            differ += bool(one or two)
    return differ <= 1


def joined(cells: Array, columns: list[int]) -> list[str]:
    """The text of these columns, which together spell each date."""
    return [" ".join(row).strip() for row in zip(*(_respelled(cells[:, j]) for j in columns), strict=True)]


def _with_unnamed_parts(cells: Array, at: int, start: int) -> tuple[list[str], list[int]] | None:
    """Years that repeat, beside small numbers with no heading. Try each order until the dates run one way."""
    rows = [i for i in range(start, min(len(cells), start + 2000)) if stamp(cells[i, at])]

    def small(j: int) -> bool:
        unnamed = 0 <= j < cells.shape[1] and not (start and cells[start - 1, j])
        return unnamed and all(re.fullmatch(r"\d\d?", cell) for cell in cells[rows, j])

    for offsets in [-2, -1, 0], [0, 1], [0, 1, 2], [0, 1, 2, 3], [-1, 0]:
        columns = [at + k for k in offsets]
        if all(small(j) for j in columns if j != at):
            dates = joined(cells, columns)
            written, hour = pd.Index([dates[i] for i in rows]), ":00" * (len(columns) == 4)
            if written.is_unique and all(map(stamp, written + hour)) and direction(written):
                return [date + hour for date in dates], columns
    return (joined(cells, [at, at + 1]), [at, at + 1]) if small(at + 1) else None  # several series, stacked


def _into_calendar_years(dates: list[str]) -> list[str]:
    """Months under fiscal years. In an unbroken run of them, the fiscal year must start in the same month."""
    found = {i: s for i, date in enumerate(dates) if (s := stamp(date)) and s.kind != "years"}
    if found and {s.kind for s in found.values() if not s.unsure} == {"months"}:
        for opening in range(2, 13):
            years = [s.year + (s.month < opening) for s in found.values()]
            ticks = [12 * year + s.month for year, s in zip(years, found.values(), strict=True)]
            if set(np.diff(ticks)) in ({1}, {-1}, {3}, {-3}) and (
                len(set(years)) > 1 or len({s.year for s in found.values()}) > 1
            ):
                spelt = {i: f"{year}m{s.month}" for year, (i, s) in zip(years, found.items(), strict=True)}
                return [spelt.get(i, date) for i, date in enumerate(dates)]
    raise NoCalendar(ACROSS_YEARS)


def spelled(cells: Array, at: int) -> tuple[list[str], list[int]]:
    """The date of each row, from column `at` and those that complete it, and which columns these are."""
    dates = _respelled(cells[:, at])
    start, first = next(((i, s) for i, date in enumerate(dates) if (s := stamp(date))), (0, None))
    if first is None:
        return dates, [at]
    yearly = first.kind == "years"
    marks = {
        j: mark
        for j in range(min(cells.shape[1], 200))
        if abs(j - at) <= 5 or (yearly and parts(cells[start, j])[0] == "M")
        if j != at and (mark := _part(cells[:, j], start)) != "?"
    }
    named = {j: "hour" if is_clock(cells[start, j]) else _heading(cells[:start, j]) for j in marks}
    day, *clock = ([j for j in marks if named[j] == part][:1] for part in ("day", "hour", "minute", "second"))
    rest = sorted(
        (j for j in marks if named[j] not in ("day", "hour", "minute", "second")),
        key=lambda j: named[j] != "month",
    )
    others = rest[:1] + day if yearly and rest else []
    times = (
        [j for part in clock for j in part] if clock[0] and (first.kind == "days" or (others and day)) else []
    )
    written = [date for date in dates[start:] if stamp(date)] if yearly else []
    if yearly and len(set(written)) == len(written) and all(dates[start : start + len(written)]):
        others, times = [], []  # the years alone tell the rows apart
    elif (
        len(set(written)) < len(written) and not others and (unnamed := _with_unnamed_parts(cells, at, start))
    ):
        return unnamed
    year = ""
    for i in range(start, len(dates)):
        pieces = [("" if day else marks[j]) + cells[i, j] for j in others if cells[i, j]]
        if time := ":".join(cells[i, j].zfill(2) for j in times if cells[i, j]):
            pieces.append(time + ":00" * time.isdigit())
        if pieces:  # a year or a day may be written only where it changes
            year = dates[i] or year
            dates[i] = " ".join([year.removesuffix(" 00:00:00"), *pieces])
        elif first.kind != "days":  # 2019 Jan, Feb, Mar
            if year and not dates[i][-4:].isdigit() and within_year(dates[i]):
                dates[i] = f"{year} {dates[i]}"
            elif found := re.search(r"\d{4}", dates[i]):
                year = found[0]
    if (
        yearly
        and FISCAL.fullmatch(cells[start, at])
        and any((s := stamp(d)) and s.kind != "years" for d in dates)
    ):
        dates = _into_calendar_years(dates)
    return dates, [at, *others, *times]
