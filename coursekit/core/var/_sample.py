"""Several series on the same dates, and the regressors that go with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..plumbing._data import framed, pieces, require_shocks, sample, table
from ..plumbing._dates import Axis
from ..plumbing._future import future
from ..plumbing._inputs import Array, Data, whole
from ..plumbing._matching import Piece
from ..plumbing._names import distinct, joined
from ..plumbing._results import plural

TRENDS = {"none": [], "const": ["const"], "trend": ["const", "trend"]}


def system(Y: Data) -> pd.DataFrame:
    """The checked series, from the first date that has them all to the last."""
    frame = table(Y, "y")
    if len(distinct(list(frame))) < 2:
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
    given: Sequence[Piece] = ()  # the regressors as they came, perhaps with later dates

    @property
    def names(self) -> list[str]:
        return list(self.Y)

    @property
    def term_names(self) -> list[str]:
        return [*self.trend, *(f"season {s}" for s in range(1, self.seasons)), *self.exog]

    def _terms(self, exog: Array, later: pd.Index | None = None) -> Array:
        """Time counts from 1 at the first observation. Seasonal dummies are centred, to sum to zero."""
        season = Axis(self.Y.index).seasons(self.seasons, later)[:, None]
        t, dummies = np.arange(1.0, len(season) + 1)[:, None], season == np.arange(self.seasons - 1)
        return np.hstack([t ** np.arange(len(self.trend)), dummies - 1 / self.seasons, exog])

    @cached_property
    def terms(self) -> Array:
        return self._terms(self.exog.to_numpy())

    def ahead(self, steps: int, exog: Data) -> tuple[pd.Index, Array]:
        """The dates that follow, and the terms on them."""
        dates, values = future(self.Y.index, steps, self.given, exog)
        return dates, self._terms(np.vstack([self.exog, values]), dates)[-steps:]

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
    frame = system(parts := pieces(Y, "y"))
    X, given = frame.iloc[:, :0], [] if exog is None else pieces(exog, "x")
    if given:
        both, n = framed([*parts, *given], len(given)), frame.shape[1]
        both = sample(both if any(part.axis for part in parts) else both.reset_index(drop=True))
        frame, X = both.iloc[:, :n], both.iloc[:, n:]
    result = Sample(frame, trend, 1 if seasons is None else whole(seasons, "seasons", 2, 366), X, given)
    distinct([*frame, *result.term_names], "variable and regressor")
    return result
