"""Distributions, limit theorems, and three ways to make a band."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from ...charts import Panel, band, bars, hline, line, vline
from ...core.basics._lags import paths
from ...core.plumbing._inputs import Array
from ...core.plumbing._results import normal_quantile
from ...core.plumbing._tests import NORMAL, chi_squared, fisher, student
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import ar1_text, coefficient, fixed, new_shocks, normal_curve, sample_size, shocks


def distributions(family: str = "F", df: int = 5, df2: int = 30, level: float = 0.05) -> Widget:
    """A density, the tail that holds `level`, and the critical value. `df2` is the denominator of an F.

    >>> distributions("t", df=10).meaning
    'The 5% critical value is ±2.228. Under N(0, 1), the tail would hold 2.59%.'
    """

    def draw(family: str, df: int, df2: int, level: float) -> View:
        null = {"normal": NORMAL, "t": student(df), "chi2": chi_squared(df), "F": fisher(df, df2)}[family]
        both = family in ("normal", "t")
        critical = float(null.inverse(level / (1 + both)))
        right = max(1.25 * critical, 5.0 if family != "chi2" else float(null.inverse(0.001)))
        edges = np.linspace(-right * both, right, 401)
        x, density = (edges[1:] + edges[:-1]) / 2, -np.diff(null.tail(edges)) / np.diff(edges)
        tails = [x >= critical, x <= -critical][: 1 + both]
        marks = [band(x[tail], 0, density[tail], label="rejects", color="blue") for tail in tails]
        marks += [
            line(x, density, label=null.name, width=2.2),
            *(vline(side * critical, label="critical value", color="black") for side in [1, -1][: 1 + both]),
        ]
        limits = {
            "t": ("N(0, 1)", NORMAL.tail),
            "chi2": (f"N({df}, {2 * df})", lambda x: NORMAL.tail((x - df) / np.sqrt(2 * df))),
            "F": (f"χ²({df}) / {df}", lambda x: chi_squared(df).tail(df * x)),
        }
        words = f"The {100 * level:g}% critical value is {'±' if both else ''}{critical:.3f}."
        if family in limits:
            name, tail = limits[family]
            marks.insert(0, line(x, -np.diff(tail(edges)) / np.diff(edges), label=name, color="orange"))
            words += f" Under {name}, the tail would hold {(1 + both) * tail(critical):.2%}."
        top = min(1.1 * max(density.max(), marks[0].y.max()), 1.5 if df == 1 else np.inf)
        panel = Panel("The density", *marks, x="value", y="density", ylim=(0, top), wide=True)
        return View(panel, model=f"{null.name}, in a {'two' if both else 'one'}-sided test", meaning=words)

    return Widget(
        draw,
        family=Choice(family, ["normal", "t", "chi2", "F"], label="family"),
        df=Slider(df, 1, 60, label="degrees of freedom"),
        df2=Slider(df2, 3, 200, label="denominator of F"),
        level=Slider(level, 0.005, 0.2, 0.005, label="level"),
    )


_PARENTS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "uniform": (lambda z: 12**0.5 * (special.ndtr(z) - 0.5), "flat, with no tails"),
    "skewed": (lambda z: (z**2 - 1) / 2**0.5, "a χ²(1), with a long right tail"),
    "rare": (lambda z: ((z > -special.ndtri(0.02)) - 0.02) / 0.14, "an event with a chance of 2%"),
    "Cauchy": (lambda z: np.tan(np.pi * (special.ndtr(z) - 0.5)), "Cauchy, with no mean and no variance"),
}


@lru_cache(maxsize=4)
def _running_means(parent: str, T: int, seed: int) -> Array:
    return paths(np.ones(1), _PARENTS[parent][0](shocks(seed, T, 2000))) / np.arange(1, T + 1)[:, None]


def convergence(parent: str = "uniform", T: int = 10, seed: int = 0) -> Widget:
    """The mean of T draws, in 2,000 samples. All parents but the Cauchy have mean 0 and variance 1.

    >>> convergence("skewed", T=100).meaning
    '1.5% of the scaled means lie below −1.96 and 3.1% above 1.96. ...'
    """

    def draw(parent: str, T: int, seed: int) -> View:
        means = _running_means(parent, 100 if T <= 100 else 1000, seed)
        t, wild = np.arange(1, T + 1), parent == "Cauchy"
        marks = [] if wild else [band(t, -1.96 / t**0.5, 1.96 / t**0.5, label="±1.96/√t", color="orange")]
        marks += [line(t, means[:T, i], color="blue", width=1) for i in range(12)]
        scaled, edges = means[T - 1] * T**0.5, np.linspace(-4.1, 4.1, 42)
        heights = np.histogram(scaled, edges)[0] / (0.2 * len(scaled))
        shape = bars((edges[1:] + edges[:-1]) / 2, heights, label="2,000 samples"), normal_curve(1, "N(0, 1)")
        reach = 6 if wild else 2
        return View(
            Panel("Twelve running means", *marks, x="observations t", y="mean so far", ylim=(-reach, reach)),
            Panel(
                "The mean times √T",
                *shape,
                x="√T × mean",
                y="density",
                ylim=(0, max(0.6, 1.05 * heights.max())),
            ),
            model=f"The mean of {T} simulated draws from a parent that is {_PARENTS[parent][1]}",
            meaning=f"{np.mean(scaled < -1.96):.1%} of the scaled means lie below −1.96 and "
            f"{np.mean(scaled > 1.96):.1%} above 1.96. A normal distribution has 2.5% in each tail.",
        )

    return Widget(
        draw,
        parent=Choice(parent, list(_PARENTS), label="parent"),
        T=Slider(T, 2, 1000, 1, label="T"),
        seed=new_shocks(seed),
    )


def _bootstrap_slopes(y: Array, c: Array, phi: Array, e: Array, draws: int, seed: int) -> Array:
    """OLS slopes in samples rebuilt from resampled residuals. Only the running sums are kept."""
    picks = np.random.default_rng(seed).integers(len(e), size=(len(e), draws))
    c, phi, e = (v.astype(np.float32) for v in (c, phi, e))
    now = np.tile(y[0].astype(np.float32), (draws, 1))
    first, sums = now, np.zeros((3, *now.shape), np.float32)
    for rows in picks:
        before, now = now, c + phi * now + e[rows]
        sums[0] += before
        sums[1] += before * before
        sums[2] += before * now
    x, xx, xy = sums
    return (xy - x * (x + now - first) / len(e)) / (xx - x * x / len(e))


def bands(phi: float = 0.5, T: int = 50, seed: int = 0) -> Widget:
    """Three 90% bands for the response φʰ of an AR(1), and how often each holds it in 300 samples.

    >>> bands(phi=0.9).meaning
    'At horizon 8, the bands cover: delta 61%, Monte Carlo 82%, bootstrap 47%.'
    """

    def draw(phi: float, T: int, seed: int) -> View:
        z, h = shocks(seed, T + 1, 300).copy(), np.arange(13)
        z[0] /= np.sqrt(1 - phi**2)
        y = paths(np.array([phi]), z)
        x, left = y[:-1] - y[:-1].mean(axis=0), y[1:] - y[1:].mean(axis=0)
        slope = (x * left).sum(axis=0) / (x * x).sum(axis=0)
        e, c = left - slope * x, y[1:].mean(axis=0) - slope * y[:-1].mean(axis=0)
        se, powers = np.sqrt((e * e).sum(axis=0) / (T - 2) / (x * x).sum(axis=0)), h[:, None]
        margin = normal_quantile(0.9) * np.abs(powers * slope ** np.maximum(powers - 1, 0)) * se
        found = {"delta": (slope**powers - margin, slope**powers + margin)}
        normal = slope + se * special.ndtri(np.arange(1, 200) / 200)[:, None]
        for name, draws in (
            ("Monte Carlo", normal),
            ("bootstrap", _bootstrap_slopes(y, c, slope, e, 199, seed)),
        ):
            odd, even = (np.sort(v, axis=0)[[9, 189], None].astype(float) for v in (draws, np.abs(draws)))
            found[name] = tuple(np.where(powers % 2, odd, even) ** powers)  # quantiles pass through a power
        truth, curves, covers = phi**h, [], [hline(90, label="promised", color="orange")]
        for (name, (lower, upper)), color in zip(found.items(), ["blue", "green", "purple"], strict=True):
            curves += [line(np.clip(edge[:, 0], -9, 9), label=name, color=color) for edge in (lower, upper)]
            held = 100 * ((lower <= truth[:, None]) & (truth[:, None] <= upper)).mean(axis=1)
            covers.append(line(h[1:], held[1:], label=name, color=color, width=2))
        curves.append(line(truth, label="truth", color="orange", width=2.6))
        shares = ", ".join(f"{mark.label} {mark.y[7]:.0f}%" for mark in covers[1:])
        return View(
            Panel("The 90% bands in one sample", *curves, x="horizon h", y="response", ylim=(-0.25, 1.25)),
            Panel(
                "How often they hold the truth", *covers, x="horizon h", y="% of 300 samples", ylim=(0, 101)
            ),
            model=f"{ar1_text(phi)}, and this simulated sample gives an estimate of {fixed(slope[0])}",
            meaning=f"At horizon 8, the bands cover: {shares}.",
        )

    return Widget(draw, phi=coefficient(phi, 0.2, 0.99, "φ"), T=sample_size(T, 200), seed=new_shocks(seed))
