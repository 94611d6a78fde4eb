"""Bai and Perron's (1998, 2003) estimates and tests for several breaks."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._dates import label
from ..plumbing._inputs import Array, Data, whole
from ..plumbing._results import Report, Result, bounded_text, plural, sample_text
from ..plumbing._tests import Test
from ..roots._null import from_draws
from ._model import ERRORS, Model, model
from ._null import largest_f
from ._regimes import Regimes
from ._single import f_path


class BaiPerron(Result):
    """`.rss` and `.bic` for each number of breaks, and the number `.selected` by BIC.

    `.dates`, `.regimes` and `.intervals` take a number of breaks, by default the selected one. The tests are
    `.sup_f(m)`, `.udmax` and `.sequential(m)`, and `.selected_by_tests` is the count that they give.
    """

    def __init__(self, fit: Model, max_breaks: int, h: int) -> None:
        self._model, self._h, self._most = fit, h, max_breaks
        (T, k), m, found = fit.X.shape, np.arange(max_breaks + 1), fit.segments(h).cuts(max_breaks)
        self._regimes = [Regimes(fit, []), *(Regimes(fit, cuts[0].tolist()) for cuts in found)]
        rss, index = np.array([each._rss for each in self._regimes]), pd.RangeIndex(len(m), name="breaks")
        parameters = (k + 1) * (m + 1)  # σ² and each date count too
        bic = T * np.log(2 * np.pi * np.e * rss / T) + parameters * np.log(T)
        self.rss, self.bic = pd.Series(rss, index, name="RSS"), pd.Series(bic, index, name="BIC")
        self.selected, self._f = int(bic.argmin()), [regimes._f() for regimes in self._regimes[1:]]

    def regimes(self, m: int | None = None) -> Regimes:
        """The fit in each regime, for the best m breaks."""
        return self._regimes[
            self.selected if m is None else whole(m, "The number of breaks", high=self._most)
        ]

    def dates(self, m: int | None = None) -> list[Any]:
        """The best m break dates. Each is the last period of a regime."""
        return self.regimes(m).dates

    def intervals(self, m: int | None = None, level: float = 0.95) -> pd.DataFrame:
        """A confidence interval, `lower` to `upper`, for each `date`."""
        return self.regimes(m).intervals(level)

    def _draws(self, breaks: int) -> Array:
        return largest_f(self._model, self._h, breaks, self._regimes[1]._e)

    def _test(self, name: str, statistic: float, draws: Array, null: str, alternative: str) -> Test:
        return Test(
            f"{name} test on {self._model.y.name}",
            statistic,
            null=null,
            alternative=alternative,
            _distribution=from_draws(name, draws),
            _notes=[f"{ERRORS[self._model.cov]} {sample_text(self._model.y)}"],
        )

    def sup_f(self, m: int) -> Test:
        """The test of no break against m, by the F statistic at the best m dates."""
        m, fit = whole(m, "The number of breaks", 1, self._most), self._model
        draws = self._draws(self._most if m > 1 else 1)[m - 1]
        return self._test(f"supF({m})", self._f[m - 1], draws, fit.null, f"{fit.subject} changed")

    @property
    def udmax(self) -> Test:
        """The test of no break against some, by the largest of supF(1), …, supF(max_breaks)."""
        fit = self._model
        draws = self._draws(self._most).max(axis=0)
        return self._test("UDmax", max(self._f), draws, fit.null, f"{fit.subject} changed at least once")

    def _one_more(self, m: int) -> Test | None:
        fit, h, statistics, draws = self._model, self._h, [], []
        for seed, rows in enumerate(self._regimes[m]._rows):
            part = replace(fit, y=fit.y.iloc[rows], X=fit.X[rows], Q=fit.Q[rows], e=self._regimes[m]._e[rows])
            if len(part.e) >= 2 * h and part.e @ part.e > 1e-22 * (fit.e @ fit.e):
                with suppress(ValueError):  # a regime whose halves cannot both be fitted is not tested
                    split = Regimes(part, [h + int(f_path(part, h).argmax())])
                    statistics.append(split._f())
                    draws.append(largest_f(part, h, 1, split._e, seed)[0])
        if not draws:
            return None
        null, n = f"{fit.subject} has {plural(m, 'break')}", min(map(len, draws))
        largest = np.max([each[:n] for each in draws], axis=0)
        return self._test(f"supF({m + 1}|{m})", max(statistics), largest, null, "it has more")

    def sequential(self, m: int) -> Test:
        """The test of m breaks against m + 1, by the largest sup-F within the regimes of the best m."""
        if test := self._one_more(whole(m, "The number of breaks", high=self._most)):
            return test
        raise ValueError(f"With {plural(m, 'break')}, no regime is long enough to split. Use a smaller trim.")

    @property
    def selected_by_tests(self) -> int:
        """Zero, unless UDmax rejects at 5%. Then the first count at which the sequential test does not."""
        if self.udmax.pvalue >= 0.05:
            return 0
        enough = (m for m in range(1, self._most) if not (test := self._one_more(m)) or test.pvalue >= 0.05)
        return next(enough, self._most)

    def to_frame(self) -> pd.DataFrame:
        table, counts = pd.concat([self.rss, self.bic], axis=1), range(1, self._most + 1)
        for name, test in ("none", self.sup_f), ("one fewer", lambda m: self._one_more(m - 1)):
            tests = {m: found for m in counts if (found := test(m))}
            table[f"F against {name}"] = pd.Series({m: t.statistic for m, t in tests.items()}, dtype=float)
            table[f"p-value against {name}"] = pd.Series({m: t.pvalue for m, t in tests.items()}, dtype=float)
        return table.assign(dates=[" ".join(map(label, regimes.dates)) for regimes in self._regimes])

    def _report(self) -> Report:
        def cell(test: Test | None) -> str:
            return f"{test.statistic:.2f} ({bounded_text(test.pvalue)})" if test else "no test"

        counts, udmax = range(1, self._most + 1), self.udmax
        table = {
            "RSS": [f"{rss:#.5g}".rstrip(".") for rss in self.rss],
            "BIC": self.bic.map("{:.2f}".format),
            "F against none": ["", *(cell(self.sup_f(m)) for m in counts)],
            "F against one fewer": ["", *(cell(self._one_more(m - 1)) for m in counts)],
            "dates": [" ".join(map(label, regimes.dates)) for regimes in self._regimes],
        }
        notes = [
            f"BIC chooses {plural(self.selected, 'break')}, "
            f"and the tests at 5% choose {self.selected_by_tests}. "
            "P-values are in brackets, and a date is the last period of a regime.",
            f"UDmax = {cell(udmax)}. {udmax.verdict}",
            f"Each regime has at least {self._h} observations. {udmax._notes[0]}",
        ]
        return Report(
            f"Bai-Perron breaks in {self._model.y.name}", pd.DataFrame(table, self.rss.index), notes
        )


def bai_perron(
    y: Data, X: Data = None, max_breaks: int = 5, trim: float = 0.15, *, cov: str = "classic"
) -> BaiPerron:
    """For each number of breaks, the dates at which the regression of y on a constant and X fits best.

    Every coefficient may break, and each regime holds at least the share `trim` of the sample. `cov` is
    `"classic"`, `"white"` or `"hac"`. It affects the tests, standard errors and intervals, but not the dates.

    >>> bai_perron([1, 2, 1, 8, 9, 8, 9, 2, 1, 2], max_breaks=2, trim=0.2).dates()
    [2, 6]
    """
    fit, max_breaks = model(y, X, cov), whole(max_breaks, "max_breaks", 1, 100)
    return BaiPerron(fit, max_breaks, fit.shortest(trim, max_breaks))
