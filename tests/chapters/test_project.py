"""The project: each number that its study quotes, and its code on other people's files."""

import re
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import coursekit as ck
from tests.helpers import notebooks
from tests.helpers.notebooks import NOTEBOOKS, run, variables

says = partial(notebooks.says, "project")
CELLS = {cell.id: cell for cell in NOTEBOOKS["project"].cells}


@pytest.fixture(scope="module")
def v():
    return SimpleNamespace(**variables("project"))


def test_the_data_and_the_model(v):
    y, fit = v.y, v.fit
    says(
        f"from {y.index[0]} to {y.index[-1]}",
        f"(1 - {fit.params.phi1:.2f}L)",
        f"(1 - {-fit.params.Theta1:.2f}L^4)",
    )
    years = y["2000":"2021"]
    assert round(y[-4:].sum() / y[:4].sum(), -1) == 40 and {
        date.quarter for date in years.groupby(years.index.year).idxmax()
    } == {4}
    assert (fit.order, fit.seasonal) == ((1, 1, 0), (0, 1, 1, 4)) and (
        fit.tried.aicc < fit.aicc + 2
    ).sum() > 3
    seasonal = [each.params.Theta1 for each in v.fits.values()]
    says(f"between {max(seasonal):.2f} and {min(seasonal):.2f}", f"p-value of {fit.residual_test.pvalue:.2f}")
    assert str(fit.resid.idxmax()) == "2020Q2" and round(fit.resid.max() / fit.sigma2**0.5) == 5
    assert fit.to_frame().loc["phi1", "p-value"] > 0.05


def test_the_record(v):
    replay, (first, second) = v.replay, (v.by_half[half] / 1000 for half in v.by_half)
    rmse, naive = replay.rmse, "seasonal naive"
    says(f"all {len(replay.actual)} forecasts", f"only {1 - rmse.simple / rmse[naive]:.0%} below")
    assert rmse.idxmin() == replay.mae.idxmin() == "simple" and rmse["chosen early"] > rmse[naive]
    says(*(f"held {replay.coverage[name]:.0%}" for name in v.models))
    says(
        f"was {first['chosen early']:.1f} billion",
        f"and {first.simple:.1f} for",
        f"against {first[naive]:.1f}",
    )
    assert [round(first[naive] / first[name]) for name in v.models] == [7, 10]
    assert first.name.endswith("2018Q4") and str(v.early.resid.index[-1]) == "2014Q4"
    assert (second[list(v.models)] > second[naive]).all() and (
        replay.errors["2021Q2":][list(v.models)] < 0
    ).all(axis=None)
    misses = replay.errors.abs()["2019":"2021Q1"]
    assert misses[list(v.models)].lt(misses[naive], axis=0).all(axis=None)
    outside = (replay.lower.gt(replay.actual, axis=0) | replay.upper.lt(replay.actual, axis=0))[
        list(v.models)
    ]
    assert str(outside.any(axis=1).idxmax()) == "2020Q2"


def test_the_forecast(v):
    made, latest = v.forecasts["chosen"], v.y[-4:].sum() / 1000
    total, (median, _, lower, upper) = made.mean.sum() / 1000, made.to_frame().iloc[-1] / 1000
    says(
        f"{total:,.0f} billion",
        f"about {round(total, -1):,.0f}",
        f"of {latest:.0f} billion",
        f"about {total / latest - 1:.0%}",
    )
    says(f"is {median:.0f} billion", f"from {lower:.0f} to {upper:.0f}")
    assert [lower / median, upper / median] == pytest.approx([4 / 5, 5 / 4], abs=0.01)
    says(f"within about {(v.medians.div(v.medians.chosen, axis=0) - 1).abs().max(axis=None):.0%}")
    growth = 100 * v.y.pct_change(4)[-4:]
    says(f"only {growth.min():.0f} to {growth.max():.0f}%")


def pointed_at(frame, folder, **settings):
    frame.to_csv(file := folder / "mine.csv")
    run(CELLS["settings"].source, names := {})
    return names | {"FILE": file, "COLUMN": frame.columns[0], "NAME": "mine"} | settings


def study(names):
    for cell in list(CELLS.values())[list(CELLS).index("settings") + 1 :]:
        if cell.cell_type == "code":
            run(cell.source, names)
    return SimpleNamespace(**names)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "settings", "season"),
    [
        (lambda: ck.datasets.load("airline")[-36:], {"HORIZON": 12}, 12),
        (lambda: ck.datasets.load("co2")[-72:].drop(pd.Period("1994-03")), {"FILL": True}, 12),
        (lambda: ck.datasets.load("us_macro")[["inflation"]][-24:], {"LOGS": False}, 4),
        (lambda: ck.datasets.load("nile"), {"HORIZON": 5}, 0),
        (lambda: ck.datasets.load("oil")[-150:], {}, 0),
    ],
)
def test_the_study_runs_on_other_files(data, settings, season, tmp_path):
    done = study(pointed_at(frame := data(), tmp_path, **settings))
    assert done.season == season and len(done.medians) == done.HORIZON
    assert np.abs(done.medians.iloc[0] - frame.iloc[-1].item()).max() < 3 * frame.std().item()


def test_wrong_settings_are_explained(tmp_path):
    frame = ck.datasets.load("us_macro")[["inflation"]]
    slips = {
        r"one of \['inflation'\]": {"COLUMN": "Inflation"},
        "Set NAME and UNITS": {"NAME": "online sales"},
        "1990Q2 is missing.*FILL = True": {},
        "Set LOGS = False": {"FILL": True},
    }
    for message, settings in slips.items():
        with pytest.raises(ValueError, match=message):
            study(pointed_at(frame.drop(pd.Period("1990Q2")), tmp_path, **settings))


@pytest.mark.slow
def test_the_recipes_for_returns_and_for_several_series_run(tmp_path, macro):
    recipes = re.findall(r"(?s)```python\n(.*?)```", CELLS["finishing"].source)
    for recipe, frame in zip(recipes, [ck.datasets.load("oil")["2010":], macro[:"2007"]], strict=True):
        run(CELLS["read"].source, names := pointed_at(frame, tmp_path, LOGS=False))
        shown = [run(part, names) for part in recipe.split("\n\n")]
        assert len(shown) >= 6 and all(hasattr(each, "save") for each in shown)


def test_the_rubric_adds_up_and_is_for_instructors():
    points = pd.Series(re.findall(r"\| (\d+) \|", CELLS["rubric"].source)).astype(int)
    assert points.sum() == 100 and CELLS["rubric"].metadata.tags == ["instructor"]
