"""What the labels of an index mean: dates written as text, or as codes such as 20194 and 202001."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._spelling import stamp
from ._written import moments, starts


class Meaning(NamedTuple):
    dates: pd.Index | None  # periods, times or numbers. None if the labels are only names.
    spell: Callable[[pd.Index], pd.Index] | None = None  # other dates in the same code


def standard(index: pd.Index) -> pd.Index:
    """Date objects, and text such as 2020-03-02, 2020-03 or 2020Q1, become a time index. The rest stays."""
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex):
        return index
    if isinstance(index, pd.CategoricalIndex):
        index = index.astype(index.categories.dtype if not index.hasnans else object)
    if index.dtype.kind in "iufm" or index.hasnans:
        return index
    if all(isinstance(date, datetime.date) for date in index):
        zones = {getattr(date, "tzinfo", None) for date in index}
        return _days(index) if len(zones) == 1 else _from_text(index.map(str), "the data", None)
    for pattern, frequency in (r"\d{4}-\d\d-\d\d", "D"), (r"\d{4}-\d\d", "M"), (r"\d{4}Q[1-4]", "Q"):
        if all(re.fullmatch(pattern, str(text)) for text in index) and _fiscal(index) is None:
            with suppress(ValueError):
                return _days(index) if frequency == "D" else pd.PeriodIndex(index, freq=frequency)
    return index.infer_objects()


def _days(index: pd.Index) -> pd.DatetimeIndex:
    try:
        return pd.DatetimeIndex(index)
    except pd.errors.OutOfBoundsDatetime:
        return starts(pd.PeriodIndex(index, freq="D"))


def meaning(index: pd.Index, name: str = "the data", dayfirst: bool | None = None) -> Meaning:
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex | pd.TimedeltaIndex):
        return Meaning(index)
    if index.dtype.kind not in "iuf":
        text = index.map(lambda label: str(label).strip())
        if (years := _fiscal(text)) is not None:
            return Meaning(years)
        if not all(re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", label) for label in text):
            return Meaning(_from_text(text, name, dayfirst))
        index = pd.to_numeric(text)
    values = index.to_numpy(float)
    index = pd.Index(values if (values % 1).any() else index.to_numpy(np.int64), name=index.name)
    return _from_codes(index) or Meaning(index)


def _fiscal(text: pd.Index) -> pd.Index | None:
    """Years such as 2019-20, by the year in which they start."""
    years = []
    for label in text:
        span = re.fullmatch(r"(?:FY ?)?(\d{4}) ?[-–/] ?(?:\d\d)?(\d\d)", str(label))
        if not span or (int(span[1]) + 1) % 100 != int(span[2]):
            return None
        years.append(int(span[1]))
    return pd.Index(years, name=text.name) if len(years) > 1 else None


def _from_text(text: pd.Index, name: str, dayfirst: bool | None) -> pd.Index | None:
    if not any(map(stamp, text[:: len(text) // 9 + 1])):
        return None
    stamps = list(map(stamp, text))
    found = [s for s in stamps if s]
    if len(found) < 0.8 * len(text):
        return None
    if len(found) < len(text):
        odd = text[stamps.index(None)]
        raise ValueError(
            f"Among the dates of {name} is {odd!r:.60}, which is not one. Correct it, or leave that row out "
            f"with .drop({odd!r:.60})."
        )
    try:
        dates = moments(found, lambda i: f"The date {text[i]!r} of {name}", dayfirst, [], zoned=True)
    except ValueError as error:
        if dayfirst is None and (
            len(text) == 1 or direction(text)
        ):  # whatever the dates are, their order is plain
            return None
        hint = " That is an argument of ck.dated(data)." if "dayfirst=" in str(error) else ""
        raise ValueError(f"{error}{hint}") from None
    kinds = {s.kind for s in found}
    if kinds == {"years"}:
        return pd.Index(dates.year, np.int64, name=text.name)
    if "days" not in kinds:
        quarters = kinds == {"quarters"} or any(s.month != m for s, m in zip(found, dates.month, strict=True))
        dates = dates.to_period("Q" if quarters else "M")
    return dates.rename(text.name)


def direction(labels: pd.Index) -> int:
    """1 if the numbers in labels such as "week 3 of 2020" can be read as rising, −1 if only as falling."""
    numbers = [tuple(map(int, re.findall("[0-9]{1,15}", str(label)))) for label in labels]
    if len(set(map(len, numbers))) != 1 or not 0 < len(numbers[0]) <= 4:
        return 0
    signs = []
    for order in permutations(range(len(numbers[0]))):
        keys = [[row[i] for i in order] for row in numbers]
        if keys[0] != keys[-1] and len(rising := {a < b for a, b in pairwise(keys) if a != b}) == 1:
            signs.append(1 if rising.pop() else -1)
    return max(signs, default=0)


def _from_codes(index: pd.Index) -> Meaning | None:
    """20194 and 2019.4 are quarters, 202001 and 2020.01 months, 202053 is a week and 20200131 a day."""
    x = index.to_numpy()
    if x.min() >= 1500_00_00 and x.max() < 2200_00_00 and x.dtype.kind == "i":
        months = (12 * (x // 10000 - 1970) + x // 100 % 100 - 1).astype("M8[M]")
        days = pd.DatetimeIndex((months + (x % 100 - 1).astype("m8[D]")).astype("M8[us]"), name=index.name)
        return Meaning(days, _day_codes) if _day_codes(days).equals(index) else None
    for base in 10, 100:
        scale = base if x.dtype.kind == "f" else 1
        year, part = np.divmod(np.round(x * scale), base)
        if not (1500 <= year.min() <= year.max() < 2200 and part.all()):
            continue
        if np.abs(x * scale - base * year - part).max() > 1e-6:
            continue
        year, part = year.astype(int), part.astype(int)
        counts = (2, 4) if base == 10 else (4, 12)
        if (count := next((n for n in counts if part.max() <= n), 0)) and (np.ptp(year) or base == 100):
            count = count if np.ptp(year) else 12
            periods = _periods(year * count + part - 1, count, index)
            return Meaning(periods, partial(_codes, count, base, scale))
        if (base, scale) == (100, 1) and part.max() > 13 and np.ptp(year):
            with suppress(ValueError):
                weeks = pd.DatetimeIndex(list(map(datetime.date.fromisocalendar, year, part, [1] * len(x))))
                return Meaning(weeks.rename(index.name), _week_codes)
    for count in (4, 12) if x.dtype.kind == "f" and 1500 <= x.min() <= x.max() < 2200 else ():
        for middle in 0, 0.5:  # 2019.25 is a quarter of the way through 2019, and 2019.042 is mid-January
            ticks = np.round(count * x - middle)
            if np.abs(count * x - middle - ticks).max() < 0.005 * count + 1e-9:
                return Meaning(_periods(ticks.astype(int), count, index), partial(_fractions, count, middle))
    return None


def _periods(ticks: np.ndarray, count: int, like: pd.Index) -> pd.PeriodIndex:
    """From a count of half-years, quarters or months since the year 0."""
    months = pd.PeriodIndex.from_ordinals(ticks * (12 // count) - 12 * 1970, freq="M", name=like.name)
    return months if count == 12 else months.asfreq("Q")


def _codes(count: int, base: int, scale: int, dates: pd.Index) -> pd.Index:
    codes = dates.year.astype(np.int64) * base + (dates.month - 1) * count // 12 + 1
    return codes if scale == 1 else codes / scale


def _fractions(count: int, middle: float, dates: pd.Index) -> pd.Index:
    return dates.year + ((dates.month - 1) * count // 12 + middle) / count


def _day_codes(dates: pd.Index) -> pd.Index:
    return dates.year.astype(np.int64) * 10000 + dates.month * 100 + dates.day


def _week_codes(dates: pd.Index) -> pd.Index:
    weeks = dates.isocalendar().to_numpy(np.int64)
    return pd.Index(100 * weeks[:, 0] + weeks[:, 1], name=dates.name)
