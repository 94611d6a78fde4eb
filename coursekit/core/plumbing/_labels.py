"""What the labels of an index mean: dates written as text, or as codes such as 20194 and 202001."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._calendars import Uneven, of_times
from ._shapes import STAMPS
from ._spelling import FISCAL, Stamp, parts, stamp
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
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex):
        return Meaning(index)
    if isinstance(index, pd.TimedeltaIndex):
        return Meaning(index.total_seconds().rename("seconds"), partial(pd.to_timedelta, unit="s"))
    if index.dtype.kind in "iuf":
        return _from_numbers(index)
    text = index.map(lambda label: str(label).strip())
    if (years := _fiscal(text)) is not None:
        return Meaning(years)
    if all(re.fullmatch(r"(\d\d){1,2}(19|20)\d\d", label) for label in text) and not all(map(stamp, text)):
        text = text.str.replace(r"(\d\d)(?=(\d\d)?\d{4}$)", r"\1/", regex=True)  # 032005 and 01032005
    if not all(re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", label) for label in text):
        return Meaning(_from_text(text, name, dayfirst))
    if all((found := stamp(label)) and found.unsure for label in text):  # 03.2005, and 2005.10 after 2005.9
        return Meaning(_from_text(text, name, dayfirst))
    numbers = _from_numbers(pd.to_numeric(text))
    known = numbers.spell or text.str.fullmatch(r"(1[5-9]|2[01])\d\d").all()
    return numbers if known or pd.to_numeric(text).is_monotonic_increasing else Meaning(None)


def _from_numbers(index: pd.Index) -> Meaning:
    x = index.to_numpy(float).round(3) if index.dtype == np.float32 else index.to_numpy(float)
    index = pd.Index(x if (x % 1).any() else index.to_numpy(np.int64), name=index.name)
    return _from_codes(index) or Meaning(index)


def _fiscal(text: pd.Index) -> pd.Index | None:
    """Years such as 2019-20, by the year in which they start."""
    years = []
    for label in text:
        span = FISCAL.fullmatch(str(label))
        if not span or (int(span[1]) + 1) % 100 != int(span[2]):
            return None
        years.append(int(span[1]))
    return pd.Index(years, name=text.name) if len(years) > 1 else None


def _from_text(text: pd.Index, name: str, dayfirst: bool | None) -> pd.Index | None:
    """The dates, or None where they cannot be told and the labels can safely be taken as names."""
    if not any(map(stamp, text[:: len(text) // 9 + 1])):
        return None
    if dayfirst is None and (dates := _year_first(text)) is not None:
        return dates
    stamps = list(map(stamp, text))
    found, shapes = [s for s in stamps if s], {parts(label)[0] for label in text[:: len(text) // 500 + 1]}
    if len(found) < 0.8 * len(text) or (shapes == {"YWn"} and len(set(found)) < len(text)):  # weeks from 0
        return None
    if len(found) < len(text):
        odd = text[stamps.index(None)]
        raise ValueError(
            f"Among the dates of {name} is {odd!r:.60}, which is not one. Correct it, or leave that row out "
            f"with .drop({odd!r:.60})."
        )
    try:
        dates = moments(
            np.array(found, STAMPS), lambda i: f"The date {text[i]!r} of {name}", dayfirst, [], zoned=True
        )
    except ValueError as error:
        either = "dayfirst=" in str(error) and (len(text) == 1 or direction(text))
        if either or (shapes <= {"Mn", "nM"} and direction(text) and not sorted_as_text(text)):  # 14 Mar
            return None
        hint = " That is an argument of ck.dated(data)." if "dayfirst=" in str(error) else ""
        raise ValueError(f"{error}{hint}") from None
    kinds = {s.kind for s in found}
    if kinds == {"years"}:
        return pd.Index(dates.year, np.int64, name=text.name)
    if "days" in kinds:
        return dates.rename(text.name)
    turns = np.diff(dates.month) % 12
    fiscal = len(set(turns)) == 1 and turns[0] in (1, 3) and dates.year.is_monotonic_increasing
    terms = kinds == {"quarters"} and set(dates.quarter) == {1, 2, 3} and np.ptp(dates.year) > 1
    if terms or (fiscal and not dates.is_monotonic_increasing):  # a school's year, or July to June
        return None
    recoded = any(s.month != month for s, month in zip(found, dates.month, strict=True))
    quarters = kinds == {"quarters"} or (recoded and set(dates.month) <= {1, 4, 7, 10})
    return dates.to_period("Q" if quarters else "M").rename(text.name)


def _year_first(text: pd.Index) -> pd.DatetimeIndex | None:
    """Labels such as 05-03-01, if with the year first they run one way and skip nothing."""
    if len(text) < 13 or not all(re.fullmatch(r"\d\d[-/.](0\d|1[0-2])[-/.][0-3]\d", label) for label in text):
        return None
    with suppress(ValueError):
        stamps = [Stamp("days", int(label[:2]), int(label[3:5]), int(label[6:])) for label in text]
        dates = moments(np.array(stamps, STAMPS), str, False, [])
        if dates.is_unique and (dates.is_monotonic_increasing or dates.is_monotonic_decreasing):
            rule = of_times(dates.sort_values().to_numpy())
            return None if isinstance(rule, Uneven) or len(rule.skipped()) else dates.rename(text.name)
    return None


def _moves(labels: pd.Index) -> np.ndarray:
    """From each label to the next: 1 if the numbers and months in it only rise, −1 if they only fall."""
    rows = []
    for label in map(str, labels):
        words = [parts(word) for word in re.findall(r"[^\W\d_]{3,}", label)]
        sign = -1 if re.search(r"\bt ?[-−] ?\d|\b(ago|before|bce?)\b", label.lower()) else 1
        rows.append(
            [sign * int(n) for n in re.findall("[0-9]{1,15}", label)]
            + [n[0] for shape, n in words if shape == "M"]
        )
    if len(set(map(len, rows))) != 1 or not rows[0] or len(rows) < 2:
        return np.zeros(1)
    steps = np.diff(rows, axis=0)
    return (steps > 0).any(axis=1).astype(int) - (steps < 0).any(axis=1)


def direction(labels: pd.Index) -> int:
    """1 if labels such as "week 3 of 2020" mostly rise, −1 if they mostly fall, and otherwise 0."""
    mean = _moves(labels).mean()
    return int(np.sign(mean)) if abs(mean) > 0.4 else 0


def sorted_as_text(labels: pd.Index) -> bool:
    """Whether they run like day 1, day 10, day 2."""
    return len(labels) > 9 and labels.map(str).is_monotonic_increasing and set(_moves(labels)) >= {1, -1}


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
        if not 1500 <= year.min() <= year.max() < 2200 or np.abs(x * scale - base * year - part).max() > 1e-6:
            continue
        year, part = year.astype(int), part.astype(int)
        count = part.max() if np.ptp(year) and part.max() <= 4 else 12 if base == 100 else 0
        if part.all() and part.max() <= count:
            count = count if count > 1 else 12 if base == 100 else 4
            return Meaning(
                _periods(year * count + part - 1, count, index), partial(_codes, count, base, scale)
            )
        if (base, scale) == (100, 1) and 12 < part.max() <= 53 and np.ptp(year):
            return _from_weeks(year, part, index)
    for count in (4, 12) if x.dtype.kind == "f" and 1500 <= x.min() <= x.max() < 2200 else ():
        for middle in 0, 0.5:  # 2019.25 is a quarter of the way through 2019, and 2019.042 is mid-January
            ticks = np.round(count * x - middle)
            if np.abs(count * x - middle - ticks).max() < 0.005 * count + 1e-9:
                return Meaning(_periods(ticks.astype(int), count, index), partial(_fractions, count, middle))
    return None


def _from_weeks(year: np.ndarray, week: np.ndarray, like: pd.Index) -> Meaning | None:
    """ISO weeks. Other counts within a year, such as weeks from 0 or a shop's 13 periods, are only names."""
    turns = (np.diff(year) == 1) & (week[1:] <= 1) & (week[:-1] >= min(week.max(), 52))
    unbroken = np.all(turns | (np.diff(100 * year + week) == 1))
    with suppress(ValueError):
        days = pd.DatetimeIndex(list(map(datetime.date.fromisocalendar, year, week, [1] * len(year))))
        if week.max() > 13 and (not unbroken or np.ptp(np.diff(days.asi8)) == 0):
            return Meaning(days.rename(like.name), _week_codes)
    return Meaning(None) if unbroken else None


def _periods(ticks: np.ndarray, count: int, like: pd.Index) -> pd.PeriodIndex:
    """From a count of the parts of years since the year 0."""
    months = pd.PeriodIndex.from_ordinals(ticks * (12 // count) - 12 * 1970, freq="M", name=like.name)
    return months.asfreq("Q") if count in (2, 4) else months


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
