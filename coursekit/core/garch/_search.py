"""Climbing a GARCH likelihood by Newton's method, within the limits of its coefficients."""

from typing import NamedTuple

import numpy as np

from ..plumbing._inputs import Array
from ._likelihood import Likelihood

_STARTS = [(0.09, 0.9), (0.14, 0.82), (0.3, 0.1)]  # α and β; the first two are typical of daily returns
_EXTREMES = [(0.8, 0.1), (0.5, 0.45), (0.01, 0.98)]  # where an outlier can put the peak
_HALVINGS = 0.5 ** np.arange(40)


class Peak(NamedTuple):
    height: float
    x: Array
    hessian: Array
    free: Array  # as columns, the directions that no limit blocks
    converged: bool


def climb(
    likelihood: Likelihood, start: Array, held: Array | None = None, *, numerical: bool = False
) -> Peak:
    """A coefficient that presses against its limit stays there. A step is halved until it leads uphill."""
    G, low, high = likelihood.limits()
    back, u = np.linalg.inv(G), G @ start
    if held is not None:
        low[held] = high[held] = u[held]
    derivatives = likelihood.differences if numerical else likelihood.derivatives
    height, g, H = derivatives(start)
    for _ in range(200):
        slope, curvature = g @ back, -back.T @ H @ back
        free = ~((u <= low) & (slope < 0) | (u >= high) & (slope > 0))
        step = _newton(slope, curvature, free)
        while (blocked := (u <= low) & (step < 0) | (u >= high) & (step > 0)).any():
            step = _newton(slope, curvature, free := free & ~blocked)
        if (gain := slope @ step) < 1e-7:
            u = np.clip(u + step * (np.abs(step).max() < 1e-3), low, high)
            break
        at_kink = likelihood.has_kinks and held is None and gain < 0.01  # if even short steps fail
        for length in _HALVINGS[: 4 if at_kink else None] / max(1, 4 * np.abs(step).max()):
            trial = (u + length * step).clip(low, high)
            if length == 1 or likelihood.value(back @ trial) > height:
                found = derivatives(back @ trial)
                if found[0] > height and np.isfinite(found[2]).all():
                    break
        else:
            break
        u, (height, g, H) = trial, found
    return Peak(height, back @ u, H, back[:, (low < u) & (u < high)], bool(gain < 1e-3))


def _newton(slope: Array, curvature: Array, free: Array) -> Array:
    """Taking every curvature as positive keeps the step uphill."""
    step, block = np.zeros(len(slope)), curvature[free][:, free]
    size = np.sqrt(np.abs(block.diagonal()) + 1e-9)
    values, vectors = np.linalg.eigh(block / size / size[:, None])
    step[free] = vectors @ (vectors.T @ (slope[free] / size) / np.maximum(np.abs(values), 1e-9)) / size
    return step


def peak(likelihood: Likelihood) -> Peak:
    """Climb from the best of some starts. Where there may be several peaks, climb from them all."""
    with np.errstate(all="ignore"):
        if likelihood.sizes["premium"]:
            return _with_premium(likelihood)
        starts = [likelihood.guess(*pair) for pair in _STARTS]
        starts.sort(key=lambda x: -likelihood.value(x))
        found = [climb(likelihood, starts[0])]
        weak = found[0].height < likelihood.if_constant(found[0].x) + 50
        if weak or not found[0].converged or likelihood.m > 1 or len(likelihood.r) < 1000:
            found += [climb(likelihood, x) for x in starts[1:]]
        if weak:
            found += [climb(likelihood, likelihood.guess(*pair)) for pair in _EXTREMES]
        best = max(found, key=lambda result: result.height + 1e-6 * result.converged)
        return _on_kink(likelihood, best) if likelihood.has_kinks and likelihood.sizes["mean"] else best


def _on_kink(likelihood: Likelihood, found: Peak) -> Peak:
    """On a kink the slope in the mean never vanishes, and Newton's method stalls. So hold the mean, finish
    the rest, and see that a fifth of a standard error or so, either way, leads downhill."""
    mean = np.eye(likelihood.size)[likelihood.where["mean"]]
    rest = climb(likelihood, found.x, held=np.arange(len(mean)))
    nudges = 0.2 * np.vstack([mean, -mean]) / len(likelihood.r) ** 0.5
    on_top = found.converged or all(likelihood.value(rest.x + d) < rest.height for d in nudges)
    return rest._replace(free=np.hstack([mean.T, rest.free]), converged=rest.converged and on_top)


def _with_premium(likelihood: Likelihood) -> Peak:
    """Each step runs a loop over the periods, so start from the peak of the model that has no premium.

    A rise in σ² moves ε by the premium, and so the next σ² by 2 × premium × α × ε times as much. Where that
    exceeds one, the likelihood breaks up into narrow peaks. Numerical derivatives are slow, but step over
    some of them, so they get a turn then, and also if the climb does not converge.
    """
    plain = type(likelihood)(likelihood.r, likelihood.X, likelihood.sizes | {"premium": 0})
    x = peak(plain).x
    if plain.is_calm(x):
        raise ValueError(
            "These returns show no clustering, so their variance is constant, and a premium for it cannot be "
            "told from the mean. Leave out in_mean."
        )
    found = climb(likelihood, start := np.insert(x, likelihood.where["premium"].start, 0))
    c = likelihood.split(found.x)
    e, _ = likelihood.paths(c, likelihood.net(c.mean))
    if found.converged and np.abs(2 * c.premium * (c.alpha.sum() + c.gamma.sum() * (e < 0)) * e).max() < 1:
        return found
    other = climb(likelihood, climb(likelihood, start, numerical=True).x)
    return other if other.height > found.height + 1e-6 else found
