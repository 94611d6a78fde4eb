"""Maximum likelihood for A ε = B η, where A and B are linear in some coefficients γ."""

import warnings
from typing import NamedTuple

import numpy as np

from ..plumbing._inputs import Array


class Pattern(NamedTuple):
    """A = A₀ + Σ γ(k) dA[k] and B = B₀ + Σ γ(k) dB[k]."""

    A0: Array
    dA: Array
    dB: Array
    B0: Array | int = 0

    def matrices(self, gamma: Array) -> tuple[Array, Array]:
        weights = gamma[..., None, None]
        return self.A0 + (weights * self.dA).sum(axis=1), self.B0 + (weights * self.dB).sum(axis=1)

    def impact(self, gamma: Array) -> Array:
        return np.linalg.solve(*self.matrices(gamma))

    def slopes(self, gamma: Array) -> tuple[Array, Array]:
        """How each coefficient moves A and B, seen in the coordinates of η."""
        A, B = self.matrices(gamma)
        inverse = np.linalg.inv(B)[:, None]
        return inverse @ self.dA @ np.linalg.solve(A, B)[:, None], inverse @ self.dB

    def jacobian(self, gamma: Array) -> Array:
        """How each coefficient moves the implied Σ, in the same coordinates."""
        a, b = self.slopes(gamma)
        return (b - a + (b - a).mT).reshape(*gamma.shape, -1)

    def random(self, count: int) -> Array:
        return np.random.default_rng(0).standard_normal((count, len(self.dA)))


def misfit(impact: Array, sigma: Array) -> tuple[Array, Array]:
    """The likelihood ratio against a free Σ, per observation, and the covariance M of the implied shocks."""
    K = np.linalg.inv(impact)
    M = K @ sigma @ K.mT
    return np.trace(M, 0, 1, 2) - M.shape[-1] - np.linalg.slogdet(M)[1], M


def _traces(X: Array, Y: Array) -> Array:
    """tr(X[k] Y[l]) for every k and l."""
    return X.reshape(*X.shape[:2], -1) @ Y.mT.reshape(*Y.shape[:2], -1).mT


def _newton_step(a: Array, b: Array, M: Array) -> Array:
    """The gradient over the curvature of the misfit. Taking the curvature as positive keeps it downhill."""
    E, EM = b - a, (b - a) @ M[:, None]
    mixed = _traces(EM, b)
    values, vectors = np.linalg.eigh(_traces(EM, E.mT) + mixed + mixed.mT + _traces(a, a) - _traces(b, b))
    return np.einsum(
        "dkv,dv,dlv,dl->dk", vectors, 1 / (np.abs(values) + 1e-12), vectors, np.trace(EM - E, 0, 2, 3)
    )


def climb(pattern: Pattern, sigma: Array, start: Array) -> tuple[Array, Array]:
    """The peak above each start, and whether it was reached. A step that does not help is halved."""
    gamma, pace, moving = start.copy(), np.full(len(start), 0.9), np.ones(len(start), bool)
    sigma = np.broadcast_to(sigma, (len(start), *sigma.shape[1:]))
    for _ in range(200):
        at = np.flatnonzero(moving & (pace > 1e-9) & (np.abs(gamma).max(axis=1) < 1e4))
        if not len(at):
            break
        loss, M = misfit(pattern.impact(gamma[at]), sigma[at])
        step = _newton_step(*pattern.slopes(gamma[at]), M)
        size = np.abs(step).max(axis=1)
        trial = gamma[at] + (pace[at] / np.maximum(size, 1))[:, None] * step
        better = misfit(pattern.impact(trial), sigma[at])[0] <= loss + 1e-13
        gamma[at[better]], moving[at] = trial[better], size > 1e-7
        pace[at] = np.where(better, np.minimum(2 * pace[at], 1), pace[at] / 2)
    return gamma, ~moving


def determined(pattern: Pattern, gamma: Array) -> Array:
    """The rank condition: no mix of the coefficients can change without changing Σ."""
    J = pattern.jacobian(gamma)
    values = np.linalg.svd(J / np.linalg.norm(J, axis=2, keepdims=True), compute_uv=False)
    return values[:, -1] > 1e-7


def peak(pattern: Pattern, sigma: Array, *starts: Array) -> Array:
    """The highest peak above random starts and any given. Of equals, that with the smallest coefficients."""
    gamma, reached = climb(pattern, sigma, np.vstack([pattern.random(3 * len(pattern.dA)), *starts]))
    loss = misfit(pattern.impact(gamma), sigma)[0]
    best = gamma[reached & (loss < loss.min() + 1e-8)]
    if not len(best) or not len(best := best[determined(pattern, best)]):
        raise ValueError(
            "These restrictions identify the shocks in principle, but not with this covariance of the "
            "errors: the likelihood has no single peak. Try other restrictions."
        )
    best = best[np.argsort(np.linalg.norm(best, axis=1))]
    if np.ptp(np.abs(pattern.impact(best)), axis=0).max() > 1e-4:
        warnings.warn(
            "This scheme is identified only locally: other coefficients fit exactly as well, and give other "
            "responses. The smallest are reported. One more restriction would settle it.",
            stacklevel=2,
        )
    return best[:1]
