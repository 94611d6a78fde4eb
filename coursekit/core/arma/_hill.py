"""Climbing an ARMA likelihood to the nearest peak, and its curvature there."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..basics._lags import divide, invertible, lag_matrix
from ..plumbing._inputs import Array
from ._likelihood import Floats, Likelihood, Orders
from ._newton import hessian, jacobian, quasi_newton, remembered
from ._score import conditional_score, exact_score, with_past

_NUDGE = 1e-5


def _from_partials(partials: Iterable[float]) -> Floats:
    """The AR coefficients that have this PACF. They are stationary if it lies within (−1, 1)."""
    phi: Floats = []
    for last in partials:
        for j, mirrored in enumerate(phi[::-1]):
            phi[j] -= last * mirrored
        phi.append(last)
    return phi


def _stationary(u: Floats) -> Floats:
    return u and _from_partials([math.tanh(x) * (1 - 1e-9) for x in u])


def _to_partials(phi: Floats) -> Floats:
    partials = phi.copy()
    for k in reversed(range(len(phi))):
        partials[k] = last = min(max(partials[k], -1 + 1e-10), 1 - 1e-10)
        for j, mirrored in enumerate(partials[:k][::-1]):
            partials[j] = (partials[j] + last * mirrored) / (1 - last**2)
    return partials


class Peak(NamedTuple):
    loglik: float
    coefficients: Array
    converged: bool


@dataclass(frozen=True)
class Hill:
    """The likelihood of one model, in coordinates u that an optimiser may move freely.

    The exact likelihood needs a stationary AR part, so its PACF is tanh(u). It is the same for θ and its
    non-invertible twin, so θ is free. The conditional likelihood leaves φ free and needs θ invertible.
    """

    likelihood: Likelihood
    orders: Orders
    free_ma: bool = False

    def parts(self, u: Floats) -> list[Floats]:
        """φ, θ, Φ and Θ."""
        phi, theta, Phi, Theta = self.orders.split(u)
        if self.likelihood.exact:
            phi, Phi = _stationary(phi), _stationary(Phi)
        elif not self.free_ma:
            theta, Theta = ([-a for a in _from_partials(map(math.sin, part))] for part in (theta, Theta))
        return [phi, theta, Phi, Theta]

    def coefficients(self, u: Array) -> Array:
        return np.array([a for part in self.parts(u.tolist()) for a in part])

    def coordinates(self, coefficients: Array) -> Array:
        parts = self.orders.split(coefficients)
        if self.likelihood.exact:
            parts[::2] = [np.arctanh(_to_partials(x.tolist())) for x in parts[::2]]
        elif not self.free_ma:
            parts[1::2] = [np.arcsin(_to_partials((-x).tolist())) for x in parts[1::2]]
        return np.concatenate(parts)

    def twin(self, u: Array) -> Array:
        """u, with the invertible twin of any MA part whose inverse grows twentyfold over the sample."""
        parts, T = self.orders.split(u.tolist()), len(self.likelihood.Z)
        for i, s in (1, 1), (3, self.orders.s):
            if self.likelihood.exact and sum(map(abs, parts[i])) > 1:  # or else it is invertible
                shrunk = [-a / (1 + 3 * s / T) ** j for j, a in enumerate(parts[i], 1)]
                if max(map(abs, _to_partials(shrunk))) > 1 - 2e-10:
                    parts[i] = invertible(np.append(1, parts[i]))[1:]
                    u = np.concatenate(parts)
        return u

    def _polynomials(self, u: Array) -> tuple[Array, Array, Array]:
        """The AR and the MA polynomial, and the derivatives of their coefficients, in a row for each u."""
        v = u.tolist()
        nudged = ([*v[:i], x + _NUDGE, *v[i + 1 :]] for i, x in enumerate(v))
        found = [self.orders.multiplied(*self.parts(each)) for each in (v, *nudged)]
        rows, (ar, ma) = np.array([ar + ma for ar, ma in found]), found[0]
        return np.array([1.0, *ar]), np.array([1.0, *ma]), (rows[1:] - rows[0]) / _NUDGE

    def loglik(self, coefficients: Array) -> float:
        try:
            return self.likelihood.height(
                self.likelihood.scaled_errors(*self.orders.polynomials(coefficients))
            )
        except np.linalg.LinAlgError:
            return -np.inf

    @cached_property
    def _longer(self) -> Array:
        return with_past(self.likelihood.Z, self.orders.q + self.orders.s * self.orders.Q)

    def score(self, u: Array) -> tuple[float, Array]:
        """log L and its gradient."""
        L = self.likelihood
        try:
            ar, ma, chain = self._polynomials(u)
            loglik, slope = (
                exact_score(self._longer, L.gaps + len(ma) - 1, ar, ma)
                if L.exact
                else conditional_score(L.Z, ar, ma)
            )
        except ValueError:  # a root has reached the unit circle: turn the optimiser back
            return -np.inf, 0 * u
        return loglik, chain.dot(slope)

    def information(self, u: Array) -> Array:
        """Minus the Hessian that a long sample would have, from the weights of 1/φ(L) and 1/θ(L).

        Adding one to the diagonal keeps the first step short where roots cancel.
        """
        ar, ma, chain = self._polynomials(u)
        T, m = len(self.likelihood.Z), max(len(ar), len(ma))
        impulse = np.full(min(T, 500) + m, 1e-100)
        impulse[m] = 1
        weights = [sign * lag_matrix(divide(impulse, a), m)[:, 1 : len(a)] for sign, a in ((1, ar), (-1, ma))]
        J = np.hstack(weights).dot(chain.T)
        return T * J.T.dot(J) + np.eye(len(u))

    def ascend(
        self,
        start: Array,
        steps: int = 150,
        tolerance: float = 1e-9,
        known: Sequence[Peak] = (),
        to_beat: float = -np.inf,
    ) -> Peak:
        """Climb to the nearest peak. Give up if it is plainly a `known` one, or lower than `to_beat`."""
        ends, path, heights = [self.coordinates(peak.coefficients) for peak in known], [], list[float]()
        points = quasi_newton(self.score, self.twin(self.coordinates(start)), self.information, self.twin)
        for u, height, step, gain in islice(points, steps):
            for peak, end in zip(known, ends, strict=True):
                is_as_high = abs(height + gain / 2 - peak.loglik) < 0.3 * (peak.loglik - height)
                if is_as_high and math.dist(u + step, end) < math.dist(u, end) / 4:
                    return peak
            if len(heights) > 5 and height + 30 * max(gain, height - heights[-5]) < to_beat - 0.05:
                return Peak(height, self.coefficients(u), False)
            path.append(u)
            heights.append(height)
            rise = height - heights[-10] if len(heights) > 10 else np.inf
            if converged := abs(gain) < tolerance or rise < 100 * tolerance:
                path += [u + step] if abs(gain) < tolerance and np.abs(step).max() < 1e-4 else []
                break
        else:  # it is out of steps, or rounding hides the way up
            converged = rise < 1e-5 if len(path) == steps else 0 <= gain < 1e-3
        for u in reversed(path):  # with several roots on the circle, the last points may be past computing
            parts = self.parts(u.tolist())
            parts[1::2] = [a and invertible(np.array([1, *a]))[1:].tolist() for a in parts[1::2]]
            if np.isfinite(loglik := self.loglik(coefficients := np.concatenate(parts))):
                break
        return Peak(loglik, coefficients, bool(converged and u is path[-1] and height > -np.inf))

    def covariance(self, coefficients: Array) -> Array | None:
        """The inverse of minus the Hessian, for the coefficients and then β. None if the peak is flat.

        Concentrating β out leaves the coefficients' block as it is. β̂ moves with them, and beyond that has
        the variance σ²(X′X)⁻¹ of GLS. This equals inverting the whole Hessian.
        """
        hill, k, L = replace(self, free_ma=True), len(coefficients), self.likelihood
        e, _, beta, root = L.errors(*self.orders.polynomials(coefficients))
        V, inverse = np.zeros((k + len(beta),) * 2), np.linalg.inv(np.triu(root))
        V[k:, k:] = inverse @ inverse.T * (e @ e) / (len(e) - L.gaps)
        if not k:
            return V
        at = remembered(lambda u: L.errors(*self.orders.polynomials(hill.coefficients(u))), 2 * k + 1)
        try:
            u = hill.coordinates(coefficients)
            J = jacobian(lambda u: np.concatenate([hill.coefficients(u), at(u).beta]), u, 1e-4)
            information = -hessian(lambda u: L.height(L.scaled(at(u))), u)
        except np.linalg.LinAlgError:
            return None
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
            return None
        return V + J @ np.linalg.inv(information) @ J.T
