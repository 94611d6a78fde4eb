"""The regression whose coefficients may break."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..basics._regression import orthogonalise, residuals
from ..plumbing._data import beside, require_shocks, sample
from ..plumbing._inputs import Array, Data, choice, number
from ..plumbing._results import plural
from ._search import Segments

ERRORS = {
    "classic": "The errors are taken to be uncorrelated, with one variance throughout.",
    "white": "The variance of the errors may differ between and within regimes (White).",
    "hac": "The errors may be autocorrelated, and differ between regimes (prewhitened HAC).",
}


def _fewest(k: int, cov: str) -> int:
    """The observations that a regime needs: more, if it is to have a variance of its own."""
    return k + 1 if cov == "classic" else 2 * k + 3


def f_ratio(pooled: Array | float, split: Array | float, T: int, k: int, m: Array | int) -> Array:
    """F for m breaks in k coefficients, from the residual sums of squares without them and with them."""
    return np.divide(pooled - split, m * k) / np.divide(split, T - (m + 1) * k)


@dataclass(frozen=True, eq=False)
class Model:
    """y on X, whose first column is the constant. Q spans X, and `e` is the residual with no break.

    Regressing e on Q within a regime leaves the same residuals as y on X, with less rounding error.
    """

    y: pd.Series
    X: Array
    names: list[str]
    Q: Array
    e: Array
    cov: str

    @property
    def subject(self) -> str:
        return "the mean" if len(self.names) == 1 else "the regression"

    @property
    def null(self) -> str:
        return f"{'the mean is' if len(self.names) == 1 else 'the coefficients are'} the same throughout"

    @property
    def fewest(self) -> int:
        return _fewest(len(self.names), self.cov)

    def segments(self, h: int, rows: slice = slice(None)) -> Segments:
        return Segments(self.Q[rows, :, None], self.e[rows, None], h)

    def split_rss(self, h: int, rows: slice = slice(None)) -> Array:
        """The residual sum of squares of these rows, with a break after each count from h to all but h."""
        segments, e = self.segments(h, rows), self.e[rows]
        return e @ e - (segments.head + segments.tail)[:, 0]

    def shortest(self, trim: float, breaks: int, changing: int | None = None) -> int:
        """The fewest observations that this trimming lets a regime have, if so many coefficients change."""
        fewest = _fewest(changing or len(self.names), self.cov)
        T, h = len(self.y), int(number(trim, "trim") * len(self.y) + 1e-9)
        if not 0 < trim <= 0.5:
            raise ValueError(
                f"trim is the shortest regime as a share of the sample, between 0 and 0.5, but it is {trim}. "
                "The usual choice is 0.15."
            )
        if h < fewest:
            raise ValueError(
                f"With trim={trim}, a regime could have just {h} of the {T} observations, and it needs at "
                f"least {fewest}. Raise trim to {np.ceil(100 * fewest / T) / 100:g}, "
                "or use a longer sample."
            )
        if (breaks + 1) * h > T:
            raise ValueError(
                f"With trim={trim}, each regime has at least {h} of the {T} observations, which leaves room "
                f"for {plural(T // h - 1, 'break')}. Use max_breaks={T // h - 1}, or a smaller trim."
            )
        return h


def model(y: Data, X: Data, cov: str = "classic") -> Model:
    choice(cov, "cov", ERRORS)
    if np.isscalar(X):
        raise ValueError(
            f"The second argument holds the regressors, but it is {X!r}. "
            "Give a date or a setting by its name, as in at=1981, trim=0.15 or max_breaks=3."
        )
    data = beside(y, X)
    names = ["const", *data.columns[1:]]
    data = sample(data, need=2 * _fewest(len(names), cov))
    y, X = data.iloc[:, 0], np.column_stack([np.ones(len(data)), data.to_numpy()[:, 1:]])
    require_shocks(y)
    Q, _ = orthogonalise(X, names)
    return Model(y, X, names, Q=Q, e=residuals(y.to_numpy(), Q, y.name), cov=cov)
