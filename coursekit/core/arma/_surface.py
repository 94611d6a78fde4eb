"""The log-likelihood of an ARMA(1, 1) with mean zero as a landscape over (φ, θ), and two ways up it."""

import numpy as np

from .._inputs import Array
from .._lags import divide
from .._newton import climb, hessian, jacobian, remembered
from ._likelihood import Likelihood


def loglik_surface(y: Array, phi: Array, theta: Array, exact: bool) -> Array:
    """log L with σ² concentrated out, with a row for each θ and a column for each φ.

    For one θ the errors are e = a − φb, where a and b are y(t) and y(t−1) filtered by 1/(1 + θL). The exact
    likelihood also allows for the past, which adds a term of variance vσ² to y(1) and fades like h = (−θ)ᵗ.
    """
    columns = np.column_stack([y, np.append(0, y[:-1])])[0 if exact else 1 :]
    n, columns = len(columns), np.column_stack([columns, np.eye(len(columns), 1)])
    products = [(filtered := divide(columns, np.array([1, value]))).T @ filtered for value in theta]
    (aa, ab, ah), (_, bb, bh), (_, _, hh) = np.array(products).transpose(1, 2, 0)[..., None]
    v = exact * (phi + theta[:, None]) ** 2 / (1 - phi**2)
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
