"""A regression fitted in each regime: its standard errors, its F statistic and intervals for its dates."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..basics._regression import orthogonalise
from ..plumbing._dates import label, span
from ..plumbing._inputs import Array, probability
from ..plumbing._results import Report, Result, bracketed, estimates
from ._model import ERRORS, Model, f_ratio
from ._robust import robust_f, score_variance


class Regimes(Result):
    """`.params` and `.se` with a row for each regime, and `.dates`, `.fitted`, `.resid` and `.intervals`."""

    def __init__(self, model: Model, cuts: list[int]) -> None:
        self._model, self._y, self._cuts = model, model.y, cuts
        self._rows = [slice(*ends) for ends in pairwise([0, *cuts, len(model.y)])]
        self._e = np.concatenate(
            [model.e[i] - model.Q[i] @ np.linalg.lstsq(model.Q[i], model.e[i])[0] for i in self._rows]
        )
        self._rss = float(self._e @ self._e)
        if self._rss <= 1e-22 * (model.e @ model.e):
            raise ValueError(
                f"With breaks after {', '.join(map(label, self.dates))}, "
                f"the model gives {model.y.name} exactly. "
                "The series is deterministic, with no shocks to test the breaks against."
            )

    @property
    def dates(self) -> list[Any]:
        """The last period of each regime but the final one."""
        return self._y.index[[cut - 1 for cut in self._cuts]].tolist()

    @property
    def resid(self) -> pd.Series:
        return pd.Series(self._e, self._y.index, name="residuals")

    @property
    def fitted(self) -> pd.Series:
        return (self._y - self._e).rename("fitted")

    @cached_property
    def _fits(self) -> list[tuple[Array, Array, Array]]:
        """For each regime, with X = QR there: R, the coefficients b, and the covariance of Rb."""
        model, (T, k), fits = self._model, self._model.X.shape, []
        for rows in self._rows:
            e, where = self._e[rows], span(model.y.index[rows])
            try:
                Q, R = orthogonalise(model.X[rows], model.names)
            except ValueError as error:
                raise ValueError(f"In the regime {where}: {error} Or use longer regimes.") from None
            if model.cov == "classic":
                meat = np.eye(k) * self._rss / (T - k * len(self._rows))
            elif e @ e <= 1e-22 * self._rss:
                raise ValueError(
                    f'The regime {where} is too calm for robust errors. Use longer regimes, or cov="classic".'
                )
            else:
                meat = e.var() * score_variance((Q.T * e / e.std())[None], np.array([len(e)]), model.cov)[0]
            fits.append((R, np.linalg.solve(R, Q.T @ model.y.to_numpy()[rows]), meat))
        return fits

    def _table(self, rows: list[Array]) -> pd.DataFrame:
        spans = pd.Index([span(self._y.index[i]) for i in self._rows], name="regime")
        return pd.DataFrame(rows, spans, self._model.names)

    @property
    def params(self) -> pd.DataFrame:
        return self._table([b for _, b, _ in self._fits])

    @property
    def se(self) -> pd.DataFrame:
        sandwiches = [(bread := np.linalg.inv(R)) @ meat @ bread.T for R, _, meat in self._fits]
        return self._table([np.sqrt(np.diag(V)) for V in sandwiches])

    def _f(self) -> float:
        """F for equal coefficients in all regimes. With robust errors, it is a scaled Wald statistic."""
        model, (T, k), m = self._model, self._model.X.shape, len(self._cuts)
        if model.cov == "classic":
            return float(f_ratio(model.e @ model.e, self._rss, T, k, m))
        _ = self._fits  # each regime must have a fit of its own
        e = model.e[:, None] / self._e.std()
        return robust_f(model.Q[..., None], e, [np.array([self._cuts])], model.cov).item()

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """A confidence interval, `lower` to `upper`, for each `date`, cut off at the ends of the sample.

        The method is Bai's (1997) formula, or the likelihood ratio if a regressor trends or wanders.
        """
        model, level, found, h = self._model, probability(level), [], len(self._model.names) + 1
        trending, index = wanders(model.X), model.y.index
        for i, cut in enumerate(self._cuts):
            pair, (before, after) = self._fits[i : i + 2], self._rows[i : i + 2]
            shifts = [R @ (pair[1][1] - pair[0][1]) for R, _, _ in pair]
            n = np.diff([before.start, cut, after.stop])
            drift = np.array([d @ d for d in shifts]) / n
            noise = np.array([d @ meat @ d for d, (_, _, meat) in zip(shifts, pair, strict=True)]) / n
            if not noise.all():
                back, on = np.inf, np.inf
            elif trending:
                rss = model.split_rss(h, slice(before.start, after.stop))
                back, on = by_likelihood(rss, n[0] - h, drift, noise, level)
            else:
                back, on = by_formula(drift, noise, level)
            found.append(
                list(index[np.clip(cut - 1 + np.array([-back, 0, on]), 0, len(index) - 1).astype(int)])
            )
        columns = pd.Index(
            ["lower", "date", "upper"], name="by likelihood ratio" if trending else "by Bai's formula"
        )
        return pd.DataFrame(found, range(1, len(found) + 1), columns)

    def to_frame(self) -> pd.DataFrame:
        return estimates(*(x.rename_axis(columns="regressor").stack() for x in (self.params, self.se)))

    def _report(self) -> Report:
        table = bracketed(self.params, self.se)
        notes = [f"Standard errors are in brackets, and take the dates as known. {ERRORS[self._model.cov]}"]
        return Report(f"Regimes of {self._y.name}", table, notes)


def _tail(x: Array, r: float) -> Array:
    """Bai's (1997) limit for P(the estimate falls more than x to one side of the true date).

    r is drift over noise on the far side of the break, relative to this side.
    """
    root, c = np.sqrt(x), (1 + 2 * r) / (r * (1 + r))
    steep = root / np.sqrt(2 * np.pi) + c * special.erfcx((0.5 + r) * root / np.sqrt(2)) / 2
    return (x / 2 - 2 + (1 + 2 * r) * c) * special.ndtr(-root / 2) - np.exp(-x / 8) * steep


def by_formula(drift: Array, noise: Array, level: float) -> tuple[float, float]:
    """Periods before and after the estimate. One that can fall late means that the truth can be earlier.

    Moving a date away from a shift δ costs δ′xx′δ a period in fit, with some noise. `drift` holds the average
    of that cost in the regimes before and after the break, and `noise` holds its long-run variance.
    """
    x, ratio = np.linspace(0, 15, 3001) ** 2, drift / noise
    scaled = np.array([np.interp((level - 1) / 2, -_tail(x, r), x) for r in ratio[::-1] / ratio])
    early, late = scaled * noise / drift**2
    return np.ceil(late), np.ceil(early)


def by_likelihood(rss: Array, best: int, drift: Array, noise: Array, level: float) -> tuple[float, float]:
    """The same, from the dates that a likelihood-ratio test does not reject (as Hansen does for thresholds).

    Its critical value does not depend on how the cost is spread over time, so the regressors may trend.
    """
    kept = np.flatnonzero(rss <= rss[best] - 2 * np.log(1 - np.sqrt(level)) * np.max(noise / drift))
    return best - kept[0], kept[-1] - best


def wanders(X: Array) -> bool:
    """Whether a regressor trends, or has an autocorrelation above 0.95, so that its average is no guide."""
    return bool(np.any((np.diff(X[:, 1:], axis=0) ** 2).mean(axis=0) < 0.1 * X[:, 1:].var(axis=0)))
