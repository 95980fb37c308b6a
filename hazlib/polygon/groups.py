"""Sources that can share a table of exceedance, and whether their relations are stretched."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, within
from hazlib.core.attenuation import Relation
from hazlib.core.errors import InputError, RangeWarning, warn
from hazlib.core.exceedance import exceedance_by_level
from hazlib.core.geodesy import distance_matrix
from hazlib.core.relations import AnyRelation
from hazlib.core.sources import Source, Sources, as_sources, relations_for

_LOWEST_RATE = 1e-6  # a year; less than this adds nothing
_LEVELS_JUDGED = 6
_REMOTE = 1500.0  # km


class Group:
    """One zone, one fault, or all the points that differ only in name, place and rate.

    Attributes
    ----------
    rows, lon, lat, rates
        The members' positions among all the sources, their places and their annual rates.
    source, relation
        The member that stands for all in other respects, and their relation.
    exceedance
        `exceedance_by_level`, as a function of the relation's own distances.
    """

    def __init__(self, sources: Sequence[Source], rows: list[int], relation: Relation) -> None:
        members = [sources[row] for row in rows]
        self.rows, self.source, self.relation = rows, replace(members[0], relation=None), relation
        self.lon, self.lat, self.rates = np.transpose([(s.lon, s.lat, s.rate) for s in members])
        sizes, depth = self.source.magnitudes, self.source.depth
        self.exceedance = partial(exceedance_by_level, relation, sizes, depth=depth)

    def __getstate__(self) -> dict[str, Any]:
        """A worker is sent tables instead of the relation, which may be a lambda and not pickle."""
        return vars(self) | {"relation": None, "exceedance": None}

    def ring_width(self, asked: float | None) -> float:
        """How narrow rings must be, as a share of their radius: less scatter makes G steeper."""
        if asked is not None:
            return float(within("ring_width", asked, 1e-4, 0.5))
        sizes = self.source.magnitudes
        sigma = self.relation.sigma_ln([sizes.m_min, sizes.m_max], self.source.depth).min()
        return float(np.clip(np.nan_to_num(sigma) / 32, 0.004, 0.015))

    def distances(self, lon: ArrayLike, lat: ArrayLike, horizontal: bool) -> Array:
        """`Source.distance` for a fault or for points, of shape (sites, members)."""
        if self.source.planes:
            return self.source.distance(lon, lat, horizontal).reshape(-1, 1)
        km = distance_matrix(lon, lat, self.lon, self.lat)
        return km if horizontal else np.sqrt(km**2 + self.source.depth**2)

    def distance_span(self, lon: Array, lat: Array) -> tuple[float, float]:
        """Km between which all the `distances` lie, with 2% to spare for how they are measured."""
        origin, planes = (self.source.lon, self.source.lat), self.source.planes
        away = distance_matrix(*origin, lon, lat)
        reach = distance_matrix(*origin, self.lon, self.lat).max()
        reach += max((np.linalg.norm(plane.corners, axis=1).max() for plane in planes), default=0)
        return 0.98 * away.min() - reach, 1.02 * (away.max() + reach) + self.source.depth


def group_sources(
    sources: "Sources | None", relation: AnyRelation | None, zones: "Sources | None" = None
) -> tuple[list[Source], list[Group]]:
    """The checked sources and their groups; `zones` is another name for `sources`."""
    if (sources is None) == (zones is None):
        raise InputError("give the sources once, as the first argument")
    checked = as_sources(zones if sources is None else sources)
    relations, members = relations_for(checked, relation), defaultdict(list)
    for row, source in enumerate(checked):
        alone = row if source.planes or source.outline is not None else None
        clock = source.occurrence and (source.name, source.occurrence)
        members[alone, clock, id(relations[row]), source.magnitudes, source.depth].append(row)
    return checked, [Group(checked, rows, relations[rows[0]]) for rows in members.values()]


def warn_if_remote(nearest: float) -> None:
    """Warn if the `nearest` that any site comes to any source, in km, suggests a slip."""
    if nearest > _REMOTE:
        warn(
            f"no site is within {_REMOTE:,.0f} km of a source, so the hazard is next to nothing; "
            "check the order and the signs of longitude and latitude"
        )


class RangeCheck:
    """Warns of earthquakes outside a relation's range, but only if they matter to the result.

    They matter if at some site they give over 5% of the rate of a level, and over 1e-6 a year.
    Below 10 gal or 1 cm/s, which does no harm, they must give over half; below a tenth of that,
    nothing is judged. A few levels, spread over the curve, stand for all.
    """

    def __init__(self, groups: Sequence[Group], levels: Array) -> None:
        harmless = 10.0 if groups[0].relation.unit == "gal" else 1.0
        felt = np.flatnonzero(levels >= min(harmless / 10, levels.max()))
        spread = np.linspace(0, felt.size - 1, min(felt.size, _LEVELS_JUDGED))
        self.levels, self.judged = levels, felt[spread.round().astype(int)]
        self.shares = np.where(levels[self.judged] < harmless, 0.5, 0.05)
        self.messages = sorted({text for group in groups for text in _messages(group.relation)})

    def table(self, group: Group, km: Array) -> Array:
        """A group's chance of exceeding the levels at each distance, and more columns after them.

        For each message, these hold the part of the judged levels' chance that it would be about.
        """
        relation, sizes = group.relation, group.source.magnitudes
        (low, high), (nearest, farthest) = relation.magnitude_range, relation.distance_range
        chance, _ = group.exceedance(km)(self.levels)
        stray = np.zeros((km.size, len(self.messages), self.judged.size))
        by_magnitude, by_distance = map(self.messages.index, _messages(relation))
        stray[:, by_distance] = chance[:, self.judged] * ((km < nearest) | (km > farthest))[:, None]
        if sizes.m_min < low or sizes.m_max > high:
            inside, _ = group.exceedance(km, between=(low, high + 1e-9))(self.levels[self.judged])
            stray[:, by_magnitude] = np.maximum(chance[:, self.judged] - inside, 0)
        return np.hstack([chance, stray.reshape(km.size, -1)])

    def judge(self, rates: Array) -> Array:
        """From the sites' rates of a `table`'s columns: the levels', then a flag a message."""
        rates, stray = np.hsplit(rates, [self.levels.size])
        least = np.maximum(self.shares * rates[:, None, self.judged], _LOWEST_RATE)
        return np.hstack([rates, (stray.reshape(len(rates), -1, self.judged.size) > least).any(2)])

    def warn(self, judged: Array) -> None:
        """Give each message that `judge` has flagged at any site."""
        for flagged in np.flatnonzero(judged[:, self.levels.size :].any(axis=0)):
            warn(self.messages[flagged], RangeWarning)


def _messages(relation: Relation) -> list[str]:
    ranges = {"magnitudes": relation.magnitude_range, "distances (km)": relation.distance_range}
    return [
        f"{relation.name} is used outside its range of {what}, {low:g} to {high:g}, for "
        "earthquakes that matter to the hazard; .extrapolated() accepts that"
        for what, (low, high) in ranges.items()
    ]
