"""Identification, on real data."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations

import numpy as np
import pandas as pd

from ... import datasets
from ...charts import Panel, band, line, points, vline
from ...charts._common import lines
from ...charts._pictures.var import response_panel
from ...core.plumbing._inputs import Array, Data, generator, whole
from ...core.plumbing._names import joined, place
from ...core.var._bands import bootstrap
from ...core.var._experiments import ordered
from ...core.var._fit import VARFit, fit_var
from ...core.var._sample import prepared
from ...core.var._schemes import in_order
from .._controls import Choice, Slider
from .._engine import Widget
from .._frame import View
from .._shared import fixed


def _orders(first: list[str]) -> list[Sequence[str]]:
    """Every order of up to four variables. With more, those that move one variable to another place."""
    if len(first) <= 4:
        return list(permutations(first))
    rests = [(name, [other for other in first if other != name]) for name in first]
    return [first, *([*rest[:i], name, *rest[i:]] for name, rest in rests for i in range(len(first)))]


def ordering(
    Y: Data = None,
    order: Sequence[str] | None = None,
    shock: str | None = None,
    lags: int = 4,
    horizon: int = 24,
    seed: int = 0,
) -> Widget:
    """Recursive responses to one `shock` with 95% bootstrap bands, and its shares in the variances.

    `Y` is any frame, by default US inflation, unemployment and the funds rate from 1960 to 2007.

    >>> ordering(shock="funds_rate").meaning
    'By assumption, the funds_rate shock leaves inflation and unemployment alone on impact. ...'
    """
    if Y is None:
        Y = datasets.load("us_macro").loc["1960":"2007", ["inflation", "unemployment", "funds_rate"]]
    sample = prepared(Y, ["const"])
    names, (T, n) = sample.names, sample.Y.shape
    first = [names[i] for i in in_order(names, order.split(", ") if isinstance(order, str) else order)]
    orders = {", ".join(each): list(each) for each in _orders(first)}

    @lru_cache(maxsize=16)
    def fitted(lags: int) -> tuple[VARFit, tuple[Array, ...]]:
        """The reduced form does not depend on the order, so its draws serve them all."""
        fit = VARFit(sample, lags)
        return fit, bootstrap(fit, 1000, generator(seed))

    def draw(order: str, shock: str, lags: int, horizon: int) -> View:
        (fit, draws), j = fitted(lags), names.index(shock)
        result = ordered(fit, draws, orders[order], j, horizon)
        share = 100 * fit.fevd(horizon, orders[order]).values[:, :, j]
        curves = lines(pd.DataFrame(share, range(1, horizon + 1), names), 2)
        before = orders[order][: orders[order].index(shock)]
        assumed = f"leaves {joined(before)} alone" if before else "may move every variable"
        return View(
            *(response_panel(result, name, shock) for name in names),
            Panel("Its share in each variance", *curves, x="steps ahead", y="share, %", ylim=(-2, 102)),
            model=f"A recursive VAR({lags}), in the order {order}",
            meaning=f"By assumption, the {shock} shock {assumed} on impact. "
            f"One standard deviation of it raises {shock} by {result.values[0, j, 0]:.3g}.",
        )

    lags = sample.order(lags, "lags")
    return Widget(
        draw,
        order=Choice(", ".join(first), list(orders), label="order"),
        shock=Choice(names[place(names, names[-1] if shock is None else shock)], names, label="shock"),
        lags=Slider(
            lags, 1, max(lags, min(12 if T > 300 else 8, (T - n - 1) // (2 * n + 2)), 2), label="lags"
        ),
        horizon=Slider(horizon, 4, max(whole(horizon, "horizon", 4, 200), 48), label="horizon"),
    )


def _turn(degrees: Array | float) -> Array:
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.moveaxis(np.array([[c, s], [-s, c]]), (0, 1), (-2, -1))


def rotation(angle: int = 0) -> Widget:
    """Every B that fits the errors of a VAR(4) in US growth and inflation, 1960 to 2019, by its angle.

    >>> rotation(angle=53).meaning
    'Long-run: shock 2 has no lasting effect on output. The signs are those of supply (1) and demand (2).'
    """
    us = datasets.load("us_macro")
    fit = fit_var(
        us.assign(growth=400 * np.log(us.gdp).diff()).loc["1960":"2019", ["growth", "inflation"]], 4
    )
    P = np.linalg.cholesky(fit.sigma)
    psi = fit.irf(24).values
    lasting = fit.identify().long_run.to_numpy()[0] / 4
    psi[:, 0] = psi[:, 0].cumsum(axis=0) / 4  # annualised growth, as the level of output
    grid = np.linspace(-45, 135, 181)
    effects, ellipse = _turn(grid)[..., 1] @ P.T, P @ _turn(np.linspace(0, 360, 121))[..., 0].T
    neutral, sticky = (np.degrees(np.arctan2(-row[1], row[0])) for row in (lasting, P[1]))
    neutral, sticky = (neutral + 45) % 180 - 45, (sticky + 45) % 180 - 45
    signs = max(0, sticky - 90), min(90, sticky)
    schemes = {
        0: "Recursive, with growth first: shock 2 leaves growth alone on impact.",
        round(sticky): "Recursive, with inflation first: shock 2 leaves inflation alone on impact.",
        round(neutral): "Long-run: shock 2 has no lasting effect on output.",
    }
    swapped = {
        at + turn: f"This is the model at {at}°, with its two shocks swapped and one sign changed."
        for at in schemes
        for turn in (-90, 90)
    }

    where = "zeros at " + ", ".join(f"{at}°" for at in sorted(schemes))

    def draw(angle: int) -> View:
        turn = _turn(next((at for at in (neutral, sticky) if round(at) == angle), angle))
        B, responses = P @ turn, psi @ turn
        looks = list(enumerate(["green", "purple"]))
        cloud = [
            points(*fit.resid.to_numpy().T, color="grey", size=3.5),
            line(*ellipse, label="Σ", color="orange"),
        ]
        for j, color in looks:
            cloud += [line([0, B[0, j]], [0, B[1, j]], label=f"shock {j + 1}", color=color, width=3)]
            cloud += [points(*B[:, [j]], color=color, size=10)]
        zeros = [
            band(signs, -3.2, 3.2, label="signs hold", color="grey"),
            line(grid, effects[:, 0], label="growth"),
            line(grid, effects[:, 1], label="inflation", color="orange"),
            line(grid, _turn(grid)[..., 1] @ lasting, label="long-run output", color="black", style="dashed"),
            points(list(schemes), [0, 0, 0], label=where, color="black", size=8),
            vline(angle, color="purple", style="solid"),
        ]
        paths = [
            Panel(
                title,
                *(
                    line(responses[:, i, j], label=f"shock {j + 1}", color=color, width=2.2)
                    for j, color in looks
                ),
                x="quarters after the shock",
                y=unit,
                ylim=(-reach, reach),
            )
            for i, (title, unit) in enumerate(
                [("Response of the level of output", "%"), ("Response of inflation", "points")]
            )
            for reach in [1.05 * np.linalg.norm(psi[:, i], axis=1).max()]
        ]
        words = (schemes | swapped).get(angle, "")
        if signs[0] < angle < signs[1]:
            words += " The signs are those of supply (1) and demand (2)."
        entries = "; ".join(", ".join(map(fixed, row)) for row in B)
        return View(
            Panel(
                "The errors, and the columns of B",
                *cloud,
                x="error in growth",
                y="error in inflation",
                xlim=(-6, 6),
                ylim=(-4, 4),
                equal=True,
            ),
            Panel(
                "The effects of shock 2, by angle", *zeros, x="angle, degrees", y="effect", ylim=(-3.2, 3.2)
            ),
            *paths,
            model=f"B = [{entries}], and BB′ = [{'; '.join(', '.join(map(fixed, row)) for row in B @ B.T)}]",
            meaning=words.strip()
            or "This fits the data as well as any other angle, but no scheme here chooses it.",
        )

    return Widget(draw, angle=Slider(angle, -45, 135, label="angle"))
