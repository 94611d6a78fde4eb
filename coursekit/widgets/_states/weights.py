"""Exponential smoothing of a real series, with the weights in the reader's hands."""

import numpy as np

from ... import datasets
from ...charts import Panel, bars, line
from ...charts._common import fan, series_panel
from ...core._inner import polynomials
from ...core.basics._lags import divide, inverse_roots
from ...core.plumbing._data import series
from ...core.plumbing._dates import Axis
from ...core.plumbing._inputs import Data, whole
from ...core.states._smoothing import ETSFit
from .._controls import Choice, Control
from .._engine import Widget
from .._frame import View
from .._shared import coefficient

_KINDS = {"level": ["alpha"], "trend": ["alpha", "beta", "phi"], "season": ["alpha", "beta", "gamma", "phi"]}
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ"}


def smoothing(
    y: Data = None,
    model: str | None = None,
    alpha: float = 0.3,
    beta: float = 0.01,
    gamma: float = 0.3,
    phi: float = 1.0,
    *,
    period: int | None = None,
) -> Widget:
    """Exponential smoothing: the weight on each past value, the parts, and the forecast.

    `y` is any series, by default log airline passengers. The `model` has a `"level"`, a `"trend"` as well, or
    a `"season"` too, whose `period` is by default that of the dates.

    >>> smoothing(model="level").meaning
    'The latest value has the weight 0.30 in the next forecast. The RMSE of the one-step errors is 0.139.'
    """
    if y is None:
        y = np.log(datasets.load("airline").passengers).rename("airline passengers, log")
    y = series(y, need=12)
    y = y.set_axis(Axis(y.index).dates)
    s = Axis(y.index).season if period is None else whole(period, "period", 1, 60)
    kinds = list(_KINDS)[: 3 if s > 1 and len(y) >= 2 * s + 4 else 2]

    def draw(model: str, alpha: float, beta: float, phi: float, gamma: float = 0) -> View:
        asked = {"alpha": alpha, "beta": beta, "gamma": gamma, "phi": phi}
        limited = asked | {"beta": min(beta, alpha), "gamma": min(gamma, round(1 - alpha, 9))}
        given, n = {name: limited[name] for name in _KINDS[model]}, s if model == "season" else 1
        fit = ETSFit(y, list(given), n, given, any_weights=True)
        delta, theta = polynomials(fit)
        weights = -divide(np.r_[delta, np.zeros(99)][: max(2 * n + 4, 20) + 1], theta)[1:]
        made, shown = fit.forecast(max(2 * s, 12)), y.index[-min(len(y), max(72, 6 * s))]
        recent, parts = y.loc[shown:], fit.parts.reindex(y.index).loc[shown:]
        marks = (
            line(recent, label="data", width=1.2),
            line(parts.level, label="level", color="green", width=2),
        )
        slope, season = (parts.get(name, 0 * recent).round(12) for name in ("slope", "seasonal"))
        meaning = f"The latest value has the weight {weights[0]:.2f} in the next forecast. "
        if abs(inverse_roots(theta)[0]) > 1 + 1e-6:
            meaning += "These weights are unstable: old errors count ever more. Lower β."
        else:
            meaning += f"The RMSE of the one-step errors is {(fit.resid**2).mean() ** 0.5:.3g}."
        if any(given[name] != asked[name] for name in given):
            meaning += " The limits β ≤ α and γ ≤ 1 − α are in force."
        return View(
            series_panel(f"Forecast of {y.name}", y, *fan(made), *marks),
            Panel(
                "Weights on the past",
                bars(np.arange(1, len(weights) + 1), weights),
                x="periods before",
                y="weight",
            ),
            series_panel("Slope", y, line(slope, color="green"), wide=False, unit="per period"),
            series_panel("Season", y, line(season, color="green"), wide=False),
            model=", ".join(f"{_GREEK[name]} = {value:g}" for name, value in given.items()),
            meaning=meaning,
        )

    controls: dict[str, Control] = {
        "model": Choice(kinds[-1] if model is None else model, kinds, label="up to"),
        "alpha": coefficient(alpha, 0.01, 1, "α"),
        "beta": coefficient(beta, 0, 0.5, "β"),
        **({"gamma": coefficient(gamma, 0, 1, "γ")} if "season" in kinds else {}),
        "phi": coefficient(phi, 0.5, 1, "damping φ"),
    }
    return Widget(draw, **controls)
