"""What a series is made of."""

import numpy as np
import pandas as pd

from ...charts import Panel, band, bars, line, points
from ...charts._common import correlation_panel, fan
from ...core.basics._correlation import correlogram
from ...core.basics._decompose import decompose
from ...core.basics._lags import divide
from ...core.plumbing._inputs import Array
from .. import _shared
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import ar1_text, coefficient, fixed, new_shocks, sample_size

_KINDS = {  # the model, what it means, and the ACF of its squares from lag 1
    "gaussian": (
        "εₜ = zₜ, independent standard normal draws",
        "I.i.d.: the past tells you nothing about the next shock.",
        np.zeros(10),
    ),
    "t": (
        "εₜ = independent draws from Student's t(5), scaled to variance 1",
        "I.i.d. with heavy tails: large shocks are more common, but they come without warning.",
        np.zeros(10),
    ),
    "arch": (
        "εₜ = σₜ zₜ, where σₜ² = 0.6 + 0.4 ε²ₜ₋₁",
        "A martingale difference, but not independent: the past tells you the likely size, and not the sign.",
        0.4 ** np.arange(1, 11),
    ),
    "predictable": (
        "εₜ = (zₜ + zₜ₋₁ zₜ₋₂) / √2",
        "White noise, but no martingale difference: the product of the last two shocks predicts the next.",
        np.r_[2 / 7, 1 / 7, np.zeros(8)],
    ),
}


def _noise(kind: str, draws: Array) -> Array:
    z = draws[:, 0].copy()
    if kind == "t":
        return z * np.sqrt(3 / (draws[:, 1:] ** 2).sum(axis=1))
    if kind == "predictable":
        return (z + np.roll(z, 1) * np.roll(z, 2)) / np.sqrt(2)
    if kind == "arch":
        for t in range(1, len(z)):
            z[t] *= (0.6 + 0.4 * z[t - 1] ** 2) ** 0.5
    return z


def shocks(kind: str = "gaussian", T: int = 1000, seed: int = 7) -> Widget:
    """Four kinds of white noise with variance one: `"gaussian"`, `"t"`, `"arch"` and `"predictable"`.

    >>> shocks("arch").meaning
    'A martingale difference, but not independent: the past tells you the likely size, and not the sign.'
    """

    def draw(kind: str, T: int, seed: int) -> View:
        e, (model, meaning, squares) = _noise(kind, _shared.shocks(seed, T + 20, 6))[20:], _KINDS[kind]
        panels = [Panel("Simulated shocks", line(range(1, T + 1), e, width=1), x="time t", y="ε", wide=True)]
        for title, x, theory in ("ACF of ε", e, np.zeros(10)), ("ACF of ε²", e**2, squares):
            sample = correlogram(x, 10)
            panels.append(correlation_panel(title, sample.acf, pd.Series(np.r_[1, theory]), sample.band))
            panels[-1].ylim = min(-0.3, 1.1 * sample.acf.min()), max(0.6, 1.1 * sample.acf.iloc[1:].max())
        groups, rank = np.array_split(e[2:][np.argsort(e[1:-1] * e[:-2])], 5), range(1, 6)
        noise = np.array([1.96 * np.sqrt(group @ group) / len(group) for group in groups])
        marks = (
            band(
                np.repeat(np.arange(0.5, 6), 2)[1:-1],
                *np.repeat([-noise, noise], 2, 1),
                label="noise band",
                color="grey",
            ),
            bars(rank, [group.mean() for group in groups], label="sample"),
        )
        below = "product of last two, in fifths"
        panels.append(Panel("Can ε be predicted?", *marks, x=below, y="average next ε", ylim=(-0.9, 0.9)))
        return View(*panels, model=model, meaning=meaning)

    return Widget(
        draw,
        kind=Choice(kind, list(_KINDS), label="kind"),
        T=sample_size(T, 3000, low=50),
        seed=new_shocks(seed),
    )


def components(
    slope: float = 0.1, season: float = 3.0, phi: float = 0.7, T: int = 96, seed: int = 0
) -> Widget:
    """A monthly series built from a trend, a season and an AR(1), taken apart again and forecast.

    >>> components(slope=0.2).meaning
    'From the series alone, the slope of the trend is estimated as 0.212.'
    """

    def draw(slope: float, season: float, phi: float, T: int, seed: int) -> View:
        t = pd.RangeIndex(1, T + 1)
        wave = season * np.sin(2 * np.pi * t.to_numpy() / 12)
        u = divide(_shared.shocks(seed, T), np.array([1, -phi]))
        y = pd.Series(slope * t.to_numpy() + wave + u, t, name="y")
        parts = decompose(y, 12, trend="linear")
        found = parts.trend.iloc[1] - parts.trend.iloc[0]
        series = line(y, label="series"), *fan(parts.forecast(24))
        trend = (
            line(parts.trend, label="found"),
            line(t, slope * t, label="true", color="orange", style="dashed"),
        )
        months = (
            bars(parts.factors, label="found"),
            points(t[:12], wave[:12], label="true", color="orange", size=7),
        )
        rest = line(parts.irregular, label="found"), line(t, u, label="true", color="orange", width=1)
        return View(
            Panel("A simulated series, and its forecast", *series, x="month t", y="y", wide=True),
            Panel("Trend", *trend, x="month t", y="y", ylim=(y.min() - 1, y.max() + 1)),
            Panel("Season", *months, x="month of the year", y="y"),
            Panel("Irregular", *rest, x="month t", y="y"),
            model=f"yₜ = {fixed(slope)} t + {fixed(season, 1)} sin(2πt/12) + uₜ, where {ar1_text(phi, 'u')}",
            meaning=f"From the series alone, the slope of the trend is estimated as {fixed(found, 3)}.",
        )

    return Widget(
        draw,
        slope=Slider(slope, -0.3, 0.3, 0.01, label="slope"),
        season=Slider(season, 0.0, 10.0, 0.1, label="season"),
        phi=coefficient(phi, -0.9, 1, "φ"),
        T=sample_size(T, 480, low=24),
        seed=new_shocks(seed),
    )
