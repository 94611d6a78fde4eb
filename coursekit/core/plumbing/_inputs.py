"""The one place where users' arguments are checked."""

import inspect
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Data: TypeAlias = Any  # a list, an array, a Series or a DataFrame


def shown(value: Any) -> str:
    """A wrong argument, briefly."""
    if hasattr(value, "_report"):
        return "a whole result. Check the order of the arguments, or pick out the part that you need"
    if inspect.isroutine(value) and value.__name__.isidentifier():
        return f"the function {value.__name__} itself. Call it with brackets, as in {value.__name__}(...)"
    return "a whole series or table" if isinstance(value, pd.Series | pd.DataFrame) else f"{value!r:.60}"


def number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a number, but it is {shown(value)}.")
    if abs(float(value)) > 1e100:
        raise ValueError(f"{name} is {value:g}, which is too large to compute with.")
    return float(value)


def text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be words in quotes, but it is {shown(value)}.")
    return value


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False, but it is {shown(value)}.")
    return bool(value)


def whole(value: Any, name: str, low: int = 0, high: int = 10_000_000) -> int:
    if number(value, name) != int(value) or not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, but it is {value}.")
    return int(value)


def probability(value: Any, name: str = "level") -> float:
    if not 0 < number(value, name) < 1:
        raise ValueError(f"{name} must lie between 0 and 1 (write 0.95 for 95%), but it is {value}.")
    return float(value)


def choice(value: Any, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, but it is {shown(value)}.")
    return value


def coefficients(values: Any, name: str) -> Array:
    """One number or several, as an array."""
    return np.array([number(v, f"Each {name}") for v in np.atleast_1d(np.array(values, dtype=object))])


def generator(seed: Any) -> np.random.Generator:
    keep = seed is None or isinstance(seed, np.random.Generator | np.random.SeedSequence)
    return np.random.default_rng(seed if keep else whole(seed, "seed", high=2**128))
