import numpy as np
import pandas as pd
import pytest

from hazlib import ImplausibleWarning, InputError
from hazlib.core.geodesy import Region
from hazlib.kawasumi import decluster, select_events
from hazlib.kawasumi.catalog import check_duration

CATALOG = pd.DataFrame(
    {
        "year": [1960.99, 1961.0, 1970.5, 1970.6, 1983.99, 1984.0],
        "lon": [142, 139, 150, 142, 149, 142],
        "lat": 42,
        "magnitude": [5, 4.1 - 0.1, 6, np.nan, 7, 5],
    }
)


def test_selection_includes_its_edges_and_leaves_out_blanks():
    kept = select_events(CATALOG, Region(139, 149, 39, 46), range(1961, 1984), m_min=4)
    assert kept.index.tolist() == [1, 4]


def test_years_may_have_a_gap():
    assert select_events(CATALOG, years=[1960, 1961, 1983]).index.tolist() == [0, 1, 4]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"region": Region(0, 1, 0, 1)}, "none of 6 events lies in"),
        ({"years": range(2000, 2010)}, "none of 6 events falls in 2000–2009"),
        ({"years": [1961], "m_min": 5}, "none of 1 events has M ≥ 5"),
        ({"years": (1961, 1983)}, "every calendar year"),
        ({"years": 23}, "every calendar year"),
        ({"years": []}, "every calendar year"),
    ],
)
def test_an_empty_selection_names_its_cause(conditions, message):
    with pytest.raises(InputError, match=message):
        select_events(CATALOG, **conditions)


def test_declustering_follows_the_windows_of_an_m6():
    # By the formulas an M6 reaches 53 km and 499 days.
    events = {
        "main shock": (0, 0, 6),
        "foreshock": (-10, 5, 5),
        "late aftershock": (490, 0, 4),
        "too late": (600, 0, 4),
        "distant aftershock": (1, 52, 4),
        "too far": (1, -55, 4),
        "twin": (2, 0, 6),
    }
    days, km, magnitude = np.transpose(list(events.values()))
    catalog = pd.DataFrame(
        {"year": 2000 + days / 365.25, "lon": km / 111.32, "lat": 0, "magnitude": magnitude},
        index=list(events),
    )
    assert decluster(catalog).index.tolist() == ["main shock", "too late", "too far"]
    assert decluster(decluster(catalog)).equals(decluster(catalog))


def test_the_window_of_a_great_earthquake_lasts_under_three_years():
    # By the formula an M8 reaches 988 days.
    days, magnitude = [0, 980, 996], [8, 5, 4]
    catalog = pd.DataFrame({"year": 2000 + np.divide(days, 365.25), "magnitude": magnitude})
    assert decluster(catalog.assign(lon=0, lat=0)).index.tolist() == [0, 2]


def test_whole_years_cannot_be_declustered_in_silence():
    with pytest.warns(ImplausibleWarning, match="decimal years"):
        decluster(CATALOG.dropna().round({"year": 0}))


def test_thirty_events_in_ten_years_may_come_from_fifteen_but_not_from_sixteen(recwarn):
    catalog = pd.DataFrame({"year": np.linspace(1970, 1980, 30)})
    check_duration(catalog, 15)
    assert not recwarn.list
    with pytest.warns(ImplausibleWarning, match="span only 10.0"):
        check_duration(catalog, 16)
