"""Long-run covariances by kernel weighting (Newey and West 1987, Andrews 1991)."""

import numpy as np
from scipy.linalg import matmul_toeplitz

from ..plumbing._data import series
from ..plumbing._inputs import Array, Data, choice, number, whole


def _bartlett(x: Array) -> Array:
    return np.maximum(1 - x, 0)


def _parzen(x: Array) -> Array:
    return np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * np.maximum(1 - x, 0) ** 3)


def _quadratic_spectral(x: Array) -> Array:
    z = np.maximum(6 * np.pi * x / 5, 1e-3)
    return np.where(z > 1e-3, 3 * (np.sin(z) / z - np.cos(z)) / z**2, 1.0)


KERNELS = {"bartlett": _bartlett, "parzen": _parzen, "qs": _quadratic_spectral}


def long_run_covariance(g: Array, kernel: str, bandwidth: float) -> Array:
    """Σ k(|j| / bandwidth) Γ̂(j) over all lags j, where Γ̂(j) = (1/T) Σ g(t) g(t−j)′.

    The sum equals g′Kg / T, with K[s, t] the weight of lag |s − t|.
    """
    weights = KERNELS[kernel](np.arange(len(g)) / bandwidth)
    total = g.T @ matmul_toeplitz(weights, g)
    if np.trace(total) < 1e-11 * np.sum(g**2):
        raise ValueError(
            f"With a bandwidth of {bandwidth:g}, the autocovariances cancel and leave nothing. "
            f"Choose one that is well below the sample size, {len(g)}."
        )
    return total / len(g)


def andrews_bandwidth(g: Array, kernel: str) -> float:
    """The bandwidth with the least mean squared error if each column of g is an AR(1)."""
    now, before = g[1:] - g[1:].mean(axis=0), g[:-1] - g[:-1].mean(axis=0)
    rho = (now * before).sum(axis=0) / np.maximum((before**2).sum(axis=0), np.finfo(float).tiny)
    rho = np.clip(rho, -0.9999, 0.9999)
    weight = (now - rho * before).var(axis=0) ** 2 / (1 - rho) ** 4 + 1e-100
    if kernel == "bartlett":
        bandwidth = 1.1447 * (len(g) * np.average(4 * rho**2 / (1 - rho**2) ** 2, weights=weight)) ** (1 / 3)
    else:
        alpha = np.average(4 * rho**2 / (1 - rho) ** 4, weights=weight)
        bandwidth = {"parzen": 2.6614, "qs": 1.3221}[kernel] * (len(g) * alpha) ** (1 / 5)
    return float(np.clip(bandwidth, 1e-6, len(g)))


def chosen_bandwidth(lags: int | None, bandwidth: float | None) -> float | None:
    """The bandwidth that a user asked for in either way, if they did."""
    if bandwidth is None:
        return None if lags is None else whole(lags, "lags") + 1
    if lags is not None or number(bandwidth, "bandwidth") <= 0:
        raise ValueError("Give either lags or a positive bandwidth. lags=L is the same as bandwidth=L+1.")
    return bandwidth


def long_run_variance(
    y: Data, kernel: str = "bartlett", lags: int | None = None, bandwidth: float | None = None
) -> float:
    """ω̂² = γ̂(0) + 2 Σ k(j / bandwidth) γ̂(j), so that the sample mean has the standard error ω̂/√T.

    `kernel` is `"bartlett"`, `"parzen"` or `"qs"`. `lags=L` means `bandwidth=L+1`, and with neither,
    Andrews' rule decides.

    >>> round(long_run_variance([1, 2, 3, 4], lags=1), 4)
    1.5625
    """
    choice(kernel, "kernel", KERNELS)
    values = series(y).to_numpy()
    x = (values - values.mean())[:, None]
    bandwidth = chosen_bandwidth(lags, bandwidth) or andrews_bandwidth(x / x.std(), kernel)
    return float(long_run_covariance(x, kernel, bandwidth).item())
