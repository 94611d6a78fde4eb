"""A VAR with the Minnesota prior, as dummy observations (Bańbura, Giannone and Reichlin 2010)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import orth, solve_triangular
from scipy.special import multigammaln

from ..plumbing._inputs import Array, Data, choice, number, whole
from ..plumbing._names import places
from ..plumbing._results import Report, sample_text
from ..plumbing._tests import Test
from ..var._algebra import respond, stacked
from ..var._forecast import JointForecast
from ..var._process import VAR
from ..var._sample import TRENDS, Sample, lag_names, lags_of, prepared, triangle
from ..var._system import SystemFit

_SEARCHED = 0.001, 10.0


def ar1_scales(y: Array, terms: Array) -> Array:
    """The residual standard deviation of an AR(1) for each column, with a constant and these other terms."""
    basis = orth(np.c_[np.ones(len(y)), terms / np.maximum(np.abs(terms).max(axis=0), 1e-300)][1:])
    now, before = (x - basis @ (basis.T @ x) for x in (y[1:] - y[0], y[:-1] - y[0]))
    slope = (now * before).sum(axis=0) / np.maximum((before**2).sum(axis=0), 1e-300)
    return np.sqrt(((now - slope * before) ** 2).sum(axis=0) / (len(now) - basis.shape[1] - 1))


class BVARFit(SystemFit):
    """The posterior means `.phi`, `.sigma` and `.params`, and the standard deviations `.se`. The
    `.tightness`, the log marginal likelihood `.evidence`, `.resid`, `.nobs`, `.p` and the `.process`."""

    _bands = ("posterior", "monte_carlo")

    def __init__(self, sample: Sample, p: int, tightness: float | None, own: Array) -> None:
        y, names, m = sample.Y.to_numpy(), sample.names, len(sample.term_names)
        X, n, scales = np.hstack([sample.terms[p:], lags_of(y, p)]), len(names), ar1_scales(y, sample.terms)
        (T, k), self._first, self._name, self._own = X.shape, m, f"Bayesian VAR({p})", own
        if (exact := scales <= 1e-11 * np.abs(y).max(axis=0)).any():
            raise ValueError(
                f"{names[exact.argmax()]} follows from its own lag, with no shocks. Leave it out."
            )
        triangle(X[:, :m], sample.term_names)
        # A dummy row for each coefficient says that it is near its prior mean, and one for each variable
        # gives the size of its shocks. Least squares on the data and these rows is the posterior mean.
        pull = np.outer(np.arange(1, p + 1), scales).ravel()
        prior = np.hstack([np.zeros((n * p, m)), np.diag(pull), np.eye(n * p, n) * own * scales])
        rows, df = np.vstack([np.hstack([X, y[p:]]), np.eye(n, k + n, k) * np.c_[scales]]), T - m + n + 2
        constant = multigammaln(df / 2, n) - multigammaln(n / 2 + 1, n) - n * (T - m) / 2 * np.log(np.pi)

        def posterior(tightness: float) -> tuple[float, Array]:
            R = np.asarray(np.linalg.qr(np.vstack([prior / tightness, rows]), mode="r"))
            logs = np.log(np.abs(R.diagonal()))
            shrunk = np.log(pull / tightness).sum() - logs[:k].sum()
            return float(constant + n * shrunk + (n + 2) * np.log(scales).sum() - df * logs[k:].sum()), R

        self._is_chosen = tightness is None
        if tightness is None:
            from scipy.optimize import minimize_scalar  # slow to import

            rows = np.asarray(np.linalg.qr(rows, mode="r"))  # fewer of them, with the same cross-products
            search = {"bounds": np.log(_SEARCHED), "options": {"xatol": 1e-4}}
            tightness = float(np.exp(minimize_scalar(lambda x: -posterior(np.exp(x))[0], **search).x))
        self.tightness, (self.evidence, R) = tightness, posterior(tightness)
        self._root = solve_triangular(R[:k, :k], np.eye(k))
        self._squares = R[k:, k:].T @ R[k:, k:]
        self._df = df
        self._b, self.sigma = self._root @ R[:k, k:], self._squares / (df - n - 1)
        self._record(sample, p, X, y[p:], sample.term_names + lag_names(names, p))
        self._on_terms = self._b[:m]
        self.process = VAR(self.phi, sigma=self.sigma, **self._deterministic())

    def _lags(self, b: Array, z: Array | None = None) -> Array:
        return stacked(b[..., self._first :, :])

    def forecast(self, steps: int, exog: Data = None) -> JointForecast:
        """Run the posterior mean forward. The errors allow for the doubt about it, to first order.

        With the regressors x(h) of each step, that doubt acts like further shocks, whose covariance between
        two steps is x(h)′ V x(j) Σ, where V = (X′X)⁻¹ counts the dummy rows too.
        """
        made, Y = super().forecast(steps := whole(steps, "steps", 1, 200), exog), self._sample.Y.to_numpy()
        x = np.hstack(
            [self._sample.ahead(steps, exog)[1], lags_of(np.vstack([Y[-self.p :], made.mean]), self.p)]
        )
        U = np.linalg.qr((x @ self._root).T)[1]  # U′U = x V x′
        psi, cov = respond(self.phi, np.linalg.cholesky(self.sigma), steps - 1), made.cov
        for h in range(steps):
            effects = np.tensordot(U[: h + 1, : h + 1], psi[h::-1], 1)
            cov[h] += np.tensordot(effects, effects, ((0, 2), (0, 2)))
        se = pd.DataFrame(np.sqrt(np.diagonal(cov, 0, 1, 2)), *made.se.axes)
        return replace(made, se=se, _basis="allow for the doubt about the coefficients")

    def portmanteau(self, lags: int) -> Test:
        """Refused, since shrunken coefficients do not each cost a degree of freedom."""
        raise ValueError(
            "That test does not hold for a Bayesian VAR. Look at ck.cross_correlations(fit.resid)."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"posterior mean": self.params, "posterior s.d.": self.se})

    def _report(self) -> Report:
        how = ", which has the highest marginal likelihood" if self._is_chosen else ""
        centre = {(1,): "random walks", (0,): "white noise"}.get(tuple(set(self._own)), "the given own lags")
        notes = [
            f"Standard deviations are in brackets. {sample_text(self.resid.iloc[:, 0])}",
            f"Minnesota prior around {centre}, with tightness {self.tightness:.3g}{how}. "
            f"Log marginal likelihood {self.evidence:.2f}.",
        ]
        if self._is_chosen and not 1.01 * _SEARCHED[0] < self.tightness < _SEARCHED[1] / 1.01:
            notes.append("That is the end of the range that was searched.")
        y = self._sample.Y.to_numpy() - self._sample.Y.mean().to_numpy()
        if (brief := (y[1:] * y[:-1]).sum(axis=0) / (y**2).sum(axis=0) < self._own - 0.5).any():
            name = self._sample.names[brief.argmax()]
            notes.append(f"{name} is far from a random walk. For a growth rate, give own={{{name!r}: 0}}.")
        return Report(f"{self._name}: posterior means, with a column for each equation", self._table(), notes)


def fit_bvar(
    Y: Data,
    p: int,
    tightness: float | str = 0.2,
    *,
    own: float | Mapping[str, float] = 1,
    trend: str = "const",
    seasons: int | None = None,
    exog: Data = None,
) -> BVARFit:
    """A VAR whose coefficients are pulled towards those of random walks. They may outnumber the data.

    In equation i, the prior for lag l of variable j has the standard deviation `tightness` × σᵢ / (l σⱼ),
    where σ is the size of a variable's AR(1) residuals. `"best"` picks the tightness with the highest
    marginal likelihood. `own` is the prior mean of a variable's own first lag: one number, or a dict for
    those that are not 1. The other terms are as in `fit_var`. They have flat priors, so compare `.evidence`
    only between fits with the same terms, dates and lags.

    `.irf` and `.fevd` take `bands="posterior"`.

    >>> Y = VAR([[0.5, 0.2], [0, 0.8]]).simulate(100, seed=1)
    >>> (fit_bvar(Y, 1, tightness=1e-4).phi.round(2) + 0).tolist()
    [[[1.0, 0.0], [0.0, 1.0]]]
    """
    sample = prepared(Y, TRENDS[choice(trend, "trend", TRENDS)], seasons, exog)
    if (most := len(sample.Y) - len(sample.term_names) - 3) < 1:
        raise ValueError(f"{len(sample.Y)} observations are too few for a VAR. Use a longer sample.")
    p, given = whole(p, "p", 1, min(most, max(1, 3000 // len(sample.names)))), None
    if isinstance(tightness, str):
        choice(tightness, "A tightness that is no number", ["best"])
    elif not 1e-8 <= (given := number(tightness, "tightness")) <= 1e8:
        raise ValueError(
            f"tightness must lie from 1e-8, for the prior, to 1e8, for OLS, but it is {tightness}."
        )
    if isinstance(own, str | list | tuple):
        raise ValueError(
            'own is one number, or a dict with a 0 for each growth rate, as in own={"growth": 0}.'
        )
    named: Any = dict(own) if isinstance(own, Mapping) else dict.fromkeys(sample.names, own)
    centre = np.ones(len(sample.names))
    centre[places(sample.names, list(named))] = [number(value, "own") for value in named.values()]
    if np.abs(centre).max() > 1:
        raise ValueError(
            "own is a first autocorrelation: 1 for a level that wanders, and 0 for a growth rate."
        )
    return BVARFit(sample, p, given, centre)
