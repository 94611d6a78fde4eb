"""What a process with known coefficients does."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...charts import Panel, bars, hline, line, points, text
from ...charts._common import correlation_panel, roots_panel
from ...core._inner import polynomials
from ...core.arma._armax import dynamic_multipliers
from ...core.arma._process import ARMA, equation, term, written
from ...core.basics._correlation import correlogram
from ...core.basics._lags import divide, multiply, stability
from ...core.plumbing._inputs import Array
from ...core.plumbing._results import plural
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, cut_note, fixed, new_shocks, sample_size, shocks

_LAGS = 15


def _until(values: Array, size: float) -> Array:
    """The values up to the first that is larger than `size`."""
    beyond = np.flatnonzero(~(np.abs(values) <= size))
    return values[: beyond[0] + 1] if len(beyond) else values


def _simulated(process: ARMA, T: int, seed: int, wide: bool) -> tuple[Panel, Panel, Panel]:
    """The path from y₀ = 0, and its ACF and PACF over those of the process."""
    ar, ma = polynomials(process)
    y = _until(divide(multiply(ma, shocks(seed, T)), ar), 1e60)
    note = cut_note(len(y), T)
    path = Panel("Simulated path", line(range(1, len(y) + 1), y), x="time t", y="y", wide=wide, note=note)
    sample = correlogram(y, _LAGS)

    def compared(name: str, values: pd.Series, theory: Callable[[int], pd.Series]) -> Panel:
        if process.is_stationary:
            return correlation_panel(name, values, theory(_LAGS), sample.band)
        return correlation_panel(name, values, None, sample.band, f"No theoretical {name} exists.")

    return path, compared("ACF", sample.acf, process.acf), compared("PACF", sample.pacf, process.pacf)


def _persistence(process: ARMA) -> str:
    modulus = abs(process.eigenvalues[0])
    if stability(process.eigenvalues) == "explosive":
        return f"Explosive: the effect of a shock grows by {modulus - 1:.1%} a period, without end."
    if not process.is_stationary:
        return "Unit root: a shock never dies out, so the process is not stationary."
    if modulus > 0.5 and not process.phi[1:].any() and not process.theta.any():
        return f"Stationary; half-life {np.log(0.5) / np.log(modulus):.1f} periods."
    lasts = np.flatnonzero(process.irf(3000).abs() > 0.5)[-1] + 1
    return f"Stationary; a shock is down to half or less after {plural(lasts, 'period')}."


def arma(phi: float = 0.7, theta: float = 0.0, T: int = 200, seed: int = 3) -> Widget:
    """An ARMA(1, 1): its path, its sample ACF and PACF over theory, and its impulse response.

    >>> arma(phi=0.9).meaning
    'Stationary; half-life 6.6 periods.'
    """

    def draw(phi: float, theta: float, T: int, seed: int) -> View:
        cancels = phi == -theta
        process = ARMA() if cancels else ARMA(phi, theta)
        irf = bars(process.irf(_LAGS), label="theory", color="orange")
        if cancels:
            meaning = (
                "The AR and MA parts cancel, and y is white noise." if phi else "White noise: no memory."
            )
        else:
            meaning = _persistence(process)
            if abs(theta) >= 1:
                meaning += " Not invertible, because |θ| ≥ 1."
        response = Panel("Impulse response", irf, x="horizon h", y="response ψ")
        panels = _simulated(process, T, seed, wide=True)
        return View(*panels, response, model=written(ARMA(phi, theta)), meaning=meaning)

    return Widget(
        draw,
        phi=coefficient(phi, -1.1, 1.1, "φ"),
        theta=coefficient(theta, -1.5, 1.5, "θ"),
        T=sample_size(T, 1000),
        seed=new_shocks(seed),
    )


def ar2(phi1: float = 1.2, phi2: float = -0.6, T: int = 150, seed: int = 3) -> Widget:
    """An AR(2) chosen by dragging a point in its triangle of stationarity: roots, path and ACF.

    >>> ar2(phi1=1.0, phi2=-0.5).meaning
    'Stationary; a shock is down to half or less after 2 periods. ...'
    """
    x = np.linspace(-2, 2, 81)
    scenery = [
        line([-2, 0, 2, -2], [-1, 1, -1, -1], label="stationary inside", color="grey", width=2),
        line(x, -(x**2) / 4, label="repeated root", color="grey", style="dashed", width=1.2),
        text(0, 0.3, "real roots"),
        text(0, -0.85, "complex roots: cycles"),
    ]

    def draw(phi1: float, phi2: float, T: int, seed: int) -> View:
        process, here = ARMA([phi1, phi2]), points(phi1, phi2, color="orange", size=15)
        triangle = Panel(
            "Drag the point", *scenery, here,
            x="φ₁", y="φ₂", xlim=(-2.3, 2.3), ylim=(-1.3, 1.3), drag=("phi1", "phi2"),
        )  # fmt: skip
        first, second = roots = process.eigenvalues
        if phi1**2 + 4 * phi2 < -1e-12:
            period = 2 * np.pi / abs(np.angle(first))
            kind = f"Complex λ of modulus {abs(first):.2f}: cycles of about {period:.1f} periods."
        else:
            kind = f"Real λ: {fixed(first.real)} and {fixed(second.real)}."
        path, acf, _ = _simulated(process, T, seed, wide=False)
        panels = triangle, roots_panel(roots, np.empty(0)), path, acf
        return View(*panels, model=written(process), meaning=f"{_persistence(process)} {kind}")

    return Widget(
        draw,
        phi1=coefficient(phi1, -2.2, 2.2, "φ₁"),
        phi2=coefficient(phi2, -1.2, 1.2, "φ₂"),
        T=sample_size(T, 500),
        seed=new_shocks(seed),
    )


def invertibility(theta: float = 0.6, T: int = 60, seed: int = 3) -> Widget:
    """An MA(1) and its twin with 1/θ: one ACF, and the shocks that each recovers from the same data.

    >>> invertibility(theta=2.0).meaning
    'Not invertible: the recursion with θ explodes. With 1/θ it misses the true shocks.'
    """
    x = np.linspace(-4, 4, 321)

    def draw(theta: float, T: int, seed: int) -> View:
        e, t = shocks(seed, T + 1), np.arange(1, T + 1)
        y, process, rho = e[1:] + theta * e[:-1], ARMA(theta=theta), theta / (1 + theta**2)
        twins = [(theta, "θ", "orange", "solid")]
        if abs(theta) > 1e-9:
            twins.append((1 / theta, "1/θ", "green", "dashed"))
        top = 1.15 * max(1, abs(theta)) * max(3.5, np.abs(e).max())
        marks, dots = [points(t, e[1:], label="true shocks", size=7 if T < 120 else 5)], []
        for value, name, color, style in twins:
            found = _until(divide(y, np.array([1, value])), 3 * top)
            marks.append(
                line(t[: len(found)], found, label=f"recovered with {name}", color=color, style=style)
            )
            dots.append(points(value, rho, label=f"{name} = {fixed(value)}", color=color, size=11))
        if len(twins) == 1:
            meaning = "White noise: y is the shock itself, and 1/θ does not exist."
        elif abs(theta) < 1:
            meaning = "Invertible: the recursion with θ locks on to the true shocks. With 1/θ it explodes."
        elif abs(theta) > 1:
            meaning = "Not invertible: the recursion with θ explodes. With 1/θ it misses the true shocks."
        else:
            meaning = "On the boundary: θ equals 1/θ, and the error in the first guess never dies out."
        sample = correlogram(y, 8)
        curve = line(x, x / (1 + x**2), color="grey"), hline(rho, style="dotted")
        return View(
            Panel("Shocks of a simulated path", *marks, x="time t", y="shock", ylim=(-top, top), wide=True),
            Panel("Two values of θ, one ρ₁", *curve, *dots, x="MA coefficient", y="ρ₁", xlim=(-4, 4)),
            correlation_panel("ACF of both", sample.acf, process.acf(8), sample.band),
            model=written(process),
            meaning=meaning,
        )

    return Widget(
        draw, theta=coefficient(theta, -2.5, 2.5, "θ"), T=sample_size(T, 300), seed=new_shocks(seed)
    )


def multipliers(phi: float = 0.6, beta0: float = 0.5, beta1: float = 1.0, beta2: float = 0.0) -> Widget:
    """The dynamic and cumulative multipliers of a model with one lag of y and lags 0 to 2 of x.

    >>> multipliers(phi=0.5).meaning
    'A lasting rise of 1 in x moves y by 0.50 at once and by 3.00 in the end.'
    """

    def draw(phi: float, beta0: float, beta1: float, beta2: float) -> View:
        beta = np.array([beta0, beta1, beta2])
        m = dynamic_multipliers(np.array([phi]), beta, 20)
        total = [
            line(m.cumsum(), label="cumulative multiplier", color="orange"),
            points(m.cumsum(), color="orange"),
        ]
        if abs(phi) < 1:
            total.append(hline(long_run := beta.sum() / (1 - phi), label="long run", color="green"))
            meaning = f"A lasting rise of 1 in x moves y by {fixed(beta0)} at once "
            meaning += f"and by {fixed(long_run)} in the end."
        else:
            meaning = f"{_persistence(ARMA(phi))} The formula for the long run does not apply."
        once = bars(m, label="dynamic multiplier", color="orange")
        return View(
            Panel("x rises by 1 for one period", once, x="horizon h", y="effect on y"),
            Panel("x rises by 1 for good", hline(0, style="solid"), *total, x="horizon h", y="effect on y"),
            model=equation([term(phi, "y", 1), *(term(b, "x", j) for j, b in enumerate(beta)), term(1, "ε")]),
            meaning=meaning,
        )

    return Widget(
        draw,
        phi=coefficient(phi, -1.1, 1.1, "φ"),
        beta0=coefficient(beta0, -2, 2, "β₀"),
        beta1=coefficient(beta1, -2, 2, "β₁"),
        beta2=coefficient(beta2, -2, 2, "β₂"),
    )
