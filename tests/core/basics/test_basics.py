"""Growth rates, decomposition, long-run variance and fixed-b."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.seasonal import seasonal_decompose

import coursekit as ck
from coursekit.core.basics._experiments import hac_variances, mean_weights, unit_ar1
from coursekit.core.basics._fixed_b import fixed_b

KERNELS = ["bartlett", "parzen", "qs"]


def test_growth(macro):
    assert_allclose(ck.growth(macro.cpi, annualised=True), macro.inflation.iloc[1:], atol=2e-3)
    assert_allclose(ck.growth(macro.gdp, 4, method="percent"), 100 * macro.gdp.pct_change(4).iloc[4:])
    compounded = ck.growth(macro.gdp, annualised=True, method="percent")
    assert_allclose(compounded, 100 * ((1 + macro.gdp.pct_change().iloc[1:]) ** 4 - 1))
    assert compounded.name == "Growth of gdp, % a year" and str(compounded.index[0]) == "1959Q2"


@pytest.mark.parametrize(("frequency", "count"), [("YS", 1), ("QE", 4), ("MS", 12), ("W", 52)])
def test_the_frequency_is_read_from_the_dates(frequency, count):
    y = pd.Series(np.exp(np.arange(9) / 100), pd.date_range("2001", periods=9, freq=frequency))
    assert_allclose(ck.growth(y, annualised=True), count)


@pytest.mark.parametrize(("name", "kind"), [("co2", "additive"), ("airline", "multiplicative")])
def test_the_classical_decomposition_matches_r_and_statsmodels(name, kind, r):
    y = ck.datasets.load(name).iloc[:, 0]
    assert_allclose(ck.decompose(y, kind=kind).factors, r["seasons"][name], atol=1e-9)
    for period in 12, 5:
        ours, theirs = (
            ck.decompose(y[3:], period, kind),
            seasonal_decompose(y[3:].to_numpy(), kind, period=period),
        )
        assert_allclose(
            [ours.trend, ours.seasonal, ours.irregular],
            [theirs.trend, theirs.seasonal, theirs.resid],
            atol=1e-9,
        )
    assert ck.decompose(y[3:], kind=kind).factors.idxmax() == ck.decompose(y, kind=kind).factors.idxmax()


@given(st.integers(0, 99), st.integers(2, 7), st.integers(20, 60), st.sampled_from(["linear", "quadratic"]))
def test_a_polynomial_trend_is_the_regression_on_seasonal_dummies(seed, period, T, trend):
    t = np.arange(T)
    y = 0.3 * t + np.random.default_rng(seed).standard_normal(T)
    X = np.column_stack([t, t**2][: 1 + (trend == "quadratic")] + [t % period == s for s in range(1, period)])
    parts = ck.decompose(y, period, trend=trend)
    assert_allclose(parts.irregular, ck.ols(y, X).resid, atol=1e-9)
    assert_allclose(parts.trend + parts.seasonal + parts.irregular, y, atol=1e-9)
    product = ck.decompose(np.exp(y), period, "multiplicative", trend=trend)
    assert_allclose(product.trend * product.seasonal * product.irregular, np.exp(y))
    assert (parts.factors.mean(), product.factors.mean()) == pytest.approx((0, 1), abs=1e-9)


@pytest.mark.parametrize("kind", ["additive", "multiplicative"])
@pytest.mark.parametrize("trend", ["moving", "linear", "quadratic"])
def test_the_forecast_finds_a_known_future_and_its_intervals_cover(kind, trend):
    rng, t, inside = np.random.default_rng(0), np.arange(606), []
    mean = 0.002 * t + 0.2 * np.array([1, 0, -2, 1])[t % 4]
    for _ in range(150):
        y = mean + ck.ARMA(0.6, sigma=0.03).simulate(606, rng).to_numpy()
        y = np.exp(y) if kind == "multiplicative" else y
        bounds = ck.decompose(y[:602], 4, kind, trend=trend).forecast(4).interval(0.8)
        inside.append((bounds.lower < y[602:]) & (y[602:] < bounds.upper))
    assert np.mean(inside) == pytest.approx(0.8, abs=0.07)


@pytest.mark.parametrize("kernel", KERNELS)
def test_long_run_variance(kernel, macro, r):
    assert ck.long_run_variance(macro.inflation, kernel) == pytest.approx(
        r["long_run_variance"][kernel], rel=1e-7
    )
    process = ck.ARMA(0.5, 0.3, sigma=2)
    assert process.long_run_variance == pytest.approx(2 * process.autocovariance(99).sum() - process.variance)
    estimate = ck.long_run_variance(1e9 * process.simulate(100_000, seed=0), kernel)
    assert estimate == pytest.approx(1e18 * process.long_run_variance, rel=0.06)


def test_fixed_b_has_its_known_special_cases():
    x = np.array([-3, 0.5, 2, 6])
    assert_allclose(fixed_b("bartlett", 1, 30).tail(x), stats.t.sf(x * np.sqrt(29 / 30), 29), rtol=1e-6)
    # Kiefer, Vogelsang and Bunzel's simulated 97.5% point at b = 1
    assert fixed_b("bartlett", 1000, 1000).inverse(0.025) == pytest.approx(4.771, abs=0.02)
    assert fixed_b("qs", 2, 100_000).inverse(0.025) == pytest.approx(1.96, abs=0.01)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("bandwidth", [4, 20, 50])
def test_fixed_b_is_exact_for_gaussian_noise(kernel, bandwidth):
    y = np.random.default_rng(1).standard_normal((50, 40_000))
    t = y.mean(axis=0) / np.sqrt(hac_variances(y, kernel, np.array([bandwidth]))[0] / 50)
    fit = ck.ols(y[:, 0], None, cov="hac", kernel=kernel, bandwidth=bandwidth)
    test = fit.test("const", fixed_b=True)
    assert test.statistic == pytest.approx(t[0])
    assert [np.mean(abs(t) > c) for c in test.critical.values()] == pytest.approx([0.1, 0.05, 0.01], rel=0.15)
    edge = fit.interval(0.9, fixed_b=True).upper["const"]
    assert fit.test("const", edge, fixed_b=True).pvalue == pytest.approx(0.1, abs=1e-6)


def test_classic_intervals_use_students_t(macro):
    fit = ck.ols(macro.bill_rate[:12], macro.inflation)
    assert_allclose(fit.interval().upper, fit.params + stats.t.ppf(0.975, 10) * fit.se)


@given(st.floats(-0.95, 0.99), st.integers(2, 60))
def test_the_mean_is_a_weighted_sum_of_the_shocks(phi, T):
    z, weights, j = np.random.default_rng(0).standard_normal((T, 3)), mean_weights(phi, T), np.arange(1, T)
    assert_allclose(weights @ z, unit_ar1(phi, z).mean(axis=0), atol=1e-12)
    assert T * weights @ weights == pytest.approx(1 + 2 * (1 - j / T) @ phi**j)
