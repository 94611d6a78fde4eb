"""Time indexes: which dates are missing, which come next, and how a date is written."""

import datetime
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd


def label(date: Any) -> str:
    """A date as a reader would write it: 2020Q1, 2020-03-02, 17."""
    return str(date).removesuffix(" 00:00:00")


def span(index: pd.Index) -> str:
    return f"{label(index[0])} to {label(index[-1])}"


def position(index: pd.Index, date: Any, name: str) -> int:
    """Where the label `date` stands in the index."""
    key = label(date) if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) else date  # 1989 means "1989"
    try:
        where = np.atleast_1d(np.arange(len(index))[index.get_loc(key)])
    except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        where = np.array([])
    if len(where) != 1:
        raise ValueError(
            f"{name} = {date!r} is not one of the dates of the series, which runs {span(index)}. "
            "Write a single date in that form."
        )
    return int(where[0])


def starts(periods: pd.PeriodIndex) -> pd.DatetimeIndex:
    """When each period begins. In pandas 2, `to_timestamp` counts nanoseconds, and stops short of 1677."""
    seconds = periods.asfreq("s", "start").asi8.astype("datetime64[s]")
    return pd.DatetimeIndex(seconds, name=periods.name).as_unit("us")


def _days(index: pd.Index) -> pd.DatetimeIndex:
    try:
        return pd.DatetimeIndex(index)
    except pd.errors.OutOfBoundsDatetime:
        return starts(pd.PeriodIndex(index, freq="D"))


def recognised(index: pd.Index) -> pd.Index:
    """Date objects, and text such as 2020-03-02, 2020-03 or 2020Q1, as a time index."""
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex):
        return index
    if isinstance(index[0], datetime.date):
        return _days(index)
    for pattern, frequency in (r"\d{4}-\d\d-\d\d", "D"), (r"\d{4}-\d\d", "M"), (r"\d{4}Q[1-4]", "Q"):
        if isinstance(index[0], str) and index.astype(str).str.fullmatch(pattern).all():
            with suppress(ValueError):
                return _days(index) if frequency == "D" else pd.PeriodIndex(index, freq=frequency)
    return index


def _step(dates: pd.DatetimeIndex) -> Any:
    """The calendar step of dates that are whole weeks or months apart, even if some are missing."""
    if dates.freq is not None or len(dates) < 2:
        return dates.freq
    shortest = (dates[1:] - dates[:-1]).min()
    if shortest.days >= 25:
        months = max(1, int(np.diff(12 * dates.year + dates.month).min()))
        steps = [pd.offsets.MonthBegin(months), pd.offsets.MonthEnd(months), pd.DateOffset(months=months)]
        steps += [pd.offsets.BMonthBegin(months), pd.offsets.BMonthEnd(months)]
    else:
        steps = [pd.offsets.Week(shortest.days // 7)] if shortest.days >= 7 else []
    for step in steps:
        if dates.isin(pd.date_range(dates[0], dates[-1], freq=step, unit=dates.unit)).all():
            return step
    return None


def complete(index: pd.Index) -> pd.Index:
    """The index with skipped dates put back. Days without trading are not skipped dates."""
    if len(index) < 2 or isinstance(index, pd.RangeIndex):
        return index
    full = index
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "YQMW":
        if np.ptp(index.asi8) >= len(index):
            full = pd.period_range(index[0], index[-1], freq=index.freq)
    elif isinstance(index, pd.DatetimeIndex) and index.freq is None and (step := _step(index)):
        full = pd.date_range(index[0], index[-1], freq=step, unit=index.unit)
    elif index.dtype.kind in "iu":
        counted = pd.RangeIndex(index[0], index[-1] + 1, int(np.gcd.reduce(np.diff(index))))
        full = counted if len(counted) <= 3 * len(index) else index  # 20240131 is a date, not a count
    return full.rename(index.name) if len(full) > len(index) else index


def per_year(index: pd.Index) -> int | None:
    """How many observations make a year, if the dates are whole months or weeks apart."""
    if isinstance(index, pd.PeriodIndex):
        index = starts(index)
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return None
    count = 365.25 / max((index[1:] - index[:-1]).median().days, 1)
    return next((n for n in (1, 2, 3, 4, 6, 12, 52) if abs(count / n - 1) < 0.1), None)


def following(index: pd.Index, steps: int) -> pd.Index:
    """The `steps` dates after the end of the index."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex):
        if index.freqstr == "D":
            return following(starts(index), steps).to_period("D")
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        usual = (index[1:] - index[:-1]).median()
        trading = usual.days == 1 and index.day_of_week.max() < 5
        step = _step(index) or (pd.offsets.BDay() if trading else usual)
        return pd.date_range(index[-1], periods=steps + 1, freq=step, name=index.name, unit=index.unit)[1:]
    if index.dtype.kind in "iuf":
        return pd.Index(index[-1] + (index[-1] - index[-2]) * ahead, name=index.name)
    return pd.Index(ahead, name="steps ahead")
