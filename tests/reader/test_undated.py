"""Files with no calendar dates, whose rows are counted from `start`. All the numbers are made up."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers.reading import holds

QUARTERS, X, Y = "1991Q2 1991Q3 1991Q4 1992Q1", [1.5, 2.25, 2.0, 3.5], [7.0, 6.5, 8.0, 9.5]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("1.5 / 2.25 / 2 / 3.5", {"series 1": X}),
        ("Real GDP / 1.5 / 2.25 / 2 / 3.5 /  / ", {"Real GDP": X}),
        ("x /  / 1.5 /  / 2.25 /  / 2 /  / 3.5", {"x": X}),
        ('x / "1,5" / "2,25" / 2 / "3,5"', {"x": X}),
        ("x / NA / 2.25 / NA / 3.5", {"x": [np.nan, 2.25, np.nan, 3.5]}),
        ("x,y,, / 1.5,7,, / 2.25,6.5,, / 2,8,, / 3.5,9.5,,", {"x": X, "y": Y}),
        ("x,y / ,7 / 2.25,6.5 / 2,8 / 3.5,", {"x": [np.nan, *X[1:]], "y": [*Y[:3], np.nan]}),
        ("  1.5e+000  7.0e+000 /   2.25  6.5 /   2  8 /   3.5  9.5", {"series 1": X, "series 2": Y}),
        ("Table 1 of my thesis / x y / 1.5 7 / 2.25 6.5 / 2 8 / 3.5 9.5 / Source: made up", {"x": X, "y": Y}),
        ("# From 1991Q2 1992Q1 / x y / 1.5 7 / 2.25 6.5 / 2 8 / 3.5 9.5", {"x": X, "y": Y}),
        ("Sample,1991Q2,1992Q1 / x,y / 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5", {"x": X, "y": Y}),
        (
            "Made on,2024-05-06 / Revised,2024-06-07 / x,y / 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5",
            {"x": X, "y": Y},
        ),
        ("x,y / (m),[%] / -,$ / 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5", {"x": X, "y": Y}),
        ("x,y / about 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5", {"y": Y}),
        ("x,y / 1.5,7 / 2.25,6.5 / 2,8 / inf,9.5", {"y": Y}),
        (",0 / 0,1.5 / 1,2.25 / 2,2 / 3,3.5", {"0": X}),
        ('"x" "y" / "1" 1.5 7 / "2" 2.25 6.5 / "3" 2 8 / "4" 3.5 9.5', {"x": X, "y": Y}),
        ("obs,x / 4,3.5 / 3,2 / 2,2.25 / 1,1.5 / Total,9.25", {"x": X}),
        ("period,x / 4,3.5 / 3,2 / 2,2.25 / 1,1.5", {"x": X}),
        ("year,quarter,x / 7,1,3.5 / 6,4,2 / 6,3,2.25 / 6,2,1.5", {"x": X}),
        (",x / 0, / 1,2.25 / 2,2 / 3,3.5", {"x": [np.nan, *X[1:]]}),
        ("3M,6M / 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5", {"3M": X, "6M": Y}),
        ("NA NB / 1.5 7 / 2.25 6.5 / 2 8 / 3.5 9.5", {"NA": X, "NB": Y}),
        ("x,y / bn $,index / 1.5,7 / 2.25,6.5 / 2,8 / 3.5,9.5", {"x": X, "y": Y}),
        ("x / M / M / 2 / 3.5", {"x": [np.nan, np.nan, 2, 3.5]}),
        ("Year,x / 1991-92, / Q1,1.5 / Q2,2.25 / Q3,2 / 1992-93, / Q4,3.5", {"x": X}),
        ("<08/31/1971 (5)> / x / 1.5 / 2.25 / 2 / 3.5", {"x": X}),
        ("season;x / spring;1,5 / summer;2,25 / autumn;2 / winter;3,5", {"x": X}),
        ({"S": [["x"], *([x] for x in X)]}, {"x": X}),
    ],
)
def test_it_is_refused_with_a_word_on_start_and_read_with_it(read, capsys, content, columns):
    with pytest.raises(ValueError, match="start="):
        read(content)
    holds(read(content, start="1991Q2"), QUARTERS, columns)
    assert "Counted the rows as 1991Q2 to 1992Q1" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("start", "dates"),
    [
        (1991, "1991 1992"),
        ("Dec 1991", "1991-12 1992-01"),
        ("1991-02", "1991-02 1991-03"),
        ("1991-02-28", "1991-02-28 1991-03-01"),
        (pd.Period("1991Q4"), "1991Q4 1992Q1"),
        (pd.Period("1991-01-07", "W"), "1991-01-07 1991-01-14"),
    ],
)
def test_ways_to_write_the_start(read, start, dates):
    holds(read("x / 1.5 / 2.5", start=start), dates, {"x": [1.5, 2.5]})


def test_a_decimal_comma_in_a_single_column(read):
    holds(read("1,5 / 2,25 / 2,0 / 3,5", start="1991Q2", decimal=","), QUARTERS, {"series 1": X})


def test_years_that_are_only_numbered(read):
    for content in "Month,x / 1-11,5 / 1-12,6 / 2-01,7", "Month,x / 1-Nov,5 / 1-Dec,6 / 2-Jan,7":
        holds(read(content, start="1991-11"), "1991-11 1991-12 1992-01", {"x": [5, 6, 7]})


@pytest.mark.parametrize("title", ["day", "time", "week", "obs"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_long_count_is_not_taken_for_years(read, title, order):
    content = " / ".join([f"{title},x", *[f"{i},{i % 7}.5" for i in range(1, 2301)][::order]])
    with pytest.raises(ValueError, match="start="):
        read(content)
    data = read(content, start="1991-07-01")
    assert list(data) == ["x"] and data.index[0] == pd.Timestamp("1991-07-01")
    assert data.x.tolist() == [i % 7 + 0.5 for i in range(1, 2301)]


def test_fiscal_quarters_along_a_row(read):
    content = ",2015-16,,,,2016-17 / ,Q1,Q2,Q3,Q4,Q1 / x,1.5,2.5,3.5,4.5,5.5 / y,1,2,3,4,6"
    holds(
        read(content, start="2015Q2"),
        "2015Q2 2015Q3 2015Q4 2016Q1 2016Q2",
        {"x": np.arange(1.5, 6), "y": [1, 2, 3, 4, 6]},
    )


def test_a_file_may_declare_its_start(read):
    content = "/* / sample: 1960Q1 -- 1970Q4 / */ /  <1991 Q2> /  x  y / 1.5 7 / 2.25 6.5 / 2 8 / 3.5 9.5"
    holds(read(content), QUARTERS, {"x": X, "y": Y})


def test_numbers_that_look_like_years_can_be_kept(read):
    content = "x,y / 1901,7 / 1902,6.5 / 1903,8 / 1904,9.5"
    with pytest.raises(ValueError, match=r"dates of its own.*dates=\[\]"):
        read(content, start="1991Q2")
    holds(read(content, start="1991Q2", dates=[]), QUARTERS, {"x": range(1901, 1905), "y": Y})
    assert list(read(content, start=1901)) == ["y"]


@pytest.mark.parametrize(
    ("content", "start", "words"),
    [
        ("x / 1.5 /  / 2.5 / 3.5", 1991, "Row 3 has no numbers.*write NA"),
        ("x,y / , / 1.5,2.5 / 1.6,2.6", 1991, "Row 2 has no numbers.*write NA"),
        ("Time,x / 1,1.5 / 2,2.5 / 3,2.5 / 7,3.5", 1991, "Row 5 has '7' after '3'"),
        ("month,x / Apr,1.5 / May,2.5 / Aug,3.5", "2001-04", "Row 4 has 'Aug' after 'May'"),
        ("month,x / Apr,1.5 / May,2.5", "2001-01", "starts in month 4"),
        ("firm,t,x / 1,1,1.5 / 1,2,2.5 / 1,3,2.5 / 2,1,3.5 / 2,2,4.5", 1991, "Row 5 has '1' after '3'"),
        (
            "Year,x / 2015-16,9 / Q1,1 / Q2,2 / Q3,3 / Q4,3 / 2016-17,8 / Q1,2",
            "2015Q2",
            "not one period apart",
        ),
        ("x / 1.5 / 2.S / 3.5", 1991, "Row 3.*not a number"),
        ("x / 1.5 / 2.5 / 3.S", 1991, "Row 4.*not a number"),
        ("x / I.5 / 2.5 / 3.5", 1991, "Row 2.*not a number"),
        ("x y / 1.5 7 / 2.5 / 3.5 8", 1991, "Row 3 has more or fewer"),
        ("Month,x / 1-11,5 / 1-12,6 / 2-01,7", "2001-01", "starts in month 11"),
        ("when,x / week 3,5.5 / week 2,6.5 / week 1,7.5", "2001-01", "oldest first"),
        ("date,x / Jan 2023,1 / Feb 2023,2 / Marhc 2023,3", "2023-01", "'Marhc 2023'"),
        ("x / 1.5 / 2.5", "01/02/1991", "start must be"),
        ("x / 1.5 / 2.5", "1991:2", "start must be"),
        ("words / and more", 1991, "no rows of numbers"),
    ],
)
def test_what_cannot_be_counted_is_explained(read, content, start, words):
    with pytest.raises(ValueError, match=words):
        read(content, start=start)
