"""The estimators against R, where it is installed with tseries, urca and strucchange."""

import shutil
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from numpy.testing import assert_allclose

import coursekit as ck
from coursekit.core.plumbing._inputs import Array

from .estimators import daily_returns
from .timing import aim, milliseconds, table

# Reads the columns V1, V2, …. Prints the mean CPU time of the job, and then its answer.
SCRIPT = """suppressMessages(library({package})); data <- read.table("stdin"); y <- data$V1
job <- function() {{ {job} }}; answer <- job()
cat(1000 * sum(system.time(for (i in 1:{repeats}) job())[1:2]) / {repeats}, sprintf("%.12g", answer))"""


class Race(NamedTuple):
    name: str
    data: Array
    ours: Callable[[], Any]
    package: str
    job: str
    tolerance: Array | float
    times: float = 1  # the aim
    repeats: int = 30


def _arma(y: Array) -> Any:
    return (fit := ck.fit_arma(y, 1, 1)).params, fit.se


def _garch(r: Array) -> Any:
    return (fit := ck.fit_garch(r, mean="zero")).params, fit.se


def _breaks(y: Array, X: Array | None) -> Any:
    return (result := ck.bai_perron(y, X)).rss, result.dates()


def races() -> Iterator[Race]:
    for T in 500, 5000:
        y = ck.ARMA(0.7, 0.3).simulate(T, 0).to_numpy()
        job = "coef(arima(y, c(1, 0, 1)))"
        yield Race(f"`arima`, ARMA(1, 1), T = {T:,}", y, partial(_arma, y), "stats", job, 1e-3)
    for name, returns in daily_returns().items():
        ours, job = partial(_garch, r := returns.to_numpy()), "coef(garch(y, trace = FALSE))"
        yield Race(f"`tseries::garch` on {name}, T = {len(r):,}", r, ours, "tseries", job, ours()[1] / 4)
    Y = np.random.default_rng(0).standard_normal((500, 3)).cumsum(axis=0)
    job = 'rev(ca.jo(data, type = "trace", K = 2)@teststat)'
    yield Race("`ca.jo`, three series, T = 500", Y, lambda: [ck.johansen(Y, 2).trace], "urca", job, 1e-7)
    for k in 0, 2:
        data = np.random.default_rng(0).standard_normal((500, k + 1))
        data[:, 0] += (1 + data[:, 1:].sum(axis=1)) * np.array([0, 1, -0.5])[3 * np.arange(500) // 500]
        ours = partial(_breaks, data[:, 0], data[:, 1:] if k else None)
        job = "summary(breakpoints(V1 ~ ., data = data, h = 0.15))$RSS[1, ]"
        yield Race(f"`breakpoints`, {k} regressors, T = 500", data, ours, "strucchange", job, 1e-7, 50, 1)


def _round(race: Race) -> tuple[float, float]:
    rows = "\n".join(" ".join(map(str, row)) for row in race.data.reshape(len(race.data), -1))
    printed = subprocess.check_output(
        ["Rscript", "-e", SCRIPT.format(**race._asdict())], input=rows, text=True
    )
    peer, *answer = map(float, printed.split())
    assert_allclose((np.asarray(race.ours()[0]) - answer) / race.tolerance, 0, atol=1, err_msg=race.name)
    return milliseconds(lambda: [race.ours() for _ in range(30)]) / 30, peer


def measure() -> str:
    libraries = ["Rscript", "-e", "library(tseries); library(urca); library(strucchange)"]
    if not shutil.which("Rscript") or subprocess.run(libraries, capture_output=True).returncode:
        print("Left as it was. On Debian: apt-get install r-cran-tseries r-cran-urca r-cran-strucchange")
        return ""
    rows = []
    for race in races():
        ours, peer = map(median, zip(*(_round(race) for _ in range(5)), strict=True))
        rows.append([race.name, ours, peer, peer / ours, aim(f"{race.times}", peer / ours >= race.times)])
    return table(["", "ms", "R's ms", "Times faster", "Aim"], rows)
