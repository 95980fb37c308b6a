"""Kawasumi's method: the frequency distribution of shaking at a site, and the line through it.

Each earthquake of a catalogue gives the site one peak acceleration. The k-th largest was reached
k times, so its rate is k / duration. A line through the logarithms is extended to rarer levels.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, positive
from hazlib.core.attenuation import Relation
from hazlib.core.blocks import map_sites
from hazlib.core.errors import InputError, RangeWarning, warn
from hazlib.core.geodesy import Region, check_lonlat, geocentric
from hazlib.core.relations import AnyRelation
from hazlib.kawasumi.catalog import check_duration, completeness
from hazlib.kawasumi.relations import find_relation
from hazlib.kawasumi.shaking import log_median, point_sources, within_reach

Threshold = float | Literal["auto"]
THRESHOLD = 2.0  # gal: about the weakest shaking that people feel
MIN_EVENTS = 10
AUTO_EVENTS = 30  # enough to fix a slope to about a fifth of itself
TOP = 10  # the largest values, by which a line is checked
STRONGEST_RECORDED = 4000.0  # gal: about the largest peak that any instrument has recorded
SITES_PER_BLOCK = 256


@dataclass(frozen=True)
class FrequencyLines:
    """At each site, the line log₁₀ ν = intercept + slope · log₁₀ a.

    ν is the number of times a year that the shaking reaches a. Each array has the shape of the
    sites. Where no line could be fitted the site is `masked`: its line, and all that is read
    from it, is NaN, and `summary` says why.

    Attributes
    ----------
    intercept, slope
        The line.
    r
        Correlation of log₁₀ ν with log₁₀ a; −1 for points exactly on a line.
    count
        How many earthquakes reached the threshold.
    largest
        The largest value; NaN if none reached the threshold, and infinite if an earthquake lies
        at the site and the relation has no value there.
    threshold, min_events
        As given to `frequency_lines`; with ``"auto"``, the threshold of each site.
    overshoot
        How many times higher the line lies than the site's ten largest values (geometric mean).
    measure, unit
        What a is, as the relation has it: ``"PGA"`` in gal, ``"PGV"`` in cm/s, and so on.
    """

    intercept: Array
    slope: Array
    r: Array
    count: Array
    largest: Array
    threshold: float | Array
    min_events: int
    overshoot: float | Array = np.nan
    measure: str | float = "PGA"
    unit: str = "gal"

    @property
    def masked(self) -> Array:
        """Whether each site is without a line."""
        return np.isnan(self.slope)

    def acceleration(self, return_period: ArrayLike) -> Array:
        """The level reached once in T = `return_period` years: log a = −(log T + intercept)/slope.

        A list of periods is read at every site, and adds a last axis to the sites' shape.
        """
        period = positive("the return period", return_period)
        if np.any(period < 0.1):
            warn(f"a return period of {period.min():.3g} years is only days; is it a rate, 1/T?")
        intercept, slope = self._line(last_axis=period.ndim == 1)
        level = 10 ** (-(np.log10(period) + intercept) / slope)
        if self.measure == "PGA" and np.any(level > STRONGEST_RECORDED):
            warn(
                f"a line gives {np.nanmax(level):,.0f} gal, more than was ever recorded: it has no "
                "ceiling, and says nothing so far beyond its points"
            )
        return level

    def rate(self, acceleration: ArrayLike) -> Array:
        """How many times a year the line expects a level to be reached: 10^intercept · a^slope.

        A list of levels is read at every site, and adds a last axis to the sites' shape. An array
        that has a value or a row for each site, as `acceleration` gives, is read site by site.
        """
        level, sites = positive("the acceleration", acceleration), self.slope.shape
        if np.any(level < min(np.min(self.threshold) / 2, 2)):
            warn(
                f"{level.min():g} {self.unit} is far below the threshold, where the line was not "
                "fitted; is the level in another unit, such as g?"
            )
        paired = level.shape == sites and not isinstance(acceleration, list | tuple)
        rows = level.shape[:-1] == sites and level.shape[-1:] > (1,)
        intercept, slope = self._line(last_axis=rows or (level.ndim == 1 and not paired))
        return 10**intercept * level**slope

    def summary(self) -> str:
        """How many sites have a line, and why the others have none."""
        under = np.isinf(self.largest)
        few = (self.count < self.min_events) & ~under
        level = "the threshold" if np.ndim(self.threshold) else f"{self.threshold:g} {self.unit}"
        reasons = {
            f"fewer than {self.min_events} events of {level} or more": few,
            "an event at zero distance, where the relation has no value": under,
            "values that are all equal, or in under three classes": self.masked & ~few & ~under,
        }
        parts = [f"{np.sum(~self.masked):,} of {self.slope.size:,} sites have a line"]
        parts += [f"{at.sum():,} masked for {why}" for why, at in reasons.items() if at.any()]
        return "; ".join(parts)

    def _line(self, last_axis: bool) -> tuple[Array, Array]:
        index = (..., None) if last_axis else (...,)
        return np.asarray(self.intercept)[index], np.asarray(self.slope)[index]


def frequency_lines(
    catalog: pd.DataFrame,
    lon: ArrayLike,
    lat: ArrayLike,
    relation: AnyRelation,
    duration: float,
    threshold: Threshold = THRESHOLD,
    min_events: int = MIN_EVENTS,
    executor: Executor | None = None,
    class_width: float | None = None,
) -> FrequencyLines:
    """Fit Kawasumi's line at one site, at a list of sites or over a mesh.

    Each earthquake is a point source that gives the relation's median. At each site the k-th
    largest acceleration a_k has the rate ν = k / duration, and log₁₀ ν is regressed on
    log₁₀ a_k by least squares. A site that cannot be fitted is masked; if no site can be,
    that is an error.

    Parameters
    ----------
    catalog
        With columns lon, lat (degrees), depth (km) and magnitude.
    lon, lat
        The sites in degrees, of any shape, such as ``*region.mesh(0.1)``.
    relation
        A key of `HOKKAIDO_RELATIONS`, or anything that `hazlib.core.relations.get_relation`
        takes. It must not grow with distance: events too weak at the nearest of a group of sites
        are skipped for them all.
    duration
        The years that the catalogue covers, less any gaps.
    threshold
        The smallest value that is fitted, in the relation's unit. If earthquakes too small for
        the catalogue could reach it, the points level off and tilt the line upwards. ``"auto"``
        avoids that: at each site it takes what an earthquake of the catalogue's `completeness`
        would give from the 30th nearest hypocentre, lowered if need be to keep 30 values.
    min_events
        The fewest earthquakes that a line is fitted to; at least 3.
    executor
        Runs the blocks of sites, for a large map.
    class_width
        Count the values in classes this wide, and fit one point for each class that holds any:
        its lower edge, and the rate at which that was reached. By default each value is a point.

    Warns
    -----
    ImplausibleWarning
        If a line passes far above its own largest values, a site lies outside the catalogue's
        area, or the duration is far longer than the catalogue.
    RangeWarning
        If over a quarter of a site's fitted values lie outside the relation's range.

    Examples
    --------
    Twenty earthquakes 10 km under a site, the k-th of which gives 100 / k gal:

    >>> sizes = np.log10(1000 / np.arange(1, 21))
    >>> catalog = pd.DataFrame({"lon": 141, "lat": 43, "depth": 10, "magnitude": sizes})
    >>> line = frequency_lines(catalog, 141, 43, lambda m, r, depth: 10**m / r, duration=25)
    >>> print(f"slope {line.slope:.1f}, {line.acceleration(100):.0f} gal in 100 years")
    slope -1.0, 400 gal in 100 years
    """
    from scipy.spatial import KDTree

    lon, lat = check_lonlat(lon, lat)
    relation, fit = find_relation(relation), LineFit(duration, threshold, min_events, class_width)
    sources = point_sources(catalog, relation, 0 if threshold == "auto" else threshold)
    check_duration(catalog, duration)
    m_complete = completeness(catalog["magnitude"].to_numpy(float)) if threshold == "auto" else None
    # In a tree's order each block of sites is compact, and most events are too far from it.
    order = KDTree(np.column_stack([lon.ravel(), lat.ravel()])).indices
    work = partial(_fit_sites, sources, relation, fit, m_complete)
    rows = map_sites(work, lon.ravel()[order], lat.ravel()[order], SITES_PER_BLOCK, executor)
    rows = rows[np.argsort(order)].reshape(*lon.shape, -1)
    lines = fit.lines(rows[..., :-1], relation)
    _warn_of_area(catalog, lon[~lines.masked], lat[~lines.masked])
    _warn_of_range(relation, (rows[..., -1][~lines.masked] / lines.count[~lines.masked]).max())
    _warn_of_overshoot(lines)
    return lines


@dataclass(frozen=True)
class LineFit:
    """How lines are fitted; the fields are the arguments of `frequency_lines`."""

    duration: float
    threshold: Threshold = THRESHOLD
    min_events: int = MIN_EVENTS
    class_width: float | None = None

    def __post_init__(self) -> None:
        positive("the duration", self.duration)
        if self.threshold != "auto":
            positive('the threshold, unless it is "auto",', self.threshold)
        if self.class_width is not None:
            positive("the class width", self.class_width)
        if not self.min_events >= 3:
            raise InputError(f"min_events must be at least 3, but is {self.min_events}")

    def at_site(self, log_a: Array, log_threshold: float) -> tuple[float, ...]:
        """Intercept, slope, r, count, largest value, threshold and overshoot at one site.

        `log_a` holds log₁₀ of each earthquake's value there, in rising order. The k-th largest
        was reached k times, so log₁₀ ν = log₁₀ k − log₁₀ duration.
        """
        log_a = log_a[log_a.searchsorted(log_a.dtype.type(log_threshold)) :]
        count, top = log_a.size, log_a[-TOP:].tolist() or [np.nan]
        log_k_at_1_gal = slope = r = overshoot = np.nan
        if count >= self.min_events and log_a.item(0) + 1e-5 < top[-1] < np.inf:
            log_k = _log_ranks(2 ** count.bit_length(), log_a.dtype)[-count:]
            if self.class_width:
                log_a, log_k = _in_classes(log_a, log_threshold, self.class_width)
            if log_a.size >= 3:
                log_k_at_1_gal, slope, r = _least_squares(log_a, log_k)
            mean_log_k = math.log10(math.factorial(len(top))) / len(top)
            overshoot = 10 ** ((mean_log_k - log_k_at_1_gal) / slope - sum(top) / len(top))
        intercept = log_k_at_1_gal - math.log10(self.duration)
        return intercept, slope, r, count, 10 ** top[-1], 10**log_threshold, overshoot

    def lines(self, rows: Array, relation: Relation) -> FrequencyLines:
        """Rows from `at_site`, along the last axis, as lines; refused if all are masked."""
        intercept, slope, r, count, largest, used, overshoot = np.moveaxis(rows, -1, 0)
        threshold = used if self.threshold == "auto" else self.threshold
        fitted = intercept, slope, r, count.astype(int), largest, threshold
        lines = FrequencyLines(*fitted, self.min_events, overshoot, relation.measure, relation.unit)
        if lines.masked.all():
            raise InputError(f"no line can be fitted: {lines.summary()}")
        return lines


@cache
def _log_ranks(size: int, kind: np.dtype) -> Array:
    """log₁₀ k, from k = `size` down to 1."""
    return np.log10(np.arange(size, 0, -1)).astype(kind)


def _in_classes(log_a: Array, log_threshold: float, width: float) -> tuple[Array, Array]:
    """log₁₀ of each class's lower edge, and of how often that was reached."""
    edge, first = np.unique(width * np.floor(10**log_a / width + 1e-9), return_index=True)
    complete = edge >= 0.99999 * 10**log_threshold
    return np.log10(edge[complete]), np.log10(log_a.size - first[complete])


def _least_squares(x: Array, y: Array) -> tuple[float, float, float]:
    """Intercept, slope and r of y on x."""
    mean_x, mean_y = float(x.sum()) / x.size, float(y.sum()) / y.size
    dx, dy = x - mean_x, y - mean_y
    xx, xy, yy = float(dx.dot(dx)), float(dx.dot(dy)), float(dy.dot(dy))
    return mean_y - xy / xx * mean_x, xy / xx, max(xy / math.sqrt(xx * yy), -1)


def _fit_sites(
    sources: Array,
    relation: Relation,
    fit: LineFit,
    m_complete: float | None,
    lon: Array,
    lat: Array,
) -> Array:
    """`LineFit.at_site` for each site, then how many of its values are outside the range."""
    rows, places = np.zeros((lon.size, 8)), geocentric(lon, lat)
    fitted, beyond_range = rows[:, :-1], rows[:, -1]
    (m_low, m_high), (near, far) = relation.magnitude_range, relation.distance_range
    for sites, m, squared_km, depth in within_reach(sources, relation, places, np.arange(lon.size)):
        log_a = log_median(relation, m, squared_km, depth)
        if m_complete is None:
            floor = np.full(sites.size, np.log10(fit.threshold), log_a.dtype)
        else:
            if_smallest = log_median(relation, np.full_like(m, m_complete), squared_km, depth)
            floor = _auto_threshold(log_a, if_smallest, fit.min_events)
        if not relation.unlimited:
            outside = (np.abs(squared_km) < max(near, 0) ** 2) | (squared_km > far**2)
            outside |= (m < m_low) | (m > m_high)
            beyond_range[sites] = list(map(np.count_nonzero, outside & (log_a >= floor[:, None])))
        log_a.sort(axis=1)
        fitted[sites] = list(map(fit.at_site, log_a, floor.tolist()))
    return rows


def _auto_threshold(log_a: Array, if_smallest: Array, min_events: int) -> Array:
    """For each site, log₁₀ of a level that earthquakes missing from the catalogue seldom reach.

    `if_smallest` is what each hypocentre would give at the catalogue's completeness magnitude.
    """
    nearest, kept = (min(k, log_a.shape[1]) for k in (AUTO_EVENTS, max(AUTO_EVENTS, min_events)))
    missed = np.partition(if_smallest, -nearest)[:, -nearest]
    return np.minimum(missed, np.partition(log_a, -kept)[:, -kept]).clip(-30)


def _warn_of_overshoot(lines: FrequencyLines) -> None:
    """Warn of lines that expect their own top values three times too often, and 1.5 times higher.

    Chance does that to under one sound line in a thousand.
    """
    overshoot = np.asarray(lines.overshoot)
    far = (overshoot > 1.5) & (overshoot**-lines.slope > 3)
    if far.any():
        warn(
            f"at {far.sum():,} of {far.size:,} sites the line passes far above its own largest "
            f"values, by up to {overshoot[far].max():.1f} times, so what is read from it is too "
            "high. The catalogue probably lacks small earthquakes that would reach the threshold: "
            'raise the threshold, or give threshold="auto"'
        )


def _warn_of_area(catalog: pd.DataFrame, lon: Array, lat: Array) -> None:
    outside = ~Region.around(catalog["lon"], catalog["lat"], margin=0.5).contains(lon, lat)
    if outside.any():
        warn(
            f"{outside.sum():,} of the sites, such as ({lon[outside][0]:g}, {lat[outside][0]:g}), "
            "lie over half a degree outside the catalogue's area. It has no earthquakes near them, "
            "so their hazard is understated"
        )


def _warn_of_range(relation: Relation, share: float) -> None:
    if share > 0.25:
        (m_low, m_high), (near, far) = relation.magnitude_range, relation.distance_range
        limits = f"M{m_low:g} to {m_high:g} and {near:g} to {far:g} km"
        extent = f"for up to {share:.0%} of a site's fitted values"
        warn(f"{relation.name} is used outside its range, {limits}, {extent}", RangeWarning)
