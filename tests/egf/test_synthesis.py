import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazlib import InputError
from hazlib.core.errors import ImplausibleWarning
from hazlib.core.geodesy import distance_km
from hazlib.core.records import Record
from hazlib.egf import Asperity, Fault, Scenario, SmallEvent, cut_window, synthesise
from hazlib.egf.pulses import pulse_spectrum
from hazlib.egf.rupture import random_rupture, slip_filter, stage_rise_times
from hazlib.egf.signals import smooth
from hazlib.egf.synthesis import source_ratio, sum_copies
from hazlib.io import read_record
from hazlib.io.bundled import bundled

# Several limits are tested on faults of absurd size.
pytestmark = pytest.mark.filterwarnings("ignore:the (stress drop|rise_time)")

DT = 0.01


def scenario(n=6, **changes):
    base = Scenario(
        Fault(135.0, 35.0, length=18, width=9, strike=60, dip=50, top=2),
        moment=0.5 * n**3 * 1e22,
        rise_time=1.5,
        rupture_speed=2.5,
        small=SmallEvent(135.1, 35.0, depth=20, moment=1e22, rise_time=0.1),
        site=(135.05, 35.1),
        hypocentre=(0.2, 0.7),
        stress_ratio=0.5,
    )
    return replace(base, **changes)


def wavelet(time):
    x = (time - 1) / 0.05
    return (1 - 2 * x**2) * np.exp(-(x**2))


SMALL = Record(DT, {"NS": wavelet(DT * np.arange(200))})


def repeats(count, rise_time, subdivisions):
    """(lag, weight) of each pulse of a slip filter."""
    pulses = (count - 1) * subdivisions
    return [(0, 1)] + [(rise_time * (k + 1) / pulses, 1 / subdivisions) for k in range(pulses)]


def test_equals_a_direct_sum_built_from_the_geometry_up():
    case = scenario(n=4)
    summed = sum_copies(SMALL, case, random_rupture(case, 1, jitter=False), subdivisions=2)
    direct, r0 = 0, np.hypot(distance_km(135.1, 35.0, *case.site), 20)
    for along in 18 * (np.arange(4) + 0.5) / 4:
        for down in 9 * (np.arange(4) + 0.5) / 4:
            lon, lat, depth = case.fault.locate(along, down)
            r = np.hypot(distance_km(lon, lat, *case.site), depth)
            delay = np.hypot(along - 3.6, down - 6.3) / 2.5 + (r - r0) / 3.5
            for lag, weight in repeats(4, 1.5, 2):
                direct += 0.5 * weight * r0 / r * wavelet(summed.time - case.lead - delay - lag)
    assert summed.components["NS"] == pytest.approx(direct, abs=1e-3 * np.abs(direct).max())


def test_the_fractal_sum_equals_subevents_built_in_stages():
    case = scenario(n=18)
    rupture = random_rupture(case, 3, seed=1, jitter=False)
    summed = sum_copies(SMALL, case, rupture, subdivisions=1)
    cell, site = np.array(case.subfault), case.fault.coordinates(*case.site)

    def subevent(k, centre, time):
        """A size-k earthquake is 3 × 3 of the next size down, each slipping 3 times."""
        if k == 0:
            r = np.linalg.norm(site - [*centre, 0])
            return case.small_distance / r * wavelet(time - (r - case.small_distance) / 3.5)
        steps = [3 ** (k - 1) * cell * (i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
        return sum(
            subevent(k - 1, centre + step, time - np.hypot(*step) / 2.5 - lag)
            for step in steps
            for lag, _ in repeats(3, 0.1 * 3**k, 1)
        )

    direct, time = 0, summed.time[::5] - case.lead
    for k, corners in enumerate(rupture.layout.corners):
        lags = np.linspace(0, 1.5, 18 // 3**k)[:, None]
        for centre in (corners + 3**k / 2) * cell:
            onset = np.hypot(*(centre - (3.6, 6.3))) / 2.5
            direct += 0.5 * subevent(k, centre, time - onset - lags).sum(axis=0)
    assert summed.components["NS"][::5] == pytest.approx(direct, abs=1e-5 * np.abs(direct).max())


@pytest.mark.parametrize(("n", "sizes"), [(2, 1), (11, 2), (92, 1), (92, 3), (92, 4)])
def test_tends_to_c_n_cubed_below_and_c_n_above(n, sizes):
    case, levels = scenario(n, rise_time=5, rupture_speed=0.5), []
    for seed in range(4):
        frequency, parts = source_ratio(case, random_rupture(case, sizes, seed), 200, 50)
        assert abs(parts[:, 0].sum()) == pytest.approx(0.5 * n**3, rel=1e-5)
        levels.append(smooth(frequency, parts.sum(axis=0), np.array([100 * 2**0.5]), octaves=1))
    assert np.mean(levels) == pytest.approx(0.5 * n, rel=0.03)


def test_jitter_removes_the_false_peaks_of_a_regular_grid():
    # Far along a thin fault, the rows of subfaults arrive 1/2.5 + 1/3.5 s apart.
    thin = Fault(135.0, 35.0, length=40, width=0.4, strike=0, dip=90, top=5)
    case = scenario(40, fault=thin, site=(135.0, 30.0), hypocentre=(0, 0.5), rise_time=1e3)
    false = 1 / (1 / 2.5 + 1 / 3.5)
    peaks = []
    for jitter in (False, True):
        frequency, parts = source_ratio(case, random_rupture(case, 1, jitter=jitter))
        peaks.append(np.abs(parts[0, np.abs(frequency - false) < 0.02]).max() / (0.5 * 40))
    assert peaks[0] > 30
    assert peaks[1] < 3


@pytest.mark.parametrize("fade", [0, 1])
def test_the_slip_filter_is_the_limit_of_its_pulses(fade):
    frequency, lags = np.linspace(0, 8, 161), 5 * np.arange(1, 11) / 10
    weights = np.exp(-fade * lags / 5)
    pulses = 1 + 10 * np.exp(-2j * np.pi * np.outer(frequency, lags)) @ weights / weights.sum()
    assert slip_filter(frequency, 11, 5, fade, pulses=10) == pytest.approx(pulses)
    assert abs(pulses[40]) == pytest.approx(11)  # the false peak at 2 Hz
    smooth = slip_filter(frequency, 11, 5, fade)
    assert smooth == pytest.approx(slip_filter(frequency, 11, 5, fade, 10**6), abs=1e-4)
    assert abs(smooth[40]) < 1.1


@given(loss=st.sampled_from([0, 1e-4, 0.05, 2]), count=st.integers(1, 40), odd=st.booleans())
def test_the_quick_transform_equals_the_plain_sum(loss, count, odd):
    delay, weight, path = np.random.default_rng(count).random((3, count)) * [[3], [1], [100]]
    frequency = np.fft.rfftfreq(300 + odd, DT)
    absorption = loss * np.sqrt(frequency / 50)
    plain = np.exp(-np.outer(absorption, path) - 2j * np.pi * np.outer(frequency, delay)) @ weight
    quick = pulse_spectrum(delay, weight, path, absorption, DT, 300 + odd)
    assert quick == pytest.approx(plain, abs=2e-5 * weight.sum())


def test_nothing_wraps_round_though_the_record_is_shorter_than_the_rupture():
    case = scenario(rupture_speed=0.5, small=SmallEvent(135.5, 35.0, 40, 1e22))
    assert random_rupture(case).delay.min() < -5
    summed = synthesise(SMALL, case, low_cut=None).components["NS"]
    assert np.abs(summed[:100]).max() < 1e-6 * np.abs(summed).max()
    assert np.abs(summed[-100:]).max() < 1e-3 * np.abs(summed).max()
    padded = Record(DT, {"NS": np.pad(SMALL.components["NS"], (0, 9000))})
    longer = synthesise(padded, case, low_cut=None).components["NS"]
    assert summed == pytest.approx(longer[: summed.size], abs=1e-4 * np.abs(summed).max())


def test_q_and_f_max_change_the_spectrum_as_their_formulas_say():
    tiny = Fault(135.0, 35.0, length=0.02, width=0.02, strike=0, dip=90, top=50)
    case = scenario(fault=tiny, site=(135.0, 35.0), quality=(100, 0.5), f_max=(4, 12))
    frequency = np.array([2.0, 5.0, 9.0])

    def amplitude(**corrections):
        record = synthesise(SMALL, case.corrected(**corrections), low_cut=None)
        return np.abs(
            np.exp(-2j * np.pi * np.outer(frequency, record.time)) @ record.components["NS"]
        )

    plain = amplitude(q=False, f_max=False)
    loss = np.exp(-np.pi * np.sqrt(frequency) * (50 - case.small_distance) / 350)
    assert amplitude(f_max=False) / plain == pytest.approx(loss, rel=2e-3)
    cut = np.sqrt((1 + (frequency / 12) ** 8) / (1 + (frequency / 4) ** 8))
    assert amplitude(q=False) / plain == pytest.approx(cut, rel=2e-3)


def test_every_component_is_summed_alike_and_an_offset_does_no_harm():
    gal = np.pad(SMALL.components["NS"], 100)
    record = Record(DT, {"a": gal, "b": 7 - 2 * gal}, "X", 135.05, 35.1)
    summed = synthesise(record, scenario())
    assert summed.components["b"] == pytest.approx(-2 * summed.components["a"], abs=1e-8)
    assert (summed.station, summed.lon, summed.lat, summed.dt) == ("X", 135.05, 35.1, DT)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rupture_speed": 1e-6}, "limit of 2,097,152 samples"),
        ({"quality": (5, 0)}, "Q correction would amplify"),
        ({"f_max": (40, 2)}, "f_max correction would amplify"),
    ],
)
def test_a_sum_that_cannot_be_made_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        synthesise(SMALL, scenario(**changes))


def test_the_greens_function_must_be_a_record_without_gaps():
    with pytest.raises(InputError, match="must be a Record"):
        synthesise(np.zeros(9), scenario())
    with pytest.raises(InputError, match="gap or NaN"):
        synthesise(Record(DT, {"NS": [0, np.nan, 0]}), scenario())


def test_an_asperity_is_a_sum_of_its_own_on_a_weaker_background():
    # It covers 3 × 3 of 6 × 6 subfaults: 4 repeats at 3 times the stress, in half the rise time.
    case = scenario(asperities=[Asperity(0.25, 0.75, area=0.25, slip=2, stress=3)])
    rupture = random_rupture(case, 1)
    summed, direct = sum_copies(SMALL, case, rupture, subdivisions=1), 0
    for (i, j), delay in np.ndenumerate(rupture.delay):
        stress, count, rise_time = (3, 4, 0.75) if i < 3 <= j else (2 / 3, 6, 1.5)
        for lag, _ in repeats(count, rise_time, 1):
            weight = 0.5 * stress * case.small_distance / rupture.distance[i, j]
            direct += weight * wavelet(summed.time - case.lead - delay - lag)
    assert summed.components["NS"] == pytest.approx(direct, abs=1e-4 * np.abs(direct).max())


@given(n=st.integers(5, 30), area=st.floats(0.05, 0.3), stress=st.floats(0.5, 20))
def test_asperities_keep_the_moment(n, area, stress):
    case = scenario(n, asperities=[Asperity(0.4, 0.6, area, stress=stress)])
    _, parts = source_ratio(case, random_rupture(case), highest=1, seconds=40)
    assert abs(parts[:, 0].sum()) == pytest.approx(0.5 * n**3, rel=1e-5)


def foreshock_with(noise):
    gal = read_record(bundled("ridgecrest_foreshock.csv")).components["NS"]
    return Record(DT, {"NS": gal + noise(DT * np.arange(gal.size))})


def hiss(gal):
    return lambda time: gal * np.random.default_rng(0).standard_normal(time.size)


@pytest.mark.parametrize("noise", [hiss(5), hiss(500), lambda time: 2 * np.sin(time)])
def test_a_synthesis_that_is_mostly_noise_says_so(noise):
    with pytest.warns(ImplausibleWarning, match="mostly amplified noise|reaches") as caught:
        synthesise(foreshock_with(noise), scenario(12))
    assert "noise" in str(caught[0].message)


def test_a_clean_record_its_window_and_noise_that_is_filtered_out_stay_quiet():
    with warnings.catch_warnings(action="error"):
        synthesise(foreshock_with(hiss(0.1)), scenario(12))
        synthesise(cut_window(foreshock_with(hiss(0)), 7.5, 12.5), scenario(12))
        synthesise(foreshock_with(lambda time: 2 * np.sin(time)), scenario(12), low_cut=1)


def test_another_stations_record_or_the_main_shocks_is_doubted():
    with pytest.warns(ImplausibleWarning, match="100 km from the site"):
        synthesise(replace(SMALL, lon=135.05, lat=36.0), scenario())
    with pytest.warns(ImplausibleWarning, match="is the small event's"):
        synthesise(read_record(bundled("ridgecrest_main_shock.csv")), scenario(20))


def test_the_small_events_header_is_checked_and_not_passed_on():
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the record is of magnitude")
        motion = synthesise(replace(SMALL, magnitude=4.2, event="small"), scenario())
    assert (motion.magnitude, motion.event) == (None, "")
    with pytest.warns(ImplausibleWarning, match="of magnitude 6"):
        synthesise(replace(SMALL, magnitude=6), scenario())


def test_half_the_jitter_moves_each_point_half_as_far():
    none, half, full = (random_rupture(scenario(30), 1, jitter=j).distance for j in (0, 0.5, 1))
    assert half - none == pytest.approx((full - none) / 2, abs=0.005)


def test_without_a_rise_time_of_its_own_the_small_event_takes_the_scaling_laws():
    case = scenario(30, small=SmallEvent(135.1, 35.0, depth=20, moment=1e22))
    assert stage_rise_times(case, 2) == pytest.approx([1.5 / 10, 1.5 * 9 / 30])
