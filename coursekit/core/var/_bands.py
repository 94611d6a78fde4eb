"""Ways to measure the sampling error of responses and variance shares. All work on a batch of draws."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..plumbing._inputs import Array, choice, generator, probability, whole
from ..plumbing._progress import progress
from ..plumbing._results import normal_quantile
from ._algebra import companion, run
from ._equations import Equations
from ._responses import Banded
from ._sample import lags_of
from ._tracer import Tracer

_NUDGE = 1e-2  # of a standard error


def delta(fit: Equations, tracer: Tracer) -> Array:
    """Standard errors √(g′Vg), with the gradient g taken numerically.

    The estimation error is a sum of independent parts of known size. Nudge the estimates along each, both
    ways, and add up the squared slopes, a batch at a time.
    """
    (k, n), P = fit._b.shape, np.linalg.cholesky(fit.sigma)
    rows, columns = np.triu_indices(n)
    sizes = np.where(rows == columns, 0.5**0.5, 1) / np.sqrt(fit.nobs)
    parts, variance = k * n + len(rows) + fit._in_beta, np.zeros(1)
    batch = max(1, 1_000_000 // (parts + (fit.p + tracer.horizon) * n * len(tracer.names)))
    for done in progress(range(0, parts, batch), "Delta method"):
        which = np.eye(min(batch, parts - done), parts, done)
        on_b, on_sigma, z = np.split(which, [k * n, k * n + len(rows)], axis=1)
        S = np.zeros((len(z), n, n))
        S[:, rows, columns] = on_sigma * sizes
        d_b, d_sigma = fit._root @ on_b.reshape(len(z), k, n) @ P.T, P @ (S + S.mT) @ P.T
        up, down = (
            tracer.draws(fit._lags(fit._b + h * d_b, h * z), fit.sigma + h * d_sigma)
            for h in (_NUDGE, -_NUDGE)
        )
        if not len(up) == len(down) == len(d_b):
            raise ValueError('The scheme is too fragile for the delta method here. Try bands="bootstrap".')
        variance = variance + np.sum((up - down) ** 2, axis=0)
    return np.sqrt(variance) / (2 * _NUDGE)


def monte_carlo(fit: Equations, draws: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Σ from an inverse Wishart distribution, and then the coefficients from N(b̂, Σ ⊗ (X′X)⁻¹)."""
    (k, n), df = fit._b.shape, fit._df
    L = np.tril(rng.standard_normal((draws, n, n)), -1)  # LL′ is Wishart, by Bartlett's decomposition
    L[:, range(n), range(n)] = np.sqrt(rng.chisquare(df - np.arange(n), (draws, n)))
    root = np.linalg.cholesky(fit._squares) @ np.linalg.inv(L).mT
    b = fit._b + fit._root @ rng.standard_normal((draws, k, n)) @ root.mT
    return fit._lags(b, rng.standard_normal((draws, fit._in_beta))), root @ root.mT


def resampled(e: Array, length: int, draws: int, rng: np.random.Generator) -> Array:
    """Runs of `length` consecutive rows of e, drawn with replacement and laid end to end.

    Rows near either end of e are in fewer runs. So that every new row has mean zero, the s-th row of a run
    loses the mean of the s-th rows of all the runs (Brüggemann, Jentsch and Trenkler 2016).
    """
    runs, (which, s) = sliding_window_view(e, length, axis=0), np.divmod(np.arange(len(e)), length)
    starts = rng.integers(len(runs), size=(draws, which[-1] + 1))
    return e.take(starts.take(which, axis=1) + s, axis=0) - runs.mean(axis=0).T[s]


def block_rows(T: int, given: int | None) -> int:
    """By default 5.03 T^¼, the rule of Jentsch and Lunsford (2019), but at most a quarter of the sample."""
    if given is None:
        return max(1, min(round(5.03 * T**0.25), T // 4))
    return whole(given, "block_length", 1, T // 2)


def bootstrap(
    fit: Equations,
    draws: int,
    rng: np.random.Generator,
    phi: Array | None = None,
    length: int = 1,
    rows: Array | None = None,
) -> tuple[Array, ...]:
    """Rebuild the sample from its first p rows and resampled rows of residuals, and fit the model again.

    Blocks of a greater `length` keep calm and stormy spells together, and so allow for a changing variance.
    If another `phi` is to generate the samples, the constant and other terms are fitted to suit it.
    Any further `rows` are resampled with their residuals, and their means come after Φ and Σ.
    """
    (T, n), p, e = fit.resid.shape, fit.p, fit.resid.to_numpy()
    if abs(fit.process.eigenvalues[0]) > 1e4 ** (1 / T):
        raise ValueError('The fitted model is explosive, so its samples blow up. Try bands="delta", or logs.')
    e = e * np.sqrt(T / (T - len(fit._b)))
    e = e if rows is None else np.hstack([e, rows])
    y, terms = fit._sample.Y.to_numpy(), fit._sample.terms[p:]
    steady, phi = terms @ fit._on_terms, fit.phi if phi is None else phi
    Q = np.linalg.qr(terms)[0]
    steady += Q @ (Q.T @ lags_of(y, p) @ (fit.phi - phi).mT.reshape(-1, n))
    batch, found = max(1, 250_000 // (T * n), min(250, 2_000_000 // (T * n))), []
    few = 1 + 500_000 // (T * n * (p + 1))  # a fit copies its sample for each lag
    for done in progress(range(0, draws, batch), "Bootstrap"):
        errors = resampled(e, length, min(batch, draws - done), rng)
        samples = run(phi, y[:p], steady + errors[..., :n])
        for i in range(0, len(samples), few):
            means = [] if rows is None else [errors[i : i + few, :, n:].mean(axis=1)]
            found.append([*fit._refit(samples[i : i + few]), *means])
    return tuple(map(np.concatenate, zip(*found, strict=True)))


def _less_bias(phi: Array, bias: Array) -> Array:
    """Take off as much of the bias as leaves the VAR stable. One that is unstable already is left alone."""

    def stable(share: float) -> bool:
        return bool(np.abs(np.linalg.eigvals(companion(phi - share * bias))).max() < 1)

    if not stable(0):
        return phi
    return phi - bias * next(share for share in (1, 0.8, 0.6, 0.4, 0.2, 0) if stable(share))


def bias_corrected(
    fit: Equations, draws: int, rng: np.random.Generator, rows: Array | None = None
) -> tuple[Array, ...]:
    """Kilian's (1998) bootstrap. A first round finds the bias of Φ̂, which is taken off before a second
    round, and again off each of its estimates."""
    if fit.process._rank is not None:
        raise ValueError('The bias correction is for a VAR. For a VECM, use bands="bootstrap".')
    bias = bootstrap(fit, draws, rng)[0].mean(axis=0) - fit.phi
    phi, *rest = bootstrap(fit, draws, rng, _less_bias(fit.phi, bias), rows=rows)
    return np.array([_less_bias(phi[i], bias) for i in progress(range(draws), "Correcting")]), *rest


DRAWN: dict[str, Callable[..., tuple[Array, ...]]] = {
    "posterior": monte_carlo,
    "monte_carlo": monte_carlo,
    "bootstrap": bootstrap,
    "bias_corrected": bias_corrected,
    "block": bootstrap,
}
_WORDS = {"monte_carlo": "Monte Carlo", "bias_corrected": "bias-corrected", "block": "block-bootstrap"}


def _band(kind: str, level: float) -> str:
    return f"{100 * level:g}% {_WORDS.get(kind, kind)} band"


def add_margin(result: Banded, se: Array, kind: str, level: float, limits: Any = (-np.inf, np.inf)) -> None:
    """The band of estimate ± z × se."""
    margin, result.se, result._band = normal_quantile(level) * se, se, _band(kind, level)
    result.lower, result.upper = np.clip([result.values - margin, result.values + margin], *limits)


def add_percentiles(
    result: Banded, tracer: Tracer, drawn: tuple[Array, ...], kind: str, level: float
) -> None:
    """Put the result between the quantiles of what these draws of Φ and Σ give."""
    many, draws = tracer.draws(*drawn), len(drawn[0])
    result.se = np.array([at_one_horizon.std(axis=0, ddof=1) for at_one_horizon in many.swapaxes(0, 1)])
    many.sort(axis=0)  # in place, as the draws may take tens of megabytes
    edges = np.quantile(many, [(1 - level) / 2, (1 + level) / 2], axis=0, overwrite_input=True)
    (result.lower, result.upper), result._band = edges, _band(kind, level)
    if len(many) < draws:
        result._notes.append(f"The scheme had no solution in {draws - len(many)} of the {draws:,} draws.")


def add_bands(
    result: Banded,
    fit: Equations,
    tracer: Tracer,
    bands: str | None,
    *,
    draws: int,
    seed: Any,
    level: float,
    block_length: int | None,
) -> None:
    """Give the tracer's result the bands that were asked for, if any."""
    kind = None if bands is None else choice(bands, "bands", fit._bands)
    if block_length is not None and kind != "block":
        raise ValueError('block_length belongs to the block bootstrap: use bands="block".')
    if kind is None:
        return
    draws, level, rng = whole(draws, "draws", 10, 100_000), probability(level), generator(seed)
    rows = tracer.scheme._rows
    if kind == "anderson_rubin" or (kind == "delta" and rows is not None):
        return tracer.scheme._delta(result, fit, tracer, kind, level)
    if kind == "delta":
        if tracer.scheme._set(tracer.model) is not None:
            raise ValueError('Signs give a set of models, which has no derivative. Use bands="monte_carlo".')
        return add_margin(result, delta(fit, tracer), kind, level, tracer.limits)
    if rows is not None and DRAWN[kind] is monte_carlo:
        raise ValueError(
            'Those draws would take the identification as certain. Use ck.fit_var, with bands="delta" or '
            '"block".'
        )
    draw = DRAWN[kind] if rows is None else partial(DRAWN[kind], rows=rows)
    if kind == "block":
        draw = partial(draw, length=(length := block_rows(fit.nobs, block_length)))
        result._notes.append(f"The residuals were resampled in blocks of {length}.")
    try:
        add_percentiles(result, tracer, draw(fit, draws, rng), kind, level)
    except np.linalg.LinAlgError:
        raise ValueError("The sample is too short for bands with this many lags. Use fewer.") from None
