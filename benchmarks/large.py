"""The memory of a long forecast after a long sample, and of delta bands for many series."""

from functools import partial

import numpy as np
from numpy.testing import assert_allclose
from statsmodels.tsa.api import ARIMA, VAR

import coursekit as ck

from .timing import Job, megabytes, table


def _bands(n: int) -> tuple[Job, Job]:
    Y = ck.VAR(0.5 * np.eye(n)).simulate(500, 0)
    ours, theirs = ck.fit_var(Y, 2), VAR(Y.to_numpy()).fit(2)
    return lambda: ours.irf(20, bands="delta").se, lambda: theirs.irf(20).stderr(orth=True)


def measure() -> str:
    y = ck.ARMA(0.5).simulate(20_000, 0)
    ours, theirs = ck.fit_arma(y, 1, 0), ARIMA(y.to_numpy(), order=(1, 0, 0)).fit()
    jobs = {
        "AR(1), T = 20,000, 365 steps": (
            lambda: ours.forecast(365).se,
            lambda: theirs.get_forecast(365).se_mean,
        ),
        **{f"Delta bands, {n} series": _bands(n) for n in (10, 20, 40)},
    }
    rows = []
    for name, pair in jobs.items():
        answers: list[np.ndarray] = []
        mine, peer = (megabytes(partial(lambda job, kept: kept.append(job()), job, answers)) for job in pair)
        assert_allclose(answers[0], answers[1], rtol=1e-3, atol=1e-8)
        rows.append([name, mine, peer, mine / peer])
    return table(["", "MB", "statsmodels' MB", "Ratio"], rows)
