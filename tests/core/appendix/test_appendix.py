"""Principal components, factors, the FAVAR, and the statistical tables."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.multivariate.pca import PCA
from statsmodels.tsa.adfvalues import mackinnoncrit

import coursekit as ck


@pytest.fixture(scope="module")
def panel():
    return ck.datasets.load("us_panel").loc[:"2007"]


@pytest.mark.parametrize("standardise", [True, False])
def test_components_match_statsmodels(standardise):
    X = ck.datasets.load("us_yields")
    ours, peer = ck.pca(X, 3, standardise=standardise), PCA(X, 3, standardize=standardise)
    assert_allclose(ours.loadings.abs(), peer.loadings.abs())
    assert_allclose(ours.fitted, peer.projection)
    assert_allclose(ours.shares.cumsum()[:3], peer.rsquare[1:])
    assert_allclose(ours.eigenvalues, np.linalg.eigvalsh(X.corr() if standardise else X.cov())[::-1])
    assert_allclose(ours.r2, [ck.ols(X[name], ours.scores).r2 for name in X])
    assert (ours.loadings.iloc[-1] > 0).all()


@given(st.integers(3, 12), st.integers(2, 12), st.integers(0, 99))
def test_all_the_components_rebuild_the_data_in_any_units(T, N, seed):
    X = np.random.default_rng(seed).standard_normal((T, N))
    found = ck.pca(X)
    assert_allclose(found.fitted, X, atol=1e-9)
    assert_allclose(found.factors.cov(), np.eye(min(N, T - 1)), atol=1e-9)
    assert_allclose(ck.pca(X * np.geomspace(1e-6, 1e9, N)).scores, found.scores, atol=1e-7)


def test_bai_and_ng_match_statsmodels(panel):
    ours, peer = ck.count_factors(panel, 12).scores, PCA(panel, 12).ic
    assert_allclose(ours[["IC1", "IC2", "IC3"]].diff()[1:], peer.diff()[1:], atol=1e-10)


@pytest.mark.parametrize("true", [0, 1, 4])
def test_every_criterion_finds_clear_factors(true):
    rng = np.random.default_rng(true)
    for N, T in (60, 200), (150, 60):
        X = rng.standard_normal((T, true)) @ rng.standard_normal((true, N)) + rng.standard_normal((T, N))
        found = ck.count_factors(X, standardise=False)
        assert (found.chosen == true).all()
        values = np.linalg.eigvalsh(np.cov(X.T))[::-1]
        left = [values[k:].sum() for k in (1, 2, 3)]
        assert found.scores.ER[2] == pytest.approx(values[1] / values[2])
        assert found.scores.GR[2] == pytest.approx(np.log(left[0] / left[1]) / np.log(left[1] / left[2]))


def test_the_favar_recovers_known_responses():
    rng = np.random.default_rng(0)
    process = ck.VAR(
        [[0.7, 0.1, -0.3], [0, 0.5, 0.2], [0.3, 0.1, 0.6]], sigma=[[1, 0, 0.5], [0, 1, 0.2], [0.5, 0.2, 1]]
    )
    state, loadings = process.simulate(4000, rng).to_numpy(), rng.standard_normal((200, 3))
    loadings[:100, 2] = 0
    X = (
        pd.DataFrame(state @ loadings.T + 0.5 * rng.standard_normal((4000, 200)))
        .add_prefix("x")
        .assign(rate=state[:, 2])
    )
    fit = (
        ck.fit_favar(X, "rate", 3, 1, slow=X.columns[:100]),
        ck.fit_favar(X[[*X.columns[:100], "rate"]], "rate", 2, 1),
    )
    truth = process.irf(6).values[:, :, 2] @ loadings.T
    for model, N in zip(fit, (200, 100), strict=True):
        found = model.irf(6).only(variables=X.columns[:N], shocks="rate").values[..., 0]
        assert np.abs(found - truth[:, :N]).mean() < 0.1 * np.abs(truth[:, :N]).mean()


def test_results_print_and_plot(panel):
    favar = ck.fit_favar(panel, "funds_rate", 3, 2, slow=panel.loc[:, :"ppi_industrial"].columns)
    responses = favar.irf(6, bands="bootstrap", draws=50, seed=0, cumulative=["cpi"]).only(
        variables=["cpi", "housing"]
    )
    assert (responses.lower < responses.upper)[1:].all() and responses["cpi", "funds_rate"][0] == 0
    with pytest.raises(ValueError, match="too many to draw"):
        ck.plot(favar.irf(2))
    for result in ck.pca(panel, 3), ck.count_factors(panel), favar, responses:
        assert "nan" not in repr(result) and "<table" in result._repr_html_() and ck.plot(result).axes


def test_the_tables_match_scipy_and_mackinnon():
    table = ck.statistical_table
    normal, t, chi2, F = table("normal"), table("t"), table("chi2"), table("F", 0.01)
    assert normal.loc[1.9, 0.06] == pytest.approx(stats.norm.cdf(1.96))
    for found, inverse in (t, lambda df, p: stats.t.isf(p, df)), (chi2, lambda df, p: stats.chi2.isf(p, df)):
        assert_allclose(found, [[inverse(df, p) for p in found] for df in found.index], rtol=1e-6)
    assert_allclose(F[:-1], [[stats.f.isf(0.01, a, b) for a in F] for b in F.index[:-1]])
    assert_allclose(F.loc[np.inf, 3], stats.chi2.isf(0.01, 3) / 3, rtol=1e-6)
    for trend, theirs in ("none", "n"), ("const", "c"), ("trend", "ct"):
        found = table("dickey_fuller")[trend]
        assert_allclose(found, [mackinnoncrit(1, theirs, T)[1] for T in found.index], atol=0.006)
    assert_allclose(table("dickey_fuller_coefficient").loc[np.inf], [-8.1, -14.1, -21.8], atol=0.11)  # Fuller
    assert_allclose(table("kpss").loc[np.inf], [0.463, 0.146], atol=0.003)
    assert_allclose(table("engle_granger").const, [mackinnoncrit(n, "c")[1] for n in range(2, 7)], atol=0.01)
    assert_allclose([table("trace").loc[2, 3], table("max_eigen").loc[2, 3]], [15.49, 14.26], atol=0.03)


X = pd.DataFrame(np.random.default_rng(0).standard_normal((40, 6)), columns=list("abcdef"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ck.pca(X.a), "at least two series"),
        (lambda: ck.pca(X.assign(c=1.0)), "c is constant"),
        (lambda: ck.pca(X.assign(c=X.c.mask(X.index == 7))), "c has a gap at 7"),
        (lambda: ck.pca(X, 7), "from 1 to 6"),
        (lambda: ck.count_factors(X, 5), "lower max_factors"),
        (lambda: ck.fit_favar(X, "rate", 2, 1), "no variable called 'rate'"),
        (lambda: ck.fit_favar(X, "a", 5, 1), "more than 5 others"),
        (lambda: ck.fit_favar(X, "a", 2, 1, slow=["b"]), "more than 2 slow"),
        (lambda: ck.statistical_table("z"), "'normal', 't'"),
        (lambda: ck.statistical_table("F", 0.95), "false rejection"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
