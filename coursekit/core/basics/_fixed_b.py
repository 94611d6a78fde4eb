"""The t and F ratios when the bandwidth is a fixed share b of T (Kiefer and Vogelsang 2005)."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import chdtrc

from ..plumbing._inputs import Array
from ..plumbing._tests import Distribution
from ._hac import KERNELS

_ANGLES = (np.arange(200) + 0.5) * np.pi / 400


@lru_cache(maxsize=64)
def fixed_b(kernel: str, bandwidth: float, T: int) -> Distribution:
    """The t ratio for the mean of Gaussian white noise: exactly up to T = 500, and beyond it on 500 points.

    There t = Z / √(Σ λ(j) χ²(j)), where the λ are the eigenvalues of the demeaned kernel matrix over T.
    Craig's formula for the normal tail then gives P(t > x) = (1/π) ∫ Π (1 + λ(j) x² / sin²a)^(−1/2) da,
    over the angles a from 0 to π/2.
    """
    tail = partial(_upper, _eigenvalues(kernel, bandwidth, T))
    return Distribution(f"fixed-b, b = {bandwidth / T:.3g}", tail, partial(_quantile, tail))


@lru_cache(maxsize=16)
def fixed_b_joint(kernel: str, bandwidth: float, T: int, m: int) -> Distribution:
    """The F ratio for m such means: Z′P⁻¹Z / m, where P = Σ λ(j) ξ(j) ξ(j)′ and Z and the ξ are N(0, I).

    No direction is special, so Z′P⁻¹Z is distributed as χ²(m) / s, with 1/s the last diagonal element of P⁻¹.
    The χ² tail is averaged over 20,000 draws of s, always the same ones. For m = 1, F = t² needs no draws.
    """
    weights = _eigenvalues(kernel, bandwidth, T)
    if len(weights) < m:
        raise ValueError(f"This bandwidth is too wide to test {m} coefficients together. Use a smaller one.")
    tail = partial(_upper_squared, weights)
    if m > 1:
        rng = np.random.default_rng(0)
        batches = (
            np.sqrt(weights)[:, None] * rng.standard_normal((100, len(weights), m)) for _ in range(200)
        )
        s = np.concatenate([np.linalg.qr(xi)[1][:, -1, -1] ** 2 for xi in batches])  # P = R′R
        tail = partial(_upper_joint, m, s)
    return Distribution(f"fixed-b F({m}), b = {bandwidth / T:.3g}", tail, partial(_quantile, tail, top=60))


def _eigenvalues(kernel: str, bandwidth: float, T: int) -> Array:
    n, b = min(T, 500), bandwidth / T
    K = toeplitz(KERNELS[kernel](np.arange(n) / (b * n)))
    weights = np.linalg.eigvalsh(K - K.mean(axis=0) - K.mean(axis=1)[:, None] + K.mean()) / n
    return weights[weights > 1e-13]


def _upper(weights: Array, x: Any) -> Array:
    logs = [np.log1p(np.outer((each / np.sin(_ANGLES)) ** 2, weights)).sum(axis=1) for each in np.ravel(x)]
    half = np.exp(-np.array(logs) / 2).mean(axis=1).reshape(np.shape(x)) / 2
    return np.where(x >= 0, half, 1 - half)


def _upper_squared(weights: Array, x: Any) -> Array:
    return 2 * _upper(weights, np.sqrt(np.maximum(x, 0)))


def _upper_joint(m: int, s: Array, x: Any) -> Array:
    return np.reshape([chdtrc(m, m * max(each, 0) * s).mean() for each in np.ravel(x)], np.shape(x))


def _quantile(tail: Callable[[Any], Array], p: Any, top: float = 12) -> Array:
    from scipy.optimize import brentq  # slow to import

    roots = [brentq(lambda s, p: tail(np.sinh(s)) - p, -12, top, (p,), 1e-7) for p in np.ravel(p)]
    return np.sinh(roots).reshape(np.shape(p))
