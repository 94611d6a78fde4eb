"""The widgets, driven from Python."""

import itertools
import json
import re

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.charts import Panel, line
from coursekit.widgets import Button, Choice, Slider, Toggle, Widget, _shared
from coursekit.widgets._roots import inference
from tests import TOP
from tests.helpers.notebooks import mark, percentages, run

NAMES = [name for name in ck.widgets.__all__ if name.islower()]


def ends(control):
    match control:
        case Slider():
            return [control.low, control.high]
        case Choice():
            return [control.options[0], control.options[-1]]
        case Toggle():
            return [False, True]
    return [control.value + 1]


def move(widget, **settings):
    with widget.hold_trait_notifications():
        for name, value in settings.items():
            setattr(widget, name, value)


def assert_sound(widget):
    view = widget._view
    assert not widget.error and view.model and view.meaning
    assert not re.search(r"\b(nan|inf)\b", view.model + view.meaning), widget
    json.dumps(widget._frame | {"numbers": None}, allow_nan=False)
    for panel in view.panels:
        assert panel.title and panel.x and panel.y and panel.marks
        assert all(np.isfinite(v).all() for m in panel.marks for v in (m.x, m.y, m.z) if v is not None), (
            widget
        )


@pytest.mark.parametrize("name", NAMES)
def test_every_control_to_both_ends_alone_and_together(name):
    widget = getattr(ck.widgets, name)()
    start, choices = dict(widget._settings), {key: ends(c) for key, c in widget._controls.items()}
    for key, values in choices.items():
        frames = {widget._frame["numbers"]}
        for value in values:
            setattr(widget, key, value)
            assert_sound(widget)
            frames.add(widget._frame["numbers"])
        assert len(frames) > 1, f"{key} changes nothing"
        move(widget, **start)
    widget.pinned = True
    for corner in itertools.product(*choices.values()):
        move(widget, **dict(zip(choices, corner, strict=True)))
        assert_sound(widget)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_still_is_drawn_at_both_ends_of_every_control(name):
    widget = getattr(ck.widgets, name)()
    start = dict(widget._settings)
    for key, control in widget._controls.items():
        for value in ends(control):
            move(widget, **start | {key: value})
            assert widget.figure()._repr_mimebundle_()[0]["image/png"]


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"forecast", "identify", "likelihood"}))
def test_zeros_unit_roots_and_common_factors(name):
    widget = getattr(ck.widgets, name)()
    sliders = {k: c for k, c in widget._controls.items() if isinstance(c, Slider) and not c.whole}
    special = [
        [v for v in (-2, -1, -0.5, 0, 0.01, 0.5, 1, 2) if c.low <= v <= c.high] for c in sliders.values()
    ]
    for values in itertools.product(*special[:2]):
        move(widget, **dict(zip(sliders, values, strict=False)))
        assert_sound(widget)


def test_shocks_are_kept_until_new_ones_are_asked_for():
    widget = ck.widgets.arma(phi=0, T=100)
    shocks = mark(widget, 0).y
    move(widget, phi=0.9, theta=0.2, T=1000)
    assert_allclose(mark(widget, 0).y[:100], ck.ARMA(0.9, 0.2).filter(shocks))
    assert_allclose(mark(widget, 1, "sample").y, ck.acf(mark(widget, 0).y, 15)[1:])
    assert_allclose(mark(widget, 2, "theory").y, ck.ARMA(0.9, 0.2).pacf(15)[1:])
    move(widget, phi=0, theta=0, seed=widget.seed + 1)
    assert not np.allclose(mark(widget, 0).y[:100], shocks)


@pytest.mark.parametrize(("phi", "words"), [(0.9, "half-life 6.6"), (1, "Unit root"), (1.05, "Explosive")])
def test_the_meaning_follows_phi(phi, words):
    view = ck.widgets.arma(phi)._view
    assert words in view.meaning and ("No theoretical ACF" in view.panels[1].note) == (phi >= 1)


@pytest.mark.parametrize(
    ("name", "explosive"),
    [
        ("ar2", {"phi1": 2.2, "phi2": 1.2}),
        ("var", {"phi12": 1, "phi21": 1}),
        ("error_correction", {"alpha2": -0.5}),
    ],
)
def test_a_path_that_is_cut_short_says_so(name, explosive):
    def paths(widget):
        return next(panel for panel in widget._view.panels if panel.title.startswith("Simulated path"))

    widget = getattr(ck.widgets, name)()
    assert not paths(widget).note
    move(widget, **explosive)
    assert paths(widget).note == f"It explodes, and is cut at t = {len(paths(widget).marks[0].y)}."


def test_a_few_series_are_named_on_the_axis_and_many_are_numbered():
    few = ck.widgets.pca().figure().axes
    assert all(ax.get_xticklabels()[0].get_text() == "3m" for ax in few)
    many = ck.widgets.pca(ck.datasets.load("us_panel").loc[:"2007"])._view.panels
    assert all(not panel._names and panel.x.startswith("series, from ") for panel in many)


def test_the_forecast_widget_shows_the_fit_to_the_origin(gap):
    widget = ck.widgets.forecast(gap, origin="2007Q4", horizon=6, p=2)
    assert_allclose(mark(widget, 0, "forecast").y[1:], ck.fit_arma(gap.loc[:"2007"], 2, 0).forecast(6).mean)
    assert_allclose(mark(widget, 0, "what happened").y, gap.loc["2008":].iloc[:6])
    widget.origin = pd.Period("1990Q1")
    assert widget.origin == "1990Q1"


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(60),
        pd.period_range("1960", periods=60, freq="Y"),
        pd.bdate_range("2024-11-01", periods=61).drop("2024-12-25"),
        pd.date_range("2024-01-01", periods=60, freq="h", tz="UTC"),
        pd.Index([f"week {i}" for i in range(60)]),
    ],
)
@pytest.mark.parametrize(
    ("name", "control"), [("forecast", "origin"), ("chow", "at"), ("bai_perron", "breaks")]
)
def test_a_widget_that_takes_any_series(name, control, index):
    widget = getattr(ck.widgets, name)(ck.ARMA(0.5).simulate(60, seed=0).set_axis(index))
    for value in ends(widget._controls[control]):
        setattr(widget, control, value)
        assert_sound(widget)
        assert len(widget.figure().axes) == len(widget._view.panels)


def test_the_break_widgets_show_what_the_library_finds(macro):
    y, x = macro.bill_rate, macro.inflation
    assert f"F = {ck.chow(y, x, at='1961Q4').statistic:.2f}" in ck.widgets.chow(y, x, "1961Q4").meaning
    widget, result = ck.widgets.bai_perron(y, x, breaks=2, trim=0.1), ck.bai_perron(y, x, 6, 0.1)
    assert ", ".join(map(str, result.dates(2))) in widget.meaning
    assert_allclose(mark(widget, 2).y, result.bic)


@pytest.mark.parametrize("kind", ["gaussian", "t", "arch", "predictable"])
def test_each_kind_of_shock_has_the_moments_that_theory_gives(kind):
    widget = ck.widgets.shocks(kind, T=30_000)
    assert mark(widget, 0).y.var() == pytest.approx(1, abs=0.05)
    for panel, error in (1, 0.03), (2, 0.08):
        assert_allclose(mark(widget, panel, "sample").y, mark(widget, panel, "theory").y, atol=error)
    assert (np.ptp(mark(widget, 3, "sample").y) > 0.5) == (kind == "predictable")


@pytest.mark.parametrize(
    ("make", "panel", "simulated", "theory"),
    [
        (lambda: ck.widgets.ergodicity(0.5, 0.9), 2, "4,000 paths", "theory"),
        (lambda: ck.widgets.clt(0.5, 500), 1, "simulated", "long-run normal"),
        (lambda: ck.widgets.dickey_fuller(case="trend"), 1, "simulated", "Dickey-Fuller"),
        (lambda: ck.widgets.spurious(form="differences"), 1, "simulated", "what the tables assume"),
        (lambda: ck.widgets.brownian(1000, "gaussian", -0.2), 1, "2,000 paths", "Brownian motion"),
    ],
)
def test_the_simulation_lies_under_the_theory(make, panel, simulated, theory):
    found, expected = (mark(make(), panel, label) for label in (simulated, theory))
    assert_allclose(np.interp(expected.x, found.x, found.y), expected.y, atol=0.08 * expected.y.max())


def test_controls_are_checked_and_can_be_linked():
    widget, slider = ck.widgets.arma(), ipywidgets.FloatSlider(0.3, min=-1, max=1)
    ipywidgets.link((slider, "value"), (widget, "phi"))
    slider.value = -0.4
    assert widget._view.model == "yₜ = −0.4 yₜ₋₁ + εₜ"
    for name, value in ("phi", 2), ("phi", "high"), ("T", 10.5), ("seed", -1):
        with pytest.raises(ValueError, match=name):
            setattr(widget, name, value)
    assert widget.phi == -0.4


def test_the_display_has_a_live_view_a_still_and_a_stable_text():
    data, _ = ck.widgets.arma()._repr_mimebundle_()
    assert set(data) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert data["text/plain"] == "Widget(phi=0.7, theta=0.0, T=200, seed=3)"


def test_a_pin_keeps_the_old_curve():
    widget = ck.widgets.arma()
    old = mark(widget, 0).y
    widget.pinned, widget.phi = True, 0.1
    assert_allclose(widget.figure().axes[0].lines[0].get_ydata(), old)
    widget.pinned = False
    assert len(widget._shown().panels[0].marks) == 1


def test_a_failure_is_shown_is_raised_in_python_and_is_survived():
    widget = Widget(lambda n: Panel("1/n", line([0, 1 / n])), n=Slider(1, 0, 5))
    with pytest.raises(ZeroDivisionError):
        widget.n = 0
    widget.n = 2
    assert not widget.error
    widget.set_state({"n": 0})  # as the browser does
    assert widget.error.startswith("ZeroDivisionError") and mark(widget, 0).y[1] == 0.5


def test_controls_that_move_together_are_drawn_once():
    calls = []
    widget = Widget(lambda **v: calls.append(v) or Panel("", line([0])), a=Button(), b=Toggle())
    widget.set_state({"a": 1, "b": True})
    assert calls == [{"a": 0, "b": False}, {"a": 1, "b": True}]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Widget(lambda a: None, a=Toggle()), "must return a Panel"),
        (lambda: Widget(print, a=0.5), "must be a control"),
        (lambda: Widget(print, layout=Toggle()), "uses the name layout"),
        (lambda: Widget(lambda: Panel("", drag=("a", "b"))), "no Slider has that name"),
        (lambda: Slider(0, 1, -1), "low below high"),
        (lambda: Panel("title", [1, 2]), "takes marks"),
        (lambda: line([1, 2], [1]), "as many of each"),
        (lambda: line([1, 2], color="pink"), "'orange'"),
    ],
)
def test_an_authors_slips_are_explained(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_the_examples_in_the_docs_run():
    for page in [TOP / "README.md", *TOP.glob("docs/*.md")]:
        namespace = {}
        if page.name in ("published.md", "projects.md"):  # they need files, which tests/test_docs.py makes
            continue
        for example in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
            shown = run(example, namespace)
            if isinstance(shown, Widget):
                assert_sound(shown)
    documented = (TOP / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in ck.__all__ if name not in documented] == []


def test_a_pin_does_not_draw_again():
    calls = []
    widget = Widget(lambda a: calls.append(a) or Panel("", line([0])), a=Button())
    widget.pinned = True
    assert calls == [0] and len(widget._shown().panels[0].marks) == 2


def test_shocks_that_are_drawn_in_steps_are_those_of_one_draw():
    whole = np.random.default_rng(77).standard_normal((1100, 3))
    for T in 10, 300, 20, 1100:
        assert np.array_equal(_shared.shocks(77, T, 3), whole[:T])


@pytest.mark.parametrize("T", [50, 170])
def test_the_grid_bootstraps_curves_lie_between_the_simulated_sizes(T):
    assert np.abs(inference._curves(T).to_numpy() - inference._quantiles(T)).mean() < 0.08
    assert percentages(ck.widgets.grid_bootstrap(1.0, T))[0] == pytest.approx(90, abs=3)
