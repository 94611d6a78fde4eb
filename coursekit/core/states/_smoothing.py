"""Exponential smoothing, as the additive models of Hyndman, Koehler, Ord and Snyder (2008)."""

from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from ..basics._lags import inverse_roots
from ..plumbing._data import observed
from ..plumbing._inputs import Array, Data, flag, number
from ._banded import Banded, autocovariances
from ._parts import Components, standardised
from ._peak import Peak, climb

_STARTS = {"alpha": [0.03, 0.25, 0.6, 0.95], "beta": [0.03, 0.4], "gamma": [0.02, 0.5], "phi": [0.3, 0.9]}
_DAMPING = 0.8, 0.98  # beyond these, a damped trend cannot be told from none, or from an undamped one
_AT_LIMITS = {
    ("alpha", 0): "alpha is estimated at its least, so the level learns nothing of its own from the errors.",
    ("alpha", 1): "alpha is estimated at its most, so the level follows the latest value.",
    ("beta", 0): "beta is estimated at zero, so no error ever changes the slope.",
    ("beta", 1): "beta is estimated at its most, which is alpha.",
    ("gamma", 0): "gamma is estimated at zero, so the seasonal pattern never changes.",
    ("gamma", 1): "gamma is estimated at its most, which is 1 − alpha.",
    ("phi", 0): "phi is estimated at its least, 0.8, so a trend soon dies away. Try trend=False.",
    ("phi", 1): "phi is estimated at its most, 0.98, so there is little sign of damping.",
}


def polynomials(weights: dict[str, float], s: int) -> tuple[Array, Array]:
    """δ(L) and θ(L) in δ(L) y = θ(L) e. An error moves the forecast j periods on by
    ψ(j) = α + β (φ + … + φʲ), plus γ in the same season, and θ(L) = δ(L) ψ(L)."""
    delta, phi = np.zeros(s + 1 + ("beta" in weights)), weights.get("phi", 1.0)
    delta[0], delta[s] = 1, -1
    psi = np.full(len(delta), weights["alpha"])
    if "beta" in weights:
        delta[1:] -= phi * delta[:-1]
        psi[1:] += weights["beta"] * (phi ** np.arange(1, len(psi))).cumsum()
    psi[0] = 1
    psi[s] += weights.get("gamma", 0)
    return delta, np.convolve(delta, psi)[: len(delta)]


class ETSFit(Components):
    """The weights `.params`, with `.se`, `.sigma2`, `.loglik`, `.aic`, `.bic`, `.nobs` and `.converged`. By
    date: the `.level`, `.slope` and `.seasonal` as then known, `.fitted` and `.resid`. And `.forecast`."""

    _method = "least squares"

    def __init__(
        self,
        y: Data,
        kinds: list[str],
        period: int | None,
        given: dict[str, float],
        any_weights: bool = False,
    ) -> None:
        y, s, self._z, self._scale = standardised(y, "beta" in kinds, period)
        self._given, self._free = given, [name for name in kinds if name not in given]
        self._kinds, self.period, q, n = kinds, s if s > 1 else None, s + ("beta" in kinds), observed(y)
        data, whole = Banded(self._z, q), Banded(np.zeros(len(y)), q) if n < len(y) else None

        def height(x: Array) -> float:
            """The least sum of squared errors over all starting values is w′Ω⁻¹w. Gaps widen some errors."""
            delta, theta = polynomials(self._values(x), s)
            found = data.solve(delta, gamma := autocovariances(theta))
            if found.log_det == np.inf:
                return -np.inf
            widening = found.log_det - whole.solve(delta, gamma).log_det if whole else 0
            return -(n * np.log(found.squares / n) + n + widening) / 2

        def heights(x: Array) -> Array:
            return np.array(list(map(height, x)))

        def forgets(x: Array) -> bool:
            """Within the limits, only a trend and a season together can make the distant past count more."""
            both = "beta" in kinds and s > 1 and not any_weights
            return not both or abs(inverse_roots(polynomials(self._values(x), s)[1])[0]) < 1 + 1e-6

        starts = np.arcsin(np.sqrt(list(product(*(_STARTS[name] for name in self._free)))))
        scores, peaks = heights(starts), list[Peak]()
        for i in np.argsort(-scores):
            if len(peaks) == min(len(self._free) or 1, 2) or (peaks and scores[i] < peaks[0].height - 8):
                break
            peaks += [climb(heights, starts[i], forgets)] if forgets(starts[i]) else []
        if not peaks:
            raise ValueError("With these weights, old errors count ever more. Make beta or gamma smaller.")
        peak = max(peaks, key=lambda found: found.height)
        ends = np.round(peak.x / (np.pi / 2)) * np.pi / 2
        peak = peak._replace(x=np.where(np.abs(peak.x - ends) < 1e-3, ends, peak.x))
        weights = self._values(peak.x)
        self._difference, self._theta = polynomials(weights, s)
        self._phi = weights.get("phi", 1.0) if "beta" in kinds else None
        self._season, gamma = np.r_[1, np.zeros(s - 1), -1], autocovariances(self._theta)
        self._variance = data.solve(self._difference, gamma).squares / max(data.nobs - len(self._free), 1)
        self._gamma, self.sigma2 = self._variance * gamma, float(self._variance * self._scale**2)
        trend = "Ad" if "phi" in kinds else "A" if "beta" in kinds else "N"
        name = f"ETS(A, {trend}, {'A' if s > 1 else 'N'})"
        loglik = peak.height - n * np.log(2 * np.pi * self._scale**2) / 2
        super().__init__(y, name, peak, loglik, n, len(self._free) + q + 1)

    def _values(self, x: Array) -> dict[str, float]:
        """sin²x says how far each weight is across its range, where β ≤ α ≤ 1 − γ."""
        found, shares = self._given.copy(), (np.sin(x) ** 2).tolist()
        for name, share in zip(self._free, shares, strict=True):
            low, high = _DAMPING
            if name == "alpha":
                low, high = found.get("beta", 0), 1 - found.get("gamma", 0)
            elif name != "phi":
                low, high = 0, found["alpha"] if name == "beta" else 1 - found["alpha"]
            found[name] = low + (share if share > 1e-20 else 0.0) * (high - low)
        return {name: found[name] for name in self._kinds}

    def _limits(self) -> dict[str, str]:
        shares = zip(self._free, (np.sin(self._peak.x) ** 2).round(12), strict=True)
        return {name: _AT_LIMITS[name, share] for name, share in shares if share in (0, 1)}

    def _at_limits(self) -> list[str]:
        return list(self._limits())

    def _shocks(self) -> dict[str, Array]:
        e, weights = self._variance * self._expected(self._theta), self.params
        parts = {"alpha": "level", "beta": "slope", "gamma": "seasonal"}
        shocks = {parts[name]: weight * e for name, weight in weights.items() if name in parts}
        return shocks | {"irregular": e - shocks["level"] - shocks.get("seasonal", 0)}

    @cached_property
    def resid(self) -> pd.Series:
        """The one-step errors, with each gap filled by its expected value. There is none at a gap."""
        e = self._scale * self._variance * self._expected(self._theta)
        return pd.Series(e + 0 * self._y.to_numpy(), self._y.index, name="residuals")

    @property
    def fitted(self) -> pd.Series:
        return (self._y - self.resid).rename("fitted")

    def _notes(self) -> list[str]:
        return [f"The errors have the variance σ² = {self.sigma2:.4g}."]

    def _cautions(self) -> list[str]:
        return [*self._limits().values(), *super()._cautions()]


def fit_ets(
    y: Data,
    trend: bool = False,
    damped: bool = False,
    period: int | None = None,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    phi: float | None = None,
) -> ETSFit:
    """Exponential smoothing: simple, with a `trend` (Holt), and with a season of `period` (Holt-Winters).

    The forecast is level + φ × slope + season. Its error e then adds αe to the level, βe to the slope and γe
    to the season. φ is 1 unless the trend is `damped`. The starting values, and any weights that are not
    given, minimise the squared errors. For a season that grows with the level, fit the logs. y may have gaps.

    >>> import coursekit as ck
    >>> fit_ets(ck.datasets.load("nile").flow).params.round(2).to_dict()
    {'alpha': 0.25}
    """
    damped = flag(damped, "damped")
    has = {"alpha": True, "beta": flag(trend, "trend") or damped, "gamma": period is not None, "phi": damped}
    has["gamma"] &= not (np.isscalar(period) and period == 1)
    given = {"alpha": alpha, "beta": beta, "gamma": gamma, "phi": phi}
    weights = {name: number(value, name) for name, value in given.items() if value is not None}
    for name, needs in ("beta", "trend=True"), ("gamma", "a period"), ("phi", "damped=True"):
        if name in weights and not has[name]:
            raise ValueError(f"This model has no {name}. Leave it out, or add {needs}.")
    low, high = weights.get("beta", 0), 1 - weights.get("gamma", 0)
    if not (
        0 <= low <= weights.get("alpha", low) <= high + 1e-12 <= 1 + 1e-12 and 0 < weights.get("phi", 1) <= 1
    ):
        raise ValueError("The weights need 0 ≤ beta ≤ alpha ≤ 1 − gamma ≤ 1, and 0 < phi ≤ 1.")
    return ETSFit(y, [name for name in has if has[name]], period, weights)
