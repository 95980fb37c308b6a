from functools import partial

import geopandas
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazlib import InputError
from hazlib.core.geodesy import LocalFrame
from hazlib.core.sources import as_sources
from hazlib.polygon import distance_cdf, paper
from hazlib.polygon.fans import Fan, fan_cdf, fan_model_cdf, fan_radii, zone_fans
from hazlib.polygon.triangles import (
    centroid_cdf,
    centroids,
    distance_pmf,
    largest_gap,
    small_triangles,
)

TRIANGLES = np.array([[(0, 0), (60, 0), (0, 30)], [(60, 0), (60, 90), (0, 30)]], float)


@given(st.integers(1, 9))
def test_small_triangles_are_equal_and_tile_the_large_one(n):
    small = shapely.polygons(small_triangles(TRIANGLES, n)[0])
    assert shapely.area(small) == pytest.approx(np.full(n * n, 900 / n**2))
    gaps = shapely.union_all(small, grid_size=1e-9) ^ shapely.Polygon(TRIANGLES[0])
    assert gaps.area < 1e-5


@given(st.integers(1, 30))
def test_the_centroids_balance_where_the_polygon_does(n):
    points, probability = centroids(TRIANGLES, n)
    middle = shapely.union_all(shapely.polygons(TRIANGLES)).centroid
    assert probability.sum() == pytest.approx(1)
    assert probability @ points == pytest.approx([middle.x, middle.y])


def test_one_division_weights_each_triangle_by_its_area():
    distances, probability = distance_pmf(TRIANGLES, (20, 10), 1)
    assert distances == pytest.approx([0, np.hypot(20, 30)])
    assert probability == pytest.approx([0.25, 0.75])


def test_the_largest_gap_may_lie_on_either_side_of_a_step():
    assert largest_gap(np.array([0.5, 0.5]), np.array([0.1, 0.8])) == pytest.approx(0.4)
    assert largest_gap(np.array([0.5, 0.5]), np.array([0.3, 0.95])) == pytest.approx(0.45)


def test_equations_2_and_3():
    r = np.array([20, 50, 80, 100])
    assert fan_cdf([Fan(100, 45)], r) == pytest.approx(r**2 / 100**2)
    above = np.where(r <= 50, r**2 * (90 + 45), r**2 * 90 + 50**2 * 45)
    expected = above / (100**2 * 90 + 50**2 * 45)
    assert fan_cdf([Fan(100, 90), Fan(50, 45)], r) == pytest.approx(expected)


@pytest.mark.parametrize(
    "fan", [Fan(80, 200), Fan(80, 360), Fan(80, 360, 0, 30), Fan(80, 9, 5, 30)]
)
def test_a_fans_outline_has_its_distribution(fan):
    radii = np.linspace(0, 90, 10)
    cdf = distance_cdf(fan.outline(), (0, 0), radii)
    assert cdf == pytest.approx(fan_cdf([fan], radii), abs=1e-4)


@given(st.integers(5, 170), st.integers(1, 5))
def test_a_fans_triangles_have_its_area(angle, count):
    area = shapely.area(shapely.polygons(Fan(70, angle).triangles(count))).sum()
    assert area == pytest.approx(np.pi * 70**2 * angle / 360)


@pytest.mark.parametrize(
    ("model", "expected"),
    [("A", [0.079, 0.032, 0.020, 0.020]), ("B", [0.070, 0.028, 0.018, 0.018])],
)
def test_the_gaps_of_figure_3(model, expected):
    fans = paper.models(paper.Assumptions())[model]
    triangles = np.concatenate([fan.triangles(round(fan.angle / 45)) for fan in fans])
    pmfs = [distance_pmf(triangles, (0, 0), n) for n in (5, 10, 20, 400)]
    gaps = [largest_gap(probability, fan_cdf(fans, km)) for km, probability in pmfs]
    assert gaps == pytest.approx(expected, abs=5e-4)


def test_the_gap_that_no_n_closes_is_the_triangles_two_tips():
    fan, angle = Fan(100, 45), np.pi / 4
    km, probability = distance_pmf(fan.triangles(), (0, 0), 200)
    height = np.sqrt(angle / np.sin(angle)) * np.cos(angle / 2)
    tips = (np.arccos(height) - height * np.sqrt(1 - height**2)) / (angle / 2)
    assert largest_gap(probability, fan_cdf([fan], km)) == pytest.approx(tips, abs=5e-4)


@pytest.mark.parametrize("fan", [Fan(200, 70, 120, 90), Fan(60, 300, -40)])
def test_a_zone_that_is_a_fan_gets_that_fan_back(fan):
    outlines = [fan.outline()]
    (found,) = zone_fans(outlines, fan_radii(outlines, spacing=1000))
    assert [vars(one) for one in found] == [pytest.approx(vars(fan), rel=1e-3, abs=1e-6)]
    row = {"name": "z", "rate": 1, "b": 1, "m_min": 5, "m_max": 7, "depth": 0}
    in_degrees = [LocalFrame(135, 35).unproject(fan.outline())]
    (zone,) = as_sources(geopandas.GeoDataFrame([row], geometry=in_degrees))
    radii = np.linspace(0, 210, 22)
    for model in (
        partial(centroid_cdf, n=60),
        partial(fan_model_cdf, rings=fan_radii(outlines, 1000)),
    ):
        assert model(zone, 135, 35, radii) == pytest.approx(fan_cdf([fan], radii), abs=0.01)


@pytest.mark.parametrize("assumed", [paper.Assumptions(), *paper.Assumptions().plausible(4, 0)])
def test_the_fans_about_osaka_keep_the_areas_and_neither_overlap_nor_leave_a_hole(assumed):
    zones = as_sources(paper.zones(assumed))
    outlines = [LocalFrame(*paper.OSAKA).project(zone.outline) for zone in zones]
    rings = fan_radii(outlines, assumed.fan_spacing, assumed.fans_at_edges)
    fans, radii = zone_fans(outlines, rings), np.linspace(0, 400, 81)
    drawn = [shapely.union_all([fan.outline() for fan in some]) for some in fans]
    whole = shapely.union_all(drawn)
    assert shapely.area(drawn) == pytest.approx(shapely.area(outlines), rel=1e-3)
    assert whole.area == pytest.approx(shapely.area(drawn).sum(), rel=1e-3)
    near = shapely.Point(0, 0).buffer(50)
    assert (whole & near).area == pytest.approx(near.area, rel=1e-3)
    for zone, outline, some, shape in zip(zones, outlines, fans, drawn, strict=True):
        slack = 1e-6 if assumed.fans_at_edges else assumed.fan_spacing
        assert some[0].inner >= outline.distance(shapely.Point(0, 0)) - slack
        assert (shape & outline).area > 0.5 * outline.area
        computed = fan_model_cdf(zone, *paper.OSAKA, radii, rings=rings)
        assert computed == pytest.approx(fan_cdf(some, radii), abs=6e-3)


def test_a_fan_begins_at_a_zones_edge_only_if_asked():
    outlines = [shapely.box(30, -60, 80, 60)]
    assert fan_radii(outlines, 40).tolist() == [0, 30, 40, 80, 100]
    assert fan_radii(outlines, 40, at_edges=False).tolist() == [0, 40, 80, 100]


def fan_model(rings):
    return fan_model_cdf(as_sources(paper.zones())[0], *paper.OSAKA, np.arange(400), rings=rings)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: centroids(TRIANGLES, 0), "at least 1"),
        (lambda: centroids(TRIANGLES, 2.5), "whole number"),
        (lambda: centroids(TRIANGLES, 10**6), "small triangles"),
        (lambda: centroids(TRIANGLES[0], 2), "shape"),
        (lambda: centroids(0 * TRIANGLES, 2), "no area"),
        (lambda: fan_radii([shapely.box(0, 0, 90, 90)], 0.001), "is it in km"),
        (lambda: distance_pmf(TRIANGLES, (1, 2, 3), 2), "two numbers"),
        (lambda: distance_pmf(TRIANGLES, 5, 2), "two numbers"),
        (lambda: fan_model(rings=[0, 50, 100]), "Nankai.*hold only"),
        (lambda: fan_model(rings=[200, 400, 900]), "Nankai.*hold only"),
        (lambda: fan_model(rings=[0, 500, 100]), "ascending"),
        (lambda: fan_cdf([], 50), "no fans"),
        (lambda: fan_cdf([Fan(100, 45)], -5), "radii"),
        (lambda: Fan(100, 45).triangles(1.5), "whole number"),
        (lambda: Fan(100, 400), "at most 360"),
        (lambda: Fan(10, 45, inner=20), "inner"),
        (lambda: Fan(100, 180).triangles(), "under 180"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
