"""The mean of an AR(1) with variance one, and its density, from many samples. Each column is one."""

import numpy as np

from ..plumbing._inputs import Array
from ._hac import KERNELS
from ._lags import paths


def _scales(phi: float, T: int) -> Array:
    """The size of each shock. The first stands for the whole past."""
    return np.r_[1, np.full(T - 1, np.sqrt(1 - phi**2))]


def unit_ar1(phi: float, shocks: Array) -> Array:
    return paths(
        np.array([phi], shocks.dtype), shocks * _scales(phi, len(shocks)).astype(shocks.dtype)[:, None]
    )


def mean_weights(phi: float, T: int) -> Array:
    """The sample mean is this weighted sum of the shocks, so its variance is the sum of their squares."""
    return _scales(phi, T) * (1 - phi ** np.arange(T, 0, -1)) / ((1 - phi) * T)


def hac_variances(y: Array, kernel: str, bandwidths: Array) -> Array:
    """The estimated long-run variance of each sample, with a row for each bandwidth.

    The Fourier transform gives all the autocovariances at once.
    """
    from scipy import fft  # slow to import

    T, n = len(y), fft.next_fast_len(2 * len(y), real=True)
    transform = fft.rfft((y - y.mean(axis=0)).T, n)
    gamma = fft.irfft(transform.real**2 + transform.imag**2, n)[:, :T].T / T
    weights = KERNELS[kernel](np.arange(T) / bandwidths[:, None]) * np.r_[1, np.full(T - 1, 2)]
    return weights.astype(y.dtype) @ gamma


def density(draws: Array, points: int = 200) -> tuple[Array, Array]:
    """A Gaussian kernel estimate with Silverman's bandwidth, computed by smoothing a fine histogram."""
    low, first, third, high = np.quantile(draws, [0.001, 0.25, 0.75, 0.999])
    bandwidth = 0.9 * min(draws.std(), (third - first) / 1.34) * len(draws) ** -0.2
    counts, edges = np.histogram(draws, points, (low - 3 * bandwidth, high + 3 * bandwidth))
    step = edges[1] - edges[0]
    reach = min(int(4 * bandwidth / step), points // 2 - 1)
    kernel = np.exp(-((np.arange(-reach, reach + 1) * step / bandwidth) ** 2) / 2)
    return edges[1:] - step / 2, np.convolve(counts, kernel / kernel.sum(), "same") / (len(draws) * step)
