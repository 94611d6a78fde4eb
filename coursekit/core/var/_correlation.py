"""Cross-correlations, and the multivariate portmanteau test."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics._correlation import autocovariances
from ..basics._lags import lag_matrix
from ..basics._regression import residuals
from ..plumbing._inputs import Array, Data, whole
from ..plumbing._names import joined, place
from ..plumbing._results import Report, Result, normal_quantile, sample_text, starred
from ..plumbing._tests import Test, chi_squared
from ._sample import system


def correlations(gamma: Array) -> Array:
    sd = np.sqrt(np.diag(gamma[0]))
    return gamma / sd / sd[:, None]


@dataclass(frozen=True, repr=False, eq=False)
class CrossCorrelations(Result):
    """`.values[j, a, b]` is the correlation of a(t) with b(t−j). In a sample, `.band` is ±1.96/√T.

    By name, `result[a, b]` is a Series over negative and positive j. A peak at j > 0 means that b leads a.
    """

    values: Array
    variables: list[str]
    band: float | None = None
    _notes: Sequence[str] = ()
    _prewhitened: bool = False

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype)

    def __getitem__(self, pair: Any) -> pd.Series:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"Name two variables, as in [{self.variables[0]!r}, {self.variables[-1]!r}].")
        (a, b), lags = (place(self.variables, name) for name in pair), len(self.values) - 1
        name = f"{self.variables[a]}(t) with {self.variables[b]}(t−j)"
        values = np.r_[self.values[:0:-1, b, a], self.values[:, a, b]]
        return pd.Series(values, pd.RangeIndex(-lags, lags + 1, name="lag"), name=name)

    def to_frame(self) -> pd.DataFrame:
        labels = [f"{a}, past {b}" for a in self.variables for b in self.variables]
        return pd.DataFrame(self.values.reshape(len(self.values), -1), columns=labels).rename_axis("lag")

    def _report(self) -> Report:
        table = self.to_frame().map(lambda r: starred(f"{r:z.3f}", abs(r) > (self.band or np.inf)))
        stars = (
            [f"* marks a value outside ±{self.band:.3f}, the 95% band for i.i.d. noise."] if self.band else []
        )
        return Report("Cross-correlations", table, [*self._notes, *stars])


def whitened(y: Array, p: int, name: str = "y") -> Array:
    """The residuals of an AR(p)."""
    rows = lag_matrix(y, p)
    return residuals(rows[:, 0], np.linalg.qr(np.c_[np.ones(len(rows)), rows[:, 1:]])[0], name)


def cross_correlations(Y: Data, lags: int | None = None, *, prewhiten: int = 0) -> CrossCorrelations:
    """The sample correlation of each series with the past of each, at lags 0 to `lags`.

    With `prewhiten=p`, each series is first replaced by the residuals of its own AR(p). The band is valid
    for unrelated series only if at least one of the two is white noise.

    >>> import coursekit as ck
    >>> x = ck.ARMA().simulate(200, seed=1)
    >>> int(cross_correlations({"y": x.shift(3), "x": x})["y", "x"].idxmax())  # x leads by three
    3
    """
    frame = system(Y)
    y, T = frame.to_numpy(), len(frame)
    notes = [sample_text(frame.iloc[:, 0])]
    if p := whole(prewhiten, "prewhiten", 0, max(T - 3, 0) // 2):
        y, T = np.column_stack([whitened(x.to_numpy(), p, name) for name, x in frame.items()]), T - p
        notes.append(f"Each series is prewhitened by an AR({p}).")
    lags = min(int(10 * np.log10(T / y.shape[1])), T // 2) if lags is None else whole(lags, "lags", 0, T - 1)
    values, band = correlations(autocovariances(y, lags)), normal_quantile(0.95) / T**0.5
    return CrossCorrelations(values, list(frame), band, notes, _prewhitened=p > 0)


def hosking(frame: pd.DataFrame, lags: int, fitted: int, what: str) -> Test:
    """The test, for a model with `fitted` coefficients on lags."""
    (T, n), y = frame.shape, frame.to_numpy()
    if n * n * (lags := whole(lags, "lags", 1, T - 1)) <= fitted:
        raise ValueError(
            f"The test must look at more lags than the model has: at least {fitted // n**2 + 1}."
        )
    gamma = autocovariances(np.linalg.qr(y - y.mean(axis=0))[0] * T**0.5, lags)  # so that Γ̂(0) = I
    Q = T**2 * np.sum((gamma[1:] ** 2).sum(axis=(1, 2)) / (T - np.arange(1, lags + 1)))
    return Test(
        f"Portmanteau test on the {what} ({joined(frame)})",
        float(Q),
        null=f"no auto- or cross-correlation at lags 1 to {lags}",
        alternative=f"the past predicts the {what}",
        _distribution=chi_squared(n * n * lags - fitted),
        _notes=[sample_text(frame.iloc[:, 0])],
    )


def portmanteau(Y: Data, lags: int) -> Test:
    """Hosking's (1980) test that n series are white noise together, against χ²(n² lags):

        Q = T² Σ tr(Γ̂(j)′ Γ̂(0)⁻¹ Γ̂(j) Γ̂(0)⁻¹) / (T − j).

    For the residuals of a model use `fit.portmanteau(lags)`, which allows for its coefficients.

    >>> import coursekit as ck
    >>> portmanteau(ck.VAR([[0, 0], [1, 0]]).simulate(100, seed=1), lags=2).pvalue < 0.05
    True
    """
    return hosking(system(Y), lags, 0, "series")
