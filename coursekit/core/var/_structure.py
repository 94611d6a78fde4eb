"""A scheme applied to a model: its shocks, and their effects on impact."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, shown
from ..plumbing._results import Report, Result, figure, plural, pvalue_text
from ..plumbing._tests import Test, chi_squared
from ._likelihood import misfit
from ._schemes import Recursive, Reduced, Scheme, Unidentified
from ._zeros import Triangular


def scheme_for(identify: Any, model: Reduced) -> Scheme:
    if isinstance(identify, Scheme):
        return identify._given(model)
    if isinstance(identify, Structure):
        return identify._scheme._given(model)
    if isinstance(identify, list | tuple | pd.Index) and all(np.ndim(name) == 0 for name in identify):
        return Recursive(identify)
    if not isinstance(identify, str) or identify not in ("cholesky", "long_run", "none"):
        raise ValueError(
            'identify must be "cholesky", "long_run", "none", a list of the variables in a recursive order, '
            "or what ck.zero_restrictions, ck.ab_restrictions, ck.sign_restrictions, ck.external_instrument "
            f"or ck.changing_variance gives, but it is {shown(identify)}."
        )
    if identify == "long_run":
        return Triangular(model.names, model.rank)
    return Recursive() if identify == "cholesky" else Unidentified()


def orthogonal(identify: Any, model: Reduced) -> Scheme:
    if isinstance(scheme := scheme_for(identify, model), Unidentified):
        raise ValueError(
            'This needs uncorrelated shocks, which identify="none" does not give. Try "cholesky".'
        )
    return scheme


def implied(impact: Array, sigma: Array) -> Array:
    """The Σ that the scheme implies. It differs from the estimate only if there are restrictions to spare."""
    return impact @ impact.T if impact.shape == sigma.shape else sigma


@dataclass(frozen=True, repr=False, eq=False)
class Structure(Result):
    """`.impact` and `.long_run` (a row for each variable, a column for each shock), and the series `.shocks`.

    A recursive or A-B scheme has `.A` and `.B`, and an A-B scheme `.params` and `.se`. `.test` is the
    likelihood-ratio test of any restrictions beyond those needed. An instrument has its `.first_stage`, and a
    change of variance its `.ratios`, with a `.test` that they differ. What does not apply is None.
    """

    impact: pd.DataFrame
    shocks: pd.DataFrame
    test: Test | None
    _model: Reduced
    _scheme: Scheme
    _: KW_ONLY
    A: pd.DataFrame | None = None
    B: pd.DataFrame | None = None
    params: pd.Series | None = None
    se: pd.Series | None = None
    first_stage: Test | None = None
    ratios: pd.Series | None = None

    @property
    def long_run(self) -> pd.DataFrame:
        """The cumulative effect of each shock in a VAR, and its lasting effect in a VECM."""
        scale = self._model.scale[:, None]
        effect = self._model.long_run[0] @ (self.impact.to_numpy() / scale)
        return pd.DataFrame(scale * np.where(np.abs(effect) < 1e-10, 0, effect), *self.impact.axes)

    def _report(self) -> Report:
        notes = [self._scheme._words(self._model)]
        if self.params is not None and self.se is not None:
            for name in self.impact.index:
                terms = (
                    f"{figure(b)} ({figure(self.se[name, x])}) {x}" for x, b in self.params[name].items()
                )
                notes.append(f"Estimated in the equation for {name}: {', '.join(terms)}.")
        if self.test:
            notes.append(
                f"{self.test.name}: {self.test.statistic:.2f}, p-value {pvalue_text(self.test.pvalue)}."
            )
        table = self.impact.add_suffix(" shock")
        return Report("Effects on impact of shocks of one standard deviation", table, notes)


def structure(model: Reduced, identify: Any, resid: pd.DataFrame) -> Structure:
    scheme, T = orthogonal(identify, model), len(resid)
    names, (impact,), details = scheme._shocks(model), scheme._impact(model), scheme._details(model, T)
    shocks = (resid.to_numpy() / model.scale) @ np.linalg.solve(implied(impact, model.sigma[0]), impact)
    test = details.pop("test", None)
    if surplus := details.pop("surplus", 0):
        name = f"Likelihood ratio for {plural(surplus, 'over-identifying restriction')}"
        statistic = max(float(T * misfit(impact[None], model.sigma)[0][0]), 0)
        test = Test(
            name,
            statistic,
            null="all the restrictions hold",
            alternative="one of them is false",
            _distribution=chi_squared(surplus),
        )
    table = pd.DataFrame(model.scale[:, None] * impact, model.names, names)
    return Structure(table, pd.DataFrame(shocks, resid.index, names), test, model, scheme, **details)
