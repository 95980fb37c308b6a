import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from hazlib import ImplausibleWarning, InputError
from hazlib.core.magnitudes import GutenbergRichter
from hazlib.core.seismicity import fit_zones

pytestmark = pytest.mark.filterwarnings("error")

COMPLETE = {5.0: 1960, 6.0: 1885, 7.0: 1600}
ZONES = geopandas.GeoDataFrame(
    {"name": ["West", "East"], "m_min": [5.0, 6.0], "m_max": 8.0, "depth": 10},
    geometry=[shapely.box(179, 34, 180, 35), shapely.box(-180, 34, -177, 35)],
)


def catalog(rate, seed=0, decimals=1):
    """`rate` earthquakes a year of M5 or more, b = 0.9, with many lost before they are complete."""
    rng, law = np.random.default_rng(seed), GutenbergRichter(0.9, 4.5, 8)
    count = rng.poisson(420 * rate / (1 - law.cdf(5)))
    year, m = rng.uniform(1600, 2020, count), law.sample(count, rng).round(decimals)
    lon, lat = rng.uniform(179, 183, count), rng.uniform(34.02, 34.98, count)
    since = np.select([m >= 7, m >= 6, m >= 5], [1600, 1885, 1960], np.inf)
    table = pd.DataFrame({"year": year, "lon": lon, "lat": lat, "magnitude": m})
    return table[(year >= since) | (rng.random(count) < 0.2)]


@pytest.mark.parametrize("decimals", [1, 9])
def test_the_rate_and_b_that_made_a_catalogue_are_recovered(decimals):
    fitted = fit_zones(ZONES, catalog(400, decimals=decimals), COMPLETE, 2020)
    above_six = 1 - GutenbergRichter(0.9, 5, 8).cdf(6)
    assert fitted["b"].tolist() == pytest.approx([0.9, 0.9], abs=0.02)
    assert fitted["rate"].tolist() == pytest.approx([100, 300 * above_six], rel=0.03)


def test_the_error_of_b_is_its_scatter_between_catalogues():
    fits = pd.concat(fit_zones(ZONES[:1], catalog(8, seed), COMPLETE, 2020) for seed in range(50))
    assert fits["b"].std() == pytest.approx(fits["b_error"].mean(), rel=0.25)


def test_with_b_held_the_rate_is_a_count_over_years():
    m = [5.123, 5.5071, 6.2, 4.0, 7.0]
    few = pd.DataFrame({"year": [1970, 1990, 2010, 2000, 1950], "lon": 179.5, "lat": 34.5})
    fitted = fit_zones(ZONES[:1], few.assign(magnitude=m), {5: 1960}, 2020, b=1)
    assert fitted[["count", "rate"]].iloc[0].tolist() == pytest.approx([3, 3 / 60])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"zones": ZONES.assign(m_max=6.5)}, "'West'.*above its m_max"),
        ({"zones": ZONES.drop(columns="m_max")}, "no column for m_max"),
        ({"catalog": catalog(0.3)}, "'West'.*too few.*give b="),
        ({"catalog": catalog(8).drop(columns="year")}, "no column for year"),
        ({"complete_since": {1960: 5.0}}, "is 1960"),
        ({"complete_since": {5: 1600, 7: 1960}}, "no later than"),
        ({"complete_since": 1960}, "a year for each magnitude"),
        ({"end": 60}, "before the end"),
        ({"end": 1950}, "before the end"),
    ],
)
def test_bad_input_is_refused(changes, cause):
    sound = {"zones": ZONES, "catalog": catalog(8), "complete_since": COMPLETE, "end": 2020}
    with pytest.raises(InputError, match=cause):
        fit_zones(**sound | changes)


def test_a_completeness_that_the_catalogue_belies_is_warned_of():
    recent = catalog(20).query("year > 1960 and magnitude >= 5")
    with pytest.warns(ImplausibleWarning, match="rates come out too low"):
        fit_zones(ZONES, recent, {5: 1600}, 2020)
    with pytest.warns(ImplausibleWarning, match="M4.7 looks incomplete"):
        fit_zones(ZONES, recent, {4.7: 1960}, 2020)
