"""The block bootstrap, and bands for variance shares."""

import numpy as np
import pytest
from arch.bootstrap import MovingBlockBootstrap
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tsa.api import VAR
from statsmodels.tsa.vector_ar.var_model import ma_rep

import coursekit as ck
from coursekit.charts._pictures import panels
from coursekit.core.var._bands import bootstrap, resampled
from coursekit.core.var._tracer import ShareTracer
from tests.helpers.systems import stable

SIGNS = ck.sign_restrictions({"policy": {"funds_rate": "+", "inflation": "-"}}, draws=50)


@pytest.fixture
def fit(policy):
    return ck.fit_var(policy, 2)


@pytest.mark.parametrize("model", [lambda Y: ck.fit_var(Y, 2), lambda Y: ck.fit_vecm(Y, 2, 1)])
def test_a_block_draw_is_the_published_recipe_done_by_hand(policy, model):
    fit, length = model(policy), 7
    T, u = fit.nobs, fit.resid.to_numpy() * np.sqrt(fit.nobs / (fit.nobs - len(fit.params) / 3))
    starts = np.random.default_rng(0).integers(T - length + 1, size=-(-T // length))
    errors = [u[i + s] - u[s : s + T - length + 1].mean(axis=0) for i in starts for s in range(length)]
    y = list(policy.to_numpy()[:2])
    for e in errors[:T]:
        y.append(fit.process.c + fit.phi[0] @ y[-1] + fit.phi[1] @ y[-2] + e)
    (phi,), (sigma,) = bootstrap(fit, 1, np.random.default_rng(0), length=length)
    again = model(np.array(y))
    assert_allclose([*phi, sigma], [*again.phi, again.sigma], atol=1e-8)


def test_block_bands_match_the_blocks_of_arch_refitted_by_statsmodels(fit, policy):
    peer, y, found = VAR(policy.to_numpy()).fit(2), policy.to_numpy(copy=True), []
    u, T = peer.resid * np.sqrt(peer.nobs / peer.df_resid), peer.nobs
    centres = np.array([u[t % 19 :][: T - 18].mean(axis=0) for t in range(T)])
    for (blocks,), _ in MovingBlockBootstrap(19, u, seed=np.random.default_rng(0)).bootstrap(20):
        for t, e in enumerate(blocks - centres, 2):
            y[t] = np.r_[1, y[t - 1], y[t - 2]] @ peer.params + e
        again = VAR(y).fit(2)
        found.append([again.orth_ma_rep(5), again.fevd(6).decomp.swapaxes(0, 1)])
    responses, shares = fit.irf(5, "cholesky", "block", 20, 0), fit.fevd(6, "cholesky", "block", 20, 0)
    ours = [[responses.lower, shares.lower], [responses.upper, shares.upper]]
    assert_allclose(ours, np.quantile(found, [0.025, 0.975], axis=0), atol=1e-9)


@given(st.integers(4, 30), st.integers(1, 15), st.integers(0, 99))
def test_every_resampled_row_has_mean_zero(T, length, seed):
    class EveryStart:
        def integers(self, count, size):
            return np.broadcast_to(np.c_[:count], (count, size[1]))

    e = np.random.default_rng(seed).exponential(size=(T, 2))
    rows = resampled(e, min(length, T // 2), 1, EveryStart())
    assert_allclose(rows.mean(axis=0), 0 * e, atol=1e-12)


def test_the_length_of_the_blocks(fit, policy):
    plain, ones = (
        fit.irf(3, bands="bootstrap", draws=20, seed=0),
        fit.irf(3, "cholesky", "block", 20, 0, block_length=1),
    )
    assert np.array_equal(plain.lower, ones.lower)
    assert "blocks of 19." in repr(fit.irf(3, bands="block", draws=20))
    assert "blocks of 7." in repr(ck.fit_var(policy[:30], 1).irf(3, bands="block", draws=20))
    for bands, length in (None, 5), ("bootstrap", 5), ("block", 0), ("block", 96), ("block", 2.5):
        with pytest.raises(ValueError, match="block_length"):
            fit.irf(3, bands=bands, block_length=length)


def test_a_favar_has_block_bands_for_its_whole_panel():
    favar = ck.fit_favar(ck.datasets.load("us_panel").loc["1990":"2007"], "funds_rate", 2, 1)
    band = favar.irf(3, bands="block", draws=20, seed=0).interval("cpi", "funds_rate")
    assert (band.lower < band.upper).all()


@given(stable())
def test_the_shares_of_a_level_are_those_of_the_same_var_written_in_levels(process):
    """(I − Φ(L)) D(L) z = ε, where D(L) takes the difference of the first variable alone."""
    n = len(process.sigma)
    lags, D = np.array([np.eye(n), *-process.phi, np.zeros((n, n))]), np.diag(np.eye(n)[0])
    levels = ck.VAR(lags[:-1] @ D - lags[1:], sigma=process.sigma)
    assert_allclose(process.fevd(12, cumulative="y1"), levels.fevd(12), atol=1e-9)


def test_in_the_end_a_level_is_moved_by_the_permanent_shock_alone(fit):
    assert fit.fevd(10_000, "long_run", cumulative=True)["inflation"].iloc[-1, 0] > 0.99


def test_delta_errors_of_shares_follow_from_the_covariances_of_statsmodels(fit, policy):
    peer, (i, j) = VAR(policy.to_numpy()).fit(2), np.triu_indices(3)

    def shares(x):
        sigma = np.zeros((3, 3))
        sigma[i, j] = sigma[j, i] = x[18:]
        psi = ma_rep(x[:18].reshape(2, 3, 3).mT, 7) @ np.linalg.cholesky(sigma)
        parts = (psi.cumsum(axis=0) ** 2).cumsum(axis=0)
        return (parts / parts.sum(axis=2, keepdims=True)).ravel()

    G = approx_fprime(np.r_[peer.params[1:].ravel(), peer.sigma_u[i, j]], shares, centered=True)
    V = block_diag(peer.cov_params()[3:, 3:], peer._cov_sigma / peer.nobs)
    ours = fit.fevd(8, bands="delta", level=0.9, cumulative=True)
    assert_allclose(ours.se.ravel(), np.sqrt(np.diag(G @ V @ G.T)), rtol=1e-4, atol=1e-7)
    assert_allclose(ours.lower, np.maximum(ours.values - 1.644854 * ours.se, 0), atol=1e-6)


def test_a_share_under_signs_is_of_the_variance_in_its_own_draw(fit):
    """If one draw has a hundred times the Σ of another, the shares in the two are alike."""
    tracer = ShareTracer(fit.process._reduced(), 4, SIGNS, False)
    phi, sizes = np.array([fit.phi] * 50), np.tile([1, 100], 25)[:, None, None]
    assert_allclose(tracer.draws(phi, sizes * fit.sigma), tracer.draws(phi, sizes**0 * fit.sigma))
    assert fit.fevd(4, SIGNS, "monte_carlo", 50, 0).interval("inflation", "other").shape == (4, 2)


def test_shares_print_and_plot_with_their_bands(fit, policy):
    shares = fit.fevd(12, bands="block", draws=20, seed=0, level=0.9, cumulative="inflation", block_length=5)
    part = shares.only(variables="inflation", shocks="funds_rate")
    (lower, upper), text = 100 * shares.interval("inflation", "funds_rate").loc[12], repr(part)
    assert f"{part.values[-1, 0, 0]:.0%} ({lower:.0f}–{upper:.0f})" in text
    assert "90% block-bootstrap band" in text and "blocks of 5" in text and "cumulative" in text
    assert ck.plot(part).axes[0].get_title("left") == "funds_rate → cumulative inflation"
    assert "cumulative" not in repr(shares.only(variables="funds_rate"))
    for bands in None, "delta":  # a curve through one step would draw nothing
        marks = panels(fit.fevd(1, bands=bands))[0].marks
        assert {mark.kind for mark in marks} & {"bars", "points"}
    assert ck.fit_vecm(policy, 2, 1).fevd(3, "long_run", "delta").se.shape == (3, 3, 3)
    with pytest.raises(ValueError, match=r"fit.fevd\(12, bands="):
        fit.fevd(4).interval(0, 0)
