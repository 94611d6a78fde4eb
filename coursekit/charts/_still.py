"""Panels as a matplotlib figure."""

import base64
import io
import textwrap
from collections.abc import Sequence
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

    _tallest = 100.0  # inches; on slides it is less, so that a figure can fill their width

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        self.savefig(png := io.BytesIO(), format="png", dpi=150)
        size = {"width": round(96 * self.get_figwidth())}
        return {"image/png": base64.b64encode(png.getvalue()).decode()}, {"image/png": size}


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


def _draw_panel(ax: Axes, panel: Panel, columns: int) -> None:
    layout = bar_layout(panel)
    drawn = [
        ("pinned" if mark.ghost else mark.label, _draw_mark(ax, mark, layout.get(mark, (0, 0))))
        for mark in panel.marks
    ]
    legend = {label: artist for label, artist in drawn if label and artist is not None}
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
    ax.yaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    if frequency(panel):
        ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=12 // columns + 2))
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif panel._names:
        ax.set_xticks(range(1, len(panel._names) + 1), panel._names)
    else:
        bins = 8 // columns + 3
        ax.xaxis.set_major_locator(ticker.MaxNLocator(bins, steps=[1, 2, 5, 10], integer=is_counted(panel)))
    if panel.equal:
        ax.set_aspect("equal")
    widths, room = [len(label) + 5 for label in legend], 114 // columns  # in characters
    across = max(1, len(widths) if sum(widths) <= room else room // max(widths))
    ax.set_title(
        textwrap.fill(panel.title, 92 // columns),
        loc="left",
        size=10,
        weight="bold",
        pad=6 + 14 * max(-(-len(legend) // across), columns > 1),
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
        n = 1 if wide else 2 if len(group) == 4 else 3
        rows += [group[i : i + n] for i in range(0, len(group), n)]
    return rows


def still(panels: Sequence[Panel], heading: Sequence[str] = ()) -> Still:
    rows, lines = _rows(panels), [line for text in heading for line in textwrap.wrap(text, 118)]
    height = 3.9 if len(panels) == 2 and panels[0].equal else 2.6
    tallest = max(Still._tallest, sum(1.5 if len(row) == 1 else 2.1 for row in rows))
    with mpl.rc_context(_STYLE):
        figure = Still((9, min(height * len(rows) + 0.2 * len(lines) + 0.6, tallest)), layout="constrained")
        if lines:
            figure.suptitle("\n".join(lines), x=0.01, ha="left", size=10, linespacing=1.5)
        grid = figure.add_gridspec(len(rows), 6, hspace=0.06, wspace=0.12)
        for i, row in enumerate(rows):
            for j, panel in enumerate(row):
                width = 6 // len(row)
                _draw_panel(figure.add_subplot(grid[i, j * width : (j + 1) * width]), panel, len(row))
    return figure
