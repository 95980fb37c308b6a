"""The methods' refusals that no test of one method meets; the readers' are in tests/io."""

from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from hazlib import InputError, egf, kawasumi, lifeline, nonpoisson, polygon
from hazlib.core.geodesy import Region
from hazlib.core.magnitudes import GutenbergRichter, b_value
from hazlib.core.records import Record
from hazlib.core.relations import get_relation
from hazlib.core.seismicity import fit_zones
from hazlib.core.sources import Source, as_sources
from hazlib.egf.paper import RIDGECREST
from hazlib.egf.rupture import random_rupture, slip_filter
from hazlib.lifeline.history import effective_years, zone_rates

SIZES = GutenbergRichter(1, 5, 7)
POINT = Source("P", 135, 35, 10, 0.01, SIZES)
ON_A_CLOCK = POINT.with_renewal(nonpoisson.BrownianPassageTime(100, 0.3), elapsed=50)
ZONES = geopandas.GeoDataFrame(
    [{"name": "A", "rate": 0.1, "b": 1, "m_min": 5, "m_max": 7, "depth": 10}],
    geometry=[shapely.box(134, 34, 136, 36)],
)
BELT = shapely.Polygon([(lon, 0) for lon in range(-170, 171, 20)] + [(170, 9), (0, 9), (-170, 9)])
EVENTS = pd.DataFrame({"year": np.linspace(1950, 1950.9, 30), "lon": 135.1, "lat": 35, "depth": 10})
EVENTS["magnitude"] = np.linspace(5, 6.9, 30).round(1)
LARGE = EVENTS[15:].assign(year=np.linspace(1950, 1950.9, 15))
GRID, MEDIAN = lifeline.Grid(135, 35, 40, 2), get_relation("fukushima_tanaka_1990").with_sigma(0)

REFUSED = {
    "the catalogue must be a table, not a list": lambda: fit_zones(ZONES, [], {5: 1900}, 2000),
    "no earthquake of the catalogue lies in": lambda: fit_zones(ZONES, EVENTS, {7: 1950}, 1951),
    "zone 'A': its magnitudes give b = 0.0": lambda: fit_zones(ZONES, LARGE, {5: 1950}, 1951),
    "no points to draw a region around": lambda: Region.around([], []),
    "needs a magnitude above 5": lambda: b_value([5, 5], 5, rounding=0),
    "component 'NS': needs two or more samples": lambda: Record(0.01, {"NS": [1.0]}),
    "'P': it has a clock but no rate": lambda: as_sources([replace(ON_A_CLOCK, rate=0)]),
    "there are no zones": lambda: as_sources(ZONES[:0]),
    "spans over 180° of longitude": lambda: as_sources(ZONES.set_geometry([BELT])),
    "no level is ever exceeded": lambda: polygon.site_hazard(POINT, 135, 35, MEDIAN, 3e3).at(0.01),
    "so none governs": lambda: polygon.disaggregate(POINT, 135, 35, MEDIAN, 3e3).governing,
    "a curve rises with the level": lambda: polygon.level_at_rate([100, 400], [1e-4, 1e-2], 1e-3),
    "one year cannot be resampled": lambda: kawasumi.bootstrap(EVENTS, 135, 35, "first", [1950], 0),
    "side is 240000; give it in km": lambda: lifeline.Grid(135, 35, 240_000),
    "3 rates do not match 4 points": lambda: GRID.sources(np.ones(3), SIZES, 10),
    "3 zone labels do not match 4 points": lambda: zone_rates(GRID, [135], [35], 100, [0, 0, 1]),
    "the thresholds must rise": lambda: effective_years(SIZES, [6, 5], [100, 400]),
    "asperities must be a list of Asperity": lambda: replace(RIDGECREST, asperities=[(0.5, 0.5)]),
    "jitter must be from 0 to 1, but is 50": lambda: random_rupture(RIDGECREST, jitter=50),
    "pulses must be a whole number of at least 1": lambda: slip_filter([1.0], 9, 5, pulses=0),
    "must both have the shape": lambda: nonpoisson.cycle_test(np.ones(4, int), np.ones(4)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_the_refusal_names_the_cause(cause):
    with pytest.raises(InputError, match=cause):
        REFUSED[cause]()


def test_the_jitter_of_a_synthesis_is_that_of_its_rupture():
    record = egf.simulate_small_event(RIDGECREST)
    steady, other_seed, jittered = (
        egf.synthesise(record, RIDGECREST, 1, seed, None, jitter).components["NS"][:1000]
        for seed, jitter in [(0, 0), (1, 0), (0, 1)]
    )
    assert np.array_equal(steady, other_seed)
    assert not np.allclose(steady, jittered)
