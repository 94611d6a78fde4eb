"""Under its null, each test rejects about as often as it says."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import coursekit as ck
from coursekit.core.basics._lags import divide

DRAWS = 1500
AR1 = ck.ARMA(0.6)


def ljung_box(rng):
    return ck.ljung_box(rng.standard_normal(200), 8).pvalue


def ljung_box_on_residuals(rng):
    return ck.ljung_box(ck.fit_arma(AR1.simulate(200, rng), 1, 0).resid, 10, fitted=1).pvalue


def breusch_godfrey(rng):
    y = AR1.simulate(200, rng)
    return ck.breusch_godfrey(ck.ols(y, y.shift().rename("lag")), 4).pvalue


def diebold_mariano(rng):
    return ck.diebold_mariano(*rng.standard_normal((2, 60))).pvalue


def diebold_mariano_two_steps(rng):
    return ck.diebold_mariano(*(ck.ARMA(theta=0.6).simulate(150, rng) for _ in "ab"), horizon=2).pvalue


def ols_classic(rng):
    fit = ck.ols(*rng.standard_normal((2, 12)))
    return float(fit._report().table["p-value"].iloc[1].lstrip("< "))


def ols_hac(rng):
    fit = ck.ols(*(ck.ARMA(0.4).simulate(1000, rng).to_numpy() for _ in "yx"), cov="hac", kernel="qs")
    return 2 * stats.norm.sf(abs(fit.params.iloc[1] / fit.se.iloc[1]))


def surplus_ma_coefficient(rng):
    fit = ck.fit_arma(AR1.simulate(400, rng), 1, 1)
    return 2 * stats.norm.sf(abs(fit.params["theta1"] / fit.se["theta1"]))


def noise(rng, T, phi=0):
    return divide(rng.standard_normal(T + 50), np.array([1, -phi]))[50:]


def walk(rng, T, phi=0, drift=0):
    """A unit root whose changes are an AR(1)."""
    return np.cumsum(drift + noise(rng, T, phi))


def after_a_break(rng):
    return ck.bai_perron(noise(rng, 100) + 6 * (np.arange(100) >= 40), max_breaks=1).sequential(1)


X, TREND = noise(np.random.default_rng(0), 250, 0.5), np.arange(40)
TESTS = {
    "fixed-b, AR(1) errors, T = 200": lambda rng: ck.ols(
        noise(rng, 200, 0.5), None, cov="hac", kernel="qs", bandwidth=20
    ).test("const", fixed_b=True),
    "Dickey-Fuller t, no constant, T = 25": lambda rng: ck.adf(walk(rng, 25), "none", 0),
    "Dickey-Fuller coefficient, trend, T = 25": lambda rng: ck.adf(
        walk(rng, 25, 0, 1), "trend", 0, form="coefficient"
    ),
    "ADF t, AIC, AR(1) changes, T = 250": lambda rng: ck.adf(walk(rng, 250, 0.5)),
    "ADF coefficient, one lag, T = 250": lambda rng: ck.adf(walk(rng, 250, 0.5), lags=1, form="coefficient"),
    "Phillips-Perron t, T = 100": lambda rng: ck.phillips_perron(walk(rng, 100)),
    "Phillips-Perron coefficient, AR(1) changes, T = 1,000": lambda rng: ck.phillips_perron(
        walk(rng, 1000, 0.3), form="coefficient"
    ),
    "DF-GLS, T = 50": lambda rng: ck.dfgls(walk(rng, 50), lags=0),
    "DF-GLS, trend, BIC, AR(1) changes, T = 250": lambda rng: ck.dfgls(
        walk(rng, 250, 0.5, 1), "trend", "bic"
    ),
    "KPSS, trend, T = 250": lambda rng: ck.kpss(noise(rng, 250), "trend"),
    "KPSS, AR(1), T = 1,000": lambda rng: ck.kpss(noise(rng, 1000, 0.3)),
    "Zivot-Andrews, level, T = 50": lambda rng: ck.zivot_andrews(walk(rng, 50), "level", 0),
    "Zivot-Andrews, slope, T = 100": lambda rng: ck.zivot_andrews(walk(rng, 100, 0, 1), "trend", 0),
    "Zivot-Andrews, both, one lag, T = 250": lambda rng: ck.zivot_andrews(walk(rng, 250, 0.5), "both", 1),
    "Chow, T = 20": lambda rng: ck.chow(noise(rng, 20), X[:20], at=7),
    "Chow, HAC, AR(1) errors, T = 250": lambda rng: ck.chow(noise(rng, 250, 0.5), at=124, cov="hac"),
    "Chow, White, a short regime, T = 100": lambda rng: ck.chow(noise(rng, 100), X[:100], at=14, cov="white"),
    "sup-F, a trend as regressor, T = 40": lambda rng: ck.sup_f(noise(rng, 40), TREND, trim=0.12),
    "sup-F, t(5) errors, T = 3,000": lambda rng: ck.sup_f(rng.standard_t(5, 3000)),
    "sup-F, White, heteroskedastic, T = 100": lambda rng: ck.sup_f(
        noise(rng, 100) * X[:100], X[:100], cov="white"
    ),
    "sup-F, HAC, AR(1) errors, T = 100": lambda rng: ck.sup_f(noise(rng, 100, 0.5), cov="hac"),
    "CUSUM, T = 40": lambda rng: ck.cusum(noise(rng, 40), TREND),
    "supF(2), a regressor, T = 60": lambda rng: ck.bai_perron(noise(rng, 60), X[:60], 2).sup_f(2),
    "UDmax, T = 100": lambda rng: ck.bai_perron(noise(rng, 100)).udmax,
    "UDmax, HAC, AR(1) errors, T = 100": lambda rng: (
        ck.bai_perron(noise(rng, 100, 0.5), None, 2, cov="hac").udmax
    ),
    "supF(2|1), T = 100": after_a_break,
}


def assert_size(name, pvalue):
    rng = np.random.default_rng(2)
    pvalues = np.array([pvalue(rng) for _ in range(DRAWS)])
    print(f"{name}: rejects {np.mean(pvalues < 0.05):.1%} at the 5% level")
    for level in (0.05, 0.10):
        assert np.mean(pvalues < level) == pytest.approx(
            level, abs=3.3 * np.sqrt(level * (1 - level) / DRAWS)
        )


@pytest.mark.parametrize(
    "pvalue",
    [ljung_box, ljung_box_on_residuals, breusch_godfrey, diebold_mariano, diebold_mariano_two_steps,
     ols_classic, ols_hac, surplus_ma_coefficient],
)  # fmt: skip
def test_size(pvalue):
    assert_size(pvalue.__name__, pvalue)


@pytest.mark.parametrize("name", TESTS)
def test_size_of_unit_root_and_break_tests(name):
    assert_size(name, lambda rng: TESTS[name](rng).pvalue)


def assert_too_large(name, pvalue):
    rng = np.random.default_rng(2)
    size = np.mean([pvalue(rng) < 0.05 for _ in range(DRAWS)])
    print(f"{name}: rejects {size:.1%} at the 5% level")
    assert size > 0.05 + 3.3 * np.sqrt(0.05 * 0.95 / DRAWS)


DISTORTED = {
    "Chow, with a lag of y at φ = 0.9, T = 100": lambda rng: ck.chow(
        y := pd.Series(noise(rng, 100, 0.9)), ck.lagged(y, 1), at=50
    ),
    "ADF t, trend, AIC, AR(1) changes, T = 50": lambda rng: ck.adf(walk(rng, 50, 0.5), "trend"),
    "ADF t, trend, AIC, T = 100": lambda rng: ck.adf(walk(rng, 100), "trend"),
    "ADF coefficient, trend, four lags, T = 100": lambda rng: ck.adf(
        walk(rng, 100), "trend", 4, form="coefficient"
    ),
    "Phillips-Perron t, MA(1) changes with θ = −0.5, T = 100": lambda rng: ck.phillips_perron(
        ck.ARMA(1, -0.5).simulate(100, rng)
    ),
    "KPSS, AR(1) with φ = 0.9, T = 100": lambda rng: ck.kpss(noise(rng, 100, 0.9)),
    "sup-F, HAC, AR(1) errors with φ = 0.8, T = 50": lambda rng: ck.sup_f(noise(rng, 50, 0.8), cov="hac"),
}


@pytest.mark.parametrize("name", DISTORTED)
def test_size_is_too_large_where_the_docs_warn_of_it(name):
    assert_too_large(name, lambda rng: DISTORTED[name](rng).pvalue)
