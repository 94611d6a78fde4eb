"""Several series side by side. What has dates is matched by date, and plain numbers row by row."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ._calendars import Working
from ._dates import Axis
from ._inputs import Array
from ._mismatch import mismatch


@dataclass(frozen=True)
class Piece:
    """Columns that came with one index. Plain numbers have none."""

    values: Array
    names: list[str]
    axis: Axis | None


def on(values: Array, dates: pd.Index, wanted: pd.Index) -> Array:
    """The rows for the wanted dates, with NaN where there is none."""
    if wanted is dates:
        return values
    rows = dates.get_indexer(wanted)
    return np.where(np.c_[rows >= 0], values[rows], np.nan)


def completed(values: Array, axis: Axis) -> tuple[Array, pd.Index]:
    """With a row of NaN for each skipped date."""
    full = axis.complete()
    if full is axis.dates:
        return values, axis.labels
    return on(values, axis.dates, full), axis.labelled(full)


def side_by_side(
    pieces: Sequence[Piece], regressors: int = 0, earlier: bool = False, pool: str = "mean()"
) -> tuple[Array, pd.Index]:
    """All the columns on one axis. The last few pieces may be `regressors`, whose other dates do not count.

    With `earlier`, their dates before the sample are kept, to be used as lags. `pool` is as in `mismatch`.
    """
    pieces = [piece if piece.axis else replace(piece, axis=_lent(piece, pieces)) for piece in pieces]
    lead, *_ = axes = [piece.axis for piece in pieces if piece.axis]
    if all(_same(axis.labels, lead.labels) for axis in axes):
        return completed(np.hstack([piece.values for piece in pieces]), lead)

    longest = max(axes, key=lambda axis: (axis.is_time, len(axis.labels)))
    lead, *_ = axes = [axis if axis is longest else settled(axis, longest, longest.dates) for axis in axes]
    own = [comparable(axis, lead, pool) for axis in axes]
    full = [
        comparable(Axis(axis.complete(), axis.name), lead) if axis.dated else axis.labels for axis in axes
    ]
    dates, equals = full[0], len(pieces) - regressors
    for i, axis in enumerate(axes[1:], 1):
        if not full[i].isin(full[0]).any():
            raise ValueError(mismatch(lead, axis, pool))
        lacking = _lacking(dates, full[i], lead.dated)
        if i < equals:
            lacking = lacking.append(_lacking(full[i], dates, lead.dated))
        if len(lacking) and not _work_alike(lead, axis):
            raise ValueError(mismatch(lead, axis, pool, lacking[0]))
        if lead.dated and (i < equals or (earlier and not len(_lacking(full[i], dates, True)))):
            dates = dates.union(full[i])
        dates = dates[~dates.isin(lacking)]
    values = np.hstack([on(piece.values, index, dates) for piece, index in zip(pieces, own, strict=True)])
    if not lead.dated:
        return values, dates
    return completed(values, Axis(lead.labelled(dates.rename(lead.dates.name))))


def settled(axis: Axis, other: Axis, likely: pd.Index) -> Axis:
    """A few labels such as 03/01/2015 can mean several things. Take what meets the `likely` dates."""
    if not other.is_time or (axis.is_time and (axis.given_as_dates or len(axis.labels) > 60)):
        return axis
    readings = [axis.reread(other) if axis.labels.dtype.kind == other.labels.dtype.kind else None, axis]
    for dayfirst in () if axis.dated else (False, True):
        with suppress(ValueError):
            readings.append(Axis(axis.labels, axis.name, dayfirst))

    def meets(reading: Axis) -> int:
        return reading.dates.isin(likely).sum() if reading.dates.dtype.kind == likely.dtype.kind else 0

    return max(
        (r for r in readings if r and r.dated and r.dates.is_monotonic_increasing), key=meets, default=axis
    )


def _work_alike(a: Axis, b: Axis) -> bool:
    """Whether both keep the same working days, so that a date in only one of them is a holiday."""
    weeks = [
        rule.week.tolist() for rule in (a.calendar, b.calendar) if isinstance(rule, Working) and rule.closes
    ]
    return len(weeks) == 2 and weeks[0] == weeks[1] and a.step == b.step


def _same(a: pd.Index, b: pd.Index) -> bool:
    return a is b or (a.dtype == b.dtype and a.equals(b))


def _lent(piece: Piece, pieces: Sequence[Piece]) -> Axis:
    """An axis for plain numbers: that of the first series with dates, or else a count."""
    other = next((other for other in pieces if other.axis), pieces[0])
    axis, rows = other.axis or Axis(pd.RangeIndex(len(other.values))), len(piece.values)
    if rows == len(axis.labels):
        return axis
    if rows == len(full := axis.complete()):
        return Axis(axis.labelled(full), axis.name)
    first, second = (other, piece) if other is pieces[0] else (piece, other)
    raise ValueError(
        f"{first.names[0]} has {len(first.values)} rows and {second.names[0]} has {len(second.values)}. "
        "Give them the same length, or give both dates so that they can be matched."
    )


def comparable(axis: Axis, lead: Axis, pool: str = "mean()") -> pd.Index:
    """The dates of one series in the time zone of another. It is an error if they are of another kind."""
    mine, theirs = (a.dates if a.dated else a.labels for a in (axis, lead))
    if isinstance(mine, pd.DatetimeIndex) and isinstance(theirs, pd.DatetimeIndex):
        if mine.tz == theirs.tz:
            return mine
        if mine.is_normalized and theirs.is_normalized:  # a day is that day, wherever it was kept
            return mine.tz_localize(None).tz_localize(theirs.tz, nonexistent="shift_forward")
        if mine.tz and theirs.tz:
            return mine.tz_convert(theirs.tz)
    elif (
        mine.dtype == theirs.dtype
        or {mine.dtype.kind, theirs.dtype.kind} <= {"i", "f"}
        or (not axis.dated and not lead.dated)
    ):
        return mine
    raise ValueError(mismatch(lead, axis, pool))


def _lacking(dates: pd.Index, other: pd.Index, dated: bool) -> pd.Index:
    """Those of the dates that the other series passes over."""
    shared = dates.isin(other)
    if dated:
        return dates[~shared & (dates > other[0]) & (dates < other[-1])]
    return dates[~shared & np.maximum.accumulate(shared) & np.maximum.accumulate(shared[::-1])[::-1]]
