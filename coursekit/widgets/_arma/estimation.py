"""How estimators behave when the truth is known."""

import numpy as np

from ...charts import Panel, band, bars, line, points, surface, vline
from ...core.arma._experiments import chosen_orders, climbs, first_order_bias, loglik_surface, ols_slopes
from ...core.arma._process import ARMA, written
from ...core.basics._experiments import density
from ...core.basics._lags import paths
from ...core.plumbing._results import plural
from .._controls import Choice
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, fixed, new_shocks, sample_size, shocks


def ols_bias(phi: float = 0.9, theta: float = 0.0, T: int = 50, seed: int = 0) -> Widget:
    """The OLS slope of y(t) on a constant and y(t−1), over 4,000 samples of T rows from an ARMA(1, 1).

    >>> ols_bias(phi=0.9, T=50).meaning
    'The estimates average 0.819, a bias of −0.081. First-order theory gives −0.074. OLS is consistent.'
    """

    def draw(phi: float, theta: float, T: int, seed: int) -> View:
        slopes = ols_slopes(phi, theta, shocks(seed, T + 2, 4000))
        (x, height), mean = density(slopes), slopes.mean()
        process = ARMA() if phi == -theta else ARMA(phi, theta)
        limit = process.acf(1).iloc[1] if process.is_stationary else phi
        marks = [
            band(x, 0, height),
            line(x, height),
            vline(mean, label="mean of the estimates", color="blue", style="solid"),
            vline(phi, label="true φ", color="black", style="solid"),
            vline(limit, label="probability limit", color="orange"),
        ]
        meaning = f"The estimates average {fixed(mean, 3)}, a bias of {fixed(mean - phi, 3)}. "
        if process.is_stationary:
            predicted = limit + first_order_bias(phi if limit else 0, limit, T)
            if abs(predicted - mean) < np.ptp(x):
                marks.append(
                    vline(predicted, label="limit + first-order bias", color="green", style="dotted")
                )
            meaning += f"First-order theory gives {fixed(predicted - phi, 3)}. "
        else:
            meaning += "At a unit root the first-order formula does not apply. "
        if abs(limit - phi) < 1e-9:
            meaning += "OLS is consistent."
        else:
            meaning += f"OLS is inconsistent: it tends to ρ₁ = {fixed(limit, 3)}, not to φ."
        title = "OLS estimates of φ in 4,000 simulated samples"
        panel = Panel(title, *marks, x="estimated slope", y="density", wide=True)
        return View(panel, model=written(ARMA(phi, theta)), meaning=meaning)

    return Widget(
        draw,
        phi=coefficient(phi, -1, 1, "φ"),
        theta=coefficient(theta, -1, 1, "θ"),
        T=sample_size(T, 500, low=10),
        seed=new_shocks(seed),
    )


def likelihood(
    phi: float = 0.6,
    theta: float = 0.4,
    T: int = 100,
    kind: str = "exact",
    start_phi: float = -0.5,
    start_theta: float = -0.2,
    seed: int = 0,
) -> Widget:
    """The `"exact"` or `"conditional"` log-likelihood of an ARMA(1, 1), and two optimisers climbing it.

    >>> likelihood(kind="conditional").meaning
    'Newton takes 6 steps; Gauss-Newton takes 10 steps. ...'
    """
    grid = np.sin(1.47) * np.linspace(-1, 1, 101)

    def draw(
        phi: float, theta: float, T: int, kind: str, start_phi: float, start_theta: float, seed: int
    ) -> View:
        process = ARMA(phi, theta)
        y = process.simulate(T, seed).to_numpy()
        heights = loglik_surface(y, grid, grid, kind == "exact")
        found = climbs(y, np.array([start_phi, start_theta]), kind == "exact")
        best, levels, _ = max(found.values(), key=lambda climb: climb[1][-1])
        top = max(levels[-1], heights.max())
        marks = [
            surface(
                grid, grid, heights, levels=top - np.array([1, 3, 6, 12, 25, 50, 100, 200]), label="log L"
            ),
            line([-1, 1], [1, -1], label="φ = −θ", color="grey", style="dashed", width=1.2),
        ]
        progress, reports = [], []
        for (name, (path, loglik, converged)), color in zip(found.items(), ("orange", "green"), strict=True):
            marks += [line(*path.T, label=name, color=color, width=2), points(*path.T, color=color)]
            left = np.log10(np.maximum(top - loglik, 1e-8))
            progress += [line(left, label=name, color=color, width=2), points(left, color=color)]
            arrival = "takes" if left[-1] < -3 else "reaches a lower peak in"
            outcome = arrival if converged else "stops unfinished after"
            reports.append(f"{name} {outcome} {plural(len(path) - 1, 'step')}")
        marks += [
            points(start_phi, start_theta, label="start", color="purple", size=14),
            points(phi, theta, label="truth", color="black", size=9),
        ]
        row, column = np.unravel_index(heights.argmax(), heights.shape)
        summit = best[-1] if levels[-1] == top else (grid[column], grid[row])
        end = f"The top is at φ = {fixed(summit[0])}, θ = {fixed(summit[1])}, with log L = {fixed(top)}."
        return View(
            Panel(
                "log L of a simulated sample", *marks,
                x="φ", y="θ", xlim=(-1, 1), ylim=(-1, 1), equal=True, drag=("start_phi", "start_theta"),
            ),
            Panel("Left to climb", *progress, x="step", y="log₁₀ of the gap to the top", ylim=(-8.4, 4)),
            model=written(process),
            meaning=f"{'; '.join(reports)}. {end}",
        )  # fmt: skip

    return Widget(
        draw,
        phi=coefficient(phi, -0.95, 0.95, "true φ"),
        theta=coefficient(theta, -0.95, 0.95, "true θ"),
        T=sample_size(T, 1000),
        start_phi=coefficient(start_phi, -0.95, 0.95, "start φ"),
        start_theta=coefficient(start_theta, -0.95, 0.95, "start θ"),
        kind=Choice(kind, ["exact", "conditional"], label="likelihood"),
        seed=new_shocks(seed),
    )


def lag_selection(last: float = 0.2, T: int = 100, seed: int = 0) -> Widget:
    """How often AIC, HQ and BIC pick each order from 0 to 8, in 1,000 samples from an AR(3).

    >>> lag_selection(T=500).meaning
    'Right order: AIC 72%, HQ 92%, BIC 95%. Too many lags: AIC 28%, HQ 8%, BIC 2%.'
    """

    def draw(last: float, T: int, seed: int) -> View:
        process, order = ARMA([0.5, -0.3, last]), 3 if last else 2
        picks = chosen_orders(paths(process.phi, shocks(seed, T + 100, 1000))[100:], 8)
        shares = {name.upper(): 100 * np.bincount(p, minlength=9) / len(p) for name, p in picks.items()}
        marks = [band([order - 0.5, order + 0.5], 0, 100, label="true order", color="grey")]
        for (name, share), color in zip(shares.items(), ("blue", "orange", "black"), strict=True):
            marks.append(bars(share, label=name, color=color))
        right = ", ".join(f"{name} {share[order]:.0f}%" for name, share in shares.items())
        over = ", ".join(f"{name} {share[order + 1 :].sum():.0f}%" for name, share in shares.items())
        title = "Order chosen in 1,000 simulated samples"
        panel = Panel(title, *marks, x="order p", y="share of samples, %", ylim=(0, 100), wide=True)
        return View(panel, model=written(process), meaning=f"Right order: {right}. Too many lags: {over}.")

    return Widget(
        draw, last=coefficient(last, -0.5, 0.5, "φ₃"), T=sample_size(T, 1000, low=30), seed=new_shocks(seed)
    )
