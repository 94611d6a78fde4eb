"""`ck.plot`."""

import os
from collections.abc import Sequence
from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..core.plumbing._inputs import flag, number, shown, text
from ._panels import Panel
from ._pictures import panels
from ._pictures.general import overlaid
from ._rerun import replaces

if TYPE_CHECKING:
    from ._figure import Still

Words = str | Sequence[str] | None


def _inches(size: Any) -> tuple[float, float] | None:
    if size is None:
        return None
    if np.shape(np.array(size, object)) != (2,) or not all(2 <= number(n, "size") <= 40 for n in size):
        raise ValueError(
            f"size is (width, height) in inches, from 2 to 40, as in (6, 4). It is {shown(size)}."
        )
    return float(size[0]), float(size[1])


def _set(drawn: list[Panel], part: str, words: Any, name: str) -> None:
    """A list has words for each panel. Other words go to the first, and to those with its horizontal axis."""
    if isinstance(words, list | tuple):
        if len(words) != len(drawn):
            raise ValueError(
                f"{name} lists {len(words)}, and there are {len(drawn)} panels. Give one for each."
            )
        pairs = list(zip(drawn, words, strict=True))
    else:
        pairs = [(panel, words) for panel in drawn if panel.x == drawn[0].x and words is not None]
    for panel, own in pairs:
        setattr(panel, part, text(own, name))


def _refuse_habits(results: tuple[Any, ...], others: dict[str, Any]) -> None:
    if others:
        raise ValueError(
            f"ck.plot has no {next(iter(others))}=. It takes title, xlabel, ylabel, size, overlay, save "
            "and ax. For the rest, use matplotlib on its panels, as in ck.plot(y).axes[0].set(ylim=(0, 9))."
        )
    if any(isinstance(each, str) for each in results[1:]):
        raise ValueError('ck.plot takes no words by position. Name them, as in ck.plot(y, title="Sales").')
    if len(results) > 1 and isinstance(results[0], pd.Index | range):
        raise ValueError(
            "ck.plot finds the dates itself, so write ck.plot(y), or ck.plot(pd.Series(y, dates))."
        )


def plot(
    result: Any,
    *more: Any,
    title: Words = None,
    xlabel: Words = None,
    ylabel: Words = None,
    size: tuple[float, float] | None = None,
    overlay: bool = False,
    save: str | os.PathLike[str] | None = None,
    ax: Any = None,
    **others: Any,
) -> "Still":
    """A matplotlib figure of a series, a frame, a process, a result or a `Panel`, or of several together.

    A title or an axis label may be a list, with one for each panel. `size` is (width, height) in inches.
    `overlay` draws several series in one panel. `save` names a .png, .pdf or .svg file, as does the figure's
    `.save(path)`. `ax` is matplotlib axes of your own to draw in, one for each panel.

    >>> import coursekit as ck
    >>> flow = ck.datasets.load("nile").flow
    >>> len(plot(flow, ck.correlogram(flow)).axes)
    3
    >>> plot(flow, title="The Nile at Aswan", ylabel="10⁸ m³", size=(6, 3)).axes[0].get_title()
    'The Nile at Aswan'
    """
    from . import _pyplot, _still  # matplotlib is slow to import

    results, inches = (result, *more), _inches(others.pop("figsize", size))
    _refuse_habits(results, others)
    drawn = (
        [overlaid(results)]
        if flag(overlay, "overlay")
        else [copy(p) for each in results for p in panels(each)]
    )
    is_overall = len(drawn) > 1 and not isinstance(title, list | tuple | None)
    _set(drawn, "title", None if is_overall else title, "title")
    _set(drawn, "y", ylabel, "ylabel")
    _set(drawn, "x", xlabel, "xlabel")
    if ax is not None:
        if save is not None or inches or is_overall:
            raise ValueError("With ax=, the figure is yours. Use its own suptitle, size and savefig.")
        return _still.into(ax, drawn)
    figure = _still.still(drawn, size=inches, title=text(title, "title") if is_overall else "", grey=True)
    if save is not None:
        figure.save(save)
    figure.sca(figure.axes[0])  # the main panel, for plt.title and the like
    replaces(figure)
    _pyplot.offer(figure)
    return figure
