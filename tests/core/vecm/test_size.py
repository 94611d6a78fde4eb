"""The size of the tests for cointegration, and the coverage of a VECM's bands."""

import numpy as np
import pytest

import coursekit as ck
from coursekit.core.vecm._experiments import trace_tests
from tests.helpers.sizes import DRAWS, assert_size, assert_too_large, coverage, pvalues, walks

pytestmark = pytest.mark.slow
TIED = ck.VECM([-0.3, 0.2, 0], [1, -1, 0], 0.3 * np.eye(3))


def residual(test, T, n, drift=0, **options):
    def run(rng):
        Y = walks(rng, T, n, drift)
        return test(Y[:, 0], Y[:, 1:], **options)

    return run


def path(T, case):
    """Deterministic terms for three series whose first two are tied, that need all of this case."""
    t = np.arange(T)[:, None]
    return sum([np.array([5, 0, 0]), 1.0 * t, np.array([0.2, 0, 0]) * t, t**2 / 20][: case - 1])


TESTS = {
    "Engle-Granger, two series, T = 30": residual(ck.engle_granger, 30, 2, lags=0),
    "Engle-Granger, four series, trend, BIC, T = 200": residual(
        ck.engle_granger, 200, 4, 1, lags="bic", trend="trend"
    ),
    "Phillips-Ouliaris coefficient, no lags, T = 200": residual(ck.phillips_ouliaris, 200, 2, lags=0),
    "Phillips-Ouliaris t, six series, no constant, T = 200": residual(
        ck.phillips_ouliaris, 200, 6, lags=2, trend="none", form="t"
    ),
}


@pytest.mark.parametrize("name", TESTS)
def test_size(name):
    assert_size(name, lambda rng: TESTS[name](rng).pvalue)


@pytest.mark.parametrize("case", range(1, 6))
def test_size_of_the_rank_tests(case):
    def both(rng):
        result = ck.johansen(TIED.simulate(500, rng) + path(500, case), 2, case)
        return [result.test(1, kind).pvalue for kind in ("trace", "max_eigen")]

    assert_size(f"trace and max-eigen, rank 1 of 3, case {case}, T = 500", both)


def test_size_of_the_tests_on_beta_and_alpha():
    def both(rng):
        fit = ck.fit_vecm(TIED.simulate(500, rng), 2, 1, 2)
        return fit.test_beta({"y1": 1, "y2": -1}).pvalue, fit.test_alpha("y3").pvalue

    assert_size("LR on β and on α, T = 500", both)


@pytest.mark.parametrize("case", [2, 4])
def test_size_of_the_trace_test_with_eight_trends(case):
    rng = np.random.default_rng(2)
    ranks = [trace_tests(rng.standard_normal((50, 3000, 8)).cumsum(axis=1), case)[1] for _ in range(30)]
    print(f"trace, eight trends, case {case}, T = 3,000: rejects {np.mean(np.array(ranks) > 0):.1%}")
    assert np.mean(np.array(ranks) > 0) == pytest.approx(0.05, abs=3.3 * np.sqrt(0.05 * 0.95 / 1500))


DISTORTED = {
    "trace, four walks, 4 lags, T = 60": lambda rng: ck.johansen(walks(rng, 60, 4), 4, 2).test(0),
    "trace, case 3 with no drift, last test, T = 200": lambda rng: ck.johansen(
        ck.VECM([-0.3, 0.2], [1, -1]).simulate(200, rng), 1
    ).test(1),
    "LR on β, T = 60": lambda rng: ck.fit_vecm(TIED.simulate(60, rng), 2, 1, 2).test_beta(
        {"y1": 1, "y2": -1}
    ),
    "Phillips-Ouliaris, a walk plus noise, T = 200": lambda rng: ck.phillips_ouliaris(
        walks(rng, 200, 1) + 2 * rng.standard_normal((200, 1)), walks(rng, 200, 1)
    ),
    "Engle-Granger, AIC, T = 100": residual(ck.engle_granger, 100, 2),
}


@pytest.mark.parametrize("name", DISTORTED)
def test_size_is_too_large_where_the_docs_warn_of_it(name):
    assert_too_large(name, lambda rng: DISTORTED[name](rng).pvalue)


def test_size_of_phillips_ouliaris_is_a_little_too_large_with_its_default_lags():
    found = pvalues(lambda rng: residual(ck.phillips_ouliaris, 200, 2)(rng).pvalue)
    print(f"Phillips-Ouliaris, T = 200: rejects {np.mean(found < 0.05):.1%}, and {np.mean(found < 0.1):.1%}")
    assert 0.05 < np.mean(found < 0.05) < 0.075 and 0.1 < np.mean(found < 0.1) < 0.14


def test_size_is_too_small_with_the_small_sample_factor():
    rng = np.random.default_rng(2)
    size = np.mean([ck.johansen(walks(rng, 60, 4), 4, 2, small_sample=True).rank > 0 for _ in range(DRAWS)])
    print(f"trace, four walks, 4 lags, T = 60, small_sample: rejects {size:.1%} at the 5% level")
    assert 0.01 < size < 0.05


@pytest.mark.parametrize("bands", ["delta", "monte_carlo", "bootstrap"])
def test_vecm_bands_cover(bands):
    def estimate(Y, rng):
        return ck.fit_vecm(Y, 2, 1, 2).irf(8, "cholesky", bands, 200, rng, level=0.9)

    assert coverage(f"{bands}, VECM", TIED, 300, estimate) == pytest.approx(0.9, abs=0.035)
