"""How well a relation is estimated, and how well relations are counted."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...charts import Panel, bars, line, points, vline
from ...charts._common import lines
from ...core.basics._lags import paths
from ...core.plumbing._inputs import Array
from ...core.plumbing._results import normal_quantile, plural
from ...core.var._algebra import run
from ...core.var._process import VAR
from ...core.vecm._experiments import trace_tests
from ...core.vecm._johansen import CASES
from .._controls import Choice
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, density_marks, new_shocks, sample_size, shocks

_SIZES = [25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800]


@lru_cache(maxsize=2)
def _regressors(longest: int, seed: int) -> list[Array]:
    noise = np.ascontiguousarray(shocks(seed, longest, 2, 1000)[:, 0])
    return [noise, paths(np.ones(1), noise)]


def _sums(a: Array, b: Array | None = None) -> Array:
    """Σ a or Σ ab over the first T rows, for each T in the list that they reach."""
    parts = [slice(start, end) for start, end in pairwise([0, *_SIZES]) if end <= len(a)]
    sums = [a[s].sum(axis=0) if b is None else np.einsum("tr,tr->r", a[s], b[s]) for s in parts]
    return np.cumsum(sums, axis=0)


@lru_cache(maxsize=8)
def _slope_errors(phi: float, rho: float, longest: int, seed: int) -> list[Array]:
    z, sizes = shocks(seed, longest, 2, 1000), np.c_[[T for T in _SIZES if longest >= T]]
    u = paths(np.array([phi]), np.einsum("tir,i->tr", z, [rho, np.sqrt(1 - rho**2)]))
    mean, xs = _sums(u) / sizes, _regressors(longest, seed)
    return [(_sums(x, u) - (s := _sums(x)) * mean) / (_sums(x, x) - s**2 / sizes) for x in xs]


@lru_cache
def _limit_median() -> float:
    """The median of |Z| / √∫W̃², where the demeaned Brownian motion has ∫W̃² = Σ Z(k)² / (πk)²."""
    Z = np.random.default_rng(0).standard_normal((20_000, 51))
    return float(np.median(np.abs(Z[:, 0]) / np.linalg.norm(Z[:, 1:] / (np.pi * np.arange(1, 51)), axis=1)))


def superconsistency(T: int = 25, phi: float = 0.0, rho: float = 0.0, seed: int = 0) -> Widget:
    """OLS of y = x + u on x in 1,000 samples, when x is white noise and when it is a random walk.

    u is an AR(1) with coefficient φ, and its shocks have the correlation ρ with those of x.

    >>> superconsistency(T=100).meaning
    'With T = 100, the typical error is 0.070 if x is stationary, and 0.018 if it is a random walk.'
    """

    def draw(T: int, phi: float, rho: float, seed: int) -> View:
        errors = _slope_errors(phi, rho, 200 if T <= 200 else _SIZES[-1], seed)
        i, sizes = _SIZES.index(T), np.array(_SIZES)
        medians, x = [np.median(np.abs(e), axis=1) for e in errors], np.log10(sizes)
        theory = normal_quantile(0.5) / np.sqrt((1 - phi**2) * sizes), _limit_median() / ((1 - phi) * sizes)
        densities, rates = [vline(1, label="truth", color="orange")], []
        kinds = zip(
            ["x stationary", "x a random walk"], ["green", "blue"], errors, medians, theory, strict=True
        )
        for name, color, error, median, limit in kinds:
            densities += density_marks(1 + error[i], name, color)
            rates += [line(x[: i + 1], np.log10(limit[: i + 1]), label="theory at ρ = 0", color="orange")]
            rates += [points(x[: i + 1], np.log10(median[: i + 1]), label=name, color=color, size=8)]
        limits: Any = {"xlim": (1.33, 2.97), "ylim": (-2.9, 0.1)}
        return View(
            Panel("The slope in 1,000 samples", *densities, x="OLS slope", y="density"),
            Panel("How fast the error shrinks", *rates, x="log₁₀ T", y="log₁₀ median |error|", **limits),
            model=f"yₜ = xₜ + uₜ, where u is AR(1) with φ = {phi:g}",
            meaning=f"With T = {T}, the typical error is {medians[0][i]:.3f} if x is stationary, "
            f"and {medians[1][i]:.3f} if it is a random walk.",
        )

    return Widget(
        draw,
        T=Choice(T, _SIZES, label="T"),
        phi=coefficient(phi, 0, 0.95, "persistence φ"),
        rho=coefficient(rho, -0.9, 0.9, "endogeneity ρ"),
        seed=new_shocks(seed),
    )


def _deterministic(T: int, case: int, rank: int) -> Array:
    """A path that needs all the terms of this case. With no common trend, nothing drifts or curves."""
    t, drift = np.arange(T)[:, None], 0.4 * (rank < 3)
    terms = [np.array([6, 3, 0]), drift * t, np.array([0.1, 0.05, 0]) * t, drift * t**2 / 100]
    return sum(terms[: case - 1], np.zeros((T, 3)))


def johansen(rank: int = 1, speed: float = 0.3, case: int = 2, T: int = 100, seed: int = 0) -> Widget:
    """Johansen's trace tests in 500 samples of three series, of which the first `rank` correct their errors.

    y₁ and y₂ are pulled towards y₃, and with rank 3, y₃ is pulled towards zero.

    >>> johansen(rank=2).meaning
    'The trace tests choose the true rank in 71% of the samples, a lower one in 23%, and a higher one in ...'
    """

    def draw(rank: int, speed: float, case: int, T: int, seed: int) -> View:
        alpha, beta = -speed * np.eye(3, rank), np.array([[1, 0, 0], [0, 1, 0], [-1, -1, 1]])[:, :rank]
        y = run(
            (np.eye(3) + alpha @ beta.T)[None], np.zeros((1, 3)), shocks(seed, T - 1, 500, 3).swapaxes(0, 1)
        )
        y += _deterministic(T, case, rank)
        values, chosen = trace_tests(y, case)
        theory, counts = np.zeros(3), np.bincount(chosen, minlength=4) / 5
        if rank:  # the share of the variance of Δy that the relations explain, in each direction
            pull = (
                alpha @ VAR(np.eye(rank) + beta.T @ alpha, sigma=beta.T @ beta).autocovariance(0)[0] @ alpha.T
            )
            explained = np.maximum(np.linalg.eigvalsh(pull)[::-1], 0)
            theory = explained / (1 + explained)
        sizes = (
            bars([1, 2, 3], values.mean(axis=0), label="mean estimate"),
            points([1, 2, 3], theory, label="theory", color="orange", size=10),
        )
        ranks = (
            bars(counts, label="500 samples"),
            points([rank], [counts[rank]], label="true rank", color="orange", size=10),
        )
        paths = lines(pd.DataFrame(y[0], columns=["y₁", "y₂", "y₃"]), 1.3, ["blue", "green", "purple"])
        return View(
            Panel("One simulated sample", *paths, x="time t", y="level"),
            Panel(
                "Eigenvalues",
                *sizes,
                x="in order of size",
                y="λ",
                ylim=(-0.02, max(0.4, 1.1 * values[:, 0].mean())),
            ),
            Panel("The rank chosen", *ranks, x="rank", y="% of samples", ylim=(0, 105)),
            model=f"{plural(rank, 'relation')} and {plural(3 - rank, 'common trend')}. "
            f"Case {case}: {CASES[case].words}",
            meaning=f"The trace tests choose the true rank in {counts[rank]:.0f}% of the samples, "
            f"a lower one in "
            f"{counts[:rank].sum():.0f}%, and a higher one in {counts[rank + 1 :].sum():.0f}%.",
        )

    return Widget(
        draw,
        rank=Choice(rank, range(4), label="true rank"),
        case=Choice(case, list(CASES), label="case"),
        speed=coefficient(speed, 0.01, 1, "speed"),
        T=sample_size(T, 400, 30),
        seed=new_shocks(seed),
    )
