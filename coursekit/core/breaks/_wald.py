"""The Wald statistic for a break in some coefficients at every date, and the null distribution of its peak.

Samples come first in these arrays and time last: X[sample, regressor, t] and e[sample, t]. Samples may share
one X, whose first q regressors are those that may break.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ..basics._correlation import autocorrelations
from ..basics._experiments import unit_ar1
from ..plumbing._inputs import Array
from ..plumbing._progress import progress
from ..plumbing._tests import Distribution
from ._model import Model
from ._null import samples
from ._robust import products, times


def newey_west(g: Array, lags: int) -> Array:
    """Σ Σ w(s − t) g(s) g(t)′ with Bartlett's weights, which is the mean square of moving sums of g.

    Each row of g ends in `lags` zeros. So the rows can be laid end to end, and no sum takes from two of them.
    """
    if lags > 10:
        g = g.cumsum(axis=-1)
        g[..., lags + 1 :] -= g[..., : -lags - 1]
    elif lags:  # faster, for a short window
        g = np.convolve(g.ravel(), np.ones(lags + 1))[: g.size].reshape(g.shape)
    return products(g, g) / (lags + 1)


def overlaps(Q: Array, q: int, cuts: Iterable[int]) -> Iterator[tuple[int, Array]]:
    """Each of the rising cuts, and M: the first q of the orthonormal Q times Q′, summed from there on."""
    M, done = np.eye(q, Q.shape[1]), 0
    for cut in cuts:
        M, done = M - Q[:, :q, done:cut] @ Q[..., done:cut].mT, cut
        yield cut, M


def interactions(Q: Array, M: Array, cut: int) -> Array:
    """The first q of Q times a dummy for the rows from `cut` on, less the part MQ that Q explains."""
    D = times(-M, Q)
    D[..., cut:] += Q[:, : M.shape[1], cut:]
    return D


class Wald(NamedTuple):
    """For q coefficients. `lags` is None for the classic covariance, 0 for White's, and more for HAC."""

    q: int
    lags: int | None

    def path(self, X: Array, y: Array, cuts: Iterable[int]) -> Array:
        """F at [cut, sample], as from one regression for each cut, on X and the interactions.

        With X taken out of y and of the interactions D, the changes are δ = (D′D)⁻¹D′e and the residuals
        u = e − Dδ. The statistic is e′D V⁻¹ D′e / q, where V estimates the variance of D′u. With classic
        errors that is Chow's F, for which running sums are enough.
        """
        (designs, k, T), q, found = X.shape, self.q, []
        Q, y = np.linalg.qr(X.mT)[0].mT, y.reshape(designs, -1, T)  # together, the samples that share an X
        Q, e = (np.pad(a, [(0, 0), (0, 0), (0, self.lags or 0)]) for a in (Q, y - y @ Q.mT @ Q))
        Q, total = np.ascontiguousarray(Q), np.vecdot(e, e)
        scores = np.empty((*e.shape[:2], q, e.shape[2]))  # used again at each date, which halves the time
        for cut, M in overlaps(Q, q, cuts):
            DD, De = M[..., :q] - M @ M.mT, e[..., cut:] @ Q[:, :q, cut:].mT
            change = np.linalg.solve(DD, De.mT).mT
            if self.lags is None:
                explained = np.vecdot(De, change)
                found.append(explained / np.maximum(total - explained, 1e-15 * total) * (T - k - q))
            else:
                D = interactions(Q, M, cut)
                u = times(-change, D)
                u += e
                V = newey_west(np.multiply(D[:, None], u[:, :, None], out=scores), self.lags)
                found.append(np.vecdot(De, np.linalg.solve(V, De[..., None])[..., 0]))
        return np.reshape(found, (len(found), -1)) / q


def peak(F: Array, step: float) -> Array:
    """The largest F of each sample, raised by what is missed if only one date in `step` is tried.

    From date to date √F is like a random walk, whose peak a grid misses by 0.583 standard deviations of a
    step on average (Siegmund 1985).
    """
    if step == 1:
        return F.max(axis=0)
    root = np.sqrt(F)
    missed = 0.583 * (1 - step**-0.5) * np.diff(root, axis=0).std(axis=1, keepdims=True)
    return np.max(np.maximum(root[1:], root[:-1]) + missed, axis=0) ** 2


def errors(fit: Model, phi: float, size: int, rng: np.random.Generator) -> Array:
    """Errors [t, sample] with no break, and with a variance near one.

    Classic errors are normal. Robust ones are a wild bootstrap: each shock keeps its date and its size, and
    takes a random sign. For HAC, the shocks are those of an AR(1) with the coefficient φ.
    """
    if fit.cov == "classic":
        return rng.standard_normal((len(fit.e), size))
    shocks = np.append(fit.e[0] * np.sqrt(1 - phi**2), fit.e[1:] - phi * fit.e[:-1])
    return unit_ar1(phi, rng.choice([-1, 1], (len(shocks), size)) * (shocks / shocks.std())[:, None])


def largest_wald(
    fit: Model, order: list[int], wald: Wald, h: int, *, resid: Array, draws: int, rng: np.random.Generator
) -> Array:
    """Draws of the peak when there is no break, with the regressors in this order. Lags of y are rebuilt.

    A long sample is searched on a grid of dates, as the work would grow with T².
    """
    (T, k), null, found = fit.X.shape, samples(fit, None), []
    dates = min(T - 2 * h + 1, max(25, 50_000 // T))
    cuts, step = np.linspace(h, T - h, dates).round().astype(int), max(1, (T - 2 * h) / max(1, dates - 1))
    phi = float(np.clip(autocorrelations(resid, 1)[1], -0.9, 0.9)) if fit.cov == "hac" else 0
    size = int(np.clip(100_000 // (T * k), 10, 250))
    for done in progress(range(0, draws, size), "Simulating the null"):
        e = errors(fit, phi, min(size, draws - done), rng)
        X = null.rebuilt(e).T[:, order] if null.lags else fit.X.T[None, order]
        found.append(wald.path(X, np.ascontiguousarray(e.T), cuts))
    return peak(np.hstack(found), step)


def ranked(name: str, draws: Array) -> Distribution:
    """The jth largest of n draws has the p-value j / (n + 1), which gives the right size for any n."""
    x, p = np.sort(draws), np.arange(len(draws), 0, -1) / (len(draws) + 1)
    return Distribution(name, partial(_between, x, p), partial(_between, p[::-1], x[::-1]))


def _between(points: Array, values: Array, at: Array) -> Array:
    return np.interp(at, points, values)


def tabulated(q: int, trim: float) -> float:
    """The 5% value of the largest F in a very long sample, by an expansion of the tail of its limit.

    P(qF > c) ≈ 2 f(c) [(c − q) log((1 − trim) / trim) + 2], where f is the density of χ²(q).
    """
    c = q + np.arange(0, 20 + 2 * q, 0.01)
    f = np.exp((q / 2 - 1) * np.log(c / 2) - c / 2 - gammaln(q / 2)) / 2
    return float(c[2 * f * ((c - q) * np.log((1 - trim) / trim) + 2) > 0.05][-1] / q)
