"""The size of the tests for autocorrelation, and of those in a regression."""

import pytest
from scipy import stats

import coursekit as ck
from tests.helpers.sizes import assert_size, noise

pytestmark = pytest.mark.slow
AR1 = ck.ARMA(0.6)


def ljung_box(rng):
    return ck.ljung_box(rng.standard_normal(200), 8).pvalue


def breusch_godfrey(rng):
    y = AR1.simulate(200, rng)
    return ck.breusch_godfrey(ck.ols(y, y.shift().rename("lag")), 4).pvalue


def ols_classic(rng):
    fit = ck.ols(*rng.standard_normal((2, 12)))
    return float(fit._report().table["p-value"].iloc[1].lstrip("< "))


def ols_hac(rng):
    fit = ck.ols(*(ck.ARMA(0.4).simulate(1000, rng).to_numpy() for _ in "yx"), cov="hac", kernel="qs")
    return 2 * stats.norm.sf(abs(fit.params.iloc[1] / fit.se.iloc[1]))


def fixed_b(rng):
    fit = ck.ols(noise(rng, 200, 0.5), None, cov="hac", kernel="qs", bandwidth=20)
    return fit.test("const", fixed_b=True).pvalue


@pytest.mark.parametrize("pvalue", [ljung_box, breusch_godfrey, ols_classic, ols_hac, fixed_b])
def test_size(pvalue):
    assert_size(pvalue.__name__, pvalue)
