"""What a unit root does to regressions, tests and intervals."""

from functools import lru_cache

import numpy as np
import pandas as pd

from ...charts import Panel, bars, line, vline
from ...charts._common import null_density
from ...charts._pictures.trends import inversion_panel
from ...core.arma._process import ARMA, written
from ...core.basics._lags import multiply, paths
from ...core.plumbing._inputs import Array
from ...core.plumbing._results import normal_quantile
from ...core.plumbing._tests import student
from ...core.roots import _experiments
from ...core.roots._bootstrap import crossings, t_quantiles
from ...core.roots._dickey_fuller import regression
from ...core.roots._null import null
from ...core.roots._terms import TRENDS
from .._controls import Choice
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, density_marks, fixed, new_shocks, normal_curve, sample_size, shares, shocks


def dickey_fuller(
    phi: float = 1.0, theta: float = 0.0, T: int = 100, case: str = "const", lags: int = 0, seed: int = 0
) -> Widget:
    """The Dickey-Fuller regression, with T rows and `lags` lagged changes, in 5,000 samples from zero.

    >>> dickey_fuller(phi=1.0).meaning
    "The estimates average 0.948, and one in twenty is below 0.863. ..."
    """

    def draw(phi: float, theta: float, T: int, case: str, lags: int, seed: int) -> View:
        z = shocks(seed, T + lags + 1, 5000).astype(np.float32)  # enough digits for a picture, and faster
        inputs = multiply(np.array([1, theta], z.dtype), z)
        inputs[0] = 0
        pi, se, _ = _experiments.dickey_fuller(paths(np.array([phi], z.dtype), inputs), case, lags)
        t, table = pi / se, null("t", case, T)
        critical, mean, fifth = float(table.inverse(0.95)), 1 + pi.mean(), 1 + np.quantile(pi, 0.05)
        estimates = (
            *density_marks(1 + pi, "simulated"),
            vline(mean, label="their mean", color="blue"),
            vline(phi, label="true φ", color="black", style="solid"),
        )
        ratios = (
            *density_marks(t, "simulated"),
            line(*null_density(table), label="Dickey-Fuller", color="orange"),
            normal_curve(1, "normal", "green", "dashed"),
            vline(critical, label="5% critical", color="orange"),
        )
        meaning = f"The estimates average {fixed(mean, 3)}, and one in twenty is below {fixed(fifth, 3)}. "
        meaning += f"The test rejects below {fixed(critical)}, in {np.mean(t < critical):.1%} of samples"
        if phi < 1 or theta == -1:
            meaning += ": its power."
        else:
            meaning += f": its size. The normal's −1.64 would give {np.mean(t < -1.645):.0%}."
        return View(
            Panel(
                "Estimates in 5,000 samples",
                *estimates,
                x="sum of the AR coefficients" if lags else "estimate of φ",
                y="density",
            ),
            Panel("Their t ratios", *ratios, x="t ratio for a unit root", y="density"),
            model=written(ARMA(phi, theta)),
            meaning=meaning,
        )

    return Widget(
        draw,
        phi=coefficient(phi, 0.5, 1, "φ"),
        theta=coefficient(theta, -0.9, 0.9, "θ"),
        T=sample_size(T, 500),
        case=Choice(case, list(TRENDS), label="case"),
        lags=Choice(lags, range(5), label="lags"),
        seed=new_shocks(seed),
    )


def spurious(phi: float = 1.0, T: int = 100, form: str = "levels", seed: int = 0) -> Widget:
    """One AR(1) regressed on another that is independent of it, in `"levels"` or `"differences"`.

    >>> spurious(phi=1.0).meaning
    'The slope is “significant at 5%” in 75% of the pairs, and R² averages 0.24.'
    """

    def draw(phi: float, T: int, form: str, seed: int) -> View:
        both = paths(np.array([phi]), shocks(seed, T + 1, 2, 3000))
        y, x = (both[1:] if form == "levels" else np.diff(both, axis=0)).swapaxes(0, 1)
        slope, se, r2 = _experiments.last_slopes(y, [x], "const")
        t, time, delta = slope / se, range(1, T + 1), "" if form == "levels" else "Δ"
        pair = line(time, y[:, 0], label=f"{delta}y"), line(time, x[:, 0], label=f"{delta}x", color="purple")
        ratios = *density_marks(t, "simulated"), normal_curve(1, "what the tables assume")
        title = f"One pair: t = {fixed(t[0], 1)}, R² = {r2[0]:.2f}"
        return View(
            Panel(title, *pair, x="time t", y="value", wide=True),
            Panel("t ratios in 3,000 pairs", *ratios, x="t ratio of the slope", y="density"),
            Panel(
                "R² in 3,000 pairs", bars(*shares(r2, np.linspace(0, 1, 21))), x="R²", y="share of pairs, %"
            ),
            model=f"{delta}yₜ is regressed on {delta}xₜ. "
            f"y and x are independent AR(1) series with φ = {fixed(phi)}",
            meaning="The slope is “significant at 5%” in "
            f"{np.mean(np.abs(t) > student(T - 2).inverse(0.025)):.0%} "
            f"of the pairs, and R² averages {r2.mean():.2f}.",
        )

    return Widget(
        draw,
        phi=coefficient(phi, 0, 1, "φ"),
        T=sample_size(T, 500),
        form=Choice(form, ["levels", "differences"], label="regress"),
        seed=new_shocks(seed),
    )


def _grid(T: int) -> Array:
    """The quantiles bend near one, so the grid is finest there."""
    near = 1 + np.array([-12, -8, -5, -3, -2, -1, 0, 1, 2, 3, 4, 6, 10]) / T
    return np.r_[np.linspace(-0.9, near[0], 12)[[0, 5, 8, 10]], near]


@lru_cache(maxsize=8)
def _quantiles(T: int) -> Array:
    exact = shocks(2**40, T, 2000)
    rough = exact.astype(np.float32)  # enough unless the process explodes
    ar = [np.array([1, -alpha], np.float32) for alpha in _grid(T)]
    return np.array([t_quantiles(a, rough if a[1] >= -1 else exact, "const", 0.9) for a in ar])


def _curves(T: int) -> pd.DataFrame:
    """The 5% and 95% quantiles of the t ratio. At a given T(φ − 1) they are all but linear in 1/T."""
    sizes = [max(T, 300), 100, 30]
    weights = [np.interp(1 / T, 1 / np.array(sizes), unit) for unit in np.eye(3)]
    found = np.tensordot(weights, [_quantiles(size) for size in sizes], 1)
    return pd.DataFrame(found, _grid(T), ["lower", "upper"])


def grid_bootstrap(phi: float = 0.95, T: int = 100, seed: int = 0) -> Widget:
    """The 90% grid-bootstrap interval for φ in one sample of an AR(1), against the normal interval.

    >>> grid_bootstrap(phi=1.0).meaning
    'Grid interval 0.894 to 1.038; normal interval 0.866 to 0.997. ...'
    """

    def draw(phi: float, T: int, seed: int) -> View:
        y, curves, z = paths(np.array([phi]), shocks(seed, T, 2000)), _curves(T), normal_quantile(0.9)
        fit = regression(y[:, 0], "const", 0)
        (lower, upper), estimate = crossings(fit, curves), 1 + fit.pi
        panel = inversion_panel(estimate, fit.se, (lower, upper), curves, 0.9, "φ")
        panel.marks += (vline(phi, label="true φ", color="black", style="solid"),)
        panel.xlim = min(phi, estimate - 3.3 * fit.se) - 0.01, max(1, upper) + 2 / T
        pi, se, _ = _experiments.dickey_fuller(y, "const")
        t = (1 + pi - phi) / se
        low, high = (np.interp(phi, curves.index, curve) for _, curve in curves.items())
        return View(
            panel,
            model=f"{written(ARMA(phi))}. OLS with a constant estimates φ as {fixed(estimate, 3)}",
            meaning=f"Grid interval {fixed(lower, 3)} to {fixed(upper, 3)}; normal interval "
            f"{fixed(estimate - z * fit.se, 3)} to {fixed(estimate + z * fit.se, 3)}. "
            "Over 2,000 samples they hold "
            f"the true φ in {np.mean((low < t) & (t < high)):.0%} and {np.mean(np.abs(t) < z):.0%}.",
        )

    return Widget(
        draw, phi=coefficient(phi, 0.5, 1, "φ"), T=sample_size(T, 300, low=30), seed=new_shocks(seed)
    )
