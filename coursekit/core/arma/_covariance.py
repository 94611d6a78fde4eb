"""Second moments of φ(L) y(t) = θ(L) ε(t) with Var ε = 1. `ar` and `ma` are the two polynomials."""

from operator import mul

import numpy as np
from scipy.linalg import lapack

from ..plumbing._inputs import Array


def _cross_covariances(ar: list[float], ma: list[float]) -> list[float]:
    """Cov(θ(L) ε(t), y(t−k)) = Σ θ(j) ψ(j−k), for k = 0, …, q."""
    psi = ma.copy()
    for j in range(1, len(psi)):
        psi[j] -= sum(map(mul, ar[1:], psi[j - 1 :: -1]))
    return [sum(map(mul, ma[k:], psi)) for k in range(len(ma))]


def _first_autocovariances(ar: list[float], cross: list[float]) -> Array:
    """γ(0), …, γ(p), from the first p + 1 equations and γ(−k) = γ(k)."""
    system = [[0.0] * len(ar) for _ in ar]
    for j, a in enumerate(ar):
        for k, row in enumerate(system):
            row[abs(k - j)] += a
    return lapack.dgesv(system, (cross + [0.0] * len(ar))[: len(ar)])[2]


def autocovariance(ar: Array, ma: Array, lags: int) -> Array:
    """γ(0), …, γ(lags), exactly, from γ(k) − Σ φ(j) γ(k−j) = Cov(θ(L) ε(t), y(t−k))."""
    p, cross = len(ar) - 1, _cross_covariances(ar.tolist(), ma.tolist())
    gamma = np.append(cross, np.zeros(p + lags))
    gamma[: p + 1] = _first_autocovariances(ar.tolist(), cross)
    for k in range(p + 1, lags + 1):
        gamma[k] -= ar[:0:-1] @ gamma[k - p : k]
    return gamma[: lags + 1]


def banded_factor(ar: Array, ma: Array, T: int) -> Array:
    """The Cholesky factor of Var(w), where w(t) = y(t) for t ≤ p and φ(L) y(t) after that (Ansley 1979).

    After p periods w is an MA(q), so its covariance matrix is a narrow band, and factoring it takes time
    proportional to T instead of T³. Row k of the result is the k-th diagonal below the main one.
    """
    p, q = len(ar) - 1, len(ma) - 1
    n = 100 + 2 * (p + q)
    if T // n > 10:  # the columns usually settle down, and then need only be repeated
        head = banded_factor(ar, ma, 3 * n)[:, : 2 * n].T
        if np.abs(head[-1] - head[n]).max() < 1e-15 * head[-1, 0]:
            return np.repeat(head, [1] * (2 * n - 1) + [T - 2 * n + 1], axis=0).T
    band = np.zeros((max(p, q + 1), max(T, p)), order="F")
    for k, gamma in enumerate(np.correlate(ma, ma, "full")[q:].tolist()):
        band[k] = gamma
    if p:
        cross = _cross_covariances(ar.tolist(), ma.tolist())
        band[: q + 1, :p].T[:] = cross
        for k, gamma in enumerate(_first_autocovariances(ar.tolist(), cross)[:p].tolist()):
            band[k, : p - k] = gamma
    factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
    if failed:
        raise np.linalg.LinAlgError(
            "The process is too close to a unit root for its covariances to be computed."
        )
    return factor[:, :T]
