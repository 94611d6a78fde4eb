"""Panels and the marks in them. Data are blue and theory is orange throughout the course."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import Array, Data, choice, flag, number, shown
from ..core.plumbing._written import starts

COLORS = {  # on a light and on a dark page; the hues are Okabe and Ito's, which colour-blind eyes tell apart
    "blue": ("#0072b2", "#56b4e9"),
    "orange": ("#d55e00", "#f5a623"),
    "green": ("#009e73", "#2ecc9b"),
    "purple": ("#b5578f", "#e09cc3"),
    "black": ("#1f2933", "#e8ecf0"),
    "grey": ("#7b8794", "#98a3ae"),
}
INK, MUTED, GRID = COLORS["black"][0], "#52606d", "#e4e7eb"
DASHES = {"solid": (), "dashed": (4, 2.5), "dotted": (1, 2)}  # in line widths
Limits = tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Mark:
    """Something drawn. `z` is the top of a band or the heights of a surface.

    If `dates` names a frequency, x counts days from 1970.
    """

    kind: str
    x: Array
    y: Array
    label: str
    color: str
    z: Array | None = None
    levels: Array | None = None
    style: str = "solid"
    size: float = 1
    dates: str = ""
    ghost: bool = False

    def __post_init__(self) -> None:
        choice(self.color, "color", COLORS)
        choice(self.style, "style", DASHES)
        object.__setattr__(self, "size", number(self.size, "The width or size"))
        object.__setattr__(self, "label", str(self.label))


def _numbers(values: Data, ndim: int = 1) -> Array:
    try:
        array = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        array = np.array(0)
    if array.ndim != ndim:
        shape = "one row" if ndim == 1 else "a table"
        raise ValueError(f"A mark needs {shape} of numbers, but it was given {shown(values)}.")
    return np.where(np.abs(array) < 1e300, array, np.nan)


def _positions(x: Data) -> tuple[Array, str]:
    """Numbers for the horizontal axis, and their frequency if they are dates."""
    if isinstance(x, pd.Period | pd.Timestamp):
        x = pd.Index([x])
    if isinstance(x, pd.PeriodIndex) and x.freqstr[0] == "Y":
        return _numbers(x.year), ""
    if isinstance(x, pd.PeriodIndex | pd.DatetimeIndex):
        frequency = x.freqstr[0] if isinstance(x, pd.PeriodIndex) else "D"
        stamps = starts(x) if isinstance(x, pd.PeriodIndex) else x.tz_localize(None)
        return _numbers(stamps.to_numpy("datetime64[s]").astype(float) / 86400), frequency
    return _numbers(np.arange(len(x)) if isinstance(x, pd.Index) and x.dtype.kind not in "iuf" else x), ""


def _mark(kind: str, x: Data, y: Data, label: str, color: str, **more: Any) -> Mark:
    if y is None:
        x, y = x.index if isinstance(x, pd.Series) else range(np.size(x)), x
    (x, dates), y = _positions(x), _numbers(y)
    if len(x) != len(y):
        raise ValueError(f"x has {len(x)} values and y has {len(y)}. A mark needs as many of each.")
    return Mark(kind, x, y, label, color, dates=dates, **more)


def line(
    x: Data, y: Data = None, *, label: str = "", color: str = "blue", style: str = "solid", width: float = 1.6
) -> Mark:
    """A curve. Given one argument, it draws a Series against its index, or a list against 0, 1, 2, ….

    >>> mark = line([0, 1, 4], color="orange", style="dashed")
    """
    return _mark("line", x, y, label, color, style=style, size=width)


def bars(x: Data, y: Data = None, *, label: str = "", color: str = "blue") -> Mark:
    """Bars up or down from zero. The labelled bars of one panel stand side by side.

    >>> mark = bars([1, 2, 3], [0.5, 0.25, 0.125], label="ACF")
    """
    return _mark("bars", x, y, label, color)


def points(x: Data, y: Data = None, *, label: str = "", color: str = "blue", size: float = 6) -> Mark:
    """Dots, `size` pixels across.

    >>> mark = points([1, 2], [3, 5], size=10)
    """
    return _mark("points", x, y, label, color, size=size)


def band(x: Data, lower: Data, upper: Data, *, label: str = "", color: str = "blue") -> Mark:
    """A translucent area. Either edge may be one number.

    >>> mark = band([0, 1, 2], lower=0, upper=[1, 2, 3], label="range")
    """
    low, high = (np.full(len(x), edge) if np.isscalar(edge) else edge for edge in (lower, upper))
    return _mark("band", x, low, label, color, z=_mark("band", x, high, label, color).y)


def hline(y: float, *, label: str = "", color: str = "grey", style: str = "dashed") -> Mark:
    """A level line across the panel.

    >>> mark = hline(0, label="mean")
    """
    return Mark("hline", np.empty(0), _numbers([y]), label, color, style=style, size=1.4)


def vline(x: Any, *, label: str = "", color: str = "grey", style: str = "dashed") -> Mark:
    """An upright line at a number or a date.

    >>> mark = vline(pd.Period("2020Q1"), label="break")
    """
    return Mark("vline", _positions(x)[0][:1], np.empty(0), label, color, style=style, size=1.8)


def text(x: Any, y: float, words: str, *, color: str = "grey") -> Mark:
    """Words centred on a point.

    >>> mark = text(0, 1, "peak")
    """
    return _mark("text", x, y, words, color)


def surface(x: Data, y: Data, z: Data, *, levels: Data = None, label: str = "", color: str = "blue") -> Mark:
    """Heights z[i, j] at (x[j], y[i]) on an even grid, shaded one step darker above each of the `levels`.

    >>> mark = surface([0, 1], [0, 1], [[0, 1], [1, 2]], levels=[0.5, 1.5])
    """
    x, y, z = _numbers(x), _numbers(y), _numbers(z, 2)
    if z.shape != (len(y), len(x)) or min(z.shape) < 2:
        raise ValueError(f"z needs a row for each y and a column for each x, but its shape is {z.shape}.")
    levels = np.linspace(np.nanmin(z), np.nanmax(z), 10)[1:-1] if levels is None else _numbers(levels)
    return Mark("surface", x, y, label, color, z=z, levels=np.unique(levels))


class Panel:
    """A titled pair of axes, labelled `x` and `y`, with marks drawn in order.

    A `wide` panel has a row to itself. `equal` gives both axes one scale. `note` is a remark to go with
    the picture. In a widget, `drag` names the two sliders that dragging in the panel moves.

    >>> import coursekit as ck
    >>> panel = Panel("Squares", line([0, 1, 4]), x="n", y="n²")
    >>> len(ck.plot(panel).axes)
    1
    """

    def __init__(
        self,
        title: str,
        *marks: Mark,
        x: str = "",
        y: str = "",
        xlim: Limits = None,
        ylim: Limits = None,
        wide: bool = False,
        equal: bool = False,
        note: str = "",
        drag: tuple[str, str] | None = None,
    ) -> None:
        if not all(isinstance(mark, Mark) for mark in marks):
            raise ValueError("After its title a Panel takes marks, such as line(y) or bars(x, y).")
        self.title, self.x, self.y, self.note = str(title), str(x), str(y), str(note)
        self.xlim, self.ylim = _limits(xlim), _limits(ylim)
        self.marks, self.wide, self.equal, self.drag = marks, flag(wide, "wide"), flag(equal, "equal"), drag
        self._names: list[str] = []  # to stand for 1, 2, … on the horizontal axis


def frequency(panel: Panel) -> str:
    """That of the dates on the horizontal axis, if it has dates."""
    return next((mark.dates for mark in panel.marks if mark.dates), "")


def is_counted(panel: Panel) -> bool:
    """Whether the horizontal axis counts something, so that ticks belong on whole numbers."""
    x = [mark.x for mark in panel.marks if mark.kind in ("line", "bars", "points")]
    return bool(x) and not panel.equal and all(np.array_equal(v, v.round()) for v in x)


def bar_layout(panel: Panel) -> dict[Mark, tuple[float, float]]:
    """The offset and the width of each set of bars."""
    sets = [mark for mark in panel.marks if mark.kind == "bars"]
    abreast = [mark for mark in sets if mark.label] or sets[:1]
    steps = [np.abs(np.diff(mark.x)).min() for mark in sets if len(mark.x) > 1]
    width = 0.72 * float(min(steps, default=1)) / max(len(abreast), 1)
    slot = {mark: i - (len(abreast) - 1) / 2 for i, mark in enumerate(abreast)}
    return {mark: (slot.get(mark, 0) * width, width) for mark in sets}


def shade(step: Any, steps: int) -> Any:
    """How opaque a surface is above this many of its levels."""
    return 0.62 * (step / max(steps, 1)) ** 1.4


def in_rows(panels: Sequence[Panel], of_four: int = 2) -> list[list[Panel]]:
    """A wide panel has a row to itself, and the others share rows of up to three."""
    rows = []
    for wide, run in groupby(panels, lambda panel: panel.wide):
        group = list(run)
        n = 1 if wide else of_four if len(group) == 4 else 3
        rows += [group[i : i + n] for i in range(0, len(group), n)]
    return rows


def _limits(limits: Any) -> Limits:
    if limits is None:
        return None
    if np.shape(limits) != (2,) or not number(limits[0], "A limit") < number(limits[1], "A limit"):
        raise ValueError(f"Axis limits are written (low, high), but these are {limits!r}.")
    return float(limits[0]), float(limits[1])
