"""The best way to cut a regression into regimes, by Bai and Perron's (2003) dynamic programme."""

import numpy as np

from ..plumbing._inputs import Array
from ..plumbing._progress import progress

_CHUNK = 60_000  # numbers to work on at a time, so that memory does not grow with T²


def _explained(xx: Array, xe: Array, floor: Array) -> Array:
    """e′X(X′X)⁻¹X′e for many regressions at once, by eliminating one regressor after another.

    A regressor that has less than `floor` left to add is passed over.
    """
    for i in range(len(xx)):
        weight = 1 / np.where(xx[i, i] > floor[i], xx[i, i], np.inf)
        share = xx[i + 1 :, i] * weight
        xx[i + 1 :, i + 1 :] -= share[:, None] * xx[i, i + 1 :]
        xe[i + 1 :] -= share.astype(xe.dtype, copy=False) * xe[i]
        xe[i] *= xe[i]
        xe[i] *= weight.astype(xe.dtype, copy=False)
    return xe[0] if len(xe) == 1 else xe.sum(axis=0)


class Segments:
    """Regressions of e[t, sample] on X[t, regressor, sample], between any two of the row counts in `cuts`.

    Samples may share one X. Running sums of xx′ and xe give any stretch's cross-products by one subtraction.
    """

    def __init__(self, X: Array, e: Array, cuts: Array | slice = slice(None)) -> None:
        x, e = np.pad(X.swapaxes(0, 1), [(0, 0), (1, 0), (0, 0)]), np.pad(e, [(1, 0), (0, 0)])
        self.xx = (x[:, None] * x).cumsum(axis=2)[:, :, cuts]
        self.xe = (x.astype(e.dtype) * e).cumsum(axis=1)[:, cuts]
        self.n, self.floor = self.xe.shape[1] - 1, 1e-13 * (X**2).sum(axis=0)

    def explained(self, starts: slice, ends: slice) -> Array:
        """What the regressors explain, at [end, start, sample]."""
        xx, xe = (sums[..., ends, None, :] - sums[..., None, starts, :] for sums in (self.xx, self.xe))
        return _explained(xx, xe, self.floor)

    def until(self, end: Array | int, best: Array, h: int) -> Array:
        """What `best` and one more regime explain up to each sample's `end`, for the cuts from h to n − h."""
        cuts, ends = slice(h, self.n - h + 1), np.reshape(end, (1, -1))
        xx, xe = (
            np.take_along_axis(sums, ends[(None,) * (sums.ndim - 2)], -2) - sums[..., cuts, :]
            for sums in (self.xx, self.xe)
        )
        room = np.arange(h, self.n - h + 1)[:, None] <= ends - h
        return np.where(room, best[..., cuts, :] + _explained(xx, xe, self.floor), -np.inf)

    def best(self, h: int, breaks: int) -> Array:
        """At [m, j], the most that m breaks explain of the first j rows, if each regime has h rows or more.

        The last break falls at some i, and what comes before it must itself be best:
        best[m, j] = max over i of best[m − 1, i] + explained(i, j).
        """
        n, (k, _, samples) = self.n, self.xe.shape
        best = np.full((breaks + 1, n + 1, samples), -np.inf, self.xe.dtype)
        best[0, h:] = self.explained(slice(1), slice(h, None))[:, 0]
        width = max(1, _CHUNK // (n * k * max(k, samples)))
        firsts = range(2 * h, n - h + 1, width) if breaks > 1 else []
        for first in progress(firsts, "Searching for breaks") if samples == 1 else firsts:
            ends = slice(first, min(first + width, n - h + 1))
            last = self.explained(slice(h, ends.stop - h), ends)
            last[np.arange(h, ends.stop - h) > np.arange(first, ends.stop)[:, None] - h] = -np.inf
            for m in range(1, min(breaks, (ends.stop - 1) // h)):
                best[m, ends] = (best[m - 1, m * h : ends.stop - h] + last[:, (m - 1) * h :]).max(axis=1)
        best[1:, n] = self.until(n, best[:-1], h).max(axis=1)
        return best

    def cuts(self, best: Array, h: int) -> list[Array]:
        """For each number of breaks, where they fall in each sample, found from the last one backwards."""
        found = [np.full((best.shape[2], m + 1), self.n) for m in range(len(best))]
        for m, cuts in enumerate(found):
            for i in range(m - 1, -1, -1):
                end = cuts[:, i + 1] if i < m - 1 else self.n
                cuts[:, i] = h + self.until(end, best[i], h).argmax(axis=0)
        return [cuts[:, :-1] for cuts in found]
