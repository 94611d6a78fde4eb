"""Choosing the lag order of a VAR."""

import numpy as np
import pandas as pd

from ..basics._regression import penalties
from ..plumbing._inputs import Data, choice, whole
from ..plumbing._results import Report, Result, figure, pvalue_text, sample_text, starred
from ..plumbing._tests import Test, chi_squared
from ._fit import VARFit
from ._sample import TRENDS, Sample, lag_names, lags_of, prepared, triangle

CRITERIA = ("aic", "hq", "bic", "fpe")


class LagOrders(Result):
    """`.aic`, `.hq`, `.bic` and `.fpe` by lag order, each criterion's choice, and likelihood-ratio tests."""

    def __init__(self, sample: Sample, most: int) -> None:
        y, d, n = sample.Y.to_numpy(), len(sample.term_names), len(sample.names)
        columns = np.hstack([sample.terms[most:], lags_of(y, most), y[most:]])
        R = triangle(columns, sample.term_names + lag_names(sample.names, most) + sample.names)
        self._sample, self._most, self.nobs, T = sample, most, len(columns), len(columns)
        self._k = k = pd.Series(d + n * np.arange(most + 1)).rename_axis("p")  # regressors in an equation
        left = (R[regressors:, -n:] for regressors in k)  # what they leave of y, in other coordinates
        self._logdet = pd.Series([np.linalg.slogdet(e.T @ e / T)[1] for e in left], k.index)
        self.aic, self.hq, self.bic = (
            (self._logdet + penalties(T)[name] * n * k / T).iloc[1:].rename(name.upper())
            for name in CRITERIA[:3]
        )
        self._log_fpe = (self._logdet + n * np.log((T + k) / (T - k))).iloc[1:]
        self.fpe = np.exp(self._log_fpe.clip(upper=700)).rename("FPE")

    def order(self, criterion: str = "bic") -> int:
        """The p at which `"aic"`, `"hq"`, `"bic"` or `"fpe"` is lowest."""
        choice(criterion, "criterion", CRITERIA)
        return int((self._log_fpe if criterion == "fpe" else getattr(self, criterion)).idxmin())

    def best(self, criterion: str = "bic") -> VARFit:
        """The VAR of that order, fitted again to all the rows that it can use."""
        return VARFit(self._sample, self.order(criterion))

    def test(self, smaller: int, larger: int) -> Test:
        """The likelihood ratio (T − k) log(|Σ̂ smaller| / |Σ̂ larger|), with Sims' (1980) allowance for the k
        regressors in each equation of the larger model."""
        larger = whole(larger, "The larger order", 1, self._most)
        smaller = whole(smaller, "The smaller order", 0, larger - 1)
        LR = float((self.nobs - self._k[larger]) * (self._logdet[smaller] - self._logdet[larger]))
        lags = f"lag {larger}" if smaller + 1 == larger else f"lags {smaller + 1} to {larger}"
        return Test(
            f"Likelihood-ratio test of a VAR({smaller}) against a VAR({larger})",
            LR,
            null=f"every coefficient at {lags} is zero",
            alternative=f"a VAR({smaller}) is too short",
            _distribution=chi_squared(len(self._sample.names) ** 2 * (larger - smaller)),
            _notes=[self._rows()],
        )

    def _rows(self) -> str:
        return sample_text(self._sample.Y.iloc[self._most :, 0])

    def to_frame(self) -> pd.DataFrame:
        table = pd.DataFrame({name.upper(): getattr(self, name) for name in CRITERIA})
        tests = [self.test(p - 1, p) for p in table.index]
        table["LR for lag p"], table["p-value"] = [t.statistic for t in tests], [t.pvalue for t in tests]
        return table

    def _report(self) -> Report:
        table, picks = self.to_frame(), {name: self.order(name) for name in CRITERIA}
        for name, best in picks.items():
            table[name.upper()] = [starred(figure(v), p == best) for p, v in getattr(self, name).items()]
        table["LR for lag p"] = table["LR for lag p"].map("{:.2f}".format)
        table["p-value"] = table["p-value"].map(pvalue_text)
        chosen = "; ".join(f"{name.upper()} picks {p}" for name, p in picks.items())
        return Report("Lag order of the VAR", table, [f"* {chosen}.", self._rows()])


def select_var(
    Y: Data, max_p: int = 8, trend: str = "const", *, seasons: int | None = None, exog: Data = None
) -> LagOrders:
    """Score the orders 1 to `max_p`, all on the same T rows, by log|Σ̂| + C(T) × coefficients / T.

    Here Σ̂ divides by T, and C(T) is 2 for AIC, 2 log log T for HQ and log T for BIC. Akaike's final
    prediction error is |Σ̂| ((T + k)/(T − k))ⁿ, with k regressors in each of the n equations.

    >>> import coursekit as ck
    >>> select_var(ck.VAR([[0.5, 0.2], [0, 0.8]]).simulate(500, seed=1)).order("bic")
    1
    """
    sample = prepared(Y, TRENDS[choice(trend, "trend", TRENDS)], seasons, exog)
    return LagOrders(sample, sample.order(max_p, "max_p"))
