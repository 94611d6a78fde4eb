"""Figures that are made lower, for a slide or for paper."""

from itertools import combinations

import pytest

import coursekit as ck
from coursekit.charts._figure import Still


def sunspots():
    series = ck.datasets.load("sunspots").sunspots
    return ck.plot(series, ck.yule_walker(series, 2))


def responses():
    data = ck.datasets.load("us_macro")[["inflation", "unemployment", "bill_rate"]].dropna()
    return ck.plot(ck.fit_var(data, 4).irf(24))


def ticks(axis):
    low, high = sorted(axis.get_view_interval())
    shown = (
        tick for tick in axis.get_major_ticks(len(axis.get_majorticklocs())) if low <= tick.get_loc() <= high
    )
    return [tick.label1.get_window_extent() for tick in shown]


@pytest.mark.parametrize("medium", ["slide", "paper"])
@pytest.mark.parametrize("draw", [sunspots, responses])
def test_every_axis_has_labels_and_none_overprint(draw, medium, monkeypatch):
    monkeypatch.setattr(Still, "_medium", medium)
    (figure := draw()).draw_without_rendering()
    labels = [ticks(axis) for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    assert min(map(len, labels)) >= 2
    assert not any(a.overlaps(b) for a, b in combinations([box for each in labels for box in each], 2))
    width, height = figure.get_size_inches()
    assert medium == "paper" or width / height >= 1190 / 620  # so that it fills a slide's width
