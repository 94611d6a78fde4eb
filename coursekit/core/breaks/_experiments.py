"""Break statistics in many samples at once. Time runs down the rows, and each column is one sample."""

import numpy as np

from ..plumbing._inputs import Array


def step(T: int) -> Array:
    """A column that is 0 in the first half of the sample and 1 in the second."""
    return (np.arange(T) >= T // 2).astype(float)[:, None]


def mean_shift_f(y: Array, h: int) -> Array:
    """Chow's F for a shift in the mean after each of the first h, …, T − h observations.

    If the deviations from the overall mean sum to S over the first n, the shift explains T S² / n(T − n).
    """
    T, x = len(y), y - y.mean(axis=0)
    n, total = np.arange(h, T - h + 1)[:, None], np.einsum("tr,tr->r", x, x)
    for t in range(1, T - h):  # much faster than a cumsum down the rows
        x[t] += x[t - 1]
    explained = x[h - 1 : T - h] ** 2 * (T / (n * (T - n))).astype(y.dtype)
    return (T - 2) * explained / (total - explained)
