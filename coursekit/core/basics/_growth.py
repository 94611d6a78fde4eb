"""Growth rates."""

import numpy as np
import pandas as pd

from ..plumbing._data import column, require_positive
from ..plumbing._dates import Axis
from ..plumbing._inputs import Data, choice, flag, number, whole


def growth(
    y: Data, lag: int = 1, *, annualised: bool = False, method: str = "log", per_year: float | None = None
) -> pd.Series:
    """Growth over `lag` periods in per cent: 100 log(y(t) / y(t−lag)), or 100 (y(t) / y(t−lag) − 1).

    `method` is `"log"` for the first and `"percent"` for the second. `annualised` raises the ratio to the
    power per_year / lag, where `per_year` is read from the dates unless you give it.

    >>> growth([100, 110, 99], method="percent").round(2).tolist()
    [10.0, -10.0]
    """
    choice(method, "method", ["log", "percent"])
    y = column(y)
    lag = whole(lag, "lag", 1)
    require_positive(y, "A growth rate", "For the plain change, use .diff().")
    rate = np.log(y / y.shift(lag))
    if not rate.count():
        raise ValueError(
            f"{y.name} has no two values that are {lag} apart. Use a longer series or a shorter lag."
        )
    if flag(annualised, "annualised"):
        per_year = Axis(y.index).per_year if per_year is None else number(per_year, "per_year")
        if per_year is None or per_year <= 0:
            raise ValueError(
                "To annualise, say how many observations make a year: per_year=4 for quarters, "
                "12 for months, or 252 for trading days."
            )
        rate *= per_year / lag
    rate = rate.loc[rate.first_valid_index() : rate.last_valid_index()]
    if method == "percent" and rate.max() > 700:
        raise ValueError('Compounded, this growth is too large to write down. Use method="log".')
    name = f"Growth of {y.name}, {'% a year' if annualised else '%'}"
    return (100 * (rate if method == "log" else np.expm1(rate))).rename(name)
