"""The best forecast of an ARIMA process from a finite past with gaps, and the variance of its error."""

import numpy as np
from scipy.linalg import solve_triangular

from ..basics._lags import divide, multiply
from ..plumbing._inputs import Array
from ._covariance import banded_factor
from ._likelihood import whiten


def predict(
    Z: Array, steps: int, ar: Array, ma: Array, *, difference: Array, exact: bool
) -> tuple[Array, Array]:
    """The columns of Z are a dummy for each gap, and then the series. The variances are in units of σ².

    Continue each column with zeros, and find the one-step errors that this would take. Taking away their
    effect leaves the path whose future errors are zero, which is the forecast.
    """
    padded = np.vstack([Z, np.zeros((steps, Z.shape[1]))])
    w = multiply(difference, padded)[len(difference) - 1 :]
    errors = whiten(w, ar, ma, exact)[0]
    theta = banded_factor(ar, ma, len(w))[: len(ma), -steps:] if exact else np.tile(ma[:, None], steps)

    def effect(e: Array) -> Array:
        """θ(L) e / φ(L) (1 − L)ᵈ. After a short sample, the weights θ have not yet settled down."""
        inputs = np.zeros_like(e)
        for k, weights in enumerate(theta[:steps]):
            inputs[k:] += (weights[:, None] * e)[: steps - k]
        return divide(inputs, np.convolve(ar, difference))

    paths, variance = -effect(errors[-steps:]), np.zeros(steps)
    for j in range(0, steps, 50):  # a few future shocks at a time, to spare memory
        variance += np.sum(effect(np.eye(steps, min(50, steps - j), -j)) ** 2, axis=1)
    if Z.shape[1] == 1:
        return paths[:, 0], variance
    R = np.asarray(np.linalg.qr(errors[:-steps], mode="r"))  # estimates the gaps, with errors of their own
    through_gaps = solve_triangular(R[:-1, :-1], paths[:, :-1].T, trans="T").T
    return paths[:, -1] - through_gaps @ R[:-1, -1], variance + np.sum(through_gaps**2, axis=1)
