"""Rows of several stations or positions."""

import numpy as np
import pytest

from tests.records.producer_layouts import ISO
from tests.records.support import HEIGHTS, HOURS, ROWS, TIME, assert_same_record, read, refused, table, warned
from waverisk.records.quality.places import kilometres

pytestmark = pytest.mark.usefixtures("in_process")


def moved(north):
    return table("time,hs,lat,lon", ISO + ",{h},54,7", ROWS[:200]) + table(
        "", f"{ISO},{{h}},{north},7", ROWS[200:]
    )


def test_a_degree_of_latitude_is_111_kilometres():
    assert kilometres(np.array([55.0]), np.array([359.0]), 54, -1) == pytest.approx(6371 * np.pi / 180)


def test_a_buoy_that_moved_far_gets_a_warning_whose_remedy_works():
    message = warned(assert_same_record(moved(56), warnings=["positions_differ"]))["positions_differ"]
    assert "latitude 56, longitude 7" in message
    result = read(moved(56), latitude=56, longitude=7)
    assert (result.record.valid, result.record.maximum, warned(result)) == (120, 5.02, {})


def test_a_new_mooring_nearby_and_a_stray_fix_are_one_place():
    assert_same_record(moved(54.05))
    assert_same_record(moved(54).replace(",54,7", ",9999,9999", 5).replace(",6.2,54,7", ",6.2,12,7"))


def test_a_stray_fix_at_a_peak_gets_a_warning():
    assert_same_record(moved(54).replace(",6.5,54,7", ",6.5,56,7"), warnings=["positions_differ"])


def test_meds_counts_longitude_westwards():
    text = table("DATE,Q_FLAG,LATITUDE,LONGITUDE,VCAR", ISO + ",1,44.1,57.2,{h}")
    assert assert_same_record(text, latitude=44.1, longitude=-57.2).record.tables[0].longitude == -57.2


def test_stations_side_by_side_are_refused_until_one_is_chosen():
    text = table("station,time,hs,lat,lon", f"A,{ISO},{{h}},54,7\nB,{ISO},{{p}},54.01,7")
    assert "'A', 'B'" in str(refused(text))
    assert "'A', 'B'" in str(refused(text, station="C"))
    assert_same_record(text, station="a")
    assert_same_record(text, latitude=54, longitude=7)


def test_the_points_of_a_grid_in_a_table():
    text = table("time,latitude,longitude,swh", f"{ISO},54,7,{{h}}\n{ISO},54.1,7,{{p}}")
    assert refused(text).pointer == "/latitude"
    assert_same_record(text, latitude=54.01, longitude=7)


@pytest.mark.parametrize("later", [0, 20_000], ids=["at the same times", "one after the other"])
@pytest.mark.parametrize("indexed", [False, True], ids=["contiguous", "indexed"])
def test_a_cf_ragged_array(netcdf, later, indexed):
    order = np.arange(640).reshape(2, -1).T.ravel() if indexed else np.arange(640)
    counts = (("station",), [320, 320], "i4", {"sample_dimension": "obs"})
    index = (("obs",), order // 320, "i4", {"instance_dimension": "station"})
    path = netcdf(
        lat=(("station",), [60, 54], "f4", {}),
        lon=(("station",), [2, 7], "f4", {}),
        number=(("station",), [41, 42], "i4", {"cf_role": "timeseries_id"}),
        layout=index if indexed else counts,
        time=(("obs",), np.r_[HOURS + later, HOURS][order], *TIME[2:]),
        hs=(("obs",), np.r_[HEIGHTS + 1, HEIGHTS][order], "f8", {}),
    )
    assert "latitude and longitude" in str(refused(path))
    assert_same_record(path, latitude=54, longitude=7)
    assert_same_record(path, station="42")


def test_stations_without_positions_are_chosen_by_number(netcdf):
    path = netcdf(time=TIME, hs=(("time", "points"), np.c_[HEIGHTS + 1, HEIGHTS], "f8", {}))
    assert refused(path).pointer == "/station"
    assert_same_record(path, station="2")
