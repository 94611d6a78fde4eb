"""The recursions of a VAR. Φ is indexed [lag, equation, variable], and any axes before those count draws."""

import numpy as np

from ..plumbing._inputs import Array


def abreast(phi: Array) -> Array:
    """[Φₚ … Φ₂ Φ₁], which multiplies the last p observations, oldest first."""
    *draws, p, n, _ = phi.shape
    return phi[..., ::-1, :, :].swapaxes(-3, -2).reshape(*draws, n, p * n)


def stacked(rows: Array) -> Array:
    """Φ from regression coefficients, which have a row for each lagged variable, lag 1 first."""
    *draws, k, n = rows.shape
    return rows.reshape(*draws, k // n, n, n).mT


def companion(phi: Array) -> Array:
    p, n, _ = phi.shape
    F = np.eye(p * n, k=-n)
    F[:n] = np.hstack(list(phi))
    return F


def run(phi: Array, start: Array, inputs: Array) -> Array:
    """The p rows of `start`, and then y(t) = Φ₁ y(t−1) + … + Φₚ y(t−p) + input(t)."""
    p, A, draws = len(phi), abreast(phi).T, inputs.shape[:-2]
    y = np.concatenate([np.broadcast_to(start, (*draws, *start.shape)), inputs], axis=-2)
    with np.errstate(over="ignore", invalid="ignore"):
        for t in range(p, y.shape[-2]):
            y[..., t, :] += y[..., t - p : t, :].reshape(*draws, -1) @ A
    return _finite(y)


def respond(phi: Array, impact: Array, horizon: int) -> Array:
    """Ψ(h) B for h = 0, …, horizon, where Ψ(0) = I and Ψ(h) = Φ₁ Ψ(h−1) + … + Φₚ Ψ(h−p)."""
    p, A, (*draws, n, m) = phi.shape[-3], abreast(phi), impact.shape
    psi = np.zeros((*draws, p + horizon, n, m))
    psi[..., p - 1, :, :] = impact
    with np.errstate(over="ignore", invalid="ignore"):
        for h in range(horizon):
            psi[..., p + h, :, :] = A @ psi[..., h : p + h, :, :].reshape(*draws, p * n, m)
    return _finite(psi[..., p - 1 :, :, :])


def _finite(values: Array) -> Array:
    if not (values.min() > -1e150 and values.max() < 1e150):
        raise ValueError("This VAR is explosive, and its values pass 1e150. Ask for fewer periods.")
    return values


def long_run(phi: Array, rank: int | None) -> Array:
    """Where a unit shock leads. In a stable VAR this is the sum of all responses, (I − Φ₁ − … − Φₚ)⁻¹.

    With a cointegrating `rank` it is their limit, β⊥ (α⊥′ Γ β⊥)⁻¹ α⊥′, by Granger's representation.
    """
    eye, lags = np.eye(phi.shape[-1]), np.arange(phi.shape[-3])[:, None, None]
    Pi = phi.sum(axis=-3) - eye
    if rank is None:
        return np.linalg.inv(-Pi)
    left, _, right = np.linalg.svd(Pi)
    alpha_perp, beta_perp, Gamma = left[..., rank:], right.mT[..., rank:], eye + (lags * phi).sum(axis=-3)
    return beta_perp @ np.linalg.solve(alpha_perp.mT @ Gamma @ beta_perp, alpha_perp.mT)
