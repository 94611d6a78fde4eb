"""Statistical tables, computed when they are asked for."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..plumbing._inputs import choice, number
from ..plumbing._tests import chi_squared, fisher, student
from ..roots._null import null
from ..roots._terms import TRENDS
from ..vecm._johansen import limit
from ..vecm._residual_tests import null as residual_null

_DF = [*range(1, 11), 12, 15, 20, 25, 30, 40, 60, 120]
_TAILS, _ROWS, _LARGE = [0.1, 0.05, 0.025, 0.01, 0.005], [25, 50, 100, 250, 500, np.inf], 10**9


def _table(value: Callable[[Any, Any], Any], **axes: Iterable[Any]) -> pd.DataFrame:
    rows, columns = (
        pd.Index(list(labels), dtype=object, name=name.replace("_", " ")) for name, labels in axes.items()
    )
    cells = [float(value(row, column)) for row, column in product(rows, columns)]
    return pd.DataFrame(np.reshape(cells, (len(rows), -1)), rows, columns)


def statistical_table(name: str, size: float = 0.05) -> pd.DataFrame:
    """A table of critical values, or for `"normal"` of the probabilities P(Z ≤ z).

    `"t"` and `"chi2"` have a column for each upper tail. `"F"`, `"dickey_fuller"` (the t form),
    `"dickey_fuller_coefficient"`, `"kpss"`, `"engle_granger"` (in large samples), `"trace"` and `"max_eigen"`
    are for tests of the given `size`.

    >>> round(float(statistical_table("t").loc[10, 0.025]), 3)
    2.228
    """
    if not 0.001 <= number(size, "size") <= 0.5:
        raise ValueError(
            f"size is the probability of a false rejection, from 0.001 to 0.5, but it is {size}."
        )

    def root(statistic: str, tail: float, trends: Iterable[str] = TRENDS) -> pd.DataFrame:
        return _table(lambda T, trend: null(statistic, trend, T).inverse(tail), T=_ROWS, trend=trends)

    def rank(kind: str) -> pd.DataFrame:
        return _table(
            lambda n, case: limit(kind, case, n).inverse(size), common_trends=range(1, 13), case=range(1, 6)
        )

    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "normal": lambda: _table(
            lambda a, b: special.ndtr(a + b),
            z=(np.arange(31) / 10).tolist(),
            plus=(np.arange(10) / 100).tolist(),
        ),
        "t": lambda: _table(
            lambda df, p: student(min(df, _LARGE)).inverse(p), df=[*_DF, np.inf], upper_tail=_TAILS
        ),
        "chi2": lambda: _table(lambda df, p: chi_squared(df).inverse(p), df=_DF, upper_tail=_TAILS),
        "F": lambda: _table(
            lambda b, a: fisher(a, min(b, _LARGE)).inverse(size),
            denominator_df=[*_DF[4:], np.inf],
            numerator_df=_DF[:11],
        ),
        "dickey_fuller": lambda: root("t", 1 - size),
        "dickey_fuller_coefficient": lambda: root("coefficient", 1 - size),
        "kpss": lambda: root("kpss", size, ["const", "trend"]),
        "engle_granger": lambda: _table(
            lambda n, trend: residual_null("t", n, trend, 10**9).inverse(1 - size),
            series=range(2, 7),
            trend=TRENDS,
        ),
        "trace": lambda: rank("trace"),
        "max_eigen": lambda: rank("max_eigen"),
    }
    return tables[choice(name, "The name of the table", tables)]()
