"""The sample mean of an AR(1) with variance one, in many samples at once. Each column is one sample."""

import numpy as np

from ._hac import KERNELS
from ._inputs import Array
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
