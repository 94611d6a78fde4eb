"""Testing whether one forecast is more accurate than another."""

import numpy as np
import pandas as pd

from ..basics._correlation import autocovariances
from ..plumbing._data import sample, together
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._results import sample_text
from ..plumbing._tests import Test, student


def paired(errors_a: Data, errors_b: Data) -> tuple[pd.Series, pd.Series]:
    """Two series of errors on the same dates, with different names."""
    errors = together(errors_a, errors_b, ("A", "B"))
    if errors.shape[1] != 2:
        raise ValueError(f"errors_b must be one series. Pick one, as in errors[{errors.columns[-1]!r}].")
    a, b = errors.columns if errors.columns.is_unique else "AB"
    return errors.iloc[:, 0].rename(a), errors.iloc[:, 1].rename(b)


def mean_ratio(d: Array, h: int) -> tuple[float, list[str]]:
    """The t ratio for the mean of an MA(h − 1), with Harvey, Leybourne and Newbold's factor, and any note."""
    n, gamma, notes = len(d), autocovariances(d, h - 1), []
    variance = gamma[0] + 2 * gamma[1:].sum()
    if variance <= 0:
        variance = gamma[0] + 2 * gamma[1:] @ (1 - np.arange(1, h) / h)
        notes.append("The autocovariances summed to a negative variance, so Bartlett weights were used.")
    return float(d.mean() / np.sqrt(variance / n) * np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)), notes


def diebold_mariano(
    errors_a: Data, errors_b: Data, horizon: int = 1, *, loss: str = "squared", alternative: str = "different"
) -> Test:
    """Diebold and Mariano's test of equal accuracy: the t ratio of the mean of d = loss(a) − loss(b).

    The variance of the mean sums the autocovariances of d up to lag `horizon` − 1. Following Harvey,
    Leybourne and Newbold (1997), the ratio is scaled down a little and compared with t(n − 1). `loss` is
    `"squared"` or `"absolute"`, and `alternative` is `"different"`, `"a_better"` or `"b_better"`.
    If one model is a special case of the other, use `clark_west`.

    >>> import coursekit as ck
    >>> good, bad = (ck.ARMA(sigma=s).simulate(100, seed=s) for s in (1, 2))
    >>> diebold_mariano(good, bad, alternative="a_better").pvalue < 0.05
    True
    """
    power = {"squared": 2, "absolute": 1}[choice(loss, "loss", ["squared", "absolute"])]
    h, (first, second) = whole(horizon, "horizon", 1), paired(errors_a, errors_b)
    a, b = first.name, second.name
    claims = {
        "different": ("both", "one is more accurate than the other"),
        "a_better": ("lower", f"{a} is more accurate than {b}"),
        "b_better": ("upper", f"{b} is more accurate than {a}"),
    }
    side, claim = claims[choice(alternative, "alternative", claims)]
    d = sample((first.abs() ** power - second.abs() ** power).rename("The difference in loss"), 2 * h + 1)
    statistic, notes = mean_ratio(d.to_numpy(), h)
    ranking = f"{a if d.mean() < 0 else b} had the smaller {loss} errors on average. {sample_text(d)}"
    return Test(
        "Diebold-Mariano test",
        statistic,
        null=f"{a} and {b} forecast equally well",
        alternative=claim,
        _distribution=student(len(d) - 1),
        _side=side,
        _notes=[ranking, *notes],
    )


def clark_west(errors_a: Data, errors_b: Data, horizon: int = 1) -> Test:
    """Clark and West's (2007) one-sided test that model B improves on A, the smaller model that it contains.

    If A is right, B estimates coefficients that are zero, and the noise in them makes its forecasts worse.
    So `diebold_mariano` favours A. This test takes that noise, the squared gap between the two forecasts,
    off B's loss: it is the t ratio of the mean of d = a² − [b² − (a − b)²], for the errors a and b.

    The ratio is found as in `diebold_mariano`. It is only roughly t(n − 1), and at one step the test tends
    to reject a little too seldom. The order matters: give the smaller model's errors first.

    >>> import coursekit as ck
    >>> y = ck.ARMA(phi=0.5).simulate(300, seed=1)
    >>> errors = ck.evaluate_forecasts(y, {"AR(1)": (1, 0)}, start=200).errors
    >>> clark_west(errors["mean"], errors["AR(1)"]).pvalue < 0.05
    True
    """
    h, (a, b) = whole(horizon, "horizon", 1), paired(errors_a, errors_b)
    if (a - b).abs().max() <= 1e-8 * a.abs().max():
        raise ValueError(
            f"{a.name} and {b.name} made the same forecasts, so there is nothing to test. "
            "Give the errors of a small model, and then those of one that adds something to it."
        )
    d = sample((a**2 - (b**2 - (a - b) ** 2)).rename("The adjusted difference in loss"), need=2 * h + 1)
    statistic, notes = mean_ratio(d.to_numpy(), h)
    lower = a if np.nanmean(a**2 - b**2) < 0 else b
    return Test(
        "Clark-West test",
        statistic,
        null=f"what {b.name} adds to {a.name} is of no use in forecasting",
        alternative=f"{b.name} would be more accurate than {a.name} if their coefficients were known",
        _distribution=student(len(d) - 1),
        _notes=[
            f"The test takes {a.name}, which was given first, to be a special case of {b.name}.",
            f"Before the adjustment, {lower.name} had the smaller squared errors. {sample_text(d)}",
            *notes,
        ],
    )
