"""Network risk, beside a search of the graph in every distinct damage state."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import workloads
from benchmarks.measure import best_time, peer
from benchmarks.report import Row, agree, versus
from hazlib.core.arrays import Array
from hazlib.lifeline.influence import failure_levels
from hazlib.lifeline.survival import survival_chances, without_redundant_nodes
from hazlib.lifeline.sweep import link_strengths, links_of, sweep


def rows() -> Iterator[Row]:
    """The paper's network, and a lattice with more pipes."""
    yield from _compare(workloads.network_risk(), "Shonan", with_networkx=True)
    yield from _compare(workloads.network_risk(pipes=1000), "a lattice", with_networkx=False)


def _compare(job: partial, name: str, with_networkx: bool) -> Iterator[Row]:
    """A peer pays for the spheres of influence as hazlib does, but gets its states for nothing."""
    network, sources, level, relation = job.args
    ours, risk = best_time(job)
    links, demand = links_of(network), np.append(network.is_kind("demand"), False)
    levels = without_redundant_nodes(network, failure_levels(network, level, relation))
    inputs = network, sources, [relation] * len(sources), levels
    shared, (harmful, survival) = best_time(lambda: survival_chances(*inputs), 2)
    strengths = link_strengths(links, survival)
    swept, _ = best_time(lambda: sweep(links, strengths), 2)
    intact, rate = _states(strengths.T, risk.rates[harmful])
    graph = {"ends": links, "demand": demand}

    search, cut_off = peer("network.batched", intact=intact, **graph)
    by_count = np.bincount(cut_off, rate, demand.sum() + 1)
    curve, own = by_count[::-1].cumsum()[::-1][1:], risk.rate_above(risk.damage_ratios)
    difference = agree("SciPy's curve", np.abs(curve - own).max() / own.max(), 1e-9)
    work = f"Network risk, {len(sources)} sources, {name}, {len(network.pipes):,} pipes"
    batched = f"SciPy, {len(intact):,} states in batches"
    yield versus(work, ours, batched, shared + search, difference)
    yield versus("The same, graph search alone", swept, "SciPy", search, difference)

    if with_networkx:
        search, counts = peer("network.one_by_one", intact=intact, **graph)
        difference = agree("networkx's states", float(np.mean(counts != cut_off)), 0)
        yield versus("The same", swept, "networkx", search, difference)


def _states(strengths: Array, source_rates: Array) -> tuple[Array, Array]:
    """Every distinct set of links that an earthquake leaves intact, and its annual rate."""
    intact, rates = [], []
    for survival, source_rate in zip(strengths, source_rates, strict=True):
        steps = np.unique(survival[survival < 1])
        intact.append(survival > steps[:, None])
        rates.append(source_rate * np.diff(steps, append=1))
    packed = np.packbits(np.concatenate(intact), axis=1)
    distinct, state = np.unique(packed, axis=0, return_inverse=True)
    unpacked = np.unpackbits(distinct, axis=1, count=strengths.shape[1]).astype(bool)
    return unpacked, np.bincount(state, np.concatenate(rates))
