"""Judging forecasts out of sample."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from ..basics._stl import STRONG, seasonal_strength
from ..plumbing._data import series
from ..plumbing._dates import Axis, label, span
from ..plumbing._inputs import Array, Data, choice, flag, probability, whole
from ..plumbing._names import joined
from ..plumbing._progress import progress
from ..plumbing._results import Report, Result, normal_quantile
from ._fit import fit_arma
from ._likelihood import Lags
from ._origins import forecast_from, in_units_of, is_of_another, last_step, require_origin, season_of, slots

Model = tuple[Lags, Lags] | Callable[[pd.Series], Any]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Evaluation(Result):
    """By target date: `.forecasts`, the ends `.lower` and `.upper` of their intervals, `.actual` and
    `.errors` (actual minus forecast). By model: `.rmse`, `.mae`, `.mase` and `.coverage`."""

    forecasts: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    actual: pd.Series
    horizon: int
    level: float
    _first: pd.Series  # the data up to the first origin
    _period: int | None
    _change: float  # the mean of |y(t) − y(t − period)| in them
    _notes: list[str]

    @property
    def errors(self) -> pd.DataFrame:
        return self.forecasts.rsub(self.actual, axis=0)

    @property
    def rmse(self) -> pd.Series:
        return (self.errors**2).mean() ** 0.5

    @property
    def mae(self) -> pd.Series:
        return self.errors.abs().mean()

    @property
    def mase(self) -> pd.Series:
        """The MAE, over the mean of |y(t) − y(t − period)| up to the start (Hyndman and Koehler 2006)."""
        return self.mae / (self._change or np.nan)

    @property
    def coverage(self) -> pd.Series:
        """The share of the outcomes that fell inside their intervals. NaN for a model that gives none."""
        inside = self.lower.le(self.actual, axis=0) & self.upper.ge(self.actual, axis=0)
        return inside.mean().where(self.lower.notna().all())

    def to_frame(self) -> pd.DataFrame:
        columns = {"mean error": self.errors.mean(), "MAE": self.mae, "RMSE": self.rmse, "MASE": self.mase}
        return pd.DataFrame(columns | {f"{100 * self.level:g}% coverage": self.coverage})

    def _report(self) -> Report:
        table, y = self.to_frame(), self._first
        table[table.columns[-1]] = self.coverage.map("{:.0%}".format, na_action="ignore")
        lag = f"over {self._period} periods" if (self._period or 1) > 1 else "from one period to the next"
        notes = [
            *self._notes,
            f"MASE is the MAE as a share of the mean absolute change {lag}, up to the start.",
        ]
        if len(self.actual) < 10 + self.horizon:
            notes.append("With so few forecasts, these scores are rough.")
        s = 1 if self._period else Axis(y.index).season
        if s > 1 and len(y) > 2 * s and seasonal_strength(y.to_numpy(), s) > STRONG:
            notes.append(f"{y.name} is seasonal. For a benchmark that knows it, give period={s}.")
        return Report(f"{self.horizon}-step forecasts of {y.name}, out of sample", table.fillna("–"), notes)


def naive(y: Array, h: int, s: int) -> tuple[float, float]:
    """The latest value of the same season, and its standard error if y is a random walk in steps of s."""
    same = y[::-1][-h % s :: s]  # which has NaN on a holiday
    skipped, changes = np.isfinite(same).argmax(), pd.Series(y[s:] - y[:-s])
    return same[skipped], np.sqrt(((h - 1) // s + 1 + skipped) * (changes**2).mean())


def _averaged(average: Any, models: Mapping[str, Model], rules: list[str]) -> list[str]:
    """The names of the forecasts that go into the average."""
    if isinstance(average, list | tuple):
        names = list(
            dict.fromkeys(choice(name, "Each name in average", [*models, *rules]) for name in average)
        )
    elif flag(average, "average"):
        names = list(models)
    else:
        return []
    if len(names) < 2:
        raise ValueError('An average needs two models or more. Name them, as in average=["AR", "no change"].')
    return names


def evaluate_forecasts(
    y: Data,
    models: Mapping[str, Model],
    start: Any,
    horizon: int = 1,
    window: int | None = None,
    *,
    exog: Data = None,
    period: int | None = None,
    average: bool | Sequence[str] = False,
    level: float = 0.95,
    point: str = "mean",
) -> Evaluation:
    """At each date from `start` on, refit each model to the data so far and forecast `horizon` steps ahead.

    A model is an ARMA order (p, q), or a function from a series to a forecast, or to a fit that has
    `.forecast(steps)`. As in `fit_arma`, p and q may be lists: ([1, 4], 0) is an AR with lags 1 and 4.
    For a VAR, write `lambda known: fit_var(Y.loc[known.index], p)`, where y is a column of Y.
    A model of the logs of y has its forecasts put back into units, and `point` is their "mean" or "median".
    A model with regressors is given their actual future values: those that it holds, or else those in `exog`.

    The benchmarks "no change" and "mean" are added, and with a `period` so is "seasonal naive", the last
    value of the same season. `average` adds the mean of all the models, or of those that it lists. `window`
    keeps only that many recent observations. `level` is that of the intervals.

    >>> import coursekit as ck
    >>> y = ck.ARMA(phi=0.5).simulate(300, seed=1)
    >>> evaluate_forecasts(y, {"AR(1)": (1, 0)}, start=200).rmse.idxmin()
    'AR(1)'
    >>> y = ck.datasets.load("airline").passengers
    >>> airline = lambda known: ck.fit_arma(np.log(known), 0, 1, 1, (0, 1, 1, 12))
    >>> evaluate_forecasts(y, {"logs": airline}, "1958-12", period=12).mase.round(1).to_dict()
    {'logs': 0.4, 'no change': 1.5, 'mean': 6.7, 'seasonal naive': 1.7}
    """
    y, horizon, level = series(y), whole(horizon, "horizon", 1), probability(level)
    choice(point, "point", ["mean", "median"])
    axis, z = Axis(y.index), normal_quantile(level)
    first = axis.position(start, "start")
    if first + horizon >= len(y):
        raise ValueError(f"There are no data {horizon} periods after {label(y.index[first])}. Start earlier.")
    window = None if window is None else whole(window, "window", 1, first + 1)
    s = 1 if period is None else whole(period, "period", 1, 10_000)
    if s > 1 and s >= (window or first + 1):
        raise ValueError(f"The first forecast needs more than a season of {s} behind it. Start later.")
    if not isinstance(models, Mapping) or not all(
        callable(m) or np.array(m, object).shape[:1] == (2,) for m in models.values()
    ):
        raise ValueError(
            'models must map names to orders (p, q) or to functions, as in {"AR(1)": (1, 0)}. For the model '
            'that auto_arima chose, write {"ARIMA": fit.refit}.'
        )
    rules, places = ["no change", "mean", *["seasonal naive"] * (s > 1)], cache(partial(slots, axis))
    spaced = pd.Series(y.to_numpy(), places(s)).reindex(range(places(s)[-1] + 1))
    parts = _averaged(average, models, rules)
    if taken := [name for name in [*rules, *["average"] * bool(parts)] if name in models]:
        raise ValueError(f'"{taken[0]}" is one of the benchmarks, which are added for you. Use other names.')

    rows, told, logged, astray = [], {}, {}, dict[str, bool]()
    for end in progress(range(first + 1, len(y) - horizon + 1), "Forecasting"):
        past, row = slice(end - (window or end), end), {}
        known = y.iloc[past]
        for name, model in models.items():
            fit = model(known) if callable(model) else fit_arma(known, *model)
            origin, *later = places(season_of(fit, s))[end - 1 : end + horizon]
            made, told[name] = forecast_from(fit, name, y, past, np.subtract(later, origin), exog)
            if callable(model):
                made, logged[name] = in_units_of(known, made)
                require_origin(made, fit, name, known, axis.dates[end - 1 : end + 1])
                astray[name] = astray.get(name) or is_of_another(made, known)
            row[name] = last_step(made, later[-1] - origin, point, level)
        simple = {
            "no change": naive(known.to_numpy(), horizon, 1),
            "mean": (known.mean(), known.std() * np.sqrt(1 + 1 / len(known))),
        }
        if s > 1:
            oldest, origin, target = places(s)[[past.start, end - 1, end - 1 + horizon]]
            simple["seasonal naive"] = naive(spaced.to_numpy()[oldest : origin + 1], target - origin, s)
        row |= {name: (mean, mean - z * se, mean + z * se) for name, (mean, se) in simple.items()}
        rows.append(row | ({"average": np.mean([row[name] for name in parts], axis=0)} if parts else {}))
    if exog is not None and not any(told.values()):
        raise ValueError(
            "No model uses exog. Fit one with it, as in lambda known: ck.fit_arma(known, 1, 0, exog=x)."
        )

    actual = y.iloc[first + horizon :]
    data = f"the last {window} observations" if window else "all the data so far"
    notes = [f"{len(actual)} forecasts for {span(actual.index)}, each model refitted on {data}."]
    remarks = {
        "The actual future values of the regressors were given to {}.": told,
        f"Put back from logs into units, as {point}s: {{}}.": logged,
        "The average is of {}, and so are the ends of its intervals.": dict.fromkeys(parts, True),
        "Beware: {} was fitted to neither y nor its logs, yet is scored against y.": astray,
    }
    for words, applies in remarks.items():
        if names := [str(name) for name in applies if applies[name]]:
            notes.append(words.format(joined(names)))
    if any(astray.values()):
        warnings.warn(f"{notes[-1]} Fit y or its logs, and for differences give d=1.", stacklevel=2)
    cells = np.array([list(row.values()) for row in rows], float)
    forecasts, lower, upper = (pd.DataFrame(cells[..., i], actual.index, list(rows[0])) for i in range(3))
    return Evaluation(
        forecasts=forecasts, lower=lower, upper=upper, actual=actual, horizon=horizon, level=level,
        _first=y.iloc[: first + 1], _period=period and s, _notes=notes,
        _change=spaced.iloc[: places(s)[first] + 1].diff(s).abs().mean(),
    )  # fmt: skip
