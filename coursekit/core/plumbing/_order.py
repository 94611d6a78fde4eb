"""A user's index must give each row a date of its own, oldest first."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ._dates import Axis, label
from ._labels import direction, sorted_as_text, standard


def clock_advice(date: Any) -> str:
    """A word on summer time, if this is an hour at which clocks are changed."""
    if not isinstance(date, pd.Timestamp) or date.tz or date.day_of_week != 6 or not 1 <= date.hour <= 3:
        return ""
    advice = (
        ' If the clocks changed then, name the zone, as in .tz_localize("Europe/Paris", ambiguous="infer").'
    )
    return advice if date.month in (3, 4, 9, 10, 11) else ""


def readable(index: pd.Index, name: str, dayfirst: bool | None = None) -> Axis:
    """The axis of a user's series, on which each row has a date of its own."""
    if isinstance(index, pd.MultiIndex):
        raise ValueError(f"{name} has an index with several levels. {_levels_advice(index)}")
    given, index = index, standard(index)
    if index.hasnans:
        raise ValueError(
            f"Row {np.argmax(index.isna()) + 1} of {name} has no date. Drop such rows with "
            "data[data.index.notna()]."
        )
    axis = Axis(index, name, dayfirst)
    axis.given_as_dates &= index is given
    if not (keys := axis.dates if axis.dated else index).is_unique:
        row = keys.duplicated().argmax()
        advice = "Drop one." if index.is_unique else "Keep the first with data[~data.index.duplicated()]."
        if keys.dtype.kind == "i" and not axis.is_years:
            advice = "If the rows are in time order, number them afresh with .reset_index(drop=True)."
        raise ValueError(f"{name} has two values for {label(index[row])}. {advice}{clock_advice(keys[row])}")
    return axis


def joined_levels(index: pd.MultiIndex) -> pd.Index | None:
    """Levels such as a year and a month as one label, if together they spell a date."""
    text = pd.Index([" ".join(map(str, row)) for row in index])
    with suppress(ValueError):
        return text if Axis(text).is_time else None
    return None


def _levels_advice(index: pd.MultiIndex) -> str:
    levels = sorted(range(index.nlevels), key=lambda i: index.get_level_values(i).nunique())
    if joined_levels(index) is not None:
        return "Make one date of them with ck.dated(data)."
    if index.get_level_values(levels[-1]).is_unique:
        return f"Keep the dates alone with .droplevel({levels[:-1]})."
    return f"If it holds several series, give each a column with .unstack({levels[:-1]})."


def ordered(index: pd.Index, name: str) -> Axis:
    """The same, with the oldest first. Sorting it here would hide lags that are already wrong."""
    axis = readable(index, name)
    if axis.dated and axis.dates.is_monotonic_increasing:
        return axis
    if axis.dated:
        advice = f"with {'.sort_index()' if _sorts(index, axis.dates) else 'ck.dated(data)'}"
    elif direction(axis.labels) < 0:
        advice = "with .iloc[::-1]"
    elif sorted_as_text(axis.labels):
        advice = "where you load them, as they seem to have been sorted as text"
    else:
        return axis
    doubt = "" if axis.is_time else " If the rows are in time order already, use .reset_index(drop=True)."
    raise ValueError(
        f"The dates of {name} are out of order. Put the oldest first {advice}, before you take any lags or "
        f"differences.{doubt}"
    )


def _sorts(index: pd.Index, dates: pd.Index) -> bool:
    with suppress(TypeError):
        return dates[index.argsort()].is_monotonic_increasing
    return False
