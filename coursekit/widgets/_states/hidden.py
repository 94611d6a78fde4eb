"""Tracking what cannot be seen: a level that drifts, and a regime that switches."""

import numpy as np
from scipy.special import erf, ndtr

from ...charts import Panel, band, hline, line, points, vline
from ...core.states._diffuse import Diffuse
from ...core.states._hamilton import Chain, filtered, smoothed
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import fixed, new_shocks, sample_size, shocks

_RATIOS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]
_T, _GAP = 80, 30  # the gap begins after this date
_DRAWN = 200


def kalman(true: float = 0.1, assumed: float = 0.1, date: int = 20, gap: int = 0, seed: int = 0) -> Widget:
    """A local level whose signal-to-noise ratio is `true`, tracked by a filter that takes it to be `assumed`.

    One update is shown at `date`, and `gap` observations are missing after date 30.

    >>> kalman(assumed=0.01).meaning.split(". ")[1]
    'In the long run the 95% filtered band holds the level 61% of the time, and the RMSE is 0.71.'
    """

    def draw(true: float, assumed: float, date: int, gap: int, seed: int) -> View:
        (eta, noise), t, one = shocks(seed, _T, 2).T, np.arange(1, _T + 1), np.ones((1, 1))
        level, seen, i = true**0.5 * eta.cumsum(), (t <= _GAP) | (t > _GAP + gap), date - 1
        y, H = np.where(seen, level + noise, np.nan), np.ones((_T, 1))
        model = Diffuse(y, H, (one, assumed * one, 1.0), (np.zeros(1), 0 * one, one))
        run = model.filtered()
        truth = line(t, level, label="true level", color="orange", width=2)
        data = points(t[seen], y[seen], color="grey", size=4)
        reach, found = (min(level.min() - 3.2, -4), max(level.max() + 3.2, 4)), []
        for name, (mean, cov), color in (
            ("Filtered", run[:2], "blue"),
            ("Smoothed", model.smoothed(), "green"),
        ):
            a, margin = mean.ravel(), 1.96 * np.sqrt(cov.ravel())
            marks = (
                band(t, a - margin, a + margin, color=color),
                data,
                truth,
                line(t, a, label="estimate", color=color, width=2),
            )
            title = f"{name}: the data {'so far' if color == 'blue' else 'at all dates'}"
            found.append(Panel(title, *marks, vline(date), x="time t", y="level", ylim=reach))

        beliefs = [("prediction", run.predicted[i], run.variance[i] - 1, "purple")]
        beliefs += [
            ("observation", y[i], 1, "grey"),
            ("update", run.mean[i, 0], run.cov[i, 0, 0], "blue"),
        ] * int(seen[i])
        z, K = np.linspace(-3.5, 3.5, 101), (np.sqrt(assumed**2 + 4 * assumed) - assumed) / 2
        bells = [
            line(
                m + z * v**0.5,
                np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi * v),
                label=name,
                color=color,
                width=2.2,
            )
            for name, m, v, color in beliefs
        ]
        gains = (
            hline(K, label="steady state", color="orange"),
            line(t, run.gain[:, 0]),
            points(date, run.gain[i], size=10),
        )
        error = (K**2 + (1 - K) ** 2 * true) / (
            1 - (1 - K) ** 2
        )  # the true variance, where the filter claims K
        step = f"the estimate moves {run.gain[i, 0]:.0%} of the way to the observation"
        return View(
            *found,
            Panel(f"The update at t = {date}", *bells, x="level", y="density"),
            Panel("Kalman gain", *gains, x="time t", y="gain K", ylim=(-0.05, 1.05)),
            model=f"yₜ = μₜ + εₜ and μₜ = μₜ₋₁ + ηₜ, with Var ε = 1 and Var η = {true:g}",
            meaning=f"At t = {date} {step if seen[i] else 'nothing is seen, so the prediction stands'}. In "
            f"the long run the 95% filtered band holds the level {erf(1.96 * np.sqrt(K / error / 2)):.0%} of "
            f"the time, and the RMSE is {error**0.5:.2f}.",
        )

    return Widget(
        draw,
        true=Choice(true, _RATIOS, label="true q"),
        assumed=Choice(assumed, _RATIOS, label="assumed q"),
        date=Slider(date, 2, _T, 1, label="date"),
        gap=Slider(gap, 0, 40, 1, label="gap"),
        seed=new_shocks(seed),
    )


def switching(
    low: float = -1.0, high: float = 1.0, stay: float = 0.95, T: int = 200, seed: int = 0
) -> Widget:
    """A mean that is `low` or `high`, and stays so with the probability `stay`, under noise of variance 1.

    >>> switching().meaning.split(". ")[1]
    'One value alone tells the regime on 85% of the dates, the filter on 94%, and the smoother on 98%.'
    """

    def draw(low: float, high: float, stay: float, T: int, seed: int) -> View:
        (noise, luck), t = shocks(seed, T, 2).T, np.arange(min(T, _DRAWN))
        is_low = np.cumsum(ndtr(luck) > stay) % 2 == 1
        y, P = np.where(is_low, low, high) + noise, np.array([[stay, 1 - stay], [1 - stay, stay]])[..., None]
        now, before, _ = filtered(y, Chain(np.c_[[low, high]], np.ones((2, 1)), P))
        chances = {"Filtered": now[0, 0], "Smoothed": smoothed(now, before, P)[0][0, 0]}
        guesses = y < (low + high) / 2, *(p > 0.5 + 1e-9 for p in chances.values())
        alone, so_far, in_all = (np.mean(guess == is_low) for guess in guesses)
        edges, steps = np.repeat(np.arange(len(t) + 1) - 0.5, 2)[1:-1], np.repeat(is_low[t], 2)
        truth = band(edges, 0, 1.0 * steps, label="the low regime", color="orange")
        path = (
            line(y[t], width=1),
            line(edges, np.where(steps, low, high), label="hidden mean", color="orange", width=2.2),
        )
        verdict = (
            f"One value alone tells the regime on {alone:.0%} of the dates, the filter on {so_far:.0%}, and "
            f"the smoother on {in_all:.0%}."
        )
        return View(
            Panel(
                f"The first {_DRAWN} dates" if T > _DRAWN else "Simulated path",
                *path,
                x="time t",
                y="y",
                wide=True,
            ),
            *(
                Panel(
                    f"{name} chance of the low regime",
                    truth,
                    line(t, p[t], color=color),
                    x="time t",
                    y="probability",
                    ylim=(-0.05, 1.05),
                )
                for (name, p), color in zip(chances.items(), ["blue", "green"], strict=True)
            ),
            model=f"yₜ = μₜ + εₜ, where μ is {fixed(low, 1)} or {fixed(high, 1)}, and stays with probability "
            f"{stay:g}",
            meaning=f"A regime lasts {1 / (1 - stay):.3g} periods on average. "
            + (verdict if low < high else "With equal means, the data say nothing of it."),
        )

    return Widget(
        draw,
        low=Slider(low, -3, 0, 0.1, label="low mean"),
        high=Slider(high, 0, 3, 0.1, label="high mean"),
        stay=Slider(stay, 0.5, 0.99, 0.01, label="persistence"),
        T=sample_size(T, 2000, 50),
        seed=new_shocks(seed),
    )
