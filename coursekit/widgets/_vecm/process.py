"""Two series that correct their errors."""

import numpy as np

from ...charts import Panel, band, line, points
from ...core.basics._lags import divide, half_life
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, cut_note, fixed, formula, new_shocks, sample_size, shocks, until_large


def _verdict(factor: float) -> str:
    if abs(abs(factor) - 1) < 1e-9:
        return "Not cointegrated: a gap is never closed, and the spread has a unit root."
    if abs(factor) > 1:
        return f"Explosive: each period multiplies a gap by {fixed(factor)}."
    life = (
        f"a half-life of {half_life(factor):.1f} periods"
        if factor > 0.005
        else "so it " + ("overshoots" if factor < -0.005 else "closes at once")
    )
    return f"Cointegrated: each period multiplies a gap by {fixed(factor)}, {life}."


def error_correction(
    alpha1: float = 0.0, alpha2: float = 0.0, beta: float = 1.0, T: int = 200, seed: int = 0
) -> Widget:
    """Δy₁(t) = α₁ z(t−1) + ε₁(t) and Δy₂(t) = α₂ z(t−1) + ε₂(t), where z = y₁ − β y₂ is the spread.

    >>> error_correction(alpha1=-0.5).meaning
    'Cointegrated: each period multiplies a gap by 0.50, a half-life of 1.0 periods.'
    """

    def draw(alpha1: float, alpha2: float, beta: float, T: int, seed: int) -> View:
        alpha, vector = np.array([alpha1, alpha2]), np.array([1, -beta])
        factor = 1 + vector @ alpha
        e = shocks(seed, until_large(T, factor), 2)
        z = divide(e @ vector, np.array([1, -factor]))
        y, t = (np.outer(np.r_[0, z[:-1]], alpha) + e).cumsum(axis=0), np.arange(1, len(e) + 1)
        spread = 1.96 * np.linalg.norm(vector) * np.sqrt(np.cumsum(abs(factor) ** (2.0 * t - 2)))

        pull = [line([-4, 4], [-4 * beta, 4 * beta], label="y₁ = β y₂", color="orange", width=2)]
        for start in np.array([[3, -1], [1, -3], [-3, 1], [-1, 3]]):  # each point is (y₁, y₂)
            steps = start + np.outer(np.r_[0, np.cumsum(factor ** np.arange(12))], alpha * (vector @ start))
            y1, y2 = steps[np.abs(steps).max(axis=1) < 50].T
            pull += [
                line(y2, y1, color="green", width=1),
                points(y2, y1, label="next periods", color="green", size=5),
            ]
            pull += [points(y2[:1], y1[:1], label="start", color="black", size=9)]
        paths = line(t, y[:, 0], label="y₁"), line(t, beta * y[:, 1], label="β y₂", color="purple")
        gap = band(t, -spread, spread, label="95% at each date", color="orange"), line(t, z, label="z")
        equations = [formula(f"Δy{i}ₜ", (a, "zₜ₋₁"), (1, f"ε{i}ₜ")) for i, a in zip("₁₂", alpha, strict=True)]
        return View(
            Panel("Simulated paths", *paths, x="time t", y="level", wide=True, note=cut_note(len(z), T)),
            Panel("The spread z", *gap, x="time t", y="z"),
            Panel("The pull, with no more shocks", *pull, x="y₂", y="y₁", xlim=(-4, 4), ylim=(-4, 4)),
            model=",\N{EM SPACE}".join([*equations, formula("z", (1, "y₁"), (-beta, "y₂"))]),
            meaning=_verdict(factor),
        )

    return Widget(
        draw,
        alpha1=coefficient(alpha1, -1, 0.1, "α₁"),
        alpha2=coefficient(alpha2, -0.5, 1, "α₂"),
        beta=coefficient(beta, 0.2, 2, "β"),
        T=sample_size(T, 1000),
        seed=new_shocks(seed),
    )
