"""Schemes that bring in something from outside the VAR, and so rest on further moments of its residuals."""

from collections.abc import Iterator
from copy import copy
from typing import Self

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array
from ..plumbing._results import Report
from ..var._bands import add_margin
from ..var._equations import Equations
from ..var._responses import Banded
from ..var._schemes import Reduced, Scheme
from ..var._tracer import Tracer

_NUDGE = 1e-3


def correction(fit: Equations) -> float:
    """T / (T − k), for variances. The k regressors, with one from outside, make the residuals too small."""
    return fit.nobs / max(fit.nobs - len(fit._b) - 1, 1)


class Outside(Scheme):
    """Once it is given a fit, it has `_moments`, and `_rows`, whose mean is their error to first order."""

    _own = True
    _moments: Array

    def _measure(self, fit: Equations, model: Reduced) -> None:
        raise NotImplementedError

    def _given(self, model: Reduced) -> Self:
        if model.fit is None:
            raise ValueError(
                "This scheme needs residuals. Simulate the process, and use it on ck.fit_var of that."
            )
        (bound := copy(self))._measure(model.fit, model)
        return bound

    def _influences(self, fit: Equations, tracer: Tracer) -> Iterator[tuple[slice, Array]]:
        """What each date adds to the error in the responses, for a batch of dates at a time.

        It adds (X′X)⁻¹xε′ to the coefficients, (εε′ − Σ)/T to Σ, and its row over T to the moments.
        """
        assert self._rows is not None
        e, T, pull = fit.resid.to_numpy(), fit.nobs, fit._X @ fit._root @ fit._root.T
        batch = max(1, 500_000 // (fit._b.size + (fit.p + tracer.horizon) * e.shape[1] * len(tracer.names)))
        for dates in (slice(start, start + batch) for start in range(0, T, batch)):
            on_b = pull[dates, :, None] * e[dates, None]
            on_sigma = e[dates, :, None] * e[dates, None] - e.T @ e / T
            up, down = (
                tracer.draws(
                    fit._lags(fit._b + h * on_b), fit.sigma + h * on_sigma / T, h * self._rows[dates] / T
                )
                for h in (_NUDGE, -_NUDGE)
            )
            yield dates, (up - down) / (2 * _NUDGE)

    def _delta(self, result: Banded, fit: Equations, tracer: Tracer, kind: str, level: float) -> None:
        """The variance is the sum of the squared influences, as in White's errors."""
        if kind != "delta":
            super()._delta(result, fit, tracer, kind, level)
        squares = sum((part**2).sum(axis=0) for _, part in self._influences(fit, tracer))
        add_margin(result, np.sqrt(squares * correction(fit)), "delta", level, tracer.limits)

    @property
    def _title(self) -> str:
        raise NotImplementedError

    def _report(self) -> Report:
        note = "Give it to a fitted VAR, as in fit.identify(scheme) or fit.irf(20, scheme)."
        return Report(self._title, pd.DataFrame(), [note])
