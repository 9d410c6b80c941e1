"""Quality flags. The record's highest value, 6.5 m, carries the flag under test; the next is 6.2 m."""

import numpy as np
import pytest

from tests.records.producer_layouts import ISO, LAYOUTS
from tests.records.support import HEIGHTS, ROWS, THRESHOLD, TIME, dropped, read, refused, warned

pytestmark = pytest.mark.usefixtures("in_process")
IS_TOP = HEIGHTS == 6.5


def flagged(header, usual, top, row=ISO + ",{h},{flag}"):
    lines = [row.format(t=r.time, h=r.height, flag=top if r.height == 6.5 else usual) for r in ROWS]
    return "\n".join([header, *lines, ""])


def severities(result):
    return {warning.code: warning.severity for warning in result.warnings}


@pytest.mark.parametrize(
    ("flag", "maximum"), [*((flag, 6.5) for flag in "01567"), *((flag, 6.2) for flag in "349")]
)
def test_the_meds_scale(flag, maximum):
    result = read(flagged("DATE,VCAR,Q_FLAG", 1, flag))
    assert result.record.maximum == maximum
    assert set(warned(result)) == ({"peaks_off_position"} if flag == "7" else set())


@pytest.mark.parametrize(
    ("flag", "peak"),
    [
        (0, (6.5, 10, 123)),
        (1, (6.2, 10, 123)),
        (2, (6.5, None, None)),
        (3, (6.5, 10, None)),
        (5, (6.5, 10, 123)),
        (8, (6.5, 10, 123)),
        (9, (6.2, 10, 123)),
    ],
)
def test_each_flag_of_the_channel_coastal_observatory_is_about_its_own_quantity(flag, peak):
    text = LAYOUTS["Channel Coastal Observatory"].text().replace("-1.2,0,6.5,", f"-1.2,{flag},6.5,")
    found = read(text, threshold=6, period_column="Tp").peaks[0]
    assert (found.value, found.period, found.direction) == peak


@pytest.mark.parametrize(
    ("header", "usual", "top", "maximum"),
    [
        ("time,hs,hs_qartod", 2, 3, 6.2),
        ("time,hs,hs_qc", 1, 2, 6.5),
        ("time,VHM0,VHM0_QC", 0, 4, 6.2),
        ("time,VHM0,VHM0_QC", 1, 8, 6.5),
        ("time,VHM0,VAVH_QC", 1, 4, 6.5),
        ("time,hs,sst_qc", 1, 4, 6.5),
        ("time,hs,hmax_qc", 1, 4, 6.5),
        ("time,Hs,Flag Hs", "1.0", "4.0", 6.2),
        ("time,hs,quality", "good", "suspect", 6.2),
        ("time,hs,quality", "good", "not evaluated", 6.5),
        ("time,hs,status", "OK", "BAD", 6.2),
        ("time,hs,status", "final", "draft", 6.5),
        ("time,hs,hs_ok", 1, 0, 6.2),
        ("time,hs,valid", True, False, 6.2),
        ("time,hs,is_bad", 0, 1, 6.2),
        ("time,hs,data_ok", "yes", "no", 6.2),
        ("time,hs,battery_ok", "yes", "no", 6.5),
        ("time,hs,source", "buoy", "hindcast", 6.5),
        ("time,hs,QV:SEADATANET", 1, 4, 6.2),
    ],
)
def test_scales_and_subjects(header, usual, top, maximum):
    result = read(flagged(header, usual, top))
    assert (result.record.maximum, warned(result)) == (maximum, {})


@pytest.mark.parametrize(
    ("name", "usual", "top", "maximum", "code"),
    [
        ("source", "buoy", "interpolated", 6.2, "filled_values_dropped"),
        ("status", 0, 1, 6.5, "flags_not_applied"),
        ("remarks", "", "sensor fault", 6.5, "flags_not_applied"),
    ],
)
def test_flags_under_other_names_are_not_passed_over(name, usual, top, maximum, code):
    result = read(flagged(f"time,hs,{name}", usual, top))
    assert result.record.maximum == maximum
    assert code in warned(result)


def test_the_flag_of_a_period_blanks_only_the_period():
    result = read(flagged("time,hs,tp,tp_qc", 1, 4, ISO + ",{h},9,{flag}"), threshold=5)
    assert [(peak.value, peak.period) for peak in result.peaks] == [(6.5, None), (5.02, 9)]


@pytest.mark.parametrize(("cells", "peak"), [("{flag},9,1", (6.2, 9)), ("1,9,{flag}", (6.5, None))])
def test_flags_with_one_name_are_about_the_column_before_them(cells, peak):
    found = read(flagged("time,hs,QC,tp,QC", 1, 4, ISO + ",{h}," + cells), threshold=6).peaks[0]
    assert (found.value, found.period) == peak


def test_a_scale_that_is_only_likely_is_applied_with_a_warning():
    result = read(flagged("time,hs,flag", 1, 4))
    assert (result.record.maximum, set(warned(result))) == (6.2, {"flag_scale_assumed"})


@pytest.mark.parametrize(("usual", "top"), [("0", "1"), ("G", "Y"), ("", "X"), ("10", "30")])
@pytest.mark.parametrize("name", ["flag", "hs_flag"])
def test_an_unknown_flag_among_the_peaks_is_critical_until_good_flags_is_set(name, usual, top):
    text = flagged(f"time,hs,{name}", usual, top)
    result = read(text, threshold=THRESHOLD)
    assert (result.record.maximum, severities(result)["flagged_peaks"]) == (6.5, "critical")
    assert "Set good_flags" in warned(result)["flagged_peaks"]
    result = read(text, good_flags=usual or "blank")
    assert (result.record.maximum, warned(result), dropped(result)["quality_flag"][0]) == (6.2, {}, 1)
    assert warned(read(text, keep_flagged=True)) == {}


def test_an_unknown_flag_away_from_the_peaks_is_not_critical():
    text = flagged("time,hs,flag", 0, 0).replace(",1.0,0", ",1.0,1")
    assert set(warned(read(text, threshold=THRESHOLD))) == {"flags_not_applied"}


def test_flags_under_a_name_that_says_nothing():
    text = flagged("time,hs,c7", "A", "B")
    assert "c7" in str(refused(text, good_flags="A"))
    assert "A in 319, B in 1" in str(refused(text, flag_column="c7", good_flags="1"))
    assert read(text, flag_column="c7", good_flags="A").record.maximum == 6.2


def test_a_rejected_value_does_not_return_from_an_unchecked_copy():
    unchecked = flagged("time,hs", "", "", ISO + ",{h}")
    assert read(flagged("time,hs,hs_qc", 1, 4), unchecked).record.maximum == 6.2


@pytest.mark.parametrize(
    ("attributes", "usual", "top", "maximum"),
    [
        (
            {
                "flag_values": [0, 1, 2],
                "flag_meanings": "quality_good sensor_nonfunctional outside_valid_range",
            },
            0,
            2,
            6.2,
        ),
        ({"flag_values": [1, 2, 4], "flag_meanings": "good not_evaluated bad"}, 1, 2, 6.5),
        ({"flag_values": [1, 2, 3], "flag_meanings": "good probably_good probably_bad"}, 2, 3, 6.2),
        ({"flag_values": [4, 1], "flag_meanings": "good bad"}, 4, 1, 6.2),
        ({"flag_masks": [1, 2, 4], "flag_meanings": "interpolated spike sst_fault"}, 0, 5, 6.5),
        ({"flag_masks": [1, 2, 4], "flag_meanings": "interpolated spike sst_fault"}, 1, 3, 6.2),
        (
            {"flag_masks": [3, 3, 4], "flag_values": [1, 2, 4], "flag_meanings": "good bad adjusted"},
            5,
            6,
            6.2,
        ),
    ],
)
def test_cf_flag_meanings_and_masks(netcdf, attributes, usual, top, maximum):
    path = netcdf(
        time=TIME,
        hs=(("time",), HEIGHTS, "f4", {"ancillary_variables": "q"}),
        q=(("time",), np.where(IS_TOP, top, usual), "i1", attributes),
    )
    result = read(path)
    assert (result.record.maximum, result.record.valid, warned(result)) == (
        maximum,
        319 + (maximum == 6.5),
        {},
    )
