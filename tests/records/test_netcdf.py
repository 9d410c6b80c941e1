from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pytest

from tests.records.support import ROWS, assert_same_record, dropped, read, refused, warned
from waverisk.engine.errors import InputError
from waverisk.records.netcdf.reading import read_netcdf
from waverisk.records.reader_interface import Choices

HEIGHTS = np.array([row.height for row in ROWS])
HOURS = np.array([(row.time - datetime(1900, 1, 1)) / timedelta(hours=1) for row in ROWS])
TIME = (("time",), HOURS, "i4", {"units": "hours since 1900-01-01 00:00:00.0"})
PACKED = {"units": "m", "scale_factor": 0.001, "add_offset": 5.0}


@pytest.fixture
def netcdf(tmp_path):
    """Each variable is its dimensions, values, type and attributes. NaN becomes the fill value."""

    def write(kind="NETCDF4", **variables):
        with netCDF4.Dataset(tmp_path / "waves.nc", "w", format=kind) as dataset:
            for name, (dimensions, values, dtype, attributes) in variables.items():
                for dimension, size in zip(dimensions, np.shape(values), strict=True):
                    if dimension not in dataset.dimensions:
                        dataset.createDimension(dimension, size)
                variable = dataset.createVariable(
                    name, dtype, dimensions, fill_value=-127 if dtype == "i1" else -32767
                )
                variable.setncatts(attributes)
                variable[...] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
        return tmp_path / "waves.nc"

    return write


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
