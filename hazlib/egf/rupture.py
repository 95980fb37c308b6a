"""When each subfault breaks, how long it slips, and when its waves reach the site."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, Seed, whole_number, within
from hazlib.egf.layout import SIZE_RATIO, Layout, most_sizes, random_layout
from hazlib.egf.source import Patch, Scenario

USUAL_SIZES = 3


@dataclass(frozen=True, eq=False)
class Rupture:
    """One way for the fault to break. Each array is N × N, like ``layout.size``.

    Attributes
    ----------
    layout
        The subevents.
    onset
        Seconds from the origin until each subfault breaks.
    distance
        r, the km from each subfault to the site.
    delay
        t = onset + (r − r₀)/β, the seconds by which its copy of the small record is delayed.
    """

    layout: Layout
    onset: Array
    distance: Array
    delay: Array


def random_rupture(
    scenario: Scenario, sizes: int | None = None, seed: Seed = 0, jitter: float = 1.0
) -> Rupture:
    """Lay out the subevents, and time every subfault.

    A circular front spreads from the hypocentre. A subevent starts when the front reaches its
    centre, and a front of its own spreads from there to its 3 × 3 parts; and so on, in stages,
    down to single subfaults.

    Parameters
    ----------
    scenario
        The earthquakes and the site.
    sizes
        How many sizes of subevent; 1 is the uniform sum. By default 3, or as many as fit.
    seed
        For the layout and the jitter.
    jitter
        At 1, each subfault radiates from a random point anywhere within it; at 0, from its
        centre, and then evenly spaced arrivals put false peaks into the spectrum.
    """
    n, rng = scenario.n, np.random.default_rng(seed)
    # The jitter is drawn first, so that one seed gives the same points for any number of sizes.
    in_cell = 0.5 + within("jitter", jitter, 0, 1) * (rng.random((2, n, n)) - 0.5)
    layout = random_layout(n, min(USUAL_SIZES, most_sizes(n)) if sizes is None else sizes, rng)
    cell, index = np.array(scenario.subfault)[:, None, None], np.indices((n, n))
    point = (index + in_cell) * cell  # km along and down, from which each subfault radiates
    origin = np.array(scenario.hypocentre)[:, None, None] * n * cell  # of the front that breaks it
    travelled = np.zeros((n, n))
    # From the largest size down, the front runs to the centre of the square that holds a subfault.
    for k in range(len(layout.corners) - 1, 0, -1):
        side = SIZE_RATIO**k
        square = index - layout.place % side
        centre = np.where(layout.size >= k, (square + side / 2) * cell, origin)
        travelled += np.hypot(*(centre - origin))
        origin = centre
    onset = (travelled + np.hypot(*(point - origin))) / scenario.rupture_speed
    along, down, off = scenario.fault.coordinates(*scenario.site)
    distance = np.sqrt((point[0] - along) ** 2 + (point[1] - down) ** 2 + off**2)
    delay = onset + (distance - scenario.small_distance) / scenario.shear_speed
    return Rupture(layout, onset, distance, delay)


def slip_filter(
    frequency: ArrayLike,
    repeats: float,
    rise_time: float,
    fade: float = 0.0,
    pulses: int | None = None,
) -> Array:
    """The spectrum F(f) of slipping `repeats` times: once at first, the rest over the rise time.

    For steady slip, F = 1 + (R − 1)·sinc(fτ)·e^(−iπfτ), which falls from R to 1.

    Parameters
    ----------
    frequency
        Hz.
    repeats
        R, which need not be whole. Less than one repeat comes all at once.
    rise_time
        τ in seconds.
    fade
        The later slip is weighted by e^(−fade·t/τ).
    pulses
        Deliver the later slip in this many evenly spaced pulses, which puts a false peak at
        pulses/τ Hz. By default it is continuous, and has none.

    Examples
    --------
    >>> np.abs(slip_filter([0, 0.2], repeats=92, rise_time=5)).round(6)
    array([92.,  1.])
    """
    pulses = None if pulses is None else whole_number("the number of pulses", pulses)
    # Without fade, the mean of e^(−2πift) over the rise time is the sinc(fτ)·e^(−iπfτ) above.
    exponent = fade + 2j * np.pi * np.asarray(frequency) * rise_time
    later = _mean_exponential(exponent, pulses) / _mean_exponential(np.array(fade + 0j), pulses)
    return min(repeats, 1) + max(repeats - 1, 0) * later


def _mean_exponential(z: Array, pulses: int | None) -> Array:
    """The mean of e^(−zx) for x from 0 to 1, or for x = 1/pulses, 2/pulses, …, 1."""
    if pulses is None:
        return np.divide(-np.expm1(-z), z, out=np.ones_like(z), where=z != 0)
    step = z / pulses
    step = step - 2j * np.pi * np.round(step.imag / (2 * np.pi))  # exact at the false peaks
    return np.exp(-step) * _mean_exponential(step * pulses, None) / _mean_exponential(step, None)


def stage_rise_times(scenario: Scenario, k: int) -> list[float]:
    """Rise times in seconds of the k stages that build a subevent of size k, smallest first."""
    smallest = scenario.small.rise_time or scenario.rise_time / scenario.n
    return [smallest * SIZE_RATIO**stage for stage in range(1, k + 1)]


def staged_slip_filter(
    frequency: Array,
    scenario: Scenario,
    k: int,
    subdivisions: int | None = None,
    patch: Patch | None = None,
) -> Array:
    """The slip filter of a subfault in a subevent of size k: 3 repeats a stage, then N/3ᵏ.

    The last factor keeps the fraction that `repeat_counts` rounds away, so that every subfault
    slips N times in all. With `subdivisions` n′, each whole repeat after the first is n′ pulses.
    A `patch` has repeats and a rise time of its own in place of N and the fault's.
    """
    total, longest = (patch.repeats, patch.rise_time) if patch else (scenario.n, scenario.rise_time)
    stages = [(SIZE_RATIO, rise_time) for rise_time in stage_rise_times(scenario, k)]
    spectrum = np.ones(frequency.shape, complex)
    for repeats, rise_time in [*stages, (total / SIZE_RATIO**k, longest)]:
        pulses = subdivisions and subdivisions * max(int(repeats) - 1, 1)
        spectrum *= slip_filter(frequency, repeats, rise_time, scenario.fade, pulses)
    return spectrum
