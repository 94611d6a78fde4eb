"""Estimating a VECM, and testing restrictions on β and α."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, Data, number, whole
from ..plumbing._names import joined, places
from ..plumbing._results import Report, bracketed, figure, plural
from ..plumbing._tests import Test, chi_squared
from ..var._algebra import stacked
from ..var._system import SystemFit
from ._johansen import Problem, canonical
from ._process import VECM, levels, relation_names


def _normalised(vectors: Array, rows: list[int]) -> Array:
    """The same relations, mixed so that these rows are the identity."""
    beta = np.linalg.solve(vectors[rows].T, vectors.T).T
    beta[rows] = np.eye(len(rows))
    return beta + 0.0


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RestrictionTest(Test):
    """A likelihood-ratio test, with the estimate `.beta` under the null."""

    beta: pd.DataFrame


class VECMFit(SystemFit):
    """`.alpha` and `.beta` with `.alpha_se` and `.beta_se`, `.gamma[lag − 1, equation, variable]`, and the
    series `.relations`. The rest is as in a fitted VAR, and `.process` is a `VECM`."""

    process: VECM

    def __init__(self, problem: Problem, rank: int) -> None:
        sample, r, n = problem.sample, rank, len(problem.sample.names)
        self._problem, self.rank, self._name, columns = problem, rank, "VECM", relation_names(rank)
        self._beta = beta = _normalised(problem.vectors[:, :r], list(range(r)))
        X = np.hstack([problem.levels @ beta, problem.short])  # given β, the rest is least squares
        super().__init__(sample, problem.p, X, problem.changes, columns + problem.short_names)
        alpha, first = self._b[:r].T, r + len(problem.outside)
        self.gamma, self._on_terms = stacked(self._b[first:]), np.zeros((len(sample.term_names), n))
        self._on_terms[problem.outside], self._on_terms[problem.inside] = self._b[r:first], beta[n:] @ alpha.T
        self.process = VECM(alpha, beta[:n], self.gamma, sigma=self.sigma, **self._deterministic())

        # The free rows of β̂ are mixed normal, with the covariance (R₁′R₁)⁻¹ ⊗ (α′Σ⁻¹α)⁻¹.
        free, pull = problem.R1[:, r:], np.linalg.solve(np.linalg.cholesky(self.sigma), alpha)
        self._beta_roots = [np.linalg.inv(np.linalg.qr(M, mode="r")) for M in (free, pull)]
        se = np.outer(*(np.linalg.norm(root, axis=1) for root in self._beta_roots))
        self._in_beta = se.size
        self.beta, self.beta_se = (
            pd.DataFrame(x, problem.level_names, columns) for x in (beta, np.r_[0 * beta[:r], se])
        )
        self.alpha = pd.DataFrame(alpha, sample.names, columns)
        self.alpha_se = pd.DataFrame(self.se.to_numpy().reshape(n, -1)[:, :r], sample.names, columns)
        relations = (
            np.hstack([sample.Y, sample.terms[:, problem.inside] + ("trend" in problem.level_names[n:])])
            @ beta
        )
        self.relations = pd.DataFrame(relations, sample.Y.index, columns)

    def _lags(self, b: Array, z: Array | None = None) -> Array:
        beta, (left, right) = self._beta, self._beta_roots
        if z is not None:
            moves = left @ z.reshape(len(z), len(left), self.rank) @ right.T
            beta = beta + np.pad(moves, [(0, 0), (self.rank, 0), (0, 0)])
        Pi = b[..., : self.rank, :].mT @ beta[..., : len(self.sigma), :].mT
        return levels(Pi, stacked(b[..., self.rank + len(self._problem.outside) :, :]))

    def _refit(self, samples: Array) -> tuple[Array, Array]:
        problem, k, n = self._problem, len(self._problem.short_names), len(self.sigma)
        R = np.asarray(np.linalg.qr(np.concatenate(problem.blocks(samples), axis=-1), mode="r"))
        R1, R0 = problem.partialled(R)
        beta = canonical(R1, R0)[1][..., : self.rank]  # scaled so that R₁β has orthonormal columns
        on_levels = beta @ (R1 @ beta).mT @ R0
        on_short = np.linalg.solve(R[:, :k, :k], R[:, :k, -n:] - R[:, :k, k:-n] @ on_levels)
        e, gamma = R0 - R1 @ on_levels, stacked(on_short[:, len(problem.outside) :])
        return levels(on_levels[:, :n].mT, gamma), e.mT @ e / (self.nobs - len(self._b))

    def _test(self, about: str, R1: Array, R0: Array, H: Array, *, count: int, null: str) -> RestrictionTest:
        """Solve the problem again under the restriction, and compare the r largest eigenvalues."""
        r, problem = self.rank, self._problem
        if not r or not count or min(H.shape[1], R0.shape[1]) < r:
            raise ValueError(
                "There is nothing to test: "
                f"{'the model has no relations' if not r else 'this restricts nothing'}."
                if not r or not count
                else f"This restriction leaves no room for {plural(r, 'relation')}. Restrict fewer variables."
            )
        values, vectors = canonical(R1 @ H, R0)
        LR = self.nobs * np.sum(np.log1p(-values[:r]) - np.log1p(-problem.eigenvalues[:r]))
        ranks = [np.linalg.matrix_rank(np.sign(H[:i])) for i in range(1, len(H) + 1)]
        beta = _normalised(H @ vectors[:, :r], [ranks.index(j + 1) for j in range(r)])
        table = pd.DataFrame(beta, *self.beta.axes)
        notes = [f"Under the null, {name} is ({', '.join(map(figure, b))})." for name, b in table.items()]
        return RestrictionTest(
            f"Likelihood-ratio test on {about}",
            max(float(LR), 0),
            null=null,
            alternative="the restriction is false",
            beta=table,
            _distribution=chi_squared(r * count),
            _notes=notes,
        )

    def test_beta(self, *groups: Mapping[str, float]) -> RestrictionTest:
        """Test that in every relation, the variables of each group enter in these proportions: β = Hφ.

        `test_beta({"consumption": 1, "gdp": -1})` tests for a ratio, and `test_beta({"rate": 0})` leaves a
        variable out. Whatever is not named stays free. A restricted term is called `"const"` or `"trend"`.
        """
        names, claims = self._problem.level_names, []
        if not groups or not all(isinstance(group, Mapping) and group for group in groups):
            raise ValueError(
                f"Give the proportions as a dict, as in test_beta({{{names[0]!r}: 1, {names[1]!r}: -1}})."
            )
        H = np.delete(np.eye(len(names)), places(names, [name for group in groups for name in group]), axis=1)
        for group in groups:
            rows, column = places(names, group), np.zeros(len(names))
            column[rows] = [number(weight, "Each proportion") for weight in group.values()]
            H, who = np.column_stack([H, column]) if column.any() else H, joined(names[i] for i in rows)
            ratio = " : ".join(f"{weight:g}" for weight in column[rows])
            claims.append(f"{who} enter as {ratio}" if column.any() else f"there is no {who}")
        null = f"in {'the' if self.rank == 1 else 'every'} relation, {', and '.join(claims)}"
        return self._test("β", self._problem.R1, self._problem.R0, H, count=len(H) - H.shape[1], null=null)

    def test_alpha(self, *variables: str) -> RestrictionTest:
        """Test that these variables are weakly exogenous: their rows of α are zero, so they do not adjust.

        Their changes then join the short-run terms, and only the other equations say anything about β.
        """
        names, R1, R0 = self._sample.names, self._problem.R1, self._problem.R0
        rows = places(names, variables[0] if len(variables) == 1 else variables)
        Q = np.linalg.qr(R0[:, rows])[0]
        R1, R0 = (R - Q @ (Q.T @ R) for R in (R1, np.delete(R0, rows, axis=1)))
        null = (
            f"{joined([names[i] for i in rows] or [''])} {'is' if len(rows) == 1 else 'are'} weakly exogenous"
        )
        return self._test("α", R1, R0, np.eye(R1.shape[1]), count=len(rows), null=null)

    def _report(self) -> Report:
        notes = []
        for j, (name, column) in enumerate(
            bracketed(self.beta.abs(), self.beta_se).items() if self.rank else []
        ):
            signs = np.where(self.beta[name] < 0, "−", "+")
            terms = [f"{s} {b} {x}" for s, (x, b) in zip(signs, column.items(), strict=True)][self.rank :]
            notes.append(
                f"{name.title()}: {' '.join([self._sample.names[j], *terms]).removesuffix(' const')}"
            )
        title = f"VECM of rank {self.rank} by maximum likelihood, with a column for each equation"
        return Report(title, self._table().add_prefix("Δ"), [*notes, self._problem.words, self._footer()])


def fit_vecm(
    Y: Data, p: int, rank: int, case: int = 3, *, seasons: int | None = None, exog: Data = None
) -> VECMFit:
    """Fit Δy(t) = αβ′ y(t−1) + Γ₁ Δy(t−1) + … + ε(t) by Johansen's method, with `rank` relations.

    `p` is the lag order in levels, so there are p − 1 lagged changes, and `case` is as in `johansen`. The top
    of β is the identity, so put first the variables that surely belong in the relations. A restricted term is
    its last row. `.sigma` divides by the rows less the regressors in an equation, as in a VAR.

    >>> Y = VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(2000, seed=1)
    >>> fit_vecm(Y, p=1, rank=1).beta.round(1)
        relation 1
    y1         1.0
    y2        -2.0
    """
    problem = Problem(Y, p, case, seasons, exog)
    return VECMFit(problem, whole(rank, "rank", 0, len(problem.eigenvalues)))
