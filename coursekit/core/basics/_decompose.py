"""Trend, season and irregular, and a forecast that puts them back together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..plumbing._data import require_positive, sample, series
from ..plumbing._dates import Axis
from ..plumbing._forecasts import Forecast
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._results import Report, Result, sample_text
from ._correlation import autocorrelations

_TRENDS = {"moving": "a centred moving average", "linear": "a straight line", "quadratic": "a parabola"}


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(Result):
    """`.trend`, `.seasonal` and `.irregular`, which add up or multiply to the series, and `.adjusted`, the
    series without its season. `.factors` has the seasonal part of each season."""

    trend: pd.Series
    seasonal: pd.Series
    irregular: pd.Series
    adjusted: pd.Series
    period: int
    kind: str
    _y: pd.Series
    _trend: str
    _factors: Array  # from the season of the first date on

    @property
    def factors(self) -> pd.Series:
        """Seasons count from January or the first quarter if there are dates, else from the first row."""
        seasons = (np.arange(self.period) + Axis(self._y.index).first_season(self.period)) % self.period + 1
        return pd.Series(self._factors, pd.Index(seasons, name="season"), name="seasonal").sort_index()

    def forecast(self, steps: int) -> Forecast:
        """Extend the trend, repeat the season, and let the irregular part die away as an AR(1).

        A moving average cannot be extended, so a straight line through the adjusted series takes its place.
        The intervals take the trend and season as known, so they are too narrow in a short sample.
        """
        T, h = len(self._y), np.arange(1, whole(steps, "steps", 1, 100_000) + 1)
        multiply, t = self.kind == "multiplicative", np.arange(T + len(h))
        adjusted = self.adjusted.to_numpy()
        degree = 2 if self._trend == "quadratic" else 1
        trend = np.polynomial.Polynomial.fit(t[:T], np.log(adjusted) if multiply else adjusted, degree)(t)
        if multiply and trend.max() > 700:
            raise ValueError("This far ahead, the trend is too large to write down. Ask for fewer steps.")
        axis, trend = Axis(self._y.index), np.exp(trend) if multiply else trend
        dates = axis.following(len(h))
        season = self._factors[axis.seasons(self.period, dates)[T:]]
        u = adjusted / trend[:T] - 1 if multiply else adjusted - trend[:T]

        phi = autocorrelations(u, 1)[1] if np.ptp(u) else 0
        expected, se = phi**h * u[-1], u.std() * np.sqrt(1 - phi ** (2 * h))
        if multiply:
            mean, se = trend[T:] * season * (1 + expected), trend[T:] * season * se
        else:
            mean = trend[T:] + season + expected
        return Forecast(
            pd.Series(mean, dates, name="forecast"), pd.Series(se, dates, name="se"), self._y, "Decomposition"
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.concat([self._y, self.trend, self.seasonal, self.irregular, self.adjusted], axis=1)

    def _report(self) -> Report:
        logs = " in logs" if self.kind == "multiplicative" and self._trend != "moving" else ""
        notes = [
            f"The trend is {_TRENDS[self._trend]}{logs}. "
            f"The irregular part has a standard deviation of {self.irregular.std():.4g}.",
            sample_text(self._y),
        ]
        return Report(f"{self.kind.title()} decomposition of {self._y.name}", self.factors.to_frame(), notes)


def _moving_average(y: Array, period: int) -> Array:
    """The mean over one whole period around each date. An even period gives its two ends half a weight."""
    weights = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    return np.pad(np.convolve(y, weights / period, "valid"), period // 2, constant_values=np.nan)


def _polynomial(y: Array, season: Array, degree: int) -> Array:
    """The trend in a regression on powers of t and seasonal dummies.

    Taking each season's mean out of the powers does the work of the dummies.
    """
    powers = np.linspace(-1, 1, len(y))[:, None] ** np.arange(1, degree + 1)
    within = powers - pd.DataFrame(powers).groupby(season).transform("mean").to_numpy()
    trend = powers @ np.linalg.lstsq(within, y - y.mean())[0]
    return trend + (y - trend).mean()


def decompose(
    y: Data, period: int | None = None, kind: str = "additive", *, trend: str = "moving"
) -> Decomposition:
    """Split y into trend + seasonal + irregular, or into their product if `kind="multiplicative"`.

    `period` is the number of seasons, by default the number of observations in a year. `trend` is
    `"moving"`, a centred moving average that loses half a period at each end, `"linear"` or `"quadratic"`.
    Each season's part is its average distance from the trend, and the parts average 0 (or 1).

    >>> decompose([1, 4, 3, 6, 5, 8], period=2).factors.round(2).tolist()
    [-1.0, 1.0]
    """
    multiply = choice(kind, "kind", ["additive", "multiplicative"]) == "multiplicative"
    choice(trend, "trend", _TRENDS)
    y = series(y)
    axis = Axis(y.index)
    if period is None and (period := axis.per_year) in (None, 1):
        raise ValueError(
            f"The dates of {y.name} show no seasons. Say how many there are, as in period=12, "
            "or use ck.detrend or ck.hp_filter for a trend alone."
        )
    period = whole(period, "period", 2)
    values = sample(y, need=2 * period).to_numpy()
    if multiply:
        require_positive(y, "A multiplicative decomposition", 'Use kind="additive".')
    without, season = np.divide if multiply else np.subtract, axis.seasons(period)

    if trend == "moving":
        level = _moving_average(values, period)
    else:
        level = _polynomial(np.log(values) if multiply else values, season, 1 + (trend == "quadratic"))
        level = np.exp(level) if multiply else level
    means = pd.Series(without(values, level)).groupby(season).mean().dropna().to_numpy()
    if len(means) < period:
        raise ValueError(f"With its holidays, {y.name} does not show every season. Use a longer sample.")
    factors = without(means, means.mean())
    seasonal = factors[season]
    if trend != "moving":  # what the seasons had in common belongs to the trend
        level = level * means.mean() if multiply else level + means.mean()
    adjusted = without(values, seasonal)
    parts = {
        "trend": level,
        "seasonal": seasonal,
        "irregular": without(adjusted, level),
        "adjusted": adjusted,
    }
    named = {name: pd.Series(part, y.index, name=name) for name, part in parts.items()}
    return Decomposition(**named, period=period, kind=kind, _y=y, _trend=trend, _factors=factors)
