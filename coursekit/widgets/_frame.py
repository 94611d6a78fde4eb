"""What a widget shows at one moment, and that picture packed for the browser."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..charts._panels import DASHES, Mark, Panel, bar_layout, frequency, is_counted
from ..core.plumbing._inputs import Array


@dataclass(init=False)
class View:
    """Panels, with one line that states the `model` and one that gives its `meaning` in words.

    >>> import coursekit as ck
    >>> view = View(Panel("A path", ck.charts.line([0, 1])), model="y = t", meaning="It rises.")
    """

    panels: tuple[Panel, ...]
    model: str
    meaning: str

    def __init__(self, *panels: Panel, model: str = "", meaning: str = "") -> None:
        if not panels or not all(isinstance(panel, Panel) for panel in panels):
            raise ValueError("A widget's function must return a Panel, or a View of one or more Panels.")
        self.panels, self.model, self.meaning = panels, str(model), str(meaning)


def with_ghosts(view: View, pinned: View) -> View:
    """The view with the curves of a pinned one in grey, over any bars. Grey marks are mere scenery."""
    panels = list(view.panels)
    for i, (panel, old) in enumerate(zip(view.panels, pinned.panels, strict=False)):
        ghosts = [
            replace(m, color="grey", ghost=True)
            if m.kind != "bars"
            else replace(m, color="grey", ghost=True, kind="line", size=2)
            for m in old.marks
            if m.color != "grey" and m.kind in ("line", "bars", "points")
        ]
        under = max((j + 1 for j, m in enumerate(panel.marks) if m.kind in ("surface", "bars")), default=0)
        panels[i] = copy(panel)
        panels[i].marks = (*panel.marks[:under], *ghosts, *panel.marks[under:])
    return View(*panels, model=view.model, meaning=view.meaning)


def pack(view: View) -> dict[str, Any]:
    """The view as JSON. All numbers go into one buffer, and a mark holds [start, stop] for each array."""
    arrays, size = [np.empty(0)], 0

    def stored(values: Array | None) -> list[int] | None:
        nonlocal size
        if values is None:
            return None
        arrays.append(values.ravel())
        size += values.size
        return [size - values.size, size]

    def packed(mark: Mark, bar: tuple[float, float] | None) -> dict[str, Any]:
        numbers = {name: stored(getattr(mark, name)) for name in ("x", "y", "z", "levels")}
        return vars(mark) | numbers | {"dashes": DASHES[mark.style], "bar": bar}

    panels = []
    for panel in view.panels:
        layout = bar_layout(panel)
        marks = [packed(mark, layout.get(mark)) for mark in panel.marks]
        panels.append(vars(panel) | {"marks": marks, "dates": frequency(panel), "counted": is_counted(panel)})
    numbers = np.concatenate(arrays).astype("<f8").tobytes()
    return {"panels": panels, "model": view.model, "meaning": view.meaning, "numbers": numbers}
