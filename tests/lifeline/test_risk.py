from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import integrate, stats

from hazlib import InputError
from hazlib.core.attenuation import PowerLaw, Relation
from hazlib.core.magnitudes import GutenbergRichter, NormalMagnitudes
from hazlib.core.network import Network
from hazlib.core.relations import get_relation
from hazlib.lifeline import (
    Source,
    network_risk,
    paper,
    pipes_to_strengthen,
    risk_with_scatter,
    scenario,
)
from hazlib.lifeline.distances import Elements
from hazlib.lifeline.influence import failure_levels

POWER = Relation("power", PowerLaw(400, 0.3, 1.2, 30), "hypocentral", sigma=0.5)
BELOW = Source("below", 139.4, 35.3, 20, 0.05, GutenbergRichter(1, 5, 8))
DEFAULT = paper.Assumptions()
BREAKS_AT = np.log10(250 / 400 * (20 + 30) ** 1.2) / 0.3


def test_one_pipe_has_a_closed_form(one_pipe):
    rate = 0.05 * (10 ** (5 - BREAKS_AT) - 1e-3) / (1 - 1e-3)
    risk = network_risk(one_pipe, [BELOW], 250, POWER)
    assert risk.rate_above([0, 0.99, 1]) == pytest.approx([rate, rate, 0], rel=1e-5)
    assert risk.return_period([0.5, 1]) == pytest.approx([1 / rate, np.inf], rel=1e-5)
    assert risk.by_node()["probability"].item() == pytest.approx(1 - np.exp(-rate), rel=1e-5)
    fault = replace(BELOW, magnitudes=NormalMagnitudes(6.3, 0.2))
    loss = network_risk(one_pipe, [fault], 250, POWER).expected_loss
    assert loss == pytest.approx(0.05 * stats.norm.sf(BREAKS_AT, 6.3, 0.2), rel=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_the_curve_against_one_earthquake_after_another(
    seed, random_network, random_sources, cut_off
):
    network, sources, count = random_network(seed), random_sources(seed, 3), 300
    elements, demand = Elements.of(network), network.is_kind("demand")
    risk = network_risk(network, sources, 250, POWER)
    assert risk.expected_loss > 0
    for number, source in enumerate(sources):
        km = elements.to_source(source)[:, 0]
        magnitudes = source.magnitudes.quantile((np.arange(count) + 0.5) / count)
        failed = POWER.median(magnitudes[:, None], km) > failure_levels(network, 250, POWER)
        dark = np.array([cut_off(network, state)[demand] for state in failed])
        above = (dark.sum(axis=1)[:, None] > np.arange(demand.sum())).mean(axis=0)
        assert risk.chance[number] == pytest.approx(dark.mean(axis=0), abs=0.51 / count)
        assert risk.chance_above(risk.damage_ratios)[number] == pytest.approx(above, abs=1 / count)
        damage = scenario(network, source, magnitudes[-20], 250, POWER)
        assert np.array_equal(damage.cut_off[demand], dark[-20])
        assert np.array_equal(np.append(damage.failed_nodes, damage.failed_pipes), failed[-20])


def test_a_node_off_its_pipes_route_fails_on_its_own(one_pipe):
    route = shapely.LineString([(139.0, 36.5), (139.1, 36.5)])
    astray = Network(one_pipe.nodes.assign(strength=1), one_pipe.pipes.assign(geometry=[route]))
    only_nodes = Network(astray.nodes, one_pipe.pipes.assign(strength=np.inf))
    one, other = (network_risk(n, BELOW, 250, POWER).expected_loss for n in (astray, only_nodes))
    assert one == other > 0


def test_a_network_that_cannot_break_has_no_risk(one_pipe):
    solid = Network(one_pipe.nodes, one_pipe.pipes.assign(strength=np.inf))
    assert network_risk(solid, BELOW, 250, POWER).expected_loss == 0


def test_a_table_edited_in_place_is_read_afresh(one_pipe):
    before = network_risk(one_pipe, BELOW, 250, POWER).expected_loss
    one_pipe.pipes["strength"] = 2.0
    assert 0 < network_risk(one_pipe, BELOW, 250, POWER).expected_loss < before / 5


def test_the_tables_add_up_to_the_expected_loss(random_network, random_sources):
    risk = network_risk(random_network(2), random_sources(2), 250, POWER)
    totals = risk.curve()["rate"].mean(), risk.by_node()["rate"].mean(), risk.by_source().loss.sum()
    assert totals == pytest.approx([risk.expected_loss] * 3)
    assert risk.by_source()["share"].is_monotonic_decreasing


def test_new_rates_need_no_new_sweep(random_network, random_sources):
    network, sources, rates = random_network(3), random_sources(3), np.arange(5) / 100
    changed = [replace(source, rate=rate) for source, rate in zip(sources, rates, strict=True)]
    quick = network_risk(network, sources, 250, POWER).with_rates(rates)
    pd.testing.assert_frame_equal(quick.curve(), network_risk(network, changed, 250, POWER).curve())


def test_blocks_and_processes_change_nothing(monkeypatch, random_network, random_sources):
    inputs = random_network(4), random_sources(4, 9), 250, POWER
    whole, plan = network_risk(*inputs), pipes_to_strengthen(*inputs)
    monkeypatch.setattr("hazlib.lifeline.risk.PAIRS_PER_BLOCK", 100)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert network_risk(*inputs, executor).chance == pytest.approx(whole.chance)
    pd.testing.assert_frame_equal(pipes_to_strengthen(*inputs), plan)


def test_a_distant_source_does_no_harm(one_pipe):
    inputs = one_pipe, [replace(BELOW, lon=150)], 250, POWER
    assert network_risk(*inputs).return_period(0) == np.inf
    assert network_risk(*inputs).by_source()["share"].item() == 0
    assert risk_with_scatter(*inputs, samples=10)["return_period"].item() == np.inf
    assert pipes_to_strengthen(*inputs).empty


@pytest.mark.parametrize("seed", range(8))
def test_each_chosen_pipe_is_the_best_of_all_tried_in_turn(seed, random_network, random_sources):
    network, sources = random_network(seed), random_sources(seed)

    def strengthened(network, name):
        factor = np.where(network.pipes["id"] == name, 1.5, 1)
        return Network(
            network.nodes, network.pipes.assign(strength=network.pipes.strength * factor)
        )

    plan = pipes_to_strengthen(network, sources, 250, POWER, count=3, factor=1.5)
    assert len(plan) > 0
    assert plan["id"].is_unique
    losses = pd.Series(0.0, network.pipes["id"])
    for row in plan.itertuples():
        for name in losses.index:
            trial = strengthened(network, name)
            losses[name] = network_risk(trial, sources, 250, POWER).expected_loss
        assert [losses.min(), losses.pop(row.id)] == pytest.approx([row.loss] * 2)
        network = strengthened(network, row.id)


def test_no_scatter_gives_the_exact_curve(random_network, random_sources):
    inputs = random_network(5), random_sources(5), 250, POWER.with_sigma(0)
    sampled, exact = risk_with_scatter(*inputs), network_risk(*inputs).curve()
    assert np.all(abs(sampled["rate"] - exact["rate"]) <= 4 * sampled["error"] + 1e-9)
    assert sampled["error"][0] < 0.03 * exact["rate"][0]


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_scatter_on_two_parallel_pipes_against_quadrature(one_pipe, correlation):
    twins = Network(one_pipe.nodes, pd.concat([one_pipe.pipes, one_pipe.pipes.assign(id="Q")]))
    normal = stats.multivariate_normal(cov=np.where(np.eye(2), 1, min(correlation, 0.999999)))
    m = np.linspace(5, 8, 121)
    margin = np.log(POWER.median(m, 20) / 250) / 0.5
    both_fail = normal.cdf(np.column_stack([margin, margin]))
    exact = 0.05 * integrate.simpson(both_fail * BELOW.magnitudes.pdf(m), x=m)
    found = risk_with_scatter(twins, [BELOW], 250, POWER, correlation=correlation, samples=20_000)
    assert found["rate"].item() == pytest.approx(exact, abs=4 * found["error"].item())
    assert found["error"].item() < 0.015 * exact


def test_the_stated_error_is_the_spread_between_seeds(one_pipe):
    runs = [
        risk_with_scatter(one_pipe, [BELOW], 250, POWER, samples=200, seed=s) for s in range(80)
    ]
    table = pd.concat(runs)
    assert table["rate"].std() == pytest.approx(table["error"].mean(), rel=0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: network_risk(n, [], 250), "no sources"),
        (lambda n: network_risk(n, [BELOW], 0), "failure level must be above zero"),
        (lambda n: network_risk(n, [replace(BELOW, rate=-1)], 250), "rate of source 'below'"),
        (lambda n: network_risk(n, [replace(BELOW, depth=np.nan)], 250), "depth of source 'below'"),
        (lambda n: network_risk(n, [BELOW], 250).rate_above(50), "from 0 to 1, but is 50"),
        (lambda n: network_risk(n, [BELOW], 250).with_rates([1, 2]), "2 rates do not match 1"),
        (lambda n: scenario(n, (35.3, 139.4, 10), 7, 250), "swapped"),
        (lambda n: risk_with_scatter(n, [BELOW], 250, correlation=2), "correlation must"),
        (lambda n: risk_with_scatter(n, [BELOW], 250, samples=1), "samples must be .* at least 2"),
        (lambda n: pipes_to_strengthen(n, [BELOW], 250, factor=1), "factor must be above 1"),
        (lambda n: pipes_to_strengthen(n, [BELOW], 250, count=0), "whole number of at least 1"),
    ],
)
def test_bad_input_is_named(one_pipe, call, message):
    with pytest.raises(InputError, match=message):
        call(one_pipe)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda net, one: network_risk(net, "faults.csv", 250), "must be a list"),
        (lambda net, one: network_risk("pipes.csv", one, 250), "must be a Network"),
        (lambda net, one: network_risk(net, paper.load_faults(DEFAULT), 250), "fault_sources"),
        (lambda net, one: network_risk(net, [one], [250, 300]), "one number"),
        (lambda net, one: scenario(net, (139.3, 35.4), 7, 250), "three numbers"),
        (lambda net, one: scenario(net, one, [6, 7], 250), "one magnitude"),
        (lambda net, one: pipes_to_strengthen(net, [one], 250, count=2.5), "whole number"),
        (lambda net, one: risk_with_scatter(net, [one], 250, samples=1e3), "whole number"),
    ],
)
def test_an_argument_of_the_wrong_shape_is_explained(call, cause):
    with pytest.raises(InputError, match=cause):
        call(paper.small_network(), paper.small_source())


def test_the_error_of_two_samples_is_half_their_difference():
    sizes, median = NormalMagnitudes(7), get_relation("fukushima_tanaka_1990").with_sigma(0)
    near, far = (Source("", 139.3, lat, 10, 0.01, sizes) for lat in (35.4, 39.4))
    curves = [
        risk_with_scatter(paper.small_network(), [near, far], 250, median, samples=2, seed=seed)
        for seed in range(12)
    ]
    found = {(round(curve["rate"][0], 9), round(curve["error"][0], 9)) for curve in curves}
    assert found == {(0, 0), (0.01, 0.01), (0.02, 0)}
