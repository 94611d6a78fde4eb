"""The QLR test, against R's strucchange, one regression for each date, and its size."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import coursekit as ck
from coursekit.core.breaks._wald import Wald, newey_west, peak, tabulated
from tests.helpers.sizes import noise

NILE = ck.datasets.load("nile").flow
INFLATION = ck.datasets.load("us_macro").inflation.loc[:"2019"]
THREE_LAGS = ck.lagged(INFLATION, 3)


@pytest.mark.parametrize(
    ("errors", "theirs", "date"),
    [
        ({"cov": "classic"}, [2.15290741, 53.73564217, 4.62885301, 21.23500539], "2008Q3"),
        ({"cov": "white"}, [6.18844487, 57.57321994, 14.68531460, 9.99587386], "2009Q2"),
        ({"cov": "hac", "lags": 4}, [6.96857960, 66.72016042, 28.59911638, 14.32015110], "2009Q1"),
    ],
)
def test_qlr_matches_strucchange(errors, theirs, date):
    """The first, largest, last and mean value of Fstats(y ~ lags, from = 0.15, vcov. = ...).

    The robust covariances are vcovHC(type = "HC0") and NeweyWest(lag = 4, prewhite = FALSE, adjust = FALSE).
    """
    test = ck.qlr(INFLATION, THREE_LAGS, draws=99, **errors)
    found = [test.path.iloc[0], test.statistic, test.path.iloc[-1], test.path.mean()]
    assert_allclose(4 * np.array(found), theirs, rtol=1e-8)
    assert str(test.date) == date and len(test.path) == 170
    assert ("Do not use Andrews'" in repr(test)) == (errors["cov"] != "classic")


@settings(max_examples=12)
@given(
    st.integers(0, 999),
    st.lists(st.integers(0, 2), min_size=1, unique=True),
    st.sampled_from([("classic", "nonrobust", None), ("white", "HC0", None), ("hac", "HAC", 2)]),
)
def test_the_path_is_that_of_one_regression_for_each_date(seed, changing, errors):
    (cov, kind, lags), rng, names = errors, np.random.default_rng(seed), np.array(["const", "a", "b"])
    y, X = rng.standard_t(4, 30), pd.DataFrame(rng.standard_normal((30, 3)), columns=names).assign(const=1.0)
    test = ck.qlr(y, X[["a", "b"]], list(names[changing]), 0.4, cov, lags=lags, draws=99)
    for date, F in test.path.items():
        Z = np.c_[X, X.to_numpy()[:, changing] * (np.arange(30) > date)[:, None]]
        fit = sm.OLS(y, Z).fit(cov_type=kind, cov_kwds={"maxlags": lags} if lags else None)
        assert pytest.approx(fit.f_test(np.eye(Z.shape[1])[3:]).fvalue) == F
    changes = list(test.regression.params.index[3:])
    assert test.regression.test(changes).statistic == pytest.approx(test.statistic)


@pytest.mark.parametrize("lags", [0, 1, 10, 11, 25])
def test_moving_sums_give_newey_and_wests_weighted_sum(lags):
    g = np.random.default_rng(0).standard_normal((4, 2, 30))
    weights = toeplitz(np.maximum(1 - np.arange(30) / (lags + 1), 0))
    assert_allclose(newey_west(np.pad(g, [(0, 0), (0, 0), (0, lags)]), lags), g @ weights @ g.mT)


def test_sup_f_is_qlr_with_classic_errors_and_says_how_it_differs_with_others():
    ours, single = ck.qlr(NILE[28:]), ck.sup_f(NILE[28:])
    assert [ours.statistic, ours.pvalue] == pytest.approx([single.statistic, single.pvalue])
    assert ours.date == single.date and "qlr" not in repr(single)
    assert "ck.qlr" in repr(ck.sup_f(NILE, cov="white"))


def test_the_large_sample_values_are_near_strucchanges():
    """Those come from samples of 1,000, whose peaks are a little lower than the limit's."""
    ratios = np.divide([tabulated(q, 0.15) for q in (1, 2, 4, 10)], [8.6085, 5.7799, 4.0564, 2.6963])
    assert ((ratios > 1) & (ratios < 1.03)).all()


def test_a_grid_of_dates_gives_the_peaks_of_all_dates():
    e = np.random.default_rng(0).standard_normal((500, 400))
    F = Wald(1, None).path(np.ones((1, 1, 400)), e, range(60, 341))
    assert peak(F[::10], 10).mean() == pytest.approx(F.max(axis=0).mean(), rel=0.02)


def test_the_result_is_seeded_printed_drawn_and_stored():
    test, again = (ck.qlr(NILE[28:], cov="hac", draws=99, seed=1) for _ in range(2))
    assert test.pvalue == again.pvalue == pickle.loads(pickle.dumps(test)).pvalue
    assert "Newey-West" in test._repr_html_() and len(ck.plot(test).axes) == 2
    assert ck.qlr(NILE, cov="white", draws=99).pvalue == 0.01


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"breaking": "slope"}, "The coefficients are 'const', 'x'"),
        ({"breaking": []}, "breaking is empty"),
        ({"lags": 2}, 'add cov="hac"'),
        ({"trim": 0.02}, "Raise trim to 0.03"),
    ],
)
def test_bad_settings_are_explained(options, words):
    with pytest.raises(ValueError, match=words):
        ck.qlr(NILE, np.arange(100), **options)


def test_the_advice_on_a_regressor_that_is_constant_in_a_regime_works():
    t = np.arange(100)
    spell, step = (pd.Series(1.0 * on, NILE.index, name="war") for on in ((t > 42) & (t < 48), t > 42))
    with pytest.raises(ValueError, match=r'breaking=\["const"\]'):
        ck.qlr(NILE, spell)
    assert str(ck.qlr(NILE, spell, breaking=["const"], draws=99).date) == "1898"
    with pytest.raises(ValueError, match=r"after 1913 .* X already allows for a break there"):
        ck.qlr(NILE, step, breaking="const")


def test_a_peak_near_the_end_comes_with_a_caution():
    assert "only 42 observations" in ck.qlr(INFLATION, THREE_LAGS, cov="white", draws=99)._repr_html_()
    assert "Caution" not in repr(ck.qlr(NILE, cov="white", draws=99))


def with_a_lag(rng):
    y = pd.Series(noise(rng, 61, 0.9))
    return y, ck.lagged(y, 1)


def heteroskedastic(rng):
    X = rng.standard_normal((80, 2))
    return X[:, 0] * rng.standard_t(5, 80), X


def wild_inflation(rng):
    """The AR(3) that was fitted with no break, driven by its own residuals with random signs."""
    fit, y = ck.ols(INFLATION, THREE_LAGS), INFLATION.dropna().tolist()[:3]
    const, *phi = fit.params
    for e in fit.resid * rng.choice([-1, 1], fit.nobs):
        y.append(const + np.dot(phi, y[:-4:-1]) + e)
    return pd.Series(y), ck.lagged(pd.Series(y), 3)


def rejections(name, sample, n, **options):
    """How often the p-value rejects at 5%, how often the table does, and how often there is a caution."""
    rng = np.random.default_rng(2)
    tests = (ck.qlr(*sample(rng), draws=99, seed=rng, **options) for _ in range(n))
    found = [
        (t.pvalue < 0.05, t.statistic > tabulated(len(t.breaking), 0.15), "p-value may" in "".join(t._notes))
        for t in tests
    ]
    size, table, warned = np.mean(found, axis=0)
    print(f"QLR, {name}: rejects {size:.1%} of {n}, and by the table {table:.1%}; warns in {warned:.0%}")
    return size, table, warned


SIZES = {
    "classic, the constant, a lag of y at φ = 0.9, T = 60": (with_a_lag, 250, {"breaking": "const"}),
    "White, 3 coefficients, heteroskedastic t(5), T = 80": (heteroskedastic, 200, {"cov": "white"}),
    "White, inflation's AR(3), T = 241": (wild_inflation, 60, {"cov": "white"}),
    "HAC, AR(1) errors with φ = 0.5, T = 100": (lambda rng: [noise(rng, 100, 0.5)], 200, {"cov": "hac"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SIZES)
def test_the_size_holds_where_the_table_rejects_too_often(name):
    sample, n, options = SIZES[name]
    (size, table, _), margin = rejections(name, sample, n, **options), 3.3 * np.sqrt(0.05 * 0.95 / n)
    assert size == pytest.approx(0.05, abs=margin) and table > 0.05 + margin


DISTORTED = {
    "White, χ²(1) errors, T = 60": (lambda rng: [rng.chisquare(1, 60)], "white"),
    "HAC, AR(1) errors with φ = 0.8, T = 50": (lambda rng: [noise(rng, 50, 0.8)], "hac"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", DISTORTED)
def test_the_size_is_too_large_where_the_printout_warns_of_it(name):
    size, _, warned = rejections(name, DISTORTED[name][0], 250, cov=DISTORTED[name][1])
    assert size > 0.05 + 3.3 * np.sqrt(0.05 * 0.95 / 250) and warned > 0.75
