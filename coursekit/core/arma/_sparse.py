"""The search for a model that keeps only some of its lags, such as y(t) = φ₁ y(t−1) + φ₉ y(t−9) + ε(t)."""

import numpy as np

from ..basics._lags import inverse_roots
from ..plumbing._inputs import Array
from ._hill import Peak
from ._likelihood import Floats
from ._search import Search


class SparseSearch(Search):
    """Neither a PACF nor a flipped root keeps a coefficient at zero, so u holds the coefficients themselves.

    An MA part that is not invertible is shrunk until it is. The exact likelihood turns back from an AR part
    that is not stationary. As a trending series has its peak just short of φ(1) = 0, u then has log φ(1) in
    place of the last φ.
    """

    @staticmethod
    def within(a: Array, radius: float) -> Array:
        """a(cL), whose inverse roots are c times those of a(L), and which skips the same lags."""
        largest = np.abs(inverse_roots(a)).max(initial=0)
        return a if largest <= radius else a * (radius / largest) ** np.arange(len(a))

    def parts(self, u: Floats) -> list[Floats]:
        parts = self.orders.split(self.orders.spread(np.clip(u, -100, 100)))
        for phi in filter(len, parts[::2] if self.likelihood.exact else []):
            phi[-1] = 1 - phi[:-1].sum() - np.exp(phi[-1])
            if abs(inverse_roots(np.append(1, -phi))[0]) >= 1:
                raise np.linalg.LinAlgError("The AR part is not stationary.")
        if not self.free_ma:
            parts[1::2] = [self.within(np.append(1, theta), 1 - 1e-9)[1:] for theta in parts[1::2]]
        return [part.tolist() for part in parts]

    def twin(self, u: Array) -> Array:
        return u

    def coordinates(self, coefficients: Array) -> Array:
        u = coefficients.copy()
        for phi in filter(len, self.orders.split(u)[::2] if self.likelihood.exact else []):
            phi[-1] = np.log(max(1 - phi.sum(), 1e-15))
        return u[self.orders.free]

    def maximise(self, extra_starts: tuple[Array, ...] = (), nested: Peak | None = None) -> Peak:
        """The best of several climbs. Rival peaks lie at the edge of invertibility, or where roots cancel."""
        p, q, _, Q = self.orders[:4]
        first = self.regression_start()
        starts = [first, 0 * first, *extra_starts] if q + Q else [first, *extra_starts]
        if shared := sorted(set(self.orders.lags[0]) & set(self.orders.lags[1])):
            pair = np.eye(len(first))[shared[0] - 1] - np.eye(len(first))[p + shared[0] - 1]
            starts += [root * pair for root in (0.9, -0.9)]
        best = max(map(self.ascend, starts), key=self.merit)
        for part in (1, 3):
            for start in self._edge_starts(best.coefficients, part):
                best = max(best, self.ascend(start), key=self.merit)
        return best

    def _edge_starts(self, coefficients: Array, part: int) -> list[Array]:
        """The same coefficients with the MA part scaled up to the edge, or down and away from it."""
        parts = self.orders.split(coefficients)
        theta, lags = parts[part], np.arange(1, len(parts[part]) + 1)
        if (largest := np.abs(inverse_roots(np.append(1, theta))).max(initial=0)) < 0.6:
            return []
        scaled = (theta * (share ** (1 / len(theta)) / largest) ** lags for share in (0.99, 0.5))
        return [np.concatenate([*parts[:part], each, *parts[part + 1 :]]) for each in scaled]
