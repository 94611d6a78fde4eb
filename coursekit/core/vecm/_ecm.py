"""The error-correction model of a single equation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..basics._lags import half_life, shifted
from ..basics._regression import OLSFit, ols
from ..plumbing._inputs import Data, choice, flag
from ..plumbing._results import Report, Result, estimates, figure, rounded, sample_text
from ._residual_tests import in_levels, relation_text, together


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ECMFit(Result):
    """`.params` and `.se`, the `.speed` α and its `.half_life`, the relation `.long_run` with `.long_run_se`
    (None after two steps), the equilibrium `.error`, `.resid`, and the `.regression` as `ols` gives it."""

    long_run: pd.Series
    long_run_se: pd.Series | None
    error: pd.Series
    regression: OLSFit
    _y: pd.Series

    @property
    def params(self) -> pd.Series:
        return self.regression.params

    @property
    def se(self) -> pd.Series:
        return self.regression.se

    @property
    def speed(self) -> float:
        return float(self.params.iloc[1])

    @property
    def resid(self) -> pd.Series:
        return self.regression.resid

    @property
    def half_life(self) -> float:
        """log ½ / log|1 + α|: the periods in which the correction term alone would halve a gap."""
        return half_life(1 + self.speed)

    def to_frame(self) -> pd.DataFrame:
        return estimates(self.params, self.se, self.regression.nobs - len(self.params))

    def _report(self) -> Report:
        relation = f"In the long run, {relation_text(self._y.name, self.long_run)}"
        if self.long_run_se is not None:
            relation += f" (standard errors {', '.join(map(figure, self.long_run_se))})"
        pull = f"Each period closes {-self.speed:.1%} of a gap, a half-life of {self.half_life:.1f} periods."
        notes = [f"{relation}.", pull if self.half_life < np.inf else "Gaps are not closed by this equation."]
        notes += [
            "The p-value of the speed assumes cointegration, and is no test of it.",
            sample_text(self.resid),
        ]
        return Report(f"Error-correction model for Δ{self._y.name}", rounded(self.to_frame()), notes)


def fit_ecm(y: Data, X: Data, p: int = 1, *, method: str = "ardl", current: bool = True) -> ECMFit:
    """Fit Δy(t) = α (y − a − θ′x)(t−1) + δ′Δx(t) + p − 1 lags of Δy and Δx + ε(t).

    `method="ardl"` regresses on y(t−1) and x(t−1) freely. That is the ARDL model with p lags, rearranged,
    and θ is a ratio of its coefficients. `"two_step"` takes the relation from a regression in levels, as
    Engle and Granger do. `current=False` leaves out Δx(t), which gives one equation of a VECM.

    >>> import coursekit as ck
    >>> Y = ck.VECM(alpha=[-0.3, 0.1], beta=[1, -2]).simulate(500, seed=1)
    >>> round(fit_ecm(Y.y1, Y.y2, current=False).speed, 1)
    -0.3
    """
    two_step = choice(method, "method", ["ardl", "two_step"]) == "two_step"
    data = together(y, X, "const", 8)
    Y, p = data.Y, data.order(p)
    y, changes = Y.iloc[:, 0], Y.diff().add_prefix("Δ")
    short = [changes.iloc[:, 1:]] if flag(current, "current") else []
    short += [shifted(changes, [j]) for j in range(1, p)]
    if two_step:
        theta, error = in_levels(data)
        fit = ols(changes.iloc[:, 0], pd.concat([error.shift().rename("error(t-1)"), *short], axis=1))
        return ECMFit(long_run=theta, long_run_se=None, error=error, regression=fit, _y=y)

    fit = ols(changes.iloc[:, 0], pd.concat([shifted(Y, [1]), *short], axis=1))
    b, n, names = fit.params.to_numpy(), Y.shape[1], ["const", *data.names[1:]]
    theta = pd.Series(-np.delete(b[: n + 1], 1) / b[1], names)
    gradient = -np.insert(np.eye(n), 1, theta, axis=1) / b[1]  # of θ = −b/α, for the delta method
    se = np.sqrt(np.diag(gradient @ fit.cov.to_numpy()[: n + 1, : n + 1] @ gradient.T))
    error = (y - theta.iloc[0] - Y.iloc[:, 1:] @ theta.iloc[1:]).rename("equilibrium error")
    return ECMFit(long_run=theta, long_run_se=pd.Series(se, names), error=error, regression=fit, _y=y)
