"""Johansen's trace tests in many samples at once, indexed [sample, time, variable]."""

import numpy as np

from ..plumbing._inputs import Array
from ._johansen import CASES, canonical, limit


def trace_tests(samples: Array, case: int) -> tuple[Array, Array]:
    """The eigenvalues and the rank that `johansen(Y, 1, case)` gives in each sample."""
    (count, T, n), (trend, restricted, _) = samples.shape, CASES[case]
    terms = np.broadcast_to(
        np.linspace(-1, 1, T - 1)[:, None] ** np.arange(len(trend)), (count, T - 1, len(trend))
    )
    Z, k = np.concatenate([terms, samples[:, :-1], np.diff(samples, axis=1)], axis=2), len(trend) - restricted
    R = np.linalg.cholesky(Z.mT @ Z).mT
    values = canonical(R[:, k:, k:-n], R[:, k:, -n:])[0]
    trace = -(T - 1) * np.log1p(-values)[:, ::-1].cumsum(axis=1)[:, ::-1]
    rejected = trace > np.array([limit("trace", case, n - r).inverse(0.05) for r in range(n)])
    return values, rejected.cumprod(axis=1).sum(axis=1)
