"""The likelihood of a GARCH model."""

from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from ..arma._newton import hessian, jacobian
from ..basics._lags import divide
from ..plumbing._inputs import Array
from . import _shocks
from ._process import recursion


class Coefficients(NamedTuple):
    mu: float
    premium: float
    omega: float
    alpha: Array
    gamma: Array
    beta: Array
    nu: float | None

    @property
    def ar(self) -> Array:
        """The polynomial 1 − β(L)."""
        return np.array([1.0, *(-b for b in self.beta.tolist())])


class Likelihood:
    """log L as a function of x = (μ, premium, ω, α, γ, β, 1/ν), of which `sizes` says how many are present.

    Before the sample, ε² and σ² equal the mean square of the residuals. With `conditional`, the first returns
    are taken as given instead, and their σ² is the model's own mean.
    """

    def __init__(self, r: Array, sizes: dict[str, int], *, conditional: bool) -> None:
        self.r, self.sizes, self.m = r, sizes, max(sizes["alpha"], sizes["beta"])
        ends = list(accumulate(sizes.values()))
        self.where = {
            name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)
        }
        self.skipped, self.size, self.mean = self.m if conditional else 0, ends[-1], r.mean()

    def split(self, x: Array) -> Coefficients:
        mu, premium, omega, alpha, gamma, beta, inverse = [x[part] for part in self.where.values()]
        nu = 1 / min(max(inverse[0], 1e-4), 0.495) if len(inverse) else None
        return Coefficients(
            sum(mu.tolist()), sum(premium.tolist()), omega.item(), alpha=alpha, gamma=gamma, beta=beta, nu=nu
        )

    def is_calm(self, x: Array) -> bool:
        """Whether shocks have no effect on the variance."""
        return not x[self.where["alpha"].start : self.where["gamma"].stop].any()

    def _lagged(self, values: Array, start: float, count: int) -> list[Array]:
        padded = np.empty(self.m + len(values))
        padded[: self.m], padded[self.m :] = start, values
        return [padded[self.m - j : -j] for j in range(1, count + 1)]

    def _drivers(
        self, c: Coefficients, squares: Array, negative: Array, start: float
    ) -> tuple[list[Array], Array]:
        """What α and γ multiply, and all that feeds σ²(t) but ω and its own lags inside the sample."""
        columns = self._lagged(squares, start, len(c.alpha))
        columns += self._lagged(squares * negative, start / 2, len(c.gamma)) if len(c.gamma) else []
        first, *rest = map(mul, c.alpha.tolist() + c.gamma.tolist(), columns)
        total, beta = sum(rest, first), c.beta.tolist()
        for t in range(len(beta)):
            total[t] += start * sum(beta[t:])
        return columns, total

    def start(self, c: Coefficients) -> float:
        e = self.r - (c.mu + c.premium)  # the returns have been scaled to variance one
        return float(e @ e / len(e))

    def paths(self, c: Coefficients, r: Array) -> tuple[Array, Array]:
        """ε and σ². Unless σ² feeds back into the mean, the recursion is one linear filter."""
        if c.premium:
            e, h = recursion(
                r - c.mu,
                float(c.omega),
                alpha=c.alpha,
                gamma=c.gamma,
                beta=c.beta,
                start=self.start(c),
                premium=float(c.premium),
            )
            return e, np.maximum(h, 1e-12)
        e = r - c.mu
        inputs = c.omega + self._drivers(c, e * e, e < 0, self.start(c))[1]
        if self.skipped:
            mean = c.omega / max(1 - c.alpha.sum() - c.gamma.sum() / 2 - c.beta.sum(), 1e-6)
            inputs[: self.m] = mean * (1 - np.r_[0, c.beta, np.zeros(self.m)].cumsum()[: self.m])
        return e, divide(inputs, c.ar).clip(1e-12, 1e100)

    def terms(self, x: Array) -> Array:
        """Each period's log f(ε/σ) − log σ."""
        c = self.split(x)
        e, h = self.paths(c, self.r)
        with np.errstate(over="ignore"):
            return (_shocks.log_density(np.minimum(e * e / h, 1e100), c.nu) - np.log(h) / 2)[self.skipped :]

    def value(self, x: Array) -> float:
        return float(self.terms(x).sum())

    def if_constant(self, x: Array) -> float:
        """log L with the same mean and tails, and the sample's variance throughout."""
        c = self.split(x)
        return float(_shocks.log_density((self.r[self.skipped :] - c.mu) ** 2, c.nu).sum())

    def derivatives(self, x: Array) -> tuple[float, Array, Array]:
        """log L, its gradient and its Hessian. The formulas equal the numerical derivatives, and are faster.

        The derivatives D of σ² obey the same recursion as σ² itself, each fed by what its coefficient
        multiplies. The chain rule then runs through σ², and for μ also through ε.
        """
        if self.sizes["premium"] or self.skipped:
            return self.value(x), jacobian(self.value, x), hessian(self.value, x, 3e-5)
        c, k, has_mu = self.split(x), self.size - self.sizes["nu"], self.sizes["mu"]
        e, start, ar = self.r - c.mu, self.start(c), c.ar
        columns, inputs = self._drivers(c, squares := e * e, negative := e < 0, start)
        h = divide(c.omega + inputs, ar).clip(1e-12, 1e100)
        first = -2 * e.mean() if has_mu else 0
        by_mu, through_mu = self._drivers(c, -2 * e, negative, first) if has_mu else ([], e)
        feeds = [through_mu] if has_mu else []
        feeds += [np.ones(len(e)), *columns, *self._lagged(h, start, len(c.beta))]
        D = divide(np.array(feeds).T, ar).T

        z2, pull = squares / h, e / h
        w = _shocks.weight(z2, c.nu)
        bend = w - w * w * z2 / (c.nu + 1) if c.nu else w  # the derivative of w z² with respect to z²
        l_h = (w * z2 - 1) / (2 * h)
        g, H = np.zeros(self.size), np.zeros((self.size, self.size))  # half of H, until it is mirrored
        g[:k], H[:k, :k] = D @ l_h, D * ((1 - (w + bend) * z2) / (4 * h * h)) @ D.T
        worth = divide(l_h[::-1], ar)[::-1].copy()  # of a nudge to the recursion's input in each period
        for j, row in enumerate(range(k - len(c.beta), k), 1):
            H[row, :k] += D[:, :-j] @ worth[j:]
            H[row, 0] += first * worth[:j].sum()
        if has_mu:
            g[0] += np.sum(w * pull)
            H[0, :k] -= D @ (bend * pull / h)
            H[0, 2 : 2 + len(by_mu)] += [worth @ column for column in by_mu]
            H[0, 0] += worth @ self._drivers(c, np.ones(len(e)), negative, 1)[1] + np.sum((w / 2 - bend) / h)
        value = _shocks.log_density(z2, c.nu).sum()
        if c.nu:
            down, up = (_shocks.log_density(z2, 1 / (1 / c.nu + d)).sum() for d in (-2e-5, 2e-5))
            g[k], H[k, k] = (up - down) / 4e-5, (up - 2 * value + down) / 8e-10
            dw = (3 - z2) * (c.nu / (c.nu - 2 + z2)) ** 2  # of w, with respect to 1/ν
            H[k, :k] = D @ (dw * z2 / (2 * h))
            if has_mu:
                H[k, 0] += dw @ pull
        return value - np.log(h).sum() / 2, g, H + H.T

    def limits(self) -> tuple[Array, Array, Array]:
        """G, and the least and greatest values of Gx, which is x with α + γ in place of γ."""
        G = np.eye(self.size)
        G[self.where["gamma"], self.where["alpha"]] += np.eye(self.sizes["gamma"], self.sizes["alpha"])
        free, positive = (-np.inf, np.inf), (0, np.inf)
        ends = {
            "mu": free,
            "premium": free,
            "omega": (1e-9, np.inf),
            "beta": (0, 0.9999),
            "nu": (1 / 500, 1 / 2.05),
        }
        low, high = np.array([ends.get(name, positive) for name, n in self.sizes.items() for _ in range(n)]).T
        return G, low, high

    def guess(self, alpha: float, beta: float) -> Array:
        """A start at which the model's variance is the sample's."""
        beta = beta if self.sizes["beta"] else 0.0
        values = {"mu": self.mean, "omega": 1 - alpha - beta, "alpha": alpha, "beta": beta, "nu": 1 / 8}
        return np.array([values.get(name, 0) / n for name, n in self.sizes.items() for _ in range(n)])
