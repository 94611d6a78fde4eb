"""The size of the tests for breaks."""

import numpy as np
import pandas as pd
import pytest

import coursekit as ck
from tests.helpers.sizes import assert_size, assert_too_large, noise, walk

pytestmark = pytest.mark.slow
X, TREND = noise(np.random.default_rng(0), 250, 0.5), np.arange(40)


def after_a_break(rng):
    return ck.bai_perron(noise(rng, 100) + 6 * (np.arange(100) >= 40), max_breaks=1).sequential(1)


TESTS = {
    "Zivot-Andrews, level, T = 50": lambda rng: ck.zivot_andrews(walk(rng, 50), "level", 0),
    "Zivot-Andrews, slope, T = 100": lambda rng: ck.zivot_andrews(walk(rng, 100, 0, 1), "trend", 0),
    "Zivot-Andrews, both, one lag, T = 250": lambda rng: ck.zivot_andrews(walk(rng, 250, 0.5), "both", 1),
    "Chow, T = 20": lambda rng: ck.chow(noise(rng, 20), X[:20], at=7),
    "Chow, HAC, AR(1) errors, T = 250": lambda rng: ck.chow(noise(rng, 250, 0.5), at=124, cov="hac"),
    "Chow, White, a short regime, T = 100": lambda rng: ck.chow(noise(rng, 100), X[:100], at=14, cov="white"),
    "sup-F, a trend as regressor, T = 40": lambda rng: ck.sup_f(noise(rng, 40), TREND, trim=0.12),
    "sup-F, t(5) errors, T = 3,000": lambda rng: ck.sup_f(rng.standard_t(5, 3000)),
    "sup-F, White, heteroskedastic, T = 100": lambda rng: ck.sup_f(
        noise(rng, 100) * X[:100], X[:100], cov="white"
    ),
    "sup-F, HAC, AR(1) errors, T = 100": lambda rng: ck.sup_f(noise(rng, 100, 0.5), cov="hac"),
    "CUSUM, T = 40": lambda rng: ck.cusum(noise(rng, 40), TREND),
    "supF(2), a regressor, T = 60": lambda rng: ck.bai_perron(noise(rng, 60), X[:60], 2).sup_f(2),
    "UDmax, T = 100": lambda rng: ck.bai_perron(noise(rng, 100)).udmax,
    "UDmax, HAC, AR(1) errors, T = 100": lambda rng: (
        ck.bai_perron(noise(rng, 100, 0.5), None, 2, cov="hac").udmax
    ),
    "supF(2|1), T = 100": after_a_break,
}


@pytest.mark.parametrize("name", TESTS)
def test_size(name):
    assert_size(name, lambda rng: TESTS[name](rng).pvalue)


DISTORTED = {
    "Chow, with a lag of y at φ = 0.9, T = 100": lambda rng: ck.chow(
        y := pd.Series(noise(rng, 100, 0.9)), ck.lagged(y, 1), at=50
    ),
    "sup-F, HAC, AR(1) errors with φ = 0.8, T = 50": lambda rng: ck.sup_f(noise(rng, 50, 0.8), cov="hac"),
}


@pytest.mark.parametrize("name", DISTORTED)
def test_size_is_too_large_where_the_docs_warn_of_it(name):
    assert_too_large(name, lambda rng: DISTORTED[name](rng).pvalue)
