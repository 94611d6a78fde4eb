"""What any use of an instrument needs: its dates, its strength, and intervals that survive its weakness."""

import numpy as np
import pandas as pd

from ..basics._wald import large_sample_f
from ..plumbing._data import framed, pieces
from ..plumbing._dates import label, span
from ..plumbing._inputs import Array
from ..plumbing._matching import Piece
from ..plumbing._results import normal_quantile, plural
from ..plumbing._tests import Test
from ._responses import Responses


def _counts(index: pd.Index) -> bool:
    return index.equals(pd.RangeIndex(len(index)))


def on_dates(z: Piece, Y: pd.DataFrame, p: int) -> pd.Series:
    """The instrument on the dates of Y after its first p, with NaN where it is not known."""
    rows = Y.iloc[p:] if z.axis is None and len(z.values) == len(Y) - p else Y
    if z.axis and _counts(Y.index) and _counts(z.axis.labels) and len(z.values) > len(Y):
        raise ValueError(
            f"The data have {len(Y)} rows and the instrument has {len(z.values)}, with no dates to match "
            "them by. Give both dates, or drop the instrument's rows that a difference or a lag has cost."
        )
    both = framed([*pieces(rows.iloc[:, 0], "y"), z], regressors=1, pool="sum(min_count=1)")  # shocks add up
    found = both.iloc[p - len(Y) :, 1]
    if found.count() < 10 or not np.ptp(found.dropna()) > 1e-13 * found.abs().max():
        raise ValueError(
            f"The instrument needs at least 10 values, not all the same, in {span(found.index)}. It has "
            f"{found.count()}. Where it recorded no event, write 0, and where it was not kept, NaN."
        )
    if not 1e-70 < found.abs().max() < 1e70:
        raise ValueError("The instrument is too extreme in size to compute with. Change its units.")
    return found


def _verdict(F: float) -> str:
    """The bars are those of Staiger and Stock (1997), and of Montiel Olea and Pflueger (2013)."""
    if F < 10:
        return (
            f"The instrument is weak: its robust F is {F:.2f}, below 10. The estimates may be far off, and "
            "of all bands only Anderson and Rubin's can be trusted."
        )
    if F < 23.1:
        return f"The instrument is of middling strength: its robust F is {F:.2f}, above 10 but short of 23."
    return f"The instrument is strong: its robust F is {F:.2f}."


def strength(F: float, z: pd.Series) -> str:
    """Robust errors need many dates that count. A date that counts for much is fitted too well."""
    squares = ((z - z.mean()) ** 2).dropna()
    if (events := squares.sum() ** 2 / (squares**2).sum()) >= 8:
        return _verdict(F)
    return (
        f"{_verdict(F)} But it rests on about {plural(round(events), 'event')}, led by "
        f"{label(squares.idxmax())}, so F may be too high and every band too narrow."
    )


def first_stage(F: float, z: pd.Series, shock: str) -> Test:
    known = z.dropna()
    return Test(
        f"First stage: robust F test of {z.name}",
        float(F),
        null=f"{z.name} says nothing of the surprises in {shock}",
        alternative="it is relevant",
        _distribution=large_sample_f(1),
        _notes=[strength(F, z), f"Sample: {span(known.index)} ({len(known)} observations)."],
    )


def add_anderson_rubin(result: Responses, covariance: Array, weakness: Array | float, level: float) -> None:
    """Anderson and Rubin's (1949) set for a ratio, whose standard error by the delta method is `result.se`.

    `weakness` = 1/F is the variance of the relative error in its denominator, and `covariance` is between the
    two. The value u below the estimate is not rejected if u² ≤ z² (se² + 2u covariance + u² weakness). If
    F > z², such values lie between the roots of that quadratic. If not, they lie outside any that it has.
    """
    assert result.se is not None
    z2 = normal_quantile(level) ** 2
    a, b = 1 - z2 * weakness, z2 * covariance
    with np.errstate(all="ignore"):
        reach = np.sqrt(b**2 + a * z2 * result.se**2)
        low, high = np.sort([result.values - (b + reach) / a, result.values - (b - reach) / a], axis=0)
    endless = (a <= 0) & (result.se > 0)
    result.lower, result.upper = np.where(endless, -np.inf, low), np.where(endless, np.inf, high)
    result._hole_from, result._hole_to = np.where(endless, [low, high], np.nan)
    result._band, result._inverted = f"{100 * level:g}% Anderson-Rubin set", True
    if count := int(endless.any(axis=(1, 2)).sum()):
        where = "every horizon" if count == len(endless) else f"{count} of the {len(endless)} horizons"
        result._notes.append(
            f"At {where} the set is unbounded, since the first stage is not significant. For any values that "
            "it still rules out, see .hole(response, shock)."
        )
