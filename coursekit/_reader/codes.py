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
        if not (found := values == code).any():
            continue
        beyond = values / code > (1 if code in declared and code < 0 else 0.5)
        found &= ~(beyond & ~found).any(axis=0)
        if found.any():
            notes.append(f"Took {code:g} to mark a missing value. If it is a real one, add missing=[].")
            values = np.where(found, np.nan, values)
    return values


def _far_out(distinct: Array, counts: Array) -> Array:
    """Those of the first few values that look like codes. `distinct` is sorted, either way."""
    for k in range(1, min(4, len(distinct) - 1)):
        codes, others = distinct[:k], distinct[k:]
        distance, spread = abs(codes[-1] - others[0]), np.ptp(others)
        digits = [f"{abs(code):.12g}".replace(".", "") for code in codes]
        repeated = all(n > 1 or d.startswith("999") for n, d in zip(counts, digits, strict=False))
        negative = codes.max() < 0 <= others.min() and distance > 3 * spread / len(others)
        rounded = all(
            re.fullmatch(r"0|\d00+|(\d)\1+", d) or code == round(code) < 0
            for code, d in zip(codes, digits, strict=True)
        )
        if repeated and (
            distance > 10 * spread or (len(others) > 2 and rounded and (distance > spread or negative))
        ):
            return codes
    return distinct[:0]


def suspects(values: Array, names: list[str], notes: list[str]) -> None:
    """Point out a number that keeps coming, far from all the others. It may be real, so it stays."""
    found: dict[float, list[str]] = {}
    for name, column in zip(names, values.T, strict=True):
        distinct, counts = np.unique(column[~np.isnan(column)], return_counts=True)
        for code in [*_far_out(distinct, counts), *_far_out(distinct[::-1], counts[::-1])]:
            found.setdefault(float(code), []).append(name)
    for code, columns in list(found.items())[:3]:
        notes.append(
            f"The value {code:.12g} in {listed(columns)} is far from all the others. If it marks a missing "
            f"value, add missing=[{code:.12g}]."
        )
