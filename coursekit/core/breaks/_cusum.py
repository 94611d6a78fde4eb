"""Brown, Durbin and Evans' (1975) CUSUM test."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ..plumbing._dates import label
from ..plumbing._inputs import Array, Data
from ..plumbing._results import sample_text
from ..plumbing._tests import Distribution, Test
from ..roots._null import from_draws
from ._model import model


def recursive_residuals(X: Array, y: Array) -> Array:
    """The error in forecasting each y(t) from the rows before it, over √(1 + x′(X′X)⁻¹x).

    They start as soon as the rows before identify every coefficient.
    """
    k = X.shape[1]
    first = next((t for t in range(k, len(X) - 3) if np.linalg.matrix_rank(X[:t], 1e-11) == k), None)
    if first is None:
        raise ValueError("A regressor does not vary until the very end of the sample. Leave it out.")
    X = X @ np.linalg.inv(np.linalg.qr(X[:first], mode="r"))  # the same fits, with a well-scaled start
    xx, xy = ((X[:, :, None] * v).cumsum(axis=0)[first - 1 : -1] for v in (X[:, None], y[:, None, None]))
    gain = np.linalg.solve(xx, X[first:, :, None])[..., 0]
    return (y[first:] - (gain * xy[..., 0]).sum(axis=1)) / np.sqrt(1 + (gain * X[first:]).sum(axis=1))


def _scaled(w: Array) -> tuple[Array, Array]:
    """The running sum of w over σ̂√n, and the shape 1 + 2r of the boundary, for r from 1/n to 1."""
    n = len(w)
    return w.cumsum(axis=0) / (w.std(axis=0, ddof=1) * n**0.5), 1 + 2 * np.arange(1, n + 1) / n


@lru_cache(maxsize=16)
def _null(n: int) -> Distribution:
    """With Gaussian errors the recursive residuals are i.i.d. normal, whatever the regressors."""
    rng, draws = np.random.default_rng(0), []
    for _ in range(40):
        path, shape = _scaled(rng.standard_normal((n, 500)))
        draws.append((np.abs(path) / shape[:, None]).max(axis=0))
    return from_draws("CUSUM", np.concatenate(draws))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Cusum(Test):
    """A test, with the recursive residuals `.resid`, their scaled sum `.path` and its 5% `.boundary`."""

    resid: pd.Series
    path: pd.Series
    boundary: pd.Series


def cusum(y: Data, X: Data = None) -> Cusum:
    """Add up the one-step forecast errors of the regression on a constant and X, and see if they drift.

    With W(r) their scaled sum over the first share r of the sample, the statistic is max |W(r)| / (1 + 2r).

    >>> import coursekit as ck
    >>> cusum(ck.datasets.load("nile").flow).pvalue < 0.05
    True
    """
    fit = model(y, X)
    w = recursive_residuals(fit.Q, fit.e)
    if w.std() <= 1e-10 * np.abs(w).max():
        raise ValueError(f"The forecast errors for {fit.y.name} are all alike. The series is deterministic.")
    (path, shape), null, dates = _scaled(w), _null(min(len(w), 1000)), fit.y.index[-len(w) :]
    boundary, notes = null.inverse(0.05) * shape, [sample_text(fit.y)]
    if (outside := np.abs(path) > boundary).any():
        notes.insert(
            0,
            f"The sum first crosses its boundary in {label(dates[outside.argmax()])}, "
            "which is no estimate of the break date.",
        )
    return Cusum(
        f"CUSUM test on {fit.y.name}",
        float(np.max(np.abs(path) / shape)),
        null=fit.null,
        alternative=f"{fit.subject} changed",
        resid=pd.Series(w, dates, name="recursive residuals"),
        path=pd.Series(path, dates, name="CUSUM"),
        boundary=pd.Series(boundary, dates, name="5% boundary"),
        _distribution=null,
        _notes=notes,
    )
