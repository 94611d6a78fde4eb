"""A long column of text has few shapes, such as 1111-11-11, and each needs judging only once."""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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


def as_lines(cells: list[str]) -> str:
    """One text with a line for each cell. A break within a cell becomes a carriage return."""
    text = "\n".join(cells)
    return text if text.count("\n") < len(cells) else "\n".join(cell.replace("\n", "\r") for cell in cells)


def _shapes(cells: list[str]) -> tuple[list[bytes], Array, bytes]:
    """The texts that are left when each digit becomes 1, which of them each cell has, and the lines."""
    lines = as_lines([*cells, ""]).encode(errors="surrogatepass")
    numbers, which, counts = dict[bytes, int](), [], []
    for run in re.finditer(rb"((.*)\n)\1{0,999}", lines.translate(_ONES)):  # neighbours are mostly alike
        which.append(numbers.setdefault(run[2], len(numbers)))
        counts.append(len(run[0]) // len(run[1]))
    return list(numbers), np.array(which, int).repeat(counts), lines


def shaped(cells: list[str], pattern: re.Pattern[str]) -> list[str]:
    """The cells that match a pattern which treats all digits alike."""
    shapes, which, _ = _shapes(cells)
    matches = np.array(
        [bool(pattern.fullmatch(shape.decode(errors="surrogatepass"))) for shape in shapes], bool
    )
    return [cells[i] for i in np.flatnonzero(matches[which])]


def stamped(texts: list[str]) -> Array:
    """The `stamp` of each text, as an array of records. What is no date has the kind ""."""
    shapes, which, lines = _shapes(texts)
    lengths = np.array([len(shape) + 1 for shape in shapes], int)[which]
    starts, letters = lengths.cumsum() - lengths, np.frombuffer(lines, np.uint8)
    stamps, done = np.zeros(len(texts), STAMPS), np.zeros(len(texts), bool)
    for k, shape in enumerate(shapes):
        places = next(filter(None, (day.fullmatch(shape.decode("latin-1")) for day in _DAYS)), None)
        if places and (like := stamp(places[0])) and like.kind == "days":
            rows = np.flatnonzero(which == k)
            digits = sliding_window_view(letters, len(shape))[starts[rows]] - ord("0")
            stamps[rows], done[rows] = _days(digits, places, like)
    others = [texts[i] for i in np.flatnonzero(~done).tolist()]
    known = {text: stamp(text) or _NO_STAMP for text in set(others)}
    stamps[~done] = np.array([known[text] for text in others], STAMPS)
    return stamps


def _days(digits: Array, places: re.Match[str], like: Stamp) -> tuple[Array, Array]:
    """Dates of one shape have each part in the same place. Their stamps, and which of these are in range."""
    part = {
        name: digits[:, slice(*places.span(name))] @ 10 ** np.arange(len(ones))[::-1]
        for name, ones in places.groupdict("").items()
    }
    year, month, day = part["year"], part.get("month", like.month), part["day"]
    stamps = np.array([like], STAMPS).repeat(len(digits))
    stamps["year"], stamps["month"], stamps["day"] = year, month, day
    stamps["seconds"] = 3600 * part["hour"] + 60 * part["minute"] + part["second"]
    is_year = (len(places["year"]) == 2) | (year >= 1000) & (year <= 2200)
    return stamps, is_year & (month >= 1) & (month <= (31 if like.unsure else 12)) & (day >= 1) & (day <= 31)
