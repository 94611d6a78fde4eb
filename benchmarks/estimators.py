"""The estimators against statsmodels and arch, from raw data to standard errors or a p-value."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from arch import arch_model
from arch.data import sp500
from arch.univariate import GARCH, ARCHInMean
from numpy.testing import assert_allclose
from statsmodels.tsa.api import ARIMA, VAR, adfuller

import coursekit as ck

from .timing import aim, in_turns, megabytes, table


class Race(NamedTuple):
    name: str
    times: float | None  # the aim
    samples: list[Any]
    ours: Callable[[Any], Any]
    peer: Callable[[Any], Any]
    agree: Callable[[Any, Any], None]


def same_estimates(ours: Any, peer: Any) -> None:
    """To a quarter of a standard error: the optimisers stop at different points."""
    (b, se), (theirs, _) = np.array(ours), np.array(peer)
    assert np.all(np.abs(b - theirs) < se / 4), (ours, peer)


def arma(process: ck.ARMA, T: int, times: float | None) -> Race:
    p, q = len(process.phi), len(process.theta)
    order = [*range(1, p + q + 1), 0]

    def ours(y: Any) -> Any:
        return (fit := ck.fit_arma(y, p, q)).params, fit.se

    def peer(y: Any) -> Any:
        return (fit := ARIMA(y, order=(p, 0, q)).fit()).params[order], fit.bse[order]

    samples = [process.simulate(T, seed).to_numpy() for seed in range(21)]
    return Race(f"Exact ARMA({p}, {q}), T = {T:,}", times, samples, ours, peer, same_estimates)


def adf() -> Race:
    def ours(y: Any) -> Any:
        return (test := ck.adf(y)).statistic, test.lags, test.pvalue

    def peer(y: Any) -> Any:
        statistic, pvalue, lags, *_ = adfuller(y)
        return statistic, lags, pvalue

    def agree(ours: Any, peer: Any) -> None:
        assert_allclose(ours[:2], peer[:2], rtol=1e-9)
        assert_allclose(ours[2], peer[2], atol=0.02)  # theirs is for an infinite sample

    walks = [ck.ARMA(0.4).simulate(500, seed).cumsum().to_numpy() for seed in range(51)]
    return Race("ADF with a lag search, T = 500", 10, walks, ours, peer, agree)


def bands() -> Race:
    def ours(Y: Any) -> Any:
        responses: Any = ck.fit_var(Y, 3).irf(20, bands="bootstrap", draws=1000, seed=0)
        return responses.values, responses.upper - responses.lower

    def peer(Y: Any) -> Any:
        lower, upper = (fit := VAR(Y).fit(3)).irf_errband_mc(orth=True, repl=1000, steps=20)
        return fit.orth_ma_rep(20), upper - lower

    def agree(ours: Any, peer: Any) -> None:
        assert_allclose(ours[0], peer[0], atol=1e-9)
        assert_allclose(np.median(ours[1][1:] / peer[1][1:]), 1, atol=0.15)  # theirs draws normal errors

    Y = ck.datasets.load("us_macro").loc["1960":"2015", ["inflation", "unemployment", "funds_rate"]]
    return Race("VAR(3) in three series, 1,000 draws for bands", 50, [Y.to_numpy()] * 3, ours, peer, agree)


def daily_returns() -> dict[str, Any]:
    prices = {"S&P 500": sp500.load()["Adj Close"], "oil": ck.datasets.load("oil").price}
    changes = {name: 100 * np.log(price).diff().dropna() for name, price in prices.items()}
    return {"DEM/GBP": ck.datasets.load("dem_gbp").change} | changes


def garch(name: str, r: Any, gjr: bool) -> Race:
    dist: Any = "t" if gjr else "normal"

    def ours(r: Any) -> Any:
        return (fit := ck.fit_garch(r, dist=dist, asymmetric=gjr)).params, fit.se.fillna(np.inf)

    def peer(r: Any) -> Any:
        fit = arch_model(r, o=int(gjr), dist=dist).fit(disp="off", cov_type="classic", backcast=r.var(ddof=0))
        return fit.params, fit.std_err

    title = f"{'GJR with t draws' if gjr else 'GARCH(1, 1)'} on {name}, T = {len(r):,}"
    return Race(title, None if gjr else 5, [r] * 21, ours, peer, same_estimates)


def garch_in_mean(name: str, r: Any) -> Race:
    def ours(r: Any) -> Any:
        return (fit := ck.fit_garch(r, in_mean=True)).params, fit.se.fillna(np.inf)

    def peer(r: Any) -> Any:
        model = ARCHInMean(r, volatility=GARCH(), form="var")
        fit = model.fit(disp="off", cov_type="classic", backcast=r.var(ddof=0))
        return fit.params, fit.std_err

    return Race(f"GARCH-in-mean on {name}, T = {len(r):,}", 1, [r] * 21, ours, peer, same_estimates)


def races() -> Iterator[Race]:
    yield from (arma(ck.ARMA(0.7, 0.3), T, times) for T, times in [(500, 10), (5000, 25)])
    yield arma(ck.ARMA([1.1, -0.5], [0.4, 0.2]), 500, None)
    yield from (adf(), bands())
    yield from (garch(name, r, False) for name, r in daily_returns().items())
    yield garch("S&P 500", daily_returns()["S&P 500"], True)
    yield from (garch_in_mean(name, r) for name, r in daily_returns().items())


def raced(races: Iterable[Race]) -> str:
    rows = []
    with warnings.catch_warnings(action="ignore"):
        for name, times, samples, ours, peer, agree in races:
            for sample in {id(sample): sample for sample in samples}.values():
                agree(ours(sample), peer(sample))
            rounds = [(partial(ours, sample), partial(peer, sample)) for sample in samples]
            fast, slow = in_turns(rounds)
            verdict = aim(f"{times}", slow / fast >= times) if times else ""
            rows.append([name, fast, slow, slow / fast, verdict, *map(megabytes, rounds[0])])
    return table(["", "ms", "Peer's ms", "Times faster", "Aim", "MB", "Peer's MB"], rows)


def measure() -> str:
    return raced(races())
