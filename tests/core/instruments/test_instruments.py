"""Instruments and changing variances, against R, print, their definitions and a known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.core.instruments._experiments import instrumented
from tests.helpers.sizes import assert_size

PROCESS, B = ck.VAR([[0.6, 0.1], [0.3, 0.5]], names=["x", "y"]), np.array([[1, 2], [-1, 1.0]])
TRUTH = PROCESS.irf(4, "none").values @ B


def said(result):
    return " ".join(repr(result).split())


def economy(rng, T, strength=0.8):
    *eta, noise = rng.standard_normal((3, T))
    return PROCESS.filter((B @ eta).T), pd.Series(
        strength * eta[0] + (1 - strength**2) ** 0.5 * noise, name="z"
    )


def stormy(rng, T, factors):
    return PROCESS.filter((rng.standard_normal((T, 2)) * np.repeat([[1, 1], factors], T // 2, axis=0)) @ B.T)


@pytest.fixture
def taxes():
    data = ck.datasets.load("us_taxes").loc["1950":"2006"]
    return 100 * np.log(data.iloc[:, 1:]), data.tax_change


def test_an_instrument_recovers_its_shock_whatever_its_sign_units_and_dates():
    Y, z = economy(np.random.default_rng(0), 20_000)
    fit = ck.fit_var(Y, 1)
    found = fit.identify(scheme := ck.external_instrument(z, "x"))
    assert_allclose(found.impact["x"], B[:, 0], atol=0.06)
    assert found.shocks["x"].std() == pytest.approx(1, abs=1e-3)
    assert_allclose(fit.irf(4, scheme).values[..., 0], TRUTH[..., 0], atol=0.06)
    assert_allclose(fit.fevd(1, scheme)["y"].iloc[0], [0.5, 0.5], atol=0.03)
    for same in 7 - 1e6 * z, z.to_numpy(), z.to_numpy()[1:]:
        assert_allclose(fit.identify(ck.external_instrument(same, "x")).impact, found.impact)
    assert_allclose(ck.fit_var(Y[["y", "x"]], 1).identify(scheme).impact.iloc[::-1], found.impact)
    history = fit.historical(scheme)
    assert_allclose(history["y"].sum(axis=1) + history.baseline.y, Y.y.iloc[1:], atol=1e-8)


def test_the_first_stage_is_whites_f_on_the_dates_that_have_the_instrument(taxes):
    (Y, z), fit = taxes, ck.fit_var(taxes[0], 4)
    z = z.loc["1960":].mask(z.index.year[40:] == 1975)
    stages = [
        sm.OLS(fit.resid[name].loc["1960":], sm.add_constant(z), missing="drop").fit(cov_type="HC0")
        for name in Y
    ]
    scheme = ck.external_instrument(z, "revenue")
    assert fit.identify(scheme).first_stage.statistic == pytest.approx(stages[0].fvalue)
    slopes = np.array([stage.params.iloc[1] for stage in stages])
    assert_allclose(fit.irf(0, scheme, unit=True).values.ravel(), slopes / slopes[0])


def test_a_variables_own_residual_as_instrument_puts_it_first_in_a_recursive_order(policy):
    fit = ck.fit_var(policy, 2)
    found = fit.irf(8, ck.external_instrument(fit.resid.funds_rate, "funds_rate"))
    assert_allclose(
        found.values, fit.irf(8, ["funds_rate", "inflation", "unemployment"]).only(shocks="funds_rate").values
    )


def test_on_impact_the_var_and_the_projection_agree_in_estimate_error_and_set(taxes):
    Y, z = taxes
    ours = ck.fit_var(Y, 4, "trend").irf(0, ck.external_instrument(z, "revenue"), "anderson_rubin", unit=True)
    theirs = ck.local_projections(Y, "revenue", 0, 4, "trend", instrument=z)
    assert_allclose(ours.values, theirs.values)
    assert_allclose([ours.se, ours.lower, ours.upper], [theirs.se, theirs.lower, theirs.upper], 1e-5, 1e-9)


def test_ramey_and_zubairys_multipliers_are_as_printed_and_as_in_r(r_electives):
    data = ck.datasets.load("military_news")
    found = ck.local_projections(data, "spending", 15, instrument=data.news, multiplier=True)
    assert found["gdp", "spending"][[7, 15]].round(2).tolist() == [0.66, 0.71]
    assert_allclose([found.values[7, 2, 0], found.se[7, 2, 0]], r_electives["multiplier"], 1e-6)
    assert_allclose(found["spending", "spending"], 1)


@pytest.mark.parametrize(("strength", "is_bounded"), [(0.7, True), (0.5, False)])
def test_an_anderson_rubin_set_ends_where_the_instrument_is_just_significant(strength, is_bounded):
    Y, z = economy(np.random.default_rng(1), 200, strength)
    X, found = sm.add_constant(Y.shift().assign(z=z)), ck.local_projections(Y, "x", 2, 1, instrument=z)
    ends, hole = found.interval("y", "x").loc[2], found.hole("y", "x")
    assert np.isfinite(ends).all() == (2 not in hole.index) == is_bounded
    for end in ends if is_bounded else hole.loc[2]:
        test = sm.OLS(Y.y.shift(-2) - end * Y.x, X, missing="drop").fit(
            cov_type="HAC", cov_kwds={"maxlags": 2, "use_correction": True}
        )
        assert abs(test.tvalues["z"]) == pytest.approx(1.959964)
    assert found.first_stage.statistic == pytest.approx(
        sm.OLS(Y.x, X, missing="drop").fit(cov_type="HC1").tvalues["z"] ** 2
    )


def test_an_unbounded_set_can_still_rule_out_zero(taxes):
    found = ck.local_projections(taxes[0], "revenue", 8, 4, "trend", instrument=taxes[1]).only(
        variables="gdp"
    )
    (start, end), ends = found.hole("gdp", "revenue").loc[8], found.interval("gdp", "revenue").loc[8]
    assert start < 0 < end and np.isinf(ends).all() and "* -1.1" in said(found).replace("−", "-")


def test_the_widgets_samples_are_instrumented_as_one_would_be():
    y, x, z = np.random.default_rng(0).standard_normal((3, 50, 2))
    x += z
    estimate, F, wald, robust = (each[0] for each in instrumented(y, x, z, -1))
    y, x, z = y[:, 0], x[:, 0], z[:, 0]
    assert [F, robust] == pytest.approx([sm.OLS(w, z).fit(cov_type="HC0").fvalue for w in (x, y + x)])
    assert wald == pytest.approx((estimate + 1) ** 2 * (z @ x) ** 2 / np.sum((z * (y - estimate * x)) ** 2))


def test_weakness_is_put_in_words_in_every_table_and_picture(taxes):
    (Y, z), fit = taxes, ck.fit_var(taxes[0], 8, "trend")
    scheme, projected = (
        ck.external_instrument(z, "revenue"),
        ck.local_projections(Y, "revenue", 12, instrument=z),
    )
    sets = fit.irf(8, scheme, "anderson_rubin", unit=True)
    for result in (
        fit.identify(scheme),
        fit.fevd(4, scheme),
        fit.historical(scheme),
        sets,
        projected,
        ck.table(sets),
    ):
        assert "The instrument is weak" in said(result)
    assert "unbounded" in said(sets) and np.isinf(sets.interval("gdp", "revenue")).all(axis=None)
    assert sets.interval("revenue", "revenue").loc[0].tolist() == pytest.approx([1, 1])
    for result in sets, projected, fit.irf(8, scheme):
        assert "is weak" in " ".join(
            text.get_text() for text in ck.plot(result).findobj(lambda o: hasattr(o, "get_text"))
        )
    news = ck.datasets.load("military_news").loc["1947":]
    assert "led by 1950Q3" in said(
        ck.local_projections(news, "spending", 7, instrument=news.news, multiplier=True)
    )


def test_slips_are_explained(taxes):
    (Y, z), fit = taxes, ck.fit_var(taxes[0], 2)
    scheme = ck.external_instrument(z, "revenue")
    monthly = z.to_timestamp().resample("MS").ffill().to_period("M")
    slips = {
        "no variable called 'tax'": lambda: fit.identify(ck.external_instrument(z, "tax")),
        "at least 10 values": lambda: fit.identify(ck.external_instrument(0 * z, "gdp")),
        "by construction": lambda: fit.identify(ck.external_instrument(Y.gdp.shift(), "gdp")),
        "same length": lambda: fit.identify(ck.external_instrument(z.to_numpy()[9:], "gdp")),
        "different dates": lambda: ck.local_projections(
            Y, "gdp", 2, instrument=z.to_timestamp().resample("YS").sum()
        ),
        r"x = x.*sum\(min_count=1\)": lambda: fit.identify(ck.external_instrument(monthly, "gdp")),
        r"x = ck.dated\(x\).*sum\(min_count=1\)": lambda: ck.local_projections(
            Y, "gdp", 2, instrument=monthly.set_axis(monthly.index.astype(str))
        ),
        r"x = x.groupby.*year\).sum\(min_count=1\)": lambda: ck.local_projections(
            Y.groupby(Y.index.year).mean(), "gdp", 2, instrument=z
        ),
        "no dates to match": lambda: ck.local_projections(
            np.diff(Y, axis=0), "y1", 2, instrument=z.reset_index(drop=True)
        ),
        "needs residuals": lambda: fit.process.irf(4, scheme),
        "unit=True": lambda: fit.irf(4, scheme, "anderson_rubin"),
        "are for ck.external_instrument": lambda: fit.irf(4, bands="anderson_rubin"),
        "identification as certain": lambda: fit.irf(4, scheme, "monte_carlo"),
        "nearer the middle": lambda: fit.identify(ck.changing_variance("1951Q1")),
    }
    for words, slip in slips.items():
        with pytest.raises(ValueError, match=words):
            slip()


def test_a_change_of_variance_recovers_b_and_says_when_it_cannot():
    rng, scheme = np.random.default_rng(0), ck.changing_variance(9999)
    found = (fit := ck.fit_var(stormy(rng, 20_000, [3, 1]), 1)).identify(scheme)
    assert_allclose(found.ratios, [1, 9], 0.06)
    assert_allclose(found.impact / np.diag(found.impact), [[1, -1], [0.5, 1]], atol=0.04)
    assert_allclose(found.impact @ found.impact.T, fit.sigma, 1e-9)
    for part in found.shocks.loc[:9999], found.shocks.loc[10_000:]:
        assert part.x @ part.y == pytest.approx(0, abs=1e-6)
    assert "not identified" not in said(found)
    assert "not identified" in said(ck.fit_var(stormy(rng, 20_000, [2, 2]), 1).irf(4, scheme))


def covered(responses, truth):
    low, high, start, end = responses.interval(1, 0).join(responses.hole(1, 0)).T.to_numpy()
    return np.mean((low <= truth) & (truth <= high) & ~((start < truth) & (truth < end)))


@pytest.mark.slow
@pytest.mark.parametrize("strength", [0.9, 0.4, 0.1, 0])
def test_anderson_rubin_sets_cover_however_weak_the_instrument_and_other_bands_do_not(strength):
    rng, hits, F = np.random.default_rng(2), {}, []
    for i in range(500):
        Y, z = economy(rng, 300, strength)
        fit, scheme = ck.fit_var(Y, 1), ck.external_instrument(z, "x")
        found = {
            f"VAR, {kind}": fit.irf(4, scheme, kind, 200, rng, unit=True)
            for kind in ("anderson_rubin", "delta", "bootstrap", "block")[: 4 if i < 300 else 2]
        }
        found |= {
            f"LP, {kind}": ck.local_projections(Y, "x", 4, 1, instrument=z, bands=kind)
            for kind in ("anderson_rubin", "delta")
        }
        for name, responses in found.items():
            hits.setdefault(name, []).append(covered(responses, TRUTH[:, 1, 0]))
        F.append(found["LP, delta"].first_stage.statistic)
    shares = {name: np.mean(each) for name, each in hits.items()}
    print(f"Median F {np.median(F):.1f}:", {name: f"{share:.1%}" for name, share in shares.items()})
    assert all(0.925 < share < 0.975 for name, share in shares.items() if "anderson" in name)
    assert min(shares.values()) > 0.91 if strength > 0.5 else strength > 0.2 or shares["VAR, delta"] < 0.9


@pytest.mark.slow
def test_a_monthly_design_with_many_controls_and_few_dates_of_the_instrument():
    rng, process, impact = np.random.default_rng(0), ck.VAR(0.5 * np.eye(6) + 0.05), 0.65 * np.eye(6) + 0.35
    truth, hits = (process.irf(4, "none").values @ impact[0])[:, 1], []
    for _ in range(300):
        eta = rng.standard_normal((396, 6))
        z = pd.Series(eta[:, 0] + rng.standard_normal(396) / 2).iloc[-150:]
        hits.append(
            covered(ck.local_projections(process.filter(eta @ impact), 0, 4, 12, instrument=z), truth)
        )
    print(f"With 74 regressors and 150 dates: {np.mean(hits):.1%}")
    assert 0.91 < np.mean(hits) < 0.975


@pytest.mark.slow
def test_multipliers_shocks_of_one_deviation_and_rare_events():
    rng, hits = np.random.default_rng(3), {}
    ratio = TRUTH[:, 1, 0].cumsum() / TRUTH[:, 0, 0].cumsum()
    for _ in range(500):
        Y, z = economy(rng, 300, 0.9)
        found = {"multiplier": (ck.local_projections(Y, "x", 4, 1, instrument=z, multiplier=True), ratio)}
        found["one s.d., half the dates"] = (
            ck.fit_var(Y, 1).irf(4, ck.external_instrument(z[150:], "x"), "delta"),
            TRUTH[:, 1, 0],
        )
        for events in 30, 4:
            rare = z.where(z.abs().rank(ascending=False) <= events, 0)
            found[f"{events} events"] = ck.local_projections(Y, "x", 4, 1, instrument=rare), TRUTH[:, 1, 0]
        assert "every band too narrow" in said(found["4 events"][0]) and "too narrow" not in said(
            found["30 events"][0]
        )
        for name, pair in found.items():
            hits.setdefault(name, []).append(covered(*pair))
    shares = {name: np.mean(each) for name, each in hits.items()}
    print({name: f"{share:.1%}" for name, share in shares.items()})
    assert shares.pop("4 events") < 0.88 and all(0.91 < share < 0.975 for share in shares.values())


@pytest.mark.slow
def test_bands_under_a_change_of_variance_cover():
    rng, hits, scheme = np.random.default_rng(4), [], ck.changing_variance(199)
    for _ in range(300):
        fit = ck.fit_var(stormy(rng, 400, [3, 1]), 1)
        first = int(fit.identify(scheme).ratios.argmax())
        truth = TRUTH[:, 1 - first, 0] / B[first, 0]
        found = [fit.irf(4, scheme, kind, 200, rng, unit=True) for kind in ("delta", "bootstrap", "block")]
        hits.append(
            [
                np.mean((r.lower[:, 1 - first, first] <= truth) & (truth <= r.upper[:, 1 - first, first]))
                for r in found
            ]
        )
    print("Delta, bootstrap and block bands cover", np.mean(hits, axis=0).round(3))
    assert np.all(abs(np.mean(hits, axis=0) - 0.95) < [0.025, 0.03, 0.05])  # blocks run narrow, as elsewhere


@pytest.mark.slow
def test_the_sizes_of_the_tests_of_identification():
    def pvalues(rng):
        Y, z = economy(rng, 400, 0)
        first_stage = ck.fit_var(Y, 1).identify(ck.external_instrument(z, "x")).first_stage
        alike = ck.fit_var(stormy(rng, 400, [2, 2]), 1).identify(ck.changing_variance(199)).test
        return (
            first_stage.pvalue,
            ck.local_projections(Y, "x", 0, 1, instrument=z).first_stage.pvalue,
            alike.pvalue,
        )

    assert_size("First stage in a VAR and in projections; equal variance ratios", pvalues)
