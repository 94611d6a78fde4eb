"""Three ways to split a series into trend and cycle: polynomial, Hodrick-Prescott and Beveridge-Nelson."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.linalg import lapack, solveh_banded

from ..arma._covariance import banded_factor
from ..arma._fit import ARMAFit, fit_arma
from ..basics._lags import multiply
from ..plumbing._data import require_shocks, series
from ..plumbing._dates import Axis
from ..plumbing._inputs import Array, Data, number, whole
from ..plumbing._results import Report, Result, sample_text


@dataclass(frozen=True, repr=False, eq=False)
class TrendCycle(Result):
    """The `.trend`, and the `.cycle` that is left when it is subtracted."""

    _y: pd.Series
    _trend: Array
    _name: str  # of the method

    @property
    def trend(self) -> pd.Series:
        return pd.Series(self._trend, self._y.index, name="trend")

    @property
    def cycle(self) -> pd.Series:
        return (self._y - self._trend).rename("cycle")

    def _rows(self) -> dict[str, float]:
        return {
            "average change in the trend": self.trend.diff().mean(),
            "s.d. of the cycle": self.cycle.std(),
        }

    def to_frame(self) -> pd.DataFrame:
        return pd.concat([self._y, self.trend, self.cycle], axis=1)

    def _report(self) -> Report:
        table = pd.DataFrame({"value": self._rows()})
        return Report(
            f"Trend and cycle of {self._y.name}", table, [f"Trend: {self._name}.", sample_text(self._y)]
        )


def detrend(y: Data, degree: int = 1) -> TrendCycle:
    """The trend a + bt + …, up to the power `degree`, fitted by OLS.

    >>> detrend([1, 3, 2, 4]).trend.round(2).tolist()
    [1.3, 2.1, 2.9, 3.7]
    """
    degree = whole(degree, "degree", high=10)
    y = series(y, need=degree + 2)
    t = np.arange(len(y))
    method = {0: "a constant", 1: "a straight line"}.get(degree, f"a polynomial of degree {degree}")
    return TrendCycle(y, np.polynomial.Chebyshev.fit(t, y.to_numpy(), degree)(t), method)


def hp_filter(y: Data, smoothing: float | None = None) -> TrendCycle:
    """Hodrick and Prescott's trend τ, which minimises Σ (y − τ)² + smoothing × Σ (Δ²τ)².

    By default `smoothing` is 1600 for quarterly data, scaled by the fourth power of any other frequency.
    With D the matrix of second differences, the cycle is D′(I/smoothing + DD′)⁻¹Dy.

    >>> hp_filter([1, 3, 2, 5, 4], smoothing=1).trend.round(2).tolist()
    [1.27, 2.29, 3.04, 3.96, 4.44]
    """
    y = series(y, need=5)
    if smoothing is None:
        if (frequency := Axis(y.index).per_year) is None:
            raise ValueError(
                f"The dates of {y.name} do not say how smooth the trend should be. Try smoothing=1600."
            )
        smoothing = 1600 * (frequency / 4) ** 4
    if not 1e-6 <= number(smoothing, "smoothing") <= 1e13:
        raise ValueError(
            f"smoothing must lie between 1e-6 and 1e13, but it is {smoothing}. For quarters use 1600."
        )
    diagonals = np.tile([[6 + 1 / smoothing], [-4], [1]], len(y) - 2)
    cycle = np.convolve(solveh_banded(diagonals, np.diff(y, 2), lower=True), [1, -2, 1])
    return TrendCycle(y, y.to_numpy() - cycle, f"Hodrick-Prescott, with smoothing {smoothing:g}")


@dataclass(frozen=True, repr=False, eq=False)
class BeveridgeNelson(TrendCycle):
    """`.trend` and `.cycle`, the `.fit` behind them, and `.persistence`, a shock's lasting effect ψ(1)."""

    persistence: float
    fit: ARMAFit = field(repr=False)

    def _rows(self) -> dict[str, float]:
        return {"lasting effect of a shock, ψ(1)": self.persistence} | super()._rows()


def beveridge_nelson(y: Data, p: int = 1, q: int = 0) -> BeveridgeNelson:
    """Beveridge and Nelson's (1981) trend: the long-horizon forecast of y, less the drift still to come.

    The changes in y are fitted as an ARMA(p, q) with mean μ. The trend is a random walk with drift μ whose
    steps are ψ(1) ε(t), where ψ(1) = θ(1)/φ(1). The first few shocks have to stand for the unseen past, so
    their lasting effects differ from ψ(1). These too are exact.

    >>> import coursekit as ck
    >>> y = ck.ARMA(phi=0.5).simulate(5000, seed=1).cumsum()
    >>> round(beveridge_nelson(y).persistence, 1)  # 1 / (1 − 0.5)
    2.0
    """
    require_shocks(y := series(y))
    fit = fit_arma(y, p, q, d=1, drift=True)
    ar, ma, mu = fit._ar, fit._ma, fit.params["drift"]
    x, p, n = np.diff(y) - mu, len(ar) - 1, len(y) - 1

    # With w(t) = x(t) up to p and φ(L) x(t) after it, w = Cz for a banded C and uncorrelated shocks z.
    C = banded_factor(ar, ma, n)
    z = lapack.dtbtrs(C, np.r_[x[:p], multiply(ar, x)[p:]], uplo="L")[0]
    C = banded_factor(ar, ma, n + len(C))  # the last shocks act beyond the sample
    share = np.r_[ar[:p].cumsum()[::-1], np.ones(n + len(C))] / ar.sum()  # of each w in the sum of all x
    lasting = sum(share[k : k + n] * diagonal[:n] for k, diagonal in enumerate(C))
    trend = y.iloc[0] + np.r_[0, np.cumsum(mu + lasting * z)]
    return BeveridgeNelson(
        y, trend, f"Beveridge-Nelson, from an {fit._name}", float(ma.sum() / ar.sum()), fit
    )
