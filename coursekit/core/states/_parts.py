"""What a structural model and exponential smoothing share: a level, a slope and a season that drift."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..basics._lags import divide
from ..basics._stl import STRONG, seasonal_strength
from ..plumbing._data import column, observed, sample, with_holidays
from ..plumbing._dates import Axis
from ..plumbing._forecasts import Forecast
from ..plumbing._inputs import Array, Data, whole
from ._banded import Banded, Solution
from ._fit import Fit

_LONGEST = 60


def standardised(y: Data, slope: bool, period: Any) -> tuple[pd.Series, int, Array, float]:
    """The checked series, its number of seasons, and its values in units of a typical surprise."""
    s = 1 if period is None else whole(period, "period", 1)
    if s > _LONGEST:
        raise ValueError(
            f"Each season is a state, so period can be at most {_LONGEST}. Average the data first."
        )
    y = sample(with_holidays(column(y), s if s > 1 else 0)[0], need=2 * s + 2 * slope + 2, gaps=True)
    seen, values = np.flatnonzero(~np.isnan(y.to_numpy())), y.to_numpy() - y.iloc[0]
    if len(np.unique(seen % s)) < s:
        raise ValueError(f"One season of {y.name} is never observed. Fill its gaps, or leave period out.")
    left = values[seen] - _anchored(values, s, 1.0 if slope else None)[3][seen]
    if np.abs(left).max() <= 1e-11 * np.nanmax(np.abs(y.to_numpy())) + 1e-300:
        raise ValueError(f"A fixed trend and season explain {y.name} exactly, so it has no shocks to study.")
    scale = float(np.sqrt(np.mean(np.diff(left) ** 2)))
    return y, s, values / scale, scale


def _anchored(rest: Array, s: int, phi: float | None) -> tuple[Array, ...]:
    """The level, slope and season, and their sum, that fit best if they have no shocks. φ damps the slope."""
    season, seen = np.arange(len(rest)) % s, ~np.isnan(rest)

    def means(x: Array) -> Array:
        return (np.bincount(season[seen], x[seen]) / np.bincount(season[seen]))[season]

    slope, time = np.zeros((2, len(rest)))
    if phi is not None:
        slope = np.full(len(rest), phi) ** np.arange(len(rest))
        time = phi * np.r_[0, slope[:-1].cumsum()]
        within = (time - means(time))[seen]
        slope, time = np.array([slope, time]) * (within @ rest[seen]) / (within @ within)
    both = means(rest - time)
    return both[:s].mean() + time, slope, both - both[:s].mean(), both + time


class Components(Fit):
    """Its `.parts`, which are also `.level`, `.slope` and `.seasonal`, or None if the model has no such."""

    period: int | None
    _z: Array  # the standardised data
    _scale: float
    _phi: float | None  # which damps the slope, if there is one
    _difference: Array
    _gamma: Array  # the autocovariances of the differences of z
    _season: Array  # the polynomial that turns the season into its shocks

    def _shocks(self) -> dict[str, Array]:
        """The estimated shocks to each part, in the units of z."""
        raise NotImplementedError

    @cached_property
    def _solution(self) -> Solution:
        return Banded(self._z, len(self._difference) - 1).solve(self._difference, self._gamma)

    def _expected(self, theta: Array) -> Array:
        """Cov(ε, w) Ω⁻¹ w, for shocks ε of variance one that enter w as θ(L) ε."""
        return np.convolve(self._solution.weights, theta[::-1])

    @cached_property
    def parts(self) -> pd.DataFrame:
        """Add up the shocks from a start at zero. What they leave of y gives the starting values."""
        shocks, zero, phi = self._shocks(), np.zeros(len(self._z)), self._phi or 0
        slope = divide(shocks.get("slope", zero), np.array([1, -phi]))
        level = np.cumsum(shocks["level"] + phi * np.r_[0, slope[:-1]])
        seasonal = divide(shocks.get("seasonal", zero), self._season)
        rest = self._solution.filled - shocks["irregular"] - level - seasonal
        found = self._scale * (
            np.array([level, slope, seasonal]) + _anchored(rest, self.period or 1, self._phi)[:3]
        )
        found[0] += self._y.iloc[0]
        names = ["level", "slope", "seasonal"]
        kept = [i for i, name in enumerate(names) if name in shocks]
        return pd.DataFrame(found[kept].T, self._y.index, [names[i] for i in kept])

    @property
    def level(self) -> pd.Series:
        return self.parts["level"]

    @property
    def slope(self) -> pd.Series | None:
        return self.parts.get("slope")

    @property
    def seasonal(self) -> pd.Series | None:
        return self.parts.get("seasonal")

    @property
    def filled(self) -> pd.Series:
        """The series, with its expected value in each gap."""
        return self._y.fillna(pd.Series(self._y.iloc[0] + self._scale * self._solution.filled, self._y.index))

    def forecast(self, steps: int) -> Forecast:
        """The future is a run of gaps. The intervals allow for not knowing the present level and the rest."""
        steps, y, q = whole(steps, "steps", 1, 2000), self._y, len(self._difference) - 1
        ahead = Banded(np.r_[self._z, np.full(steps, np.nan)], q).solve(self._difference, self._gamma, steps)
        dates, mean = Axis(y.index).following(steps), y.iloc[0] + self._scale * ahead.filled[-steps:]
        se = pd.Series(self._scale * np.sqrt(ahead.variance), dates)
        return Forecast(pd.Series(mean, dates, name=y.name), se, y, self._name)

    def _cautions(self) -> list[str]:
        s, notes = Axis(self._y.index).season, super()._cautions()
        if self.period and 1 < s != self.period:
            notes.append(f"These dates have {s} seasons, and not {self.period}. Did you mean period={s}?")
        elif self.period in (4, 12) and s == 1 and Axis(self._y.index).is_time:
            notes.append(f"These dates are no months or quarters. Is period={self.period} what you meant?")
        elif (
            not self.period
            and 1 < s < observed(self._y) / 2
            and seasonal_strength(self._solution.filled, s) > STRONG
        ):
            notes.append(f"{self._y.name} is seasonal, and this model is not. Give period={s}.")
        return notes
