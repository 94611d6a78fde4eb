"""The VAR and VARMA process, and its theory."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..basics._lags import stability
from ..plumbing._data import table
from ..plumbing._inputs import Array, Data, generator, shown, whole
from ..plumbing._names import distinct, listed
from ..plumbing._results import Report, Result
from ._algebra import companion, respond, run
from ._correlation import CrossCorrelations, correlations
from ._responses import Responses, Shares
from ._sample import lag_names
from ._schemes import Reduced
from ._tracer import ShareTracer, Tracer


def numbers(value: Any, name: str) -> Array:
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        array = np.array(np.nan)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must hold numbers, in rows of equal length, but it is {shown(value)}.")
    return array


def matrices(value: Array, name: str, n: int) -> Array:
    if value.size and (value.ndim not in (2, 3) or value.shape[-2:] != (n, n)):
        raise ValueError(
            f"{name} must be a square matrix with a row for each variable, such as [[0.5, 0.1], [0, 0.8]], "
            f"or a list of them with one for each lag. Its shape is {value.shape}."
        )
    return value.reshape(-1, n, n)


def _vector(value: Any, name: str, n: int) -> Array:
    if (array := numbers(value, name)).shape not in [(), (n,)]:
        raise ValueError(f"{name} must be one number, or {n}: one for each variable.")
    return array + np.zeros(n)


def _covariance(sigma: Array, n: int) -> Array:
    if sigma.shape == (n, n) and np.all(np.diag(sigma) > 0):
        scaled = sigma / np.sqrt(np.outer(np.diag(sigma), np.diag(sigma)))
        if np.allclose(scaled, scaled.T) and np.linalg.eigvalsh(scaled)[0] > 1e-14:
            return (sigma + sigma.T) / 2
    raise ValueError(
        f"sigma is the covariance matrix of the shocks. It must be {n} × {n}, symmetric and positive "
        "definite, so that no shock is an exact combination of the others."
    )


class VAR(Result):
    """y(t) = c + trend × t + Φ₁ y(t−1) + … + ε(t) + Θ₁ ε(t−1) + …, where ε has the covariance matrix `sigma`.

    `phi` and `theta` are each a matrix or a list of matrices, and `sigma` is I unless it is given.

    >>> process = VAR([[0.5, 0.2], [0, 0.8]], c=[1, 1], names=["prices", "wages"])
    >>> process.mean.round(2).to_dict(), process.irf(2)["prices", "wages"].round(2).tolist()
    ({'prices': 4.0, 'wages': 5.0}, [0.0, 0.2, 0.26])
    """

    _rank: int | None = None

    def __init__(
        self,
        phi: Data = (),
        theta: Data = (),
        c: Data = 0,
        sigma: Data = None,
        *,
        trend: Data = 0,
        names: Sequence[str] | None = None,
    ) -> None:
        given = [
            numbers(phi, "phi"),
            numbers(theta, "theta"),
            numbers(() if sigma is None else sigma, "sigma"),
        ]
        n = next((np.atleast_1d(array).shape[-1] for array in given if array.size), 0)
        if not n:
            raise ValueError("A VAR needs at least one matrix, as in VAR([[0.5, 0.1], [0, 0.8]]).")
        self.phi, self.theta = matrices(given[0], "phi", n), matrices(given[1], "theta", n)
        self.sigma = np.eye(n) if sigma is None else _covariance(given[2], n)
        self.c, self.trend = _vector(c, "c", n), _vector(trend, "trend", n)
        self.names = [f"y{i + 1}" for i in range(n)] if names is None else distinct(listed(names))
        if len(self.names) != n:
            raise ValueError(f"There are {n} variables, so names must list {n}.")

    @property
    def _phi(self) -> Array:
        return self.phi if len(self.phi) else np.zeros((1, *self.sigma.shape))

    @property
    def companion(self) -> Array:
        """The matrix F of the AR part as a first-order system: Φ₁ … Φₚ on top, and identities below."""
        return companion(self._phi)

    @property
    def eigenvalues(self) -> Array:
        """The eigenvalues of the companion matrix, largest modulus first."""
        values = np.linalg.eigvals(self.companion)
        return values[np.argsort(-np.abs(values), kind="stable")]

    @property
    def is_stationary(self) -> bool:
        """Whether every eigenvalue lies inside the unit circle. With a `trend`, y is stationary around it."""
        return stability(self.eigenvalues) == "stationary"

    @property
    def is_invertible(self) -> bool:
        """Whether the shocks can be recovered from the past of y: the same condition, on −Θ."""
        return not len(self.theta) or VAR(-self.theta).is_stationary

    @property
    def _kind(self) -> str:
        kind = stability(self.eigenvalues)
        return "has a unit root" if kind == "unit root" else f"is {kind}"

    def _require_stationary(self, what: str) -> None:
        if not self.is_stationary:
            raise ValueError(
                f"This process {self._kind}, so it is not stationary and has no {what}. Its largest "
                f"eigenvalue has modulus {abs(self.eigenvalues[0]):.4g}, and would have to be below 1."
            )

    def _mean_at(self, t: Array) -> Array:
        total = np.eye(len(self.c)) - self._phi.sum(axis=0)
        slope = np.linalg.solve(total, self.trend)
        lagging = sum(j * matrix for j, matrix in enumerate(self._phi, 1)) @ slope
        return np.linalg.solve(total, self.c - lagging) + np.outer(t, slope)

    @property
    def mean(self) -> pd.Series:
        """μ = (I − Φ₁ − … − Φₚ)⁻¹ c."""
        self._require_stationary("mean")
        if self.trend.any():
            raise ValueError("This process has a trend, so its mean changes from one period to the next.")
        return pd.Series(self._mean_at(np.zeros(1))[0] + 0.0, self.names, name="mean")

    def _state(self) -> tuple[Array, Array]:
        """For the state (y(t), …, y(t−p+1), ε(t), …, ε(t−q+1)): its transition F, and its variance V.

        V = W + F W F′ + F² W F²′ + …, where W is the variance of what is new. Each pass doubles the terms.
        """
        self._require_stationary("theoretical variance or correlations")
        n, size = len(self.c), self._phi[..., 0].size
        F = companion(np.concatenate([self._phi, self.theta]))
        F[size : size + n] = 0
        G = np.eye(len(F), n) + np.eye(len(F), n, -size)
        V, power = G @ self.sigma @ G.T, F
        for _ in range(40):
            V, power = V + power @ V @ power.T, power @ power
        return F, V

    def autocovariance(self, lags: int) -> Array:
        """Γ(j) = Cov(y(t), y(t−j)) for j = 0, …, lags, indexed [lag, variable, lagged variable]."""
        (F, V), n = self._state(), len(self.c)
        return respond(F[None], V[:, :n], whole(lags, "lags", high=10_000))[:, :n]

    @property
    def variance(self) -> pd.DataFrame:
        """Γ(0), the covariance matrix of y."""
        return pd.DataFrame(self.autocovariance(0)[0], self.names, self.names)

    def acf(self, lags: int) -> CrossCorrelations:
        """The correlation matrices at lags 0, …, lags."""
        return CrossCorrelations(correlations(self.autocovariance(lags)), self.names)

    def _path(self, start: Array, shocks: Array) -> Array:
        """y from time 1. The shocks begin q periods earlier."""
        q, T = len(self.theta), len(shocks) - len(self.theta)
        inputs = self.c + np.outer(np.arange(1, T + 1), self.trend) + shocks[q:]
        for j, matrix in enumerate(self.theta, 1):
            inputs += shocks[q - j : q - j + T] @ matrix.T
        return run(self._phi, start, inputs)[len(start) :]

    def filter(self, shocks: Data) -> pd.DataFrame:
        """The path that these errors ε produce, if y and ε are zero before them."""
        frame, n = table(shocks, "shocks"), len(self.c)
        if frame.shape[1] != n or frame.isna().any(axis=None):
            raise ValueError(f"shocks needs a column for each of the {n} variables, and no missing values.")
        frame = frame[self.names] if set(frame) == set(self.names) else frame
        padded = np.vstack([np.zeros((len(self.theta), n)), frame])
        return pd.DataFrame(self._path(0 * self._phi[:, 0], padded), frame.index, self.names)

    def simulate(self, T: int, seed: int | np.random.Generator | None = None) -> pd.DataFrame:
        """A path with Gaussian shocks. With the same seed, a larger T extends the same path.

        A stationary process starts in its stationary distribution, and any other starts from zero.
        """
        rng, T, (p, n, _) = generator(seed), whole(T, "T", 1), self._phi.shape
        state = rng.standard_normal((p + len(self.theta), n))
        if self.is_stationary:
            V = self._state()[1]
            sd = np.sqrt(np.diag(V))
            values, vectors = np.linalg.eigh(V / np.outer(sd, sd))
            root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
            state = (sd * (root @ state.ravel())).reshape(-1, n)
            state[:p] += self._mean_at(-np.arange(p))
        else:
            state[:] = 0
        shocks = np.vstack([state[p:][::-1], rng.standard_normal((T, n)) @ np.linalg.cholesky(self.sigma).T])
        y = self._path(state[:p][::-1], shocks)
        if stability(self.eigenvalues) == "explosive":
            warnings.warn("This process is explosive: its path grows without bound.", stacklevel=2)
        return pd.DataFrame(y, columns=self.names)

    def _reduced(self) -> Reduced:
        """The process in the form that identification takes."""
        scale, trends = np.sqrt(np.diag(self.sigma)), 0 if self._rank is None else len(self.c) - self._rank
        values = self.eigenvalues
        root = float(np.abs(values[np.argsort(np.abs(values - 1))[trends:]]).max(initial=0))
        blank = Reduced(self.names, scale, self._rank, root, self.theta * scale / scale[:, None])
        return blank.holding(self._phi[None], self.sigma[None])

    def irf(
        self,
        horizon: int,
        identify: Any = "cholesky",
        *,
        cumulative: bool | Sequence[str] = False,
        unit: bool = False,
    ) -> Responses:
        """The responses Ψ(h) B to shocks of one standard deviation, for h = 0, …, horizon.

        `identify` chooses B, and `"none"` gives Ψ(h) itself. `cumulative` adds the responses up. With `unit`,
        each shock is scaled to move its own variable by one on impact.
        """
        tracer = Tracer(self._reduced(), horizon, identify, cumulative=cumulative, unit=unit)
        return tracer.responses(theory=True)

    def fevd(
        self, horizon: int, identify: Any = "cholesky", *, cumulative: bool | Sequence[str] = False
    ) -> Shares:
        """Each shock's share in the variance of the forecast errors, 1 to `horizon` steps ahead.

        `cumulative` gives the shares in the levels of all the variables, or of those that it names.
        """
        return ShareTracer(self._reduced(), horizon, identify, cumulative).shares()

    def _report(self) -> Report:
        p, q = len(self.phi), len(self.theta)
        rows = {"intercept": self.c} | ({"trend": self.trend} if self.trend.any() else {})
        labels = lag_names(self.names, p) + lag_names([f"ε of {name}" for name in self.names], q)
        rows |= zip(labels, np.concatenate([self.phi, self.theta]).mT.reshape(-1, len(self.c)), strict=True)
        rows["error s.d."] = np.sqrt(np.diag(self.sigma))
        if self.is_stationary and not self.trend.any():
            rows["mean"] = self.mean.to_numpy()
        note = f"The process {self._kind}: its largest eigenvalue has modulus {abs(self.eigenvalues[0]):.4f}."
        if q:
            note += f" It is {'' if self.is_invertible else 'not '}invertible."
        title = f"{f'VARMA({p}, {q})' if q else f'VAR({p})'}, with a column for each equation"
        return Report(title, pd.DataFrame(rows, self.names).T, [note])
