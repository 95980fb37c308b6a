"""The risk to a network: how often each share of its demand nodes is cut off."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, non_negative, one_number, within
from hazlib.core.attenuation import Relation
from hazlib.core.blocks import blocks, map_blocks
from hazlib.core.errors import InputError
from hazlib.core.magnitudes import NormalMagnitudes
from hazlib.core.network import Network
from hazlib.core.occurrence import check_years
from hazlib.core.relations import AnyRelation
from hazlib.core.sources import (
    DEFAULT_RELATION,
    Source,
    Sources,
    as_points,
    as_sources,
    rates_ahead,
    relations_for,
    rows_by_clock,
)
from hazlib.lifeline.distances import Elements
from hazlib.lifeline.influence import failure_levels
from hazlib.lifeline.survival import survival_chances, without_redundant_nodes
from hazlib.lifeline.sweep import link_strengths, links_of, sweep

PAIRS_PER_BLOCK = 3_000_000  # of a source and an element; a block needs about 100 MB
SPACING = 5.0  # km between the points into which a zone is cut


@dataclass(frozen=True, eq=False)
class NetworkRisk:
    """What `network_risk` finds.

    Attributes
    ----------
    network, sources
        What was analysed; a zone appears as its points.
    rates
        Each source's earthquakes a year, on average over the `years` ahead if they are given.
    chance
        Probability that one earthquake at each source cuts off each demand node, of shape
        (sources, demand nodes).
    years
        The time ahead, or None for the long run. With it, the rate λ of anything is the one
        for which 1 − exp(−λ·years) is its probability in that time.
    """

    network: Network
    sources: Sequence[Source]
    rates: Array
    chance: Array
    years: float | None = None

    @property
    def damage_ratios(self) -> Array:
        """The steps of the curve: 0, 1/n, ... for n demand nodes; each 1% if customers differ."""
        return damage_steps(self.network)

    @property
    def expected_loss(self) -> float:
        """The sum of the damage ratios of a year's earthquakes, on average."""
        return float(self.rates @ self.chance @ self.network.weights)

    @cached_property
    def _ranked(self) -> tuple[Array, Array]:
        """Each source's chances, falling, and the running totals of their nodes' weights."""
        weights = self.network.weights
        if np.ptp(weights) == 0:
            return np.sort(self.chance)[:, ::-1], np.cumsum(weights)[None]
        order = np.argsort(-self.chance)
        return np.take_along_axis(self.chance, order, axis=1), np.cumsum(weights[order], axis=1)

    def chance_above(self, damage_ratio: ArrayLike) -> Array:
        """Probability, for one earthquake at each source, of more than each damage ratio.

        Nodes go dark in one fixed order as a source's magnitude grows. So a damage ratio is passed
        exactly when the node that tips the running total over it goes dark.
        """
        ratio, (ranked, totals) = within("the damage ratio", damage_ratio, 0, 1), self._ranked
        tipping = np.array([row.searchsorted(ratio.ravel() + 1e-10) for row in totals])
        last = ranked.shape[1] - 1
        chance = np.take_along_axis(ranked, np.minimum(tipping, last), axis=1) * (tipping <= last)
        return chance.reshape(len(ranked), *ratio.shape)

    def rate_above(self, damage_ratio: ArrayLike) -> Array:
        """Earthquakes a year that cut off more than each share, 0 to 1, of the demand."""
        return total_rate(self.sources, self.rates, self.chance_above(damage_ratio), self.years)

    def return_period(self, damage_ratio: ArrayLike) -> Array:
        """Mean years between such earthquakes; infinite if there are none."""
        with np.errstate(divide="ignore"):
            return 1 / self.rate_above(damage_ratio)

    def probability(self, damage_ratio: ArrayLike, years: float | None = None) -> Array:
        """The chance of such an earthquake within `years`: by default the risk's own, or 1."""
        ahead = self if years is None else self.ahead(years)
        return -np.expm1(-ahead.rate_above(damage_ratio) * (ahead.years or 1))

    def ahead(self, years: float) -> "NetworkRisk":
        """The risk in the next `years`, in which a source on a clock is more or less due."""
        years = check_years(years)
        return self._with(rates=mean_rates(self.sources, self.rates, years), years=years)

    def with_rates(self, rates: ArrayLike) -> "NetworkRisk":
        """The risk from the same sources at other annual rates, which needs no new sweep."""
        rates = non_negative("rates", rates)
        if rates.shape != self.rates.shape:
            raise InputError(f"{rates.size} rates do not match {self.rates.size} sources")
        for _, rows in rows_by_clock(self.sources):
            if rates[rows].any() and not np.allclose(rates[rows], self.rates[rows], atol=0):
                place = f"source {self.sources[rows[0]].name!r}"
                raise InputError("its clock sets its rate; keep that, or give 0", place=place)
        return self._with(rates=rates)

    def curve(self) -> pd.DataFrame:
        """Each step's ``damage_ratio``, and the ``rate`` and ``return_period`` of more."""
        return curve_table(self.damage_ratios, self.rate_above(self.damage_ratios), self.years)

    def by_node(self) -> pd.DataFrame:
        """Each demand node's ``rate`` of losing gas, and ``probability`` in `years`, or in one."""
        nodes = self.network.nodes[self.network.is_kind("demand")].reset_index(drop=True)
        rate = total_rate(self.sources, self.rates, self.chance, self.years)
        table = nodes.filter(["id", "lon", "lat", "customers"])
        return table.assign(rate=rate, probability=-np.expm1(-rate * (self.years or 1)))

    def by_source(self) -> pd.DataFrame:
        """Each source's part of `expected_loss`, as ``loss`` and ``share``, largest first.

        A zone has a row for each of its points, all under its name. To rank whole zones beside
        faults, add them up: ``risk.by_source().groupby("name")["share"].sum()``.
        """
        places = [(source.name, source.lon, source.lat) for source in self.sources]
        loss = self.rates * (self.chance @ self.network.weights)
        table = pd.DataFrame(places, columns=["name", "lon", "lat"])
        table = table.assign(rate=self.rates, loss=loss, share=loss / (loss.sum() or 1))
        return table.sort_values("loss", ascending=False, kind="stable")

    def _with(self, **changes: Any) -> "NetworkRisk":
        other = replace(self, **changes)
        other.__dict__["_ranked"] = self._ranked
        return other


def network_risk(
    network: Network,
    sources: Sources,
    level: float,
    relation: AnyRelation = DEFAULT_RELATION,
    executor: Executor | None = None,
    *,
    years: float | None = None,
    spacing: float = SPACING,
) -> NetworkRisk:
    """The rate of each damage ratio, Σ ν · P(M > cut-off), with no bins and no sampling.

    An element fails when its ground factor times the median shaking at its nearest point
    exceeds its strength times `level`. The damage ratio is the share of the demand nodes, or of
    their ``customers``, that has no path to a supply.

    Parameters
    ----------
    network
        As `hazlib.io.read_network` gives it.
    sources
        Points, faults and tables of zones, alone or mixed in a list.
    level
        The failure level Y*, in the relation's unit: gal, or cm/s for peak velocity.
    relation
        The attenuation relation of each source that has none of its own: a name, a `Relation`
        or a function. Its scatter is ignored; see `risk_with_scatter`.
    executor
        Runs blocks of sources; without one they run here, in turn.
    years
        The time ahead, for sources on a renewal clock. Without it, all have their long-run rate.
    spacing
        Kilometres between the points into which a zone is cut; at most half its depth is safe.
    """
    points, relations, levels, rates = checked_inputs(network, sources, level, relation, spacing)
    work = partial(cutoff_chance, network, without_redundant_nodes(network, levels))
    cuts = source_blocks(len(points), levels.size)
    parts = [points[block] for block in cuts], [relations[block] for block in cuts]
    if len(cuts) == 1 and executor is None:
        chance = work(points, relations)
    else:
        chance = map_blocks(work, *parts, label="Sources", executor=executor)
    risk = NetworkRisk(network, tuple(points), rates, chance)
    return risk if years is None else risk.ahead(years)


def cutoff_chance(
    network: Network, levels: Array, sources: Sequence[Source], relations: Sequence[Relation]
) -> Array:
    """`NetworkRisk.chance` for one block of sources: the spheres of influence, then the sweep."""
    links, demand = links_of(network), np.flatnonzero(network.is_kind("demand"))
    rows, survival = survival_chances(network, sources, relations, levels)
    fed = sweep(links, link_strengths(links, survival))[demand]
    chance = np.zeros((len(sources), demand.size))
    chance[rows] = np.subtract(1, fed, out=fed).T
    return chance


def checked_inputs(
    network: Network, sources: Sources, level: float, relation: AnyRelation, spacing: float
) -> tuple[list[Source], list[Relation], Array, Array]:
    """The sources as points and faults, their relations, the `failure_levels`, and their rates."""
    if not isinstance(network, Network):
        kind = type(network).__name__
        raise InputError(f"the network must be a Network, as read_network gives, not a {kind}")
    points = as_points(as_sources(sources), spacing)
    relations, rates = relations_for(points, relation), np.array([s.rate for s in points], float)
    return points, relations, failure_levels(network, level, relations[0]), rates


def source_blocks(sources: int, elements: int) -> list[slice]:
    """So many sources in blocks of a size that keeps memory bounded."""
    return blocks(sources, PAIRS_PER_BLOCK // elements)


def mean_rates(sources: Sequence[Source], rates: Array, years: float | None) -> Array:
    """The `rates`, with that of each source on a clock set to its mean over the `years` ahead."""
    rates = rates.copy()
    for clock, rows in rows_by_clock(sources):
        if years is not None and rates[rows].any():
            share = np.array([sources[row].rate for row in rows])
            rates[rows] = share / share.sum() * clock.at_least(years).sum() / years
    return rates


def total_rate(
    sources: Sequence[Source], rates: Array, chance: Array, years: float | None
) -> Array:
    """Σ rate × chance over the sources; in the `years` ahead, clocks give `rates_ahead`."""
    clocks = rows_by_clock(sources) if years else []
    timed = [row for _, rows in clocks if rates[rows].any() for row in rows]
    steady = rates.copy()
    steady[timed] = 0
    ahead = rates_ahead([sources[row] for row in timed], chance[timed], years)
    return (np.tensordot(steady, chance, axes=1) + ahead.sum(axis=0))[()]


def damage_steps(network: Network) -> Array:
    """The damage ratios at which a curve is listed."""
    count = network.weights.size if np.ptp(network.weights) == 0 else 100
    return np.arange(count) / count


def curve_table(steps: Array, rate: Array, years: float | None) -> pd.DataFrame:
    """A risk curve as a table; with `years`, it has the ``probability`` in that time too."""
    table = pd.DataFrame({"damage_ratio": steps, "rate": rate})
    table["return_period"] = 1 / table["rate"]
    return table.assign(probability=-np.expm1(-rate * years)) if years else table


@dataclass(frozen=True, eq=False)
class Damage:
    """What one earthquake does.

    Attributes
    ----------
    failed_nodes, failed_pipes
        Whether each row of the network's tables has failed.
    cut_off
        Whether each node has no path to a supply.
    ratio
        The share of the demand nodes, or of their ``customers``, that is cut off.
    """

    failed_nodes: Array
    failed_pipes: Array
    cut_off: Array
    ratio: float


def scenario(
    network: Network,
    source: Source | tuple[float, float, float],
    magnitude: float,
    level: float,
    relation: AnyRelation = DEFAULT_RELATION,
) -> Damage:
    """The damage from one earthquake.

    Parameters
    ----------
    network, level, relation
        As for `network_risk`.
    source
        A point or a fault as a `Source`, or a hypocentre's longitude, latitude and depth in km.
    magnitude
        The earthquake's magnitude.
    """
    if np.ndim(magnitude):
        raise InputError("a scenario has one magnitude")
    size = NormalMagnitudes(one_number("magnitude", magnitude))
    if not isinstance(source, Source):
        if np.shape(source) != (3,):
            raise InputError("a hypocentre is three numbers: longitude, latitude and depth")
        source = Source("scenario", *source, rate=0, magnitudes=size)
    if source.outline is not None:
        raise InputError("a scenario needs a point or a fault", place=f"zone {source.name!r}")
    (source,), (own,), levels, _ = checked_inputs(network, source, level, relation, SPACING)
    km = Elements.of(network).to_source(source, own.distance == "epicentral")
    failed, links = own.median(size.mean, km, source.depth) > levels[:, None], links_of(network)
    cut_off = sweep(links, link_strengths(links, 1.0 - failed))[:-1, 0] < 1
    nodes, pipes = np.split(failed[:, 0], [len(network.nodes)])
    ratio = np.average(cut_off[network.is_kind("demand")], weights=network.weights)
    return Damage(nodes, pipes, cut_off, round(float(ratio), 14))
