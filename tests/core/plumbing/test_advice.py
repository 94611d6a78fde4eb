"""Whatever an error tells the user to do must work. Each test runs the code in the message."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import coursekit as ck
from tests.helpers.calendars import FIRSTS, MONTHS, QUARTERS, REGULAR, SPELLINGS, N, bare, every, sessions

Y = ck.ARMA(0.6, c=4).simulate(N, seed=0)
X = ck.ARMA(0.3).simulate(N, seed=1).rename("x")
CALLS = r"(?:\.\w+(?:\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\[[^]]*\]))+"


def refusal(function, *data):
    with pytest.raises(ValueError) as caught:
        function(*data)
    assert type(caught.value) is ValueError
    return str(caught.value)


def followed(message, data, beginning=""):
    """The data, after the first line of code in the message that begins in this way."""
    lines = (found[0] for found in re.finditer(rf"(?<= )((ck|data)?{CALLS}|data\[.*?\](?=\.( |$)))", message))
    line = next(line for line in lines if line.startswith(beginning))
    return eval("data" + line if line[0] == "." else line, {"ck": ck, "pd": pd, "data": data})


@pytest.mark.parametrize("name", SPELLINGS)
def test_putting_dates_in_order(name):
    y = Y.set_axis(SPELLINGS[name])
    for jumbled in y.iloc[::-1], pd.concat([y.iloc[60:], y.iloc[:60]]):
        assert_allclose(followed(refusal(ck.acf, jumbled), jumbled), Y)


@pytest.mark.parametrize(
    "labels",
    [
        [str(year) for year in range(1890, 1890 + N)],
        [f"{year}-{(year + 1) % 100:02}" for year in range(1890, 1890 + N)],
        [f"week {i % 52 + 1} in the year {2020 + i // 52}" for i in range(N)],
        [str(i) for i in range(N)],
        *(every("D").strftime(form) for form in ["%y-%m-%d", "%d%m%Y", "%d %b", "%a %b %d %H:%M:%S %Y"]),
        *(
            every("h").strftime(form)
            for form in ["%m/%d/%Y %H:%M EST", "%Y-%m-%d %I %p", "%m/%d/%Y %I:%M %p"]
        ),
        *(every("MS", "1995").strftime(form) for form in ["%m.%Y", "%m%Y", "%m/%y", "%y%m%d", "%y-%m-%d"]),
        every("W-SUN", "2011-06").strftime("%Y-W%U"),
        [f"{2000 + i // 12}.{i % 12 + 1}" for i in range(N)],
        [f"t-{N - i}" for i in range(N)],
        [f"{N - i} years ago" for i in range(N)],
    ],
)
def test_text_that_runs_backwards(labels):
    y = Y.set_axis(labels)
    assert_allclose(ck.acf(y), ck.acf(Y))
    assert_allclose(followed(refusal(ck.acf, y[::-1]), y[::-1]), Y)


@pytest.mark.parametrize("index", (REGULAR | SPELLINGS).values(), ids=REGULAR | SPELLINGS)
def test_filling_a_gap(index):
    y, hole = Y.set_axis(index), np.arange(N) == 40
    right, message = ck.acf(Y.mask(hole).interpolate()), refusal(ck.acf, y[~hole])
    assert_allclose(ck.acf(followed(message, y[~hole], "ck.dated")), right)
    message = refusal(ck.acf, y.mask(hole))
    assert_allclose(ck.acf(followed(message, y.mask(hole))), right)
    assert_allclose(ck.acf(followed(message, y.mask(hole), ".dropna")), ck.acf(Y[~hole].to_numpy()))


@pytest.mark.filterwarnings("ignore:.*did not converge")
@pytest.mark.parametrize("index", [pd.RangeIndex(N), every("B"), every("D"), MONTHS, sessions("h", 9, 16)])
def test_leaving_out_returns(index):
    r = X.set_axis(index).mask(np.arange(N) == 38)
    assert ck.fit_garch(followed(refusal(ck.fit_garch, r), r)).nobs == N - 1


def test_labels_that_only_seem_out_of_order():
    y = Y.set_axis([int(f"{month.year}{month.month}") for month in MONTHS])
    assert_allclose(followed(refusal(ck.acf, y), y, ".reset_index"), Y)
    assert "sorted as text" in refusal(ck.acf, Y.rename(lambda t: f"day {t}").sort_index())
    for form in "%m/%d/%Y", "%m/%d/%y", "%b-%y", "%b %Y":
        assert re.search(
            "out of order|the year", refusal(ck.acf, Y.set_axis(FIRSTS.strftime(form)).sort_index())
        )


def test_seasons_across_holidays_need_the_exact_likelihood():
    y = Y.set_axis(every("B")).drop(every("B")[[9, 40]])
    assert 'use method="ml"' in refusal(lambda: ck.fit_arma(y, 1, 0, seasonal=(1, 0, 0, 5), method="css"))
    fit = ck.fit_arma(y, 1, 0, seasonal=(1, 0, 0, 5), method="ml")
    assert fit.resid.index.equals(y.index) and ck.ljung_box(fit.resid, 10).pvalue > 0.05 and ck.plot(fit).axes


def test_days_that_were_moved_into_utc():
    y, x = (z.set_axis(every("B")) for z in (Y, X))
    moved = x.tz_localize("Europe/Paris").tz_convert("UTC")
    assert_allclose(ck.ols(y, followed(refusal(ck.ols, y, moved), moved)).params, ck.ols(y, x).params)
    assert "different dates" in refusal(ck.ols, y, moved.tz_localize(None).to_period("D").to_timestamp())


def test_leaving_out_days_without_trading():
    for y in Y.set_axis(every("B")).mask(np.arange(N) == 40), Y.set_axis(every("B")).asfreq("D"):
        assert_allclose(ck.acf(followed(refusal(ck.acf, y), y)), ck.acf(y.dropna().to_numpy()))


def test_a_quarterly_series_on_a_monthly_index():
    y = Y.set_axis(MONTHS).where(MONTHS.month % 3 == 0)
    printed = " ".join(repr(ck.fit_arma(y, 1, 0)).split())
    assert "Gaps" not in repr(ck.fit_arma(followed(printed, y, ".dropna"), 1, 0))


def test_too_many_gaps():
    long, fit = ck.ARMA(0.5).simulate(1500, 0), lambda y: ck.fit_arma(y, 1, 0)
    weekends = long.set_axis(pd.bdate_range("2000", periods=1500)).asfreq("D")
    for y in weekends, long.mask(long > 0.3):
        assert fit(followed(refusal(fit, y), y)).nobs > 1490


CLOCK = every("h", "2021-10-28", "Europe/Paris"), every("h", "2021-03-25", "Europe/Paris")


@pytest.mark.parametrize(
    ("data", "beginning"),
    [
        (Y.set_axis(MONTHS).iloc[[0, *range(N)]], ""),
        (pd.concat([Y[:60], Y[60:].reset_index(drop=True)]), ""),
        (pd.concat([Y.set_axis(FIRSTS), pd.Series([1.0], bare([pd.NaT]))]), ""),
        (pd.concat([Y.set_axis(SPELLINGS["%b %Y"]), pd.Series({"Total": 999.0})]), ""),
        (Y.set_axis([MONTHS.year, MONTHS.month]), ""),
        (Y.set_axis([QUARTERS.year, QUARTERS.quarter]), ""),
        (Y.set_axis([["Peru"] * N, MONTHS]), ""),
        (Y.to_frame().assign(date=FIRSTS), ""),
        (Y.to_frame().assign(date=SPELLINGS["%b-%y"]), ""),
        *((Y.set_axis(hours.tz_localize(None)), ".tz_localize") for hours in CLOCK),
    ],
)
def test_mending_an_index(data, beginning):
    assert_allclose(ck.acf(followed(refusal(ck.acf, data), data, beginning)), ck.acf(Y))


def test_unstacking_a_panel():
    panel = pd.concat({"Peru": Y.set_axis(MONTHS), "Chad": X.set_axis(MONTHS)})
    fit = lambda Y: ck.fit_var(Y, 1)  # noqa: E731
    assert fit(followed(refusal(fit, panel), panel)).nobs == N - 1


def test_settling_the_order_of_day_and_month():
    y = pd.Series([3.0, 1.0, 2.0, 5.0], ["03/01/2024", "04/01/2024", "02/01/2024", "01/01/2024"])
    assert re.search(r"dayfirst=True.*ck\.dated", refusal(ck.acf, y))
    assert list(ck.dated(y, dayfirst=True).index) == list(pd.date_range("2024", periods=4))
    assert list(ck.dated(y, dayfirst=False).index) == list(pd.date_range("2024", periods=4, freq="MS"))
    unclear = Y.set_axis([f"row {i}" for i in range(N)])
    assert followed(refusal(ck.dated, unclear), unclear, ".set_axis").index[0] == pd.Period("1991Q2")


BY_QUARTER = pd.period_range("2004Q1", periods=N, freq="Q")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (MONTHS, FIRSTS),
        (SPELLINGS["%b %Y"], SPELLINGS["%m/%d/%Y"]),
        (SPELLINGS["whole numbers"], SPELLINGS["%Y-%m-%d"]),
        (FIRSTS, SPELLINGS["last days"]),
        (every("BME"), every("ME")),
        (MONTHS, SPELLINGS["zoned"]),
        (MONTHS, BY_QUARTER),
        (FIRSTS, BY_QUARTER.to_timestamp()),
        (BY_QUARTER, FIRSTS),
        (BY_QUARTER, BY_QUARTER.asfreq("Q-MAR")),
        (every("W-FRI"), every("W-SUN")),
        (every("D"), every("D", "2015-01-05 16:00")),
        (every("D"), every("D").to_period("D")),
        (every("D"), every("B")),
        (every("h"), every("h", zone="UTC")),
        (every("h"), every("2h")),
        (REGULAR["years"], pd.period_range("1890", periods=N, freq="Y")),
        (REGULAR["years"], FIRSTS),
    ],
)
def test_bringing_two_series_onto_the_same_dates(first, second):
    data = {"ck": ck, "y": Y.set_axis(first), "x": X.set_axis(second)}
    for estimate in ck.ols, lambda y, x: ck.fit_var({"y": y, "x": x}, 1):
        message, mended = refusal(estimate, data["y"], data["x"]), dict(data)
        for line in re.findall(r"(?:y, )?[xy] = .*?\)(?=\.$| and )", message):
            exec(line, mended)
        assert estimate(mended["y"], mended["x"]).nobs >= 10


def test_matching_row_by_row():
    y = Y.set_axis(MONTHS)
    assert_allclose(ck.ols(y, followed(refusal(ck.ols, y, X), X)).params, ck.ols(Y, X).params)


def test_columns_of_one_table_with_different_frequencies():
    both = pd.DataFrame({"a": Y.set_axis(FIRSTS), "b": X.set_axis(FIRSTS)[::3]})
    assert ck.pca(followed(refusal(ck.pca, both), both)).scores.shape[0] == N / 3


@pytest.mark.parametrize("given", [{"order": (2, 1, 0)}, {"p": (2, 1, 0)}])
def test_orders_as_other_programs_take_them(given):
    message = refusal(lambda: ck.fit_arma(Y, *given.values()) if "p" in given else ck.fit_arma(Y, **given))
    assert repr(followed(message.replace("(y,", "(data,"), Y)).startswith("ARIMA(2, 1, 0)")
