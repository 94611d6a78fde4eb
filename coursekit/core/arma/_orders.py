"""Choosing p and q by information criteria."""

import numpy as np
import pandas as pd

from ..plumbing._data import series
from ..plumbing._inputs import Data, choice, flag, whole
from ..plumbing._results import Report, Result, sample_text, starred
from ._fit import ARMAFit
from ._hill import Peak
from ._likelihood import Orders
from ._search import Search

CRITERIA = ("aic", "hq", "bic")


class OrderSelection(Result):
    """The tables `.loglik`, `.aic`, `.hq` and `.bic` (row p, column q), and each criterion's choice."""

    def __init__(self, fits: dict[tuple[int, int], ARMAFit]) -> None:
        self._fits = fits
        self.loglik, self.aic, self.hq, self.bic = (
            pd.Series({order: getattr(fit, name) for order, fit in fits.items()})
            .rename_axis(["p", "q"])
            .unstack()
            for name in ("loglik", *CRITERIA)
        )

    def order(self, criterion: str = "bic") -> tuple[int, int]:
        """The (p, q) at which `"aic"`, `"hq"` or `"bic"` is lowest."""
        choice(criterion, "criterion", CRITERIA)
        return min(self._fits, key=lambda order: getattr(self._fits[order], criterion))

    def best(self, criterion: str = "bic") -> ARMAFit:
        """The fitted model of that order."""
        return self._fits[self.order(criterion)]

    def to_frame(self) -> pd.DataFrame:
        columns = {"log-likelihood": "loglik"} | {name.upper(): name for name in CRITERIA}
        rows = {fit._name: [getattr(fit, part) for part in columns.values()] for fit in self._fits.values()}
        return pd.DataFrame(rows, list(columns)).T

    def _report(self) -> Report:
        chosen = {name: self.best(name) for name in CRITERIA}
        table = self.to_frame().map("{:.2f}".format)
        for name, fit in chosen.items():
            table.loc[fit._name, name.upper()] = starred(table.loc[fit._name, name.upper()], True)
        y = self._fits[0, 0]._y
        picks = "; ".join(f"{name.upper()} picks {fit._name}" for name, fit in chosen.items())
        return Report(f"Order selection for {y.name}", table, [sample_text(y), f"* {picks}."])


def select_arma(
    y: Data, max_p: int = 3, max_q: int = 3, d: int = 0, *, drift: bool = False
) -> OrderSelection:
    """Fit every ARIMA(p, d, q) up to these orders by exact likelihood, and score each by −2 log L + k C(T).

    k counts σ² and the mean too. C(T) is 2 for AIC, 2 log log T for HQ and log T for BIC. Each fit also
    starts from the two models just below it, so that a larger model does not end on a worse peak.

    >>> import coursekit as ck
    >>> select_arma(ck.ARMA(phi=[1.1, -0.5]).simulate(400, seed=3), max_p=3, max_q=1).order("bic")
    (2, 0)
    """
    max_p, max_q, d = whole(max_p, "max_p", high=24), whole(max_q, "max_q", high=12), whole(d, "d", high=3)
    if flag(drift, "drift") and d != 1:
        raise ValueError("drift=True needs d=1. Without differencing the mean is included.")
    data = series(y, need=max_p + max_q + d + 3, gaps=True)
    peaks: dict[tuple[int, int], Peak] = {}

    def find(search: Search) -> Peak:
        p, q = search.orders[:2]
        starts = [np.insert(peaks[p - 1, q].coefficients, p - 1, 0)] if p else []
        starts += [np.append(peaks[p, q - 1].coefficients, 0)] if q else []
        peaks[p, q] = search.maximise(tuple(starts), peaks.get((p - 1, q - 1)))
        return peaks[p, q]

    fits = {}
    for p, q in np.ndindex(max_p + 1, max_q + 1):
        fits[p, q] = ARMAFit(data, Orders(p, q), d=d, drift=drift, find=find)
    return OrderSelection(fits)
