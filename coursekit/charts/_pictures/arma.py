"""ARMA processes and fits, the choice of their orders, and their forecast records."""

import numpy as np
import pandas as pd

from ...core._inner import longest_lag, name_of, polynomials
from ...core.arma._armax import ARMAXFit, Multipliers
from ...core.arma._evaluation import Evaluation
from ...core.arma._fit import ARMAFit
from ...core.arma._orders import CRITERIA, OrderSelection
from ...core.arma._process import ARMA
from ...core.arma._subsets import LagSelection
from ...core.basics._lags import inverse_roots
from .._common import PALETTE, correlation_panel, lines, residual_acf_panel, roots_panel, series_panel
from .._panels import COLORS, Panel, band, bars, hline, line, points
from .general import panels


def _roots(model: ARMA | ARMAFit) -> Panel:
    return roots_panel(*map(inverse_roots, polynomials(model)))


@panels.register
def _(process: ARMA) -> list[Panel]:
    roots = _roots(process)
    irf = Panel("Impulse response", bars(process.irf(20), color="orange"), x="horizon", y="response ψ")
    if not process.is_stationary:
        return [roots, irf]
    return [
        roots,
        irf,
        *(correlation_panel(r.name, None, r) for r in (process.acf(20), process.pacf(20))),
    ]


def _residual_panels(resid: pd.Series) -> list[Panel]:
    return [
        series_panel("Residuals", resid, line(resid), unit="residual"),
        residual_acf_panel("ACF of the residuals", resid),
    ]


@panels.register
def _(fit: ARMAFit) -> list[Panel]:
    return [*_residual_panels(fit.resid), _roots(fit)]


@panels.register
def _(fit: ARMAXFit) -> list[Panel]:
    return _residual_panels(fit.resid) + panels(fit.multipliers(longest_lag(fit) + 12))


@panels.register
def _(m: Multipliers) -> list[Panel]:
    marks = [band(m.values.index, m.lower, m.upper, label=f"{m.level:.0%} band"), hline(0, style="solid")]
    marks += [line(m.values, label="estimate"), points(m.values)]
    return [Panel(name_of(m), *marks, x="horizon", y="effect")]


@panels.register
def _(result: Evaluation) -> list[Panel]:
    """A model's curve rises where it beats the seasonal naive forecast, or else the sample mean."""
    squares, rule, words = result.errors**2, "mean", "forecasting with the mean"
    if "seasonal naive" in squares:
        squares, rule, words = squares.drop(columns="mean"), "seasonal naive", "the seasonal naive forecast"
    gain = squares.rsub(squares[rule], axis=0).drop(columns=rule).cumsum()
    title = f"Squared error saved so far, against {words}"
    return [series_panel(title, gain, *lines(gain), unit="cumulative gain")]


@panels.register
def _(result: OrderSelection) -> list[Panel]:
    def curves(name: str) -> Panel:
        scores, colors = getattr(result, name), list(COLORS)
        gap, (p, _) = scores - scores.min(axis=None), result.order(name)
        marks = [line(gap[q], label=f"q = {q}", color=colors[q % 6]) for q in gap]
        marks += [points(gap[q], color=colors[q % 6]) for q in gap]
        marks.append(points(p, 0, label="lowest", color="black", size=10))
        return Panel(name.upper(), *marks, x="AR order p", y="excess over the lowest", ylim=(-1.5, 25))

    return [curves(name) for name in CRITERIA]


@panels.register
def _(result: LagSelection) -> list[Panel]:
    sizes, scores = [len(lags) for lags in result.scores], list(result.scores.values())
    name = name_of(result)
    chosen = points(len(result.lags), min(scores), label="chosen", color="orange", size=10)
    ranking = Panel(f"{name} of each set", points(sizes, scores), chosen, x="number of lags", y=name)
    if result.path is None:
        return [ranking]
    path = result.path.iloc[:-1] if len(result.path) > 2 else result.path  # κ = 0 has no logarithm
    x = np.log10(np.maximum(path.index, 1e-12))
    marks = [
        line(x, path[j], label="not chosen", color="grey", width=1) for j in path if j not in result.lags
    ]
    marks += lines({f"lag {j}": path[j].set_axis(x) for j in result.lags}, colors=PALETTE[:5])
    return [Panel("Lasso path", *marks, x="log₁₀ of the penalty κ", y="coefficient"), ranking]
