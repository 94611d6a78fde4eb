"""Simulate the null distributions of the cointegration tests, and write coursekit/core/vecm/_tables.py.

.venv/bin/python datasets/tables/cointegration.py     (about a quarter of an hour)

The residual-based tests get response surfaces, as in unit_roots.py. Johansen's tests get their limits: each
Brownian motion is walked in 1,000 steps and in 250, and the error of order 1/steps is extrapolated away.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from tqdm import tqdm
from unit_roots import Statistics, listing, surfaces, wrapped, write

from coursekit.core.plumbing._inputs import Array
from coursekit.core.roots._null import quantile_curve
from coursekit.core.roots._terms import TRENDS, detrended

SERIES, MOST = 6, 12  # the most series in a residual-based test, and in Johansen's
# For each case, how many of 1, t and t² are partialled out, how many then join the Brownian motions, and
# how many Brownian motions they replace (Johansen 1995, theorem 6.1).
CASES = {1: (0, 0, 0), 2: (0, 1, 0), 3: (1, 1, 1), 4: (1, 1, 0), 5: (2, 1, 1)}


def residual_based(shocks: Array) -> Statistics:
    """The Dickey-Fuller statistics of the residuals, when one random walk is regressed on others."""
    rows, samples = len(shocks) - 1, shocks.shape[1] // SERIES
    walks = shocks[:, : samples * SERIES].cumsum(axis=0)
    for trend in TRENDS:
        y = detrended(walks, trend).T.reshape(samples, SERIES, -1)
        both = np.concatenate([y[..., :-1], np.diff(y)], axis=1)
        levels, moments = y @ y.mT, (both @ both.mT).reshape(samples, 2, SERIES, 2, SERIES)
        for n in range(2, SERIES + 1):
            w = np.linalg.inv(levels[:, :n, :n])[:, 0]  # proportional to (1, −slopes)
            (ll, ld), (_, dd) = np.einsum("si,saibj,sj->abs", w, moments[:, :, :n, :, :n], w)
            yield (f"t {n}", trend), ld / np.sqrt((ll * dd - ld**2) / (rows - 1))
            yield (f"coefficient {n}", trend), rows * ld / ll


def rank_statistics(dW: Array) -> Iterator[tuple[tuple[str, int, int], Array]]:
    """The trace and the largest eigenvalue of ∫dW F′ (∫F F′)⁻¹ ∫F dW′, for 1 to 12 common trends."""
    samples, steps, _ = dW.shape
    powers = np.broadcast_to(np.linspace(-1, 1, steps)[:, None] ** np.arange(3), (samples, steps, 3))
    F = np.concatenate([powers, dW.cumsum(axis=1) - dW], axis=2)
    FF, FdW = F.mT @ F, F.mT @ dW
    for case, (out, joined, replaced) in CASES.items():
        used = np.r_[: out + joined, 3 : 3 + MOST]
        Z = np.linalg.solve(np.linalg.cholesky(FF[:, used][:, :, used]), FdW[:, used])[:, out:]
        for trends in range(1, MOST + 1):
            part = Z[:, : joined + trends - replaced, :trends]
            values = np.linalg.eigvalsh(part.mT @ part)
            yield ("trace", case, trends), values.sum(axis=1)
            yield ("max_eigen", case, trends), values[:, -1]


def limits(draws: int) -> dict[tuple[str, int, int], Array]:
    rng, found = np.random.default_rng(draws), defaultdict(list)
    for _ in tqdm(range(draws // 200), "limits"):
        fine = rng.standard_normal((200, 1000, MOST))
        coarse = fine.reshape(200, 250, 4, MOST).sum(axis=2) / 2
        for (key, a), (_, b) in zip(rank_statistics(fine), rank_statistics(coarse), strict=True):
            found[key].append(np.array([a, b], np.float32))
    curves = {key: [quantile_curve(x, 8) for x in np.hstack(parts)] for key, parts in found.items()}
    return {key: (4 * fine - coarse) / 3 for key, (fine, coarse) in curves.items()}


def main() -> None:
    sizes = [19, 24, 29, 39, 49, 69, 99, 149, 249, 499]
    lines = listing(surfaces(residual_based, sizes, 500_000 * SERIES, [0, 1, 2], 7))
    lines += ["", "# By statistic, case and number of common trends."]
    lines += ["LIMITS: dict[tuple[str, int, int], list[float]] = {"]
    for (statistic, case, trends), terms in sorted(limits(400_000).items()):
        lines += wrapped(f'("{statistic}", {case}, {trends}): {terms.round(5).tolist()},', 4)
    docstring = "Written by datasets/tables/cointegration.py: the terms of each quantile curve."
    write("vecm", docstring, [*lines, "}  # fmt: skip"])


if __name__ == "__main__":
    main()
