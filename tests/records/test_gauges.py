"""Tide gauges through /records/water-levels, on synthetic files and real ones."""

import gzip
import io
import re
import zipfile
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from tests.support import codes
from tests.tides import HOUR, START, YEAR, hourly, stamps, table, tide_at

TIMES = START + 900 * np.arange(96 * 40)
TIDE = tide_at(TIMES)
LEVELS = TIDE + 0.8 * np.exp(-(((TIMES - TIMES[2000]) / (40 * HOUR)) ** 4))
PLAIN = table("time (UTC),water level (m),predicted (m)", TIMES, LEVELS, TIDE)
BODC_HEAD = """Port:              P001
Site:              Invented Harbour
Latitude:          55.0
Datum information: The data refer to Admiralty Chart Datum (ACD)
  Cycle    Date      Time    ASLVBG02   Residual
 Number yyyy mm dd hh mi ssf          f          f
"""
GESLA_HEAD = """# SITE NAME Invented_Harbour
# LATITUDE 55.0
# TIME ZONE HOURS 2
# DATUM INFORMATION Chart datum
# COLUMN 3 Observed sea level (m)
"""


@pytest.fixture
def post(client):
    def send(*contents, status=200, name="gauge.txt", **form):
        response = client.post(
            "/v1/records/water-levels", files=[("files", (name, c)) for c in contents], data=form
        )
        assert response.status_code == status, response.text
        return response.json()

    return send


def slashed(times):
    return [stamp.replace("-", "/") + ":00" for stamp in stamps(times)]


def assert_is_the_storm(result, within=0.002):
    assert result["maximum_skew_surge"] == pytest.approx(0.8, abs=within)
    assert result["maximum_level"] == pytest.approx(LEVELS.max(), abs=0.002)
    assert result["tide_count"] == 77
    assert result["gauge"]["start"] == "2005-01-01T00:00:00Z"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(PLAIN.encode()),
        table("time (UTC),water level (cm),predicted (cm)", TIMES, 100 * LEVELS, 100 * TIDE),
        table(
            "Date Time (UTC-5),Verified (ft),Predicted (ft)", TIMES - 5 * HOUR, LEVELS / 0.3048, TIDE / 0.3048
        ),
        table("time (UTC),residual (m),sea level (m)", TIMES[::-1], (LEVELS - TIDE)[::-1], LEVELS[::-1]),
    ],
    ids=["plain", "decimal comma", "utf-16", "gzip", "centimetres", "feet and a zone", "residual, backwards"],
)
def test_one_gauge_in_any_form(post, content):
    assert_is_the_storm(post(content))


@pytest.mark.parametrize("mean", [0, 3], ids=["about the mean", "all above a metre"])
@pytest.mark.parametrize("mark", [",", "."])
def test_millimetres_with_a_mark_between_thousands(post, mean, mark):
    def cells(metres):
        return [f"{round(1000 * (z - 3 + mean)):,}".replace(",", mark) for z in metres]

    rows = [*zip(stamps(TIMES), cells(LEVELS), cells(TIDE), strict=True)]
    rows[10] = rows[10][0], f"-32{mark}767", rows[10][2]
    result = post("time (UTC);water level (mm);predicted (mm)\n" + "\n".join(map(";".join, rows)))
    assert result["maximum_level"] == pytest.approx(LEVELS.max() - 3 + mean, abs=0.002)
    assert result["maximum_skew_surge"] == pytest.approx(0.8, abs=0.002)
    assert result["gauge"]["dropped"] == {"missing_level": 1}


@pytest.mark.parametrize("spelling", ["({})", "{}-"])
def test_negative_levels_that_cannot_be_read_are_not_lost_in_silence(post, spelling):
    text = re.sub(r",-(.*)", "," + spelling.format(r"\1"), table("time,water level (m)", TIMES, LEVELS - 3))
    assert "a minus sign before negative levels" in post(text, status=422)["detail"]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("2005-01-01 02:30,about 3,3", "unreadable_level"),
        ("2005-01-01 02:30,888,3", "impossible_level"),
        ("2005-01-01 02:30,3,1,3,1", "wrong_cell_count"),
        ("2005-01-01 92:30,3,3", "unreadable_time"),
    ],
)
def test_a_faulty_row_is_dropped_with_a_warning_that_names_its_line(post, row, reason):
    header, *rows = PLAIN.splitlines()
    rows[10] = row
    result = post("\n".join([header, *rows[2000:], header]), "\n".join([header, *rows[:2000]]))
    assert_is_the_storm(result)
    assert result["gauge"]["dropped"] == {"not_data": 1, reason: 1}
    (message,) = (w["message"] for w in result["warnings"] if w["code"] == "gauge_rows_dropped")
    assert "line 12 of gauge.txt" in message


def test_many_rows_with_neither_a_time_nor_a_level_are_refused(post):
    lines = PLAIN.splitlines()
    lines[3000:] = ["damaged,,"] * len(lines[3000:])
    assert "a time that cannot be read, first on line 3001" in post("\n".join(lines), status=422)["detail"]


def test_files_and_archive_members_join(post):
    header, *rows = PLAIN.splitlines(keepends=True)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("a.csv", header + "".join(rows[:1500]))
        members.writestr("b.csv", header + "".join(rows[1500:2510]))
    result = post(header + "".join(rows[2500:]), archive.getvalue())
    assert_is_the_storm(result)
    assert result["gauge"]["dropped"] == {"repeated_time": 10}


def test_bodc_marks_rule_values_out(post):
    cells = [f"{z:10.4f}  {z - t:9.4f} " for z, t in zip(LEVELS, TIDE, strict=True)]
    cells[10], cells[11] = "    7.0000M    3.0000M", "  -99.0000N  -99.0000N"
    rows = [f"{n + 1:6}) {stamp} {cells[n]}\n" for n, stamp in enumerate(slashed(TIMES))]
    result = post(BODC_HEAD + "".join(rows))
    assert_is_the_storm(result)
    assert result["datum"] == "Admiralty Chart Datum (ACD)"
    assert result["gauge"]["dropped"] == {"quality_flag": 2}
    assert "flagged_level_dropped" in codes(result)
    assert post(BODC_HEAD + "".join(rows), keep_flagged_levels=True)["maximum_level"] == 7


def test_gesla_flags_and_zone_and_a_tide_of_our_own(post):
    cells = [f"{level:10.4f} 1 1" for level in LEVELS]
    cells[10:13] = ["    7.0000 4 1", "    7.0000 1 0", "  -99.9999 5 0"]
    result = post(GESLA_HEAD + "".join(f"{s} {cells[n]}\n" for n, s in enumerate(slashed(TIMES + 2 * HOUR))))
    assert result["gauge"]["tide_source"] == "harmonic_analysis"
    # In forty days the storm itself lifts the mean level by 0.06 m, and leaks a little into the other terms.
    assert_is_the_storm(result, within=0.1)


def test_harmonic_analysis_of_a_year_recovers_the_surge(post):
    times = hourly(1)
    surge = 0.8 * np.exp(-(((times - times[5000]) / (20 * HOUR)) ** 4))
    result = post(table("time (UTC),water level (m)", times, tide_at(times, k1=0.2) + surge))
    assert result["maximum_skew_surge"] == pytest.approx(0.8, abs=0.04)


def test_a_clock_on_summer_time_makes_no_surge(post):
    times, zone = hourly(1), ZoneInfo("America/New_York")
    local = times + [int(datetime.fromtimestamp(t, zone).utcoffset().total_seconds()) for t in times.tolist()]
    result = post(table("time,water level (m)", local, tide_at(times)), level_utc_offset_hours=-5)
    assert "daylight_saving" in codes(result)
    assert datetime.fromisoformat(result["gauge"]["start"]) == datetime(2005, 1, 1, tzinfo=UTC)
    assert result["maximum_skew_surge"] < 0.02


def test_what_a_file_leaves_open_is_asked_for_and_the_remedy_works(post):
    bare = table("time,a,b", TIMES, LEVELS / 0.3048, TIDE / 0.3048)
    assert "level_column" in post(bare, status=422)["detail"]
    options = {"level_column": "a", "tide_column": "b"}
    assert "level_units" in post(bare, status=422, **options)["detail"]
    options["level_units"] = "ft"
    assert {"datum_unknown", "time_zone_assumed"} <= codes(post(bare, **options))
    result = post(bare, **options, datum="MLLW", level_utc_offset_hours=0)
    assert_is_the_storm(result)
    assert codes(result) == {"no_extreme_levels"}


@pytest.mark.parametrize(
    ("contents", "says"),
    [
        ([""], "empty"),
        (["time,water level (m)\n" + ",\n".join(stamps(TIMES))], "no numbers in water level"),
        ([table("time,water level (m)", TIMES[::96], LEVELS[::96])], "does not follow the tide"),
        (["# Datum: MLLW\n" + PLAIN, "# Datum: NAVD88\n" + PLAIN], "more than one datum"),
        ([table("time,water level (m)", TIMES, 100 * LEVELS)], "level_units"),
        (
            [
                table(
                    "time,water level (m),predicted (m)",
                    hourly(1),
                    *[tide_at(hourly(1)) + up for up in (2, 0)],
                )
            ],
            "datum",
        ),
    ],
    ids=["empty", "empty column", "daily", "two datums", "wrong unit", "prediction on another datum"],
)
def test_refusals_name_the_cause(post, contents, says):
    assert says in post(*contents, status=422)["detail"]


def test_a_spike_and_a_change_of_datum_are_warned_of(post):
    spiked = LEVELS + 2 * (np.arange(TIMES.size) == 500)
    assert "suspected_spike" in codes(post(table("time,water level (m),predicted (m)", TIMES, spiked, TIDE)))
    times = hourly(4)
    tide = tide_at(times) + (times > START + 2 * YEAR)
    surge = np.random.default_rng(0).normal(0, 0.05, times.size)
    worst = post(table("time,water level (m),predicted (m)", times, tide + surge, tide))["warnings"][0]
    assert (worst["code"], worst["severity"]) == ("datum_shift", "critical")


def test_our_tide_gives_the_surges_of_bodcs_own(post, shared):
    text = gzip.decompress((shared / "data/gauges/bodc-aberdeen-2005.txt.gz").read_bytes()).decode()
    rows = [line.split() for line in text.splitlines()[11:]]
    levels = "".join(f"{row[1]} {row[2]},{row[3]}\n" for row in rows if row[3][-1].isdigit())
    theirs, ours = (
        np.array([tide["skew_surge"] for tide in post(content)["high_waters"]])
        for content in (text, "time (UTC),water level (m)\n" + levels)
    )
    assert (ours - theirs).std() < 0.08


def test_portland_agrees_with_its_own_highest_levels(post, shared, answer):
    path = shared / "data/gauges/portland-8418150-high-low.csv"
    result = post(path.read_bytes(), level_units="ft", datum="MLLW", level_utc_offset_hours=-5)
    assert result["tide_count"] / result["gauge"]["observed_years"] == pytest.approx(705.8, abs=2)
    # The highest of five years lies between the 1-year and the 100-year level in 19 records of 20.
    one, _, _, hundred, _ = (row["value"] for row in result["still_water_levels"])
    assert one < result["maximum_level"] < hundred
    assert answer("/fits", sample=result["sample"], distribution="generalized_pareto")["kind"] == "fit"


def test_three_days_of_a_hurricane_give_their_maximum_and_no_extremes(post, shared):
    result = post((shared / "data/gauges/coops-8729108-6min.csv").read_bytes(), level_units="ft")
    assert result["gauge"]["tables"][0]["producer"] == "NOAA CO-OPS"
    assert result["still_water_levels"] == []
    assert {"tide_unknown", "no_extreme_levels"} <= codes(result)


def test_a_unit_in_another_language_and_a_datum_before_further_cells(post):
    text = "Datum,CD,checked\n" + table("time (UTC),water level (pieds)", TIMES, LEVELS / 0.3048)
    result = post(text)
    assert result["maximum_level"] == pytest.approx(LEVELS.max(), abs=0.002)
    assert result["datum"] == "CD"
