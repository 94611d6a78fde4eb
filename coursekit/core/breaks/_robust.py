"""Break statistics that allow each regime its own error variance and autocorrelation.

They work on many samples at once, so that their null distributions can be simulated. Regimes differ
in length between samples, and the shorter ones are padded with zeros.
"""

import numpy as np

from ..basics._hac import KERNELS
from ..plumbing._inputs import Array

_TINY = 1e-13  # keeps a matrix invertible if a regressor is zero throughout a simulated regime


def _ar1(now: Array, before: Array) -> Array:
    return (now * before).sum(axis=1) / ((before**2).sum(axis=1) + _TINY)


def score_variance(g: Array, n: Array, cov: str) -> Array:
    """The variance of the sum of the n rows of g: White's, or Andrews and Monahan's (1992) HAC estimate.

    The latter filters g by a VAR(1), applies the QS kernel with Andrews' bandwidth, and undoes the filter.
    """
    if cov == "white":
        return g.mT @ g
    from scipy import fft  # slow to import

    (_, L, k), size = g.shape, np.sqrt((g**2).sum(axis=(1, 2), keepdims=True)) + _TINY
    g, inside, identity = g / size, (np.arange(1, L) < n[:, None])[..., None], np.eye(k)
    before = g[:, :-1] * inside
    U, stretch, V = np.linalg.svd(
        np.linalg.solve(before.mT @ before + _TINY * identity, before.mT @ g[:, 1:])
    )
    A = U * np.minimum(stretch, 0.97)[:, None] @ V
    v = g[:, 1:] - before @ A

    now, before = v[:, 1:], v[:, :-1] * inside[:, 1:]
    rho = np.clip(_ar1(now, before), -0.97, 0.97)
    weight = ((now - rho[:, None] * before) ** 2).sum(axis=1) ** 2 / (1 - rho) ** 4 + _TINY**2
    alpha = np.average(4 * rho**2 / (1 - rho) ** 4, axis=1, weights=weight)
    bandwidth = 1.3221 * (alpha * (n - 1)) ** 0.2 + _TINY

    length, lags = fft.next_fast_len(2 * L, real=True), np.arange(L - 1)
    weights = KERNELS["qs"](lags / bandwidth[:, None]) * np.where(lags, 1, 0.5)
    past = fft.irfft(fft.rfft(weights, length)[..., None] * fft.rfft(v, length, 1), length, 1)[:, : L - 1]
    half, back = v.mT @ past, size * np.linalg.inv(identity - A)
    return back.mT @ (half + half.mT) @ back * (n / np.maximum(n - 1 - k, 1))[:, None, None]


def robust_f(X: Array, e: Array, cuts: Array, cov: str) -> Array:
    """The Wald statistic for equal coefficients, scaled like an F, in each sample.

    The arrays are X[t, regressor, sample], which samples may share, e[t, sample] and cuts[sample, break].
    With P the inverse covariance of a regime's estimate b, it is Σ (b − b̄)′P(b − b̄), where b̄ weights by P.
    """
    (T, k, _), (samples, m) = X.shape, cuts.shape
    edges, ridge = np.c_[np.zeros(samples, int), cuts, np.full(samples, T)], _TINY * np.eye(k)
    first, estimates, precisions = T * np.arange(samples)[:, None], [], []
    X, e = X.transpose(2, 0, 1).reshape(-1, k), e.T.reshape(-1, 1)  # one sample after another
    for start, n in zip(edges.T, np.diff(edges).T, strict=False):
        steps = np.arange(n.max())
        rows, inside = first + np.minimum(start[:, None] + steps, T - 1), (steps < n[:, None])[..., None]
        x, y = X.take(rows % len(X), axis=0) * inside, e.take(rows, axis=0) * inside
        C = np.linalg.cholesky(x.mT @ x + ridge)
        back = np.linalg.inv(C).mT
        Q = x @ back
        estimates.append(back @ (along := Q.mT @ y))
        precisions.append(C @ np.linalg.solve(score_variance(Q * (y - Q @ along), n, cov) + ridge, C.mT))
    b, P = np.array(estimates), np.array(precisions)
    b -= np.linalg.solve(P.sum(axis=0), (P @ b).sum(axis=0))
    return (b.mT @ P @ b).sum(axis=0).ravel() / (m * k) * (T - (m + 1) * k) / T
