"""Tell whether a row or a column of a grid holds dates."""

import re
from collections import Counter
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array
from ..core.plumbing._shapes import shaped, stamped
from ..core.plumbing._spelling import FISCAL, parts, plain, stamp
from .numbers import is_number

_HEADINGS = {
    "year": "year|yr|yyyy|jahr|annee|ano|anno|jaar|ar|rok",
    "quarter": "quarter|qtr|q|quartal|trimestre",
    "month": "month|mon|mo|mth|mnth|mm|monat|mois|mes|mese|maand",
    "week": "(year[ _]?)?week|wk|woche|semaine",
    "hour": "hour|hr|hh|stunde|heure|hora",
    "minute": "minute|min",
    "second": "second|sec",
    "day": "day|dd|dy|tag|jour|dia|giorno|dag",
    "period": "period|doy|day[ _]of[ _]year|periode|periodo",
    "date": r"(\w+[ _]|sas)?date|datum|fecha|zeit|time([ _]?(period|stamp))?|datetime",
}
_PADDED, _NUMERIC = re.compile(r"(\d{4})(KW|-?)(\d\d)"), re.compile(r"[0-9]{4,13}([.,][0-9]+)?")
_UNUSUAL = re.compile("|".join(spelling.pattern for spelling in (FISCAL, _PADDED, _NUMERIC)))


def heading(cell: str) -> str:
    """Which part of a date this is the usual heading for, if any."""
    text = plain(cell[:40])
    return next((part for part, words in _HEADINGS.items() if re.fullmatch(words, text)), "")


def headed(cells: Array) -> str:
    """The same for a column."""
    return next(filter(None, (heading(cell) for cell in cells[:100] if cell[:1].isalpha())), "")


def respelled(cells: Array) -> list[str]:
    """Fiscal years, and dates that are stored as numbers, in a usual spelling."""
    unusual = shaped(written := cells.tolist(), _UNUSUAL)
    spans = [m for cell in unusual if (m := FISCAL.fullmatch(cell))]
    if (len({m[1] for m in spans}) > 1 or (spans and int(spans[0][2]) > 12)) and all(
        (int(m[1]) + 1) % 100 == int(m[2]) for m in spans
    ):
        years = {m[0]: m[1] for m in spans}
        return [years.get(cell, cell) for cell in cells]
    padded = [m for cell in unusual if (m := _PADDED.fullmatch(cell))]
    if {m[3] for m in padded} == {"01", "02", "03", "04"} and (
        padded[0][2] == "KW" or headed(cells) == "quarter"
    ):
        quarters = {m[0]: f"{m[1]}Q{int(m[3])}" for m in padded}
        return [quarters.get(cell, cell) for cell in cells]
    numeric = {c: float(c.replace(",", ".")) for c in unusual if _NUMERIC.fullmatch(c)}
    x, dates = np.array(list(numeric.values())), None
    if len(x) < 2:
        return written
    if x.max() < 2200 and (x % 1).any():
        twelfths = np.floor(12 * x + 0.25).astype(int)
        rest = 12 * x - twelfths  # 2019.25 is a quarter of the way through 2019, and 2019.042 is mid-January
        if np.abs(rest).max() < 0.06 or np.abs(rest - 0.5).max() < 0.06:
            dates = [f"{n // 12}m{n % 12 + 1}" for n in twelfths]
        elif any(re.search(r"[.,]0[1-9]$", cell) for cell in numeric) and np.mean(x % 1 < 0.125) > 0.9:
            dates = [f"{value:.2f}" for value in x]  # after 2019.09, 2019.1 is October
    elif headed(cells) and x.min() > 2200:
        if x.max() < 22000 and set(x % 10) == {1, 2, 3, 4}:
            dates = [f"{value // 10:.0f}Q{value % 10:.0f}" for value in x]
        elif headed(cells) == "week" and 190000 < x.min() < x.max() < 220000:
            dates = [f"{value // 100:.0f}W{value % 100:.0f}" for value in x]
        elif x.max() < 80000 and not (len(x) > 12 and np.all(x % 100 <= 12)):  # a spreadsheet counts days
            dates = pd.to_datetime(x, unit="D", origin="1899-12-30").round("s").astype(str)
        elif 1e8 < x.min() < x.max() < 4e12:  # and Unix counts seconds, or thousandths of them
            dates = pd.to_datetime(x, unit="ms" if x.max() > 4e9 else "s").astype(str)
    spelled = {} if dates is None else dict(zip(numeric, dates, strict=True))
    return [spelled.get(cell, cell) for cell in cells]


def score(cells: Array) -> int:
    """How many different dates this row or column holds, or zero if it is no time axis."""
    sampled = np.r_[cells[:2000], cells[2000 :: len(cells) // 2000 + 1]]  # which are enough to compare
    digits = [cell for cell in sampled if cell[-1:].isdecimal() or re.search(r"^\d|\d\D{0,3}$", cell)]
    named = headed(cells)
    sample = digits[:: len(digits) // 50 + 1]
    datelike = (bool(stamp(cell) or re.match(r"(FY ?)?[12]\d{3} ?[-–/.,]", cell)) for cell in sample)
    if not named and 2 * sum(datelike) <= len(sample):
        return 0
    if named != "year" and all(count in cells for count in ("998", "999", "1000")):
        return 0  # a count of the rows, whose later numbers look like years
    dates = [cell for cell in respelled(sampled) if cell]
    found = list(compress(dates, stamped(dates)["kind"] != ""))
    distinct = set(found)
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


def within_year(cell: str) -> bool:
    """Whether this is a month or a quarter with no year: Jan, Q1, M01."""
    return parts(cell.partition("(")[0])[0] in ("M", "mn", "Qn", "nQ", "R")


def agree(a: Array, b: Array) -> bool:
    """Whether two columns give the same dates, as far as the coarser of them goes."""
    differ = 0
    for one, two in zip(*(map(stamp, respelled(cells[:2000])) for cells in (a, b)), strict=True):
        if one and two:
            kinds = {one.kind, two.kind}
            months = 12 if "years" in kinds else 3 if "quarters" in kinds else 1
            same = one.year == two.year and (one.month - 1) // months == (two.month - 1) // months
            differ += not (same if kinds != {"days"} else one.year == two.year and {*one[2:4]} == {*two[2:4]})
        else:
            differ += bool(one or two)
    return differ <= 1
