"""Why two series cannot be put side by side, and the lines of code that would let them."""

from contextlib import suppress

import pandas as pd

from ._dates import Axis, label, span

_FREQUENCIES = {1: "Y", 4: "Q", 12: "M", 52: "W"}


def precedes(a: Axis, b: Axis) -> bool:
    """Whether the first is known to end before the second begins."""
    last, first = (
        d.tz_localize(None) if isinstance(d, pd.Timestamp) else d for d in (a.dates[-1], b.dates[0])
    )
    with suppress(TypeError, ValueError):
        return a.dated and b.dated and bool(last < first)
    return False


def mismatch(y: Axis, x: Axis, pool: str, lacking: object = None) -> str:
    """Why two series cannot be put side by side, and the lines that would let them. `pool` aggregates x."""
    said = f"{y.name} ({span(y.labels)}) and {x.name} ({span(x.labels)}) are on different dates"
    said += ", with none in common." if lacking is None else f": only one has {label(lacking)}."
    for axis in y, x:
        if str(getattr(axis.dates, "tz", "")) == "UTC" and axis.step > 0.9 and not axis.dates.is_normalized:
            return (
                f"{said} The days of {axis.name} are in UTC, which can move them by one. First put them back "
                'in the zone where they were recorded, as with .tz_convert("Europe/Paris").'
            )
    aim, lines = "Give them one frequency and one kind of date", _conversions(y, x, pool)
    if not lines and lacking is not None:
        aim, lines = "Keep the dates that both have", ['y, x = y.align(x, "inner", axis=0)']
    if lines:
        return f"{said} {aim}. If the first is y and the second is x: {' and '.join(lines)}."
    if y.is_time != x.is_time or y.dated != x.dated:
        return f"{said} Give both the same kind of index, or to go row by row, use .to_numpy() on one."
    return f"{said} Use series that cover the same stretch of time."


def _conversions(y: Axis, x: Axis, pool: str) -> list[str]:
    """Lines that put both on periods of the longer step, pooling the values where the step was shorter."""
    axes, pools = {"y": y, "x": x}, {"y": "mean()", "x": pool}
    methods = dict.fromkeys(axes, "")
    zones = {name: getattr(axis.dates, "tz", None) for name, axis in axes.items()}
    coarse = max(y, x, key=lambda axis: axis.step)
    if y.is_time != x.is_time and (y.is_years or x.is_years):
        name = "y" if y.is_time else "x"
        methods[name] = f".groupby(lambda date: date.year).{pools[name]}"
    elif not (y.is_time and x.is_time) or min(len(y.dates), len(x.dates)) < 2:
        return []
    elif coarse.step < 1 and bool(zones["y"]) != bool(zones["x"]):
        methods["x" if zones["y"] else "y"] = f'.tz_localize("{zones["y"] or zones["x"]}")'
    elif frequency := "D" if coarse.step == 1 else _FREQUENCIES.get(coarse.per_year or 0):
        if frequency == "D" and y.dates.dtype == x.dates.dtype and y.dates.isin(x.dates).any():
            return []
        if isinstance(coarse.dates, pd.PeriodIndex) and coarse.dates.freqstr[0] == frequency:
            frequency = coarse.dates.freqstr.removesuffix("-DEC")
        for name, axis in axes.items():
            if not isinstance(axis.dates, pd.PeriodIndex):
                methods[name] = f'{".tz_localize(None)" if zones[name] else ""}.to_period("{frequency}")'
            elif axis.dates.freqstr.removesuffix("-DEC") != frequency:
                methods[name] = f'.asfreq("{frequency}")'
            methods[name] += f".groupby(level=0).{pools[name]}" if axis.step < 0.9 * coarse.step else ""
    if y.dates.dtype == x.dates.dtype and (precedes(y, x) or precedes(x, y)):
        return []
    real = {name: name if axis.given_as_dates else f"ck.dated({name})" for name, axis in axes.items()}
    return [f"{name} = {real[name]}{calls}" for name, calls in methods.items() if calls]
