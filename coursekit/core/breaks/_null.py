"""The null distributions of the break statistics, simulated for the sample in hand.

The errors are drawn from a normal distribution. The regressors are held fixed, as in Hansen (2000), so any
trimming and any regressors will do, trends included. Lags of y cannot be held fixed, and are rebuilt from the
fit with no break. The same call always gives the same p-value.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..basics._correlation import autocorrelations
from ..basics._experiments import unit_ar1
from ..basics._lags import inverse_roots, paths
from ..plumbing._inputs import Array
from ..plumbing._progress import progress
from ._model import Model, f_ratio
from ._robust import robust_f
from ._search import Segments


class Samples(NamedTuple):
    """Simulated samples that are like the real one, but have no break.

    The arrays are kept as bytes, so that equal designs can share one simulation.
    """

    regressors: bytes
    k: int
    y: bytes  # needed only if there are lags
    lags: tuple[tuple[int, int], ...]  # each column that is a lag of y, and which lag it is
    phi: float  # the autocorrelation of the errors

    @property
    def X(self) -> Array:
        return np.frombuffer(self.regressors).reshape(-1, self.k)

    @property
    def Q(self) -> Array:
        return np.linalg.qr(self.X)[0] if self.lags else self.X

    def rebuilt(self, e: Array) -> Array:
        """The regressors when y follows its fitted equation from its real start."""
        X, y, (Q, R) = self.X, np.frombuffer(self.y), np.linalg.qr(self.X)
        b, phi = np.linalg.solve(R, Q.T @ y), np.zeros(max(j for _, j in self.lags))
        inputs = (X @ b)[:, None] + e * np.linalg.norm(y - X @ b) / np.sqrt(len(y) - self.k)
        for column, j in self.lags:
            phi[j - 1] = b[column]
        phi /= max(1, abs(inverse_roots(np.append(1, -phi))[0])) ** np.arange(1, len(phi) + 1)  # no explosion
        for column, j in self.lags:
            inputs[j:] -= phi[j - 1] * X[j:, [column]]
        path, rebuilt = paths(phi, inputs), np.repeat(X[..., None], e.shape[1], axis=2)
        for column, j in self.lags:
            rebuilt[j:, column] = path[:-j]
        return rebuilt

    def batches(self, seed: int) -> Iterator[tuple[Array, Array]]:
        """Regressors [t, regressor, sample] in the basis of Q, and errors [t, sample]: about 4,000 in all.

        With only a constant nothing can be collinear. So single precision is enough, for twice the samples.
        """
        T, rng = len(self.X), np.random.default_rng(seed)
        to_basis = np.linalg.inv(np.linalg.qr(self.X)[1]).T
        size = int(np.clip(1e6 // (T * self.k**2), 10, 250))
        precision, together = (np.float32, 2) if self.k == 1 else (np.float64, 1)
        for done in progress(range(0, 4000, together * size), "Simulating the null"):
            blocks = range(done, 4000, size)[:together]
            e = np.hstack([rng.standard_normal((T, size)).astype(precision, copy=False) for _ in blocks])
            e = unit_ar1(self.phi, e) if self.phi else e
            yield to_basis @ self.rebuilt(e) if self.lags else self.X[..., None], e


def samples(fit: Model, resid: Array | None) -> Samples:
    """If residuals are given, the errors are an AR(1) that is about as persistent as they are."""
    y, X = fit.y.to_numpy(), fit.X
    lags = tuple(
        (column, j)
        for column in range(1, X.shape[1])
        for j in range(1, min(len(y) // 2, 60))
        if np.array_equal(X[j:, column], y[:-j])
    )
    phi = 0 if resid is None else round(20 * np.clip(autocorrelations(resid, 1)[1], 0, 0.9)) / 20
    if lags and np.linalg.matrix_rank(fit.Q) == X.shape[1]:
        return Samples(X.tobytes(), X.shape[1], y.tobytes(), lags, phi)
    return Samples(fit.Q.tobytes(), X.shape[1], b"", (), phi)


def largest_f(fit: Model, h: int, breaks: int, resid: Array, seed: int = 0) -> Array:
    """Row m − 1 has draws of F at the m dates that fit best, when there is no break.

    A robust statistic is much noisier than the classic one, so it is simulated itself, unless every regime
    has 200 observations for each coefficient.
    """
    cov = "classic" if h >= 200 * len(fit.names) else fit.cov
    null = samples(fit, resid if cov == "hac" else None)
    if cov == "classic" and not null.lags:
        return _fixed_and_classic(null, h, breaks, seed)
    return _general(null, h, breaks, seed, cov)


def _grid(T: int, h: int, most: int) -> tuple[Array, int]:
    """The rows after which a simulated break may fall, and the shortest regime counted in those steps."""
    n = min(T, most)
    return np.arange(n + 1) * T // n, max(1, h * n // T)


def _classic(total: Array, explained: Array, T: int, k: int) -> Array:
    rss = total - explained
    return f_ratio(rss[0], np.maximum(rss[1:], 1e-6), T, k, np.arange(1, len(rss))[:, None])


@lru_cache(maxsize=64)
def _fixed_and_classic(null: Samples, h: int, breaks: int, seed: int) -> Array:
    Q, rng, found = null.Q, np.random.default_rng(seed), []
    (T, k), (cuts, h) = Q.shape, _grid(len(Q), h, 1000 if breaks == 1 else 400)
    if len(cuts) <= T:  # between two cuts, at most k rows hold all that matters
        blocks = [np.linalg.qr(block, mode="r") for block in np.split(Q, cuts[1:-1])]
        Q, cuts = np.vstack(blocks), np.cumsum([0, *map(len, blocks)])
    for _ in progress(range(80 if breaks == 1 else 40), "Simulating the null"):
        e = rng.standard_normal((len(Q), 250), np.float32)
        total = (e**2).sum(axis=0) + (rng.chisquare(T - len(Q), 250) if len(Q) < T else 0)
        found.append(_classic(total, Segments(Q[..., None], e, h, cuts).most(breaks), T, k))
    return np.hstack(found)


@lru_cache(maxsize=64)
def _general(null: Samples, h: int, breaks: int, seed: int, cov: str) -> Array:
    (T, k), found = null.Q.shape, []
    grid, h = _grid(T, h, 1000 if breaks == 1 else max(100, 400 // k))
    for X, e in null.batches(seed):
        if cov == "classic":
            found.append(_classic((e**2).sum(axis=0), Segments(X, e, h, grid).most(breaks), T, k))
        else:
            partitions = [grid[cuts] for cuts in Segments(X, e, h, grid).cuts(breaks)]
            found.append(robust_f(X, e, partitions, cov))
    return np.hstack(found)


def robust_f_at(fit: Model, cut: int, resid: Array) -> Array:
    """Draws of the robust F at one date, when there is no break."""
    return _at(samples(fit, resid if fit.cov == "hac" else None), cut, fit.cov)


@lru_cache(maxsize=64)
def _at(null: Samples, cut: int, cov: str) -> Array:
    return np.hstack([robust_f(X, e, [np.full((e.shape[1], 1), cut)], cov)[0] for X, e in null.batches(0)])
