"""How much of a series is its season, by a decomposition in which the season may change slowly."""

import numpy as np

from ..plumbing._inputs import Array

STRONG = 0.64  # beyond this, Hyndman and Athanasopoulos advise a seasonal difference


def loess(y: Array, window: int, slope: bool, ends: int = 0) -> Array:
    """At each date, and at `ends` more on each side, fit a level or a line to the `window` nearest values.

    A value at the distance u, as a share of the farthest, has the weight (1 − u³)³.
    """
    T, n = len(y), min(window, len(y))
    t = np.arange(-ends, T + ends)[:, None]
    near = np.clip(t - n // 2, 0, T - n) + np.arange(n)
    reach = np.abs(near - t).max(axis=1, keepdims=True) + (window - n) // 2
    w = (1 - (np.abs(near - t) / reach) ** 3) ** 3
    w /= w.sum(axis=1, keepdims=True)
    if slope:
        centre = np.sum(w * near, axis=1, keepdims=True)
        w *= 1 + (t - centre) * (near - centre) / np.sum(w * (near - centre) ** 2, axis=1, keepdims=True)
    return np.sum(w * y[near], axis=1)


def stl(y: Array, period: int, years: int = 11) -> tuple[Array, Array]:
    """The trend and the season of Cleveland, Cleveland, McRae and Terpenning (1990), in two passes.

    Each season is smoothed over so many `years`. What the seasons have in common goes back to the trend.
    """
    trend, window = np.zeros(len(y)), int(np.ceil(1.5 * period / (1 - 1.5 / years))) | 1
    for _ in range(2):
        cycles = np.empty(len(y) + 2 * period)  # with one more year at each end
        for season in range(period):
            cycles[season::period] = loess((y - trend)[season::period], years, slope=False, ends=1)
        common = cycles
        for n in period, period, 3:
            common = np.convolve(common, np.ones(n) / n, "valid")
        seasonal = cycles[period:-period] - loess(common, max(period | 1, 5), slope=True)
        trend = loess(y - seasonal, max(window, 5), slope=True)
    return trend, seasonal


def seasonal_strength(y: Array, period: int) -> float:
    """1 − Var(irregular) / Var(seasonal + irregular), or zero if that is less."""
    trend, seasonal = stl(y := y - y.mean(), period)
    left = np.var(y - trend)
    return float(max(0, 1 - np.var(y - trend - seasonal) / left)) if left > 1e-20 * np.var(y) else 0.0
