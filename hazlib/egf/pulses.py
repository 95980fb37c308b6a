"""The spectrum of many delayed pulses, at the cost of a few FFTs."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft, sparse

from hazlib.core.arrays import Array
from hazlib.core.blocks import blocks

TAPS = 8  # grid points that share one pulse; the error is about 10^(1 − TAPS)
STEEPNESS = 2.3 * TAPS
PULSES_AT_ONCE = 2**16


def pulse_spectrum(
    delay: Array, weight: Array, path: Array, absorption: Array, dt: float, samples: int
) -> Array:
    """Σⱼ wⱼ·e^(−a(f)·xⱼ)·e^(−2πif·tⱼ) at the frequencies ``rfftfreq(samples, dt)``.

    Delays are not rounded to samples. Each pulse is smeared over a grid twice as fine as `dt`,
    the grid is transformed, and the smear is divided out: a non-uniform FFT. The loss is smooth
    in x, so it is interpolated between a few path lengths (Chebyshev nodes), and only those need
    a transform.

    Parameters
    ----------
    delay, weight, path
        Each pulse's time t in seconds, its size w, and the km x along which it is absorbed.
    absorption
        The loss a per km, at each frequency or one for all.
    dt, samples
        The sampling interval in seconds, and the length of the transform.

    Examples
    --------
    >>> pulse_spectrum(np.arange(2), np.ones(2), np.ones(2), np.zeros(1), 0.5, 4).real.round(5) + 0
    array([2., 0., 2.])
    """
    middle, half = (path.max() + path.min()) / 2, np.ptp(path) / 2
    stiffness = absorption.max() * half
    nodes = chebyshev.chebpts1(int(np.sqrt(24 * stiffness)) + 4 if stiffness else 1)
    to_nodes = np.linalg.inv(chebyshev.chebvander(nodes, nodes.size - 1))
    grids = np.zeros((2 * samples, nodes.size))
    for some in blocks(delay.size, PULSES_AT_ONCE):
        basis = chebyshev.chebvander((path[some] - middle) / (half or 1), nodes.size - 1)
        shares = weight[some, None] * basis @ to_nodes
        grids += _smear(2 * delay[some] / dt, 2 * samples) @ shares
    spectra = fft.rfft(grids.T)[:, : samples // 2 + 1]
    for spectrum, km in zip(spectra, middle + half * nodes, strict=True):
        spectrum *= np.exp(-absorption * km)
    return spectra.sum(axis=0) / _smear_spectrum(samples)


@lru_cache(maxsize=4)
def _smear_spectrum(samples: int) -> Array:
    """What smearing does to the spectrum of one pulse at time zero."""
    return fft.rfft(_smear(np.zeros(1), 2 * samples) @ np.ones(1))[: samples // 2 + 1].real


def _smear(position: Array, points: int) -> sparse.csc_array:
    """The matrix that spreads pulses over a circular grid, as exponentials of a semicircle."""
    index = np.floor(position).astype(int)[:, None] + np.arange(1 - TAPS // 2, 1 + TAPS // 2)
    offset = (index - position[:, None]) / (TAPS / 2)
    share = np.exp(STEEPNESS * (np.sqrt(np.maximum(1 - offset**2, 0)) - 1))
    columns = TAPS * np.arange(position.size + 1)
    return sparse.csc_array((share.ravel(), index.ravel() % points, columns), (points, len(index)))
