"""Fitting log₁₀ a = log₁₀ scale + growth · M − decay · log₁₀(distance + offset) to peaks."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy import special

from hazlib.core.arrays import Array, check_depth, non_negative, one_of, positive
from hazlib.core.attenuation import PowerLaw, Relation
from hazlib.core.errors import InputError, warn
from hazlib.core.geodesy import distance_km
from hazlib.core.magnitudes import LN10, check_magnitude
from hazlib.kawasumi.catalog import columns, require
from hazlib.kawasumi.relations import FIRST_LINE
from hazlib.legacy import forward

__getattr__ = forward(__name__, "kawasumi")

Distance = Literal["epicentral", "hypocentral"]
Method = Literal["one-stage", "two-stage", "truncated"]
DISTANCES: tuple[Distance, ...] = ("epicentral", "hypocentral")
ANTIPODE = 20_100  # km


@dataclass(frozen=True)
class AttenuationFit:
    """A relation fitted to recorded peaks. Printing it gives its equation.

    Attributes
    ----------
    relation
        Ready for a map. Its range is that of the records, and its scatter the fit's.
    formula
        The coefficients: scale, growth, decay and offset.
    rho
        Correlation of the recorded with the fitted log₁₀ a.
    sigma
        Standard deviation of log₁₀ a about the relation.
    residuals
        log₁₀(recorded / fitted), for each record in the table's order.
    """

    relation: Relation
    formula: PowerLaw
    rho: float
    sigma: float
    residuals: Array = field(repr=False)

    def __str__(self) -> str:
        law, symbol = self.formula, "Δ" if self.relation.distance == "epicentral" else "R"
        distance = f"({symbol} + {law.offset:g})" if law.offset else symbol
        return (
            f"a = {law.scale:.4g} · 10^({law.growth:.3f} M) · {distance}^{-law.decay:.3f},"
            f"  ρ = {self.rho:.3f},  σ = {self.sigma:.2f}"
        )


def select_peaks(peaks: pd.DataFrame, min_stations: int = 5) -> pd.DataFrame:
    """The records of earthquakes that enough stations recorded, with their distances.

    Parameters
    ----------
    peaks
        One row for each record, with columns event and station (any labels); lon, lat, depth
        and magnitude of the earthquake; station_lon, station_lat; and peak, in gal. A blank
        among them is an error. Columns epicentral and hypocentral may replace the positions.
    min_stations
        The fewest different stations for an earthquake to be kept.

    Returns
    -------
    pandas.DataFrame
        The rows that are kept, with new columns epicentral and hypocentral, in km.
    """
    require(peaks, "magnitude", "peak")
    _require_labels(peaks, "event", "station")
    if not {*DISTANCES} <= {*peaks}:
        *ends, depth = columns(peaks, "lon", "lat", "station_lon", "station_lat", "depth")
        epicentral, depth = distance_km(*ends), check_depth("depth", depth)
        peaks = peaks.assign(epicentral=epicentral, hypocentral=np.hypot(epicentral, depth))
    stations = peaks.groupby("event")["station"].transform("nunique").to_numpy()
    if (most := stations.max()) < min_stations:
        cause = f"no earthquake has {min_stations} stations; the most is {most}"
        raise InputError(f"the selection is empty: {cause}")
    return peaks[stations >= min_stations]


def fit_attenuation(
    peaks: pd.DataFrame,
    distance: Distance = "hypocentral",
    offset: float = 0.0,
    method: Method = "one-stage",
    floor: float | None = None,
) -> AttenuationFit:
    """Fit a = scale · 10^(growth·M) · (distance + offset)^(−decay), in logarithms.

    Parameters
    ----------
    peaks
        From `select_peaks`, or any table with columns event, magnitude, peak (gal) and one
        named as `distance` (km).
    distance
        ``"epicentral"`` or ``"hypocentral"``.
    offset
        Kilometres added to the distance.
    method
        ``"one-stage"``: least squares on all records at once, as in the paper.
        ``"two-stage"``: the decay from within each earthquake's records, then the earthquakes'
        levels against magnitude, each with the same weight.
        ``"truncated"``: maximum likelihood, given that no peak below `floor` is in the table.
    floor
        In gal, for the truncated method alone.

    Examples
    --------
    >>> peaks = pd.DataFrame({"magnitude": [5, 5, 7, 7], "hypocentral": [10, 100, 10, 100]})
    >>> print(fit_attenuation(peaks.assign(peak=[100, 10, 1000, 100])))
    a = 3.162 · 10^(0.500 M) · R^-1.000,  ρ = 1.000,  σ = 0.00
    """
    one_of("distance", distance, DISTANCES)
    one_of("method", method, get_args(Method))
    design, log_peak = _design(peaks, distance, offset)
    if (method == "truncated") != (floor is not None):
        raise InputError("method='truncated' needs a floor, and no other method takes one")
    coefficients, sigma = _solve(design, log_peak), None
    if method == "two-stage":
        coefficients = _two_stage(design, log_peak, peaks)
    elif floor is not None:
        coefficients, sigma = _truncated(design, log_peak, floor, coefficients)

    fitted = design @ coefficients
    residuals = log_peak - fitted
    sigma = sigma or float(np.sqrt(residuals @ residuals / (residuals.size - 3)))
    level, growth, decay = coefficients.tolist()
    law = PowerLaw(10**level, growth, decay, float(offset))
    _warn_if_implausible(law, design, log_peak)
    ranged = columns(peaks, "magnitude", distance)
    m_range, km_range = ((float(values.min()), float(values.max())) for values in ranged)
    source = f"Fitted to {residuals.size:,} records by {method} regression."
    relation = Relation("Fitted", law, distance, sigma * LN10, "M", m_range, km_range, source)
    rho = float(np.corrcoef(fitted, log_peak)[0, 1])
    return AttenuationFit(relation, law, rho, sigma, residuals)


def _warn_if_implausible(law: PowerLaw, design: Array, log_peak: Array) -> None:
    # Real relations lie within a factor of ten or so of eq. 1; peaks in g lie 981 times lower.
    usual = design @ [np.log10(FIRST_LINE.scale), FIRST_LINE.growth, FIRST_LINE.decay]
    ratio = 10 ** np.mean(log_peak - usual)
    if law.growth <= 0 or law.decay <= 0:
        cause = "the fitted shaking does not both grow with magnitude and fall with distance"
        warn(f"{cause}: these records cannot fix a relation")
    elif not 1 / 40 < ratio < 40:
        cause = f"the peaks are {ratio:.2g} times what such earthquakes usually give"
        warn(f"{cause}: they must be in gal, not g or m/s²")


def _require_labels(peaks: pd.DataFrame, *names: str) -> None:
    require(peaks, *names)
    if peaks[list(names)].isna().any(axis=None):
        raise InputError(f"every record needs its {' and '.join(names)}, but some are blank")


def _design(peaks: pd.DataFrame, distance: Distance, offset: float) -> tuple[Array, Array]:
    magnitude, peak = columns(peaks, "magnitude", "peak")
    (km,) = columns(peaks, distance, remedy="select_peaks adds it")
    km = non_negative(f"{distance} distance", km) + non_negative("the offset", offset)
    check_magnitude("magnitude", magnitude)
    if km.max() > ANTIPODE:
        raise InputError(f"a distance of {km.max():,.0f} km is off the Earth; is it in metres?")
    if km.min() == 0:
        record = f"the record in row {peaks.index[km.argmin()]}"
        raise InputError(f"{record} is at zero distance, which has no logarithm; give an offset")
    if km.size < 4:
        raise InputError(f"three coefficients and a scatter need 4 records, not {km.size}")
    log_peak = np.log10(positive("column 'peak'", peak))
    for name, values in {"magnitude": magnitude, "distance": km, "peak": peak}.items():
        if np.ptp(values) < 1e-9:
            raise InputError(f"the regression is singular: every record has the same {name}")
    return np.column_stack([np.ones(km.size), magnitude, -np.log10(km)]), log_peak


def _solve(design: Array, values: Array) -> Array:
    coefficients, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-8)
    if rank < design.shape[1]:
        raise InputError(
            "the regression is singular: distance follows magnitude so closely that their "
            "effects cannot be told apart; add earthquakes or stations"
        )
    return coefficients


def _two_stage(design: Array, log_peak: Array, peaks: pd.DataFrame) -> Array:
    # Removing each event's mean gives the same slope as a free level for each, without the
    # records-by-events matrix.
    _require_labels(peaks, "event")
    event = pd.factorize(peaks["event"])[0]
    means = pd.DataFrame(np.column_stack([design, log_peak])).groupby(event).mean().to_numpy()
    _, _, mean_fall, mean_log_peak = means.T  # the fall is −log₁₀(distance + offset)
    spread = design[:, -1] - mean_fall[event]
    if np.abs(spread).max() < 1e-9:
        raise InputError("the regression is singular: no earthquake has records at two distances")
    decay = spread @ log_peak / (spread @ spread)
    return np.append(_solve(means[:, :2], mean_log_peak - decay * mean_fall), decay)


def _truncated(design: Array, log_peak: Array, floor: float, start: Array) -> tuple[Array, float]:
    """Maximise Σ ln[φ((y − μ)/σ) / (σ Φ((μ − log₁₀ floor)/σ))], with μ = design · β."""
    from scipy.optimize import minimize

    log_floor = np.log10(positive("the floor", floor))
    if below := np.count_nonzero(log_peak < log_floor - 1e-12):
        raise InputError(f"{below:,} peaks are below the floor of {floor:g} gal; leave them out")

    def cost(guess: Array) -> float:
        mean, sigma = design @ guess[:3], np.exp(guess[3])
        log_kept = special.log_ndtr((mean - log_floor) / sigma)
        return np.mean(((log_peak - mean) / sigma) ** 2 / 2 + log_kept) + guess[3]

    scatter = np.std(log_peak - design @ start)
    if scatter < 1e-9:
        return start, float(scatter)
    best = minimize(cost, np.append(start, np.log(scatter)), jac="3-point")
    if np.abs(best.jac).max() > 1e-3 or best.x[3] > np.log(10 * scatter):
        raise InputError("the truncated fit does not converge: too few peaks above the floor")
    return best.x[:3], float(np.exp(best.x[3]))
