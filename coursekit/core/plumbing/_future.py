"""The dates of a forecast, and the values of the regressors on them."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from ._data import pieces
from ._dates import Axis, span
from ._inputs import Array, Data
from ._matching import Piece, comparable, on
from ._names import joined


def future(index: pd.Index, steps: int, names: list[str], exog: Data) -> tuple[pd.Index, Array]:
    """The dates that follow the index, and the regressors on them, matched by name and by date."""
    axis = Axis(index, "y")
    labels = axis.following(steps)
    if not names:
        if exog is not None:
            raise ValueError("This model was fitted without regressors, so leave exog out.")
        return labels, np.empty((steps, 0))
    wanted = (
        f"To forecast, give exog the values of {', '.join(names)} for each of the {steps} future periods, "
        f"{span(labels)}."
    )
    if exog is None:
        raise ValueError(wanted)
    columns, dates = _named(pieces(exog, "x"), names, wanted), axis.ahead(steps) if axis.dated else labels
    columns = [replace(x, axis=x.axis and x.axis.settled(dates)) for x in columns]
    for x in columns:
        if x.axis and _has_dates(x.axis, axis, dates):
            dates = _continued(axis, dates, comparable(x.axis, axis))
    values = []
    for x in columns:
        if x.axis and _has_dates(x.axis, axis, dates):
            values.append(on(x.values, comparable(x.axis, axis), dates))
            wrong = f"{x.names[0]} runs {span(x.axis.labels)}. To ignore its dates, use .to_numpy()."
        else:
            values.append(_after(x, axis, steps))
            wrong = f"{x.names[0]} has {len(x.values)} rows."
        if len(values[-1]) != steps or np.isnan(values[-1]).any():
            raise ValueError(f"{wanted} Some are missing, or there are too many: {wrong}")
    return axis.labelled(dates) if axis.dated else labels, np.hstack(values)


def _named(given: list[Piece], names: list[str], wanted: str) -> list[Piece]:
    """A piece for each of the model's regressors. Their order counts only if one side has no names."""
    columns = [Piece(x.values[:, [j]], [name], x.axis) for x in given for j, name in enumerate(x.names)]
    theirs = [x.names[0] for x in columns]
    if all(theirs.count(name) == 1 for name in names):
        return [columns[theirs.index(name)] for name in names]
    unnamed = ["x"] if len(names) == 1 else [f"x{j + 1}" for j in range(len(names))]
    alike = {name.lower() for name in names} & {name.lower() for name in theirs}
    if len(theirs) == len(names):
        if theirs == unnamed or (names == unnamed and not alike):
            return columns
        if len(names) == 1:
            warnings.warn(f"The model has {names[0]}, and exog has {theirs[0]} in its place.", stacklevel=4)
            return columns
    raise ValueError(f"{wanted} It has {joined(theirs)}. Give its columns the names that the model has.")


def _has_dates(x: Axis, y: Axis, dates: pd.Index) -> bool:
    """Whether x is to be matched by date. A fresh count of its rows is no date, and nor are names."""
    if not x.dated or not y.dated:
        return False
    if y.is_time:
        return x.is_time or (x.is_years and y.per_year == 1)
    if x.is_time:
        return y.is_years and x.per_year == 1
    return x.dates[0] not in (0, 1) or bool(dates.isin(x.dates).all())


def _after(x: Piece, y: Axis, steps: int) -> Array:
    """The rows of x in their order. If it has the last label of y, those that follow it."""
    if x.axis is None or y.dated or y.labels[-1] not in x.axis.labels:
        return x.values
    return x.values[x.axis.labels.get_loc(y.labels[-1]) + 1 :][:steps]


def _continued(y: Axis, dates: pd.Index, given: pd.Index) -> pd.Index:
    """The calendar cannot know of holidays to come, so the regressor's dates may replace its own."""
    later = given[given > y.dates[-1]][: len(dates)]
    if dates.isin(given).all() or len(later) < len(dates) or not y.is_time:
        return dates
    both = Axis(y.dates.append(later))
    if y.is_uneven and both.is_uneven:
        return later
    if both.is_uneven or len(both.complete()) > len(both.dates) or both.step != y.step:
        return dates
    if y.calendar.closes:
        waits = np.diff(both.calendar.points)
        longest = max(waits[: -len(later)].max(), np.timedelta64(5, "D"))
        return later if waits[-len(later) :].max() <= longest else dates
    return later if both.calendar.fits[-len(later) :].all() else dates
