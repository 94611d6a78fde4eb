"""Principal components and factors."""

import numpy as np
import pandas as pd

from ...core.factors._pca import Components, FactorCount
from .._common import lines, time_label
from .._panels import Mark, Panel, bars, points, text
from .general import panels


def scree_panel(shares: pd.Series, most: int = 12) -> Panel:
    shown = 100 * shares.to_numpy()[:most]
    return Panel(
        "Scree plot", bars(np.arange(1, len(shown) + 1), shown), x="component", y="share of variance, %"
    )


def name_marks(names: pd.Index, height: float) -> list[Mark]:
    """The names of the series along the foot of a panel, if there is room for them."""
    roomy = len(names) * max(map(len, names)) <= 40
    return [text(i, height, name) for i, name in enumerate(names, 1) if roomy]


def loadings_panel(loadings: pd.DataFrame) -> Panel:
    by_place = loadings.set_axis(range(1, len(loadings) + 1))
    x = f"series, from {loadings.index[0]} to {loadings.index[-1]}"
    reach = 1.25 * float(loadings.abs().max(axis=None))
    marks = *lines(by_place, 2 if len(loadings) < 20 else 1), *name_marks(loadings.index, -0.92 * reach)
    return Panel("Loadings", *marks, x=x, y="loading", xlim=(0.5, len(loadings) + 0.5), ylim=(-reach, reach))


@panels.register
def _(result: Components) -> list[Panel]:
    first = result.scores.iloc[:, :3]
    paths = Panel("The first components", *lines(first, 1.3), x=time_label(first.index), y="score", wide=True)
    return [scree_panel(result.shares), loadings_panel(result.loadings.iloc[:, :3]), paths]


@panels.register
def _(result: FactorCount) -> list[Panel]:
    found = [scree_panel(result._found.shares)]
    for title, names in (
        ("Bai and Ng: lowest", ["IC1", "IC2", "IC3"]),
        ("Ahn, Horenstein: highest", ["ER", "GR"]),
    ):
        best = [
            points([k], [result.scores.loc[k, name]], color="black", size=8)
            for name, k in result.chosen[names].items()
        ]
        found.append(Panel(title, *lines(result.scores[names]), *best, x="factors", y="criterion"))
    return found
