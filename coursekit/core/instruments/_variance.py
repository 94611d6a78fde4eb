"""Identification by a change in the variances of the shocks (Rigobon 2003, Lanne and Lütkepohl 2008)."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._dates import Axis, label
from ..plumbing._inputs import Array, shown
from ..plumbing._results import p_is
from ..plumbing._tests import Test, chi_squared
from ..var._equations import Equations
from ..var._schemes import Reduced, aligned
from ._outside import Outside


def _unmixing(moments: Array, n: int) -> tuple[Array, Array]:
    """From the sums of εε′ before and after: each shock's later share, and as columns what makes it of ε."""
    before, after = moments.reshape(-1, 2, n, n).swapaxes(0, 1)
    root = np.linalg.inv(np.linalg.cholesky(before + after))
    shares, vectors = np.linalg.eigh(root @ after @ root.mT)
    return shares, root.mT @ vectors


def _distance(a: Array, b: Array, late: Array) -> float:
    """Wald's statistic, χ²(2), for two shocks whose variances change by one factor.

    Then (a² − b², 2ab), as a share of the regime's mean of a² + b², has the same mean in both regimes.
    """
    parts = [np.c_[a**2 - b**2, 2 * a * b, a**2 + b**2][rows] for rows in (~late, late)]
    first, second = (part[:, :2] / part[:, 2].mean() for part in parts)
    gap = second.mean(axis=0) - first.mean(axis=0)
    return float(gap @ np.linalg.solve(sum(u.T @ u / len(u) ** 2 for u in (first, second)), gap))


class ChangingVariance(Outside):
    """A change of variance, to be given to `irf`, `fevd`, `historical` or `identify`."""

    def __init__(self, at: Any) -> None:
        if not pd.api.types.is_scalar(at) or pd.isna(at):
            raise ValueError(f'at is the last date of the old regime, as in "1983Q4", but it is {shown(at)}.')
        self._at = at

    def _measure(self, fit: Equations, model: Reduced) -> None:
        from scipy.optimize import linear_sum_assignment  # slow to import

        e, n = fit.resid.to_numpy() / model.scale, len(model.names)
        late = np.arange(len(e)) > Axis(fit.resid.index).position(self._at, "at")
        if min(late.sum(), (~late).sum()) < 5 * n:
            raise ValueError(
                f"Each regime needs at least {5 * n} residuals. Choose a date nearer the middle."
            )
        rows = (np.c_[~late, late][:, :, None, None] * e[:, None, :, None] * e[:, None, None]).reshape(
            len(e), -1
        )
        self._moments = rows.mean(axis=0)
        self._rows = rows - np.where(np.c_[late], rows[late].mean(axis=0), rows[~late].mean(axis=0))
        (shares,), (W,) = _unmixing(self._moments, n)
        self._order = order = linear_sum_assignment(np.linalg.inv(W).T ** 2, maximize=True)[1]
        ratios = shares / (1 - shares) * (~late).sum() / late.sum()
        self._ratios, eta = pd.Series(ratios[order], model.names, name="variance ratio"), (e @ W).T[order]
        statistic, i, j = min((_distance(eta[i], eta[j], late), i, j) for i, j in combinations(range(n), 2))
        self._pair = f"the {model.names[i]} and {model.names[j]} shocks"
        self._test = Test(
            "Wald test of the two variance ratios that are hardest to tell apart",
            statistic,
            null=f"the variances of {self._pair} change by the same factor",
            alternative="they change by different factors, which identifies them",
            _distribution=chi_squared(2),
        )
        self._doubt = "Two shocks may be mixed up." if self._test.pvalue > 0.05 else ""

    def _words(self, model: Reduced) -> str:
        ratios = ", ".join(f"{ratio:.2f} ({name})" for name, ratio in self._ratios.items())
        doubt = (
            f" Those of {self._pair} may be equal ({p_is(self._test.pvalue)}), so they are not identified."
        )
        return (
            f"Identified by a change of variance after {label(self._at)}, and each named after a variable "
            f"that it moves most. Their sizes are those over the whole sample, and their variances were "
            f"multiplied by {ratios}.{doubt if self._doubt else ''}"
        )

    def _impact(self, model: Reduced) -> Array:
        W = _unmixing(self._moments + model.nudge, len(model.names))[1][..., self._order]
        B = np.linalg.inv(W).mT * np.sqrt(np.diagonal(W.mT @ model.sigma @ W, 0, 1, 2))[:, None]
        return B * np.where(np.diagonal(B, 0, 1, 2) < 0, -1, 1)[:, None]

    def _draws(self, model: Reduced, estimates: Reduced, near: Array) -> tuple[Array, Array]:
        return np.arange(len(model.phi)), aligned(self._impact(model), near)

    def _details(self, model: Reduced, nobs: int) -> dict[str, Any]:
        return {"test": self._test, "ratios": self._ratios}

    @property
    def _title(self) -> str:
        return f"Identification by a change of variance after {label(self._at)}"


def changing_variance(at: Any) -> ChangingVariance:
    """Identify all the shocks, if B stays the same while their variances change after the date `at`.

    Then Σ₁ = BB′ and Σ₂ = BΛB′, so the columns of B are the eigenvectors of Σ₂Σ₁⁻¹. They are told apart only
    if the variances change by different factors: `fit.identify(scheme)` has those `.ratios`, and their
    `.test`. Each shock is then scaled to a variance of one over the whole sample, so shares of variance are
    averages over both regimes.

    >>> import coursekit as ck
    >>> eta = np.random.default_rng(1).standard_normal((4000, 2)) * np.repeat([[1, 1], [3, 1]], 2000, axis=0)
    >>> Y = ck.VAR([[0.5, 0], [0, 0.5]]).filter(eta @ np.array([[1, 0.5], [-0.5, 1]]).T)
    >>> ck.fit_var(Y, 1).identify(changing_variance(1999)).ratios.round().tolist()
    [9.0, 1.0]
    """
    return ChangingVariance(at)
