"""A spectrum and its estimates, and what sampling does to a wave."""

import numpy as np

from ...charts import Panel, line, points, vline
from ...charts._common import frequency_panel
from ...core.arma._process import ARMA, written
from ...core.spectra._periodogram import periodogram
from .._controls import Slider
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, new_shocks, sample_size


def spectrum(
    modulus: float = 0.8,
    period: float = 12.0,
    theta: float = 0.0,
    T: int = 200,
    bandwidth: int = 25,
    seed: int = 0,
) -> Widget:
    """An ARMA(2, 1) whose inverse AR roots have this `modulus` and `period`: its spectrum, and two estimates
    of it.

    The smoothed estimate has Parzen's kernel.

    >>> spectrum().meaning.split(". ")[1]
    'The raw periodogram is typically off by a factor of 2.1, and the smoothed one by 1.18.'
    """

    def draw(modulus: float, period: float, theta: float, T: int, bandwidth: int, seed: int) -> View:
        process = ARMA([2 * modulus * np.cos(2 * np.pi / period), -(modulus**2)], theta)
        y = process.simulate(T, seed)
        f, (raw, smooth) = process.spectrum(), (periodogram(y), periodogram(y, "parzen", bandwidth=bandwidth))
        grid, f = np.linspace(0, np.pi, 501), np.asarray(f)
        logs = np.log10(np.maximum(f, 1e-9))
        estimates = [np.log10(np.maximum(each.density, 1e-9)) for each in (raw, smooth)]
        off = [10 ** np.median(np.abs(e - np.interp(e.index, grid, logs))) for e in estimates]
        peak = grid[f.argmax()]
        shape = f"peaks at {2 * np.pi / peak:.1f} periods" if peak else "is highest at frequency zero"
        marks = (
            points(estimates[0], label="raw", color="grey", size=4 if T < 500 else 3),
            line(grid, logs, label="truth", color="orange", width=2.6),
            line(estimates[1], label="smoothed", width=2),
        )
        areas = (
            line(grid, f, label="truth", color="orange", width=2.6),
            line(smooth.density, label="smoothed", width=2),
        )
        return View(
            Panel("Simulated path", line(y, width=1.2), x="time t", y="y", wide=True),
            frequency_panel("Spectrum", *areas, ylim=(0, 1.5 * max(f.max(), smooth.density.max() / 1.4))),
            frequency_panel(
                "Periodogram, in logs", *marks, y="log₁₀ density", ylim=(logs.min() - 1.5, logs.max() + 1)
            ),
            model=written(ARMA(process.phi.round(2), theta)),
            meaning=f"The spectrum {shape if np.ptp(logs) > 1e-9 else 'is flat'}. The raw periodogram is "
            f"typically off by a factor of {off[0]:.1f}, and the smoothed one by {off[1]:.2f}.",
        )

    return Widget(
        draw,
        modulus=coefficient(modulus, 0, 0.98, "modulus"),
        period=Slider(period, 2, 40, 0.5, label="period"),
        theta=coefficient(theta, -0.95, 0.95, "θ"),
        T=sample_size(T, 2000, 50),
        bandwidth=Slider(bandwidth, 2, 200, 1, label="bandwidth"),
        seed=new_shocks(seed),
    )


def _folded(turns: np.ndarray | float, interval: float) -> np.ndarray:
    """The slowest frequency that has the same samples, in cycles for each unit of time."""
    return np.abs(turns - np.round(np.multiply(turns, interval)) / interval)


def aliasing(frequency: float = 0.2, interval: float = 1.0) -> Widget:
    """A wave of `frequency` cycles a month, seen once every `interval` months, and the slowest wave that
    fits.

    >>> aliasing(0.9).meaning
    'The wave repeats every 1.11 months, which is under two samples. They suggest a wave of 10 months.'
    """

    def draw(frequency: float, interval: float) -> View:
        span = max(24, 12 * interval)
        t, seen = np.linspace(0, span, 1201), np.arange(0, span + 0.001, interval)
        alias = float(_folded(frequency, interval).round(9))
        limit = 0.5 / interval
        turns = np.linspace(0, 1.5, 601)
        marks = (
            line(t, np.cos(2 * np.pi * frequency * t), label="the wave", color="orange", width=1.2),
            line(t, np.cos(2 * np.pi * alias * t), label="the slowest wave through the samples", width=2.4),
            points(seen, np.cos(2 * np.pi * frequency * seen), label="samples", color="black", size=8),
        )
        fold = (
            line(turns, _folded(turns, interval), color="grey"),
            vline(limit, label="Nyquist frequency", color="green"),
            points(frequency, alias, size=11),
        )
        found = f"a wave of {1 / alias:.3g} months" if alias else "a constant"
        verdict = "which is at least two samples, so they show it as it is."
        if frequency > limit + 1e-9:
            verdict = f"which is under two samples. They suggest {found}."
        return View(
            Panel("A wave and its samples", *marks, x="month", y="y", wide=True, ylim=(-1.15, 1.15)),
            Panel(
                "Fast waves fold back",
                *fold,
                x="cycles a month",
                y="as they seem",
                ylim=(-0.05, 1.05),
                wide=True,
            ),
            model=f"y(t) = cos(2π × {frequency:g} t), seen at t = 0, {interval:g}, {2 * interval:g}, …",
            meaning=f"The wave repeats every {1 / frequency:.3g} months, {verdict}".replace(
                " 1 months", " month"
            ),
        )

    return Widget(
        draw,
        frequency=Slider(frequency, 0.02, 1.5, 0.01, label="cycles a month"),
        interval=Slider(interval, 0.5, 6, 0.5, label="months between samples"),
    )
