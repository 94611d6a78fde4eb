"""No row of data is lost, no note is taken for data, and no date is taken for a series. All is made up."""

import datetime
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import coursekit as ck
from tests.helpers.reading import holds

MONTHS = pd.period_range("2001-12", periods=15, freq="M")
DAYS = pd.date_range("2015-12-18", periods=15)
HOURS = pd.date_range("2016-03-13 18:00", periods=15, freq="h")
A = [10.5, 10.25, 11.75, 11.5, 12.25, 11.25, 12.5, 13.25, 13.0, 13.75, 13.5, 14.25, 14.75, 14.5, 15.5]
B = [a - 7 for a in A[::-1]]


def lines(row, dates=MONTHS):
    return [
        row.format(d=d.to_timestamp() if dates is MONTHS else d, a=a, b=b)
        for d, a, b in zip(dates, A, B, strict=True)
    ]


def text(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part)).encode()


def is_whole(frame, dates=MONTHS, names=("a", "b")):
    assert list(frame.index) == list(dates) and list(frame) == list(names)
    assert_array_equal(frame, np.transpose([A, B]))


@pytest.mark.parametrize(
    ("header", "row", "dates"),
    [
        ("year mon day a b", "{d:%Y %m %d}   {a}   {b}", MONTHS),
        ("Mon Day Year    a   b", " {d:%m %d  %Y} \t{a}\t{b}\t", DAYS),
        ("mon day year\ta b", "{d:%m %d %Y}\t{a}\t{b}", DAYS),
        ("date a b", "{d:%Y%m%d}\t{a}\t{b}", DAYS),
        ("date\ta\tb", "{d:%Y%m%d}   {a} {b}", DAYS),
        ("obs     a b", "{d:%Y-%m}  {a}   {b}", MONTHS),
        ("Year,a,b\n1,2,3", "{d:%Y-%m},{a},{b}", MONTHS),
        ("year,doy,a,b", "{d:%Y,%j},{a},{b}", DAYS),
        ("date,a,b", "{d:%Y:%m}:00,{a},{b}", MONTHS),
        ("date,a,b", "{d:%Y-%m} (preliminary estimate),{a},{b}", MONTHS),
        ("year month a b", "{d:%Y %b}   {a}   {b}", MONTHS),
        ("# Made up in 2020\n# year month a b", "{d:%Y %m} {a} {b}", MONTHS),
        ("/*\nsample: 1991Q2 -- 1994Q1\n1992Q3\n*/\ndate a b", "{d:%Y-%m} {a} {b}", MONTHS),
        ('"Date,""a"",""b"""', '"{d:%m/%d/%Y},""{a}"",""{b}"""', DAYS),
        ('"Date;a;b";;', '"{d:%d.%m.%Y};{a};{b}";;', DAYS),
        ("Date,a,b", '"{d:%Y-%m},{a},{b}"', MONTHS),
        ("Date;Time;a;b;;", "{d:%d/%m/%Y;%H.%M.%S};{a};{b};;", HOURS),
        ("date,hour,minute,a,b", "{d:%Y%m%d,%H,%M},{a},{b}", HOURS),
        ("date,a,Y,M,b,code", "{d:%Y-%m},{a},{d:%Y,%m},{b},{d:%Y%m}", MONTHS),
        ("date,a,b,wday,doy,stamp", "{d:%Y-%m-%d},{a},{b},{d:%w,%j,%Y%m%d}", DAYS),
        ("date,a,again,b", "{d:%Y-%m-%d},{a},{d:%d/%m/%Y},{b}", DAYS),
    ],
)
def test_headings_and_dates_in_several_cells(read, header, row, dates):
    is_whole(read(text(header, lines(row, dates))), dates)


@pytest.mark.parametrize(
    ("date", "dates"),
    [
        ("%Y %m", MONTHS), ("%m %Y", MONTHS), ("%Y %m %d", MONTHS), ("%Y %m %d", DAYS), ("%m %d %Y", DAYS),
        ("%d %m %Y", DAYS), ("%Y %m %d %H", HOURS),
    ],
)  # fmt: skip
@pytest.mark.parametrize("separator", " \t,")
def test_parts_of_dates_with_no_headings(read, date, dates, separator):
    frame = read(text(lines(f"{{d:{date}}} {{a}} {{b}}".replace(" ", separator), dates)))
    is_whole(frame, dates, [f"series {len(date.split()) + k}" for k in (1, 2)])


def test_copies_of_the_date_in_a_workbook(read):
    rows = [
        [
            float(f"{m.year}.{m.month:02}"),
            a,
            m.year + (m.month - 0.5) / 12,
            m.to_timestamp().toordinal() - 693_594,
            b,
        ]
        for m, a, b in zip(MONTHS, A, B, strict=True)
    ]
    is_whole(read({"S": [["Date", "a", "Fraction", "Serial", "b"], *rows]}))


def test_a_day_and_a_time_in_cells_of_their_own(read):
    for time in (
        lambda h: h.time(),
        lambda h: datetime.timedelta(hours=h.hour),
        lambda h: datetime.datetime(1900, 1, 1, h.hour),
    ):
        rows = [[h.normalize().to_pydatetime(), time(h), a, b] for h, a, b in zip(HOURS, A, B, strict=True)]
        is_whole(read({"S": [["Date", "Time", "a", "b"], *rows]}), HOURS)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.sampled_from(["\t", ",", ";", "   "]),
    st.sampled_from(["\t", ",", ";", "|", " ", "  "]),
    st.sets(st.integers(0, 14), min_size=1, max_size=5),
)
def test_rows_with_another_separator_are_read_or_refused_and_never_skipped(read, usual, other, odd):
    rows = [
        row.replace(" ", other if i in odd else usual) for i, row in enumerate(lines("{d:%Y-%m} {a} {b}"))
    ]
    try:
        frame = read(text(usual.join(["date", "a", "b"]), rows))
    except ValueError as error:
        assert re.match(r"Row \d+ ", str(error)) and not (usual + other).isspace()
    else:
        is_whole(frame)


def test_odd_rows_deep_in_a_long_file(read):
    days = pd.date_range("2000", periods=3000)
    rows = [f"{d:%Y-%m-%d}{'  ' if i in (1234, 2999) else chr(9)}{i}.5" for i, d in enumerate(days)]
    assert_array_equal(read(text("date\tx", rows)).x, np.arange(3000) + 0.5)


def test_what_interrupts_a_table_does_not_end_it(read):
    rows = lines("{d:%Y-%m},{a},{b}")
    is_whole(read(text("date,a,b", rows[:11], "", ",Break in series", rows[11:])))
    holds(read("date,x / 2021,1 / 2022,2 / 2023-12-31,3 / 2024-06-30,4"), "2021 2022 2023", {"x": [1, 2, 3]})
    quarters = ["date,x", "2022Q3,1", "2022Q4,2", "2023Q1,3", "2023-06-30,4", "2023-07-01,5"]
    holds(read(text(quarters)), "2022Q3 2022Q4 2023Q1 2023Q2 2023Q3", {"x": [1, 2, 3, 4, 5]})


def test_remarks_and_footnotes_cost_no_row(read):
    rows = lines("{d:%Y-%m} {a} {b}")
    is_whole(read(text("date a b", rows[:-1], f"{rows[-1]} Provisional")))
    rows = lines("{d:%Y-%m},{a},{b}")
    is_whole(read(text("date,a,b", rows[:9], "Base 2003,(2003=100),(2003=100)", rows[9:])))
    years = "Year,x / 2013-14,1 / 2014-15*,2 / 2015-16 P,3 / 2016-17 (Budget Estimates),4"
    holds(read(years), "2013 2014 2015 2016", {"x": [1, 2, 3, 4]})
    holds(
        read("date,x / 2023 Dec,1 / 2024 Jan,2 / Feb (prov.),3"), "2023-12 2024-01 2024-02", {"x": [1, 2, 3]}
    )
    with pytest.raises(ValueError, match="calendar year"):
        read("date,x / 2023 Nov,1 / Dec,2 / Jan,3")
    with pytest.raises(ValueError, match="Row 17 has '2003-03 first estimate of two'"):
        read(text("date,a,b", rows, "2003-03 first estimate of two,1,2"))


def test_series_that_are_headed_like_parts_of_dates_stay_series(read):
    for name in "HR", "Day", "Time", "Mon":
        values = [61 + 7 * i % 23 for i in range(15)]
        frame = read(text(f"Date,{name},b", map("{:%Y-%m-%d},{},{}".format, DAYS, values, B)))
        assert frame.to_dict("list") == {name: values, "b": B}


def test_the_numbers_of_a_panel_are_not_months(read):
    for header, row in ("", "{year} {firm} {x}"), ("firm,year,x,time", "{firm},{year},{x},{t}"):
        rows = [
            row.format(year=1990 + t, firm=firm, x=firm + t / 8 + 0.01, t=t + 1)
            for firm in (1, 2, 3)
            for t in range(8)
        ]
        frame = read(text(header, rows))
        assert list(frame) == ["1", "2", "3"] and str(frame.index[-1]) == "1997"


def test_rows_whose_dates_were_left_out_are_refused(read):
    with pytest.raises(ValueError, match="Row 17 has numbers but no date"):
        read(text("date,a,b", lines("{d:%Y-%m},{a},{b}"), ",1.5,2.5", ",1.7,2.6"))


def test_headings_that_blanks_cannot_assign_are_not_guessed(read, capsys):
    is_whole(read(text("Date Real GDP Prices", lines("{d:%Y-%m} {a} {b}"))), names=["series 2", "series 3"])
    assert "'Date Real GDP Prices'" in capsys.readouterr().out


def test_wide_rows_are_named_by_their_words(read):
    rows = ["East,Borland,41.1,1,2,3", "West,Borland,42.9,4,5,6", ",Corland,-8.25,7,8,9", ",Dorland,3,0,1,0"]
    frame = read(text("Province,Country,Lat,2021,2022,2023", rows))
    assert list(frame) == ["Borland East", "Borland West", "Corland", "Dorland"]


@pytest.mark.parametrize("opening", [4, 7, 10])
def test_months_under_fiscal_years(read, opening):
    months = pd.period_range(f"2015-{opening:02}", periods=24, freq="M")
    names, years = months.strftime("%b."), ["2015-16", "2016-17"]
    grid = [",".join([year, *map(str, range(12 * i, 12 * i + 12))]) for i, year in enumerate(years)]
    tall = [f"{years[i // 12]},{name},{i}" for i, name in enumerate(names)]
    sparse = [f"{years[i // 12] * (i % 12 == 0)},{name},{i}" for i, name in enumerate(names)]
    for rows in (
        [",".join(["Year", *names[:12]]), *grid],
        *(["Year,Month,value", *r] for r in (tall, tall[::-1], sparse)),
    ):
        holds(read(text(rows)), " ".join(months.astype(str)), {"value": range(24)})


@pytest.mark.parametrize(
    "content",
    [
        "Year,Q1,Q2,Q3,Q4 / 2015-16,0,1,2,3 / 2016-17,4,5,6,7",
        "Year,Quarter,value / " + " / ".join(f"{2015 + i // 4},Q{(i + 1) % 4 + 1},{i}" for i in range(8)),
        "Year,Q2,Q3,Q4,Q1 / 2015,0,1,2,3 / 2016,4,5,6,7",
        "Year,Quarter,value / "
        + " / ".join(f"{2015 + i // 4}-{16 + i // 4},Q{i % 4 + 1},{i}" for i in range(8)),
    ],
)
def test_quarters_of_a_fiscal_year_need_a_start(read, content):
    with pytest.raises(ValueError, match="start="):
        read(content)
    quarters = " ".join(pd.period_range("2015Q2", periods=8, freq="Q").astype(str))
    holds(read(content, start="2015Q2"), quarters, {"value": range(8)})


def test_the_columns_of_the_dates_can_be_named(read, capsys):
    content = text("year,per,a,b", lines("{d:%Y,%m},{a},{b}"))
    with pytest.raises(ValueError, match=r"dates=\[1, 2\]"):
        read(content)
    read(text("year,per,x", (f"{2021 + i // 4},{1 + i % 4},{i}.5" for i in range(12))))
    assert "dates=[1, 2]" in capsys.readouterr().out
    for dates in [1, 2], ["year", "per"]:
        is_whole(read(content, dates=dates))
    regions = " / ".join(f"{2021 + i // 4} {i % 4 + 1} {i}.5" for i in range(12))
    assert read(regions).shape == (12, 1) and "dates=[1]" in capsys.readouterr().out
    assert read(regions, dates=[1]).shape == (3, 4)
    is_whole(read(text("day,HE,a,b", lines("{d:%Y-%m-%d,%H},{a},{b}", HOURS)), dates=["day", "HE"]), HOURS)
    with pytest.raises(ValueError, match="no column 'when'"):
        read(content, dates="when")


def test_an_hour_that_comes_twice(read):
    hours = pd.date_range("2016-11-05 20:00", periods=15, freq="h", tz="America/New_York").tz_localize(None)
    content = text("time,a,b", lines("{d},{a},{b}", hours))
    with pytest.raises(ValueError, match=r'clocks may have been put back.*repeats="mean"'):
        read(content)
    for repeats, value in {
        "mean": (A[5] + A[6]) / 2,
        "sum": A[5] + A[6],
        "first": A[5],
        "last": A[6],
    }.items():
        a = read(content, repeats=repeats).a
        assert a.tolist() == [*A[:5], value, *A[7:]] and len(ck.acf(a, 2)) == 3


def test_a_row_that_is_there_twice_is_read_once(read, capsys):
    rows = lines("{d:%Y-%m},{a},{b}")
    is_whole(read(text("date,a,b", rows[:5], rows[4:])))
    assert "Skipped row 7" in capsys.readouterr().out


def test_a_skipped_day_is_pointed_out(read, capsys):
    rows = lines("{d:%Y-%m-%d},{a},{b}", DAYS)
    assert len(ck.dated(read(text("date,a,b", rows[:5], rows[6:])))) == 15
    assert "1 date has no row, at 2015-12-23" in capsys.readouterr().out


def with_cells(read, cell, rows=(3, 4), **options):
    values = [cell if i in rows else a for i, a in enumerate(A)]
    return read(text("date;a;b", map("{};{};{}".format, MONTHS, values, B)), **options)


@pytest.mark.parametrize(
    "mark",
    [
        "Not Available", "not applicable", "No Data Reported", "Withheld", "W", "(D)", "(NA)", "[x2]",
        "[z]", "n.a. 1/", "NA*", ".. [1]", "ND", "N/E", "n.p.", "k.A.", "s.o.", "..C", "'-",
        "Bank holiday", "nicht verfügbar", "***",
    ],
)  # fmt: skip
def test_words_for_missing(read, mark):
    assert np.flatnonzero(with_cells(read, mark).a.isna()).tolist() == [3, 4]


@pytest.mark.parametrize(
    "cell", ["1.5 [1]", "1.5 1/", "1.5(2)", "R 1.5", "[r] 1.5", "1.5#", "1.5 [note 3]", "1.5*†"]
)
def test_footnotes_on_numbers(read, cell):
    assert with_cells(read, cell).a.iloc[3] == 1.5


@pytest.mark.parametrize("code", [-200, -1, -9, 0, 9999, 99.99, 888, 1000, 32767, -99.8, 123456789, 1e20])
def test_a_value_that_looks_like_a_code_gets_a_notice(read, capsys, code):
    assert with_cells(read, code).a.iloc[3] == code
    assert f"add missing=[{code}]" in capsys.readouterr().out
    assert with_cells(read, code, missing=[code]).a.isna().sum() == 2


def test_two_codes_in_one_column_and_a_footnote_for_a_value(read, capsys):
    read(text("date,x", map("{},{}".format, MONTHS, [-88, -77, -88, -77, *A[4:]])))
    assert re.search(r"(?s)missing=\[-88\].*missing=\[-77\]", capsys.readouterr().out)
    with_cells(read, "(1)", [3])
    assert "missing=['(1)']" in capsys.readouterr().out


def test_ordinary_extremes_get_no_notice(read, capsys):
    for cell, rows in (47.25, (3, 4)), (-200, (3,)), (10, (3, 4)):
        with_cells(read, cell, rows)
    read(text("date,strike", (f"{month},{int(month.month == 3)}" for month in MONTHS)))
    assert not capsys.readouterr().out


def test_a_column_with_text_in_it_is_left_out_by_name(read, capsys):
    assert with_cells(read, "3.00/4.00").to_dict("list") == {"b": B}
    assert re.search(r"Left out 'a'. Row 5.*missing=\['3.00/4.00'\]", capsys.readouterr().out)
    assert list(with_cells(read, "3.00/4.00", missing=["3.00/4.00"])) == ["a", "b"]
