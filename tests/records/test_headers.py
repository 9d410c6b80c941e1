"""What a header, a note or an attribute states: a unit, a convention of direction or a statistic."""

import numpy as np
import pandas as pd
import pytest

from tests.records.support import HEIGHTS, ROWS, TIME, assert_same_record, refused, table
from waverisk._library.data import as_files
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.gauges.rows import as_column
from waverisk.records.gauges.units import in_metres
from waverisk.records.reader_interface import Choices
from waverisk.records.reading import read_rows

ISO = "{t:%Y-%m-%d %H:%M}"
TIMES = pd.DatetimeIndex([row.time for row in ROWS], name="time")
FROM = (20.0 + 7 * np.arange(len(ROWS))) % 360
TO, CARTESIAN = (FROM + 180) % 360, (270 - FROM) % 360
PERIODS, WINDS = 4 * np.sqrt(HEIGHTS) + 2, 4 * HEIGHTS


def text_of(columns, note=""):
    return note + "\n" * bool(note) + pd.DataFrame({"hs": HEIGHTS} | columns, TIMES).to_csv()


def rows_of(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    files = [UploadedFile("file", content)] if isinstance(content, bytes) else as_files(content, "hs")
    return read_rows(files, Choices(**choices)).tables[0]


def codes(rows):
    return [warning.code for warning in rows.warnings]


def assert_usual_directions(rows, warnings=()):
    assert (rows.others["direction"] - FROM + 180) % 360 - 180 == pytest.approx(0, abs=1e-3)
    assert codes(rows) == list(warnings)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *(
            (f"Hs ({word})", "ft")
            for word in ("pieds", "pies", "Fuß", "pés", "piedi", "voet", "футы", "英尺")
        ),
        *(("Hs [fot]", "ft"), ("Hs en pieds", "ft"), ("HS_PIES", "ft"), ("Hs (Zentimeter)", "cm")),
        *(("Hs (centimètres)", "cm"), ("Hs (см)", "cm"), ("Hs (metri)", "h"), ("Hs (mètres)", "h")),
        *(("Hs au pied de la digue", "h"), ("Hs (CMS)", "h"), ("Hs (PE)", "h"), ("Hs (10 pieds)", "h")),
        *((f"Hs ({remark})", "h") for remark in ("Hm0", "model", "measured", "Brest", "42040", "20 m", "-")),
        *((f"Hs ({remark})", "h") for remark in ("outer buoy", "ERA5", "modèle", "hindcast", "total")),
    ],
)
def test_units_in_other_languages_are_read_and_remarks_are_none(name, unit):
    assert_same_record(table(f"time,{name}", f"{ISO},{{{unit}}}"), within=1e-8)


def test_a_note_gives_the_unit_in_another_language():
    assert_same_record(table("# Hauteurs en pieds\ntime,Hs", ISO + ",{ft}"), within=1e-8)


def test_an_unknown_unit_is_never_metres_in_silence(netcdf):
    assert_same_record(table("time,Hs (shaku)"), warnings=["units_assumed"])
    assert_same_record(table("time,Hs (shaku)"), units="m")
    assert_same_record(
        netcdf(time=TIME, hs=(("time",), HEIGHTS, "f8", {"units": "Shaku"})), warnings=["units_assumed"]
    )
    assert_same_record(table("time,Hs (brest),Tp (brest)", ISO + ",{h},{p}"))
    for unit in ("Fathoms", "m*100", "tenths of a foot", "0.1 ft"):
        assert refused(table(f"time,Hs ({unit})")).code == "ambiguous_units"


@pytest.mark.parametrize(
    ("unit", "values"),
    [
        *((word, WINDS * 3600 / 1852) for word in ("nœuds", "nudos", "Knoten", "nós", "узлы")),
        *(("km/t", WINDS * 3.6), ("ft/s", WINDS / 0.3048), ("Bft", (WINDS / 0.836) ** (2 / 3))),
        *(("NOS", WINDS), ("10 m", WINDS), ("meters per second", WINDS), ("0.1 m/s", WINDS)),
    ],
)
def test_wind_speeds_become_metres_a_second(unit, values):
    rows = rows_of(text_of({f"Wind speed ({unit})": values}))
    assert (rows.others["wind_speed"], codes(rows)) == (pytest.approx(WINDS, rel=1e-6), [])


@pytest.mark.parametrize("name", ["Wind speed (li/shi)", "Tp (jiffies)", "Wind speed (0.1 m/s)"])
def test_an_unknown_unit_of_a_period_or_a_wind_is_told(name):
    assert codes(rows_of(text_of({name: PERIODS.round()}))) == ["units_assumed"]


@pytest.mark.parametrize(
    ("name", "note", "values"),
    [
        *((f"mwd ({said})", "", TO) for said in ("oceanographic", "going to", "propagation", "deg, towards")),
        *((f"Dir ({said})", "", CARTESIAN) for said in ("cartesian", "deg CCW from east", "0=E, 90=N")),
        *(
            (f"dir ({said})", "", FROM)
            for said in ("nautical", "meteorological", "deg from north", "0 to 360")
        ),
        ("dir (oceanographic, coming from)", "", FROM),
        ("dir (nautical, going to)", "", TO),
        ("dir (coming from, anticlockwise from east)", "", (90 - FROM) % 360),
        ("dir (coming from, clockwise from south)", "", TO),
        ("dir (from north towards east)", "", FROM),
        ("dir (direction waves are travelling)", "", TO),
        ("dir (0 = towards north)", "", TO),
        ("dir", "# Wave direction from a buoy, moored in the ocean", FROM),
        ("dir_cartesian", "", CARTESIAN),
        ("Wave propagation direction", "", TO),
        ("dir (rad, cartesian)", "", np.radians(CARTESIAN)),
        ("dir", "# Directions follow the oceanographic convention", TO),
        ("dir", "# Direction convention: Cartesian", CARTESIAN),
        ("dir", "# dir: direction towards which the waves travel", TO),
        ("dir", "# Wind direction is coming from; wave direction is going to", TO),
        ("dir", "# Directions: waves coming from and currents going to", FROM),
        ("dir", "# Current direction: oceanographic convention (going to)", FROM),
        ("dir", "# Wave directions from the National Oceanographic Data Center", FROM),
        ("dir", "# A directional buoy, which counts towards the programme", FROM),
        ("dir", "# Wave height and direction 5 km from the shore, at 54.0 N, 1.0 W", FROM),
        ("dir", "# Wave direction is missing in May: the buoy is going to be moved to the yard", FROM),
        ("dir", "# Directions are coming from, not going to", FROM),
        ("dir", "# Direction from which the waves propagate, 0 = north, 90 = east", FROM),
        ("dir (coming from)", "# Directions are going to unless stated", FROM),
    ],
)
def test_directions_become_where_the_waves_come_from(name, note, values):
    rows = rows_of(text_of({name: values}, note))
    assert_usual_directions(rows)
    assert (rows.table.columns[-1].note is None) == (values is FROM)


@pytest.mark.parametrize(
    "said", ["CCW", "from east, clockwise from east", "nautical, cartesian", "relative to shore normal"]
)
def test_a_convention_that_is_not_plain_is_told(said):
    assert codes(rows_of(text_of({f"dir ({said})": FROM}))) == ["direction_convention_assumed"]


def test_unlabelled_radians_are_found_before_they_are_turned():
    assert_usual_directions(
        rows_of(text_of({"dir (going to)": np.radians(TO)})), ["directions_not_in_degrees"]
    )


def test_attributes_state_the_convention(netcdf):
    def file(values, **attributes):
        return netcdf(time=TIME, hs=(("time",), HEIGHTS, "f8", {}), mwd=(("time",), values, "f8", attributes))

    for values, attributes, warnings in [
        (CARTESIAN, {"convention": "cartesian"}, []),
        (TO, {"comment": "Oceanographic convention"}, []),
        (FROM, {"comment": "From the Oceanographic Institute"}, []),
        (
            FROM,
            {"standard_name": "sea_surface_wave_from_direction", "comment": "going to"},
            ["direction_convention_assumed"],
        ),
    ]:
        content = file(values, **attributes)
        assert_usual_directions(
            rows_of(content if isinstance(content, bytes) else content.read_bytes()), warnings
        )


def test_data_in_memory_keep_their_attributes():
    frame = pd.DataFrame({"hs": HEIGHTS / 0.3048, "mwd": TO}, TIMES)
    frame.attrs = {"units": {"hs": "pieds"}, "mwd": {"convention": "oceanographic"}}
    for data in (frame, dict(frame.items()), frame.to_xarray().assign_attrs(direction_convention="going to")):
        rows = rows_of(data)
        assert_usual_directions(rows)
        assert rows.table.units == ("m" if hasattr(data, "data_vars") else "ft")


@pytest.mark.parametrize(
    "name",
    [
        *("Average wave height (m)", "Wave height 1/10", "Wave height (rms)", "Hrms", "H2%", "Havg"),
        *("Wave height (2% exceedance)", "Wave height (highest tenth)", "Hauteur moyenne des vagues"),
        *("wave_height_mean", "Hs (H1/10)", "hs [sea_surface_wave_mean_height]", "Median wave height"),
    ],
)
def test_another_statistic_is_no_significant_height(name):
    error = refused(table(f"time,{name}"))
    assert (error.code, "another statistic" in str(error)) == ("no_height_column", True)
    assert_same_record(table(f"time,{name},Hm0", ISO + ",{ft},{h}"))


@pytest.mark.parametrize(
    "name",
    [
        *(
            "Daily mean significant wave height",
            "Hs (monthly mean)",
            "Hs_mean",
            "Wave height (daily average)",
        ),
        *("Average wave height of the highest third", "Hm0 (4 x rms)", "Hs_1 (10 m)", "Wave height at 10 m"),
    ],
)
def test_a_mean_of_the_significant_height_is_one(name):
    assert_same_record(table(f"time,{name}"))


def test_a_symbol_in_brackets_explains_a_loose_name():
    assert_same_record(table("time,Average wave height (Hs)"))


def test_one_odd_cell_does_not_hide_a_column_of_zones():
    text = table("time,zone,hs", ISO + ",AEST,{h}").replace("AEST", "aest", 1)
    assert rows_of(text).table.utc_offset_hours == 10


def test_a_note_names_another_statistic():
    assert refused(table("# H: average wave height\ntime,H")).code == "no_height_column"


@pytest.mark.parametrize(
    ("name", "values", "code"),
    [
        ("mwd", 10 * FROM, "directions_not_in_degrees"),
        ("mwd", np.where(np.arange(FROM.size) > 280, 10 * FROM, FROM), "directions_not_in_degrees"),
        ("Tp (s)", 8 * PERIODS - 10, "period_not_used"),
        ("wspd", 10 * WINDS, "wind_not_used"),
    ],
)
def test_a_column_with_many_values_out_of_range_is_not_used(name, values, code):
    rows = rows_of(text_of({name: values.round()}))
    assert (rows.others, codes(rows)) == ({}, [code])
    assert "Many of its values" in rows.table.columns[-1].note


def test_codes_and_a_few_wild_values_leave_the_column_in_use():
    values = FROM.copy()
    values[:200], values[200:204] = np.resize([999, 9999, -999, 999.9, 32767], 200), [400, 500, 600, 700]
    rows = rows_of(text_of({"mwd": values}))
    assert np.isnan(rows.others["direction"][:204]).all()
    assert (rows.others["direction"][204:], codes(rows)) == (pytest.approx(FROM[204:]), [])


def test_a_sound_direction_is_taken_before_one_in_tenths():
    assert_usual_directions(rows_of(text_of({"mwd": 10 * FROM, "peak direction": FROM})))


def test_a_level_like_a_code_is_kept_between_its_neighbours():
    centimetres = np.array([-80, -99.9, -112, 40, -99.9, 60])
    expected = [-0.8, -0.999, -1.12, 0.4, np.nan, 0.6]
    assert in_metres(as_column(centimetres), "cm", ()) == pytest.approx(expected, nan_ok=True)
    assert np.isnan(in_metres(as_column(centimetres), "cm", (-99.9,))[1])
