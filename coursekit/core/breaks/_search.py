"""The best way to cut a regression into regimes, by Bai and Perron's (2003) dynamic programme."""

from itertools import pairwise

import numpy as np

from ..plumbing._inputs import Array
from ..plumbing._progress import progress

CHUNK = 48_000  # numbers to work on at a time, so that memory does not grow with T²


def _running(a: Array, b: Array, cuts: Array | slice) -> Array:
    """The sums of a × b, at [t, …, sample], over the first so many rows. They are at […, cut, sample]."""
    sums = np.zeros((len(a) + 1, *np.broadcast_shapes(a.shape, b.shape)[1:]), b.dtype)
    np.multiply(a.astype(b.dtype, copy=False), b, out=sums[1:])
    if sums[0].size < 200:
        sums.cumsum(axis=0, out=sums)
    else:  # much faster than a cumsum down wide rows
        for before, row in pairwise(sums):
            row += before
    return np.ascontiguousarray(np.moveaxis(sums[cuts], 0, -2))


def _explained(xx: Array, xe: Array, floor: Array) -> Array:
    """e′X(X′X)⁻¹X′e for many regressions at once, by eliminating one regressor after another.

    A regressor that has less than `floor` left to add is passed over.
    """
    for i in range(len(xx)):
        weight = 1 / np.where(xx[i, i] > floor[i], xx[i, i], np.inf)
        for j in range(i + 1, len(xx)):
            share = xx[i, j] * weight
            xx[j, j:] -= share * xx[i, j:]
            xe[j] -= share.astype(xe.dtype, copy=False) * xe[i]
        xe[i] *= xe[i]
        xe[i] *= weight.astype(xe.dtype, copy=False)
    return xe[0] if len(xe) == 1 else xe.sum(axis=0)


class Segments:
    """Regressions of e[t, sample] on X[t, regressor, sample], between any two of the row counts in `cuts`.

    Samples may share one X. Running sums of xx′ and xe give any stretch's cross-products by one subtraction.
    Each regime has h steps or more. For the cuts from h to n − h, `.head` is what the regressors explain
    before the cut, and `.tail` what they explain after it.
    """

    def __init__(self, X: Array, e: Array, h: int, cuts: Array | slice = slice(None)) -> None:
        self.xx, self.xe = _running(X[:, :, None], X[:, None], cuts), _running(X, e[:, None], cuts)
        self.h, self.n, self.floor = h, self.xe.shape[1] - 1, 1e-13 * self.xx[:, :, -1].diagonal().T
        inner = slice(h, self.n - h + 1)
        self.head = self.explained(slice(1), inner)[:, 0]
        self.tail = self.explained(inner, slice(-1, None))[0]

    def explained(self, starts: slice, ends: slice) -> Array:
        """What the regressors explain, at [end, start, sample]."""
        xx, xe = (sums[..., ends, None, :] - sums[..., None, starts, :] for sums in (self.xx, self.xe))
        return _explained(xx, xe, self.floor)

    def best(self, breaks: int) -> Array:
        """At [m, j − h], the most that m breaks explain of the first j rows, for m short of `breaks`.

        The last break falls at some i, and what comes before it must itself be best:
        best(m, j) = max over i of best(m − 1, i) + explained(i, j).
        """
        n, h, (k, _, samples) = self.n, self.h, self.xe.shape
        best = np.full((breaks, *self.head.shape), -np.inf, self.head.dtype)
        best[0] = self.head
        width = max(1, 6 * CHUNK // (len(self.head) * k**2 * (samples + self.xx.shape[-1])))
        firsts = range(2 * h, n - h + 1, width) if breaks > 1 else []
        for first in progress(firsts, "Searching for breaks") if samples == 1 else firsts:
            stop = min(first + width, n - h + 1)
            last = self.explained(slice(h, stop - h), slice(first, stop))
            last[np.arange(h, stop - h) > np.arange(first, stop)[:, None] - h] = -np.inf
            for m in range(1, min(breaks, (stop - 1) // h)):
                i = slice((m - 1) * h, stop - 2 * h)
                best[m, first - h : stop - h] = (best[m - 1, i] + last[:, i]).max(axis=1)
        return best

    def most(self, breaks: int) -> Array:
        """At [m, sample], the most that m breaks explain of all the rows."""
        none = self.explained(slice(1), slice(-1, None))[0, 0]
        return np.array([none, *((before + self.tail).max(axis=0) for before in self.best(breaks))])

    def cuts(self, breaks: int) -> list[Array]:
        """For one break, for two, …: where they fall, at [sample, break], found from the last backwards."""
        best, found = self.best(breaks), []
        for m in range(breaks):
            cuts = [self.h + (best[m] + self.tail).argmax(axis=0)]
            for earlier in reversed(range(m)):
                cuts.append(self._before(cuts[-1], best[earlier], (earlier + 1) * self.h))
            found.append(np.column_stack(cuts[::-1]))
        return found

    def _before(self, end: Array, best: Array, first: int) -> Array:
        """The cut, from `first` on, at which `best` and one regime up to each sample's `end` explain most."""
        h, stop = self.h, end.max() - self.h + 1
        xx, xe = (
            np.take_along_axis(sums, end[(None,) * (sums.ndim - 1)], -2) - sums[..., first:stop, :]
            for sums in (self.xx, self.xe)
        )
        total = best[first - h : stop - h] + _explained(xx, xe, self.floor)
        return first + np.where(np.arange(first, stop)[:, None] <= end - h, total, -np.inf).argmax(axis=0)
