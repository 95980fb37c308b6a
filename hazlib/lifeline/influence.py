"""Spheres of influence: the attenuation relation solved for distance, and for magnitude.

An element fails if an earthquake comes within its critical distance r*(M), at which the shaking
equals its failure level. That sphere grows with M. So for a source at a given distance, the element
has a failure magnitude m*, and it survives with the probability P(M ≤ m*).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, check_depth, positive
from hazlib.core.attenuation import Relation
from hazlib.core.errors import InputError, warn
from hazlib.core.magnitudes import Magnitudes, check_magnitude
from hazlib.core.network import Network
from hazlib.core.relations import AnyRelation, get_relation
from hazlib.core.sources import DEFAULT_RELATION
from hazlib.lifeline.distances import NEAREST

FARTHEST = 2000.0  # km
TOLERANCE = 1e-9  # in the logarithm of the shaking
LIKELY_LEVELS = {"gal": (10, 5000), "cm/s": (2, 200)}


def failure_levels(network: Network, level: float, relation: Relation) -> Array:
    """The shaking above which each node, then each pipe, fails: Y* × strength ÷ ground factor."""
    if np.ndim(level):
        raise InputError("the failure level must be one number; vary it by a strength column")
    level, (low, high) = float(positive("the failure level", level)), LIKELY_LEVELS[relation.unit]
    if not low <= level <= high:
        warn(f"pipes that fail at {level:g} {relation.unit}: is the level in another unit?")
    tables = network.nodes, network.pipes
    return level * np.concatenate([t["strength"].values / t["ground"].values for t in tables])


def critical_distance(
    magnitude: ArrayLike,
    level: ArrayLike,
    relation: AnyRelation = DEFAULT_RELATION,
    depth: float = 0.0,
) -> Array:
    """The distance r* at which the median shaking equals the failure level: Y(r*, M) = Y*.

    Parameters
    ----------
    magnitude, level
        They broadcast. For one element, `level` is Y* × strength ÷ ground factor, in the
        relation's unit.
    relation
        The attenuation relation.
    depth
        In km, for a relation that has a term in it.

    Returns
    -------
    numpy.ndarray
        Kilometres, in the relation's own measure. It is 0 where the level is reached nowhere, and
        infinite where it is still reached 2,000 km away.

    Examples
    --------
    >>> print(f"{critical_distance(7, 250):.1f} km")
    24.9 km
    """
    relation, down = get_relation(relation), check_depth("depth", depth)
    m, level = np.broadcast_arrays(
        check_magnitude("magnitude", magnitude), positive("level", level)
    )

    def margin(x: Array, m: Array, level: Array) -> Array:
        return -_log(relation.formula(m, np.exp(x) - 10, down) / level)

    # Against x = ln(r + 10 km) every relation is nearly straight, so the root is soon found.
    x = _crossing(margin, np.log(NEAREST + 10), np.log(FARTHEST + 10), m.ravel(), level.ravel())
    return np.maximum(np.exp(x) - 10, 0).reshape(m.shape)[()]


def survival_chance(
    relation: Relation, magnitudes: Magnitudes, km: Array, depth: Array, levels: Array
) -> Array:
    """P(M ≤ m*), where the failure magnitude m* solves Y(km, m*) = level; the arrays broadcast."""

    def margin(m: Array, km: Array, depth: Array, level: Array) -> Array:
        return _log(relation.formula(m, km, depth) / level)

    least, most = shaking_range(relation, magnitudes, km, depth)
    chance = np.where(least > levels, 0.0, 1.0)
    if (in_doubt := (least <= levels) & (levels < most)).any():
        pairs = [np.broadcast_to(a, in_doubt.shape)[in_doubt] for a in (km, depth, levels)]
        failure_magnitude = _crossing(margin, magnitudes.m_min, magnitudes.m_max, *pairs)
        chance[in_doubt] = magnitudes.cdf(failure_magnitude)
    return chance


def shaking_range(
    relation: Relation, magnitudes: Magnitudes, km: Array, depth: Array
) -> tuple[Array, Array]:
    """The median shaking from the smallest earthquake, and from the largest."""
    least, most = (relation.median(m, km, depth) for m in (magnitudes.m_min, magnitudes.m_max))
    if np.any(most < 0.99 * least):  # a saturated relation may be level, or all but
        raise InputError(f"{relation.name} falls as the magnitude grows, so it has no inverse")
    return least, most


def _log(values: Array) -> Array:
    return np.log(np.maximum(values, 1e-300))


def _crossing(rising: Callable[..., Array], low: float, high: float, *others: Array) -> Array:
    """Where ``rising(x, *others)`` passes zero: −∞ if that is below `low`, +∞ if above `high`.

    Anderson and Björck's false position needs about five steps. SciPy's solver for arrays
    spends several times as long on its book-keeping as the whole of this takes.
    """
    a, b = np.full((2, others[0].size), [[low], [high]], dtype=float)
    fa, fb = rising(a, *others), rising(b, *others)
    roots, unsolved = np.where(fa > 0, -np.inf, np.inf), np.arange(a.size)
    going, rest = (fa <= 0) & (fb > 0), list(others)
    for _ in range(200):
        if not going.all():
            keep = np.flatnonzero(going)
            unsolved, a, b, fa, fb, *rest = (v[keep] for v in (unsolved, a, b, fa, fb, *rest))
        if unsolved.size == 0:
            break
        x = b - fb * (b - a) / (fb - fa)
        fx = rising(x, *rest)
        roots[unsolved] = x
        crossed, shrink = fx * fb < 0, 1 - fx / fb
        a, fa = np.where(crossed, b, a), np.where(crossed, fb, fa * np.maximum(shrink, 0.1))
        b, fb = x, fx
        going = np.abs(fx) > TOLERANCE
    return roots
