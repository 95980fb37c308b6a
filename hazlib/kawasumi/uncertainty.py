"""How much a site's line depends on which earthquakes happened to occur."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd

from hazlib.core.arrays import Seed, one_of, whole_number
from hazlib.core.errors import InputError
from hazlib.core.relations import AnyRelation
from hazlib.kawasumi.catalog import calendar_years, columns
from hazlib.kawasumi.frequency import (
    MIN_EVENTS,
    THRESHOLD,
    FrequencyLines,
    LineFit,
    Threshold,
    frequency_lines,
)
from hazlib.kawasumi.relations import find_relation
from hazlib.kawasumi.shaking import site_accelerations


def bootstrap(
    catalog: pd.DataFrame,
    lon: float,
    lat: float,
    relation: AnyRelation,
    years: Iterable[int],
    seed: Seed,
    draws: int = 1000,
    by: Literal["year", "event"] = "year",
    threshold: Threshold = THRESHOLD,
    min_events: int = MIN_EVENTS,
    class_width: float | None = None,
) -> FrequencyLines:
    """One site's line, fitted afresh to each of many resampled catalogues.

    ``np.percentile(bootstrap(...).acceleration(100), [5, 95])`` is then a 90% interval. It
    measures sampling error alone, and knows of no earthquake larger than the catalogue's.

    Parameters
    ----------
    catalog, relation, threshold, min_events, class_width
        As for `frequency_lines`; the catalogue also needs a column year. An automatic threshold
        is found once, from the whole catalogue.
    lon, lat
        The site, in degrees.
    years
        Every calendar year that the catalogue covers, quiet ones too.
    seed
        For the random draws.
    draws
        How many catalogues to draw, with replacement.
    by
        ``"year"`` draws whole years, which keeps most aftershocks with their main shock.
        ``"event"`` draws single earthquakes, as if they were independent.

    Returns
    -------
    FrequencyLines
        One line for each draw. A draw with too few events is masked.
    """
    covered = calendar_years(years)
    fit = LineFit(covered.size, threshold, min_events, class_width)
    one_of("by", by, ("year", "event"))
    whole_number("draws", draws)
    if by == "year" and covered.size < 2:
        raise InputError("one year cannot be resampled; use by='event'")
    year = np.floor(columns(catalog, "year")[0])
    if outside := np.count_nonzero(~np.isin(year, covered)):
        raise InputError(f"{outside:,} events are outside the years given; use select_events first")

    relation = find_relation(relation)
    gal = site_accelerations(catalog, lon, lat, relation)
    whole = frequency_lines(catalog, lon, lat, relation, **vars(fit))
    level = whole.threshold * (0.9999 if threshold == "auto" else 1)  # it may be one of the values
    units = covered.size if by == "year" else gal.size
    unit = np.searchsorted(covered, year) if by == "year" else np.arange(gal.size)
    rising = np.argsort(gal)[np.count_nonzero(gal < level) :]
    log_a, unit = np.log10(gal[rising]), unit[rising]
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(draws):
        times_drawn = np.bincount(rng.integers(units, size=units), minlength=units)
        rows.append(fit.at_site(np.repeat(log_a, times_drawn[unit]), float(np.log10(level))))
    return fit.lines(np.array(rows), relation)
