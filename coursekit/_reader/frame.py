"""From a table of text to a column of floats for each series, on one time index."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.plumbing._dates import Axis, label
from ..core.plumbing._inputs import Array
from ..core.plumbing._order import clock_advice
from ..core.plumbing._written import moments, periods, starts
from . import columns
from .codes import suspects, without_codes
from .grid import MAX_CELLS, SPACES, NoCalendar, listed, picked, within
from .numbers import bare_numbers, floats
from .parts import ACROSS_YEARS
from .table import Table


@dataclass(frozen=True)
class Settings:
    """What the user has settled."""

    dayfirst: bool | None
    decimal: str | None
    missing: list[str] | None
    repeats: str | None


def frame_of(table: Table, separator: str, settings: Settings, notes: list[str]) -> pd.DataFrame:
    cells, numbers = table.body.to_numpy(), table.body.columns
    titles = columns.names(table.header, numbers)
    # A workbook has no separator, and says of each cell whether it is a number.
    bare = bare_numbers(cells) if separator else np.full((2, *cells.shape), np.nan)
    numeric = columns.numeric(cells, bare, titles, settings.missing or [])
    if not numeric:
        raise ValueError(f"The file has dates, from {table.row(0)} on, but no series of numbers beside them.")
    index, yearly = table.counted, True
    copies = [j for j in numeric[:1] if numbers[j] == 1 and columns.counts_rows(cells[:, j], titles[j])]
    if index is None:
        dates = _dates(table, settings.dayfirst, notes)
        kind = table.stamps["kind"][0]
        index, yearly = periods(dates, kind), kind == "years"
        copies += [j for j in numeric if columns.repeats_the_date(cells[:, j], titles[j], dates)]
    numeric = [j for j in numeric if j not in copies] or numeric
    keys = columns.keys(cells, index, numeric)
    seasons = columns.seasons(titles) if yearly else {}  # a row for each year, and a column for each month
    kept = list(seasons) or columns.measured(
        cells, titles, [j for j in numeric if j not in keys] or numeric, keys
    )
    unused = sorted(set(range(len(titles))) - {*kept, *keys})
    if left := [titles[j] for j in unused if any(cells[:, j]) or any(table.header[:, j])]:
        notes.append(f"Left out, as holding no series: {listed(left)}.")

    values, faults = _values(table, bare, kept, separator, settings, notes)
    if faults and (seasons or len(faults) == len(kept)):
        raise ValueError(next(iter(faults.values())))
    notes += [f"Left out {titles[kept[j]]!r:.50}. {fault}" for j, fault in faults.items()]
    good, rows = [j for j in range(len(kept)) if j not in faults], np.arange(len(cells))
    if seasons:
        index, rows = _by_season(table, index, list(seasons.values())), rows.repeat(len(kept))
        frame = pd.DataFrame(values.reshape(-1, 1), index, ["value"])
    else:
        frame = pd.DataFrame(values, index, columns.names(table.header[:, kept], numbers[kept])).iloc[:, good]

    if keys or not index.is_unique:
        series = pd.Index([" ".join(row) for row in cells[:, keys][rows]])
        frame = _without_repeats(frame.set_index(series, append=True), table, rows, settings.repeats, notes)
        frame = _side_by_side(frame) if keys else frame.droplevel(1)
    if keys:
        notes.append(f"Made a column for each value of {listed([titles[j] for j in keys])}.")
        if yearly and set(series) <= {str(n).zfill(width) for n in range(1, 13) for width in (1, 2)}:
            notes[-1] += (
                " If those are months or quarters, name the year's column and theirs, as in dates=[1, 2]."
            )
    frame = frame.sort_index()
    if yearly and len(kept) == 12 and not seasons and not len(table.header):
        notes.append(
            "If each row holds the twelve months of a year, head the columns Jan to Dec in the file."
        )
    if seasons:  # the months of this year that are still to come
        frame = frame.loc[: frame.last_valid_index()]
    if settings.missing != []:
        suspects(frame.to_numpy(), list(frame), notes)
    return _completed(frame, notes)


def _dates(table: Table, dayfirst: bool | None, notes: list[str]) -> pd.DatetimeIndex:
    try:
        return moments(
            table.stamps, lambda i: f"The date {table.dates[i]!r} in {table.row(i)}", dayfirst, notes
        )
    except ValueError as error:
        if "which part is the year" not in str(error):
            raise
        raise NoCalendar(f'{error} If it has none, name the first period, as in start="1991-04".') from None


def _values(
    table: Table, bare: Array, kept: list[int], separator: str, settings: Settings, notes: list[str]
) -> tuple[Array, dict[int, str]]:
    numbers, missing = table.body.columns, settings.missing
    titles = columns.names(table.header, numbers)

    def where(i: int, j: int) -> str:
        return f"{table.row(i).capitalize()}, {numbers.name} {numbers[kept[j]]} ({titles[kept[j]]:.40}),"

    continental = table.dates and re.match(r"\d\d?\.\d\d?\.", table.dates[0])
    usual = "." if (separator in (",", *SPACES) or not table.dates) and not continental else None
    cells, bare = table.body.to_numpy()[:, picked(kept)], bare[:, :, picked(kept)]
    values, faults = floats(
        cells, bare, where, settings.decimal, usual, missing=set(missing or []), notes=notes
    )
    if missing is None:
        return without_codes(values, table.remarks, notes), faults
    return np.where(np.isin(values, pd.to_numeric(missing, errors="coerce")), np.nan, values), faults


def _by_season(table: Table, years: pd.Index, months: list[int]) -> pd.Index:
    """The date of each cell, row by row. Under a year such as 2015-16, January belongs to 2016."""
    step, order = 12 // len(months), np.array(months) - 1
    if table.counted is not None:
        if years.dtype != pd.PeriodDtype("M" if step == 1 else "Q") or (
            step == 1 and years[0].month != months[0]
        ):
            raise ValueError(
                "The table has a column for each month or quarter, so start must name the first of them."
            )
        return years.repeat(len(months)) + np.tile(np.arange(len(months)), len(years))
    if table.fiscal and step == 1 and months[0] > 1 and set(np.diff(order) % 12) == {1}:
        order = order[0] + np.arange(12)
    elif table.fiscal or set(np.diff(order)) not in ({step}, {-step}):
        raise NoCalendar(ACROSS_YEARS)
    januaries = years.asfreq("M", "start").repeat(len(months))
    return periods(starts(januaries + np.tile(order, len(years))), "months")


def _without_repeats(
    frame: pd.DataFrame, table: Table, rows: Array, repeats: str | None, notes: list[str]
) -> pd.DataFrame:
    """One row for each date of each series."""
    if frame.index.is_unique:
        return frame
    if repeats:
        groups = frame.groupby(level=[0, 1], sort=False)
        return groups.sum(min_count=1) if repeats == "sum" else groups.agg(repeats)
    copies = (
        frame.set_axis(range(frame.shape[1]), axis=1)
        .reset_index(names=["date", "series"])
        .duplicated()
        .to_numpy()
    )
    if (clashes := frame.index.duplicated() & ~copies).any():
        second = int(clashes.argmax())
        date, first = frame.index[second][0], int(frame.index.isin([frame.index[second]]).argmax())
        advice = (
            "If they belong to different series, add a column with the series' names. Otherwise delete one"
        )
        if table.dates and table.stamps["kind"][0] == "years":
            advice = (
                f"If a column has the month or quarter, name it and the year's, as in dates=[1, 2]. {advice}"
            )
        if clock_advice(date):
            advice = "The clocks may have been put back that night. Delete one"
        raise ValueError(
            f"The date {label(date)} comes twice, in {table.row(rows[first])} and {table.row(rows[second])}. "
            f'{advice}, or add repeats="mean", "sum", "first" or "last".'
        )
    notes.append(
        f"Skipped {table.row(rows[copies.argmax()])}, and any others that repeat an earlier one exactly."
    )
    return frame[~copies]


def _side_by_side(frame: pd.DataFrame) -> pd.DataFrame:
    size = np.prod([frame.index.get_level_values(i).nunique() for i in (0, 1)]) * frame.shape[1]
    within(size, MAX_CELLS, "cells, with a column for each series")
    wide = frame.unstack()
    return wide.set_axis([f"{key} {name}" if frame.shape[1] > 1 else key for name, key in wide], axis=1)


def _completed(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Put back skipped periods, so that a lag is always one period, and say where values are missing."""
    full = (
        Axis(frame.index).complete()
        if len(frame) > 3 or isinstance(frame.index, pd.PeriodIndex)
        else frame.index
    )
    if isinstance(full, pd.PeriodIndex):
        within(len(full) * frame.shape[1], MAX_CELLS, "cells, with a row for each period")
        frame = frame.reindex(full)
    elif len(skipped := full.difference(frame.index)):
        count = (
            "1 date has no row," if len(skipped) == 1 else f"{len(skipped):,} dates have no row, the first"
        )
        notes.append(f"{count} at {label(skipped[0])}. ck.dated(data) puts such dates back, with NaN.")
    known = frame.notna()
    gaps = (~known & known.cummax() & known[::-1].cummax()[::-1]).to_numpy()
    if gaps.any():
        i, j = np.argwhere(gaps)[0]
        count = "1 value is missing," if gaps.sum() == 1 else f"{gaps.sum():,} values are missing, the first"
        notes.append(f"{count} in {frame.columns[j]!r:.50} at {label(frame.index[i])}.")
    return frame.rename_axis("date")
