"""What the average of one long series can tell us, and how precisely."""

from functools import cache, lru_cache

import numpy as np

from ...charts import Panel, band, bars, hline, line, points, vline
from ...core.basics._experiments import hac_variances, mean_weights, unit_ar1
from ...core.basics._fixed_b import fixed_b
from ...core.basics._hac import KERNELS
from ...core.plumbing._inputs import Array
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import ar1_text, coefficient, density_marks, new_shocks, normal_curve, sample_size, shocks


def _ar1(phi: float, name: str = "y") -> str:
    return f"{ar1_text(phi, name)}, with Var({name}) = 1"


def ergodicity(variance: float = 0.0, phi: float = 0.5, T: int = 200, seed: int = 0) -> Widget:
    """Many paths of an AR(1) around a level that each path draws once, with this `variance`.

    >>> ergodicity(variance=1.0).meaning
    'The time averages have a standard deviation of 1.01. ...'
    """

    def draw(variance: float, phi: float, T: int, seed: int) -> View:
        z, t, weights = shocks(seed, T + 1, 4000), np.arange(1, T + 1), mean_weights(phi, T)
        levels = np.sqrt(variance) * z[0]
        shown = np.argsort(z[0, :12])[np.r_[6, 11, :6, 7:11]]  # the middle, top and bottom first
        y = levels[shown] + unit_ar1(phi, z[1:, shown])
        running, spread = y.cumsum(axis=0) / t[:, None], np.sqrt(variance + weights @ weights)
        mean = hline(0, label="mean of the process", color="orange", style="solid")
        colors = ["blue", "green", "purple"]
        some = [line(t, path, color=color, width=1.1) for path, color in zip(y.T, colors, strict=False)]
        averages = [line(t, path, color="grey", width=1) for path in running.T[3:]]
        averages += [
            line(t, path, color=color, width=2) for path, color in zip(running.T, colors, strict=False)
        ]
        ends = *density_marks(levels + weights @ z[1:], "4,000 paths"), normal_curve(spread, "theory")
        meaning = f"The time averages have a standard deviation of {spread:.2f}. "
        if variance:
            meaning += f"Not ergodic: however long the path, it stays above {np.sqrt(variance):.2f}."
        else:
            meaning += "Ergodic: it goes to zero as T grows."
        return View(
            Panel("Three of twelve simulated paths", *some, mean, x="time t", y="y", wide=True),
            Panel(
                "Time average so far, on all twelve",
                *averages,
                mean,
                x="time t",
                y="average",
                ylim=(-3.5, 3.5),
            ),
            Panel("Time average at T", *ends, x="average", y="density"),
            model=f"yₜ = a + uₜ, where a is drawn once, with variance {variance:g}, and {_ar1(phi, 'u')}",
            meaning=meaning,
        )

    return Widget(
        draw,
        variance=Slider(variance, 0.0, 2.0, 0.05, label="Var(a)"),
        phi=coefficient(phi, -0.9, 0.99, "φ"),
        T=sample_size(T, 1000),
        seed=new_shocks(seed),
    )


def clt(phi: float = 0.0, T: int = 100, seed: int = 0) -> Widget:
    """The mean of T observations from an AR(1) with skewed shocks and variance one, over 8,000 samples.

    >>> clt(phi=0.8).meaning
    'Long-run variance ω² = 9. A 95% interval holds the mean in 50% of samples by the i.i.d. ...'
    """

    def draw(phi: float, T: int, seed: int) -> View:
        z, weights, ratio = shocks(seed, T, 8000), mean_weights(phi, T), (1 + phi) / (1 - phi)
        means = (np.einsum("t,tr,tr->r", weights, z, z) - weights.sum()) / np.sqrt(2)
        y = unit_ar1(phi, (z[:, :1] ** 2 - 1) / np.sqrt(2))[:, 0]
        one = line(range(1, T + 1), y), hline(means[0], label="its mean", color="black")
        curves = (
            *density_marks(means, "simulated"),
            normal_curve(T**-0.5, "i.i.d. normal", "green", "dashed"),
            normal_curve((ratio / T) ** 0.5, "long-run normal"),
        )
        naive, right = (np.mean(np.abs(means) < 1.96 * np.sqrt(v / T)) for v in (1, ratio))
        return View(
            Panel("One simulated sample", *one, x="time t", y="y"),
            Panel("The means of 8,000 samples", *curves, x="sample mean", y="density"),
            model=_ar1(phi) + " and skewed shocks",
            meaning=f"Long-run variance ω² = {ratio:.3g}. A 95% interval holds the mean in "
            f"{naive:.0%} of samples by the i.i.d. formula, and in {right:.0%} with ω².",
        )

    return Widget(
        draw, phi=coefficient(phi, -0.9, 0.99, "φ"), T=sample_size(T, 500, low=10), seed=new_shocks(seed)
    )


@cache
def _critical_values() -> dict[str, Array]:
    """For each kernel, the fixed-b critical value at 5% for b = 0, 0.05, …, 1."""
    return {
        k: np.array([1.96, *(fixed_b(k, M, 100).inverse(0.025) for M in range(5, 101, 5))]) for k in KERNELS
    }


@lru_cache(maxsize=4)
def _coverage(phi: float, T: int, kernel: str, seed: int) -> tuple[Array, Array, Array, Array]:
    """At each bandwidth: the coverage by 1.96 and by the fixed-b value, that value, and the mean estimate."""
    y, bandwidths = unit_ar1(phi, shocks(seed, T, 2000).astype(np.float32)), np.arange(1, min(T, 100) + 1)
    variances = hac_variances(y, kernel, bandwidths)
    critical = np.interp(bandwidths / T, np.linspace(0, 1, 21), _critical_values()[kernel])
    room = variances / (T * y.mean(axis=0) ** 2)  # one over the squared t ratio
    usual, corrected = (100 * np.mean(room > c**-2.0, axis=1) for c in (1.96, critical[:, None]))
    return usual, corrected, critical, variances.mean(axis=1)


def hac(
    phi: float = 0.7, T: int = 100, kernel: str = "bartlett", bandwidth: int = 5, seed: int = 0
) -> Widget:
    """How often 95% intervals for the mean of an AR(1) hold it, over 2,000 samples.

    >>> hac(bandwidth=30).meaning
    'With M = 30 the estimates of ω² average 3.51. ...'
    """

    def draw(phi: float, T: int, kernel: str, bandwidth: int, seed: int) -> View:
        usual, corrected, critical, estimate = _coverage(phi, T, kernel, seed)
        M, widths = min(bandwidth, T), np.arange(1, len(usual) + 1)
        naive = _coverage(phi, T, "bartlett", seed)[0][0]
        lags, j = np.arange(31), np.linspace(0, 30, 241)
        weights = (
            bars(lags, phi**lags, label="true ACF", color="orange"),
            line(j, KERNELS[kernel](j / M), label="weight", color="black", width=2),
        )
        curves = (
            band([1, widths[-1]], 94, 96, label="target", color="grey"),
            line(widths[[0, -1]], [naive, naive], label="naive", color="purple", style="dashed"),
            line(widths, usual, label="HAC", width=2),
            line(widths, corrected, label="fixed-b", color="green", width=2),
            vline(M),
            points(M, usual[M - 1], size=10),
            points(M, corrected[M - 1], color="green", size=10),
        )
        return View(
            Panel("The kernel's weights", *weights, x="lag j", y="weight, correlation"),
            Panel("Coverage of 95% intervals", *curves, x="bandwidth M", y="share of samples, %"),
            model=f"{_ar1(phi)} and long-run variance ω² = {(1 + phi) / (1 - phi):.3g}",
            meaning=f"With M = {M} the estimates of ω² average {estimate[M - 1]:.3g}. Coverage: "
            f"naive {naive:.0f}%, "
            f"HAC {usual[M - 1]:.0f}%, "
            f"fixed-b {corrected[M - 1]:.0f}% (critical value {critical[M - 1]:.2f}).",
        )

    return Widget(
        draw,
        phi=coefficient(phi, -0.9, 0.99, "φ"),
        T=sample_size(T, 500, low=30),
        bandwidth=Slider(bandwidth, 1, 100, 1, label="bandwidth M"),
        kernel=Choice(kernel, list(KERNELS), label="kernel"),
        seed=new_shocks(seed),
    )
