"""Least squares for a system of equations. A VAR and a VECM are both fitted by it."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from ..plumbing._inputs import Array
from ..plumbing._results import Result, bracketed, estimates, figure, sample_text
from ._process import VAR
from ._sample import Sample, triangle


class Equations(Result):
    """Least squares for n equations that share their regressors: b̂ = (X′X)⁻¹X′Y, all at once."""

    process: VAR
    _name: str
    _bands: tuple[str, ...] = "delta", "monte_carlo", "bootstrap", "bias_corrected", "block", "anderson_rubin"
    _in_beta = 0  # how many free coefficients β has
    _on_terms: Array  # the coefficients of the sample's terms in the VAR in levels

    def __init__(self, sample: Sample, p: int, X: Array, left: Array, regressors: list[str]) -> None:
        (T, k), names = X.shape, sample.names
        R = triangle(np.hstack([X, left]), regressors + names)
        self._root = solve_triangular(R[:k, :k], np.eye(k)) if k else np.eye(0)  # (X′X)⁻¹ = root root′
        self._b = self._root @ R[:k, k:]
        self._squares, self._df = R[k:, k:].T @ R[k:, k:], T - k
        self.sigma = self._squares / self._df
        self.loglik = float(-T / 2 * np.sum(np.log(2 * np.pi * np.diag(R)[k:] ** 2 / T) + 1))
        self._record(sample, p, X, left, regressors)

    def _record(self, sample: Sample, p: int, X: Array, left: Array, regressors: list[str]) -> None:
        """The estimates by name, and the residuals by date."""
        self._sample, self._X, self.p, self.nobs, names = sample, X, p, len(X), sample.names
        self.resid = pd.DataFrame(left - X @ self._b, sample.Y.index[p:], names)
        index = pd.MultiIndex.from_product([names, regressors], names=["equation", "regressor"])
        self.params = pd.Series(self._b.T.ravel(), index)
        self.se = pd.Series(
            np.sqrt(np.outer(np.diag(self.sigma), (self._root**2).sum(axis=1))).ravel(), index
        )
        self._regressors = regressors

    def _lags(self, b: Array, z: Array | None = None) -> Array:
        """The Φ that these coefficients imply. In a VECM, z moves β by so many standard errors."""
        raise NotImplementedError

    def _refit(self, samples: Array) -> tuple[Array, Array]:
        """Φ̂ and Σ̂ in each of many samples."""
        raise NotImplementedError

    def _deterministic(self) -> dict[str, Any]:
        given = dict(zip(self._sample.trend, self._on_terms, strict=False))
        return {"c": given.get("const", 0), "trend": given.get("trend", 0), "names": self._sample.names}

    @property
    def phi(self) -> Array:
        """The VAR in levels, indexed [lag − 1, equation, variable]."""
        return self._lags(self._b)

    def to_frame(self) -> pd.DataFrame:
        """A row for each equation and regressor."""
        return estimates(self.params, self.se, self.nobs - len(self._regressors))

    def _table(self) -> pd.DataFrame:
        names, shape = self._sample.names, self._b.T.shape
        b, se = (
            pd.DataFrame(x.to_numpy().reshape(shape).T, self._regressors, names)
            for x in (self.params, self.se)
        )
        table = bracketed(b, se) if len(b) else b.astype(str)
        table.loc["error s.d."] = [figure(sd) for sd in np.sqrt(np.diag(self.sigma))]
        return table

    def _footer(self) -> str:
        rows = sample_text(self.resid.iloc[:, 0])
        return f"Standard errors are in brackets. {rows} Log-likelihood {self.loglik:.2f}."
