"""The Gaussian likelihood of a regression with ARMA errors, exact or conditional.

Both work alike: turn the data into uncorrelated one-step errors, and then use least squares.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..basics._lags import divide, multiply
from ..plumbing._inputs import Array, whole
from ._covariance import banded_factor

Lags = int | Iterable[int]  # all up to this one, or only those listed
Floats = list[float]


def kept_lags(order: Any, name: str) -> list[int]:
    """The lags that a user means by p or q."""
    if not isinstance(order, list | tuple | set | range) and np.ndim(order) != 1:
        return list(range(1, whole(order, name, high=60) + 1))
    lags = sorted(whole(j, f"Each lag listed in {name}", 1, 60) for j in order)
    if len(set(lags)) < len(lags):
        raise ValueError(f"{name} lists a lag twice. Give the order, as in {name}=2, or lags, as in [1, 4].")
    return lags


def lags_text(lags: list[int]) -> str:
    """The order, or the list if it skips a lag."""
    return str(len(lags) if max(lags, default=0) == len(lags) else lags)


class Orders(NamedTuple):
    """The shape of φ(L) Φ(Lˢ) y(t) = θ(L) Θ(Lˢ) ε(t). Coefficients come in the order φ, θ, Φ, Θ."""

    p: int
    q: int
    P: int = 0
    Q: int = 0
    s: int = 0
    skipped: tuple[int, ...] = ()  # the positions of the coefficients that are held at zero

    @classmethod
    def keeping(cls, ar: list[int], ma: list[int], P: int = 0, Q: int = 0, s: int = 0) -> "Orders":
        """The shape with only these lags in φ(L) and θ(L)."""
        p, q = max(ar, default=0), max(ma, default=0)
        kept = {*ar, *(p + j for j in ma)}
        return cls(p, q, P, Q, s, tuple(i for i in range(p + q) if i + 1 not in kept))

    @property
    def free(self) -> list[int]:
        """The positions of the coefficients that are estimated."""
        return [i for i in range(self.p + self.q + self.P + self.Q) if i not in self.skipped]

    @property
    def lags(self) -> list[list[int]]:
        """The lags that each of φ, θ, Φ and Θ keeps."""
        return [(np.flatnonzero(part) + 1).tolist() for part in self.split(self.spread(1))]

    @property
    def names(self) -> list[str]:
        named = zip(("phi", "theta", "Phi", "Theta"), self.lags, strict=True)
        return [f"{name}{j}" for name, lags in named for j in lags]

    def spread(self, estimated: Any) -> Array:
        """All the coefficients, with zeros at the skipped lags."""
        coefficients = np.zeros(self.p + self.q + self.P + self.Q)
        coefficients[self.free] = estimated
        return coefficients

    def split(self, values: Any) -> list[Any]:
        i, j, k = self.p, self.p + self.q, self.p + self.q + self.P
        return [values[:i], values[i:j], values[j:k], values[k : k + self.Q]]

    def polynomials(self, coefficients: Array) -> tuple[Array, Array]:
        """The AR and the MA polynomial, with the seasonal factors multiplied in."""
        ar, ma = self.multiplied(*self.split(coefficients.tolist()))
        return np.array([1.0, *ar]), np.array([1.0, *ma])

    def multiplied(self, phi: Floats, theta: Floats, Phi: Floats, Theta: Floats) -> tuple[Floats, Floats]:
        """Those two without their leading ones. At this size, lists are quicker than arrays."""
        ar = [-a for a in phi]
        return (self._times(ar, [-a for a in Phi]), self._times(theta, Theta)) if self.s else (ar, theta)

    def _times(self, a: Floats, seasonal: Floats) -> Floats:
        product = a + [0.0] * (self.s * len(seasonal))
        for j, b in enumerate(seasonal, 1):
            for lag, c in enumerate([1, *a], j * self.s):
                product[lag - 1] += b * c
        return product


def whiten(Z: Array, ar: Array, ma: Array, exact: bool) -> tuple[Array, float]:
    """The one-step errors of each column of Z, all with variance σ², and log det(Var z / σ²).

    The exact errors are C⁻¹z, for C the Cholesky factor of Var z / σ². The conditional errors are
    θ(L)⁻¹ φ(L) z(t), taking the first p values as given and the shocks before them as zero.
    """
    p, W = len(ar) - 1, multiply(ar, Z)
    if not exact:
        return divide(W[p:], ma), 0.0
    W[:p] = Z[:p]
    factor = banded_factor(ar, ma, len(Z))
    return lapack.dtbtrs(factor, W, uplo="L", overwrite_b=1)[0], 2 * np.log(factor[0]).sum()


class Errors(NamedTuple):
    e: Array  # the one-step errors
    logdet: float
    beta: Array
    root: Array  # its upper triangle is the Cholesky factor of X′X, for the whitened X net of the dummies


@dataclass(frozen=True)
class Likelihood:
    """The likelihood of y = Xβ + u with ARMA errors u. β and σ² are concentrated out.

    The columns of Z are: one dummy for each gap in y, then X, then y. Estimating the dummies and adding the
    log determinant of their cross-products integrates the missing values out (Gómez, Maravall and Peña 1999).
    """

    Z: Array
    gaps: int = 0
    exact: bool = True

    def errors(self, ar: Array, ma: Array) -> Errors:
        W, logdet = whiten(self.Z, ar, ma, self.exact)
        X, e, m = W[:, :-1], W[:, -1], self.gaps
        if not X.shape[1]:
            return Errors(e, logdet, np.empty(0), np.empty((0, 0)))
        products = X.T.dot(W)
        root, b, failed = lapack.dposv(products[:, :-1], products[:, -1])
        if failed:
            raise np.linalg.LinAlgError("The regressors are collinear at these coefficients.")
        if m:
            logdet += 2 * np.log(root.diagonal()[:m]).sum()
        return Errors(e - X.dot(b), logdet, b[m:], root[m:, m:])

    def scaled(self, errors: Errors) -> Array:
        """Errors scaled so that the least sum of squares is the greatest likelihood."""
        return errors.e * math.exp(errors.logdet / (2 * (len(errors.e) - self.gaps)))

    def scaled_errors(self, ar: Array, ma: Array) -> Array:
        return self.scaled(self.errors(ar, ma))

    def height(self, scaled_errors: Array) -> float:
        """log L = −(n/2)(log 2πσ̂² + 1) − ½ log det."""
        n = len(scaled_errors) - self.gaps
        return float(-n / 2 * (np.log(2 * np.pi * (scaled_errors @ scaled_errors) / n) + 1))
