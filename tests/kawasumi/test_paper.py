import shutil
from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
import shapely

from hazlib import InputError
from hazlib.core.geodesy import distance_km
from hazlib.io import write_table
from hazlib.io.bundled import DOCS
from hazlib.kawasumi import exercises, fit_attenuation, frequency_lines, paper
from hazlib.kawasumi.geography import BOX, behind_trench
from hazlib.kawasumi.paper import Assumptions
from hazlib.kawasumi.standin import synthetic_peaks


@pytest.fixture
def jma(monkeypatch, real_data):
    monkeypatch.setenv("HAZLIB_DATA", str(real_data))
    return real_data


def test_the_stand_in_has_the_features_that_it_claims():
    events = paper.catalog().table
    assert BOX.contains(events.lon, events.lat).all()
    assert np.floor(events.year).isin(paper.YEARS).all()
    assert {7.9, 7.7, 7.4} <= {*events.magnitude}
    deep = events[events.depth > 70]
    assert np.corrcoef(behind_trench(deep.lon, deep.lat), deep.depth)[0, 1] > 0.7


def test_the_stand_in_gives_jmas_map_at_nine_points_in_ten(jma):
    real, synthetic = paper.catalog().table, paper.synthetic_catalog()
    maps = [
        frequency_lines(events, *paper.points(), paper.FIRST, 23).acceleration(75)
        for events in (real, synthetic)
    ]
    assert np.mean(np.abs(np.log(maps[1] / maps[0])) <= np.log(1.3)) >= 0.9
    for m in 4, 5, 6, 7:
        assert np.sum(synthetic.magnitude >= m) == pytest.approx(np.sum(real.magnitude >= m), 0.15)


def test_small_samples_have_the_papers_size_and_centre_on_the_truth():
    samples = [synthetic_peaks(paper.synthetic_catalog(), seed) for seed in range(60)]
    assert {(len(s), s.event.nunique()) for s in samples} == {(106, 9)}
    assert min(s.event.value_counts().min() for s in samples) >= 5
    decay = np.mean([fit_attenuation(s).formula.decay for s in samples])
    assert decay == pytest.approx(1.355, abs=0.07)


@pytest.mark.parametrize("step", [0.37, 0.43, 0.5])
def test_a_plausible_mesh_has_about_66_points_and_holds_the_papers_site(step):
    lon, lat = paper.points(step)
    assert 66 <= lon.size <= 68
    assert distance_km(*paper.SITE, lon, lat).min() < 1e-6
    if step == 0.37:
        assert shapely.contains_xy(paper.island(), lon, lat).sum() >= 62


@pytest.mark.parametrize(
    ("line", "distances", "gal"),
    [
        ("first", "symbols", 12.53 * 10 ** (0.483 * 7) * 50**-1.355),
        ("first", "labels", 12.53 * 10 ** (0.483 * 7) * 30**-1.355),
        ("second", "symbols", 405.5 * 10 ** (0.486 * 7) * 50**-2.1),
        ("second", "labels", 405.5 * 10 ** (0.486 * 7) * 70**-2.1),
    ],
)
def test_each_reading_of_eq_1(line, distances, gal):
    relation = Assumptions(line=line, distances=distances, exponent=2.1).relation
    assert relation.at_point(7, epicentral=30, depth=40) == pytest.approx(gal)


def test_a_readers_catalogue_is_used_and_read_again_when_it_changes(tmp_path):
    events, path = paper.synthetic_catalog(), tmp_path / "mine.csv"
    write_table(events, path)
    assumed = Assumptions(catalog=str(path))
    assert paper.catalog(assumed).years == tuple(paper.YEARS)
    write_table(events.query("year < 1971").eval("year = year + 40"), path, overwrite=True)
    assert paper.catalog(assumed).years == tuple(range(2001, 2011))
    with pytest.raises(InputError, match=r"assumption 'catalog'.*around Hokkaido"):
        paper.catalog(Assumptions(catalog=events.assign(lon=10)))


def test_fetched_files_take_effect_without_a_restart(real_data, tmp_path, monkeypatch):
    monkeypatch.setenv("HAZLIB_DATA", str(tmp_path))
    assert not paper.catalog().real
    (tmp_path / "jma").mkdir()
    for year in range(1961, 1983):
        shutil.copy(real_data / "jma" / f"i{year}.zip", tmp_path / "jma")
    with pytest.raises(InputError, match="lacks 1983;"):
        paper.catalog()
    shutil.copy(real_data / "jma" / "i1983.zip", tmp_path / "jma")
    assert paper.catalog().real


def test_the_exercises_follow_the_assumptions_and_know_the_usual_slips():
    usual, other = exercises.build(), exercises.build(Assumptions(threshold=8))
    assert not other.gravity.check(usual.gravity.expected())
    assert "leaves out the depth" in repr(usual.by_hand.check(34.7))


def test_jma_data(jma):
    data = paper.catalog()
    assert [np.sum(data.table.magnitude >= m) for m in (4, 5, 6, 7)] == [2752, 857, 101, 14]
    assert data.felt_only
    assert "Japan Meteorological Agency" in data.credit


def raw_events(folder):
    """Longitude, latitude, depth and magnitude in 1961–83, by the columns of JMA's format."""
    for year in paper.YEARS:
        with ZipFile(folder / "jma" / f"i{year}.zip") as archive:
            lines = archive.read(archive.namelist()[0]).replace(b" ", b"0").splitlines()
        for line in lines:
            if line.startswith(b"A") and (line[21:28] + line[32:40] + line[52:54]).isdigit():
                lon = int(line[32:36]) + int(line[36:40]) / 6000
                lat = int(line[21:24]) + int(line[24:28]) / 6000
                if 139 <= lon <= 149 and 39 <= lat <= 46 and int(line[52:54]) >= 40:
                    yield lon, lat, int(line[44:49]) / 100, int(line[52:54]) / 10


def test_lines_on_jma_data_match_a_plain_calculation_from_the_files(jma):
    lon, lat, depth, magnitude = np.transpose(list(raw_events(jma)))
    for site in (141, 43), (144.5, 43), (143, 42):
        km = np.hypot(distance_km(*site, lon, lat), depth)
        gal = np.sort(12.53 * 10 ** (0.483 * magnitude) * km**-1.355)[::-1]
        gal = gal[gal >= 2]
        q, p = np.polyfit(np.log10(gal), np.log10(np.arange(1, gal.size + 1) / 23), 1)
        line = frequency_lines(paper.catalog().table, *site, paper.FIRST, 23)
        assert line.acceleration(100) == pytest.approx(10 ** ((-2 - p) / q), rel=0.002)


def test_the_manual_quotes_what_jma_data_gives(jma):
    page = " ".join((DOCS / "kawasumi.md").read_text(encoding="utf-8").split())
    line = frequency_lines(paper.catalog().table, *paper.SITE, paper.FIRST, 23)
    peaks, (points, stations) = paper.peaks().table, paper.later_tests(Assumptions())
    sigma = paper.scatter(paper.FIRST)
    rows = pd.concat([later.tally([75]) for later in (points, stations)]).to_dict("records")
    median = paper.FIRST.median(peaks.magnitude, peaks.hypocentral)
    bias = np.exp(np.log(peaks.peak / median)[median >= 50].mean())
    raised = replace(stations, medians=bias * stations.medians).by_relation(75, 0)
    for phrase in (
        f"records are {bias:.1f} times",
        f"no scatter, gives {raised:.0f}",
        f"acceleration is {line.largest:.1f} gal",
        f"75-year value {line.acceleration(75):.0f} gal",
        f"{len(peaks):,} peaks of {peaks.event.nunique()} earthquakes",
        f"{fit_attenuation(peaks).formula.decay:.2f} in one stage",
        f"{fit_attenuation(peaks, method='two-stage').formula.decay:.2f} in two",
        *("{observed:.0f} | {expected:.0f} | {low:.0f}–{high:.0f}".format(**row) for row in rows),
        f"{stations.watched.size} stations",
        f"{stations.by_relation(75, 0):.0f} stations to",
        f"σ = {sigma:.2f}, {stations.by_relation(75, sigma):.0f}",
    ):
        assert phrase in page
