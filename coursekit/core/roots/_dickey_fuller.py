"""The augmented Dickey-Fuller regression, and the ADF and DF-GLS tests."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from ..basics._lags import multiply
from ..basics._regression import penalties
from ..plumbing._data import column, observed, require_shocks, sample
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._results import plural, sample_text
from ..plumbing._tests import Distribution
from ._null import AROUND, RootTest, null
from ._terms import TRENDS, deterministic, detrended

FORMS = ["t", "coefficient"]
_LEAST = 10  # rows, at which the tables start


def prepared(data: Data, trend: str, need: int = _LEAST + 2) -> tuple[pd.Series, Array]:
    """The checked series, and its values without the deterministic terms, in units of its largest value.

    No statistic depends on either change. They keep rounding errors small, and near 1e-16.
    """
    choice(trend, "trend", TRENDS)
    y = column(data)
    if (n := observed(y)) < need:
        raise ValueError(
            f"{y.name} has {n} observations, and this needs at least {need}. Use a longer sample."
        )
    require_shocks(y := sample(y))
    values = y.to_numpy()
    return y, detrended(values / np.abs(values).max(), trend)


def schwert(T: int) -> int:
    """Schwert's (1989) generous number of lags, 12 (T/100)^¼, but at most a quarter of the sample."""
    return min(int(np.ceil(12 * (T / 100) ** 0.25)), T // 4)


def design(y: Array, trend: str, lags: int) -> Array:
    """The columns: deterministic terms, y(t−1), Δy(t−1), …, Δy(t−lags), and last Δy(t)."""
    dy, T = y[1:] - y[:-1], len(y) - 1
    past = [dy[lags - j : T - j] for j in range(1, lags + 1)]
    return np.array([*deterministic(T - lags, trend).T, y[lags:-1], *past, dy[lags:]]).T


def triangle(columns: Array) -> Array:
    """The R of columns = QR. A zero on its diagonal means that the past gives the series exactly."""
    R = np.triu(lapack.dgeqrf(columns)[0][: columns.shape[1]])
    if np.abs(np.diag(R)).min() < 1e-14 * np.sqrt(len(columns)):
        raise ValueError(
            "The series follows exactly from its own past, over nearly all of the sample. "
            "It is deterministic, "
            "with no shocks to study. Use a series that has some randomness in it, or fewer lags."
        )
    return R


def criteria(y: Array, trend: str, most: int, kind: str) -> Array:
    """n log RSS(k) + a penalty, for k = 0, …, most lagged changes, all on the same n rows.

    The squares in the last column of R are what each regressor in turn takes off the residual sum of
    squares, so one QR serves every k.

    Ng and Perron's (2001) MAIC has the penalty 2 [k + τ(k)], where τ(k) = π̂(k)² Σ y(t−1)² / σ̂²(k). Under a
    unit root, a π̂ far from zero is a sign of too few lags. It takes a y that is already detrended, and
    fits no deterministic terms.
    """
    R = triangle(design(y, "none" if kind == "maic" else trend, most))
    k, n = np.arange(most + 1), len(y) - 1 - most
    rss = (R[::-1, -1] ** 2).cumsum()[most::-1]
    if kind != "maic":
        return n * np.log(rss) + penalties(n)[kind] * k
    pi = np.cumsum(lapack.dtrtri(R[:-1, :-1])[0][0] * R[:-1, -1])
    return n * np.log(rss) + 2 * (k + (pi * R[0, 0]) ** 2 / (rss / n))


def chosen_lags(y: Array, trend: str, lags: int | str) -> tuple[int, str]:
    """The number of lagged changes for a detrended y, and a phrase that says where it came from."""
    most = min(len(y) - 1 - _LEAST, (len(y) - 6) // 2)
    if not isinstance(lags, str):
        if whole(lags, "lags") > most:
            raise ValueError(f"{len(y)} observations can carry at most {plural(most, 'lag')}. Ask for fewer.")
        return int(lags), plural(int(lags), "lagged change")
    if lags not in ("aic", "bic", "maic"):
        raise ValueError(f'lags must be "maic", "aic", "bic" or a whole number, but it is {lags!r}.')
    most = min(most, schwert(len(y)))
    best = int(np.argmin(criteria(y, trend, most, lags)))
    return best, f"{plural(best, 'lagged change')}, chosen by {lags.upper()} from 0 to {most}"


class Regression(NamedTuple):
    """Δy(t) = deterministic terms + π y(t−1) + ζ₁ Δy(t−1) + … + e(t)."""

    pi: float
    se: float
    zeta: Array
    resid: Array


def regression(y: Array, trend: str, lags: int) -> Regression:
    columns, level = design(y, trend, lags), TRENDS[trend]
    R = triangle(columns)
    inverse = lapack.dtrtri(R[:-1, :-1])[0]
    b, s = inverse @ R[:-1, -1], abs(R[-1, -1]) / np.sqrt(len(columns) - len(R) + 1)
    se = s * np.linalg.norm(inverse[level])
    return Regression(float(b[level]), float(se), b[level + 1 :], columns[:, -1] - columns[:, :-1] @ b)


def stationary(trend: str) -> str:
    return f"the series is stationary around {AROUND[trend]}"


def unit_root_test(
    title: str, statistic: float, trend: str, table: Distribution, notes: list[str], *, lags: int, nobs: int
) -> RootTest:
    return RootTest(
        title,
        float(statistic),
        null="the series has a unit root" + (", perhaps with drift" if trend == "trend" else ""),
        alternative=stationary(trend),
        lags=lags,
        nobs=nobs,
        _distribution=table,
        _side="lower",
        _notes=notes,
    )


def adf(y: Data, trend: str = "const", lags: int | str = "aic", *, form: str = "t") -> RootTest:
    """The augmented Dickey-Fuller test of π = 0 in Δy(t) = c + δt + π y(t−1) + Σ ζ(j) Δy(t−j) + ε(t).

    `trend` is `"none"`, `"const"` (c alone) or `"trend"` (c and δt). `lags` is the number of lagged changes,
    or `"aic"`, `"bic"` or `"maic"` to choose it. `form="t"` uses π̂/se, and `"coefficient"` uses
    Tπ̂ / |1 − Σζ̂|. With lags in a short sample, the coefficient form rejects too often.

    `"maic"` is Ng and Perron's (2001) modified AIC, applied to the series detrended by OLS. If the changes
    have a negative MA part, it takes more lags than AIC and rejects a true null far less often. It costs
    power, above all if the series is far from a unit root.

    >>> import coursekit as ck
    >>> walk = ck.ARMA(phi=1).simulate(200, seed=1)
    >>> adf(walk).pvalue > 0.05, adf(walk.diff()).pvalue < 0.05
    (True, True)
    """
    choice(form, "form", FORMS)
    y, values = prepared(y, trend)
    lags, phrase = chosen_lags(values, trend, lags)
    pi, se, zeta, resid = regression(values, trend, lags)
    n = len(resid)
    statistic = pi / se if form == "t" else float(n * pi / abs(1 - zeta.sum()))
    notes = [f"The AR coefficients sum to {1 + pi:.3f}, with {phrase}. {sample_text(y)}"]
    if form != "t" and lags:
        notes.append("With lags, the t form is the more reliable.")
    title = f"{'ADF' if lags else 'Dickey-Fuller'} test on {y.name}"
    return unit_root_test(title, statistic, trend, null(form, trend, n), notes, lags=lags, nobs=n)


def gls_detrended(y: Array, trend: str) -> Array:
    """y less a trend that is fitted after quasi-differencing by 1 − 7/T, or by 1 − 13.5/T with a slope."""
    quasi = np.array([1, {"const": 7, "trend": 13.5}[trend] / len(y) - 1])
    Z = deterministic(len(y), trend)
    return y - Z @ (np.linalg.pinv(multiply(quasi, Z)) @ multiply(quasi, y))


def dfgls(y: Data, trend: str = "const", lags: int | str | None = None) -> RootTest:
    """Elliott, Rothenberg and Stock's (1996) test: detrend by GLS, then run ADF with no deterministic terms.

    `trend` is `"const"` or `"trend"`. `lags` is a number, `"aic"` (the default), `"bic"`, or `"maic"` for
    Ng and Perron's (2001) modified AIC. As Perron and Qu (2007) advise, the criterion is applied to the
    series detrended by OLS. On the one detrended by GLS, as Ng and Perron had it, MAIC takes so many lags for
    a clearly stationary series that the test loses power.

    >>> import coursekit as ck
    >>> walk = ck.ARMA(phi=1).simulate(200, seed=1)
    >>> round(dfgls(walk).pvalue, 2)
    0.88
    >>> inflation = ck.datasets.load("us_macro").inflation.loc[:"2019"]
    >>> dfgls(inflation).lags, dfgls(inflation, lags="maic").lags
    (2, 4)
    """
    y, values = prepared(y, choice(trend, "trend", ["const", "trend"]), need=20)
    lags, phrase = chosen_lags(values, "none", "aic" if lags is None else lags)
    pi, se, _, resid = regression(gls_detrended(values, trend), "none", lags)
    table, notes = null("dfgls", trend, len(y) - 1), [f"The regression has {phrase}. {sample_text(y)}"]
    return unit_root_test(
        f"DF-GLS test on {y.name}", pi / se, trend, table, notes, lags=lags, nobs=len(resid)
    )
