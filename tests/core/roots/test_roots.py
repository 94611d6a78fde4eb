"""Unit-root tests, trends and the grid bootstrap, against R, arch, statsmodels and known answers."""

import numpy as np
import pytest
from arch import unitroot
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.filters.hp_filter import hpfilter

import coursekit as ck
from coursekit.core.roots._experiments import dickey_fuller
from coursekit.core.roots._null import null
from coursekit.core.roots._tables import SURFACES

CODES = {"none": "n", "const": "c", "trend": "ct"}
samples = st.builds(
    lambda phi, theta, T, seed: 3 + ck.ARMA(phi, theta).simulate(T, seed),
    st.sampled_from([0.3, 0.9, 1]), st.floats(-0.6, 0.6), st.integers(60, 300), st.integers(0, 999),
)  # fmt: skip


def test_the_statistics_match_urca(gnp, macro, r):
    theirs = r["unit_roots"]
    for name, lags in ("adf", 2), ("dfgls", 2), ("kpss", 4):
        ours = {trend: getattr(ck, name)(gnp, trend, lags).statistic for trend in theirs[name]}
        assert ours == pytest.approx(theirs[name], abs=1e-8)
    for trend, both in theirs[
        "phillips_perron"
    ].items():  # urca's formula is an asymptotic twin of Hamilton's
        ours = [
            ck.phillips_perron(macro.inflation, trend, 4, form=form).statistic
            for form in ("t", "coefficient")
        ]
        assert ours == pytest.approx(both, rel=1e-3)
    for shift, expected in theirs["zivot_andrews"].items():
        test = ck.zivot_andrews(gnp, shift, 2)
        assert (
            test.statistic == pytest.approx(expected["statistic"])
            and test.date == gnp.index[expected["rows"] - 1]
        )


@given(samples, st.sampled_from(list(CODES)), st.sampled_from(["aic", "bic"]))
def test_the_statistics_and_default_lags_match_arch(y, trend, criterion):
    code = CODES[trend]
    pairs = [
        (ck.adf(y, trend, criterion), unitroot.ADF(y, trend=code, method=criterion)),
        (ck.phillips_perron(y, trend), unitroot.PhillipsPerron(y, trend=code)),
        (
            ck.phillips_perron(y, trend, form="coefficient"),
            unitroot.PhillipsPerron(y, trend=code, test_type="rho"),
        ),
    ]
    if trend != "none":
        pairs.append((ck.dfgls(y, trend, criterion), unitroot.DFGLS(y, trend=code, method=criterion)))
        pairs.append((ck.kpss(y, trend), unitroot.KPSS(y, trend=code)))
        shift = {"const": "level", "trend": "both"}[trend]
        pairs.append((ck.zivot_andrews(y, shift, 2), unitroot.ZivotAndrews(y, 2, code)))
    for ours, theirs in pairs:
        assert ours.statistic == pytest.approx(theirs.stat, rel=1e-6, abs=1e-8) and ours.lags == theirs.lags
        assert "accept" not in repr(ours)


def test_the_coefficient_form_rejects_an_over_differenced_series(macro):
    assert ck.adf(macro.inflation.diff(), form="coefficient").pvalue < 0.001


def test_kpss_copes_when_its_pilot_variance_is_zero():
    assert ck.kpss([1, -1, 0, 0] * 5).lags == 5


def test_the_coefficient_form_is_hamiltons(gnp):
    change = gnp.diff().rename("change")
    fit = ck.ols(
        change, [gnp.shift().rename("level"), change.shift(1).rename("a"), change.shift(2).rename("b")]
    )
    expected = fit.nobs * fit.params["level"] / (1 - fit.params["a"] - fit.params["b"])
    assert ck.adf(gnp, lags=2, form="coefficient").statistic == pytest.approx(expected)


@given(samples, st.sampled_from(list(CODES)), st.integers(0, 4))
def test_the_batched_regression_is_the_plain_one(y, trend, lags):
    pi, se, _ = dickey_fuller(y.to_numpy()[:, None], trend, lags)
    assert (pi / se).item() == pytest.approx(ck.adf(y, trend, lags).statistic, abs=1e-7)


@pytest.mark.parametrize("form", ["t", "coefficient"])
@pytest.mark.parametrize("trend", CODES)
def test_the_tables_agree_with_mackinnons_finite_sample_ones(form, trend, r):
    for rows, quantiles in zip([25, 50, 100, 500], r["unit_roots"]["quantiles"][form][trend], strict=True):
        found = 1 - null(form, trend, rows).tail(np.array(quantiles))
        assert_allclose(found[:3], [0.01, 0.05, 0.1], atol=0.0007)
        assert_allclose(found[3:], [0.5, 0.9], atol=0.002)


def test_the_limits_of_the_tables_are_the_published_ones():
    def five_per_cent(statistic, case):
        return null(statistic, case, np.inf).inverse(0.05 if statistic == "kpss" else 0.95)

    assert [five_per_cent("kpss", case) for case in ("const", "trend")] == pytest.approx(
        [0.463, 0.146], abs=0.003
    )
    assert [five_per_cent("dfgls", case) for case in ("const", "trend")] == pytest.approx(
        [-1.94, -2.85], abs=0.02
    )
    # Zivot and Andrews simulated their values with 1,000 steps and 5,000 draws.
    ours = [null("za", shift, 1000).inverse(0.95) for shift in ("level", "trend", "both")]
    assert ours == pytest.approx([-4.80, -4.42, -5.08], abs=0.05)
    for trend, code in CODES.items():
        t = np.linspace(-4.5, -0.5, 17)
        assert_allclose(1 - null("t", trend, np.inf).tail(t), [mackinnonp(x, code) for x in t], atol=0.004)


@pytest.mark.parametrize(("statistic", "case"), SURFACES)
def test_every_table_is_strictly_increasing_at_every_size(statistic, case):
    for rows in {"za": 29, "dfgls": 19}.get(statistic, 10), 33, 150, 10**6:
        assert (np.diff(null(statistic, case, rows).inverse(np.linspace(0.999, 0.001, 999))) > 0).all()


def test_far_beyond_a_table_the_pvalue_is_a_bound():
    noise = np.random.default_rng(0).standard_normal(2000)
    assert "< 0.001" in repr(ck.adf(noise)) and "< 0.001" in repr(ck.kpss(noise.cumsum()))
    assert "> 0.999" in repr(ck.adf(ck.ARMA(1.05).filter(noise[:150]), lags=0))


def test_the_rules_of_thumb_for_a_random_walk():
    T = 400
    pi = dickey_fuller(
        np.random.default_rng(0).standard_normal((T + 1, 20_000)).cumsum(axis=0), "const"
    ).slope
    assert T * pi.mean() == pytest.approx(-5.3, abs=0.1)
    assert T * np.quantile(pi, 0.05) == pytest.approx(-14.1, abs=0.4)


def test_smooth_and_polynomial_trends(macro):
    y = 100 * np.log(macro.gdp)
    assert_allclose(ck.hp_filter(y).cycle, hpfilter(y.to_numpy(), 1600)[0], atol=1e-7)
    assert_allclose(ck.hp_filter(y, 1e13).trend, ck.detrend(y).trend, atol=1e-3)
    t = np.arange(len(y))
    assert_allclose(ck.detrend(y, 2).cycle, ck.ols(y, np.c_[t, t**2]).resid, atol=1e-8)


@pytest.mark.parametrize(("p", "q"), [(0, 0), (1, 0), (0, 1), (3, 0), (2, 2), (1, 3), (3, 1)])
def test_the_beveridge_nelson_trend_is_the_long_forecast_at_every_date(p, q, macro):
    y = 100 * np.log(macro.gdp.loc[:"2019"])
    parts = ck.beveridge_nelson(y, p, q)
    drift, process = parts.fit.params["drift"], parts.fit.process
    assert parts.persistence == pytest.approx(process.irf(3000).sum())
    for n in 1, 2, 3, 4, 30, len(y) - 1:
        changes = ARIMA(np.diff(y)[:n] - drift, order=(p, 0, q), trend="n")
        ahead = changes.filter(np.r_[process.phi, process.theta, 1]).forecast(3000)
        assert parts.cycle.iloc[n] == pytest.approx(-ahead.sum(), abs=1e-6)


def test_the_grid_bootstrap_is_repeatable_and_near_the_normal_interval_far_from_one():
    y = ck.ARMA([0.5, -0.2]).simulate(1500, seed=0)
    result, again = (ck.grid_bootstrap(y, lags=1, draws=3999) for _ in "ab")
    assert (result.lower, result.upper) == (again.lower, again.upper)
    assert (result.lower, result.upper) == pytest.approx(result.normal, abs=0.2 * result.se)
    assert result.root is None and "largest" not in repr(result)  # the roots are complex


def test_at_one_the_bootstrap_quantiles_are_dickey_and_fullers():
    y = ck.ARMA(1).simulate(100, seed=1)
    curves = ck.grid_bootstrap(y, "trend", 0, draws=9999).quantiles
    found = [np.interp(1, curves.index, curves[side]) for side in curves]
    assert found == pytest.approx(null("t", "trend", 99).inverse(np.array([0.95, 0.05])), abs=0.08)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("root", "other", "trend"), [(1, 0, "const"), (0.95, 0, "trend"), (1, 0.5, "trend"), (0.95, 0.5, "const")]
)
def test_the_grid_bootstrap_covers_near_and_at_a_unit_root(root, other, trend):
    rng, phi, held, n = np.random.default_rng(3), [root + other, -root * other], [], 300
    for _ in range(n):
        r = ck.grid_bootstrap(ck.ARMA(phi).simulate(100, rng), trend, int(other > 0), draws=99, seed=rng)
        bounds = (
            (r.lower, sum(phi), r.upper),
            (r.root[0], root, r.root[1]) if r.root else (1, 0, 1),
            (r.normal[0], sum(phi), r.normal[1]),
        )
        held.append([low <= truth <= high for low, truth, high in bounds])
    of_sum, of_root, normal = np.mean(held, axis=0)
    print(f"root {root}, {other}, {trend}: the sum {of_sum:.1%}, the root {of_root:.1%}, normal {normal:.1%}")
    margin = 3.3 * np.sqrt(0.09 / n)
    assert of_sum == pytest.approx(0.9, abs=margin) and of_root > 0.9 - margin  # an end not known widens it
    assert normal < of_sum
