"""Models that keep only some of their lags."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, stats
from scipy.optimize import minimize_scalar
from statsmodels.tsa.ardl import ARDL
from statsmodels.tsa.arima.model import ARIMA

import coursekit as ck
from coursekit.core.arma._sparse import SparseSearch

# From R's arima(fixed=, transform.pars=FALSE), with the other settings of r_values.R: the estimates, their
# standard errors, log L, and then the forecasts 1 and 12 steps ahead and their standard errors.
R = {
    "gap": (
        [1.25464, -0.338331, 0.00451531, -0.0563407, -0.594949],
        [0.0565222, 0.0577858, 0.0213351, 0.0631185, 0.56193],
        -346.0658, [-0.119405, -0.494183, 0.815099, 2.34725]),
    "css": (
        [1.25495, -0.336216, 0.00278428, -0.0282065, -0.76234],
        [0.0563746, 0.0570669, 0.0203655, 0.0612662, 0.577318],
        -333.8862, [-0.125123, -0.617326, 0.78405, 2.32435]),
    "holes": (
        [1.25465, -0.339442, 0.00588728, -0.0429297, -0.583394],
        [0.0571473, 0.0586704, 0.0216098, 0.0658892, 0.567379],
        -339.8343, [-0.117252, -0.482623, 0.809165, 2.34314]),
    "airline": (
        [-0.38615, -0.139492, -0.568145],
        [0.0773452, 0.0814765, 0.0750534],
        246.1511, [6.10635, 6.17127, 0.0362677, 0.0705009]),
    "drift": (
        [0.315586, -0.101591, 0.163966, 0.768417],
        [0.0575796, 0.055411, 0.0646098, 0.0736903],
        -365.3721, [987.097, 995.535, 0.848918, 4.37032]),
}  # fmt: skip


@pytest.fixture
def gdp():
    return 100 * np.log(ck.datasets.load("us_quarterly").gdp.loc[:"2019"])


@pytest.mark.parametrize("name", R)
def test_fits_and_forecasts_match_r(gap, gdp, name):
    if name == "airline":
        fit = ck.fit_arma(np.log(ck.datasets.load("airline").passengers), [], [1, 3], 1, (0, 1, 1, 12))
    elif name == "drift":
        fit = ck.fit_arma(gdp, [1, 5], [2], 1, drift=True)
    else:
        y = gap.mask(np.isin(np.arange(len(gap)), [19, 20, 21, 59, 99] if name == "holes" else []))
        fit = ck.fit_arma(y, [1, 2, 9], [3], method="css" if name == "css" else "ml")
    (params, se, loglik, ahead), forecast = R[name], fit.forecast(12)
    rows = fit.nobs / (fit.nobs + 9) if name == "css" else 1  # R counts the rows that it conditions on
    assert fit.converged
    assert_allclose(fit.params, params, atol=1e-4)
    assert_allclose(fit.se * rows**0.5, se, rtol=2e-3)
    assert_allclose(fit.loglik / rows, loglik, atol=1e-3)
    assert_allclose([*forecast.mean.iloc[::11], *forecast.se.iloc[::11]], ahead, rtol=1e-5, atol=1e-4)


def test_only_the_listed_lags_are_named_and_counted(gap):
    fit = ck.fit_arma(gap, [9, 1, 2], [3])
    peer = ARIMA(gap.to_numpy(), order=([1, 2, 9], 0, [3])).filter([fit.mean, *fit.params[:4], fit.sigma2])
    assert list(fit.params.index) == list(fit.cov) == ["phi1", "phi2", "phi9", "theta3", "mean"]
    assert_allclose([fit.loglik, fit.aic, fit.hq, fit.bic], [peer.llf, peer.aic, peer.hqic, peer.bic])
    assert_allclose(fit.resid, peer.standardized_forecasts_error[0] * fit.sigma2**0.5, atol=1e-6)
    assert "ARMA([1, 2, 9], [3]) for" in repr(fit) and "ARMA([1, 2, 9], [3])" in fit._repr_html_()


def test_a_list_that_skips_nothing_is_the_order(gap):
    assert repr(ck.fit_arma(gap, range(1, 3), [])) == repr(ck.fit_arma(gap, 2, 0))


@settings(max_examples=8)
@given(st.sets(st.integers(1, 5), max_size=2), st.sets(st.integers(2, 5), min_size=1, max_size=2))
def test_the_fit_keeps_its_zeros_and_is_at_least_as_likely_as_the_truth(ar, ma):
    truth = ck.ARMA(0.4 * np.isin(range(1, 6), [*ar]), 0.45 * np.isin(range(1, 6), [*ma]))
    y = truth.simulate(60, seed=sum(ar))
    fit = ck.fit_arma(y, ar, ma)

    def density(process):
        return stats.multivariate_normal([process.mean] * 60, linalg.toeplitz(process.autocovariance(59)))

    assert {*np.flatnonzero(fit.process.phi) + 1} == ar and {*np.flatnonzero(fit.process.theta) + 1} == ma
    assert density(truth).logpdf(y) < fit.loglik == pytest.approx(density(fit.process).logpdf(y))


def test_both_searches_agree_next_to_a_unit_root(gdp):
    fit = ck.fit_arma(gdp, 2, 0)
    usual, sparse = fit._search, SparseSearch(fit._search.likelihood, fit._search.orders)
    assert_allclose(found := sparse.maximise().coefficients, fit.params[:2], atol=1e-6)
    assert_allclose(sparse.covariance(found).diagonal(), usual.covariance(found).diagonal(), rtol=1e-3)


def test_the_ma_part_stops_at_the_edge_of_invertibility():
    fit = ck.fit_arma(ck.ARMA(theta=[1.2, 0, 0.5]).simulate(200, seed=3), 0, [1, 3], method="css")
    assert np.abs(np.roots([1, *fit.process.theta])).max() <= 1
    fit = ck.fit_arma(np.diff(ck.ARMA().simulate(100, seed=1)), 0, [1, 3])
    assert fit.converged and fit.params[:2].sum() == pytest.approx(-1) and "unit circle" in repr(fit)


def test_a_peak_just_inside_the_edge_is_not_mistaken_for_the_edge():
    y = np.diff(ck.ARMA().simulate(100, seed=0))
    fit = ck.fit_arma(y, 0, [1, 3])
    edge = minimize_scalar(lambda a: -fit._search.loglik(np.array([a, 0, -1 - a])), (-0.9, -0.8))
    assert fit._search.loglik(fit._coefficients) > 5e-6 - edge.fun and -1 < fit.params[:2].sum() < -0.999


def test_an_adl_and_its_multipliers_match_statsmodels(juice):
    fit = ck.fit_armax(juice.change, juice.fdd, [1, 3], 0, [0, 2])
    peer = ARDL(juice.change, [1, 3], juice[["fdd"]], [0, 2]).fit()
    assert_allclose([*fit.params, fit.loglik], [*peer.params, peer.llf])

    def m(b):
        return ck.ARMA([b[1], 0, b[2]]).filter([b[3], 0, b[4], 0, 0, 0, 0]).to_numpy()

    b, found = fit.params.to_numpy(), fit.multipliers(6)
    G = np.transpose([(m(b + d) - m(b - d)) / 2e-6 for d in 1e-6 * np.eye(5)])
    assert_allclose([found.values, found.se**2], [m(b), np.diag(G @ fit.cov.to_numpy() @ G.T)], atol=1e-9)


def test_armax_with_single_ma_lags_matches_a_plain_loop(juice):
    from scipy.optimize import least_squares

    y, x = juice.change.to_numpy()[:200], juice.fdd.to_numpy()[:200]

    def errors(b):
        e = np.zeros(len(y))
        for t in range(3, len(y)):
            e[t] = y[t] - b[0] - b[1] * y[t - 3] - b[2] * e[t - 2] - b[3] * x[t]
        return e

    fit, plain = ck.fit_armax(y, x, [3], [2], 0), least_squares(errors, np.zeros(4), ftol=1e-14).x
    assert list(fit.se.index) == ["const", "phi3", "theta2", "beta0"] and "ARMA-X([3], [2])" in repr(fit)
    assert_allclose(fit.params, plain, atol=1e-4)
    assert_allclose([*fit.process.phi, *fit.process.theta], [0, 0, plain[1], 0, plain[2]], atol=1e-4)


@pytest.mark.parametrize("model", [([1, 4], 0), ([1], [4])])
def test_lists_of_lags_can_enter_a_race(gap, model):
    found = ck.evaluate_forecasts(gap, {"few": model}, "2019Q3").forecasts.few
    assert_allclose(found, ck.fit_arma(gap[:-1], *model).forecast(1).mean)


@pytest.mark.parametrize(
    ("orders", "advice"),
    [
        (([0, 1], 0), "from 1 to 60"),
        ((1, [1.5]), "Each lag listed in q"),
        (((1, 1, 1), 0), "lists a lag twice"),
        (([1, 4],), r"ck.fit_arma\(y, \[1, 4\], 0\)"),
        (([50], [50]), "fewer lags"),
    ],
)
def test_lags_that_make_no_sense_are_refused(gap, orders, advice):
    with pytest.raises(ValueError, match=advice):
        ck.fit_arma(gap[:80], *orders)


@pytest.mark.slow
def test_intervals_cover_and_the_residual_test_counts_only_the_kept_lags():
    process, rng, draws = ck.ARMA([0.5, 0, 0, 0, 0, 0.25], [0, 0, 0.4]), np.random.default_rng(1), 500

    def misses():
        y = process.simulate(306, rng)
        fit = ck.fit_arma(y[:300], [1, 6], [3])
        z, forecast = (fit.params - [0.5, 0.25, 0.4, 0])[:3] / fit.se[:3], fit.forecast(6)
        z = [*z, (y.iloc[-1] - forecast.mean.iloc[-1]) / forecast.se.iloc[-1]]
        return [*(np.abs(z) > 1.96), *(ck.ljung_box(fit.resid, 16, k).pvalue < 0.05 for k in (3, 9))]

    *right, wrong = np.mean([misses() for _ in range(draws)], axis=0)
    print(f"φ₁, φ₆, θ₃, the forecast, Ljung-Box: {np.round(right, 3)}; with fitted = 9: {wrong:.1%}")
    assert right == pytest.approx([0.05] * 5, abs=3.3 * np.sqrt(0.05 * 0.95 / draws)) and wrong > 0.2
