"""Johansen's tests for the number of cointegrating relations."""

import numpy as np
import pandas as pd

from .._inputs import Data, choice, flag, probability, whole
from .._results import Distribution, Report, Result, Test, bounded_text, chi_squared, plural, sample_text
from .._simulated import from_curve
from ..var._names import joined
from ._reduced_rank import Problem
from ._tables import LIMITS

KINDS = {"trace": "trace", "max_eigen": "max-eigen"}
MOST = 12


def limit(kind: str, case: int, trends: int) -> Distribution:
    """The distribution in large samples. A lone trend that drifts is as good as a line, and gives χ²(1)."""
    if trends == 1 and case in (3, 5):
        return chi_squared(1)
    return from_curve(f"{KINDS[kind]}, {plural(trends, 'trend')}", np.array(LIMITS[kind, case, trends]))


class Johansen(Result):
    """`.eigenvalues`, and for r = 0, 1, … the statistics `.trace` and `.max_eigen`, with `.trace_pvalues` and
    `.max_eigen_pvalues`. `.rank` is the first r that the trace test does not reject at 5%."""

    def __init__(self, problem: Problem, small_sample: bool) -> None:
        n = len(problem.eigenvalues)
        self._problem, self._small_sample, self.nobs = problem, small_sample, problem.nobs
        self.eigenvalues = problem.eigenvalues
        self.max_eigen = -(self.nobs - small_sample * n * problem.p) * np.log1p(-self.eigenvalues)
        self.trace = self.max_eigen[::-1].cumsum()[::-1]
        self.trace_pvalues, self.max_eigen_pvalues = (
            np.array([limit(kind, problem.case, n - r).tail(x) for r, x in enumerate(getattr(self, kind))])
            for kind in KINDS
        )
        self.rank = self.select()

    def test(self, rank: int, kind: str = "trace") -> Test:
        """The test of at most `rank` relations: `"trace"` against more, `"max_eigen"` against one more."""
        problem, n = self._problem, len(self.eigenvalues)
        r, kind = whole(rank, "rank", 0, n - 1), choice(kind, "kind", KINDS)
        null = "there is no cointegrating relation" if r == 0 else f"the cointegrating rank is at most {r}"
        alternative = f"the rank is {'at least ' * (kind == 'trace' and r + 1 < n)}{r + 1}"
        statistic, distribution = float(getattr(self, kind)[r]), limit(kind, problem.case, n - r)
        return Test(
            f"Johansen's {KINDS[kind]} test",
            statistic,
            null,
            alternative,
            distribution,
            "upper",
            self._notes(),
        )

    def select(self, kind: str = "trace", size: float = 0.05) -> int:
        """Test r = 0, 1, … in turn, and stop at the first that is not rejected."""
        pvalues = getattr(self, f"{choice(kind, 'kind', KINDS)}_pvalues")
        return int(np.argmax(np.append(pvalues >= probability(size, "size"), True)))

    def _notes(self) -> list[str]:
        problem = self._problem
        notes = [
            f"{problem.words} {plural(problem.p, 'lag')} in levels. "
            f"{sample_text(problem.sample.Y.iloc[problem.p :, 0])}"
        ]
        if self.nobs < 10 * len(self.eigenvalues) * problem.p and not self._small_sample:
            notes.append("In so short a sample the tests reject too often. Try small_sample=True.")
        notes += ["The statistics are scaled by (T − np)/T."] * self._small_sample
        return notes + ["The p-values allow for exog only if it is stationary or one-off."] * bool(
            list(problem.sample.exog)
        )

    def _report(self) -> Report:
        n, rows = len(self.eigenvalues), {}
        for r, value in enumerate(self.eigenvalues):
            rows[f"r ≤ {r}" if r else "r = 0"] = row = {"eigenvalue": f"{value:.4f}"}
            for kind, name in KINDS.items():
                test, gap = self.test(r, kind), " " * (kind != "trace")
                row[name], row[f"5% critical{gap}"] = f"{test.statistic:.2f}", f"{test.critical['5%']:.2f}"
                row[f"p-value{gap}"] = bounded_text(test.pvalue)
        meaning = {0: "no cointegration", n: "every series is stationary"}.get(
            self.rank,
            f"{plural(self.rank, 'cointegrating relation')} and {plural(n - self.rank, 'common trend')}",
        )
        verdict = f"At the 5% level the trace tests choose rank {self.rank}: {meaning}."
        verdict += f" The max-eigen tests choose {self.select('max_eigen')}." * (
            self.select("max_eigen") != self.rank
        )
        title = f"Johansen's tests on {joined(self._problem.sample.names)}"
        return Report(title, pd.DataFrame(rows).T.rename_axis("null"), [verdict, *self._notes()])


def johansen(
    Y: Data,
    p: int,
    case: int = 3,
    *,
    seasons: int | None = None,
    exog: Data = None,
    small_sample: bool = False,
) -> Johansen:
    """Test the rank of Π in Δy(t) = Π y(t−1) + Γ₁ Δy(t−1) + … + ε(t), where `p` is the lag order in levels.

    With λ the squared canonical correlations of Δy(t) and y(t−1), the max-eigen statistic for rank r is
    −T log(1 − λ(r+1)), and the trace statistic sums these from r on. `case` sets the deterministic terms:

    1. none;  2. a constant in the relations only;  3. a free constant;
    4. a free constant, and a trend in the relations;  5. a free constant and a free trend.

    The p-values are for large samples. `small_sample=True` puts T − np for T (Reinsel and Ahn 1992).

    >>> import coursekit as ck
    >>> Y = ck.VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(500, seed=1)
    >>> johansen(Y, p=1, case=2).rank
    1
    """
    problem = Problem(Y, p, case, seasons, exog)
    if (n := len(problem.eigenvalues)) > MOST:
        raise ValueError(
            f"There are {n} series, and the distributions of Johansen's tests are tabulated for up to "
            f"{MOST}. With more, the tests are not reliable in any usual sample. Test smaller groups of them."
        )
    return Johansen(problem, flag(small_sample, "small_sample"))
