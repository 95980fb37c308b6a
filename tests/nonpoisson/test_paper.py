from dataclasses import replace

import geopandas
import nbformat
import numpy as np
import pandas as pd
import pytest
import shapely

from hazlib import InputError
from hazlib.core.dates import decimal_year
from hazlib.core.geodesy import Region
from hazlib.io.bundled import NOTEBOOKS
from hazlib.io.datasets import jma_catalog
from hazlib.nonpoisson import claims, exercises, expected_peak, explore, paper

DAY = 1 / 365
ASSUMED = paper.Assumptions()
TABLE = paper.earthquakes()
INLAND = paper.outlines(paper.INLAND_OUTLINES)
DATES = TABLE.query("kind == 'great' and year > 800")["year"].to_numpy()
INPUTS = [paper.GREAT_DATES]


@pytest.fixture(scope="module")
def model():
    return paper.cycle_model()


@pytest.fixture(scope="module")
def gal(model):
    return claims.kyoto_curves(model, ASSUMED, "P2")


@pytest.mark.parametrize(("twins", "pairs"), [("listed", 1605), ("ruptured", 1707)])
def test_the_reading_of_the_twins_changes_no_interval(twins, pairs):
    episodes = paper.Record(ASSUMED.replace(twins=twins)).episodes
    assert episodes.intervals[1:].round(1).tolist() == [
        209.3,
        262.4,
        137.1,
        106.4,
        102.7,
        147.2,
        90,
    ]
    assert episodes.first[episodes.twin].astype(int).tolist() == [1096, pairs, 1854, 1944]
    assert (episodes.first_zone[episodes.twin] == 0).all()
    assert (episodes.last_zone[episodes.twin] == 1).all()
    assert episodes.last[-1] == paper.LAST_GREAT


def test_every_row_has_a_source_and_no_great_earthquake_is_recalled():
    assert set(TABLE["source"]) == {"GHEC", "NOAA", "JMA", "recalled"}
    assert "recalled" not in set(TABLE.query("kind == 'great'")["source"])
    assert TABLE["year"].is_monotonic_increasing
    assert (TABLE["magnitude"] >= paper.SMALLEST).all()


@pytest.mark.filterwarnings("error")
def test_plausible_assumptions_give_no_warning():
    for assumed in [ASSUMED, *ASSUMED.plausible(6, seed=2)]:
        assert len(claims.findings(assumed)) == 9


def test_the_model_has_the_counted_rates_and_nothing_after_1979(model):
    counts, years = (values.sum(axis=1) for values in paper.Record(ASSUMED).by_phase())
    assert model.phase_rates == pytest.approx(counts / years)
    assert years.sum(axis=1) == pytest.approx([1179, 379, 379, 379])
    sizes = TABLE.query("zone == 'K' and year < 1979")["magnitude"]
    assert counts[0].sum() == sizes.size
    assert model.sources[0].magnitudes.b == pytest.approx(0.4343 / (sizes.mean() - 5.95), rel=0.01)
    assert model.phases.shares(model.recurrence)[3] * 152.9 == pytest.approx(50, rel=0.001)


@pytest.mark.parametrize(
    "change",
    [
        {"after": 5},
        {"quiet": 55},
        {"active": 40},
        {"active_rule": "years"},
        {"rates": "pooled"},
        {"cap_rule": "redraw"},
        {"twins": "listed"},
        {"zone_scale": 1.1},
        {"largest": 7.5},
        {"relation": "kawashima_1984"},
        {"great_relation": "si_midorikawa_1999_interface"},
        {"scatter": 0.3},
    ],
    ids=str,
)
def test_each_assumption_reaches_the_curves(gal, change):
    other = ASSUMED.replace(**change)
    curves = claims.kyoto_curves(paper.cycle_model(other), other, "P2")
    assert max(abs(curves[name] - gal[name]).max() for name in gal) > 0.5


@pytest.mark.parametrize("assumed", ASSUMED.plausible(2, seed=1))
def test_the_notebook_builds_the_model_that_the_claims_judge(assumed):
    names = {}
    for cell in nbformat.read(NOTEBOOKS / "05_kinki_non_poisson.ipynb", 4).cells:
        if cell.cell_type == "code" and "model" not in names and "Explorer(" not in cell.source:
            exec(cell.source, names)
            silent = dict.fromkeys(["show", "show_assumptions", "show_inputs"], lambda *_: None)
            names.update(silent, assumed=assumed)
    theirs, ours = (
        claims.kyoto_curves(model, assumed, "P2")
        for model in (names["model"], paper.cycle_model(assumed))
    )
    assert pd.DataFrame(theirs).to_numpy() == pytest.approx(pd.DataFrame(ours).to_numpy())


def test_the_claims_use_the_public_curves(model, gal):
    peak = expected_peak(model, paper.starts()["S"], *paper.KYOTO, claims.SPANS, seed=1)
    assert gal["S"] == pytest.approx(peak.mean)


def test_only_a_fixed_active_phase_puts_a_cliff_into_figure_6():
    def rise(rule):
        model = paper.cycle_model(ASSUMED.replace(active_rule=rule))
        peak = expected_peak(model, paper.starts()["III"], *paper.KYOTO, np.arange(10, 100, 0.5))
        return np.diff(peak.mean).max()

    assert rise("share") < 8 < 30 < rise("years")


def test_start_on_any_date(model):
    calm = [paper.start_knowing(year, False, model.phases).phase for year in (1950, 1979, 2027)]
    assert calm == ["after", "quiet", "occasional"]
    assert [paper.start_knowing(2027, x, model.phases).phase for x in (None, True)] == [
        None,
        "active",
    ]


def test_the_real_dates_give_the_printed_numbers():
    assert [claim.verdict for claim in claims.about_the_dates(DATES)] == ["reproduced"] * 4


@pytest.mark.filterwarnings("ignore:the fitted dead time")
@pytest.mark.parametrize(
    ("label", "dates"),
    [
        ("Twins", [887, 1099, 1361, 1498, 1605, 1707, 1854, 1947]),
        ("Straight line", [1300, 1301, 1340, 1500, 1501, 1650, 1800, 1947]),
        ("Dead time and rate", np.append(DATES[0] - 1, DATES[1:])),
        ("Dead time and rate", DATES + 0.2 * np.searchsorted([1000, 1200, 1400, 1550], DATES)),
        ("32 years on", DATES - 1),
    ],
)
def test_other_dates_fail_each_claim_about_them(label, dates):
    holds = {claim.label: claim.holds for claim in claims.about_the_dates(np.array(dates, float))}
    assert not holds[label]


def test_the_inland_claim_fails_without_a_cycle():
    years = np.array([[80, 300, 380, 410]])
    found = [
        claims.quiet_then_active(*2 * [[np.array([counts]), years]], INPUTS).holds
        for counts in ([2, 3, 11, 17], [2, 8, 11, 12], [2, 6, 11, 15], [0, 0, 0, 0])
    ]
    assert found == [True, False, False, None]


def test_the_inland_claims_p_value_compares_the_two_rates_beside_it():
    record = [np.array([[9, 1, 9, 4]]), np.array([[10, 50, 10, 50]])]
    computed = claims.quiet_then_active(record, record, INPUTS).computed
    assert computed.startswith(f"2.0 a century when quiet, 8.0 when active (p = {6 / 32:.2g})")


def test_the_inland_claim_is_judged_to_1979_and_also_shown_before_instruments():
    table = TABLE.query("kind != 'great'")
    swarm = pd.DataFrame({"year": np.linspace(1920, 1940, 30), "lon": 135.7, "lat": 35.0})
    more = ASSUMED.replace(catalog=pd.concat([table, swarm.assign(magnitude=6.0)]))
    before, after = (claims.findings(a) for a in (ASSUMED.replace(catalog=table), more))
    (whole, early), (with_swarm, still) = (rows[4].computed.split(";") for rows in (before, after))
    assert whole != with_swarm
    assert early == still


def test_the_starts_differ_greatly_only_with_an_inland_cycle(model, gal):
    assert claims.starts_differ(gal, INPUTS).holds
    flat = claims.kyoto_curves(replace(model, activity=np.ones(4)), ASSUMED, "P2")
    assert not claims.starts_differ(flat, INPUTS).holds


def test_other_curves_do_not_lie_between_starts_one_and_two(gal):
    assert claims.between_one_and_two(gal, INPUTS).holds
    for wrong in ({"S": gal["III"]}, {"S": gal["I"] - 12}, {"I": gal["S"], "II": gal["S"] + 1}):
        assert not claims.between_one_and_two(gal | wrong, INPUTS).holds


def test_no_verdict_flips_with_the_futures(model, gal):
    for futures, seed in [(256, 2), (512, 3), (2048, 4), (8192, 5)]:
        other = claims.kyoto_curves(model, ASSUMED.replace(futures=futures, seed=seed), "P2")
        assert max(abs(other[name] - gal[name]).max() for name in gal) < 2  # the tolerance is 7
        assert claims.starts_differ(other, INPUTS).holds
        assert claims.between_one_and_two(other, INPUTS).holds


def test_a_readers_own_catalogue_and_zones(tmp_path):
    rng = np.random.default_rng(0)
    events = {"year": np.arange(1701, 1901, 5), "lon": rng.uniform(135.1, 135.9, 40), "lat": 35.0}
    table = pd.DataFrame(events).assign(magnitude=rng.uniform(6, 7, 40).round(1), month=1, day=1)
    table.loc[40] = [1854, 135.5, 35.0, 8.4, 12, 23]  # a great earthquake, which we have already
    table.to_csv(tmp_path / "mine.csv", index=False)
    boxes = shapely.box([134, 135, 134], [35.5, 34.5, 32], [135, 136, 138], [36, 35.5, 33])
    zones = geopandas.GeoDataFrame({"name": ["empty", "home", "P1"]}, geometry=boxes, crs=4326)
    zones.to_crs(6674).to_file(tmp_path / "outlines.gpkg")  # in metres, and with no rates
    mine = ASSUMED.replace(catalog=tmp_path / "mine.csv", zones=tmp_path / "outlines.gpkg")
    counts, years = (values.sum(axis=(1, 2)) for values in paper.Record(mine).by_phase())
    assert (counts.tolist(), years.tolist()) == ([40, 0], pytest.approx([196, 196]))
    model = paper.cycle_model(mine)
    assert ([s.name for s in model.sources], model.great.names) == (["home", "empty"], ["P1"])
    assert len(claims.findings(mine)) == len(claims.findings(ASSUMED))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"quiet": 10}, "'quiet'.*1979"),
        ({"active": 70, "active_rule": "years"}, "'after' and 'active'.*cannot fit"),
        ({"relation": "goto"}, "'relation'"),
        ({"catalog": TABLE.query("year > 1980")}, "'catalog'.*at least 5"),
        ({"catalog": TABLE[["year"]]}, "'catalog'.*columns"),
        ({"zones": pd.DataFrame(INLAND).assign(name="K")}, "'zones'.*same name"),
        ({"zones": INLAND.set_geometry(INLAND.boundary)}, "'zones'.*not a polygon"),
        ({"zones": INLAND.assign(name="K")}, "'zones'.*same name"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused_by_name(values, cause):
    with pytest.raises(InputError, match=cause):
        paper.cycle_model(paper.Assumptions(**values))


def test_exercises_follow_the_assumptions_and_know_the_slips():
    clipped, redrawn = (exercises.build(ASSUMED.replace(cap_rule=r)) for r in ("clip", "redraw"))
    assert clipped.random_visitor.check(180)
    assert not redrawn.random_visitor.check(180)
    assert "plain mean" in clipped.random_visitor.check(152.9).message
    for exercise in vars(clipped).values():
        for message, wrong in exercise.slips.items():
            assert message in exercise.check(wrong() if callable(wrong) else wrong).message


@pytest.fixture(scope="module")
def catalogues(real_data):
    ghec = geopandas.read_file(real_data / "historical" / "gem_ghec_1000_1903.geojson")
    month, day = (pd.to_numeric(ghec[column]).fillna(1).clip(lower=1) for column in ("Mo", "Da"))
    julian = np.where(ghec["Year"] < 1583, ghec["Year"] // 100 - ghec["Year"] // 400 - 2, 0)
    ghec["year"] = decimal_year(ghec["Year"], month, day, julian * 86400)
    ghec = ghec.assign(lon=ghec.geometry.x, lat=ghec.geometry.y, magnitude=ghec["M"])

    noaa = pd.read_csv(
        real_data / "historical" / "noaa_significant.txt", sep="\t", encoding="latin1"
    )
    noaa = noaa[noaa["COUNTRY"] == "JAPAN"]
    noaa = pd.DataFrame(
        {
            "year": decimal_year(noaa["YEAR"], noaa["MONTH"].fillna(7), noaa["DAY"].fillna(15)),
            "lon": pd.to_numeric(noaa["LONGITUDE"], errors="coerce"),
            "lat": pd.to_numeric(noaa["LATITUDE"], errors="coerce"),
            "magnitude": noaa["EQ_PRIMARY"],
        }
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HAZLIB_DATA", str(real_data))
        jma = jma_catalog(1919, 2021, Region(133, 138, 32, 37)).table
    return {"GHEC": ghec, "NOAA": noaa, "JMA": jma[jma["depth"] < 100]}


@pytest.mark.parametrize("source", ["GHEC", "NOAA", "JMA"])
def test_each_sourced_row_is_in_its_catalogue(catalogues, source):
    listed = catalogues[source]
    for row in TABLE[TABLE["source"] == source].itertuples():
        same = abs(listed["year"] - row.year) < 1.01 * DAY  # JMA's times are in UTC here
        for column, rounding in (("lon", 0.051), ("lat", 0.051), ("magnitude", 0.001)):
            same &= abs(listed[column] - getattr(row, column)) < rounding
        assert same.any(), row


@pytest.mark.parametrize(("source", "until"), [("GHEC", 1919), ("NOAA", 1919), ("JMA", 2022)])
def test_no_listed_main_shock_of_the_inland_zones_is_missing(catalogues, source, until):
    listed = catalogues[source].query(f"800 <= year < {until} and magnitude >= 6")
    points = geopandas.GeoSeries.from_xy(listed["lon"], listed["lat"])
    inside = listed[points.within(INLAND.union_all()).to_numpy()]
    assert len(inside) > 5
    for row in inside.itertuples():
        # An aftershock is accounted for by its main shock of the month before.
        assert (row.year - TABLE["year"]).between(-3 * DAY, 31 * DAY).any(), row


def test_the_history_explorer_says_how_far_a_peak_lies_above_its_median():
    # Without scatter the same draws give each earthquake's median.
    scattered, medians = (explore.history_explorer(paper.Assumptions(scatter=s)) for s in (0.25, 0))
    for kind in (0, 1):
        gal, median = (one.figure.axes[1].lines[kind].get_ydata() for one in (scattered, medians))
        times = gal.max() / median[gal.argmax()]
        assert f"{gal.max():,.0f} gal ({times:.1f} times its median)" in scattered.message
