"""The quick still of a widget, and the PNG of a figure."""

import base64
import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import coursekit as ck
from coursekit.charts import Panel, band, bars, hline, line, points, surface, text, vline
from coursekit.charts._axes import limits, ticks
from coursekit.charts._sketch import sketch


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)


def shown(picture):
    return pixels(base64.b64decode(picture._repr_mimebundle_()[0]["image/png"]))


def profile(image):
    """The share of the blue ink in each of 12 by 6 boxes, over the rectangle that holds it."""
    is_blue = image[..., 2] - image[..., 0] > 20
    is_blue &= image[..., 1] - image[..., 0] > 18
    rows, columns = np.nonzero(is_blue)
    return np.histogram2d(rows, columns, (6, 12))[0] / len(rows)


X = np.arange(30.0)
WALK = np.random.default_rng(0).standard_normal(30).cumsum()
MARKS = [
    line(X, WALK),
    line(X, np.where(abs(X - 12) < 4, np.nan, WALK), style="dashed", width=3),
    bars(X, WALK),
    points(X, WALK),
    band(X, WALK - 1, WALK + X / 10),
    surface(X, X[:20], -((X - 25) ** 2) - (X[:20, None] - 4) ** 2, levels=[-200, -100, -50]),
]


@pytest.mark.parametrize("mark", MARKS, ids=lambda mark: mark.kind)
def test_each_mark_lies_where_matplotlib_puts_it(mark):
    panel = Panel("", mark)
    ours, theirs = profile(pixels(sketch([panel], []))), profile(shown(ck.plot(panel)))
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.9


def blue(*marks, **limits):
    image = pixels(sketch([Panel("", *marks, **limits)], []))
    return (image[..., 2] - image[..., 0] > 20) & (image[..., 1] - image[..., 0] > 18)


@pytest.mark.parametrize("far", [30, 1e3, 1e5])
@pytest.mark.parametrize("draw", [line, lambda x, y: band(x, y - 0.2, y + 0.1)], ids=["line", "band"])
def test_a_mark_that_leaves_the_panel_keeps_its_slope(draw, far):
    ends = np.array([-1.0, 1.0])
    near, away = (blue(draw(x, x / 2), xlim=(-1, 1), ylim=(-1, 1)) for x in (ends, far * ends))
    for column in 300, 700, 1100:
        assert abs(np.median(near[:, column].nonzero()) - np.median(away[:, column].nonzero())) <= 1


@pytest.mark.parametrize("n", [300, 20_000])
def test_a_long_dashed_line_reaches_its_end(n):
    y = np.random.default_rng(0).standard_normal(n)
    solid, dashed = (blue(line(y, style=style)).any(axis=0) for style in ("solid", "dashed"))
    assert abs(solid.nonzero()[0].max() - dashed.nonzero()[0].max()) < 10


numbers = st.lists(st.floats() | st.floats(-3, 3), min_size=0, max_size=6)


@settings(max_examples=30)
@given(numbers, st.text(max_size=200), st.booleans(), st.sampled_from([None, (0, 1e-9), (-1e99, 1e99)]))
def test_any_panel_can_be_sketched(y, words, equal, ylim):
    x = y[::-1]
    marks = line(x, y, label=words, style="dotted"), points(x, y), band(x, y, 0), bars(y), text(0, 0, words)
    rules = [rule(value) for value in y[:1] for rule in (hline, vline)]
    panel = Panel(words, *marks, *rules, x=words, y=words, note=words, equal=equal, ylim=ylim)
    assert pixels(sketch([panel] * 3, [words])).shape[1] == 1350


def test_ticks_are_round_and_dates_are_dates():
    assert list(ticks(np.array([-0.21, 0.45]), 4).values()) == ["−0.2", "0", "0.2", "0.4"]
    assert list(ticks(np.array([1e6 + 0.1, 1e6 + 0.3]), 2).values()) == [
        "1000000.1",
        "1000000.2",
        "1000000.3",
    ]
    cases = [("Q", 120, "1960-01-01"), ("M", 14, "1959-11-01"), ("D", 20, "1959-01-09"), ("h", 5, None)]
    for step, n, day in cases:
        panel = Panel("", line(pd.Series(range(n), pd.period_range("1959-01-01", periods=n, freq=step))))
        found = ticks(limits(panel, "x"), 8, panel)
        assert len(set(found.values())) == len(found) >= 2
        assert all(abs(pd.Timestamp(label).timestamp() / 86400 - x) < 1e-6 for x, label in found.items())
        assert day is None or pd.Timestamp(day) in map(pd.Timestamp, found.values())


def test_a_widget_shows_its_still_without_loading_matplotlib():
    code = "import sys, coursekit as ck; data = ck.widgets.arma()._repr_mimebundle_()[0]\n"
    code += "assert len(data['image/png']) > 30_000 and 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_figure_shows_what_it_would_save_and_follows_later_changes():
    figure = ck.plot(ck.datasets.load("nile").flow, size=(4, 2))
    for change in lambda ax: None, lambda ax: ax.set(ylim=(0, 1e5)), lambda ax: ax.twinx().plot([1900], [1]):
        change(figure.axes[0])
        first = shown(figure)
        figure.savefig(saved := io.BytesIO(), dpi=150)
        assert np.abs(first - pixels(saved.getvalue())).mean() < 1 and figure.dpi == 100
