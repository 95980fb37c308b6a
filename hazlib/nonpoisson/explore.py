"""The explorers of the Kinki notebook."""

from dataclasses import replace
from functools import cache, lru_cache
from math import ceil
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import MaxNLocator

from hazlib import workbook
from hazlib.core.arrays import Array
from hazlib.nonpoisson import figures, paper
from hazlib.nonpoisson.cycle import Start
from hazlib.nonpoisson.hazard import draw_futures, with_cycle, without_cycle
from hazlib.nonpoisson.model import CycleModel
from hazlib.nonpoisson.shaking import CELL, ShakingTable
from hazlib.nonpoisson.simulation import Events, accelerations, simulate
from hazlib.workbook import COLOURS, Choice, Explorer, Point, Slider

__all__ = ["history_explorer", "now_explorer"]

HISTORY_YEARS = 1000
CURVE_YEARS = np.array([0, 2, 5, 10, 15, 20, 30, 40, 50, 60, 75, 90, 105, 125, 150])
MAP_STEP = 0.1
FUTURES = 256
STRENGTH = Slider("Strength of the inland cycle", 1.0, 0.0, 1.0, 0.1)


def _faded(model: CycleModel, strength: float, **changes: Any) -> CycleModel:
    """At `strength` 0, every phase has its zone's long-run rate; at 1, nothing changes."""
    long_run = np.array([[source.rate] for source in model.sources])
    activity = strength * model.phase_rates + (1 - strength) * long_run
    return replace(model, zones=model.sources, activity=activity, **changes)


def history_explorer(assumed: paper.Assumptions | None = None) -> Explorer:
    """Draw a thousand years of earthquakes, and their shaking at Kyoto."""
    assumed = assumed or paper.Assumptions()
    kinki = paper.cycle_model(assumed)
    figure, draw = figures.timeline(HISTORY_YEARS, "Kyoto")
    shortest = ceil((kinki.phases.after + kinki.phases.active) / (1 - kinki.phases.share))

    def strongest(gal: Array, events: Events) -> str:
        luck = 10 ** (assumed.scatter * events.scatter[gal.argmax()]) if gal.size else 1
        return f"{gal.max(initial=0):,.0f} gal ({luck:.1f} times its median)"

    def update(number: int, dead_time: float, wait: float, strength: float) -> str:
        clock = replace(paper.recurrence(assumed), dead_time=dead_time, rate=1 / wait)
        model = _faded(kinki, strength, recurrence=clock)
        rng = np.random.default_rng([assumed.seed, number])
        history = simulate(model, Start.entering("after"), HISTORY_YEARS, 1, rng)
        shaking = accelerations(model, history, *np.transpose([paper.KYOTO]))
        draw(history, shaking)
        great, inland = map(strongest, shaking, (history.great, history.ordinary))
        return (
            f"{history.great.time.size} great and {history.ordinary.time.size} inland earthquakes. "
            f"At Kyoto the strongest great one gives {great}, and the strongest inland {inland}."
        )

    explorer = Explorer(
        figure,
        update,
        "A thousand simulated years: each earthquake's magnitude, and its shaking at Kyoto, "
        "over bands that mark the phases.",
        number=Slider("History number", 1, 1, 20),
        dead_time=Slider("Dead time", 72, max(shortest, 20), 200, unit="years"),
        wait=Slider("Mean wait after it", 92, 5, 200, unit="years"),
        strength=STRENGTH,
    )
    for number, label in enumerate(["No inland cycle", "Another without", "A third without"], 1):
        explorer.suggest(label, strength=0.0, number=number)
    return explorer.suggest("Like clockwork", dead_time=150, wait=5)


def now_explorer(assumed: paper.Assumptions | None = None) -> Explorer:
    """Move the present through the cycle, against a site's curve and the map."""
    assumed = assumed or paper.Assumptions()
    past, (lon, lat) = paper.Record(assumed), paper.KINKI.mesh(MAP_STEP)
    kinki = paper.cycle_model(assumed, past)
    # No control changes how hard one earthquake shakes a site, so that is tabulated only once.
    table = ShakingTable(kinki, lon, lat, CELL)
    mesh = table.at(lon.ravel(), lat.ravel())
    reddest, top = without_cycle(kinki, np.array([75, 250]), mesh).max(axis=0)
    levels = MaxNLocator(16, steps=[1, 2, 4, 5, 10]).tick_values(0, reddest)

    figure, (left, right) = workbook.new_figure(1, 2, size=(8.8, 4.2), width_ratios=[1.15, 1])
    (curve,) = left.plot([], [], color=COLOURS.blue, label="With the cycle")
    (poisson,) = left.plot([], [], "--", color=COLOURS.grey, label="Poisson, same long-run rates")
    (point,) = left.plot([], [], "o", color=COLOURS.ink, label="The site, at the map's time ahead")
    left.set(xlim=(0, 150), ylim=(0, top), xlabel="Years ahead", ylabel=figures.PEAK_LABEL)
    figure.legend(loc="outside lower center", ncols=3)
    # Each pixel is centred on its site.
    extent = np.add([lon.min(), lon.max(), lat.min(), lat.max()], [-MAP_STEP / 2, MAP_STEP / 2] * 2)
    image = right.imshow(0 * lon, origin="lower", extent=extent, interpolation="bilinear", zorder=1)
    image.set_norm(BoundaryNorm(levels, 256, extend="max"))
    workbook.base_map(right, paper.KINKI)
    workbook.mark_places(right, {city: paper.CITIES[city] for city in ("Kyoto", "Shingu")})
    (place,) = right.plot([], [], "o", color=COLOURS.ink, mec="white", ms=8, zorder=7)
    figure.colorbar(image, ax=right, label="gal")
    faded = cache(lambda strength: _faded(kinki, strength))
    look_up = lru_cache(1)(lambda site: table.at(*np.transpose([site])))

    def update(site: tuple[float, float], now: int, known: str, years: int, strength: float) -> str:
        model, active = faded(strength), {"date": None, "calm": False, "active": True}[known]
        start = paper.start_knowing(now, active, model.phases, past.last_zone)
        ahead = np.union1d(CURVE_YEARS, years)
        chosen = int(np.searchsorted(ahead, years))
        drawn = draw_futures(model, start, ahead, FUTURES, assumed.seed)
        here = look_up(tuple(site))
        gal = with_cycle(model, start, drawn, here)[0, :, 0]
        steady = without_cycle(model, ahead, here)[0]
        curve.set_data(ahead, gal)
        poisson.set_data(ahead, steady)
        point.set_data([years], [gal[chosen]])
        place.set_data(*np.transpose([site]))
        image.set_data(with_cycle(model, start, [drawn[chosen]], mesh)[:, 0, 0].reshape(lon.shape))
        return (
            f"At {site[0]:.2f}°E, {site[1]:.2f}°N, from {now} to {now + years}: {gal[chosen]:.0f} "
            f"gal, which is {gal[chosen] / steady[chosen]:.2f} times the Poisson value."
        )

    knowledge = {"Only the date": "date", "Not yet active": "calm", "Active": "active"}
    shingu = paper.CITIES["Shingu"]
    return (
        Explorer(
            figure,
            update,
            "The expected peak acceleration at a site against the years ahead, with and without "
            "the cycle, beside its map over Kinki.",
            site=Point("Site", paper.KYOTO, right, step=0.01),
            now=Slider("Now", 2027, 1947, 2110, unit="year"),
            known=Choice("What we know", "date", knowledge),
            years=Slider("Time ahead", 30, 5, 150, 5, unit="years"),
            strength=STRENGTH,
        )
        .suggest("Figure 8", now=1979, known="calm", years=75)
        .suggest("Shingu, active", site=shingu, known="active")
        .suggest("Kyoto, no inland cycle", known="active", strength=0.0)
        .suggest("Shingu, no inland cycle", site=shingu, known="active", strength=0.0)
    )
