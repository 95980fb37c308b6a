"""Working through many sites a block at a time, on one core or on an executor."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
from tqdm import tqdm

from hazlib.core.arrays import Array
from hazlib.core.errors import InputError

SECONDS_BEFORE_PROGRESS = 3.0


def blocks(count: int, most: int) -> list[slice]:
    """Slices that cut `count` things into blocks of at `most` so many, and at least one."""
    return [slice(start, start + max(most, 1)) for start in range(0, count, max(most, 1))]


def map_sites(
    calculate: Callable[[Array, Array], Array],
    lon: Array,
    lat: Array,
    block: int,
    executor: Executor | None = None,
) -> Array:
    """Apply ``calculate(lon, lat)`` to blocks of sites, so that memory stays bounded.

    A progress bar appears if the work takes long, unless ``HAZLIB_QUIET`` is set.

    Parameters
    ----------
    calculate
        Gives an array with one row for each site. For a process pool it must pickle.
    lon, lat
        The sites, in degrees; flattened.
    block
        The most sites in one call.
    executor
        Runs the blocks; without one they run here, in turn.

    Returns
    -------
    numpy.ndarray
        The rows, in the order of the sites.
    """
    if lon.size == 0:
        raise InputError("there are no sites")
    lons, lats = ([a.flat[some] for some in blocks(lon.size, block)] for a in (lon, lat))
    return map_blocks(calculate, lons, lats, label="Sites", executor=executor)


def map_blocks(
    calculate: Callable[..., Array], *parts: Sequence[Any], label: str, executor: Executor | None
) -> Array:
    """Like `map`, but on the executor if there is one, with progress, and joined by rows."""
    results = executor.map(calculate, *parts) if executor else map(calculate, *parts)
    count = len(parts[0])
    quiet = count == 1 or bool(os.environ.get("HAZLIB_QUIET"))
    bar = tqdm(results, label, count, unit="block", delay=SECONDS_BEFORE_PROGRESS, disable=quiet)
    return np.concatenate(list(bar))
