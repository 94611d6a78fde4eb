"""Unit-root regressions in many samples at once. Time runs down the rows, and each column is one sample."""

from typing import NamedTuple

import numpy as np

from ..plumbing._inputs import Array
from ._terms import deterministic


class Slopes(NamedTuple):
    slope: Array
    se: Array
    r2: Array


def last_slopes(y: Array, regressors: list[Array], trend: str) -> Slopes:
    """OLS in each sample, for the last regressor, with the deterministic terms partialled out.

    With y last, the corner of the Cholesky factor of the cross-products is [[a, 0], [b, e]]. The slope is
    b/a, and e² is the residual sum of squares.
    """
    columns, Q = [*regressors, y], deterministic(len(y), trend).astype(y.dtype)
    along = [Q.T @ x for x in columns]
    G = np.zeros((y.shape[1], len(columns), len(columns)))
    for i, j in zip(*np.tril_indices(len(columns)), strict=True):
        G[:, i, j] = np.einsum("tr,tr->r", columns[i], columns[j]) - np.einsum("tr,tr->r", along[i], along[j])
    (a, _), (b, e) = np.linalg.cholesky(G)[:, -2:, -2:].transpose(1, 2, 0)
    df = len(y) - len(regressors) - Q.shape[1]
    return Slopes(b / a, e / a / np.sqrt(df), 1 - e**2 / G[:, -1, -1])


def dickey_fuller(y: Array, trend: str, lags: int = 0) -> Slopes:
    """The coefficient π on y(t−1) in the regression of Δy(t) on it and on `lags` past changes."""
    dy = np.diff(y, axis=0)
    past = [dy[lags - j : -j] for j in range(1, lags + 1)]
    return last_slopes(dy[lags:], [*past, y[lags:-1]], trend)
