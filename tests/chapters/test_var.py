"""Each number and verdict that the chapter on VARs quotes, recomputed and then looked for in its prose."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import coursekit as ck
from tests.helpers import notebooks
from tests.helpers.notebooks import exercises, mark, percentages, variables

W, says = ck.widgets, partial(notebooks.says, "05-var")


@pytest.fixture(scope="module")
def v():
    return SimpleNamespace(**variables("05-var"))


def test_it_has_its_exercises():
    assert len(list(exercises("05-var"))) >= 14


def test_leads_and_lags(v):
    raw, white = (ck.cross_correlations(v.pair, 12, prewhiten=p)[0, 1] for p in (0, 4))
    assert abs(raw.idxmax() + 10) <= 1 and white.abs().idxmax() == 1
    says(f"reach {raw.max():.2f} around", f"is ${white[1]:.2f}$ at $j = 1$")
    unrelated = [W.cross_correlation(strength=0.0, phi=0.95, seed=seed) for seed in range(1, 11)]
    outside = np.array([[np.sum(np.abs(mark(w, i, "sample").y) > 0.16) for i in (1, 2)] for w in unrelated])
    assert np.mean(outside[:, 0] >= 10) >= 0.5 and outside[:, 1].mean() < 2


def test_the_process():
    assert "unit root" in W.var(phi12=0.5, phi21=0.18).meaning
    assert "cycles of 10.1 periods" in W.var(phi12=0.5, phi21=-0.5).meaning
    widget = W.var(phi12=0.5, theta21=0.3, b21=0.4)
    assert_allclose(mark(widget, 4).y[:2], [0.4, 0.7 * 0.4 + 0.3])


def test_estimation_and_lags(v):
    assert_allclose(v.b.T.ravel(), ck.fit_var(v.pair, 1).params)
    assert [v.orders.order(c) for c in ("bic", "hq", "aic")] == [3, 3, 6] and v.fit.params.size == 39
    assert [v.orders.test(p - 1, p).pvalue < 0.05 for p in (4, 5, 6)] == [False, True, True]
    assert max(ck.fit_var(v.Y, p).portmanteau(16).pvalue for p in (4, 8)) < 0.001
    assert set(v.fit.resid.funds_rate.abs().nlargest(3).index.year) <= {1979, 1980, 1981, 1982}
    calm = ck.fit_var(v.Y.loc["1984":], 4)
    says(
        f"coefficient of {v.b[1, 1]:.4f}",
        f"p-value is {calm.portmanteau(16).pvalue:.2f}",
        f"from {v.fit.sigma[2, 2] ** 0.5:.2f} to {calm.sigma[2, 2] ** 0.5:.2f}",
    )


def test_forecasts(v):
    mean, se, actual = v.outlook.mean.iloc[-1, 1], v.outlook.se.iloc[-1, 1], v.us.unemployment["2009Q4"]
    before, after = (ck.fit_var(v.us.loc["1960":end, v.Y.columns], 4) for end in ("2019", "2022"))
    assert round((actual - mean) / se) == 6 and round((after.sigma[1, 1] / before.sigma[1, 1]) ** 0.5) == 3
    assert ck.diebold_mariano(v.race.errors["AR(4)"], v.race.errors["VAR(4)"], 4).pvalue > 0.3
    says(
        f"{mean:.1f}% two years later, with a standard error of {se:.2f}. It turned out to be {actual:.1f}%",
        f"RMSE is {v.race.rmse['VAR(4)']:.2f} and the AR's is {v.race.rmse['AR(4)']:.2f}",
        f"from {before.phi[0, 1, 1]:.2f} (to 2019) to {after.phi[0, 1, 1]:.2f}",
    )


def test_granger(v):
    says(
        f"p-value of {v.fit.granger(1, 0).pvalue:.3f}, unemployment helps",
        f"the p-value is {v.fit.granger(0, 1).pvalue:.2f}",
        f"The p-value is {v.fit.granger(2).pvalue:.3f}",
    )
    assert min((1, 2, 4, 8, 12), key=lambda h: v.fit.granger(2, 1, horizon=h).pvalue) == 8
    for settings, expected in [
        ({}, [5, 5]),
        ({"x_to_y": 0.2}, [50, 5]),
        ({"x_to_y": 0.2, "T": 300}, [95, 5]),
        ({"hidden": 1.0}, [100, 5]),
        ({"hidden": 1.0, "observed": True}, [5, 5]),
        ({"hidden": 0.5}, [43, 5]),
    ]:
        assert percentages(W.granger(**settings)) == pytest.approx(expected, abs=2.5)


def test_the_rotation():
    views = {angle: W.rotation(angle) for angle in (0, 30, 53, 97, 120)}
    assert len({w._view.model.split("BB′")[1] for w in views.values()}) == 1
    assert "growth first" in views[0].meaning and "inflation first" in views[97].meaning
    assert "Long-run" in views[53].meaning and "supply" in views[30].meaning
    assert "supply" not in views[120].meaning
    assert mark(views[0], 2, "shock 2").y[-1] < -0.5 and mark(views[97], 2, "shock 2").y[-1] > 0.5


def test_the_recursive_model(v):
    jobs, prices, shares = v.responses[1, 2], v.responses[0, 2], v.shares["funds_rate", "funds_rate"]
    says(
        f"rises by {v.responses.values[0, 2, 2]:.2f} points and then",
        f"peak of {jobs.max():.2f} points after {jobs.idxmax()} quarters",
        f"at first, by {prices.max():.2f} points",
        f"correlation of ${v.fit.resid.corr().iloc[1, 2]:.2f}$",
        f"{shares[1]:.0%} of the variance of the error in forecasting the funds rate",
        f"only {shares[24]:.0%} is",
        f"more than {np.ceil(100 * v.shares[1, 2].max()):.0f}% of the variance",
    )
    first = W.ordering(order=["funds_rate", "inflation", "unemployment"])._view.panels[1].marks[-1].y
    assert (first[:5] < 0).all() and first[8] > 0
    swapped = W.ordering(order=["unemployment", "inflation", "funds_rate"])
    assert_allclose(swapped._view.panels[1].marks[-1].y, jobs, atol=1e-12)
    assert_allclose(mark(swapped, 1, "95% bootstrap band").y, v.responses.lower[:, 1, 2], atol=1e-10)
    for p in 3, 6:
        other = ck.fit_var(v.Y, p).irf(12)
        assert other[0, 2][1] > 0.2 and other[1, 2][8] > 0.05


def test_the_monthly_model(v):
    path = {name: v.tightening[name, "funds_rate"] for name in v.monthly}
    says(f"rise of {path['funds_rate'][0]:.2f} points", f"falls by {-path['production'].min():.2f}%")
    assert abs(path["production"].idxmin() - 20) <= 2 and abs(path["unemployment"].idxmax() - 20) <= 2
    assert path["m1"][0] < 0 and (path["cpi"][1:12] > 0).all() and (path["cpi"][20:] < 0).all()
    assert (v.tightening.interval("cpi", "funds_rate").upper >= 0).all() and path["production"][2] > 0
    lower, upper = v.agnostic.interval("production", "policy").loc[0]
    assert lower < -0.3 and upper > 0.5


def test_the_ab_and_long_run_models(v):
    level = v.cycle.irf(40, v.neutral, cumulative=True)
    rule, demand, supply = v.with_rule.params["funds_rate"], level[0, "demand"], level[0, "supply"]
    impact, parts = v.three.identify(v.mixed).impact, v.history["unemployment"]
    says(
        f"by {rule.inflation:.2f} points for a point of surprise inflation, and cuts it by "
        f"{-rule.unemployment:.2f}",
        f"p-value of {v.with_rule.test.pvalue:.2f}, it does not",
        f"statistic is {v.jobs_test.statistic:.2f}, with a p-value of {v.jobs_test.pvalue:.3f}",
        f"lifts output by {demand.max():.1f}%",
        f"raises output by {supply[40]:.1f}% for good",
        f"lowers inflation, by {-impact.policy.inflation:.2f} points",
        f"from ${parts.demand['2007Q4']:.1f}$ to ${parts.demand['2009Q4']:.1f}$",
        f"rose by {v.us.unemployment['2009Q4'] - v.us.unemployment['2007Q4']:.1f} points",
    )
    assert demand.idxmax() <= 2 and 15 <= (demand < 0).idxmax() <= 18
    assert v.three.irf(1, v.mixed)["inflation", "policy"][1] > 0
    assert np.sign(impact.loc[["output", "inflation"], ["supply", "demand"]]).to_numpy().tolist() == [
        [1, 1],
        [-1, 1],
    ]
    assert (parts.loc[["1975Q2", "1982Q4"]] > 1).all(axis=None)


def test_bands_and_projections(v):
    assert np.ptp(np.array(list(v.bands.values())), axis=0).max() < 0.015
    spending = v.projected["spending", "news"]
    says(
        f"peak of {spending.max():.2f}% of GDP after {spending.idxmax()} quarters",
        f"multiplier is {v.paths[0][:16].sum() / v.paths[1][:16].sum():.2f}",
    )
    assert set(v.fiscal.news.nlargest(4).index.year) <= {1941, 1942, 1950}

    def rmse(**settings):
        return [m.y for m in W.local_projections(**settings)._view.panels[2].marks]

    (var, projected), (short, wide), (slight, loose) = rmse(), rmse(theta=0.6), rmse(theta=0.2)
    says(f"RMSE is {projected[5]:.2f} against the VAR's {var[5]:.2f}")
    assert short[5] > wide[5] and short[12] < wide[12] and slight[5] < loose[5]
    assert rmse(theta=0.6, T=400)[0][5] > 0.35
    assert_allclose(*(errors[:5] for errors in rmse(theta=0.6, lags=4)), rtol=0.12)
    assert_allclose(0.5 * ck.ARMA(-0.5, 2).irf(2), [0.5, 0.75, -0.375])


def test_the_cautions(v):
    assert min(ck.adf(v.Y[name]).pvalue for name in ("inflation", "funds_rate")) > 0.1
    lasting = [mark(W.rotation(angle), 2, "shock 2").y[-1] for angle in (0, 70)]
    assert lasting[0] < 0 < lasting[1] and "swapped" in W.rotation(90).meaning
    assert v.tightening["cpi", "funds_rate"].loc[1:5].min() > 0


def test_block_exogeneity_is_not_rejected_with_whites_covariance(v):
    X, e = v.fit._X, v.fit.resid.to_numpy()
    weights = np.linalg.pinv(X)[3::3]  # of y, in the coefficients on the funds rate
    b = (weights @ v.Y.to_numpy()[4:, :2]).T.ravel()
    scores = np.vstack([weights * e[:, i] for i in (0, 1)])
    assert b @ np.linalg.solve(scores @ scores.T, b) < ck.statistical_table("chi2").loc[8, 0.05]
