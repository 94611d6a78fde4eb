"""The Wald test that several coefficients have given values, in F form."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..plumbing._inputs import Array, choice, coefficients
from ..plumbing._tests import Distribution


def hypothesis(names: Any, values: Any, known: list[str]) -> pd.Series:
    """The value that the null gives to each named coefficient."""
    names = [str(choice(name, "The name of each coefficient", known)) for name in names]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"List the coefficients to test, each of them once, as in {known[-2:]}.")
    if isinstance(values, Mapping | pd.Series):
        if not all(name in values for name in names):
            raise ValueError(f"Values with labels are matched by name, so they need the labels {names}.")
        values = [values[name] for name in names]
    numbers = coefficients(values, "value")
    if np.ndim(values) and len(numbers) != len(names):
        raise ValueError(f"value must be one number, or a list with one for each of {names}.")
    return pd.Series(np.broadcast_to(numbers, len(names)), names)


def wald(gap: Array, V: Array) -> float:
    """F = gap′ V⁻¹ gap / m, for m estimates that are `gap` away from the null and have the covariance V."""
    se = np.sqrt(V.diagonal())
    if not se.all() or np.linalg.eigvalsh(correlation := V / np.outer(se, se))[0] < 1e-13:
        raise ValueError(
            "The covariance matrix of these estimates is singular, so they cannot be tested together. "
            "Test fewer of them. With robust errors, the usual causes are a very wide bandwidth and "
            "dummies for single dates."
        )
    return float(gap / se @ np.linalg.solve(correlation, gap / se) / len(gap))


def large_sample_f(m: int) -> Distribution:
    """F(m, ∞), which is χ²(m) / m."""
    return Distribution(f"F({m}, ∞)", partial(_tail, m), partial(_inverse, m))


def _tail(m: int, x: Any) -> Array:
    return special.chdtrc(m, m * x)


def _inverse(m: int, p: Any) -> Array:
    return special.chdtri(m, p) / m
