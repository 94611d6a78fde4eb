"""The log-likelihood of `_likelihood.py` and all its derivatives, for twice the cost of log L alone.

Each function gives log L, and its slope in each coefficient of the polynomial `ar` and then of `ma`.
The slopes come from running the filters backwards over the errors. A test compares them with differences.
"""

import math
from functools import cache

import numpy as np
from scipy.linalg import lapack

from ..basics._lags import divide, multiply
from ..plumbing._inputs import Array


def _lagged_products(a: Array, b: Array, lags: int) -> list[float]:
    """Σ a(t)′b(t−j) for j = 1, …, lags."""
    k, flat_a, flat_b = a.shape[1], a.ravel(), b.ravel()
    return [flat_a[j * k :].dot(flat_b[: -j * k]) for j in range(1, lags + 1)]


def _factor(V: Array) -> tuple[Array, Array, list[float]]:
    """The upper triangle R for which R′R = V, its inverse, and the logs of its diagonal."""
    R, failed = lapack.dpotrf(V)
    if failed:
        raise np.linalg.LinAlgError("A root has reached the unit circle.")
    return R, lapack.dtrtri(R)[0], [math.log(r) for r in R.diagonal().tolist()]


def _regress(W: Array, dummies: int) -> tuple[float, Array]:
    """log L for whitened columns, and weights that make the dummies orthonormal and y into its errors / σ."""
    n, (_, weights, logs) = len(W) - dummies, _factor(W.T.dot(W))
    e = W.dot(weights[:, -1])
    variance = e.dot(e) / weights[-1, -1] ** 2 / n
    weights[:, dummies] = weights[:, -1] * math.sqrt(n)
    return -n / 2 * (math.log(2 * math.pi * variance) + 1) - sum(logs[:dummies]), weights[:, : dummies + 1]


def conditional_score(Z: Array, ar: Array, ma: Array) -> tuple[float, Array]:
    p, q = len(ar) - 1, len(ma) - 1
    loglik, weights = _regress(W := divide(multiply(ar, Z)[p:], ma), 0)
    e = W.dot(weights)
    back = divide(e[::-1], ma)[::-1]
    by_ar = _lagged_products(np.vstack([np.zeros((p, 1)), -back]), Z.dot(weights), p)
    return loglik, np.array(by_ar + _lagged_products(back, e, q))


def with_past(Z: Array, q: int) -> Array:
    """Z after q earlier dates, with a dummy for each. True zeros would underflow in a filter, and slow it."""
    longer = np.full((len(Z) + q, Z.shape[1] + q), 1e-100, order="F")
    longer[:q, :q], longer[q:, q:] = np.eye(q), Z
    return longer


@cache
def _triangles(p: int) -> Array:
    """Which coefficient of `ar` stands at each place in A and in B. Number p + 1 stands for zero."""
    lag = np.subtract.outer(np.arange(p), np.arange(p))
    return np.where(lag < 0, p + 1, [lag, p - lag])


def exact_score(Z: Array, dummies: int, ar: Array, ma: Array) -> tuple[float, Array]:
    """Z comes from `with_past`: the q values of u before the sample are treated as gaps.

    Then x = u/θ(L) is a pure AR(p). The inverse variance of its first p values is A′A − B′B, for the lower
    triangles whose first columns are (1, −φ₁, …) and (−φₚ, −φₚ₋₁, …). θ must be all but invertible.
    """
    p, q = len(ar) - 1, len(ma) - 1
    X = np.ascontiguousarray(divide(Z, ma) if q else Z)
    W, slope, log_root = multiply(ar, X), np.empty(p + q), 0.0
    if p:
        A, B = np.array([*ar.tolist(), 0])[_triangles(p)]
        C, inverse, logs = _factor(A.T.dot(A) - B.T.dot(B))
        W[:p], log_root = C.dot(X[:p]), sum(logs)
    loglik, weights = _regress(W, dummies)
    x, e = X.dot(weights), W.dot(weights)
    first = C.T.dot(e[:p]) if p else 0
    e[:p] = 0
    if p:
        by_place = np.concatenate([A, -B]).dot(inverse.dot(inverse.T) - x[:p].dot(x[:p].T))
        by_start = np.bincount(_triangles(p).ravel(), by_place.ravel())[1 : p + 1]
        slope[:p] = by_start - _lagged_products(e, x, p)
    if q:
        back = multiply(ar, e[::-1].copy())
        back[: -p - 1 : -1] += first
        slope[p:] = _lagged_products(divide(back, ma)[::-1], x, q)
    return loglik + log_root, slope
