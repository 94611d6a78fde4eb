"""Johansen's reduced-rank regression of Δy(t) on y(t−1), and his tests for the number of relations."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, Data, choice, flag, probability, whole
from ..plumbing._names import joined
from ..plumbing._results import Report, Result, bounded_text, plural, sample_text
from ..plumbing._tests import Distribution, Test, chi_squared
from ..roots._null import from_curve
from ..var._sample import Sample, lag_names, lags_of, prepared, triangle
from ._tables import LIMITS


class Case(NamedTuple):
    trend: list[str]
    restricted: int  # 1 if the last of those terms enters only through the relations
    words: str


CASES = {
    1: Case([], 0, "no constant and no trend"),
    2: Case(["const"], 1, "a constant in the relations only, so no drift"),
    3: Case(["const"], 0, "a free constant, so the series may drift"),
    4: Case(["const", "trend"], 1, "a free constant, and a trend in the relations"),
    5: Case(["const", "trend"], 0, "a free constant and trend, so the series may curve"),
}


def canonical(levels: Array, changes: Array) -> tuple[Array, Array]:
    """The squared canonical correlations of two sets of columns, and the mixes of `levels` that reach them.

    These solve |λ S₁₁ − S₁₀ S₀₀⁻¹ S₀₁| = 0. They are found as the cosines of the angles between the two sets.
    """
    Q, R = np.linalg.qr(levels)
    mixes, cosines, _ = np.linalg.svd(Q.mT @ np.linalg.qr(changes)[0], full_matrices=False)
    return cosines**2, np.linalg.solve(R, mixes)


class Problem:
    """The three blocks of columns: short-run terms, y(t−1) with any restricted term, and Δy(t)."""

    def __init__(self, Y: Data, p: int, case: int, seasons: int | None, exog: Data) -> None:
        self.case = whole(case, "case", 1, 5)
        trend, restricted, words = CASES[self.case]
        self.sample: Sample = prepared(Y, trend, seasons, exog)
        self.p, names, terms = self.sample.order(p), self.sample.names, self.sample.term_names
        self.inside = [len(trend) - 1] if restricted else []
        self.outside = [j for j in range(len(terms)) if j not in self.inside]
        self.short_names = [terms[j] for j in self.outside] + lag_names([f"Δ{y}" for y in names], self.p - 1)
        self.level_names = names + [terms[j] for j in self.inside]
        self.short, self.levels, self.changes = self.blocks(self.sample.Y.to_numpy())
        self.nobs, self.words = len(self.changes), f"Case {self.case}: {words}."
        R = triangle(
            np.hstack([self.short, self.levels, self.changes]), self.short_names + self.level_names + names
        )
        self.R1, self.R0 = self.partialled(R)
        self.eigenvalues, self.vectors = canonical(self.R1, self.R0)

    def blocks(self, y: Array) -> tuple[Array, Array, Array]:
        p, dy, terms = self.p, np.diff(y, axis=-2), self.sample.terms[self.p :]
        terms = np.broadcast_to(terms, (*y.shape[:-2], *terms.shape))
        short = np.concatenate([terms[..., self.outside], lags_of(dy, p - 1)], axis=-1)
        return (
            short,
            np.concatenate([y[..., p - 1 : -1, :], terms[..., self.inside]], axis=-1),
            dy[..., p - 1 :, :],
        )

    def partialled(self, R: Array) -> tuple[Array, Array]:
        """The levels and the changes with the short-run terms taken out, as corners of the triangle R.

        They have few rows, but the same cross-products as the residuals that they stand for.
        """
        k, m = len(self.short_names), len(self.level_names)
        return R[..., k:, k : k + m], R[..., k:, k + m :]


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
        return Test(
            f"Johansen's {KINDS[kind]} test",
            float(getattr(self, kind)[r]),
            null=f"the cointegrating rank is at most {r}" if r else "there is no cointegrating relation",
            alternative=f"the rank is {'at least ' if kind == 'trace' and r + 1 < n else ''}{r + 1}",
            _distribution=limit(kind, problem.case, n - r),
            _notes=self._notes(),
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
        if self._small_sample:
            notes.append("The statistics are scaled by (T − np)/T.")
        if list(problem.sample.exog):
            notes.append("The p-values allow for exog only if it is stationary or one-off.")
        return notes

    def to_frame(self) -> pd.DataFrame:
        ranks = range(len(self.eigenvalues))
        nulls = pd.Index([f"r ≤ {r}" if r else "r = 0" for r in ranks], name="null")
        table = pd.DataFrame({"eigenvalue": self.eigenvalues}, nulls)
        for kind, name in KINDS.items():
            rows = [[t.statistic, t.critical["5%"], t.pvalue] for t in (self.test(r, kind) for r in ranks)]
            table[[name, f"{name} 5% critical", f"{name} p-value"]] = rows
        return table

    def _report(self) -> Report:
        n, table = len(self.eigenvalues), self.to_frame()
        for name in table.columns[1:]:
            table[name] = table[name].map(bounded_text if name.endswith("p-value") else "{:.2f}".format)
        table.columns = [re.sub(r".* (5% critical|p-value)", r"\1", name) for name in table]
        meaning = {0: "no cointegration", n: "every series is stationary"}.get(
            self.rank,
            f"{plural(self.rank, 'cointegrating relation')} and {plural(n - self.rank, 'common trend')}",
        )
        verdict = f"At the 5% level the trace tests choose rank {self.rank}: {meaning}."
        if (other := self.select("max_eigen")) != self.rank:
            verdict += f" The max-eigen tests choose {other}."
        title = f"Johansen's tests on {joined(self._problem.sample.names)}"
        return Report(title, table, [verdict, *self._notes()])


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
