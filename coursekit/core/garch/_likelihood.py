"""The likelihood of a GARCH model."""

from abc import ABC, abstractmethod
from itertools import accumulate, zip_longest
from operator import mul
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..arma._newton import hessian, jacobian
from ..basics._lags import divide
from ..plumbing._inputs import Array
from . import _shocks
from ._process import GARCH, Process, recursion


class Coefficients(NamedTuple):
    mean: Array
    premium: float
    omega: float
    alpha: Array
    gamma: Array
    beta: Array
    nu: float | None


class Likelihood(ABC):
    """log L as a function of x = (b, premium, ω, α, γ, β, 1/ν), of which `sizes` says how many are present.

    The mean is b′X, where the rows of X are uncorrelated and of size one, and what they leave of r has
    variance one. With `conditional`, the first returns are taken as given.
    """

    process: type[Process]
    has_kinks = False  # wherever a residual is zero

    def __init__(self, r: Array, X: Array, sizes: dict[str, int], *, conditional: bool = False) -> None:
        self.r, self.X, self.sizes, self.m = r, X, sizes, max(sizes["alpha"], sizes["beta"])
        ends = list(accumulate(sizes.values()))
        self.where = {
            name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)
        }
        self.skipped, self.size = self.m if conditional else 0, ends[-1]
        self.least_squares = (X * r).sum(axis=1) / len(r)

    @abstractmethod
    def paths(self, c: Coefficients, u: Array) -> tuple[Array, Array]:
        """ε and σ², from the returns less b′X."""

    @abstractmethod
    def derivatives(self, x: Array) -> tuple[float, Array, Array]:
        """log L, its gradient and its Hessian."""

    @abstractmethod
    def limits(self) -> tuple[Array, Array, Array]:
        """G, and the least and greatest values of Gx."""

    @abstractmethod
    def guess(self, alpha: float, beta: float) -> Array:
        """A start that is like the GARCH(1, 1) with these coefficients and the sample's variance."""

    @abstractmethod
    def omega_in_units(self, scale: float) -> tuple[Array, float]:
        """The a and d for which a′x + d is ω, if the returns are multiplied by `scale`."""

    def is_calm(self, x: Array) -> bool:
        """Whether shocks have no effect on the variance."""
        return not x[self.where["alpha"].start : self.where["gamma"].stop].any()

    def split(self, x: Array) -> Coefficients:
        b, premium, omega, alpha, gamma, beta, inverse = [x[part] for part in self.where.values()]
        nu = 1 / min(max(inverse[0], 1e-4), 0.495) if len(inverse) else None
        return Coefficients(
            b, sum(premium.tolist()), omega.item(), alpha=alpha, gamma=gamma, beta=beta, nu=nu
        )

    def net(self, b: Array) -> Array:
        """The returns less b′X."""
        return self.r - b.dot(self.X) if len(b) else self.r

    def terms(self, x: Array) -> Array:
        """Each period's log f(ε/σ) − log σ."""
        c = self.split(x)
        e, h = self.paths(c, self.net(c.mean))
        with np.errstate(over="ignore"):
            return (_shocks.log_density(np.minimum(e * e / h, 1e100), c.nu) - np.log(h) / 2)[self.skipped :]

    def value(self, x: Array) -> float:
        return float(self.terms(x).sum())

    def differences(self, x: Array) -> tuple[float, Array, Array]:
        """log L, and its numerical derivatives."""
        return self.value(x), jacobian(self.value, x), hessian(self.value, x, 3e-5)

    def if_constant(self, x: Array) -> float:
        """log L with the same mean and tails, and the sample's variance throughout."""
        c = self.split(x)
        return float(_shocks.log_density(self.net(c.mean)[self.skipped :] ** 2, c.nu).sum())

    def _ends(self, **ends: tuple[float, float]) -> Array:
        ends |= {"beta": (0, 0.9999), "nu": (1 / 500, 1 / 2.05)}
        return np.array(
            [ends.get(name, (-np.inf, np.inf)) for name, n in self.sizes.items() for _ in range(n)]
        ).T

    def _point(self, **totals: float) -> Array:
        """The mean of least squares, and each total shared among its lags."""
        totals["nu"] = 1 / 8
        x = np.array([totals.get(name, 0) / n for name, n in self.sizes.items() for _ in range(n)])
        x[self.where["mean"]] = self.least_squares
        return x


class GARCHLikelihood(Likelihood):
    """Before the sample, ε² and σ² equal the mean square of the residuals. If the first returns are taken as
    given instead, their σ² is the model's own mean."""

    process = GARCH

    def _lagged(self, values: Array, start: float, count: int) -> list[Array]:
        padded = np.empty(self.m + len(values))
        padded[: self.m], padded[self.m :] = start, values
        return [padded[self.m - j : -j] for j in range(1, count + 1)]

    def _shock_lags(self, squares: Array, negative: Array, start: float) -> list[Array]:
        """What α and γ multiply."""
        columns, q = self._lagged(squares, start, self.sizes["alpha"]), self.sizes["gamma"]
        return columns + self._lagged(squares * negative, start / 2, q) if q else columns

    def _input(self, c: Coefficients, squares: Array, negative: Array, start: float) -> Array:
        """All that feeds σ²(t) but ω and its own lags inside the sample."""
        first, *rest = map(
            mul, c.alpha.tolist() + c.gamma.tolist(), self._shock_lags(squares, negative, start)
        )
        total, beta = sum(rest, first), c.beta.tolist()
        for t in range(len(beta)):
            total[t] += start * sum(beta[t:])
        return total

    def start(self, c: Coefficients) -> float:
        e = self.net(c.mean)
        if c.premium:
            e = e - c.premium  # times a variance of one
        return float(e @ e / len(e))

    def paths(self, c: Coefficients, u: Array) -> tuple[Array, Array]:
        """Unless σ² feeds back into the mean, the recursion is one linear filter."""
        if c.premium:
            e, h = recursion(
                u,
                float(c.omega),
                alpha=c.alpha,
                gamma=c.gamma,
                beta=c.beta,
                start=self.start(c),
                premium=float(c.premium),
            )
            return e, np.maximum(h, 1e-12)
        inputs = c.omega + self._input(c, u * u, u < 0, self.start(c))
        if self.skipped:
            mean = c.omega / max(1 - c.alpha.sum() - c.gamma.sum() / 2 - c.beta.sum(), 1e-6)
            inputs[: self.m] = mean * (1 - np.r_[0, c.beta, np.zeros(self.m)].cumsum()[: self.m])
        return u, divide(inputs, np.append(1, -c.beta)).clip(1e-12, 1e100)

    def derivatives(self, x: Array) -> tuple[float, Array, Array]:
        """log L, its gradient and its Hessian. The formulas equal the numerical derivatives, and are faster.

        The derivatives D of σ² obey a linear recursion, each fed by what its coefficient multiplies. It is
        that of σ² itself, but for a premium: a higher σ² then also lowers ε, so the recursion's coefficients
        change with each period. The chain rule runs through σ², and through ε, whose derivatives are E.
        """
        if self.skipped:
            return self.differences(x)
        c, k, T = self.split(x), self.size - self.sizes["nu"], len(self.r)
        (e, h), n = self.paths(c, u := self.net(c.mean)), self.where["omega"].start
        X = first = self.X
        if self.sizes["premium"]:  # it is the coefficient of one more regressor: σ², or one for the start
            X, first, u = np.vstack([X, h]), np.vstack([X, np.ones(T)]), u - c.premium
        start, of_start, start_bend = u @ u / T, -2 / T * first.dot(u), first.dot(first.T) / T
        negative, twice = e < 0, 2 * e
        feeds = [self._input(c, -twice * X[i], negative, of_start[i]) for i in range(n)]
        feeds += [np.ones(T), *self._shock_lags(e * e, negative, start), *self._lagged(h, start, len(c.beta))]
        bands = np.zeros((T, self.m + 1)).T  # D(t) + bands[1, t−1] D(t−1) + … = feed(t)
        bands[1 : len(c.beta) + 1] = -c.beta[:, None]
        if c.premium:
            for j, (alpha, gamma) in enumerate(zip_longest(c.alpha, c.gamma, fillvalue=0), 1):
                bands[j] += c.premium * (alpha + gamma * negative) * twice
        D = lapack.dtbtrs(bands, np.array(feeds).T, uplo="L", diag="U", overwrite_b=True)[0].T
        E = -c.premium * D if c.premium else np.zeros((n, T))
        E[:n] -= X

        pull = e * (precision := 1 / h)
        z2 = e * pull
        w = _shocks.weight(z2, c.nu)
        bend = _shocks.bend(z2, w, c.nu)
        l_h, l_e, moved = (w / 2 * z2 - 0.5) * precision, -w * pull, slice(len(E))
        at_once = l_h - c.premium * l_e if c.premium else l_h
        worth = lapack.dtbtrs(bands, at_once, uplo="L", trans="T", diag="U")[0]  # of a nudge to each σ²

        g, H = np.zeros(self.size), np.zeros((self.size, self.size))  # half of H, until it is mirrored
        g[:k], H[:k, :k] = D @ l_h, D * ((0.25 - (w + bend) / 4 * z2) * precision**2) @ D.T
        g[moved] += E.dot(l_e)
        H[moved, :k] += (E * (bend * pull * precision)).dot(D.T)
        of_square, early = np.zeros(T), np.zeros(self.size)  # the first is the worth of a nudge to each ε²
        for name, share in ("alpha", 1), ("gamma", 0.5), ("beta", 1):
            for j, row in enumerate(range(k)[self.where[name]], 1):
                early[row] = share * worth[:j].sum()  # at first, each multiplies its share of the start
                if name == "beta":
                    H[row, :k] += D[:, :-j] @ worth[j:]
                else:
                    later = worth[j:] * negative[:-j] if name == "gamma" else worth[j:]
                    H[row, moved] += E[:, :-j] @ (twice[:-j] * later)
                    of_square[:-j] += x[row] * later
        H[:, :n] += early[:, None] * of_start
        H[:n, :n] += early @ x * start_bend
        H[moved, moved] += (E * ((w / 2 - bend) * precision + of_square)).dot(E.T)
        if self.sizes["premium"]:
            H[n - 1, :k] -= D @ (l_e + twice * of_square)
        value = _shocks.log_density(z2, c.nu).sum()
        if c.nu:
            g[k], curvature, dw = _shocks.by_tails(z2, value, c.nu)
            H[k, :k], H[k, k] = D @ (dw * z2 * precision) / 2, curvature / 2
            H[k, moved] -= E @ (dw * pull)
        return value - np.log(h).sum() / 2, g, H + H.T

    def limits(self) -> tuple[Array, Array, Array]:
        """Gx is x with α + γ in place of γ."""
        G = np.eye(self.size)
        G[self.where["gamma"], self.where["alpha"]] += np.eye(self.sizes["gamma"], self.sizes["alpha"])
        low, high = self._ends(omega=(1e-9, np.inf), alpha=(0, np.inf), gamma=(0, np.inf))
        return G, low, high

    def guess(self, alpha: float, beta: float) -> Array:
        beta = beta if self.sizes["beta"] else 0.0
        return self._point(omega=1 - alpha - beta, alpha=alpha, beta=beta)

    def omega_in_units(self, scale: float) -> tuple[Array, float]:
        return scale**2 * np.eye(self.size)[self.where["omega"].start], 0
