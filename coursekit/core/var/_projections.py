"""Local projections (Jordà 2005): a regression for each horizon, in place of iterating a VAR."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ..basics._hac import long_run_covariance
from ..plumbing._data import single, table
from ..plumbing._inputs import Data, choice, flag, probability, whole
from ..plumbing._names import flagged, joined, place
from ..plumbing._results import plural, sample_text
from ..plumbing._tests import Test
from ._bands import add_margin
from ._relevance import add_anderson_rubin, first_stage, on_dates, strength
from ._responses import Responses, horizons
from ._sample import TRENDS, lag_names, lags_of, prepared, triangle


@dataclass(repr=False, eq=False, kw_only=True)
class Projections(Responses):
    """With an instrument, `.first_stage` tests it on impact, and `.strength` is its F at each horizon."""

    first_stage: Test | None = None
    strength: pd.Series | None = None


def local_projections(
    Y: Data,
    shock: str,
    horizon: int,
    p: int = 4,
    trend: str = "const",
    *,
    cov: str = "hac",
    level: float = 0.95,
    cumulative: bool | Sequence[str] = False,
    instrument: Data = None,
    multiplier: bool = False,
    bands: str = "anderson_rubin",
) -> Projections:
    """Regress each column of Y at t + h on the column `shock` at t, for h = 0, …, horizon.

    The controls are p lags of every column, and the current values of the columns to the left of `shock`,
    as in a recursive VAR. Put a measured shock first. The responses are to one unit of it. `cov="hac"` gives
    Newey-West errors with h lags, and `"white"` gives White's. `cumulative` is as in `irf`.

    An `instrument` for `shock` takes the place of that order, so only lags are controls. To control for its
    own lags, make it a column of Y too. `bands="anderson_rubin"` then holds even if it is weak, and
    `"delta"` gives estimate ± z × se. With `multiplier`, each sum up to t + h is per unit of that of `shock`.
    An instrument may leave few rows for the k regressors, so with one, variances are scaled by T / (T − k).

    >>> import coursekit as ck
    >>> Y = ck.VAR([[0, 0], [1, 0.5]]).simulate(5000, seed=1)
    >>> local_projections(Y, "y1", horizon=2, p=1)["y2", "y1"].round(1).abs().tolist()
    [0.0, 1.0, 0.5]
    """
    sample = prepared(Y, TRENDS[choice(trend, "trend", TRENDS)])
    names, p, y = sample.names, sample.order(p), sample.Y.to_numpy()
    s, hac, level = place(names, shock), choice(cov, "cov", ["hac", "white"]) == "hac", probability(level)
    robust = choice(bands, "bands", ["anderson_rubin", "delta"]) != "delta"
    summed, held, z = flagged(names, flag(multiplier, "multiplier") or cumulative), s, sample.Y.iloc[p:, s]
    if instrument is not None:
        held, z = 0, on_dates(single(instrument, "the instrument"), table(Y, "y"), 0).reindex(z.index)
    X, known = np.hstack([sample.terms[p:], lags_of(y, p), y[p:, :held], z.to_frame()]), z.notna().to_numpy()
    most = (known.sum() - X.shape[1]) // 2
    if whole(horizon, "horizon") > most:
        advice = f"the horizon can be at most {most}" if most >= 0 else "the instrument has too few values"
        raise ValueError(f"Each step ahead costs a row, so with {plural(p, 'lag')} {advice}.")
    H, labels = int(horizon), [*sample.term_names, *lag_names(names, p), *names[:held], str(z.name)]
    triangle(X[: len(X) - H][known[: len(X) - H]], labels)  # refuses regressors that repeat each other

    (values, variance, covariance), weakness = np.zeros((3, H + 1, len(names), 1)), np.zeros((H + 1, 1, 1))
    left = np.zeros_like(y[p:])
    for h in range(H + 1):
        left = y[p + h :] + np.where(summed, left[: len(X) - h], 0)
        rows = np.flatnonzero(known[: len(left)])
        both = np.column_stack([left[rows], left[rows, s] if multiplier else y[p + rows, s]])  # y, and then x
        Q = np.linalg.qr(X[rows])[0]
        weights, e = Q[:, -1] / (Q[:, -1] @ both[:, -1]), both - Q @ (Q.T @ both)  # the estimate is weights′y
        values[h, :, 0], scores = weights @ both[:, :-1], np.zeros((len(left), len(names) + 1))
        scores[rows] = weights[:, None] * (e - np.outer(e[:, -1], np.r_[values[h, :, 0], 0]))
        V = len(left) * long_run_covariance(scores, "bartlett", h + 1 if hac else 1)
        V *= 1 if instrument is None else len(rows) / max(len(rows) - X.shape[1], 1)
        variance[h, :, 0], covariance[h, :, 0], weakness[h] = V.diagonal()[:-1], V[-1, :-1], V[-1, -1]
    for part in values, variance, covariance:  # these are zero or one by construction
        part[0, :held], part[: None if multiplier else 1, s] = 0, part is values

    current = f", and the current {joined(names[:held])}" if held else ""
    unit = (
        f"Each sum is per unit of the sum of {names[s]}"
        if multiplier
        else f"The shock is one unit of {names[s]}"
    )
    result = Projections(values, names, [names[s]], horizons(H + 1), [])
    result._notes += [f"{unit}. Controls: {plural(p, 'lag')} of every variable{current}."]
    result._notes += [sample_text(z.dropna(), "On impact")]
    add_margin(result, np.sqrt(variance), "HAC" if hac else "White", level)
    result._summed = list(compress(names, summed))
    result._title = "Cumulative multipliers" if multiplier else "Local projections"
    result._ratios = bool(multiplier)
    if instrument is not None:
        F = result.strength = pd.Series(1 / np.maximum(weakness.ravel(), 1e-12), horizons(H + 1), name="F")
        result.first_stage = first_stage(F[0], z, names[s])
        result._title = f"{result._title}, with an instrument"
        result._notes.append(strength(F[H if multiplier else 0], z))
        if multiplier:
            weak = f"{(F < 10).sum()} of the {H + 1} are below 10"
            result._notes.append(
                f"That F is for the last horizon. Each has its own in .strength, and {weak}."
            )
        result._doubt = "The instrument is weak." if F[H if multiplier else 0] < 10 else ""
        if robust:
            add_anderson_rubin(result, covariance, weakness, level)
    return result
