"""Estimating a GARCH model, and forecasting with it."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arma._newton import jacobian
from ..arma._process import ARMA
from ..plumbing._dates import label
from ..plumbing._forecasts import Forecast
from ..plumbing._future import future
from ..plumbing._inputs import Array, Data, choice, flag, probability, whole
from ..plumbing._names import joined
from ..plumbing._results import Report, Result, figure, sample_text
from . import _shocks
from ._likelihood import GARCHLikelihood, Likelihood
from ._mean import Mean
from ._mean import returns as returns
from ._process import Process, ar_prefix, bounded
from ._search import climb, peak

_NUMBERED = "alpha", "gamma", "beta"


def _loss(mean: pd.Series, sigma: pd.Series, level: float, nu: float | None) -> pd.Series:
    if probability(level) < 0.5:
        raise ValueError(
            f"level is the probability of no breach. For a {level:.0%} tail, write {1 - level:g}."
        )
    return -(mean + sigma * _shocks.quantile(1 - level, nu)).rename(f"{100 * level:g}% value-at-risk")


@dataclass(frozen=True, repr=False, eq=False)
class VarianceForecast(Forecast):
    """The expected return `.mean`, its `.variance` around that, and the root of that, `.se`.

    `.volatility` is the root of the expected σ². It equals `.se`, unless AR terms pass earlier shocks on.
    """

    volatility: pd.Series
    _process: Any  # of the errors, a GARCH or an EGARCH
    _volatility: pd.Series  # in the sample
    _lags: int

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

    def exp(self, scale: float = 1) -> Any:
        """Refused: these are returns, and their sum is not Gaussian."""
        raise ValueError(
            "This forecasts each period's return, so .exp() would not give a price. For the price, fit its "
            "logs with ck.fit_arma(logs, p, q, d=1), and use .exp() on that forecast."
        )

    def to_frame(self) -> pd.DataFrame:
        table = pd.DataFrame({"mean": self.mean, "variance": self.variance, "volatility": self.volatility})
        if self._lags:
            table.insert(2, "std. error", self.se)
        return table

    def _report(self) -> Report:
        table = self.to_frame()
        notes = [self._process._meaning(), *(self._process._caveats() if len(table) > 1 else [])]
        if self._lags:
            notes.append(
                "The volatility is that of each period's own shock. The variance and the standard error "
                "also count the earlier shocks that the AR terms pass on."
                + (" They leave out the doubt about future premiums." if self._process.premium else "")
            )
        return Report(self._title, table, notes)


class GARCHFit(Result):
    """`.params` with `.se` (from the Hessian) and `.robust_se`, the series `.volatility`, `.resid` and
    `.std_resid`, and `.loglik`, `.aic`, `.bic`, `.nobs`, `.converged` and the fitted `.process`."""

    def __init__(
        self, model: type[Likelihood], mean: Mean, sizes: dict[str, int], *, conditional: bool = False
    ) -> None:
        self._mean, self._y, self._given, scale = mean, mean.y, mean.given, mean.scale
        names = mean.names + [
            f"{name}{j + 1}" if name in _NUMBERED else name for name, n in sizes.items() for j in range(n)
        ]
        if clash := [name for name in mean.regressors if names.count(name) > 1]:
            raise ValueError(f"A regressor is called {clash[0]}, like one of the coefficients. Rename it.")
        standard, X = mean.y.to_numpy() / scale, mean.basis.T.dot(mean.X.T)  # so that units do not matter
        self._likelihood = L = model(standard, X, {"mean": len(X)} | sizes, conditional=conditional)
        height, x, self._hessian, self._free, self.converged = peak(L)
        self._calm = L.is_calm(x)
        if self._calm:  # then β and a premium mean nothing, so climb again without them
            held = [i for name in ("premium", *_NUMBERED) for i in range(L.size)[L.where[name]]]
            height, x, self._hessian, self._free, self.converged = climb(L, L.guess(0, 0), np.array(held))
        self._x, self.nobs = x, len(standard) - L.skipped

        b, omega = L.where["mean"], L.where["omega"]
        self._units = J = np.eye(L.size)  # the derivatives of the coefficients with respect to x
        J[b, b], (J[omega], shift) = scale * mean.basis, L.omega_in_units(scale)
        J[L.where["premium"]] /= scale
        values = J @ x
        values[omega] += shift
        self._c = L.split(values)
        if sizes["nu"]:
            values[-1], J[-1, -1] = 1 / x[-1], -(x[-1] ** -2)  # from 1/ν, by the delta method
        self.params = pd.Series(values, names, copy=True)
        self.loglik = float(height - self.nobs * np.log(scale))
        self.aic, self.bic = (float(C * len(x) - 2 * self.loglik) for C in (2, np.log(self.nobs)))
        if self._c.nu and self._c.nu < 2.06:
            warnings.warn(
                "ν has run down to its limit, so the t distribution does not suit these returns, and the "
                "variances are not to be trusted. Look for many equal returns, as on days with no trading.",
                stacklevel=3,
            )
        if not self.converged:
            warnings.warn(
                "The search for the peak of the likelihood did not converge. Try fewer lags, or look for "
                "outliers.",
                stacklevel=3,
            )

    def _process(self, **mean: Any) -> Process:
        c = self._c
        return self._likelihood.process(c.omega, c.alpha, c.beta, c.gamma, nu=c.nu, premium=c.premium, **mean)

    @cached_property
    def _errors(self) -> Process:
        """The process of what the constant, the lags and the regressors leave."""
        return self._process()

    @cached_property
    def process(self) -> Any:
        """The process that the returns would follow if any regressors stayed at zero."""
        c, phi, _ = self._mean.split(self._c.mean)
        if not ARMA(phi).is_stationary:
            raise ValueError(
                f"The fitted AR part is not stationary, so it makes no process. Fit the changes in "
                f"{self._y.name} instead."
            )
        return self._process(mu=c / (1 - phi.sum()), phi=phi)

    @property
    def _name(self) -> str:
        return ar_prefix(self._mean.p) + self._errors._name

    def _paths(self, y: pd.Series, X: Array) -> tuple[pd.Series, pd.Series]:
        L, scale = self._likelihood, self._mean.scale
        e, h = L.paths(L.split(self._x), (y.to_numpy() - X.dot(self._c.mean)) / scale)
        resid = pd.Series(scale * e, y.index, name="residuals")
        return resid, pd.Series(scale * h**0.5, y.index, name="volatility")

    @cached_property
    def resid(self) -> pd.Series:
        return self._paths(self._y, self._mean.X)[0]

    @cached_property
    def volatility(self) -> pd.Series:
        """σ̂(t), which is known one period ahead."""
        return self._paths(self._y, self._mean.X)[1]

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

    def _se(self, V: Array) -> pd.Series:
        se = np.sqrt(np.abs(np.diag(self._units @ V @ self._units.T)))
        return pd.Series(np.where(self._free.any(axis=1), se, np.nan), self.params.index)

    @property
    def se(self) -> pd.Series:
        """From H⁻¹. A coefficient that has stopped at a limit has none, and gets NaN."""
        return self._se(self._inverse_hessian)

    @cached_property
    def robust_se(self) -> pd.Series:
        """From H⁻¹ S′S H⁻¹, with the scores in S, which holds for shocks of another shape (Bollerslev and
        Wooldridge 1992)."""
        half = jacobian(self._likelihood.terms, self._x, 1e-7) @ self._inverse_hessian
        return self._se(half.T @ half)

    def forecast(self, steps: int, exog: Data = None) -> VarianceForecast:
        """The expected return and variance in each of the next periods. `exog` holds future regressors."""
        process, steps = self._errors, whole(steps, "steps", 1, 100_000)
        dates, x = future(self._y.index, steps, self._given, exog)
        h = process._ahead(self.resid.to_numpy(), self.volatility.to_numpy() ** 2, steps)
        mean, variance = self._mean.ahead(self._c.mean, x, process.premium * h, h)
        return VarianceForecast(
            pd.Series(mean, dates, name=self._y.name),
            pd.Series(bounded(variance) ** 0.5, dates),
            self._y,
            self._name,
            volatility=pd.Series(h**0.5, dates, name="volatility"),
            _process=process,
            _volatility=self.volatility,
            _lags=self._mean.p,
        )

    def value_at_risk(self, level: float = 0.99, r: Data = None, exog: Data = None) -> pd.Series:
        """For each period, the loss that is exceeded with probability 1 − level, given the periods before
        and that period's regressors. So it is known in advance only if they are.

        With `r`, the fitted model is run over those returns, and `exog` holds their regressors. For a fair
        test, let them go past the sample. The next period's figure is in `.forecast(1).value_at_risk(level)`.
        """
        if r is None and exog is not None:
            raise ValueError("exog holds the regressors of other returns. Give those as r, or leave it out.")
        y, X, dates = (self._y, self._mean.X, self._y.index) if r is None else self._mean.carried_to(r, exog)
        e, sigma = self._paths(y, X)
        mean, sigma = (path.iloc[-len(dates) :].set_axis(dates) for path in (y - e, sigma))
        return _loss(mean, sigma, level, self._c.nu)

    def _cautions(self) -> list[str]:
        notes = []
        if self.se.isna().all():
            notes.append("The peak is flat, so there are no standard errors. Try fewer lags, or more data.")
        elif self._free.shape[1] < len(self.params):
            also = ", or α + γ," if isinstance(self._likelihood, GARCHLikelihood) else ""
            notes.append(f"A coefficient{also} has stopped at its limit. A dash marks one with no error.")
        if (z := self.std_resid.abs()).max() > 10 and not self._c.nu:
            notes.append(
                f"The shock at {label(z.idxmax())} is {z.max():.0f} standard deviations, and may distort the "
                "fit. "
                'Check it, or try dist="t".'
            )
        if not self.converged:
            notes.append("The search did not converge.")
        if self.nobs < 300:
            notes.append("The estimates are rough: GARCH needs several hundred observations.")
        return notes

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "std. error": self.se, "robust s.e.": self.robust_se})

    def _report(self) -> Report:
        table = self.to_frame()
        notes = [
            sample_text(self._y),
            *self._mean.notes(self._c.mean, bool(self._c.premium)),
            f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}.",
        ]
        notes.append(
            "Large shocks do not raise the variance here, so it is constant."
            if self._calm
            else self._errors._meaning()
        )
        notes += self._cautions()
        on = f" on {joined(self._mean.regressors)}" if self._given else ""
        title = f"{self._name} for {self._y.name}{on}, with {'t' if self._c.nu else 'normal'} draws"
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
    ar: int = 0,
    exog: Data = None,
) -> GARCHFit:
    """Fit σ²(t) = ω + α ε(t−1)² + β σ²(t−1) to returns by maximum likelihood, with `arch` lags of ε² and
    `garch` lags of σ².

    `mean` is `"const"` or `"zero"`, and `dist` is `"normal"` or `"t"`. `asymmetric` adds γ for negative
    shocks (the GJR model), and `in_mean` adds premium × σ²(t) to the mean. The recursion starts from the
    sample's variance. With `start="model"` it starts from the model's own, given the first returns.

    `ar` lags and the regressors in `exog` make the mean const + φ₁ r(t−1) + … + b′x(t), which is fitted
    together with the variance (Engle 1982). The first `ar` returns serve only as lags. As in `fit_armax`, and
    unlike in `fit_arma`, the lags are those of r itself, so b is the effect of x on impact.

    >>> import coursekit as ck
    >>> fit = fit_garch(ck.GARCH(0.1, 0.1, 0.8).simulate(20_000, seed=1))
    >>> fit.params.round(1).abs().to_dict()
    {'mu': 0.0, 'omega': 0.1, 'alpha1': 0.1, 'beta1': 0.8}
    >>> fit = fit_garch(ck.GARCH(0.1, 0.1, 0.8, mu=2, phi=0.5).simulate(20_000, seed=1), ar=1)
    >>> fit.params[["const", "phi1"]].round(1).tolist(), round(fit.process.mean, 1)
    ([1.0, 0.5], 2.0)
    """
    q, conditional = whole(arch, "arch", 1, 30), choice(start, "start", ["sample", "model"]) == "model"
    asymmetric, in_mean = flag(asymmetric, "asymmetric"), flag(in_mean, "in_mean")
    if conditional and in_mean:
        raise ValueError('A model with in_mean starts from the sample variance. Leave out start="model".')
    sizes = {
        "premium": int(in_mean),
        "omega": 1,
        "alpha": q,
        "gamma": q * int(asymmetric),
        "beta": whole(garch, "garch", 0, 10),
        "nu": int(choice(dist, "dist", ["normal", "t"]) == "t"),
    }
    equation = Mean(r, mean, ar, exog, others=sum(sizes.values()))
    return GARCHFit(GARCHLikelihood, equation, sizes, conditional=conditional)
