"""The limits and ticks of a sketch's axes."""

import math

import numpy as np

from ..core.plumbing._inputs import Array
from ._panels import Panel, bar_layout, frequency, is_counted

_DAYS = {"Y": 365.2425, "M": 30.436875, "D": 1, "h": 1 / 24, "m": 1 / 1440}


def limits(panel: Panel, axis: str) -> Array:
    """The panel's own, or those of its marks with a margin."""
    if given := getattr(panel, f"{axis}lim"):
        return np.array(given)
    values = [getattr(mark, axis) for mark in panel.marks]
    values += [np.asarray(mark.z) for mark in panel.marks if mark.kind == "band" and axis == "y"]
    for mark, (offset, width) in bar_layout(panel).items():
        values += [mark.x + offset - width, mark.x + offset + width] if axis == "x" else [np.zeros(1)]
    known = np.concatenate([np.empty(0), *values])
    low, high = (np.nanmin(known), np.nanmax(known)) if np.isfinite(known).any() else (0, 1)
    margin = (high - low) * (0.01 if axis == "x" else 0.06)
    margin = margin if margin > 1e-14 * abs(high) else max(1, abs(high) / 10)
    return np.array([low - margin, high + margin])


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(m * power for m in (1, 2, 5, 10) if m * power >= 0.999 * rough)


def _multiples(step: float, low: float, high: float) -> Array:
    return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1, dtype=float)


def ticks(ends: Array, most: int, across: Panel | None = None) -> dict[float, str]:
    """Round values between the ends, with their labels. For a horizontal axis, `across` is its panel."""
    rough = np.ptp(ends) / max(most, 2)
    if across and across._names:
        return dict(enumerate(across._names, 1))
    if across and frequency(across):
        unit = next((unit for unit, days in _DAYS.items() if rough > 0.4 * days), "m")
        step = max(_round_step(rough / _DAYS[unit] * {"Y": 1, "M": 1.2, "D": 1.5}.get(unit, 2.5)), 1)
        shift = 1970 * (unit == "Y")
        counts = _multiples(step, *ends / _DAYS[unit] + shift + [-1, 1]) - shift
        dates = counts.astype(int).astype(f"datetime64[{unit}]")
        places = dates.astype("datetime64[m]").astype(float) / 1440
        labels = [str(date).replace("T", " ") + (":00" if unit == "h" else "") for date in dates]
        return {x: label for x, label in zip(places, labels, strict=True) if ends[0] <= x <= ends[1]}
    step = max(_round_step(rough), 1 if across and is_counted(across) else 0)
    digits = math.ceil(math.log10(max(np.abs(ends).max() / step, 1))) + 1
    return {v: f"{v:.{max(digits, 6)}g}".replace("-", "−") for v in _multiples(step, *ends)}
