"""A long column of text has few shapes, such as 1111-11-11 and -1.11, and each needs judging only once."""

import re

import numpy as np

from ._inputs import Array
from ._spelling import Stamp, stamp

STAMPS = np.dtype(list(zip(Stamp._fields, ["U8", int, int, int, bool, float, float], strict=True)))
_NO_STAMP = Stamp("", 0)
_ONES = bytes.maketrans(b"0123456789", b"1111111111")
_TIME = r"(?:[ T](?P<hour>11?):(?P<minute>11)(?::(?P<second>11))?Z?)?"
_DAYS = [  # as in `stamp`, a day and a month in either order are taken with the month first
    re.compile(r"(?P<year>1111)[-/.](?P<month>11?)[-/.](?P<day>11?)" + _TIME),
    re.compile(r"(?P<month>11?)[-/.](?P<day>11?)[-/.](?P<year>1111|11)" + _TIME),
    re.compile(r"(?P<day>11?)[- ][A-Za-z]{3}[- ](?P<year>1111|11)" + _TIME),
]


def shapes(cells: Array) -> tuple[list[str], Array]:
    """The different texts that are left when each digit becomes 1, and which of them each cell has."""
    text = "\n".join(cells.tolist())
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", "\r") for cell in cells)
    found = text.encode(errors="surrogatepass").translate(_ONES).split(b"\n")
    numbers = {shape: k for k, shape in enumerate(dict.fromkeys(found))}
    which = np.fromiter(map(numbers.__getitem__, found), int, len(cells))
    return [shape.decode(errors="surrogatepass") for shape in numbers], which


def shaped(cells: Array, pattern: re.Pattern[str]) -> Array:
    """Which cells match a pattern that treats all digits alike."""
    distinct, which = shapes(cells)
    return np.array([bool(pattern.fullmatch(shape)) for shape in distinct])[which]


def stamped(texts: list[str]) -> Array:
    """The `stamp` of each text, as an array of records. What is no date has the kind ""."""
    cells = np.fromiter(texts, object, len(texts))
    distinct, which = shapes(cells)
    stamps, done = np.zeros(len(cells), STAMPS), np.zeros(len(cells), bool)
    for k, shape in enumerate(distinct):
        places = next(filter(None, (day.fullmatch(shape) for day in _DAYS)), None)
        if places and (like := stamp(shape)) and like.kind == "days":
            rows = np.flatnonzero(which == k)
            stamps[rows], done[rows] = _days(cells[rows], places, like)
    known = {text: stamp(text) or _NO_STAMP for text in set(cells[~done])}
    stamps[~done] = np.array([known[text] for text in cells[~done]], STAMPS)
    return stamps


def _days(cells: Array, places: re.Match[str], like: Stamp) -> tuple[Array, Array]:
    """Dates of one shape have each part in the same place. Their stamps, and which of these are in range."""
    digits = np.frombuffer("".join(cells.tolist()).encode(), np.uint8).reshape(len(cells), -1) - ord("0")
    part = {
        name: digits[:, slice(*places.span(name))] @ 10 ** np.arange(len(ones))[::-1]
        for name, ones in places.groupdict("").items()
    }
    year, month, day = part["year"], part.get("month", like.month), part["day"]
    stamps = np.array([like], STAMPS).repeat(len(cells))
    stamps["year"], stamps["month"], stamps["day"] = year, month, day
    stamps["seconds"] = 3600 * part["hour"] + 60 * part["minute"] + part["second"]
    is_year = (len(places["year"]) == 2) | (year >= 1000) & (year <= 2200)
    return stamps, is_year & (month >= 1) & (month <= (31 if like.unsure else 12)) & (day >= 1) & (day <= 31)
