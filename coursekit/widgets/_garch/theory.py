"""What a GARCH process looks like, and how it takes news."""

import numpy as np
import pandas as pd
from scipy import special

from ...charts import Panel, hline, line, points
from ...charts._common import correlation_panel
from ...charts._pictures.garch import volatility_panel
from ...core.basics._correlation import autocorrelations, by_lag
from ...core.garch._process import GARCH, recursion, variances_ahead
from ...core.garch._shocks import from_normal
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, formula, new_shocks, sample_size, shocks


def _memory(process: GARCH) -> str:
    if not process.persistence:
        return "The variance is constant."
    if process.is_stationary:
        return f"Persistence {process.persistence:.2f}, a half-life of {process.half_life:.1f} periods."
    return f"Persistence {process.persistence:.2f}: the variance has no mean to return to."


def garch(
    alpha: float = 0.1, beta: float = 0.85, nu: int | str = "∞", T: int = 1000, seed: int = 0
) -> Widget:
    """GARCH(1, 1) returns with t draws. ω keeps the variance at one, for as long as there is a variance.

    >>> garch(alpha=0.1, beta=0.8).meaning
    'Persistence 0.90, a half-life of 6.6 periods. The kurtosis is 3.4 in theory, and 3.4 in this sample.'
    """

    def draw(alpha: float, beta: float, nu: int | str, T: int, seed: int) -> View:
        omega = round(max(1 - alpha - beta, 0.01), 4)
        process = GARCH(omega, alpha, beta, nu=None if isinstance(nu, str) else nu)
        draws = from_normal(shocks(seed, T), process.nu)
        e, h = recursion(draws, omega, alpha=process.alpha, gamma=process.gamma, beta=process.beta, start=1.0)
        shown = int(np.argmax(np.append(h, np.inf) > 1e8))  # an explosion is cut short
        r, sigma = pd.Series(e[:shown], name="return"), pd.Series(np.sqrt(h[:shown]))
        theory, note = (
            (None, "No theoretical ACF exists.")
            if process.kurtosis == np.inf
            else (process.acf_of_squares(20), "")
        )
        sample = by_lag(autocorrelations(r.to_numpy() ** 2, min(20, shown - 1)), "")
        acf = correlation_panel("ACF of the squares", sample, theory, 1.96 / shown**0.5, note)
        acf.ylim = min(-0.25, 1.1 * sample.min()), max(0.7, 1.1 * sample.iloc[1:].max())
        z, x = np.sort(np.abs(r) / np.sqrt(np.mean(r**2)))[::-1], np.linspace(0, 4, 41)
        ranks = np.unique(np.geomspace(1, shown, 60).round().astype(int))
        tails = (
            line(x, np.log10(2 * special.ndtr(-x)), label="normal", color="orange"),
            points(z[ranks - 1], np.log10((ranks - 0.5) / shown), label="sample", size=5),
        )
        cut = f" The path explodes, and is cut at t = {shown}." if shown < T else ""
        kurtosis = "unbounded" if process.kurtosis == np.inf else f"{process.kurtosis:.1f}"
        return View(
            volatility_panel("Simulated returns", r, 0, sigma),
            acf,
            Panel(
                "How often is a return this large?",
                *tails,
                x="standard deviations",
                y="log₁₀ share beyond",
                xlim=(0, max(6, 1.05 * z[0])),
            ),
            model=formula("σ²ₜ", (omega, ""), (alpha, "ε²ₜ₋₁"), (beta, "σ²ₜ₋₁")),
            meaning=f"{_memory(process)} The kurtosis is {kurtosis} in theory, "
            f"and {np.mean(z**4):.1f} in this sample.{cut}",
        )

    return Widget(
        draw,
        alpha=coefficient(alpha, 0, 0.7, "α"),
        beta=coefficient(beta, 0, 0.99, "β"),
        nu=Choice(nu, [3, 5, 8, 15, "∞"], label="degrees of freedom ν"),
        T=sample_size(T, 3000, 100),
        seed=new_shocks(seed),
    )


def news_impact(alpha: float = 0.1, gamma: float = 0.0, beta: float = 0.85, shock: float = -3.0) -> Widget:
    """Tomorrow's variance against today's shock, and the forecasts after one `shock`. Today's is 1.

    >>> news_impact(gamma=0.1, beta=0.8).meaning
    'The shock takes the variance from 1 to 2.65, and the opposite one to 1.75. ...'
    """

    def draw(alpha: float, gamma: float, beta: float, shock: float) -> View:
        omega = round(max(1 - alpha - gamma / 2 - beta, 1e-12), 12)
        process, steps = GARCH(omega, alpha, beta, gamma), np.arange(1, 61)
        marks = [line(process.news_impact(variance=1), color="orange", width=2.2)]
        paths = [hline(1, label="today")]
        for e, color, label in (-shock, "green", "the opposite"), (shock, "blue", "the shock"):
            ahead = variances_ahead(process, np.array([e]), np.ones(1), len(steps))
            marks.append(points([e], ahead[:1], label=label, color=color, size=11))
            paths.append(line(steps, np.minimum(ahead, 99), label=f"after {label}", color=color, width=2.2))
        top = max(4.0, 1.08 * marks[0].y.max())
        terms = (round(omega, 4), ""), (alpha, "ε²ₜ₋₁"), (gamma, "ε²ₜ₋₁ 1[εₜ₋₁ < 0]"), (beta, "σ²ₜ₋₁")
        return View(
            Panel(
                "The news impact curve", *marks, x="today's shock ε", y="tomorrow's variance", ylim=(0, top)
            ),
            Panel("The forecast of the variance", *paths, x="periods ahead", y="variance", ylim=(0, top)),
            model=formula("σ²ₜ", *terms),
            meaning=f"The shock takes the variance from 1 to {marks[2].y[0]:.2f}, and the opposite one to "
            f"{marks[1].y[0]:.2f}. {_memory(process)}",
        )

    return Widget(
        draw,
        alpha=coefficient(alpha, 0, 0.4, "α"),
        gamma=coefficient(gamma, 0, 0.4, "γ"),
        beta=coefficient(beta, 0, 0.99, "β"),
        shock=Slider(shock, -5, 5, 0.1, label="shock"),
    )
