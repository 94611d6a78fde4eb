"""How often to difference a series, by the rules of automatic ARIMA modelling, and why."""

import numpy as np
import pandas as pd

from ..basics._regression import orthogonalise, residuals
from ..basics._stl import STRONG, seasonal_strength
from ..plumbing._data import require_shocks, sample
from ..plumbing._inputs import Array, whole
from ..plumbing._results import p_is, plural
from ._long_run import kpss

LEAST = 12  # observations for a KPSS test


def _keeps(X: Array, lag: int) -> bool:
    """Whether the regressors can still be told apart after this difference."""
    scaled = (X[lag:] - X[:-lag]) / np.abs(X).max(axis=0, initial=1e-300)
    return not X.size or np.linalg.matrix_rank(scaled, 1e-9) == X.shape[1]


def seasonal_differences(u: Array, X: Array, s: int) -> tuple[int, str]:
    """One, if the season is strong. u is the series net of the regressors, which X must keep."""
    if len(u) < max(2 * s + 1, s + LEAST):
        return 0, f"D = 0, as {len(u)} observations are too few to judge a season of {s}."
    strength = seasonal_strength(pd.Series(u).interpolate().to_numpy(), s)
    words = f"the season's strength is {strength:.2f}, {'above' if strength > STRONG else 'below'} {STRONG}"
    if strength > STRONG and not _keeps(X, s):
        return 0, f"D = 0: {words}, but a seasonal difference would remove a regressor."
    return int(strength > STRONG), f"D = {int(strength > STRONG)}, as {words}."


def ordinary_differences(u: Array, X: Array, subject: str) -> tuple[int, str]:
    """Difference until KPSS no longer rejects stationarity at 5%, and at most twice."""
    found, d = [], 0
    for stage in subject, "its first difference":
        known = u[~np.isnan(u)]
        if len(known) < LEAST:
            found.append(f"cannot be run on {stage}, with {plural(len(known), 'value')}")
            break
        if np.ptp(np.diff(known)) <= 1e-12 * np.abs(known).max():
            raise ValueError("The series is deterministic, with no shocks to model.")
        p = kpss(known, lags=int(3 * len(known) ** 0.5 / 13)).pvalue
        verb = "rejects" if p < 0.05 else "does not reject"
        found.append(f"{verb} {'it' if d else 'stationarity'} for {stage} ({p_is(p)})")
        if p >= 0.05:
            break
        if not _keeps(X, 1):
            found.append("a further difference would remove a regressor")
            break
        u, X, d = np.diff(u), np.diff(X, axis=0), d + 1
    return d, f"d = {d}, as the KPSS test {', and '.join(found)}."


def _net_of_regressors(data: pd.DataFrame) -> tuple[Array, Array]:
    """The residuals of y on a constant and the regressors, with NaN at its gaps, and those regressors."""
    u, X = data.iloc[:, 0].to_numpy(copy=True), data.iloc[:, 1:].interpolate().to_numpy()
    known = ~np.isnan(u)
    Q = orthogonalise(np.column_stack([np.ones(len(u)), X])[known], ["mean", *data.columns[1:]])[0]
    u[known] = residuals(u[known], Q, data.columns[0])
    return u, X


def differences(data: pd.DataFrame, s: int, d: int | None, D: int | None) -> tuple[int, int, list[str]]:
    """d and D, unless the user has given them, and the reasons. `data` is y and then any regressors."""
    require_shocks(data.iloc[:, 0])
    (u, X), d = _net_of_regressors(data), None if d is None else whole(d, "d", high=3)
    if D is None:
        D, *reasons = seasonal_differences(u, np.diff(X, d or 0, axis=0), s) if s else (0,)
    else:
        reasons = [f"D = {(D := whole(D, 'D', high=2))}, as asked."]
    if D and not s:
        raise ValueError("A seasonal difference needs the length of the season, as in period=12.")
    sample(data, need=s * D + (d or 0) + X.shape[1] + 6, gaps=True)
    if d is not None:
        return d, D, [*reasons, f"d = {d}, as asked."]
    for _ in range(D):
        u, X = u[s:] - u[:-s], X[s:] - X[:-s]
    subject = "what the regressors leave" if X.size else "the series"
    d, why = ordinary_differences(u, X, f"the seasonal difference of {subject}" if D else subject)
    return d, D, [*reasons, why]
