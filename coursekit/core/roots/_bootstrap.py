"""Hansen's (1999) grid bootstrap: an interval for persistence that stays valid at a unit root."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..basics._lags import inverse_roots, multiply, paths
from ..plumbing._inputs import Array, Data, generator, probability, whole
from ..plumbing._progress import progress
from ..plumbing._results import Report, Result, normal_quantile, sample_text
from ._dickey_fuller import Regression, chosen_lags, design, prepared, regression
from ._experiments import dickey_fuller
from ._terms import TRENDS


def t_quantiles(ar: Array, inputs: Array, trend: str, level: float) -> Array:
    """The two tail quantiles of (α̂ − α)/se, where α is the sum of the AR coefficients."""
    pi, se, _ = dickey_fuller(paths(-ar[1:], inputs), trend, len(ar) - 2)
    return np.quantile((pi + ar.sum()) / se, [(1 - level) / 2, (1 + level) / 2], method="weibull")


def crossings(fit: Regression, curves: pd.DataFrame) -> tuple[float, float]:
    """The least and the greatest α at which the sample's t ratio lies between the quantile curves."""
    alpha = np.linspace(curves.index[0], curves.index[-1], 20_001)
    lower, upper = (np.interp(alpha, curves.index, curve) for _, curve in curves.items())
    t = (1 + fit.pi - alpha) / fit.se
    return float(alpha[np.argmax(t <= upper)]), float(alpha[-1 - np.argmax(t[::-1] >= lower[::-1])])


def _restricted(columns: Array, level: int, alpha: float) -> Array:
    """The AR polynomial 1 − αL − (1 − L)(ζ₁L + ζ₂L² + …), with the ζ estimated for this value of α."""
    others = np.delete(columns[:, :-1], level, axis=1)
    scale = np.linalg.norm(others, axis=0)
    b = np.linalg.lstsq(others / scale, columns[:, -1] - (alpha - 1) * columns[:, level])[0] / scale
    ar = np.convolve([1, -1], np.append(1, -b[level:]))
    ar[1] += 1 - alpha
    return ar


def _dominant(ar: Array) -> float | None:
    """The largest inverse root, if it is so much nearer to one than the rest that α alone decides it."""
    first, *rest = inverse_roots(ar)
    return (
        float(first.real) if not rest or abs(1 - first) < (1 - abs(rest[0])) / 2 or first.real >= 1 else None
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GridBootstrap(Result):
    """`.estimate`, `.lower` and `.upper` for α, the sum of the AR coefficients, with its `.se`.

    `.normal` is the usual interval for α, and `.quantiles` has the two curves. `.root` is the interval for
    the largest inverse root. With lags, an end of it is known only where one root stands out as near to one.
    If the lower end is not known it is 0, and if the upper end is not, `.root` is None.
    """

    estimate: float
    se: float
    lower: float
    upper: float
    root: tuple[float, float] | None
    quantiles: pd.DataFrame
    level: float
    lags: int
    _notes: list[str]
    _name: str

    @property
    def normal(self) -> tuple[float, float]:
        margin = normal_quantile(self.level) * self.se
        return self.estimate - margin, self.estimate + margin

    def _report(self) -> Report:
        rows = {
            "grid bootstrap": [self.estimate, self.lower, self.upper],
            "normal": [self.estimate, *self.normal],
        }
        verdict = "includes" if self.lower <= 1 <= self.upper else "excludes"
        notes = [f"The grid-bootstrap interval {verdict} a unit root.", *self._notes]
        if self.root and self.lags:
            low, high = self.root
            where = f"between {low:.3f} and" if low else "below"
            notes[0] += f" It puts the largest inverse root {where} {high:.3f}."
        title = f"{100 * self.level:g}% intervals for the sum of AR coefficients in {self._name}"
        return Report(title, pd.DataFrame(rows, ["estimate", "lower", "upper"]).T, notes)


def grid_bootstrap(
    y: Data,
    trend: str = "const",
    lags: int | str = "aic",
    level: float = 0.9,
    draws: int = 1999,
    seed: int | None = 0,
) -> GridBootstrap:
    """Keep each α whose own bootstrap distribution of (α̂ − α)/se finds the sample's t ratio ordinary.

    α = 1 + π is the sum of the AR coefficients in the regression of `adf`, with its `trend` and `lags`.
    A series that grows needs `trend="trend"`. `lags="maic"` is not offered, as it takes α = 1 as given.

    At each of 20 or more values of α, `draws` samples are built from that α, the other coefficients as
    estimated under it, and resampled residuals.

    >>> import coursekit as ck
    >>> walk = ck.ARMA(phi=1).simulate(200, seed=1)
    >>> found = grid_bootstrap(walk, lags=0)
    >>> found.lower < 1 < found.upper
    True
    """
    y, values = prepared(y, trend, need=20)
    level, z = probability(level), normal_quantile(level)
    draws = whole(draws, "draws", 99, 100_000)
    if draws * (1 - level) < 9.5:
        raise ValueError(f"A level of {level} needs at least {10 / (1 - level):.0f} draws to find its tails.")
    if draws * len(y) > 5e7:
        raise ValueError(f"With {len(y):,} observations, ask for at most {int(5e7 / len(y)):,} draws.")
    if isinstance(lags, str) and lags not in ("aic", "bic"):
        why = " MAIC takes a unit root as given, and this interval does not." if lags == "maic" else ""
        raise ValueError(f'lags must be "aic", "bic" or a whole number, but it is {lags!r}.{why}')
    lags, phrase = chosen_lags(values, trend, lags)
    fit, columns, T = regression(values, trend, lags), design(values, trend, lags), len(y)

    def polynomial(alpha: float) -> Array:
        return _restricted(columns, TRENDS[trend], alpha)

    def modulus(alpha: float) -> float:
        return float(abs(inverse_roots(polynomial(alpha))[0]))

    wide = 1 + fit.pi + fit.se * np.linspace(-z - 1.5, z + 3.5, 201)
    tame = [alpha for alpha in wide if modulus(alpha) < 1 + 12 / T]
    if len(tame) < 2:
        raise ValueError(f"{y.name} looks explosive, and this method does not hold there. Try its logarithm.")
    near_one = 1 + np.arange(-2, 6) * (1 - fit.zeta.sum()) / T  # where the curves bend sharply
    grid = np.union1d(
        np.linspace(tame[0], tame[-1], 20), near_one[(tame[0] < near_one) & (near_one < tame[-1])]
    )
    inputs, curves = generator(seed).choice(fit.resid - fit.resid.mean(), (T, draws)), {}
    for alpha in progress(grid.tolist(), "Grid bootstrap"):
        ar = polynomial(alpha)
        start = values[: lags + 1] * (modulus(alpha) < 1)  # as observed, or zero if the process has no mean
        inputs[: lags + 1] = multiply(ar, start)[:, None]
        try:
            curves[alpha] = t_quantiles(ar, inputs, trend, level)
        except np.linalg.LinAlgError:
            raise ValueError(f"{y.name} hardly ever moves, so it has too few shocks to resample.") from None
    quantiles = pd.DataFrame(curves, ["lower", "upper"]).T.rename_axis("alpha")

    lower, upper = crossings(fit, quantiles)
    if not quantiles.index[0] < lower <= upper < quantiles.index[-1]:
        raise ValueError(
            f"The AR coefficients sum to {1 + fit.pi:.3f}, and the interval runs into explosive values, "
            "where "
            'this method does not hold. Take logs, use trend="trend", or use a longer sample.'
        )
    low, high = _dominant(polynomial(lower)), _dominant(polynomial(upper))
    return GridBootstrap(
        estimate=1 + fit.pi,
        se=fit.se,
        lower=lower,
        upper=upper,
        root=None if high is None else (low or 0.0, high),
        quantiles=quantiles,
        level=level,
        lags=lags,
        _notes=[f"The regression has {phrase}. There were {draws:,} draws. {sample_text(y)}"],
        _name=y.name,
    )
