"""The returns, and the equation for their mean: a constant, their own lags and regressors."""

import warnings

import numpy as np
import pandas as pd

from ..arma._process import ARMA
from ..basics._correlation import autocorrelations
from ..basics._lags import lag_matrix
from ..basics._regression import orthogonalise, residuals
from ..plumbing._data import beside, column, droppable, observed, pieces, sample
from ..plumbing._dates import Axis, label
from ..plumbing._future import _named
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._matching import Piece
from ..plumbing._mismatch import precedes
from ..plumbing._names import joined
from ..plumbing._results import figure, plural


def returns(r: Data, need: int, *, explained: bool = False, stacklevel: int = 3) -> pd.Series:
    """The checked series, with a warning if it seems to be a price.

    One that is to be `explained` by lags or regressors may be persistent, short of a random walk.
    """
    r = column(r, "r")
    if 0 < observed(r) < len(r) and (inside := r.loc[r.first_valid_index() : r.last_valid_index()]).hasnans:
        renumber = "" if droppable(inside.dropna().index) else ".reset_index(drop=True)"
        raise ValueError(
            f"{r.name} has a gap at {label(inside.isna().idxmax())}. If the market was closed, leave such "
            f"periods out with .dropna(){renumber}. Filling them in would invent calm ones."
            + (" With regressors, do that to one table of them and the returns." if explained else "")
        )
    r = sample(r, need)
    room, most = (14, 0.99) if explained else (30, 0.9)  # a random walk's T(1 − ρ) is seldom above 14
    if autocorrelations(r.to_numpy(), 1)[1] > min(max(1 - room / len(r), 0.7), most):
        warnings.warn(
            f"{r.name} looks like prices, and not returns: each value is very like the one before. "
            "Use 100 * np.log(prices).diff(), or ck.growth(prices).",
            stacklevel=stacklevel,
        )
    return r


def _adjoin(before: Axis, after: Axis) -> bool:
    """Whether no period, holidays apart, lies between two runs of dates."""
    dates = before.dates.append(after.dates)
    return dates.dtype == object or droppable(dates)  # dates of two kinds are taken on trust


class Mean:
    """r(t) = c + φ₁ r(t−1) + … + b′x(t) + an error, as the regression of `.y` on `.X`.

    The search works on y / `.scale` and X × `.basis`, whose columns are uncorrelated and of size one. So
    neither the units nor a likeness among the regressors can trouble it.
    """

    def __init__(self, r: Data, mean: str, ar: int, exog: Data, others: int) -> None:
        """`others` counts the model's other coefficients."""
        self.constant = int(choice(mean, "mean", ["const", "zero"]) == "const")
        self.p, self.given = whole(ar, "ar", 0, 30), [] if exog is None else pieces(exog, "x")
        self.regressors = [name for x in self.given for name in x.names]
        self.slopes = [f"phi{j + 1}" for j in range(self.p)] + self.regressors
        self.names = ["const" if self.slopes else "mu"] * self.constant + self.slopes
        self.r, self.x = self._read(r, self.given, 5 * (len(self.names) + others) + self.p)
        self.y, self.X = self._rows(self.r, self.x)
        errors, self.basis = self.y.to_numpy(), np.eye(self.constant)
        if self.slopes:
            Q, R = orthogonalise(self.X, self.names)
            errors, self.basis = residuals(errors, Q, self.y.name), np.linalg.inv(R) * len(Q) ** 0.5
        self.scale = float(errors.std())
        if self.scale < 1e-9 * np.abs(errors).max() and self.slopes:
            raise ValueError(
                f'Only a constant is left of {self.y.name}, and no shocks. Leave out mean="zero".'
            )

    def _read(self, r: Data, given: list[Piece], need: int) -> tuple[pd.Series, Array]:
        """The returns and the regressors on their dates. The first p rows serve only as lags."""
        data = beside(r, given, ("r", "x")) if given else None
        r = returns(r if data is None else data.iloc[:, 0], need, explained=bool(self.slopes), stacklevel=5)
        if data is None:
            return r, np.empty((len(r), 0))
        data = data[data.iloc[:, 0].notna()]
        first = int(data.notna().all(axis=1).argmax())
        data = data.iloc[max(first - self.p, 0) : first + len(sample(data, need))]
        return data.iloc[:, 0], data.to_numpy()[:, 1:]

    def _rows(self, r: pd.Series, x: Array) -> tuple[pd.Series, Array]:
        lags = [lag_matrix(r.to_numpy(), self.p)[:, 1:]] if self.p else []
        X = np.hstack([np.ones((len(r) - self.p, self.constant)), *lags, x[self.p :]])
        return r.iloc[self.p :] if self.p else r, X

    def carried_to(self, r: Data, exog: Data) -> tuple[pd.Series, Array, pd.Index]:
        """y and X for other returns, and their dates. If they follow the sample, its rows come first.

        After a gap the lags are unknown, so the first returns serve only as lags, as they did in the fit.
        """
        wanted = f"Give exog the values of {', '.join(self.regressors)} on the dates of r."
        if (exog is None) == bool(self.given):
            raise ValueError(wanted if self.given else "This model has no regressors, so leave exog out.")
        given = _named(pieces(exog, "x"), self.regressors, wanted) if self.given else []
        new, x = self._read(r, given, 3)
        if not 0.05 < new.std() / self.y.to_numpy().std() < 20:
            raise ValueError(
                "These returns are on another scale than the fitted ones. Is one set in per cent?"
            )
        before, after = Axis(self.y.index), Axis(new.index)
        if precedes(before, after) and (not self.p or _adjoin(before, after)):
            data = beside(r, given or None, ("r", "x"))
            if (start := data[data.iloc[:, 0].notna()].iloc[0]).hasnans:
                raise ValueError(f"{wanted} They are missing at {label(start.name)}.")
            return *self._rows(pd.Series(np.append(self.r, new)), np.vstack([self.x, x])), new.index
        if len(new) <= self.p:
            raise ValueError(f"The first {self.p} returns serve only as lags, so give more than that.")
        return *self._rows(new, x), new.index[self.p :]

    def ahead(self, b: Array, x: Array, premiums: Array, h: Array) -> tuple[Array, Array]:
        """The forecasts of r, and the variances of their errors, Σ ψ(j)² E σ²(T+k−j), if E σ² is h."""
        c, phi, slopes = self.split(b)
        inputs = c + x @ slopes + premiums
        if not self.p:
            return inputs, h
        for j, coefficient in enumerate(phi, 1):
            inputs[:j] += coefficient * self.r.to_numpy()[-j:][: len(h)]
        ar = ARMA(phi)
        psi = ar.irf(len(h) - 1).to_numpy()
        psi = psi[: np.flatnonzero(np.abs(psi) > 1e-10)[-1] + 1]  # the rest would only cost time
        return ar._respond(inputs), np.convolve(psi**2, h)[: len(h)]

    def split(self, b: Array) -> tuple[float, Array, Array]:
        """c, φ and the coefficients of the regressors."""
        c, phi, slopes = np.split(b, [self.constant, self.constant + self.p])
        return float(c.sum()), phi, slopes

    def notes(self, b: Array, premium: bool) -> list[str]:
        (c, phi, _), notes = self.split(b), []
        if self.p:
            notes.append(
                f"The lags use up {plural(self.p, 'observation')} before that. Compare the criteria only "
                "with those of fits to the same sample."
            )
        if self.p and not ARMA(phi).is_stationary:
            notes.append("The AR part is not stationary, so the series has no mean. Try its changes.")
        elif self.slopes and self.constant:
            others = self.regressors + ["the variance"] * premium
            mean = f"depends on {joined(others)}" if others else f"is {figure(c / (1 - phi.sum()))}"
            notes.append(f"const is the intercept. The mean {mean}.")
        return notes
