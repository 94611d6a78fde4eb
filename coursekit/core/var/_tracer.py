"""Following a scheme's shocks through time: their responses, and their shares in the variance."""

from itertools import compress
from typing import Any

import numpy as np

from ..plumbing._inputs import Array, flag, whole
from ..plumbing._names import flagged
from ._responses import Responses, Shares, horizons, with_rest
from ._schemes import Reduced, Unidentified
from ._structure import orthogonal, scheme_for


class Tracer:
    """One request for impulse responses, to be answered for the estimates and for draws around them."""

    limits: tuple[float, float] = (-np.inf, np.inf)  # which no band may pass

    def __init__(
        self,
        model: Reduced,
        horizon: int,
        identify: Any,
        *,
        cumulative: Any = False,
        unit: bool = False,
        observed: Any = None,
    ) -> None:
        """`observed` is a table of loadings, with a row for each series whose response is wanted."""
        self.observed, self.names = observed, model.names if observed is None else list(observed.index)
        self.model, self.cumulative, self.unit = model, flagged(self.names, cumulative), unit
        self.horizon = whole(horizon, "horizon", high=10_000)
        self.scheme = scheme_for(identify, self.model)
        self.shocks, self.impact = self.scheme._shocks(self.model), self.scheme._impact(self.model)
        self.columns = slice(None)  # the shocks to follow
        if flag(unit, "unit") and not self.scheme._own:
            raise ValueError(
                "unit=True needs each shock to have its own variable, as in a recursive or A-B scheme."
            )

    def _traced(self, phi: Array, impact: Array, sigma: Array) -> Array:
        if self.unit:
            own = [self.model.names.index(name) for name in self.shocks]
            impact = impact / (self.model.scale[own] * impact[:, own, range(len(own))])[:, None]
        return self._paths(phi, impact[..., self.columns])

    def _paths(self, phi: Array, impact: Array) -> Array:
        psi = self.model.respond(phi, impact, self.horizon)
        psi = psi if self.observed is None else self.observed.to_numpy() @ psi
        return np.where(np.c_[self.cumulative], psi.cumsum(axis=1), psi) if any(self.cumulative) else psi

    def draws(self, phi: Array, sigma: Array, nudge: Array | float = 0) -> Array:
        """Responses for these reduced forms, leaving out any for which the scheme has no solution."""
        many = self.model.holding(phi, sigma, nudge)
        kept, impact = self.scheme._draws(many, self.model, self.impact[0])
        if len(impact) < len(sigma) / 2:
            raise ValueError(
                "The scheme has no solution in most of the draws, so it is too fragile for bands."
            )
        return self._traced(many.phi[kept], impact, many.sigma[kept])

    def responses(self, theory: bool = False) -> Responses:
        notes = [self.scheme._words(self.model)]
        if self.unit or not isinstance(self.scheme, Unidentified):
            notes[0] += (
                " Each shock "
                f"{'moves its own variable by 1' if self.unit else 'is of one standard deviation'}."
            )
        values = self._traced(self.model.phi, self.impact, self.model.sigma)[0]
        result = Responses(values, self.names, self.shocks[self.columns], horizons(self.horizon + 1), notes)
        result._summed, result._theory = list(compress(self.names, self.cumulative)), theory
        result._doubt = self.scheme._doubt
        if (impacts := self.scheme._set(self.model)) is not None:
            many = self._paths(self.model.phi, impacts)
            result.lower = many.min(axis=0)
            result.upper = many.max(axis=0)
            result._band = "range of the models"
        return result


class ShareTracer(Tracer):
    """The same for variance shares. A shock adds the sum of its squared responses to the variance of a
    forecast error, and the errors in a level come from the cumulative responses."""

    limits = (0, 1)

    def __init__(self, model: Reduced, horizon: int, identify: Any, cumulative: Any) -> None:
        steps = whole(horizon, "horizon", 1, 10_000)
        super().__init__(model, steps - 1, orthogonal(identify, model), cumulative=cumulative)

    def _traced(self, phi: Array, impact: Array, sigma: Array) -> Array:
        parts = (self._paths(phi, impact) ** 2).cumsum(axis=1)
        if impact.shape != sigma.shape:  # the unnamed shocks have the rest, and any root of Σ gives the total
            every = (self._paths(phi, np.linalg.cholesky(sigma)) ** 2).cumsum(axis=1)
            parts = with_rest(parts, every.sum(axis=-1), self.shocks)[0]
        return parts / parts.sum(axis=-1, keepdims=True)

    def shares(self) -> Shares:
        (values,) = self._traced(self.model.phi, self.impact, self.model.sigma)
        shocks, notes = [*self.shocks, "other"][: values.shape[-1]], [self.scheme._words(self.model)]
        summed = list(compress(self.names, self.cumulative))
        return Shares(values, self.names, shocks, horizons(len(values), 1), notes, _summed=summed)
