"""Tests for one break: Chow's at a known date, and sup-F at an unknown one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._dates import Axis, label
from ..plumbing._inputs import Array, Data
from ..plumbing._results import sample_text
from ..plumbing._tests import Distribution, Test, fisher
from ..roots._null import from_draws
from ._model import ERRORS, Model, f_ratio, model
from ._null import largest_f, robust_f_at, samples
from ._regimes import Regimes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BreakTest(Test):
    """A test, with the break `.date` (the last period of the old regime) and the fits in `.regimes`."""

    date: Any
    regimes: Regimes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SupF(BreakTest):
    """A break test, with the classic F statistic at every date that was searched in `.path`."""

    path: pd.Series


def chow(y: Data, X: Data = None, at: Any = None, *, cov: str = "classic") -> BreakTest:
    """Chow's (1960) test that the regression on a constant and X is the same before and after `at`.

    F = [(RSS − RSS₁ − RSS₂) / k] / [(RSS₁ + RSS₂) / (T − 2k)]. The date must not be chosen by looking at the
    data. `cov` is `"classic"`, `"white"` or `"hac"`.

    >>> round(chow([1, 2, 3, 6, 7, 8], at=2).statistic, 1)
    37.5
    """
    fit = model(y, X, cov)
    (T, k), index, n = fit.X.shape, fit.y.index, fit.fewest
    possible = f"Choose a date from {label(index[n - 1])} to {label(index[T - n - 1])}."
    if at is None:
        raise ValueError(
            f"Give the last period of the old regime, as at=…. {possible} If it is unknown, use ck.sup_f."
        )
    cut = Axis(index).position(at, "at") + 1
    if min(cut, T - cut) < n:
        raise ValueError(
            f"A break after {label(at)} leaves one side with fewer than {n} observations. {possible}"
        )
    regimes = Regimes(fit, [cut])
    _ = regimes.params  # each side must have a fit of its own
    if cov == "classic" or min(cut, T - cut) >= 200 * k:
        null = fisher(k, T - 2 * k)
    else:
        null = from_draws("robust F", robust_f_at(fit, cut, regimes._e))
    date, notes = regimes.dates[0], [f"{ERRORS[cov]} {sample_text(fit.y)}"]
    if cov == "classic" and samples(fit, None).lags:
        notes.append("With lags of y the F table is approximate. It rejects too often if y is persistent.")
    return BreakTest(
        f"Chow test on {fit.y.name}",
        regimes._f(),
        null=fit.null,
        alternative=f"{fit.subject} changed after {label(date)}",
        date=date,
        regimes=regimes,
        _distribution=null,
        _notes=notes,
    )


def f_path(fit: Model, h: int) -> pd.Series:
    """Chow's F at every date that leaves h observations on each side."""
    (T, k), pooled = fit.X.shape, fit.e @ fit.e
    F = f_ratio(pooled, np.maximum(fit.split_rss(h), 1e-15 * pooled), T, k, 1)
    return pd.Series(F, fit.y.index[h - 1 : T - h], name="F")


def sup_f_null(fit: Model, h: int, resid: Array) -> Distribution:
    return from_draws("sup-F", largest_f(fit, h, 1, resid)[0])


def sup_f(y: Data, X: Data = None, trim: float = 0.15, *, cov: str = "classic") -> SupF:
    """The largest Chow statistic over all dates but the first and last `trim` (Quandt 1960, Andrews 1993).

    Tables of the Wald form list k times this F. With `cov="white"` or `"hac"`, the date is still the one
    that fits best, and the statistic is the robust one at that date, as in Bai and Perron (1998). `qlr` takes
    the largest robust statistic of all dates, and can let only some of the coefficients change.

    >>> import coursekit as ck
    >>> str(sup_f(ck.datasets.load("nile").flow).date)
    '1898'
    """
    fit = model(y, X, cov)
    h = fit.shortest(trim, 1)
    path = f_path(fit, h)
    regimes = Regimes(fit, [h + int(path.argmax())])
    notes = [
        f"The best fit ends the old regime in {label(regimes.dates[0])}, of the dates from "
        f"{label(path.index[0])} to {label(path.index[-1])}.",
        f"{ERRORS[cov]} {sample_text(fit.y)}",
    ]
    if cov != "classic":
        notes[0] += (
            " The statistic is the robust F at that date, where the residual sum of squares is least. It may "
            "be far larger at another: ck.qlr gives the largest robust F of all dates."
        )
    return SupF(
        f"sup-F test on {fit.y.name}",
        regimes._f(),
        null=fit.null,
        alternative=f"{fit.subject} changed at some date",
        date=regimes.dates[0],
        regimes=regimes,
        path=path,
        _distribution=sup_f_null(fit, h, regimes._e),
        _notes=notes,
    )
