"""What a fitted VAR and a fitted VECM have in common: both are a VAR in levels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._inputs import Data, whole
from ..plumbing._matching import Piece
from ..plumbing._tests import Test
from ._algebra import respond, run
from ._bands import add_bands
from ._correlation import hosking
from ._equations import Equations
from ._forecast import JointForecast
from ._responses import History, Responses, Shares, with_rest
from ._schemes import Reduced
from ._structure import Structure, structure
from ._tracer import ShareTracer, Tracer


class SystemFit(Equations):
    """Fitted equations, put to use: forecasts, a test of the residuals, and what shocks do."""

    _observed: pd.DataFrame | None = None  # in a FAVAR, the loadings of the whole panel

    @property
    def _y(self) -> pd.DataFrame:
        return self._sample.Y

    @property
    def _given(self) -> Sequence[Piece]:
        return self._sample.given

    def _reduced(self) -> Reduced:
        return replace(self.process._reduced(), fit=self)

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
        return structure(self._reduced(), identify, self.resid)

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
        block_length: int | None = None,
    ) -> Responses:
        """The responses Ψ(h) B to shocks of one standard deviation, for h = 0, …, horizon.

        `identify` is `"cholesky"` (recursive, in the order of the columns), a list of the names in another
        order, `"long_run"`, `"none"`, or the result of `zero_restrictions`, `ab_restrictions`,
        `sign_restrictions`, `external_instrument` or `changing_variance`. `cumulative` adds up the responses
        of all the variables, or of those that it names. With `unit`, each shock moves its own variable by one
        on impact.

        `bands` is `"delta"`, `"monte_carlo"`, `"bootstrap"`, `"bias_corrected"` or `"block"`. Only the last
        allows for volatility that clusters: it resamples `block_length` residuals at a time (Brüggemann,
        Jentsch and Trenkler 2016). For T residuals the default is 5.03 T^¼, or T / 4 if that is less.
        An instrument has `"anderson_rubin"` too, and a Bayesian VAR has only `"posterior"`.

        >>> import coursekit as ck
        >>> errors = [ck.GARCH(0.1, 0.2, 0.7).simulate(500, seed) for seed in (1, 2)]
        >>> fit = ck.fit_var(ck.VAR([[0.5, 0.2], [0, 0.8]]).filter(np.column_stack(errors)), p=1)
        >>> plain, block = (fit.irf(8, bands=kind, seed=0) for kind in ("bootstrap", "block"))
        >>> bool(block.se[0, 0, 0] > plain.se[0, 0, 0])
        True
        """
        tracer = Tracer(
            self._reduced(),
            horizon,
            identify,
            cumulative=cumulative,
            unit=unit,
            observed=self._observed,
        )
        result = tracer.responses()
        add_bands(result, self, tracer, bands, draws=draws, seed=seed, level=level, block_length=block_length)
        return result

    def fevd(
        self,
        horizon: int,
        identify: Any = "cholesky",
        bands: str | None = None,
        draws: int = 1000,
        seed: int | np.random.Generator | None = None,
        *,
        level: float = 0.95,
        cumulative: bool | Sequence[str] = False,
        block_length: int | None = None,
    ) -> Shares:
        """Each shock's share in the variance of the forecast errors, 1 to `horizon` steps ahead.

        If a variable is a change, such as growth, name it in `cumulative` for the shares in its level.

        The options for bands are those of `irf`, and the same seed gives the same draws. A delta band is cut
        off at 0 and 1. A share is a sum of squares, so drawn ones stay above 0 even if the truth is 0. To ask
        whether a shock matters at all, look at the bands of its responses.

        >>> import coursekit as ck
        >>> fit = ck.fit_var(ck.VAR([[0.5, 0.4], [0, 0.5]]).simulate(500, seed=1), p=1)
        >>> shares = fit.fevd(20, bands="bootstrap", seed=0, cumulative="y1")
        >>> shares.interval("y1", "y2").loc[20].round(1).tolist()  # the truth is 0.36
        [0.3, 0.5]
        """
        tracer = ShareTracer(self._reduced(), horizon, identify, cumulative)
        result = tracer.shares()
        add_bands(result, self, tracer, bands, draws=draws, seed=seed, level=level, block_length=block_length)
        return result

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
            _y=Y.iloc[p:],
            _baseline=baseline,
        )
