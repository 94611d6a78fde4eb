"""The batched experiments behind the widgets equal the plain computations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.ar_model import ar_select_order

import coursekit as ck
from coursekit.core.arma._experiments import chosen_orders, first_order_bias, ols_slopes, paths
from coursekit.core.basics._experiments import density

SHOCKS = np.random.default_rng(0).standard_normal((120, 30))


def test_slopes_equal_ols_on_each_sample():
    samples = [ck.ARMA(1, 0.4).filter(column[1:]).to_numpy() for column in SHOCKS.T]
    assert_allclose(ols_slopes(1, 0.4, SHOCKS), [ck.ols(y[1:], y[:-1]).params.iloc[1] for y in samples])


@pytest.mark.parametrize(("phi", "theta"), [(0.5, 0), (0.5, 0.5), (-0.6, 0.2), (0.8, -0.5), (0, 0.8)])
def test_the_first_order_bias_is_the_simulated_one(phi, theta):
    T, rho = 200, ck.ARMA(phi, theta).acf(1).iloc[1]
    slopes = ols_slopes(phi, theta, np.random.default_rng(1).standard_normal((T + 2, 100_000)))
    assert T * (slopes.mean() - rho) == pytest.approx(T * first_order_bias(phi, rho, T), rel=0.05, abs=0.15)


def test_chosen_orders_match_statsmodels():
    y = paths(np.array([0.5, -0.3, 0.2]), SHOCKS)
    assert_allclose(y[:, 0], ck.ARMA([0.5, -0.3, 0.2]).filter(SHOCKS[:, 0]))
    for name, picks in chosen_orders(y, 6).items():
        peer = [ar_select_order(sample, 6, ic=name.replace("hq", "hqic")).ar_lags for sample in y.T]
        assert picks.tolist() == [len(lags or []) for lags in peer]


def test_the_density_of_normal_draws_is_normal():
    x, height = density(np.random.default_rng(0).normal(2, 3, 200_000))
    assert_allclose(height, stats.norm.pdf(x, 2, 3), atol=0.003)
