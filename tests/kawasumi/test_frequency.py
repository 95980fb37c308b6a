import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hazlib import ImplausibleWarning, InputError, RangeWarning
from hazlib.core.geodesy import Region, distance_km
from hazlib.core.relations import RELATIONS, kanno_2006
from hazlib.io import read_catalog
from hazlib.kawasumi import HOKKAIDO_RELATIONS, bootstrap, frequency_lines
from hazlib.kawasumi.shaking import point_sources, site_accelerations

FIRST = HOKKAIDO_RELATIONS["first"].extrapolated()
EPICENTRAL = HOKKAIDO_RELATIONS["first_by_label"].extrapolated()
YEARS = range(2000, 2020)
QUIET = pytest.mark.filterwarnings("error::hazlib.HazlibWarning")
LOUD = pytest.mark.filterwarnings("ignore::hazlib.HazlibWarning")


def scattered(count=600, seed=0, lon=142.0, lat=42.0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "year": rng.uniform(2000, 2020, count),
            "lon": lon + rng.uniform(-2, 2, count),
            "lat": lat + rng.uniform(-2, 2, count),
            "depth": rng.uniform(5, 80, count),
            "magnitude": np.minimum(4 + rng.exponential(0.5, count), 8.5),
        }
    )


def under_one_site(gal):
    """Events that give these accelerations under the relation `by_size`."""
    sizes = np.log10(gal)
    return pd.DataFrame({"lon": 141, "lat": 43, "depth": 10, "magnitude": sizes})


def by_size(magnitude, distance, depth):
    return 10**magnitude


@pytest.mark.parametrize(
    "relation",
    [FIRST, EPICENTRAL, RELATIONS["si_midorikawa_1999_slab"].extrapolated()],
    ids=lambda relation: relation.name,
)
def test_a_mesh_agrees_with_a_plain_loop_on_geodesics(relation):
    catalog = scattered()
    lon, lat = Region(140.5, 143.5, 41, 43).mesh(0.15)  # more than two blocks
    lines = frequency_lines(catalog, lon, lat, relation, 20, threshold=3)
    assert lines.slope.shape == lon.shape
    for at in list(np.ndindex(lon.shape))[::7]:
        km = distance_km(lon[at], lat[at], catalog.lon, catalog.lat)
        gal = relation.at_point(catalog.magnitude, km, catalog.depth)
        gal = np.sort(gal[gal >= 3])[::-1]
        fit = stats.linregress(np.log10(gal), np.log10(np.arange(1, gal.size + 1) / 20))
        assert lines.count[at] == gal.size
        found = lines.intercept[at], lines.slope[at], lines.r[at], lines.largest[at]
        assert found == pytest.approx((fit.intercept, fit.slope, fit.rvalue, gal[0]), rel=1e-4)


@given(st.floats(0.5, 3), st.floats(5, 200), st.floats(1, 1000))
@LOUD
def test_an_exact_power_law_is_recovered(exponent, duration, period):
    catalog = under_one_site(500 * np.arange(1, 31) ** (-1 / exponent))
    line = frequency_lines(catalog, 141, 43, by_size, duration, threshold=0.1)
    assert (line.slope, line.r, line.overshoot) == pytest.approx((-exponent, -1, 1))
    assert line.acceleration(period) == pytest.approx(500 * (period / duration) ** (1 / exponent))
    assert line.rate(line.acceleration(period)) == pytest.approx(1 / period)


def test_gutenberg_richter_magnitudes_give_a_slope_of_b_over_growth():
    quantiles = (np.arange(5000) + 0.5) / 5000
    catalog = under_one_site(np.ones(5000)).assign(magnitude=4 - np.log10(quantiles) / 0.9)
    assert frequency_lines(catalog, 141, 43, FIRST, 50).slope == pytest.approx(-0.9 / 0.483, 0.01)


def test_the_order_of_events_and_the_date_line_change_nothing():
    catalog, sites = scattered(), np.array([141.0, 141.9, 142.1, 143.0])
    here = frequency_lines(catalog, sites, 42, FIRST, 20).acceleration(75)
    moved = catalog.assign(lon=(catalog.lon + 38 + 180) % 360 - 180).iloc[::-1]
    there = frequency_lines(moved, (sites + 38 + 180) % 360 - 180, 42, FIRST, 20)
    assert there.acceleration(75) == pytest.approx(here)


def test_a_process_pool_gives_the_same_map():
    arguments = scattered(), *Region(141, 143, 41, 43).mesh(0.1), FIRST, 20
    with ProcessPoolExecutor(1) as pool:
        shared = frequency_lines(*arguments, executor=pool)
    np.testing.assert_allclose(shared.slope, frequency_lines(*arguments).slope)


@LOUD
def test_memory_is_far_below_that_of_a_sites_by_events_table():
    catalog, mesh = scattered(100_000), Region(141, 142, 41, 42).mesh(0.05)
    tracemalloc.start()
    frequency_lines(catalog, *mesh, FIRST, 20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150e6 < 8 * len(catalog) * mesh[0].size


def test_a_site_with_too_few_events_is_masked_and_says_so():
    lines = frequency_lines(scattered(), [142, 155], 42, FIRST, 20)
    assert lines.masked.tolist() == np.isnan(lines.acceleration(75)).tolist() == [False, True]
    assert "1 of 2 sites have a line; 1 masked for fewer than 10 events" in lines.summary()
    with pytest.raises(InputError, match="fewer than 10 events of 2 gal"):
        frequency_lines(scattered(), 155, 42, FIRST, 20)


@pytest.mark.parametrize("rounding", [0, 1e-9])
def test_an_event_under_a_site_masks_it_only_where_the_relation_is_unbounded(rounding):
    catalog = scattered()
    catalog.loc[7, ["lon", "lat"]] = 142 + rounding, 42
    lines = frequency_lines(catalog, [142, 142.5], 42, EPICENTRAL, 20)
    assert lines.masked.tolist() == [True, False]
    assert "zero distance" in lines.summary()
    with pytest.raises(InputError, match="row 7 is at zero distance"):
        site_accelerations(catalog, 142, 42, EPICENTRAL)
    for bounded in FIRST, HOKKAIDO_RELATIONS["second"].extrapolated():
        assert not frequency_lines(catalog, 142, 42, bounded, 20).masked


def test_equal_accelerations_have_no_line():
    with pytest.raises(InputError, match="all equal"):
        frequency_lines(under_one_site(np.full(20, 30.0)), 141, 43, by_size, 20)


def test_leaving_the_relations_range_warns():
    with pytest.warns(RangeWarning, match="Sadigh"):
        frequency_lines(scattered(), 142, 42, "sadigh_1997", 20)
    with pytest.warns(RangeWarning, match="Midorikawa"):  # near enough, but mostly below M5.8
        frequency_lines(scattered(), 142, 42, "si_midorikawa_1999_crustal", 20)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catalog": scattered().iloc[:0]}, "no rows"),
        ({"catalog": scattered().drop(columns="depth")}, "no column for depth"),
        ({"catalog": scattered().assign(magnitude=np.nan)}, "'magnitude' must be finite"),
        ({"catalog": "events.csv"}, "a table"),
        ({"lon": 42, "lat": 142}, "swapped"),
        ({"lon": [], "lat": []}, "no sites"),
        ({"duration": 0}, "above zero"),
        ({"duration": 5}, "fall in 20 different years"),
        ({"threshold": -1}, "above zero"),
        ({"threshold": "automatic"}, 'unless it is "auto"'),
        ({"class_width": 0}, "class width"),
        ({"catalog": scattered().eval("depth = 1000 * depth")}, "metres"),
        ({"catalog": scattered().eval("depth = -depth")}, "positive down"),
        (
            {"catalog": scattered().eval("magnitude = 10 * magnitude")},
            "largest earthquake on record",
        ),
        ({"min_events": 2}, "at least 3"),
        ({"relation": "nobody"}, "no relation is called"),
        ({"relation": lambda m, r, depth: -m}, "gives -"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"catalog": scattered(), "lon": 142, "lat": 42, "relation": FIRST, "duration": 20}
    with pytest.raises(InputError, match=message):
        frequency_lines(**good | change)


@pytest.mark.parametrize("relation", ["first", "second", "fukushima_tanaka_1990"])
@LOUD
def test_single_precision_on_many_events_agrees_with_the_plain_version(relation):
    catalog, (lon, lat) = scattered(30_000), Region(141.5, 142.5, 42, 42.5).mesh(0.1)
    lines = frequency_lines(catalog, lon, lat, relation, 20)
    for at in (0, 0), (2, 7), (5, 10):
        gal = np.sort(site_accelerations(catalog, lon[at], lat[at], relation))[::-1]
        gal = gal[gal >= 2]
        q, p = np.polyfit(np.log10(gal), np.log10(np.arange(1, gal.size + 1) / 20), 1)
        assert lines.count[at] == pytest.approx(gal.size, abs=3)
        assert gal.size > 5000
        assert lines.acceleration(100)[at] == pytest.approx(10 ** ((-2 - p) / q), rel=5e-4)


def test_classes_give_one_point_each_at_their_lower_edge():
    gal = [3, 4, 11, 12, 13, 14, 19.9, 20, 25, 28, 31, 56]
    line = frequency_lines(under_one_site(gal), 141, 43, by_size, 20, class_width=10)
    fit = stats.linregress(np.log10([10, 20, 30, 50]), np.log10(np.array([10, 5, 2, 1]) / 20))
    assert (line.intercept, line.slope, line.r) == pytest.approx(
        (fit.intercept, fit.slope, fit.rvalue)
    )
    with pytest.raises(InputError, match="under three classes"):
        frequency_lines(under_one_site(gal), 141, 43, by_size, 20, class_width=25)


@QUIET
def test_an_automatic_threshold_finds_the_line_that_an_incomplete_catalogue_hides():
    complete = scattered(60_000).eval("magnitude = magnitude - 1").round({"magnitude": 1})
    listed = complete.query("magnitude >= 4.5")
    truth = frequency_lines(complete, 142, 42, FIRST, 20, threshold=20).acceleration(75)
    with pytest.warns(ImplausibleWarning, match='threshold="auto"'):
        tilted = frequency_lines(listed, 142, 42, FIRST, 20, threshold=1)
    mended = frequency_lines(listed, 142, 42, FIRST, 20, threshold="auto")
    assert tilted.acceleration(75) > 1.5 * truth
    assert mended.acceleration(75) == pytest.approx(truth, rel=0.2)
    hypocentral = np.hypot(distance_km(142, 42, listed.lon, listed.lat), listed.depth)
    assert mended.threshold == pytest.approx(FIRST.median(4.7, np.sort(hypocentral)[29]), 1e-4)
    drawn = bootstrap(listed, 142, 42, FIRST, YEARS, 0, 50, threshold="auto")
    assert np.median(drawn.acceleration(75)) == pytest.approx(mended.acceleration(75), rel=0.1)


def test_an_automatic_threshold_keeps_thirty_events():
    lines = frequency_lines(scattered(40), [141.5, 142], 42, FIRST, 20, threshold="auto")
    assert lines.count.min() == 30
    assert "2 of 2 sites have a line" in lines.summary()


@QUIET
def test_sound_lines_of_few_events_stay_quiet():
    for seed in range(150):
        gal = 2 * (1 + np.random.default_rng(seed).pareto(1.8, 15 + seed))
        assert frequency_lines(under_one_site(gal), 141, 43, by_size, 20).overshoot < 2


@QUIET
def test_mito_from_comcat(real_data):
    with warnings.catch_warnings(action="ignore"):
        events = read_catalog(real_data / "formats" / "usgs_comcat.csv").query("year < 2026")
    mito = events, 140.47, 36.37, "fukushima_tanaka_1990", 26
    with pytest.warns(ImplausibleWarning, match="far above its own"):
        assert frequency_lines(*mito).acceleration(75) > 1500
    assert frequency_lines(*mito, threshold=20).acceleration(75) == pytest.approx(163, rel=0.03)
    assert frequency_lines(*mito, threshold="auto").acceleration(75) == pytest.approx(163, rel=0.1)


@pytest.mark.parametrize("given_as", [list, np.array])
@QUIET
def test_every_period_is_read_at_every_site(given_as):
    lines = frequency_lines(scattered(), [141, 142], 42, FIRST, 20)
    gal = lines.acceleration(given_as([75, 475]))
    assert gal == pytest.approx(np.column_stack([lines.acceleration(75), lines.acceleration(475)]))
    assert lines.rate(gal) == pytest.approx(1 / np.array([[75, 475], [75, 475]]))
    assert lines.rate(gal[:, 0]) == pytest.approx([1 / 75, 1 / 75])
    assert lines.rate([50, 90]) == pytest.approx(np.column_stack([lines.rate(50), lines.rate(90)]))
    assert lines.acceleration([[75], [475]]) == pytest.approx(gal.T)


@pytest.mark.parametrize(
    ("change", "read", "message"),
    [
        ({"duration": 75}, lambda line: line, "span only 20.0"),
        ({"lon": 145}, lambda line: line, "outside the catalogue's area"),
        ({}, lambda line: line.acceleration(1 / 475), "is it a rate"),
        ({}, lambda line: line.acceleration(1e6), "more than was ever recorded"),
        ({}, lambda line: line.rate(0.3), "such as g"),
    ],
)
def test_a_doubtful_call_warns(change, read, message):
    good = {"catalog": scattered(), "lon": 142, "lat": 42, "relation": FIRST, "duration": 20}
    with pytest.warns(ImplausibleWarning, match=message):
        read(frequency_lines(**good | change))


@QUIET
def test_events_that_add_nothing_raise_no_range_warning():
    far_and_small = scattered(seed=1, lon=150).assign(magnitude=3)
    catalog = pd.concat([scattered().query("magnitude < 8"), far_and_small])
    assert not frequency_lines(catalog, 142, 42, "first", 20, threshold="auto").masked
    with pytest.raises(InputError, match=r"sadigh_1997.*first_by_label"):
        frequency_lines(catalog, 142, 42, "frist", 20)


@LOUD
def test_the_unit_follows_the_relations_measure():
    velocity = kanno_2006("PGV")
    lines = frequency_lines(scattered(), [142, 155], 42, velocity, 20, threshold=0.5)
    assert (lines.measure, lines.unit) == ("PGV", "cm/s")
    assert "events of 0.5 cm/s" in lines.summary()
    assert bootstrap(scattered(), 142, 42, velocity, YEARS, 0, 3, threshold=0.5).unit == "cm/s"


def test_resampling_two_years_gives_the_three_possible_catalogues():
    catalog = scattered().assign(year=np.tile([2000, 2001], 300) + np.linspace(0, 0.99, 600))
    one, other = catalog.iloc[::2], catalog.iloc[1::2]
    possible = [
        float(frequency_lines(pd.concat(pair), 142, 42, FIRST, 2).slope)
        for pair in [(one, one), (one, other), (other, other)]
    ]
    drawn = bootstrap(catalog, 142, 42, FIRST, range(2000, 2002), seed=1, draws=400).slope
    shares = [np.isclose(drawn, slope).mean() for slope in possible]
    assert shares == pytest.approx([0.25, 0.5, 0.25], abs=0.07)
    assert sum(shares) == pytest.approx(1)


def test_the_bootstrap_spread_matches_that_of_independent_catalogues():
    def fresh(seed):
        gal = 2 * (1 + np.random.default_rng(seed).pareto(2, 400))
        return under_one_site(gal).assign(year=np.linspace(2000, 2019.9, 400))

    slopes = [frequency_lines(fresh(seed), 141, 43, by_size, 20).slope for seed in range(150)]
    spreads = [
        bootstrap(fresh(seed), 141, 43, by_size, YEARS, seed, 100, "event").slope.std()
        for seed in range(15)
    ]
    assert np.mean(spreads) == pytest.approx(np.std(slopes), rel=0.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"years": range(2000, 2010)}, "outside the years"),
        ({"years": (2000, 2019)}, "every calendar year"),
        ({"by": "month"}, "one of 'year', 'event'"),
        ({"draws": 0}, "at least 1"),
        ({"lon": [141, 142]}, "one site"),
        ({"lon": 160}, "fewer than 10"),
    ],
)
def test_the_bootstrap_names_bad_input(change, message):
    good = {"lon": 142, "lat": 42, "relation": FIRST, "years": YEARS, "seed": 0, "draws": 5}
    with pytest.raises(InputError, match=message):
        bootstrap(scattered(), **good | change)


def test_an_earthquakes_reach_is_just_beyond_where_it_gives_the_threshold():
    m = np.linspace(4, 8, 41)
    catalog = pd.DataFrame({"lon": 141, "lat": 43, "depth": 0, "magnitude": m})
    *_, reach = point_sources(catalog, HOKKAIDO_RELATIONS["first"], 2)
    assert reach / (12.53 * 10 ** (0.483 * m) / 2) ** (1 / 1.355) == pytest.approx(1.006, abs=0.006)
