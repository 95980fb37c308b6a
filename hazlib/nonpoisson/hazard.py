"""The strongest shaking of the years ahead, with all but the cycle integrated out.

Given the dates of the great earthquakes, the ordinary ones are a Poisson process, so

    P(peak ≤ a | dates) = exp(−Σ_phases years in the phase × rate of exceeding a in it) × Qₙ(a),

where Qₙ is the chance that n great episodes all stay below a. Only the dates are sampled.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, Seed, non_negative, within
from hazlib.core.blocks import map_sites
from hazlib.core.errors import InputError, warn
from hazlib.core.exceedance import check_levels
from hazlib.core.geodesy import check_lonlat
from hazlib.nonpoisson.cycle import Start, draw_cycles, exposure
from hazlib.nonpoisson.model import CycleModel, GreatZones
from hazlib.nonpoisson.shaking import CELL, Shaking, ShakingTable

BATCHES = 8
NUMBERS_PER_BLOCK, NUMBERS_IN_CACHE = 400_000, 100_000

# The distinct futures up to one time ahead, by their number of great episodes: their years in
# each phase, of shape (futures, 4), and the share of each batch that each makes up.
Futures = dict[int, tuple[Array, Array]]
Work = Callable[[Shaking], Array]


@dataclass(frozen=True)
class Estimate:
    """A result of sampling.

    Attributes
    ----------
    mean, error
        The estimate and its standard error.
    unit
        That of the relations, ``"gal"`` or ``"cm/s"``; empty for a probability.
    """

    mean: Array
    error: Array
    unit: str = "gal"

    @property
    def worst_error(self) -> float:
        """The largest standard error, as a share of its estimate."""
        return float(np.max(self.error / np.where(self.mean > 0, self.mean, np.inf)))


def expected_peak(
    model: CycleModel,
    start: Start,
    lon: ArrayLike,
    lat: ArrayLike,
    years: ArrayLike,
    *,
    futures: int = 1024,
    cell: float = CELL,
    seed: Seed = 0,
    executor: Executor | None = None,
) -> Estimate:
    """The expected strongest shaking from `start` until `years` later: ∫ P(peak > a) da.

    Parameters
    ----------
    model, start
        The sources, and what is known of the present.
    lon, lat
        The sites, in degrees.
    years
        One time ahead or several.
    futures
        How many runs of cycles to draw; rounded up to a power of two, and at least 16.
    cell
        The side, in km, of the cells into which an ordinary zone is cut.
    seed
        For the runs of cycles.
    executor
        Runs blocks of sites.

    Returns
    -------
    Estimate
        ``mean`` and its standard ``error`` in the relations' unit, with the sites' shape and
        then that of `years`. A future without an earthquake counts as 0.
    """
    lon, lat, ahead = check_request(lon, lat, years)
    work = partial(with_cycle, model, start, draw_futures(model, start, ahead, futures, seed))
    rows = _at_sites(work, ShakingTable(model, lon, lat, cell), lon, lat, executor)
    return as_estimate(rows, lon.shape + ahead.shape, model.unit)


def exceedance_probability(
    model: CycleModel,
    start: Start,
    lon: ArrayLike,
    lat: ArrayLike,
    years: ArrayLike,
    levels: ArrayLike,
    *,
    futures: int = 1024,
    cell: float = CELL,
    seed: Seed = 0,
    executor: Executor | None = None,
) -> Estimate:
    """P(peak > a): the chance that each level is exceeded from `start` until `years` later.

    `levels` are in the relations' unit, gal or cm/s. The result has the sites' shape, then that
    of `years`, then that of `levels`. The other parameters are those of `expected_peak`.
    """
    lon, lat, ahead = check_request(lon, lat, years)
    work = partial(with_cycle, model, start, draw_futures(model, start, ahead, futures, seed))
    table = ShakingTable(model, lon, lat, cell, check_levels(levels, model.relations[0]))
    rows = _at_sites(work, table, lon, lat, executor)
    return as_estimate(rows, lon.shape + ahead.shape + np.shape(levels), "")


def poisson_peak(
    model: CycleModel,
    lon: ArrayLike,
    lat: ArrayLike,
    years: ArrayLike,
    *,
    cell: float = CELL,
    executor: Executor | None = None,
) -> Array:
    """The expected peak, in the relations' unit, of a Poisson model with the same long-run rates.

    It is ∫ (1 − exp(−years·ν(a))) da, where ν(a) is the long-run rate of exceeding a. Twins
    still count as one episode. Nothing is sampled, and there is no start: that is the point.
    The parameters and the shape of the result are those of `expected_peak`.
    """
    lon, lat, ahead = check_request(lon, lat, years)
    work = partial(without_cycle, model, ahead)
    rows = _at_sites(work, ShakingTable(model, lon, lat, cell), lon, lat, executor)
    return rows.reshape(lon.shape + ahead.shape)


def with_cycle(model: CycleModel, start: Start, drawn: list[Futures], shaking: Shaking) -> Array:
    """The equation at the top of this file, averaged over futures made beforehand.

    The result is the expected peak and its standard error, of shape (sites, times ahead, 2). For
    a caller's own levels it is P(peak > a) and its error: (sites, times ahead, levels, 2).
    """
    # Single precision is several times quicker and costs about a thousandth of a gal, but it
    # would blur a small probability.
    precision = "f8" if shaking.widths is None else "f4"
    rates = np.tensordot(model.phase_rates.T, shaking.ordinary, 1).reshape(4, -1).astype(precision)
    q = _great_stay_below(model.great, start.last_zone, max(map(max, drawn)), shaking)
    by_time = []
    for futures in drawn:
        below = sum(_ordinary_stay_below(*futures[n], rates) * q[n] for n in futures)
        exceeded = np.maximum(1 - below, 0).reshape(BATCHES, *shaking.great.shape[1:])
        by_time.append(exceeded if shaking.widths is None else exceeded @ shaking.widths)
    return mean_and_error(np.stack(by_time, axis=2))


def without_cycle(model: CycleModel, years: Array, shaking: Shaking) -> Array:
    """`poisson_peak` of shape (sites, times ahead), from sites looked up beforehand."""
    _, one_episode = _great_stay_below(model.great, None, 1, shaking)
    rate = np.tensordot([source.rate for source in model.sources], shaking.ordinary, 1)
    rate += (1 - one_episode.reshape(rate.shape)) / model.recurrence.mean
    return np.column_stack([-np.expm1(-t * rate) @ shaking.widths for t in years.flat])


def _ordinary_stay_below(years: Array, shares: Array, rates: Array) -> Array:
    """By batch, P(one of these futures and no ordinary exceedance); in pieces that fit a cache."""
    years, shares = -years.astype(rates.dtype), shares.astype(rates.dtype)
    pieces = np.array_split(rates, len(years) * rates.shape[1] // NUMBERS_IN_CACHE + 1, axis=1)
    return np.hstack([shares @ np.exp(x := years @ piece, out=x) for piece in pieces])


def _great_stay_below(
    great: GreatZones, last_zone: str | None, most: int, shaking: Shaking
) -> list[Array]:
    """Q₀, Q₁, …: the chance that so many episodes all stay below each site's each level."""
    below = 1 - shaking.great.reshape(len(great.names), -1)
    ended_in, q = great.last_zone_chances(last_zone)[:, None], [np.ones(1)]
    for _ in range(most):  # a Markov step to the next zone, and perhaps another to a twin's
        began_in = (great.transitions.T @ ended_in) * below
        ended_in = great.single[:, None] * began_in + (great.twins.T @ began_in) * below
        q.append(ended_in.sum(axis=0))
    return q


def draw_futures(
    model: CycleModel, start: Start, years: Array, count: int, seed: Seed
) -> list[Futures]:
    """For each time ahead, `count` futures in independent batches, with repeats merged.

    A batch is a Sobol' sequence under a random digital shift: unbiased, but far more even than
    independent draws. The spread between batches gives the sampling error.
    """
    from scipy.stats import qmc

    within("futures", count, 2 * BATCHES, 1 << 20)
    rng = np.random.default_rng(seed)
    points = qmc.Sobol(6, scramble=False).random_base2(int(np.ceil(np.log2(count / BATCHES))))
    shifted = (points * 2**52).astype(np.int64) ^ rng.integers(2**52, size=(BATCHES, 1, 6))
    uniforms = shifted.reshape(-1, 6) / 2**52
    cycles = draw_cycles(model.recurrence, model.phases, start, years.max(), uniforms, rng)
    return [_merge(*exposure(cycles, ahead)) for ahead in years.flat]


def _merge(years: Array, episodes: Array) -> Futures:
    """Count equal futures once: over a short time ahead, most are alike."""
    rows = np.column_stack([years.round(9), episodes])
    order = np.lexsort(rows.T)
    rows, size = rows[order], len(rows) // BATCHES
    new = np.append(True, (rows[1:] != rows[:-1]).any(axis=1))
    shares = np.zeros((BATCHES, new.sum()))
    np.add.at(shares, (order // size, np.cumsum(new) - 1), 1 / size)
    years, episodes = rows[new, :4], rows[new, 4]
    return {int(n): (years[episodes == n], shares[:, episodes == n]) for n in np.unique(episodes)}


def check_request(lon: ArrayLike, lat: ArrayLike, years: ArrayLike) -> tuple[Array, Array, Array]:
    """Return the sites and the times ahead as arrays, or refuse them."""
    lon, lat = check_lonlat(lon, lat)
    ahead = non_negative("the years ahead", years)
    if lon.size == 0 or ahead.size == 0:
        raise InputError("there are no sites" if lon.size == 0 else "there are no years ahead")
    if ahead.min() > 2000 and ahead.max() < 2200:
        warn(f"the years ahead begin at {ahead.min():g}; give a span such as 50, not a date")
    return lon, lat, ahead


def mean_and_error(samples: Array) -> Array:
    """The mean over the first axis and its standard error, side by side in a new last axis."""
    return np.stack([samples.mean(axis=0), samples.std(axis=0, ddof=1) / len(samples) ** 0.5], -1)


def as_estimate(rows: Array, shape: tuple[int, ...], unit: str) -> Estimate:
    """Rows of `mean_and_error` in the shape that a caller asked for."""
    return Estimate(rows[..., 0].reshape(shape), rows[..., 1].reshape(shape), unit)


def _at_sites(
    work: Work, table: ShakingTable, lon: Array, lat: Array, executor: Executor | None
) -> Array:
    cells = [share.size for *_, share in table.cells.values()]
    block = NUMBERS_PER_BLOCK // max([*cells, table.levels.size * max(len(table.tables), BATCHES)])
    return map_sites(partial(_block, work, table), lon, lat, block, executor)


def _block(work: Work, table: ShakingTable, lon: Array, lat: Array) -> Array:
    return work(table.at(lon, lat))
