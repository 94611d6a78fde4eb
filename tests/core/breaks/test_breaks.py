"""Break tests and estimates, against R's strucchange, published tables and brute force."""

import itertools
import tracemalloc

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.core.breaks._experiments import mean_shift_f
from coursekit.core.breaks._robust import robust_f
from coursekit.core.breaks._search import Segments
from coursekit.core.plumbing import _progress

NILE, RATE, SAVING = (
    ck.datasets.load("nile").flow,
    ck.datasets.load("real_rate").rate,
    ck.datasets.load("us_saving"),
)


def test_chow(r):
    test = ck.chow(SAVING.saving, SAVING.income, at=1981)
    assert [test.statistic, test.pvalue] == pytest.approx(r["breaks"]["chow"]) and str(test.date) == "1981"
    X, late = sm.add_constant(SAVING.income.to_numpy()), np.arange(26)[:, None] >= 12
    dummies = sm.OLS(SAVING.saving.to_numpy(), np.c_[X, X * late])
    robust = dummies.fit(cov_type="HC1").f_test(np.eye(4)[2:])
    assert ck.chow(SAVING.saving, SAVING.income, at=1981, cov="white").statistic == pytest.approx(
        robust.fvalue
    )
    assert_allclose(test.regimes.se.iloc[0], dummies.fit().bse[:2])


def test_sup_f_matches_strucchange(r, juice):
    cases = {
        "nile": (NILE, None),
        "calm_nile": (NILE[28:], None),
        "juice": (juice.change[:120], juice.fdd[:120]),
    }
    for name, (y, X) in cases.items():
        test, theirs = ck.sup_f(y, X), r["breaks"]["sup_f"][name]
        assert_allclose(test.path * (1 if X is None else 2), theirs["wald"], atol=1e-7)
        assert test.statistic == pytest.approx(test.path.max()) == ck.chow(y, X, at=test.date).statistic
    assert str(ck.sup_f(NILE).date) == "1898"
    assert_allclose(mean_shift_f(NILE.to_numpy()[:, None], 15)[:, 0], r["breaks"]["sup_f"]["nile"]["wald"])


def test_cusum_matches_strucchange(r):
    for name, test in ("nile", ck.cusum(NILE)), ("saving", ck.cusum(SAVING.saving, SAVING.income)):
        theirs = r["breaks"]["cusum"][name]
        assert_allclose(test.path, theirs["path"], atol=1e-8)
        assert test.statistic == pytest.approx(theirs["statistic"])
    # Brown, Durbin and Evans' limits
    critical = ck.cusum(np.random.default_rng(0).standard_normal(1000)).critical
    assert list(critical.values()) == pytest.approx([0.850, 0.948, 1.143], abs=0.025)


def test_recursive_residuals_wait_for_a_regressor_to_vary(juice):
    y, x = juice.change.loc["1950-04":"1960"], juice.fdd.loc["1950-04":"1960"]
    w = ck.cusum(y, x).resid
    before = y.loc[: w.index[0] - 1]
    assert len(before) > 3
    assert w @ w == pytest.approx((ck.ols(y, x).resid ** 2).sum() - (ck.ols(before, x).resid ** 2).sum())


@pytest.mark.parametrize("name", ["real_rate", "fisher"])
def test_bai_perron_matches_strucchange(name, macro, r):
    y, X = (RATE, None) if name == "real_rate" else (macro.bill_rate, macro[["inflation", "unemployment"]])
    result, theirs = ck.bai_perron(y, X), r["breaks"][name]
    assert_allclose([result.rss, result.bic], [theirs["rss"], theirs["bic"]])
    assert [result.dates(m) for m in range(1, 6)] == [
        [y.index[n - 1] for n in rows] for rows in theirs["rows"]
    ]
    assert result.selected == np.argmin(theirs["bic"])
    assert_allclose(result.regimes(2).params, theirs["params"], atol=1e-8)
    rows = ck.bai_perron(y, X, cov="white").intervals(2).map(y.index.get_loc) + 1
    assert rows.to_numpy().tolist() == theirs["white"]
    rows = result.intervals(2).map(y.index.get_loc) + 1  # strucchange divides the variance by T
    assert np.abs(rows.to_numpy() - theirs["classic"]).max() <= 1


def test_prewhitened_errors_match_sandwich(r):
    se = ck.bai_perron(RATE, cov="hac").regimes(2).se.loc["1972Q4 to 1980Q3", "const"]
    assert se == pytest.approx(r["breaks"]["regime_se"], rel=0.02)


def test_the_robust_statistics_are_the_published_ones():
    """As printed in the vignette of R's mbreaks, by mdl("rate", data = real, eps1 = 0.15)."""
    result = ck.bai_perron(RATE, cov="hac")
    against_none = [result.sup_f(m).statistic for m in range(1, 6)]
    assert against_none == pytest.approx([57.906, 43.014, 33.323, 24.771, 18.326], abs=5e-4)
    one_more = [result.sequential(m).statistic for m in range(4)]
    assert one_more == pytest.approx([57.906, 33.927, 14.725, 0.033], abs=5e-4)
    assert result.regimes(2).se["const"].tolist() == pytest.approx([0.155, 0.511, 0.603], abs=5e-4)


@pytest.mark.parametrize("cov", ["white", "hac"])
@pytest.mark.parametrize(("k", "designs", "precision"), [(1, 1, np.float32), (3, 1, float), (2, 200, float)])
def test_many_samples_at_once_give_the_dates_and_statistics_of_each_alone(cov, k, designs, precision):
    """Alone, a sample has double precision, and its HAC estimate sums over every lag."""
    rng = np.random.default_rng(0)
    X, e = rng.standard_normal((120, k, designs)), rng.standard_normal((121, 200))
    X[:, 0], e = 1, e[1:] + 0.5 * e[:-1]
    partitions = Segments(X, e.astype(precision), 20).cuts(3)
    together = robust_f(X, e.astype(precision), partitions, cov)
    for i in range(0, 200, 25):
        sample = X[..., [i % designs]], e[:, [i]]
        alone = Segments(*sample, 20).cuts(3)
        assert [cuts[0].tolist() for cuts in alone] == [cuts[i].tolist() for cuts in partitions]
        assert_allclose(together[:, [i]], robust_f(*sample, alone, cov), rtol=2e-4 if cov == "hac" else 1e-5)


@given(st.integers(0, 999), st.integers(16, 24), st.integers(0, 2), st.integers(1, 3))
def test_the_dynamic_programme_finds_what_trying_everything_finds(seed, T, k, m):
    rng, t = np.random.default_rng(seed), np.arange(T)
    y, X = rng.standard_normal(T), np.c_[np.ones(T), 1e6 + t, rng.standard_normal(T) * (t > 8)][:, : k + 1]

    def rss(cuts):
        parts = zip(np.split(y, cuts), np.split(X - [0, 1e6, 0][: k + 1], cuts), strict=True)
        return sum(np.sum((v - Z @ np.linalg.lstsq(Z, v)[0]) ** 2) for v, Z in parts)

    allowed = [c for c in itertools.combinations(range(T), m) if np.diff([0, *c, T]).min() >= 4]
    result = ck.bai_perron(y, X[:, 1:] if k else None, m, trim=4 / T)
    assert result.rss[m] == pytest.approx(min(map(rss, allowed)))
    assert result.rss[m] == pytest.approx(rss([date + 1 for date in result.dates(m)]))


@pytest.mark.parametrize(
    ("k", "sup_f", "udmax"),
    [(1, [8.58, 7.22, 5.96, 4.99, 3.91], 8.88), (2, [11.47, 9.75, 8.36, 7.19, 5.85], 11.70)],
)
def test_critical_values_are_near_bai_and_perrons(k, sup_f, udmax):
    """Their 5% values are k times ours, and come from 10,000 draws on a grid of 1,000 points."""
    y, x = np.random.default_rng(0).standard_normal((2, 1000))
    result = ck.bai_perron(y, x if k == 2 else None)
    tests = [*map(result.sup_f, range(1, 6)), result.udmax]
    assert [k * test.critical["5%"] for test in tests] == pytest.approx([*sup_f, udmax], rel=0.05)


def test_the_tests_agree_with_each_other():
    result, single = ck.bai_perron(NILE[28:]), ck.sup_f(NILE[28:])
    for test in result.sup_f(1), result.sequential(0):
        assert (test.statistic, test.pvalue) == pytest.approx((single.statistic, single.pvalue))
    assert (result.selected, result.selected_by_tests, result.dates(), len(result.intervals())) == (
        0,
        0,
        [],
        0,
    )


@pytest.mark.slow
@pytest.mark.parametrize(("cov", "scale", "phi"), [("classic", 1, 0), ("white", 2, 0), ("hac", 1, 0.4)])
def test_date_intervals_cover(cov, scale, phi):
    rng, late, held = np.random.default_rng(4), np.arange(600) >= 250, []
    for _ in range(500):
        y = late + ck.ARMA(phi).simulate(600, rng).to_numpy() * np.where(late, scale, 1)
        lower, _, upper = ck.bai_perron(y, max_breaks=1, cov=cov).intervals(1).iloc[0]
        held.append(lower <= 249 <= upper)
    print(f"{cov}: 95% intervals for the date cover {np.mean(held):.1%}")
    assert np.mean(held) == pytest.approx(0.95, abs=3.3 * np.sqrt(0.05 * 0.95 / 500))


@pytest.mark.parametrize(("jump", "kink"), [(0, 0.1), (0, 1), (2, 0.1)])
def test_date_intervals_cover_when_a_trend_breaks(jump, kink):
    rng, t, held = np.random.default_rng(5), np.arange(100), []
    for _ in range(300):
        y = (t > 49) * (jump + kink * (t - 49.5)) + rng.standard_normal(100)
        bounds = ck.bai_perron(y, t, max_breaks=1).intervals(1)
        held.append(bounds.lower[1] <= 49 <= bounds.upper[1])
    print(f"jump {jump}, kink {kink}: 95% intervals for the date cover {np.mean(held):.1%}")
    assert (
        np.mean(held) > 0.95 - 3.3 * np.sqrt(0.05 * 0.95 / 300)
        and bounds.columns.name == "by likelihood ratio"
    )


@pytest.mark.slow
@pytest.mark.parametrize("cov", ["classic", "white"])
def test_sup_f_holds_its_size_with_a_persistent_lag_of_y(cov):
    rng = np.random.default_rng(6)
    samples = (ck.ARMA(0.9).simulate(60, rng) for _ in range(200))
    size = np.mean([ck.sup_f(y, ck.lagged(y, 1), cov=cov).pvalue < 0.05 for y in samples])
    print(f"{cov}: with a lag of y, sup-F rejects {size:.1%} at the 5% level")
    assert size == pytest.approx(0.05, abs=3.3 * np.sqrt(0.05 * 0.95 / 200))


def test_the_tests_count_a_rise_and_fall_that_no_single_break_shows():
    t = np.arange(100)
    result = ck.bai_perron(np.random.default_rng(196).standard_normal(100) + ((t >= 40) & (t < 60)))
    assert result.sup_f(1).pvalue > 0.05 and result.selected_by_tests == 2


def test_a_regressor_that_is_constant_in_a_regime_can_still_be_printed_and_drawn():
    t = np.arange(100)
    result = ck.bai_perron(np.random.default_rng(0).standard_normal(100) + 3 * (t > 24), 1.0 * (t > 69))
    assert result.dates() == [24] and "nan" not in repr(result) and len(ck.plot(result).axes) == 3


def test_regimes_that_are_simulated_in_batches_of_different_sizes_are_combined():
    y, *X = np.random.default_rng(0).standard_normal((5, 330))
    result = ck.bai_perron(y + 9 * (np.arange(330) > 209), np.transpose(X), 1, cov="white")
    assert result.dates() == [209] and result.sequential(1).pvalue > 0.05


def test_a_long_sample_needs_little_memory_and_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "PATIENCE", 0)
    e, x = np.random.default_rng(0).standard_normal((2, 5000))
    tracemalloc.start()
    result = ck.bai_perron(e + x * np.repeat([0, 8, -4, 4, 4], 1000), x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.dates() == pytest.approx([999, 1999, 2999], abs=5) and peak < 1e9
    assert "Searching for breaks" in capsys.readouterr().err


def test_a_regime_in_which_nothing_moves():
    y = np.r_[3 + np.random.default_rng(0).standard_normal(60), np.full(40, 0.25)]
    result = ck.bai_perron(y)
    assert result.dates(1) == [59] and "nan" not in repr(result)
    with pytest.raises(ValueError, match="too calm for robust errors"):
        ck.bai_perron(y, cov="white")
