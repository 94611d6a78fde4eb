"""Least squares with classic, White and HAC standard errors, and the Breusch-Godfrey test."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from ..plumbing._data import beside, sample
from ..plumbing._inputs import Array, Data, choice, flag, number, probability, whole
from ..plumbing._names import joined
from ..plumbing._results import Report, Result, estimates, rounded, sample_text
from ..plumbing._tests import NORMAL, Distribution, Test, chi_squared, fisher, student
from ._fixed_b import fixed_b as fixed_b_distribution
from ._fixed_b import fixed_b_joint
from ._hac import KERNELS, andrews_bandwidth, chosen_bandwidth, long_run_covariance
from ._lags import lag_matrix
from ._wald import hypothesis, large_sample_f, wald


def orthogonalise(X: Array, names: list[str]) -> tuple[Array, Array]:
    """X = QR with Q′Q = I, which is safer than inverting X′X. Names a regressor that adds nothing."""
    Q, R = np.linalg.qr(X)
    redundant = np.abs(np.diag(R)) <= 1e-11 * np.linalg.norm(X, axis=0)
    if redundant.any():
        raise ValueError(
            f"The regressor {names[redundant.argmax()]} is constant or a combination of the others, "
            "so its coefficient cannot be estimated. Leave it out."
        )
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"Two regressors are called {twice}. Rename one of them.")
    return Q, R


def residuals(y: Array, Q: Array, name: str) -> Array:
    """What the orthonormal columns of Q leave of y. There must be something."""
    e = y - Q @ (Q.T @ y)
    if np.linalg.norm(e) <= 1e-13 * np.linalg.norm(y):
        raise ValueError(
            f"The model explains {name} exactly. The series is deterministic, with no shocks to study."
        )
    return e


def penalties(n: int) -> dict[str, float]:
    """What each information criterion adds to −2 log L for one more parameter."""
    return {"aic": 2, "hq": 2 * np.log(np.log(n)), "bic": np.log(n)}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OLSFit(Result):
    """`.params`, `.se`, their covariance matrix `.cov`, `.resid`, `.fitted`, `.r2` and `.nobs`.

    `.bandwidth` is the one used for HAC errors, else None.
    """

    params: pd.Series
    se: pd.Series
    cov: pd.DataFrame
    resid: pd.Series
    fitted: pd.Series
    r2: float
    nobs: int
    bandwidth: float | None
    _y: pd.Series
    _X: Array
    _errors: str
    _kernel: str

    def _null(self, fixed_b: bool, m: int = 0) -> Distribution:
        """The distribution of a t ratio, or of the F ratio for m coefficients."""
        if not flag(fixed_b, "fixed_b"):
            if self._errors != "classic":
                return large_sample_f(m) if m else NORMAL
            df = self.nobs - len(self.params)
            return fisher(m, df) if m else student(df)
        if self.bandwidth is None:
            raise ValueError('Fixed-b critical values belong to HAC errors. Fit again with cov="hac".')
        if self.bandwidth > self.nobs:
            raise ValueError(f"Fixed-b needs a bandwidth of at most the sample size, {self.nobs}.")
        setting = self._kernel, self.bandwidth, self.nobs
        return fixed_b_joint(*setting, m) if m else fixed_b_distribution(*setting)

    def interval(self, level: float = 0.95, *, fixed_b: bool = False) -> pd.DataFrame:
        """The columns `lower` and `upper`: estimate ± critical value × standard error.

        With `fixed_b`, the critical value allows for the noise in a HAC standard error.
        """
        margin = self._null(fixed_b).inverse((1 - probability(level)) / 2) * self.se
        return pd.DataFrame({"lower": self.params - margin, "upper": self.params + margin})

    def test(self, name: str | Iterable[str], value: Data = 0, *, fixed_b: bool = False) -> Test:
        """The two-sided t test that the coefficient called `name` equals `value`.

        For a list of m names it is Wald's (1943) joint test, F = (b − value)′ V⁻¹ (b − value) / m, where V is
        their part of `.cov`, and `value` is one number or one for each. With classic errors, t and F are
        compared with t(T − k) and F(m, T − k), and with robust errors with N(0, 1) and F(m, ∞) = χ²(m) / m.

        >>> fit = ols([1, 3, 2, 5, 4], [1, 2, 3, 4, 5])
        >>> round(fit.test(["const", "x"], [0, 1]).statistic, 3)  # (4 − 3.6) / 2 ÷ (3.6 / 3)
        0.167
        """
        if pd.api.types.is_list_like(name) and not isinstance(name, dict | set):
            return self._joint_test(hypothesis(name, value, list(self.params.index)), fixed_b)
        name = choice(name, "The name of the coefficient", list(self.params.index))
        t = float((self.params[name] - number(value, "value")) / self.se[name])
        subject = "the constant" if name == "const" else f"the coefficient on {name}"
        return Test(
            f"t test in the regression of {self._y.name}",
            t,
            null=f"{subject} is {value:g}",
            alternative=f"{subject} is not {value:g}",
            _distribution=self._null(fixed_b),
            _side="both",
            _notes=[f"Standard errors: {self._errors}. {sample_text(self._y)}"],
        )

    def _joint_test(self, null: pd.Series, fixed_b: bool) -> Test:
        names = list(null.index)
        F = wald((self.params[names] - null).to_numpy(), self.cov.loc[names, names].to_numpy())
        values = [f"{value:g}" for value in null]
        if len(names) == 1:
            claim, other = f"coefficient on {names[0]} is {values[0]}", "it"
        else:
            same = f"{'both' if len(names) == 2 else 'all'} {values[0]}"
            claim = f"coefficients on {joined(names)} are {same if null.nunique() == 1 else joined(values)}"
            other = "at least one of them"
        return Test(
            f"F test in the regression of {self._y.name}",
            F,
            null=f"the {claim}",
            alternative=f"{other} has another value",
            _distribution=self._null(fixed_b, len(names)),
            _notes=[f"Standard errors: {self._errors}. {sample_text(self._y)}"],
        )

    def to_frame(self) -> pd.DataFrame:
        df = self.nobs - len(self.params) if self._errors == "classic" else None
        return estimates(self.params, self.se, df)

    def _report(self) -> Report:
        notes = [sample_text(self._y), f"R² = {self.r2:z.4f}. Standard errors: {self._errors}."]
        return Report(f"OLS regression of {self._y.name}", rounded(self.to_frame()), notes)


def ols(
    y: Data,
    X: Data,
    constant: bool = True,
    cov: str = "classic",
    kernel: str = "bartlett",
    lags: int | None = None,
    bandwidth: float | None = None,
) -> OLSFit:
    """Regress y on X: b = (X′X)⁻¹X′y. With `X=None` the constant is the only regressor.

    `cov="classic"` gives s²(X′X)⁻¹. `"white"` and `"hac"` give T (X′X)⁻¹ Ω (X′X)⁻¹, where Ω is the variance
    or the long-run variance of x(t)e(t), with no small-sample factor. For `"hac"`, `kernel` is `"bartlett"`,
    `"parzen"` or `"qs"`; `lags=L` means `bandwidth=L+1`; and with neither, Andrews' rule decides.

    >>> ols([1, 3, 2, 5, 4], [1, 2, 3, 4, 5]).params.round(2).to_dict()
    {'const': 0.6, 'x': 0.8}
    """
    choice(cov, "cov", ["classic", "white", "hac"])
    choice(kernel, "kernel", KERNELS)
    if cov != "hac" and (lags is not None or bandwidth is not None):
        raise ValueError(
            'lags and bandwidth belong to HAC errors: add cov="hac". For lags of X, use ck.lagged.'
        )
    bandwidth = chosen_bandwidth(lags, bandwidth)
    data = beside(y, X)
    names = ["const", *data.columns[1:]] if flag(constant, "constant") else list(data.columns[1:])
    if not names:
        raise ValueError("There is nothing to regress on. Give X, or keep the constant.")
    data = sample(data, need=len(names) + 1)
    y, T = data.iloc[:, 0], len(data)
    X = np.column_stack([np.ones((T, int(bool(constant)))), data.to_numpy()[:, 1:]])

    Q, R = orthogonalise(X, names)
    b = solve_triangular(R, Q.T @ y.to_numpy())
    e = residuals(y.to_numpy(), Q, y.name)
    scores = Q * e[:, None]
    if cov == "classic":
        meat, errors = np.eye(len(b)) * (e @ e) / (T - len(b)), "classic"
    elif cov == "white":
        meat, errors = scores.T @ scores, "White"
    else:
        slopes = X[:, np.ptp(X, axis=0) > 0] if len(b) > 1 else X
        bandwidth = bandwidth or andrews_bandwidth(slopes * e[:, None] / e.std(), kernel)
        meat = T * long_run_covariance(scores, kernel, bandwidth)
        width = f"bandwidth {bandwidth:.3g}" if lags is None else f"{lags} lags"
        errors = f"HAC ({'quadratic spectral' if kernel == 'qs' else kernel.title()}, {width})"
    # X may hold a constant, or add up to one.
    centred = constant or np.allclose(Q @ Q.sum(axis=0), 1, rtol=0, atol=1e-9)
    bread = np.linalg.inv(R)
    V = pd.DataFrame(bread @ meat @ bread.T, names, names)

    return OLSFit(
        params=pd.Series(b, names),
        se=pd.Series(np.sqrt(np.diag(V)), names),
        cov=V,
        resid=pd.Series(e, y.index, name="residuals"),
        fitted=(y - e).rename("fitted"),
        r2=float(1 - e @ e / np.sum((y - y.mean() if centred else y) ** 2)),
        nobs=T,
        bandwidth=bandwidth,
        _y=y,
        _X=X,
        _errors=errors,
        _kernel=kernel,
    )


def breusch_godfrey(fit: OLSFit, lags: int) -> Test:
    """Breusch and Godfrey's test for autocorrelated regression errors, valid with lags of y in X.

    Regress the residuals on X and on their own lags (zero before the sample). T R² is χ²(lags).

    >>> import coursekit as ck
    >>> y = ck.ARMA(phi=[0.5, 0.3]).simulate(500, seed=1)
    >>> [breusch_godfrey(ols(y, ck.lagged(y, p)), lags=4).pvalue < 0.05 for p in (1, 2)]
    [True, False]
    """
    if not isinstance(fit, OLSFit):
        raise ValueError("breusch_godfrey takes the result of ck.ols. For other residuals use ck.ljung_box.")
    lags = whole(lags, "lags", 1, fit.nobs - len(fit.params) - 1)
    e = fit.resid.to_numpy()
    Q, _ = np.linalg.qr(np.column_stack([fit._X, lag_matrix(np.r_[np.zeros(lags), e], lags)[:, 1:]]))
    statistic = float(len(e) * np.sum((Q.T @ e) ** 2) / (e @ e))
    return Test(
        "Breusch-Godfrey test",
        statistic,
        null=f"the errors have no autocorrelation up to lag {lags}",
        alternative="the errors are autocorrelated",
        _distribution=chi_squared(lags),
        _notes=[sample_text(fit._y)],
    )
