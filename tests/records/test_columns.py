"""Which column is the height, in what unit, and which of its values are no heights."""

import pytest

from tests.records.support import (
    ROWS,
    assert_same_record,
    calm,
    dropped,
    read,
    refused,
    series,
    table,
    warned,
    with_line,
)

ISO = "{t:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    "name",
    [
        *("Hs", "HM0", "Hmo", "H_s [m]", "hs_m", "Hsig", "H1/3", "swh", "WVHT", "VHM0", "VAVH", "waveHs"),
        "Wave Height",
        "Sig. Wave Height (m)",
        "SignificantWaveHeight",
        "sea_surface_wave_significant_height",
        "Significant height of combined wind waves and swell",
        "Hauteur significative",
    ],
)
def test_the_height_is_found_among_others(name):
    header = f"time,Hmax,Wind speed,Hs swell,Maximum wave height,{name},Hs_std"
    assert_same_record(table(header, ISO + ",{ft},{p},0.5,{ft},{h},0.1"))


@pytest.mark.parametrize(
    "name", ["Hmax", "H_max (m)", "Max wave height", "Wind speed", "WSPD", "U (m/s)", "Tp", "Swell height"]
)
def test_another_quantity_is_never_taken_unasked(name):
    error = refused(table(f"time,{name}"))
    assert (error.code, error.pointer) == ("no_height_column", "/column")
    assert_same_record(table(f"time,{name}"), column=name, units="m")


def test_the_only_column_is_taken_with_a_warning_if_its_name_says_nothing():
    assert_same_record(table("time,buoy7"), warnings=["column_assumed"])


@pytest.mark.parametrize(("header", "choice"), [("time,Hs model,Hs buoy", "hs BUOY"), ("", "3")])
def test_with_two_candidates_it_asks(header, choice):
    text = table(header, ISO + ",{p},{h}")
    error = refused(text)
    assert (error.code, error.pointer) == ("ambiguous_column", "/column")
    assert_same_record(text, column=choice)
    assert refused(text, column="Hs hindcast").code == "column_not_found"


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tz," + ",".join(f"{t}.5" for t in range(3, 12)) + "\n0.5" + ",10" * 9 + "\n1.5" + ",4" * 9,
        "Hs,0-2,2-4,4-6,6-8,8-10,10-12\n0-1,1,2,3,4,5,6\n1-2,1,2,3,4,5,6",
    ],
)
def test_a_scatter_diagram_is_called_one(text):
    assert "scatter diagram" in str(refused(text))


def test_period_and_direction_come_with_each_peak():
    text = table("time,Wind dir,Tp,Tz,Hs,Mean wave direction", ISO + ",10,11,{p},{h},{d}")
    result = assert_same_record(text)
    assert {(peak.period, peak.direction) for peak in result.peaks} == {(7.5, 99)}
    chosen = assert_same_record(text, period_column="Tp", direction_column="Wind dir")
    assert (chosen.peaks[0].period, chosen.sample.directions) == (11, [10] * 4)


def test_a_direction_of_travel_is_turned_to_where_waves_come_from():
    text = table("time,hs,sea_surface_wave_to_direction", ISO + ",{h},{d}")
    assert assert_same_record(text).sample.directions == [279] * 4


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("time,Hs (ft)", "{ft}"),
        ("time,hs_ft", "{ft}"),
        ("time,HsFt", "{ft}"),
        ("time,Wave height in feet", "{ft}"),
        ("time,Hm0 [cm]", "{cm}"),
        ("time,Hs/cm", "{cm}"),
        ("time,Hs (mm)", "{cm}0"),
        ("time,Hs (dm)", "{cm}e-1"),
        ("time,Hs (')", "{ft}"),
        ("time,Hs\nyyyy-mm-dd hh:mm,ft", "{ft}"),
        ('"TOA5","buoy"\n"TIMESTAMP","RECORD","Hs"\n"TS","RN","ft"\n"","","Avg"', "7,{ft}"),
        ("time,Hs\n,cm", "{cm}"),
        ("time,Hs\n#UTC,ft", "{ft}"),
        ("# Wave heights in feet, depth in m\ntime,Hs", "{ft}"),
        ("Units: cm\ntime,Hs", "{cm}"),
        ("time,Hs", "{cm} cm"),
        ("time,Hs,unit", "{cm},cm"),
        ("# Water depth 60 ft\ntime,Hs (m)", "{h}"),
    ],
)
def test_units_that_the_file_states(header, cell):
    assert_same_record(table(header, f"{ISO},{cell}"), within=1e-9)


def test_centimetres_that_the_file_does_not_state_are_refused():
    text = table(row=ISO + ",{cm}")
    assert refused(text).pointer == "/units"
    assert_same_record(text, units="cm")


def test_feet_that_the_file_does_not_state_get_a_warning():
    assert "implausible_height" in warned(read(table(row=ISO + ",{ft}")))


def test_the_option_overrides_the_file_with_a_warning():
    assert_same_record(table("time,hs (ft)"), units="m", warnings=["units_overridden"])


def test_files_in_different_units_make_one_record():
    assert_same_record(table(rows=ROWS[:99]), table("time,hs (cm)", ISO + ",{cm}", ROWS[99:]))


@pytest.mark.parametrize(
    "code",
    ["", "99", "99.00", "99.9", "999", "9999.0", "-99.9", "-1", "MM", "NaN", "#N/A", "--", "9.96921e36"],
)
def test_missing_value_codes(code):
    result = assert_same_record(with_line(table(), 4, f"1999-12-10 04:00,{code}"))
    assert dropped(result) == {"missing_height": (1, [4])}


def test_codes_go_by_column():
    text = table("time,hs,tz,mwd", ISO + ",{h},99.0,{d}").replace("6.5,99.0,99", "6.5,99.0,999")
    result = assert_same_record(text)
    assert (result.sample.directions, result.peaks[0].period) == ([99, None, 99, 99], None)


def test_99_centimetres_is_a_wave():
    assert read(series([98, 99, 100]), units="cm").record.valid == 3


def test_9_99_is_a_code_after_a_leap_and_a_wave_in_a_storm():
    leap = read(series([*calm(9), 9.99, 9.99, *calm(9)]))
    assert (leap.record.maximum, "missing_code_assumed" in warned(leap)) == (1.2, True)
    assert read(series([*calm(9), 4, 7, 9.5, 9.99, 9, 6, 3, *calm(9)])).record.maximum == 9.99


def test_a_code_of_ones_own():
    text = with_line(table(), 4, "1999-12-10 04:00,88.8")
    assert_same_record(text, warnings=["impossible_height"])
    assert_same_record(text, missing_values="0, 88.8")


@pytest.mark.parametrize("cell", ["1.2.3", "broken", "inf", ">5"])
def test_a_height_that_is_no_number_is_reported(cell):
    result = assert_same_record(
        with_line(table(), 4, f"1999-12-10 04:00,{cell}"), warnings=["unreadable_height"]
    )
    assert dropped(result) == {"unreadable_height": (1, [4])}


def test_a_column_of_nothing_but_codes_is_refused():
    assert "missing height in 320" in str(refused(table(row=ISO + ",99.00")))


def test_quality_flags_of_a_known_scale_are_applied():
    text = with_line(table("time,VHM0,VHM0_QC", ISO + ",{h},1"), 4, "1999-12-10 04:00,2.2,4")
    assert dropped(assert_same_record(text)) == {"quality_flag": (1, [4])}
    assert read(text, keep_flagged=True).record.valid == 321


def test_quality_flags_of_an_unknown_scale_get_a_warning():
    assert_same_record(table("time,hs,flag", ISO + ",{h},0"), warnings=["flags_not_applied"])


def test_units_in_a_footer():
    assert_same_record(table(row=ISO + ",{ft}") + "All heights in feet\n", within=1e-9)


def test_a_tenth_of_a_metre_may_be_the_unit_or_the_precision():
    assert refused(table("time,Hs (0.1 m)")).code == "ambiguous_units"


@pytest.mark.parametrize(("first", "second"), [("m", "ft"), ("cm", "m")])
def test_a_unit_that_changes_within_a_file_is_refused(first, second):
    def joined(*units):
        parts = zip(units, (ROWS[:99], ROWS[99:]), strict=True)
        return "".join(table(f"time,hs\nUTC,{unit}", rows=rows) for unit, rows in parts)

    assert refused(joined(first, second)).code == "header_changes"
    assert_same_record(joined("m", "m"))


def test_a_maximum_of_hs_does_not_win_over_a_wave_height():
    assert refused(table("time,Wave height,Hs_max", ISO + ",{h},9")).code == "ambiguous_column"


def test_two_stations_one_after_the_other_get_a_warning():
    text = table("station,time,hs", f"A,{ISO},{{h}}", ROWS[:160]) + table("", f"B,{ISO},{{h}}", ROWS[160:])
    assert_same_record(text, warnings=["labels_differ"])
    assert_same_record(text.replace("B,", "A,"))


def test_a_column_that_says_what_the_values_are():
    text = table("time,parameter,value", ISO + ",Hm0,{h}")
    assert_same_record(text)
    assert_same_record(text.replace("Hm0", "wind speed"), warnings=["column_assumed"])


def test_a_rare_short_row_gets_a_warning_and_many_do_not():
    text = table("time,hs,tz", ISO + ",{h},{p}")
    assert_same_record(text.replace(",7.5", "", 2), warnings=["short_rows"])
    assert_same_record(text.replace(",7.5", "", 200))
