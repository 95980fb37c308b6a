"""Point sources on a grid, with rates from past earthquakes (equations 2 and 3) or from zones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazlib.core.arrays import Array, finite, one_number, positive, require_columns, whole_number
from hazlib.core.blocks import blocks
from hazlib.core.errors import InputError, warn
from hazlib.core.geodesy import LocalFrame, check_lonlat, distance_matrix
from hazlib.core.magnitudes import GutenbergRichter
from hazlib.core.sources import Source, Sources, as_points, as_sources


@dataclass(frozen=True)
class Grid:
    """n × n points, each in the middle of its cell of a square, row by row from the south-west.

    Attributes
    ----------
    lon, lat
        The middle of the square, in degrees.
    side
        Its side in km; the paper's area A is its square.
    n
        Points along each side.
    """

    lon: float
    lat: float
    side: float = 240.0
    n: int = 30

    def __post_init__(self) -> None:
        check_lonlat(self.lon, self.lat)
        if positive("the grid's side", self.side) > 5000:
            raise InputError(f"the grid's side is {self.side:g}; give it in km, not metres")
        whole_number("n", self.n, most=500)

    @property
    def km(self) -> tuple[Array, Array]:
        """Kilometres east and north of the middle, of the n² points."""
        km = ((np.arange(self.n) + 0.5) / self.n - 0.5) * self.side
        return np.tile(km, self.n), np.repeat(km, self.n)

    @cached_property
    def points(self) -> tuple[Array, Array]:
        """Longitudes and latitudes of the n² points."""
        return LocalFrame(self.lon, self.lat).to_lonlat(*self.km)

    def cell(self, lon: ArrayLike, lat: ArrayLike) -> Array:
        """The number of the cell that holds each place, or −1 outside the square."""
        km = np.array(LocalFrame(self.lon, self.lat).to_km(lon, lat))
        index = np.floor((km / self.side + 0.5) * self.n).astype(int)
        inside = ((index >= 0) & (index < self.n)).all(axis=0)
        return np.where(inside, index[1] * self.n + index[0], -1)

    def sources(self, rates: Array, magnitudes: GutenbergRichter, depth: float) -> list[Source]:
        """A source at each point, with its annual rate, `depth` km down."""
        if np.shape(rates) != (self.n**2,):
            raise InputError(f"{np.size(rates)} rates do not match {self.n**2} points")
        places = np.column_stack([*self.points, rates]).tolist()
        return [
            Source(f"point {number}", lon, lat, depth, rate, magnitudes)
            for number, (lon, lat, rate) in enumerate(places, 1)
        ]


def radius_rates(
    grid: Grid, lon: ArrayLike, lat: ArrayLike, years: float, radius: ArrayLike
) -> Array:
    """Equation 3: each point's annual rate, ν = N·A / (Y·n²·π·r²).

    N counts the epicentres (`lon`, `lat`) within r = `radius` km of the point in Y = `years`.
    A list of radii gives a row for each.
    """
    lon, lat = check_lonlat(lon, lat)
    km = positive("the radius", radius)[..., None]
    count = np.zeros((*km.shape[:-1], grid.n**2))
    for some in blocks(lon.size, 4_000_000 // count.size):
        apart = distance_matrix(lon.flat[some], lat.flat[some], *grid.points)
        count += (apart <= km[..., None]).sum(axis=-2)
    years = one_number("years", positive("years", years))
    return count * grid.side**2 / (years * grid.n**2 * np.pi * km**2)


def zone_rates(grid: Grid, lon: ArrayLike, lat: ArrayLike, years: float, zone: ArrayLike) -> Array:
    """Each point's annual rate when a zone's earthquakes are shared equally among its points.

    `zone` labels each point of the grid. Epicentres outside the square belong to no zone.
    """
    _, number, points = np.unique(zone, return_inverse=True, return_counts=True)
    if number.size != grid.n**2:
        raise InputError(f"{number.size} zone labels do not match {grid.n**2} points")
    cell = grid.cell(lon, lat)
    count = np.bincount(number[cell[cell >= 0]], minlength=points.size)
    return (count / points)[number] / positive("years", years)


def effective_years(
    magnitudes: GutenbergRichter, thresholds: Sequence[float], spans: Sequence[float]
) -> float:
    """The Y of equation 2 for a record that is longer for large earthquakes than for small.

    Y = Σ P(class) · span, so that the expected count is still the annual rate times Y.

    Parameters
    ----------
    magnitudes
        The distribution of magnitudes.
    thresholds, spans
        The lower edge of each class of magnitude, rising, and the years of complete record.

    Examples
    --------
    >>> print(f"{effective_years(GutenbergRichter(1, 6, 9), [6, 7], [100, 400]):.0f} years")
    130 years
    """
    shares = np.diff(magnitudes.cdf(finite("thresholds", thresholds)), append=1)
    if np.any(shares < 0) or len(thresholds) != len(spans):
        raise InputError("the thresholds must rise, and each needs one span of years")
    return float(shares @ positive("spans", spans))


def history_sources(
    catalog: pd.DataFrame,
    grid: Grid,
    years: float,
    magnitudes: GutenbergRichter,
    radius: float = 40.0,
    depth: float = 20.0,
) -> list[Source]:
    """Point sources whose rates come from the earthquakes around them, by equation 3.

    Parameters
    ----------
    catalog
        With ``lon``, ``lat`` and ``magnitude``. Those of ``magnitudes.m_min`` or more count.
        It should reach `radius` beyond every point that can harm the network.
    grid
        Where the sources are.
    years
        Y, the length of the catalogue, over which it must be complete.
    magnitudes
        The distribution of magnitudes at every point.
    radius
        r_est, in km.
    depth
        Of every source, in km.
    """
    require_columns(catalog, ("lon", "lat", "magnitude"), "the catalogue")
    counted = catalog[finite("magnitude", catalog["magnitude"]) >= magnitudes.m_min - 1e-9]
    radius = one_number("the radius", radius)
    rates = radius_rates(grid, counted["lon"], counted["lat"], years, radius)
    if not rates.any():
        raise InputError(
            f"no earthquake of M{magnitudes.m_min:g} or more lies within {radius:g} km of the grid"
        )
    span = np.ptp(catalog["year"]) if "year" in catalog and len(catalog) >= 20 else years
    if radius < grid.side / grid.n:
        warn(f"a radius of {radius:g} km is under the grid's spacing, so epicentres can be missed")
    if radius > grid.side:
        warn(f"a radius of {radius:g} km is wider than the whole grid; is it in km?")
    if not span / 20 <= years <= 2 * span + 1:
        warn(f"years is {years:g}, but the catalogue spans {span:g}")
    return grid.sources(rates, magnitudes, depth)


def zone_sources(zones: Sources, spacing: float = 8.0) -> list[Source]:
    """Point sources that stand for area sources, each with its cell's share of the zone's rate.

    Parameters
    ----------
    zones
        As `hazlib.io.read_zones` gives them.
    spacing
        The side of a cell in km. Keep it below about half the zone's depth.
    """
    return as_points(as_sources(zones), spacing)
