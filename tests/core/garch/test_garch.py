"""The GARCH process, its estimates, forecasts and value-at-risk."""

import warnings

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.univariate import GARCH, ARCHInMean
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.regression.linear_model import OLS

import coursekit as ck
from coursekit.core.arma._newton import hessian, jacobian
from coursekit.core.garch._likelihood import GARCHLikelihood

MODELS = {
    "GARCH": {},
    "ARCH(3)": {"arch": 3, "garch": 0},
    "GARCH(1, 2), zero mean": {"garch": 2, "mean": "zero"},
    "t": {"dist": "t"},
    "GJR": {"asymmetric": True},
    "GJR(2, 1) with t": {"arch": 2, "asymmetric": True, "dist": "t"},
}


@pytest.fixture(scope="module")
def dem():
    return ck.datasets.load("dem_gbp").change


@pytest.fixture(scope="module")
def smi():
    return 100 * np.log(ck.datasets.load("eu_stocks").smi).diff().dropna()


def arch_peer(r, arch=1, garch=1, mean="const", dist="normal", asymmetric=False):
    return arch_model(
        r,
        mean="Zero" if mean == "zero" else "Constant",
        p=arch,
        o=arch * asymmetric,
        q=garch,
        dist=dist,
        rescale=False,
    )


def test_the_benchmark_of_fiorentini_calzolari_and_panattoni(dem):
    fit = ck.fit_garch(dem)
    assert_allclose(fit.params, [-0.00619041, 0.0107613, 0.153134, 0.805974], rtol=1e-5)
    assert_allclose(fit.se, [0.00846212, 0.00285271, 0.0265228, 0.0335527], rtol=1e-4)
    assert_allclose(fit.robust_se, [0.00918935, 0.00649319, 0.0535317, 0.0724614], rtol=1e-4)


@pytest.mark.parametrize("options", MODELS.values(), ids=MODELS)
def test_estimates_errors_and_forecasts_match_arch(smi, options):
    fit = ck.fit_garch(smi, **options)
    start = np.mean(fit.resid**2)
    peer, robust = (
        arch_peer(smi, **options).fit(disp="off", backcast=start, cov_type=c, tol=1e-12)
        for c in ("classic", "robust")
    )
    assert fit.converged and fit.loglik == pytest.approx(peer.loglikelihood, abs=1e-3)
    assert_allclose(fit.params, peer.params, rtol=2e-3, atol=3e-4)
    assert_allclose(fit.volatility, peer.conditional_volatility, rtol=1e-3)
    assert_allclose(fit.forecast(10).variance, peer.forecast(horizon=10).variance.iloc[-1], rtol=2e-3)
    assert [fit.aic, fit.bic] == pytest.approx([peer.aic, peer.bic], abs=2e-3)
    if fit._free.shape[1] == len(fit.params):  # arch ignores a limit when it works out standard errors
        assert_allclose([fit.se, fit.robust_se], [peer.std_err, robust.std_err], rtol=0.02)


def test_in_mean_matches_arch_and_recovers_a_known_premium():
    r = ck.GARCH(0.2, 0.2, 0.6, mu=-0.1, premium=0.3).simulate(3000, 0)
    fit = ck.fit_garch(r, in_mean=True)
    peer = ARCHInMean(r, volatility=GARCH(), form="var").fit(disp="off", backcast=r.var(), cov_type="classic")
    assert_allclose(fit.params, peer.params, atol=2e-3)
    assert_allclose(fit.se, peer.std_err, rtol=0.02)
    assert np.all(np.abs(fit.params - [-0.1, 0.3, 0.2, 0.2, 0.6]) < 3 * fit.se)
    assert_allclose(fit.forecast(2000).mean.iloc[-1], fit.process.mean)


def test_a_large_premium_does_not_leave_the_search_on_a_lesser_peak():
    r = ck.GARCH(0.2, 0.2, 0.6, premium=-2).simulate(1500, 402)
    fit = ck.fit_garch(r, dist="t", in_mean=True)
    assert fit.converged and fit.loglik + len(r) * np.log(r.std(ddof=0)) > -1680.37  # another is at −1681.74


def test_starting_from_the_model_is_the_loop_that_one_would_write(smi):
    fit = ck.fit_garch(smi, mean="zero", start="model")
    (omega, alpha, beta), r, h = fit.params, smi.to_numpy(), [fit.process.variance]
    for value in r[:-1]:
        h.append(omega + alpha * value**2 + beta * h[-1])
    assert fit.loglik == pytest.approx(stats.norm.logpdf(r, 0, np.sqrt(h))[1:].sum())


@given(
    st.integers(0, 3),
    st.integers(1, 2),
    st.integers(0, 1),
    st.integers(0, 2),
    st.integers(0, 1),
    st.integers(0, 1),
    st.integers(0, 99),
)
def test_the_derivatives_equal_numerical_ones(k, q, gamma, p, nu, premium, seed):
    rng = np.random.default_rng(seed)
    sizes = {"mean": k, "premium": premium, "omega": 1, "alpha": q, "gamma": q * gamma, "beta": p, "nu": nu}
    X = 60**0.5 * np.linalg.qr(rng.uniform(size=(60, 3)))[0].T[:k]
    L = GARCHLikelihood(rng.standard_t(6, 60), X, sizes)
    value, g, H = L.derivatives(x := L.guess(0.15, 0.6) + rng.uniform(0, 0.05, L.size))
    assert value == pytest.approx(L.value(x))
    assert_allclose(g, jacobian(L.value, x), rtol=1e-5, atol=1e-5)
    assert_allclose(H, hessian(L.value, x, 1e-5), rtol=1e-3, atol=0.01)


@pytest.mark.slow
def test_hard_series_get_a_peak_as_high_as_that_of_arch():
    rng, gaps = np.random.default_rng(0), []
    processes = [
        ck.GARCH(1),
        ck.GARCH(0.1, 0.1, 0.8),
        ck.GARCH(0.01, 0.1, 0.9),
        ck.GARCH(0.5, 0.6),
        ck.GARCH(0.1, 0.05, 0.8, 0.2, nu=3),
    ]
    for process in processes:
        for T in [100, 100, 100, 250, 250, 1000, 1500]:
            for options in {}, {"dist": "t"}, {"asymmetric": True}:
                r = process.simulate(T, rng)
                with warnings.catch_warnings(action="ignore"):
                    fit = ck.fit_garch(r / r.std(), **options)
                    peer = arch_peer(r / r.std(), **options).fit(
                        disp="off", backcast=np.mean(fit.resid**2), show_warning=False
                    )
                assert "nan" not in repr(fit).lower()
                gaps += [] if fit._calm else [fit.loglik - peer.loglikelihood]
    print(
        f"{len(gaps)} fits with ARCH: {np.sum(np.array(gaps) > 0.01)} higher, "
        f"{np.sum(np.array(gaps) < -0.01)} lower, at worst {min(gaps):.2f}"
    )
    assert np.mean(np.array(gaps) < -0.01) <= 0.03


def test_units_do_not_matter_and_prices_get_a_warning(smi):
    percent, fraction = ck.fit_garch(smi, dist="t"), ck.fit_garch(smi / 100, dist="t")
    assert_allclose(fraction.params * [100, 1e4, 1, 1, 1], percent.params, rtol=1e-7)
    assert fraction.loglik == pytest.approx(percent.loglik + len(smi) * np.log(100))
    prices = ck.datasets.load("eu_stocks").smi
    for data in prices, np.log(prices), prices[:100]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert "nan" not in repr(ck.fit_garch(data))
        assert "looks like prices" in str(caught[0].message)


def test_an_outlier_and_many_zeros_are_pointed_out():
    r = ck.GARCH(0.05, 0.1, 0.85).simulate(1500, 5)
    fit = ck.fit_garch(r.mask(r.index == 750, -50))
    assert fit.loglik > -2755.1 and "The shock at 750" in " ".join(repr(fit).split())
    with pytest.warns(UserWarning, match="many equal returns"):
        ck.fit_garch(r.mask(np.random.default_rng(0).random(1500) < 0.45, 0), dist="t")


def test_a_short_or_calm_series_is_described_in_words():
    fits = [ck.fit_garch(np.random.default_rng(seed).standard_normal(100)) for seed in range(10)]
    calm = next(fit for fit in fits if fit.params["alpha1"] == 0)
    assert "so it is constant" in " ".join(repr(calm).split()) and "several hundred" in repr(calm)
    assert calm.params["beta1"] == 0 and calm.se.isna().tolist() == [False, False, True, True]
    assert calm.params["omega"] == pytest.approx(np.mean(calm.resid**2))


@given(st.floats(0.01, 0.15), st.floats(0, 0.1), st.floats(0, 0.7), st.sampled_from([None, 8, 20]))
def test_the_kurtosis_and_the_acf_follow_the_textbook_formulas(alpha, gamma, beta, nu):
    process, kappa = ck.GARCH(1, alpha, beta, gamma, nu=nu), 3 + (6 / (nu - 4) if nu else 0)
    phi, a = alpha + gamma / 2 + beta, alpha + gamma / 2
    second = beta**2 + 2 * beta * a + kappa * (alpha**2 + alpha * gamma + gamma**2 / 2)
    assert process.kurtosis == pytest.approx(kappa * (1 - phi**2) / (1 - second))
    rho = process.acf_of_squares(3)
    assert rho[3] == pytest.approx(phi**2 * rho[1])
    plain = ck.GARCH(1, alpha, beta, nu=nu)
    assert rho[0] == 1 and plain.acf_of_squares(1)[1] == pytest.approx(
        alpha * (1 - alpha * beta - beta**2) / (1 - 2 * alpha * beta - beta**2)
    )
    assert_allclose(plain.acf_of_squares(5), plain.arma.acf(5), atol=1e-9)


def test_a_long_sample_has_the_moments_of_the_process():
    process = ck.GARCH(0.3, [0.03, 0.04], 0.6, 0.08, mu=1, nu=20)
    r = process.simulate(300_000, 0)
    assert_allclose(
        [r.mean(), r.var(), r.kurt() + 3], [process.mean, process.variance, process.kurtosis], rtol=0.02
    )
    assert_allclose(ck.acf((r - 1) ** 2, 5), process.acf_of_squares(5), atol=0.008)
    assert_allclose(process.simulate(50, 0), r[:50])
    assert ck.GARCH(1, 0.6).kurtosis == np.inf and ck.GARCH(1, 0.1, 0.9).half_life == np.inf


def test_news_impact_is_one_step_of_the_filter():
    process = ck.GARCH(0.1, 0.05, 0.8, 0.1)
    for z in -2, 2:
        assert process.filter([z, 0]).volatility[1] ** 2 == pytest.approx(
            process.news_impact(z).iloc[0], rel=0.02
        )
    assert process.news_impact([-2, 2]).tolist() == pytest.approx([0.9 + 0.6, 0.9 + 0.2])


@pytest.mark.parametrize("demean", [True, False])
def test_arch_lm_is_a_regression_of_squares(smi, demean):
    squares = (smi - demean * smi.mean()) ** 2
    peer = OLS(squares, ck.lagged(squares, 3).assign(const=1.0), missing="drop").fit()
    assert ck.arch_lm(smi, 3, demean=demean).statistic == pytest.approx(peer.nobs * peer.rsquared)


def test_value_at_risk_uses_only_the_past(smi):
    fit = ck.fit_garch(smi.iloc[:1000], dist="t", asymmetric=True)
    bound = fit.value_at_risk(0.99, smi)
    assert_allclose(bound.iloc[:1000], fit.value_at_risk())
    assert_allclose(bound.iloc[1000:], fit.value_at_risk(0.99, smi.iloc[1000:]))
    assert bound.iloc[1000] == pytest.approx(fit.forecast(1).value_at_risk().iloc[0])
    assert bound.iloc[1000] == pytest.approx(-fit.forecast(1).interval(0.98).lower.iloc[0])
    assert_allclose(
        fit.value_at_risk(0.99, smi.where(smi.index < 1500, 9.0 * (-1) ** smi.index)).loc[:1500],
        bound.loc[:1500],
    )


def test_the_backtest_is_two_likelihood_ratios():
    r = np.random.default_rng(0).standard_normal(500)
    test = ck.backtest(r, 1.5, 0.95)
    hits = pd.Series(r < -1.5)
    assert test.statistic == pytest.approx(
        2 * np.diff(stats.binom.logpmf(hits.sum(), 500, [0.05, hits.mean()]))[0]
    )
    table = pd.crosstab(hits[:-1].to_numpy(), hits[1:].to_numpy())
    assert test.independence.statistic == pytest.approx(
        stats.chi2_contingency(table, False, "log-likelihood")[0]
    )
    assert ck.backtest(r, 50).pvalue < 0.01 and ck.backtest(r, 50).independence.pvalue == 1


R = ck.GARCH(0.1, 0.1, 0.8).simulate(400, 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ck.GARCH(0, 0.1, 0.8), "omega must be above zero"),
        (lambda: ck.GARCH(1, 0.1, 0.8, -0.2), "cannot be negative"),
        (lambda: ck.GARCH(1, 0.1, nu=2), "above 2"),
        (lambda: ck.GARCH(1, 0.2, 0.8).variance, "no finite variance"),
        (lambda: ck.GARCH(1, 0.7).acf_of_squares(3), "kurtosis is infinite"),
        (lambda: ck.GARCH(1, 3, 2).simulate(5000), "explodes"),
        (lambda: ck.fit_garch(R[:10]), "needs at least 20"),
        (lambda: ck.fit_garch(R, 0), "arch must be a whole number from 1"),
        (lambda: ck.fit_garch(R, dist="student"), "'normal', 't'"),
        (lambda: ck.fit_garch(R, asymmetric="no"), "True or False"),
        (lambda: ck.fit_garch(R).value_at_risk(0.01), "write 0.99"),
        (lambda: ck.backtest(R, -2), "positive loss"),
        (lambda: ck.backtest(ck.fit_garch(R).value_at_risk(), R), "Give the returns, then"),
        (lambda: ck.backtest(R / 100, ck.fit_garch(R).value_at_risk()), "different scales"),
        (lambda: ck.backtest(R[300:], ck.fit_garch(R[:300]).value_at_risk()), "past its sample"),
        (lambda: ck.fit_garch(R).value_at_risk(0.99, R / 100), "another scale"),
        (lambda: ck.fit_garch(R.mask(R.index == 9)), "gap at 9.* .dropna"),
        (lambda: ck.fit_garch(np.tile([1, -3, -1, 3], 50), in_mean=True), "no clustering"),
        (lambda: ck.backtest(R, ck.fit_garch(R).value_at_risk(0.95)), "level that it was made for"),
        (lambda: ck.arch_lm([1, -1] * 20), "squares of r are constant"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
