"""Estimating a VAR, and testing for Granger causality."""

from typing import Any

import numpy as np

from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._names import joined, places
from ..plumbing._results import Report, sample_text
from ..plumbing._tests import Test, fisher
from ._algebra import respond, stacked
from ._process import VAR
from ._sample import TRENDS, Sample, lag_names, lags_of, prepared
from ._system import SystemFit


def least_squares(samples: Array, p: int, terms: Array) -> tuple[Array, Array]:
    """Φ̂ and Σ̂ in each of many samples, from cross-products with the terms partialled out."""
    (count, T, n), Q = samples.shape, np.linalg.qr(terms)[0]
    y = np.ascontiguousarray(samples.mT)
    Z = np.concatenate([y[..., p - j : T - j] for j in range(p + 1)], axis=1)
    along = (Z.reshape(-1, T - p) @ Q).reshape(count, len(Z[0]), -1)
    G = Z @ Z.mT - along @ along.mT
    b = np.linalg.solve(G[:, n:, n:], G[:, n:, :n])
    return stacked(b), (G[:, :n, :n] - G[:, :n, n:] @ b) / (T - p - n * p - Q.shape[1])


class VARFit(SystemFit):
    """`.phi[lag − 1, equation, variable]`, `.sigma`, `.params` and `.se` (by equation, then regressor),
    `.resid`, `.loglik`, `.nobs`, `.p`, and the fitted `.process`."""

    def __init__(self, sample: Sample, p: int) -> None:
        y, self._name, self._first = sample.Y.to_numpy(), f"VAR({p})", len(sample.term_names)
        X = np.hstack([sample.terms[p:], lags_of(y, p)])
        super().__init__(sample, p, X, y[p:], sample.term_names + lag_names(sample.names, p))
        self._on_terms = self._b[: self._first]
        self.process = VAR(self.phi, sigma=self.sigma, **self._deterministic())

    def _lags(self, b: Array, z: Array | None = None) -> Array:
        return stacked(b[..., self._first :, :])

    def _refit(self, samples: Array) -> tuple[Array, Array]:
        centre = self._sample.Y.mean().to_numpy() if self._sample.trend else 0  # for small rounding errors
        return least_squares(samples - centre, self.p, self._X[:, : self._first])

    def granger(self, cause: Any, effect: Any = None, *, horizon: int = 1, cov: str = "classic") -> Test:
        """Test that the lags of `cause` do not help to forecast `effect`. Each is a name or a list of names.

        With one effect this is the F test in its equation. With several, by default all the other variables,
        it is the Wald test of block exogeneity, divided by its degrees of freedom.

        For a longer `horizon` h, the effect is moved h − 1 periods on (Dufour, Pelletier and Renault 2006).
        Its errors then overlap, so the covariance is summed shock by shock, with the VAR's own Ψ and Σ.

        `cov="white"` allows the variance to change (White 1980): each period's own ε̂(t) ε̂(t)′ stands in for
        Σ, with no small-sample factor. It rejects too often if there are few rows for each coefficient.

        >>> fit = fit_var(VAR([[0.5, 0.3], [0, 0.8]]).simulate(300, seed=1), p=1)
        >>> [fit.granger(a, b, cov="white").pvalue < 0.05 for a, b in [("y2", "y1"), ("y1", "y2")]]
        [True, False]
        """
        names, (T, k), n = self._sample.names, self._X.shape, len(self.sigma)
        causes = places(names, cause)
        effects = [i for i in range(n) if i not in causes] if effect is None else places(names, effect)
        if not causes or not effects or set(causes) & set(effects):
            raise ValueError("Name at least one cause and one effect, with no variable on both sides.")
        h, white = whole(horizon, "horizon", 1, T - k), choice(cov, "cov", ["classic", "white"]) == "white"
        rows, tested = T - h + 1, [self._first + n * j + i for j in range(self.p) for i in causes]
        Q, R = np.linalg.qr(self._X[:rows][:, [*np.delete(range(k), tested), *tested]])
        if np.any(np.abs(np.diag(R)) <= 1e-11 * np.linalg.norm(R, axis=0)):
            raise ValueError(
                f"Without its last {h - 1} rows, the regressors are collinear. Shorten the horizon."
            )
        Q, sd = Q[:, -len(tested) :], np.sqrt(np.diag(self.sigma))[effects]
        scores = (Q.T @ (self._sample.Y.to_numpy()[-rows:, effects] / sd)).ravel()
        weights = np.zeros((T, len(tested), len(effects), n))  # of each period's shocks in each score
        for j, psi in enumerate(respond(self.phi, np.eye(n), h - 1)[::-1]):
            weights[j : j + rows] += Q[:, :, None, None] * psi[effects] / sd[:, None]
        sizes = self.resid.to_numpy()[:, None, :, None] if white else np.linalg.cholesky(self.sigma)
        W = (weights @ sizes).transpose(1, 2, 0, 3).reshape(len(scores), -1)
        if white and np.linalg.matrix_rank(W, rtol=1e-7) < len(scores):
            raise ValueError(
                f"{T} rows cannot give White's covariance of {len(scores)} coefficients. Test fewer "
                'variables or lags, or use cov="classic".'
            )
        F = float(scores @ np.linalg.solve(W @ W.T, scores)) / len(scores)

        a, b = (joined(names[i] for i in group) for group in (causes, effects))
        if h > 1:
            b += f" {h} periods ahead"
        does, verb = ("does", "causes") if len(causes) == 1 else ("do", "cause")
        kind = "Block exogeneity" if len(effects) > 1 else "Granger causality"
        return Test(
            f"{kind} test in a {self._name}" + (", with White's covariance" if white else ""),
            F,
            null=f"{a} {does} not Granger-cause {b}",
            alternative=f"{a} Granger-{verb} {b}",
            _distribution=fisher(len(scores), len(effects) * (T - k)),
            _notes=[sample_text(self.resid.iloc[:, 0])],
        )

    def _report(self) -> Report:
        root = abs(self.process.eigenvalues[0])
        stable = f"The largest eigenvalue has modulus {root:.4f}, "
        if 0.98 < root < 1:
            stable += "so there may well be a unit root, which would make tests and bands unreliable."
        else:
            stable += f"so the VAR is {'stable' if root < 1 else 'unstable'}."
        return Report(
            f"{self._name} by least squares, with a column for each equation",
            self._table(),
            [self._footer(), stable],
        )


def fit_var(
    Y: Data, p: int, trend: str = "const", *, seasons: int | None = None, exog: Data = None
) -> VARFit:
    """Fit y(t) = c + Φ₁ y(t−1) + … + Φₚ y(t−p) + ε(t) to the columns of Y, by OLS in each equation.

    Given the first p rows, that is also Gaussian maximum likelihood. `.sigma` divides by the number of rows
    less the regressors in an equation, and `.loglik` by the rows alone. `trend` is `"none"`, `"const"` or
    `"trend"`. `seasons=4` adds centred quarterly dummies, and `exog` holds any other regressors.

    >>> Y = VAR([[0.5, 0.2], [0, 0.8]]).simulate(5000, seed=1)
    >>> (fit_var(Y, p=1).phi.round(1) + 0).tolist()
    [[[0.5, 0.2], [0.0, 0.8]]]
    """
    sample = prepared(Y, TRENDS[choice(trend, "trend", TRENDS)], seasons, exog)
    return VARFit(sample, sample.order(p))
