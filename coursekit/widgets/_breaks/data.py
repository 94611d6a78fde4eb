"""Looking for breaks in a real series."""

import math
from functools import lru_cache
from typing import Any

from ... import datasets
from ...charts import hline, points
from ...charts._pictures.breaks import aligned, criteria_panels, on_axis, path_panel, regimes_panel
from ...core._inner import regression_of
from ...core.breaks._bai_perron import BaiPerron
from ...core.breaks._model import model
from ...core.breaks._regimes import Regimes
from ...core.breaks._single import f_path, sup_f_null
from ...core.plumbing._dates import Axis, label
from ...core.plumbing._inputs import Data
from ...core.plumbing._results import bounded_text, plural
from ...core.plumbing._tests import fisher
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import fixed


def _described(regimes: Regimes) -> str:
    fit, stretches = regression_of(regimes)
    if len(fit.names) > 1:
        return f"{fit.y.name} on {', '.join(fit.names)}, fitted in {plural(len(stretches), 'regime')}"
    digits = max(0, 2 - math.floor(math.log10(fit.y.std())))
    means = (fixed(regimes.fitted.iloc[rows.start], digits) for rows in stretches)
    return f"Mean in each regime: {', then '.join(means)}"


def chow(y: Data = None, X: Data = None, at: Any = None) -> Widget:
    """Chow's test for a break after the date `at`, and its F at the other dates.

    `y` is any series, by default the flow of the Nile, and `X` is any regressors besides the constant.

    >>> chow(at=1898).meaning
    'F = 75.93. Had 1898 been chosen in advance, the p-value (< 0.001) would show a break.'
    """
    fit = model(datasets.load("nile").flow.rename("Flow of the Nile, 10⁸ m³") if y is None else y, X)
    (T, k), index = fit.X.shape, fit.y.index
    cut = min(T * 2 // 3, T - k - 1) if at is None else Axis(index).position(at, "at") + 1
    h = max(k + 1, min(int(0.15 * T), cut, T - cut))
    path, known = f_path(fit, h), fisher(k, T - 2 * k)
    critical, searched = float(known.inverse(0.05)), float(sup_f_null(fit, h, fit.e).inverse(0.05))
    dates = [label(date) for date in path.index]
    control = Choice(index[cut - 1], path.index, label="break after")
    path = on_axis(path, fit.y)

    def draw(at: Any) -> View:
        i = dates.index(label(at))
        regimes, F = Regimes(fit, [h + i]), path.iloc[i]
        marks = (
            hline(critical, label="5% critical, known date", color="green"),
            hline(searched, label="5% critical, searched date", color="orange"),
            points(path.iloc[[i]], color="black", size=11),
        )
        verdict = "a break" if critical < F else "too little evidence of a break"
        return View(
            *aligned(regimes_panel(regimes), path_panel("F at each date", path, *marks)),
            model=_described(regimes),
            meaning=f"F = {F:.2f}. Had {at} been chosen in advance, "
            f"the p-value ({bounded_text(float(known.tail(F)))}) would show {verdict}.",
        )

    return Widget(draw, at=control)


def bai_perron(y: Data = None, X: Data = None, breaks: int = 1, trim: float = 0.15) -> Widget:
    """The best dates for each number of `breaks`, with their intervals, the residual sum of squares and BIC.

    `y` is any series, by default the US real interest rate, and `X` is any regressors besides the constant.

    >>> bai_perron(breaks=2).meaning
    'The best fit breaks after 1972Q3, 1980Q3. BIC is lowest with 2 breaks.'
    """
    fit = model(datasets.load("real_rate").rate.rename("US real interest rate, %") if y is None else y, X)
    T, k = fit.X.shape

    @lru_cache(maxsize=32)
    def searched(h: int) -> BaiPerron:
        return BaiPerron(fit, min(T // h - 1, 6), h)

    def draw(breaks: int, trim: float) -> View:
        h = max(k + 1, int(trim * T + 1e-9))
        result = searched(h)
        m = min(breaks, len(result.rss) - 1)
        regimes = result.regimes(m)
        meaning = ""
        if m < breaks:
            meaning += f"Regimes of at least {h} observations leave room for only {plural(m, 'break')}. "
        meaning += f"The best fit breaks after {', '.join(map(label, regimes.dates))}. " if m else ""
        meaning += f"BIC is lowest with {plural(result.selected, 'break')}."
        panels = regimes_panel(regimes, intervals=True), *criteria_panels(result, m)
        return View(*panels, model=_described(regimes), meaning=meaning)

    return Widget(
        draw, breaks=Slider(breaks, 0, 6, label="breaks"), trim=Slider(trim, 0.05, 0.3, 0.01, label="trim")
    )
