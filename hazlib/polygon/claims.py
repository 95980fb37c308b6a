"""What Ishikawa's paper claims, and the test that each claim has to pass."""

from collections.abc import Sequence
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import shapely

from hazlib.core.arrays import Array
from hazlib.core.geodesy import LocalFrame
from hazlib.core.sources import Source, as_sources
from hazlib.core.zones import triangle_areas
from hazlib.legacy import forward
from hazlib.polygon import SiteHazard, distance_cdf, paper, site_hazard, triangles
from hazlib.polygon.fans import Fan, fan_cdf, fan_model_cdf, fan_radii
from hazlib.workbook import Claim, Scorecard, judge

__getattr__ = forward(__name__, "polygon")

# The paper judges by eye. A visible gap is a twentieth of Figure 3's height. In Figures 5 and 6 it
# is about a fortieth of each axis, which in distance is the 5 km that the paper calls a difference.
VISIBLE_IN_CDF = 0.05
VISIBLE_LEVEL, VISIBLE_MAGNITUDE, VISIBLE_KM = 0.10, 0.1, 5.0
REPORTED_KM = 10.0  # the largest that the paper reports between polygons and fans
RING_WIDTH = 0.015  # the finer rings that no scatter would get take twice as long, for 0.2 km


def claims(assumed: paper.Assumptions | None = None) -> Scorecard:
    """The paper's claims in its own order, each judged over the plausible assumptions."""
    return judge(findings, assumed or paper.Assumptions())


def findings(assumed: paper.Assumptions) -> list[Claim]:
    """The paper's claims under one set of assumptions."""
    return [*_equations(), *_figure_3(assumed), *_figures_5_and_6(assumed)]


@cache
def _equations() -> tuple[Claim, Claim]:
    unequal = np.array([[(0, 0), (70, 10), (20, 45)], [(70, 10), (90, 80), (20, 45)]], float)
    shares = triangle_areas(triangles.small_triangles(unequal, 10).reshape(-1, 3, 2))
    _, probability = triangles.centroids(unequal, 10)
    equal = np.allclose(probability, shares / triangle_areas(unequal).sum(), atol=0)
    r = np.linspace(0, 100, 201)
    printed = r**2 / 100**2, (90 * r**2 + 45 * np.minimum(r, 50) ** 2) / (90e4 + 45 * 50**2)
    exact = all(map(is_distribution, printed, (r, r), paper.models(paper.Assumptions()).values()))
    return (
        Claim(
            "Cutting each side into n gives n² equal triangles, with equation 1's probabilities",
            "P = s_k / (n² Σ s_k)",
            f"{'each is' if equal else 'not all are'} that share of the measured area",
            equal,
            [paper.METHOD],
            "For n = 10 on two unequal triangles, to one part in 100,000.",
        ),
        Claim(
            "Equations 2 and 3 are the distance distributions of models A and B",
            "exact",
            f"they {'match' if exact else 'miss'} the area measured inside each circle",
            exact,
            [paper.METHOD, paper.FANS],
            "To one part in a million, with the arcs drawn as chords of 0.05°.",
        ),
    )


def is_distribution(formula: Array, radii: Array, fans: Sequence[Fan]) -> bool:
    """Whether a formula's values are the share of the fans' area within each radius (km)."""
    drawn = shapely.union_all([fan.outline(step=0.05) for fan in fans])
    return bool(np.abs(distance_cdf(drawn, (0, 0), radii) - formula).max() < 1e-6)


def _figure_3(assumed: paper.Assumptions) -> list[Claim]:
    def gap(fans: Sequence[Fan], pieces: Sequence[int], n: int) -> float:
        corners = np.concatenate(list(map(Fan.triangles, fans, pieces)))
        distances, probability = triangles.distance_pmf(corners, (0, 0), n)
        return triangles.largest_gap(probability, fan_cdf(fans, distances))

    a, b = paper.models(assumed).values()
    gaps = {n: (gap(a, [1], n), gap(b, [2, 1], n)) for n in (5, 10, 20)}
    said = {n: f"A {one:.3f}, B {other:.3f}" for n, (one, other) in gaps.items()}
    rests_on = assumed.inputs(paper.METHOD, paper.FANS, paper.SHAPES, "angle_a")
    note = f"A visible gap is one of over {VISIBLE_IN_CDF}, a twentieth of the plot's height."
    claim = partial(Claim, rests_on=rests_on, note=note)
    return [
        claim(
            "With n = 5 the distance distribution is visibly off the theory (Figure 3)",
            "a considerable error",
            f"largest gap: {said[5]}",
            min(gaps[5]) > VISIBLE_IN_CDF,
            label="n = 5 is too few",
        ),
        claim(
            "With n = 10 to 20 it is accurate enough (Figure 3)",
            "sufficient accuracy",
            f"n = 10: {said[10]}; n = 20: {said[20]}",
            max(*gaps[10], *gaps[20]) <= VISIBLE_IN_CDF,
            label="n = 10 is enough",
        ),
    ]


def read_curves(assumed: paper.Assumptions) -> dict[str, Array]:
    """The curves of Figures 5 and 6, and the one without scatter or an epicentral region.

    Each has rows for the level (gal), the magnitude and the distance (km), and a column for each
    of `paper.probabilities`.
    """
    zones = tuple(as_sources(paper.zones(assumed)))
    outlines = LocalFrame(assumed.lon, assumed.lat).project([zone.outline for zone in zones])
    rings = tuple(fan_radii(outlines, assumed.fan_spacing, assumed.fans_at_edges))
    # Only what a curve reads is passed on, so that it stays cached when anything else changes.
    read = "lon", "lat", "plateau", "growth", "decay", "region"
    hazard = partial(_hazard, zones, paper.Assumptions(**{n: getattr(assumed, n) for n in read}))
    cases = {
        "polygons": hazard(paper.COV, n=20),
        "n = 10": hazard(paper.COV, n=10),
        "fans": hazard(paper.COV, rings=rings),
        "polygons, no scatter": hazard(0, n=20),
        "fans, no scatter": hazard(0, rings=rings),
        "no region": hazard(0, n=20, region=False),
    }
    probability = paper.probabilities(assumed, sum(zone.rate for zone in zones))
    return {name: np.array(curve.at(probability)) for name, curve in cases.items()}


@lru_cache(maxsize=32)
def _hazard(
    zones: tuple[Source, ...],
    assumed: paper.Assumptions,
    cov: float,
    region: bool = True,
    **model: Any,
) -> SiteHazard:
    """The hazard by the paper's centroids if `model` gives their `n`, or by fans with `rings`."""
    distances = partial(triangles.centroid_cdf if "n" in model else fan_model_cdf, **model)
    relation, site = paper.attenuation(assumed, cov, region=region), (assumed.lon, assumed.lat)
    return site_hazard(zones, *site, relation, distances=distances, ring_width=RING_WIDTH)


def largest_differences(one: Array, other: Array) -> Array:
    """How far apart two sets of three curves get: level (relative), magnitude and distance (km)."""
    level = np.maximum(one[0] / other[0], other[0] / one[0]) - 1
    return np.array([level, *np.abs(one[1:] - other[1:])]).max(axis=1)


def climbs(values: Array, visible: float) -> bool:
    """Whether a curve ends visibly above its start, and nowhere falls back visibly."""
    return bool(values[-1] - values[0] > visible and regained(-values) <= visible)


def regained(values: Array) -> float:
    """How far a curve rises again after it has fallen."""
    return float((values - np.minimum.accumulate(values)).max())


def _figures_5_and_6(assumed: paper.Assumptions) -> list[Claim]:
    curves = read_curves(assumed)
    with_scatter, without = curves["polygons"], curves["polygons, no scatter"]
    level, magnitude, distance = largest_differences(with_scatter, curves["n = 10"])
    turn, bare = regained(without[2]), regained(curves["no region"][2])
    pairs = (with_scatter, curves["fans"]), (without, curves["fans, no scatter"])
    against_fans = np.transpose([largest_differences(*pair) for pair in pairs])
    outlines = ["zones_east", "zones_north", "zones_size"] if assumed.zones is None else ["zones"]
    rests_on = [paper.METHOD, paper.TABLE, paper.PRACTICE]
    rests_on += assumed.inputs(*outlines, "growth", "decay", "region", "rarest")
    on_fans = rests_on + assumed.inputs("fan_spacing", "fans_at_edges")

    def both(style: str, values: Any) -> str:
        return "{} with scatter, {} without".format(*map(style.format, values))

    return [
        Claim(
            "The three curves for n = 10 and n = 20 overlap (Figure 5)",
            "almost the same",
            f"within {level:.1%} in level, {magnitude:.2f} in magnitude and {distance:.1f} km",
            level <= VISIBLE_LEVEL and magnitude <= VISIBLE_MAGNITUDE and distance <= VISIBLE_KM,
            rests_on,
            f"Curves overlap within {VISIBLE_LEVEL:.0%}, {VISIBLE_MAGNITUDE} and "
            f"{VISIBLE_KM:.0f} km, about a fortieth of each axis.",
            label="n = 10 and 20 overlap",
        ),
        Claim(
            "The hazard-consistent magnitude rises as the probability falls (Figure 6)",
            "rises, qualitatively",
            both("{0[0]:.1f} to {0[1]:.1f}", [with_scatter[1, [0, -1]], without[1, [0, -1]]]),
            climbs(with_scatter[1], VISIBLE_MAGNITUDE) and climbs(without[1], VISIBLE_MAGNITUDE),
            rests_on,
            f"Both curves must gain {VISIBLE_MAGNITUDE}, and nowhere fall back by that much.",
            label="Magnitude rises",
        ),
        Claim(
            "The hazard-consistent distance shrinks as the probability falls (Figure 6)",
            "shrinks, qualitatively",
            f"{with_scatter[2, 0]:.0f} to {with_scatter[2, -1]:.0f} km with scatter",
            climbs(-with_scatter[2], VISIBLE_KM),
            rests_on,
            f"It must lose {VISIBLE_KM:.0f} km, and nowhere regain that much.",
            label="Distance shrinks",
        ),
        Claim(
            "Without scatter, the epicentral region makes it grow again at the end (Figure 6)",
            "turns and grows",
            f"regains {turn:.0f} km with the region, {bare:.0f} km without",
            turn > VISIBLE_KM >= bare,
            rests_on,
            f"It must regain {VISIBLE_KM:.0f} km with the region, and not without it.",
            label="Distance turns back",
        ),
        Claim(
            "Polygons and fans give the same hazard curve (Figure 6)",
            "almost the same",
            f"apart by up to {both('{:.0%}', against_fans[0])}",
            against_fans[0].max() <= VISIBLE_LEVEL,
            on_fans,
            f"Both pairs of curves must lie within {VISIBLE_LEVEL:.0%}.",
            label="Fans: same level",
        ),
        Claim(
            "Polygons and fans give the same hazard-consistent magnitude (Figure 6)",
            "almost the same",
            f"apart by up to {both('{:.2f}', against_fans[1])}",
            against_fans[1].max() <= VISIBLE_MAGNITUDE,
            on_fans,
            f"Both pairs of curves must lie within {VISIBLE_MAGNITUDE}.",
            label="Fans: same magnitude",
        ),
        Claim(
            "Their hazard-consistent distances differ only a little (Figure 6)",
            "by 5 to 10 km in places",
            f"apart by up to {both('{:.0f} km', against_fans[2])}",
            round(against_fans[2].max()) <= REPORTED_KM,
            on_fans,
            f"Both pairs must lie within {REPORTED_KM:.0f} km. Closer agreement counts too. "
            "For speed these curves are summed more coarsely than the figure's, to about 0.2 km.",
            label="Fans: near in distance",
        ),
    ]
