"""Sample autocorrelations, partial autocorrelations and the Ljung-Box test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..plumbing._data import series
from ..plumbing._inputs import Array, Data, flag, whole
from ..plumbing._results import Report, Result, normal_quantile, sample_text, starred
from ..plumbing._tests import Test, chi_squared


def autocovariances(y: Array, lags: int) -> Array:
    """γ̂(j) = (1/T) Σ (y(t) − ȳ)(y(t−j) − ȳ)′ for j = 0, …, lags. For several series it is a matrix."""
    x, T = y - y.mean(axis=0), len(y)
    return np.array([x[j:].T @ x[: T - j] for j in range(lags + 1)]) / T


def autocorrelations(y: Array, lags: int) -> Array:
    gamma = autocovariances(y / np.abs(y).max(), lags)
    return gamma / gamma[0]


def durbin_levinson(rho: Array) -> tuple[Array, Array]:
    """Solve the Yule-Walker equations of order 1, 2, … in turn.

    Gives the last coefficient of each order (the PACF, from lag 0) and all those of the highest order.
    """
    partial, phi, unexplained = np.ones(len(rho)), np.zeros(len(rho) - 1), 1.0
    for k in range(len(phi)):
        last = (rho[k + 1] - phi[:k] @ rho[k:0:-1]) / unexplained
        phi[:k] -= last * phi[:k][::-1]
        phi[k] = partial[k + 1] = last
        unexplained *= 1 - last**2
    return partial, phi


def by_lag(values: Array, name: str, index: str = "lag") -> pd.Series:
    return pd.Series(values, pd.RangeIndex(len(values), name=index), name=name)


def by_frequency(values: Array, frequencies: Array, name: str) -> pd.Series:
    return pd.Series(values, pd.Index(frequencies, name="frequency"), name=name)


@dataclass(frozen=True, repr=False, eq=False)
class Correlogram(Result):
    """`.acf` and `.pacf` from lag 0, and the half-width `.band` that holds them under i.i.d. noise."""

    acf: pd.Series
    pacf: pd.Series
    band: float
    level: float
    _y: pd.Series

    def to_frame(self) -> pd.DataFrame:
        return pd.concat([self.acf, self.pacf], axis=1).iloc[1:]

    def _report(self) -> Report:
        table = self.to_frame().map(lambda r: starred(f"{r:.3f}", abs(r) > self.band))
        note = f"* marks a value outside ±{self.band:.3f}, the {self.level:.0%} band for i.i.d. noise."
        return Report(f"Correlogram of {self._y.name}", table, [sample_text(self._y), note])


def correlogram(y: Data, lags: int | None = None, level: float = 0.95) -> Correlogram:
    """The sample ACF and PACF, with the band ±z/√T. By default there are 10 log₁₀ T lags, or T/2 if fewer.

    >>> correlogram([1, 3, 2, 5, 4, 6, 5, 8, 7, 9]).acf.index.tolist()
    [0, 1, 2, 3, 4, 5]
    """
    y = series(y)
    T = len(y)
    lags = min(int(10 * np.log10(T)), T // 2) if lags is None else whole(lags, "lags", 0, T - 1)
    rho = autocorrelations(y.to_numpy(), lags)
    band = normal_quantile(level) / T**0.5
    return Correlogram(by_lag(rho, "ACF"), by_lag(durbin_levinson(rho)[0], "PACF"), band, level, y)


def acf(y: Data, lags: int | None = None) -> pd.Series:
    """Sample autocorrelations ρ̂(j) = γ̂(j) / γ̂(0), from lag 0. Every γ̂ divides by T.

    >>> acf([1, 2, 3, 4], lags=2).round(2).tolist()
    [1.0, 0.25, -0.3]
    """
    return correlogram(y, lags).acf


def pacf(y: Data, lags: int | None = None) -> pd.Series:
    """Sample partial autocorrelations: at lag k, the last coefficient of the Yule-Walker AR(k).

    >>> pacf([1, 2, 3, 4], lags=2).round(2).tolist()
    [1.0, 0.25, -0.39]
    """
    return correlogram(y, lags).pacf


def _robust_ratios(y: Array, lags: int) -> Array:
    """Σ x(t)x(t−j) / √(Σ x(t)²x(t−j)²) for j = 1, …, lags, where x = y − ȳ."""
    x, ratios = (y - y.mean()) / y.std(), []
    for j in range(1, lags + 1):
        products = x[j:] * x[:-j]
        if np.abs(products).max() < 1e-12:
            raise ValueError(
                f"Of every two values at lag {j}, one equals the mean, so the robust test has no variance "
                "to divide by. Use robust=False."
            )
        ratios.append(products.sum() / np.linalg.norm(products))
    return np.array(ratios)


def ljung_box(y: Data, lags: int, fitted: int = 0, robust: bool = False) -> Test:
    """Ljung and Box's test of no autocorrelation: Q = T(T+2) Σ ρ̂(j)² / (T−j), against χ²(lags − fitted).

    For the residuals of an ARMA(p, q), set `fitted` to the number of AR and MA coefficients, p + q.

    That Q takes the variance of ρ̂(j) to be about 1/T, which is too little if the variance of y changes.
    `robust=True` estimates it from fourth moments (Diebold 1986; Lobato, Nankervis and Savin 2001):
    Q = Σ ρ̂(j)² / v(j), where v(j) = Σ x(t)²x(t−j)² / (Σ x(t)²)² and x = y − ȳ.

    >>> round(ljung_box([1, 2, 3, 4], lags=1).statistic, 2)  # 4 × 6 × 0.25² / 3
    0.5
    >>> round(ljung_box([1, 2, 3, 4], lags=1, robust=True).statistic, 2)  # 1.25² / 1.1875
    1.32
    """
    y = series(y)
    T, lags, fitted = len(y), whole(lags, "lags", 1, len(y) - 1), whole(fitted, "fitted")
    if lags <= fitted:
        raise ValueError(f"With {fitted} fitted coefficients the test needs at least {fitted + 1} lags.")
    if flag(robust, "robust"):
        Q = np.sum(_robust_ratios(y.to_numpy(), lags) ** 2)
    else:
        rho = autocorrelations(y.to_numpy(), lags)[1:]
        Q = T * (T + 2) * np.sum(rho**2 / (T - np.arange(1, lags + 1)))
    return Test(
        f"{'Robust ' if robust else ''}Ljung-Box test on {y.name}",
        float(Q),
        null=f"no autocorrelation up to lag {lags}",
        alternative="the series is autocorrelated",
        _distribution=chi_squared(lags - fitted),
        _notes=[sample_text(y) + (" The test allows for a changing variance." if robust else "")],
    )
