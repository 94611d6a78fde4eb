"""Fitting and forecasting ARMA, ARIMA and seasonal ARIMA models."""

from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from typing import Any, ParamSpec

import numpy as np
import pandas as pd

from ..basics._lags import multiply
from ..plumbing._data import beside, column, droppable, pieces, sample, with_holidays
from ..plumbing._dates import label
from ..plumbing._forecasts import Forecast
from ..plumbing._future import future
from ..plumbing._inputs import Array, Data, choice, flag, whole
from ..plumbing._matching import Piece
from ..plumbing._results import Report, figure, rounded, sample_text
from ._estimate import Estimate, Find
from ._likelihood import Lags, Orders, kept_lags, lags_text
from ._prediction import predict
from ._process import ARMA

_P = ParamSpec("_P")
_MOST_GAPS = 500
_FEWER_GAPS = "Use a shorter stretch of it, or fill them with ck.dated(data).interpolate()."


def _dummies(missing: Array) -> Array:
    return (np.arange(len(missing))[:, None] == np.flatnonzero(missing)).astype(float)


def arima_name(orders: Orders, d: int, D: int) -> str:
    (p, q), (P, Q, s) = map(lags_text, orders.lags[:2]), orders[2:5]
    name = f"ARIMA({p}, {d}, {q})" if d or s else f"ARMA({p}, {q})"
    return name + (f"({P}, {D}, {Q})[{s}]" if s else "")


class ARMAFit(Estimate):
    """A fitted model: `.params`, `.se`, `.cov`, `.sigma2`, `.loglik`, `.aic`, `.aicc`, `.hq`, `.bic`,
    `.resid`, `.nobs`, `.converged`, `.mean`, `.intercept`, `.process` and `.forecast`."""

    def __init__(
        self,
        data: pd.Series | pd.DataFrame,
        orders: Orders,
        *,
        d: int = 0,
        D: int = 0,
        drift: bool = False,
        mean: bool = True,
        exact: bool = True,
        given: Sequence[Piece] = (),
        holidays: Sequence[Any] = (),
        find: Find = None,
    ) -> None:
        """`data` is y, or a frame of y and then the regressors.

        `given` holds those as they came, perhaps with later dates. `holidays` are the gaps that were put in
        to keep the seasons in step.
        """
        self._given, self._holidays = given, holidays
        self._y, self._exog_names = (data, []) if data.ndim == 1 else (data.iloc[:, 0], list(data)[1:])
        self._level = ["drift"] if drift else ["mean"] if mean and not d + D else []
        self._difference = np.ones(1)
        for lag in [1] * d + [orders.s] * D:
            self._difference = np.convolve(self._difference, np.r_[1, np.zeros(lag - 1), -1])
        self._name, s = arima_name(orders, d, D), orders.s

        missing = np.isnan(self._y.to_numpy())
        if missing.sum() > _MOST_GAPS:
            closed = droppable(data.index[~missing]) and not s
            raise ValueError(
                f"{self._y.name} has {missing.sum()} gaps, and fit_arma handles up to {_MOST_GAPS}. "
                + (
                    "They look like weekends or holidays. Drop them with .dropna()."
                    if closed
                    else _FEWER_GAPS
                )
            )
        if missing.any():  # any values will do, because the dummies absorb them
            data = data.interpolate()
        values = data.to_numpy().reshape(len(data), -1)
        self._filled, self._exog = values[:, 0], values[:, 1:]
        w = self._y
        if d + D or missing.any():
            w = pd.Series(self._differenced(self._filled), data.index[d + s * D :], name=w.name)
        levels, names = self._regressors(self._exog), self._level + self._exog_names
        X = self._differenced(levels)
        if d + D and (gone := np.ptp(X, axis=0) + np.abs(X[0]) <= 1e-9 * np.ptp(levels, axis=0)).any():
            raise ValueError(
                f"Differencing removes the regressor {names[gone.argmax()]} altogether. Leave it out."
            )
        dummies = self._differenced(_dummies(missing))
        super().__init__(w, X, names, orders, exact=exact, dummies=dummies, find=find)

    def _differenced(self, x: Array) -> Array:
        return multiply(self._difference, x)[len(self._difference) - 1 :]

    def _regressors(self, exog: Array) -> Array:
        """The mean or drift, then `exog`. The drift is a trend that differencing turns into ones."""
        if self._level == ["drift"]:
            return np.column_stack([np.arange(len(exog)) / (len(self._difference) - 1), exog])
        return np.column_stack([np.ones((len(exog), len(self._level))), exog])

    @cached_property
    def resid(self) -> pd.Series:
        """One-step prediction errors, scaled to the common variance σ². There is none at a gap."""
        return super().resid.drop(self._holidays, errors="ignore") if len(self._holidays) else super().resid

    @property
    def mean(self) -> float:
        """μ: the mean of the series after any differencing, and net of the regressors."""
        return float(self._beta[0]) if self._level else 0.0

    @property
    def intercept(self) -> float:
        """c = μ (1 − φ₁ − … − φₚ)."""
        return float(self.mean * self._ar.sum())

    @property
    def process(self) -> ARMA:
        """The estimated process of the series after any differencing, and net of the regressors."""
        return ARMA(-self._ar[1:], self._ma[1:], self.intercept, self.sigma2**0.5)

    def forecast(self, steps: int, exog: Data = None) -> Forecast:
        """E(y(T+h) | the sample) for h = 1, …, steps, on the scale of y. `exog` holds future regressors.

        This runs the model forward with future shocks at zero. After a long sample the variance is
        σ²(1 + ψ₁² + … + ψ²ₕ₋₁).
        """
        steps = whole(steps, "steps", 1, 2000)
        dates, values = future(self._y.index, steps, self._given, exog)
        level = self._regressors(np.vstack([self._exog, values])) @ self._beta
        Z = np.column_stack([_dummies(self._y.isna().to_numpy()), self._filled - level[:-steps]])
        exact = self._search.likelihood.exact
        u, variance = predict(Z, steps, self._ar, self._ma, difference=self._difference, exact=exact)
        mean, se = level[-steps:] + u, np.sqrt(self.sigma2 * variance)
        return Forecast(pd.Series(mean, dates, name=self._y.name), pd.Series(se, dates), self._y, self._name)

    def _report(self) -> Report:
        method = "exact maximum likelihood" if self._search.likelihood.exact else "conditional least squares"
        notes = [sample_text(self._y)]
        if self._y.hasnans:
            notes[0] += f" Gaps: {self._y.isna().sum()}, the first at {label(self._y.isna().idxmax())}."
            if not len(self._holidays) and droppable(self._y.dropna().index):
                notes[0] += " If those are not periods of the series, drop them with .dropna()."
        if self._level:
            notes.append(
                f"The mean is μ = {figure(self.mean)}; the intercept is c = {figure(self.intercept)}."
            )
        if self._level == ["drift"]:
            notes[-1] += " Both refer to the differenced series."
        title = f"{self._name} for {self._y.name}, by {method}"
        return Report(title, rounded(self.to_frame()), notes + self._footer())


def _explaining_order(function: Callable[_P, ARMAFit]) -> Callable[_P, ARMAFit]:
    """Other programs take the orders as one tuple, with d in the middle."""

    @wraps(function)
    def checked(*args: _P.args, **kwargs: _P.kwargs) -> ARMAFit:
        order: Any = kwargs.get("order", args[1] if len(args) == 2 and "q" not in kwargs else None)
        if isinstance(order, tuple | list) or {"order", "seasonal_order"} & set(kwargs):
            p, d, q = order if isinstance(order, tuple | list) and len(order) == 3 else (1, 0, 1)
            seasons = f", seasonal={kwargs['seasonal_order']}" if "seasonal_order" in kwargs else ""
            listed = f" For only those AR lags, write ck.fit_arma(y, {order}, 0)."
            raise ValueError(
                f"Give the orders one by one, as in ck.fit_arma(y, p={p}, q={q}, d={d}{seasons})."
                + (listed if isinstance(order, list) and "order" not in kwargs and 0 not in order else "")
            )
        return function(*args, **kwargs)

    return checked


@_explaining_order
def fit_arma(
    y: Data,
    p: Lags,
    q: Lags,
    d: int = 0,
    seasonal: tuple[int, int, int, int] | None = None,
    exog: Data = None,
    method: str = "ml",
    *,
    drift: bool = False,
    mean: bool = True,
) -> ARMAFit:
    """Fit φ(L) Φ(Lˢ) (1 − L)ᵈ (1 − Lˢ)ᴰ (y(t) − μ − β′x(t)) = θ(L) Θ(Lˢ) ε(t).

    `seasonal` is (P, D, Q, s) and `exog` holds the regressors x. Differencing removes μ; `drift=True` gives
    a series that is differenced once a mean again, and `mean=False` holds μ at zero. `method="ml"` maximises
    the exact likelihood, across gaps too, and `"css"` minimises the conditional sum of squares.

    A list for p or q keeps only those lags, and holds the other coefficients at zero: 4 means lags 1 to 4,
    and [4] lag 4 alone. The criteria count those that are kept, and so should `fitted` in `ljung_box`.

    >>> fit = fit_arma(ARMA(phi=0.3, c=5).simulate(5000, seed=1), p=1, q=0)
    >>> round(fit.mean, 1), round(fit.intercept)
    (7.1, 5)
    >>> fit_arma(ARMA([0.5, 0, 0, 0.3], [0, 0.4]).simulate(2000, seed=1), [1, 4], [2]).params[:3].round(1)
    phi1      0.5
    phi4      0.3
    theta2    0.4
    dtype: float64
    """
    exact = choice(method, "method", ["ml", "css"]) == "ml"
    ar, ma, d = kept_lags(p, "p"), kept_lags(q, "q"), whole(d, "d", high=3)
    P, D, Q, s = _seasonal_orders(seasonal)
    if flag(drift, "drift") and d + D != 1:
        raise ValueError(
            "drift=True needs exactly one difference. Without differencing the mean is included."
        )
    mean, orders = flag(mean, "mean"), Orders.keeping(ar, ma, P, Q, s)
    return ARMAFit(orders=orders, drift=drift, mean=mean, **prepared(y, exog, orders, d, D, exact))


def prepared(y: Data, exog: Data, orders: Orders, d: int, D: int, exact: bool = True) -> dict[str, Any]:
    """The data, checked and trimmed for this model, as `ARMAFit` takes them."""
    data, given = inputs(y, exog)
    data, holidays = with_holidays(data, s := orders.s)
    if len(holidays) > (_MOST_GAPS if exact else 0):
        raise ValueError(
            f"Holidays such as {label(holidays[0])} would shift the seasons. The exact likelihood bridges "
            f"up to {_MOST_GAPS}, so use " + ("a shorter sample." if exact else 'method="ml".')
        )
    names = list(data)[1:] if given else []
    lost = d + s * D + s * max(orders.P, orders.Q) + (0 if exact else orders.p)
    data = sample(data, need=lost + sum(orders[:4]) + len(names) + 3, gaps=exact)
    if clash := set(names) & set(orders.names):
        raise ValueError(f"A regressor is called {clash.pop()}, like one of the coefficients. Rename it.")
    return {"data": data, "d": d, "D": D, "exact": exact, "given": given, "holidays": holidays}


def inputs(y: Data, exog: Data) -> tuple[Any, list[Piece]]:
    """y, or a frame of y and the regressors on its dates, and the regressors as they came."""
    given = [] if exog is None else pieces(exog, "x")
    return beside(y, given) if given else column(y), given


def _seasonal_orders(seasonal: Any) -> tuple[int, int, int, int]:
    if seasonal is None:
        return 0, 0, 0, 0
    if np.shape(seasonal) != (4,):
        raise ValueError(f"seasonal must be (P, D, Q, s), such as (0, 1, 1, 12), but it is {seasonal!r}.")
    P, D, Q = (whole(n, f"The seasonal {name}", high=4) for n, name in zip(seasonal, "PDQ", strict=False))
    return (
        (P, D, Q, whole(seasonal[3], "The length of the season, s,", 2, 366)) if P + D + Q else (0, 0, 0, 0)
    )
