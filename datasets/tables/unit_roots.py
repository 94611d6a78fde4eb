"""Simulate the null distributions of the unit-root tests, and write them to coursekit/core/roots/_tables.py.

.venv/bin/python datasets/tables/unit_roots.py     (about ten minutes)

At each sample size, Gaussian random walks (white noise, for KPSS) give each statistic's quantile curve.
Each coefficient of that curve is then regressed on powers of 1/rows, as in MacKinnon's response surfaces.
"""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from tqdm import tqdm

from coursekit.core.breaks._zivot_andrews import SHIFTS, candidates, t_ratios
from coursekit.core.plumbing._inputs import Array
from coursekit.core.roots._dickey_fuller import gls_detrended
from coursekit.core.roots._experiments import dickey_fuller
from coursekit.core.roots._null import quantile_curve
from coursekit.core.roots._terms import TRENDS, deterministic, detrended

Statistics = Iterator[tuple[tuple[str, str], Array]]
Surfaces = dict[tuple[str, str], dict[float, Array]]


def plain(shocks: Array) -> Statistics:
    rows, walks, shocks = len(shocks) - 1, shocks.cumsum(axis=0), shocks[1:]
    for trend in TRENDS:
        pi, se, _ = dickey_fuller(walks, trend)
        yield ("t", trend), pi / se
        yield ("coefficient", trend), rows * pi
    for trend in "const", "trend":
        e = detrended(shocks, trend)
        yield ("kpss", trend), (e.cumsum(axis=0) ** 2).sum(axis=0) / (rows * (e**2).sum(axis=0))
        if rows >= 19:
            pi, se, _ = dickey_fuller(gls_detrended(walks, trend), "none")
            yield ("dfgls", trend), pi / se


def broken(shocks: Array) -> Statistics:
    Q, dates = deterministic(len(shocks) - 1, "trend"), candidates(len(shocks), 0)
    for shift in SHIFTS:
        yield ("za", shift), t_ratios(shocks[1:], shocks[:-1].cumsum(axis=0), Q, shift, *dates).min(axis=0)


def surfaces(
    statistics: Callable[[Array], Statistics], sizes: list[int], draws: int, powers: list[float], degree: int
) -> Surfaces:
    curves: dict[tuple[str, str], dict[int, Array]] = defaultdict(dict)
    for rows in tqdm(sizes, statistics.__name__):
        rng, found, batch = np.random.default_rng([rows, draws]), defaultdict(list), 100_000 // rows
        for _ in range(draws // batch):
            for key, values in statistics(rng.standard_normal((rows + 1, batch))):
                found[key].append(values)
        for key, batches in found.items():
            curves[key][rows] = quantile_curve(np.concatenate(batches), degree)
    fitted = {}
    for key, curve in curves.items():
        X = np.array(list(curve), float)[:, None] ** -np.array(powers)
        fitted[key] = dict(zip(powers, np.linalg.lstsq(X, np.array(list(curve.values())))[0], strict=True))
    return fitted


def wrapped(row: str, indent: int) -> list[str]:
    first, rest = " " * indent, " " * (indent + 4)
    return textwrap.wrap(row, 110, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def listing(tables: Surfaces) -> list[str]:
    lines = ["SURFACES: dict[tuple[str, str], dict[float, list[float]]] = {"]
    for (statistic, case), surface in sorted(tables.items()):
        lines.append(f'    ("{statistic}", "{case}"): {{')
        for power, terms in surface.items():
            lines += wrapped(f"{power}: {terms.round(6).tolist()},", 8)
        lines.append("    },")
    return [*lines, "}  # fmt: skip"]


def write(package: str, docstring: str, lines: list[str]) -> None:
    target = Path(__file__).parents[2] / "coursekit" / "core" / package / "_tables.py"
    target.write_text("\n".join([f'"""{docstring}"""', "", *lines, ""]), encoding="utf-8")


def main() -> None:
    sizes = [10, 12, 15, 19, 24, 29, 39, 49, 59, 79, 99, 139, 199, 299, 499, 999]
    tables = surfaces(plain, sizes, 2_000_000, [0, 1, 2, 3], 12)
    tables |= surfaces(broken, sizes[5:], 300_000, [0, 0.5, 1], 12)
    docstring = "Written by datasets/tables/unit_roots.py: a quantile curve for each power of 1/rows."
    write("roots", docstring, listing(tables))


if __name__ == "__main__":
    main()
