"""A long file is read in bulk, which must give what reading each of its cells and lines would."""

import csv

import numpy as np
import pandas as pd
import pytest

from coursekit._reader.numbers import bare_numbers, reading
from coursekit._reader.text import _split
from coursekit.core.plumbing._shapes import stamped
from coursekit.core.plumbing._spelling import stamp


def like(examples, count):
    """Texts with a random digit for each 9, which is often small."""
    rng = np.random.default_rng(0)
    return [
        "".join(str(rng.integers(rng.choice([2, 3, 10]))) if letter == "9" else letter for letter in example)
        for example in examples * count
    ]


def same(a, b):
    return a[0] == b[0] and np.array_equal(a[1:], b[1:], equal_nan=True)


def test_a_column_of_dates_has_the_stamp_of_each():
    days = ["9999-99-99", "9999/9/9", "99/99/9999", "9.99.99", "99-Mar-9999", "9 mai 99", "99-Tue-9999"]
    times = ["", " 99:99", "T9:99:99Z", " 9:99 pm", " 99:99+99:00"]
    others = ["", "9999Q9", "9999-99", "99999999", "٢٠٢٤-99-99", "9999-99-99\n9999-99-99", "März 9999"]
    texts = like([day + time for day in days for time in times] + others, 30)
    for text, found in zip(texts, stamped(texts).tolist(), strict=True):
        assert found[0] == "" if stamp(text) is None else same(found, stamp(text)), text


def test_a_table_of_bare_numbers_has_the_reading_of_each():
    fractions = ["", *(mark + "9" * n for mark in ".," for n in (1, 3, 4, 17))]
    texts = like(
        [sign + "9" * n + end for sign in ("", "-") for n in (1, 2, 3, 4, 20) for end in fractions], 10
    )
    others = [
        "",
        "-",
        "5-",
        "-.5",
        "--5",
        "1-2",
        "1e5",
        "inf",
        "1_000",
        "١٢",
        "1.234,5",
        "1.2.3",
        "5.",
        "1\n2",
        " 1",
        "9" * 70,
    ]
    found = bare_numbers(np.array(others + texts, object).reshape(-1, 2)).reshape(2, -1).T
    assert np.isnan(found[: len(others)]).all()
    np.testing.assert_array_equal(found[len(others) :], np.array([reading(t)[:2] for t in texts], float))


@pytest.mark.parametrize("separator", ",\t")
@pytest.mark.parametrize(
    "odd", ["", " a", "a ", "a  b", "a\xa0b", '"a,b"', '"a\tb"', '" a"', '"a""b"', 'a"b,"c\nd"']
)
def test_lines_are_split_alike_wherever_they_stand(odd, separator):
    for at in 200, 699, 700, 899:
        lines = [f"x y{separator}{n}\n" for n in range(900)]
        lines[at : at + 1] = f"{odd.replace(',', separator)}\n".splitlines(keepends=True)
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        expected = [[" ".join(cell.split()) for cell in row] for row in rows]
        assert [row for _, run in _split(lines, separator) for row in run] == expected


def long_file(line):
    """A thousand days, with this for row 802."""
    lines = [f"{day},{100 + n / 4}" for n, day in enumerate(pd.date_range("2000", periods=1000).astype(str))]
    return "\n".join(["date,x", *lines[:800], line, *lines[801:]])


@pytest.mark.parametrize(
    ("cell", "value"), [('"1,234.5"', 1234.5), ("12.5*", 12.5), ("1e2", 100), ("１２", 12), ("NA", np.nan)]
)
def test_one_unusual_number_deep_in_a_file_is_read(read, cell, value):
    expected = np.where(np.arange(1000) == 800, value, 100 + np.arange(1000) / 4)
    np.testing.assert_array_equal(read(long_file(f"2002-03-11,{cell}")).x, expected)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2002-03-11,inf", "Row 802.*not a number"),
        ("2002-03-11,1_000", "Row 802.*not a number"),
        ('2002-03-11,"1,5"', "Row 802.*decimal mark"),
        ("2002-03-11,1,234", "Row 802 has more cells"),
        ('2002-03-11,"5', "Row 802 opens a quotation mark"),
        ("2002-02-30,5", "row 802 is not in the calendar"),
        ("2002-13-11,5", "Row 802.*not a date"),
        ("2002-03-10,5", "twice, in row 801 and row 802"),
    ],
)
def test_one_fault_deep_in_a_file_is_named(read, line, message):
    with pytest.raises(ValueError, match=message):
        read(long_file(line))
