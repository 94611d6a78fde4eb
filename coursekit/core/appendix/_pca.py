"""Principal components, and how many of them are factors."""

import numpy as np
import pandas as pd

from ..plumbing._data import sample, table
from ..plumbing._inputs import Array, Data, flag, whole
from ..plumbing._names import distinct
from ..plumbing._results import Report, Result, plural, sample_text


def panel(X: Data) -> pd.DataFrame:
    """The checked series. Unlike those of a VAR, they may be collinear, and may outnumber the dates."""
    frame = table(X, "x")
    if len(distinct(list(frame))) < 2:
        raise ValueError("This needs at least two series, as the columns of a table.")
    frame = sample(frame)
    values = frame.to_numpy()
    for j in np.flatnonzero(np.ptp(values, axis=0) <= 1e-13 * np.abs(values).max(axis=0)):
        sample(frame.iloc[:, j])  # which says that it is constant
    return frame


class Components(Result):
    """All the `.eigenvalues` and their `.shares`. For the components kept: the `.loadings` (of length one),
    `.scores`, `.factors` (the scores at variance one), the `.fitted` data, and each series' `.r2`."""

    def __init__(self, X: pd.DataFrame, components: int | None, standardise: bool) -> None:
        self._X, self._standardise = X, standardise
        mean, sd = X.mean(), X.std() if standardise else 1.0
        U, d, Vt = np.linalg.svd(Z := ((X - mean) / sd).to_numpy(), full_matrices=False)
        rank = int(np.sum(d > 1e-12 * d[0]))
        k = rank if components is None else whole(components, "components", 1, rank)
        names, signs = [f"PC{j + 1}" for j in range(len(d))], np.where(Vt[:k, -1] < 0, -1, 1)
        self.eigenvalues = pd.Series(d**2 / (len(X) - 1), names, name="eigenvalue")
        self.shares = (self.eigenvalues / self.eigenvalues.sum()).rename("share")
        self.loadings = pd.DataFrame(Vt[:k].T * signs, X.columns, names[:k])
        self.scores = pd.DataFrame(U[:, :k] * d[:k] * signs, X.index, names[:k])
        self.factors = self.scores / np.sqrt(self.eigenvalues.iloc[:k])
        common = self.scores @ self.loadings.T
        self.fitted, self.r2 = mean + sd * common, ((common**2).sum() / (Z**2).sum(axis=0)).rename("R²")

    def to_frame(self) -> pd.DataFrame:
        columns = {"eigenvalue": self.eigenvalues, "share": self.shares, "cumulative": self.shares.cumsum()}
        return pd.DataFrame(columns)

    def _report(self) -> Report:
        k = self.loadings.shape[1]
        shown = self.to_frame()
        shown[["share", "cumulative"]] = shown[["share", "cumulative"]].map("{:.2%}".format)
        title = (
            f"Principal components of {self._X.shape[1]} {'standardised ' if self._standardise else ''}series"
        )
        note = f"{plural(k, 'component')} kept. {sample_text(self._X.iloc[:, 0])}"
        return Report(title, shown.iloc[: min(max(k + 2, 5), 12)], [note])


def pca(X: Data, components: int | None = None, *, standardise: bool = True) -> Components:
    """The uncorrelated mixes of the columns of X that have, in turn, the most variance.

    Their weights are the eigenvectors of the correlation matrix, or with `standardise=False` of the
    covariance matrix. Each is signed so that the last series loads positively. The first few are also the
    least-squares estimates of the factors in x(t) = Λ f(t) + e(t).

    >>> pca([[1, 2], [2, 1], [3, 4], [4, 3]]).eigenvalues.round(2).tolist()
    [1.6, 0.4]
    """
    return Components(panel(X), components, flag(standardise, "standardise"))


def criteria(eigenvalues: Array, N: int, T: int, most: int) -> dict[str, Array]:
    """Each criterion for 0 to `most` factors, along the last axis. The eigenvalues come largest first."""
    k, small = np.arange(most + 1), min(N, T)
    left = eigenvalues[..., ::-1].cumsum(axis=-1)[..., ::-1][..., : most + 2]  # unexplained by k factors
    weight = (N + T) / (N * T)
    penalties = {"IC1": -weight * np.log(weight), "IC2": weight * np.log(small), "IC3": np.log(small) / small}
    found = {name: np.log(left[..., :-1] / N) + k * penalty for name, penalty in penalties.items()}
    mock = left[..., :1] / np.log(small)  # stands before the first eigenvalue, so that zero can be chosen
    values = np.concatenate([mock, eigenvalues[..., : most + 1]], axis=-1)
    growth = np.log1p(values / left)
    return found | {"ER": values[..., :-1] / values[..., 1:], "GR": growth[..., :-1] / growth[..., 1:]}


def chosen(name: str, scores: Array) -> Array:
    return scores.argmin(axis=-1) if name.startswith("IC") else scores.argmax(axis=-1)


class FactorCount(Result):
    """The `.scores` of each criterion by number of factors, and the number `.chosen` by each."""

    def __init__(self, found: Components, most: int) -> None:
        self._components, (T, N) = found, found._X.shape
        scores = criteria(found.eigenvalues.to_numpy(), N, T, most)
        self.scores = pd.DataFrame(scores).rename_axis("factors")
        self.chosen = pd.Series({name: int(chosen(name, values)) for name, values in scores.items()})

    def to_frame(self) -> pd.DataFrame:
        return self.scores.copy()

    def _report(self) -> Report:
        cells = self.scores.map("{:z.4f}".format)
        for name, k in self.chosen.items():
            cells.loc[k, name] = f"* {cells.loc[k, name]}"
        notes = ["* The lowest of Bai and Ng's IC, and the highest of Ahn and Horenstein's ER and GR."]
        if (self.chosen == len(cells) - 1).any():
            notes.append("A criterion that stops at the largest number allowed has not found a minimum.")
        X = self._components._X
        return Report(
            f"The number of factors in {X.shape[1]} series", cells, [*notes, sample_text(X.iloc[:, 0])]
        )


def count_factors(X: Data, max_factors: int | None = None, *, standardise: bool = True) -> FactorCount:
    """How many factors drive the N columns of X? Both N and T should be large.

    Bai and Ng (2002) minimise log V(k) + k × a penalty, with V(k) the variance that k components leave.
    Ahn and Horenstein (2013) maximise the ratio ER of eigenvalue k to the next, or the like ratio GR of the
    falls in log V. By default `max_factors` is 8, or fewer if the panel is small.

    >>> import coursekit as ck
    >>> panel = ck.datasets.load("us_panel").loc[:"2007"]
    >>> count_factors(panel).chosen.to_dict()
    {'IC1': 5, 'IC2': 5, 'IC3': 5, 'ER': 2, 'GR': 2}
    """
    found = pca(X, standardise=standardise)
    rank = found.loadings.shape[1]
    max_factors = max(min(8, rank // 2), 1) if max_factors is None else max_factors
    if rank < whole(max_factors, "max_factors", 1) + 2:
        raise ValueError(
            f"These data have only {plural(rank, 'component')}, and the criteria need two more than "
            "max_factors. Use more series, or lower max_factors."
        )
    return FactorCount(found, int(max_factors))
