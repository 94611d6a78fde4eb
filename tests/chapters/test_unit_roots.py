"""Each number and verdict that the unit-root chapter quotes, recomputed and then looked for in its prose."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import coursekit as ck
from coursekit.core.roots._null import null
from tests.helpers import notebooks
from tests.helpers.notebooks import exercises, mark, percentages, variables

W, says = ck.widgets, partial(notebooks.says, "03-unit-roots")
derived = partial(notebooks.derived, "03-unit-roots")


@pytest.fixture(scope="module")
def v():
    return SimpleNamespace(**variables("03-unit-roots"))


def test_it_has_its_exercises():
    assert len(list(exercises("03-unit-roots"))) >= 12


def test_trends_and_cycles(v):
    says(
        f"rose by {4 * v.slope:.1f}% a year",
        f"{v.intercept + v.slope * v.time.iloc[-1] - v.gdp.iloc[-1]:.0f} points below",
        f"was {-v.straight.cycle.iloc[-1]:.0f} points below its trend",
        f"For GDP it is {ck.acf(v.smooth.cycle)[1]:.2f}",
        f"It is {ck.acf(ck.hp_filter(v.pure_walk, 1600).cycle)[1]:.3f}",
        f"1/(1 - {v.permanent.fit.params.iloc[0]:.3f}) = {v.permanent.persistence:.3f}",
        f"of {v.permanent.cycle.std():.2f} against {v.smooth.cycle.std():.2f}",
    )
    assert abs(v.smooth.cycle.iloc[-1]) < 0.2 and v.permanent.cycle["2008Q4"] > 1


def test_spurious_regression(v):
    says(
        f"ratio is {(v.nonsense.params / v.nonsense.se).iloc[1]:.0f}, and $R^2$ is {v.nonsense.r2:.2f}",
        f"first autocorrelation is {ck.acf(v.nonsense.resid)[1]:.2f}",
        f"falls to {v.in_changes.r2:.4f}",
        f"at {percentages(W.spurious(T=500))[1]:.0f}%",
    )
    found = [percentages(w)[1] for w in (W.spurious(), W.spurious(0.9), W.spurious(form="differences"))]
    assert found == pytest.approx([75, 50, 5], abs=2)


def test_the_simulation_recovers_the_rules_of_thumb():
    for T in 100, 200:
        mean, fifth = (word.strip(",.") for word in W.dickey_fuller(T=T).meaning.split() if word[:2] == "0.")
        simulated = [int(text[2:]) for text in (mean, fifth)]  # in thousandths, as the widget prints them
        assert simulated == pytest.approx(np.round([1000 - 5300 / T, 1000 - 14100 / T]), abs=500 / T)
        says(f"{mean} and {fifth}")
    says(f"rejects in {percentages(W.dickey_fuller())[1]:.0f}% of samples")
    says(
        "from {:.2f} to {:.2f} to {:.2f}".format(
            *(null("t", c, 100).inverse(0.95) for c in ("none", "const", "trend"))
        )
    )
    for case in "none", "const", "trend":
        t, coefficient = (null(form, case, np.inf).inverse(0.95) for form in ("t", "coefficient"))
        says(f"| {t:.2f} | {coefficient:.1f} |")


def test_the_walk_approaches_brownian_motion():
    gaps = [W.brownian(T).meaning.split()[-3] for T in (10, 100, 1000)]
    says("are {} percentage points apart".format(*gaps), "is {1} points and then {2}".format(*gaps))


def test_size_and_power(v):
    def rate(*args, **options):
        return percentages(W.dickey_fuller(*args, **options))[0]

    says(
        f"The power is {rate(0.95):.0f}%",
        f"the power is {rate(0.9):.0f}%, and with a needless trend it is {rate(0.9, case='trend'):.0f}%",
        f"rejects in {rate(1, -0.5):.0f}% of samples",
        f"leave the size at {rate(1, -0.8, lags=4):.0f}%",
    )
    assert rate(0.95, T=250) < 50 < rate(0.95, T=300)
    assert rate(1, -0.5, lags=4) == pytest.approx(5, abs=1)
    powers = v.df_power, np.mean([ck.dfgls(sample, lags=0).pvalue < 0.05 for sample in v.samples])
    assert powers == pytest.approx((1 / 3, 1 / 2), abs=0.06)


def test_the_tests_on_real_data(v):
    inflation, output = v.macro.inflation, ck.adf(v.gdp, "trend")
    naive = v.by_hand.test("y(t-1)")
    assert naive.statistic == pytest.approx(v.inflation_adf.statistic) and v.inflation_adf.lags == 2
    assert v.old_tests.query("`DF-GLS` < 0.05").index.tolist() == ["production", "unemployment", "money"]
    says(
        f"$: {v.inflation_adf.statistic:.2f}",
        f"p-value is {v.inflation_adf.pvalue:.3f}, and not the {naive.pvalue:.3f}",
        f"sum to {1 + v.by_hand.params.iloc[1]:.3f}",
        f"is {output.statistic:.2f}, far above the critical value of {output.critical['5%']:.2f}",
        f"ADF, with a p-value of {ck.dfgls(inflation).pvalue:.3f}",
        f"emphatic, at {ck.phillips_perron(inflation).statistic:.2f}",
        f"first autocorrelation of {ck.acf(inflation.diff())[1]:.2f}",
        f"With a p-value of {v.inflation_kpss.pvalue:.3f}",
    )
    rejects = (v.rate_tests[["ADF", "KPSS"]] < 0.05).astype(int).to_numpy().tolist()
    assert rejects == [[1, 0], [0, 1], [0, 1], [1, 0], [1, 1]]
    assert v.old_tests.query("ADF < 0.05").index.tolist() == ["unemployment"]


def test_the_grid_bootstrap(v):
    grid, (low, high), widget = v.persistence, v.persistence.root, W.grid_bootstrap(1)
    says(
        f"from {grid.lower:.2f} to {grid.upper:.2f}",
        f"between {low:.3f} and {high:.3f}",
        f"from {np.log(0.5) / np.log(low):.0f} to {np.log(0.5) / np.log(high):.0f} quarters",
        f"from {v.gnp_grid.lower:.2f} to {v.gnp_grid.upper:.2f}",
        f"ends at {v.gnp_grid.normal[1]:.2f}",
        f"in only {percentages(widget)[1]:.0f}% of samples",
    )
    curve = mark(widget, 0, "bootstrap quantiles")
    assert np.interp(1, curve.x, curve.y) == pytest.approx(-2.9, abs=0.05)
    assert percentages(widget)[0] == pytest.approx(90, abs=2)


def test_the_verdicts_on_inflation_hang_on_the_lags(v):
    inflation = v.macro.inflation
    adf, kpss = ck.adf(inflation, lags=4).pvalue, ck.kpss(inflation, lags=15).pvalue
    says(f"no longer rejects (p = {adf:.3f})", f"neither does KPSS (p = {kpss:.3f})")
    assert min(adf, kpss) > 0.05 and ck.grid_bootstrap(inflation, lags=4).upper > 1
    assert "up to 5 percentage points" in W.brownian(300).meaning


def test_the_lasting_effect_depends_on_the_model_and_the_sample(v):
    whole, short = (ck.beveridge_nelson(y, 2, 2).persistence for y in (v.gdp, v.gdp.loc["1960":"2007"]))
    changes = ck.ARMA(0.6, 0.3, sigma=2)
    found = [changes.irf(3)[3], changes.irf(200).sum(), changes.long_run_variance]
    assert derived("lasting", phi=0.6, theta=0.3, sigma=2, j=3) == pytest.approx(found)
    says(f"psi(1)$ is {whole:.2f}.", f"same model gives {short:.2f}, as")


def test_brownian_moments_and_the_deeper_results(v):
    assert v.lopsided == pytest.approx([2 / np.pi * np.arcsin(0.1**0.5)] * 2, abs=0.02)
    walks = np.random.default_rng(0).standard_normal((50_000, 10)).cumsum(axis=1) / 10**0.5
    early, late, end = walks[:, 2], walks[:, 7], walks[:, 9]
    found = [np.mean(early * late), np.corrcoef(early, late)[0, 1], np.var(early - 0.3 * end)]
    assert derived("bridge", r=0.3, s=0.8) == pytest.approx(found, abs=0.01)
    assert v.sums.to_numpy() == pytest.approx((v.path[-1] ** 2 + np.array([-1, 1])) / 2, abs=0.01)
    fixed, moving = v.uniformity.to_numpy().T
    assert fixed[-1] > 0.87 and moving == pytest.approx(0.8, abs=0.02)


def test_the_flaws(v):
    level = ck.adf(v.gdp.loc["1985":], "const", lags=2)
    bonds = ck.adf(v.macro.bond_rate)
    assert level.pvalue > 0.05 and bonds.pvalue > 0.5 and ck.adf(v.macro.bond_rate.diff()).pvalue < 0.001
    line = np.arange(140) * 0.65
    samples = [ck.ARMA(0.5).simulate(140, seed) + line for seed in range(50)]
    assert not any(ck.adf(y, "const").pvalue < 0.05 for y in samples)
    says(f"The p-value is {level.pvalue:.2f}, and", f"its level is {bonds.pvalue:.2f}, so")


def test_the_case_study(v):
    inflation, sizes = v.macro.inflation, v.sizes.iloc[:, 0]
    adf, gls = (test(inflation, lags="maic") for test in (ck.adf, ck.dfgls))
    assert adf.lags == gls.lags == 4 and 0.05 < gls.pvalue < adf.pvalue < 0.1
    assert sizes["Phillips-Perron"] > 0.4 and sizes[["ADF", "DF-GLS"]].min() > 0.07
    assert sizes.filter(like="MAIC").max() < 0.075
    says(
        f"theta = {v.theta:.2f}$,",
        f"true unit root {sizes.iloc[0]:.0%} of",
        f"the p-values become {adf.pvalue:.3f} and {gls.pvalue:.3f}.",
    )


@pytest.mark.slow
def test_a_true_unit_root_often_has_a_stretch_that_looks_stationary(v):
    def looks_stationary(y):
        return ck.kpss(y, "trend").pvalue > 0.05 > ck.adf(y, "trend").pvalue

    paths = [v.permanent.fit.process.simulate(292, seed).cumsum().to_numpy() for seed in range(100)]
    share = np.mean([any(looks_stationary(y[i : i + 152]) for i in range(0, 141, 4)) for y in paths])
    assert share == pytest.approx(1 / 3, abs=0.1)


def test_the_verdicts_on_output_hang_on_the_sample_and_the_lags(v):
    table = v.gdp_tests
    assert table.KPSS.iloc[0] < 0.001 and table.ADF.iloc[0] > 0.5
    assert table.iloc[-1, :2].max() < 0.05 < table.KPSS.iloc[-1]
    assert [k for k in range(8) if ck.dfgls(v.macro.bill_rate, lags=k).pvalue < 0.05][:2] == [3, 5]
    for test in ck.adf, ck.dfgls:
        assert min(test(y, "trend", lags="maic").pvalue for _, y in v.logs.items()) > 0.05
    says(f"near rejecting, with {table.ADF.iloc[0]:.2f}, and")


def test_persistence_in_two_eras(v):
    early, late = (
        ck.grid_bootstrap(y) for y in (v.macro.inflation.loc[:"1983"], v.macro.inflation.loc["1984":])
    )
    assert late.upper < early.lower
    says(
        f"alpha$ runs from {early.lower:.2f} to {early.upper:.2f}, and since then from {late.lower:.2f}",
        f" to {late.upper:.2f}.",
    )


def test_the_deeper_figures(v):
    fixed, moving = v.uniformity.to_numpy().T
    says(f"column climbs from {fixed[0]:.2f} to {fixed[-1]:.2f}, on", f"is still at {moving[-1]:.2f}, and")


def test_the_program_arrives_at_the_airline_model(v):
    assert (v.automatic.order, v.automatic.seasonal) == ((0, 1, 1), (0, 1, 1, 12))
