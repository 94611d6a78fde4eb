"""The panels that results and widgets both use."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from ..core._inner import data_of
from ..core.basics._correlation import correlogram
from ..core.plumbing._dates import Axis
from ..core.plumbing._forecasts import Forecast, Lognormal
from ..core.plumbing._inputs import Array
from ..core.plumbing._tests import Distribution
from ._panels import Limits, Mark, Panel, band, bars, line, points

PALETTE = ["blue", "orange", "green", "purple", "black", "grey"]


def lines(
    frame: pd.DataFrame | Mapping[str, pd.Series], width: float = 1.6, colors: Sequence[str] = PALETTE
) -> list[Mark]:
    """A curve for each column. Dashes take over when the colours run out."""
    looks = cycle((color, style) for style in ("solid", "dashed", "dotted") for color in colors)
    return [
        line(y, label=name, color=color, style=style, width=width)
        for (name, y), (color, style) in zip(frame.items(), looks, strict=False)
    ]


def time_label(index: pd.Index) -> str:
    return "date" if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) else str(index.name or "time t")


def unit_label(name: str) -> str:
    """The "%" of "Growth, %", or else the whole name."""
    return name.rpartition(", ")[2]


def series_panel(title: str, y: Any, *marks: Mark, wide: bool = True, unit: str | None = None) -> Panel:
    """Marks on the time axis of y, by default in its units. Codes such as 202012 are drawn as their dates."""
    index = y.index
    if index.dtype.kind in "if" and (axis := Axis(index)).is_time:
        on, index = line(axis.dates, index), axis.dates
        marks = tuple(replace(mark, x=np.interp(mark.x, on.y, on.x), dates=on.dates) for mark in marks)
    return Panel(title, *marks, x=time_label(index), y=unit or unit_label(y.name), wide=wide)


def frequency_panel(
    title: str, *marks: Mark, y: str = "density", ylim: Limits = None, wide: bool = False
) -> Panel:
    xlim = -0.03, np.pi + 0.03
    return Panel(title, *marks, x="frequency ω, radians", y=y, xlim=xlim, ylim=ylim, wide=wide)


def named(panel: Panel, names: list[str]) -> Panel:
    """With these names for 1, 2, … on its horizontal axis."""
    panel._names = names
    return panel


def null_density(null: Distribution) -> tuple[Array, Array]:
    edges = np.linspace(null.inverse(0.999), null.inverse(0.001), 301)
    return (edges[1:] + edges[:-1]) / 2, -np.diff(null.tail(edges)) / np.diff(edges)


def correlation_panel(
    title: str, sample: pd.Series | None, theory: pd.Series | None = None, noise: float = 0, note: str = ""
) -> Panel:
    """Correlations, given from lag 0 and drawn from lag 1: bars, and dots for theory over a sample."""
    marks, n = [], max(2, *(len(values) for values in (sample, theory) if values is not None))
    if noise:
        marks.append(band([0.4, n - 0.4], -noise, noise, label="noise band", color="grey"))
    if sample is not None:
        marks.append(bars(sample.iloc[1:], label="sample"))
    elif theory is not None:
        marks.append(bars(theory.iloc[1:], label="theory", color="orange"))
    if sample is not None and theory is not None:
        marks.append(points(theory.iloc[1:], label="theory", color="orange", size=7))
    return Panel(title, *marks, x="lag", y="correlation", xlim=(0.4, n - 0.4), ylim=(-1.06, 1.06), note=note)


def residual_acf_panel(title: str, resid: pd.Series, lags: int | None = None) -> Panel:
    left = correlogram(resid.dropna().to_numpy(), lags)
    return correlation_panel(title, left.acf, noise=left.band)


def roots_panel(ar: Array, ma: Array) -> Panel:
    """The inverse roots of the two lag polynomials, with the unit circle."""
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 121))
    marks = [line(turn.real, turn.imag, label="unit circle", color="grey", width=1.2)]
    for roots, label, color, size in (ar, "AR", "orange", 11), (ma, "MA", "green", 8):
        if len(roots):
            marks.append(points(roots.real, roots.imag, label=label, color=color, size=size))
    reach = max(1.25, 1.1 * np.abs([0, *ar, *ma]).max())
    box = (-reach, reach)
    return Panel("Inverse roots λ", *marks, x="real part", y="imaginary part", xlim=box, ylim=box, equal=True)


def timeline(forecast: Forecast) -> tuple[pd.Series, pd.Index]:
    """The data behind a forecast, and the dates that follow, on real dates or else as steps from the last."""
    y, ahead = data_of(forecast), forecast.mean.index
    axis = Axis(y.index)
    if not axis.dated:
        return y.set_axis(range(1 - len(y), 1)), ahead
    coded = ahead.dtype == y.index.dtype
    return y.set_axis(axis.dates), Axis(y.index.append(ahead)).dates[len(y) :] if coded else ahead


def fan(forecast: Forecast) -> list[Mark]:
    """The 50, 80 and 95% intervals and the point forecast, fanning out from the last observation."""
    past, ahead = timeline(forecast)
    last = past.iloc[-1:]
    mean, median = (pd.concat([last, y.set_axis(ahead)]) for y in (forecast.mean, forecast.median))
    marks = []
    for level in (0.95, 0.8, 0.5):
        lower, upper = (np.append(last, edge) for _, edge in forecast.interval(level).items())
        marks.append(band(mean.index, lower, upper, label="50, 80 and 95% intervals", color="orange"))
    if not isinstance(forecast, Lognormal):
        return [*marks, line(mean, label="forecast", color="orange", width=2.2)]
    marks.append(line(median, label="median", color="orange", width=2.2))
    return [*marks, line(mean, label="mean", color="black", style="dashed", width=1.2)]
