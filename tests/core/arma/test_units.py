"""Forecasts of logs in their own units, and the benchmarks and scores of `evaluate_forecasts`."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

import coursekit as ck


def in_logs(known, scale=1):
    return ck.fit_arma(scale * np.log(known), 0, 1, 1, (0, 1, 1, 12))


@given(st.floats(0.01, 0.5), st.sampled_from([1, 100, 400]), st.floats(0.5, 0.99), st.integers(0, 99))
def test_the_forecast_is_lognormal_at_any_scale(sigma, scale, level, seed):
    logs = ck.ARMA(0.6, c=1, sigma=sigma).simulate(40, seed)
    plain = ck.fit_arma(logs, 1, 0).forecast(3)
    made, law = (
        ck.fit_arma(scale * logs, 1, 0).forecast(3).exp(scale),
        stats.lognorm(plain.se, scale=np.exp(plain.mean)),
    )
    ours = [made.mean, made.median, made.se, *made.interval(level).to_numpy().T]
    assert np.array(ours) == pytest.approx(
        np.array([law.mean(), law.median(), law.std(), *law.interval(level)]), rel=1e-5
    )


def test_the_mean_and_the_median_are_those_of_simulated_futures():
    logs = ck.ARMA(1, sigma=0.2).simulate(300, 1)
    made, sigma = (fit := ck.fit_arma(logs, 0, 0, 1)).forecast(16).exp(), fit.sigma2**0.5
    ends = np.exp(logs.iloc[-1] + sigma * np.random.default_rng(0).standard_normal((200_000, 16)).sum(axis=1))
    assert [made.mean.iloc[-1], made.median.iloc[-1]] == pytest.approx(
        [ends.mean(), np.median(ends)], rel=0.01
    )
    assert made.mean.iloc[-1] > 1.25 * made.median.iloc[-1]


def test_the_median_is_rs_and_is_drawn_over_the_original_data(airline, r_forecast):
    made = in_logs(known := airline[:120]).forecast(14).exp()
    assert made.median.tolist() == pytest.approx(r_forecast["median"], rel=1e-4)
    assert list(made.to_frame()) == ["median", "mean", "95% lower", "95% upper"]
    drawn = {line.get_label(): line.get_ydata() for line in ck.plot(made).axes[0].lines}
    assert drawn["data"] == pytest.approx(known.to_numpy()[-56:])
    assert drawn["median"][1:] == pytest.approx(made.median.to_numpy())
    assert drawn["mean"][1:] == pytest.approx(made.mean.to_numpy())


@pytest.mark.parametrize("name", ["sales", "log sales", "log_sales", "ln(sales)", "100 × log of sales"])
def test_the_name_loses_its_log(name, airline):
    assert ck.fit_arma(np.log(airline).rename(name), 0, 0, 1).forecast(1).exp().mean.name == "sales"


def test_slips_with_exp_are_explained(airline, policy):
    calls = {
        "too large for a log": lambda: ck.fit_arma(airline, 0, 0, 1).forecast(2).exp(),
        r"write .exp\(100\)": lambda: ck.fit_arma(100 * np.log(airline), 0, 0, 1).forecast(2).exp(),
        "original units already": lambda: ck.fit_arma(np.log(airline), 0, 0, 1).forecast(2).exp().exp(),
        "must be positive": lambda: ck.fit_arma(airline, 0, 0, 1).forecast(2).exp(0),
        "not give a price": lambda: ck.fit_garch(ck.datasets.load("dem_gbp")).forecast(2).exp(100),
        "one variable at a time": lambda: ck.fit_var(policy, 1).forecast(2).exp(),
    }
    for message, call in calls.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_a_model_of_logs_is_judged_in_units_however_it_is_given(airline):
    models = {
        "fit": in_logs,
        "per cent": lambda known: in_logs(known, 100),
        "forecast": lambda known: in_logs(known).forecast(3).exp(),
        "longer": lambda known: in_logs(known).forecast(9),
    }
    last = in_logs(airline[:-3]).forecast(3).exp()
    for point in "mean", "median":
        found = ck.evaluate_forecasts(airline, models, "1960-08", 3, point=point)
        assert found.forecasts[list(models)].iloc[-1].tolist() == pytest.approx(
            [getattr(last, point).iloc[-1]] * 4
        )
        assert f"into units, as {point}s: fit, per cent, forecast and longer" in " ".join(repr(found).split())
    assert [found.lower.fit.iloc[-1], found.upper.fit.iloc[-1]] == pytest.approx(
        last.interval().iloc[-1].tolist()
    )


def test_one_variable_of_a_var_in_logs_is_judged_in_units(macro):
    logs = 100 * np.log(macro.loc[:"2019", ["gdp", "consumption"]])
    found = ck.evaluate_forecasts(
        macro.gdp[:"2019"], {"VAR": lambda k: ck.fit_var(logs.loc[k.index], 2)}, "2019Q3"
    )
    assert found.forecasts.VAR.item() == pytest.approx(
        ck.fit_var(logs[:-1], 2).forecast(1)["gdp"].exp(100).mean.item()
    )


def test_a_model_of_something_else_is_pointed_out_and_a_forecast_cannot_see_the_future(airline):
    with pytest.warns(UserWarning, match="growth was fitted to neither y nor its logs"):
        found = ck.evaluate_forecasts(
            airline, {"growth": lambda k: ck.fit_arma(ck.growth(k), 1, 0)}, "1960-10"
        )
    assert "Beware" in repr(found)
    whole = in_logs(airline).forecast(1).exp()
    for model, message in (lambda k: whole, "from another date"), (lambda k: whole.mean, "must return"):
        with pytest.raises(ValueError, match=message):
            ck.evaluate_forecasts(airline, {"late": model}, "1960-10")
    with pytest.raises(ValueError, match="each step ahead, up to 2"):
        ck.evaluate_forecasts(airline, {"short": lambda k: in_logs(k).forecast(1)}, "1960-09", 2)


def test_the_benchmarks_and_the_mase_are_those_of_r(airline, r_forecast):
    found = ck.evaluate_forecasts(airline, {}, "1958-12", 14, period=12, level=0.8)
    for ours, theirs in ("no change", "naive"), ("seasonal naive", "snaive"):
        first = [part[ours].iloc[0] for part in (found.forecasts, found.lower, found.upper)]
        assert first == pytest.approx(r_forecast[theirs])
    one = ck.evaluate_forecasts(airline[:121], {}, "1958-12", period=12)
    assert one.mase["seasonal naive"] == pytest.approx(r_forecast["mase"])
    assert "seasonal naive" in ck.plot(found).axes[0].get_title()


@given(st.integers(2, 7), st.integers(1, 16))
def test_the_seasonal_benchmark_is_the_latest_known_value_of_that_season(period, horizon):
    y = pd.Series(np.arange(40.0) ** 2)
    found = ck.evaluate_forecasts(y, {}, 20, horizon, period=period).forecasts["seasonal naive"]
    back = found.index - np.sqrt(found)
    assert ((back % period == 0) & (horizon <= back) & (back < horizon + period)).all()


def test_a_seasonal_benchmark_is_suggested_and_never_added_unasked(airline, gap):
    """A notebook that unpacks the three scores, or takes the lowest, gets what it always did."""
    found = ck.evaluate_forecasts(airline, {"average": (1, 0)}, "1960-10")
    assert list(found.rmse.index) == ["average", "no change", "mean"] and "give period=12" in repr(found)
    assert "period=" not in repr(ck.evaluate_forecasts(gap, {}, "2018Q4"))


def test_the_average_and_a_model_with_no_interval(gap):
    models = {"AR": (1, 0), "MA": (0, 1), "other": lambda known: AutoReg(known, 1).fit()}
    found = ck.evaluate_forecasts(gap, models, "2018Q4", average=True)
    assert found.forecasts.average.tolist() == pytest.approx(
        found.forecasts[list(models)].mean(axis=1).tolist()
    )
    assert found.coverage.isna().tolist() == [False, False, True, False, False, True]
    assert "nan" not in repr(found).lower()
    pair = ck.evaluate_forecasts(gap, {"AR": (1, 0)}, "2018Q4", average=["AR", "mean"])
    assert pair.upper.average.tolist() == pytest.approx(((pair.upper.AR + pair.upper["mean"]) / 2).tolist())
    for average, message in (True, "two models or more"), (["AR", "ARMA"], "must be one of 'AR'"):
        with pytest.raises(ValueError, match=message):
            ck.evaluate_forecasts(gap, {"AR": (1, 0)}, "2018Q4", average=average)


def test_each_benchmark_covers_as_it_says_when_it_is_the_true_model():
    processes = {"mean": ck.ARMA(), "no change": ck.ARMA(1), "seasonal naive": ck.ARMA([0, 0, 0, 1])}
    for name, process in processes.items():
        found = ck.evaluate_forecasts(process.simulate(2200, 1), {}, 200, 5, period=4, level=0.8)
        assert found.coverage[name] == pytest.approx(0.8, abs=0.035)


@pytest.mark.parametrize("change", [np.log1p, np.sqrt, pd.Series.diff, lambda y: np.log(y + 1) - 3])
def test_any_other_transformation_is_pointed_out(change):
    counts = pd.Series(np.random.default_rng(0).poisson(2, 80), name="counts")
    with pytest.warns(UserWarning, match="neither y nor its logs"):
        ck.evaluate_forecasts(counts, {"model": lambda known: ck.fit_arma(change(known), 1, 0)}, 77)
    ck.evaluate_forecasts(counts, {"mended": lambda known: ck.fit_arma(known.clip(upper=4), 1, 0)}, 77)


@pytest.mark.parametrize("lagged", [np.log, ck.growth, lambda y: y / 1000])
def test_a_lag_of_y_in_other_units_is_not_known_in_advance(lagged, airline):
    x = lagged(airline).shift().rename("x")
    with pytest.raises(ValueError, match="has lag 1 of y"):
        ck.evaluate_forecasts(
            airline, {"model": lambda k: ck.fit_arma(np.log(k), 0, 0, exog=x)}, "1959-12", 6
        )


@pytest.mark.parametrize("horizon", [1, 5])
def test_holidays_do_not_shift_the_weekday_that_is_forecast(horizon):
    days = pd.bdate_range("2021-08-02", "2022-01-21").drop(
        pd.to_datetime(["2021-09-06", "2021-12-24", "2022-01-17"])
    )
    rng = np.random.default_rng(0)
    x = pd.Series(rng.standard_normal(len(days)), days, name="x")
    y = (100 + np.array([0, 10, 20, 30, 60])[days.day_of_week] + x + rng.standard_normal(len(days))).rename(
        "y"
    )
    models = {
        "levels": lambda known: ck.fit_arma(known, 0, 0, 0, (0, 1, 0, 5)),
        "logs": lambda known: ck.fit_arma(np.log(known), 0, 0, 0, (0, 1, 0, 5)),
        "with x": lambda known: ck.fit_arma(known, 0, 0, 0, (0, 1, 0, 5), x),
        "parts": lambda known: ck.decompose(known, 5),
    }
    found = ck.evaluate_forecasts(y, models, "2021-12-15", horizon, period=5)
    assert found.errors[[*models, "seasonal naive"]].abs().max(axis=None) < 7
    assert found.forecasts.levels.tolist() == pytest.approx(found.forecasts["seasonal naive"].tolist())
    assert found.upper.levels.tolist() == pytest.approx(found.upper["seasonal naive"].tolist(), abs=0.1)
    weekly = y[:"2021-12-15"].asfreq("B").diff(5).abs().mean()
    assert found.mase.tolist() == pytest.approx((found.mae / weekly).tolist())
