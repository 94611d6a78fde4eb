"""Dates in any unit of time. pandas 2 takes nanoseconds for granted, so `make test-oldest` tells most."""

import datetime

import pandas as pd
import pytest

import coursekit as ck

Y = ck.ARMA(0.5, c=10).simulate(60, seed=0)


@pytest.mark.parametrize("frequency", ["MS", "W", "B", "h"])
@pytest.mark.parametrize(("year", "unit"), [(2001, "s"), (2001, "us"), (2001, "ns"), (1500, "s")])
def test_a_forecast_keeps_the_unit_of_the_data(frequency, year, unit):
    dates = pd.DatetimeIndex(pd.date_range(f"{year}-01-01", periods=62, freq=frequency, unit=unit).to_numpy())
    ahead = ck.fit_arma(Y.set_axis(dates[:60]), 1, 0).forecast(2).mean.index
    assert list(ahead) == list(dates[60:]) and ahead.unit == unit
    assert "what happened" in [
        mark.label for mark in ck.widgets.forecast(Y.set_axis(dates[:60]))._view.panels[0].marks
    ]


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (pd.period_range("1659-01", periods=60, freq="M"), "1664-01"),
        (pd.period_range("1659-01-01", periods=60, freq="D"), "1659-03-02"),
        ([datetime.date(year, 1, 1) for year in range(1600, 1660)], "1660-01-01"),
        ([f"{year}-01-01" for year in range(1600, 1660)], "1660-01-01"),
    ],
)
def test_dates_before_1677_are_continued_and_drawn(index, following):
    forecast = ck.fit_arma(Y.set_axis(index), 1, 0).forecast(2)
    assert str(forecast.mean.index[0]).startswith(following) and ck.plot(forecast).axes


def test_a_table_of_months_from_before_1677_is_read_and_has_seasons(tmp_path):
    rows = [",".join(map(str, [1659 + i, *Y[12 * i : 12 * i + 12]])) for i in range(5)]
    (tmp_path / "a.csv").write_text(
        "\n".join(["Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec", *rows])
    )
    y = ck.read_series(tmp_path / "a.csv").value
    assert str(y.index[-1]) == "1663-12"
    assert list(ck.decompose(y).trend.dropna()) == pytest.approx(
        list(ck.decompose(Y, period=12).trend.dropna())
    )
