"""The time that each widget takes to compute a frame, as a share of matplotlib's time to draw it."""

from functools import partial
from statistics import median
from typing import Any

import coursekit as ck
from coursekit.widgets import Choice, Slider, Toggle, Widget

from .pictures import saved
from .timing import aim, milliseconds, table

SIZES = "T N lags horizon p q breaks true observed components series length"


def _values(control: Any) -> list[Any]:
    """All that a control can be set to."""
    if isinstance(control, Slider):
        steps = range(round((control.high - control.low) / control.step) + 1)
        return [min(round(control.low + i * control.step, 9), control.high) for i in steps]
    return control.options if isinstance(control, Choice) else [False, True]


def _next_to(control: Any, now: Any) -> list[Any]:
    """Up to five settings beside the present one, as a hand would reach them."""
    if not isinstance(control, Slider | Choice | Toggle):
        return [now + presses for presses in range(1, 6)]
    values = _values(control)
    if isinstance(control, Slider):
        return sorted(values, key=lambda value: abs(value - now))[1:6]
    return sorted(values, key=lambda value: abs(values.index(value) - values.index(now)))[1:6]


def slowest(widget: Widget) -> tuple[float, float, str]:
    """The slowest control's median time for a frame, as a share of matplotlib's and in ms, and its name."""
    times: dict[str, float] = {}
    stills: list[float] = []
    for name, control in widget._controls.items():
        now = getattr(widget, name)
        times[name] = median(milliseconds(partial(setattr, widget, name, v)) for v in _next_to(control, now))
        setattr(widget, name, now)
        if len(stills) < 3:
            stills.append(milliseconds(partial(saved, widget)))
    name = max(times, key=times.__getitem__)
    return times[name] / median(stills), times[name], name


def measure() -> str:
    rows, usual, heavy = [], [], []
    saved(ck.widgets.arma())  # loads matplotlib and its fonts
    for name in filter(str.islower, ck.widgets.__all__):
        widget = getattr(ck.widgets, name)()
        usual.append(slowest(widget))
        for key in set(SIZES.split()) & set(widget._controls):
            setattr(widget, key, _values(widget._controls[key])[-1])
        heavy.append(slowest(widget))
        cells = ([f"`{key}`", ms, f"{share:.1%}"] for share, ms, key in (usual[-1], heavy[-1]))
        rows.append([f"`{name}`", *(cell for part in cells for cell in part)])
    summary = [
        [
            kind,
            f"{median(s for s, *_ in found):.1%}",
            f"{max(found)[0]:.1%}",
            aim(words, max(found)[0] < most),
        ]
        for kind, found, words, most in [("Default", usual, "10%", 0.1), ("Heaviest", heavy, "33%", 1 / 3)]
    ]
    heads = ["Widget", "Slowest control", "ms", "Share", "At the heaviest", "ms", "Share"]
    return (
        f"{table(['Settings', 'Median widget', f'Worst of the {len(rows)}', 'Aim'], summary)}\n\n"
        f"<details><summary>Each widget</summary>\n\n{table(heads, rows)}\n\n</details>"
    )
