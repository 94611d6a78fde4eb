"""Finding the highest peak of an ARMA likelihood, by climbing from several starts."""

from dataclasses import replace

import numpy as np

from ..basics._correlation import autocorrelations, durbin_levinson
from ..basics._lags import inverse_roots, lag_matrix, multiply
from ..plumbing._inputs import Array
from ._hill import Hill, Peak

_WITHIN_REACH = 15.0  # a start this far below the best log-likelihood so far is still worth a climb


class Search(Hill):
    @staticmethod
    def within(a: Array, radius: float) -> Array:
        """a(L) with its inverse roots pulled inside a circle of this radius."""
        roots = inverse_roots(a)
        if not len(roots) or abs(roots[0]) <= radius:
            return a
        return np.real(np.poly([r * radius / abs(r) if abs(r) > radius else r for r in roots]))

    def merit(self, peak: Peak) -> float:
        """log L, less one point if an MA root on the unit circle all but cancels an AR root.

        Such a pair cuts a thin notch in the spectrum where the sample happens to have little power. That
        adds a little likelihood to almost any series, and the gain often has no maximum to converge to.
        """
        phi, theta, _, _ = self.orders.split(peak.coefficients)
        ar, ma = inverse_roots(np.append(1, -phi)), inverse_roots(np.append(1, theta))
        notch = np.abs(np.subtract.outer(ar, ma[np.abs(ma) > 0.99])) < 0.03
        return peak.loglik - float(notch.any())

    def maximise(self, extra_starts: tuple[Array, ...] = (), nested: Peak | None = None) -> Peak:
        """The best of several climbs. Rival peaks lie where roots cancel or near the MA unit circle.

        `nested` is the peak of the model with one AR and one MA lag less, if that is known already.
        """
        p, q, P, Q = self.orders[:4]
        if not p + q + P + Q:
            return Peak(self.loglik(np.empty(0)), np.empty(0), True)
        best = self.ascend(self.regression_start())
        peaks, merit = [best] if best.converged else [], self.merit(best)

        def consider(start: Array, reach: float = _WITHIN_REACH) -> None:
            nonlocal best, merit
            if self.loglik(start) > best.loglik - reach:
                rival = self.ascend(start, known=peaks, to_beat=merit)
                if rival.converged and not any(rival is peak for peak in peaks):
                    peaks.append(rival)
                if rival.loglik > merit + 1e-7 and (higher := self.merit(rival)) > merit + 1e-7:
                    best, merit = rival, higher

        if (q + Q and p + q + P + Q > 2) or q > 1 or not best.converged:
            consider(np.zeros(p + q + P + Q), np.inf)
        if p and q:
            smaller = replace(self, orders=self.orders._replace(p=p - 1, q=q - 1))
            nested = nested or smaller.maximise()
            phi, theta, *seasonal = smaller.orders.split(nested.coefficients)
            for root in (0.97, -0.97, 0.7, -0.7, 0) if nested.loglik > best.loglik - _WITHIN_REACH else ():
                ar, ma = (np.convolve(np.append(1, a), [1, -root]) for a in (-phi, theta))
                consider(np.concatenate([-ar[1:], ma[1:], *seasonal]))
        for start in extra_starts:
            consider(start)
        if not best.converged:  # a fresh idea of the curvature may get it going again
            consider(best.coefficients)
        for part in (1, 3):
            for start in self._edge_starts(best.coefficients, part):
                consider(start)
        return best

    def _edge_starts(self, coefficients: Array, part: int) -> list[Array]:
        """The same coefficients with the largest MA root moved onto the unit circle, or away from it."""
        parts = self.orders.split(coefficients)
        roots = inverse_roots(np.append(1, parts[part]))
        if not len(roots) or (largest := abs(roots[0])) < 0.6:
            return []
        factor = (0.995 if largest < 0.98 else 0.8) / largest
        parts[part] = np.real(np.poly(np.where(np.abs(roots) > largest - 1e-9, factor * roots, roots)))[1:]
        return [np.concatenate(parts)]

    def regression_start(self) -> Array:
        """Hannan and Rissanen's start: regress y on its lags and on the residuals of a long AR."""
        p, q, P, Q, s, _ = self.orders
        y = self.likelihood.Z[:, -1]
        ar_lags = [*range(1, p + 1), *(s * j for j in range(1, P + 1))]
        ma_lags = [*range(1, q + 1), *(s * j for j in range(1, Q + 1))]
        m = max(*ar_lags, *ma_lags, 0)
        if len(y) - m <= 2 * len(self.orders.free) or not np.ptp(y):
            return np.zeros(p + q + P + Q)
        long = durbin_levinson(autocorrelations(y, min(2 * m + 10, len(y) // 3)))[1]
        Y, E = lag_matrix(y, m), lag_matrix(multiply(np.append(1, -long), y), m)
        X = np.column_stack([Y[:, ar_lags[:p]], E[:, ma_lags[:q]], Y[:, ar_lags[p:]], E[:, ma_lags[q:]]])
        parts = self.orders.split(self.orders.spread(np.linalg.lstsq(X[:, self.orders.free], Y[:, 0])[0]))
        signed = zip(parts, (-1, 1, -1, 1), (0.995, 0.95, 0.995, 0.95), strict=True)
        return np.concatenate(
            [sign * self.within(np.append(1, sign * a), radius)[1:] for a, sign, radius in signed if len(a)]
        )
