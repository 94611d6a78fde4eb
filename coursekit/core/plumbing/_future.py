"""The dates of a forecast, and the values of the regressors on them."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ._data import pieces
from ._dates import Axis, span
from ._inputs import Array, Data
from ._matching import Piece, comparable, on, settled
from ._names import joined


def future(index: pd.Index, steps: int, past: Sequence[Piece], exog: Data) -> tuple[pd.Index, Array]:
    """The dates that follow the index, and on them the regressors whose `past` a model was fitted to."""
    y, names = Axis(index, "y"), [name for x in past for name in x.names]
    labels = y.following(steps)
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
    if isinstance(exog, list) and all(isinstance(row, pd.Series) and names[0] in row for row in exog):
        exog = pd.DataFrame(exog)  # a list of rows
    columns, dates = _named(pieces(exog, "x"), names, wanted), y.ahead(steps)
    axes = [x.axis and settled(x.axis, y, dates) for x in columns]
    axes = [x if x and _has_dates(x, y, dates, any(piece.axis for piece in past)) else None for x in axes]
    for x in axes:
        if x and x.is_time and y.is_time and not _periods(x, y, dates):
            dates = _continued(y, dates, comparable(x, y))
    values = []
    for column, x in zip(columns, axes, strict=True):
        if x:
            values.append(on(column.values, *(_periods(x, y, dates) or (comparable(x, y), dates))))
            wrong = f"{column.names[0]} runs {span(x.labels)}. To ignore its dates, use .to_numpy()."
        else:
            values.append(_after(column, y, steps))
            wrong = f"{column.names[0]} has {len(column.values)} rows."
        if len(values[-1]) != steps or np.isnan(values[-1]).any():
            raise ValueError(f"{wanted} Some are missing, or there are too many: {wrong}")
    return y.labelled(dates) if y.dated else labels, np.hstack(values)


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


def _has_dates(x: Axis, y: Axis, dates: pd.Index, indexed: bool) -> bool:
    """Whether x is to be matched by date. Names are no dates, and nor is a fresh count of its rows."""
    if not x.dated or not y.dated:
        return False
    if y.is_time:
        return x.is_time or (x.is_years and y.per_year == 1)
    if x.is_time:
        return y.is_years and x.per_year == 1
    return bool(dates.isin(x.dates).all()) or (x.dates[0] not in (0, 1) and (indexed or y.is_years))


def _periods(x: Axis, y: Axis, dates: pd.Index) -> tuple[pd.Index, pd.Index] | None:
    """Both as years, quarters or months, where x has the frequency of y and dates them in another way."""
    count = 1 if y.is_years else y.per_year
    if count not in (1, 4, 12) or (1 if x.is_years else x.per_year or count) != count:
        return None
    if x.dates.dtype == dates.dtype and (x.dates.isin(dates).any() or x.dates.dtype.kind != "M"):
        return None
    if str(getattr(x.dates, "tz", "")) == "UTC" and not x.dates.is_normalized:  # which may be the day before
        return None
    theirs, ours = (
        d if d.dtype.kind == "i" else d.year * count + (d.month - 1) * count // 12 for d in (x.dates, dates)
    )
    return (theirs, ours) if theirs.is_unique else None


def _after(x: Piece, y: Axis, steps: int) -> Array:
    """The rows of x in their order. If it has the last label of y, those that follow it."""
    if x.axis is None or y.dated or y.labels[-1] not in x.axis.labels:
        return x.values
    return x.values[x.axis.labels.get_loc(y.labels[-1]) + 1 :][:steps]


def _continued(y: Axis, dates: pd.Index, given: pd.Index) -> pd.Index:
    """The calendar cannot know of holidays to come, so the regressor's dates may replace its own."""
    later = given[given > y.dates[-1]][: len(dates)]
    if dates.isin(given).all() or len(later) < len(dates):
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
    return later if y.per_year == 12 or both.calendar.fits[-len(later) :].all() else dates
