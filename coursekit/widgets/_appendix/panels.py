"""Principal components of real series, and the number of factors in simulated ones."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ... import datasets
from ...charts import Panel, bars, line, points, vline
from ...charts._pictures.appendix import by_series, loadings_panel
from ...core.appendix._pca import Components, chosen, criteria, panel
from ...core.plumbing._dates import Axis, label
from ...core.plumbing._inputs import Data, flag
from ...core.plumbing._results import plural
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import new_shocks, sample_size, shocks


def pca(X: Data = None, components: int = 1, date: Any = None, standardise: bool | None = None) -> Widget:
    """The loadings, and the row of X at one `date` rebuilt from a few components.

    `X` is any frame, which is standardised as in `ck.pca` unless you say not. Without one, it shows US
    Treasury yields as they are.

    >>> pca(components=3).meaning
    'That keeps 99.97% of all the variance. On this date the largest miss is 0.13.'
    """
    standardise = X is not None if standardise is None else flag(standardise, "standardise")
    frame = panel(datasets.load("us_yields") if X is None else X)
    dates, place = [label(d) for d in frame.index], np.arange(1, frame.shape[1] + 1)
    kept = cache(lambda k: Components(frame, k, standardise))
    shown = (frame - frame.mean()) / frame.std() if standardise else frame
    low, high = shown.min(axis=None), shown.max(axis=None)

    def draw(components: int, date: Any) -> View:
        found, i = kept(components), dates.index(label(date))
        fitted = (found.scores @ found.loadings.T if standardise else found.fitted).iloc[i]
        marks = (
            line(place, fitted, label="rebuilt", color="orange", width=2.2),
            points(place, shown.iloc[i], label="data", size=8),
        )
        middle = shown.iloc[i].mean()
        reach = max((high - low) / 6, 1.1 * np.abs(np.r_[fitted, shown.iloc[i]] - middle).max())
        unit = "standard deviations" if standardise else "value"
        return View(
            loadings_panel(found.loadings),
            by_series(
                f"The series in {date}", frame.columns, *marks, y=unit, ylim=(middle - reach, middle + reach)
            ),
            model=f"{frame.shape[1]} series, rebuilt from {plural(components, 'component')}",
            meaning=f"That keeps {found.shares.iloc[:components].sum():.2%} of all the variance. "
            f"On this date the largest miss is {(fitted - shown.iloc[i]).abs().max():,.2f}.",
        )

    most = min(kept(None).loadings.shape[1], 6)
    at = frame.index[-1 if date is None else Axis(frame.index).position(date, "date")]
    return Widget(
        draw,
        components=Choice(components, range(1, most + 1), label="components"),
        date=Choice(at, frame.index, label="date"),
    )


def factors(true: int = 3, noise: float = 1.0, N: int = 40, T: int = 100, seed: int = 0) -> Widget:
    """x = Λf + noise × e, in 30 simulated panels. Each factor is 0.7 times as strong as the one before.

    >>> factors(true=2).meaning
    "Bai and Ng's IC2 is right in 100% of the panels, and Ahn and Horenstein's ER in 100%."
    """

    def draw(true: int, noise: float, N: int, T: int, seed: int) -> View:
        z = shocks(seed, T + 6, 106, 30).transpose(2, 0, 1)
        X = (z[:, 6:, :true] * 0.7 ** np.arange(true)) @ z[:, :true, 6 : 6 + N] + noise * z[:, 6:, 6 : 6 + N]
        X = X - X.mean(axis=1, keepdims=True)
        values = np.linalg.eigvalsh(X.mT @ X if N < T else X @ X.mT)[:, ::-1] / (T - 1)
        picks = {
            name: chosen(name, s) for name, s in criteria(values, N, T, 8).items() if name in ("IC2", "ER")
        }
        edge, k = noise**2 * (1 + np.sqrt(N / T)) ** 2, np.arange(1, 13)
        scree = (
            bars(k, values[0, :12], label="one panel"),
            line([0.5, 12.5], [edge, edge], label="most that noise gives", color="orange"),
        )
        counts = [
            bars(pd.Series(100 * np.bincount(p, minlength=9) / len(p)), label=name, color=color)
            for (name, p), color in zip(picks.items(), ["blue", "purple"], strict=True)
        ]
        right = [f"{np.mean(p == true):.0%}" for p in picks.values()]
        return View(
            Panel("Scree plot", *scree, x="component", y="eigenvalue"),
            Panel(
                "What the criteria pick",
                *counts,
                vline(true, label="truth", color="orange"),
                x="factors",
                y="% of 30 panels",
                ylim=(0, 105),
            ),
            model=f"{N} series over {T} periods, driven by {plural(true, 'factor')}",
            meaning=f"Bai and Ng's IC2 is right in {right[0]} of the panels, "
            f"and Ahn and Horenstein's ER in {right[1]}.",
        )

    return Widget(
        draw,
        true=Slider(true, 0, 6, 1, label="true factors"),
        noise=Slider(noise, 0.1, 3, 0.1, label="noise"),
        N=Slider(N, 15, 100, 1, label="series N"),
        T=sample_size(T, 300),
        seed=new_shocks(seed),
    )
