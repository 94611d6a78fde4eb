"""How break tests and unit-root tests behave when the truth is known."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import special

from ...charts import Panel, bars, hline, line, points, vline
from ...charts._pictures.breaks import path_panel
from ...core.basics._lags import paths
from ...core.breaks._experiments import mean_shift_f, step
from ...core.breaks._zivot_andrews import candidates, t_ratios
from ...core.plumbing._inputs import Array
from ...core.plumbing._tests import fisher
from ...core.roots._experiments import dickey_fuller
from ...core.roots._null import null
from ...core.roots._terms import deterministic
from .._controls import Slider
from .._engine import Widget
from .._frame import View
from .._shared import ar1_text, coefficient, density_marks, fixed, new_shocks, sample_size, shares, shocks


def _sample(y: Array, size: float, wide: bool) -> Panel:
    t, half = np.arange(1, len(y) + 1), len(y) // 2
    mean = line([1, half, half + 1, len(y)], [0, 0, size, size], label="true mean", color="orange", width=2)
    return Panel("One simulated sample", line(t, y, label="y", width=1.2), mean, x="time t", y="y", wide=wide)


@lru_cache(maxsize=4)
def _null_peaks(T: int) -> Array:
    """Row h − 2 has the largest F in samples with no break, if each regime has h observations or more."""
    F = mean_shift_f(shocks(2**40, T, 12_000).astype(np.float32), 2)
    for i in range(T // 2 - 2, -1, -1):
        F[i] = np.maximum(np.maximum(F[i], F[-1 - i]), F[i + 1] if i < T // 2 - 2 else 0)
    return F[: T // 2 - 1].copy()


def sup_f(size: float = 0.0, trim: float = 0.15, T: int = 100, seed: int = 7) -> Widget:
    """The largest F over all dates, in 4,000 samples of white noise whose mean shifts by `size` halfway.

    >>> sup_f(size=0.0).meaning
    'The largest F passes the known-date value 3.94 in 35% of samples, and the searched-date value 8.6 ...'
    """

    def draw(size: float, trim: float, T: int, seed: int) -> View:
        y, h = shocks(seed, T, 4000) + size * step(T), max(2, int(trim * T + 1e-9))
        F = mean_shift_f(y, h)
        known = float(fisher(1, T - 2).inverse(0.05))
        searched = float(np.quantile(_null_peaks(T)[h - 2], 0.95))
        largest, path = F.max(axis=0), pd.Series(F[:, 0], pd.RangeIndex(h, T - h + 1), name="F")
        lines = (known, "known date", "green"), (searched, "searched date", "orange")
        x = np.linspace(0.3, 12, 118)
        one_date = -np.gradient(special.fdtrc(1, T - 2, x), x)
        curves = (
            *density_marks(largest, "largest F"),
            line(x, one_date, label="F at one date, no break", color="green"),
            *(vline(value, color=color) for value, _, color in lines),
        )
        edges = T // 2 + (2 * (T // 50) + 1) * np.arange(-25.5, 26)  # bins of an odd width, around the middle
        found = shares(h + F.argmax(axis=0), edges[(edges > 0) & (edges < T)])
        return View(
            _sample(y[:, 0], size, wide=False),
            path_panel(
                "Its F, with 5% critical values",
                path,
                *(hline(v, label=n, color=c) for v, n, c in lines),
                wide=False,
            ),
            Panel("The largest F in 4,000 samples", *curves, x="F", y="density"),
            Panel("Where it falls", bars(*found), x="estimated date", y="share of samples, %"),
            model=f"yₜ = εₜ up to t = {T // 2}, and {size:g} + εₜ after it"
            if size
            else "yₜ = εₜ, with no break",
            meaning=f"The largest F passes the known-date value {known:.2f} in "
            f"{np.mean(largest > known):.0%} of "
            f"samples, and the searched-date value {searched:.1f} in {np.mean(largest > searched):.0%}.",
        )

    return Widget(
        draw,
        size=Slider(size, 0.0, 2.0, 0.05, label="break size"),
        trim=Slider(trim, 0.02, 0.45, 0.01, label="trim"),
        T=sample_size(T, 300, low=40),
        seed=new_shocks(seed),
    )


@lru_cache(maxsize=4)
def _power(phi: float, T: int, seed: int) -> tuple[Array, Array, Array]:
    """The samples with no break, and how often Dickey-Fuller rejects at each size of break."""
    u, sizes = paths(np.array([phi]), shocks(seed, T, 2000)), np.arange(11.0)
    critical, rough = null("t", "const", T - 1).inverse(0.95), u.astype(np.float32)  # enough for a share
    fits = (dickey_fuller(rough + (size * step(T)).astype(np.float32), "const") for size in sizes)
    return u, sizes, np.array([100 * np.mean(pi / se < critical) for pi, se, _ in fits])


def break_or_root(size: float = 0.0, phi: float = 0.7, T: int = 100, seed: int = 0) -> Widget:
    """How often a unit root is rejected in 2,000 samples of an AR(1) whose level shifts by `size` halfway.

    >>> break_or_root(size=5).meaning
    'The estimates of φ average 0.91. ...'
    """

    def draw(size: float, phi: float, T: int, seed: int) -> View:
        u, sizes, power = _power(phi, T, seed)
        y = u + size * step(T)
        pi, se, _ = dickey_fuller(y, "const")
        plain = np.mean(pi / se < null("t", "const", T - 1).inverse(0.95))
        t = t_ratios(np.diff(y, axis=0), y[:-1], deterministic(T - 1, "trend"), "level", *candidates(T, 0))
        broken = np.mean(t.min(axis=0) < null("za", "level", T - 1).inverse(0.95))
        estimates = (
            *density_marks(1 + pi, "ignoring the break"),
            vline(phi, label="true φ", color="black", style="solid"),
        )
        rates = (
            line(sizes, power, label="Dickey-Fuller", width=2),
            points(size, 100 * plain, size=11),
            points(size, 100 * broken, label="Zivot-Andrews", color="green", size=11),
        )
        return View(
            _sample(y[:, 0], size, wide=True),
            Panel("Estimates of φ in 2,000 samples", *estimates, x="estimate", y="density"),
            Panel(
                "How often is a unit root rejected?",
                *rates,
                x="break size",
                y="share of samples, %",
                xlim=(-0.4, 10.4),
                ylim=(-4, 104),
            ),
            model=f"yₜ = uₜ up to t = {T // 2}, and {size:g} + uₜ after it, where {ar1_text(phi, 'u')}"
            if size
            else f"{ar1_text(phi)}, with no break",
            meaning=f"The estimates of φ average {fixed(1 + pi.mean())}. "
            f"A unit root is {'rightly' if phi < 1 else 'wrongly'} "
            f"rejected in {plain:.0%} of samples by Dickey-Fuller, and in {broken:.0%} by Zivot-Andrews.",
        )

    return Widget(
        draw,
        size=Slider(size, 0.0, 10.0, 0.25, label="break size"),
        phi=coefficient(phi, 0, 1, "φ"),
        T=sample_size(T, 300, low=40),
        seed=new_shocks(seed),
    )
