"""Panels as a matplotlib figure."""

import base64
import io
import math
import textwrap
from collections.abc import Sequence
from copy import copy
from itertools import groupby
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from ._panels import COLORS, DASHES, Mark, Panel, bar_layout, frequency, is_counted

_INK, _MUTED, _GRID = COLORS["black"][0], "#52606d", "#e4e7eb"
_STYLE: Any = {
    "font.size": 9.5,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "text.color": _INK,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.labelcolor": _MUTED,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}


class Still(Figure):
    """A figure that shows itself in a notebook, sharply, without pyplot."""

    _medium = ""  # on a "slide" or on "paper", it has less height, and its panels share their labels

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        self.savefig(png := io.BytesIO(), format="png", dpi=150)
        size = {"width": round(96 * self.get_figwidth())}
        return {"image/png": base64.b64encode(png.getvalue()).decode()}, {"image/png": size}


class _Ticks(ticker.MaxNLocator):
    """At most so many steps, and fewer on an axis that turns out too short for their labels."""

    def __init__(self, steps: int, integer: bool = False) -> None:
        super().__init__(steps, steps=[1, 2, 5, 10], integer=integer)
        self.most = steps

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        room = axis.get_tick_space() * (1.4 if axis.axis_name == "y" else 1)
        self.set_params(nbins=int(min(self.most, max(room, 3))))
        return super().__call__()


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
            shades = [to_rgba(color, 0.62 * (i / (len(levels) - 1)) ** 1.4) for i in range(1, len(levels))]
            ax.contourf(x, y, np.asarray(mark.z), levels, colors=shades)
    return None


def _draw_panel(ax: Axes, panel: Panel, columns: int, keyed: bool = True) -> None:
    layout = bar_layout(panel)
    drawn = [
        ("pinned" if mark.ghost else mark.label, _draw_mark(ax, mark, layout.get(mark, (0, 0))))
        for mark in panel.marks
    ]
    legend = {label: artist for label, artist in drawn if keyed and label and artist is not None}
    ax.use_sticky_edges = False
    ax.margins(x=0.01 * columns, y=0.06)
    below = "\n".join([panel.x, *textwrap.wrap(panel.note, 100 // columns)])
    ax.set(xlabel=below, ylabel=panel.y, xlim=panel.xlim, ylim=panel.ylim, axisbelow=True)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0, labelcolor=_MUTED, color=_MUTED)
    ax.tick_params(axis="x", length=3, width=0.6)
    if ax.get_ylim()[0] < 0 < ax.get_ylim()[1]:
        ax.axhline(0, color=_MUTED, lw=0.5, alpha=0.6, zorder=0.9)
    ax.grid(axis="both" if panel.equal else "y", color=_GRID)
    ax.yaxis.set_major_locator(_Ticks(6))
    if frequency(panel):
        ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=12 // columns + 2))
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif panel._names:
        ax.set_xticks(range(1, len(panel._names) + 1), panel._names)
    else:
        ax.xaxis.set_major_locator(_Ticks(8 // columns + 3, is_counted(panel)))
    if panel.equal:
        ax.set_aspect("equal")
    widths, room = [len(label) + 5 for label in legend], 114 // columns  # in characters
    across = max(1, len(widths) if sum(widths) <= room else room // max(widths))
    ax.set_title(
        textwrap.fill(panel.title, 92 // columns),
        loc="left",
        size=10,
        weight="bold",
        pad=6 + 14 * max(-(-len(legend) // across), columns > 1 and keyed),
    )
    if legend:
        spacing: Any = {"borderaxespad": 0, "handlelength": 1.4, "handletextpad": 0.5, "columnspacing": 1.1}
        ax.legend(legend.values(), legend, loc=(0, 1), ncols=across, fontsize=8.5, **spacing).set_in_layout(
            False
        )


def _rows(panels: Sequence[Panel]) -> list[list[Panel]]:
    """A wide panel has a row to itself, and the others share rows of up to three."""
    rows = []
    for wide, run in groupby(panels, lambda panel: panel.wide):
        group = list(run)
        of_four = 4 if Still._medium and len(panels) > 4 else 2
        n = 1 if wide else of_four if len(group) == 4 else 3
        rows += [group[i : i + n] for i in range(0, len(group), n)]
    return rows


def _labels(panel: Panel) -> list[str]:
    return [mark.label for mark in panel.marks]


def _unrepeated(rows: list[list[Panel]], i: int, j: int) -> tuple[Panel, bool]:
    """A panel without the axis labels that its neighbours give, and whether its row needs legends."""
    panel, below = copy(rows[i][j]), {each.x for row in rows[i + 1 : i + 2] for each in row}
    panel.x = "" if below == {panel.x} else panel.x
    panel.y = "" if panel.y == panel.title or (j and panel.y == rows[i][0].y) else panel.y
    known = [_labels(each) for row in rows[:i] for each in row]
    return panel, any(any(_labels(p)) and _labels(p) not in known for p in rows[i])


def still(panels: Sequence[Panel], heading: Sequence[str] = ()) -> Still:
    rows, lines = _rows(panels), [line for text in heading for line in textwrap.wrap(text, 118)]
    height = 3.9 if len(panels) == 2 and panels[0].equal else 2.6
    tall = (
        0.2 * len(lines)
        + {
            "": height * len(rows) + 0.6,
            "paper": 0.65 * height * len(rows) + 0.8,
            "slide": max(4.0 if len(rows) == 1 else 4.6, 1.15 * len(rows)),
        }[Still._medium]
    )
    with mpl.rc_context(_STYLE):
        figure = Still((9, tall), layout="constrained")
        if lines:
            figure.suptitle("\n".join(lines), x=0.01, ha="left", size=10, linespacing=1.5)
        across = math.lcm(6, *map(len, rows))
        grid = figure.add_gridspec(len(rows), across, hspace=0.06, wspace=0.12)
        for i, row in enumerate(rows):
            for j, panel in enumerate(row):
                width = across // len(row)
                drawn, keyed = _unrepeated(rows, i, j) if Still._medium else (panel, True)
                _draw_panel(figure.add_subplot(grid[i, j * width : (j + 1) * width]), drawn, len(row), keyed)
    return figure
