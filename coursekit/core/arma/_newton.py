"""Numerical derivatives, and Newton's method and its relatives for climbing a likelihood."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

import numpy as np

from ..plumbing._inputs import Array

Objective = Callable[[Array], float]
Value = TypeVar("Value")


def remembered(f: Callable[[Array], Value], points: int) -> Callable[[Array], Value]:
    """f, with its values kept at this many of the latest points."""
    known = lru_cache(maxsize=points)(lambda key: f(np.frombuffer(key)))
    return lambda x: known(x.tobytes())


def jacobian(f: Callable[[Array], Array | float], x: Array, h: float = 1e-6) -> Array:
    """First derivatives by central differences, one column for each element of x."""
    return np.array([(f(x + d) - f(x - d)) / (2 * h) for d in h * np.eye(len(x))]).T


def hessian(f: Objective, x: Array, h: float = 1e-4) -> Array:
    """Second derivatives by central differences."""
    steps, centre = h * np.eye(len(x)), f(x)

    def bend(d: Array) -> float:
        return (f(x + d) - 2 * centre + f(x - d)) / h**2

    H = np.diag([bend(d) for d in steps])
    for i, j in combinations(range(len(x)), 2):
        H[i, j] = H[j, i] = (bend(steps[i] + steps[j]) - H[i, i] - H[j, j]) / 2
    return H


def climb(
    f: Objective, x: Array, information: Callable[[Array], Array], steps: int = 50
) -> tuple[Array, bool]:
    """Maximise f by steps of I⁻¹g, each halved until f rises. Gives the path, and whether it converged.

    With I = −Hessian this is Newton's method; with I = J′J/σ², for J the derivatives of the residuals, it is
    Gauss-Newton. Any negative eigenvalues of I are made positive, so that each step leads uphill.
    """
    path, height = [x], f(x)
    for _ in range(steps):
        gradient, curvature = jacobian(f, x), information(x)
        if not np.isfinite(curvature.sum() + gradient.sum()):
            break
        values, vectors = np.linalg.eigh(curvature)
        step = vectors @ (vectors.T @ gradient / np.maximum(np.abs(values), 1e-6))
        if gradient @ step < 1e-7:  # twice the gain that is left, if f is quadratic
            return np.array(path), True
        for length in 0.5 ** np.arange(30):
            if (higher := f(x + length * step)) > height:
                break
        else:
            return np.array(path), bool(gradient @ step < 1e-3)
        x, height = x + length * step, higher
        path.append(x)
    return np.array(path), False


def quasi_newton(
    f: Callable[[Array], tuple[float, Array]],
    x: Array,
    information: Callable[[Array], Array],
    twin: Callable[[Array], Array],
) -> Iterator[tuple[Array, float, Array, float]]:
    """The points of a climb, each with f, the next step I⁻¹g, and g′I⁻¹g. `f` gives its gradient g too.

    I starts as `information`, and learns the curvature from the changes in g (the BFGS update). It starts
    afresh if `twin` swaps a point for another of the same height. The climb ends where no step leads up.
    """
    (height, g), inverse = f(x), np.linalg.inv(information(x))
    while True:
        step = inverse.dot(g)
        yield x, height, step, (gain := g.dot(step))
        longest = 0.5 / max(map(abs, step.tolist()))
        t, found, may_grow = min(1, longest), None, True
        while gain * t > 1e-12:
            higher, slope = f(z := twin(aim := x + t * step))
            if higher > (found[1] if found else height):
                found = z, higher, slope, z is aim
                if not (may_grow and z is aim and slope.dot(step) > 0.9 * gain and 2 * t < longest):
                    break
                t *= 4  # it is still as steep
            elif found:
                break
            else:  # back to the top of a parabola
                t, may_grow = t * max(0.1, gain * t / (height - higher + gain * t) / 2), False
        if not found:
            return
        s, y = found[0] - x, g - found[2]
        x, height, g, is_straight = found
        if not is_straight:
            inverse = np.linalg.inv(information(x))
        elif (bend := s.dot(y)) > 0:
            w = inverse.dot(y) / bend
            change = s[:, None] * ((1 + y.dot(w)) / (2 * bend) * s - w)
            inverse = inverse + change + change.T
