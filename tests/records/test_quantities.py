import numpy as np
import pytest

from tests.records.support import HEIGHTS, TIME, table
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.reader_interface import Choices
from waverisk.records.reading import read_rows

ISO = "{t:%Y-%m-%d %H:%M}"


def rows_of(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return read_rows([UploadedFile("file", content)], Choices(**choices)).tables[0]


@pytest.mark.parametrize(
    ("header", "row", "choices"),
    [
        ("time,Hs,Hmax", ",{h},{h}", {}),
        ("time,Hs (m),Maximum wave height (cm)", ",{h},{cm}", {}),
        ("time,Hs (cm),H_max", ",{cm},{cm}", {}),
        ("time,VHM0,VZMX", ",{ft},{ft}", {"units": "ft"}),
        ("time,Hs (m),Hmax (m)", ",{cm},{cm}", {"units": "cm"}),
        ("time,Hs,THmax,Hs max,Hmax swell,Hauteur max", ",{h},9,9,9,{h}", {}),
    ],
)
def test_the_highest_wave_is_read_in_metres(header, row, choices):
    rows = rows_of(table(header, ISO + row), **choices)
    assert rows.others["maximum_height"] == pytest.approx(HEIGHTS, rel=1e-6)


@pytest.mark.parametrize("code", ["99.99", "-9999", "0", "", "9.99", "327.67"])
def test_a_missing_highest_wave_is_nan(code):
    assert np.isnan(rows_of(table("time,Hs,Hmax", ISO + ",{h}," + code)).others["maximum_height"]).all()


def test_the_highest_wave_of_a_long_table_and_of_netcdf(netcdf, in_process):
    long = rows_of(table("time,parameter,value,unit", f"{ISO},Hm0,{{h}},m\n{ISO},Hmax,{{cm}},cm"))
    assert long.others["maximum_height"][::2] == pytest.approx(HEIGHTS, rel=1e-6)
    path = netcdf(
        time=TIME,
        swh=(("time",), HEIGHTS, "f4", {"units": "m"}),
        hmax=(("time",), 180 * HEIGHTS, "f4", {"units": "cm"}),
    )
    assert rows_of(path.read_bytes()).others["maximum_height"] == pytest.approx(1.8 * HEIGHTS, rel=1e-6)


def two_years(**columns):
    """Six-hourly seas with a steepness near 1/25, and columns made from the season, the height and noise."""
    rng = np.random.default_rng(1)
    times = np.datetime64("2020-01-01T00") + np.arange(2920) * np.timedelta64(6, "h")
    season = np.cos(np.arange(times.size) * 2 * np.pi / 1461)
    heights = (1.5 + 0.5 * season) * rng.lognormal(0, 0.3, times.size)
    made = {
        "period": 4 * np.sqrt(heights) * rng.lognormal(0, 0.08, times.size),
        "swell": 12 + 1.5 * season + rng.normal(0, 2, times.size),
        "rain_m": rng.exponential(0.001, times.size) * (rng.random(times.size) < 0.4),
        "rain_mm": rng.exponential(0.6, times.size) * heights,
        "temperature": 14 - 7 * season + rng.normal(0, 2, times.size),
        "tropics": 28 + rng.normal(0, 1, times.size),
        "kelvin": 285 - 7 * season,
        "short": 1.2 * np.sqrt(heights),
    }
    cells = zip(times, heights, *(made[kind] for kind in columns.values()), strict=True)
    lines = [f"{time}:00," + ",".join(f"{value:.5f}" for value in values) for time, *values in cells]
    return "\n".join([",".join(["time", "swh", *columns]), *lines]) + "\n"


def note_of(rows, name):
    (column,) = (column for column in rows.table.columns if column.name == name)
    assert column.used_as is None
    return column.note


@pytest.mark.parametrize("name", ["Ta (°C)", "Tm [degC]", "Tp (mm)", "tp (m)", "Te_degC", "T2 (K)", "Dp (m)"])
def test_a_unit_outranks_a_short_name(name):
    rows = rows_of(table(f"time,Hs,{name}", ISO + ",{h},{p}"))
    assert (rows.others, rows.warnings) == ({}, [])
    assert "does not fit its name" in note_of(rows, name)


def test_a_line_above_the_header_outranks_a_short_name():
    head = "# Ta: air temperature\n# Tp, Tz: in seconds\ntime,Hs,Ta,Tp"
    assert list(rows_of(table(head, ISO + ",{h},14,{p}")).others) == ["tp"]


def test_the_only_column_in_seconds_is_a_period_if_its_values_fit():
    rows = rows_of(two_years(**{"Ta (°C)": "temperature", "tp": "rain_m", "WP (s)": "period"}))
    assert (rows.table.period_column, list(rows.others)) == ("WP (s)", ["unknown"])
    assert rows_of(table("time,Hs,Age (s)", ISO + ",{h},40")).others == {}


def test_a_heat_flux_is_no_height_and_a_depth_no_hour():
    rows = rows_of(table("time,Hs (W/m2),Wave height (m),ws (m)", ISO + ",20,{h},3"))
    assert (rows.table.height_column, rows.others) == ("Wave height (m)", {})
    daily = rows_of(table("year,month,day,H (m)", "{t:%Y,%m,%d},{h}"))
    assert daily.table.time_columns == ["year", "month", "day"]


def test_a_long_name_outranks_a_short_name(netcdf, in_process):
    def called(name, value):
        return ("time",), np.full(HEIGHTS.size, value), "f4", {"long_name": name}

    path = netcdf(
        time=TIME,
        hs=called("Snow depth", 0.2),
        swh=(("time",), HEIGHTS, "f4", {}),
        ta=called("air_temperature", 14),
        dp=called("Dew point", 9),
        dir=called("Direction of the current", 200),
        tp=called("Mean zero-crossing period", 7),
    )
    rows = rows_of(path.read_bytes())
    assert (rows.table.height_column, list(rows.others)) == ("swh", ["tz"])


@pytest.mark.parametrize("false", ["rain_m", "rain_mm", "short", "temperature", "kelvin"])
@pytest.mark.parametrize("true", ["mwp", "Tm (s)", "peak period"])
def test_values_that_are_no_periods_pass_the_choice_on(false, true):
    if (false, true) == ("temperature", "peak period"):
        true = "pp1d"  # only the whole table shows a yearly cycle, so here the producer decides
    rows = rows_of(two_years(tp=false, **{true: "period"}))
    assert (rows.table.period_column, rows.warnings) == (true, [])
    assert note_of(rows, "tp")


@pytest.mark.parametrize("false", ["rain_m", "rain_mm", "temperature", "tropics", "kelvin"])
def test_a_lone_column_that_is_plainly_no_period_is_not_used(false):
    rows = rows_of(two_years(tm=false))
    assert (rows.others, [caution.code for caution in rows.warnings]) == ({}, ["period_not_used"])
    # Even by name, values that are out of range are no periods.
    asked = rows_of(two_years(tm=false), period_column="tm").table.period_column
    assert asked == (None if false == "kelvin" else "tm")


@pytest.mark.parametrize("kind", ["period", "swell", "short"])
def test_a_lone_period_is_kept_though_it_has_seasons_or_is_steep(kind):
    rows = rows_of(two_years(tp=kind))
    assert (rows.table.period_column, rows.warnings) == ("tp", [])


@pytest.mark.parametrize(("name", "option"), [("Wper", "period_column"), ("Dirn", "direction_column")])
def test_a_name_that_is_not_understood_is_pointed_out(name, option):
    (caution,) = rows_of(table(f"time,Hs,{name}", ISO + ",{h},{p}")).warnings
    assert caution.code == "column_not_understood"
    assert f"If {name} holds it, set {option}" in caution.message


@pytest.mark.parametrize(("first", "second"), [("_0", "_1"), (" (model)", " (buoy)")])
def test_the_other_quantities_belong_to_the_chosen_height(first, second):
    names = ",".join(f"{name}{series}" for name in ("Hs", "Tp", "Hmax") for series in (first, second))
    rows = rows_of(table(f"time,{names}", ISO + ",1,{h},6,9,2,12"), column="3")
    assert {name: values[0] for name, values in rows.others.items()} == {"tp": 9, "maximum_height": 12}


def test_parts_of_the_sea_relative_wind_and_zeros_are_passed_over():
    header = "time,hs_sea8,hs_fig,hs,total_wave_period,dp,dpm,rel_wind_speed,wind_speed"
    rows = rows_of(table(header, ISO + ",0.5,0.1,{h},8,0,240,19,9"))
    assert rows.heights.tolist() == HEIGHTS.tolist()
    assert [values[0] for values in rows.others.values()] == [8, 240, 9]
