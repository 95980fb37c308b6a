import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazlib import ImplausibleWarning, InputError
from hazlib.kawasumi import fit_attenuation, select_peaks
from hazlib.kawasumi.regression import split_decay


def simulated(seed=0, events=30, each=8, within=0.2, between=0.15, decay=1.5, offset=0):
    rng = np.random.default_rng(seed)
    event = np.repeat(np.arange(events), rng.integers(2, 2 * each, events))
    magnitude = rng.uniform(5, 8, events)[event]
    km = 10 ** (rng.uniform(1, 2, event.size) + rng.uniform(0, 0.7, events)[event])
    scatter = rng.normal(0, between, events)[event] + rng.normal(0, within, event.size)
    peak = 20 * 10 ** (0.45 * magnitude + scatter) * (km + offset) ** -decay
    return pd.DataFrame({"event": event, "magnitude": magnitude, "hypocentral": km, "peak": peak})


def coefficients(fit):
    return fit.formula.scale, fit.formula.growth, fit.formula.decay


@pytest.mark.filterwarnings("ignore:the peaks are")
@pytest.mark.parametrize("options", [{}, {"method": "two-stage"}])
@given(decay=st.floats(0.5, 3), offset=st.floats(0, 60))
def test_exact_records_give_back_their_relation(options, decay, offset):
    peaks = simulated(within=0, between=0, decay=decay, offset=offset)
    fit = fit_attenuation(peaks, offset=offset, **options)
    assert coefficients(fit) == pytest.approx((20, 0.45, decay))
    assert fit.relation.median(peaks.magnitude, peaks.hypocentral) == pytest.approx(peaks.peak)


def test_one_stage_solves_the_normal_equations():
    peaks = simulated()
    x = np.column_stack([np.ones(len(peaks)), peaks.magnitude, np.log10(peaks.hypocentral)])
    y = np.log10(peaks.peak.to_numpy())
    beta = np.linalg.inv(x.T @ x) @ x.T @ y
    fit = fit_attenuation(peaks)
    assert coefficients(fit) == pytest.approx((10 ** beta[0], beta[1], -beta[2]))
    assert fit.rho**2 == pytest.approx(1 - np.var(y - x @ beta) / np.var(y))
    assert fit.relation.sigma == pytest.approx(np.log(10) * np.std(y - x @ beta, ddof=3))


def test_two_stage_equals_a_fit_with_a_dummy_variable_for_each_event():
    peaks = simulated()
    x = np.column_stack([pd.get_dummies(peaks.event), np.log10(peaks.hypocentral)])
    *levels, slope = np.linalg.lstsq(x, np.log10(peaks.peak))[0]
    growth, level = np.polyfit(peaks.groupby("event").magnitude.first(), levels, 1)
    fit = fit_attenuation(peaks, method="two-stage")
    assert coefficients(fit) == pytest.approx((10**level, growth, -slope))


@pytest.mark.filterwarnings("ignore::hazlib.ImplausibleWarning")
@given(st.integers(0, 1000))
def test_the_one_stage_decay_is_a_weighted_mean_of_within_and_between(seed):
    peaks = simulated(seed)
    within, between, weight = split_decay(peaks)
    assert 0 < weight < 1
    mixed = weight * within + (1 - weight) * between
    assert fit_attenuation(peaks).formula.decay == pytest.approx(mixed)


def test_the_truncated_fit_removes_the_bias_of_a_floor():
    felt = simulated(events=2000, between=0, within=0.3).query("peak >= 20")
    assert fit_attenuation(felt).formula.decay < 1.25
    fit = fit_attenuation(felt, method="truncated", floor=20)
    assert (*coefficients(fit)[1:], fit.sigma) == pytest.approx((0.45, 1.5, 0.3), rel=0.03)


def test_a_floor_far_below_every_record_changes_nothing():
    peaks = simulated()
    fit = fit_attenuation(peaks, method="truncated", floor=1e-6)
    assert coefficients(fit) == pytest.approx(coefficients(fit_attenuation(peaks)), rel=1e-3)


@pytest.mark.parametrize(
    ("peaks", "options", "message"),
    [
        (simulated().assign(magnitude=6), {}, "singular: every record has the same magnitude"),
        (simulated().assign(hypocentral=50), {}, "singular: every record has the same distance"),
        (simulated().eval("hypocentral = 10 ** (magnitude / 3)"), {}, "singular: distance follows"),
        (simulated().groupby("event").head(1), {"method": "two-stage"}, "two distances"),
        (simulated().head(3), {}, "need 4 records"),
        (simulated().head(0), {}, "no rows"),
        (simulated().assign(peak=0), {}, "'peak' must be above zero"),
        (simulated().eval("hypocentral = hypocentral * event"), {}, "row 0 is at zero distance"),
        (simulated(), {"distance": "epicentral"}, "select_peaks adds it"),
        (simulated(), {"distance": "fault"}, "one of 'epicentral', 'hypocentral'"),
        (simulated().eval("hypocentral = 1000 * hypocentral"), {}, "in metres"),
        (simulated().eval("magnitude = 10 * magnitude"), {}, "largest earthquake on record"),
        (simulated(), {"offset": -5}, "must not be negative"),
        (simulated(), {"method": "robust"}, "method must be"),
        (simulated(), {"floor": 5}, "needs a floor"),
        (simulated(), {"method": "truncated", "floor": 50}, "below the floor"),
    ],
)
def test_bad_input_is_named(peaks, options, message):
    with pytest.raises(InputError, match=message):
        fit_attenuation(peaks, **options)


@pytest.mark.parametrize(
    ("peaks", "message"),
    [(simulated().eval("peak = peak / 981"), "must be in gal"), (simulated(decay=-1), "fall with")],
)
def test_an_absurd_fit_warns(peaks, message):
    with pytest.warns(ImplausibleWarning, match=message):
        fit_attenuation(peaks)


def test_selection_counts_different_stations_and_adds_distances():
    peaks = pd.DataFrame({"event": list("aaabbb"), "station": [1, 2, 3, 1, 1, 2]}).assign(
        lon=0, lat=0, depth=30, magnitude=6, station_lon=1, station_lat=0, peak=10
    )
    kept = select_peaks(peaks, min_stations=3)
    assert kept.event.tolist() == list("aaa")
    degree = 6378.137 * np.pi / 180
    assert kept.iloc[0][["epicentral", "hypocentral"]].tolist() == pytest.approx(
        [degree, np.hypot(degree, 30)]
    )
    with pytest.raises(InputError, match="no earthquake has 5 stations; the most is 3"):
        select_peaks(peaks)
    with pytest.raises(InputError, match="blank"):
        select_peaks(peaks.assign(station=None))


@pytest.mark.parametrize("method", ["one-stage", "truncated"])
def test_records_without_scatter_give_their_law_and_their_own_range(method):
    m, km = np.reshape(np.meshgrid([5, 6, 7.5], [20, 70, 300]), (2, -1))
    exact = pd.DataFrame({"magnitude": m, "hypocentral": km, "peak": 10 ** (1 + m / 2) / km**1.4})
    fit = fit_attenuation(exact, method=method, floor=0.5 if method == "truncated" else None)
    assert (fit.formula.scale, fit.formula.growth, fit.formula.decay) == pytest.approx(
        (10, 0.5, 1.4)
    )
    assert fit.sigma < 1e-9
    assert (fit.relation.magnitude_range, fit.relation.distance_range) == ((5, 7.5), (20, 300))
