"""Tests for a unit root in the residuals of a regression in levels: Engle-Granger and Phillips-Ouliaris."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..plumbing import _data
from ..plumbing._data import sample
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._names import joined
from ..plumbing._results import figure, sample_text
from ..plumbing._tests import Distribution
from ..roots._dickey_fuller import FORMS, chosen_lags, regression, schwert
from ..roots._long_run import newey_west
from ..roots._null import RootTest, from_surface
from ..var._sample import TRENDS, Sample, prepared, triangle
from ._tables import SURFACES

MOST = 6  # series, counting y


def null(form: str, series: int, trend: str, rows: int) -> Distribution:
    """OLS makes the residuals look as stationary as it can, so each regressor moves this further left."""
    name = f"residual {'t' if form == 't' else 'Tπ'}, {series} series"
    return from_surface(name, SURFACES[f"{form} {series}", trend], rows)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ResidualTest(RootTest):
    """A test with `.lags` and `.nobs`, and the `.params` and `.resid` of the regression in levels."""

    params: pd.Series
    resid: pd.Series


def together(y: Data, X: Data, trend: str, need: int) -> Sample:
    data = _data.together(y, X)
    if list(data) == [data.columns[0]] * 2:  # as with two simulated series
        data.columns = ["y", "x"]
    return prepared(sample(data, need), TRENDS[choice(trend, "trend", TRENDS)])


def in_levels(data: Sample) -> tuple[pd.Series, pd.Series]:
    """The coefficients and residuals of the first series on the others and the deterministic terms."""
    y, X, names = data.Y.iloc[:, 0], np.hstack([data.terms, data.Y.iloc[:, 1:]]), data.trend + data.names[1:]
    R = triangle(np.column_stack([X, y]), [*names, y.name])
    b = np.linalg.solve(R[:-1, :-1], R[:-1, -1])
    return pd.Series(b, names), (y - X @ b).rename("equilibrium error")


def relation_text(name: str, params: pd.Series) -> str:
    terms = "".join(
        f" {'−' if b < 0 else '+'} {figure(abs(b))}{'' if x == 'const' else f' {x}'}"
        for x, b in params.items()
    )
    return f"{name} ={terms}".replace("= + ", "= ").replace("= − ", "= −")


class _FirstStep:
    def __init__(self, y: Data, X: Data, trend: str) -> None:
        self.data, self.trend = together(y, X, trend, 20), trend
        if (n := len(self.data.names)) > MOST:
            raise ValueError(
                f"There are {n} series, and this test is tabulated for up to {MOST}. Use ck.johansen."
            )
        self.params, self.resid = in_levels(self.data)
        self.z: Array = (self.resid / self.resid.abs().max()).to_numpy()

    def test(
        self, name: str, statistic: float, *, form: str, lags: int, rows: int, note: str
    ) -> ResidualTest:
        names = self.data.names
        return ResidualTest(
            name,
            statistic,
            null=f"{joined(names)} are not cointegrated",
            alternative="they are cointegrated",
            lags=lags,
            nobs=rows,
            params=self.params,
            resid=self.resid,
            _distribution=null(form, len(names), self.trend, max(rows, 19)),
            _side="lower",
            _notes=[
                f"In levels, {relation_text(names[0], self.params)}.",
                f"{note} {sample_text(self.resid)}",
            ],
        )


def engle_granger(y: Data, X: Data, lags: int | str = "aic", *, trend: str = "const") -> ResidualTest:
    """Engle and Granger's (1987) test: regress y on X in levels, and run the ADF t test on the residuals.

    The null is no cointegration. `lags` is the number of lagged changes, or `"aic"`, `"bic"` or `"maic"`.
    `trend` is `"none"`, `"const"` or `"trend"`, and belongs to the regression in levels.

    >>> import coursekit as ck
    >>> Y = ck.VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(500, seed=1)
    >>> test = engle_granger(Y.y1, Y.y2)
    >>> test.pvalue < 0.05, round(float(test.params["y2"]), 1)
    (True, 1.9)
    """
    first = _FirstStep(y, X, trend)
    lags, phrase = chosen_lags(first.z, "none", lags)
    pi, se, _, e = regression(first.z, "none", lags)
    note = f"The ADF regression has {phrase}."
    return first.test("Engle-Granger test", pi / se, form="t", lags=lags, rows=len(e), note=note)


def phillips_ouliaris(
    y: Data, X: Data, lags: int | None = None, *, trend: str = "const", form: str = "coefficient"
) -> ResidualTest:
    """Phillips and Ouliaris' (1990) test: the Phillips-Perron correction, on the residuals z in levels.

    Regress Δz(t) on z(t−1). If what is left has variance γ₀ and long-run variance ω², and S = Σ z(t−1)²,

        Z(coefficient) = T π̃,     Z(t) = π̃ √S / ω,     where π̃ = π̂ − T (ω² − γ₀) / 2S.

    `form` is `"coefficient"` or `"t"`. `lags` counts the autocovariances in ω², by default 12 (T/100)^¼.

    >>> import coursekit as ck
    >>> Y = ck.VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(500, seed=1)
    >>> phillips_ouliaris(Y.y1, Y.y2).pvalue < 0.05
    True
    """
    first, form = _FirstStep(y, X, trend), choice(form, "form", FORMS)
    pi, _, _, e = regression(first.z, "none", 0)
    T, S = len(e), np.sum(first.z[:-1] ** 2)
    lags = schwert(T + 1) if lags is None else whole(lags, "lags", high=T // 2)
    omega2, phrase = newey_west(e, lags)
    corrected = pi - T * (omega2 - e @ e / T) / (2 * S)
    Z = corrected * (np.sqrt(S / omega2) if form == "t" else T)
    return first.test("Phillips-Ouliaris test", float(Z), form=form, lags=lags, rows=T, note=phrase)
