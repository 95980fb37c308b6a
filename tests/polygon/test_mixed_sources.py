"""Zones, points and faults in one sum, against plain sums over points of each plane."""

import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import geopandas
import numpy as np
import pytest
import shapely
from scipy import stats

from hazlib import InputError, RangeWarning
from hazlib.core.faults import FaultPlane
from hazlib.core.geodesy import distance_km
from hazlib.core.magnitudes import GutenbergRichter, NormalMagnitudes
from hazlib.core.occurrence import BrownianPassageTime, Recurrence
from hazlib.core.relations import RELATIONS, get_relation, kanno_2006
from hazlib.core.sources import Source, as_points, as_sources
from hazlib.polygon import disaggregate, hazard_curves, site_hazard, uniform_hazard_spectrum

pytestmark = pytest.mark.filterwarnings("ignore::hazlib.RangeWarning", "error::RuntimeWarning")

SITE = 135.3, 35.1
LEVELS = np.array([30.0, 100, 300, 700])
PLANES = FaultPlane((0, 0, 2), 20, 40, 30, 20), FaultPlane((0, 0, 2), 170, 80, 15, 12)
FAULT = Source.from_planes("Fault", 135, 35, PLANES, NormalMagnitudes(7.2, 0.2), 500)
POINT = Source("Point", 135.5, 34.8, 40, 0.05, GutenbergRichter(0.9, 5.5, 7.5))
ROW = {"name": "Zone", "rate": 0.1, "b": 1, "m_min": 5, "m_max": 7, "depth": 10}
ZONE = geopandas.GeoDataFrame([ROW], geometry=[shapely.box(135, 34, 136, 35)], crs=4326)
NANKAI = BrownianPassageTime(88.2, 0.24)


def plain_chance(source, lon, lat, relation, levels):
    """P(one earthquake exceeds), from the nearest of many points and narrow bins of magnitude."""
    points = np.array([[0, 0, source.depth]])
    if source.planes:
        u, v = np.meshgrid(np.linspace(0, 1, 121), np.linspace(0, 1, 81))
        points = np.vstack(
            [p.points(u.ravel() * p.length, v.ravel() * p.width) for p in source.planes]
        )
    km = distance_km(lon, lat, *source.frame.to_lonlat(points[:, 0], points[:, 1]))
    km = (km if relation.distance == "epicentral" else np.hypot(km, points[:, 2])).min()
    edges = np.linspace(source.magnitudes.m_min - 1e-9, source.magnitudes.m_max, 3001)
    m = (edges[:-1] + edges[1:])[:, None] / 2
    margin = np.log(levels / relation.median(m, km, source.depth))
    z = margin / np.maximum(relation.sigma_ln(m, source.depth), 1e-12)
    scatter = stats.truncnorm(-relation.truncation, relation.truncation)
    return np.diff(source.magnitudes.cdf(edges)) @ scatter.sf(z)


@pytest.mark.parametrize(
    "relation",
    [
        RELATIONS["fukushima_tanaka_1990"],
        RELATIONS["fukushima_tanaka_1990"].with_sigma(0),
        RELATIONS["si_midorikawa_1999_crustal"].truncated(2),
        RELATIONS["kawashima_1984"],
        kanno_2006(1.0, vs30=300),
    ],
    ids=["plain", "no scatter", "truncated", "epicentral", "spectral"],
)
@pytest.mark.parametrize(
    "source",
    [
        FAULT,
        replace(FAULT, magnitudes=NormalMagnitudes(7)),
        replace(FAULT, magnitudes=NormalMagnitudes(8.3, 0.2)),
        POINT,
    ],
    ids=["fault", "one size", "saturating", "point"],
)
def test_faults_and_points_match_a_plain_sum(source, relation):
    lon, lat = np.random.default_rng(0).uniform((134.5, 34.5), (136, 36), (1200, 2)).T
    lon[0], lat[0] = SITE
    on_a_map = hazard_curves(source, lon, lat, relation, LEVELS)
    for site in range(3):
        place = lon[site], lat[site]
        chance = plain_chance(source, *place, relation, LEVELS)
        expected = pytest.approx(source.rate * chance, rel=5e-3, abs=source.rate * 1e-5)
        assert on_a_map[site] == expected
        assert hazard_curves(source, *place, relation, LEVELS)[0] == expected
        assert site_hazard(source, *place, relation, LEVELS).rates == expected


def test_a_mixed_list_is_the_sum_of_its_parts_each_with_its_own_relation():
    parts = [(ZONE, "sadigh_1997"), (FAULT, "kanno_2006"), (POINT, "si_midorikawa_1999_slab")]
    apart = np.vstack([hazard_curves(part, *SITE, name, LEVELS) for part, name in parts])
    mixed = [ZONE.assign(relation="sadigh_1997"), [FAULT.with_relation("kanno_2006"), POINT]]
    arguments = mixed, *SITE, "si_midorikawa_1999_slab", LEVELS
    assert hazard_curves(*arguments)[0] == pytest.approx(apart.sum(axis=0))
    hazard = site_hazard(*arguments)
    assert hazard.names == ("Zone", "Fault", "Point")
    assert hazard.zone_rates == pytest.approx(apart)


@pytest.mark.parametrize("years", [None, 30])
def test_a_zone_cut_into_points_gives_the_zones_hazard(years):
    zone = as_sources(ZONE)[0].with_renewal(NANKAI, 80)
    lon, lat = [135.3, 135.6, 136.4], [35.1, 34.5, 34]
    curves = partial(hazard_curves, lon=lon, lat=lat, levels=LEVELS[:3], years=years)
    points = as_points([zone], 3)
    assert curves(points) == pytest.approx(curves(zone), rel=0.03)
    by_point = site_hazard(points, *SITE, levels=LEVELS[:3], years=years)
    assert by_point.rates == pytest.approx(curves(points)[0], rel=2e-3)


@pytest.mark.parametrize("model", [NANKAI, Recurrence(40, 0.03)])
@pytest.mark.parametrize("years", [30, 150])
def test_a_fault_on_a_clock_matches_simulated_futures(model, years):
    relation, intervals = RELATIONS["fukushima_tanaka_1990"], model.sample((200_000, 6), seed=2)
    count = (intervals[intervals[:, 0] > 70].cumsum(axis=1) <= 70 + years).sum(axis=1)
    spared = (1 - plain_chance(FAULT, *SITE, relation, LEVELS)) ** count[:, None]
    poisson = np.exp(-years * POINT.rate * plain_chance(POINT, *SITE, relation, LEVELS))
    expected = pytest.approx(1 - spared.mean(axis=0) * poisson, rel=5e-3)
    arguments = [FAULT.with_renewal(model, 70), POINT], *SITE, relation, LEVELS
    assert -np.expm1(-years * hazard_curves(*arguments, years=years)[0]) == expected
    assert site_hazard(*arguments, years=years).probability == expected


def test_without_years_a_clock_has_its_long_run_rate():
    on_a_clock = hazard_curves(FAULT.with_renewal(NANKAI, 5), *SITE)
    assert on_a_clock == pytest.approx(hazard_curves(replace(FAULT, rate=1 / 88.2), *SITE))


@pytest.mark.parametrize(("elapsed", "governing"), [(5, "Zone"), (80, "Fault")])
@pytest.mark.parametrize("magnitudes", [NormalMagnitudes(7.2, 0.2), NormalMagnitudes(7.6)])
def test_disaggregation_names_the_source_that_governs(elapsed, governing, magnitudes):
    sources = [ZONE, replace(FAULT, magnitudes=magnitudes).with_renewal(NANKAI, elapsed), POINT]
    split = disaggregate(sources, *SITE, level=200, years=30, distance_step=5)
    hazard = site_hazard(sources, *SITE, levels=200, years=30)
    table = split.sources.set_index("name").loc[list(hazard.names)]
    assert split.governing == governing
    assert table["rate"].to_numpy() == pytest.approx(hazard.zone_rates[:, 0], rel=2e-3)
    assert split.rates.sum() == pytest.approx(hazard.rates[0], rel=2e-3)
    assert table["share"] @ table["magnitude"] == pytest.approx(hazard.magnitude[0], abs=0.002)
    assert table["distance_km"]["Point"] == pytest.approx(distance_km(*SITE, 135.5, 34.8), 1e-3)


def test_one_earthquake_falls_in_one_bin():
    point = replace(POINT, magnitudes=NormalMagnitudes(7.0))
    split = disaggregate(point, *SITE, level=50)
    ((row, column),) = np.argwhere(split.rates)
    assert (split.magnitude_edges[row], split.distance_edges[column]) == (7.0, 30)


def test_each_ordinate_of_a_uniform_hazard_spectrum_has_the_chance_asked_for():
    fault = FAULT.with_renewal(NANKAI, 80)
    sources = [ZONE, fault.with_relation(kanno_2006(vs30=600).truncated(2))]
    spectrum = uniform_hazard_spectrum(sources, *SITE, kanno_2006(), 0.1, [0.1, 2], years=50)
    for period, gal in zip(spectrum["period_s"], spectrum["sa_gal"], strict=True):
        sources = [ZONE, fault.with_relation(kanno_2006(period, 600).truncated(2))]
        rate = hazard_curves(sources, *SITE, kanno_2006(period), gal, years=50).item()
        assert -np.expm1(-50 * rate) == pytest.approx(0.1, rel=1e-3)


def test_a_curve_carries_its_measure_into_its_table():
    hazard = site_hazard(FAULT, *SITE, kanno_2006("PGV"), [10, 50], years=30)
    assert hazard.relation.label == "Peak velocity (cm/s)"
    assert list(hazard.curve())[:3] == ["pgv_cm_s", "rate", "probability_30y"]
    assert hazard.at(hazard.probability[1])[0] == pytest.approx(50)


def test_zones_may_still_be_passed_by_that_name():
    named = {"zones": ZONE, "lon": 135.3, "lat": 35.1, "relation": "sadigh_1997"}
    expected = hazard_curves(ZONE, *SITE, "sadigh_1997", 100).item()
    assert hazard_curves(**named, levels=100).item() == expected
    assert site_hazard(**named, levels=100).rates.item() == pytest.approx(expected)
    assert disaggregate(**named, level=100).rates.sum() == pytest.approx(expected, rel=2e-3)


def test_sources_with_functions_for_relations_run_on_a_process_pool():
    own = replace(get_relation(lambda m, r, depth: np.exp(m) / r), sigma=0.5)
    curves = partial(hazard_curves, [FAULT.with_relation(own), POINT], *SITE, "sadigh_1997")
    with warnings.catch_warnings(action="ignore"), ProcessPoolExecutor(1) as executor:
        assert curves(executor=executor) == pytest.approx(curves())


@pytest.mark.parametrize("calculate", [hazard_curves, site_hazard])
def test_only_the_relation_that_is_stretched_is_named(calculate):
    great = replace(FAULT, magnitudes=NormalMagnitudes(8.6), relation="sadigh_1997")
    with pytest.warns(RangeWarning) as caught:
        calculate([POINT, great], *SITE, "fukushima_tanaka_1990")
    assert [str(warning.message)[:6] for warning in caught] == ["Sadigh"]


@pytest.mark.parametrize("calculate", [hazard_curves, site_hazard])
def test_a_stretched_source_on_a_clock_is_warned_of_only_when_it_is_due(calculate):
    great = replace(FAULT, magnitudes=NormalMagnitudes(8.6))
    calculate = partial(calculate, lon=135.3, lat=35.1, levels=LEVELS, years=1)
    with warnings.catch_warnings(action="error"):
        calculate([POINT, great.with_renewal(NANKAI, 1)])
    with pytest.warns(RangeWarning, match="magnitudes"):
        calculate([POINT, great.with_renewal(NANKAI, 90)])


@pytest.mark.parametrize("calculate", [hazard_curves, site_hazard, partial(disaggregate, level=9)])
@pytest.mark.parametrize(
    ("sources", "options", "cause"),
    [
        ([FAULT.with_relation("sadigh_1997"), POINT], {}, "'Point': it has no relation"),
        ([FAULT], {"relation": None}, "'Fault': it has no relation"),
        (ZONE.assign(relation="sadig"), {}, "'Zone': no relation is called 'sadig'"),
        (
            [POINT, FAULT.with_relation(kanno_2006("PGV"))],
            {"relation": "kanno_2006"},
            "'Fault'.*velocity.*'Point'.*different measures",
        ),
    ],
)
def test_sources_that_cannot_be_summed_are_refused_by_name(calculate, sources, options, cause):
    with pytest.raises(InputError, match=cause):
        calculate(sources, *SITE, **options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("sadigh_1997", 0.001), "'Fault'.*no response spectrum"),
        (("kanno_2006", 0.001, [1, 10]), "period of 10"),
        (("kanno_2006", 475), "return period"),
        (("kanno_2006", 0.1), "any earthquake at all"),
    ],
)
def test_an_impossible_spectrum_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        uniform_hazard_spectrum(FAULT, *SITE, *arguments)


@pytest.mark.parametrize("magnitude", [6.6, 7.0, 7.6])
def test_one_magnitude_on_the_edge_of_a_bin_gets_that_bin_alone(magnitude):
    split = disaggregate(replace(FAULT, magnitudes=NormalMagnitudes(magnitude)), *SITE, level=100)
    assert split.magnitude_edges == pytest.approx([magnitude, magnitude + 0.2])
