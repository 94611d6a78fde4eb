"""Distributed lags, ADL and ARMA-X models, and their dynamic multipliers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics._correlation import by_lag
from ..basics._lags import lag_list, shifted
from ..plumbing._data import beside, sample
from ..plumbing._inputs import Array, Data, flag, whole
from ..plumbing._results import Report, Result, normal_quantile, rounded, sample_text
from ._estimate import Estimate
from ._likelihood import Lags, Orders, kept_lags, lags_text
from ._process import ARMA


def dynamic_multipliers(phi: Array, beta: Array, horizon: int) -> Array:
    """The coefficients of β(L) / φ(L): m(h) = β(h) + φ₁ m(h−1) + … + φₚ m(h−p)."""
    return ARMA(phi)._respond(np.append(beta, np.zeros(horizon + 1))[: horizon + 1])


@dataclass(frozen=True, repr=False, eq=False)
class Multipliers(Result):
    """`.values`, `.se`, `.lower` and `.upper`, by horizon. It can be indexed, and used as an array."""

    values: pd.Series
    se: pd.Series
    lower: pd.Series
    upper: pd.Series
    level: float
    _name: str

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype)

    def __getitem__(self, horizon: int | slice) -> Any:
        return self.values.iloc[horizon]

    def __len__(self) -> int:
        return len(self.values)

    def _report(self) -> Report:
        columns = {"multiplier": self.values, "std. error": self.se, "lower": self.lower, "upper": self.upper}
        note = f"The bounds are {self.level:.0%} delta-method intervals, one horizon at a time."
        return Report(self._name, pd.DataFrame(columns), [note])


class ARMAXFit(Estimate):
    """A fitted ARMA-X: `.params`, `.se`, `.cov`, `.sigma2`, `.loglik`, `.aic`, `.hq`, `.bic`, `.resid`,
    `.nobs`, `.converged`, `.process`, `.multipliers` and `.long_run`."""

    def __init__(self, data: pd.DataFrame, ar: list[int], ma: list[int], lags: list[int], x: str) -> None:
        self._y, self._x, self._lags = data.iloc[:, 0], x, lags
        self._name = f"ARMA-X({lags_text(ar)}, {lags_text(ma)})"
        self._own = Orders.keeping(ar, [])  # the lags of y, which enter as regressors
        self._phi, self._betas = self._own.names, [f"beta{j}" for j in lags]
        X, names = np.column_stack([np.ones(len(data)), data.to_numpy()[:, 1:]]), self._phi + self._betas
        super().__init__(
            self._y, X, ["const", *names], Orders.keeping([], ma), exact=False, dummies=np.empty((len(X), 0))
        )
        self._order = self.params.index.get_indexer(["const", *Orders.keeping(ar, ma).names, *self._betas])
        self.params = self.params.iloc[self._order]

    @property
    def process(self) -> ARMA:
        """The process that y would follow if x stayed at zero."""
        phi = self._own.spread(self.params[self._phi])
        return ARMA(phi, self._coefficients, self.params["const"], self.sigma2**0.5)

    @property
    def long_run(self) -> float:
        """The final effect on y of a lasting rise of one unit in x: Σβ / (1 − Σφ)."""
        self.process._require_stationary("long-run multiplier")
        return float(self.params[self._betas].sum() / (1 - self.params[self._phi].sum()))

    def multipliers(self, horizon: int, cumulative: bool = False, level: float = 0.95) -> Multipliers:
        """m(h) = ∂y(t+h)/∂x(t) for h = 0, …, horizon, or their running sums, with delta-method bands."""
        n = whole(horizon, "horizon", high=100_000) + 1
        phi, beta = self._own.spread(self.params[self._phi]), np.zeros(self._lags[-1] + 1)
        beta[self._lags] = self.params[self._betas]
        m = dynamic_multipliers(phi, beta, n - 1)
        # From φ(L) m(L) = β(L):  ∂m/∂φ(j) = Lʲ m(L) / φ(L)  and  ∂m/∂β(j) = Lʲ / φ(L).
        inputs = [np.append(np.zeros(j), m) for j in self._own.lags[0]]
        inputs += [np.append(np.zeros(j), 1) for j in self._lags]
        G = np.column_stack([dynamic_multipliers(phi, x, n - 1) for x in inputs])
        if flag(cumulative, "cumulative"):
            m, G = m.cumsum(), G.cumsum(axis=0)
        V = self.cov.loc[self._phi + self._betas, self._phi + self._betas].to_numpy()
        if np.isinf(V).any():
            raise ValueError("The likelihood is flat at this fit, so there are no bands. Try a smaller q.")
        values = by_lag(m, "multiplier", "horizon")
        se = by_lag(np.sqrt(np.sum(G @ V * G, axis=1)), "std. error", "horizon")
        margin = normal_quantile(level) * se
        title = f"{'Cumulative' if cumulative else 'Dynamic'} multipliers of {self._x} on {self._y.name}"
        return Multipliers(values, se, lower=values - margin, upper=values + margin, level=level, _name=title)

    def _report(self) -> Report:
        title = f"{self._name} for {self._y.name} on {self._x}, by conditional maximum likelihood"
        return Report(title, rounded(self.to_frame()), [sample_text(self._y), *self._footer()])


def fit_armax(y: Data, x: Data, p: Lags, q: Lags, lags: Lags) -> ARMAXFit:
    """Fit y(t) = c + φ₁ y(t−1) + … + β₀ x(t) + β₁ x(t−1) + … + ε(t) + θ₁ ε(t−1) + ….

    x enters at lags 0 to `lags`, or at those in a list. p and q may be lists of lags too. The likelihood is
    conditional on the first values, so with q = 0 (an ADL model) the coefficients are those of OLS.

    >>> import coursekit as ck
    >>> x, e = (ck.ARMA().simulate(2000, seed) for seed in (1, 2))
    >>> y = ck.ARMA(phi=0.5).filter(x + e)
    >>> round(fit_armax(y, x, p=1, q=0, lags=0).long_run)  # 1 / (1 − 0.5)
    2
    """
    ar, ma, data = kept_lags(p, "p"), kept_lags(q, "q"), beside(y, x, earlier=True)
    if data.shape[1] != 2:
        raise ValueError("x must be one series. For several regressors use ck.ols with ck.lagged.")
    chosen = lag_list(lags, 0, len(data))
    columns = [shifted(data.iloc[:, :1], [0, *ar]), shifted(data.iloc[:, 1:], chosen)]
    rows = sample(pd.concat(columns, axis=1), need=len(ar) + max(ma, default=0) + len(chosen) + 3)
    return ARMAXFit(rows, ar, ma, chosen, data.columns[1])
