"""The same numbers give the same result, under any index, in any container, and in any order of columns."""

import pickle
import tracemalloc
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import coursekit as ck
from tests.helpers.calendars import REGULAR, SPELLINGS, WITH_CLOSURES, N
from tests.helpers.estimators import OF_ONE, OF_SEVERAL, PAIR, SALES

INDEXES = {**REGULAR, **WITH_CLOSURES, **{f"written as {name}": index for name, index in SPELLINGS.items()}}
indexes = st.sampled_from(sorted(INDEXES)).map(lambda name: INDEXES[name][N - 80 :])
ESTIMATORS = {**OF_ONE, **{f"{name} of several": pair for name, pair in OF_SEVERAL.items()}}
CONTAINERS = {
    "frame": pd.DataFrame,
    "dict": lambda data: dict(pd.DataFrame(data)),
    "list": lambda data: [y for _, y in pd.DataFrame(data).items()],
    "nullable": lambda data: data.astype("Float64"),
    "objects": lambda data: data.astype(object),
}
TAKE_A_TABLE = {"evaluate", "chow", "diebold_mariano", "arch_lm", "fit_garch", "garch_forecast"}
TAKE_A_TABLE |= {f"{name} of several" for name in ("engle_granger", "phillips_ouliaris", "fit_ecm")}


def data_for(name):
    return SALES if name in OF_ONE else PAIR


@cache
def usual(name):
    return ESTIMATORS[name][0](data_for(name))


def same_or_explained(name, index, container, change):
    estimate, summary = ESTIMATORS[name]
    data = data_for(name).set_axis(index)
    contain = pd.DataFrame if name in TAKE_A_TABLE else CONTAINERS[container]
    if change == "reversed":
        with pytest.raises(ValueError, match="out of order"):
            estimate(contain(data.iloc[::-1]))
    elif change == "repeated":
        with pytest.raises(ValueError, match=r"two values for"):
            estimate(contain(data.set_axis(index[[*range(40), 39, *range(41, 80)]])))
    else:
        assert_allclose(summary(estimate(contain(data))), summary(usual(name)), rtol=1e-6, atol=1e-9)


cases = indexes, st.sampled_from(sorted(CONTAINERS)), st.sampled_from([None, None, "reversed", "repeated"])


@settings(max_examples=150)
@given(st.sampled_from(sorted(ESTIMATORS)), *cases)
def test_any_estimator_under_any_index_and_container(name, index, container, change):
    same_or_explained(name, index, container, change)


@pytest.mark.slow
@pytest.mark.parametrize("name", ESTIMATORS)
@settings(max_examples=15)
@given(index=cases[0], container=cases[1], change=cases[2])
def test_each_estimator_under_any_index_and_container(name, index, container, change):
    same_or_explained(name, index, container, change)


THREE = ck.VAR(0.5 * np.eye(3) + 0.1, names=list("abc")).simulate(80, 2)
BY_NAME = {
    "ols": lambda X: ck.ols(X["a"], {k: X[k] for k in X if k != "a"}, cov="hac").se[["b", "c"]],
    "fit_arma": lambda X: ck.fit_arma(X["a"], 1, 0, exog=[X[k] for k in X if k != "a"]).params[["b", "c"]],
    "cusum": lambda X: ck.cusum(X["a"], [X[k] for k in X if k != "a"]).statistic,
    "engle_granger": lambda X: ck.engle_granger(X["a"], {k: X[k] for k in X if k != "a"}).statistic,
    "granger": lambda X: ck.fit_var(X, 2).granger("a", "b").statistic,
    "forecast": lambda X: ck.fit_var(X, 2).forecast(2).mean[list("abc")],
    "irf": lambda X: ck.fit_var(X, 1).irf(3, list("cab"), "delta").interval("a", "b"),
    "johansen": lambda X: ck.johansen(list(X.values()), 2).trace,
    "pca": lambda X: ck.pca(X).eigenvalues,
}


@settings(max_examples=60)
@given(
    st.sampled_from(sorted(BY_NAME)),
    indexes,
    st.permutations("abc"),
    st.lists(st.tuples(st.integers(0, 6), st.integers(74, 80)), min_size=3, max_size=3),
)
def test_columns_in_any_order_and_with_ragged_ends(name, index, order, ends):
    ragged = {k: THREE[k].set_axis(index).iloc[a:b] for k, (a, b) in zip(order, ends, strict=True)}
    shared = THREE.iloc[max(a for a, _ in ends) : min(b for _, b in ends)]
    assert_allclose(BY_NAME[name](ragged), BY_NAME[name](dict(shared)), rtol=1e-4)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_results_can_be_pickled_after_they_are_printed(name):
    printed = repr(result := usual(name))
    assert repr(pickle.loads(pickle.dumps(result))) == printed


def test_models_can_be_pickled_and_then_used():
    X, fit = THREE.set_axis(SPELLINGS["whole numbers"][:80]), ck.fit_var(THREE, 1)
    scheme = ck.sign_restrictions({"demand": {"a": "+"}}, draws=20)
    for result in (
        ck.fit_arma(X.a[:70], 1, 0, exog=X.b),
        ck.fit_favar(ck.datasets.load("us_panel").iloc[:80, :9], 0, 2, 1),
        ck.count_factors(ck.datasets.load("us_panel").iloc[:80]),
        ck.backtest(SALES - 2.5, 2.0, 0.9),
        ck.GARCH(0.1, 0.1, 0.8),
        ck.datasets.card("nile"),
        fit.historical(),
        fit.fevd(2),
        fit.identify(ck.ab_restrictions({"b": ["a"]})),
        fit.identify("long_run"),
        fit.irf(2, scheme),
    ):
        printed = repr(result)
        assert repr(pickle.loads(pickle.dumps(result))) == printed


def peak(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_no_forecast_builds_a_matrix_of_the_sample_by_the_steps():
    y = ck.ARMA(0.5, 0.3).simulate(5000, 0)
    fits = ck.fit_arma(y.mask(y.index == 9), 1, 1), ck.fit_arma(y, 1, 0, 1, method="css"), ck.decompose(y, 4)
    for fit in *fits, ck.fit_garch(y), ck.fit_var([y.rename("y"), y.shift(9)], 1):
        assert peak(lambda fit=fit: fit.forecast(1000)) < 8 * 5000 * 1000 / 10


def test_delta_bands_need_no_more_memory_for_more_coefficients():
    Y = ck.VAR(0.5 * np.eye(16)).simulate(300, 0)
    small, large = (peak(lambda p=p: ck.fit_var(Y, p).irf(12, bands="delta")) for p in (1, 6))
    assert large < 1.5 * small
