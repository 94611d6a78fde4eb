"""Finding the highest peak of an ARMA likelihood, and its curvature there."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..basics._correlation import autocorrelations, durbin_levinson
from ..basics._lags import inverse_roots, invertible, lag_matrix, multiply
from ..plumbing._inputs import Array
from ._likelihood import Likelihood, Orders
from ._newton import climb, hessian, jacobian, remembered

_WITHIN_REACH = 15.0  # a start this far below the best log-likelihood so far is still worth a climb


def _from_partials(partials: Iterable[float]) -> list[float]:
    """The AR coefficients that have this PACF. They are stationary if it lies within (−1, 1)."""
    phi: list[float] = []
    for last in partials:
        phi = [a - last * b for a, b in zip(phi, phi[::-1], strict=True)] + [last]
    return phi


def _stationary(u: list[float]) -> list[float]:
    return _from_partials([math.tanh(x) * (1 - 1e-9) for x in u])


def _to_partials(phi: Array) -> Array:
    partials = phi.copy()
    for k in range(len(phi) - 1, -1, -1):
        partials[k] = last = min(max(partials[k], -1 + 1e-10), 1 - 1e-10)
        partials[:k] = (partials[:k] + last * partials[:k][::-1]) / (1 - last**2)
    return partials


class Peak(NamedTuple):
    loglik: float
    coefficients: Array
    converged: bool


@dataclass(frozen=True)
class Search:
    """The likelihood of one model, in coordinates u that an optimiser may move freely.

    The exact likelihood needs a stationary AR part, so its PACF is tanh(u). It is the same for θ and its
    non-invertible twin, so θ is free. The conditional likelihood leaves φ free and needs θ invertible.
    """

    likelihood: Likelihood
    orders: Orders
    free_ma: bool = False

    @staticmethod
    def within(a: Array, radius: float) -> Array:
        """a(L) with its inverse roots pulled inside a circle of this radius."""
        roots = inverse_roots(a)
        if not len(roots) or abs(roots[0]) <= radius:
            return a
        return np.real(np.poly([r * radius / abs(r) if abs(r) > radius else r for r in roots]))

    def coefficients(self, u: Array) -> Array:
        phi, theta, Phi, Theta = self.orders.split(u.tolist())
        if self.likelihood.exact:
            phi, Phi = _stationary(phi), _stationary(Phi)
        elif not self.free_ma:
            theta, Theta = ([-a for a in _from_partials(np.sin(part))] for part in (theta, Theta))
        return np.array(phi + theta + Phi + Theta)

    def coordinates(self, coefficients: Array) -> Array:
        parts = self.orders.split(coefficients)
        if self.likelihood.exact:
            parts[::2] = [np.arctanh(_to_partials(x)) for x in parts[::2]]
        elif not self.free_ma:
            parts[1::2] = [np.arcsin(_to_partials(-x)) for x in parts[1::2]]
        return np.concatenate(parts)

    def errors(self, u: Array) -> Array:
        try:
            return self.likelihood.scaled_errors(*self.orders.polynomials(self.coefficients(u)))
        except np.linalg.LinAlgError:  # a root has reached the unit circle: turn the optimiser back
            lost = 0 if self.likelihood.exact else self.orders.p + self.orders.s * self.orders.P
            return np.full(len(self.likelihood.Z) - lost, 1e6)

    def loglik(self, u: Array) -> float:
        return self.likelihood.height(self.errors(u))

    def ascend(self, start: Array, steps: int = 50, tolerance: float = 1e-12) -> Peak:
        """Damped Gauss-Newton steps to the nearest peak. If they are slow, Newton's `steps` follow."""
        from scipy.optimize import leastsq  # slow to import, and most widgets never fit a model

        u = self.coordinates(start)
        errors = remembered(self.errors, 1)  # the optimiser asks for its start three times
        # The optimiser sizes its steps in proportion to its position, so keep that position away from zero.
        shifted, _, details, _, status = leastsq(
            lambda v: errors(v - 10).copy(), u + 10, full_output=True,
            ftol=tolerance, xtol=1e-11, epsfcn=1e-17, maxfev=15 * (len(u) + 1),
            factor=0.05, diag=np.ones(len(u)),
        )  # fmt: skip
        u, loglik, converged = shifted - 10, self.likelihood.height(details["fvec"]), status != 5
        if not converged:
            path, converged = climb(self.loglik, u, lambda x: -hessian(self.loglik, x), steps)
            u, loglik = path[-1], self.loglik(path[-1])
        parts = self.orders.split(self.coefficients(u))
        parts[1::2] = [invertible(np.append(1, a))[1:] if len(a) else a for a in parts[1::2]]
        return Peak(loglik, np.concatenate(parts), converged)

    def merit(self, peak: Peak) -> float:
        """log L, less one point if an MA root on the unit circle all but cancels an AR root.

        Such a pair cuts a thin notch in the spectrum where the sample happens to have little power. That
        adds a little likelihood to almost any series, and the gain often has no maximum to converge to.
        """
        phi, theta, _, _ = self.orders.split(peak.coefficients)
        ar, ma = inverse_roots(np.append(1, -phi)), inverse_roots(np.append(1, theta))
        notch = np.abs(np.subtract.outer(ar, ma[np.abs(ma) > 0.99])) < 0.03
        return peak.loglik - float(notch.any())

    def maximise(self, extra_starts: tuple[Array, ...] = ()) -> Peak:
        """The best of several climbs. Rival peaks lie where roots cancel or near the MA unit circle."""
        p, q, P, Q = self.orders[:4]
        if not p + q + P + Q:
            return Peak(self.loglik(np.empty(0)), np.empty(0), True)
        best = self.ascend(self.regression_start())

        def consider(start: Array, reach: float = _WITHIN_REACH) -> None:
            nonlocal best
            if self.loglik(self.coordinates(start)) > best.loglik - reach:
                rival = self.ascend(start)
                best = rival if self.merit(rival) > self.merit(best) + 1e-7 else best

        if (q + Q and p + q + P + Q > 2) or q > 1 or not best.converged:
            consider(np.zeros(p + q + P + Q), np.inf)
        if p and q:
            smaller = replace(self, orders=self.orders._replace(p=p - 1, q=q - 1))
            nested = smaller.maximise()
            phi, theta, *seasonal = smaller.orders.split(nested.coefficients)
            for root in (0.97, -0.97, 0.7, -0.7, 0) if nested.loglik > best.loglik - _WITHIN_REACH else ():
                ar, ma = (np.convolve(np.append(1, a), [1, -root]) for a in (-phi, theta))
                consider(np.concatenate([-ar[1:], ma[1:], *seasonal]))
        for start in extra_starts:
            consider(start)
        if q > 1:  # twin MA roots λ and 1/λ can stall a climb, which resumes once both are inside
            consider(best.coefficients)
        for part in (1, 3):
            for start in self._edge_starts(best.coefficients, part):
                consider(start)
        return best

    def _edge_starts(self, coefficients: Array, part: int) -> list[Array]:
        """The same coefficients with the largest MA root moved onto the unit circle, or away from it."""
        parts = self.orders.split(coefficients)
        roots = inverse_roots(np.append(1, parts[part]))
        if not len(roots) or (largest := abs(roots[0])) < 0.6:
            return []
        factor = (0.995 if largest < 0.98 else 0.8) / largest
        parts[part] = np.real(np.poly(np.where(np.abs(roots) > largest - 1e-9, factor * roots, roots)))[1:]
        return [np.concatenate(parts)]

    def regression_start(self) -> Array:
        """Hannan and Rissanen's start: regress y on its lags and on the residuals of a long AR."""
        p, q, P, Q, s, _ = self.orders
        y = self.likelihood.Z[:, -1]
        ar_lags = [*range(1, p + 1), *(s * j for j in range(1, P + 1))]
        ma_lags = [*range(1, q + 1), *(s * j for j in range(1, Q + 1))]
        m = max(*ar_lags, *ma_lags, 0)
        if len(y) - m <= 2 * len(self.orders.free) or not np.ptp(y):
            return np.zeros(p + q + P + Q)
        long = durbin_levinson(autocorrelations(y, min(2 * m + 10, len(y) // 3)))[1]
        Y, E = lag_matrix(y, m), lag_matrix(multiply(np.append(1, -long), y), m)
        X = np.column_stack([Y[:, ar_lags[:p]], E[:, ma_lags[:q]], Y[:, ar_lags[p:]], E[:, ma_lags[q:]]])
        parts = self.orders.split(self.orders.spread(np.linalg.lstsq(X[:, self.orders.free], Y[:, 0])[0]))
        signed = zip(parts, (-1, 1, -1, 1), (0.995, 0.95, 0.995, 0.95), strict=True)
        return np.concatenate(
            [sign * self.within(np.append(1, sign * a), radius)[1:] for a, sign, radius in signed if len(a)]
        )

    def covariance(self, coefficients: Array) -> Array | None:
        """The inverse of minus the Hessian, for the coefficients and then β. None if the peak is flat.

        Concentrating β out leaves the coefficients' block as it is. β̂ moves with them, and beyond that has
        the variance σ²(X′X)⁻¹ of GLS. This equals inverting the whole Hessian.
        """
        search, k, L = replace(self, free_ma=True), len(coefficients), self.likelihood
        at = remembered(lambda u: L.errors(*self.orders.polynomials(search.coefficients(u))), 2 * k + 1)
        e, _, beta, root = at(u := search.coordinates(coefficients))
        V, inverse = np.zeros((k + len(beta),) * 2), np.linalg.inv(np.triu(root))
        V[k:, k:] = inverse @ inverse.T * (e @ e) / (len(e) - L.gaps)
        if not k:
            return V
        try:
            J = jacobian(lambda u: np.concatenate([search.coefficients(u), at(u).beta]), u, 1e-4)
            information = -hessian(lambda u: L.height(L.scaled(at(u))), u)
        except np.linalg.LinAlgError:
            return None
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
            return None
        return V + J @ np.linalg.inv(information) @ J.T
