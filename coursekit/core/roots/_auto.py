"""`auto_arima`: choosing the differences and then the orders, and saying why."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arma._estimate import Estimate
from ..arma._fit import ARMAFit, arima_name, inputs, prepared
from ..arma._hill import Peak
from ..arma._likelihood import Orders
from ..arma._search import Search
from ..arma._stepwise import Contest, Model
from ..basics._correlation import ljung_box
from ..plumbing._data import column, sample, with_holidays
from ..plumbing._dates import Axis
from ..plumbing._forecasts import log_scale
from ..plumbing._inputs import Data, choice, flag, whole
from ..plumbing._names import joined
from ..plumbing._results import Report, p_is, plural
from ..plumbing._tests import Test
from ._differences import LEAST, differences

CRITERIA = {"aicc": "AICc", "aic": "AIC", "bic": "BIC"}
_CLOSE = 2  # a rival this near the best has about as much support
_FAR = 20  # and one this far ahead is not to be passed over in silence


class AutoFit(ARMAFit):
    """The chosen fit, with `.order` (p, d, q), `.seasonal` (P, D, Q, s), `.tried`, `.residual_test` and
    `.refit`."""

    _if_cancelling = ""  # the search has tried the smaller model

    def __init__(
        self, data: Any, contest: Contest, reasons: list[str], *, d: int, D: int, **more: Any
    ) -> None:
        self._contest, self._reasons, self._model = contest, reasons, contest.best
        p, q, P, Q, constant = self._model
        self.order, self.seasonal = (p, d, q), (P, D, Q, contest.s)
        orders = Orders(p, q, P, Q, contest.s if P + D + Q else 0)
        peak = contest.trials[self._model].peak
        super().__init__(data, orders, d=d, D=D, find=lambda _: peak, **_constant(constant, d + D), **more)

    def _called(self, model: Model) -> str:
        d, (_, D, _, s) = self.order[1], self.seasonal
        name = arima_name(Orders(*model[:4], s if model.P + D + model.Q else 0), d, D)
        return name + {(0, False): " with zero mean", (1, True): " with drift"}.get(
            (d + D, model.constant), ""
        )

    @property
    def tried(self) -> pd.DataFrame:
        """Every model that was fitted, best first. One that is ruled out has infinite scores."""
        rows = {
            self._called(model): model._asdict()
            | {name: np.inf if trial.fault else trial.scores[name] for name in CRITERIA}
            | {"step": step, "ruled out": trial.fault}
            for step, (model, trial) in enumerate(self._contest.trials.items(), 1)
        }
        table = pd.DataFrame(rows.values(), pd.Index(rows, name="model"))
        return table.sort_values(self._contest.criterion, kind="stable")

    def _ljung_box(self, robust: bool) -> Test:
        e, fitted = self.resid.dropna().reset_index(drop=True), sum(self._model[:4])
        lags = max(min(max(2 * self.seasonal[3], 10), len(e) // 5), fitted + 3)
        return ljung_box(e, min(lags, len(e) - 1), fitted, robust)

    @cached_property
    def residual_test(self) -> Test:
        """Ljung-Box, over two seasons or ten lags, but no more than a fifth of the sample."""
        return self._ljung_box(robust=False)

    def refit(self, y: Data, exog: Data = None) -> ARMAFit:
        """This model fitted to other data, with no new search. It can be a model in `evaluate_forecasts`."""
        if exog is None and not all(x.axis for x in self._given):
            raise ValueError("The regressors have no dates. Give them the index of y, and search again.")
        both = pd.concat([self._y, column(y)], axis=1).dropna().to_numpy()
        if log_scale(*both.T):
            raise ValueError(
                "This model was chosen for the logs of that series. Refit it to them: in "
                "evaluate_forecasts, write lambda known: fit.refit(np.log(known))."
            )
        d, D, orders = self.order[1], self.seasonal[1], self._search.orders
        data = prepared(y, (self._given or None) if exog is None else exog, orders, d, D)
        return ARMAFit(orders=orders, find=self._again, **_constant(self._model.constant, d + D), **data)

    def _again(self, search: Search) -> Peak:
        """One climb from the earlier estimates is enough, unless it fails."""
        peak = search.ascend(self._coefficients) if len(self._coefficients) else None
        return peak if peak and peak.converged else search.maximise()

    def _rivals(self) -> str:
        contest, name = self._contest, CRITERIA[self._contest.criterion]
        ranked, best = sorted(contest.trials, key=contest.score)[1:], contest.score(self._model)
        gaps = {self._called(m): contest.score(m) - best for m in ranked if contest.score(m) < np.inf}
        close = [f"{model} (+{gap:.1f})" for model, gap in gaps.items() if gap < _CLOSE]
        words = f"Search: of {plural(len(contest.trials), 'model')}, this has the lowest {name}, {best:.2f}."
        if out := len(ranked) - len(gaps):
            words += f" Ruled out as unstable: {out}."
        for root, advice in ("AR", "too few"), ("MA", "too many"):
            lost = [t.scores[contest.criterion] for t in contest.trials.values() if t.fault.startswith(root)]
            if (lead := best - min(lost, default=best)) > _FAR:
                words += (
                    f" One with an {root} root near the unit circle scored {lead:.0f} lower, which suggests "
                    f"{advice} differences."
                )
        if close:
            more = [f"{len(close) - 3} more"] if len(close) > 4 else close[3:]
            return f"{words} About as good: {joined(close[:3] + more)}."
        nearest = [f" The next is {model} (+{gap:.1f})." for model, gap in gaps.items()]
        return words + "".join(nearest[:1])

    def _verdict(self) -> str:
        test = self.residual_test
        found = f"the Ljung-Box test of {test.null} ({p_is(test.pvalue)})"
        if test.pvalue >= 0.05:
            return f"Residuals: they pass {found}."
        if (robust := self._ljung_box(robust=True).pvalue) >= 0.05:
            return f"Residuals: they fail {found}, but pass if their variance may change ({p_is(robust)})."
        return (
            f"Residuals: they fail {found}, so the intervals may mislead. Look for a season, a break, an "
            "outlier or a missing regressor."
        )

    def _report(self) -> Report:
        title, table, notes = super()._report()
        title = title.replace(self._name, self._called(self._model), 1)
        work = [f"Differences: {' '.join(self._reasons)}", self._rivals(), self._verdict()]
        return Report(title, table, [*notes, *work])


def _constant(wanted: bool, n: int) -> dict[str, Any]:
    """As `fit_arma` is asked for it, after n differences."""
    return {"drift": wanted and n == 1, "mean": wanted or n > 0}


def _blanks(data: Any, s: int, drift: bool | None, shared: dict[str, Any]) -> dict[bool, Estimate]:
    """The fit with no lags, without a constant and with one, as far as each is allowed."""
    n, blanks = shared["d"] + shared["D"], dict[bool, Estimate]()
    for constant in [False] if n > 1 else [False, True] if drift is None or not n else [drift]:
        try:
            blanks[constant] = ARMAFit(data, Orders(0, 0, s=s), **_constant(constant, n), **shared)
        except ValueError as error:  # a trend among the regressors is already a drift
            if not blanks or "regressor" not in str(error):
                raise
    return blanks


def auto_arima(
    y: Data,
    period: int | None = None,
    exog: Data = None,
    *,
    d: int | None = None,
    D: int | None = None,
    drift: bool | None = None,
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    criterion: str = "aicc",
    stepwise: bool = True,
) -> AutoFit:
    """Choose and fit a seasonal ARIMA model, as Hyndman and Khandakar (2008) do.

    A strong season is differenced away, and then the series is differenced until KPSS does not reject. With
    regressors `exog`, both rules look at the residuals of a regression on them. From five first models the
    search moves to any neighbour with a lower `criterion`: "aicc", "aic" or "bic". With `stepwise=False` it
    tries all that have at most five AR and MA coefficients. Print the fit to see its reasons.

    `period` is the length of the season, and 1 means none. By default the dates tell: it is a year of months,
    quarters or weeks, a week of seven days, or a day of hours. `d`, `D` and `drift` overrule the search.

    >>> import coursekit as ck
    >>> fit = auto_arima(np.log(ck.datasets.load("airline").passengers))
    >>> fit.order, fit.seasonal, round(fit.aicc, 1)
    ((0, 1, 1), (0, 1, 1, 12), -483.2)
    """
    choice(criterion, "criterion", CRITERIA)
    drift, stepwise = None if drift is None else flag(drift, "drift"), flag(stepwise, "stepwise")
    data, given = inputs(y, exog)
    axis = Axis(data.index)
    s = axis.season if period is None else whole(period, "period", 1, 366)
    data, holidays = with_holidays(data, s := s if s > 1 else 0)
    data = sample(data, need=LEAST + 2 * len(given), gaps=True)
    d, D, reasons = differences(pd.DataFrame(data), s, d, D)
    if not (s or period or axis.per_year):
        reasons.append("No season was sought, as no period was given.")
    if drift and d + D != 1:
        raise ValueError(
            f"drift=True needs exactly one difference. {' '.join(reasons)} Give d and D yourself."
        )

    shared: dict[str, Any] = {"d": d, "D": D, "given": given, "holidays": holidays}
    third = len(data) // 3
    p, q = (min(whole(n, name, high=24), third) for n, name in ((max_p, "max_p"), (max_q, "max_q")))
    P, Q = (min(whole(n, name, high=4), s and third // s) for n, name in ((max_P, "max_P"), (max_Q, "max_Q")))
    largest = Model(min(p, s - 1) if P else p, min(q, s - 1) if Q else q, P, Q, True)
    contest = Contest(_blanks(data, s, drift, shared), s, largest, criterion)
    with np.errstate(all="ignore"):
        contest.run(contest.stepwise if stepwise else contest.every)
    return AutoFit(data, contest, reasons, **shared)
