"""What each filter does to every frequency, and what it showed of each date when that was the last."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from ..basics._lags import lag_matrix, transfer
from ..plumbing._inputs import Array
from ..plumbing._results import plural
from ..roots._trends import hp_filter
from ._filters import band_weights, hamilton_filter

FREQUENCIES = np.pi * np.linspace(0, 1, 301) ** 2  # closest together where the filters bend


class Trial(NamedTuple):
    words: str
    gain: Array
    final: Array
    first: Array  # NaN where the filter needs later data


def _fixed(y: pd.Series, words: str, weights: Array, leads: int) -> Trial:
    cycle = np.convolve(y - y.mean(), weights, "valid")
    cycle = np.pad(cycle, (len(weights) - 1 - leads, leads), constant_values=np.nan)
    return Trial(words, np.abs(transfer(weights, FREQUENCIES)), cycle, cycle + (np.nan if leads else 0))


def difference(y: pd.Series, length: int) -> Trial:
    n = max(1, length // 2)
    return _fixed(y, f"The change over {plural(n, 'period')}", np.r_[1, np.zeros(n - 1), -1], 0)


def moving_average(y: pd.Series, length: int) -> Trial:
    n = length // 2
    weights = (np.arange(-n, n + 1) == 0) - 1 / (2 * n + 1)
    return _fixed(y, f"The gap from a centred average of {2 * n + 1}", weights, n)


def baxter_king(y: pd.Series, length: int) -> Trial:
    shortest, lags = max(2, round(3 * length / 16)), max(1, round(3 * length / 8))
    weights = band_weights(shortest, length, lags)
    return _fixed(y, f"Baxter-King with {lags} lags, for cycles of {shortest} to {length}", weights, lags)


def hodrick_prescott(y: pd.Series, length: int) -> Trial:
    """The smoothing gives a gain of one half at this length, to two digits.

    The last value of the cycle is the last of (I/λ + DD′)⁻¹Dy. A shorter sample has the top corner of the
    same Cholesky factor, so one forward substitution gives that value for them all.
    """
    smoothing = float(f"{(2 * np.sin(np.pi / length)) ** -4:.2g}")
    factor = lapack.dpbtrf(np.tile([[6 + 1 / smoothing], [-4], [1]], len(y) - 2), lower=1)[0]
    first = lapack.dtbtrs(factor, np.diff(y, 2), uplo="L")[0] / factor[0]
    ratio = smoothing * (2 * np.sin(FREQUENCIES / 2)) ** 4
    final, words = hp_filter(y, smoothing).cycle.to_numpy(), f"Hodrick-Prescott with λ = {smoothing:,g}"
    return Trial(words, ratio / (1 + ratio), final, np.r_[0, 0, first])


def hamilton(y: pd.Series, length: int, p: int = 4) -> Trial:
    """Running sums of the cross-products give the regression on each sample that ends early."""
    h = max(1, round(length / 5))
    found, rows = hamilton_filter(y, h, p), lag_matrix((y - y.iloc[0]).to_numpy() / y.std(), h + p - 1)
    X = np.column_stack([np.ones(len(rows)), rows[:, h:]])
    moments = (X[:, :, None] * np.column_stack([X, rows[:, 0]])[:, None]).cumsum(axis=0)[2 * p :]
    b = np.linalg.solve(moments[..., :-1] + 1e-13 * np.eye(p + 1), moments[..., -1:])[..., 0]
    first = y.std() * (rows[2 * p :, 0] - (X[2 * p :] * b).sum(axis=1))
    gain = np.abs(transfer(found.weights.to_numpy(), FREQUENCIES))
    words = f"Hamilton's, with a horizon of {h}"
    return Trial(words, gain, found.cycle.to_numpy(), np.r_[np.full(len(y) - len(first), np.nan), first])


FILTERS = {
    "difference": difference,
    "average": moving_average,
    "HP": hodrick_prescott,
    "Baxter-King": baxter_king,
    "Hamilton": hamilton,
}
