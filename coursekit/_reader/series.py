"""Read a file of time series as it was downloaded."""

import os
import re
import zipfile
import zlib
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.plumbing._dates import label
from ..core.plumbing._inputs import choice, flag, shown
from ..core.plumbing._written import moments, periods, starts
from . import columns
from .axis import ACROSS_YEARS
from .cells import MAX_CELLS, SPACES, sheets, within
from .numbers import floats, without_codes
from .table import Table, find, listed, scores


def read_series(
    path: str | os.PathLike[str],
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
    missing: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    r"""The series in a text file or an .xlsx workbook: floats on a time index, oldest first.

    Annual, quarterly and monthly data get a PeriodIndex. Whatever is skipped or assumed is printed.
    Where the file leaves something open, an error names the argument that settles it:

    dayfirst  whether 01/02/2024 is the first of February
    decimal   "." or ",", the mark in one and a half
    missing   further marks for a missing value, as in ["n.r.", -1]
    sheet     the name of a sheet in a workbook, or of a file in a zip archive
    encoding  the file's code page, as in "cp1251"

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (file := pathlib.Path(folder, "gdp.csv")).write_text("quarter;gdp\n2024Q1;1,5\n2024Q2;2,5")
    ...     data = read_series(file)
    >>> data.gdp.tolist()
    [1.5, 2.5]
    """
    file = _existing(path)
    dayfirst = None if dayfirst is None else flag(dayfirst, "dayfirst")
    if not isinstance(encoding, str | None):
        raise ValueError(f'encoding must be a name such as "cp1251", but it is {shown(encoding)}.')
    if decimal is not None:
        choice(decimal, "decimal", [".", ","])
    marks = None if missing is None else [str(mark) for mark in np.ravel(np.array(missing, dtype=object))]
    notes: list[str] = []
    try:
        grid, separator, others = _opened(file, sheet, encoding, notes)
    except (OSError, EOFError, KeyError, RuntimeError, SyntaxError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(
            f"{file.name} cannot be opened ({error}). Close it in other programs, or download it again."
        ) from None
    try:
        frame = _frame(find(grid, separator, notes), separator, dayfirst, decimal, marks, notes)
    except ValueError as error:
        raise ValueError(f"{error} {others}".strip()) from None
    for note in filter(None, [others, *notes]):
        print(note)
    return frame


def _opened(
    file: Path, sheet: str | None, encoding: str | None, notes: list[str]
) -> tuple[pd.DataFrame, str, str]:
    """The cells of the first sheet that has not far fewer dates than any other, and a word on the rest."""
    found, others = sheets(file), ""
    if not found:
        raise ValueError("The archive holds no .csv, .tsv or .txt file. Save the data as CSV or .xlsx.")
    if sheet is None and len(found) > 1:
        counts = {name: max(chain([0], *scores(read([], encoding)[0]))) for name, read in found.items()}
        sheet = next(name for name, count in counts.items() if count >= 0.8 * max(counts.values()))
        others = f"This is {sheet!r}. For {listed([name for name in found if name != sheet])}, use sheet=."
    name = choice(next(iter(found)) if sheet is None else sheet, "sheet", found)
    return *found[name](notes, encoding), others


def _existing(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f'path must be the name of a file, as in "gdp.csv", but it is {shown(path)}.')
    if str(path).startswith(("http://", "https://")):
        raise ValueError("This reads files, and not web addresses. Download the file, and give its name.")
    file = Path(os.path.expanduser(path))
    if not os.path.isfile(file):
        near = sorted(
            f.name for f in Path().iterdir() if f.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx")
        )
        raise ValueError(
            f"There is no file {str(path)!r:.200}. Put it in the notebook's folder, by dragging it into "
            f"JupyterLab's file list.{f' That folder has {listed(near)}.' if near else ''}"
        )
    return file


def _frame(
    table: Table,
    separator: str,
    dayfirst: bool | None,
    decimal: str | None,
    missing: list[str] | None,
    notes: list[str],
) -> pd.DataFrame:
    cells, numbers = table.body.to_numpy(), table.body.columns
    titles = columns.names(table.header, numbers)
    numeric = columns.numeric(cells, titles, missing or [], 1 in numbers)
    if not numeric:
        raise ValueError(f"The file has dates, from {table.row(0)} on, but no series of numbers beside them.")
    kind = table.stamps[0].kind
    dates = moments(table.stamps, lambda i: f"The date {table.dates[i]!r} in {table.row(i)}", dayfirst, notes)
    keys = columns.keys(cells, dates, numeric)
    kept = columns.measured(cells, titles, [j for j in numeric if j not in keys] or numeric, keys)
    # A table may have a row for each year, and a column for each month or quarter.
    seasons = columns.seasons(titles, list(range(len(titles)))) if kind == "years" else {}
    if list(seasons.values()) not in (ordered := sorted(seasons.values()), ordered[::-1]):
        raise ValueError(ACROSS_YEARS)
    kept = list(seasons) or kept
    unused = sorted(set(range(len(titles))) - {*kept, *keys})
    if left := [titles[j] for j in unused if any(cells[:, j]) or any(table.header[:, j])]:
        notes.append(f"Left out, as holding no series: {listed(left)}.")

    def where(i: int, j: int) -> str:
        return f"{table.row(i).capitalize()}, {numbers.name} {numbers[kept[j]]} ({titles[kept[j]]:.40}),"

    continental = re.match(r"\d\d?\.\d\d?\.", table.dates[0])
    usual = "." if separator in (",", *SPACES) and not continental else None
    values = floats(cells[:, kept], where, decimal, usual, set(missing or []), notes)
    if missing is None:
        values = without_codes(values, table.remarks, notes)
    else:
        values[np.isin(values, pd.to_numeric(missing, errors="coerce"))] = np.nan
    names, rows = columns.names(table.header[:, kept], numbers[kept]), np.arange(len(cells))
    if seasons:
        months = np.array(list(seasons.values())) - 1
        dates = starts(dates.to_period("M").repeat(len(kept)) + np.tile(months, len(rows)))
        values, names, rows, kind = values.reshape(-1, 1), ["value"], rows.repeat(len(kept)), "months"

    index = periods(dates, kind)
    group = pd.MultiIndex.from_arrays([index, *(cells[rows, j] for j in keys)])
    if not group.is_unique:
        second = int(group.duplicated().argmax())
        first = int(group.isin([group[second]]).argmax())
        raise ValueError(
            f"The date {label(index[second])} comes twice, in {table.row(rows[first])} and "
            f"{table.row(rows[second])}. Delete one of them. If they belong to different series, add a "
            "column with the series' names."
        )
    frame = pd.DataFrame(values, index, names)
    if keys:
        series = pd.Index([" ".join(row) for row in cells[rows][:, keys]])
        frame = _side_by_side(frame, series)
        notes.append(f"Made a column for each value of {listed([titles[j] for j in keys])}.")
    frame = frame.sort_index()
    if seasons:  # the months of this year that are still to come
        frame = frame.loc[: frame.last_valid_index()]
    return _completed(frame, notes)


def _side_by_side(frame: pd.DataFrame, series: pd.Index) -> pd.DataFrame:
    within(
        frame.index.nunique() * series.nunique() * frame.shape[1],
        MAX_CELLS,
        "cells, with a column for each series",
    )
    wide = frame.set_index(series, append=True).unstack()
    return wide.set_axis([f"{key} {name}" if frame.shape[1] > 1 else key for name, key in wide], axis=1)


def _completed(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Put back skipped periods, so that a lag is always one period, and say where values are missing."""
    index = frame.index
    if isinstance(index, pd.PeriodIndex) and 1 in np.diff(index.asi8):
        full = pd.period_range(index[0], index[-1])
        within(len(full) * frame.shape[1], MAX_CELLS, "cells, with a row for each period")
        frame = frame.reindex(full)
    known = frame.notna()
    gaps = (~known & known.cummax() & known[::-1].cummax()[::-1]).to_numpy()
    if gaps.any():
        i, j = np.argwhere(gaps)[0]
        count = "1 value is missing," if gaps.sum() == 1 else f"{gaps.sum():,} values are missing, the first"
        notes.append(f"{count} in {frame.columns[j]!r:.50} at {label(frame.index[i])}.")
    return frame.rename_axis("date")
