"""The proxy VAR of Stock and Watson (2012) and Mertens and Ravn (2013)."""

from typing import Any

import numpy as np

from ..plumbing._data import single
from ..plumbing._inputs import Array, Data, shown
from ..plumbing._names import place
from ..var._equations import Equations
from ..var._relevance import add_anderson_rubin, first_stage, on_dates, strength
from ..var._responses import Banded, Responses
from ..var._schemes import Reduced
from ..var._tracer import Tracer
from ._outside import Outside, correction


class Proxy(Outside):
    """An external instrument, to be given to `irf`, `fevd`, `historical` or `identify`."""

    def __init__(self, z: Data, shock: str) -> None:
        if not isinstance(shock, str | int) or isinstance(shock, bool):
            raise ValueError(
                f'shock names the variable that it moves, as in "rate", but it is {shown(shock)}.'
            )
        self._z, self._shock = single(z, "the instrument"), shock

    def _measure(self, fit: Equations, model: Reduced) -> None:
        """c = Cov(ε, z), over the dates that have z."""
        self._place, given = place(model.names, self._shock), on_dates(self._z, fit._sample.Y, fit.p)
        known, e = given.notna().to_numpy(), fit.resid.to_numpy() / model.scale
        z = ((given - given.mean()) / given.std(ddof=0)).fillna(0).to_numpy()
        self._moments = c = z @ e / known.sum()
        if abs(c[self._place]) < 1e-9:
            raise ValueError(
                f"{given.name} is uncorrelated with the residuals by construction, as a lag in the VAR is. "
                "An instrument must bring news from outside it."
            )
        # The residuals are estimates, so only the part of z that the regressors miss adds to the error in c.
        # An error along c itself changes no response, and is left out.
        news = z - fit._X @ (fit._root @ (fit._root.T @ (z @ fit._X)))
        self._rows = news[:, None] * (e - np.outer(news, news @ e / (news @ news))) / known.mean()
        own = e[known, self._place]
        left = z[known] * (own - own.mean() - c[self._place] * z[known])
        F = (known.sum() * c[self._place]) ** 2 / max(left @ left, 1e-12)
        self._first_stage = first_stage(F, given, model.names[self._place])
        self._strength = strength(F, given)
        self._doubt = "The instrument is weak." if F < 10 else ""

    def _shocks(self, model: Reduced) -> list[str]:
        return [model.names[self._place]]

    def _words(self, model: Reduced) -> str:
        return f"Identified by {self._z.names[0]}. {self._strength}"

    def _impact(self, model: Reduced) -> Array:
        """The column of B is proportional to c, and a shock of variance one has b′Σ⁻¹b = 1."""
        c = np.broadcast_to(self._moments + model.nudge, model.sigma.shape[:2])[..., None]
        return c / np.sqrt(c.mT @ np.linalg.solve(model.sigma, c)) * np.sign(c[:, [self._place]])

    def _details(self, model: Reduced, nobs: int) -> dict[str, Any]:
        return {"first_stage": self._first_stage}

    def _delta(self, result: Banded, fit: Equations, tracer: Tracer, kind: str, level: float) -> None:
        """A response to a unit shock is a ratio, with c for the shock's own variable below the line. So it
        has an Anderson-Rubin set (Montiel Olea, Stock and Watson 2021)."""
        if kind == "delta":
            return super()._delta(result, fit, tracer, kind, level)
        if not tracer.unit:
            raise ValueError(
                "Anderson-Rubin sets are for the responses to a unit shock: irf(..., unit=True)."
            )
        assert self._rows is not None and isinstance(result, Responses)
        relative, sums = self._rows[:, self._place] / (fit.nobs * self._moments[self._place]), np.zeros(1)
        for dates, part in self._influences(fit, tracer):
            sums = sums + np.array([(part**2).sum(axis=0), np.tensordot(relative[dates], part, 1)])
        sums[:, np.sqrt(sums[0]) < 1e-9 * np.abs(result.values)] = 0  # the unit itself
        factor = correction(fit)
        result.se = np.sqrt(factor * sums[0])
        return add_anderson_rubin(result, factor * sums[1], factor * relative @ relative, level)

    @property
    def _title(self) -> str:
        return f"{self._z.names[0]} as an instrument for the {self._shock} shock"


def external_instrument(z: Data, shock: str) -> Proxy:
    """Identify one shock by a series z that is correlated with it, and with none of the others.

    The shock is named after the variable `shock`, which it raises. z may cover fewer dates than the VAR.
    `fit.identify(scheme).first_stage` is the robust F test of z. For bands that hold even if z is weak, ask
    `irf` for `unit=True` and `bands="anderson_rubin"`.

    >>> import coursekit as ck
    >>> eta = np.random.default_rng(1).standard_normal((5000, 3))
    >>> Y = ck.VAR([[0.5, 0], [0, 0.5]]).filter(eta[:, :2] @ np.array([[1, 1], [-0.5, 1]]).T)
    >>> scheme = external_instrument(eta[:, 0] + eta[:, 2], "y1")
    >>> ck.fit_var(Y, 1).identify(scheme).impact["y1"].round(1).tolist()
    [1.0, -0.5]
    """
    return Proxy(z, shock)
