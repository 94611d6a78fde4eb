"""The time axis of a series: its gaps, its seasons, and the dates that follow it."""

import re
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from . import _calendars
from ._calendars import DAY, Even, Monthly, Uneven, Working
from ._labels import meaning
from ._written import starts

_IN_A_YEAR = np.array([1, 2, 3, 4, 6, 12, 13, 24, 26, 52])
_DAYS = {"Y": 365.25, "Q": 365.25 / 4, "M": 365.25 / 12, "W": 7}
_HALF_MONTHS = pd.offsets.SemiMonthBegin(), pd.offsets.SemiMonthBegin(1, False, 16), pd.offsets.SemiMonthEnd()


def label(date: Any) -> str:
    """A date as a reader would write it: 2020Q1, 2020-03-02, 17."""
    return re.sub(r" 00:00:00([-+]\d\d:\d\d)?$", "", str(date))


def span(index: pd.Index) -> str:
    return f"{label(index[0])} to {label(index[-1])}"


class Axis:
    """The `.labels` of a series, as its user wrote them, and the `.dates` that they stand for.

    Labels that are only names have no dates. They are taken in the order given, and nothing is skipped.
    """

    def __init__(self, labels: pd.Index, name: str = "the data", dayfirst: bool | None = None) -> None:
        self.labels, self.name = labels, name
        dates, self._spell = meaning(labels, name, dayfirst)
        self.dated, self.given_as_dates = dates is not None, labels is dates
        self.dates: pd.Index = pd.RangeIndex(len(labels)) if dates is None else dates

    @property
    def is_time(self) -> bool:
        return isinstance(self.dates, pd.PeriodIndex | pd.DatetimeIndex)

    @property
    def is_years(self) -> bool:
        return self.dates.dtype.kind == "i" and 1500 <= self.dates.min() <= self.dates.max() < 2200

    @property
    def _counts_periods(self) -> bool:
        return isinstance(self.dates, pd.PeriodIndex) and self.dates.freq.rule_code[0] in _DAYS

    @cached_property
    def _absolute(self) -> bool:
        """Whether the steps are even in UTC, as hours are, rather than on the local clock, as days are."""
        if getattr(self.dates, "tz", None) is None:
            return False
        clock = self.dates.tz_localize(None).to_numpy()
        local, utc = np.diff(clock), np.diff(self.dates.tz_convert(None).to_numpy())
        if not len(utc) or (usual := np.median(utc)) > 7 * DAY:
            return False
        if np.sum(utc == usual) > np.sum(local == usual) or local.min() <= 0 * usual:
            return True
        return bool(usual <= np.timedelta64(1, "h")) and not _calendars.of_times(clock).closes

    @cached_property
    def calendar(self) -> Even:
        dates = self.dates
        if len(dates) < 2:
            return Uneven(np.zeros(1, int), np.int64(1))
        if self._counts_periods:
            return _calendars.of_numbers(dates.asi8, strict=True)
        if not self.is_time:
            return _calendars.of_numbers(dates.to_numpy(), years=self.is_years)
        return _calendars.of_times(self._times(dates))

    def _times(self, dates: pd.Index) -> np.ndarray:
        dates = starts(dates) if isinstance(dates, pd.PeriodIndex) else dates
        dates = dates.tz_convert(None) if self._absolute else dates.tz_localize(None)
        return dates.to_numpy("M8[us]" if dates.unit != "ns" or not dates.nanosecond.any() else None)

    def _dates(self, points: np.ndarray) -> pd.Index:
        """The calendar's points, as dates of the same kind as the others."""
        like = self.dates
        if self._counts_periods:
            return pd.PeriodIndex.from_ordinals(points, freq=like.freq, name=like.name)
        if not self.is_time:
            return pd.Index(points, name=like.name)
        dates = pd.DatetimeIndex(points, name=like.name)
        if isinstance(like, pd.PeriodIndex):
            return dates.to_period(like.freq)
        with suppress(pd.errors.OutOfBoundsDatetime):
            dates = dates.as_unit(like.unit)
        if self._absolute:
            return dates.tz_localize("UTC").tz_convert(like.tz)
        return dates.tz_localize(like.tz, ambiguous=np.ones(len(dates), bool), nonexistent="shift_forward")

    @cached_property
    def _offset(self) -> pd.DateOffset | None:
        """The step, where pandas knows it, or where it is half a month."""
        dates = self.dates
        if not isinstance(dates, pd.DatetimeIndex) or dates.freq is not None:
            return dates.freq if isinstance(dates, pd.DatetimeIndex) else None
        halves = _HALF_MONTHS if 13 <= self.calendar.length <= 17 else ()
        return next((half for half in halves if all(map(half.is_on_offset, dates))), None)

    @property
    def step(self) -> float:
        """The usual distance between dates: in days, or for plain numbers in their own units."""
        return self.calendar.length * (_DAYS[self.dates.freq.rule_code[0]] if self._counts_periods else 1)

    @property
    def per_year(self) -> int | None:
        """How many observations make a year, if the dates are whole months or weeks apart."""
        if not self.is_time or len(self.dates) < 2:
            return None
        if self._offset in _HALF_MONTHS:
            return 24
        misses = np.abs(365.25 / self.step / _IN_A_YEAR - 1)
        return int(_IN_A_YEAR[misses.argmin()]) if misses.min() < 0.1 else None

    @property
    def season(self) -> int:
        """The usual season of such dates: a year, a week of seven days or a day of hours. 1 is none."""
        if self.per_year or not self.is_time or len(self.dates) < 2 or self.is_uneven or self.calendar.closes:
            return self.per_year or 1
        return {1: 7, 24: 24, 48: 48}.get(round(1 / self.step, 6), 1)  # type: ignore[call-overload]

    @property
    def is_uneven(self) -> bool:
        if not isinstance(self.dates, pd.DatetimeIndex) or self.dates.freq is not None:
            return False
        rule = self.calendar
        return isinstance(rule, Uneven) or not (isinstance(rule, Monthly) or rule.fits.all())

    def reread(self, beside: "Axis") -> "Axis | None":
        """These labels, read together with others in the same spelling."""
        with suppress(ValueError):
            both = Axis(beside.labels.append(self.labels).unique(), self.name)
            if both.dates[: len(beside.dates)].equals(beside.dates):
                both.labels, both.dates = self.labels, both.dates[both.labels.get_indexer(self.labels)]
                return both
        return None

    def labelled(self, dates: pd.Index) -> pd.Index:
        """These dates as the user spells them. Text cannot be continued, so it may give way to the dates."""
        if self.labels is self.dates:
            return dates
        rows = self.dates.get_indexer(dates)
        if (rows >= 0).all():
            return self.labels[rows]
        if self._spell and self.labels.dtype.kind in "iufm":
            return self._spell(dates).where(rows < 0, self.labels[rows]).rename(self.labels.name)
        if (rows >= 0).any() and self.labels.dtype.kind == "O":  # a skipped date takes the usual spelling
            mixed = dates.map(label).where(rows < 0, self.labels[rows]).rename(self.labels.name)
            with suppress(ValueError):
                return mixed if Axis(mixed).dates.equals(dates) else dates
        return dates

    def complete(self, period: int = 0) -> pd.Index:
        """The dates, with skipped ones put back. So are holidays, if they would shift this season."""
        dates = self.dates
        if self._weekly(period):
            assert isinstance(self.calendar, Working)
            skipped = self.calendar.holidays()
        elif (
            isinstance(dates, pd.RangeIndex)
            or (isinstance(dates, pd.DatetimeIndex) and dates.freq)
            or (
                isinstance(dates, pd.DatetimeIndex)
                and not dates.tz
                and _calendars.are_trading_days(dates.to_numpy())
            )
        ):
            return dates
        else:
            skipped = self.calendar.skipped()
        if not len(skipped):
            return dates
        if self._offset is not None and not self.calendar.closes:
            return pd.date_range(dates[0], dates[-1], freq=self._offset, name=dates.name, unit=dates.unit)
        return dates.append(self._dates(skipped)).unique().sort_values()

    def ahead(self, steps: int) -> pd.Index:
        last, name = self.dates[-1], self.dates.name
        if self._offset is not None:
            with suppress(
                ValueError, OverflowError
            ):  # past the last date that pandas can hold, or in a lost hour
                return pd.date_range(last, None, steps + 1, self._offset, name=name, unit=self.dates.unit)[1:]
        return self._dates(self.calendar.ahead(steps))

    def following(self, steps: int) -> pd.Index:
        """The `steps` dates after the last."""
        if not self.dated:
            return pd.Index(np.arange(1, steps + 1), name="steps ahead")
        return self.labelled(self.ahead(steps))

    def _weekly(self, period: int) -> bool:
        """Whether so many observations make whole working days or weeks."""
        if period < 2 or not self.is_time or not (isinstance(rule := self.calendar, Working) and rule.closes):
            return False
        return period in (rule.hours.sum(), rule.hours.sum() * rule.week.sum())

    def seasons(self, period: int, later: pd.Index | None = None) -> np.ndarray:
        """The season of each date and of any `later` ones, from 0 at the first. Holidays take their turn."""
        if self._absolute and round(period * self.step, 6) in (1, 7):  # by the local clock, when that changes
            times = (self.dates if later is None else self.dates.append(later)).tz_localize(None)
            return np.round((times - times[0]) / pd.Timedelta(days=self.step)).to_numpy(int) % period
        if not self._weekly(period):
            return np.arange(len(self.dates) + (0 if later is None else len(later))) % period
        assert isinstance(self.calendar, Working)
        dates = self.dates if later is None else self.dates.append(Axis(later).dates)
        count = self.calendar.count(self._times(dates))
        return (count - count[0]) % period

    def first_season(self, period: int) -> int:
        """Which month or quarter of its year the first date is, from 0. Fiscal quarters keep their number."""
        if period not in (2, 4, 12) or self.per_year != period:
            return 0
        if isinstance(self.calendar, Monthly):
            return int(self.calendar.points[0] % 12 * period // 12)
        if self._counts_periods and self.dates.freq.rule_code[0] == "Q":
            return (self.dates[0].quarter - 1) * period // 4
        return (self.dates[0].month - 1) * period // 12

    def position(self, date: Any, name: str) -> int:
        """The row of this date, in the user's spelling or a usual one."""
        text = label(date)
        usual = (
            int(text) if text.isdecimal() and not self.is_time else text
        )  # on a time index, 1989 is "1989"
        keys = [] if self.given_as_dates and self.is_time else [(self.labels, date)]
        for index, key in [*keys, (self.dates, usual)] if self.dated else keys:
            with suppress(KeyError, TypeError, ValueError, OverflowError, pd.errors.InvalidIndexError):
                if len(rows := np.atleast_1d(np.arange(len(index))[index.get_loc(key)])) == 1:
                    return int(rows[0])
        with suppress(ValueError):  # such as midnight, which is written as its day
            return list(map(label, self.labels)).index(text)
        raise ValueError(
            f"{name} = {date!r} is not one of the dates of the series, which runs {span(self.labels)}. "
            "Write a single date in that form."
        )
