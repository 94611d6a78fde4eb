"""Five ways to take the cycle out of a real series."""

import numpy as np

from ... import datasets
from ...charts import hline, line, vline
from ...charts._common import frequency_panel, series_panel
from ...core.plumbing._data import require_shocks, series
from ...core.plumbing._dates import Axis
from ...core.plumbing._inputs import Data
from ...core.spectra._experiments import FILTERS, FREQUENCIES
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View


def filters(y: Data = None, kind: str = "HP", length: int | None = None) -> Widget:
    """A filter's gain, the cycle that it finds, and each value of that as it was first seen.

    `y` is any series, by default 100 × log US GDP. `length` is that of the slow cycles to be kept, in
    periods, and gives each filter its own setting. 40 quarters are HP's usual 1,600 and Hamilton's 8.

    >>> filters().meaning.split(". ")[1]
    'Later data revised its values by 1.44, and changed the sign of 40%.'
    """
    if y is None:
        y = 100 * np.log(datasets.load("us_quarterly").gdp.loc[:"2019"]).rename("US GDP, %")
    require_shocks(y := series(y, need=40))
    most, y = min(len(y) // 2, 400), y.set_axis(Axis(y.index).dates)
    length = min(most, 10 * (Axis(y.index).per_year or 4)) if length is None else length

    def draw(kind: str, length: int) -> View:
        words, gain, final, first = FILTERS[kind](y, length)
        both = np.isfinite(final + first) & (np.arange(len(y)) >= len(y) // 4)  # once there were some data
        meaning = f"The cycle has a standard deviation of {np.nanstd(final, ddof=1):.3g}. "
        if not both.any():
            meaning += f"It has no value for the last {np.isfinite(final[::-1]).argmax()} dates."
        elif np.array_equal(final[both], first[both]):
            meaning += "It uses only the past, so it is never revised."
        else:
            revised = np.sqrt(np.mean((final - first)[both] ** 2))
            flipped = np.mean((final * first)[both] < 0)
            meaning += (
                f"Later data revised its values by {revised:.3g}, and changed the sign of {flipped:.0%}."
            )

        def curve(values: np.ndarray, start: int = 0, **look: str) -> list:
            rows = np.isfinite(values) & (np.arange(len(y)) >= start)
            return [line(y.index[rows], values[rows], **look)] if rows.any() else []  # type: ignore[arg-type]

        recent = max(0, len(y) - max(60, 2 * length))
        zero = line(y.index[[0, -1]], [0, 0], color="grey", width=0.6)
        ends = [
            line(y.index[[recent, -1]], [0, 0], color="grey", width=0.6),
            *curve(final, recent, label="as revised"),
            *curve(first, recent, label="as first seen", color="black"),
        ]
        marks = (
            hline(1),
            vline(2 * np.pi / length, label=f"{length} periods"),
            line(FREQUENCIES, gain, color="orange", width=2.4),
        )
        return View(
            series_panel(f"Cycle of {y.name}", y, zero, *curve(final), unit="cycle"),
            frequency_panel("Gain", *marks, y="gain", ylim=(0, max(2.2, 1.05 * gain.max()))),
            series_panel("The last values", y, *ends, wide=False, unit="cycle"),
            model=words,
            meaning=meaning,
        )

    return Widget(
        draw,
        kind=Choice(kind, list(FILTERS), label="filter"),
        length=Slider(length, 4, most, 1, label="length of cycle"),
    )
