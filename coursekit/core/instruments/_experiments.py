"""An instrument in many samples at once, and a Bayesian VAR at many degrees of tightness."""

from typing import NamedTuple

import numpy as np

from ..plumbing._inputs import Array
from ..var._sample import lags_of
from ._bayes import ar1_scales


def instrumented(y: Array, x: Array, z: Array, truth: float) -> tuple[Array, ...]:
    """In each column: the estimate z′y / z′x, the robust first-stage F, and two squared t ratios for the
    truth.

    Wald's divides by the usual standard error. Anderson and Rubin's is that of z in a regression of
    y − truth × x, which needs no first stage. All the series have mean zero.
    """
    squares = z * z

    def dot(a: Array, b: Array) -> Array:
        return np.einsum("ts,ts->s", a, b)

    def noise(e: Array) -> Array:
        return dot(squares, e * e)

    def robust_f(w: Array) -> Array:
        return dot(z, w) ** 2 / noise(w - dot(z, w) / squares.sum(axis=0) * z)

    estimate, u = dot(z, y) / dot(z, x), y - truth * x
    return estimate, robust_f(x), dot(z, u) ** 2 / noise(y - estimate * x), robust_f(u)


class Path(NamedTuple):
    b: Array  # [tightness, regressor, equation], less the prior mean, with every series in units of its σ
    inside: Array  # the RMSE at each tightness, as a share of that of an AR(1), averaged over the equations
    outside: Array


def shrunk(y: Array, p: int, own: Array, split: int, tightness: Array, equations: int) -> Path:
    """Fit the rows before `split`, and forecast the rest. With each lag in units of its prior, the posterior
    mean is a ridge regression, and one eigendecomposition serves every tightness."""
    y, n = y / ar1_scales(y[:split], y[:split, :0]), split - p
    before, lag = y[p - 1 : -1, :equations], np.repeat(np.arange(1, p + 1), y.shape[1])
    X, left, before = (
        a - a[:n].mean(axis=0)
        for a in (lags_of(y, p) / lag, y[p:, :equations] - own[:equations] * before, before)
    )
    values, V = np.linalg.eigh(X[:n].T @ X[:n])
    b = V @ (V.T @ (X[:n].T @ left[:n]) / (values[:, None] + tightness[:, None, None] ** -2.0))
    errors = left - X @ b
    plain = left - before * (before * left)[:n].sum(axis=0) / (before[:n] ** 2).sum(axis=0)
    inside, outside = (
        np.sqrt((errors[:, rows] ** 2).sum(axis=1) / (plain[rows] ** 2).sum(axis=0)).mean(axis=1)
        for rows in np.s_[:n, n:]
    )
    return Path(b / lag[:, None], inside, outside)
