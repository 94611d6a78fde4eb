"""Each number and verdict that the ARMA chapter quotes, recomputed and then looked for in its prose."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import coursekit as ck
from coursekit.core.arma._experiments import ols_slopes
from coursekit.widgets._arma.practice import _mystery
from coursekit.widgets._shared import shocks
from tests.helpers import notebooks
from tests.helpers.notebooks import exercises, variables

W, says = ck.widgets, partial(notebooks.says, "02-arma")
derived = partial(notebooks.derived, "02-arma")


@pytest.fixture(scope="module")
def v():
    return SimpleNamespace(**variables("02-arma"))


def marked(widget, label, axis="x"):
    return getattr(next(m for m in widget._view.panels[0].marks if m.label == label), axis)


def outside(y, name, lags=4):
    result = ck.correlogram(y, lags)
    return [lag for lag, value in getattr(result, name).iloc[1:].items() if abs(value) > result.band]


def test_it_has_its_exercises():
    assert len(list(exercises("02-arma"))) >= 14


def test_models_of_memory(v):
    rho, root = ck.acf(v.gap), v.solar.eigenvalues[0]
    says(
        f"the next is {rho[1]:.2f}",
        f"it is still {rho[4]:.2f}",
        f"with modulus {abs(root):.2f}",
        f"a period of {2 * np.pi / abs(np.angle(root)):.1f} years",
    )
    assert outside(v.gap, "pacf", 8) == [1, 2, 3]
    assert "Stationary" in W.ar2(1.8, -0.9).meaning and "cycles" in W.ar2(1.8, -0.9).meaning
    assert "Right" in W.identify(p=0, q=2, T=1000, reveal=True, seed=4).meaning
    for seed in range(5):  # the series that the text asks about look like what they are
        truth, y = _mystery(seed, 300)
        assert ck.select_arma(y, 2, 2).order() == (len(truth.phi), len(truth.theta))
    slow = W.invertibility(0.95)
    assert abs(marked(slow, "recovered with θ", "y")[10] - marked(slow, "true shocks", "y")[10]) > 1


def test_ols_bias():
    short, longer, wrong = (
        marked(W.ols_bias(*values), "mean of the estimates")[0]
        for values in [(0.9, 0, 50), (0.9, 0, 100), (0.5, 0.5, 500)]
    )
    says(f"average {short:.2f}", f"looks like {np.log(0.5) / np.log(short):.1f}", f"around {wrong:.2f}")
    assert (longer - 0.9) / (short - 0.9) == pytest.approx(0.5, abs=0.05)


def test_likelihood(v):
    fit, irf = v.gap_fit, v.gap_fit.process.irf(24)
    says(
        f"first coefficient is {fit.params['phi1']:.2f}",
        f"has modulus {abs(fit.process.eigenvalues[0]):.2f}",
        f"builds to {irf.max():.2f} after two",
        f"until {(irf < 0.5).idxmax()} quarters",
        f"at {fit.mean:.2f} with a standard error of {fit.se['mean']:.2f}, because {fit.nobs} quarters",
    )
    assert irf.idxmax() == 2
    assert v.by_hand == pytest.approx([v.css_fit.intercept, *v.css_fit.params.iloc[:2]], abs=1e-5)
    assert v.exact_loglik(fit.process, v.gap) == pytest.approx(fit.loglik, abs=1e-7)
    y, e = v.gap.to_numpy(), v.errors(np.zeros(3), v.gap.to_numpy())
    J = np.column_stack([(v.errors(nudge, y) - e) / 1e-7 for nudge in 1e-7 * np.eye(3)])
    says(f"leaps to $\\theta = {np.linalg.lstsq(J, -e)[0][2]:.2f}$")


def test_choosing_and_checking(v):
    large, faint = W.lag_selection(0.2, 1000), W.lag_selection(0.1, 200)
    says(
        f"BIC is right in {marked(large, 'BIC', 'y')[3]:.0f}%",
        f"AIC stalls at {marked(large, 'AIC', 'y')[3]:.0f}%",
        f"by only {v.swiss_orders.bic.loc[1, 0] - v.swiss_orders.bic.loc[0, 1]:.1f}",
        f"With {v.swiss.count()} observations",
        f"BIC that is {min(v.lasso.scores.values()) - min(v.subset.scores.values()):.1f} higher",
        f"statistic is {v.too_short.statistic:.1f}",
        f"critical value of {v.too_short.critical['5%']:.2f}",
        f"p-value of {v.gap_test.pvalue:.3f} does not reject",
        f"reject, with a p-value of {ck.breusch_godfrey(ck.ols(v.gap, ck.lagged(v.gap, 3)), 4).pvalue:.3f}",
    )
    assert not marked(large, "AIC", "y")[:3].any()
    assert max(["AIC", "HQ", "BIC"], key=lambda name: marked(faint, name, "y")[3]) == "AIC"
    for name in "aic", "hq", "bic":
        assert (v.gap_orders.order(name), v.swiss_orders.order(name)) == ((3, 0), (0, 1))
    assert outside(v.swiss, "acf", 18) == outside(v.swiss, "pacf", 18) == [1]
    assert (v.subset.lags, v.lasso.lags) == ((1, 2, 9), (1, 2, 3, 9, 10))


def test_outside_causes(v):
    b, m, total = v.distributed.params, v.adl.multipliers(12), v.adl.multipliers(12, cumulative=True)
    says(
        f"by {b['frost']:.2f}% in the same month, and by a further {b['frost(t-1)']:.2f}%",
        f"multipliers, {m[0]:.2f} and {m[1]:.2f}",
        f"settles at {total[12]:.2f}%, with a 95% band from {total.lower[12]:.2f} to {total.upper[12]:.2f}",
        f"{m.se[0]:.3f} here, but was {v.distributed.se['frost']:.3f}",
        f"down to {ck.ols(v.price_change, ck.lagged(v.frost, range(19))).params.iloc[1:].sum():.2f}%",
        f"had {v.frost.max():.0f} freezing",
        f"about {37 * total[12]:.0f}%",
    )
    assert (b / v.distributed.se > 1.96).tolist() == [False, True, False, False, False]
    assert v.adl.resid[v.frost > 0].std() > 1.5 * v.adl.resid[v.frost == 0].std()


def test_forecasting_gdp(v):
    fit, ahead, crash = v.growth_fit, v.outlook, v.all_growth.loc["2020Q2"]
    says(
        f"averages {fit.mean:.2f}% a year, and {fit.params['phi1']:.2f} of",
        f"rejects, with a p-value of {v.growth_test.pvalue:.3f}",
        f"below the mean, at {ahead.mean.iloc[0]:.1f}%",
        f"from {ahead.se.iloc[0]:.2f} to {ahead.se.iloc[-1]:.2f}",
        f"{fit.resid.loc[:'1984'].std():.1f} up to 1984 and {fit.resid.loc['1985':].std():.1f} afterwards",
        f"was {crash:.0f}% at an annual rate",
        f"more than {int((ahead.mean.iloc[1] - crash) / ahead.se.iloc[1])} standard errors",
        f"out of {v.with_2020.nobs} pull the estimate from 0.36 down to {v.with_2020.params['phi1']:.2f}",
    )
    assert [v.growth_orders.order(name) for name in ("bic", "hq", "aic")] == [(1, 0), (0, 2), (2, 2)]
    assert (outside(v.growth, "acf"), outside(v.growth, "pacf")) == ([1, 2], [1])
    assert v.without_2020.params["phi1"] == pytest.approx(0.36, abs=0.005)
    assert v.level_fit.params["phi1"] == pytest.approx(fit.params["phi1"], abs=1e-6)
    assert "held 10 of the 12" in W.forecast(origin="2007Q4").meaning


def test_seasons_and_evaluation(v):
    rho, rmse, errors = ck.acf(v.differenced, 26), v.contest.rmse, v.contest.errors
    swiss = np.sqrt((v.swiss_errors**2).mean())
    says(
        f"lag 1 ({rho[1]:.2f}) and lag 12 ({rho[12]:.2f})",
        f"theta = {v.airline.params['theta1']:.2f}$ and $\\hat\\Theta = {v.airline.params['Theta1']:.2f}",
        f"about {np.exp(v.july):.0f} thousand",
        f"RMSE of {rmse['AR(1)']:.2f}, against {rmse['mean']:.2f} for the mean and {rmse['no change']:.2f}",
        f"better, at {rmse['AR(2)']:.2f}",
        f"explain, with a p-value of {v.against_no_change.pvalue:.3f}",
        f"the p-value is {ck.diebold_mariano(errors['AR(1)'], errors['mean']).pvalue:.3f}",
        f"RMSE, {swiss['AR(1)']:.2f} against {swiss['no change']:.2f}",
        f"only {v.swiss_test.statistic:.3f}, with a p-value of {v.swiss_test.pvalue:.2f}",
    )
    gain = errors["mean"] ** 2 - errors["AR(1)"] ** 2
    assert gain.loc["2008":"2009"].sum() > gain.sum() / 2 and (errors.mean() < 0).all()


def test_how_low_an_unlucky_sample_goes():
    slopes = ols_slopes(0.9, 0, shocks(0, 52, 4000))
    assert round(1 / np.mean(slopes < 0.7)) == 9 and np.mean(slopes < 0.5) < 0.01


def test_the_derivations_against_the_library():
    x = ck.ARMA(0.7, sigma=0.51**0.5).simulate(300_000, seed=0)
    rho = ck.acf(x + 0.5**0.5 * ck.ARMA().simulate(300_000, seed=1), 2)
    assert derived("noisy", phi=0.7, v=0.5) == pytest.approx([rho[1], rho[2], rho[2] / rho[1]], abs=0.01)
    m = 2 * ck.ARMA(0.6, 0.25).irf(200)
    assert derived("multipliers", phi=0.6, beta0=2, beta1=0.5, h=3) == pytest.approx([m[1], m[3], m.sum()])


def test_what_the_swiss_memory_is_made_of(v):
    late = ck.fit_arma(v.swiss, 1, 0, exog=pd.Series(1.0 * (v.swiss.index.year > 1973), v.swiss.index))
    before, after = v.swiss.loc[:"1973"].mean(), v.swiss.loc["1974":].mean()
    says(
        f"all. Growth averaged {before:.1f}% up to 1973 and {after:.1f}% afterwards",
        f"varphi$ is only {late.params['phi1']:.2f}.",
    )


def test_the_flaw_of_unequal_samples(v):
    short, long = ck.fit_arma(v.gap.loc["1985":], 2, 0), ck.fit_arma(v.gap, 3, 0)
    assert ck.ljung_box(short.resid, 12, 2).pvalue > 0.05 and short.process.is_stationary
    assert short.params["phi1"] > 1
    says(f"Its BIC is {short.bic:.0f}, against {long.bic:.0f} for")


def test_the_gaps_residuals_pass_robust_tests(v):
    robust = ck.ljung_box(v.gap_fit.resid, 12, 3, robust=True)
    calm = [
        ck.breusch_godfrey(ck.ols(y, ck.lagged(y, 3)), 4).pvalue
        for y in (v.gap.loc[:"1984"], v.gap.loc["1985":])
    ]
    says(
        f"Ljung-Box p-value is {robust.pvalue:.2f}.",
        f"1985, Breusch-Godfrey gives {calm[0]:.2f} and {calm[1]:.2f}.",
    )


def test_frost_is_not_strictly_exogenous_and_its_effect_has_shrunk(v):
    ahead = ck.ols(
        v.price_change, pd.DataFrame({"now": v.frost, "next": v.frost.shift(-1)}), cov="hac", lags=7
    )
    years = [("1950", "1966"), ("1967", "1983"), ("1984", "2000")]
    assert abs(ahead.params["next"]) < 0.002
    thirds = [ck.ols(v.price_change.loc[a:b], v.frost).params["frost"] for a, b in years]
    long = ck.ols(v.price_change, ck.lagged(v.frost, range(19)), cov="hac", lags=7)
    spread = 1.96 * np.sqrt(np.asarray(long.cov)[1:, 1:].sum())
    says(
        f"impact is about {thirds[0]:.1f}, {thirds[1]:.1f} and {thirds[2]:.1f}, though",
        f"coefficient is within {ahead.se['next'] * 1.96:.2f} of",
        f"give or take {spread:.2f}.",
    )


def test_a_macroeconomic_armax_rests_on_korea(v):
    m, news = v.news_fit.multipliers(20), v.military.news
    late = ck.fit_armax(v.military.gdp.loc["1955":], news, p=2, q=1, lags=4).multipliers(20)
    assert ck.fit_armax(v.military.gdp, news, p=2, q=1, lags=0).multipliers(1).lower[0] < 0
    assert list(map(str, news.nlargest(2).index)) == ["1950Q3", "1950Q4"]
    assert m.lower[0] > 0 > m.lower.loc[1:].max() and (late.lower < 0).all() and (late.upper > 0).all()
    says(
        f"raises output by {m[0]:.3f} on",
        f"Korean War, hold {(news.nlargest(2) ** 2).sum() / (news**2).sum():.0%} of",
        f"impact runs from {late.lower[0]:.2f} to {late.upper[0]:.2f}.",
    )


def test_a_moving_average_by_hand(v):
    assert v.ma_forecast == pytest.approx(v.swiss_ma.forecast(1).mean.item(), abs=1e-9)
    says(f"last year fell {-v.last_shock:.2f} short", f"is put at {v.ma_forecast:.2f}, a")


def test_the_case_study(v):
    fit, calm = v.growth_fit, v.calm_fit
    robust = ck.ljung_box(fit.resid, 12, 1, robust=True)
    missed = fit.resid.abs() > 1.96 * v.outlook.se.iloc[0]
    early, late = missed.loc[:"1984"], missed.loc["1985":]
    assert ck.select_arma(v.growth.loc["1985":], 2, 2).order("bic") == (2, 0)
    assert ck.ljung_box(fit.resid**2, 12).pvalue < 0.001 and v.false_alarms[False] > 0.15
    says(
        f"a true null {v.false_alarms[False]:.0%} of",
        f"the robust one {v.false_alarms[True]:.0%}.",
        f"gives $Q = {robust.statistic:.1f}$ and a p-value of {robust.pvalue:.2f}.",
        f"95% interval missed {early.sum():d} of the {len(early):d} earlier",
        f"quarters, and only {late.sum():d} of the {len(late):d} later",
        f"a p-value of {ck.ljung_box(calm.resid, 12, 2, robust=True).pvalue:.2f}.",
        f"quarter is still {calm.forecast(1).mean.item():.1f}",
        f"%, but the margin is ±{1.96 * calm.forecast(1).se.item():.1f}",
        f", where it was ±{1.96 * v.outlook.se.iloc[0]:.1f}.",
        f"late 2008 was {-calm.resid.min() / calm.forecast(1).se.item():.0f} standard",
    )


def test_comparing_forecasts(v):
    ar, naive = v.contest.errors["AR(1)"], v.contest.errors["no change"]
    late = ck.diebold_mariano(ar.loc["2003":], naive.loc["2003":])
    assert ck.diebold_mariano(ar, naive, loss="absolute").pvalue < 0.001
    says(
        f"the p-value is {late.pvalue:.2f}.",
        f"a p-value of {v.nested.pvalue:.3f}, the",
        f"with `horizon=2` gives {ck.clark_west(v.contest.errors['mean'], ar, horizon=2).pvalue:.2f}.",
        f"the RMSEs are {v.later.rmse['AR(1)']:.2f} and {v.later.rmse['no change']:.2f}.",
        f"the p-value is {v.two_steps.pvalue:.2f}.",
    )


def test_the_flaw_of_overlapping_errors(v):
    replay = ck.evaluate_forecasts(v.growth, {"AR(1)": (1, 0)}, start="1984Q4", horizon=4)
    a, b = replay.errors["AR(1)"], replay.errors["no change"]
    says(
        f"Its RMSE is {replay.rmse['AR(1)']:.2f}, against {replay.rmse['no change']:.2f} for",
        f"the p-value of {ck.diebold_mariano(a, b).pvalue:.3f} shows",
        f"as well, at {replay.rmse['mean']:.2f}, so",
        f"the p-value is {ck.diebold_mariano(a, b, horizon=4).pvalue:.3f}.",
    )


def test_back_into_units(v):
    median, mean, lower, upper = v.in_units.to_frame().iloc[-1]
    says(f"median is {median:.0f} thousand and the mean {mean:.0f}", f"from {lower:.0f} to {upper:.0f}")
