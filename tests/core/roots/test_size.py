"""The size of the unit-root tests."""

import pytest

import coursekit as ck
from tests.helpers.sizes import assert_size, assert_too_large, noise, walk

pytestmark = pytest.mark.slow
TESTS = {
    "Dickey-Fuller t, no constant, T = 25": lambda rng: ck.adf(walk(rng, 25), "none", 0),
    "Dickey-Fuller coefficient, trend, T = 25": lambda rng: ck.adf(
        walk(rng, 25, 0, 1), "trend", 0, form="coefficient"
    ),
    "ADF t, AIC, AR(1) changes, T = 250": lambda rng: ck.adf(walk(rng, 250, 0.5)),
    "ADF coefficient, one lag, T = 250": lambda rng: ck.adf(walk(rng, 250, 0.5), lags=1, form="coefficient"),
    "Phillips-Perron t, T = 100": lambda rng: ck.phillips_perron(walk(rng, 100)),
    "Phillips-Perron coefficient, AR(1) changes, T = 1,000": lambda rng: ck.phillips_perron(
        walk(rng, 1000, 0.3), form="coefficient"
    ),
    "DF-GLS, T = 50": lambda rng: ck.dfgls(walk(rng, 50), lags=0),
    "DF-GLS, trend, BIC, AR(1) changes, T = 250": lambda rng: ck.dfgls(
        walk(rng, 250, 0.5, 1), "trend", "bic"
    ),
    "KPSS, trend, T = 250": lambda rng: ck.kpss(noise(rng, 250), "trend"),
    "KPSS, AR(1), T = 1,000": lambda rng: ck.kpss(noise(rng, 1000, 0.3)),
}


@pytest.mark.parametrize("name", TESTS)
def test_size(name):
    assert_size(name, lambda rng: TESTS[name](rng).pvalue)


DISTORTED = {
    "ADF t, trend, AIC, AR(1) changes, T = 50": lambda rng: ck.adf(walk(rng, 50, 0.5), "trend"),
    "ADF t, trend, AIC, T = 100": lambda rng: ck.adf(walk(rng, 100), "trend"),
    "ADF coefficient, trend, four lags, T = 100": lambda rng: ck.adf(
        walk(rng, 100), "trend", 4, form="coefficient"
    ),
    "Phillips-Perron t, MA(1) changes with θ = −0.5, T = 100": lambda rng: ck.phillips_perron(
        ck.ARMA(1, -0.5).simulate(100, rng)
    ),
    "KPSS, AR(1) with φ = 0.9, T = 100": lambda rng: ck.kpss(noise(rng, 100, 0.9)),
}


@pytest.mark.parametrize("name", DISTORTED)
def test_size_is_too_large_where_the_docs_warn_of_it(name):
    assert_too_large(name, lambda rng: DISTORTED[name](rng).pvalue)
