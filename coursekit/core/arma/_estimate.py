"""Maximum likelihood for a regression with ARMA errors: what ARIMA and ARMA-X fits share."""

import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from ..basics._lags import inverse_roots
from ..basics._regression import orthogonalise, penalties, residuals
from ..plumbing._inputs import Array
from ..plumbing._results import Result, estimates
from ._hill import Peak
from ._likelihood import Likelihood, Orders, whiten
from ._search import Search
from ._sparse import SparseSearch

Find = Callable[[Search], Peak] | None  # another way to the peak than the whole search
_ADVICE = "Try smaller orders, or difference the series if it trends."


def corrected(aic: float, k: int, n: int) -> float:
    """Hurvich and Tsai's AICc, which charges more for each of k parameters when the sample is short."""
    return aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf


class Estimate(Result):
    """Estimates y = Xβ + u, where u is ARMA. The columns of `dummies` stand for the gaps in y.

    The optimiser sees standardised data (orthogonal regressors, and y as its scaled OLS residual), so the
    answer does not depend on units or on how far the mean is from zero.
    """

    _name: str
    _y: pd.Series
    _if_cancelling = " Try lowering both p and q by one."

    def __init__(
        self,
        y: pd.Series,
        X: Array,
        names: list[str],
        orders: Orders,
        *,
        exact: bool,
        dummies: Array,
        find: Find = None,
    ) -> None:
        (T, m), values = dummies.shape, y.to_numpy()
        if m and np.linalg.matrix_rank(dummies) < m:
            raise ValueError(
                f"One season of {y.name} is never observed. Fill its gaps, or do not difference by it."
            )
        Q, R = orthogonalise(np.column_stack([dummies, X]), [f"for gap {i + 1}" for i in range(m)] + names)
        u = residuals(values, Q, y.name)
        self._scale = np.sqrt(u @ u / T)
        Z = np.asfortranarray(np.column_stack([dummies, Q[:, m:] * T**0.5, u / self._scale]))
        self._search = (SparseSearch if orders.skipped else Search)(Likelihood(Z, m, exact), orders)
        with np.errstate(all="ignore"):  # trial points far from the peak may overflow
            peak = find(self._search) if find else self._search.maximise()
        self._coefficients, self._dates = peak.coefficients, y.index
        self._ar, self._ma = orders.polynomials(peak.coefficients)

        e, _, self._b, _ = self._search.likelihood.errors(self._ar, self._ma)
        if e @ e < 1e-14 * T:
            raise ValueError(
                f"The past of {y.name} predicts it exactly. It is deterministic, with no shocks."
            )
        R_inverse = np.linalg.inv(R[m:, m:])
        self._to_beta = R_inverse * self._scale * T**0.5
        self._beta = R_inverse @ (Q[:, m:].T @ values) + self._to_beta @ self._b
        self.params = pd.Series(np.append(peak.coefficients[orders.free], self._beta), orders.names + names)
        self._order = np.arange(len(self.params))  # in which they are shown

        self.nobs = len(e) - m
        self.sigma2 = float(self._scale**2 * (e @ e) / self.nobs)
        self.loglik = float(peak.loglik - self.nobs * np.log(self._scale))
        k = len(self.params) + 1  # σ² counts too
        self.aic, self.hq, self.bic = (float(-2 * self.loglik + k * c) for c in penalties(self.nobs).values())
        self.aicc, self.converged = corrected(self.aic, k, self.nobs), peak.converged
        if not self.converged:
            warnings.warn(f"The fit of {self._name} to {y.name} did not converge. {_ADVICE}", stacklevel=5)

    @cached_property
    def _cov(self) -> Array:
        with np.errstate(all="ignore"):
            V = self._search.covariance(self._coefficients)
        if V is None:
            return np.diag(np.full(len(self.params), np.inf))
        J, k = np.eye(len(V)), len(self._coefficients)
        J[k:, k:] = self._to_beta
        J = np.delete(J, self._search.orders.skipped, axis=0)[self._order]
        return J @ V @ J.T

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the estimates: the inverse of minus the Hessian of log L."""
        return pd.DataFrame(self._cov.copy(), self.params.index, self.params.index)

    @property
    def se(self) -> pd.Series:
        """Standard errors. They are infinite where the likelihood has a ridge instead of a peak."""
        return pd.Series(np.sqrt(self._cov.diagonal()), self.params.index)

    @cached_property
    def resid(self) -> pd.Series:
        """One-step prediction errors, scaled to the common variance σ². There is none at a gap."""
        Z, m, exact = self._search.likelihood.Z, self._search.likelihood.gaps, self._search.likelihood.exact
        W = whiten(Z, self._ar, self._ma, exact)[0]
        e = W[:, -1] - W[:, m:-1] @ self._b
        e = _across_gaps(e, W[:, :m]) if m else e
        return pd.Series(self._scale * e, self._dates[-len(e) :], name="residuals")

    def to_frame(self) -> pd.DataFrame:
        return estimates(self.params, self.se)

    def _footer(self) -> list[str]:
        criteria = f"AIC = {self.aic:.2f}, HQ = {self.hq:.2f}, BIC = {self.bic:.2f}"
        return [f"σ² = {self.sigma2:.4g}, log-likelihood = {self.loglik:.2f}, {criteria}.", *self._cautions()]

    def _cautions(self) -> list[str]:
        notes = []
        phi, theta, _, Theta = self._search.orders.split(self._coefficients)
        ar, ma, seasonal_ma = (inverse_roots(np.append(1, a)) for a in (-phi, theta, Theta))
        if not self.converged:
            notes.append(f"The fit did not converge. {_ADVICE}")
        if np.isinf(self.se).any():
            notes.append(f"The likelihood is flat here, so the standard errors are infinite. {_ADVICE}")
        if np.any(ar.real > 0.99):
            notes.append("An AR root is very close to one. If the series trends or wanders, difference it.")
        # With skipped lags, a pair of roots cannot be dropped without changing the model.
        if np.any(np.abs(np.subtract.outer(ar, ma)) < 0.1) and not self._search.orders.skipped:
            notes.append(f"An AR root and an MA root nearly cancel.{self._if_cancelling}")
        if np.any(np.abs(np.append(ma, seasonal_ma)) > 0.999):
            notes.append(
                "An MA root is on the unit circle, where standard errors are unreliable. "
                "The series may be differenced once too often, or the model too large."
            )
        return notes


def _across_gaps(e: Array, D: Array) -> Array:
    """Prediction errors of e when the effects of the dummies D are learnt only as the data arrive.

    This is recursive least squares from an almost flat prior. A row that reveals a new effect has no error.
    """
    effects, P, errors = np.zeros(D.shape[1]), 1e8 * np.eye(D.shape[1]), np.full(len(e), np.nan)
    for t, d in enumerate(D):
        error, gain = e[t] - d @ effects, P @ d
        variance = 1 + d @ gain
        effects, P = effects + gain * error / variance, P - np.outer(gain, gain) / variance
        if variance < 1e4:
            errors[t] = error / variance**0.5
    return errors
