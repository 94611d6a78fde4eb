"""Maximum likelihood and forecasts, against R and statsmodels."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, stats

import coursekit as ck
from coursekit.core.arma._experiments import climbs, loglik_surface
from coursekit.core.arma._hill import Hill
from coursekit.core.arma._likelihood import Likelihood, Orders, whiten
from coursekit.core.arma._newton import hessian, jacobian
from tests.helpers.hard_series import case, statsmodels_loglik


def with_holes(y):
    return y.mask(np.isin(np.arange(len(y)), [19, 20, 21, 59, 99]))


@pytest.fixture
def models(gap, juice):
    airline = np.log(ck.datasets.load("airline").passengers)
    gdp = 100 * np.log(ck.datasets.load("us_quarterly").gdp.loc[:"2019"])
    return {
        "gap": lambda: ck.fit_arma(gap, 2, 1),
        "gap_with_holes": lambda: ck.fit_arma(with_holes(gap), 2, 1),
        "gap_css": lambda: ck.fit_arma(gap, 2, 1, method="css"),
        "gdp_with_drift": lambda: ck.fit_arma(gdp, 1, 1, 1, drift=True),
        "airline": lambda: ck.fit_arma(airline, 0, 1, 1, (0, 1, 1, 12)),
        "airline_with_holes": lambda: ck.fit_arma(with_holes(airline), 0, 1, 1, (0, 1, 1, 12)),
        "airline_seasonal_ar": lambda: ck.fit_arma(airline, 1, 0, 1, (1, 1, 0, 12)),
        "juice_with_frost": lambda: ck.fit_arma(juice.change, 0, 2, exog=juice.fdd),
    }


@pytest.mark.parametrize(
    "name",
    ["gap", "gap_with_holes", "gap_css", "gdp_with_drift", "airline", "airline_with_holes",
     "airline_seasonal_ar", "juice_with_frost"],
)  # fmt: skip
def test_fits_and_forecasts_match_r(models, r, name):
    fit, peer = models[name](), r["arima"][name]
    forecast = fit.forecast(6, [0, 5, 0, 0, 10, 0] if "frost" in name else None)
    assert fit.converged
    assert_allclose(fit.params, peer["params"], atol=1e-4)
    assert_allclose(fit.sigma2, peer["sigma2"], rtol=1e-4)
    assert_allclose(forecast.mean, peer["mean"], atol=1e-4)
    assert_allclose(forecast.se, peer["mean_se"], rtol=1e-4)
    rows = fit.nobs / (fit.nobs + 2) if "css" in name else 1  # R counts the two rows that it conditions on
    assert_allclose(fit.se * rows**0.5, peer["se"], rtol=2e-3)
    assert_allclose(fit.loglik / rows, peer["loglik"], atol=1e-3)


@given(st.floats(-0.98, 0.98), st.floats(-0.5, 0.5), st.floats(-2, 2), st.integers(0, 99))
def test_the_banded_likelihood_is_the_plain_gaussian_density(root, other, theta, seed):
    process = ck.ARMA([root + other, -root * other], theta)
    y, Sigma = np.random.default_rng(seed).standard_normal(15), linalg.toeplitz(process.autocovariance(14))
    plain = stats.multivariate_normal(cov=Sigma * (y @ linalg.solve(Sigma, y)) / 15).logpdf(y)
    likelihood = Likelihood(y[:, None])
    assert likelihood.height(likelihood.scaled_errors(process._ar, process._ma)) == pytest.approx(plain)


@given(
    st.integers(0, 3),
    st.integers(0, 3),
    st.integers(0, 1),
    st.integers(0, 2),
    st.booleans(),
    st.integers(0, 99),
)
def test_the_score_is_the_slope_of_the_banded_likelihood(p, q, seasonal, gaps, exact, seed):
    rng, gaps = np.random.default_rng(seed), gaps * exact
    Z = np.column_stack([np.eye(40)[:, [3, 21][:gaps]], np.ones(40), rng.standard_normal((40, 2))])
    hill = Hill(Likelihood(Z, gaps, exact), Orders(p + 1 - bool(q), q, seasonal, seasonal, 4 * seasonal))
    u = rng.uniform(-0.33, 0.33, len(hill.orders.free))
    loglik, slope = hill.score(u)
    assert loglik == pytest.approx(hill.loglik(hill.coefficients(u)), abs=1e-9)
    assert_allclose(slope, jacobian(lambda u: hill.loglik(hill.coefficients(u)), u), rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize(("d", "p", "q"), [(2, 2, 2), (2, 3, 1), (-2, 3, 3), (-3, 2, 3)])
def test_roots_that_pile_up_on_the_circle_still_give_a_fit(d, p, q):
    y = ck.ARMA(0.5, 0.3, c=1).simulate(2000, seed=5).to_numpy()
    y = y.cumsum().cumsum() if d > 0 else np.diff(y, -d)
    with warnings.catch_warnings(action="ignore"):
        fit, smaller = ck.fit_arma(y, p, q), ck.fit_arma(y, p - 1, q - 1)
    assert fit.loglik > smaller.loglik and "root" in repr(fit) and np.isfinite(fit.forecast(3).mean).all()


@pytest.mark.parametrize("exact", [True, False])
def test_the_surface_is_the_likelihood_and_both_optimisers_reach_its_top(exact):
    y, grid = ck.ARMA(0.6, 0.4).simulate(100, seed=0).to_numpy(), np.linspace(-0.99, 0.99, 7)
    likelihood = Likelihood(y[:, None], exact=exact)
    plain = [
        [likelihood.height(likelihood.scaled_errors(np.r_[1, -a], np.r_[1, b])) for a in grid] for b in grid
    ]
    assert_allclose(loglik_surface(y, grid, grid, exact), plain)
    fine = np.linspace(-0.99, 0.99, 397)
    for _, heights, converged in climbs(y, np.array([-0.5, -0.2]), exact).values():
        assert converged and np.all(np.diff(heights) > 0)
        assert heights[-1] == pytest.approx(loglik_surface(y, fine, fine, exact).max(), abs=2e-3)


@pytest.mark.slow
def test_hard_series_fit_at_least_as_well_as_in_statsmodels():
    """Only an ARMA(3, 3) with surplus roots may fall short, and in under 1% of all the cases."""
    lower, higher, unfinished = [], 0, 0
    for seed in range(420):
        _, y, p, q = case(seed)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            fit = ck.fit_arma(y, p, q)
        assert len(caught) == (not fit.converged)
        unfinished += not fit.converged
        lead = fit.loglik - statsmodels_loglik(y, p, q)
        higher += lead > 0.01
        lower += [(p, q)] * bool(lead < -1e-4)
    print(f"higher: {higher}, lower: {lower}, not converged: {unfinished}")
    assert set(lower) <= {(3, 3)} and len(lower) <= 4 and unfinished <= 4


def test_the_mean_and_the_intercept_are_both_shown_under_their_names():
    fit = ck.fit_arma(ck.ARMA(0.3, c=5).simulate(5000, seed=1), 1, 0)
    assert (fit.params["mean"], fit.intercept) == pytest.approx((5 / 0.7, 5), abs=0.2)
    assert f"mean is μ = {fit.mean:.4f}; the intercept is c = {fit.intercept:.4f}" in repr(fit)


def test_forecast_intervals_cover():
    process, rng, inside = ck.ARMA(0.7, 0.3, c=1), np.random.default_rng(0), []
    for _ in range(400):
        y = process.simulate(404, rng)
        bounds = ck.fit_arma(y[:400], 1, 1).forecast(4).interval(0.8)
        inside.append(y[400:].between(bounds.lower, bounds.upper))
    assert_allclose(np.mean(inside, axis=0), 0.8, atol=0.06)


def test_order_selection_is_consistent_with_single_fits():
    y = ck.ARMA([1.1, -0.5]).simulate(400, seed=3)
    orders = ck.select_arma(y, 3, 2)
    assert orders.order("bic") == (2, 0)
    assert orders.best().aic == pytest.approx(-2 * statsmodels_loglik(y, 2, 0) + 8, abs=1e-3)
    assert orders.hq.loc[2, 0] == pytest.approx(-2 * orders.loglik.loc[2, 0] + 8 * np.log(np.log(400)))
    assert (np.diff(orders.loglik, axis=0) > -1e-6).all() and (np.diff(orders.loglik, axis=1) > -1e-6).all()


def test_evaluation_uses_only_the_past(gap):
    result = ck.evaluate_forecasts(gap, {"AR(2)": (2, 0)}, "2017Q4", horizon=2, window=100)
    known = gap.loc[:"2018Q2"].iloc[-100:]
    expected = [ck.fit_arma(known, 2, 0).forecast(2).mean.iloc[-1], known.iloc[-1], known.mean()]
    assert_allclose(result.forecasts.loc["2018Q4"], expected)
    assert result.errors.index[0] == pd.Period("2018Q2")
    assert result.rmse["no change"] == pytest.approx(np.sqrt(np.mean(gap.diff(2).loc["2018Q2":] ** 2)))


@pytest.mark.parametrize(("loss", "h"), [("squared", 1), ("squared", 4), ("absolute", 2)])
def test_diebold_mariano_matches_r(juice, r, loss, h):
    a, b = juice.change.to_numpy()[:160].reshape(2, 80)
    test = ck.diebold_mariano(a, b, h, loss=loss)
    assert_allclose([test.statistic, test.pvalue], r["diebold_mariano"][f"{loss}_{h}"], 1e-8)
    sided = [
        ck.diebold_mariano(a, b, h, loss=loss, alternative=side).pvalue for side in ("a_better", "b_better")
    ]
    assert sum(sided) == pytest.approx(1) and (sided[0] < 0.5) == (test.statistic < 0)


@pytest.mark.parametrize("theta", [[0.3], [0.99], [-2.0], [0] * 11 + [0.5], [0] * 11 + [0.95]])
def test_a_long_factor_is_the_factor_of_the_whole_matrix(theta):
    process, T = ck.ARMA([0.5, 0.2], theta), 1500
    plain = linalg.cho_factor(linalg.toeplitz(process.autocovariance(T - 1)), lower=True)[0]
    y = np.random.default_rng(0).standard_normal((T, 1))
    e, logdet = whiten(y, process._ar, process._ma, exact=True)
    assert_allclose(e, linalg.solve_triangular(plain, y, lower=True), atol=1e-7)
    assert logdet == pytest.approx(2 * np.log(np.diag(plain)).sum(), abs=1e-7)


def test_the_covariance_is_the_inverse_of_the_whole_hessian(juice):
    y, x = juice.change.to_numpy()[:120], juice.fdd.to_numpy()[:120]
    fit = ck.fit_arma(y, 2, 0, exog=x)

    def loglik(b):
        Sigma = linalg.toeplitz(ck.ARMA(b[:2], sigma=b[4]).autocovariance(119))
        return stats.multivariate_normal(b[2] + b[3] * x, Sigma).logpdf(y)

    whole = np.linalg.inv(-hessian(loglik, np.append(fit.params, fit.sigma2**0.5), 1e-3))[:4, :4]
    assert_allclose((fit.cov - whole) / np.outer(fit.se, fit.se), 0, atol=1e-3)
