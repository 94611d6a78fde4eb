"""The QLR test: the largest Wald statistic for one break, in all of the coefficients or in some."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics._correlation import autocorrelations
from ..basics._regression import OLSFit, ols
from ..plumbing._dates import label
from ..plumbing._inputs import Array, Data, generator, whole
from ..plumbing._names import joined, places
from ..plumbing._progress import progress
from ..plumbing._results import plural, sample_text
from ..plumbing._tests import Distribution, Test
from ._model import ERRORS, Model, model
from ._single import sup_f_null
from ._wald import Wald, interactions, largest_wald, overlaps, ranked, tabulated


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class QLR(Test):
    """A test, with F at every date in `.path`, and the `.date` of its peak (the old regime's last period).

    `.regression` is the one at that date, with the change in each coefficient named in `.breaking`. Its
    standard errors take the date as known. `.lags` is the number of lags in a HAC covariance, else None.
    """

    date: Any
    path: pd.Series
    breaking: list[str]
    regression: OLSFit
    lags: int | None


def with_break(fit: Model, changing: list[int], cut: int, **errors: Any) -> OLSFit:
    """The regression on X, and on these columns of X times a dummy for the rows from `cut` on."""
    index = fit.y.index
    after = [f"{fit.names[j]} after {label(index[cut - 1])}" for j in changing]
    X = np.hstack([fit.X[:, 1:], fit.X[:, changing] * (np.arange(len(index)) >= cut)[:, None]])
    return ols(fit.y, pd.DataFrame(X, index, fit.names[1:] + after), **errors)


def require_room(fit: Model, order: list[int], q: int, cuts: range) -> None:
    """At every date, the change in each of the first q coefficients must be one that can be estimated."""
    Q = np.linalg.qr(fit.X[:, order])[0].T[None]
    for cut, M in overlaps(Q, q, progress(cuts, "Checking the dates")):
        lost = np.abs(np.diag(np.linalg.qr(interactions(Q, M, cut)[0].T, mode="r"))) < 1e-7
        if not lost.any():
            continue
        j, date = int(lost.argmax()), label(fit.y.index[cut - 1])
        start = f"A change in the coefficient on {fit.names[order[j]]} after {date} cannot be estimated"
        if order[j] == 0:
            raise ValueError(f"{start}, as X already allows for a break there. Leave that dummy out of X.")
        others = ", ".join(f'"{fit.names[i]}"' for i in order[:j] or [0])
        raise ValueError(
            f"{start}: on one side of that date it is constant, or a combination of the other regressors. "
            f"Hold that coefficient fixed, as with breaking=[{others}]."
        )


def cautions(fit: Model, null: Distribution, resid: Array, *, q: int, h: int, cut: int) -> list[str]:
    """Where a table, or the bootstrap itself, finds too many breaks."""
    T, notes = len(resid), []
    if (size := float(null.tail(table := tabulated(q, h / T)))) > 0.1:
        notes.append(
            f"Do not use Andrews' large-sample table here: {size:.0%} of the samples simulated with no break "
            f"exceed its 5% value, about {table:.1f}. The p-value above allows for that."
        )
    if fit.cov == "classic":
        return notes
    if (side := min(cut, T - cut)) < min(15 * q, T / 5):
        notes.append(
            f"Caution: the peak leaves only {side} observations on one side, which are few for a robust "
            "variance. See whether it survives trim=0.25."
        )
    skew, rho = np.mean((resid / resid.std()) ** 3), autocorrelations(resid, 1)[1]
    if abs(skew) > 0.35 * np.sqrt(h):
        notes.append(
            f"Caution: the residuals have a skewness of {skew:.1f}, and the bootstrap's errors have none, so "
            "the p-value may be too small."
        )
    if fit.cov == "hac" and rho > 0.4 and h * (1 - rho) / (1 + rho) < 4:
        notes.append(
            f"Caution: the residuals are persistent for a sample of this length (autocorrelation {rho:.2f}), "
            "so the p-value may be too small. Try lags of y among the regressors."
        )
    return notes


def qlr(
    y: Data,
    X: Data = None,
    breaking: str | Sequence[str] | None = None,
    trim: float = 0.15,
    cov: str = "classic",
    *,
    lags: int | None = None,
    draws: int = 999,
    seed: int | None = 0,
) -> QLR:
    """The largest Wald statistic over all dates but the first and last `trim` (Quandt 1960, Andrews 1993).

    At each date, y is regressed on a constant, X, and a dummy for the later periods times each of the q
    regressors named in `breaking`: by default all, `"const"` among them. F is the joint test of those q terms
    with the covariance `cov`, as in `ols`, and tables of the Wald form list q times it. For `"hac"` the same
    Newey-West `lags` serve at every date: by default Andrews' choice at the date that fits best.

    The p-value comes from `draws` samples with no break, in which lags of y are rebuilt. Their errors are
    normal, or for a robust `cov` a wild bootstrap. With classic errors and every coefficient breaking, this
    is `sup_f`, and takes that test's p-value.

    >>> import coursekit as ck
    >>> test = qlr(ck.datasets.load("nile").flow, cov="white")
    >>> str(test.date), round(test.statistic, 1), test.pvalue < 0.05
    ('1898', 73.0, True)
    """
    fit, draws, rng = model(y, X, cov), whole(draws, "draws", 99, 100_000), generator(seed)
    (T, k), index = fit.X.shape, fit.y.index
    changing = sorted(places(fit.names, fit.names if breaking is None else breaking, "coefficient"))
    if not changing:
        raise ValueError('breaking is empty. Name a coefficient that may change, as in breaking=["const"].')
    q, h = len(changing), fit.shortest(trim, 1, len(changing))
    if lags is not None and cov != "hac":
        raise ValueError('lags belongs to HAC errors: add cov="hac". For lags of y or X, use ck.lagged.')
    lags = None if lags is None else whole(lags, "lags", high=T // 2)
    order, cuts = changing + [j for j in range(k) if j not in changing], range(h, T - h + 1)
    require_room(fit, order, q, cuts)

    def search(wald: Wald) -> Array:
        e = fit.e[None] / fit.e.std()
        return wald.path(fit.X.T[None, order], e, progress(cuts, "Searching for a break"))[:, 0]

    try:
        F = search(wald := Wald(q, None))
        closest = with_break(fit, changing, h + int(np.abs(F).argmax()), cov=cov)
        resid = closest.resid.to_numpy()
        if lags is None and closest.bandwidth is not None:
            lags = min(int(closest.bandwidth), h)
        if cov != "classic":
            F = search(wald := Wald(q, lags or 0))
        if cov == "classic" and q == k:
            null, source = sup_f_null(fit, h, resid), "With every coefficient free to change, this is sup-F."
        else:
            null = ranked("QLR F", largest_wald(fit, order, wald, h, resid=resid, draws=draws, rng=rng))
            source = (
                f"The p-value is from {draws:,} {'simulated' if cov == 'classic' else 'wild-bootstrap'} "
                f"samples, so it is at least 1/{draws + 1:,}."
            )
    except np.linalg.LinAlgError:
        raise ValueError(f"{fit.y.name} hardly ever moves, so it has too few shocks to test with.") from None

    path, names = pd.Series(F, index[h - 1 : T - h], name="F"), [fit.names[j] for j in changing]
    cut = h + int(F.argmax())
    subject = (
        f"the coefficient{'s' if q > 1 else ''} on {joined(names)}" if changing != [0] else "the constant"
    )
    errors = ERRORS[cov].replace("prewhitened HAC", f"Newey-West, {plural(lags or 0, 'lag')}")
    notes = [
        f"F (Wald / {q}) peaks when the old regime ends in {label(index[cut - 1])}, of the "
        f"dates from {label(path.index[0])} to {label(path.index[-1])}. {source}",
        *cautions(fit, null, resid, q=q, h=h, cut=cut),
        f"{errors} {sample_text(fit.y)}",
    ]
    return QLR(
        f"QLR test on {fit.y.name}",
        float(F.max()),
        null=fit.null if q == k else f"{subject} {'are' if q > 1 else 'is'} the same throughout",
        alternative=f"{fit.subject if q == k else subject} changed at some date",
        date=index[cut - 1],
        path=path,
        breaking=names,
        regression=with_break(fit, changing, cut, cov=cov, lags=lags),
        lags=lags,
        _distribution=null,
        _notes=notes,
    )
