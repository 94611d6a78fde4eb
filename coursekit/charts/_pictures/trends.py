"""Decompositions, and the grid bootstrap."""

import numpy as np
import pandas as pd

from ...core._inner import data_of, name_of
from ...core.basics._decompose import Decomposition
from ...core.plumbing._results import normal_quantile
from ...core.roots._bootstrap import GridBootstrap
from ...core.roots._trends import TrendCycle
from .._common import series_panel, unit_label
from .._panels import Panel, band, bars, line, points
from .general import panels


def _with_trend(y: pd.Series, trend: pd.Series) -> Panel:
    return series_panel(y.name, y, line(y, label="data"), line(trend, label="trend", color="orange"))


@panels.register
def _(parts: Decomposition) -> list[Panel]:
    y, ratio = data_of(parts), parts.kind == "multiplicative"
    factors, irregular = (100 * (part - 1) if ratio else part for part in (parts.factors, parts.irregular))
    unit = "% of the trend" if ratio else unit_label(y.name)
    return [
        _with_trend(y, parts.trend),
        Panel("Seasonal part", bars(factors), x="season", y=unit),
        series_panel("Irregular part", y, line(irregular, width=1.2), wide=False, unit=unit),
    ]


@panels.register
def _(parts: TrendCycle) -> list[Panel]:
    cycle = series_panel(f"Cycle (trend: {name_of(parts)})", data_of(parts), line(parts.cycle))
    return [_with_trend(data_of(parts), parts.trend), cycle]


def inversion_panel(
    estimate: float, se: float, interval: tuple[float, float], curves: pd.DataFrame, level: float, symbol: str
) -> Panel:
    """The sample's t ratio as a falling line, and where it meets the bootstrap and normal quantiles."""
    z, grid = normal_quantile(level), curves.index.to_numpy()
    ends, normal = np.array(interval), estimate + se * np.array([-z, z])
    low, high = ylim = -z - 3.2, z + 1.6
    xlim = max(grid[0], estimate - high * se), min(grid[-1], estimate - low * se)
    marks = [
        band(ends, low, high, label=f"{100 * level:g}% grid interval", color="orange"),
        *(line(curve, label="bootstrap quantiles", color="orange", width=2.2) for _, curve in curves.items()),
        *(
            line(grid[[0, -1]], [q, q], label="normal quantiles", color="green", style="dashed")
            for q in (-z, z)
        ),
        line(grid, (estimate - grid) / se, label="t ratio of the sample", width=2.2),
        points(ends, (estimate - ends) / se, color="orange", size=10),
        points(normal, [z, -z], color="green", size=10),
    ]
    title = f"Which values of {symbol} does the sample not reject?"
    return Panel(title, *marks, x=f"value of {symbol} tested", y="t ratio", xlim=xlim, ylim=ylim, wide=True)


@panels.register
def _(r: GridBootstrap) -> list[Panel]:
    return [inversion_panel(r.estimate, r.se, (r.lower, r.upper), r.quantiles, r.level, "α")]
