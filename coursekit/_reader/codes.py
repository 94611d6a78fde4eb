"""Numbers such as −999, which a file may write where it has no value."""

import re

import numpy as np

from ..core.plumbing._inputs import Array
from .grid import listed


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


def suspects(values: Array, names: list[str], notes: list[str]) -> None:
    """Point out a round number that keeps coming, far from all the others. It may be real, so it stays."""
    found: dict[float, list[str]] = {}
    for name, column in zip(names, values.T, strict=True):
        distinct, counts = np.unique(column[~np.isnan(column)], return_counts=True)
        for end, others in ((0, distinct[1:]), (-1, distinct[:-1])) if len(distinct) > 3 else ():
            code, spread = distinct[end], np.ptp(others)
            distance, digits = abs(code - others[end]), f"{abs(code):.12g}".replace(".", "")
            alike = len(digits) > 1 and len(set(digits)) == 1
            is_round = alike or (code == round(code) and (code <= 0 or bool(re.fullmatch(r"\d00+", digits))))
            far = distance > spread or (code < 0 <= others[0] and distance > 3 * spread / len(others))
            if far and is_round and (counts[end] > 1 or digits.startswith("999")):
                found.setdefault(float(code), []).append(name)
    for code, columns in list(found.items())[:3]:
        notes.append(
            f"The value {code:.12g} in {listed(columns)} is far from all the others. If it marks a missing "
            f"value, add missing=[{code:.12g}]."
        )
