"""What the widgets compute: many small samples at once, the landscape of a likelihood, and a quick fit.

Among many samples, time runs down the rows, and each column is one sample.
"""

import numpy as np

from ..basics._lags import divide, paths
from ..basics._regression import penalties
from ..plumbing._inputs import Array
from ._hill import Peak
from ._likelihood import Likelihood
from ._newton import climb, hessian, jacobian, remembered
from ._search import Search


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


def loglik_surface(y: Array, phi: Array, theta: Array, exact: bool) -> Array:
    """log L of an ARMA(1, 1) with mean zero and σ² concentrated out: a row for each θ, a column for each φ.

    For one θ the errors are e = a − φb, where a and b are y(t) and y(t−1) filtered by 1/(1 + θL). The exact
    likelihood also allows for the past, which adds a term of variance vσ² to y(1) and fades like h = (−θ)ᵗ.
    """
    columns = np.column_stack([y, np.append(0, y[:-1])])[0 if exact else 1 :]
    n, columns = len(columns), np.column_stack([columns, np.eye(len(columns), 1)])
    products = [(filtered := divide(columns, np.array([1, value]))).T @ filtered for value in theta]
    (aa, ab, ah), (_, bb, bh), (_, _, hh) = np.array(products).transpose(1, 2, 0)[..., None]
    v = (phi + theta[:, None]) ** 2 / (1 - phi**2) if exact else 0
    squares = aa - 2 * phi * ab + phi**2 * bb - v * (ah - phi * bh) ** 2 / (1 + v * hh)
    return -n / 2 * (np.log(2 * np.pi * squares / n) + 1) - np.log(1 + v * hh) / 2


def climbs(y: Array, start: Array, exact: bool) -> dict[str, tuple[Array, Array, bool]]:
    """For Newton and Gauss-Newton: the points (φ, θ) visited, log L at each, and whether they converged."""
    likelihood = Likelihood(y[:, None], exact=exact)
    errors = remembered(lambda x: likelihood.scaled_errors(np.array([1, -x[0]]), np.array([1, x[1]])), 12)

    def loglik(x: Array) -> float:
        return likelihood.height(errors(x)) if abs(x[0]) < 0.9995 and abs(x[1]) < 1.001 else -np.inf

    def outer_product(x: Array) -> Array:
        J = jacobian(errors, x)
        return J.T @ J / np.mean(errors(x) ** 2)

    found = {}
    for name, information in ("Newton", lambda x: -hessian(loglik, x)), ("Gauss-Newton", outer_product):
        with np.errstate(invalid="ignore"):  # derivatives at the edge of the square
            path, converged = climb(loglik, start, information, steps=30)
        found[name] = path, np.array([loglik(x) for x in path]), converged
    return found


def one_climb(search: Search) -> Peak:
    """A short climb to the nearest peak, where `fit_arma` would look for its rivals too."""
    return search.ascend(search.regression_start(), steps=60)
