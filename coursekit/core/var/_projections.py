"""Local projections (Jordà 2005): a regression for each horizon, in place of iterating a VAR."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..basics._hac import long_run_covariance
from ..plumbing._inputs import Data, choice, probability, whole
from ..plumbing._names import flagged, joined, place
from ..plumbing._results import normal_quantile, plural, sample_text
from ._responses import Responses, horizons
from ._sample import TRENDS, lag_names, lags_of, prepared, triangle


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
) -> Responses:
    """Regress each column of Y at t + h on the column `shock` at t, for h = 0, …, horizon.

    The controls are p lags of every column, and the current values of the columns to the left of `shock`,
    as in a recursive VAR. Put a measured shock first. The responses are to one unit of it. `cov="hac"` gives
    Newey-West errors with h lags, and `"white"` gives White's. `cumulative` is as in `irf`.

    >>> import coursekit as ck
    >>> Y = ck.VAR([[0, 0], [1, 0.5]]).simulate(5000, seed=1)
    >>> local_projections(Y, "y1", horizon=2, p=1)["y2", "y1"].round(1).abs().tolist()
    [0.0, 1.0, 0.5]
    """
    sample = prepared(Y, TRENDS[choice(trend, "trend", TRENDS)])
    names, p, y = sample.names, sample.order(p), sample.Y.to_numpy()
    s, hac, z = place(names, shock), choice(cov, "cov", ["hac", "white"]) == "hac", normal_quantile(level)
    X, labels = (
        np.hstack([sample.terms[p:], lags_of(y, p), y[p:, : s + 1]]),
        sample.term_names + lag_names(names, p),
    )
    most = (len(X) - X.shape[1]) // 2
    if whole(horizon, "horizon") > most:
        raise ValueError(
            f"Each step ahead costs a row, so with {plural(p, 'lag')} the horizon can be at most {most}."
        )
    triangle(X[: len(X) - int(horizon)], labels + names)  # refuses regressors that repeat each other

    values, se = np.zeros((2, int(horizon) + 1, len(names), 1))
    left, summed = np.zeros_like(y[p:]), flagged(names, cumulative)
    for h in range(int(horizon) + 1):
        left = y[p + h :] + np.where(summed, left[: len(X) - h], 0)
        Q, R = np.linalg.qr(X[: len(left)])
        weights = Q[:, -1] / R[-1, -1]  # the coefficient on the last regressor is weights′ y
        values[h, :, 0], scores = weights @ left, weights[:, None] * (left - Q @ (Q.T @ left))
        bandwidth = h + 1 if hac else 1
        for i in range(0 if h else s + 1, len(names)):  # on impact the others are zero or one by construction
            se[h, i] = np.sqrt(len(left) * long_run_covariance(scores[:, [i]], "bartlett", bandwidth)[0])
    values[0, : s + 1, 0] = np.arange(s + 1) == s

    held = f", and the current {joined(names[:s])}" if s else ""
    notes = [f"The shock is one unit of {names[s]}. Controls: {plural(p, 'lag')} of every variable{held}."]
    notes.append(f"On impact: {sample_text(sample.Y.iloc[p:, 0])[len('Sample: ') :]}")
    return Responses(
        values,
        names,
        [names[s]],
        horizons(len(values)),
        notes,
        lower=values - z * se,
        upper=values + z * se,
        se=se,
        _band=f"{100 * probability(level):g}% {'HAC' if hac else 'White'} band",
        _title="Local projections",
        _summed=list(compress(names, summed)),
    )
