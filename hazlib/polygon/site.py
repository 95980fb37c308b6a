"""One site in detail: which sources, magnitudes and distances make up its hazard."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from hazlib.core.arrays import Array, one_number, positive
from hazlib.core.attenuation import Relation
from hazlib.core.errors import InputError, RangeWarning, located, warn
from hazlib.core.exceedance import check_levels
from hazlib.core.geodesy import check_lonlat
from hazlib.core.magnitudes import GutenbergRichter
from hazlib.core.relations import RELATIONS, AnyRelation
from hazlib.core.sources import DEFAULT_RELATION, Source, Sources, rates_ahead
from hazlib.polygon.earth import exact_cdf, ring_radii, ring_shares
from hazlib.polygon.groups import Group, RangeCheck, group_sources, warn_if_remote

DistanceModel = Callable[[Source, float, float, Array], Array]
PERIODS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
_MOST_CELLS = 1_000_000
_LOWEST_SHARE = 1e-5
_MOST_REFINEMENTS = 6


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """A hazard curve, with the mean earthquake behind each of its levels.

    Attributes
    ----------
    levels
        In the relation's unit, gal or cm/s.
    zone_rates
        Annual rates of exceedance from each zone, point or fault, of shape (sources, levels).
    magnitude, distance
        Hazard-consistent magnitude and epicentral distance (km): the means over the
        earthquakes that exceed each level. They are NaN at a level that none exceeds. For a
        fault, the distance is to the ground above its nearest part.
    names
        Of the sources.
    relation
        That of the first source. Its ``measure``, ``unit`` and ``label`` hold for all.
    years
        The time ahead that was asked about, if any.
    """

    levels: Array
    zone_rates: Array
    magnitude: Array
    distance: Array
    names: tuple[str, ...] = ()
    relation: Relation = RELATIONS[DEFAULT_RELATION]
    years: float | None = None

    @property
    def rates(self) -> Array:
        """Annual rate of exceedance of each level, from all sources."""
        return self.zone_rates.sum(axis=0)

    @property
    def probability(self) -> Array:
        """Probability of exceedance, 1 − exp(−rate·years); in one year if there are no `years`."""
        return -np.expm1(-self.rates * (self.years or 1))

    def at(self, probability: ArrayLike) -> tuple[Array, Array, Array]:
        """Level, magnitude and distance (km) at values of `probability`; NaN off the curve."""
        wanted = np.log(_check_probability(probability))
        order = np.argsort(-self.levels)
        order = order[self.rates[order] > 0]
        if order.size == 0:
            raise InputError("no level is ever exceeded; give lower levels")
        known = np.log(self.probability[order])
        # Without scatter a relation's ceiling is a cliff, on which all rarer probabilities lie.
        cliff = (self.levels[self.rates == 0] < 1.01 * self.levels[order[0]]).any()
        log_level, magnitude, distance = (
            np.interp(wanted, known, values[order], left=None if cliff else np.nan, right=np.nan)
            for values in (np.log(self.levels), self.magnitude, self.distance)
        )
        if np.isnan(log_level).all():
            ends = f"probabilities from {np.exp(known[0]):.3g} to {np.exp(known[-1]):.3g}"
            warn(f"the curve covers only {ends}, so the result is NaN", RangeWarning)
        return np.exp(log_level), magnitude, distance

    def curve(self) -> pd.DataFrame:
        """The curve as a table, whose headings carry the measure, its unit and the years."""
        chance = {f"probability_{self.years or 1:g}y": self.probability}
        table = pd.DataFrame({self.relation.column: self.levels, "rate": self.rates} | chance)
        return table.assign(magnitude=self.magnitude, distance_km=self.distance)


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """The rate of exceeding one level, split by magnitude and epicentral distance, and by source.

    Attributes
    ----------
    magnitude_edges, distance_edges
        The limits of the bins, each of which includes its lower one; distances in km.
    rates
        Annual rates, of shape (magnitude bins, distance bins). They sum to the hazard.
    sources
        A row for each ``name``, largest first: its annual ``rate``, its ``share`` of the hazard,
        and the mean ``magnitude`` and ``distance_km`` of its earthquakes that exceed the level.
    """

    magnitude_edges: Array
    distance_edges: Array
    rates: Array
    sources: pd.DataFrame | None = None

    @property
    def governing(self) -> str:
        """The name of the source that adds most to the hazard."""
        if self.sources is None or not self.rates.any():
            raise InputError("no source exceeds this level, so none governs")
        return str(self.sources["name"].iloc[0])


def site_hazard(
    zones: "Sources | None" = None,
    lon: ArrayLike = (),
    lat: ArrayLike = (),
    relation: AnyRelation | None = DEFAULT_RELATION,
    levels: ArrayLike | None = None,
    *,
    distances: DistanceModel = exact_cdf,
    ring_width: float | None = None,
    years: float | None = None,
    sources: "Sources | None" = None,
) -> SiteHazard:
    """The hazard curve at one site by source, with its hazard-consistent magnitude and distance.

    M̄(a) = Σ m·λ(a, m, r) / λ(a) and Δ̄(a) = Σ r·λ(a, m, r) / λ(a), where λ(a, m, r) is the
    part of the rate λ(a) that comes from magnitude m at epicentral distance r.

    Parameters
    ----------
    zones, lon, lat, relation, ring_width, years, sources
        As for `hazard_curves`, with one site.
    levels
        In gal or cm/s. By default they are chosen to follow the curve through its first
        five powers of ten, the rate no more than halving from one to the next.
    distances
        ``distances(zone, lon, lat, radii)`` gives P(distance ≤ r) for a zone. The default is
        exact; the paper's models are in `triangles` and `fans`.
    """
    sources, groups = group_sources(sources, relation, zones)
    site = _Site(sources, groups, lon, lat, years, distances, ring_width)
    if levels is None:
        levels, sums = _follow_curve(site.sums)
    else:
        levels = check_levels(levels, groups[0].relation)
        sums = site.sums(levels)
    site.check_range(levels)
    magnitude, distance = _means(sums.sum(axis=1))
    return SiteHazard(levels, sums[0], magnitude, distance, site.names, groups[0].relation, years)


def disaggregate(
    zones: "Sources | None" = None,
    lon: ArrayLike = (),
    lat: ArrayLike = (),
    relation: AnyRelation | None = DEFAULT_RELATION,
    level: ArrayLike = (),
    *,
    magnitude_step: float = 0.2,
    distance_step: float = 10.0,
    years: float | None = None,
    sources: "Sources | None" = None,
) -> Disaggregation:
    """Split the annual rate of exceeding one level by source, magnitude and distance.

    Parameters
    ----------
    zones, lon, lat, relation, years, sources
        As for `hazard_curves`, with one site.
    level
        In gal or cm/s.
    magnitude_step, distance_step
        The bins' widths; the distance is epicentral, in km.
    """
    sources, groups = group_sources(sources, relation, zones)
    if np.size(level) != 1:
        raise InputError(f"a disaggregation is for one level, not {np.size(level)}")
    steps = {"magnitude_step": magnitude_step, "distance_step": distance_step}
    m_step, step = (float(positive(name, one_number(name, steps[name]))) for name in steps)
    levels, m_edges = check_levels(level, groups[0].relation), _magnitude_edges(groups, m_step)
    site = _Site(sources, groups, lon, lat, years, cut_every=step)
    columns = int(site.epicentral.max() // step) + 1
    _check_bins(m_edges.size * columns)
    site.check_range(levels)

    tables = [partial(group.exceedance, relation_km) for group, relation_km in site.views]
    parts = np.block([[table(between=m)(levels)[0] for m in pairwise(m_edges)] for table in tables])
    # The chances are scaled so that each source's add up to its rate, with or without a clock.
    sums, chance = site.sums(levels)[..., 0], site.by_source @ parts.sum(axis=1)
    weights = sums[0] / np.where(chance > 0, chance, 1) @ site.by_source
    cells = np.zeros((m_edges.size - 1, columns))
    np.add.at(cells.T, (site.epicentral // step).astype(int), weights[:, None] * parts)

    named = pd.DataFrame(sums.T).groupby(np.array(site.names), sort=False).sum()
    rate, (magnitude, distance) = named[0].to_numpy(), _means(named.to_numpy().T)
    shares = pd.DataFrame({"name": named.index, "rate": rate, "share": rate / (rate.sum() or 1)})
    shares = shares.assign(magnitude=magnitude, distance_km=distance)
    shares = shares.sort_values("rate", ascending=False, kind="stable", ignore_index=True)
    return Disaggregation(m_edges, step * np.arange(columns + 1), cells, shares)


def uniform_hazard_spectrum(
    sources: Sources,
    lon: float,
    lat: float,
    relation: AnyRelation | None,
    probability: float,
    periods: ArrayLike = PERIODS,
    *,
    years: float | None = None,
) -> pd.DataFrame:
    """At each period, the spectral acceleration that has one and the same chance of exceedance.

    Each period is a hazard curve of its own, so no one earthquake need have this spectrum.

    Parameters
    ----------
    sources, lon, lat
        As for `hazard_curves`, with one site.
    relation
        For sources that have none of their own. Every relation must have a response spectrum,
        as ``kanno_2006(vs30=...)`` has.
    probability, years
        The chance of exceedance, and the time ahead in which; one year by default. Sources on
        a clock follow it only if `years` is given.
    periods
        In seconds.

    Returns
    -------
    pandas.DataFrame
        ``period_s``, ``sa_gal``, and the hazard-consistent ``magnitude`` and ``distance_km``.
    """
    from scipy.optimize import brentq

    sources, groups = group_sources(sources, relation)
    wanted = -np.log1p(-_check_probability(one_number("probability", probability))) / (years or 1)
    ends, rows = np.log([1e-6, 1e7]), []

    def excess(log_level: float, site: _Site) -> float:
        return np.log(max(site.sums(np.exp([log_level]))[0].sum(), 1e-300) / wanted)

    for period in np.ravel(positive("periods", periods)).tolist():
        site = _Site(sources, [_at_period(sources, g, period) for g in groups], lon, lat, years)
        if excess(ends[0], site) <= 0:
            raise InputError(f"the chance of any earthquake at all is below {probability:g}")
        level = np.exp([brentq(excess, *ends, args=(site,), xtol=1e-5)])
        site.check_range(level)
        rows.append([period, *level, *_means(site.sums(level).sum(axis=(1, 2)))])
    return pd.DataFrame(rows, columns=["period_s", "sa_gal", "magnitude", "distance_km"])


class _Site:
    """Cornell's sum at one site, ready for any levels; no ring straddles `cut_every` km.

    Attributes
    ----------
    epicentral
        The distances in km at which earthquakes happen: each point, fault and ring of a zone.
    by_source
        The probability of each for an earthquake of each source, of shape (sources, distances).
    views
        Each group, with its stretch of those distances in its relation's own measure.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        groups: Sequence[Group],
        lon: ArrayLike,
        lat: ArrayLike,
        years: float | None,
        distances: DistanceModel = exact_cdf,
        ring_width: float | None = None,
        cut_every: float | None = None,
    ) -> None:
        lon, lat = check_lonlat(lon, lat)
        if lon.size != 1:
            raise InputError(f"one site is needed, not {lon.size}; hazard_curves takes many")
        self.sources, self.groups, self.years = sources, groups, years
        self.names, self.views, found = tuple(source.name for source in sources), [], []
        for group in groups:
            source, relation = group.source, group.relation
            if source.outline is None:
                km, shares = group.distances(lon, lat, True)[0], np.ones(len(group.rows))
                relation_km = group.distances(lon, lat, relation.distance == "epicentral")[0]
            else:
                radii = ring_radii(source, relation, lon, lat, group.ring_width(ring_width))
                if cut_every:
                    _check_bins(radii[-1] / cut_every)
                    radii = np.union1d(radii, np.arange(0, radii[-1], cut_every))
                # A fan may reach past its zone: the outermost rings take what is left.
                cdf = np.r_[0, distances(source, lon.item(), lat.item(), radii).ravel()[1:-1], 1]
                shares, middles = ring_shares(cdf), (radii[:-1] + radii[1:]) / 2
                km, shares = middles[shares > 0], shares[shares > 0]
                relation_km = relation.point_distance(km, source.depth)
            self.views.append((group, relation_km))
            found.append((km, shares, np.broadcast_to(group.rows, km.shape)))
        self.epicentral, shares, rows = map(np.concatenate, zip(*found, strict=True))
        self.by_source = csr_array((shares, (rows, np.arange(rows.size))))
        self.tables = [group.exceedance(relation_km) for group, relation_km in self.views]
        warn_if_remote(self.epicentral.min())

    def sums(self, levels: Array) -> Array:
        """Σ λ, Σ m·λ and Σ r·λ, of shape (3, sources, levels)."""
        chance, by_magnitude = np.concatenate([table(levels) for table in self.tables], axis=1)
        tables = chance, by_magnitude, self.epicentral[:, None] * chance
        sums = np.array([self.by_source @ table for table in tables])
        rates = rates_ahead(self.sources, sums[0], self.years)
        return sums / np.where(sums[0] > 0, sums[0], 1) * rates

    def check_range(self, levels: Array) -> None:
        """Warn if earthquakes outside a relation's range matter at these levels."""
        if not all(group.relation.unlimited for group in self.groups):
            check = RangeCheck(self.groups, levels[RangeCheck(self.groups, levels).judged])
            chance = self.by_source @ np.vstack([check.table(*view) for view in self.views])
            check.warn(check.judge(rates_ahead(self.sources, chance, self.years).sum(axis=0)[None]))


def _follow_curve(sums_at: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Add levels wherever the rate falls steeply: without scatter a curve ends in a cliff."""
    levels = np.geomspace(0.1, 1e5, 16)
    sums = sums_at(levels)
    for _ in range(_MOST_REFINEMENTS):
        rates = np.maximum(sums[0].sum(axis=0), 1e-300)
        falls = np.log(rates[:-1] / rates[1:]) * (rates[:-1] > _LOWEST_SHARE * rates[0])
        steep = np.flatnonzero(falls > np.log(2))
        if steep.size == 0:
            break
        pieces, ratio = np.minimum(falls // np.log(1.5) + 1, 8), levels[1:] / levels[:-1]
        between = [levels[i] * ratio[i] ** (np.arange(1, pieces[i]) / pieces[i]) for i in steep]
        new = np.concatenate(between)
        levels, order = np.unique(np.append(levels, new), return_index=True)
        sums = np.concatenate([sums, sums_at(new)], axis=2)[..., order]
    return levels, sums


def _means(sums: Array) -> Array:
    """Mean magnitude and distance from Σ λ, Σ m·λ and Σ r·λ; NaN where nothing exceeds."""
    return sums[1:] / np.where(sums[0] > 0, sums[0], np.nan)


def _magnitude_edges(groups: Sequence[Group], step: float) -> Array:
    """From the smallest m_min, or a round number below a fault's magnitudes, past the largest."""
    laws = [group.source.magnitudes for group in groups]
    smallest = min(
        law.m_min if isinstance(law, GutenbergRichter) else step * np.floor(law.m_min / step + 1e-9)
        for law in laws
    )
    largest = max(law.m_max + 1e-6 * (law.m_max == law.m_min) for law in laws)
    rows = int(np.ceil((largest - smallest) / step - 1e-9))
    _check_bins(rows)
    return np.round(smallest + step * np.arange(rows + 1), 12)


def _at_period(sources: Sequence[Source], group: Group, period: float) -> Group:
    with located(f"source {group.source.name!r}"):
        return Group(sources, group.rows, group.relation.at_period(period))


def _check_bins(count: float) -> None:
    if count > _MOST_CELLS:
        raise InputError(f"{count:,.0f} bins are too many; use larger steps")


def _check_probability(probability: ArrayLike) -> Array:
    chances = positive("probability", probability)
    if np.any(chances >= 1):
        raise InputError(
            f"a probability must be below 1, but is {chances.max():g}; give 0.1 for 10%, and "
            "1 / 475 for a return period of 475 years"
        )
    return chances
