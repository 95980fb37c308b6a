import numpy as np
import pandas as pd
import pytest

from hazlib.kawasumi import FrequencyLines, paper
from hazlib.kawasumi.validation import LaterShaking, later_shaking


def lines(count):
    """Lines on which the T-year level is T gal."""
    ones = np.ones(count)
    return FrequencyLines(0 * ones, -ones, -ones, 100 * ones, 20 * ones, 2.0, 10)


def quakes(years, magnitude=6.0):
    return pd.DataFrame({"year": years, "lon": 141, "lat": 43, "depth": 10, "magnitude": magnitude})


def test_only_covered_years_and_station_periods_count():
    stations = pd.DataFrame({"station": [1, 2], "start": [1990, 2010.5], "end": [np.inf, 2012.25]})
    stations[["lon", "lat"]] = 141, 43
    peaks = pd.DataFrame(
        {
            "event": list("aabcda"),
            "station": [1, 2, 1, 2, 1, 3],
            "year": [2010.7, 2010.7, 2011.5, 2012.5, 2012.6, 2010.7],
            "peak": [900, 900, 900, 900, 1, 900],
        }
    )
    events = quakes([2010.7, 2011.5, 2012.5])
    later = later_shaking(lines(2), stations, events, paper.FIRST, [2009, 2010, 2012], peaks)
    assert later.watched.tolist() == [3, 0.75]
    assert later.records.event.tolist() == list("aad")
    assert (later.medians > 0).tolist() == [[True, False, True], [True, False, False]]
    tally = later.tally([75]).loc[75]
    assert tally.expected == pytest.approx(2 - np.exp(-3 / 75) - np.exp(-0.75 / 75))
    assert (tally.observed, tally.earthquakes) == (2, 1)


def test_a_swarm_counts_once():
    site = pd.DataFrame({"lon": [141], "lat": 43, "start": 2000, "end": np.inf})
    swarm = quakes(2000.2 + np.arange(40) / 5000)
    later = later_shaking(lines(1), site, swarm, paper.FIRST, range(2000, 2010))
    assert len(later.with_level(75).query("peak >= level")) == 40
    assert later.tally([75]).observed.tolist() == [1]


def test_a_site_goes_to_the_first_earthquake_that_reached_its_level():
    records = pd.DataFrame({"site": [0, 1, 0, 1], "event": list("bcaa"), "year": [2, 3, 1, 1]})
    later = LaterShaking(lines(2), np.ones(2), np.zeros((2, 1)), records.assign(peak=900))
    assert later.tally([75]).earthquakes.tolist() == [1]


@pytest.mark.parametrize(("batch", "low", "high"), [(1, 32, 53), (20, 0, 100)])
def test_the_range_widens_when_each_earthquake_takes_many_sites(batch, low, high):
    # 42.3 sites are expected: the range is Poisson's, or 20 times that of a mean of 2.1.
    site = np.arange(40)
    records = pd.DataFrame({"site": site, "event": site // batch, "year": 2000, "peak": 900})
    later = LaterShaking(lines(1000), np.full(1000, 3.24), np.zeros((1000, 1)), records)
    tally = later.tally([75]).loc[75]
    assert (tally.low, tally.high) == pytest.approx((low, high), abs=1)


def test_the_range_stops_at_the_sites_that_have_a_line():
    some = lines(10)
    some.slope[2:] = np.nan
    records = pd.DataFrame({"site": [0], "event": "a", "year": 2000, "peak": 900})
    later = LaterShaking(some, np.full(10, 1000), np.zeros((10, 1)), records)
    assert later.tally([75]).high.tolist() == [2]


def test_the_count_by_the_relation_agrees_with_a_simulation():
    rng = np.random.default_rng(0)
    medians = rng.lognormal(2, 1, (30, 50)) * (rng.random((30, 50)) < 0.8)
    later = LaterShaking(lines(30), np.ones(30), medians, pd.DataFrame())
    peaks = medians * 10 ** rng.normal(0, 0.3, (500, 30, 50))
    assert later.by_relation(75, 0.3) == pytest.approx(np.sum(peaks.max(axis=2) >= 75) / 500, 0.03)
    assert later.by_relation(75, 0) == np.sum(medians.max(axis=1) >= 75)


def test_a_quiet_site_is_counted_although_a_busy_one_has_a_higher_threshold():
    ones, thresholds = np.ones(2), np.array([2.0, 500.0])  # as "auto" gives them
    lines = FrequencyLines(np.array([0, 3]), -ones, -ones, 30 * ones, thresholds, thresholds, 10)
    sites = pd.DataFrame({"lon": [141, 145], "lat": 43, "start": 1984, "end": np.inf})
    later = pd.DataFrame({"year": [1990.5], "lon": 141, "lat": 43, "depth": 50, "magnitude": 6})
    came = later_shaking(lines, sites, later, paper.FIRST, range(1984, 2000))
    assert came.tally([10]).observed.item() == 1  # 49 gal, where 10 come once in ten years
