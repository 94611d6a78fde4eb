"""From a column of dates to a time index. What one date leaves open, the others often settle."""

from collections.abc import Callable
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from ._calendars import Monthly, of_times
from ._inputs import Array
from ._spelling import Stamp


def starts(periods: pd.PeriodIndex) -> pd.DatetimeIndex:
    """When each period begins. In pandas 2, `to_timestamp` counts nanoseconds, and stops short of 1677."""
    seconds = periods.asfreq("s", "start").asi8.astype("datetime64[s]")
    return pd.DatetimeIndex(seconds, name=periods.name).as_unit("us")


def moments(
    stamps: Array,
    where: Callable[[int], str],
    dayfirst: bool | None,
    notes: list[str],
    zoned: bool = False,
) -> pd.DatetimeIndex:
    """When each period starts. With `zoned`, times that name their offset from UTC get a time zone."""
    kinds, year, month, day, unsure, seconds, zone = (stamps[field] for field in Stamp._fields)
    if (short := year < 100).any():
        _require_years(year, month, day, unsure, kinds[0], where)
        year = np.where(short, _centuries(year % 100), year)
        notes.append(f"Read the two-digit years as {year.min()} to {year.max()}.")
    count = month.max()
    if kinds[0] == "months" and unsure.all() and 1 < count == len(set(month)) <= 4 and np.ptp(year):
        month = (month - 1) * 12 // count + 1
        notes.append(
            f"Read the numbers 1 to {count} in each year as {'quarters' if count == 4 else 'equal parts'}."
        )

    dates = _calendar(year, month, day)
    unsure = unsure & (kinds == "days")
    if unsure.any():
        swapped = _calendar(year, np.where(unsure, day, month), np.where(unsure, month, day))
        if dayfirst is None:
            dayfirst = _day_is_first(swapped, dates, where, notes)
        dates = swapped if dayfirst else dates
        in_order = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
        if not unsure.all() and day[~unsure].max() <= 12 and not in_order and not dates.hasnans:
            raise ValueError(
                f"{where(int(unsure.argmin()))} is written unlike the others, and they are out of order. A "
                "spreadsheet may have swapped days and months. Read the file as it was downloaded."
            )
    if dates.hasnans:
        order = f" with the {'day' if dayfirst else 'month'} first (see dayfirst)" if unsure.any() else ""
        raise ValueError(f"{where(int(dates.isna().argmax()))} is not in the calendar{order}. Correct it.")
    if dates.is_unique:  # a time of day adds nothing
        return dates
    if not np.ptp(seconds):
        return dates
    times = dates + pd.to_timedelta(seconds, unit="s").as_unit("us")
    if np.isnan(zone).any():
        return times
    utc = times - pd.to_timedelta(zone, unit="s").as_unit("us")
    if zoned:
        return utc.tz_localize("UTC").tz_convert(
            "UTC" if np.ptp(zone) else timezone(timedelta(seconds=int(zone[0])))
        )
    if np.ptp(zone):
        notes.append("The clock changes within the file, so the times are in UTC.")
    elif zone[0]:
        notes.append(f"The times are as written, {zone[0] / 3600:+g} hours from UTC.")
    return utc if np.ptp(zone) else times


def _require_years(
    year: Array, month: Array, day: Array, unsure: Array, kind: str, where: Callable[[int], str]
) -> None:
    """Refuse two-digit years that behave like days, as in 14-Mar, 15-Mar or 24-01-15, 24-01-16."""
    if kind == "quarters" or not 1 <= year.min() <= year.max() <= 31:
        return
    moves = np.diff([year, month, day]) != 0
    yearly = kind == "days" and set(zip(month, day, strict=True)) in ({(1, 1)}, {(12, 31)}, {(31, 12)})
    year_first = (
        unsure.all() and np.ptp(year) == 0 and np.ptp(month) and np.ptp(day) == 11 and month.min() > 12
    )
    if year_first or (not yearly and 2 * moves[0].sum() > moves.any(axis=0).sum()):
        raise ValueError(
            f"{where(0)} does not show which part is the year. Write the years with four digits."
        )


def _centuries(short: Array) -> Array:
    """Two-digit years as one unbroken run, which ends before 2040."""
    seen = np.unique(short)
    last = seen[np.diff(seen, append=seen[0] + 100).argmax()]
    return short + (2000 if last < 40 else 1900) - 100 * (short > last)


def _calendar(year: Array, month: Array, day: Array) -> pd.DatetimeIndex:
    """These dates, with NaT for any that do not exist."""
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    days[(month > 12) | (days.astype("datetime64[M]") != months)] = np.datetime64("NaT", "D")
    return pd.DatetimeIndex(days.astype("datetime64[us]"))


def _day_is_first(
    yes: pd.DatetimeIndex, no: pd.DatetimeIndex, where: Callable[[int], str], notes: list[str]
) -> bool:
    if yes.hasnans or no.hasnans:
        return bool(yes.isna().sum() < no.isna().sum())
    first, second = periods(yes), periods(no)
    if first.equals(second):
        return False
    regular = [isinstance(index, pd.PeriodIndex) for index in (first, second)]
    if regular[0] != regular[1] and yes.year.nunique() > 1 and 1 in (yes.day.nunique(), no.day.nunique()):
        notes.append(
            f"Read the {'day' if regular[0] else 'month'} first, as only then are the dates whole months "
            f"apart. If that is wrong, add dayfirst={not regular[0]}."
        )
        return regular[0]
    i = int((yes != no).argmax())
    raise ValueError(
        f"{where(i)} could be {yes[i].day} {yes[i].month_name()} or {no[i].day} {no[i].month_name()}, and no "
        "other date shows which. Add dayfirst=True if the day comes first, or dayfirst=False if the month "
        "does."
    )


def periods(dates: pd.DatetimeIndex, kind: str = "days") -> pd.Index:
    """Years, quarters or months, if that is what the dates mark. Otherwise the dates themselves."""
    if len(distinct := dates.unique().sort_values()) < 2:
        return dates if kind == "days" else dates.to_period(kind[0].upper())
    rule = of_times(distinct.to_numpy())
    if kind != "years" and not (isinstance(rule, Monthly) and (rule.fits.all() or len(distinct) > 6)):
        return dates
    frequency = "Y" if kind == "years" else {1: "M", 3: "Q", 12: "Y"}.get(rule.step)
    periods = dates.to_period(frequency) if frequency else dates
    return periods if periods.nunique() == len(distinct) else dates
