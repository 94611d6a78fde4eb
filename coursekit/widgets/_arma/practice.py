"""Identifying and forecasting a series whose process is not known."""

import warnings
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ... import datasets
from ...charts import Panel, band, line, points, vline
from ...charts._common import correlation_panel, fan, residual_acf_panel, time_label, unit_label
from ...core._inner import data_of, name_of
from ...core.arma._experiments import one_climb
from ...core.arma._fit import ARMAFit
from ...core.arma._likelihood import Orders
from ...core.arma._process import ARMA, written
from ...core.basics._correlation import correlogram, ljung_box
from ...core.plumbing._data import series
from ...core.plumbing._dates import Axis, label
from ...core.plumbing._inputs import Data, whole
from ...core.plumbing._results import plural, pvalue_text
from .._controls import Button, Choice, Slider, Toggle
from .._engine import Widget
from .._frame import View
from .._shared import fixed, sample_size

_ORDERS = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (1, 0), (2, 0), (0, 0), (0, 1), (1, 1), (0, 2)]


def _quiet_fit(y: pd.Series, p: int, q: int, d: int = 0) -> ARMAFit:
    """A fit that leaves it to the widget to report `.converged`."""
    find = one_climb if q and p + q > 2 else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The fit .* did not converge")
        y = series(y, need=p + q + d + 3, gaps=True)
        return ARMAFit(y, Orders(p, q), d=d, drift=d == 1, find=find)


def _mystery(seed: int, T: int) -> tuple[ARMA, pd.Series]:
    """A process whose every coefficient is large enough to be seen, and a sample from it."""
    rng, (p, q) = np.random.default_rng([seed, 1]), _ORDERS[seed % len(_ORDERS)]
    sign = rng.choice([1, 1, -1])
    a, b = rng.uniform(0.55, 0.85, 2)
    phi = [[], [sign * a], [sign * a * (1 + b - 0.15), 0.15 - b]][p]
    theta = [[], [sign * b], [sign * a, b]][q]
    process = ARMA(np.round(phi, 2), np.round(theta, 2))
    return process, process.simulate(T, rng)


def identify(p: int = 0, q: int = 0, T: int = 300, reveal: bool = False, seed: int = 0) -> Widget:
    """A mystery series with its correlogram. Guess p and q, see how they fit, and reveal the truth.

    >>> identify(p=1, reveal=True).meaning
    'Right: it is an ARMA(1, 0). Your ARMA(1, 0) shows no autocorrelation in its residuals (Ljung-Box ...'
    """

    def draw(p: int, q: int, T: int, reveal: bool, seed: int) -> View:
        truth, y = _mystery(seed, T)
        fit, sample, panels = _quiet_fit(y, p, q), correlogram(y, 15), []
        for name in ("acf", "pacf"):
            theory = getattr(truth, name)(15) if reveal else None
            panels.append(correlation_panel(name.upper(), getattr(sample, name), theory, sample.band))
            if p + q:
                guess = line(getattr(fit.process, name)(15).iloc[1:], label="your model", color="green")
                panels[-1].marks += (guess,)
        test = ljung_box(fit.resid, 15, p + q)
        meaning = (
            f"Your ARMA({p}, {q}) {'leaves' if test.pvalue < 0.05 else 'shows no'} autocorrelation in its "
        )
        meaning += f"residuals (Ljung-Box p-value {pvalue_text(test.pvalue)}). BIC = {fixed(fit.bic, 1)}."
        if reveal:
            order = len(truth.phi), len(truth.theta)
            meaning = f"{'Right: it is' if order == (p, q) else 'The truth is'} an ARMA{order}. {meaning}"
        return View(
            Panel(f"Simulated series number {seed + 1}", line(y), x="time t", y="y", wide=True),
            *panels,
            residual_acf_panel("ACF of your residuals", fit.resid, 15),
            model=written(truth) if reveal else "yₜ = ?",
            meaning=meaning if fit.converged else f"{meaning} The fit did not converge.",
        )

    return Widget(
        draw,
        p=Choice(p, range(3), label="your p"),
        q=Choice(q, range(3), label="your q"),
        T=sample_size(T, 1000, low=50),
        reveal=Toggle(reveal, label="Reveal"),
        seed=Button(seed, label="Next series", resets=["p", "q", "reveal"]),
    )


def forecast(
    y: Data = None, origin: Any = None, horizon: int = 12, p: int = 1, q: int = 0, d: int = 0
) -> Widget:
    """A fan chart from an ARIMA(p, d, q) fitted up to the date `origin`, against what then happened.

    `y` is any series, by default US real GDP growth. With d = 1 the model has a drift.

    >>> forecast(origin="2007Q4").meaning
    'ARMA(1, 0) fitted to the 243 observations up to 2007Q4. The 95% interval held 10 of the 12 outcomes.'
    """
    if y is None:
        y = (400 * np.log(datasets.load("us_quarterly").gdp).diff()).rename("US GDP growth, % a year")
    y, horizon = series(y, need=24, gaps=True), whole(horizon, "horizon", 1, 500)
    origins = y.dropna().index[19:]
    if origin is None:
        origin = origins[max(0, min(len(origins) * 3 // 4, len(origins) - 1 - horizon))]
    axis, dates = Axis(y.index), [label(date) for date in y.index]
    origin, y = y.index[axis.position(origin, "origin")], y.set_axis(axis.dates)
    longest, x, unit = max(24, horizon), time_label(y.index), unit_label(y.name)
    calendar = y.index.append(axis.ahead(longest))

    @lru_cache(maxsize=64)
    def fitted(n: int, p: int, q: int, d: int) -> ARMAFit:
        return _quiet_fit(y.iloc[:n], p, q, d)

    def draw(origin: Any, horizon: int, p: int, q: int, d: int) -> View:
        n = dates.index(str(origin)) + 1
        fit, ahead, actual = fitted(n, p, q, d), calendar[n : n + horizon], y.iloc[n : n + horizon]
        made = fit.forecast(horizon)
        made = replace(made, mean=made.mean.set_axis(ahead), se=made.se.set_axis(ahead))
        past = y.iloc[max(0, n - max(40, 2 * horizon)) : n]
        marks = [*fan(made), line(past, label="known at the origin")]
        meaning = f"{name_of(fit)} fitted to the {data_of(fit).count()} observations up to {origin}. "
        if actual.count():
            marks += [
                line(y.iloc[n - 1 : n + horizon], color="black", width=1),
                points(actual, label="what happened", color="black"),
            ]
            bounds = made.interval().loc[actual.index]
            inside = actual.between(bounds.lower, bounds.upper).sum()
            meaning += f"The 95% interval held {inside} of the {plural(actual.count(), 'outcome')}."
        else:
            meaning += "What happened next is not in the data."
        whole_series = [
            band(y.index[[0, n - 1]], y.min(), y.max(), label="fitted", color="grey"),
            line(y, width=1.2),
            vline(y.index[n - 1], label="origin", color="orange", style="solid"),
        ]
        steps = np.arange(horizon + 1)
        spread = (
            line(steps, np.append(0, made.se), label="by the model", color="orange"),
            points(steps[1:], made.se, color="orange"),
        )
        rounded = ARMA(fit.process.phi.round(2), fit.process.theta.round(2), float(f"{fit.intercept:.3g}"))
        return View(
            Panel(f"Forecast of {y.name}", *marks, x=x, y=unit, wide=True),
            Panel("The whole series", *whole_series, x=x, y=unit),
            Panel("Standard error of the forecast", *spread, x="horizon h", y="standard error"),
            model=written(rounded).replace("y", "Δy" if d else "y"),
            meaning=meaning if fit.converged else f"{meaning} The fit did not converge.",
        )

    return Widget(
        draw,
        origin=Choice(origin, origins, label="origin"),
        horizon=Slider(horizon, 1, longest, 1, label="horizon"),
        p=Choice(p, range(max(4, whole(p, "p", high=24)) + 1), label="p"),
        q=Choice(q, range(3), label="q"),
        d=Choice(d, range(2), label="d"),
    )
