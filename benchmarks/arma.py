"""Mixed ARMA models and the choice of their orders, against R's `arima` and statsforecast's."""

import shutil
import subprocess
import sys
import warnings
from functools import partial

import numpy as np

import coursekit as ck
from coursekit.core.plumbing._inputs import Array

from .timing import aim, milliseconds, table

PROCESSES = {
    "an ARMA(2, 2) with cycles": ck.ARMA([1.1, -0.5], [0.4, 0.2]),
    "a persistent ARMA(2, 2)": ck.ARMA([0.5, 0.3], [0.4, 0.2]),
    "an ARMA(1, 1)": ck.ARMA(0.7, 0.3),
    "white noise": ck.ARMA(),
}
# Each peer reads a series from each line. It prints its CPU time, and then log L for each series and order.
R = """Y <- as.matrix(read.table("stdin")); orders <- list({orders})
fit <- function(y, o) tryCatch(suppressWarnings(arima(y, c(o[1], 0, o[2])))$loglik, error = function(e) -Inf)
for (i in 1:3) fit(Y[1, ], c(1, 1))
time <- system.time(found <- apply(Y, 1, function(y) sapply(orders, fit, y = y)))
cat(1000 * sum(time[1:2]), sprintf("%.12g", found))"""
STATSFORECAST = """import sys, time, numpy as np
from statsforecast.models import ARIMA
def fit(y, p, q):
    try:
        return ARIMA((p, 0, q)).fit(y).model_["loglik"]
    except (ValueError, RuntimeError):
        return -np.inf
Y = np.loadtxt(sys.stdin); fit(Y[0], 1, 1); start = time.process_time()
found = [fit(y, p, q) for y in Y for p, q in {orders}]
print(1000 * (time.process_time() - start), *found)"""
# statsforecast needs an older pandas, so it gets an environment of its own.
APART = (
    sys.executable,
    "-m",
    "uv",
    "run",
    "-q",
    "--isolated",
    "--no-project",
    "--with",
    "statsforecast==2.1.1",
)


def _ours(Y: Array, selecting: bool, found: list[float]) -> None:
    for y in Y:
        if selecting:
            found.extend(ck.select_arma(y, 3, 3).loglik.to_numpy().ravel())
        else:
            (fit := ck.fit_arma(y, 2, 2)).se.sum()
            found.append(fit.loglik)


def _round(Y: Array, selecting: bool) -> Array:
    """A row for us and for each peer: the time, and then the log-likelihoods."""
    orders, found = list(np.ndindex(4, 4)) if selecting else [(2, 2)], list[float]()
    with warnings.catch_warnings(action="ignore"):
        rows = [[milliseconds(partial(_ours, Y, selecting, found)), *found]]
    lines = "".join(" ".join(map(str, y)) + "\n" for y in Y)
    for command in (
        ["Rscript", "-e", R.format(orders=", ".join(f"c{order}" for order in orders))],
        [*APART, "python", "-I", "-W", "ignore", "-c", STATSFORECAST.format(orders=orders)],
    ):
        rows.append([*map(float, subprocess.check_output(command, input=lines, text=True).split())])
    return np.array(rows)


def measure() -> str:
    if not shutil.which("Rscript"):
        print("Left as it was. On Debian: apt-get install r-base-core")
        return ""
    rows = []
    for selecting, job, count in (False, "ARMA(2, 2) on", 20), (True, "`select_arma` on", 5):
        for name, process in PROCESSES.items():
            Y = np.array([process.simulate(500, seed) for seed in range(count)])
            rounds = np.array([_round(Y, selecting) for _ in range(3)])
            ours, r, other = np.median(rounds[..., 0], axis=0) / count
            lead = rounds[0, 0, 1:] - np.nanmax(rounds[0, 1:, 1:], axis=0)
            peaks = f"{(lead > 0.01).sum()} / {(lead < -0.01).sum()} of {len(lead)}"
            rows.append([f"{job} {name}", ours, r, r / ours, aim("1", ours <= r), other, other / ours, peaks])
    heads = (
        "R's ms",
        "Times faster",
        "Aim",
        "statsforecast's ms",
        "Times faster",
        "Our peak is higher / lower",
    )
    return table(["T = 500", "ms", *heads], rows)
