"""On every calendar, no gap is missed or invented, and forecasts fall on the dates that come next."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.charts._pictures.general import panels
from coursekit.core.plumbing._dates import Axis
from tests.helpers.calendars import MONTHS, REGULAR, RETAIL, SPELLINGS, WITH_CLOSURES, N, bare, every

Y = ck.ARMA(0.6, c=4).simulate(N, seed=0)
ALL = REGULAR | WITH_CLOSURES


def same(a, b):
    return list(a) == (pytest.approx(list(b), abs=1e-9) if b.dtype.kind == "f" else list(b))


def forecast(y, steps=6):
    return ck.fit_arma(y, 1, 0, method="css").forecast(steps)


@pytest.mark.parametrize("name", ALL)
def test_no_gap_is_invented_and_forecasts_continue_the_calendar(name):
    y = Y.set_axis(ALL[name])
    made = forecast(y.iloc[:-6])
    assert same(made.mean.index, y.index[-6:])
    assert_allclose(made.mean, forecast(Y[:-6]).mean)
    assert ck.detrend(y).cycle.index.equals(y.index) and "unevenly" not in repr(ck.detrend(y))


@pytest.mark.parametrize("name", REGULAR)
def test_skipped_dates_are_found_and_bridged(name):
    y, rows = Y.set_axis(REGULAR[name]), np.r_[40, 81:84]
    skipping = y.drop(y.index[rows])
    with pytest.raises(ValueError, match="has a gap at"):
        ck.acf(skipping)
    fit = ck.fit_arma(skipping, 1, 0)
    assert np.flatnonzero(fit.resid.isna()).tolist() == rows.tolist()
    assert same(fit.resid.index, y.index)


@pytest.mark.parametrize("name", WITH_CLOSURES)
def test_a_holiday_is_no_gap_and_a_lost_month_is_one(name):
    y = Y.set_axis(WITH_CLOSURES[name])
    if name == "trading hours":
        holiday, lost = y.index[21:28], y.index[24:25]
    else:
        holiday, lost = y.index[[20, 21, 50]], y.index[40:65]
    assert_allclose(ck.acf(y.drop(holiday)), ck.acf(y.drop(holiday).to_numpy()))
    with pytest.raises(ValueError, match="has a gap at"):
        ck.acf(y.drop(lost))


@pytest.mark.parametrize(
    "index",
    [
        [f"{1950 + i // 2}-{i % 2 + 1}" for i in range(N)],
        [f"{1950 + i // 3} T{i % 3 + 1}" for i in range(N)],
        [f"FY{2006 + i // 12} {month:%b}" for i, month in enumerate(every("MS", "2005-07"))],
        [100 * (1990 + i // 13) + i % 13 + 1 for i in range(N)],
        [100 * (2014 + i // 52) + i % 52 + 1 for i in range(N)],
        every("W-MON", "2011-06").strftime("%Y%U").astype(int),
        np.r_[np.arange(1500, 2120, 5), 2119, 2126],
        REGULAR["quarters after the point"].astype("float32"),
        REGULAR["months after the point"].astype("float32"),
        every("B", "2015-01-05 16:00") + pd.to_timedelta(np.random.default_rng(0).integers(30, size=N), "s"),
        bare(pd.bdate_range("2015", periods=2 * N)[::2]),
    ],
)
def test_rarer_codes_and_calendars_have_no_gaps(index):
    assert_allclose(ck.acf(Y.set_axis(index)), ck.acf(Y))


def test_hours_follow_the_local_clock():
    hours = pd.date_range("2021-03-14", "2021-04-11", freq="h", tz="Europe/Berlin")
    y = ck.ARMA(sigma=0.1).simulate(len(hours), 0).set_axis(hours) + 10 * (hours.hour == 9)
    assert ck.decompose(y, 24).factors[10] > 9
    trading = y.set_axis(hours.tz_localize(None) - pd.Timedelta(days=7)).between_time("10:00", "15:00")
    ahead = forecast(trading.tz_localize("America/New_York"), 20).mean.index
    assert set(ahead.hour) == set(range(10, 16))


def test_errors_and_bounds_of_another_frequency_are_refused():
    monthly = Y.set_axis(every("MS"))
    for compare in ck.diebold_mariano, ck.backtest:
        with pytest.raises(ValueError, match="different dates"):
            compare(monthly[::3] - 10, monthly)


def test_a_hole_longer_than_the_data_is_a_gap():
    for frequency in "h", "D", "B", "W", "MS":
        dates = pd.date_range("1900", periods=10 * N, freq=frequency)
        with pytest.raises(ValueError, match="has a gap at"):
            ck.acf(Y.set_axis(dates[: N // 2].append(dates[-N // 2 :])))


@settings(max_examples=300)
@given(
    st.sampled_from(["min", "h", "D", "7D", "30D"]),
    st.lists(st.sampled_from([1, 1, 1, 2, 3, 5, 40]), min_size=1, max_size=30),
    st.sampled_from([None, "Europe/Paris"]),
    st.integers(0, 400),
)
def test_any_dates_are_completed_and_continued_in_order(unit, waits, zone, day):
    start = pd.Timestamp("2020-01-01", tz=zone) + pd.Timedelta(days=day)
    dates = pd.date_range(start, periods=sum(waits) + 1, freq=unit)[np.cumsum([0, *waits])]
    axis = Axis(dates := bare(dates))
    full = axis.complete().append(axis.following(9))
    assert full.is_monotonic_increasing and full.is_unique and dates.isin(full).all()
    assert len(full) - 9 <= sum(waits) + 1 and len(axis.following(9)) == 9


def test_uneven_dates_are_taken_in_order_and_said_to_be_uneven():
    days = np.random.default_rng(0).integers(20, 90, N).cumsum()
    y = Y.set_axis(pd.Timestamp("2000-01-01") + pd.to_timedelta(days, "D"))
    assert ck.adf(y).statistic == ck.adf(Y).statistic and "unevenly spaced" in repr(ck.adf(y))


def test_a_shop_s_months_of_four_four_and_five_weeks():
    y = Y.set_axis(RETAIL)[:36]
    assert ck.decompose(y).period == 12
    assert abs(forecast(y, 3).mean.index - RETAIL[36:39]).max().days <= 7


def test_a_mistyped_year_is_named_without_filling_the_memory():
    y = Y.set_axis(every("s")[:-1].append(bare(["2105-01-05"])))
    with pytest.raises(ValueError, match=r"jump from 2015-01-05.* to 2105"):
        ck.acf(y)


def test_a_forecast_may_pass_the_last_date_that_nanoseconds_can_hold():
    for dates in pd.date_range("1900", periods=N, freq="YS", unit="ns"), every("YS", "1900").as_unit("ns"):
        assert forecast(Y.set_axis(dates), 400).mean.index[-1].year == 1900 + N + 399


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("four weeks", 13), ("thirteen weeks", 4), ("fortnights", 26), ("half months", 24),
        ("zoned weeks", 52),
        ("last working days", 12), ("every third month", 4), ("quarter codes", 4), ("month codes", 12),
        ("half-year codes", 2), ("fractions of a year", 12), ("week codes", 52), ("fiscal quarter ends", 4),
    ],
)  # fmt: skip
def test_the_seasons_in_a_year(name, count):
    y = Y.set_axis(REGULAR[name])
    assert ck.decompose(y).period == count
    assert_allclose(ck.growth(y, annualised=True), count * ck.growth(Y))


def test_seasons_are_numbered_as_the_user_numbers_them():
    for index in REGULAR["fiscal quarters"], pd.period_range("1990Q3", periods=N, freq="Q-JUN"):
        assert ck.decompose(Y.set_axis(index) + 50 * (index.quarter == 1)).factors.idxmax() == 1
    for index in SPELLINGS.values():
        assert ck.decompose((Y + 50 * (MONTHS.month == 11)).set_axis(index)).factors.idxmax() == 11


def test_holidays_do_not_shift_the_days_of_the_week():
    days = every("B").delete([17, 43, 44, 90])
    y = pd.Series(10.0 * (days.day_of_week == 4) + 0.1 * Y[: len(days)].to_numpy(), days, name="y")
    pair = y.to_frame().assign(x=Y[::-1][: len(days)].to_numpy())
    fits = ck.decompose(y, 5), ck.fit_arma(y, 0, 0, seasonal=(0, 1, 1, 5))
    for made in *(fit.forecast(7) for fit in fits), ck.fit_var(pair, 1, seasons=5).forecast(7)["y"]:
        assert_allclose(made.mean, 1 + 10 * (made.mean.index.day_of_week == 4), atol=0.5)


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_date_is_found_in_the_user_s_spelling_and_forecasts_are_drawn_on_the_calendar(name):
    y = Y.set_axis(SPELLINGS[name])
    for at in y.index[60], "2010-03":
        assert ck.chow(y, at=at).statistic == ck.chow(Y, at=60).statistic
    days = np.concatenate([mark.x for mark in panels(forecast(y))[0].marks])
    assert set(np.diff(np.unique(days))) <= {28, 29, 30, 31}


def test_codes_are_drawn_on_the_calendar():
    for make in (
        lambda y: ck.fit_arma(y, 1, 0),
        ck.decompose,
        ck.sup_f,
        ck.cusum,
        ck.detrend,
        ck.zivot_andrews,
    ):
        coded, dated = (panels(make(Y.set_axis(index))) for index in (REGULAR["month codes"], MONTHS))
        for a, b in zip(
            *([mark.x for panel in each for mark in panel.marks] for each in (coded, dated)), strict=True
        ):
            assert_allclose(a, b)


def test_results_keep_the_user_s_labels():
    for name in "%m/%d/%Y", "%b %Y", "whole numbers":
        data = pd.DataFrame({"y": Y, "x": Y[::-1].to_numpy()}).set_axis(SPELLINGS[name])
        assert ck.ols(data.y, data.x[5:]).resid.index.equals(data.index[5:])
        skipping = data.drop(data.index[50])
        assert skipping.assign(e=ck.fit_arma(skipping.y, 1, 0).resid).e.count() == N - 1


def test_offsets_in_text_are_applied():
    hours = every("h", "2021-10-27", "Europe/Berlin")
    y, x = Y.set_axis(hours), ck.ARMA().simulate(N, 1).set_axis(hours)
    for labels in hours.astype(str), hours.tz_convert("Asia/Kolkata").astype(str), hours.tz_convert("UTC"):
        assert_allclose(ck.ols(y.set_axis(labels), x).params, ck.ols(y, x).params)
    mixed = pd.Index([pd.Timestamp(text).to_pydatetime() for text in hours.astype(str)], object)
    assert_allclose(ck.ols(y.set_axis(mixed), x).params, ck.ols(y, x).params)


def test_days_are_matched_by_their_date_in_any_zone():
    y, x = Y.set_axis(every("D")), ck.ARMA().simulate(N, 1).set_axis(every("D"))
    tokyo = y.tz_localize("Asia/Tokyo")
    for other in x, x.tz_localize("America/New_York"), x.tz_localize("Asia/Tokyo").tz_convert("UTC"):
        assert_allclose(ck.ols(tokyo, other).params, ck.ols(y, x).params)


def test_the_extra_dates_of_a_regressor_are_not_gaps():
    x = ck.ARMA(0.5).simulate(4000, 1).set_axis(pd.date_range("2015-01-01", periods=4000))
    for name in "first days", "weeks", "working days":
        y = Y.set_axis(ALL[name])
        for fit in (
            (lambda x, y=y: ck.fit_arma(y, 1, 0, exog=x)),
            (lambda x, y=y: ck.fit_armax(y, x, 1, 0, 2)),
        ):
            assert_allclose(fit(x).params, fit(x[y.index]).params)


def test_a_regressor_s_earlier_dates_serve_as_its_lags():
    x = ck.ARMA().simulate(N, 1).set_axis(MONTHS)
    assert ck.fit_armax(Y.set_axis(MONTHS)[10:], x, 0, 0, 4).nobs == N - 10


def test_markets_with_other_holidays_are_matched_on_the_days_that_both_were_open():
    both = pd.DataFrame({"a": Y, "b": ck.ARMA().simulate(N, 1)}).set_axis(every("B"))
    a, b, shared = both.a.drop(both.index[9]), both.b.drop(both.index[30]), both.drop(both.index[[9, 30]])
    assert_allclose(ck.ols(a, b).params, ck.ols(shared.a, shared.b).params)
    assert_allclose(ck.fit_var([a, b], 1).params, ck.fit_var(shared, 1).params)


def test_names_that_are_not_dates_keep_their_order():
    both = pd.DataFrame({"a": Y, "b": ck.ARMA().simulate(N, 1)}).rename(lambda t: f"day {t + 1}")
    assert_allclose(ck.fit_var([both.a[2:], both.b], 1).params, ck.fit_var(both[2:], 1).params)
    with pytest.raises(ValueError, match="only one has day 51"):
        ck.fit_var([both.a.drop("day 51"), both.b], 1)


def test_plain_numbers_go_row_by_row_beside_a_series_with_a_gap():
    y = Y.set_axis(MONTHS).drop(MONTHS[50])
    x = ck.ARMA().simulate(N - 1, 1).set_axis(y.index)
    assert_allclose(ck.fit_arma(y, 1, 0, exog=x.to_numpy()).params, ck.fit_arma(y, 1, 0, exog=x).params)


def test_each_series_in_a_list_is_drawn_on_its_own_dates():
    assert len(ck.plot([Y.set_axis(MONTHS).rename("a"), Y.set_axis(every("B")).rename("b")]).axes) == 2


@pytest.mark.slow
@pytest.mark.parametrize("index", [*ALL.values(), *SPELLINGS.values()], ids=[*ALL, *SPELLINGS])
def test_widgets_take_any_index(index):
    pair = ck.VAR([[0.5, 0.1], [0, 0.3]], names=["a", "b"]).simulate(N, 0)
    W, dated = ck.widgets, pair.set_axis(index)
    for widget in (
        W.forecast(dated.a, dated.index[100]),
        W.chow(dated.a, dated.b.iloc[3:], dated.index[60]),
        W.bai_perron(dated.a),
        W.pca(dated, date=dated.index[9]),
        W.ordering([dated.a, dated.b.iloc[3:]], lags=1, horizon=8),
    ):
        assert not widget.error
    with pytest.raises(ValueError, match="out of order"):
        W.value_at_risk(dated.a.iloc[::-1])
