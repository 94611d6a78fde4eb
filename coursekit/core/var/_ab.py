"""The A-B model, A ε = B η: simultaneous equations among the forecast errors (Amisano and Giannini 1997)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, number
from ..plumbing._names import ByName, listed, mapping, place, places
from ..plumbing._results import Report
from ._likelihood import Pattern, climb, determined, peak
from ._schemes import Reduced, Scheme, aligned


def _other_starts(pattern: Pattern, free: list[tuple[int, int, bool]], sigma: Array) -> Array:
    """Climb with each equation scaled to a shock of size one, and then scale back.

    Its own variable can then pass through a coefficient of zero, which hides some peaks if there are loops.
    """
    rows, own = np.array([i for i, _, _ in free]), np.array([i == j for i, j, _ in free])
    dA, dB, eye = pattern.dA.copy(), pattern.dB * ~own[:, None, None], np.eye(len(pattern.A0))
    dA[own] = eye[:, :, None] * pattern.A0
    scaled = Pattern(0 * eye, dA, dB, eye)
    gamma = climb(scaled, sigma, scaled.random(4 * len(free)))[0]
    gamma = gamma[np.abs(gamma[:, own]).min(axis=1) > 1e-4]
    return np.where(own, 1, gamma) / gamma[:, own][:, rows]


class AB(Scheme):
    """An A-B model, to be given to `irf`, `fevd`, `historical` or `identify`."""

    _own = True

    def __init__(self, equations: ByName, spillovers: ByName) -> None:
        self._equations = {
            name: dict(terms) if isinstance(terms, Mapping) else dict.fromkeys(listed(terms))
            for name, terms in mapping(equations, "equations", '{"rate": ["inflation"]}').items()
        }
        given = mapping(spillovers, "spillovers", '{"taxes": ["spending"]}')
        if any(isinstance(shocks, Mapping) for shocks in given.values()):
            raise ValueError(
                "spillovers takes a list of shocks for each equation. Their sizes are estimated."
            )
        self._spillovers = {name: listed(shocks) for name, shocks in given.items()}

    def _words(self, model: Reduced) -> str:
        return "Identified by an A-B model. Each shock is named after its equation."

    def _pattern(self, model: Reduced) -> tuple[Pattern, list[tuple[int, int, bool]]]:
        """The pattern, and for each coefficient its row, its column and whether it is in B."""
        names, n = model.names, len(model.names)
        A0, free = np.eye(n), [(i, i, True) for i in range(n)]
        for name, shocks in self._spillovers.items():
            free += [(place(names, name), j, True) for j in places(names, shocks, "shock")]
        for name, terms in self._equations.items():
            i = place(names, name)
            for j, value in zip(places(names, terms), terms.values(), strict=True):
                if i == j:
                    raise ValueError(f"The equation for {name} cannot have {name} on its right-hand side.")
                if value is None:
                    free.append((i, j, False))
                else:
                    A0[i, j] = -number(value, "A given coefficient") * model.scale[j] / model.scale[i]
        free = sorted(set(free), key=lambda entry: (entry[0], entry[2], entry[1]))
        dA, dB = np.zeros((2, len(free), n, n))
        for k, (i, j, in_b) in enumerate(free):
            dA[k, i, j], dB[k, i, j] = (0, 1) if in_b else (-1, 0)
        return Pattern(A0, dA, dB), free

    def _estimates(self, model: Reduced) -> Array:
        (pattern, free), n = self._pattern(model), len(model.names)
        if len(free) > n * (n + 1) // 2:
            raise ValueError(
                f"The shocks are not identified: the order condition fails. Σ has {n * (n + 1) // 2} "
                f"distinct entries, but there are {len(free)} unknowns, counting the size of each shock. "
                f"Drop or fix {len(free) - n * (n + 1) // 2} of the coefficients."
            )
        trial = pattern.random(3)
        if np.linalg.cond(pattern.matrices(trial)[0][0]) > 1e9:
            raise ValueError("With the given coefficients, one equation repeats the others. Change one.")
        if not determined(pattern, trial).any():
            loose = np.abs(np.linalg.svd(pattern.jacobian(trial)[0])[0][:, -1]) > 1e-6
            where = dict.fromkeys(
                model.names[i] for (i, _, _), is_loose in zip(free, loose, strict=True) if is_loose
            )
            raise ValueError(
                "The shocks are not identified: the rank condition fails. There are few enough unknowns, but "
                f"those in the equations for {', '.join(where)} can offset one another. Drop or fix one of "
                "those."
            )
        gamma = peak(pattern, model.sigma, _other_starts(pattern, free, model.sigma))
        signs = np.sign(np.diag(pattern.matrices(gamma)[1][0]))
        return gamma * [signs[j] if in_b else 1 for _, j, in_b in free]

    def _impact(self, model: Reduced) -> Array:
        return self._pattern(model)[0].impact(self._estimates(model))

    def _draws(self, model: Reduced, estimates: Reduced, near: Array) -> tuple[Array, Array]:
        pattern, start = self._pattern(model)[0], self._estimates(estimates)
        gamma, reached = climb(pattern, model.sigma, start.repeat(len(model.sigma), axis=0))
        return reached, aligned(pattern.impact(gamma[reached]), near)

    def _details(self, model: Reduced, nobs: int) -> dict[str, Any]:
        pattern, free = self._pattern(model)
        gamma = self._estimates(model)
        names = model.names
        scale = model.scale
        (A,), (B,), (J,) = *pattern.matrices(gamma), pattern.jacobian(gamma)
        index = pd.MultiIndex.from_tuples(
            (names[i], f"{names[j]} shock" if in_b else names[j]) for i, j, in_b in free
        )
        units = np.array([scale[i] / (1 if in_b else scale[j]) for i, j, in_b in free])
        return {
            "A": pd.DataFrame(scale[:, None] * A / scale + 0.0, names, names),
            "B": pd.DataFrame(scale[:, None] * B + 0.0, names, names),
            "params": pd.Series(units * gamma[0], index),
            "se": pd.Series(units * np.sqrt(np.diag(np.linalg.inv(nobs * J @ J.T / 2))), index),
            "surplus": sum(range(len(names) + 1)) - len(free),
        }

    def _report(self) -> Report:
        rows = {}
        for name in self._equations | self._spillovers:
            terms = [f"{'?' if b is None else b} × {x}" for x, b in self._equations.get(name, {}).items()]
            terms += [f"? × {shock} shock" for shock in [name, *self._spillovers.get(name, [])]]
            rows[name] = " + ".join(terms)
        note = "Each ? is estimated. Any other variable responds within the period to its own shock alone."
        return Report("A-B model", pd.DataFrame({"forecast error equals": rows}), [note])


def ab_restrictions(equations: ByName = None, *, spillovers: ByName = None) -> AB:
    """An equation for each forecast error, with a shock of its own. Whatever is not listed is zero.

    `equations` lists the other variables that each one responds to within the period. To give a coefficient,
    write a dict in place of the list, with None for those to be estimated. They enter A with a minus sign.
    `spillovers` lists the other equations' shocks that enter each one, which are the entries of B.

    >>> scheme = ab_restrictions(
    ...     {"taxes": {"gdp": 2.08}, "gdp": ["taxes", "spending"]}, spillovers={"taxes": ["spending"]}
    ... )
    """
    return AB(equations, spillovers)
