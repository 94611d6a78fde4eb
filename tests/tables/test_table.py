"""`to_frame` and `ck.table`: the numbers in their rows."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import coursekit as ck
from coursekit._tables.cells import number
from coursekit.core.plumbing._results import Result
from tests.helpers.estimators import OF_ONE, OF_SEVERAL, PAIR, SALES, X, flipped

RETURNS = ck.datasets.load("dem_gbp").change
OTHERS = {
    "ARMA": lambda: ck.ARMA(0.5),
    "GARCH": lambda: ck.GARCH(0.1, 0.1, 0.8),
    "VECM": lambda: ck.VECM([-0.4, 0.2], [1, -1]),
    "shares": lambda: ck.fit_var(PAIR, 1).fevd(3),
    "history": lambda: ck.fit_var(PAIR, 1).historical(),
    "structure": lambda: ck.fit_var(PAIR, 1).identify(),
    "pca": lambda: ck.pca(ck.datasets.load("us_yields")),
    "factors": lambda: ck.count_factors(ck.datasets.load("us_yields"), 3),
    "in units": lambda: ck.fit_arma(SALES, 1, 0).forecast(2).exp(),
    "no relation": lambda: ck.fit_vecm(PAIR, 1, 0, 1),
    "no coefficient": lambda: ck.fit_arma(SALES, 0, 0, 1),
}
RESULTS = (
    {name: lambda call=call: call(SALES) for name, (call, _) in OF_ONE.items()}
    | {f"several {name}": lambda call=call: call(PAIR) for name, (call, _) in OF_SEVERAL.items()}
    | OTHERS
)


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_gives_a_frame_of_numbers_and_a_table(name):
    result = RESULTS[name]()
    frame, before = result.to_frame(), repr(result)
    numbers = frame.drop(columns="dates") if name == "bai_perron" else frame
    assert isinstance(result, Result) and frame.columns.is_unique and frame.shape[1]
    assert all(kind.kind == "f" for kind in numbers.dtypes)
    frame.iloc[:, 0] = -7.0
    assert repr(result) == before and not (result.to_frame().iloc[:, 0] == -7).any()
    assert not re.search(r"\bnan\b|None", repr(ck.table(result, stars=True)))


def test_schemes_and_cards_have_frames_too():
    schemes = ck.ab_restrictions({"b": ["a"]}), ck.sign_restrictions({"demand": {"a": "+"}})
    for result in (*schemes, ck.zero_restrictions(["s", "d"], impact={"d": ["a"]}), ck.datasets.catalog()):
        assert len(result.to_frame()) == len(ck.table(result).to_frame()) > 0


def test_frames_are_whole_and_unrounded():
    fit, theirs = ck.ols(SALES, X), sm.OLS(SALES.to_numpy(), sm.add_constant(X)).fit()
    assert (
        pytest.approx(np.array([theirs.params, theirs.bse, theirs.tvalues, theirs.pvalues]))
        == fit.to_frame().to_numpy().T
    )
    var, theirs = ck.fit_var(PAIR, 1), sm.tsa.VAR(PAIR).fit(1)
    assert var.to_frame().loc["b", "t"].tolist() == pytest.approx(theirs.tvalues["b"].tolist())
    irf = var.irf(70, bands="delta")
    assert irf.to_frame()["b", "a", "estimate"].tolist() == irf["b", "a"].tolist()
    assert irf.to_frame()["b", "a", "upper"].tolist() == irf.interval("b", "a").upper.tolist()
    test, ranks = ck.adf(SALES), ck.johansen(PAIR, 2)
    assert test.to_frame().iloc[0].tolist() == [test.statistic, test.pvalue, *test.critical.values()]
    assert ranks.to_frame()["max-eigen p-value"].tolist() == pytest.approx(ranks.max_eigen_pvalues.tolist())


def test_fits_stand_side_by_side_as_in_a_journal():
    a, b = ck.fit_arma(SALES, 1, 1), ck.fit_arma(SALES, 2, 0)
    table = ck.table(a, b, names=["A", "B"], stars=True, note="Simulated.", labels={"mean": "μ"})
    cells = table.to_frame()
    assert list(cells.index[:8]) == ["phi1", "", "phi2", "", "theta1", "", "μ", ""]
    assert cells.B.iloc[[0, 1, 4, 5]].tolist() == [f"{b.params.phi1:.3f}***", f"({b.se.phi1:.3f})", "", ""]
    assert cells.A[["Sample", "Observations", "BIC"]].tolist() == ["2000Q1 to 2019Q4", "80", f"{a.bic:.2f}"]
    assert repr(table).endswith("Simulated.") and "cannot rank" not in repr(table)
    assert "*" not in repr(ck.table(a, b)) and repr(ck.table({"A": a, "B": b})) == repr(
        ck.table([a, b], names=["A", "B"])
    )
    assert ck.table(a, digits=5).to_frame().iloc[0].item() == f"{a.params.phi1:.5f}"


@pytest.mark.parametrize(("t", "stars"), [(1.6, ""), (1.7, "*"), (2.1, "**"), (2.7, "***")])
def test_the_stars_follow_the_p_value(t, stars):
    y = SALES - SALES.mean() + t * SALES.sem()
    assert ck.table(ck.ols(y, None), stars=True).to_frame().iloc[0].item() == f"{y.mean():.3f}{stars}"


def test_likelihoods_of_different_data_are_not_to_be_ranked():
    fit = ck.fit_arma(SALES, 1, 0)
    for other in ck.fit_arma(SALES, 1, 0, 1), ck.fit_arma(SALES[4:], 1, 0), ck.fit_arma(2 * SALES, 1, 0):
        assert "cannot rank" in " ".join(repr(ck.table(fit, other)).split())


def said(*results, **options):
    return " ".join(repr(ck.table(*results, **options)).split())


def test_a_table_keeps_what_was_estimated_and_what_casts_doubt_on_it():
    flow = ck.datasets.load("nile").flow
    fits = {"a": ck.fit_arma(flow, 1, 0), "b": ck.fit_arma(flow, 0, 1), "c": ck.fit_arma(flow, 0, 2, 2)}
    cells = ck.table(fits).to_frame().c
    assert cells[["Model", "Sample", "Observations"]].tolist() == ["ARIMA(0, 2, 2)", "1873 to 1970", "98"]
    assert "Column 3: An MA root is on the unit circle" in said(fits) and "only columns 1 and 2" in said(fits)
    assert "no mean to return to" in said(ck.fit_garch(RETURNS, dist="t"))
    assert "assume cointegration" in said(ck.dols(PAIR.a, PAIR.b, 1, 1))
    assert "BIC chooses 1 break" in said(ck.bai_perron(flow, max_breaks=1)) and "AIC picks" in said(
        ck.select_var(PAIR, 2)
    )
    assert "band for i.i.d. noise is ±0.196." in said(ck.correlogram(flow))
    assert "around a constant" in said(ck.adf(flow)) and "a shock → b" in said(ck.fit_var(PAIR, 1).irf(2))
    test = ck.backtest(RETURNS, 0 * RETURNS + 1, 0.99)
    assert f"Breaches {(RETURNS < -1).sum()} (" in said(test)


def test_the_note_names_each_kind_of_standard_error():
    fits = ck.ols(SALES, X), ck.ols(SALES, X, cov="white"), ck.ols(SALES, None)
    assert "in columns 1 and 3, classic; in column 2, White" in repr(ck.table(*fits))
    fit = ck.fit_garch(RETURNS / 100, dist="t")
    cells = ck.table(fit, robust=True, stars=True).to_frame().iloc[:, 0]
    assert cells.iloc[5] == f"({fit.robust_se.alpha1:.3f})" and "*" not in cells["nu"]
    assert float(cells["omega"].strip("*")) == pytest.approx(fit.params.omega, rel=0.05)


def test_a_system_has_a_column_for_each_equation_and_tests_have_their_own_rows():
    var, cells = ck.fit_var(PAIR, 1), ck.table(ck.fit_var(PAIR, 1)).to_frame()
    assert list(cells) == ["a", "b"] and float(cells.b["a(t-1)"]) == pytest.approx(var.phi[0, 1, 0], abs=5e-4)
    tests = ck.adf(SALES), ck.sup_f(SALES), ck.ols(SALES, X).test("x")
    cells = ck.table(*tests, names=["ADF", "sup-F", "t"]).to_frame()
    assert cells.loc["Statistic"].astype(float).tolist() == pytest.approx(
        [t.statistic for t in tests], abs=5e-4
    )
    assert (
        cells.loc["Break date"].tolist() == ["", str(tests[1].date), ""]
        and cells.t["5% critical value"] == "±1.991"
    )
    assert all(test.null in " ".join(repr(ck.table(*tests)).split()) for test in tests)


@given(st.floats(1e-30, 1e30), st.sampled_from([-1, 1]))
def test_no_number_is_rounded_away(size, sign):
    assert float(number(sign * size).text) == pytest.approx(sign * size, rel=0.05, abs=0)


@given(st.lists(st.floats(1e-3, 1e9), min_size=1, max_size=4))
def test_a_column_keeps_its_small_numbers_beside_its_large_ones(values):
    cells = ck.table(pd.Series(values)).to_frame().iloc[:, 0].astype(float)
    assert cells.tolist() == pytest.approx(values, rel=0.05, abs=5e-4)


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        ((), {}, "needs results"),
        ((ck.adf(SALES), ck.ols(SALES, X)), {}, "each kind its own table"),
        ((ck.adf(SALES), "ADF"), {}, "Names go in a list"),
        ((ck.adf(SALES), ck.kpss(SALES)), {"names": ["ADF"]}, "each of the 2"),
        ((ck.ols(SALES, X),), {"labels": {"slope": "b"}}, "has no 'slope'. It has: OLS, const, x"),
        ((ck.ols(SALES, X),), {"robust": True}, 'cov="hac"'),
        ((ck.correlogram(SALES), flipped(SALES)), {}, "different rows"),
        ((SALES[:0],), {}, "empty"),
    ],
)
def test_slips_are_explained(results, options, message):
    with pytest.raises(ValueError, match=message):
        ck.table(*results, **options)


def test_the_habits_of_other_programs_are_answered():
    fit = ck.fit_arma(SALES, 1, 0)
    for name, advice in ("plot", r"ck.plot\(result\)"), ("to_latex", r"ck.table\(result\).save"):
        with pytest.raises(AttributeError, match=advice):
            getattr(fit, name)
