"""What charts, tables and widgets may know of a result, beyond what its user sees.

A part of a result is public unless its name starts with an underscore. The layers above the core read those
other parts through the functions here and in no other way, so that a result can change behind them.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .appendix._pca import Components, FactorCount
from .arma._armax import ARMAXFit
from .arma._estimate import Estimate
from .arma._process import ARMA
from .basics._regression import OLSFit
from .breaks._model import Model
from .breaks._regimes import Regimes
from .garch._fit import GARCHFit, VarianceForecast
from .garch._process import GARCH
from .plumbing._inputs import Array
from .plumbing._results import Report, Result
from .plumbing._tests import Distribution, Test
from .states._fit import Fit
from .states._smoothing import ETSFit
from .var._correlation import CrossCorrelations
from .var._responses import Banded


def data_of(result: Result) -> Any:
    """The series or table that a result was computed from, as it was checked and trimmed."""
    return result._y  # type: ignore[attr-defined]


def name_of(result: Result) -> str:
    """The model or method behind it, such as "ARMA(1, 1)"."""
    return result._name  # type: ignore[attr-defined]


def report_of(result: Result) -> Report:
    """Its title, table and notes, as it prints them."""
    return result._report()


def cautions_of(fit: Estimate | GARCHFit | Fit) -> list[str]:
    """What it prints that casts doubt on its estimates."""
    is_explosive = isinstance(fit, GARCHFit) and not fit._calm and not fit._errors.is_stationary
    return [*([fit._errors._meaning()] if is_explosive else []), *fit._cautions()]  # type: ignore[union-attr]


def errors_of(fit: OLSFit) -> str:
    """The kind of its standard errors."""
    return fit._errors


def explained(fit: Estimate | GARCHFit | Fit) -> tuple[bytes, bytes]:
    """What a likelihood is of: the values, and the differences that were taken."""
    y = fit._y.to_numpy()
    difference = np.asarray([1.0] if isinstance(fit, ETSFit) else getattr(fit, "_difference", [1.0])) + 0.0
    return y[~np.isnan(y)][-fit.nobs :].tobytes(), difference.tobytes()


def null_of(test: Test) -> tuple[Distribution, str]:
    """The distribution under the null, and where the test rejects: "upper", "lower" or "both"."""
    return test._distribution, test._side


def polynomials(model: ARMA | Estimate | ETSFit) -> tuple[Array, Array]:
    """φ(L) and θ(L). In exponential smoothing the first is δ(L), the differences."""
    return (model._difference, model._theta) if isinstance(model, ETSFit) else (model._ar, model._ma)


def longest_lag(fit: ARMAXFit) -> int:
    return fit._lags[-1]


def regression_of(regimes: Regimes) -> tuple[Model, list[slice]]:
    """The regression that breaks, and the rows of each regime."""
    return regimes._model, regimes._rows


def is_prewhitened(result: CrossCorrelations) -> bool:
    return result._prewhitened


class Legend(NamedTuple):
    band: str  # what kind it is
    summed: list[str]  # the variables whose responses are cumulative
    theory: bool  # whether they are those of a known process
    doubt: str  # a few words, if the data hardly identify the shock
    ratios: bool  # whether they are cumulative multipliers
    inverted: bool  # whether the band is an Anderson-Rubin set, which may have no bounds


def legend_of(r: Banded) -> Legend:
    return Legend(r._band, r._summed, r._theory, r._doubt, r._ratios, r._inverted)


def origin_of(forecast: VarianceForecast) -> tuple[GARCH, pd.Series]:
    """The fitted process, and the volatility so far."""
    return forecast._process, forecast._volatility


def components_of(count: FactorCount) -> Components:
    return count._components
