"""OLS and its standard errors."""

import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import coursekit as ck


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"cov": "white"}, {"cov_type": "HC0"}),
        ({"cov": "hac", "lags": 7}, {"cov_type": "HAC", "cov_kwds": {"maxlags": 7, "use_correction": False}}),
    ],
)
def test_ols_matches_statsmodels(juice, ours, theirs):
    X = ck.lagged(juice.fdd, range(4))
    fit, peer = (
        ck.ols(juice.change, X, **ours),
        sm.OLS(juice.change, sm.add_constant(X), "drop").fit(**theirs),
    )
    assert_allclose([*fit.params, *fit.se, fit.r2], [*peer.params, *peer.bse, peer.rsquared])
    assert_allclose(fit.resid, peer.resid, atol=1e-10)


@pytest.mark.parametrize("kernel", ["bartlett", "parzen", "qs"])
def test_hac_with_andrews_bandwidth_matches_r(juice, r, kernel):
    fit = ck.ols(juice.change, ck.lagged(juice.fdd, [0, 1]), cov="hac", kernel=kernel)
    assert_allclose([fit.bandwidth, *fit.se], [r["hac"][kernel]["bandwidth"], *r["hac"][kernel]["se"]], 1e-6)


def test_breusch_godfrey_matches_r(juice, r):
    test = ck.breusch_godfrey(ck.ols(juice.change, ck.lagged(juice.fdd, [0, 1])), 4)
    assert_allclose([test.statistic, test.pvalue], r["breusch_godfrey"], 1e-8)
