"""The two tests that allow for autocorrelation through a long-run variance: Phillips-Perron and KPSS."""

import numpy as np

from ..basics._correlation import autocovariances
from ..basics._hac import long_run_covariance
from ..plumbing._inputs import Array, Data, choice, whole
from ..plumbing._results import plural, sample_text
from ._dickey_fuller import FORMS, prepared, regression, schwert, stationary, unit_root_test
from ._null import AROUND, RootTest, null
from ._terms import TRENDS


def newey_west(e: Array, lags: int) -> tuple[float, str]:
    omega2 = long_run_covariance(e[:, None], "bartlett", lags + 1).item()
    return omega2, f"The long-run variance has Bartlett weights and {plural(lags, 'lag')}."


def phillips_perron(y: Data, trend: str = "const", lags: int | None = None, *, form: str = "t") -> RootTest:
    """Phillips and Perron's (1988) test: the Dickey-Fuller statistic, corrected for autocorrelated errors.

    With γ₀ the variance of the residuals and ω² their long-run variance, and κ = T se(π̂) / s,

        Z(t) = √(γ₀/ω²) t − (ω² − γ₀) κ / 2ω,     Z(coefficient) = Tπ̂ − (ω² − γ₀) κ² / 2.

    `lags` is the number of autocovariances in ω², by default 12 (T/100)^¼.

    >>> import coursekit as ck
    >>> walk = ck.ARMA(phi=1).simulate(200, seed=1)
    >>> round(phillips_perron(walk).pvalue, 2)
    0.89
    """
    choice(form, "form", FORMS)
    y, values = prepared(y, trend)
    lags = schwert(len(y)) if lags is None else whole(lags, "lags", high=len(y) - 2)
    pi, se, _, e = regression(values, trend, 0)
    n, (omega2, phrase) = len(e), newey_west(e, lags)
    gamma0, kappa = e @ e / n, n * se / np.sqrt(e @ e / (n - TRENDS[trend] - 1))
    if form == "t":
        Z = np.sqrt(gamma0 / omega2) * pi / se - (omega2 - gamma0) * kappa / (2 * np.sqrt(omega2))
    else:
        Z = n * pi - (omega2 - gamma0) * kappa**2 / 2
    table = null(form, trend, n)._replace(name="Phillips-Perron Z")  # Dickey and Fuller's
    notes = [f"{phrase} {sample_text(y)}"]
    return unit_root_test(f"Phillips-Perron test on {y.name}", Z, trend, table, notes, lags=lags, nobs=n)


def _automatic_lags(e: Array) -> int:
    """Newey and West's (1994) rule, which stays modest even if the series has a unit root."""
    T = len(e)
    gamma = autocovariances(e, int(T ** (2 / 9)))
    ratio = 2 * np.arange(len(gamma)) @ gamma / max(abs(2 * gamma.sum() - gamma[0]), 1e-12 * gamma[0])
    return int(min(1.1447 * (ratio**2 * T) ** (1 / 3), T // 4))


def kpss(y: Data, trend: str = "const", lags: int | None = None) -> RootTest:
    """The test of Kwiatkowski, Phillips, Schmidt and Shin (1992), whose null is stationarity.

    With S(t) the running sum of the deviations from the mean or trend, the statistic is Σ S(t)² / (T² ω²).
    `lags` is the number of autocovariances in their long-run variance ω². By default the data choose it.

    >>> import coursekit as ck
    >>> walk = ck.ARMA(phi=1).simulate(200, seed=1)
    >>> kpss(walk).pvalue < 0.05, kpss(walk.diff()).pvalue < 0.05
    (True, False)
    """
    y, e = prepared(y, choice(trend, "trend", ["const", "trend"]))
    T = len(y)
    lags = _automatic_lags(e) if lags is None else whole(lags, "lags", high=T // 2)
    omega2, phrase = newey_west(e, lags)
    return RootTest(
        f"KPSS test on {y.name}",
        float(np.sum(e.cumsum() ** 2) / (T**2 * omega2)),
        null=stationary(trend),
        alternative=f"the series is not stationary around {AROUND[trend]}",
        lags=lags,
        nobs=T,
        _distribution=null("kpss", trend, T),
        _notes=[f"{phrase} {sample_text(y)}"],
    )
