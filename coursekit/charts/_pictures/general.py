"""Series, correlograms, regressions, forecasts and tests."""

from dataclasses import replace
from functools import singledispatch
from typing import Any

import pandas as pd

from ...core._inner import data_of, name_of, null_of
from ...core.basics._correlation import Correlogram
from ...core.basics._regression import OLSFit
from ...core.plumbing._data import framed, pieces
from ...core.plumbing._dates import Axis
from ...core.plumbing._forecasts import Forecast
from ...core.plumbing._results import Result
from ...core.plumbing._tests import Test
from .._common import (
    correlation_panel,
    fan,
    frequency_panel,
    lines,
    null_density,
    residual_acf_panel,
    series_panel,
    timeline,
)
from .._panels import Panel, band, bars, line, vline


@singledispatch
def panels(data: Any) -> list[Panel]:
    if (
        isinstance(data, pd.Series | pd.DataFrame)
        and data.index.name == "frequency"
        and data.index.dtype == float
    ):
        if data.ndim == 2:
            return [frequency_panel("", *lines(data, 2), wide=True)]
        color = "orange" if data.name == "spectrum" else "blue"
        return [frequency_panel(data.name or "", line(data, color=color, width=2), wide=True)]
    drawn = []
    for piece in pieces(data, "y"):  # each on its own dates
        frame = framed([piece])
        for name, y in frame.set_axis(Axis(frame.index).dates).items():
            color = "orange" if y.index.name == "horizon" else "blue"
            by_lag = y.index.name in ("lag", "horizon")
            drawn.append(
                Panel(name, bars(y, color=color), x=y.index.name, y=name)
                if by_lag
                else series_panel(name, y, line(y))
            )
    return drawn


def overlaid(data: tuple[Any, ...]) -> Panel:
    """Several series on one time axis."""
    if any(isinstance(each, Result | Panel) for each in data):
        raise ValueError(
            "overlay=True is for series. Pick them out, as in ck.plot(y, forecast.mean, overlay=True)."
        )
    own = [panel for each in data for panel in panels(each)]
    marks = [panel.marks[0] for panel in own]
    if any(mark.kind != "line" for mark in marks) or len({bool(mark.dates) for mark in marks}) > 1:
        raise ValueError("These series do not have the same kind of dates, so they cannot share a panel.")
    names = [panel.title for panel in own]
    names = [f"{name} ({i})" if names.count(name) > 1 else name for i, name in enumerate(names, 1)]
    looks = lines(dict.fromkeys(names, pd.Series([0.0])))
    curves = [
        replace(look, x=mark.x, y=mark.y, dates=mark.dates) for look, mark in zip(looks, marks, strict=True)
    ]
    return Panel("", *curves, x=own[0].x, wide=True)


@panels.register
def _(panel: Panel) -> list[Panel]:
    return [panel]


@panels.register
def _(result: Correlogram) -> list[Panel]:
    both = result.acf, result.pacf
    return [correlation_panel(f"{r.name} of {data_of(result).name}", r, noise=result.band) for r in both]


@panels.register
def _(fit: OLSFit) -> list[Panel]:
    y = data_of(fit)
    marks = line(y, label="data"), line(fit.fitted, label="fitted", color="orange")
    return [
        series_panel(f"OLS fit to {y.name}", y, *marks),
        residual_acf_panel("ACF of the residuals", fit.resid),
    ]


@panels.register
def _(forecast: Forecast) -> list[Panel]:
    past = timeline(forecast)[0].iloc[-max(40, 4 * len(forecast.mean)) :]
    title = f"{name_of(forecast)} forecast of {past.name}"
    return [series_panel(title, past, line(past, label="data"), *fan(forecast))]


@panels.register
def _(test: Test) -> list[Panel]:
    (null, side), critical = null_of(test), test.critical["5%"]
    x, density = null_density(null)
    sides = {"upper": [x > critical], "lower": [x < critical], "both": [x < -critical, x > critical]}
    marks = [band(x[tail], 0, density[tail], label="reject at 5%", color="orange") for tail in sides[side]]
    marks.append(line(x, density, label="density under the null", color="orange"))
    marks.append(vline(test.statistic, label="statistic", color="blue", style="solid"))
    return [Panel(f"{test.name}: {null.name}", *marks, x="value of the statistic", y="density", wide=True)]
