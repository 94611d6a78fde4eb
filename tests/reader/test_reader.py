"""Files as people and spreadsheets save them. All the numbers are made up."""

import datetime
import gzip
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import coursekit as ck
from tests.helpers.notebooks import CHAPTERS, run
from tests.helpers.reading import holds

NAN = np.nan
MONTHS, QUARTERS = "2023-11 2023-12 2024-01", "2023Q3 2023Q4 2024Q1"
YEARS, DAYS = "2021 2022 2023", "2024-02-12 2024-02-13 2024-02-15"
NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
TWO_YEARS = " ".join(pd.period_range("2022-01", "2023-12", freq="M").astype(str))
reusing_a_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.mark.parametrize(
    ("written", "dates"),
    [
        *((spelling, MONTHS) for spelling in [
            "2023-11|2023-12|2024-01", "2023M11|2023M12|2024M01", "202311|202312|202401",
            "Nov-23|Dec-23|Jan-24", "11/2023|12/2023|1/2024", "November 2023|Dezember 2023|janv. 2024",
            "2023 Nov|Dec|2024 Jan", "2023年11月|2023年12月|2024年1月", "2023.833|2023.917|2024",
            "2023,875|2023,958|2024,042", "ноябрь 2023 г.|декабрь 2023 г.|январь 2024 г.",
            "2023.11|2023.12|2024.01", "30/11/2023|29/12/2023|31/01/2024", "11/1/2023|12/1/2023|1/1/2024",
            "45231|45261|45292", "2023-11|2023-12-01|January 2024", "2023;11|2023;12|2024;1",
            "2023;Nov|;Dec|2024;Jan", "2023;M11|2023;M12|2023;M13|2024;M01",
        ]),
        *((spelling, QUARTERS) for spelling in [
            "2023Q3|2023Q4|2024Q1", "Q3 2023|Q4 2023|Q1 2024", "3Q23|4Q23|1Q24", "2023-T3|2023-T4|2024-T1",
            "2023:III|2023:IV|2024:I", "3. Quartal 2023|4. Quartal 2023|1. Quartal 2024",
            "2023.5|2023.75|2024", "2023-09-30|2023-12-31|2024-03-31", "2023;Q3|2023;Q4|2024;Q1",
        ]),
        *((spelling, YEARS) for spelling in [
            "2021|2022|2023", "2021.0|2022.0|2023.0", "2021 [YR2021]|2022 [YR2022]|2023 [YR2023]",
            "2021|2022*|2023F", "2021|2022 1)|2023 (est.)",
            "2021-22|2022-23|2023-24", "01/07/2021|01/07/2022|01/07/2023",
        ]),
        *((spelling, DAYS) for spelling in [
            "20240212|20240213|20240215", "12.02.2024|13.02.2024|15.02.2024", "2/12/24|2/13/24|2/15/24",
            "12-Feb-24|13-Feb-24|15-Feb-24", "Mon, February 12th, 2024|Feb 13 2024|15 February 2024",
            "2024-02-12 00:00:00-05:00|2024-02-13 00:00:00-05:00|2024-02-15T16:00Z",
            "1707696000|1707782400|1707955200",
        ]),
    ],
)  # fmt: skip
def test_spellings_of_dates(read, written, dates):
    header, values = "year;month" if ";" in written else "date", iter([1, 2, 3])
    rows = [f"{date};{9 if 'M13' in date else next(values)}" for date in written.split("|")]
    holds(read(" / ".join([f"{header};x", *rows])), dates, {"x": [1, 2, 3]})


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("1,234.5|-7|1e3", [1234.5, -7, 1000]),
        ("1.234,5|1.000|,5", [1234.5, 1000, 0.5]),
        ("1 234,5|1\u00a0000|2\u202f000", [1234.5, 1000, 2000]),
        ("1'234.5|12,34,567|+3.", [1234.5, 1234567, 3]),
        ("$1,200|($35.10)|$-", [1200, -35.1, NAN]),
        ("3,5 %|−0,25%|12,5-", [3.5, -0.25, -12.5]),
        ("€ 4,5|5,5 EUR|-€6", [4.5, 5.5, -6]),
        ("1.5K|2.25M|3 bn", [1500, 2.25e6, 3e9]),
        ("1.5 p|2.5(r)|3.5*", [1.5, 2.5, 3.5]),
        ("1|..|: c", [1, NAN, NAN]),
        ("#N/A|n.a.|2", [NAN, NAN, 2]),
        ("1.5|-99.99|2", [1.5, NAN, 2]),
        ("-800|-999|2", [-800, -999, 2]),
    ],
)
def test_spellings_of_numbers(read, written, values):
    rows = [f"{year};{cell}" for year, cell in zip(YEARS.split(), written.split("|"), strict=True)]
    holds(read(" / ".join(["year;x", *rows])), YEARS, {"x": values})


LAYOUTS = {
    "titles and notes": "Shops, all / Updated,2024-05-06 /  / Year,a,b / ,t,t / 2021,1,4 / 2022,2,5 /  / "
    "2023,3,6 / Total,6,15 / Source: made up, 2024",
    "newest first": "year,a,b,, / 2023,3,6,, / 2022,2,5,, / 2021,1,4,,",
    "dates last": "a|b|year / 1|4|2021 / 2|5|2022 / 3|6|2023",
    "lined up by eye": "A title /  /        a     b / 2021   1     4 / 2022   2     5 / 2023   3     6",
    "row numbers": ",year,a,b / 3,2021,1,4 / 7,2022,2,5 / 8,2023,3,6",
    "row names from R": '"a"\t"b" / "2021"\t1\t4 / "2022"\t2\t5 / "2023"\t3\t6',
    "two rows of headings": "Price,a,b / Ticker,X,X / Date,, / 2021,1,4 / 2022,2,5 / 2023,3,6",
    "a repeated heading": "year,a,b / 2021,1,4 / 2022,2,5 /  / year,a,b / 2023,3,6",
    "a second table": "year,a,b / 2021,1,4 / 2022,2,5 / 2023,3,6 /  / year,c,d / 2021,0,0 / 2022,0,0",
    "a table alongside": "year,a,b,year,c / 2021,1,4,2011,0 / 2022,2,5,2012,0 / 2023,3,6,2013,0",
    "wide": "A title /  / Name,Code,2021,2022,2023 / a,AA,1,2,3 / b,BB,4,5,6 / c,CC,,, / A note",
    "long": "area,code,time,value,decimals,flag / b,9,2022,5,0, / a,7,2021,1,0, / a,7,2023,3,0,p / "
    "b,9,2021,4,0, / a,7,2022,2,0, / b,9,2023,6,0,",
    "a declared separator": "sep=; / year;a;b / 2021;1;4 / 2022;2;5 / 2023;3;6",
    "one column in a workbook": {"S": [["year,a,b"], ["2021,1,4"], ["2022,2,5"], ["2023,3,6"]]},
    "a workbook": {
        "Read me": [["Made", datetime.date(2024, 5, 6)]],
        "Data": [
            [],
            [None, "when", "a", "b"],
            *([None, datetime.date(2020 + i, 1, 1), i, i + 3] for i in (1, 2, 3)),
        ],
    },
}


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read, content):
    holds(read(content), YEARS, {"a": [1, 2, 3], "b": [4, 5, 6]})


def test_a_year_in_each_row_and_a_month_in_each_column(read):
    rows = [f"{2022 + i},{','.join(map(str, range(12 * i, 12 * i + 12)))},99" for i in (0, 1)]
    holds(
        read(" / ".join([f"Year,{NAMES.replace(' ', ',')},Annual", *rows])), TWO_YEARS, {"value": range(24)}
    )
    money = read("Year,M1,M2,M3 / 2021,1,4,7 / 2022,2,5,8 / 2023,3,6,9")
    holds(money, YEARS, {"M1": [1, 2, 3], "M2": [4, 5, 6], "M3": [7, 8, 9]})


def test_dates_over_two_rows_or_three_columns(read):
    holds(read(",2023,,2024 / ,Q3,Q4,Q1 / gdp,1,2,3"), QUARTERS, {"gdp": [1, 2, 3]})
    holds(read("day,month,year,x / 12,2,2024,1 / 13,2,2024,2 / 15,2,2024,3"), DAYS, {"x": [1, 2, 3]})
    holds(read("date,x / 2023 / Q3,1 / Q4,2 / 2024 / Q1,3"), QUARTERS, {"x": [1, 2, 3]})
    assert read("quarter,x / 202301,1 / 202302,2 / 202303,3 / 202304,4").index.freqstr == "Q-DEC"
    hours = read("Date,Time,x / 2024-02-12,11:30 PM,2 / 2024-02-12,9:00 AM,1")
    assert hours.x.to_dict() == {pd.Timestamp("2024-02-12 09:00"): 1, pd.Timestamp("2024-02-12 23:30"): 2}


def test_columns_that_look_like_parts_of_dates_stay_series(read):
    holds(read("year,Q,MO / 2021,1,4 / 2022,2,5 / 2023,3,6"), YEARS, {"Q": [1, 2, 3], "MO": [4, 5, 6]})
    rows = [f"{year},Q{q},{q}" for year in YEARS.split() for q in (1, 2, 3, 4)]
    holds(read(" / ".join(["year,quartile,x", *rows])), YEARS, {f"Q{q}": [q] * 3 for q in (1, 2, 3, 4)})


def test_merged_headings_cover_their_own_columns(read):
    frame = read(
        "year,Exports,,Imports,,GDP / ,goods,services,goods,services, / 2021,1,2,3,4,5 / 2022,1,2,3,4,5"
    )
    assert list(frame) == ["Exports goods", "Exports services", "Imports goods", "Imports services", "GDP"]


def test_values_that_look_like_dates_stay_values(read):
    frame = read("a,b,year / 1999,2019.25,2021 / 2007,2020.5,2022 / 2001,2018,2023")
    holds(frame, YEARS, {"a": [1999, 2007, 2001], "b": [2019.25, 2020.5, 2018]})


def test_two_digit_years_run_across_the_century(read):
    frame = read("date,x / " + " / ".join(f"Q1 {year % 100:02},{year}.5" for year in range(1947, 2025)))
    assert_array_equal(frame.index.year + 0.5, frame.x)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, end):
    text = end.join(["Jahr;Umsätze €", "2021;1,5", "2022;2", "2023;3"])
    holds(read(text.encode(encoding)), YEARS, {"Umsätze €": [1.5, 2, 3]})


def test_archives_and_sheets(read, tmp_path):
    text = b"year,x\n2021,1\n2022,2\n2023,3"
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("about.csv", "Made up\n" * 99)
        archive.writestr("data.csv", text)
    for frame in read(gzip.compress(text)), ck.read_series(tmp_path / "data.zip"):
        holds(frame, YEARS, {"x": [1, 2, 3]})
    book = {name: [["year", name], [2021, 1.234], [2022, 2.345], [2023, 3]] for name in "ab"}
    holds(read(book, sheet="b"), YEARS, {"b": [1.234, 2.345, 3]})


def test_a_workbook_s_percentages_are_read_as_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in ["year", "x"], [2021, 0.07], [2022, "2.5%"], [2023, None]:
        book.active.append(row)
    book.active["B2"].number_format = "0.0%;(0.0%)"
    book.save(tmp_path / "data.xlsx")
    holds(ck.read_series(tmp_path / "data.xlsx"), YEARS, {"x": [7, 2.5, NAN]})


def test_each_argument_settles_its_question(read):
    dates = "date,x / 02/01/2024,1 / 07/03/2024,2"
    holds(read(dates, dayfirst=True), "2024-01-02 2024-03-07", {"x": [1, 2]})
    assert read(dates, dayfirst=False).index[0].month == 2
    numbers = "year;x / 2021;1.234 / 2022;-1 / 2023;secret"
    holds(read(numbers, decimal=",", missing=["secret", -1]), YEARS, {"x": [1234, NAN, NAN]})
    holds(read(numbers, decimal=".", missing="secret"), YEARS, {"x": [1.234, -1, NAN]})
    holds(read("year,x / 2021,1 / 2022,-999 / 2023,3", missing=[]), YEARS, {"x": [1, -999, 3]})
    assert list(read("год,цена\n2021,1\n2022,2".encode("cp1251"), encoding="cp1251")) == ["цена"]


def test_it_says_what_it_skipped_and_is_otherwise_silent(read, capsys):
    read("year,x / 2021,1 / 2022,2")
    assert not capsys.readouterr().out
    frame = read("A title / month,x,who / 2023-10,0,me / 2023-11,1 p,me / 2024-01,3,me / A note")
    holds(frame, f"2023-10 {MONTHS}", {"x": [0, 1, NAN, 3]})
    said = capsys.readouterr().out
    for words in "row 1, above the data: 'A title'", "row 6, below", "'who'", "flags: p", "in 'x' at 2023-12":
        assert words in said


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("x,y / 1,2 / 3,4", "No dates"),
        ("date,x / 2021,a / 2022,b", "no series of numbers"),
        ("<!DOCTYPE html><p>Not found", "not a table"),
        (b"\xd0\xcf\x11\xe0" + bytes(99) + b"old Excel", r"save it as \.xlsx"),
        (b"PK\x03\x04 cut short", "download it again"),
        (gzip.compress(b"year,x" * 99, mtime=0)[:20], "download it again"),
        ("date,x / 01/02/2024,1 / 03/04/2024,2", "row 2 could be 1 February or 2 January.*dayfirst=True"),
        ("date,x / 1/1/2024,1 / 2/1/2024,2 / 3/1/2024,3", "dayfirst"),
        ("date,x / 13/01/2024,1 / 14/01/2024,2 / 01/15/2024,3", "row 4 is not in the calendar"),
        ("date,x / 2023-02-27,1 / 2023-02-30,2", "row 3 is not in the calendar"),
        ("date,x / 2024-11-01,1 / 2024-12-01,2 / 13/01/2024,3", "swapped days and months"),
        ("date,x / 14-Mar,1 / 15-Mar,2", "which part is the year"),
        ("date,x / 24-01-15,1 / 24-01-16,2", "which part is the year"),
        ("date,x / Jan 2023,1 / Feb 2023,2 / Marhc 2023,3", "Row 4 has 'Marhc 2023'"),
        ("year,x / 2021,1 / ,2 / 2023,3", "Row 3 has numbers but no date"),
        ("year,x / 2021,1 / 2022,2 / 2021,3", "2021 comes twice, in row 2 and row 4"),
        ("year,x,note / 2021,1, / 2022,2, / 2022,3,new / 2023,4,", "2022 comes twice"),
        ("year,x / 2021,1 / 2022,2O / 2023,3", r"Row 3, column 2 \(x\), has '2O'.*missing="),
        ("year,x / 2021,1 / 2022,inf / 2023,3", "'inf', which is not a number"),
        ("year,x / 2021,1 / 2022,1e999 / 2023,3", "'1e999', which is not a number"),
        ("year,x / 2021,<1 / 2022,<1 / 2023,3", "'<1', which is not a number"),
        ("year;x / 2021;1.234 / 2022;987", 'could be 1.234 or 1234.*decimal=","'),
        ("year;x / 2021;1.5 / 2022;2,5 / 2023;3.5", "Row 3.*decimal mark of this series"),
        ("year;x / 2021;1.25 / 2022;1,375 / 2023;1.5", "1375 among small numbers"),
        ("year,x / 2021,950 / 2022,1,050", "Row 3 has more cells"),
        ("year,x,note / 2021,950, / 2022,1,050,", "Row 3 has more cells"),
        ("month,x / 2021-01,998 / 2021-02,1.001", "could be 1.001 or 1001"),
        ("year,month,x / 2019-20,Dec,1 / 2019-20,Jan,2 / 2020-21,Dec,3", "calendar year"),
        ("year,Q2,Q3,Q4,Q1 / 2019,1,2,3,4 / 2020,5,6,7,8", "calendar year"),
        ("year a b / 2021 1 4 / 2022 5 / 2023 3 6", "Row 3 has more or fewer"),
        ('year,x / 2020,0 / 2021,"1 / 2022,2 / 2023,3', "Row 3 opens a quotation mark"),
        ({"a": [["year", "x"], [2021, 1], [2021, 2]], "b": []}, "comes twice.*This is 'a'.*sheet="),
    ],
)
def test_what_cannot_be_read_is_explained(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_a_missing_file_lists_those_that_are_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gdp (1).csv").touch()
    with pytest.raises(ValueError, match=r"no file 'gdp\.csv'.*has 'gdp \(1\)\.csv'"):
        ck.read_series("gdp.csv")


def test_the_limits(read, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(ValueError, match="more than 50,000,000 bytes"):
        ck.read_series(tmp_path / "large.csv")
    with pytest.raises(ValueError, match="when unpacked"):
        read(gzip.compress(bytes(50_000_001), 1))
    with pytest.raises(ValueError, match="more than 10,000,000 cells"):
        read("x," * 5000 + " / 2021,1" * 5000)


@reusing_a_folder
@given(
    st.integers(0, 999),
    st.sampled_from(["Y", "Q", "M", "D"]),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from(["tall", "wide", "long"]),
    st.sampled_from([1, -1]),
)
def test_whatever_pandas_writes_comes_back(read, seed, frequency, marks, form, order):
    random = np.random.default_rng(seed)
    index = pd.period_range(str(random.integers(1900, 2030)), periods=random.integers(3, 40), freq=frequency)
    values = random.standard_normal((len(index), 3)) * 10.0 ** random.integers(-6, 10, 3)
    frame = pd.DataFrame(values, index.rename("date"), ["<b>&", "a, $b$", "é"])
    saved = {
        "tall": frame[::order],
        "wide": frame[::order].T,
        "long": frame.stack().sample(frac=1, random_state=seed),
    }
    found = read(saved[form].to_csv(sep=marks[0], decimal=marks[1]).encode())
    holds(found, " ".join(index.astype(str)), frame.to_dict("list"))


PIECES = [
    "2021",
    "2022",
    "2023-01",
    "1/2/24",
    "Q1",
    "Jan",
    "year",
    "month",
    "date",
    "1.5",
    "1,234",
    "7",
    "x",
    "",
    '"',
    "#",
    "NA",
    "2019-20",
    "12:30",
]


@settings(reusing_a_folder, max_examples=400)
@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=5), max_size=7),
    st.sampled_from(",; \t"),
    st.sampled_from([{}, {}, {"start": "1991Q2"}, {"dates": [1, 2]}, {"repeats": "mean"}]),
)
def test_any_jumble_is_read_or_refused_in_words(read, rows, separator, options):
    try:
        frame = read("\n".join(separator.join(row) for row in rows), **options)
    except ValueError as error:
        assert re.search(r"^(The|Row|Column|No dates) ", str(error)) and str(error).endswith(".")
    else:
        assert frame.index.is_monotonic_increasing and frame.index.is_unique and frame.columns.is_unique


@pytest.mark.parametrize("card", ck.datasets.catalog(), ids=lambda card: card.name)
def test_the_course_s_own_data_come_back(read, card):
    data = ck.datasets.load(card.name)
    if data.index.dtype.kind == "i":
        with pytest.raises(ValueError, match="No dates"):
            read(data.iloc[:500].to_csv().encode())
    else:
        found = read(data.to_csv().encode())
        assert list(found.index) == list(data.index)
        assert_allclose(found, data, rtol=0)


@pytest.mark.slow
@pytest.mark.parametrize("frequency", ["Y", "Q", "M", "B"])
def test_widgets_take_what_it_returns_and_names_stay_text(read, frequency):
    dates = pd.date_range("1701", periods=400, freq=frequency + "S" * (frequency != "B"))
    noise = ck.VAR([[0.5, 0.1], [0, 0.3]], names=["<i>&$x^{$", "b"]).simulate(400, 0)
    data = read(noise.set_axis(dates).to_csv().encode())
    one, W = data.iloc[:, :1], ck.widgets
    for widget in (
        W.forecast(one),
        W.chow(one),
        W.bai_perron(one),
        W.value_at_risk(one),
        W.pca(data),
        W.ordering(data),
    ):
        assert not widget.error and widget.figure()._repr_mimebundle_()[0]["image/png"]


@pytest.mark.parametrize("chapter", list(CHAPTERS)[1:7])
def test_each_recipe_runs_on_a_student_s_file(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pair = ck.VECM([-0.4, 0.2], [1, -1], names=["first", "second"]).simulate(200, 0) + 100
    pair.assign(column=pair["first"]).set_axis(pd.period_range("1970", periods=200, freq="Q")).to_csv(
        "name.csv"
    )
    namespace = {"ck": ck, "np": np}
    for cell in CHAPTERS[chapter].cells:
        if cell.cell_type == "code" and cell.id.startswith("own-"):
            assert run(cell.source.replace("# own =", "own ="), namespace) is not None
    assert len(namespace["own"].loc[:"2019"]) >= 199 and namespace["own"].index[0].year == 1970
