"""What cannot be read or written is refused, with the cause and, where there is one, a way out."""

import bz2
import gzip
import io as memory
import json
import zipfile

import geopandas
import numpy as np
import obspy
import openpyxl
import pandas as pd
import pytest
import shapely

from hazlib import GuessWarning, InputError, io

HEAD = "date,lon,lat,depth,magnitude\n"
CATALOG = HEAD + "1975-04-03,135.5,34.7,10,6.1\n"
ZONE = {"name": "A", "rate": 0.1, "b": 1, "m_min": 5, "m_max": 7, "depth": 10}
BOX, LINE = shapely.box(135, 34, 136, 35), shapely.LineString([(135, 35), (135.1, 35)])
NODES = "id,kind,lon,lat\nS,supply,135,35\nA,demand,135.1,35\n"
PIPES = "id,start,end\n1,S,A\n"
AT2 = "title\nquake, station, 90\nunits of g\nNPTS= 4, DT= 0.01 SEC\n"


def geojson(*features, **members):
    listed = [
        {"type": "Feature", "properties": fields, "geometry": shape.__geo_interface__}
        for fields, shape in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def named(crs):
    return {"type": "name", "properties": {"name": crs}}


def zipped(files):
    with zipfile.ZipFile(packed := memory.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(packed := memory.BytesIO())
    return packed.getvalue()


def nested(content, depth):
    return nested(gzip.compress(content), depth - 1) if depth else content


def at(time):
    return f"date,time,lon,lat,magnitude\n1975-04-03,{time},135.5,34.7,6\n"


CATALOGS = [
    (zipped({"readme.txt": "notes"}), {}, "the archive is empty"),
    (nested(CATALOG.encode(), 8), {}, "too many archives"),
    (CATALOG, {"encoding": "klingon"}, "no encoding called 'klingon'"),
    (CATALOG.encode() + b"\xff", {"encoding": "utf-8"}, "is not utf-8 text"),
    (CATALOG, {"columns": {"magnitude": "Ms"}}, "no column called 'Ms'"),
    (CATALOG, {"crs": "EPSG:0"}, "'EPSG:0' is unknown"),
    (CATALOG.replace("6.1", "inf"), {}, "line 2: magnitude 'inf' is not finite"),
    (CATALOG.replace("34.7", "34°75′N"), {}, "not in degrees, minutes and seconds"),
    (CATALOG.replace("34.7", "-34°15′S"), {}, "gives its direction twice"),
    ("lon,lat,magnitude\n135,35,6\n", {}, "no column for the date or year"),
    (at("1:2:3:4"), {}, "time '1:2:3:4'"),
    (at("06:30.5"), {}, "a time that cannot be read"),
    (at("25:30"), {}, "not on the clock"),
    (at("06:30").replace("time", "time (PST)"), {}, "times are in 'pst'; pass utc_offset="),
    (
        "date,lon,lat,magnitude,a (m),b (km)\n1975-04-03,135,35,6,100,\n",
        {"columns": {"depth": ["a", "b"]}},
        "whose units differ",
    ),
    (geojson(({"date": "1975-04-03", "mag": 6}, BOX)), {}, "feature 1: the shape is not a point"),
    (zipped({"[Content_Types].xml": "broken"}), {}, "not a readable Excel workbook"),
    (workbook(["date", "lon"], [1, 2]), {"layer": "Data"}, "no sheet 'Data', only Sheet"),
    (workbook(["p", "q"], [1, 2]), {}, "has no header row"),
    (
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" '
        'xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters publicID="smi:a/b"/>'
        "</q:quakeml>",
        {},
        "holds no events",
    ),
]
ZONES = [
    ('{"type": "FeatureCollection",\n"features": [,]}', {}, "line 2: is not valid JSON"),
    ('["FeatureCollection"]', {}, "not laid out as GeoJSON is"),
    (geojson(), {}, "holds no GeoJSON features"),
    (geojson((ZONE, BOX), crs={"type": "link"}), {}, "names no coordinate system"),
    (geojson((ZONE, BOX), crs=named("EPSG:4326")), {"crs": 6677}, "leave crs= out"),
    (geojson((ZONE, BOX)), {"crs": 'LOCAL_CS["Site",UNIT["metre",1]]'}, "cannot be placed"),
    (geojson((ZONE, shapely.box(1e12, 0, 2e12, 1))), {"crs": 32653}, "the position lies outside"),
    ("rate,b,m_min,m_max,depth,wkt\n0.1,1,5,7,10,a square\n", {}, "is not well-known text"),
    (b"SQLite format 3\0" + bytes(52) + b"GPKG" + bytes(99), {}, "cannot be read"),
]
RECORDS = [
    ("0.1\n0.2\n0.3\n", {"unit": "furlongs"}, "the unit 'furlongs' is unknown"),
    ("just\nwords\n", {}, "has no rows of numbers"),
    (workbook(["time", "NS"]), {}, "save the record's sheet as CSV"),
    ("time,NS (gal)\n0,1\n", {}, "two or more samples"),
    ("time,NS (gal),N-S (gal)\n0,1,1\n1,2,2\n", {}, "two columns are the component 'NS'"),
    ("time,velocity\n0,1\n0.1,2\n", {}, "no column of acceleration"),
    (AT2.replace("units of g", "") + "1 2 3 4\n", {}, "does not state its unit"),
    (AT2 + "1 2\n3 x\n", {}, "line 6: holds something other than numbers"),
    (AT2 + "1 2 3 4\n" + AT2.replace("0.01", "0.02") + "1 2 3 4\n", {}, "differ in sampling"),
    ("1 2 1 2 1\n1 2 1\n1 2 1 2 1\n", {"dt": 0.01, "unit": "gal"}, "its rows differ in length"),
    ("1 2 1 2 1\n1 2 x 2 1\n", {"dt": 0.01, "unit": "gal"}, "line 2: has 5 unnamed columns"),
    ("time,señal (gal)\n0,1\n1,2\n".encode("cp1252"), {}, "neither UTF-8 nor clearly cp932"),
]
PEAKS = [("magnitude,pga (gal),distance\n6,100,30\n", {}, "a distance that is named for its kind")]
CASES = [
    pytest.param(read, *case, id=case[-1][:40])
    for read, cases in {
        io.read_catalog: CATALOGS,
        io.read_zones: ZONES,
        io.read_record: RECORDS,
        io.read_peaks: PEAKS,
    }.items()
    for case in cases
]


@pytest.mark.parametrize(("read", "content", "options", "cause"), CASES)
def test_a_file_that_cannot_be_read(save, read, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(save(content), **options)


def test_a_path_that_holds_no_file(tmp_path):
    (tmp_path / "zones.gdb").mkdir()
    for read, path, cause in [
        (io.read_catalog, [], "no file was given"),
        (io.read_catalog, tmp_path / "absent.csv", "absent.csv: does not exist"),
        (io.read_catalog, tmp_path, "is a folder; give a file"),
        (io.read_record, tmp_path, "the folder holds no data file"),
        (io.read_zones, tmp_path / "zones.gdb", "export its layer as GeoPackage"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(path)


def test_a_layer_that_is_absent_or_empty(tmp_path):
    zones = geopandas.GeoDataFrame([ZONE], geometry=[BOX], crs=4326)
    zones.to_file(path := tmp_path / "zones.gpkg", layer="drawn")
    zones[:0].to_file(path, layer="blank", geometry_type="Polygon")
    with pytest.raises(InputError, match="no such layer; it has drawn, blank"):
        io.read_zones(path, layer="other")
    with pytest.raises(InputError, match="has no features"):
        io.read_zones(path, layer="blank")


@pytest.mark.parametrize(
    ("files", "options", "cause"),
    [
        ([NODES], {}, "there are no pipes"),
        ([PIPES], {}, "there are no nodes"),
        (
            [NODES, PIPES],
            {"columns": {"strength": "grade"}},
            "no table has a column called 'grade'",
        ),
        ([NODES + ",demand,135,35.1\n", PIPES], {}, "line 4: the node has no id"),
        ([NODES, PIPES], {"supplies": ["Z"]}, "the supply 'Z' is not the id of a node"),
        ([NODES, PIPES], {"supplies": [(135, 35, 0)]}, "a list of ids, or of"),
        ([NODES + "B,demand,135.1,35\n", geojson(({}, LINE))], {}, "nodes ..A., .B.. at once"),
        (
            [NODES, geojson(({}, shapely.MultiLineString([LINE, [(136, 35), (137, 35)]])))],
            {},
            "not one unbroken line",
        ),
    ],
)
def test_a_network_that_cannot_be_joined(save, files, options, cause):
    with pytest.raises(InputError, match=cause):
        io.read_network([save(text, f"{n}.csv") for n, text in enumerate(files)], **options)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("time,NS (gal)\n0,3\n0.01,4\n", "component 'NS' is in an earlier file too"),
        ("time,EW (gal)\n0,3\n0.02,4\n", "every 0.02 s, the others 0.01 s"),
    ],
)
def test_components_that_do_not_belong_together(save, second, cause):
    with pytest.raises(InputError, match=f"b.csv: .*{cause}"):
        io.read_record([save("time,NS (gal)\n0,1\n0.01,2\n", "a.csv"), save(second, "b.csv")])


@pytest.mark.parametrize(
    ("form", "headers", "cause"),
    [
        ("MSEED", [{"station": "A"}, {"station": "B"}], "holds several stations"),
        ("MSEED", [{"channel": "HNN"}, {"channel": "HNE", "delta": 0.5}], "differ in start or"),
        ("SAC", [{"sac": {"idep": 7}}], "displacement or velocity, not acceleration"),
    ],
)
def test_traces_that_are_no_record_of_acceleration(tmp_path, form, headers, cause):
    traces = [obspy.Trace(np.ones(99, "f4"), header) for header in headers]
    obspy.Stream(traces).write(str(path := tmp_path / "record"), format=form)
    with pytest.raises(InputError, match=cause):
        io.read_record(path, unit="gal")


def test_jma_peaks_need_station_lines_and_a_whole_list(save, jma_line, station_line):
    listed = "1000000\tA\t4310\t14119\t199604011200\t\n"
    felt = save(jma_line("A") + b"\n" + station_line(), "felt.dat")
    assert io.read_peaks([save(listed, "list.dat"), felt])["peak"].tolist() == [45.6]
    with pytest.raises(InputError, match="line 2: is not a line of JMA's station list"):
        io.read_peaks(felt, stations=save(listed + "torn\n", "torn.dat"))
    with pytest.raises(InputError, match="holds no station records"):
        io.read_peaks(save(jma_line(), "located.dat"))


@pytest.mark.parametrize(
    ("table", "name", "cause"),
    [
        ({"lon": [135]}, "a.csv", "a dict is not a table"),
        (pd.DataFrame([[1, 2]], columns=[1, "1"]), "a.csv", "two columns are called '1'"),
        (pd.DataFrame({"lon": [1], "lat": 2, "a": 3, "A": 4}), "a.gpkg", "GeoPackage cannot hold"),
        (pd.DataFrame({"a": [1]}), "folder.csv", "is a folder; give a file name"),
    ],
)
def test_a_table_that_cannot_be_saved_leaves_nothing(tmp_path, table, name, cause):
    (folder := tmp_path / "folder.csv").mkdir()
    with pytest.raises(InputError, match=cause):
        io.write_table(table, tmp_path / name)
    assert list(tmp_path.rglob("*")) == [folder]


def test_spellings_that_are_odd_but_clear_are_not_refused(save, tmp_path):
    assert len(io.read_catalog(save(bz2.compress(CATALOG.encode(), compresslevel=1)))) == 1
    assert io.read_catalog(save(CATALOG.replace(",10,", ",ごく浅い,"))).depth[0] == 0
    grouped = CATALOG.replace("depth", "depth (m)").replace(",10,", ',"12,500",')
    assert io.read_catalog(save(grouped)).depth[0] == 12.5
    fields = {"dip": "vertical", "magnitude": "Mjma 7.2", "slip_rate": 1, "seen": [1930, 1974]}
    fault = io.read_faults(save(geojson((fields, LINE)))).iloc[0]
    assert (fault.dip, fault.magnitude, fault.seen) == (90, 7.2, "[1930, 1974]")
    with pytest.warns(GuessWarning, match="the range's middle"):
        assert io.read_faults(save(geojson(({"slip_rate": "1-2 cm/yr"}, LINE)))).slip_rate[0] == 15
    with pytest.raises(InputError, match="slip_rate '1-2 knots'"):
        io.read_faults(save(geojson(({"slip_rate": "1-2 knots"}, LINE))))
    points = geopandas.GeoDataFrame({"gal": [5]}, geometry=[shapely.Point(135, 35)], crs=4326)
    io.write_table(points, path := tmp_path / "points.csv")
    assert pd.read_csv(path).to_dict("records") == [{"gal": 5, "lon": 135, "lat": 35}]
