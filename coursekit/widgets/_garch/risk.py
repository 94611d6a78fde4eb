"""Value-at-risk on a real series, out of sample."""

from functools import cache

import numpy as np
from scipy import special

from ... import datasets
from ...charts import band, line
from ...charts._common import series_panel
from ...charts._pictures.garch import breaches_panel
from ...core.garch import _shocks
from ...core.garch._fit import GARCHFit, fit_garch, returns
from ...core.garch._tests import backtest
from ...core.plumbing._dates import span
from ...core.plumbing._inputs import Data, probability
from ...core.plumbing._results import pvalue_text
from .._controls import Choice
from .._engine import Widget
from .._frame import View


def value_at_risk(
    r: Data = None, level: float = 0.99, model: str = "constant", dist: str = "normal"
) -> Widget:
    """A model is fitted to the first half of the returns `r`, and its value-at-risk is tested on the second.

    By default they are the daily changes in the price of oil.

    >>> value_at_risk(model="GARCH").meaning
    'Breaches: 60, against 42 promised. ...'
    """
    if r is None:
        r = 100 * np.log(datasets.load("oil").price).diff().rename("Oil price, daily change, %")
    r = returns(r, 200)
    if (r > 0).all():
        raise ValueError(
            "These values are all positive, so there are no losses. Give returns, and not prices."
        )
    past, future = r.iloc[: len(r) // 2], r.iloc[len(r) // 2 :]
    nu = _shocks.likeliest_nu(((past - past.mean()) / past.std()).to_numpy() ** 2)

    @cache
    def fitted(model: str, dist: str) -> GARCHFit:
        return fit_garch(past, dist=dist, asymmetric=model == "GJR")

    def draw(level: float, model: str, dist: str) -> View:
        if model == "constant":
            loss = -past.mean() - past.std() * _shocks.quantile(1 - level, nu if dist == "t" else None)
            bound = (0 * future + loss).rename(f"{100 * level:g}% value-at-risk")
        else:
            bound = fitted(model, dist).value_at_risk(level, r).iloc[len(past) :]
        test, days, p = backtest(future, bound, level), np.arange(1, len(future) + 1), 1 - level
        margin = -special.ndtri(0.025) * np.sqrt(days * p * level)
        counts = (
            band(
                future.index,
                np.maximum(days * p - margin, 0),
                days * p + margin,
                label="95% at each date, if right",
                color="orange",
            ),
            line(future.index, days * p, label="promised", color="orange"),
            line(test.breaches.cumsum(), label="found", width=2),
        )
        name = "A constant variance" if model == "constant" else f"A {model} model"
        return View(
            breaches_panel(test),
            series_panel("Breaches so far", future, *counts, unit="count"),
            model=f"{name} with {dist} draws, fitted on {span(past.index)}",
            meaning=f"Breaches: {test.breaches.sum()}, against {p * len(future):.0f} promised. "
            f"The p-value is "
            f"{pvalue_text(test.pvalue)} for their number (Kupiec), and "
            f"{pvalue_text(test.independence.pvalue)} for their independence.",
        )

    return Widget(
        draw,
        level=Choice(level, sorted({0.95, 0.975, 0.99, 0.995, 0.999, probability(level)}), label="level"),
        model=Choice(model, ["constant", "GARCH", "GJR"], label="variance"),
        dist=Choice(dist, ["normal", "t"], label="draws"),
    )
