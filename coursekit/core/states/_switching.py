"""Fitting a Markov-switching model, and saying what its regimes are worth."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..plumbing._data import observed, series
from ..plumbing._dates import Axis, label
from ..plumbing._forecasts import Forecast
from ..plumbing._inputs import Array, Data, flag, probability, whole
from ..plumbing._names import joined
from ..plumbing._results import Report, plural
from ._fit import Fit
from ._hamilton import FLOOR, Chain, ergodic, filtered, guesses, refitted, smoothed
from ._peak import Peak, climb


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Mixture(Forecast):
    """A forecast that is normal within each regime, with the `.probabilities` of the regimes."""

    probabilities: pd.DataFrame
    _means: Array
    _sd: Array

    def _quantile(self, p: float) -> pd.Series:
        """By bisection. Chebyshev's inequality says how far away it can be."""
        x, step = self.mean.to_numpy(), self.se.to_numpy() / min(p, 1 - p) ** 0.5
        for _ in range(60):
            below = (self.probabilities.to_numpy() * ndtr((x[:, None] - self._means) / self._sd)).sum(axis=1)
            x, step = x + np.where(below < p, step, -step), step / 2
        return pd.Series(x, self.mean.index, name=self.mean.name)

    @property
    def median(self) -> pd.Series:
        return self._quantile(0.5)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The columns `lower` and `upper`, which leave the same probability in each tail."""
        tail = (1 - probability(level)) / 2
        return pd.DataFrame({"lower": self._quantile(tail), "upper": self._quantile(1 - tail)})

    def exp(self, scale: float = 1) -> Any:
        raise ValueError("A mixture of regimes is not lognormal. Take np.exp of .median and of .interval().")

    def _report(self) -> Report:
        note = f"The intervals mix the regimes, and {self._basis}."
        return Report(self._title, self.to_frame(), [note])


def _chain(x: Array, k: int) -> Chain:
    """From rows of means, sizes and angles. Each angle gives a regime its share of the chance that is
    left."""
    means, sizes, angles = np.split(x.T, [k, x.shape[1] - k * (k - 1)])
    takes = np.pad(np.cos(angles).reshape(k, k - 1, -1) ** 2, [(0, 0), (0, 1), (0, 0)], constant_values=1)
    takes[:, 1:] *= np.cumprod(1 - takes[:, :-1], axis=1)
    return Chain(means, FLOOR * np.cosh(sizes) + 0 * means, 1e-12 + (1 - k * 1e-12) * takes)


def _points(chain: Chain, variance: bool) -> Array:
    left = chain.P[:, ::-1].cumsum(axis=1)[:, ::-1]
    angles = np.arccos(np.sqrt(chain.P / left))[:, :-1].reshape(-1, left.shape[-1])
    return np.vstack([chain.means, np.arccosh(chain.sd / FLOOR)[: None if variance else 1], angles]).T


def _peak(z: Array, k: int, variance: bool) -> Peak:
    """EM from several starts, and then Newton's method from the best. A peak where some regime has shrunk to
    one value is an artefact, and is taken only if there is no other."""

    def heights(x: Array) -> Array:
        batches = np.array_split(x, min(len(x), 1 + len(x) * len(z) * k * k // 200_000))
        return np.concatenate([filtered(z, _chain(batch, k))[2] for batch in batches])

    chain = guesses(z, k, variance)
    for _ in range(6 * (k - 1)):
        chain = refitted(z, *smoothed(*filtered(z, chain)[:2], chain.P), variance)
    starts, peaks = _points(chain, variance), list[tuple[bool, Peak]]()
    scores = heights(starts) - 1e9 * (variance & (chain.sd.min(axis=0) < 2 * FLOOR))
    tried = list[Array]()
    for i in np.argsort(-scores):
        sound = [peak.height for is_sound, peak in peaks if is_sound]
        if len(sound) > k or (sound and scores[i] < max(sound) - 2 * (k - 1)):
            break
        looks = np.sort(np.c_[chain.means[:, i], chain.sd[:, i], chain.P[..., i].diagonal()], axis=0)
        if not any(np.abs(looks - other).max() < 0.1 for other in tried):
            peak, tried = climb(heights, starts[i]), [*tried, looks]
            peaks.append((not variance or _chain(peak.x[None], k).sd.min() > 1.01 * FLOOR, peak))
    return max(peaks, key=lambda pair: (pair[0], pair[1].height))[1]


class SwitchingFit(Fit):
    """By regime: `.means`, `.sigma`, `.durations`, the `.ergodic` shares, and `.transition`, from row to
    column. By date: the smoothed `.probabilities`, the `.filtered` ones, the likeliest `.regime`, `.fitted`
    and `.resid`. And `.params`, `.se`, `.loglik`, `.aic`, `.bic`, `.nobs`, `.converged` and `.forecast`."""

    def __init__(self, y: pd.Series, k: int, variance: bool) -> None:
        self._centre, self._scale, self._variance, n = y.mean(), y.std(ddof=0), variance, observed(y)
        z = (y.to_numpy() - self._centre) / self._scale
        peak = _peak(z, k, variance)
        chain = _chain(peak.x[None], k)
        self._order, names = chain.means[:, 0].argsort(), [f"regime {i + 1}" for i in range(k)]
        now, before, (height,) = filtered(z, chain)
        self.filtered, self._before, self.probabilities = (
            pd.DataFrame(p[self._order, 0].T, y.index, names)
            for p in (now, before, smoothed(now, before, chain.P)[0])
        )
        means, sd, P = self._in_units(peak.x)
        self.means, self.sigma = pd.Series(means, names, name="mean"), pd.Series(sd, names, name="sigma")
        self.transition = pd.DataFrame(P, names, names)
        self.ergodic = pd.Series(ergodic(chain.P)[self._order, 0], names, name="share")
        self.durations = pd.Series(1 / (1 - chain.P[..., 0].diagonal()[self._order]), names, name="duration")
        name = f"Switching {'mean and variance' if variance else 'mean'} ({k} regimes)"
        super().__init__(y, name, peak, height - n * np.log(self._scale), n, len(peak.x))

    def _in_units(self, x: Array) -> Chain:
        means, sd, P = (part[self._order][..., 0] for part in _chain(x[None], len(self._order)))
        return Chain(
            self._centre + self._scale * means, self._scale * sd, np.where(P < 1e-8, 0, P)[:, self._order]
        )

    def _values(self, x: Array) -> dict[str, float]:
        (means, sd, P), k = self._in_units(x), len(self._order)
        found = {f"mean{i + 1}": means[i] for i in range(k)}
        found |= {f"sigma{i + 1}": sd[i] for i in range(k)} if self._variance else {"sigma": sd[0]}
        return found | {
            f"p{i + 1}{j + 1}": P[i, j] for i, j in product(range(k), repeat=2) if k > 2 or i == j
        }

    def _at_limits(self) -> list[str]:
        limits = {"p": lambda p: min(p, 1 - p) < 1e-6, "s": lambda sd: sd < 1.01 * FLOOR * self._scale}
        return [name for name, value in self.params.items() if name[0] in limits and limits[name[0]](value)]

    @property
    def smoothed(self) -> pd.DataFrame:
        """Another name for `.probabilities`."""
        return self.probabilities

    @property
    def regime(self) -> pd.Series:
        return pd.Series(self.probabilities.to_numpy().argmax(axis=1) + 1, self._y.index, name="regime")

    @property
    def fitted(self) -> pd.Series:
        """The mean at each date, given all the data."""
        return (self.probabilities @ self.means).rename("fitted")

    def _moments(self, probabilities: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        p, means = probabilities.to_numpy(), self.means.to_numpy()
        variance = (p * (self.sigma.to_numpy() ** 2 + (means - (p @ means)[:, None]) ** 2)).sum(axis=1)
        return pd.Series(p @ means, probabilities.index), pd.Series(variance**0.5, probabilities.index)

    @cached_property
    def resid(self) -> pd.Series:
        """One-step prediction errors, each over its standard deviation."""
        mean, sd = self._moments(self._before)
        return ((self._y - mean) / sd).rename("residuals")

    def forecast(self, steps: int) -> Mixture:
        """Carry the last filtered probabilities forward by the transition matrix."""
        rows, P = [self.filtered.to_numpy()[-1]], self.transition.to_numpy()
        for _ in range(whole(steps, "steps", 1, 10_000)):
            rows.append(rows[-1] @ P)
        ahead = pd.DataFrame(rows[1:], Axis(self._y.index).following(len(rows) - 1), self.means.index)
        (mean, se), y = self._moments(ahead), self._y
        parts = {"_means": self.means.to_numpy(), "_sd": self.sigma.to_numpy()}
        return Mixture(mean.rename(y.name), se, y, "Switching", probabilities=ahead, **parts)

    def _notes(self) -> list[str]:
        spells = joined(map("{:.3g}".format, self.durations))
        shares = joined(map("{:.1%}".format, self.ergodic))
        order = (
            "Any numbering of the regimes fits as well. Here they run from the lowest mean to the highest."
        )
        return [
            f"On average the regimes last {spells} periods, and in the long run fill {shares} of the time.",
            order,
        ]

    def _cautions(self) -> list[str]:
        notes, regime, se, k = [], self.regime[self._y.notna()], self.se, len(self._order)
        for i in range(1, k + 1):
            if not len(dates := regime.index[regime == i]):
                notes.append(
                    f"Regime {i} is never visited: at no date is it the likeliest. Try fewer regimes."
                )
            elif len(dates) < 3:
                notes.append(
                    f"Regime {i} holds only {plural(len(dates), 'date')} ({', '.join(map(label, dates))}), "
                    "so it is an outlier and no regime. To look past it, make it a gap with y.mask()."
                )
            if i < k and np.diff(self.means)[i - 1] < 2 * np.hypot(se[f"mean{i}"], se[f"mean{i + 1}"]):
                notes.append(
                    f"The means of regimes {i} and {i + 1} are too close to tell apart, so their labels may "
                    f"swap in another sample.{' Know them by their sigma.' if self._variance else ''}"
                )
        for name in self._at_limits():
            floor = f"has shrunk to its floor, {FLOOR:.0%} of that of y, as it does if y repeats a value"
            notes.append(f"{name} {floor if name[0] == 's' else f'is estimated at {self.params[name]:.0f}'}.")
        if (
            left := self._y - self.fitted
        ).diff().var() < left.var():  # as when its autocorrelation is above 1/2
            notes.append(
                f"{self._y.name} is persistent within the regimes, so they may only cut a trend or a slow "
                "swing into pieces. Try its changes, and compare with an ARMA."
            )
        if self.nobs * np.log(2 * np.pi * np.e * self._scale**2) + 2 * np.log(self.nobs) < self.bic:
            notes.append("BIC prefers one regime, so there may be no switching at all.")
        elif k > 2 and SwitchingFit(self._y, k - 1, self._variance).bic < self.bic:
            notes.append(f"BIC prefers {k - 1} regimes, so one of these may have been split by chance.")
        return notes + super()._cautions()


def fit_switching(y: Data, regimes: int = 2, variance: bool = False) -> SwitchingFit:
    """Fit y(t) = μ(s) + σ ε(t), where the regime s follows a Markov chain from its ergodic distribution.

    With `variance`, σ switches too. The regimes are numbered from the lowest mean up. y may have gaps.

    >>> import coursekit as ck
    >>> fit_switching(ck.datasets.load("nile").flow).means.round().tolist()
    [851.0, 1097.0]
    """
    k = whole(regimes, "regimes", 2, 4)
    return SwitchingFit(series(y, need=k * (k + 3), gaps=True), k, flag(variance, "variance"))
