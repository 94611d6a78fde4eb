"""Cointegration: the tests, their tables, and the models."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import phillips_ouliaris
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.coint_tables import c_sja, c_sjt
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import VECM

import coursekit as ck
from coursekit.core.vecm._experiments import trace_tests
from coursekit.core.vecm._johansen import limit
from coursekit.core.vecm._residual_tests import null

TRENDS = {"none": "n", "const": "c", "trend": "ct"}
DETERMINISTIC = {1: "n", 2: "ci", 3: "co", 4: "coli", 5: "colo"}


@pytest.mark.parametrize("case", [2, 3, 4])
def test_johansen_and_its_restrictions_match_urca(danish, r, case):
    peer, ours = r["cointegration"]["johansen"][str(case)], ck.johansen(danish, 2, case, seasons=4)
    assert_allclose([ours.trace, ours.max_eigen], [peer["trace"], peer["max_eigen"]], rtol=1e-6)
    for rank, theirs in enumerate(peer["ranks"], 1):
        fit = ck.fit_vecm(danish, 2, rank, case, seasons=4)
        assert_allclose(fit.beta, theirs["beta"], rtol=1e-5, atol=1e-7)
        assert_allclose(fit.alpha, theirs["alpha"], rtol=1e-5)
        assert_allclose(fit.alpha_se.iloc[:, 0], theirs["alpha_se"], rtol=1e-5)
        assert fit.test_beta({"money": 1, "income": -1}).statistic == pytest.approx(
            theirs["test_beta"], abs=1e-5
        )
        assert fit.test_alpha("bond_rate", "deposit_rate").statistic == pytest.approx(
            theirs["test_alpha"], abs=1e-5
        )


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize("case", DETERMINISTIC)
def test_the_vecm_matches_statsmodels(policy, case, rank):
    fit = ck.fit_vecm(policy, 3, rank, case)
    peer = VECM(policy.to_numpy(), k_ar_diff=2, coint_rank=rank, deterministic=DETERMINISTIC[case]).fit()
    factor = fit.nobs / (fit.nobs - len(fit.params) / 3)  # theirs divides by T
    assert_allclose(fit.beta, np.r_[peer.beta, peer.det_coef_coint], atol=1e-8)
    assert_allclose([fit.alpha, fit.alpha_se / factor**0.5], [peer.alpha, peer.stderr_alpha], atol=1e-8)
    theirs = peer.stderr_coint[rank:].ravel()  # which lists the free entries relation by relation
    assert_allclose(fit.beta_se[rank:].T.to_numpy().ravel() / factor**0.5, theirs)
    assert_allclose(np.hstack(list(fit.gamma)), peer.gamma, atol=1e-8)
    assert_allclose([fit.phi, fit.process.var.phi], [peer.var_rep] * 2, atol=1e-8)
    assert_allclose(fit.sigma / factor, peer.sigma_u, atol=1e-8)
    assert fit.loglik == pytest.approx(peer.llf)
    assert_allclose(fit.irf(8).values / factor**0.5, peer.irf(8).orth_irfs, atol=1e-8)
    mean, lower, _ = peer.predict(5, alpha=0.05)
    assert_allclose(fit.forecast(5).mean, mean, atol=1e-7)
    assert_allclose(fit.forecast(5).se / factor**0.5, (mean - lower) / 1.959964, rtol=1e-6)
    history = fit.historical()
    assert_allclose(history.baseline + history.values.sum(axis=2), policy.iloc[3:], atol=1e-8)
    lagged = fit.relations.shift().iloc[3:]
    assert_allclose(lagged, fit._X[:, :rank], atol=1e-9)
    phi, sigma = fit._refit(policy.to_numpy()[None])
    assert_allclose(np.r_[phi[0], sigma], np.r_[fit.phi, fit.sigma[None]], atol=1e-9)


@pytest.mark.parametrize("p", [1, 3])
@pytest.mark.parametrize("case", DETERMINISTIC)
def test_the_trace_is_a_likelihood_ratio_and_full_rank_is_a_var(policy, case, p):
    fits, tests = [ck.fit_vecm(policy, p, rank, case) for rank in range(4)], ck.johansen(policy, p, case)
    assert_allclose(tests.trace, [2 * (fits[3].loglik - fit.loglik) for fit in fits[:3]])
    var = ck.fit_var(policy, p, ["none", "const", "trend"][case // 2])
    assert_allclose(fits[3].forecast(4).mean, var.forecast(4).mean)
    if case % 2:  # a restricted term is part of β, and is not counted as a regressor
        assert_allclose(fits[3].irf(4, bands="delta").se, var.irf(4, bands="delta").se, atol=1e-6)
    for fit in fits:
        assert "nan" not in repr(fit) + repr(fit.process) and ck.plot(fit).axes
        assert fit.irf(3, "long_run", "bootstrap", 20, 0).se[:, :, 0].all()
    if p == 1:
        values, rank = trace_tests(policy.to_numpy()[None], case)
        assert_allclose(values[0], tests.eigenvalues)
        assert rank[0] == tests.rank


@pytest.mark.parametrize(("case", "order"), [(1, -1), (3, 0), (5, 1)])
def test_the_limits_match_the_tables_of_mackinnon_haug_and_michelis(case, order):
    for trends in range(1, 13):
        for kind, table in ("trace", c_sjt), ("max_eigen", c_sja):
            assert_allclose(
                limit(kind, case, trends).tail(table(trends, order)), [0.1, 0.05, 0.01], atol=0.003
            )


@pytest.mark.parametrize(
    ("case", "kind", "published"),
    [
        (
            2,
            "trace",
            [9.16, 20.26, 35.19, 54.08, 76.97, 103.85, 134.68, 169.6, 208.44, 251.27, 298.16, 348.98],
        ),
        (2, "max_eigen", [9.16, 15.89, 22.3, 28.59, 34.81, 40.96, 47.08, 53.19, 59.24, 65.3, 71.34, 77.38]),
        (
            4,
            "trace",
            [12.52, 25.87, 42.92, 63.88, 88.8, 117.71, 150.56, 187.47, 228.3, 273.19, 322.07, 374.91],
        ),
        (4, "max_eigen", [12.52, 19.39, 25.82, 32.12, 38.33, 44.5, 50.6, 56.71, 62.75, 68.81, 74.84, 80.87]),
    ],
)
def test_the_restricted_cases_match_their_five_per_cent_points(case, kind, published):
    assert_allclose([limit(kind, case, n).tail(x) for n, x in enumerate(published, 1)], 0.05, atol=0.002)


def test_twelve_series_have_pvalues_and_thirteen_a_message():
    Y = np.random.default_rng(0).standard_normal((600, 13)).cumsum(axis=0)
    for case in DETERMINISTIC:
        result = ck.johansen(Y[:, :12], 1, case)
        assert np.all(
            (result.trace_pvalues > 0) & (result.max_eigen_pvalues < 1)
        ) and f"Case {case}: " in repr(result)
    with pytest.raises(ValueError, match=r"13 series.* up to 12"):
        ck.johansen(Y, 1)


@given(st.integers(2, 4), st.integers(1, 3), st.integers(0, 999))
def test_granger_representation(n, rank, seed):
    rng, rank = np.random.default_rng(seed), min(rank, n - 1)
    beta, B = np.linalg.qr(rng.normal(size=(n, n)))[0], rng.normal(size=(n, 2 * n))
    alpha = -0.4 * beta[:, :rank] + beta[:, rank:] @ rng.uniform(-0.2, 0.2, (n - rank, rank))
    process = ck.VECM(alpha, beta[:, :rank], rng.uniform(-0.1, 0.1, (n, n)), sigma=B @ B.T)
    assert process.rank == rank and not process.is_stationary
    assert_allclose(process.irf(400, "none").values[-1], process.long_run, atol=1e-7)
    psi = process.irf(400, "long_run").values
    assert_allclose(psi[0] @ psi[0].T, process.sigma, atol=1e-8)
    assert_allclose(psi[-1, :, n - rank :], 0, atol=1e-6)


def test_permanent_shocks_keep_their_signs_from_sample_to_sample():
    process = ck.VECM([-0.3, 0.2, 0], [1, -1, 0])
    for seed in range(10):
        assert ck.fit_vecm(process.simulate(1000, seed), 1, 1).identify("long_run").impact.iloc[2, 1] > 0.8


def test_bands_allow_for_the_error_in_beta():
    """After one period, a unit error in y2 moves y1 by α₁β₂, a product of two independent estimates."""
    fit = ck.fit_vecm(ck.VECM([-0.5, 0], [1, -0.1]).simulate(100, 0), 1, 1, 1)
    parts = fit.alpha_se.iloc[0, 0] * fit.beta.iloc[1, 0], fit.alpha.iloc[0, 0] * fit.beta_se.iloc[1, 0]
    assert abs(parts[1]) > abs(parts[0])
    for bands, tolerance in ("delta", 1e-6), ("monte_carlo", 0.05):
        assert fit.irf(1, "none", bands, 4000, 0).se[1, 0, 1] == pytest.approx(
            np.hypot(*parts), rel=tolerance
        )


@pytest.mark.parametrize("trend", TRENDS)
def test_residual_tests_match_statsmodels_and_arch(policy, trend):
    y, X = policy.funds_rate, policy.iloc[:, :2]
    for lags, options in ("aic", {}), (3, {"maxlag": 3, "autolag": None}):
        test, (statistic, pvalue, _) = (
            ck.engle_granger(y, X, lags, trend=trend),
            coint(y, X, TRENDS[trend], **options),
        )
        assert test.statistic == pytest.approx(statistic) and test.pvalue == pytest.approx(pvalue, abs=0.02)
    for form, kind in ("t", "Zt"), ("coefficient", "Za"):
        test = ck.phillips_ouliaris(y, X, 4, trend=trend, form=form)
        peer = phillips_ouliaris(y, X, TRENDS[trend], test_type=kind, bandwidth=4)
        assert test.statistic == pytest.approx(peer.stat, rel=0.006)  # theirs has T where ours has T − 1
        assert_allclose(list(test.critical.values()), peer.critical_values, rtol=0.015)


def test_phillips_ouliaris_matches_tseries(macro, r):
    statistic, lags = r["cointegration"]["phillips_ouliaris"]
    assert ck.phillips_ouliaris(macro.bill_rate, macro.inflation, lags).statistic == pytest.approx(statistic)


@pytest.mark.parametrize("trend", ["const", "trend"])
def test_the_residual_distributions_match_mackinnon(trend):
    for n in range(2, 7):
        for rows in 25, 50, 200, 5000:
            critical = mackinnoncrit(n, TRENDS[trend], rows)
            assert_allclose(1 - null("t", n, trend, rows).tail(critical), [0.01, 0.05, 0.1], atol=0.002)


def test_the_ecm_is_the_ardl_model_of_statsmodels(policy):
    y, X = policy.funds_rate, policy.iloc[:, :2]
    fit, peer = ck.fit_ecm(y, X, 3), UECM(y, 3, X, 3).fit()
    assert_allclose(fit.resid, peer.resid, atol=1e-9)
    assert_allclose(fit.long_run, -peer.ci_params.drop("funds_rate"))
    assert_allclose(fit.long_run_se, peer.ci_bse.drop("funds_rate"))
    assert fit.speed == pytest.approx(peer.params["funds_rate.L1"])
    assert (1 + fit.speed) ** fit.half_life == pytest.approx(0.5)


def test_two_steps_are_two_regressions(policy):
    y, x = policy.funds_rate, policy.inflation
    fit, z = ck.fit_ecm(y, x, 2, method="two_step", current=False), ck.ols(y, x).resid
    peer = ck.ols(y.diff(), pd.concat([z, y.diff(), x.diff()], axis=1).shift())
    assert_allclose([fit.params, fit.se], [peer.params, peer.se])
    assert_allclose(ck.engle_granger(y, x).resid, z, atol=1e-10)
