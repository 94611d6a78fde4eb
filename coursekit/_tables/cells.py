"""A table's rows, and how a number is written in them."""

import math
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.plumbing._dates import label

LEVELS = 0.10, 0.05, 0.01
STARS = "* p < 0.10, ** p < 0.05, *** p < 0.01."


class Cell(NamedTuple):
    """A number keeps its value, so that a spreadsheet can have that, and show it by the pattern."""

    text: str = ""
    value: float | None = None
    pattern: str = ""


Row = list[Cell]


class Sheet(NamedTuple):
    """A rule goes between the blocks. The first cell of each row is its label."""

    title: str
    head: list[str]
    blocks: list[list[Row]]
    note: str
    side: str = "center"  # or "right", where each column holds one kind of number

    @property
    def rows(self) -> list[Row]:
        return [row for block in self.blocks for row in block]


def words(value: Any) -> str:
    """On one line, and without the control characters that Word and Excel refuse."""
    text = ", ".join(filter(None, map(label, value))) if isinstance(value, tuple) else label(value)
    return " ".join("".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text).split())


def decimals(size: float, digits: int | None) -> int:
    """Three by default. A small number keeps two significant digits, and a large one needs only five."""
    if digits is not None or not 0 < size < math.inf:
        return 3 if digits is None else digits
    power = math.floor(math.log10(size))
    return max(3, 1 - power) if power < 0 else max(0, min(3, 4 - power))


def number(value: Any, places: int | None = None, before: str = "", after: str = "") -> Cell:
    if value is None or (np.ndim(value) == 0 and pd.isna(value)):
        return Cell(f"{before}–{after}")
    if isinstance(value, bool | np.bool_):
        return Cell("yes" if value else "no")
    if not isinstance(value, Real):
        return Cell(words(value))
    x = float(value)
    if math.isinf(x):
        return Cell(f"{before}{'-' if x < 0 else ''}∞{after}")
    n = 0 if isinstance(value, Integral) else decimals(abs(x), places)
    is_extreme = abs(x) >= 1e12 or (places is None and n > 7)
    text, pattern = (f"{x:.2e}", "0.00E+00") if is_extreme else (f"{x:z.{n}f}", f"{0:.{n}f}")
    left, right = (f'"{side}"' if side else "" for side in (before, after))
    return Cell(f"{before}{text}{after}", x, f"{left}{pattern}{right}")


def pvalue(p: float, highest: float = 1) -> Cell:
    if p < 0.001 or p > highest:
        return Cell("< 0.001" if p < 0.001 else f"> {highest}")
    return number(p, 3)


def starred(value: float, p: float, places: int | None) -> Cell:
    return number(value, places, after="".join("*" for level in LEVELS if p < level))
