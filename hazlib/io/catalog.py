"""Earthquake catalogues, from any format."""

import re
from collections.abc import Iterator

import geopandas as gpd
import numpy as np

from hazlib.core.arrays import DEEPEST, Array
from hazlib.io import cells, gis, jma, times
from hazlib.io.files import Paths, listed, open_files
from hazlib.io.formats import Reader
from hazlib.io.headings import Columns, Schema
from hazlib.io.rows import EVENT_NEEDS, LEFT_OUT, Part, gather, marked, part_of
from hazlib.io.table import Table

EVENT_FIELDS = {
    **gis.POSITION,
    "magnitude": "magnitude mag eqprimary magnitud magnitudo マグニチュード 規模 震级 "
    "| m mw mj mjma ms mb ml",
    "depth": "depth focaldepth dep 深さ 震源深さ 震源の深さ 深度 "
    "| hypocenterdepth hypocentredepth eventdepth evdp 震源深度 "
    "profundidad profondeur tiefe",
    **times.FIELDS,
    "event_type": "eventtype evtype etype typeofevent | type et 種別 種類 tipo tip",
    "event_status": "status eventstatus evaluationstatus reviewstatus",
}
_WITHDRAWN = (
    "not (existing|locatable)|deleted|withdrawn|rejected|cancel|duplicate|fake|false event|取消"
)
# QuakeML's words for what is no earthquake, then the codes of the ISC and of American networks.
_NO_EARTHQUAKE = (
    "blast|explos|erupt|quarry|nuclear|sonic|slide|avalanche|collapse|burst|meteor|crash|thunder"
    "|ice ?quake|acoustic|other event|anthropogenic|spreng|発破|噴火|人工|爆"
    "|^([ks][hmnrx]|ls|qb|ex|nt)$"
)


def read_catalog(
    path_or_paths: Paths,
    *,
    columns: Columns | None = None,
    utc_offset: float | None = None,
    day_first: bool | None = None,
    crs: gis.Crs = None,
    layer: str | None = None,
    encoding: str | None = None,
) -> gpd.GeoDataFrame:
    """Read earthquakes from JMA's files, QuakeML and the like, a table, or points from a GIS.

    Parameters
    ----------
    path_or_paths
        One file or several, zipped or not. The format is recognised from the content.
    columns
        Your heading for any of our names that is not recognised, as in ``{"magnitude": "Ms"}``.
        It may add a unit, ``"depth (m)"``; be a list, whose first filled cell counts; or be None.
    utc_offset
        Hours east of UTC (9 for Japan) of a table's times that state no zone; by default 0.
    day_first
        Whether 03/04/1975 is in April. Needed only if no date in the column settles it.
    crs, layer, encoding
        As in `read_zones`.

    Returns
    -------
    geopandas.GeoDataFrame
        ``year`` (decimal, UTC), ``lon``, ``lat``, ``depth`` (km, NaN if unknown), ``magnitude``,
        and the file's other columns. Rows without a date, location or magnitude, withdrawn
        events, blasts and eruptions are left out with a `SkippedRowsWarning`, and counted by
        cause in ``attrs["skipped"]``.
    """
    reader = Reader(Schema(EVENT_FIELDS, columns or {}), crs, encoding, layer)

    def parts() -> Iterator[Part]:
        for files in map(open_files, listed(path_or_paths)):
            for file in filter(jma.is_jma, files):
                yield Part(file.name, "line", jma.read_events(file, encoding))
            for table in reader.tables([file for file in files if not jma.is_jma(file)]):
                year = times.read_years(table, utc_offset, day_first)
                lon, lat = gis.positions(table, crs)
                yield part_of(table, {"year": year, "lon": lon, "lat": lat, **event_columns(table)})

    table = gather(parts(), needed=EVENT_NEEDS)
    points = gpd.points_from_xy(table.lon, table.lat)
    events = gpd.GeoDataFrame(table, geometry=points, crs=4326, copy=False)
    events.attrs = table.attrs
    return events


def event_columns(table: Table) -> dict[str, Array]:
    """A table's depths in km, its magnitudes, and why any row is no earthquake."""
    left_out = marked(
        table, {"event_type": f"{_WITHDRAWN}|{_NO_EARTHQUAKE}", "event_status": _WITHDRAWN}
    )
    magnitude = table.numbers("magnitude", special=labelled_magnitude)
    cause = "is not a magnitude; leave an unknown one blank"
    table.check("magnitude", ((magnitude < -4) | (magnitude > 9.8)) & (left_out == ""), cause)
    depth = read_depths(table, optional=True)
    table.did_without("depth", np.isnan(depth))
    return {"depth": depth, "magnitude": magnitude, LEFT_OUT: left_out}


def read_depths(table: Table, optional: bool = False) -> Array:
    """A table's depths in km downward, refusing any that cannot be."""

    def annotated(cell: str) -> float | None:
        """JMA's "very shallow", or the ISC's marks: f if fixed, d if from depth phases."""
        if cell.strip() == "ごく浅い":
            return 0.0
        value, mark = cells.number(cell, table.marks)
        return value if mark in ("f", "d") else None

    depth = table.numbers("depth", cells.DEPTH, optional=optional, special=annotated)
    if not table.has("depth"):
        return depth
    name, unit = table.title("depth")
    size = "m" if (depth < -DEEPEST).any() else "km"
    units = ("m", f"{unit or size} up", unit or size)
    metres, upward, downward = ({"depth": f"{name} ({u})"} for u in units)
    stated = any(cells.heading(title)[1] for title in table.schema.wanted("depth"))
    # Hardly an earthquake lies 5 km above the sea; but -99 and the like stand for unknown depths.
    above = (depth < -5) & ~np.isin(depth, [-9, -9.9, -9.99, -99, -99.9, -999, -9999])
    if not unit.endswith("up") and not (depth > 5).any():
        if re.search("elev|altit|標高", name):
            depth = 0 - depth
        elif above.any():
            depth = 0 - depth
            if not (depth > DEEPEST).any():
                note = "the depths are negative, and read as downward"
                table.guess(f"{note}; columns={upward} says so")
        elif (depth < 0).sum() > len(depth) / 2 and (depth > -9).all() and not stated:
            note = f"most depths are negative, and read as above the sea; columns={downward} says "
            table.guess(f"{note}so, and {upward} that they are below it")
    cause = f"is not km downward; for metres pass columns={metres}, for heights {upward}, and "
    table.check("depth", (depth < -9) | (depth > DEEPEST), cause + "leave unknown depths blank")
    return depth + 0


def labelled_magnitude(cell: str) -> float | None:
    """The number in a cell such as ``Mw 6.9`` or ``Mjma 7.2``."""
    found = re.fullmatch("m(?:jma|[wjslbdv]*)[ =]*(.*)", cells.plain(cell))
    return cells.number(found[1], set())[0] if found else None
