"""The factor-augmented VAR, by the two steps of Bernanke, Boivin and Eliasz (2005)."""

from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array, Data, whole
from ..plumbing._names import places
from ..var._fit import VARFit
from ..var._sample import prepared
from ._pca import Components, panel


def _slopes(Y: Any, X: Any) -> Array:
    X = np.asarray(X)
    return np.linalg.lstsq((X - X.mean(axis=0)) / X.std(axis=0), np.asarray(Y))[0] / X.std(axis=0)[:, None]


class FAVARFit(VARFit):
    """A fitted VAR in the `.factors` and the observed series. Its `.irf` gives the responses of the whole
    panel too, through the `.loadings`. Bands treat the factors and loadings as known."""

    factors: pd.DataFrame
    loadings: pd.DataFrame


def fit_favar(X: Data, observed: Any, factors: int, p: int, *, slow: Any = None) -> FAVARFit:
    """A VAR(p) in some principal components of the panel X, followed by its columns named in `observed`.

    The components of the whole panel already hold the immediate effects of the observed series. To take
    those out, name the `slow` series, which are assumed not to respond within the period. Each component is
    regressed on their components and the observed series, and the part due to the latter is subtracted.
    The slow series then load on the factors alone.

    >>> import coursekit as ck
    >>> panel = ck.datasets.load("us_panel").loc[:"2007"]
    >>> fit_favar(panel, observed="funds_rate", factors=3, p=2).loadings.shape
    (65, 4)
    """
    frame, k = panel(X), whole(factors, "factors", 1)
    seen = places(list(frame), observed)
    Y, rest = frame.iloc[:, seen], frame.drop(columns=frame.columns[seen])
    if not seen or rest.shape[1] <= k:
        raise ValueError(
            f"Name at least one observed series, and leave more than {k} others for the factors."
        )
    F = Components(rest, k, True).factors
    if slow is not None:
        if np.isscalar(slow) and not isinstance(slow, str):
            raise ValueError("slow is a list of names, such as X.columns[:20].")
        slow = rest.iloc[:, places(list(rest), slow, "unobserved variable")]
        if slow.shape[1] <= k:
            raise ValueError(f"{k} factors need more than {k} slow series, but there are {slow.shape[1]}.")
        F = F - (Y - Y.mean()).to_numpy() @ _slopes(F, Components(slow, k, True).factors.join(Y))[k:]
    F.columns = [f"factor {j + 1}" for j in range(k)]
    sample = prepared(F.join(Y), ["const"])
    fit = FAVARFit(sample, sample.order(p))
    fit.factors, fit.loadings = F, pd.DataFrame(_slopes(rest, sample.Y).T, rest.columns, sample.names)
    if slow is not None:
        fit.loadings.loc[slow.columns] = np.pad(_slopes(slow, F).T, [(0, 0), (0, len(seen))])
    fit._name = f"FAVAR({fit.p})"
    fit._observed = pd.concat(
        [pd.DataFrame(np.eye(len(sample.names)), sample.names, sample.names), fit.loadings]
    )
    return fit
