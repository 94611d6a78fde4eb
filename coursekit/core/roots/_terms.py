"""The deterministic terms of a unit-root regression."""

import numpy as np

from ..plumbing._inputs import Array

TRENDS = {"none": 0, "const": 1, "trend": 2}  # how many deterministic terms each case has


def deterministic(T: int, trend: str) -> Array:
    """Orthonormal columns that span nothing, a constant, or a constant and t."""
    columns = np.full((T, TRENDS[trend]), T**-0.5)
    if trend == "trend":
        columns[:, 1] *= (np.arange(T) - (T - 1) / 2) / np.sqrt((T * T - 1) / 12)
    return columns


def detrended(y: Array, trend: str) -> Array:
    Q = deterministic(len(y), trend)
    return y - Q @ (Q.T @ y)
