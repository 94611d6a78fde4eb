"""Newton's method for likelihoods that take many points at once."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..plumbing._inputs import Array

Heights = Callable[[Array], Array]  # a value for each row
_H = 1e-3


class Peak(NamedTuple):
    height: float
    x: Array
    root: Array  # root root′ is the inverse of minus the Hessian
    converged: bool


@cache
def _stencil(n: int) -> tuple[Array, Array, Array]:
    steps, (i, j) = _H * np.eye(n), np.triu_indices(n, 1)
    return np.vstack([steps, -steps, steps[i] + steps[j]]), i, j


def climb(f: Heights, x: Array, allowed: Callable[[Array], bool] = lambda _: True) -> Peak:
    """Each step is (−Hessian)⁻¹ × gradient, with every curvature taken as negative, and is halved until f
    rises. A limit on a parameter is no obstacle, as x enters through a square, which is flat at the limit."""
    n, (height,) = len(x), f(x[None])
    (points, i, j), root, gain = _stencil(n), np.eye(n), 0.0
    for _ in range(100 if n else 0):
        if not np.isfinite(rises := f(x + points) - height).all():
            return Peak(height, x, root, False)
        up, down, both = rises[:n], rises[n : 2 * n], rises[2 * n :]
        bend = np.diag(up + down)
        bend[j, i] = both - up[i] - up[j]
        values, vectors = np.linalg.eigh(-bend / _H**2)
        root, slope = vectors / np.sqrt(np.maximum(np.abs(values), 1e-4)), (up - down) / (2 * _H)
        z = slope @ root
        z = np.where(values < -1e-2, np.copysign(np.maximum(np.abs(z), 0.1), z), z)  # to leave a saddle
        step, gain = root @ z, z @ z
        if gain < 1e-6:
            return Peak(height, x + step * (np.abs(step).max() < _H), root, True)
        step /= max(1, np.abs(step).max())
        for _ in range(12):
            if (higher := f((x + step)[None])[0]) > height and allowed(x + step):
                break
            step /= 2
        else:
            break
        x, height = x + step, higher
    return Peak(height, x, root, bool(gain < 0.05))
