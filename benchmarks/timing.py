"""Clocks and tables for the benchmarks."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from statistics import median
from typing import Any

Job = Callable[[], Any]


def milliseconds(job: Job) -> float:
    start = time.process_time()
    job()
    return 1000 * (time.process_time() - start)


def megabytes(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def in_turns(rounds: Iterable[Sequence[Job]]) -> list[float]:
    """The median time of each contender. They take turns, so that all meet the same load."""
    times = [[milliseconds(job) for job in jobs] for jobs in rounds]
    return [median(column) for column in zip(*times, strict=True)]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 1 else f"{value:.2f}"


def aim(words: str, met: bool) -> str:
    return f"{words}: {'met' if met else '**missed**'}"


def table(heads: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    cells = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in rows]
    lines = heads, ["---", *["--:"] * (len(heads) - 1)], *cells
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
