"""Dynamic OLS: a cointegrating relation with standard errors that can be used."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..basics._correlation import autocorrelations
from ..basics._hac import KERNELS, andrews_bandwidth, chosen_bandwidth, long_run_covariance
from ..basics._regression import OLSFit, ols
from ..plumbing._inputs import Data, choice, whole
from ..plumbing._results import Report, Result, estimates, plural, rounded, sample_text
from ..plumbing._tests import Test
from ._residual_tests import relation_text, together


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DOLSFit(Result):
    """The relation's `.params`, with their long-run `.se` and `.cov`, and its equilibrium `.error`.

    `.short_run` has the coefficients on the leads and lags. `.resid` and `.nobs` are those of the whole
    regression, and `.bandwidth` is that of the long-run variance.
    """

    params: pd.Series
    se: pd.Series
    cov: pd.DataFrame
    error: pd.Series
    short_run: pd.Series
    resid: pd.Series
    nobs: int
    bandwidth: float
    _y: pd.Series
    _relation: OLSFit
    _notes: list[str]

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The columns `lower` and `upper`: estimate ± z × standard error."""
        return self._relation.interval(level)

    def test(self, name: str | Iterable[str], value: Data = 0) -> Test:
        """The test that the coefficient called `name` equals `value`, or for a list the joint test."""
        return self._relation.test(name, value)

    def to_frame(self) -> pd.DataFrame:
        return estimates(self.params, self.se)

    def _report(self) -> Report:
        notes = [f"In the long run, {relation_text(self._y.name, self.params)}.", *self._notes]
        return Report(f"Dynamic OLS regression of {self._y.name}", rounded(self.to_frame()), notes)


def dols(
    y: Data,
    X: Data,
    leads: int,
    lags: int,
    *,
    trend: str = "const",
    kernel: str = "qs",
    bandwidth: float | None = None,
) -> DOLSFit:
    """Fit y(t) = a + θ′x(t) + Σ δ(j)′Δx(t−j) + u(t), with j from −`leads` to `lags`.

    The changes absorb the correlation between the equilibrium error and the shocks to x, which biases a
    regression in levels and spoils its t ratios (Saikkonen 1991, Stock and Watson 1993). What is left may be
    autocorrelated, so the covariance is ω̂² (Z′Z)⁻¹ T / (T − k), where Z has all k regressors and ω̂² is the
    long-run variance of u. `kernel` and `bandwidth` are those of `long_run_variance`.

    `trend` is `"none"`, `"const"` or `"trend"`. Each x must have a unit root, with no cointegration among
    them, and y must be cointegrated with them. If u is persistent and the sample short, the intervals are too
    narrow.

    >>> import coursekit as ck
    >>> Y = ck.VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(500, seed=1)
    >>> fit = dols(Y.y1, Y.y2, leads=4, lags=4)
    >>> round(float(fit.params["y2"]), 1), fit.test("y2", 2).pvalue > 0.05
    (2.0, True)
    """
    choice(kernel, "kernel", KERNELS)
    data, leads, lags = together(y, X, trend, 8), whole(leads, "leads"), whole(lags, "lags")
    y, x, n = data.Y.iloc[:, 0], data.Y.iloc[:, 1:], len(data.names) - 1
    if leads + lags > (most := (len(y) - len(data.trend) - 2 * n - 4) // (n + 1)):
        advice = f"Keep leads + lags to {most} or less, or use" if most >= 0 else "Use"
        raise ValueError(
            f"{len(y)} observations are too few for {plural(leads, 'lead')} and {plural(lags, 'lag')} of "
            f"{plural(n, 'regressor')}. {advice} a longer sample."
        )
    levels = pd.DataFrame(np.hstack([data.terms, x]), y.index, data.trend + list(x))
    changes = [
        change.shift(j).rename(f"Δ{name}(t{-j:+})" if j else f"Δ{name}")
        for name, change in x.diff().items()
        for j in range(-leads, lags + 1)
    ]
    fit, names = ols(y, pd.concat([levels, *changes], axis=1), constant=False), list(levels)

    u = (fit.resid / fit.resid.std()).to_numpy()[:, None]
    bandwidth = chosen_bandwidth(None, bandwidth) or andrews_bandwidth(u, kernel)
    V = fit.cov.loc[names, names] * long_run_covariance(u, kernel, bandwidth).item() / np.mean(u**2)
    params, se = fit.params[names], pd.Series(np.sqrt(np.diag(V)), names)
    errors = (
        f"long-run ({'quadratic spectral' if kernel == 'qs' else kernel.title()}, bandwidth {bandwidth:.3g})"
    )
    notes = [
        f"The regression also has the change in each regressor, with {plural(leads, 'lead')} and "
        f"{plural(lags, 'lag')}: see .short_run.",
        f"Standard errors: {errors}. They assume cointegration, and are no test of it.",
        sample_text(fit.resid),
    ]
    rho = autocorrelations(u[:, 0], 1)[1]
    if rho > 0.25 and len(u) * (1 - rho) / (1 + rho) < 50:  # worth fewer than 50 independent observations
        notes.append(
            f"Caution: the residuals are persistent for a sample of this length (autocorrelation {rho:.2f}), "
            "so the standard errors are likely to be too small."
        )
    return DOLSFit(
        params=params,
        se=se,
        cov=V,
        error=(y - levels @ params).rename("equilibrium error"),
        short_run=fit.params.drop(names),
        resid=fit.resid,
        nobs=fit.nobs,
        bandwidth=bandwidth,
        _y=y,
        _relation=replace(fit, params=params, se=se, cov=V, _errors=errors),
        _notes=notes,
    )
