"""The size of the tests on an ARMA fit and its forecasts."""

import pytest
from scipy import stats

import coursekit as ck
from tests.helpers.sizes import assert_size

pytestmark = pytest.mark.slow
AR1 = ck.ARMA(0.6)


def ljung_box_on_residuals(rng):
    return ck.ljung_box(ck.fit_arma(AR1.simulate(200, rng), 1, 0).resid, 10, fitted=1).pvalue


def diebold_mariano(rng):
    return ck.diebold_mariano(*rng.standard_normal((2, 60))).pvalue


def diebold_mariano_two_steps(rng):
    return ck.diebold_mariano(*(ck.ARMA(theta=0.6).simulate(150, rng) for _ in "ab"), horizon=2).pvalue


def surplus_ma_coefficient(rng):
    fit = ck.fit_arma(AR1.simulate(400, rng), 1, 1)
    return 2 * stats.norm.sf(abs(fit.params["theta1"] / fit.se["theta1"]))


@pytest.mark.parametrize(
    "pvalue", [ljung_box_on_residuals, diebold_mariano, diebold_mariano_two_steps, surplus_ma_coefficient]
)
def test_size(pvalue):
    assert_size(pvalue.__name__, pvalue)
