"""The sum itself: U(f) = C·P(f)·Σ (r₀/r)·A(f, r)·F(f)·e^(−2πift)·u(f), over all subfaults.

u is the small record, t a subfault's delay and F its slip filter; A and P correct for Q and
f_max. F is the same for all subfaults of one size, so N³ copies cost N² pulses and a few FFTs.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from hazlib.core.arrays import Array, Seed
from hazlib.core.errors import InputError, warn
from hazlib.core.geodesy import distance_km
from hazlib.core.magnitudes import moment_magnitude
from hazlib.core.records import Record
from hazlib.egf.pulses import pulse_spectrum
from hazlib.egf.rupture import Rupture, random_rupture, stage_rise_times, staged_slip_filter
from hazlib.egf.signals import checked_record, high_pass, noise_share, sample_count
from hazlib.egf.source import QUIET_MARGIN, Scenario

MAX_GAIN = 1000.0  # a correction that amplifies more than this brings up nothing but noise
STRONGEST_SHAKING = 5000.0  # gal, more than any earthquake has been seen to give
SAME_SITE = 5.0  # km
BUTTERWORTH_POLES = np.exp(1j * np.pi * np.array([5, 7, 9, 11]) / 8)


def synthesise(
    record: Record,
    scenario: Scenario,
    sizes: int | None = None,
    seed: Seed = 0,
    low_cut: float | None = 0.1,
    jitter: float = 1.0,
) -> Record:
    """The large earthquake's acceleration at the site, summed from the small one's.

    Parameters
    ----------
    record
        The small event as recorded at the site, in gal. Every component is summed alike.
    scenario
        The two earthquakes, the site and the corrections.
    sizes
        How many sizes of subevent; 1 is the uniform sum. By default 3, or as many as fit.
    seed
        For the random layout and timing.
    low_cut
        The record first goes through `high_pass` at this many Hz, because the sum magnifies an
        offset or long-period noise N² times more than the rest. None leaves it as it is.
    jitter
        How much of a subfault its radiating point wanders over, from 0 to 1.

    Returns
    -------
    Record
        In gal, long enough to hold every copy. If the small event's origin time lies t seconds
        into `record`, the large one's lies t + ``scenario.lead`` seconds into this.

    Warns
    -----
    ImplausibleWarning
        If the result is mostly the record's noise, amplified; if it passes 5,000 gal; or if the
        record's header names another station or magnitude.
    """
    checked_record(record)
    cleaned = record if low_cut is None else high_pass(record, low_cut)
    motion = sum_copies(cleaned, scenario, random_rupture(scenario, sizes, seed, jitter))
    _warn_if_implausible(record, scenario, motion)
    return motion


def sum_copies(
    record: Record, scenario: Scenario, rupture: Rupture, subdivisions: int | None = None
) -> Record:
    """Sum a record over a given rupture; `subdivisions` is as in `staged_slip_filter`."""
    dt, lead = record.dt, scenario.lead
    stages = stage_rise_times(scenario, len(rupture.layout.corners) - 1)
    longest_delay = max(rupture.delay.max() + sum(stages) + scenario.rise_time, 0)
    seconds = record.time.size * dt + lead + longest_delay + QUIET_MARGIN
    # A transform shorter than the result would wrap the last copies round to the start.
    length = sample_count(seconds, dt, "the synthesis")
    samples = fft.next_fast_len(length, real=True)
    transfer = _transfer(scenario, rupture, dt, samples, subdivisions)
    summed = {
        name: fft.irfft(fft.rfft(gal, samples) * transfer, samples)[:length]
        for name, gal in record.components.items()
    }
    # The station is still the record's, but the earthquake of its header is not.
    return replace(record, components=summed, event="", hypocentre=None, magnitude=None)


def _transfer(
    scenario: Scenario, rupture: Rupture, dt: float, samples: int, subdivisions: int | None
) -> Array:
    """U(f)/u(f) of the equation at the top of this file, at ``rfftfreq(samples, dt)``."""
    frequency = fft.rfftfreq(samples, dt)
    t, spreading = rupture.delay + scenario.lead, scenario.small_distance / rupture.distance
    farther = rupture.distance - scenario.small_distance  # A = e^(−loss·farther)
    loss = absorption(frequency, scenario.quality, scenario.shear_speed)
    _check_gain("Q", -loss[-1] * farther.min(), frequency[-1])
    total = sum(
        slip * pulse_spectrum(t[alike], spreading[alike], farther[alike], loss, dt, samples)
        for _, alike, slip in _slipping_alike(frequency, scenario, rupture, subdivisions)  # C·F
    )
    if scenario.f_max is not None:
        large, small = (high_cut(frequency, f_max) for f_max in scenario.f_max)  # P = large/small
        _check_gain("f_max", np.log(np.abs(large[-1] / small[-1])), frequency[-1])
        total *= large / small
    return np.asarray(total)


def source_ratio(
    scenario: Scenario, rupture: Rupture, highest: float = 20.0, seconds: float = 400.0
) -> tuple[Array, Array]:
    """The sum's source spectrum over the small event's, with the path taken out.

    The delays are those seen from the site, but spreading, Q and f_max are left out. The total
    tends to C·N³ at low frequency and, in the root mean square, to C·N at high frequency.

    Parameters
    ----------
    scenario, rupture
        What is summed.
    highest, seconds
        The frequencies run up to `highest` Hz in steps of 1/`seconds`.

    Returns
    -------
    frequency : numpy.ndarray
        Hz.
    ratio : numpy.ndarray
        Complex, with a row for each size of subevent. The rows add up to the total.
    """
    dt = 0.5 / highest
    samples = sample_count(seconds, dt, "the transform")
    frequency = fft.rfftfreq(samples, dt)
    rows = np.zeros((len(rupture.layout.corners), frequency.size), complex)
    for k, alike, slip in _slipping_alike(frequency, scenario, rupture):
        ones = np.ones(alike.sum())
        rows[k] += slip * pulse_spectrum(rupture.delay[alike], ones, ones, np.zeros(1), dt, samples)
    return frequency, rows


def _slipping_alike(
    frequency: Array, scenario: Scenario, rupture: Rupture, subdivisions: int | None = None
) -> Iterator[tuple[int, Array, Array]]:
    """For each size k within each patch: k, its subfaults, and the C·F(f) that they share."""
    for patch in scenario.patches:
        for k in range(len(rupture.layout.corners)):
            alike = patch.inside & (rupture.layout.size == k)
            if alike.any():
                slip = staged_slip_filter(frequency, scenario, k, subdivisions, patch)
                yield k, alike, patch.stress_ratio * slip


def absorption(frequency: Array, quality: tuple[float, float] | None, shear_speed: float) -> Array:
    """The loss πf/(Qβ) of log amplitude per km, for Q = Q₀·fⁿ given as (Q₀, n); none for None."""
    if quality is None:
        return np.zeros(frequency.shape)
    q0, exponent = quality
    return np.pi * frequency ** (1 - exponent) / (q0 * shear_speed)


def high_cut(frequency: Array, f_max: float) -> Array:
    """The causal filter whose amplitude is 1/√(1 + (f/f_max)⁸); frequencies in Hz."""
    return 1 / np.prod(1j * frequency / f_max - BUTTERWORTH_POLES[:, None], axis=0)


def _warn_if_implausible(record: Record, scenario: Scenario, motion: Record) -> None:
    """Say what makes the `motion` that was summed from `record` hard to believe."""
    share, quantity, name = max(
        (share, quantity, name)
        for name, gal in record.components.items()
        for quantity, share in noise_share(gal, motion.components[name], record.dt).items()
    )
    if share > 0.5:
        warn(
            f"the synthesis is mostly amplified noise: about {share:.0%} of the power of its "
            f"{name} {quantity}, judging by the record's quietest part; raise low_cut to where "
            "the record stands above its noise (see fit_source), or use a larger small event"
        )
    peak = max(np.abs(gal).max() for gal in motion.components.values())
    if peak > STRONGEST_SHAKING:
        warn(
            f"the synthesis reaches {peak:,.0f} gal; check that the record is the small event's, "
            "in gal, and that both moments are in dyne·cm"
        )
    small = moment_magnitude(scenario.small.moment)
    if record.magnitude is not None and abs(record.magnitude - small) > 1:
        warn(f"the record is of magnitude {record.magnitude:g}, but the small event of {small:.1f}")
    if record.lon is not None and record.lat is not None:
        km = distance_km(record.lon, record.lat, *scenario.site)
        if km > SAME_SITE:
            warn(f"the record was made {km:,.0f} km from the site, but holds only for its station")


def _check_gain(name: str, log_gain: float, frequency: float) -> None:
    if log_gain > np.log(MAX_GAIN):
        raise InputError(
            f"the {name} correction would amplify {frequency:.3g} Hz over {MAX_GAIN:,.0f} times, "
            "where the small record holds only noise; leave that correction out"
        )
