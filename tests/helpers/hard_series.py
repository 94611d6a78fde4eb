"""Seeded ARMA series on which optimisers go wrong, and statsmodels' best effort on them."""

import warnings

import numpy as np
from statsmodels.tsa.arima.model import ARIMA

import coursekit as ck

KINDS = [
    "plain",
    "near unit root",
    "near-cancelling",
    "MA unit root",
    "far mean",
    "overfitted",
    "underfitted",
]


def case(seed):
    """(kind, y, p, q)"""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    p, q = rng.integers(1, 3, 2)
    ar, ma = rng.uniform(-0.85, 0.85, p), rng.uniform(-0.85, 0.85, q)
    if kind == "near unit root":
        ar[0] = rng.choice([0.97, 0.99, 0.999])
    elif kind == "near-cancelling":
        ma[0] = ar[0] + rng.uniform(-0.1, 0.1)
    elif kind == "MA unit root":
        ma[0] = rng.choice([-1, 0.97, 1])
    y = ck.ARMA(-np.poly(ar)[1:], np.poly(ma)[1:]).simulate(rng.choice([40, 100, 300]), seed=rng)
    if kind == "overfitted":
        p, q = p + 1, q + rng.integers(2)
    elif kind == "underfitted":
        p, q = [(0, q), (p, 0), (1, 1)][rng.integers(3)]
    return kind, y.to_numpy() + 1e6 * (kind == "far mean"), int(p), int(q)


def statsmodels_loglik(y, p, q):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return ARIMA(y - y.mean(), order=(p, 0, q)).fit(method_kwargs={"maxiter": 500}).llf
        except np.linalg.LinAlgError:
            return -np.inf
