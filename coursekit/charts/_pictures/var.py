"""VAR processes and fits, cross-correlations, and what shocks do."""

from dataclasses import replace
from functools import partial
from itertools import combinations, cycle, product

import numpy as np
import pandas as pd

from ...core._inner import data_of, is_prewhitened, legend_of
from ...core.plumbing._inputs import Array
from ...core.var._correlation import CrossCorrelations
from ...core.var._forecast import JointForecast
from ...core.var._orders import LagOrders
from ...core.var._process import VAR
from ...core.var._responses import Banded, History, Responses, Shares
from ...core.var._structure import Structure
from ...core.var._system import SystemFit
from .._common import PALETTE, lines, roots_panel, series_panel
from .._panels import Limits, Mark, Panel, band, bars, line, points
from .general import panels


def eigenvalue_panel(values: Array) -> Panel:
    circle = roots_panel(values, np.empty(0))
    marks = circle.marks[0], points(values.real, values.imag, label="eigenvalue", color="orange", size=10)
    return Panel(
        "Eigenvalues", *marks, x=circle.x, y=circle.y, xlim=circle.xlim, ylim=circle.ylim, equal=True
    )


def lead_panel(
    title: str, sample: pd.Series | None, theory: pd.Series | None = None, noise: float | None = None
) -> Panel:
    lags = max(len(values) for values in (sample, theory) if values is not None) // 2
    marks = (
        [band([-lags - 0.6, lags + 0.6], -noise, noise, label="noise band", color="grey")] if noise else []
    )
    if sample is not None:
        marks.append(bars(sample, label="sample"))
    if theory is not None:
        marks.append((bars if sample is None else points)(theory, label="theory", color="orange"))
    return Panel(
        title, *marks, x="lag j", y="correlation", xlim=(-lags - 0.6, lags + 0.6), ylim=(-1.06, 1.06)
    )


@panels.register
def _(result: CrossCorrelations) -> list[Panel]:
    pairs = [result[pair] for pair in combinations(result.variables, 2)] or [result[0, 0]]
    if result.band is None:
        return [lead_panel(r.name, None, r) for r in pairs]
    suffix = ", prewhitened" if is_prewhitened(result) else ""
    return [lead_panel(r.name + suffix, r, None, result.band) for r in pairs]


def _path(result: Banded, variable: str, shock: str, scale: float = 1) -> list[Mark]:
    """One shock's effect on one variable, in its band if it has one. A lone horizon is a dot on a bar."""
    legend = legend_of(result)
    y, color, marks = scale * result[variable, shock], "orange" if legend.theory else "blue", []
    if result.lower is not None:
        lower, upper = scale * result.interval(variable, shock).T.to_numpy()
        if len(y) > 1:
            marks.append(band(y.index, lower, upper, label=legend.band, color=color))
        else:
            marks.append(line(y.index.repeat(2), np.r_[lower, upper], label=legend.band, color=color))
    zero = line(y.index, 0 * y, color="grey", width=0.6)
    return [*marks, zero, (line if len(y) > 1 else points)(y, color=color)]


def _pairs(result: Banded, what: str) -> list[tuple[str, str]]:
    if (count := result.values[0].size) > 100:
        raise ValueError(
            f"{count} {what} are too many to draw. Pick some, with .only(variables=..., shocks=...)."
        )
    return list(product(result.variables, result.shocks))


def response_panel(result: Responses, variable: str, shock: str, ylim: Limits = None) -> Panel:
    """A band that is unbounded, or all but so, runs off the panel."""
    legend, marks, y = legend_of(result), _path(result, variable, shock), result[variable, shock].to_numpy()
    kind, note = "cumulative response" if variable in legend.summed else "response", legend.doubt
    if legend.inverted and marks[0].kind == "band":
        edges = result.interval(variable, shock).to_numpy()
        se = result.only(variables=variable, shocks=shock).se
        room = 5 * np.median(se) + 1e-9  # type: ignore[arg-type]
        low, high = max(edges.min(), min(y.min(), 0) - room), min(edges.max(), max(y.max(), 0) + room)
        ylim = min(low, 0) - 1e-9, max(high, 0) + 1e-9
        marks[0] = replace(marks[0], y=edges[:, 0].clip(ylim[0]), z=edges[:, 1].clip(max=ylim[1]))
        if np.isinf(edges).any():
            note += " Where the band fills the panel it has no bounds, though it may have a hole."
        elif edges.min() < low or edges.max() > high:
            note += " The band runs off the panel."
    title, kind = f"{shock} → {variable}", "multiplier" if legend.ratios else kind
    return Panel(title, *marks, x="horizon h", y=kind, ylim=ylim, note=note.strip())


@panels.register
def _(result: Responses) -> list[Panel]:
    """The variables share one scale if they are of much the same size."""
    drawn = np.array([v for v in (result.values, result.lower, result.upper) if v is not None])
    drawn = np.nan_to_num(drawn, posinf=0, neginf=0)
    sizes, low, high = np.abs(drawn).max(axis=(0, 1, 3)), min(drawn.min(), 0), max(drawn.max(), 0)
    margin = 0.06 * (high - low)
    ylim = (low - margin, high + margin) if sizes.max() < 1.5 * sizes.min() else None
    return [response_panel(result, y, shock, ylim) for y, shock in _pairs(result, "responses")]


def _curves(frame: pd.DataFrame) -> list[Mark]:
    if len(frame) > 1:
        return lines(frame, 2)
    return [bars(frame[name], label=name, color=color) for name, color in zip(frame, cycle(PALETTE))]


@panels.register
def _(result: Shares) -> list[Panel]:
    """The shocks share a panel, unless they have bands, which would hide each other."""
    xlim, summed = (0, 2) if len(result.values) == 1 else None, legend_of(result).summed
    panel = partial(Panel, x="steps ahead", y="share of variance, %", xlim=xlim, ylim=(-2, 102))
    names = {y: f"cumulative {y}" if y in summed else y for y in result.variables}
    if result.lower is not None:
        return [
            panel(f"{shock} → {names[y]}", *_path(result, y, shock, 100))
            for y, shock in _pairs(result, "shares with bands")
        ]
    return [panel(f"Who moves {name}?", *_curves(100 * result[y])) for y, name in names.items()]


@panels.register
def _(result: History) -> list[Panel]:
    found = []
    for name in result.variables:
        gap = data_of(result)[name] - result.baseline[name]
        marks = (
            band(gap.index, 0, gap, label="data less baseline", color="grey"),
            *lines(result[name].add_suffix(" shocks")),
        )
        found.append(series_panel(f"What each shock added to {name}", gap, *marks))
    return found


@panels.register
def _(result: Structure) -> list[Panel]:
    return [
        series_panel(f"{name} shocks", y, line(y, width=1.1), unit="standard deviations")
        for name, y in result.shocks.items()
    ]


@panels.register
def _(process: VAR) -> list[Panel]:
    return panels(process.irf(20))


@panels.register
def _(fit: SystemFit) -> list[Panel]:
    return [series_panel(f"Residuals of {name}", e, line(e, width=1.1)) for name, e in fit.resid.items()]


@panels.register
def _(forecast: JointForecast) -> list[Panel]:
    return [panel for name in forecast.mean for panel in panels(forecast[name])]


@panels.register
def _(result: LagOrders) -> list[Panel]:
    scores = pd.concat([result.aic, result.hq, result.bic], axis=1)
    best = [
        points([s.idxmin()], [s.min()], color=c, size=10)
        for (_, s), c in zip(scores.items(), PALETTE, strict=False)
    ]
    return [Panel("Lag order of the VAR", *lines(scores), *best, x="lags p", y="criterion", wide=True)]
