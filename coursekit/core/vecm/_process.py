"""The vector error-correction process."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, Data
from ..plumbing._results import Report, plural
from ..var._process import VAR, matrices, numbers
from ..var._sample import lag_names


def levels(Pi: Array, gamma: Array) -> Array:
    """The VAR in levels: Φ₁ = I + Π + Γ₁, then Φ(j) = Γ(j) − Γ(j−1), and last Φₚ = −Γ(p−1)."""
    first = -(np.eye(Pi.shape[-1]) + Pi)[..., None, :, :]
    return np.diff(np.concatenate([first, gamma, 0 * first], axis=-3), axis=-3)


def relation_names(rank: int) -> list[str]:
    return [f"relation {j + 1}" for j in range(rank)]


class VECM(VAR):
    """Δy(t) = c + trend × t + αβ′ y(t−1) + Γ₁ Δy(t−1) + … + ε(t), where ε has the covariance matrix `sigma`.

    `alpha` and `beta` have a row for each variable and a column for each relation. With one relation, each
    can be a plain list. A VECM is a `VAR` in levels, and has all that a `VAR` has.

    >>> process = VECM(alpha=[-0.3, 0.1], beta=[1, -1])
    >>> process.phi.round(2).tolist(), process.long_run.round(2).to_numpy().tolist()
    ([[[0.7, 0.3], [0.1, 0.9]]], [[0.25, 0.75], [0.25, 0.75]])
    """

    def __init__(
        self,
        alpha: Data,
        beta: Data,
        gamma: Data = (),
        c: Data = 0,
        sigma: Data = None,
        *,
        trend: Data = 0,
        names: Sequence[str] | None = None,
    ) -> None:
        a, b = numbers(alpha, "alpha"), numbers(beta, "beta")
        a, b = (x[:, None] if x.ndim == 1 else x for x in (a, b))
        if a.ndim != 2 or a.shape != b.shape or a.shape[1] > len(a):
            raise ValueError(
                "alpha and beta must have the same shape: a row for each variable and a column for each "
                f"relation. Theirs are {a.shape} and {b.shape}."
            )
        self.alpha, self.beta, self.gamma = a, b, matrices(numbers(gamma, "gamma"), "gamma", len(a))
        super().__init__(levels(a @ b.T, self.gamma), (), c, sigma, trend=trend, names=names)
        scale = np.sqrt(np.diag(self.sigma))
        self._rank = int(np.linalg.matrix_rank(a @ b.T * scale / scale[:, None]))

    @property
    def rank(self) -> int:
        """The rank of Π = αβ′, which is the number of cointegrating relations."""
        return int(self._rank or 0)

    @property
    def var(self) -> VAR:
        """The same process as a plain VAR in levels."""
        return VAR(self.phi, (), self.c, self.sigma, trend=self.trend, names=self.names)

    @property
    def long_run(self) -> pd.DataFrame:
        """Ξ = β⊥ (α⊥′ Γ β⊥)⁻¹ α⊥′: the lasting effect on each row's variable of a unit of each ε."""
        model = self._reduced()
        return pd.DataFrame(model.long_run[0] * model.scale[:, None] / model.scale, self.names, self.names)

    def _report(self) -> Report:
        relations, n, root = relation_names(self.beta.shape[1]), len(self.c), self._reduced().root
        rows = {f"β of {name}": column for name, column in zip(relations, self.beta.T, strict=True)}
        rows |= {f"α of {name}": column for name, column in zip(relations, self.alpha.T, strict=True)}
        labels = lag_names([f"Δ{name}" for name in self.names], len(self.gamma))
        rows |= zip(labels, self.gamma.mT.reshape(-1, n), strict=True)
        rows |= {"intercept": self.c} | ({"trend": self.trend} if self.trend.any() else {})
        rows["error s.d."] = np.sqrt(np.diag(self.sigma))
        note = f"There {'is' if n - self.rank == 1 else 'are'} {plural(n - self.rank, 'common trend')}. "
        note += f"The largest of the other eigenvalues has modulus {root:.4f}"
        note += "." if root < 1 - 1e-9 else ", so the errors are not corrected."
        return Report(f"VECM of rank {self.rank}", pd.DataFrame(rows, self.names).T, [note])
