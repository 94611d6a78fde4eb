"""What the unit-root tests share: their result, and null distributions that are known only by simulation.

A distribution is kept as its quantile curve: a polynomial in the normal score of the probability. That
smooths the noise of the draws, and needs few numbers. Fitting it to asinh(quantile / 10) tames long tails.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from ..plumbing._inputs import Array
from ..plumbing._tests import Distribution, Test
from ._tables import SURFACES

AROUND = {"none": "zero", "const": "a constant", "trend": "a linear trend"}
NAMES = {
    "t": "Dickey-Fuller t",
    "coefficient": "Dickey-Fuller Tπ",
    "dfgls": "DF-GLS",
    "kpss": "KPSS",
    "za": "Zivot-Andrews",
}
_SCORES = np.linspace(-3.5, 3.5, 701)  # so p-values stop at 0.0002 and 0.9998
_POLYNOMIALS = chebyshev.chebvander(_SCORES / _SCORES[-1], 20)


def quantile_curve(draws: Array, degree: int) -> Array:
    z = _SCORES[::5]
    quantiles = np.sort(draws)[(special.ndtr(z) * len(draws)).astype(int)]
    return chebyshev.chebfit(z / z[-1], np.arcsinh(quantiles / 10), degree, w=np.exp(-(z**2) / 5))


def from_curve(name: str, curve: Array) -> Distribution:
    quantiles = 10 * np.maximum.accumulate(np.sinh(_POLYNOMIALS[:, : len(curve)] @ curve))
    return Distribution(name, partial(_tail, quantiles), partial(_inverse, quantiles))


def _tail(quantiles: Array, x: Any) -> Array:
    return special.ndtr(-np.interp(x, quantiles, _SCORES))


def _inverse(quantiles: Array, p: Any) -> Array:
    return np.interp(-special.ndtri(p), _SCORES, quantiles)


def from_surface(name: str, surface: Mapping[Any, Any], rows: float) -> Distribution:
    """In a regression with this many rows. A response surface has a curve for each power of 1/rows."""
    return from_curve(
        name, np.sum([np.divide(curve, rows**power) for power, curve in surface.items()], axis=0)
    )


def from_draws(name: str, draws: Array) -> Distribution:
    return from_curve(name, quantile_curve(draws, 6))


def null(statistic: str, case: str, rows: float) -> Distribution:
    return from_surface(NAMES[statistic], SURFACES[statistic, case], rows)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RootTest(Test):
    """A test, with the `.lags` that it used and the number `.nobs` of rows in its regression."""

    lags: int
    nobs: int
