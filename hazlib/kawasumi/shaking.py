"""What each earthquake of a catalogue gives at each site.

`site_accelerations` is the plain version. The rest gives the same to 0.02% for a whole map,
several times quicker: it drops the earthquakes that are out of reach of a group of sites, and finds
the distances to the others by one product of matrices, in single precision if they are many.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hazlib.core.arrays import Array
from hazlib.core.attenuation import PowerLaw, Relation
from hazlib.core.blocks import blocks
from hazlib.core.errors import InputError
from hazlib.core.geodesy import EARTH_RADIUS, distance_matrix, geocentric
from hazlib.core.relations import AnyRelation
from hazlib.kawasumi.catalog import hypocentres
from hazlib.kawasumi.relations import find_relation

ON_THE_SOURCE = 0.1  # km: closer than any catalogue locates an earthquake
COMPACT, GROUP = 60.0, 128  # the widest radius of a group of sites, in km, and the most sites in it
MANY = 5000  # earthquakes, from which single precision pays
PAIRS_AT_ONCE = 100_000  # few enough for the processor's cache


def site_accelerations(
    catalog: pd.DataFrame, lon: float, lat: float, relation: AnyRelation
) -> Array:
    """The median that each earthquake of the catalogue gives at one site, in the relation's unit.

    Parameters
    ----------
    catalog, relation
        As for `frequency_lines`. The relation is used beyond its range without a warning.
    lon, lat
        The site, in degrees.
    """
    if np.size(lon) != 1 or np.size(lat) != 1:
        raise InputError("give one site: one longitude and one latitude")
    event_lon, event_lat, depth, magnitude = hypocentres(catalog)
    relation = find_relation(relation).extrapolated()
    km = relation.point_distance(distance_matrix(lon, lat, event_lon, event_lat), depth)
    gal = _median(relation, magnitude, km, depth)[0]
    if np.isinf(gal).any():
        raise InputError(
            f"the event in row {catalog.index[gal.argmax()]} is at zero distance from the site, "
            "where the relation has no value; use a relation with a distance offset"
        )
    return gal


def point_sources(catalog: pd.DataFrame, relation: Relation, threshold: float) -> Array:
    """The earthquakes as six rows: x, y and z from the Earth's centre, depth, magnitude and reach.

    An earthquake reaches as many km as it gives `threshold` or more.
    """
    lon, lat, depth, magnitude = hypocentres(catalog)
    reach = np.full(depth.size, 2.0**14)
    for halvings in 2.0 ** np.arange(3, -7, -1) if threshold else ():  # bisection, to 1%
        km = relation.point_distance(reach / 2**halvings, depth)
        reach[log_median(relation, magnitude, km**2, depth) < np.log10(threshold)] /= 2**halvings
    return np.array([*geocentric(lon, lat).T, depth, magnitude, reach])


def within_reach(
    sources: Array, relation: Relation, places: Array, group: Array
) -> Iterator[tuple[Array, Array, Array, Array]]:
    """The `point_sources` that reach a group of sites, for a few neighbouring sites at a time.

    `places` has a row of x, y and z for each site, and `group` numbers those that are wanted.

    Yields
    ------
    sites, magnitude, squared_km, depth
        The sites' numbers, and the arguments of `log_median`. The square of the relation's own
        distance has the shape (sites, earthquakes).
    """
    middle = places[group].mean(axis=0)
    sites = places[group] - middle
    radius = np.linalg.norm(sites, axis=1).max()
    if radius > COMPACT or group.size > GROUP:
        for half in np.array_split(group[sites[:, np.ptp(sites, axis=0).argmax()].argsort()], 2):
            yield from within_reach(sources, relation, places, half)
        return
    events = sources[:3] - middle[:, None]
    chord_2 = np.einsum("ij,ij->j", events, events)
    felt = np.flatnonzero(chord_2 <= (sources[5] + radius) ** 2)
    kind = "float32" if felt.size >= MANY else "float64"
    events, chord_2, (depth, magnitude) = (
        values.take(felt, axis=-1).astype(kind) for values in (events, chord_2, sources[3:5])
    )
    # A squared chord is |s|² − 2 s·e + |e|², and its arc is longer by a factor that hardly
    # changes among the sites: arc² = chord² (1 + chord² / 12R² + …).
    terms = np.vstack([-2 * events, np.ones_like(depth), chord_2])
    terms *= 1 + chord_2 / (12 * EARTH_RADIUS**2)
    if relation.distance != "epicentral":
        terms[4] += depth**2
    powers = np.column_stack([sites, np.sum(sites**2, axis=1), np.ones(group.size)]).astype(kind)
    for some in blocks(group.size, PAIRS_AT_ONCE // (felt.size + 1) + 1):
        yield group[some], magnitude, powers[some] @ terms, depth


@np.errstate(all="ignore")
def log_median(relation: Relation, magnitude: Array, squared_km: Array, depth: Array) -> Array:
    """log₁₀ of the relation's median, of the shape of `squared_km`."""
    law, nearest = relation.formula, squared_km.min(initial=np.inf)
    if isinstance(law, PowerLaw) and law.scale > 0 and nearest >= ON_THE_SOURCE**2:
        # In logarithms it needs no power, and without an offset no root.
        log_a = np.log10(np.sqrt(squared_km) + law.offset if law.offset else squared_km)
        log_a *= -law.decay if law.offset else -law.decay / 2
        log_a += law.growth * magnitude + float(np.log10(law.scale))
        return log_a
    km = np.sqrt(np.abs(squared_km))
    log_a = np.log10(law(magnitude, km, depth))
    if np.shape(log_a) == km.shape and np.isfinite(log_a).all() and nearest >= ON_THE_SOURCE**2:
        return log_a
    return np.log10(_median(relation.extrapolated(), magnitude, km, depth))


def _median(relation: Relation, magnitude: Array, km: Array, depth: Array) -> Array:
    """The checked median, of the shape of `km`; infinite on a source where it is unbounded."""
    on_source = km < ON_THE_SOURCE
    if not on_source.any():
        return np.broadcast_to(relation.median(magnitude, km, depth), km.shape)
    with np.errstate(all="ignore"):
        unbounded = on_source & ~np.isfinite(relation.formula(magnitude, 0 * depth, depth))
    gal = relation.median(magnitude, np.where(unbounded, ON_THE_SOURCE, km), depth)
    return np.where(unbounded, np.inf, gal)
