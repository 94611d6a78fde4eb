"""A forecast of several series together."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..plumbing._dates import label
from ..plumbing._forecasts import KNOWN, Forecast
from ..plumbing._inputs import Array
from ..plumbing._names import place
from ..plumbing._results import Report, Result, bracketed, normal_quantile


@dataclass(frozen=True, repr=False, eq=False)
class JointForecast(Result):
    """`.mean` and `.se`, with a column for each variable, and the errors' covariance `.cov[step − 1]`.

    `forecast[name]` is the forecast of one variable.
    """

    mean: pd.DataFrame
    se: pd.DataFrame
    cov: Array
    _y: pd.DataFrame
    _name: str
    _basis: str = KNOWN

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """mean ± z × se. Its parts `.lower` and `.upper` each have a column for each variable."""
        margin = normal_quantile(level) * self.se
        return pd.concat({"lower": self.mean - margin, "upper": self.mean + margin}, axis=1)

    @property
    def median(self) -> pd.DataFrame:
        return self.mean.copy()

    def exp(self, scale: float = 1) -> Any:
        """Refused, since a system seldom has every series in logs."""
        raise ValueError(f"Take one variable at a time, as in forecast[{self.mean.columns[0]!r}].exp(100).")

    def __getitem__(self, name: Any) -> Forecast:
        i = place(list(self.mean), name)
        return Forecast(
            self.mean.iloc[:, i], self.se.iloc[:, i], self._y.iloc[:, i], self._name, _basis=self._basis
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.concat({name: self[name].to_frame() for name in self.mean}, axis=1)

    def _report(self) -> Report:
        note = f"Standard errors are in brackets. They {self._basis}."
        title = f"{self._name} forecast, made in {label(self._y.index[-1])}"
        return Report(title, bracketed(self.mean, self.se), [note])
