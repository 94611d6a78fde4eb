"""Dynamic regressions, and the choice of single lags."""

from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.ardl import ARDL

import coursekit as ck
from coursekit.core.arma._subsets import lasso_path


def test_an_adl_matches_statsmodels(juice):
    fit, peer = ck.fit_armax(juice.change, juice.fdd, 3, 0, 1), ARDL(juice.change, 3, juice[["fdd"]], 1).fit()
    assert_allclose([*fit.params, fit.loglik], [*peer.params, peer.llf])
    assert fit.long_run == pytest.approx(fit.multipliers(200, cumulative=True).values.iloc[-1])


def test_armax_with_ma_errors_matches_a_plain_loop(juice):
    from scipy.optimize import least_squares

    y, x = juice.change.to_numpy(), juice.fdd.to_numpy()

    def errors(b):
        e = np.zeros(len(y))
        for t in range(1, len(y)):
            e[t] = y[t] - b[0] - b[1] * y[t - 1] - b[2] * e[t - 1] - b[3] * x[t] - b[4] * x[t - 1]
        return e

    fit = ck.fit_armax(y, x, 1, 1, 1)
    assert_allclose(
        fit.params, least_squares(errors, [0, 0.5, -0.5, 0.5, 0], xtol=1e-14, ftol=1e-14).x, atol=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("cumulative", [False, True])
def test_multiplier_bands_cover_the_truth(cumulative):
    rng, covered = np.random.default_rng(1), []
    truth = ck.ARMA(0.6, 0.5).irf(4)
    truth = truth.cumsum() if cumulative else truth
    for _ in range(400):
        x, e = rng.standard_normal((2, 300))
        y = ck.ARMA(0.6, 0.5).filter(x) + ck.ARMA(0.6).filter(e)
        m = ck.fit_armax(y, x, 1, 0, 1).multipliers(4, cumulative)
        covered.append((m.lower < truth) & (truth < m.upper))
    assert_allclose(np.mean(covered, axis=0), 0.95, atol=0.035)


def test_best_subset_equals_trying_every_regression():
    y = ck.datasets.load("sunspots").sunspots
    X, scores = sm.add_constant(ck.lagged(y, 6).dropna()), {}
    for lags in (c for k in range(7) for c in combinations(range(1, 7), k)):
        scores[lags] = sm.OLS(y.iloc[6:], X.iloc[:, [0, *lags]]).fit().bic + np.log(len(X))  # σ² counts too
    chosen = ck.select_lags(y, 6)
    assert chosen.lags == min(scores, key=scores.get)
    assert_allclose(list(chosen.scores.values()), [scores[lags] for lags in chosen.scores])


@given(st.integers(0, 10_000))
def test_the_lasso_path_meets_the_conditions_for_a_minimum(seed):
    y = ck.ARMA([1.3, -0.6], 0.5).simulate(60, seed)
    correlation = ck.lagged(y, range(9)).dropna().corr().to_numpy()
    G, c = correlation[1:, 1:], correlation[1:, 0]
    knots, path = lasso_path(G, c)
    for penalty, b in zip((knots[1:] + knots[:-1]) / 2, (path[1:] + path[:-1]) / 2, strict=True):
        slack = c - G @ b
        assert np.abs(slack).max() <= penalty + 1e-9
        assert_allclose(slack[b != 0], penalty * np.sign(b[b != 0]), atol=1e-9)
    assert_allclose(path[-1], np.linalg.solve(G, c), atol=1e-8)


@pytest.mark.parametrize("method", ["subset", "lasso"])
def test_both_methods_find_a_sparse_truth(method):
    y = ck.ARMA([0.5, 0, 0, 0, 0, 0, 0.3]).simulate(3000, seed=2)
    assert ck.select_lags(y, 12, method).lags == (1, 7)
