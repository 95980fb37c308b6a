"""The integral over magnitude: the chance that an earthquake at a distance exceeds a level."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from hazlib.core.arrays import Array, positive
from hazlib.core.attenuation import Relation
from hazlib.core.blocks import blocks
from hazlib.core.errors import InputError, warn
from hazlib.core.magnitudes import Magnitudes, NormalMagnitudes

_MAGNITUDE_STEP = 0.08
_HALVINGS = 5
_MOST_NODES = 400
_NUMBERS_AT_ONCE = 100_000
_ALL = (-np.inf, np.inf)

_gauss_legendre = cache(roots_legendre)


def check_levels(levels: ArrayLike, relation: Relation | None = None) -> Array:
    """Return levels of shaking as a row of numbers above zero, or refuse them.

    Given the `relation`, it also warns of levels too small to be in that relation's unit.
    """
    levels = np.atleast_1d(positive("levels", levels))
    if levels.ndim > 1 or levels.size == 0:
        raise InputError(f"levels must be one number or a list, not of shape {levels.shape}")
    if relation is not None:
        top, slip = (10, "1 g is 981 gal") if relation.unit == "gal" else (3, "1 m/s is 100 cm/s")
        if levels.min() < 1 and levels.max() <= top:
            warn(f"no level is above {levels.max():g} {relation.unit}; {slip}")
    return levels


def exceedance_table(
    relation: Relation,
    magnitudes: Magnitudes,
    distances: Array,
    depth: float,
    levels: Array,
    between: tuple[float, float] = _ALL,
) -> tuple[Array, Array]:
    """G(r, a) = ∫ P(A > a | m, r) f(m) dm, and the same integral weighted by m.

    The caller answers for the relation's range: nothing here warns.

    Parameters
    ----------
    relation, magnitudes
        They give P(A > a | m, r) and f(m).
    distances, depth
        In km. The distances r are the relation's own: see `Relation.point_distance`.
    levels
        The levels a, in the relation's unit.
    between
        The limits of the integral, the lower one included; by default, all magnitudes.

    Returns
    -------
    probability, weighted : numpy.ndarray
        Each of shape (distances, levels). Their ratio is the mean magnitude given exceedance.
    """
    return exceedance_by_level(relation, magnitudes, distances, depth, between)(levels)


def exceedance_by_level(
    relation: Relation,
    magnitudes: Magnitudes,
    distances: Array,
    depth: float,
    between: tuple[float, float] = _ALL,
) -> Callable[[Array], tuple[Array, Array]]:
    """`exceedance_table` as a function of the levels, which finds the medians only once."""
    low, high = np.clip(between, magnitudes.m_min, magnitudes.m_max)
    span = high - low
    grid = np.linspace(low, high, int(span / _MAGNITUDE_STEP) + 2)
    relation, sigma = relation.extrapolated(), relation.sigma_ln(grid, depth)
    if not np.all(np.isfinite(sigma) & (sigma >= 0)):
        raise InputError(f"{relation.name} gives a sigma that is negative or not finite")

    def median(m: Array, r: Array) -> Array:
        return np.broadcast_to(relation.median(m, r, depth), np.broadcast(m, r).shape)

    if span == 0:
        one_size = magnitudes.m_min == magnitudes.m_max and between[0] <= low < between[1]
        nodes, weights = grid[:1], np.array([float(one_size)])
    elif not sigma.any():
        medians = median(grid[:, None], distances)
        return partial(_without_scatter, median, medians, grid, magnitudes, distances)
    else:
        # The smaller the scatter, the more sharply the integrand rises, and the more nodes it
        # needs. So do a bell of magnitudes, and the corners that truncation makes.
        count = 8 + 2 * span / max(sigma.min(), 1e-9)
        count += 2 * span / magnitudes.sigma if isinstance(magnitudes, NormalMagnitudes) else 0
        count *= 1 if relation.truncation == np.inf else 3
        nodes, weights = _gauss_legendre(min(int(count), _MOST_NODES))
        nodes = low + span * (nodes + 1) / 2
        weights = weights * span / 2 * magnitudes.pdf(nodes)
    log_medians = np.log(np.maximum(median(nodes[:, None], distances), 1e-300))
    sigmas = np.maximum(relation.sigma_ln(nodes, depth), 1e-9)

    def table(levels: Array) -> tuple[Array, Array]:
        sums = np.zeros((2, log_medians.shape[1] * levels.size))
        for some in blocks(nodes.size, _NUMBERS_AT_ONCE // max(sums.shape[1], 1)):
            z = (log_medians[some, :, None] - np.log(levels)) / sigmas[some, None, None]
            chance = relation.residual_cdf(z).reshape(len(z), -1)
            sums += np.array([weights[some], weights[some] * nodes[some]]) @ chance
        return sums[0].reshape(-1, levels.size), sums[1].reshape(-1, levels.size)

    return table


def _without_scatter(
    median: Callable[[Array, Array], Array],
    medians: Array,
    grid: Array,
    magnitudes: Magnitudes,
    distances: Array,
    levels: Array,
) -> tuple[Array, Array]:
    """The integrand is a step, so find each magnitude at which the median crosses the level.

    A crossing upwards adds all larger magnitudes and a crossing downwards takes them away,
    which also serves a relation that does not always grow with magnitude.
    """
    above = medians[:, :, None] > levels
    step, ring, level = np.unravel_index(np.flatnonzero(above[:-1] != above[1:]), above.shape)
    r, gal, falling = distances[ring], levels[level], above[step, ring, level]
    low, width = grid[step], grid[1] - grid[0]
    before, after = medians[step, ring], medians[step + 1, ring]
    # Bisect first: interpolation alone would cut the corner of an epicentral region.
    for _ in range(_HALVINGS if step.size else 0):
        width /= 2
        middle = median(low + width, r)
        beyond = (middle > gal) == falling
        low = low + width * beyond
        before, after = np.where(beyond, middle, before), np.where(beyond, after, middle)
    change = after - before
    crossing = low + width * np.clip((gal - before) / np.where(change == 0, 1, change), 0, 1)

    cdf, cdf_there = magnitudes.cdf(grid), magnitudes.cdf(crossing)
    by_step = np.diff(cdf) * (grid[:-1] + grid[1:]) / 2
    from_step = np.append(np.cumsum(by_step[::-1])[::-1], 0)
    rest_of_step = (cdf[step + 1] - cdf_there) * (crossing + grid[step + 1]) / 2

    probability, weighted = above[0] * (cdf[-1] - cdf[0]), above[0] * from_step[0]
    sign = 1.0 - 2 * falling
    np.add.at(probability, (ring, level), sign * (cdf[-1] - cdf_there))
    np.add.at(weighted, (ring, level), sign * (from_step[step + 1] + rest_of_step))
    return probability, weighted
