"""The parts that every test has, whichever method made it, and the usual null distributions."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ._inputs import Array
from ._results import Report, Result, bounded_text


class Distribution(NamedTuple):
    """The distribution of a test statistic under the null hypothesis. A lambda here would not pickle."""

    name: str
    tail: Callable[[Any], Array]  # P(statistic > x)
    inverse: Callable[[Any], Array]  # the x that has this tail probability


def _above(cdf: Callable[..., Array], df: tuple[int, ...], x: Any) -> Array:
    return cdf(*df, -x)


def _beyond(quantile: Callable[..., Array], df: tuple[int, ...], p: Any) -> Array:
    return -quantile(*df, p)


def _f_beyond(df1: int, df2: int, p: Any) -> Array:
    return special.fdtri(df1, df2, 1 - p)


NORMAL = Distribution("N(0, 1)", partial(_above, special.ndtr, ()), partial(_beyond, special.ndtri, ()))


def chi_squared(df: int) -> Distribution:
    return Distribution(f"χ²({df})", partial(special.chdtrc, df), partial(special.chdtri, df))


def student(df: int) -> Distribution:
    return Distribution(
        f"t({df})", partial(_above, special.stdtr, (df,)), partial(_beyond, special.stdtrit, (df,))
    )


def fisher(df1: int, df2: int) -> Distribution:
    return Distribution(f"F({df1}, {df2})", partial(special.fdtrc, df1, df2), partial(_f_beyond, df1, df2))


@dataclass(frozen=True, repr=False, eq=False)
class Test(Result):
    """A hypothesis test: `.statistic`, `.pvalue`, `.critical`, `.null`, `.alternative` and `.verdict`."""

    name: str
    statistic: float
    _: KW_ONLY
    null: str
    alternative: str
    _distribution: Distribution
    _side: str = "upper"  # where the test rejects: "upper", "lower" or "both"
    _notes: list[str] = field(default_factory=list)

    @property
    def pvalue(self) -> float:
        upper = float(self._distribution.tail(self.statistic))
        return {"upper": upper, "lower": 1 - upper, "both": 2 * min(upper, 1 - upper)}[self._side]

    @property
    def critical(self) -> dict[str, float]:
        """Critical values at "10%", "5%" and "1%". A two-sided test compares them with |statistic|."""
        sizes = np.array([0.10, 0.05, 0.01])
        tails = {"upper": sizes, "lower": 1 - sizes, "both": sizes / 2}[self._side]
        return dict(zip(["10%", "5%", "1%"], self._distribution.inverse(tails).tolist(), strict=True))

    @property
    def verdict(self) -> str:
        if self.pvalue < 0.05:
            return f"The null is rejected at the 5% level: there is evidence that {self.alternative}."
        return f"The null is not rejected at the 5% level: too little evidence that {self.alternative}."

    def to_frame(self) -> pd.DataFrame:
        row = {"statistic": self.statistic, "p-value": self.pvalue}
        return pd.DataFrame(row | {f"{size} critical": c for size, c in self.critical.items()}, [self.name])

    def _report(self) -> Report:
        sign = "±" if self._side == "both" else ""
        row = {"statistic": f"{self.statistic:.3f}", "p-value": bounded_text(self.pvalue)}
        row |= {f"{size} critical": f"{sign}{value:.3f}" for size, value in self.critical.items()}
        table = pd.DataFrame(row, [self._distribution.name])
        return Report(self.name, table, [f"Null hypothesis: {self.null}.", self.verdict, *self._notes])
