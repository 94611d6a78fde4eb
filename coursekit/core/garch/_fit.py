"""Estimating a GARCH model, and forecasting with it."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..arma._newton import jacobian
from ..basics._correlation import autocorrelations
from ..plumbing._data import column, droppable, observed, sample
from ..plumbing._dates import Axis, label
from ..plumbing._inputs import Array, Data, choice, flag, probability, whole
from ..plumbing._matching import precedes
from ..plumbing._results import Forecast, Report, Result, figure, sample_text
from . import _shocks
from ._likelihood import Likelihood
from ._process import GARCH, variances_ahead
from ._search import climb, peak

_NUMBERED = "alpha", "gamma", "beta"


def returns(r: Data, need: int) -> pd.Series:
    """The checked series, with a warning if it seems to be a price."""
    r = column(r, "r")
    if 0 < observed(r) < len(r) and (inside := r.loc[r.first_valid_index() : r.last_valid_index()]).hasnans:
        renumber = "" if droppable(inside.dropna().index) else ".reset_index(drop=True)"
        raise ValueError(
            f"{r.name} has a gap at {label(inside.isna().idxmax())}. If the market was closed, leave such "
            f"periods out with .dropna(){renumber}. Filling them in would invent calm ones."
        )
    r = sample(r, need)
    if autocorrelations(r.to_numpy(), 1)[1] > min(max(1 - 30 / len(r), 0.7), 0.9):
        warnings.warn(
            f"{r.name} looks like prices, and not returns: each value is very like the one before. "
            "Use 100 * np.log(prices).diff(), or ck.growth(prices).",
            stacklevel=3,
        )
    return r


def _loss(mean: pd.Series, sigma: pd.Series, level: float, nu: float | None) -> pd.Series:
    if probability(level) < 0.5:
        raise ValueError(
            f"level is the probability of no breach. For a {level:.0%} tail, write {1 - level:g}."
        )
    return -(mean + sigma * _shocks.quantile(1 - level, nu)).rename(f"{100 * level:g}% value-at-risk")


@dataclass(frozen=True, repr=False, eq=False)
class VarianceForecast(Forecast):
    """The expected return `.mean`, its expected `.variance`, and the root of that, `.se`."""

    _process: GARCH
    _volatility: pd.Series

    @property
    def variance(self) -> pd.Series:
        return (self.se**2).rename("variance")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The columns `lower` and `upper`, from the shock's distribution. Only the first row is exact."""
        margin = _shocks.quantile((1 + probability(level)) / 2, self._process.nu) * self.se
        return pd.DataFrame({"lower": self.mean - margin, "upper": self.mean + margin})

    def value_at_risk(self, level: float = 0.99) -> pd.Series:
        """The loss in each single period that is exceeded with probability 1 − level. The first is exact."""
        return _loss(self.mean, self.se, level, self._process.nu)

    def _report(self) -> Report:
        table = pd.DataFrame({"mean": self.mean, "variance": self.variance, "volatility": self.se})
        title = f"{self._name} forecast of {self._y.name}, made in {label(self._y.index[-1])}"
        return Report(title, table, [self._process._meaning()])


class GARCHFit(Result):
    """`.params` with `.se` (from the Hessian) and `.robust_se`, the series `.volatility`, `.resid` and
    `.std_resid`, and `.loglik`, `.aic`, `.bic`, `.nobs`, `.converged` and the fitted `.process`."""

    def __init__(self, r: pd.Series, sizes: dict[str, int], *, conditional: bool) -> None:
        self._y, self._scale = r, (scale := float(r.to_numpy().std()))
        standard = r.to_numpy() / scale  # so that units do not matter
        self._likelihood = L = Likelihood(standard, sizes, conditional=conditional)
        height, x, self._hessian, self._free, self.converged = peak(L)
        self._calm = L.is_calm(x)
        if self._calm:  # then β and a premium mean nothing, so climb again without them
            held = [i for name in ("premium", *_NUMBERED) for i in range(L.size)[L.where[name]]]
            height, x, self._hessian, self._free, self.converged = climb(L, L.guess(0, 0), np.array(held))
        self._x, self.nobs = x, len(r) - L.skipped

        names = [
            f"{name}{j + 1}" if name in _NUMBERED else name for name, n in sizes.items() for j in range(n)
        ]
        self._units = np.array([scale ** {"mu": 1, "premium": -1, "omega": 2}.get(name, 0) for name in names])
        values = self._units * x
        if sizes["nu"]:
            values[-1], self._units[-1] = 1 / x[-1], x[-1] ** -2  # from 1/ν, by the delta method
        self.params = pd.Series(values, names)
        self.loglik = float(height - self.nobs * np.log(scale))
        self.aic, self.bic = (float(C * len(x) - 2 * self.loglik) for C in (2, np.log(self.nobs)))

    @cached_property
    def process(self) -> GARCH:
        c, scale = self._likelihood.split(self._x), self._scale
        return GARCH(
            c.omega * scale**2, c.alpha, c.beta, c.gamma, mu=c.mu * scale, nu=c.nu, premium=c.premium / scale
        )

    def _paths(self, r: pd.Series) -> tuple[pd.Series, pd.Series]:
        e, h = self._likelihood.paths(self._likelihood.split(self._x), r.to_numpy() / self._scale)
        resid = pd.Series(self._scale * e, r.index, name="residuals")
        return resid, pd.Series(self._scale * h**0.5, r.index, name="volatility")

    @cached_property
    def resid(self) -> pd.Series:
        return self._paths(self._y)[0]

    @cached_property
    def volatility(self) -> pd.Series:
        """σ̂(t), which is known one period ahead."""
        return self._paths(self._y)[1]

    @property
    def std_resid(self) -> pd.Series:
        """ε̂/σ̂, which should be i.i.d. with variance one."""
        return (self.resid / self.volatility).rename("standardised residuals")

    @cached_property
    def _inverse_hessian(self) -> Array:
        """Along the directions that no limit blocks. Where the peak is flat, it is NaN."""
        free, H = self._free, -self._free.T @ self._hessian @ self._free
        size = np.sqrt(np.abs(H.diagonal())) + 1e-100
        if not np.isfinite(H).all() or np.linalg.eigvalsh(H / size / size[:, None])[0] < 1e-13:
            return np.full((len(free), len(free)), np.nan)
        return free @ np.linalg.inv(H) @ free.T

    def _errors(self, V: Array) -> pd.Series:
        se = np.sqrt(np.abs(np.diag(V))) * self._units
        return pd.Series(np.where(self._free.any(axis=1), se, np.nan), self.params.index)

    @property
    def se(self) -> pd.Series:
        """From H⁻¹. A coefficient that has stopped at a limit has none, and gets NaN."""
        return self._errors(self._inverse_hessian)

    @cached_property
    def robust_se(self) -> pd.Series:
        """From H⁻¹ S′S H⁻¹, with the scores in S, which holds for shocks of another shape (Bollerslev and
        Wooldridge 1992)."""
        half = jacobian(self._likelihood.terms, self._x, 1e-7) @ self._inverse_hessian
        return self._errors(half.T @ half)

    def forecast(self, steps: int) -> VarianceForecast:
        """The expected return and variance in each of the next periods."""
        process, dates = self.process, Axis(self._y.index).following(whole(steps, "steps", 1, 100_000))
        h = pd.Series(
            variances_ahead(process, self.resid.to_numpy(), self.volatility.to_numpy() ** 2, len(dates)),
            dates,
        )
        mean = (process.mu + process.premium * h).rename(self._y.name)
        return VarianceForecast(
            mean, h**0.5, self._y, process._name, _process=process, _volatility=self.volatility
        )

    def value_at_risk(self, level: float = 0.99, r: Data = None) -> pd.Series:
        """For each period, the loss that is exceeded with probability 1 − level, given the periods before.

        With `r`, the fitted model is run over those returns. For a fair test, let them go past the sample.
        The next period's figure is in `.forecast(1).value_at_risk(level)`.
        """
        r = self._y if r is None else returns(r, 3)
        if not 0.05 < r.std() / self._scale < 20:
            raise ValueError(
                "These returns are on another scale than the fitted ones. Is one set in per cent?"
            )
        follows = precedes(Axis(self._y.index), Axis(r.index))  # so the recursion must run through the sample
        run = pd.Series(np.append(self._y, r)) if follows else r
        e, sigma = (path.iloc[-len(r) :].set_axis(r.index) for path in self._paths(run))
        return _loss(r - e, sigma, level, self.process.nu)

    def _report(self) -> Report:
        table = pd.DataFrame({"estimate": self.params, "std. error": self.se, "robust s.e.": self.robust_se})
        notes = [
            sample_text(self._y),
            f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}.",
        ]
        notes.append(
            "Large shocks do not raise the variance here, so it is constant."
            if self._calm
            else self.process._meaning()
        )
        if self.se.isna().all():
            notes.append("The peak is flat, so there are no standard errors. Try fewer lags, or more data.")
        elif self._free.shape[1] < len(self.params):
            notes.append("A coefficient, or α + γ, has stopped at its limit. A dash marks one with no error.")
        if (z := self.std_resid.abs()).max() > 10 and not self.process.nu:
            notes.append(
                f"The shock at {label(z.idxmax())} is {z.max():.0f} standard deviations, and may distort the "
                "fit. "
                'Check it, or try dist="t".'
            )
        if not self.converged:
            notes.append("The search did not converge.")
        if self.nobs < 300:
            notes.append("The estimates are rough: GARCH needs several hundred observations.")
        title = f"{self.process._name} for {self._y.name}, with {'t' if self.process.nu else 'normal'} draws"
        return Report(title, table.map(lambda v: "–" if np.isnan(v) else figure(v)), notes)


def fit_garch(
    r: Data,
    arch: int = 1,
    garch: int = 1,
    mean: str = "const",
    dist: str = "normal",
    asymmetric: bool = False,
    in_mean: bool = False,
    *,
    start: str = "sample",
) -> GARCHFit:
    """Fit σ²(t) = ω + α ε(t−1)² + β σ²(t−1) to returns by maximum likelihood, with `arch` lags of ε² and
    `garch` lags of σ².

    `mean` is `"const"` or `"zero"`, and `dist` is `"normal"` or `"t"`. `asymmetric` adds γ for negative
    shocks (the GJR model), and `in_mean` adds premium × σ²(t) to the mean. The recursion starts from the
    sample's variance. With `start="model"` it starts from the model's own, given the first returns.

    >>> fit = fit_garch(GARCH(0.1, 0.1, 0.8).simulate(20_000, seed=1))
    >>> fit.params.round(1).abs().to_dict()
    {'mu': 0.0, 'omega': 0.1, 'alpha1': 0.1, 'beta1': 0.8}
    """
    q, conditional = whole(arch, "arch", 1, 30), choice(start, "start", ["sample", "model"]) == "model"
    asymmetric, in_mean = flag(asymmetric, "asymmetric"), flag(in_mean, "in_mean")
    if conditional and in_mean:
        raise ValueError('A model with in_mean starts from the sample variance. Leave out start="model".')
    sizes = {
        "mu": int(choice(mean, "mean", ["const", "zero"]) == "const"),
        "premium": int(in_mean),
        "omega": 1,
        "alpha": q,
        "gamma": q * int(asymmetric),
        "beta": whole(garch, "garch", 0, 10),
        "nu": int(choice(dist, "dist", ["normal", "t"]) == "t"),
    }
    fit = GARCHFit(returns(r, 5 * sum(sizes.values())), sizes, conditional=conditional)
    if sizes["nu"] and fit.params["nu"] < 2.06:
        warnings.warn(
            "ν has run down to its limit, so the t distribution does not suit these returns, and the "
            "variances are not to be trusted. Look for many equal returns, as on days with no trading.",
            stacklevel=2,
        )
    if not fit.converged:
        warnings.warn(
            "The search for the peak of the likelihood did not converge. Try fewer lags, or look for "
            "outliers.",
            stacklevel=2,
        )
    return fit
