"""What a fitted VAR and a fitted VECM have in common: both are a VAR in levels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from .._dates import label
from .._forecast import Forecast
from .._inputs import Array, Data, choice, generator, probability, whole
from .._results import Report, Result, Test, bracketed, figure, normal_quantile, sample_text
from ._algebra import respond, run
from ._bands import DRAWN, add_bands
from ._correlation import hosking
from ._names import place
from ._process import VAR
from ._responses import History, Responses, Shares, with_rest
from ._sample import Sample, triangle
from ._structure import Structure, structure
from ._tracing import Tracer


@dataclass(frozen=True, repr=False, eq=False)
class JointForecast(Result):
    """`.mean` and `.se`, with a column for each variable, and the errors' covariance `.cov[step − 1]`.

    `forecast[name]` is the forecast of one variable.
    """

    mean: pd.DataFrame
    se: pd.DataFrame
    cov: Array
    _history: pd.DataFrame
    _model: str

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """mean ± z × se. Its parts `.lower` and `.upper` each have a column for each variable."""
        margin = normal_quantile(level) * self.se
        return pd.concat({"lower": self.mean - margin, "upper": self.mean + margin}, axis=1)

    def __getitem__(self, name: Any) -> Forecast:
        i = place(list(self.mean), name)
        return Forecast(self.mean.iloc[:, i], self.se.iloc[:, i], self._history.iloc[:, i], self._model)

    def _report(self) -> Report:
        note = "Standard errors are in brackets. They treat the estimated parameters as known."
        title = f"{self._model} forecast, made in {label(self._history.index[-1])}"
        return Report(title, bracketed(self.mean, self.se), [note])


class SystemFit(Result):
    """Least squares for n equations that share their regressors: b̂ = (X′X)⁻¹X′Y, all at once."""

    process: VAR
    _name: str
    _observed: pd.DataFrame | None = None  # in a FAVAR, the loadings of the whole panel
    _in_beta = 0  # how many free coefficients β has
    _on_terms: Array  # the coefficients of the sample's terms in the VAR in levels

    def __init__(self, sample: Sample, p: int, X: Array, left: Array, regressors: list[str]) -> None:
        (T, k), names = X.shape, sample.names
        R = triangle(np.hstack([X, left]), regressors + names)
        self._sample, self._X, self.p, self.nobs = sample, X, p, T
        self._root = solve_triangular(R[:k, :k], np.eye(k)) if k else np.eye(0)  # (X′X)⁻¹ = root root′
        self._b = self._root @ R[:k, k:]
        self.resid = pd.DataFrame(left - X @ self._b, sample.Y.index[p:], names)
        self.sigma = R[k:, k:].T @ R[k:, k:] / (T - k)
        self.loglik = float(-T / 2 * np.sum(np.log(2 * np.pi * np.diag(R)[k:] ** 2 / T) + 1))
        index = pd.MultiIndex.from_product([names, regressors], names=["equation", "regressor"])
        self.params = pd.Series(self._b.T.ravel(), index)
        self.se = pd.Series(
            np.sqrt(np.outer(np.diag(self.sigma), (self._root**2).sum(axis=1))).ravel(), index
        )
        self._regressors = regressors

    def _lags(self, b: Array, z: Array | None = None) -> Array:
        """The Φ that these coefficients imply. In a VECM, z moves β by so many standard errors."""
        raise NotImplementedError

    def _refit(self, samples: Array) -> tuple[Array, Array]:
        """Φ̂ and Σ̂ in each of many samples."""
        raise NotImplementedError

    def _deterministic(self) -> dict[str, Any]:
        given = dict(zip(self._sample.trend, self._on_terms, strict=False))
        return {"c": given.get("const", 0), "trend": given.get("trend", 0), "names": self._sample.names}

    @property
    def phi(self) -> Array:
        """The VAR in levels, indexed [lag − 1, equation, variable]."""
        return self._lags(self._b)

    def forecast(self, steps: int, exog: Data = None) -> JointForecast:
        """Run the equations forward with no new shocks. The h-step error has the variance Σ Ψ(j) Σ Ψ(j)′."""
        steps, Y = whole(steps, "steps", 1, 10_000), self._sample.Y
        dates, terms = self._sample.ahead(steps, exog)
        mean = run(self.phi, Y.to_numpy()[-self.p :], terms @ self._on_terms)[self.p :]
        psi = respond(self.phi, np.linalg.cholesky(self.sigma), steps - 1)
        cov = (psi @ psi.mT).cumsum(axis=0)
        se = pd.DataFrame(np.sqrt(np.diagonal(cov, 0, 1, 2)), dates, Y.columns)
        return JointForecast(pd.DataFrame(mean, dates, Y.columns), se, cov, Y, self._name)

    def portmanteau(self, lags: int) -> Test:
        """Test that the residuals are white noise. Each lag coefficient costs a degree of freedom."""
        n, rank = len(self.sigma), self.process._rank
        return hosking(
            self.resid, lags, n * n * (self.p - 1) + n * (n if rank is None else rank), "residuals"
        )

    def identify(self, identify: Any = "cholesky") -> Structure:
        """The impact matrix and the structural shocks under a scheme, which is given as for `irf`."""
        return structure(self.process._reduced(), identify, self.resid)

    def irf(
        self,
        horizon: int,
        identify: Any = "cholesky",
        bands: str | None = None,
        draws: int = 1000,
        seed: int | np.random.Generator | None = None,
        *,
        level: float = 0.95,
        cumulative: bool | Sequence[str] = False,
        unit: bool = False,
    ) -> Responses:
        """The responses Ψ(h) B to shocks of one standard deviation, for h = 0, …, horizon.

        `identify` is `"cholesky"` (recursive, in the order of the columns), a list of the names in another
        order, `"long_run"`, `"none"`, or the result of `zero_restrictions`, `ab_restrictions` or
        `sign_restrictions`. `bands` is `"delta"`, `"monte_carlo"`, `"bootstrap"` or `"bias_corrected"`.
        `cumulative` adds up the responses of all the variables, or of those that it names. With `unit`, each
        shock moves its own variable by one on impact.
        """
        tracer = Tracer(self.process._reduced(), horizon, identify, cumulative, unit, self._observed)
        if bands is None:
            return tracer.responses()
        kind = choice(bands, "bands", ["delta", *DRAWN])
        return add_bands(
            self, tracer, kind, whole(draws, "draws", 10, 100_000), probability(level), generator(seed)
        )

    def fevd(self, horizon: int, identify: Any = "cholesky") -> Shares:
        """Each shock's share in the variance of the forecast errors, 1 to `horizon` steps ahead."""
        return self.process.fevd(horizon, identify)

    def historical(self, identify: Any = "cholesky") -> History:
        """Split the data into a baseline and the effects of each shock, by running the VAR on each alone."""
        found, p, Y = self.identify(identify), self.p, self._sample.Y
        inputs = found.shocks.to_numpy().T[:, :, None] * found.impact.to_numpy().T[:, None]
        parts = run(self.phi, np.zeros((p, Y.shape[1])), inputs)[:, p:].transpose(1, 2, 0)
        baseline = run(self.phi, Y.to_numpy()[:p], self._sample.terms[p:] @ self._on_terms)[p:]
        values, shocks = with_rest(parts, Y.to_numpy()[p:] - baseline, list(found.impact))
        baseline = pd.DataFrame(baseline, Y.index[p:], Y.columns)
        return History(
            values,
            list(Y),
            shocks,
            Y.index[p:],
            [found._scheme._words(found._model)],
            _data=Y.iloc[p:],
            _baseline=baseline,
        )

    def _table(self) -> pd.DataFrame:
        names, shape = self._sample.names, self._b.T.shape
        b, se = (
            pd.DataFrame(x.to_numpy().reshape(shape).T, self._regressors, names)
            for x in (self.params, self.se)
        )
        table = bracketed(b, se) if len(b) else b.astype(str)
        table.loc["error s.d."] = [figure(sd) for sd in np.sqrt(np.diag(self.sigma))]
        return table

    def _footer(self) -> str:
        rows = sample_text(self.resid.iloc[:, 0])
        return f"Standard errors are in brackets. {rows} Log-likelihood {self.loglik:.2f}."
