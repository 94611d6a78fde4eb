"""The theory of the ARMA process, and sample correlations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.regression.linear_model import yule_walker
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa import stattools
from statsmodels.tsa.arima_process import ArmaProcess

import coursekit as ck

roots = st.lists(st.integers(-90, 90).map(lambda n: n / 100), max_size=3)


def from_roots(ar, ma, **more):
    return ck.ARMA(-np.atleast_1d(np.poly(ar))[1:], np.atleast_1d(np.poly(ma))[1:], **more)


@given(roots, roots)
def test_theory_matches_statsmodels(ar, ma):
    process = from_roots(ar, ma, sigma=2)
    peer = ArmaProcess(np.append(1, -process.phi), np.append(1, process.theta))
    assert process.is_stationary and process.is_invertible
    assert_allclose(process.autocovariance(12), 4 * peer.acovf(13), rtol=1e-8, atol=1e-10)
    assert_allclose(process.pacf(8), peer.pacf(9), atol=1e-6)
    assert_allclose(process.irf(12), peer.impulse_response(13), atol=1e-10)


@given(roots.filter(len))
def test_powers_of_the_companion_matrix_give_the_responses(ar):
    process = from_roots(ar, [])
    powers = [np.linalg.matrix_power(process.companion, h)[0, 0] for h in range(9)]
    assert_allclose(process.irf(8), powers, atol=1e-12)


@given(st.integers(-220, 220), st.integers(-120, 120))
def test_an_ar2_is_stationary_strictly_inside_the_triangle(a, b):
    assert ck.ARMA([a / 100, b / 100]).is_stationary == (a + b < 100 and b - a < 100 and b > -100)


@given(st.lists(st.sampled_from([-3, -1.5, -0.4, 0.3, 0.8, 2]), min_size=1, max_size=3, unique=True))
def test_the_invertible_twin_has_the_same_autocovariances(ma):
    process = from_roots([0.5], ma)
    assert process.invertible().is_invertible
    assert_allclose(process.invertible().autocovariance(5), process.autocovariance(5), atol=1e-9)


def test_a_simulation_is_stationary_from_its_first_value():
    process = ck.ARMA([1.2, -0.4], [0.5, 0.3], c=1, sigma=2)
    rng = np.random.default_rng(0)
    draws = np.array([process.simulate(5, rng) for _ in range(4000)])
    gamma = process.autocovariance(4).to_numpy()
    assert_allclose(draws.mean(axis=0), 5, atol=0.6)
    assert_allclose(
        np.cov(draws.T), gamma[np.abs(np.subtract.outer(range(5), range(5)))], atol=0.08 * gamma[0]
    )


def test_a_seed_fixes_the_path_and_a_larger_T_extends_it():
    process = ck.ARMA(0.8, 0.3)
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert_allclose(process.simulate(20, seed=1), process.simulate(50, seed=1)[:20])
    assert np.array_equal(np.random.get_state()[1], state)  # noqa: NPY002


def test_an_explosive_process_says_so():
    process = ck.ARMA([0.99, 0.3])
    assert "explosive" in repr(process)
    with pytest.raises(ValueError, match="explosive"):
        process.simulate(3000, seed=0)
    with pytest.warns(UserWarning, match="explosive"):
        assert np.isfinite(process.simulate(50, seed=0)).all()
    with pytest.raises(ValueError, match="has a unit root"):
        ck.ARMA(1).acf(3)


def test_sample_correlations_match_statsmodels(gap):
    assert_allclose(ck.acf(gap, 20), stattools.acf(gap, nlags=20), atol=1e-12)
    assert_allclose(ck.pacf(gap, 20), stattools.pacf(gap, nlags=20, method="ldb"), atol=1e-10)
    test, peer = ck.ljung_box(gap.diff(), 8, fitted=2), acorr_ljungbox(gap.diff().dropna(), [8], model_df=2)
    assert_allclose([test.statistic, test.pvalue], peer.iloc[0])


def test_yule_walker_matches_statsmodels(gap):
    process = ck.yule_walker(gap, 3)
    phi, sigma = yule_walker(gap, 3, method="mle", result_object=False)
    assert_allclose([*process.phi, process.sigma, process.mean], [*phi, sigma, gap.mean()])


def test_the_pacf_of_a_cosine_stays_within_one():
    assert ck.pacf(np.cos(2 * np.pi * np.arange(512) / 32), 25).abs().max() <= 1


@given(st.lists(st.integers(-1000, 1000), min_size=10, max_size=40).filter(np.ptp))
def test_default_lags_work_on_short_series_and_stay_within_one(y):
    assert len(ck.acf(y)) == len(ck.pacf(y)) >= 6
    assert max(ck.acf(y).abs().max(), ck.pacf(y).abs().max()) <= 1


def test_the_roots_solve_their_polynomials_nearest_first():
    process = ck.ARMA([1.3, -0.4, 0], [0.75, 0.125])  # (1 − 0.8z)(1 − 0.5z) and (1 + 0.5z)(1 + 0.25z)
    assert process.ar_roots == pytest.approx([1.25, 2])
    assert process.ma_roots == pytest.approx([-2, -4])
