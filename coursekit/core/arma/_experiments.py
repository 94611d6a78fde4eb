"""Monte Carlo experiments on small samples. Time runs down the rows, and each column is one sample."""

import numpy as np

from .._inputs import Array
from .._lags import paths
from .._regression import penalties


def ols_slopes(phi: float, theta: float, shocks: Array) -> Array:
    """The slope of y(t) on a constant and y(t−1) in each sample of an ARMA(1, 1).

    The first row of shocks stands for the whole past, so a stationary process starts in its own distribution.
    """
    inputs = shocks[1:].copy()
    inputs[1:] += theta * shocks[1:-1]
    if abs(phi) < 1:
        inputs[0] += shocks[0] * (phi + theta) / np.sqrt(1 - phi**2)
    y = paths(np.array([phi]), inputs)
    x = np.subtract(y[:-1], y[:-1].mean(axis=0), out=inputs[:-1])
    return np.einsum("tr,tr->r", x, y[1:]) / np.einsum("tr,tr->r", x, x)


def first_order_bias(phi: float, rho: float, T: int) -> float:
    """E(slope) − ρ up to order 1/T, for a Gaussian ARMA(1, 1) whose first autocorrelation is ρ.

    Expanding the ratio γ̂(1)/γ̂(0) gives −[(1 − ρ) Σρ(k) + 2 Σρ(k)ρ(k+1) − 2ρ Σρ(k)²] / T, with sums over all
    integers k. For an AR(1) this is Kendall's −(1 + 3φ)/T.
    """
    plain = 1 + 2 * rho / (1 - phi)
    squares = 1 + 2 * rho**2 / (1 - phi**2)
    neighbours = 2 * (rho + rho**2 * phi / (1 - phi**2))
    return -((1 - rho) * plain + 2 * neighbours - 2 * rho * squares) / T


def chosen_orders(y: Array, m: int) -> dict[str, Array]:
    """The AR order from 0 to m that each criterion picks in each sample, all fitted by OLS on the same rows.

    With y(t) last among 1, y(t−1), …, y(t−m), the Cholesky factor of their cross-products ends in a row
    whose squares are what each lag in turn takes off the residual sum of squares.
    """
    T, n = len(y), len(y) - m
    G = np.zeros((y.shape[1], m + 1, m + 1))  # G[:, i, j] = Σ y(t−i) y(t−j)
    for j in range(m + 1):
        G[:, 0, j] = G[:, j, 0] = np.einsum("tr,tr->r", y[m:], y[m - j : T - j])
    # With one more lag on both, a product enters at the start and one leaves at the end.
    for i, j in np.ndindex(m, m):
        G[:, i + 1, j + 1] = G[:, i, j] + y[m - 1 - i] * y[m - 1 - j] - y[T - 1 - i] * y[T - 1 - j]
    sums = np.stack([y[m - j : T - j].sum(axis=0) for j in range(m + 1)], axis=1)
    G -= sums[:, :, None] * sums[:, None, :] / n
    gains = np.linalg.cholesky(np.roll(G, -1, axis=(1, 2)))[:, -1] ** 2
    rss = gains[:, ::-1].cumsum(axis=1)[:, ::-1]
    return {name: (n * np.log(rss) + c * np.arange(m + 1)).argmin(axis=1) for name, c in penalties(n).items()}
