"""What series with trends look like."""

from collections.abc import Callable

import numpy as np
from scipy import special

from ...charts import Panel, band, bars, line
from ...charts._common import correlation_panel
from ...core.arma._process import ARMA, equation, term
from ...core.basics._correlation import correlogram
from ...core.basics._lags import divide, paths
from ...core.plumbing._inputs import Array
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import ar1_text, coefficient, fixed, new_shocks, sample_size, shocks


def _kind(phi: float, drift: float, slope: float) -> str:
    if phi > 1:
        return "Explosive: each shock grows without end."
    if phi < 1:
        trend = f"Trend-stationary, around a line of slope {fixed(slope / (1 - phi), 3)}"
        return f"{trend if slope else 'Stationary'}: shocks fade, and the spread levels off."
    around = " around a quadratic trend" if slope else " with drift" if drift else ""
    return f"A random walk{around}: shocks last for ever, and the spread grows like √t."


def trends(phi: float = 1.0, drift: float = 0.0, slope: float = 0.0, T: int = 200, seed: int = 1) -> Widget:
    """Paths of y(t) = drift + slope × t + φ y(t−1) + ε(t) from zero, their ACF, and the fate of one shock.

    >>> trends(phi=1.0, drift=0.2).meaning
    'A random walk with drift: shocks last for ever, and the spread grows like √t.'
    """

    def draw(phi: float, drift: float, slope: float, T: int, seed: int) -> View:
        t, ar = np.arange(1, T + 1), np.array([1, -phi])
        mean, sd = divide(drift + slope * t, ar), np.sqrt(np.cumsum(phi ** (2.0 * t - 2)))
        y = mean[:, None] + divide(shocks(seed, T, 8), ar)
        marks = [band(t, mean - 1.96 * sd, mean + 1.96 * sd, label="95% at each date", color="orange")]
        marks += [line(t, path, color="grey", width=0.9) for path in y.T[1:]]
        marks += [line(t, mean, label="mean", color="orange"), line(t, y[:, 0], label="one path", width=2)]
        sample, stationary = correlogram(y[:, 0], min(T // 2, 20)), phi < 1 and not slope
        theory, note = (
            (ARMA(phi).acf(len(sample.acf) - 1), "") if stationary else (None, "No theoretical ACF exists.")
        )
        return View(
            Panel("Eight simulated paths", *marks, x="time t", y="y", wide=True),
            correlation_panel("ACF of the blue path", sample.acf, theory, sample.band, note),
            Panel(
                "The fate of one shock",
                bars(phi ** np.arange(41.0), color="orange"),
                x="horizon h",
                y="response",
            ),
            model=equation(
                [term(drift), f"{term(slope)} t" if slope else "", term(phi, "y", 1), term(1, "ε")]
            ),
            meaning=_kind(phi, drift, slope),
        )

    return Widget(
        draw,
        phi=coefficient(phi, 0, 1.05, "φ"),
        drift=coefficient(drift, -1, 1, "drift c"),
        slope=Slider(slope, -0.1, 0.1, 0.005, label="slope δ"),
        T=sample_size(T, 1000),
        seed=new_shocks(seed),
    )


_DRAWS: dict[str, Callable[[Array], Array]] = {
    "coin": np.sign,
    "gaussian": np.asarray,
    "skewed": lambda z: (z**2 - 1) / np.sqrt(2),
}


def brownian(T: int = 10, kind: str = "coin", phi: float = 0.0, seed: int = 0) -> Widget:
    """Scaled partial sums of an AR(1) whose shocks are `"coin"` tosses, `"gaussian"` or `"skewed"`.

    >>> brownian(T=100).meaning
    'The limit is ω W(r), with ω = 1.00. The curves on the right differ by up to 9 percentage points.'
    """

    def draw(T: int, kind: str, phi: float, seed: int) -> View:
        e, omega = _DRAWS[kind](shocks(seed, T, 2000)), 1 / (1 - phi)
        sums = paths(np.array([1 + phi, -phi] if phi else [1]), e)
        r, steps = np.linspace(0, 1, 101), np.repeat(np.arange(T + 1) / T, 2)[1:]
        spread = 1.96 * omega * np.sqrt(r)
        marks = [band(r, -spread, spread, label="Brownian 95% at each r", color="orange")]
        for path, color in zip(sums.T, ["blue", "green", "purple"], strict=False):
            marks.append(line(steps, np.repeat(np.r_[0, path / T**0.5], 2)[:-1], color=color, width=1.3))
        peaks, x = np.sort(sums.max(axis=0)) / T**0.5, omega * np.linspace(0, 3, 301)
        found = 100 * np.searchsorted(peaks, x, "right") / len(peaks)
        theory = 100 * special.erf(x / omega / 2**0.5)
        curves = (
            line(x, found, label="2,000 paths", width=2),
            line(x, theory, label="Brownian motion", color="orange"),
        )
        return View(
            Panel("Three scaled random walks", *marks, x="share r of the sample", y="X(r)"),
            Panel("How high does a path get?", *curves, x="height x", y="never above x, %", ylim=(0, 102)),
            model=f"X(r) = (u₁ + u₂ + … up to rT) / √T, where {ar1_text(phi, 'u')}",
            meaning=f"The limit is ω W(r), with ω = {omega:.2f}. "
            f"The curves on the right differ by up to {np.abs(found - theory).max():.0f} percentage points.",
        )

    return Widget(
        draw,
        T=Slider(T, 5, 1000, 1, label="T"),
        phi=coefficient(phi, -0.9, 0.9, "φ"),
        kind=Choice(kind, list(_DRAWS), label="shocks"),
        seed=new_shocks(seed),
    )
