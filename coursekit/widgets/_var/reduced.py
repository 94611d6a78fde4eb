"""The reduced form: a process, leads and lags, and Granger causality."""

import numpy as np
import pandas as pd

from ...charts import Panel, bars, hline
from ...charts._common import lines
from ...charts._pictures.var import eigenvalue_panel, lead_panel
from ...core.basics._lags import divide, stability
from ...core.var._algebra import run
from ...core.var._correlation import cross_correlations
from ...core.var._experiments import granger_pvalues
from ...core.var._process import VAR
from .._controls import Slider, Toggle
from .._engine import Widget
from .._frame import View
from .._shared import coefficient, cut_note, formula, new_shocks, sample_size, shares, shocks, until_large


def _dynamics(process: VAR) -> str:
    root = process.eigenvalues[0]
    words = {"stationary": "Stationary", "explosive": "Explosive", "unit root": "A unit root"}
    cycle = (
        f" Complex eigenvalues give cycles of {2 * np.pi / abs(np.angle(root)):.1f} periods."
        if root.imag
        else ""
    )
    return f"{words[stability(root)]}: the largest eigenvalue has modulus {abs(root):.2f}.{cycle}"


def var(
    phi11: float = 0.7,
    phi12: float = 0.0,
    phi21: float = 0.0,
    phi22: float = 0.7,
    theta12: float = 0.0,
    theta21: float = 0.0,
    b12: float = 0.0,
    b21: float = 0.0,
    T: int = 100,
    seed: int = 0,
) -> Widget:
    """y(t) = Φ y(t−1) + ε(t) + Θ ε(t−1), where ε = Bη. The diagonal of Θ is 0, and that of B is 1.

    >>> var(phi12=0.5, phi21=-0.5).meaning
    'Stationary: the largest eigenvalue has modulus 0.86. ...'
    """

    def draw(T: int, seed: int, **entry: float) -> View:
        phi = np.array([[entry["phi11"], entry["phi12"]], [entry["phi21"], entry["phi22"]]])
        theta = np.array([[0, entry["theta12"]], [entry["theta21"], 0]])
        B = np.array([[1, entry["b12"]], [entry["b21"], 1]])
        process = VAR(phi, theta, names=["y₁", "y₂"])
        y = process.filter(shocks(seed, until_large(T, process.eigenvalues[0]), 2) @ B.T)
        psi = process.irf(20, "none").values @ B
        low, high = min(psi.min(), 0), psi.max()
        limits = low - 0.06 * (high - low), high + 0.06 * (high - low)
        top, bottom = (
            [
                Panel(
                    f"η{'₁₂'[j]} → {name}",
                    bars(psi[:, i, j], color="orange"),
                    x="horizon h",
                    y="response",
                    ylim=limits,
                )
                for j in range(2)
            ]
            for i, name in enumerate(process.names)
        )
        first, second = (
            formula(
                name,
                *zip(phi[i], ["y₁ₜ₋₁", "y₂ₜ₋₁"], strict=True),
                (1, f"ε{'₁₂'[i]}ₜ"),
                (theta[i, 1 - i], f"ε{'₂₁'[i]}ₜ₋₁"),
            )
            for i, name in enumerate(["y₁ₜ", "y₂ₜ"])
        )
        cut = cut_note(len(y), T)
        correlation = B[0] @ B[1] / np.prod(np.linalg.norm(B, axis=1))
        return View(
            Panel("Simulated paths", *lines(y, 1.3, ["blue", "purple"]), x="time t", y="y", note=cut),
            *top,
            eigenvalue_panel(process.eigenvalues),
            *bottom,
            model=f"{first},\N{EM SPACE}{second}",
            meaning=f"{_dynamics(process)} The errors ε have correlation {correlation:z.2f}.".replace(
                " -", " −"
            ),
        )

    return Widget(
        draw,
        phi11=coefficient(phi11, -1, 1, "Φ₁₁"),
        phi12=coefficient(phi12, -1, 1, "Φ₁₂"),
        theta12=coefficient(theta12, -1, 1, "Θ₁₂"),
        phi21=coefficient(phi21, -1, 1, "Φ₂₁"),
        phi22=coefficient(phi22, -1, 1, "Φ₂₂"),
        theta21=coefficient(theta21, -1, 1, "Θ₂₁"),
        b12=coefficient(b12, -0.95, 0.95, "B₁₂"),
        b21=coefficient(b21, -0.95, 0.95, "B₂₁"),
        T=sample_size(T, 500),
        seed=new_shocks(seed),
    )


def cross_correlation(
    lead: int = 3, strength: float = 1.0, phi: float = 0.0, T: int = 150, seed: int = 0
) -> Widget:
    """y(t) = strength × x(t − lead) + u(t), where x and u are independent AR(1) series with coefficient φ.

    >>> cross_correlation(lead=3).meaning
    'x leads y by 3. Outside the band: 1 of 25, and 1 after prewhitening.'
    """

    def draw(lead: int, strength: float, phi: float, T: int, seed: int) -> View:
        e = shocks(seed, T + 16, 2).copy()
        e[0] /= np.sqrt(1 - phi**2)
        x, u = divide(e, np.array([1, -phi])).T
        Y = pd.DataFrame({"y": strength * x[8 - lead : 8 - lead + T] + u[8:-8], "x": x[8:-8]})
        raw, white = (cross_correlations(Y, 12, prewhiten=p) for p in (0, 1))
        j, peak = raw["y", "x"].index, strength / np.sqrt(1 + strength**2)
        theory = [pd.Series(peak * decay ** np.abs(j - lead), j) for decay in (phi, 0.0)]
        outside = [int((r["y", "x"].abs() > r.band).sum()) for r in (raw, white)]
        truth, when = "They move together", ""
        if lead:
            truth = f"x leads y by {lead}" if lead > 0 else f"y leads x by {-lead}"
            when = ("₋" if lead > 0 else "₊") + "₀₁₂₃₄₅₆₇₈"[abs(lead)]
        if not strength:
            truth = "The series are unrelated"
        return View(
            Panel("Simulated series", *lines(Y, 1.3, ["blue", "purple"]), x="time t", y="value", wide=True),
            lead_panel("y(t) with x(t−j)", raw["y", "x"], theory[0], raw.band),
            lead_panel("The same, after prewhitening", white["y", "x"], theory[1], white.band),
            model=formula("yₜ", (strength, f"xₜ{when}"), (1, "uₜ"))
            + f", where x and u are AR(1) with φ = {phi:g}",
            meaning=f"{truth}. Outside the band: {outside[0]} of 25, and {outside[1]} after prewhitening.",
        )

    return Widget(
        draw,
        lead=Slider(lead, -8, 8, 1, label="lead"),
        strength=coefficient(strength, -2, 2, "strength"),
        phi=coefficient(phi, 0, 0.98, "persistence φ"),
        T=sample_size(T, 1000, 30),
        seed=new_shocks(seed),
    )


def granger(
    x_to_y: float = 0.0,
    y_to_x: float = 0.0,
    hidden: float = 0.0,
    T: int = 100,
    observed: bool = False,
    seed: int = 0,
) -> Widget:
    """Granger tests in 1,000 samples. A `hidden` cause z reaches x after one period, and y after two.

    >>> granger(x_to_y=0.3).meaning
    'A VAR(2) in x and y finds that x Granger-causes y in 84.4% of the simulated samples, and that y ...'
    """

    def draw(x_to_y: float, y_to_x: float, hidden: float, T: int, observed: bool, seed: int) -> View:
        phi = np.array([[[0.5, y_to_x, hidden], [x_to_y, 0.5, 0], [0, 0, 0]], np.zeros((3, 3))])
        phi[1, 1, 2] = hidden
        y = run(phi, np.zeros((2, 3)), shocks(seed, T + 18, 1000, 3).swapaxes(0, 1))[:, -T:]
        pvalues, found = granger_pvalues(y[..., : 2 + observed], 2), []
        for title, p in zip(["x Granger-causes y?", "y Granger-causes x?"], pvalues, strict=True):
            middle, share = shares(p, np.linspace(0, 1, 21))
            marks = [
                bars(middle, share * (middle < 0.05), label="rejected at 5%", color="purple"),
                bars(middle, share * (middle > 0.05)),
                hline(5, label="if the null is true", color="orange"),
            ]
            found.append(
                Panel(
                    title,
                    *marks,
                    x="p-value",
                    y="% of samples",
                    xlim=(-0.01, 1.01),
                    ylim=(0, max(15, 1.08 * share.max())),
                )
            )
        forth, back = 100 * (pvalues < 0.05).mean(axis=1)
        first = formula("xₜ", (0.5, "xₜ₋₁"), (y_to_x, "yₜ₋₁"), (hidden, "zₜ₋₁"), (1, "ε₁ₜ"))
        second = formula("yₜ", (0.5, "yₜ₋₁"), (x_to_y, "xₜ₋₁"), (hidden, "zₜ₋₂"), (1, "ε₂ₜ"))
        return View(
            *found,
            model=f"{first},\N{EM SPACE}{second}",
            meaning=f"A VAR(2) in {'x, y and z' if observed else 'x and y'} finds that x Granger-causes y in "
            f"{forth:.1f}% of the simulated samples, and that y Granger-causes x in {back:.1f}%.",
        )

    return Widget(
        draw,
        x_to_y=coefficient(x_to_y, -0.45, 0.45, "x → y"),
        y_to_x=coefficient(y_to_x, -0.45, 0.45, "y → x"),
        hidden=coefficient(hidden, 0, 2, "hidden cause z"),
        T=sample_size(T, 400, 30),
        observed=Toggle(observed, label="Include z"),
        seed=new_shocks(seed),
    )
