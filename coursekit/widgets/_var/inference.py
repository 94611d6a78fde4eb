"""A VAR against local projections."""

import numpy as np

from ...charts import Panel, band, line
from ...core.basics._lags import divide
from ...core.var._algebra import respond
from ...core.var._experiments import projections
from ...core.var._fit import least_squares
from .._controls import Slider
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, formula, new_shocks, sample_size, shocks

_H = 12


def local_projections(theta: float = 0.0, lags: int = 1, T: int = 100, seed: int = 0) -> Widget:
    """Both estimators in 500 samples of y(t) = 0.7 y(t−1) + η(t) + θ η(t−4) + u(t), where η is observed.

    >>> local_projections(theta=0.6).meaning
    'The VAR misses the late effect. At horizon 5 its RMSE is 0.41, and that of the projections is 0.24.'
    """

    def draw(theta: float, lags: int, T: int, seed: int) -> View:
        eta, u = shocks(seed, T + 24, 2, 500).swapaxes(0, 1)
        ar, h = np.array([1, -0.7]), np.arange(_H + 1)
        y = divide(eta[4:] + theta * eta[:-4] + u[4:], ar)
        samples, truth = np.stack([eta[-T:].T, y[-T:].T], axis=2), divide((h == 0) + theta * (h == 4), ar)
        phi, sigma = least_squares(samples, lags, np.ones((T - lags, 1)))
        estimates = {
            f"VAR({lags})": respond(phi, sigma[:, :, :1] / sigma[:, :1, :1], _H)[:, :, 1, 0],
            "Local projections": projections(samples, lags, _H),
        }
        spreads = {name: np.quantile(many, [0.05, 0.95], axis=0) for name, many in estimates.items()}
        limits = (
            min(-0.8, *(s.min() - 0.1 for s in spreads.values())),
            max(1.6, *(s.max() + 0.1 for s in spreads.values())),
        )
        found, errors, rmse = [], [], []
        for (name, many), color in zip(estimates.items(), ["blue", "green"], strict=True):
            marks = (
                band(h, *spreads[name], label="90% of estimates", color=color),
                line(truth, label="truth", color="orange", width=2.6),
                line(many.mean(axis=0), label="mean", color=color),
            )
            found.append(Panel(name, *marks, x="horizon h", y="response", ylim=limits))
            rmse.append(np.sqrt(((many - truth) ** 2).mean(axis=0)))
            errors.append(line(rmse[-1], label=name.replace("Local p", "p"), color=color, width=2))
        top = max(0.4, 1.08 * np.max(rmse))
        return View(
            *found,
            Panel("Root mean squared error", *errors, x="horizon h", y="RMSE", ylim=(0, top)),
            model=formula("yₜ", (0.7, "yₜ₋₁"), (1, "ηₜ"), (theta, "ηₜ₋₄"), (1, "uₜ")),
            meaning=f"The VAR {'misses the late effect' if theta and lags < 4 else 'is the true model'}. "
            f"At horizon 5 its RMSE is {rmse[0][5]:.2f}, and that of the projections is {rmse[1][5]:.2f}.",
        )

    return Widget(
        draw,
        theta=coefficient(theta, -1, 1, "late effect θ"),
        lags=Slider(lags, 1, 6, 1, label="lags"),
        T=sample_size(T, 400, 50),
        seed=new_shocks(seed),
    )
