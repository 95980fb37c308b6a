from dataclasses import replace

import numpy as np
import pytest

from hazlib import ImplausibleWarning, InputError, RangeWarning
from hazlib.core.attenuation import PowerLaw, Relation
from hazlib.core.magnitudes import GutenbergRichter
from hazlib.core.relations import RELATIONS, get_relation
from hazlib.lifeline import Grid, Source, network_risk, paper
from hazlib.lifeline.distances import Elements
from hazlib.lifeline.influence import critical_distance, failure_levels
from hazlib.lifeline.survival import survival_chances

POWER = Relation("power", PowerLaw(400, 0.3, 1.2, 30), "hypocentral")
SIZES = GutenbergRichter(0.9, 6, 8.2)


def test_critical_distance_of_a_power_law():
    magnitude, level = np.array([[6.5], [7], [8]]), np.array([100, 250, 400])
    exact = (400 * 10 ** (0.3 * magnitude) / level) ** (1 / 1.2) - 30
    assert critical_distance(magnitude, level, POWER) == pytest.approx(exact)


def test_a_level_that_is_never_reached_has_no_sphere():
    assert critical_distance(8, 700) == 0  # Fukushima and Tanaka level off at 623 gal


@pytest.mark.parametrize("name", RELATIONS)
def test_each_element_feels_its_level_at_its_failure_magnitude(
    name, random_network, random_sources
):
    relation, network = get_relation(name).extrapolated(), random_network(1)
    sources, elements = random_sources(1, 12), Elements.of(network)
    levels = failure_levels(network, 150, relation)
    survival = np.ones((12, levels.size))
    rows, chances = survival_chances(network, sources, [relation] * 12, levels)
    survival[rows] = chances.T
    assert ((survival > 0) & (survival < 1)).sum() > 10
    for source, row in zip(sources, survival, strict=True):
        km = elements.to_source(source, relation.distance == "epicentral")[:, 0]
        felt = relation.median(source.magnitudes.quantile(row), km, source.depth) / levels
        assert felt[(row > 0) & (row < 1)] == pytest.approx(1)
        assert np.all(felt[row == 1] <= 1)
        assert np.all(felt[row == 0] > 1)


@pytest.mark.parametrize("name", RELATIONS)
@pytest.mark.parametrize("depth", [0, 20])
def test_the_table_of_spheres_agrees_with_solving_for_each_pair(name, depth, monkeypatch):
    relation, network = get_relation(name).extrapolated(), paper.load_network(paper.Assumptions())
    sources = Grid(139.4, 35.3, 100, 16).sources(np.full(256, 1e-3), SIZES, depth)
    tabulated = network_risk(network, sources, 200, relation)
    monkeypatch.setattr("hazlib.lifeline.survival.PAIRS_FOR_A_TABLE", 10**9)  # never worth it
    solved = network_risk(network, sources, 200, relation)
    assert not np.array_equal(tabulated.chance, solved.chance)
    level_near_epicentre = name == "kameda_nojima_1988"  # its r* jumps, between two of the spheres
    tolerance = 5e-3 if level_near_epicentre else 5e-5
    assert tabulated.expected_loss == pytest.approx(solved.expected_loss, rel=tolerance)
    assert tabulated.chance == pytest.approx(solved.chance, abs=10 * tolerance)


@pytest.mark.parametrize(("level", "measure"), [(0.25, "PGA"), (25_000, "PGA"), (250, "PGV")])
def test_a_level_in_another_unit_warns(one_pipe, random_sources, level, measure):
    with pytest.warns(ImplausibleWarning, match="is the level in another unit"):
        network_risk(one_pipe, random_sources(0), level, replace(POWER, measure=measure))


def test_a_relation_that_falls_with_magnitude_is_refused(one_pipe, random_sources):
    def backwards(magnitude, distance, depth):
        return 1e5 / magnitude / distance

    with pytest.raises(InputError, match="backwards falls as the magnitude grows"):
        network_risk(one_pipe, random_sources(0), 250, backwards)


def test_a_harmful_source_beyond_the_relations_range_warns(one_pipe):
    giant = Source("giant", 139.4, 35.3, 20, 0.01, GutenbergRichter(1, 8.5, 9))
    with pytest.warns(RangeWarning, match="magnitudes"):
        network_risk(one_pipe, [giant], 250)
    network_risk(one_pipe, [replace(giant, lon=150)], 250)  # harmless, and so quiet


def test_a_harmful_source_beyond_the_relations_distances_warns(one_pipe):
    far = Source("far", 140.9, 35.3, 10, 0.01, GutenbergRichter(1, 7, 8))
    with pytest.warns(RangeWarning, match="distances"):
        network_risk(one_pipe, [replace(far, lon=139.4), far], 20, "sadigh_1997")


def test_the_critical_distance_is_found_from_the_source_out_to_2000_km():
    km = np.array([0.01, 1, 1999, 2001])
    found = critical_distance(7, 3000 / (km + 10), lambda m, r, depth: 3000 / (r + 10))
    assert found == pytest.approx([0.01, 1, 1999, np.inf], rel=1e-4)
