"""Several series on the same dates, and the regressors that go with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._dates import following, per_year, span
from ..plumbing._inputs import Array, Data, beside, future_values, require_shocks, sample, table, whole
from ..plumbing._names import distinct, joined
from ..plumbing._results import plural

TRENDS = {"none": [], "const": ["const"], "trend": ["const", "trend"]}


def _calendar(index: pd.Index) -> tuple[Any, ...]:
    first = index[0]
    kind = "number" if isinstance(first, int | float | np.number) else type(first)
    spacing = per_year(pd.Index(index.tolist()[:25])) if index.is_monotonic_increasing else None
    return kind, getattr(first, "freqstr", None), getattr(first, "tz", None) is None, spacing


def require_shared_dates(Y: Data) -> None:
    if isinstance(Y, pd.DataFrame) and Y.notna().to_numpy().all():
        return
    if isinstance(Y, list | tuple):
        Y = {getattr(y, "name", None) or f"y{i}": y for i, y in enumerate(Y, 1) if isinstance(y, pd.Series)}
    parts = Y.items() if isinstance(Y, Mapping | pd.DataFrame) else []
    dates = [(name, y.index[y.notna()]) for name, y in parts if isinstance(y, pd.Series) and y.count() > 2]
    for name, index in dates[1:]:
        first, known = dates[0]
        if not index.equals(known) and (_calendar(index) != _calendar(known) or not index.isin(known).any()):
            raise ValueError(
                f"{first} ({span(known)}) and {name} ({span(index)}) are on different dates. They need one "
                "frequency, one kind of index, and a stretch in common. Use .resample() or .to_period()."
            )


def system(Y: Data, least: int = 2) -> pd.DataFrame:
    """The checked series, from the first date that has them all to the last."""
    require_shared_dates(Y)
    frame = table(Y, "y")
    if len(distinct(list(frame))) < least:
        raise ValueError(
            'This needs at least two series, as the columns of a table such as data[["gdp", "inflation"]].'
        )
    if frame.shape[1] > len(frame) > 1:
        raise ValueError(
            f"There are {frame.shape[1]} series of {len(frame)} observations. Each series must be a column. "
            "If yours are rows, transpose them, as with np.column_stack."
        )
    frame = sample(frame)
    for _, y in frame.items():
        require_shocks(sample(y))
    values = frame.to_numpy()
    if (j := _redundant(np.column_stack([np.ones(len(frame)), values]))[1]) is not None:
        raise ValueError(
            f"The columns are collinear: {frame.columns[j - 1]} is an exact combination of "
            f"{joined(frame.columns[: j - 1] if j > 1 else ['a constant'])}, so it adds nothing. Leave it "
            "out."
        )
    return frame


def _redundant(columns: Array) -> tuple[Array, int | None]:
    R = np.asarray(np.linalg.qr(columns, mode="r"))
    empty = np.abs(np.diag(R)) <= 1e-11 * np.linalg.norm(columns, axis=0)[: len(R)]
    return R, int(empty.argmax()) if empty.any() else None


def triangle(columns: Array, names: Sequence[str]) -> Array:
    """The R of columns = QR. It holds every regression of a column on those to its left."""
    R, j = _redundant(columns)
    if j is not None:
        raise ValueError(
            f"The columns are collinear: {names[j]} follows exactly from the other terms of the model, so "
            "it has no shock of its own. Look for a series or a regressor that is built from the others, "
            "from their lags or from time, or that is zero over the sample, and leave it out."
        )
    return R


def lags_of(y: Array, p: int) -> Array:
    """Rows (y(t−1)′, …, y(t−p)′), for every t from p on."""
    T = y.shape[-2]
    return np.concatenate([y[..., p:, :0], *(y[..., p - j : T - j, :] for j in range(1, p + 1))], axis=-1)


def lag_names(names: Sequence[str], p: int) -> list[str]:
    return [f"{name}(t-{j})" for j in range(1, p + 1) for name in names]


@dataclass(frozen=True, eq=False)
class Sample:
    """The series Y, and the terms beside their lags: a constant, a trend, seasons and other regressors."""

    Y: pd.DataFrame
    trend: list[str]
    seasons: int
    exog: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self.Y)

    @property
    def term_names(self) -> list[str]:
        return [*self.trend, *(f"season {s}" for s in range(1, self.seasons)), *self.exog]

    def _terms(self, t: Array, exog: Array) -> Array:
        """Time counts from 1 at the first observation. Seasonal dummies are centred, to sum to zero."""
        dummies = (t[:, None] - 1) % self.seasons == np.arange(self.seasons - 1)
        return np.hstack([t[:, None] ** np.arange(len(self.trend)), dummies - 1 / self.seasons, exog])

    @property
    def terms(self) -> Array:
        return self._terms(np.arange(1.0, len(self.Y) + 1), self.exog.to_numpy())

    def ahead(self, steps: int, exog: Data) -> tuple[pd.Index, Array]:
        """The dates that follow, and the terms on them."""
        dates, t = following(self.Y.index, steps), len(self.Y) + np.arange(1.0, steps + 1)
        return dates, self._terms(t, future_values(exog, list(self.exog), dates))

    def order(self, p: int, name: str = "p") -> int:
        """The lag order, if the data can carry it. Σ̂ needs n rows more than there are regressors."""
        T, n = self.Y.shape
        most = (T - len(self.term_names) - n) // (n + 1)
        if whole(p, name, 1) > most:
            advice = f"at most {plural(most, 'lag')}" if most > 0 else "no lags at all"
            raise ValueError(
                f"{name} = {p} is more lags than the data can carry. Each equation would have "
                f"{n * int(p) + len(self.term_names)} coefficients, and {T} observations of {n} series allow "
                f"{advice}. Use fewer lags, fewer series or a longer sample."
            )
        return int(p)


def prepared(Y: Data, trend: list[str], seasons: int | None = None, exog: Data = None) -> Sample:
    frame = system(Y)
    X = frame.iloc[:, :0]
    if exog is not None:
        first = table(Y, "y").iloc[:, 0]
        dated = isinstance(Y, pd.DataFrame) or not isinstance(first.index, pd.RangeIndex)
        X = beside(first if dated else first.to_numpy(), exog).iloc[:, 1:]
        X = X if dated else X.set_axis(first.index)
        both = sample(pd.concat([frame, X.reindex(frame.index)], axis=1))
        frame, X = both.iloc[:, : frame.shape[1]], both.iloc[:, frame.shape[1] :]
    result = Sample(frame, trend, 1 if seasons is None else whole(seasons, "seasons", 2, 366), X)
    distinct([*frame, *result.term_names], "variable and regressor")
    return result
