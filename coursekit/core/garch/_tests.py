"""Engle's test for ARCH, and the backtest of a value-at-risk."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import xlogy

from ..basics._lags import lag_matrix
from ..plumbing._data import pieces, sample, together
from ..plumbing._inputs import Array, Data, flag, probability, whole
from ..plumbing._mismatch import precedes
from ..plumbing._results import plural, pvalue_text, sample_text
from ..plumbing._tests import Test, chi_squared
from ._mean import returns


def arch_lm(r: Data, lags: int = 5, *, demean: bool = True) -> Test:
    """Engle's (1982) test: regress ε(t)² on a constant and its own lags. With no ARCH, T R² is χ²(lags).

    ε is r less its mean, or with `demean=False` r itself.

    >>> import coursekit as ck
    >>> arch_lm(ck.datasets.load("dem_gbp")).pvalue < 0.001
    True
    """
    r = returns(r, 2 * whole(lags, "lags", 1) + 3)
    e = (r - r.mean() if flag(demean, "demean") else r).to_numpy() / r.abs().max()
    rows = lag_matrix(e**2, lags := int(lags))
    if np.ptp(rows[:, 0]) < 1e-12 * rows.max():
        raise ValueError(f"The squares of {r.name} are constant, so there is nothing to test.")
    rows = rows - rows.mean(axis=0)
    fitted = rows[:, 1:] @ np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
    return Test(
        f"ARCH-LM test on {r.name}",
        float(len(rows) * (fitted @ fitted) / (rows[:, 0] @ rows[:, 0])),
        null=f"the last {plural(lags, 'square')} cannot predict the next",
        alternative="the variance is predictable",
        _distribution=chi_squared(lags),
        _notes=[sample_text(r)],
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Backtest(Test):
    """Kupiec's test, with the `.breaches` (True or False by date), their `.rate`, and Christoffersen's test
    of their `.independence`."""

    breaches: pd.Series
    rate: float
    independence: Test
    _y: pd.DataFrame  # the returns, and the value-at-risk


def _bernoulli(hits: Array, p: float | None = None) -> float:
    """The log-likelihood of independent trials, by default at their own rate."""
    p = hits.sum() / max(len(hits), 1) if p is None else p
    return float(xlogy(hits.sum(), p) + xlogy(len(hits) - hits.sum(), 1 - p))


def backtest(r: Data, value_at_risk: Data, level: float = 0.99) -> Backtest:
    """Did the loss −r exceed the value-at-risk as seldom as promised, a share 1 − level of the time?

    `value_at_risk` is one positive number, or a series of them. Kupiec's (1995) statistic is the likelihood
    ratio of the rate found against the rate promised. Christoffersen's (1998) asks whether a breach is more
    likely after a breach. Both are χ²(1), roughly, if at least ten or so breaches are expected.

    >>> import coursekit as ck
    >>> r = ck.datasets.load("dem_gbp").change
    >>> int(backtest(r, ck.fit_garch(r).value_at_risk(0.99)).breaches.sum())
    42
    """
    if np.ndim(value_at_risk) == 0:
        value_at_risk = np.full(len(r), value_at_risk)
    value_at_risk, r = pieces(value_at_risk, "value-at-risk"), pieces(r, "r")
    if value_at_risk[0].axis and r[0].axis and precedes(value_at_risk[0].axis, r[0].axis):
        raise ValueError(
            "The returns and the value-at-risk have no dates in common. To carry a fitted model past its "
            "sample, use fit.value_at_risk(level, r)."
        )
    data, p = sample(together(r, value_at_risk, ("r", "value-at-risk")), 10), 1 - probability(level)
    named, bound = str(data.columns[1]), data.iloc[:, 1]
    fitted = named.endswith("% value-at-risk")  # which is a gain wherever the fitted mean is high enough
    positive = (bound > 0).mean() >= 0.9 or (fitted and (-data.iloc[:, 0] > bound).mean() < 0.5)
    if data.shape[1] != 2 or not positive or p > 0.5:
        raise ValueError(
            "Give the returns, then one value-at-risk as a positive loss, and then its level, such as 0.99."
        )
    if not 0.1 < bound.abs().median() / data.iloc[:, 0].std() < 60:
        raise ValueError(
            "The returns and the value-at-risk are on different scales. Is just one of them in per cent?"
        )
    if fitted and named != f"{100 * level:g}% value-at-risk":
        raise ValueError(f"This is a {named}, but level is {level:g}. Give the level that it was made for.")
    breaches = (-data.iloc[:, 0] > bound).rename("breach")
    hits = breaches.to_numpy()
    before, after = hits[:-1], hits[1:]
    kupiec = 2 * (_bernoulli(hits) - _bernoulli(hits, p))
    markov = 2 * (_bernoulli(after[before]) + _bernoulli(after[~before]) - _bernoulli(after))
    independence = Test(
        "Christoffersen's test of independence",
        max(markov, 0),
        null="a breach is no more or less likely after a breach",
        alternative="breaches come in runs, or avoid each other",
        _distribution=chi_squared(1),
    )
    notes = [
        f"Breaches: {hits.sum()} ({hits.mean():.2%}), against {p * len(hits):.1f} expected. "
        f"Of them, {after[before].sum() or 'none'} came straight after another. "
        f"The p-value for independence is {pvalue_text(independence.pvalue)}.",
        sample_text(data.iloc[:, 0]),
    ]
    if p * len(hits) < 10:
        notes.append("So few breaches are expected that the p-values are rough.")
    return Backtest(
        f"Kupiec's backtest for {data.columns[0]}",
        max(kupiec, 0),
        null=f"breaches have a probability of {100 * p:.3g}%",
        alternative="the value-at-risk is wrong",
        breaches=breaches,
        rate=float(hits.mean()),
        independence=independence,
        _distribution=chi_squared(1),
        _notes=notes,
        _y=data,
    )
