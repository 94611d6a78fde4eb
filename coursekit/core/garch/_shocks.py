"""The shock z, with mean 0 and variance 1: Student's t with ν degrees of freedom, or normal if ν is None."""

import numpy as np
from scipy import special

from ..plumbing._inputs import Array


def quantile(p: Array | float, nu: float | None) -> Array:
    return special.ndtri(p) if nu is None else special.stdtrit(nu, p) * np.sqrt(1 - 2 / nu)


def from_normal(z: Array, nu: float | None) -> Array:
    """The shocks at the same quantiles as these normal ones."""
    return z if nu is None else -np.sign(z) * quantile(special.ndtr(-np.abs(z)), nu)


def kurtosis(nu: float | None) -> float:
    return 3 if nu is None else 3 + 6 / (nu - 4) if nu > 4 else np.inf


def log_density(z2: Array, nu: float | None) -> Array:
    """log f(z), given z²."""
    if nu is None:
        return -(np.log(2 * np.pi) + z2) / 2
    return -special.betaln(nu / 2, 0.5) - np.log(nu - 2) / 2 - (nu + 1) / 2 * np.log1p(z2 / (nu - 2))


def likeliest_nu(z2: Array) -> float:
    from scipy.optimize import minimize_scalar  # slow to import

    return float(minimize_scalar(lambda nu: -log_density(z2, nu).sum(), bounds=(2.05, 500)).x)


def weight(z2: Array, nu: float | None) -> Array | float:
    """−2 × the derivative of log f with respect to z². Student's t gives large shocks less weight."""
    return 1.0 if nu is None else (nu + 1) / (nu - 2 + z2)
