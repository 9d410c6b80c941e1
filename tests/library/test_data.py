"""Data in memory gives the storms that its file gives."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import waverisk
from tests.support import codes
from waverisk.records.example import example_record

pytestmark = pytest.mark.filterwarnings("ignore::waverisk.ResultWarning")
TEXT = "\n".join(example_record().decode().splitlines()[:6000])
FRAME = pd.read_csv(io.StringIO(TEXT), comment="#", index_col=0, parse_dates=True).set_axis(
    ["hs", "tz", "dir"], axis=1
)
FRAME.index = FRAME.index.tz_localize(None)
HS, TIMES = FRAME["hs"], FRAME.index.to_numpy()
GRID = xr.DataArray(
    np.stack([HS / 2, HS], axis=1)[:, :, None],
    {"time": TIMES, "latitude": [50.0, 51.0], "longitude": [3.0]},
    name="swh",
)
FORMS = {
    "a frame": FRAME,
    "a frame with a column of times": FRAME.reset_index(),
    "a frame that was sorted": FRAME.reset_index().sort_values("hs"),
    "two frames": [FRAME[:3000], FRAME[3000:]],
    "a series": HS,
    "an unnamed series": HS.rename(None).rename_axis(None),
    "a series in another zone": HS.tz_localize("UTC").tz_convert("Australia/Sydney"),
    "a series of periods": HS.to_period("h"),
    "single precision": HS.astype("float32"),
    "every digit": HS * (1 + 1e-13),
    "centimetres": (100 * HS).round().astype("Int64").rename("Hs (cm)"),
    "a dataset": FRAME.rename_axis("time").to_xarray(),
    "an unnamed data array": xr.DataArray(HS.to_numpy(), {"time": TIMES}),
    "a data array in feet": xr.DataArray(
        HS.to_numpy() / 0.3048, {"time": TIMES}, name="hs", attrs={"units": "ft"}
    ),
    "a point of a grid": GRID.sel(latitude=51, longitude=3),
    "columns": {"time": TIMES, "Hs": HS.to_numpy()},
    "a pair of arrays": (TIMES, HS.to_numpy()),
    "a pair of columns": (FRAME.index.to_series(index=range(len(HS))), HS.reset_index(drop=True)),
    "a pair of lists": (list(FRAME.index.to_pydatetime()), HS.tolist()),
    "a pair in feet": (TIMES, (HS / 0.3048).rename("Hs (ft)")),
    "a column in feet": {"time": TIMES, "hs": xr.DataArray(HS.to_numpy() / 0.3048, attrs={"units": "ft"})},
    "a dict of series": {"hs": (HS / 0.3048).rename("Hs [ft]"), "tz": FRAME["tz"]},
    "a structured array": FRAME.to_records(),
}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    (path := tmp_path_factory.mktemp("record") / "record.csv").write_text(TEXT, encoding="utf-8")
    return waverisk.storm_peaks(path, threshold=3.995)


def assert_same_storms(found, expected):
    assert found.sample.values == pytest.approx(expected.sample.values, abs=1e-5)
    assert [peak.time[:16] for peak in found.peaks] == [peak.time[:16] for peak in expected.peaks]
    assert found.record.observed_years == pytest.approx(expected.record.observed_years)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_record(expected, form):
    assert_same_storms(waverisk.storm_peaks(FORMS[form], threshold=3.995), expected)


def test_a_grid_is_read_at_the_given_point(expected):
    assert_same_storms(waverisk.storm_peaks(GRID, threshold=3.995, latitude=51, longitude=3), expected)


def test_masked_and_missing_values_are_left_out():
    high = HS.to_numpy() > 5
    for data in ((TIMES, np.ma.array(HS, mask=high)), HS.mask(high)):
        record = waverisk.storm_peaks(data, threshold=4).record
        assert (record.valid, record.maximum <= 5) == ((~high).sum(), True)


def test_bare_peaks_and_annual_maxima():
    values = [5.1, 6.3, 4.8, 7.2, 5.9, 6.6, 5.4]
    assert waverisk.storm_peaks(np.array(values), years=3).sample.values == values
    by_year = waverisk.storm_peaks(pd.Series(values, pd.RangeIndex(2001, 2008, name="year"))).sample
    assert (by_year.kind, by_year.values) == ("annual_maxima", values)


def test_years_are_told_from_row_numbers():
    for data in (
        HS.groupby(HS.index.year).max(),
        GRID.sel(latitude=51, longitude=3).groupby("time.year").max(),
    ):
        assert waverisk.storm_peaks(data).sample.kind == "annual_maxima"
    with pytest.raises(waverisk.InputError, match="years"):
        waverisk.storm_peaks(HS.reset_index(drop=True)[1950:2020])


def test_a_mean_beside_a_maximum_is_flagged_and_a_duration_is_a_period():
    daily = FRAME[["hs"]].resample("D").agg(["mean", "max"])
    assert "column_assumed" in codes(waverisk.storm_peaks(daily).model_dump())
    assert waverisk.storm_peaks(daily, column=3).record.maximum == HS.max()
    peak = waverisk.storm_peaks(FRAME.assign(tz=pd.to_timedelta(FRAME["tz"], "s"))).peaks[0]
    assert peak.period == pytest.approx(FRAME["tz"][peak.time[:16]])


def test_a_gauge_may_be_a_series_too():
    hours = np.arange(24 * 40)
    levels = pd.Series(
        2 + np.cos(2 * np.pi * hours / 12.42), pd.date_range("2020", periods=len(hours), freq="h")
    )
    basis = waverisk.design_basis(FRAME, level_files=levels, level_units="m", return_periods_years=[1])
    assert basis.water_levels.maximum_level == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (np.ones((9, 2)), "2 dimensions"),
        ((TIMES, HS[:9].to_numpy()), "one length"),
        (7, "no record"),
        ((TIMES, HS.rename("Hmax")), "significant"),
        (FRAME.set_axis(["a", "b", "c"], axis=1), "column"),
        ([], "at least one"),
    ],
)
def test_what_is_no_record_is_refused_with_the_cause(data, words):
    with pytest.raises(waverisk.InputError, match=words):
        waverisk.storm_peaks(data)
