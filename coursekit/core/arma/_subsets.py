"""Choosing which lags of an autoregression to keep: best subset and the lasso."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ..basics._lags import lag_matrix, shifted
from ..basics._regression import OLSFit, ols, orthogonalise, penalties, residuals
from ..plumbing._data import series
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._results import Report, Result, sample_text, starred


def _explained(G: Array, c: Array, subsets: Array) -> Array:
    """The explained sum of squares c′G⁻¹c of each subset of regressors, where G = X′X and c = X′y."""
    b = np.linalg.solve(G[subsets[:, :, None], subsets[:, None, :]], c[subsets][..., None])
    return np.sum(b[..., 0] * c[subsets], axis=1)


def _best_subsets(G: Array, c: Array) -> list[Array]:
    """The best regressors of each size, found by trying them all."""
    by_size = (np.array(list(combinations(range(len(c)), k))) for k in range(1, len(c) + 1))
    return [subsets[_explained(G, c, subsets).argmax()] for subsets in by_size]


def lasso_path(G: Array, c: Array) -> tuple[Array, Array]:
    """The b that minimises ½ b′Gb − c′b + κ Σ|b|, at each κ where a regressor enters or leaves.

    Between those knots the path is a straight line, on which c − Gb = ±κ for the regressors in the
    model (Efron, Hastie, Johnstone and Tibshirani 2004).
    """
    b, penalty = np.zeros(len(c)), np.abs(c).max()
    active = np.arange(len(c)) == np.abs(c).argmax()
    knots, path = [penalty], [b]
    while penalty > 0:
        slack, direction = c - G @ b, np.zeros(len(c))
        direction[active] = np.linalg.solve(G[np.ix_(active, active)], np.sign(slack[active]))
        with np.errstate(divide="ignore", invalid="ignore"):  # how far κ must fall for each event
            enters = [(penalty - sign * slack) / (1 - sign * G @ direction) for sign in (1, -1)]
            events = np.where(active, -b / direction, enters)
        falls = np.where(events > 1e-12 * knots[0], events, np.inf).min(axis=0)
        fall = min(falls.min(), penalty)
        active ^= falls <= fall + 1e-12 * knots[0]
        b, penalty = np.where(active, b + fall * direction, 0), penalty - fall
        knots.append(penalty)
        path.append(b)
    return np.array(knots), np.array(path)


@dataclass(frozen=True, repr=False, eq=False)
class LagSelection(Result):
    """The chosen `.lags`, their OLS `.fit`, and `.scores`, the criterion for each set of lags considered.

    For the lasso, `.path` has the standardised coefficients against the penalty κ. Otherwise it is None.
    """

    lags: tuple[int, ...]
    fit: OLSFit
    scores: dict[tuple[int, ...], float]
    path: pd.DataFrame | None
    _name: str  # of the criterion

    def to_frame(self) -> pd.DataFrame:
        rows = {", ".join(map(str, lags)) or "none": score for lags, score in self.scores.items()}
        return pd.DataFrame({self._name: rows}).rename_axis("lags")

    def _report(self) -> Report:
        cells = [starred(f"{score:.2f}", lags == self.lags) for lags, score in self.scores.items()]
        title = f"{'Best-subset' if self.path is None else 'Lasso'} choice of lags for {self.fit._y.name}"
        notes = [sample_text(self.fit._y), "* marks the choice. Each set of lags is scored by its OLS fit."]
        return Report(title, self.to_frame().assign(**{self._name: cells}), notes)


def select_lags(y: Data, max_lags: int, method: str = "subset", criterion: str = "bic") -> LagSelection:
    """Choose any subset of lags 1 to `max_lags` for an autoregression, all on one common sample.

    `method="subset"` tries every subset (up to 18 lags). `"lasso"` tries those on the path of
    min (1/2n) Σe² + κ Σ|φ|, with y and its lags standardised. `criterion` is `"aic"`, `"hq"` or `"bic"`.

    >>> import coursekit as ck
    >>> select_lags(ck.ARMA(phi=[0.5, 0, 0, 0.3]).simulate(500, seed=1), max_lags=6).lags
    (1, 4)
    """
    lasso = choice(method, "method", ["subset", "lasso"]) == "lasso"
    m = whole(max_lags, "max_lags", 1, 200)
    if m > 18 and not lasso:
        raise ValueError(
            f'{m} lags have {2**m:,} subsets, too many to try. Use at most 18, or method="lasso".'
        )
    y = series(y, need=2 * m + 3)
    Z = lag_matrix(y.to_numpy(), m)
    Z, n = Z - Z.mean(axis=0), len(Z)
    penalty = penalties(n)[choice(criterion, "criterion", penalties(n))]
    # This refuses a series that its own lags fit exactly.
    residuals(Z[:, 0], orthogonalise(Z[:, 1:], [f"lag {j + 1}" for j in range(m)])[0], y.name)
    correlation = np.corrcoef(Z, rowvar=False)
    G, c = correlation[1:, 1:], correlation[1:, 0]

    path = None
    if lasso:
        knots, coefficients = lasso_path(G, c)
        path = pd.DataFrame(coefficients, pd.Index(knots, name="κ"), pd.RangeIndex(1, m + 1, name="lag"))
    subsets = [np.flatnonzero(b) for b in coefficients[1:]] if lasso else _best_subsets(G, c)
    scores = {}
    for subset in [np.empty(0, int), *subsets]:
        sigma2 = Z[:, 0].var() * (1 - _explained(G, c, subset[None])[0])
        score = n * (np.log(2 * np.pi * sigma2) + 1) + (len(subset) + 2) * penalty
        scores[tuple((subset + 1).tolist())] = float(score)
    lags = min(scores, key=scores.__getitem__)
    fit = ols(y.iloc[m:], shifted(y.to_frame(), list(lags)) if lags else None)
    return LagSelection(lags, fit, scores, path, criterion.upper())
