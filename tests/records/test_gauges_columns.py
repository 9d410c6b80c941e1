"""Which of a gauge's columns is the level, and which are its flags, in text, NetCDF and Parquet."""

import io

import numpy as np
import pytest

from tests.records.binary_files import optional
from tests.records.test_gauge_producers import BAD, LEVELS, TIDE, TIMES, netcdf, read, refused
from tests.tides import stamps

SURGE = LEVELS - TIDE
MODEL = np.round(0.9 * TIDE + 0.6 * SURGE + 0.1 * np.sin(np.arange(TIMES.size) / 30), 3)
SLOW = np.round(3 + 0.5 * SURGE, 3)
NOISE = np.round(1 + np.random.default_rng(2).random(TIMES.size), 2)
IS_BAD = np.arange(TIMES.size) == BAD


def text(columns):
    rows = zip(stamps(TIMES), *columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [("time (UTC)", *columns), *rows])


def in_text(columns):
    return text({f"{name} (m)": values for name, values in columns.items()})


def in_netcdf(columns):
    return netcdf({name.replace(" ", "_"): (values, {"units": "m"}) for name, values in columns.items()})


def doubts(series):
    return {warning.code: warning.severity for warning in series.warnings if warning.code != "datum_unknown"}


@pytest.mark.parametrize("write", [in_text, in_netcdf])
@pytest.mark.parametrize(
    ("other", "values", "level", "is_assumed"),
    [
        ("simulated water level", MODEL, "observed", False),
        ("modelled water level", MODEL, "measured", False),
        ("water level model", MODEL, "water level", False),
        ("water level forecast", MODEL, "gauge", False),
        ("water level filtered", SLOW, "raw", False),
        ("detided water level", SURGE, "obs", False),
        ("daily mean sea level", SLOW, "sea level above mean sea level", False),
        ("mean sea level", SLOW, "height", True),
        ("sea level lowpass", SLOW, "Newlyn", True),
        ("hindcast sea level", MODEL, "height", True),
        ("ADCIRC water level", MODEL, "observation", True),
        ("backup", MODEL, "water level", True),
        ("height", NOISE, "hindcast water level", False),
        ("tide", TIDE, "simulated water level", False),
        ("depth", LEVELS + 5, "water level", False),
        ("depth to water level", 9 - LEVELS, "water level", False),
    ],
)
def test_the_observed_level_is_chosen(write, other, values, level, is_assumed):
    series = read(write({other: values, level: LEVELS}))
    np.testing.assert_allclose(series.levels, LEVELS)
    assert list(doubts(series)) == ["column_assumed"] * is_assumed


def test_observations_that_start_late_go_before_a_model():
    observed = np.where(np.arange(TIMES.size) < 700, np.nan, LEVELS)
    series = read(in_text({"modelled water level": MODEL, "observed": observed}))
    np.testing.assert_allclose(series.levels, LEVELS[700:])


@pytest.mark.parametrize("write", [in_text, in_netcdf])
@pytest.mark.parametrize(
    ("name", "values", "severity"),
    [
        ("detided water level", SURGE, "critical"),
        ("daily mean sea level", SLOW, "critical"),
        ("water level forecast", MODEL, "caution"),
        ("hindcast water level", MODEL, None),
        ("unfiltered water level", LEVELS, None),
        ("hourly mean sea level", LEVELS, None),
    ],
)
def test_a_processed_series_alone_is_said_to_be_one(write, name, values, severity):
    series = read(write({name: values}))
    np.testing.assert_allclose(series.levels, values, atol=1e-9)
    assert doubts(series) == ({"levels_are_processed": severity} if severity else {})


@pytest.mark.parametrize("write", [in_text, in_netcdf])
@pytest.mark.parametrize(
    "name",
    ["air gap", "distance to water", "ullage", "depth to water level", "radar range", "level ft below deck"],
)
def test_a_distance_down_to_the_water_is_refused(write, name):
    for columns in ({name: 9 - LEVELS}, {name: 9 - LEVELS, "predicted": TIDE}):
        assert "Subtract it from the sensor's height" in str(refused(write(columns)))


def test_the_quantity_of_a_long_table_is_judged_like_a_name():
    def long(parameter):
        return text({"parameter": [parameter] * TIMES.size, "value (m)": SLOW})

    assert "distance down" in str(refused(long("air gap")))
    assert "levels_are_processed" in doubts(read(long("filtered water level")))


@pytest.mark.parametrize(
    ("name", "usual", "odd", "is_dropped", "code"),
    [
        ("status", "good", "bad", True, None),
        ("sensor status", "OK", "fault", True, None),
        ("valid", True, False, True, None),
        ("water_level_valid", 1, 0, True, None),
        ("is_bad", False, True, True, None),
        ("outlier", "", "yes", True, None),
        ("qc_ok", "Y", "N", True, None),
        ("flag", "good", "interpolated", True, "filled_values_dropped"),
        ("source", "radar", "predicted", True, "filled_values_dropped"),
        ("predicted", False, True, True, "filled_values_dropped"),
        ("is_filled", 0, 1, True, "filled_values_dropped"),
        ("status", 0, 4, False, "flags_not_applied"),
        ("valid", False, True, False, "flags_not_applied"),
        ("remarks", "", "bad weather", False, "flags_not_applied"),
        ("remarks", "", "new paint", False, None),
        ("status", "verified", "preliminary", False, None),
        ("source", "hindcast", "radar", False, None),
        ("battery status", "good", "bad", False, None),
    ],
)
def test_flags_under_other_names(name, usual, odd, is_dropped, code):
    content = text({"water level (m)": LEVELS, name: np.where(IS_BAD, odd, usual)})
    series = read(content)
    np.testing.assert_allclose(series.levels, LEVELS[~(IS_BAD & is_dropped)])
    assert list(doubts(series)) == [code] * bool(code)
    assert read(content, keep_flagged=True).levels.size == LEVELS.size


@pytest.mark.parametrize(
    ("name", "flags", "attributes"),
    [
        ("valid", ~IS_BAD, {}),
        ("is_bad", IS_BAD, {}),
        ("source", IS_BAD, {"flag_values": [0, 1], "flag_meanings": "observed predicted"}),
    ],
)
def test_flags_under_other_names_in_netcdf(name, flags, attributes):
    series = read(netcdf({"water_level": (LEVELS, {"units": "m"}), name: (flags.astype("i1"), attributes)}))
    np.testing.assert_allclose(series.levels, LEVELS[~IS_BAD])


def test_booleans_in_parquet():
    arrow, parquet = optional("pyarrow", "parquet"), optional("pyarrow.parquet", "parquet")
    stream = io.BytesIO()
    columns = {"time": TIMES.astype("datetime64[s]"), "water_level_m": LEVELS, "is_bad": IS_BAD}
    parquet.write_table(arrow.table(columns), stream)
    np.testing.assert_allclose(read(stream.getvalue()).levels, LEVELS[~IS_BAD])
