from contextlib import nullcontext

import h5py
import numpy as np
import pytest

from tests.records.support import HEIGHTS, HOURS, TIME, assert_same_record, dropped, read, refused, warned
from waverisk.engine.errors import InputError
from waverisk.records.netcdf import other_files
from waverisk.records.netcdf.reading import read_netcdf
from waverisk.records.reader_interface import Choices

PACKED = {"units": "m", "scale_factor": 0.001, "add_offset": 5.0}


@pytest.fixture
def grid(netcdf):
    """The record is at 54 N 1 W, and land lies east of it."""
    heights = np.tile(HEIGHTS[:, None, None] / 2, (1, 2, 3))
    heights[:, 0, 1], heights[:, :, 2] = HEIGHTS, np.nan
    return netcdf(
        "NETCDF3_64BIT_OFFSET",
        time=TIME,
        latitude=(("latitude",), [54, 53.5], "f4", {}),
        longitude=(("longitude",), [358.5, 359, 359.5], "f4", {}),
        hmax=(("time", "latitude", "longitude"), 2 * heights, "i2", PACKED),
        swh=(("time", "latitude", "longitude"), heights, "i2", PACKED),
    )


def test_a_packed_grid_gives_the_nearest_point(grid):
    table = assert_same_record(grid, latitude=53.95, longitude=-1.05).record.tables[0]
    assert (table.latitude, table.longitude, table.height_column) == (54, 359, "swh")


def test_a_position_on_land_gives_the_nearest_sea_point_and_a_warning(grid):
    assert_same_record(grid, latitude=54, longitude=-0.5, warnings=["distant_point"])


@pytest.mark.parametrize(
    ("position", "code"),
    [({}, "position_needed"), ({"latitude": -1, "longitude": 54}, "position_outside_grid")],
)
def test_a_grid_needs_a_position_near_it(grid, position, code):
    with pytest.raises(InputError, match=r"latitudes 53\.5 to 54") as caught:
        read_netcdf(grid, "grid", Choices(**position))
    assert caught.value.code == code


def test_a_buoy_with_depths_fill_values_and_quality_flags(netcdf):
    heights = np.c_[np.full(322, np.nan), np.r_[HEIGHTS, 2.2, np.nan]]
    flags = np.c_[np.full(322, 9), np.r_[np.ones(320), 4, 9]]
    days = np.r_[HOURS, HOURS[0] + 1, HOURS[0] + 2] / 24 - 18262
    path = netcdf(
        TIME=(("TIME",), days, "f8", {"units": "days since 1950-01-01T00:00:00Z"}),
        VHM0=(("TIME", "DEPTH"), heights, "f4", {"units": "m"}),
        VHM0_QC=(("TIME", "DEPTH"), flags, "i1", {}),
    )
    assert dropped(assert_same_record(path)) == {"missing_height": (1, [322]), "quality_flag": (1, [321])}


def test_flags_are_read_by_their_meanings(netcdf):
    meanings = {"flag_values": np.array([0, 1], "i1"), "flag_meanings": "good bad"}
    attributes = {"standard_name": "sea_surface_wave_significant_height", "ancillary_variables": "check"}
    path = netcdf(
        time=TIME,
        x=(("time",), HEIGHTS * 100, "f8", {"units": "cm", **attributes}),
        check=(("time",), 1.0 * (HEIGHTS == 6.5), "i1", meanings),
    )
    assert read(path).record.maximum == 6.2
    assert read(path, keep_flagged=True).record.maximum == 6.5


def test_an_ensemble_is_not_one_series(netcdf):
    path = netcdf(time=TIME, swh=(("time", "member"), np.c_[HEIGHTS, HEIGHTS + 1], "f4", {}))
    assert "along member" in str(refused(path))


@pytest.mark.parametrize(("calendar", "days"), [("noleap", 365), ("360_day", 360), ("all_leap", 366)])
def test_a_model_calendar_keeps_its_years_and_values(netcdf, calendar, days):
    steps = np.arange(4 * 8 * days)
    path = netcdf(
        time=(("time",), 6 * steps, "f8", {"units": "hours since 2400-01-01", "calendar": calendar}),
        hs=(("time",), 1 + steps // (4 * days) / 4 + steps % 2 / 10, "f8", {}),
    )
    result = read(path, sample_kind="annual_maxima")
    assert result.sample.values == pytest.approx(1.1 + np.arange(8) / 4)
    assert (result.record.valid, result.record.start) == (steps.size, "2400-01-01T00:00:00Z")
    assert "model_calendar" in warned(result)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_truncated_file(netcdf, kind):
    content = netcdf(kind, time=TIME, swh=(("time",), HEIGHTS, "f8", {})).read_bytes()
    assert refused(content[:-800]).code == "damaged_file"


@pytest.mark.parametrize(("unit", "count"), [("nanoseconds", 10**9), ("microseconds", 10**6), ("ms", 1000)])
def test_times_as_xarray_writes_them(netcdf, in_process, unit, count):
    since = {"units": f"{unit} since 1999-12-10 00:00:00.000000000", "calendar": "proleptic_gregorian"}
    time = (("time",), (HOURS - HOURS[0]) * 3600 * count, "i8", since)
    assert_same_record(netcdf(time=time, hs=(("time",), HEIGHTS, "f4", {})))


def test_a_frequency_becomes_its_period(netcdf, in_process):
    peak = (("time",), np.full(320, 0.125), "f4", {"units": "s-1", "long_name": "wave peak frequency"})
    assert (
        assert_same_record(netcdf(time=TIME, hs=(("time",), HEIGHTS, "f4", {}), x=peak)).peaks[0].period == 8
    )


@pytest.mark.parametrize("kind", ["link", "storage", "virtual"])
def test_values_from_another_file_are_refused_by_inspection(netcdf, in_process, monkeypatch, tmp_path, kind):
    monkeypatch.setattr(other_files, "no_other_files", nullcontext)  # as on Windows
    path, other = netcdf(time=TIME), str(tmp_path / "other.h5")
    with h5py.File(other, "w") as file:
        file["hs"] = HEIGHTS
    with h5py.File(path, "a") as file:
        group = file.create_group("inner")
        if kind == "link":
            group["hs"] = h5py.ExternalLink(other, "hs")
        elif kind == "storage":
            group.create_dataset("hs", (320,), "f8", external=other)
        else:
            layout = h5py.VirtualLayout((320,), "f8")
            layout[:] = h5py.VirtualSource(other, "hs", (320,))
            group.create_virtual_dataset("hs", layout)
    assert "inner/hs takes its values from another file" in str(refused(path))


def test_the_total_of_wind_and_swell_is_no_part_of_the_sea(netcdf, in_process):
    path = netcdf(
        time=TIME,
        phs0=(("time",), HEIGHTS / 2, "f4", {"long_name": "wave significant height partition 0"}),
        hs=(("time",), HEIGHTS, "f4", {"long_name": "significant height of wind and swell waves"}),
        tp=(("time",), np.full(320, 9250), "i8", {"units": "milliseconds"}),
    )
    assert assert_same_record(path).peaks[0].period == 9.25
