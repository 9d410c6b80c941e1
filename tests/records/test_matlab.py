from datetime import timedelta

import h5py
import numpy as np
import pytest
from scipy.io.matlab import MatlabObject

from tests.records.binary_files import DATENUMS, PERIODS, TIMES, mat, mat73
from tests.records.support import HEIGHTS, assert_same_record, read, refused

pytestmark = pytest.mark.usefixtures("in_process")

TEXTS = [f"{time:%d-%b-%Y %H:%M:%S}" for time in TIMES]
PARTS = np.array([time.timetuple()[:6] for time in TIMES], float)
BUOY = {"time": DATENUMS, "Hs": HEIGHTS, "Tp": PERIODS}


def structs(*rows):
    return np.array([tuple(row.values()) for row in rows], [(name, object) for name in rows[0]])


LAYOUTS = {
    "loose vectors": BUOY | {"depth": 20.0, "frequency": np.arange(30) / 100},
    "rows": {name: values[None] for name, values in BUOY.items()},
    "a struct": {"buoy": BUOY | {"name": "North"}, "tide": {"t": DATENUMS[::2], "level": HEIGHTS[::2]}},
    "datenums of any name": {"x": DATENUMS, "hm0": HEIGHTS.astype(np.float32)},
    "nested structs": {"data": {"dn": DATENUMS, "waves": {"hs": HEIGHTS}, "wind": {"speed": PERIODS}}},
    "times in a struct of their own": {"clock": {"mtime": DATENUMS}, "waves": {"hs": HEIGHTS}},
    "a matrix": {"timeAndSeries": np.c_[DATENUMS, HEIGHTS]},
    "a matrix called Hs": {"Hs": np.c_[DATENUMS, HEIGHTS].T},
    "a matrix with the parts of the date": {"data": np.c_[PARTS[:, :4], HEIGHTS]},
    "importdata": {
        "A": {"data": np.c_[DATENUMS, PERIODS, HEIGHTS], "colheaders": np.array(["t", "Tp", "Hs"], object)}
    },
    "datevec": {"time": PARTS, "hs": HEIGHTS},
    "datestr": {"when": np.array(TEXTS), "hs": HEIGHTS},
    "cellstr": {"when": np.array(TEXTS, object), "hs": HEIGHTS},
    "a cell table": {"raw": np.array([["Date", "Hs"], *zip(TEXTS, HEIGHTS, strict=True)], object)},
    "a struct for each time": {
        "rows": structs(*({"time": t, "hs": h} for t, h in zip(DATENUMS, HEIGHTS, strict=True)))
    },
    "spectra beside": BUOY | {"S": np.ones((320, 64)), "E": np.ones((320, 4, 5))},
}


@pytest.mark.parametrize("variables", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(variables):
    assert assert_same_record(mat(variables, do_compression=True)).record.tables[0].format == "MATLAB"


def test_version_4():
    assert_same_record(mat(BUOY, format="4"))


@pytest.mark.parametrize(
    "variables",
    [BUOY, {"a": {"buoy": BUOY | {"site": "North"}}}, LAYOUTS["a matrix"], {"when": TEXTS, "hs": HEIGHTS}],
)
def test_version_7_3(variables):
    assert_same_record(mat73(variables))


@pytest.mark.parametrize("write", [mat, mat73])
@pytest.mark.parametrize(
    "variables",
    [
        {"hs": HEIGHTS / 0.3048, "hs_units": "ft"},
        {"hs": HEIGHTS / 0.3048, "units": "feet"},
        {"hs": HEIGHTS / 0.3048, "units": {"hs": "ft"}},
        {"hs": {"data": HEIGHTS / 0.3048, "units": "ft"}},
    ],
)
def test_units_are_read_wherever_they_stand(write, variables):
    assert_same_record(write({"time": DATENUMS} | variables), within=1e-9)


def test_a_stated_zone_and_origin_of_the_times():
    assert_same_record(mat(BUOY | {"time": DATENUMS + 10 / 24, "time_zone": "AEST"}))
    hours = 700_000 + 3.0 * np.arange(320)  # which would also make datenums
    assert_same_record(
        mat(BUOY | {"time": hours, "time_units": f"hours since {TIMES[0] - timedelta(hours=700_000)}"})
    )


def test_the_direction_of_a_struct_called_wind_is_not_that_of_the_waves():
    variables = {"time": DATENUMS, "waves": {"hs": HEIGHTS}, "wind": {"dir": PERIODS}}
    assert read(mat(variables)).record.tables[0].direction_column is None


OTHER = {"time": DATENUMS, "Hs": 2 * HEIGHTS, "Tp": 2 * PERIODS}


@pytest.mark.parametrize(
    ("variables", "column"),
    [
        ({"north": OTHER, "south": BUOY}, "south.Hs"),
        ({"buoy": structs(OTHER, BUOY, OTHER)}, "buoy(2).Hs"),
        (
            {
                "time": DATENUMS,
                "a": {"Hs": 2 * HEIGHTS, "Tp": 2 * PERIODS},
                "b": {"Hs": HEIGHTS, "Tp": PERIODS},
            },
            "b.Hs",
        ),
        ({"time": DATENUMS, "Hs": np.c_[2 * HEIGHTS, HEIGHTS], "Tp": np.c_[2 * PERIODS, PERIODS]}, "Hs(:,2)"),
    ],
)
def test_of_several_series_one_is_chosen_with_its_own_periods(variables, column):
    error = refused(mat(variables))
    assert (error.code, error.pointer) == ("several_series", "/column")
    assert column in str(error)
    assert {peak.period for peak in assert_same_record(mat(variables), column=column).peaks} == {7.5}


def test_a_matrix_of_unnamed_columns_needs_their_numbers():
    content = mat({"data": np.c_[DATENUMS, PERIODS, HEIGHTS]})
    assert refused(content).code == "ambiguous_column"
    assert_same_record(content, column="3")


def test_a_lone_vector_is_a_list():
    assert read(mat({"peaks": HEIGHTS}), years=30).record.valid == len(HEIGHTS)


def as_datetime(file):
    file["time"].attrs.update({"MATLAB_class": np.bytes_("datetime"), "MATLAB_object_decode": 3})


def test_objects_are_refused_with_a_way_to_save_them():
    time = MatlabObject(structs({"data": DATENUMS}), "datetime")
    for content in (mat({"time": time, "hs": HEIGHTS}), mat73(BUOY, as_datetime)):
        error = refused(content)
        assert error.code == "unreadable_times"
        assert "datenum(time)" in str(error)
    assert_same_record(mat(BUOY | {"made": time}))


@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ({"time": DATENUMS[1:], "hs": HEIGHTS}, "wrong_cell_count"),
        ({"time": DATENUMS.astype(np.float32), "hs": HEIGHTS}, "unreadable_times"),
        ({"hs": 2.5}, "empty_record"),
    ],
)
def test_refusals(variables, code):
    assert refused(mat(variables)).code == code


def test_a_link_to_another_file_is_refused(tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["hs"] = HEIGHTS

    def link(file):
        file["hs"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "hs")

    assert "another file" in str(refused(mat73({"time": DATENUMS}, link)))
