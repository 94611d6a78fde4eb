"""Under its null, each test rejects about as often as it says."""

import numpy as np
import pytest

from coursekit.core.basics._lags import divide

DRAWS = 1500


def noise(rng, T, phi=0):
    return divide(rng.standard_normal(T + 50), np.array([1, -phi]))[50:]


def walk(rng, T, phi=0, drift=0):
    """A unit root whose changes are an AR(1)."""
    return np.cumsum(drift + noise(rng, T, phi))


def walks(rng, T, n, drift=0):
    return (drift + rng.standard_normal((T, n))).cumsum(axis=0)


def pvalues(pvalue):
    """From seeded samples. Tests that share a sample and a fit may give several at once, a column each."""
    rng = np.random.default_rng(2)
    return np.array([pvalue(rng) for _ in range(DRAWS)]).reshape(DRAWS, -1)


def assert_size(name, pvalue):
    found = pvalues(pvalue)
    print(f"{name}: rejects {', '.join(f'{size:.1%}' for size in (found < 0.05).mean(0))} at the 5% level")
    for level in (0.05, 0.10):
        assert (found < level).mean(0) == pytest.approx(level, abs=3.3 * np.sqrt(level * (1 - level) / DRAWS))


def assert_too_large(name, pvalue):
    size = np.mean(pvalues(pvalue) < 0.05)
    print(f"{name}: rejects {size:.1%} at the 5% level")
    assert size > 0.05 + 3.3 * np.sqrt(0.05 * 0.95 / DRAWS)


def coverage(name, process, T, estimate, identify="cholesky"):
    """The share of 90% bands that hold the truth, over the responses at horizons 1 to 8 and 300 samples."""
    rng, truth, hits = np.random.default_rng(3), process.irf(8, identify).values[1:], []
    for _ in range(300):
        found = estimate(process.simulate(T, rng), rng)
        hits.append((found.lower[1:] <= truth) & (truth <= found.upper[1:]))
    print(f"{name}, T = {T}: covers {np.mean(hits):.0%}, and at worst {np.mean(hits, axis=0).min():.0%}")
    return np.mean(hits)
