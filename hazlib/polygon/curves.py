"""Hazard curves at one site or at thousands."""

from collections import defaultdict
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from hazlib.core.arrays import Array, non_negative, one_number, positive
from hazlib.core.blocks import blocks, map_sites
from hazlib.core.errors import InputError, RangeWarning, warn
from hazlib.core.exceedance import check_levels
from hazlib.core.geodesy import check_lonlat
from hazlib.core.occurrence import check_years
from hazlib.core.relations import AnyRelation
from hazlib.core.sources import DEFAULT_RELATION, Sources
from hazlib.polygon.earth import boundary_of, exact_cdf, radii_between, ring_radii, ring_shares
from hazlib.polygon.groups import Group, RangeCheck, group_sources, warn_if_remote

LEVELS = tuple(np.geomspace(1, 2000, 50))
_SITES_IN_A_BLOCK = 2000
_CELLS_AT_ONCE = 30_000  # sites × (rings + edges); few enough to stay in the processor's cache
_FEW_DISTANCES = 1000  # up to here it is quicker to tabulate the very distances that occur


def hazard_curves(
    zones: "Sources | None" = None,
    lon: ArrayLike = (),
    lat: ArrayLike = (),
    relation: AnyRelation | None = DEFAULT_RELATION,
    levels: ArrayLike = LEVELS,
    *,
    executor: Executor | None = None,
    ring_width: float | None = None,
    years: float | None = None,
    sources: "Sources | None" = None,
) -> Array:
    """Annual rate at which each level of shaking is exceeded at each site.

    λ(a) = Σ_sources ν Σ_r P(r) ∫ P(A > a | m, r) f(m) dm. The integral is tabulated once against
    distance. For a zone, P(r) is the exact share of its area in each narrow ring about the site,
    and earthquakes are points at its depth. A point or a fault is at one distance: a fault
    breaks whole, so that is the distance to its nearest part.

    Parameters
    ----------
    zones, sources
        Two names for the sources: a table of zones as `hazlib.io.read_zones` gives it, a list
        of `Source`, or a list of both. A zone's edge is the shortest path between its ends.
    lon, lat
        The sites, in degrees; a mesh is flattened.
    relation
        For sources that have none of their own: a key of `hazlib.core.relations.RELATIONS`; a
        `Relation`; or a function of magnitude, hypocentral distance and depth (km) that gives
        gal, without scatter. The default serves only if no source has its own.
    levels
        In the relations' unit, gal or cm/s; by default ``np.geomspace(1, 2000, 50)``.
    executor
        Runs blocks of sites in parallel.
    ring_width
        A ring's width as a share of its radius; by default 0.015, narrowing to 0.004 as the
        scatter vanishes. Give 0.001 to see that a result has converged.
    years
        The time ahead, for sources on a clock (`Source.with_renewal`). Without it, they have
        their long-run rates.

    Returns
    -------
    numpy.ndarray
        Rates per year, of shape (sites, levels). The probability of exceedance within `years`
        is 1 − exp(−rate·years), exactly so for sources on a clock too.

    Examples
    --------
    >>> import geopandas, shapely
    >>> zone = {"name": "A", "rate": 0.1, "b": 1, "m_min": 5, "m_max": 7.5, "depth": 10}
    >>> zones = geopandas.GeoDataFrame([zone], geometry=[shapely.box(135, 34, 136, 35)])
    >>> hazard_curves(zones, 135.5, 34.7, levels=[100, 400]).round(4).tolist()
    [[0.0201, 0.0005]]
    """
    _, groups = group_sources(sources, relation, zones)
    levels, (lon, lat) = check_levels(levels, groups[0].relation), check_lonlat(lon, lat)
    if lon.size == 0:
        raise InputError("there are no sites")
    years = None if years is None else check_years(years)
    check = RangeCheck(groups, levels)
    tables = [_Table(group, lon, lat, group.ring_width(ring_width), check) for group in groups]
    warn_if_remote(min(table.km[0] for table in tables))
    work = partial(_sum_tables, tables, check, years)
    rates = map_sites(work, lon, lat, _SITES_IN_A_BLOCK, executor)
    check.warn(rates)
    return rates[:, : levels.size]


class _Table:
    """G(r, a) of a group of sources, at each of `km`, or for a zone in each ring between them.

    G is the chance that one earthquake at the distance r exceeds the level a. `RangeCheck` adds
    columns after the levels', which go through the same sums.
    """

    def __init__(
        self, group: Group, lon: Array, lat: Array, width: float, check: RangeCheck
    ) -> None:
        source, relation = group.source, group.relation
        self.group, self.horizontal = group, relation.distance == "epicentral"
        self.cells_a_site = group.rates.size
        if source.outline is not None:
            self.km = ring_radii(source, relation, lon, lat, width)
            r = relation.point_distance((self.km[:-1] + self.km[1:]) / 2, source.depth)
            self.cells_a_site = self.km.size + boundary_of(source).start.shape[1]
        elif lon.size * group.rates.size <= _FEW_DISTANCES:
            r = self.km = np.unique(group.distances(lon, lat, self.horizontal))
        else:
            # A point lies at one distance, with no averaging over rings, so its steps are finer.
            # A metre keeps a relation like 1/R finite for a source at the surface.
            r = self.km = np.maximum(radii_between(*group.distance_span(lon, lat), width / 4), 1e-3)
        self.exceedance = check.table(group, r)

    def rates(self, lon: Array, lat: Array) -> Array:
        """Cornell's sum, λ(a) = Σ_r ν·P(r)·G(r, a): long-run rates, of shape (sites, columns)."""
        parts = blocks(lon.size, _CELLS_AT_ONCE // self.cells_a_site)
        return np.vstack([self._by_distance(lon[s], lat[s]) @ self.exceedance for s in parts])

    def _by_distance(self, lon: Array, lat: Array) -> Array | csr_array:
        """ν·P(r): the earthquakes a year that each site has at each of the table's distances."""
        source, rates = self.group.source, self.group.rates
        if source.outline is not None:
            return source.rate * ring_shares(exact_cdf(source, lon, lat, self.km))
        # Each member's rate is shared between the tabulated distances on either side of it.
        km = self.group.distances(lon, lat, self.horizontal)
        beyond, below = np.modf(np.interp(km, self.km, np.arange(self.km.size)))
        rows = np.hstack([below, np.minimum(below + 1, self.km.size - 1)]).astype(int)
        shares = np.hstack([rates * (1 - beyond), rates * beyond])
        starts = np.arange(lon.size + 1) * rows.shape[1]
        return csr_array((shares.ravel(), rows.ravel(), starts), (lon.size, self.km.size))


def _sum_tables(
    tables: list[_Table], check: RangeCheck, years: float | None, lon: Array, lat: Array
) -> Array:
    """Each site's rates from all the sources, followed by the flags of `RangeCheck.judge`."""
    by_clock: dict[Any, Any] = defaultdict(float)
    earthquakes: dict[Any, float] = defaultdict(float)
    for table in tables:
        source = table.group.source
        clock = (source.name, source.occurrence) if years and source.occurrence else None
        by_clock[clock] += table.rates(lon, lat)
        earthquakes[clock] += table.group.rates.sum()
    total = by_clock.pop(None, 0.0)
    for (name, renewal), rates in by_clock.items():
        total += renewal.equivalent_rate(rates / earthquakes[name, renewal], years)
    return check.judge(total)


def level_at_rate(levels: ArrayLike, rates: ArrayLike, rate: float) -> Array:
    """Read hazard curves backwards: the level that is exceeded at a given annual rate.

    Parameters
    ----------
    levels
        Ascending, in gal or cm/s.
    rates
        Curves from `hazard_curves`, with the levels along the last axis.
    rate
        Per year: one over the return period.

    Returns
    -------
    numpy.ndarray
        A level for each curve, interpolated on logarithmic axes (linearly in the rate where a curve
        drops to zero). It is NaN, with a warning, where a curve does not reach `rate`
        within `levels`.

    Examples
    --------
    >>> print(f"{level_at_rate([100, 400], [1e-2, 1e-4], 1e-3):.0f} gal")
    200 gal
    """
    levels, rates = check_levels(levels), np.atleast_1d(non_negative("rates", rates))
    if positive("the rate", one_number("the rate", rate)) > max(1, rates.max(initial=0)):
        raise InputError(
            f"no curve reaches {rate:g} a year; for a return period, give 1 / {rate:g}"
        )
    if levels.size < 2 or np.any(np.diff(levels) <= 0):
        raise InputError("levels must be two or more numbers in ascending order")
    if rates.shape[-1] != levels.size:
        raise InputError(f"{levels.size} levels do not pair with curves of {rates.shape[-1]} rates")
    if np.any(rates[..., -1] > 1.001 * rates[..., 0]):
        raise InputError("a curve rises with the level, but a rate of exceedance can only fall")
    rarer = np.clip((rates >= rate).sum(axis=-1, keepdims=True), 1, levels.size - 1)
    high, low = (np.take_along_axis(rates, index, -1) for index in (rarer - 1, rarer))
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.where(low > 0, np.log(high / rate) / np.log(high / low), 1 - rate / high)
    share = np.where((high >= rate) & (rate >= low), np.where(low == rate, 1, share), np.nan)
    for off, side, end in ((high < rate, "below", levels[0]), (low > rate, "above", levels[-1])):
        if off.any():
            which = f"for {off.sum():,} of {off.size:,} curves the level at {rate:.3g} a year lies"
            warn(f"{which} {side} {end:g}, and is given as NaN; widen the levels", RangeWarning)
    return (levels[rarer - 1] * (levels[rarer] / levels[rarer - 1]) ** share)[..., 0]
