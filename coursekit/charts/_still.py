"""Panels as a matplotlib figure."""

import math
import textwrap
from collections.abc import Sequence
from copy import copy
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import dates, ticker
from matplotlib.artist import setp
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from ._figure import PanelAxes, Still, is_formula
from ._panels import (
    COLORS,
    DASHES,
    GRID,
    INK,
    MUTED,
    Mark,
    Panel,
    bar_layout,
    frequency,
    in_rows,
    is_counted,
    shade,
)

_STYLE: Any = {
    "font.size": 9.5,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "text.color": INK,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.labelcolor": MUTED,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}
_WIDTH = 9.0  # inches
_OTHER_DASHES = [*DASHES.values(), (5, 1.5, 1, 1.5), (9, 2), (4, 1.5, 1, 1.5, 1, 1.5), (2, 4)]
_MARKERS, _HATCHES = "osD^vP", ["", "////", "....", "xxxx", "\\\\\\\\", "----"]


class _Remembering(ticker.Locator):
    """A drawing asks for the ticks a dozen times. They change only with the axis's limits and length."""

    known: tuple[Any, Sequence[float]] = None, []

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        if self.known[0] != (key := (axis.axes.bbox.bounds, *axis.get_view_interval())):
            self.known = key, self.find(axis)
        return self.known[1]

    def find(self, axis: Any) -> Sequence[float]:
        return super().__call__()

    def set_params(self, **given: Any) -> None:
        self.known = None, []
        super().set_params(**given)


class _Dates(_Remembering, dates.AutoDateLocator):
    pass


class _Ticks(_Remembering, ticker.MaxNLocator):
    """At most so many steps, and fewer on an axis that turns out too short for their labels."""

    def __init__(self, steps: int, integer: bool = False) -> None:
        super().__init__(steps, steps=[1, 2, 5, 10], integer=integer)
        self.most = steps

    def find(self, axis: Any) -> Sequence[float]:
        room = axis.get_tick_space() * (1.4 if axis.axis_name == "y" else 1)
        self.set_params(nbins=int(min(self.most, max(room, 3))))
        return super().find(axis)


def _draw_mark(ax: Axes, mark: Mark, bar: tuple[float, float]) -> Any:
    x, y, color = mark.x, mark.y, COLORS[mark.color][0]
    alpha = 0.7 if mark.ghost else 1
    pen: Any = {"color": color, "lw": 0.8 * mark.size, "ls": (0, DASHES[mark.style]), "alpha": alpha}
    match mark.kind:
        case "line":
            return ax.plot(x, y, **pen)[0]
        case "hline":
            return ax.axhline(y[0], **pen)
        case "vline":
            return ax.axvline(x[0], **pen)
        case "points":
            return ax.plot(x, y, "o", color=color, ms=0.8 * mark.size, mec="white", mew=0.5, alpha=alpha)[0]
        case "bars":
            return ax.bar(x + bar[0], y, bar[1], color=color, alpha=0.85)
        case "band":
            return ax.fill_between(x, y, np.asarray(mark.z), color=color, alpha=0.18, lw=0)
        case "text":
            ax.text(x[0], y[0], mark.label, color=color, ha="center", va="center", size=8.5)
        case "surface":
            levels = np.append(np.asarray(mark.levels), 1e300)
            shades = [to_rgba(color, shade(i, len(levels) - 1)) for i in range(1, len(levels))]
            ax.contourf(x, y, np.asarray(mark.z), levels, colors=shades)
    return None


def _tell_apart(artists: dict[Mark, Any]) -> None:
    """Marks that differ only in colour get a dash, a shape or a hatching too, so as to read in grey."""
    named = [mark for mark in artists if mark.label]
    pens: dict[tuple[str, str, float], tuple[float, ...]] = {}
    for mark in (mark for mark in named if mark.kind == "line"):
        if (key := (mark.color, mark.style, mark.size)) not in pens:
            taken = [dashes for (*_, size), dashes in pens.items() if 0.75 < size / (mark.size or 1) < 1.33]
            pens[key] = next((d for d in (DASHES[mark.style], *_OTHER_DASHES) if d not in taken), ())
        artists[mark].set_linestyle((0, pens[key]))
    for kind in "points", "bars":
        colors = list(dict.fromkeys(mark.color for mark in named if mark.kind == kind))
        for mark in (mark for mark in named if mark.kind == kind):
            if kind == "points":
                artists[mark].set_marker(_MARKERS[colors.index(mark.color)])
            elif i := colors.index(mark.color):
                setp(artists[mark].patches, hatch=_HATCHES[i], edgecolor="white", linewidth=0)


def _draw_panel(ax: Axes, panel: Panel, columns: float, keyed: bool = True, grey: bool = False) -> None:
    """`columns` is how many panels of this width would fill the usual figure."""
    layout = bar_layout(panel)
    artists = {mark: _draw_mark(ax, mark, layout.get(mark, (0, 0))) for mark in panel.marks}
    if grey:
        _tell_apart(artists)
    drawn = [("pinned" if mark.ghost else mark.label, artist) for mark, artist in artists.items()]
    legend = {label: artist for label, artist in drawn if keyed and label and artist is not None}
    for label, artist in legend.items():  # for a user's own call of legend()
        artist.set_label(label)
    unused = [shades[0] for color, shades in COLORS.items() if all(m.color != color for m in panel.marks)]
    ax.set_prop_cycle(color=unused or [INK])  # for the curves that a user adds
    ax.use_sticky_edges = False
    ax.margins(x=0.01 * columns, y=0.06)
    below = "\n".join([panel.x, *textwrap.wrap(panel.note, int(100 / columns))])
    ax.set(xlabel=below, ylabel=panel.y, xlim=panel.xlim, ylim=panel.ylim, axisbelow=True)
    ax.set(autoscalex_on=panel.xlim is None, autoscaley_on=panel.ylim is None)  # for what a user adds
    for spine in ax.spines.values():
        spine.set_visible(False)
    ax.tick_params(length=0, labelcolor=MUTED, color=MUTED)
    ax.tick_params(axis="x", length=3, width=0.6)
    if ax.get_ylim()[0] < 0 < ax.get_ylim()[1]:
        ax.axhline(0, color=MUTED, lw=0.5, alpha=0.6, zorder=0.9)
    ax.grid(axis="both" if panel.equal else "y", color=GRID)
    ax.yaxis.set_major_locator(_Ticks(6))
    if frequency(panel):
        ax.xaxis.set_major_locator(locator := _Dates(minticks=3, maxticks=int(12 / columns) + 2))
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        if isinstance(ax, PanelAxes):
            ax.take_dates()
    elif panel._names:
        ax.set_xticks(range(1, len(panel._names) + 1), panel._names)
    else:
        ax.xaxis.set_major_locator(_Ticks(int(8 / columns) + 3, is_counted(panel)))
    if panel.equal:
        ax.set_aspect("equal")
    widths, room = [len(label) + 5 for label in legend], int(114 / columns)  # in characters
    across = max(1, len(widths) if sum(widths) <= room else room // max(widths))
    vars(ax)["pad"] = pad = 6 + 14 * max(-(-len(legend) // across), columns > 1.9 and keyed)
    title = panel.title if is_formula(panel.title) else textwrap.fill(panel.title, int(92 / columns))
    ax.set_title(title, loc="left", size=10, weight="bold", pad=pad)
    if legend:
        length = 2.2 if grey and len(ax.lines) > 2 else 1.4  # enough to show the dashes
        spacing: Any = {
            "borderaxespad": 0,
            "handlelength": length,
            "handletextpad": 0.5,
            "columnspacing": 1.1,
        }
        ax.legend(legend.values(), legend, loc=(0, 1), ncols=across, fontsize=8.5, **spacing).set_in_layout(
            False
        )


def _labels(panel: Panel) -> list[str]:
    return [mark.label for mark in panel.marks]


def _unrepeated(rows: list[list[Panel]], i: int, j: int) -> tuple[Panel, bool]:
    """A panel without the axis labels that its neighbours give, and whether its row needs legends."""
    panel, below = copy(rows[i][j]), {each.x for row in rows[i + 1 : i + 2] for each in row}
    panel.x = "" if below == {panel.x} else panel.x
    panel.y = "" if panel.y == panel.title or (j and panel.y == rows[i][0].y) else panel.y
    known = [_labels(each) for row in rows[:i] for each in row]
    return panel, any(any(_labels(p)) and _labels(p) not in known for p in rows[i])


def still(
    panels: Sequence[Panel],
    heading: Sequence[str] = (),
    *,
    size: tuple[float, float] | None = None,
    title: str = "",
    grey: bool = False,
) -> Still:
    rows = in_rows(panels, 4 if Still._medium and len(panels) > 4 else 2)
    lines = [line for text in heading for line in textwrap.wrap(text, 118)]
    height = 3.9 if len(panels) == 2 and panels[0].equal else 2.6
    tall = (
        0.2 * len(lines)
        + 0.3 * bool(title)
        + {
            "": height * len(rows) + 0.6,
            "paper": 0.65 * height * len(rows) + 0.8,
            "slide": max(4.0 if len(rows) == 1 else 4.6, 1.15 * len(rows)),
        }[Still._medium]
    )
    with mpl.rc_context(_STYLE):
        figure = Still(size or (_WIDTH, tall), layout="constrained")
        narrow = _WIDTH / figure.get_figwidth()
        if title:
            words = title if is_formula(title) else textwrap.fill(title, int(76 / narrow))
            figure.suptitle(words, x=0.01, ha="left", size=12, weight="bold", parse_math=is_formula(title))
        if lines:
            figure.suptitle("\n".join(lines), x=0.01, ha="left", size=10, linespacing=1.5)
        across = math.lcm(*map(len, rows))  # matplotlib before 3.11 fails to lay out a finer grid
        grid = figure.add_gridspec(len(rows), across, hspace=0.06, wspace=min(0.02 * across, 0.12))
        for i, row in enumerate(rows):
            for j, panel in enumerate(row):
                width = across // len(row)
                drawn, keyed = _unrepeated(rows, i, j) if Still._medium else (panel, True)
                ax = figure.add_subplot(grid[i, j * width : (j + 1) * width], axes_class=PanelAxes)
                _draw_panel(ax, drawn, len(row) * narrow, keyed, grey)
    return figure


def into(given: Any, panels: Sequence[Panel]) -> Any:
    """Draw in a user's own axes. Gives their figure."""
    axes = np.ravel(np.array(given, object))
    if len(axes) != len(panels) or not all(isinstance(ax, Axes) for ax in axes):
        raise ValueError(
            f"ax must be {len(panels)} of matplotlib's axes, as plt.subplots({len(panels)})[1] is."
        )
    with mpl.rc_context(_STYLE):
        for ax, panel in zip(axes, panels, strict=True):
            inches = ax.get_position().width * ax.figure.get_figwidth()
            _draw_panel(ax, panel, 0.9 * _WIDTH / max(inches, 1), grey=True)
    return axes[0].figure
