"""Numbers as people write them: 1.234,5 and $1,234.50 and (3.2%) and 104.2 p."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from ..core.plumbing._inputs import Array
from ..core.plumbing._shapes import as_lines
from .grid import listed

_NOTE = r"\s*[*†‡¹²³⁴#@]+|\s*[(\[](?:[A-Za-z]{1,3}\d?|(?:[Nn]ote )?\d\d?)[)\]]|\s\d[/)]"
_FLAG = rf"(?:{_NOTE})+|\s(?!bn)[bcdefnprsuvz]{{1,3}}|\s?[AEPRFepr]"
_MISSING = re.compile(
    r"'?(?:[$€£]? ?[-–—−.…·:?*_/x]*(?: [a-z]{1,3})?|#(?:n/?[av]|div/0|value|ref|nu[ml]|wert).*"
    r"|\([-–—.*]+\)|\\N"
    rf"|\(?(?:n[./]?[adc]\.?|nan|null|none|nil|missing|k\.a\.|<na>)\)?)(?:{_NOTE})*",
    re.IGNORECASE,
)
_MISSING_IN_WORDS = re.compile(  # these are reported, since they may mean more than "missing"
    r"[(\[]?(?:(?:data )?(?:not?|non|nicht)[ -](?:yet )?[a-zéü]+(?: [a-z]+){0,2}\.?"
    r"|un(?:available|known|reported)|withheld|suppressed|confidential|discontinued|(?:bank )?holiday|closed"
    r"|keine? [a-z ]+|sin datos|missing [a-z]+|n\.y\.a\.|\d/"
    r"|n\.? ?/?[abdemprsv]\.?|[sk][./] ?[ado]\.?|nat"
    rf"|\.*[cdfmsuwz]|\.[a-z])[)\]]?(?:{_NOTE})*",
    re.IGNORECASE,
)
_UNIT = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫₦₱฿¢%]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
_NUMBER = re.compile(
    rf"(?P<early>(?:RE|[REPF]|[(\[][a-zA-Z][)\]]|[*†‡]+) )?"
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<late>[-+(]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)(?P<power>[eE][-+]?\d{1,3})?"
    rf"(?P<size>[kKMBT]| ?[mb]n)?(?P<minus>-?) ?(?P<after>{_UNIT})?(?P<close>\))?(?P<flag>{_FLAG})?",
    re.ASCII,
)
_POWERS = {"k": 3, "K": 3, "M": 6, "mn": 6, "B": 9, "bn": 9, "T": 12}
_PLAIN = re.compile(r"-?(?:\d+|\d+\.(?:\d\d?|\d{4,})|(?:0|\d{4,})\.\d+)", re.ASCII)  # never thousands
_BARE = re.compile(r"-?[0-9]{1,25}(?:[.,][0-9]{1,25})?")  # most cells are these
_GROUPED = {  # digits with this decimal mark, and thousands in threes or, as in India, in twos
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is in no doubt."""


class Reading(NamedTuple):
    point: float | None  # the value if the decimal mark is a point
    comma: float | None  # and if it is a comma
    dropped: str = ""  # the units and flags around it


def reading(cell: str) -> Reading | None:
    if isinstance(cell, Stored):
        return Reading(float(cell.rstrip("%")), float(cell.rstrip("%")), "%" if "%" in cell else "")
    if len(cell) > 60:
        return None
    if _PLAIN.fullmatch(cell):
        return Reading(float(cell), None if "." in cell else float(cell))
    m = _NUMBER.fullmatch(re.sub("[−–]", "-", " ".join(cell.lstrip("'=").strip('"').split())))
    if not m or bool(m["open"] or m["late"] == "(") != bool(m["close"]):
        return None
    sign = -1 if m["close"] or "-" in m["sign"] + m["late"] + m["minus"] else 1
    power = int((m["power"] or "e0")[1:]) + _POWERS.get((m["size"] or "").strip(), 0)

    def value(mark: str) -> float | None:
        if not _GROUPED[mark].fullmatch(m["digits"]):
            return None
        number = sign * float(re.sub(rf"[^\d{mark}]", "", m["digits"]).replace(",", ".") + f"e{power}")
        return number if np.isfinite(number) else None

    point, comma = value("."), value(",")
    dropped = " ".join(m[part].strip() for part in ("early", "before", "after", "flag") if m[part])
    if m["before"] in ("$", "£") and point is not None and "," in m["digits"]:  # $1,200 is not small change
        comma = None
    return None if point is None and comma is None else Reading(point, comma, dropped)


def is_number(cell: str) -> bool:
    return bool(_BARE.fullmatch(cell)) or reading(cell) is not None


def has_numbers(cells: Array) -> bool:
    return any(map(is_number, cells.flat))


def is_missing(cell: str) -> bool:
    marked = len(cell) <= 60 and (_MISSING.fullmatch(cell) or _MISSING_IN_WORDS.fullmatch(cell))
    return bool(marked) and not is_number(cell)  # (12) is no footnote


def bare_numbers(cells: Array) -> Array:
    """The `reading` of each cell such as -12, 1.5 or 1,5, and NaN for the others.

    The first of the two layers has the values with a decimal point, and the second with a comma.
    """
    batches = np.array_split(cells, cells.size // 10_000 + 1)  # which stay in the processor's cache
    return np.hstack([_bare(batch.ravel()) for batch in batches]).reshape(2, *cells.shape)


def _bare(cells: Array) -> Array:
    text = as_lines(["", *cells.tolist(), ""]).encode("ascii", "replace")
    letters = np.frombuffer(text, np.uint8)
    places = np.flatnonzero((letters < ord("0")) | (letters > ord("9")))
    signs, digits = letters[places], np.diff(places) - 1  # all that is no digit, and how many follow each
    breaks = np.flatnonzero(signs == ord("\n"))
    first = breaks[:-1] + (letters[places[breaks[:-1]] + 1] == ord("-"))  # the sign before the first digit
    last = breaks[1:] - 1  # and before the last digits
    whole = digits[first]
    decimals = digits[last]
    point = signs[last] == ord(".")
    comma = signs[last] == ord(",")
    bare = (last - first == (point | comma)) & (whole > 0) & (decimals > 0) & (whole + decimals < 50)
    if comma.any():
        cells = np.array(text.replace(b",", b".").split(b"\n")[1:-1], object)
    x = np.where(bare, cells, np.nan).astype(float)
    thousands = (whole <= 3) & (decimals == 3) & (letters[places[first] + 1] != ord("0"))  # not 0.123
    other = np.where(thousands, np.rint(1000 * x), np.nan)  # the value if the mark sets off thousands
    return np.array([np.where(comma, other, x), np.where(point, other, x)])


def _among(cells: Array, texts: Collection[str]) -> Array:
    return np.vectorize(texts.__contains__, otypes=[bool])(cells) if texts else np.zeros(cells.shape, bool)


def mostly_numbers(cells: Array, bare: Array, missing: Collection[str]) -> bool:
    """Whether a column is a series, perhaps with some mistakes in it, and not a column of labels."""
    absent, others = _among(cells, missing), np.isnan(bare).all(axis=0)
    absent[others] |= _among(cells[others], set(filter(is_missing, set(cells[others]))))
    present = np.flatnonzero(~absent)
    sample = cells[present[:: len(present) // 200 + 1]]
    nearly = re.compile(r"[<>≤≥~] ?[\d.,]+|\d+\.\d+ ?[a-z]+")
    return 2 * sum(is_number(cell) or bool(nearly.fullmatch(cell)) for cell in sample) >= len(sample) > 0


def _readings(
    cells: Array, bare: Array, missing: Collection[str]
) -> tuple[Array, Array, dict[str, Reading | None]]:
    """Each cell's value with a decimal point and with a comma, or NaN, and the `reading` of unusual cells."""
    values = np.where(_among(cells, missing), np.nan, bare)
    others = np.isnan(values).all(axis=0)
    read = {cell: reading(cell) for cell in set(cells[others]) if cell not in missing}
    pairs = [r[:2] if r else (None, None) for r in map(read.get, cells[others])]
    values[:, others] = np.array(pairs, float).reshape(-1, 2).T
    return values[0], values[1], read


def _marks(point: Array, comma: Array) -> tuple[int, int]:
    """How many cells can only have a decimal point, and how many only a decimal comma."""
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    return int(np.sum(no_comma & ~no_point)), int(np.sum(no_point & ~no_comma))


def floats(
    cells: Array,
    bare: Array,
    where: Callable[[int, int], str],
    decimal: str | None,
    usual: str | None,
    missing: Collection[str],
    notes: list[str],
) -> tuple[Array, dict[int, str]]:
    """Read each column with the decimal mark that it, or else the rest of the table, shows.

    With the values comes the first fault in each column that has something else than numbers.
    """
    point, comma, read = _readings(cells, bare, missing)
    absent = {cell for cell, r in read.items() if not r and is_missing(cell)}
    points, commas = _marks(point, comma)
    elsewhere = None if bool(points) == bool(commas) else "." if points else ","
    values, faults = np.full(cells.shape, np.nan), dict[int, str]()
    for j, column in enumerate(cells.T):
        points, commas = _marks(point[:, j], comma[:, j])
        mark = decimal or ("," if commas > points else "." if points else elsewhere)
        assumed = None if not mark and _crosses_a_thousand(point[:, j], comma[:, j]) else usual
        values[:, j] = (comma if mark == "," else point)[:, j]
        doubtful = np.isnan(values[:, j]) if mark else point[:, j] != comma[:, j]
        if not mark and assumed:  # 1.234 is then the smaller of its two readings
            doubtful &= ~(np.abs(point[:, j]) < np.abs(comma[:, j]))
        for i, cell in zip(np.flatnonzero(doubtful).tolist(), column[doubtful], strict=True):
            if cell in missing or cell in absent:
                continue
            if (r := read.get(cell) or reading(cell)) is None:
                values[i:, j] = np.nan
                faults[j] = (
                    f"{where(i, j)} has {cell!r:.60}, which is not a number. Correct it in the file, or "
                    f"if it marks a missing value, add missing=[{cell!r:.60}]."
                )
                break
            try:
                values[i, j] = _value(r, mark or (assumed if "." in cell else None))
            except ValueError as error:
                raise ValueError(f"{where(i, j)} has {cell!r:.60}, {error}") from None
        large = np.flatnonzero(np.abs(values[:, j]) > 20)
        if not decimal and len(large) == 1 < np.count_nonzero(np.nan_to_num(values[:, j])):
            i = large[0]
            if abs(point[i, j] - comma[i, j]) > 0 and abs(values[i, j]) >= 1000:
                raise ValueError(
                    f"{where(i, j)} has {column[i]!r}, which would be {values[i, j]:g} among small numbers. "
                    f'Correct its decimal mark, or if it is right, add decimal="{mark}".'
                )
    if dropped := sorted({sign for r in read.values() if r and r.dropped for sign in r.dropped.split()}):
        notes.append(f"Kept the numbers as written, without these signs and flags: {' '.join(dropped[:12])}")
    if (
        len(bracketed := [cell for cell in read if cell[:1] == "(" and read[cell]]) == 1
        and len(bracketed[0]) == 3
    ):
        notes.append(
            f"Read {bracketed[0]} as a negative number. If it is a footnote, add missing={bracketed}."
        )
    if words := [cell for cell in absent if not _MISSING.fullmatch(cell)]:
        notes.append(f"Took {listed(sorted(words))} to mark a missing value.")
    return values, faults


def _crosses_a_thousand(point: Array, comma: Array) -> bool:
    """Whether the column runs like 995, 998, 1.001."""
    sizes = np.abs(point)
    wholes, others = sizes[(sizes > 0) & (point == comma)], sizes[(sizes > 0) & (point != comma)]
    return bool(len(wholes) and len(others) and wholes.min() > 100 and others.min() < 10)


def _value(r: Reading, mark: str | None) -> float:
    value = r.comma if mark == "," else r.point
    if mark is None and r.point is not None and r.comma is not None and r.point != r.comma:
        raise ValueError(
            f"which could be {r.point:.15g} or {r.comma:.15g}, and the file does not show which. "
            'Name its decimal mark with decimal="." or decimal=",".'
        )
    if value is None:
        raise ValueError(
            f"but the decimal mark of this series is {mark!r}. "
            "Correct the cell, or name the right mark with decimal=."
        )
    return value
