"""The lag operator. A polynomial a(L) = a₀ + a₁L + a₂L² + … is the array [a₀, a₁, a₂, …]."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from ..plumbing._data import table
from ..plumbing._inputs import Array, Data, whole


def multiply(a: Array, x: Array) -> Array:
    """a(L) x(t) for a₀ = 1, down the first axis, with x = 0 before the sample."""
    y = x.copy(order="K")
    for j in range(1, len(a)):
        if a[j]:
            y[j:] += a[j] * x[:-j]
    return y


def divide(x: Array, a: Array) -> Array:
    """The y that solves a(L) y(t) = x(t), with y = 0 before the sample.

    This is the loop y[t] = x[t] − a₁ y[t−1] − a₂ y[t−2] − …, run as one banded triangular solve.
    """
    return lapack.dtbtrs(a[None, ::-1].repeat(len(x), axis=0).T, x, uplo="U", trans="T", diag="U")[0]


def paths(phi: Array, inputs: Array) -> Array:
    """y(t) = φ₁ y(t−1) + … + φₚ y(t−p) + input(t), down the rows of many samples at once."""
    y = inputs.copy()
    for t in range(1, len(y)):
        for j, coefficient in enumerate(phi[:t], 1):
            y[t] += coefficient * y[t - j]
    return y


def transfer(a: Array, frequencies: Array) -> Array:
    """a(e^−iω): the complex factor by which a(L) multiplies a wave of each frequency ω."""
    return np.polyval(a[::-1], np.exp(-1j * frequencies))


def inverse_roots(a: Array) -> Array:
    """The λ in a(L) = (1 − λ₁L)(1 − λ₂L)…, largest modulus first."""
    if len(a) <= 2:
        return -a[1:]
    roots = np.roots(a)
    return roots[np.argsort(-np.abs(roots), kind="stable")]


def stability(roots: Array) -> str:
    """What the largest inverse root says of a process: "stationary", "unit root" or "explosive"."""
    modulus = np.abs(roots).max(initial=0)
    if modulus < 1 - 1e-9:
        return "stationary"
    return "explosive" if modulus > 1 + 1e-5 else "unit root"  # repeated unit roots are found less sharply


def half_life(factor: float) -> float:
    """How long a gap takes to halve if each period multiplies it by `factor`."""
    return np.inf if abs(factor) >= 1 else float(np.log(0.5) / np.log(abs(factor))) if factor else 0.0


def invertible(a: Array) -> Array:
    """a(L) with every λ outside the unit circle replaced by 1/λ."""
    roots = inverse_roots(a)
    if not len(roots) or abs(roots[0]) <= 1:
        return a
    return np.real(np.poly([1 / root if abs(root) > 1 else root for root in roots]))


def lag_matrix(x: Array, lags: int) -> Array:
    """Rows (x(t), x(t−1), …, x(t−lags)), for every t that has them all."""
    return np.lib.stride_tricks.sliding_window_view(x, lags + 1)[:, ::-1]


def lag_list(lags: int | Iterable[int], first: int, T: int) -> list[int]:
    """The lags that a user listed, or all from `first` up to the one that they named."""
    if isinstance(lags, Iterable):
        listed = sorted({whole(j, "Each lag", high=T - 1) for j in lags})
        if not listed:
            raise ValueError("The list of lags is empty. Name at least one.")
        return listed
    return list(range(first, whole(lags, "lags", first, T - 1) + 1))


def shifted(frame: pd.DataFrame, lags: list[int]) -> pd.DataFrame:
    columns = [x.shift(j).rename(f"{name}(t-{j})" if j else name) for name, x in frame.items() for j in lags]
    return pd.concat(columns, axis=1)


def lagged(x: Data, lags: int | Iterable[int]) -> pd.DataFrame:
    """Lags of a series as columns, ready for `ols`: lags 1 to `lags`, or those in a list.

    >>> lagged([1.0, 2.0, 3.0], [0, 1])
         x  x(t-1)
    0  1.0     NaN
    1  2.0     1.0
    2  3.0     2.0
    """
    frame = table(x, "x")
    return shifted(frame, lag_list(lags, 1, len(frame)))
