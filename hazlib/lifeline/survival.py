"""`influence.survival_chance` for every element of a network and thousands of sources, quickly."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from hazlib.core.arrays import Array
from hazlib.core.attenuation import Relation
from hazlib.core.blocks import blocks
from hazlib.core.magnitudes import Magnitudes
from hazlib.core.network import Network
from hazlib.core.sources import Source
from hazlib.lifeline.distances import NEAREST, Elements
from hazlib.lifeline.influence import FARTHEST, critical_distance, shaking_range, survival_chance

TABLE_MAGNITUDES, TABLE_DISTANCES = 300, 2048  # in a table of r*(M), and in its inverse
PAIRS_FOR_A_TABLE = 8 * TABLE_MAGNITUDES  # for each level; fewer are solved sooner one by one
PAIRS_IN_CACHE = 24_000  # arrays of this size stay in the processor's cache


def without_redundant_nodes(network: Network, levels: Array) -> Array:
    """The same `levels`, but infinite for each node whose failure could change nothing.

    A pipe that reaches a node is at least as near to every source. So a node that is at least
    as strong as all its pipes has lost them all by the time that it fails.
    """
    nodes, pipes = np.split(levels, [len(network.nodes)])
    matters = (nodes[network.ends] < pipes[:, None]) | ~network.reaches_ends
    spared, needed = np.full(nodes.size, np.inf), network.ends[matters]
    spared[needed] = nodes[needed]
    return np.concatenate([spared, pipes])


def survival_chances(
    network: Network, sources: Sequence[Source], relations: Sequence[Relation], levels: Array
) -> tuple[Array, Array]:
    """The chance that each element survives one earthquake at each source: P(M ≤ m*).

    Parameters
    ----------
    network, sources
        The elements are its nodes, then its pipes. The sources are points or faults.
    relations
        One for each source. Its shaking must grow with magnitude, and not with distance.
    levels
        As `failure_levels` gives them, or one for each pair, of shape (elements, sources).

    Returns
    -------
    rows, chances : numpy.ndarray
        The positions of the sources that may break something, in no set order, and their
        chances, of shape (elements, rows).
    """
    levels = levels.reshape(len(levels), -1)
    breakable = np.flatnonzero(levels[:, 0] < np.inf)
    elements = Elements.of(network, tuple(breakable.tolist()))
    found, chances = [np.empty(0, int)], []
    for rows in _rows_alike(sources, relations) if breakable.size else ():
        alike, relation, reach = [sources[row] for row in rows.tolist()], relations[rows[0]], 0.0
        own = levels[np.ix_(breakable, rows)] if levels.shape[1] > 1 else levels[breakable]
        for some, km, chance in _survival(elements, alike, relation.extrapolated(), own):
            found.append(rows[some])
            chances.append(chance)
            reach = 0 if relation.unlimited else km.max(where=chance < 1, initial=reach)
        if reach:  # a source that breaks nothing is no cause for a warning
            relation.warn_outside(alike[0].magnitudes.quantile([0.05, 0.95]), reach)
    edges = np.cumsum([rows.size for rows in found])
    survival = np.ones((len(levels), edges[-1]))
    for end, chance in zip(edges[1:], chances, strict=True):
        survival[breakable, end - chance.shape[1] : end] = chance
    return np.concatenate(found), survival


def _rows_alike(sources: Sequence[Source], relations: Sequence[Relation]) -> list[Array]:
    """The sources' positions in groups: each fault alone, and like points together."""
    groups: dict[object, list[int]] = defaultdict(list)
    own_group = [row if source.planes else None for row, source in enumerate(sources)]
    keys = list(zip(map(id, relations), [s.magnitudes for s in sources], own_group, strict=True))
    for key, rows in groupby(range(len(keys)), keys.__getitem__):  # hashes once for each run
        groups[key] += rows
    return [np.array(rows) for rows in groups.values()]


def _survival(
    elements: Elements, sources: Sequence[Source], relation: Relation, levels: Array
) -> Iterator[tuple[Array, Array, Array]]:
    """Positions, distances and chances, a few at a time, for one fault or for points alike."""
    sizes, horizontal = sources[0].magnitudes, relation.distance == "epicentral"
    depth = np.array([source.depth for source in sources], dtype=float)
    if sources[0].planes:
        km = elements.to_source(sources[0], horizontal)
        yield np.arange(1), km, survival_chance(relation, sizes, km, depth, levels)
        return
    east, north = elements.frame.to_km([s.lon for s in sources], [s.lat for s in sources])
    points = np.array([east, north, depth * (not horizontal)])
    # Most distant sources could not break the weakest element were it the nearest.
    _, most = shaking_range(relation, sizes, elements.nearest_possible(points), depth)
    near = np.flatnonzero(np.broadcast_to(most, depth.shape) > levels.min(axis=0))
    same_spheres = levels.shape[1] == 1 and np.ptp(depth) == 0 and sizes.m_max > sizes.m_min
    many = near.size * levels.size > PAIRS_FOR_A_TABLE * np.unique(levels[:, 0]).size
    table = _tabulate(relation, sizes, depth[0], levels[:, 0]) if same_spheres and many else None
    for some in (near[block] for block in blocks(near.size, PAIRS_IN_CACHE // len(elements.km))):
        km = elements.to_points(points[:, some])
        own = levels[:, some] if levels.shape[1] > 1 else levels
        chance = table(km) if table else survival_chance(relation, sizes, km, depth[some], own)
        yield some, km, chance


def _tabulate(
    relation: Relation, sizes: Magnitudes, depth: float, levels: Array
) -> Callable[[Array], Array]:
    """`survival_chance` for many points: list the radii r*(M), and look each distance up."""
    m = np.linspace(sizes.m_min, sizes.m_max, TABLE_MAGNITUDES)
    (distinct, which), chance = np.unique(levels, return_inverse=True), sizes.cdf(m)
    radii = critical_distance(m, distinct[:, None], relation, depth).clip(0, FARTHEST)
    radii = np.maximum.accumulate(radii, axis=1)
    # At even steps a distance is found without a search. They start just inside the least sphere.
    step = np.ptp(radii, axis=1, keepdims=True) / (TABLE_DISTANCES - 2) + NEAREST
    steps = radii[:, :1] + step * np.arange(-1, TABLE_DISTANCES - 1)
    table = np.ravel([np.interp(*pair, chance, 0, 1) for pair in zip(steps, radii, strict=True)])
    rise, first, per_km = np.diff(table, append=1), steps[which, :1], 1 / step[which]

    def look_up(km: Array) -> Array:
        place = (km - first) * per_km
        cell = place.clip(0, TABLE_DISTANCES - 1, out=place).astype(int)
        place -= cell
        cell += TABLE_DISTANCES * which[:, None]
        place *= rise.take(cell)
        return np.add(place, table.take(cell), out=place)

    return look_up
