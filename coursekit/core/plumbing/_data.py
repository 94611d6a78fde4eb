"""A user's data, in any container, become checked columns of floats on one time axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._dates import Axis, label, span
from ._inputs import Array, Data, flag, shown
from ._matching import Piece, completed, side_by_side
from ._order import clock_advice, joined_levels, ordered, readable


def dated(data: pd.Series | pd.DataFrame, dayfirst: bool | None = None) -> pd.Series | pd.DataFrame:
    """Your data as the course reads them: on real dates, oldest first, with NaN for each skipped date.

    The index may hold text such as "03/01/2005" or "Q1 2005", or codes such as 20051 and 200503.
    `dayfirst` says whether 01/02/2024 is the first of February, if the other dates do not show it.

    >>> dated(pd.Series([3.0, 1.0, 0.0], ["Q2 2024", "Q4 2023", "Q3 2023"])).rename(str).to_dict()
    {'2023Q3': 0.0, '2023Q4': 1.0, '2024Q1': nan, '2024Q2': 3.0}
    """
    if not isinstance(data, pd.Series | pd.DataFrame) or not len(data):
        raise ValueError("ck.dated takes a Series or a DataFrame, with the dates in its index.")
    index, dayfirst = data.index, None if dayfirst is None else flag(dayfirst, "dayfirst")
    if isinstance(index, pd.MultiIndex) and (text := joined_levels(index)) is not None:
        index = text
    axis = readable(index, "the data", dayfirst)
    if not axis.dated:
        raise ValueError(
            f"Labels such as {index[0]!r:.60} do not show their dates. If the order of day and month is in "
            "doubt, add dayfirst=True or dayfirst=False. Otherwise give the dates yourself, as in "
            '.set_axis(pd.period_range("1991Q2", periods=len(data), freq="Q")).'
        )
    data = data.set_axis(axis.dates).sort_index()
    return data.reindex(Axis(data.index).complete())


def table(data: Data, name: str) -> pd.DataFrame:
    """Any input as named columns of floats, oldest first, with NaN at skipped dates."""
    return framed(pieces(data, name))


def column(data: Data, name: str = "y") -> pd.Series:
    """One column, not yet trimmed."""
    piece = single(data, name)
    values, index = completed(piece.values.copy(), piece.axis) if piece.axis else (piece.values.copy(), None)
    return pd.Series(values[:, 0], index, name=piece.names[0], copy=False)


def beside(y: Data, X: Data, names: tuple[str, str] = ("y", "x"), earlier: bool = False) -> pd.DataFrame:
    """y, and then the columns of X, if any, on the dates of y."""
    regressors = [] if X is None else pieces(X, names[1])
    return framed([single(y, names[0]), *regressors], len(regressors), earlier)


def together(a: Data, b: Data, names: tuple[str, str] = ("y", "x")) -> pd.DataFrame:
    """One series and then others, which must have its frequency."""
    return framed([single(a, names[0]), *pieces(b, names[1])])


def framed(
    parts: list[Piece], regressors: int = 0, earlier: bool = False, pool: str = "mean()"
) -> pd.DataFrame:
    names = [name for part in parts for name in part.names]
    return pd.DataFrame(*side_by_side(parts, regressors, earlier, pool), names)


def single(data: Data, name: str) -> Piece:
    found = pieces(data, name)
    if len(names := [n for piece in found for n in piece.names]) > 1:
        raise ValueError(
            f"{name} must be one series, but it has {len(names)} columns. Pick one, as in data[{names[0]!r}]."
        )
    return found[0]


def pieces(data: Data, name: str) -> list[Piece]:
    """The checked columns. Each Series in a list or a dict keeps its own dates."""
    if isinstance(data, list) and data and isinstance(data[0], Piece):
        return data
    parts: list[tuple[Any, Data]] = [(None, data)]
    several = list(data.items() if isinstance(data, Mapping) else enumerate(data) if _listed(data) else [])
    if any(isinstance(part, pd.Series | pd.DataFrame) for _, part in several):
        parts = [(key if isinstance(data, Mapping) else None, part) for key, part in several]
        rows = len(next(part for _, part in parts if isinstance(part, pd.Series | pd.DataFrame)))
        parts = [(key, np.full(rows, part) if np.isscalar(part) else part) for key, part in parts]
    cells = [_cells(part, name) for _, part in parts]
    unnamed = iter(range(len(parts)))
    labels = [
        [str(key if key is not None else next(unnamed) if own is None else own) for own in given]
        for (key, _), (_, _, given) in zip(parts, cells, strict=True)
    ]
    if (flat := [own for given in labels for own in given]) == [str(i) for i in range(len(flat))]:
        labels = [[name if len(flat) == 1 else f"{name}{int(i) + 1}" for i in given] for given in labels]
    return [
        _checked(values, index, names, names[0] if len(names) == 1 else name)
        for (values, index, _), names in zip(cells, labels, strict=True)
    ]


def _listed(data: Data) -> bool:
    return isinstance(data, list | tuple) and bool(data) and not np.isscalar(data[0])


def _cells(data: Data, name: str) -> tuple[Array | pd.DataFrame, pd.Index | None, list[Any]]:
    """The values, any index, and the labels of the columns. Plain numbers skip the cost of a DataFrame."""
    if hasattr(type(data), "_report") and hasattr(data, "resid"):
        raise ValueError(f"{name} must be a series, but it is a fitted model. Its residuals are fit.resid.")
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, pd.Series):
        return data.to_numpy()[:, None] if data.dtype == float else data.to_frame(), data.index, [data.name]
    if isinstance(data, np.ndarray) and data.dtype == float and data.ndim == 1:
        return data[:, None], None, [None]
    try:
        frame = pd.DataFrame(data)
    except (ValueError, TypeError):
        raise ValueError(
            f"{name} must be a list, array, Series or DataFrame of numbers, but it is {shown(data)}."
        ) from None
    indexed = isinstance(data, pd.DataFrame) or not isinstance(frame.index, pd.RangeIndex)
    labels = [None] if frame.columns.tolist() == [0] else frame.columns.tolist()
    return frame, frame.index if indexed else None, labels


def _checked(cells: Array | pd.DataFrame, index: pd.Index | None, names: list[str], name: str) -> Piece:
    if not cells.size:
        raise ValueError(f"{name} is empty. If you selected a range of dates, check that the data cover it.")
    axis = None if index is None else ordered(index, name)
    values = cells if isinstance(cells, np.ndarray) else _floats(cells, names)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise ValueError(
            f"{names[column]} is infinite at {label(axis.labels[row]) if axis else row}. "
            "Look for a log of zero or a division by zero."
        )
    return Piece(values, names, axis)


def _floats(frame: pd.DataFrame, names: list[str]) -> Array:
    if set(frame.dtypes) == {np.dtype(float)}:
        return frame.to_numpy()
    columns = []
    for name, (_, column) in zip(names, frame.items(), strict=True):
        if column.dtype.kind not in "fiub":
            numeric = pd.to_numeric(column.astype(str), errors="coerce")
            unread = column[numeric.isna() & column.notna()]
            if len(unread):
                raise ValueError(
                    f"{name} must hold numbers, but at {label(unread.index[0])} it has {unread.iloc[0]!r}. "
                    f"Select the numeric columns. If this one has the dates, use .set_index({name!r})."
                )
            column = numeric
        columns.append(column.to_numpy(float, na_value=np.nan))
    return np.column_stack(columns)


def with_holidays(data: Any, period: int) -> tuple[Any, pd.Index]:
    """With a row of NaN for each holiday that would shift a season of this length, and those holidays."""
    if not period or (full := (axis := Axis(data.index)).complete(period)) is axis.dates:
        return data, data.index[:0]
    labels = axis.labelled(full)
    return data.set_axis(axis.dates).reindex(full).set_axis(labels), labels[~full.isin(axis.dates)]


def sample(data: Any, need: int = 3, gaps: bool = False) -> Any:
    """The rows from the first complete one to the last. The first column is the one to be explained.

    If `gaps` is true, that column may have gaps, and the others need no values there.
    """
    names = [data.name] if data.ndim == 1 else data.columns
    values = data.to_numpy().reshape(len(data), -1)
    missing = np.isnan(values)
    rows = np.flatnonzero(~missing.any(axis=1))
    if len(rows) < need:
        _require_shared_dates(data.index, missing, names)
        raise ValueError(
            f"{names[0]} has {len(rows)} usable observations, and this needs at least {need}. "
            "Use a longer sample, or ask for fewer lags or parameters."
        )
    used = slice(rows[0], rows[-1] + 1)
    if len(rows) < len(data) and (holes := missing[used] & ~(gaps & missing[used, :1])).any():
        _require_shared_dates(data.index, missing, names)
        row, which = np.argwhere(holes)[0]
        date = data.index[rows[0] + row]
        closed = "If there was no trading that day, drop such days with .dropna(). "
        raise ValueError(
            f"{names[which]} has a gap at {label(date)}.{clock_advice(date)} "
            f"{closed if droppable(data.index[rows]) and Axis(data.index[rows]).calendar.closes else ''}"
            "You can use the dates on one side of the gap, or fill it with .interpolate(). If that date has "
            "no row, reindex first: ck.dated(data).interpolate(). Only ARIMA and state-space fits work "
            "across gaps. If nothing happened in the gap, close it with .dropna().reset_index(drop=True)."
        )
    sizes = np.abs(values[rows]).max(axis=0)
    for name, size in zip(names, sizes, strict=True):
        if size > 1e70 or 0 < size < 1e-70:
            raise ValueError(f"{name} is of size {size:.0e}, too extreme to compute with. Change its units.")
    y = values[rows, 0]
    if np.ptp(y) <= 1e-13 * sizes[0]:
        raise ValueError(f"{names[0]} is constant (always {y[0]:g}), so there is nothing to estimate.")
    for j in np.flatnonzero((sizes > 1e-19) & (sizes < min(1e-4, 1e-3 * sizes[0]))):
        _require_substance(values[rows, j], names[j])
    return data if len(rows) == len(data) else data.iloc[used]


def droppable(observed: pd.Index) -> bool:
    """Whether these dates have no gap, once the rows between them are dropped."""
    return len(Axis(observed).complete()) == len(observed)


def _require_shared_dates(index: pd.Index, missing: Array, names: Any) -> None:
    """Refuse columns of one table that have different frequencies, or no date in common."""
    known = [(name, index[~gaps]) for name, gaps in zip(names, missing.T, strict=True) if (~gaps).sum() > 2]
    for name, dates in known[1:]:
        first, others = known[0]
        steps = sorted(Axis(d).step for d in (dates, others))
        said = f"{first} ({span(others)}) and {name} ({span(dates)}) are on different dates"
        if not dates.isin(others).any():
            raise ValueError(
                f"{said}, with none in common. Use series that cover the same stretch of time, and date "
                'them alike before you join them, as with .to_period("M").'
            )
        if steps[1] > 1.9 * steps[0] and droppable(dates.intersection(others)):
            raise ValueError(
                f"{said}, as one is observed more often. Keep the dates that both have with .dropna(), or "
                "take averages with .resample()."
            )


def _require_substance(x: Array, name: str) -> None:
    """Refuse what rounding leaves of a zero, as in sin(πt) or a + b − (a + b). Small units are welcome.

    The first grows with t, and moves by a few sizes of step. The second has only a few binary digits.
    """
    size = np.abs(x).max()
    few_digits = not (np.ldexp(x, 8 - np.frexp(size)[1]) % 1).any()
    few_steps = size < 1e-9 and len(set(np.round((x[2:] - x[:-2]) / size, 4))) < len(x) / 4
    if few_digits or few_steps or size < 2e-15 * len(x):
        raise ValueError(
            f"{name} is zero, apart from rounding errors of up to {size:.0e}. Leave it out. If those are its "
            "real values, change its units."
        )


def series(y: Data, need: int = 3, gaps: bool = False) -> pd.Series:
    """One series, checked, with missing values trimmed from both ends."""
    return sample(column(y), need, gaps)


def observed(y: pd.Series) -> int:
    return len(y) - int(np.count_nonzero(np.isnan(y.to_numpy())))


def require_positive(y: pd.Series, purpose: str, advice: str) -> None:
    if (y <= 0).any():
        date = (y <= 0).idxmax()
        raise ValueError(
            f"{purpose} needs positive values, but {y.name} is {y[date]:g} at {label(date)}. {advice}"
        )


def require_shocks(y: pd.Series) -> None:
    """Refuse a straight line, on which tests of its shocks would only test rounding errors."""
    values = y.to_numpy()
    if np.ptp(np.diff(values)) <= 1e-13 * np.abs(values).max():
        raise ValueError(
            f"{y.name} is a straight line. It is deterministic, with no shocks to study. "
            "Use a series that has some randomness in it."
        )


def unbroken(shocks: Data) -> pd.Series:
    z = column(shocks, "shocks")
    if z.hasnans:
        raise ValueError(f"The shock at {z.isna().idxmax()} is missing. Every period needs one.")
    return z
