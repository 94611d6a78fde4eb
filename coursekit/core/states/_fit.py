"""What structural, smoothing and switching fits share: their estimates, and how they print."""

import warnings
from functools import cached_property

import numpy as np
import pandas as pd

from ..plumbing._dates import label
from ..plumbing._inputs import Array
from ..plumbing._results import Report, Result, sample_text
from ._peak import Peak


class Fit(Result):
    """`.params`, `.se`, `.loglik`, `.aic`, `.bic`, `.nobs` and `.converged`."""

    resid: pd.Series
    _method = "maximum likelihood"

    def __init__(self, y: pd.Series, name: str, peak: Peak, loglik: float, nobs: int, count: int) -> None:
        """`count` is the number of parameters that the criteria charge for."""
        self._y, self._name, self._peak = y, name, peak
        self.loglik, self.nobs, self.converged = float(loglik), nobs, peak.converged
        self.aic, self.bic = -2 * self.loglik + 2 * count, -2 * self.loglik + count * float(np.log(nobs))
        if not self.converged:
            warnings.warn(
                f"The fit of {name} to {y.name} did not converge. Try a smaller model.", stacklevel=4
            )

    def _values(self, x: Array) -> dict[str, float]:
        """The parameters by name, at a point of the search."""
        raise NotImplementedError

    def _at_limits(self) -> list[str]:
        raise NotImplementedError

    def _cautions(self) -> list[str]:
        return [] if self.converged else ["The fit did not converge. Try a smaller model."]

    @cached_property
    def params(self) -> pd.Series:
        return pd.Series(self._values(self._peak.x))

    @cached_property
    def se(self) -> pd.Series:
        """From the Hessian, by the delta method. NaN for a parameter that was given, or is at its limit."""
        x, names, limits = self._peak.x, self.params.index, self._at_limits()
        nudged = [list(self._values(x + d).values()) for d in 1e-7 * self._peak.root.T]
        slopes = (np.reshape(nudged, (len(x), len(names))) - self.params.to_numpy()) / 1e-7
        se = np.linalg.norm(slopes, axis=0)
        return pd.Series(np.where([name in limits for name in names] | (se == 0), np.nan, se), names)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "std. error": self.se})

    def _notes(self) -> list[str]:
        return []

    def _report(self) -> Report:
        table, y, sample = self.to_frame(), self._y, sample_text(self._y)
        gaps = f" Gaps: {y.isna().sum()}, the first at {label(y.isna().idxmax())}." if y.hasnans else ""
        criteria = f"Log-likelihood = {self.loglik:.2f}, AIC = {self.aic:.2f}, BIC = {self.bic:.2f}."
        notes = [sample + gaps, criteria, *self._notes(), *self._cautions()]
        title = f"{self._name} for {y.name}, by {self._method}"
        return Report(title, table.astype(object).where(table.notna(), "–"), notes)
