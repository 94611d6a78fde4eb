"""Numbers as people write them: 1.234,5 and $1,234.50 and (3.2%) and 104.2 p."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

import numpy as np

from ..core.plumbing._inputs import Array

_FLAG = r"\s*[*†‡¹²³]+|\s*[(\[][A-Za-z]{1,3}[)\]]|\s(?!bn)[bcdefnprsuvz]{1,3}|\s?[AEPRFepr]"
_MISSING = re.compile(
    r"[$€£]? ?[-–—−.…:?*_/x]*(?: [a-z]{1,3})?|\(?(?:n[./]?[adc]\.?|nan|null|none|nil|missing|k\.a\.|<na>)\)?"
    r"|#(?:n/?[av]|div/0|value|ref|num|wert).*|[(\[][a-z][)\]]",
    re.IGNORECASE,
)
_UNIT = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫₦₱฿¢%]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<late>[-+(]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)(?P<power>[eE][-+]?\d{1,3})?"
    rf"(?P<size>[kKMBT]| ?[mb]n)?(?P<minus>-?) ?(?P<after>{_UNIT})?(?P<close>\))?(?P<flag>{_FLAG})?",
    re.ASCII,
)
_POWERS = {"k": 3, "K": 3, "M": 6, "mn": 6, "B": 9, "bn": 9, "T": 12}
_PLAIN = re.compile(r"-?(?:\d+|\d+\.(?:\d\d?|\d{4,})|(?:0|\d{4,})\.\d+)", re.ASCII)  # most cells are these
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
    dropped = " ".join(m[part].strip() for part in ("before", "after", "flag") if m[part])
    if m["before"] in ("$", "£") and point is not None and "," in m["digits"]:  # $1,200 is not small change
        comma = None
    return None if point is None and comma is None else Reading(point, comma, dropped)


def is_number(cell: str) -> bool:
    return reading(cell) is not None


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def mostly_numbers(cells: Iterable[str], missing: Collection[str]) -> bool:
    """Whether a column is a series, perhaps with some mistakes in it, and not a column of labels."""
    present = [cell for cell in cells if cell not in missing and not is_missing(cell)]
    sample = present[:: len(present) // 200 + 1]
    nearly = re.compile(r"[<>≤≥~] ?[\d.,]+|\d+\.\d+ ?[a-z]+")
    return 2 * sum(is_number(cell) or bool(nearly.fullmatch(cell)) for cell in sample) >= len(sample) > 0


def _marks(readings: Iterable[Reading | None]) -> list[int]:
    """How many cells can only have a decimal point, and how many only a decimal comma."""
    numbers = [r for r in readings if r]
    return [sum(r.comma is None for r in numbers), sum(r.point is None for r in numbers)]


def floats(
    cells: Array,
    where: Callable[[int, int], str],
    decimal: str | None,
    usual: str | None,
    missing: Collection[str],
    notes: list[str],
) -> Array:
    """Read each column with the decimal mark that it, or else the rest of the table, shows."""
    read = {cell: reading(cell) for cell in set(cells.flat) if cell not in missing}
    points, commas = _marks(read.values())
    elsewhere = None if bool(points) == bool(commas) else "." if points else ","
    values = np.full(cells.shape, np.nan)
    for j, column in enumerate(cells.T):
        readings = [read.get(cell) for cell in column]
        points, commas = _marks(readings)
        mark = decimal or ("," if commas > points else "." if points else elsewhere)
        assumed = None if not mark and _crosses_a_thousand(readings) else usual
        for i, (cell, r) in enumerate(zip(column, readings, strict=True)):
            if r or not (cell in missing or is_missing(cell)):
                try:
                    values[i, j] = _value(cell, r, mark or (assumed if "." in cell else None))
                except ValueError as error:
                    raise ValueError(f"{where(i, j)} has {cell!r:.60}, {error}") from None
        large = np.flatnonzero(np.abs(values[:, j]) > 20)
        if not decimal and len(large) == 1 < np.count_nonzero(np.nan_to_num(values[:, j])):
            i, r = large[0], readings[large[0]]
            if r and r.point and r.comma and r.point != r.comma and abs(values[i, j]) >= 1000:
                raise ValueError(
                    f"{where(i, j)} has {column[i]!r}, which would be {values[i, j]:g} among small numbers. "
                    f'Correct its decimal mark, or if it is right, add decimal="{mark}".'
                )
    if dropped := sorted({sign for r in read.values() if r and r.dropped for sign in r.dropped.split()}):
        notes.append(f"Kept the numbers as written, without these signs and flags: {' '.join(dropped[:12])}")
    return values


def _crosses_a_thousand(readings: list[Reading | None]) -> bool:
    """Whether the column runs like 995, 998, 1.001."""
    sizes = [(r.point == r.comma, abs(r.point)) for r in readings if r and r.point]
    wholes, others = [size for whole, size in sizes if whole], [size for whole, size in sizes if not whole]
    return bool(wholes and others) and min(wholes) > 100 and min(others) < 10


def _value(cell: str, r: Reading | None, mark: str | None) -> float:
    if r is None:
        raise ValueError(
            "which is not a number. Correct it in the file, or if it marks a missing value, "
            f"add missing=[{cell!r:.60}]."
        )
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


def without_codes(values: Array, remarks: str, notes: list[str]) -> Array:
    """Blank out codes such as -99.99, if the file says what they mean or they are far below all else."""
    said = " ".join(line for line in remarks.splitlines() if "missing" in line.lower())
    declared = {float(code) for code in re.findall(r"(?<![\w.-])-?9+\.?9+(?![\d=-])", said)}
    for code in sorted({-99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, *declared}):
        found, beyond = values == code, values / code > (1 if code in declared and code < 0 else 0.5)
        found &= ~(beyond & ~found).any(axis=0)
        if found.any():
            notes.append(f"Took {code:g} to mark a missing value. If it is a real one, add missing=[].")
            values = np.where(found, np.nan, values)
    return values
