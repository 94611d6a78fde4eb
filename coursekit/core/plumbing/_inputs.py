"""The one place where users' series and arguments are checked."""

from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._dates import complete, label, per_year, recognised, span

Array: TypeAlias = NDArray[Any]
Data: TypeAlias = Any  # a list, an array, a Series or a DataFrame


def shown(value: Any) -> str:
    """A wrong argument, briefly."""
    if hasattr(value, "_report"):
        return "a whole result. Check the order of the arguments, or pick out the part that you need"
    return "a whole series or table" if isinstance(value, pd.Series | pd.DataFrame) else f"{value!r:.60}"


def number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a number, but it is {shown(value)}.")
    if abs(float(value)) > 1e100:
        raise ValueError(f"{name} is {value:g}, which is too large to compute with.")
    return float(value)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False, but it is {shown(value)}.")
    return bool(value)


def whole(value: Any, name: str, low: int = 0, high: int = 10_000_000) -> int:
    if number(value, name) != int(value) or not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, but it is {value}.")
    return int(value)


def probability(value: Any, name: str = "level") -> float:
    if not 0 < number(value, name) < 1:
        raise ValueError(f"{name} must lie between 0 and 1 (write 0.95 for 95%), but it is {value}.")
    return float(value)


def choice(value: Any, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, but it is {shown(value)}.")
    return value


def coefficients(values: Any, name: str) -> Array:
    """One number or several, as an array."""
    return np.array([number(v, f"Each {name}") for v in np.atleast_1d(np.array(values, dtype=object))])


def generator(seed: Any) -> np.random.Generator:
    keep = seed is None or isinstance(seed, np.random.Generator | np.random.SeedSequence)
    return np.random.default_rng(seed if keep else whole(seed, "seed", high=2**128))


def table(data: Data, name: str) -> pd.DataFrame:
    """Any input as named columns of floats, oldest first, with NaN at skipped dates."""
    return _completed(pd.DataFrame(*_checked(data, name)))


def column(data: Data, name: str = "y") -> pd.Series:
    """One column, not yet trimmed."""
    values, index, names = _checked(data, name)
    if len(names) > 1:
        raise ValueError(
            f"{name} must be one series, but it has {len(names)} columns. Pick one, as in data[{names[0]!r}]."
        )
    return _completed(pd.Series(values[:, 0], index, name=names[0]))


def _completed(data: Any) -> Any:
    full = complete(data.index)
    return data if full is data.index else data.reindex(full)


def _parts(data: Data, name: str) -> tuple[Array | pd.DataFrame, pd.Index, list[Any]]:
    """The values, the index and the labels of the columns. Plain numbers skip the cost of a DataFrame."""
    if hasattr(type(data), "_report") and hasattr(data, "resid"):
        raise ValueError(f"{name} must be a series, but it is a fitted model. Its residuals are fit.resid.")
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, pd.Series) and data.dtype == float:
        return data.to_numpy()[:, None], data.index, [0 if data.name is None else data.name]
    if isinstance(data, np.ndarray) and data.dtype == float and data.ndim == 1:
        return data[:, None], pd.RangeIndex(len(data)), [0]
    if isinstance(data, list | tuple) and data and all(isinstance(v, pd.Series) for v in data):
        data = pd.concat(data, axis=1, sort=True)
    try:
        frame = pd.DataFrame(data)
    except (ValueError, TypeError):
        raise ValueError(
            f"{name} must be a list, array, Series or DataFrame of numbers, but it is {data!r:.60}."
        ) from None
    return frame, frame.index, frame.columns.tolist()


def _checked(data: Data, name: str) -> tuple[Array, pd.Index, list[str]]:
    cells, index, labels = _parts(data, name)
    if not cells.size:
        raise ValueError(f"{name} is empty. If you selected a range of dates, check that the data cover it.")
    names, width = [str(label) for label in labels], len(labels)
    if names == [str(i) for i in range(width)]:
        names = [name] if width == 1 else [f"{name}{i + 1}" for i in range(width)]
    index = _ordered(index, name)
    values = cells if isinstance(cells, np.ndarray) else _floats(cells, names)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise ValueError(
            f"{names[column]} is infinite at {label(index[row])}. "
            "Look for a log of zero or a division by zero."
        )
    return values.copy(), index, names


def _ordered(index: pd.Index, name: str) -> pd.Index:
    if isinstance(index, pd.MultiIndex):
        raise ValueError(
            f"{name} has an index with several levels. Keep the dates alone, as with .droplevel()."
        )
    index = recognised(index)
    if index.hasnans:
        raise ValueError(f"Row {np.argmax(index.isna()) + 1} of {name} has no date. Drop that row.")
    if not index.is_unique:
        raise ValueError(
            f"{name} has two values for {label(index[index.duplicated()][0])}. Keep one of them."
        )
    if not index.is_monotonic_increasing and not pd.api.types.is_string_dtype(index.dtype):
        raise ValueError(f"The dates of {name} are out of order. Put the oldest first with .sort_index().")
    return index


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
                    "Select the numeric columns, and keep dates in the index."
                )
            column = numeric
        columns.append(column.to_numpy(float, na_value=np.nan))
    return np.column_stack(columns)


def beside(y: Data, X: Data, names: tuple[str, str] = ("y", "x")) -> pd.DataFrame:
    """y and the columns of X side by side: matched by date if both have dates, else row by row."""
    left, right = column(y, names[0]), table(X, names[1])
    indexed = [isinstance(data, pd.Series | pd.DataFrame) for data in (y, X)]
    if not all(indexed):
        if len(left) != len(right):
            raise ValueError(
                f"{names[0]} has {len(left)} rows and {names[1]} has {len(right)}. "
                "Give them the same length, or give both dates so that they can be matched."
            )
        left.index = right.index = right.index if indexed[1] else left.index
    elif not left.index.equals(right.index):
        if type(left.index[0]) is not type(right.index[0]) and left.index.dtype.kind != "i":
            shared = False
        else:
            shared = left.index.isin(right.index).any()
        if not shared:
            raise ValueError(
                f"{names[0]} ({span(left.index)}) and {names[1]} ({span(right.index)}) have no dates "
                "in common. Give them the same kind of index."
            )
        return pd.concat([left, right], axis=1, sort=True)
    return pd.concat([left, right], axis=1)


def sample(data: Any, need: int = 3, gaps: bool = False) -> Any:
    """The rows from the first complete one to the last. The first column is the one to be explained.

    Only that column may have gaps, and only if `gaps` is true.
    """
    names = [data.name] if data.ndim == 1 else data.columns
    values = data.to_numpy().reshape(len(data), -1)
    rows = np.flatnonzero(~np.isnan(values).any(axis=1))
    if len(rows) < need:
        raise ValueError(
            f"{names[0]} has {len(rows)} usable observations, and this needs at least {need}. "
            "Use a longer sample, or ask for fewer lags or parameters."
        )
    used = slice(rows[0], rows[-1] + 1)
    if (holes := np.isnan(values[used, int(gaps) :])).any():
        row, which = np.argwhere(holes)[0]
        daily = isinstance(data.index, pd.DatetimeIndex) and per_year(data.index) is None
        holiday = "If there was no trading that day, drop such days with .dropna(). " if daily else ""
        raise ValueError(
            f"{names[which + gaps]} has a gap at {label(data.index[rows[0] + row])}. {holiday}"
            "You can use the dates on one side of the gap, or fill it, as with .interpolate(). "
            "Only fit_arma works across gaps, and only in y."
        )
    for name, size in zip(names, np.abs(values[rows]).max(axis=0), strict=True):
        if size > 1e70 or 0 < size < 1e-70:
            raise ValueError(f"{name} is of size {size:.0e}, too extreme to compute with. Change its units.")
    y = values[rows, 0]
    if np.ptp(y) <= 1e-13 * np.abs(y).max():
        raise ValueError(f"{names[0]} is constant (always {y[0]:g}), so there is nothing to estimate.")
    return data if len(rows) == len(data) else data.iloc[used]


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


def series(y: Data, need: int = 3, gaps: bool = False) -> pd.Series:
    """One series, checked, with missing values trimmed from both ends."""
    return sample(column(y), need, gaps)


def unbroken(shocks: Data) -> pd.Series:
    z = column(shocks, "shocks")
    if z.hasnans:
        raise ValueError(f"The shock at {z.isna().idxmax()} is missing. Every period needs one.")
    return z


def future_values(exog: Data, names: list[str], dates: pd.Index) -> Array:
    """The values of these regressors on the dates of a forecast."""
    if exog is None and not names:
        return np.empty((len(dates), 0))
    if not names:
        raise ValueError("This model was fitted without regressors, so leave exog out.")
    future = pd.DataFrame() if exog is None else table(exog, "x")
    if set(names) <= set(future):
        future = future[names]
    elif isinstance(exog, pd.DataFrame) and set(names) & set(future):
        future = pd.DataFrame()
    if len(future) and (type(future.index) is type(dates) and future.index.dtype.kind != "i"):
        future = future.reindex(dates) if dates[0] in future.index else future.loc[dates[0] :]
    elif dates.isin(future.index).all():
        future = future.loc[dates]
    if future.shape != (len(dates), len(names)) or future.isna().any(axis=None):
        raise ValueError(
            f"To forecast, give exog the values of {', '.join(names)} for each of the {len(dates)} "
            f"future periods, {span(dates)}."
        )
    return future.to_numpy()
