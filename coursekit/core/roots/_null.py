"""What the unit-root tests share: their result, and their null distributions at any sample size."""

from dataclasses import dataclass, field

from .._results import Distribution, Test
from .._simulated import from_surface
from ._tables import SURFACES

AROUND = {"none": "zero", "const": "a constant", "trend": "a linear trend"}
NAMES = {
    "t": "Dickey-Fuller t",
    "coefficient": "Dickey-Fuller Tπ",
    "dfgls": "DF-GLS",
    "kpss": "KPSS",
    "za": "Zivot-Andrews",
}


def null(statistic: str, case: str, rows: float) -> Distribution:
    return from_surface(NAMES[statistic], SURFACES[statistic, case], rows)


@dataclass(frozen=True, repr=False, eq=False)
class RootTest(Test):
    """A test, with the `.lags` that it used and the number `.nobs` of rows in its regression."""

    lags: int = field(kw_only=True)
    nobs: int = field(kw_only=True)
