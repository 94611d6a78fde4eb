"""Break statistics that allow each regime its own error variance and autocorrelation.

They work on many regimes at once, so that their null distributions can be simulated. The arrays are
[regime, regressor, t], where each regime has its own length n, and is padded with zeros after that.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import matmul_toeplitz

from ..basics._hac import KERNELS
from ..plumbing._inputs import Array
from ._search import CHUNK

_TINY = 1e-13  # keeps a matrix invertible if a regressor is zero throughout a simulated regime
_GAP = 100  # zeros after a regime, which keep its two ends apart in a Fourier transform


def products(a: Array, b: Array) -> Array:
    """a @ b.mT, but faster for a few long rows."""
    return np.vecdot(a[..., None, :], b[..., None, :, :])


def _solve(A: Array, B: Array) -> Array:
    """A⁻¹B. Here and in `times`, NumPy's matrix routine would be slow for a 1 × 1 matrix."""
    return B / A if A.shape[-1] == 1 else np.linalg.solve(A, B)


def times(A: Array, B: Array) -> Array:
    return A * B if A.shape[-1] == 1 else A @ B


def _with_lag(g: Array, n: Array) -> tuple[Array, Array]:
    """g(t) and g(t−1), from each regime's second period to its last."""
    before = g.copy()
    before[np.arange(len(g)), :, n - 1] = 0
    return g[..., 1:], before[..., :-1]


def _bandwidth(v: Array, n: Array) -> Array:
    """Andrews' (1991) choice for the QS kernel, from an AR(1) for each row of v."""
    now, before = _with_lag(v, n)
    cross, squares = np.vecdot(now, before), np.vecdot(before, before)
    rho = np.clip(cross / (squares + _TINY), -0.97, 0.97)
    rss = np.vecdot(now, now) - 2 * rho * cross + rho**2 * squares
    weight = rss**2 / (1 - rho) ** 4 + _TINY**2
    alpha = np.vecdot(weight, 4 * rho**2 / (1 - rho) ** 4) / weight.sum(axis=1)
    return 1.3221 * (alpha * n) ** 0.2 + _TINY


def _kernel_sum(v: Array, bandwidth: Array) -> Array:
    """Σ Σ w(s − t) v(s) v(t)′ with the QS kernel's weights.

    For many regimes at once, as in a simulation, it is found to about five digits as a weighted mean of the
    periodogram. The kernel's transform is the parabola 3 (1 − f²/a²) / 4a, out to a = 0.6 / bandwidth cycles
    a period. A frequency f gets the sum of that over its aliases f, f ± 1, f ± 2, … that are in reach.
    """
    if len(v) == 1:
        return v @ matmul_toeplitz(KERNELS["qs"](np.arange(v.shape[-1]) / bandwidth), v[0].T)
    from scipy import fft  # slow to import

    length = 2 * fft.next_fast_len((v.shape[-1] + _GAP) // 2, real=True)
    f, a = fft.rfftfreq(length).astype(np.float32), (0.6 / bandwidth[:, None]).astype(np.float32)
    above, below = np.floor(a - f), np.floor(a + f)  # the aliases in reach, on each side of f
    count, middle = above + below + 1, f + (above - below) * 0.5
    window = count * (1 - (middle**2 + (count**2 - 1) / 12) * a**-2)
    window[:, [0, -1]] /= 2  # each other frequency also stands for its negative
    waves = fft.rfft(v, length)
    total = products((waves * window[:, None]).view(v.dtype), waves.view(v.dtype))
    return total * (1.5 / length / a[..., None])


def score_variance(g: Array, n: Array, cov: str) -> Array:
    """The variance of the sum of g over time: White's, or Andrews and Monahan's (1992) HAC estimate.

    The latter filters g by a VAR(1), applies the QS kernel with Andrews' bandwidth, and undoes the filter.
    """
    if cov == "white":
        return products(g, g)
    size, k = np.sqrt(np.vecdot(g, g).sum(axis=1))[:, None, None] + _TINY, g.shape[1]
    (now, before), identity = _with_lag(g / size, n), np.eye(k, dtype=g.dtype)
    A = _solve(products(before, before) + _TINY * identity, products(before, now)).mT
    if (large := (A**2).sum(axis=(1, 2)) > 0.97**2).any():  # no other can have a singular value above 0.97
        U, stretch, V = np.linalg.svd(A[large])
        A[large] = U * np.minimum(stretch, 0.97)[:, None] @ V
    v, back = now - times(A, before), _solve(identity - A, size * identity)
    total = _kernel_sum(v, _bandwidth(v, n - 1))
    return times(times(back, total), back.mT) * (n / np.maximum(n - 1 - k, 1))[:, None, None]


def _estimates(x: Array, y: Array, n: Array, cov: str) -> tuple[Array, Array]:
    """Each regime's b, and the inverse P of its covariance. With xx′ = CC′, the rows of Q are orthonormal."""
    identity = np.eye(x.shape[1], dtype=x.dtype)
    xx = products(x, x) + _TINY * identity
    C = np.sqrt(xx) if len(identity) == 1 else np.linalg.cholesky(xx)
    Q = times(back := _solve(C, identity[None]), x)
    along = products(Q, y)
    V = score_variance(Q * (y - times(along.mT, Q)), n, cov)
    return times(back.mT, along), times(C, _solve(V + _TINY * identity, C.mT))


def robust_f(X: Array, e: Array, partitions: list[Array], cov: str) -> Array:
    """The Wald statistic for equal coefficients, scaled like an F, at [partition, sample].

    The arrays are X[t, regressor, sample], which samples may share, e[t, sample], and for each partition
    cuts[sample, break]. With P the inverse covariance of a regime's estimate b, the statistic is
    Σ (b − b̄)′P(b − b̄), where b̄ weights by P.

    A regime that is in several partitions is fitted once, in a group of regimes of about its length. Those
    of a single sample are fitted one by one, and so to full precision.
    """
    (T, k, _), samples = X.shape, e.shape[1]
    data = np.zeros((k + 1, samples + 1, T), e.dtype)  # one sample after another, and room to overrun
    data[:k, :-1], data[k, :-1] = X.transpose(1, 2, 0), e.T
    stretches = sliding_window_view(data.reshape(k + 1, -1), T, axis=1).swapaxes(0, 1)

    edges = [np.c_[np.zeros(samples, int), cuts, np.full(samples, T)].T for cuts in partitions]
    codes = np.vstack([np.diff(at, axis=0) * e.size + at[:-1] + T * np.arange(samples) for at in edges])
    distinct, which = np.unique(codes, return_inverse=True)
    (lengths, starts), fits = np.divmod(distinct, e.size), []
    groups = 1 + np.flatnonzero(np.diff((lengths + _GAP).cumsum() * k // (CHUNK if samples > 1 else 1)))
    for n, start in zip(np.split(lengths, groups), np.split(starts, groups), strict=True):
        rows = stretches[start, :, : n[-1]]
        rows[..., n[0] :] *= np.arange(n[0], n[-1]) < n[:, None, None]
        fits.append(_estimates(rows[:, :k], rows[:, k:], n, cov))
    estimates, precisions = (np.concatenate(part, dtype=float) for part in zip(*fits, strict=True))

    F, which = [], which.reshape(codes.shape)
    for m in (cuts.shape[1] for cuts in partitions):
        regimes, which = np.split(which, [m + 1])
        b, P = estimates[regimes], precisions[regimes]
        b -= _solve(P.sum(axis=0), times(P, b).sum(axis=0))
        F.append((b * times(P, b)).sum(axis=(0, 2, 3)) / (m * k) * (T - (m + 1) * k) / T)
    return np.array(F)
