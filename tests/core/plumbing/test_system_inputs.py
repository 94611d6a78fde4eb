"""Every estimator for several series takes the same inputs, and refuses the same ones."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import coursekit as ck
from tests.helpers.estimators import OF_SEVERAL as ESTIMATORS
from tests.helpers.estimators import PAIR as Y
from tests.helpers.estimators import QUARTERS

each_estimator = pytest.mark.parametrize(("estimate", "summary"), ESTIMATORS.values(), ids=ESTIMATORS)


@each_estimator
def test_containers_and_units_make_no_difference(estimate, summary):
    expected = summary(estimate(Y))
    for data in (
        Y.to_numpy(),
        Y.to_numpy().tolist(),
        Y.to_timestamp(),
        dict(Y),
        1e-6 * Y,
        1e9 * Y,
        Y * [1e-6, 1e9],
    ):
        assert_allclose(summary(estimate(data)), expected, rtol=1e-5, atol=1e-8)


@each_estimator
def test_results_print_and_plot_and_names_stay_text(estimate, summary):
    result = estimate(Y.rename(columns={"a": "<b>$x^{$"}))
    assert "nan" not in repr(result).lower() and len(repr(result).splitlines()) >= 3
    assert "<table" in result._repr_html_() and "<b>" not in result._repr_html_()
    figure = ck.plot(result)
    assert figure._repr_mimebundle_()[0]["image/png"]
    assert all(ax.get_title("left") and ax.get_xlabel() and ax.get_ylabel() for ax in figure.axes)


@each_estimator
def test_every_estimator_names_the_cause(estimate, summary):
    for data, words in [
        (Y.assign(b=3.0), "b is constant"),
        (Y.assign(b=np.arange(80)), "b is a straight line"),
        (Y.assign(b=Y.b.mask(QUARTERS == "2005Q2")), "b has a gap at 2005Q2"),
        (Y.assign(c=1 + Y.a - 2 * Y.b), "collinear: c is an exact combination of a and b"),
        (Y.assign(a=Y.a[:30], b=Y.b[40:]), "different dates"),
    ]:
        with pytest.raises(ValueError, match=words):
            estimate(data)


def test_ragged_ends_are_trimmed_and_the_sample_is_stated():
    assert "2001Q2 to 2018Q4 (71 observations)" in repr(ck.fit_var([Y.a[4:], Y.b[:-4]], 1))


MONTHS = Y.b.set_axis(pd.period_range("2000-01", periods=80, freq="M"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ck.fit_var(Y.a, 1), "at least two series"),
        (lambda: ck.fit_var(Y.to_numpy().T, 1), "transpose"),
        (lambda: ck.fit_var([Y.a, Y.a], 1), "'a' comes twice"),
        (
            lambda: ck.fit_var([Y.a, MONTHS], 1),
            r"a \(2000Q1 to 2019Q4\) and b \(2000-01 to 2006-08\) are on different",
        ),
        (lambda: ck.fit_var({"a": Y.a, "b": Y.b.to_timestamp()}, 1), "different dates"),
        (
            lambda: ck.fit_var(pd.concat([Y.a.to_timestamp(), MONTHS.to_timestamp()], axis=1, sort=True), 1),
            "different dates",
        ),
        (lambda: ck.engle_granger(Y.a, MONTHS), "different dates"),
        (lambda: ck.fit_var(Y, 26), "more lags than the data can carry.* at most 25 lags"),
        (lambda: ck.johansen(Y, 30), "more lags than the data can carry"),
        (lambda: ck.select_var(Y[:20]), "max_p = 8 is more lags"),
        (lambda: ck.fit_vecm(Y, 0, 1), "p must be a whole number from 1"),
        (lambda: ck.fit_var(Y.assign(c=Y.a.shift()), 1), "collinear: c follows exactly"),
        (lambda: ck.fit_var(Y, 1, exog=np.ones(80)), "collinear: x follows exactly"),
        (lambda: ck.fit_var(Y, 1, exog=np.arange(70)), "80 rows"),
        (lambda: ck.fit_var(Y, 1, exog=np.arange(80)).forecast(2), "give exog the values"),
        (
            lambda: ck.fit_var(Y, 1).granger("gdp", "a"),
            "no variable called 'gdp'. The variables are 'a', 'b'",
        ),
        (lambda: ck.fit_var(Y, 1).granger(Y.a, Y.b), "in quotes"),
        (lambda: ck.fit_var(Y, ck.select_var(Y)), "a whole result"),
        (lambda: ck.fit_var(Y, 1).granger("a", "a"), "both sides"),
        (lambda: ck.fit_var(Y, 2).portmanteau(2), "at least 3"),
        (lambda: ck.fit_var(Y, 1).irf(4, bands="hac"), "'delta', 'monte_carlo', 'bootstrap'"),
        (lambda: ck.fit_var(Y, 1).irf(4).interval("a", "b"), "no bands"),
        (lambda: ck.fit_var(Y, 1).irf(4, "long_run", unit=True), "its own variable"),
        (lambda: ck.local_projections(Y, "a", 60), "at most 33"),
        (lambda: ck.johansen(Y, 1, case=6), "from 1 to 5"),
        (lambda: ck.fit_vecm(Y, 1, 3), "rank must be a whole number from 0 to 2"),
        (lambda: ck.fit_vecm(Y, 1, 0).test_alpha("a"), "no relations"),
        (lambda: ck.fit_vecm(Y, 1, 1).test_alpha("a", "b"), "no room"),
        (lambda: ck.fit_vecm(Y, 1, 1).test_beta({"a": 1}), "restricts nothing"),
        (lambda: ck.fit_vecm(Y, 1, 1).test_beta([1, -1]), "as a dict"),
        (lambda: ck.engle_granger(Y.a, np.random.default_rng(0).normal(size=(80, 6))), "up to 6"),
        (lambda: ck.VAR([0.5, 0.2]), "square matrix"),
        (lambda: ck.VAR([[0.5, 0.2], [1]]), "rows of equal length"),
        (lambda: ck.VAR(np.eye(2), sigma=[[1, 2], [2, 1]]), "positive definite"),
        (lambda: ck.VAR(np.eye(2)).mean, "has a unit root"),
        (lambda: ck.VAR(9 * np.eye(2)).simulate(500), "explosive"),
        (lambda: ck.VECM([1, 2], [1, 2, 3]), "same shape"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
