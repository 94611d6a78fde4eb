"""`auto_arima`, against R's `auto.arima`, against `fit_arma`, and on series whose model is known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.seasonal import STL

import coursekit as ck
from coursekit.core.arma._stepwise import Model
from coursekit.core.basics._stl import seasonal_strength, stl
from coursekit.core.plumbing import _progress
from tests import TOP
from tests.helpers.sizes import DRAWS, noise

load = ck.datasets.load
MONTHS = pd.period_range("2010-01", periods=96, freq="M")


def sales():
    return np.log(pd.read_csv(TOP / "chapters" / "data" / "online-sales.csv").ECOMNSA.to_numpy())


def frost():
    """With MA terms, R stops on a lesser peak of the ARMA(1, 1), whose highest is on the unit circle."""
    data = load("orange_juice")
    return ck.auto_arima(100 * np.log(data.price / data.ppi).diff(), 1, data.fdd, max_q=0)


def seasonal(dates, period, seed=0):
    rng = np.random.default_rng(seed)
    pattern = 4 * rng.standard_normal(period)[np.arange(len(dates)) % period]
    return pd.Series(50 + pattern + rng.standard_normal(len(dates)), dates, name="sales")


def words(fit):
    return " ".join(repr(fit).split())


SEARCHES = {
    "airline": lambda: ck.auto_arima(np.log(load("airline"))),
    "passengers": lambda: ck.auto_arima(load("airline")),
    "sales": lambda: ck.auto_arima(sales(), 4),
    "nile": lambda: ck.auto_arima(load("nile")),
    "swiss": lambda: ck.auto_arima(np.log(load("swiss_gdp"))),
    "saving": lambda: ck.auto_arima(load("us_saving").saving),
    "returns": lambda: ck.auto_arima(load("dem_gbp")[:300]),
    "frost": frost,
    "income": lambda: ck.auto_arima(load("us_saving").saving, exog=load("us_saving").income),
    "every": lambda: ck.auto_arima(load("nile"), stepwise=False),
    "bic": lambda: ck.auto_arima(load("nile"), criterion="bic"),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_it_chooses_as_r_does(name, r_forecast):
    fit, theirs = SEARCHES[name](), r_forecast["chosen"][name]
    assert [*fit.order, *fit.seasonal[:3]] == theirs["order"] + theirs["seasonal"]
    assert len(fit.params) == len(theirs["names"])
    assert fit.aicc == pytest.approx(theirs["aicc"], abs=0.02)  # R's start is not quite diffuse


def test_stl_and_the_seasons_strength_are_those_of_r(airline, r_forecast):
    trend, season = stl(y := np.log(airline.to_numpy()), 12)
    assert season[:14] == pytest.approx(r_forecast["stl"]["seasonal"], abs=1e-8)
    assert trend[-14:] == pytest.approx(r_forecast["stl"]["trend"], abs=1e-8)
    found = [
        seasonal_strength(*each)
        for each in [(y, 12), (sales(), 4), (load("orange_juice").price.to_numpy(), 12)]
    ]
    assert found == pytest.approx(r_forecast["strength"], abs=0.005)  # R's smoother skips points


@given(st.sampled_from([4, 7, 12, 24]), st.integers(1, 80), st.integers(0, 99))
def test_stl_is_that_of_statsmodels(period, more, seed):
    y = np.random.default_rng(seed).standard_normal(2 * period + more).cumsum()
    theirs = STL(y, period, seasonal=11, seasonal_deg=0, low_pass=period + 1 + period % 2)
    if period % 2 == 0:  # statsmodels wants a longer low-pass window than an odd period
        assert stl(y, period)[1] == pytest.approx(theirs.fit(inner_iter=2).seasonal, abs=1e-8)
    assert 0 <= seasonal_strength(y, period) <= 1


@settings(max_examples=12)
@given(st.floats(-0.8, 1), st.floats(-0.7, 0.7), st.integers(12, 70), st.integers(0, 999))
def test_the_choice_is_the_best_of_its_neighbours_and_is_the_fit_that_fit_arma_gives(phi, theta, T, seed):
    y = ck.ARMA(phi, theta, c=0.3).simulate(T, seed)
    fit = ck.auto_arima(y)
    (p, d, q), tried, constant = fit.order, fit.tried, len(fit.params) > fit.order[0] + fit.order[2]
    same = ck.fit_arma(y, p, q, d, drift=constant and d == 1, mean=constant)
    assert same.params.to_numpy() == pytest.approx(fit.params.to_numpy(), abs=1e-6)
    assert tried.aicc.iloc[0] == pytest.approx(fit.aicc) == tried.aicc.min() and tried.index.is_unique
    near = {m for m in Model(p, q, 0, 0, constant).neighbours() if fit._contest.is_allowed(m)}
    assert near <= {Model(*row) for row in tried[list(Model._fields)].itertuples(index=False)}
    assert np.isinf(tried.aicc).equals(tried["ruled out"] != "")


def test_it_shows_its_work(airline):
    fit = ck.auto_arima(np.log(airline))
    said, test = words(fit), ck.ljung_box(fit.resid, 24, fitted=2)
    kpss = ck.kpss(np.log(airline).diff(12), lags=2).pvalue
    assert "D = 1, as the season's strength is 0.96" in said and f"(p = {kpss:.3f})" in said
    assert f"of {len(fit.tried)} models" in said and f"{fit.tried.index[1]} (+1.6)" in said
    assert fit.residual_test.pvalue == pytest.approx(test.pvalue) and "they pass" in said
    assert "they fail" in words(ck.auto_arima(np.log(airline), 1, max_p=1, max_q=1))
    assert "No season was sought" in words(ck.auto_arima(airline.to_numpy(), max_p=0, max_q=0))
    assert repr(pickle.loads(pickle.dumps(fit))) == repr(fit) and len(ck.plot(fit).axes) == 3


def test_a_changing_variance_is_not_taken_for_autocorrelation():
    fit = ck.auto_arima(load("oil").price.pct_change().loc["2007":"2009"], max_p=0, max_q=0)
    assert "but pass if their variance may change" in words(fit)


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        (MONTHS, 12),
        (MONTHS.to_timestamp(), 12),
        (pd.period_range("2000Q1", periods=40, freq="Q"), 4),
        (pd.date_range("2024-01-01", periods=70), 7),
        (pd.date_range("2024-01-01", periods=120, freq="h"), 24),
        (pd.date_range("2020-01-05", periods=170, freq="W"), 52),
        (pd.bdate_range("2024-01-01", periods=70), 0),
        (pd.period_range("1950", periods=40, freq="Y"), 0),
        (pd.RangeIndex(40), 0),
    ],
)
def test_the_dates_give_the_season(dates, period):
    fit = ck.auto_arima(seasonal(dates, period or 5), max_p=0, max_q=0, max_P=0, max_Q=0)
    assert fit.seasonal == (0, bool(period), 0, period)


def test_a_weekly_season_may_have_a_usual_ma_coefficient():
    """R's rule would hold it above 1.01⁻⁵² = −0.6."""
    y = ck.ARMA([0] * 51 + [1], [0] * 51 + [-0.7]).simulate(520, 1)
    fit = ck.auto_arima(y, 52, D=1, d=0, max_p=0, max_q=0, max_P=0, max_Q=1)
    assert fit.params["Theta1"] == pytest.approx(-0.7, abs=0.08)


def test_drift_is_found_or_forced():
    walk = ck.ARMA(1).simulate(120, 3)
    rising, small = walk + 0.6 * np.arange(120), {"max_p": 1, "max_q": 1}
    assert ck.auto_arima(rising, **small).params["drift"] == pytest.approx(0.6, abs=0.2)
    assert "drift" not in ck.auto_arima(rising, drift=False, **small).params
    assert "drift" not in ck.auto_arima(walk, d=1, **small).params
    assert "with drift" in words(ck.auto_arima(walk, d=1, drift=True, **small)).split(" for ")[0]
    with pytest.raises(ValueError, match=r"exactly one difference.*d = 0"):
        ck.auto_arima(walk.diff(), drift=True)


def test_the_differences_are_those_that_the_regressors_leave():
    x = (
        ck.ARMA(1)
        .simulate(108, 1)
        .set_axis(pd.period_range("2010-01", periods=108, freq="M"))
        .rename("price")
    )
    y = (3 * x[:96] + ck.ARMA(0.4).simulate(96, 2).to_numpy()).rename("sales")
    fit = ck.auto_arima(y, 1, x)
    assert fit.order[1] == 0 and fit.params["price"] == pytest.approx(3, abs=0.15)
    assert fit.forecast(12, x).mean.to_numpy()[3:] == pytest.approx(3 * x[99:].to_numpy(), abs=1)
    assert ck.evaluate_forecasts(y, {"model": fit.refit}, "2017-06").rmse.idxmin() == "model"


def test_a_trend_among_the_regressors_takes_the_place_of_the_drift():
    y = ck.ARMA(1, c=0.5).simulate(150, 4)
    fit = ck.auto_arima(y, exog=pd.Series(np.arange(150.0), y.index, name="t"), max_p=1, max_q=1)
    assert fit.order[1] == 1 and not fit.tried.constant.any()
    assert fit.params["t"] == pytest.approx(y.diff().mean(), abs=0.01)


def test_a_forced_difference_is_allowed_for(airline):
    t, none = (
        pd.Series(np.arange(144.0), airline.index, name="t"),
        dict.fromkeys(["max_p", "max_q", "max_P", "max_Q"], 0),
    )
    assert "would remove a regressor" in words(ck.auto_arima(np.log(airline), exog=t, d=1, **none))
    assert "suggests too few differences" in words(ck.auto_arima(load("us_yields")["10y"], 1, d=0, max_q=1))


def test_it_bridges_gaps(airline):
    y = np.log(airline).drop(pd.PeriodIndex(["1953-03", "1958-07"], freq="M"))
    fit = ck.auto_arima(y, max_p=1, max_q=1, max_P=1, max_Q=1)
    assert (fit.order, fit.seasonal) == ((0, 1, 1), (0, 1, 1, 12)) and "Gaps: 2" in words(fit)
    assert fit.loglik == pytest.approx(ck.fit_arma(y, 0, 1, 1, (0, 1, 1, 12)).loglik)
    with pytest.raises(ValueError, match="One season of passengers is never observed"):
        ck.auto_arima(airline.where(airline.index.month != 8), D=1)


def test_refitting_keeps_the_model_and_knows_logs_from_units(airline):
    fit = ck.auto_arima(np.log(airline), max_p=0, max_P=0)
    early = np.log(airline[:100])
    assert fit.refit(early).loglik == pytest.approx(ck.fit_arma(early, 0, 1, 1, (0, 1, 1, 12)).loglik)
    with pytest.raises(ValueError, match=r"fit.refit\(np.log\(known\)\)"):
        ck.evaluate_forecasts(airline, {"model": fit.refit}, "1960-06")


def test_a_mean_can_be_held_at_zero():
    y = ck.ARMA(0.5, c=0.2).simulate(80, 1)
    fit = ck.fit_arma(y, 1, 0, method="css", mean=False)
    assert fit.params.to_dict() == pytest.approx({"phi1": ck.ols(y, y.shift(), constant=False).params.item()})
    assert fit.forecast(1).mean.item() == pytest.approx(fit.params.item() * y.iloc[-1])


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        (np.arange(11.0) ** 0.5, {}, "needs at least 12"),
        (np.arange(30.0), {}, "straight line"),
        (np.tile([1.0, 5, 2, 9], 10), {"period": 4}, "deterministic|constant"),
        (np.sin(np.arange(30.0) ** 2), {"D": 1}, "as in period=12"),
        (np.sin(np.arange(14.0) ** 2), {"D": 1, "period": 12}, "needs at least"),
        (np.sin(np.arange(30.0) ** 2), {"criterion": "AICC"}, "one of 'aicc'"),
    ],
)
def test_bad_input_is_explained(y, arguments, message):
    with pytest.raises(ValueError, match=message):
        ck.auto_arima(y, **arguments)


def test_a_long_search_counts_its_models(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    ck.auto_arima(load("nile"), max_p=1, max_q=1)
    assert "Models tried" in capsys.readouterr().err


@pytest.mark.slow
def test_the_size_of_its_residual_test_and_how_often_it_finds_the_model():
    """The search has used up some of the autocorrelation, so the test rejects too seldom."""
    rng = np.random.default_rng(2)
    fits = [ck.auto_arima(5 + noise(rng, 200, 0.5), d=0) for _ in range(DRAWS // 5)]
    size = np.mean([fit.residual_test.pvalue < 0.05 for fit in fits])
    found = np.mean([fit.order == (1, 0, 0) for fit in fits])
    print(f"auto_arima's residuals: rejects {size:.1%}; it finds the AR(1) in {found:.0%}")
    assert size < 0.05 and found > 0.5
