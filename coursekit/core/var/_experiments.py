"""What the widgets compute: many samples at once, indexed [sample, time, variable], and many orderings."""

import numpy as np

from ..plumbing._inputs import Array
from ..plumbing._tests import fisher
from ._bands import add_percentiles
from ._fit import VARFit
from ._responses import Responses
from ._sample import lags_of
from ._tracer import Tracer


def granger_pvalues(samples: Array, p: int) -> Array:
    """`fit_var(Y, p).granger` in each sample, from the first variable to the second and back."""
    (_, T, n), y = samples.shape, np.ascontiguousarray(samples.mT)
    Z = np.concatenate([y[..., p - j : T - j] for j in range(p + 1)], axis=1)
    Z -= Z.mean(axis=2, keepdims=True)
    G, df, found = Z @ Z.mT, T - p - n * p - 1, []
    for cause, effect in (0, 1), (1, 0):
        columns = [*sorted(range(n, n + n * p), key=lambda j: j % n == cause), effect]
        gains = np.linalg.cholesky(G[:, columns][:, :, columns])[:, -1] ** 2  # what each takes off the RSS
        found.append(fisher(p, df).tail(gains[:, -p - 1 : -1].mean(axis=1) / (gains[:, -1] / df)))
    return np.array(found)


def projections(samples: Array, p: int, horizon: int) -> Array:
    """`local_projections` of the second variable on the first, in each sample."""
    X = np.concatenate([samples[:, p:, :1], np.ones_like(samples[:, p:, :1]), lags_of(samples, p)], axis=2)
    G, found = X.mT @ X, []
    for h in range(horizon + 1):
        rows = X.shape[1] - h
        found.append(np.linalg.solve(G, X[:, :rows].mT @ samples[:, p + h :, 1:])[:, 0, 0])
        G -= X[:, rows - 1, :, None] * X[:, rows - 1, None]  # the next horizon has one row fewer
    return np.column_stack(found)


def ordered(fit: VARFit, drawn: tuple[Array, ...], order: list[str], shock: int, horizon: int) -> Responses:
    """`fit.irf(horizon, order, "bootstrap")` for one shock, from draws that serve every order."""
    tracer = Tracer(fit.process._reduced(), horizon, order)
    tracer.columns = slice(shock, shock + 1)
    add_percentiles(result := tracer.responses(), tracer, drawn, "bootstrap", 0.95)
    return result
