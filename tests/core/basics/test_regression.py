"""OLS and its standard errors."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import coursekit as ck
from coursekit.core.basics._fixed_b import fixed_b_joint

each_covariance = pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"cov": "white"}, {"cov_type": "HC0"}),
        ({"cov": "hac", "lags": 7}, {"cov_type": "HAC", "cov_kwds": {"maxlags": 7, "use_correction": False}}),
    ],
)


@each_covariance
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


@each_covariance
def test_the_joint_test_matches_statsmodels(juice, ours, theirs):
    X = ck.lagged(juice.fdd, range(4))
    fit, names = ck.ols(juice.change, X, **ours), ["fdd(t-3)", "fdd"]
    peer = sm.OLS(juice.change, sm.add_constant(X), "drop").fit(**theirs)
    wald = peer.wald_test((np.eye(5)[[4, 1]], [0, 0.3]), use_f=not ours, scalar=True)
    for values in [0, 0.3], {"fdd": 0.3, "fdd(t-3)": 0}, pd.Series([0.3, 0], names[::-1]):
        test = fit.test(names, values)
        assert_allclose([test.statistic * (2 if ours else 1), test.pvalue], [wald.statistic, wald.pvalue])
    assert test.null == "the coefficients on fdd(t-3) and fdd are 0 and 0.3"
    assert fit.test(X.columns).null.endswith("are all 0")
    assert pickle.loads(pickle.dumps(test)).critical == test.critical


@settings(max_examples=12)
@given(st.integers(0, 99), st.sampled_from(["classic", "white", "hac"]), st.booleans(), st.floats(-1, 1))
def test_a_list_of_one_name_is_the_t_test_squared(seed, cov, fixed, value):
    fit = ck.ols(*np.random.default_rng(seed).standard_normal((2, 30)), cov=cov)
    t, F = (fit.test(name, value, fixed_b=fixed and cov == "hac") for name in ("x", ["x"]))
    assert_allclose([F.statistic, F.pvalue], [t.statistic**2, t.pvalue], atol=1e-12)
    assert F.critical["5%"] == pytest.approx(t.critical["5%"] ** 2, rel=1e-5)


def test_joint_fixed_b_with_no_lags_is_hotellings_distribution():
    T, m, p = 30, 3, np.array([0.1, 0.05, 0.01])
    hotelling = stats.f.isf(p, m, T - m) * T / (T - m)
    assert_allclose(fixed_b_joint("bartlett", 1, T, m).inverse(p), hotelling, rtol=0.01)


@pytest.mark.parametrize(
    ("names", "value", "advice"),
    [
        ([], 0, "each of them once"),
        (["a", "a"], 0, "each of them once"),
        (["a", "c"], 0, "'const', 'a', 'b'"),
        (["a", "b"], [0], "one for each"),
        (["a", "b"], {"a": 0}, "matched by name"),
        (["a", "b"], [0, "one"], "must be a number"),
        (["a", "b"], 0, "singular"),
    ],
)
def test_a_joint_test_that_makes_no_sense_is_refused(names, value, advice):
    dummies = pd.DataFrame(np.eye(20, 2), columns=["a", "b"])
    with pytest.raises(ValueError, match=advice):
        ck.ols(np.sin(np.arange(20)), dummies, cov="white").test(names, value)
