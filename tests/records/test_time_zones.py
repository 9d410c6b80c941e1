from datetime import datetime, timedelta

import pytest

from tests.records.support import HEIGHTS, HOURS, ROWS, START, read, refused, table, warned
from waverisk.records.time.zones import stated_offset_hours, stated_zone

ISO = "{t:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("time (UTC+10)", 10),
        ("Date GMT-8", -8),
        ("time [UTC\u221203:30]", -3.5),
        ("Time (+10:00)", 10),
        ("+0530", 5.5),
        ("UTC + 5.75", 5.75),
        ("time (Z)", 0),
        ("timeUTC", 0),
        ("datetime_utc", 0),
        ("GMT", 0),
        ("Date/Time (AEST)", 10),
        ("Tijd (MET)", 1),
        ("Zeit MEZ", 1),
        ("일시(KST)", 9),
        ("yyyy-mm-dd hh:mm NZST", 12),
        ("# Time zone: PST", -8),
        ("# TIME ZONE HOURS 9.5", 9.5),
        ("Time zone: -5", -5),
        ("timezone,Australia/Brisbane", 10),
        ("timezone: Etc/GMT-10", 10),
        ("All times are in Australian Eastern Standard Time", 10),
        ("Times are 8 hours behind GMT", -8),
        ("Local time (UTC+8)", 8),
        ("Time: CST (UTC+8)", 8),
        ("All times in UTC (local time is UTC+10)", 0),
        ("# Timezone    : MET", 1),
        ("Time zone: Eastern Standard Time (UTC+10)", 10),
        ("Time (Pacific Daylight Time)", -7),
        ("Times in UTC - 10 min means", 0),
        ("time_utc_plus_10", 10),
        ("Times are AEST, no daylight saving", 10),
        ("Downloaded 2024-03-01 10:00 AEDT. Times are in UTC", 0),
    ],
)
def test_a_stated_zone_is_read(text, hours):
    assert stated_offset_hours(["Buoy 7", text]) == hours


@pytest.mark.parametrize(
    "text",
    [
        "time (CST)",
        "Time IST",
        "Date (BST)",
        "local_time",
        "Time (LST/LDT)",
        "Time (CET/CEST)",
        "Time (GMT/BST)",
        "Times are local, not UTC",
        "Time zone: Europe/Paris",
        "Time zone: Mountain",
        "Time (PHT)",
        "Times in PST with daylight saving",
    ],
)
def test_an_ambiguous_zone_is_not_guessed(text):
    assert stated_zone([text]).hours is None


@pytest.mark.parametrize(
    "text",
    [
        "time",
        "Data from MET Norway",
        "Time series: Met Office",
        "Time series of Key West",
        "Date of survey, 4.5 WEST",
        "Position (-33.8, 151.2)",
        "-9999",
        "UTM zone 31",
        "Sensor offset: -0.35",
        "Datum: local",
        "File created at time 2024-03-01 10:00 UTC",
        "Time of deployment 2019-03-01 10:00 AEST",
        "Local name of the station",
    ],
)
def test_other_words_are_no_zone(text):
    assert stated_zone([text]) is None


def test_est_is_australian_beside_an_australian_name():
    assert stated_offset_hours(["Date (EST)"]) == -5
    assert stated_offset_hours(["Date (EST)", "Manly Hydraulics Laboratory"]) == 10


def hours_ahead(*contents, **options):
    """How far the first time as written is ahead of the result's, and what the table says of that."""
    result = read(*contents, **options)
    start = datetime.fromisoformat(result.record.start.removesuffix("Z"))
    assert (START - start) / timedelta(hours=1) == (result.record.tables[0].utc_offset_hours or 0)
    return result.record.tables[0].utc_offset_hours, set(warned(result)) - {"threshold_assumed"}


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        (table(), None),
        (table("Date/Time (AEST),hs"), 10),
        (table("date,time (UTC-3:30),hs", "{t:%Y-%m-%d,%H:%M},{h}"), -3.5),
        (table("time,hs\nUTC,m"), 0),
        (table("# Times are in NZST\ntime,hs"), 12),
        (table() + "All times: GMT+8\n", 8),
        (table("latitude,utc_offset_seconds,timezone\n-33,36000,Australia/Sydney\n\ntime,hs"), 10),
        (table("Year,Month,Day,Hour_AEST,hs", "{t:%Y,%m,%d,%H},{h}"), 10),
        (table("time_local,time_utc,hs", "{t:%Y-%m-%d %H}:30," + ISO + ",{h}"), 0),
        (table("date time hs", ISO + " AWST {h}"), 8),
        (table("time,tz,hs", ISO + ",JST,{h}"), 9),
        (table("time,hs,time zone", ISO + ",{h},jst").replace("jst", "", 1), 9),
        (table("time,UTC offset,hs", ISO + ",-5,{h}"), -5),
        (table("time,tz,hs", ISO + ",7,{h}"), None),
        (table("time (AEST),hs", ISO + "+10:00,{h}"), 10),
        (table("time,hs", ISO + " ACST,{h}"), 9.5),
        (table("time,WVHT,DPD", ISO + ",{h},{p}"), 0),
        (table("time (PST),WVHT,DPD", ISO + ",{h},{p}"), -8),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_zone_is_read_wherever_it_stands(text, hours):
    assert hours_ahead(text) == (hours, set())
    assert hours_ahead(text, utc_offset_hours=hours or 0) == (hours or 0, set())


def test_a_zone_column_follows_summer_time():
    text = table("time,tz_cd,hs", ISO + ",EST,{h}", ROWS[:99]) + table("", ISO + ",EDT,{h}", ROWS[99:])
    record = read(text).record
    assert record.start == f"{(START + timedelta(hours=5)).isoformat()}Z"
    assert record.end == f"{(ROWS[-1].time + timedelta(hours=4)).isoformat()}Z"


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        (table("time (CST),hs"), None),
        (table("time,hs,timezone", ISO + ",{h},ship"), None),
        (table("time,hs", ISO + " CST,{h}"), -6),
    ],
    ids=[1, 2, 3],
)
def test_an_ambiguous_zone_warns_until_the_option_settles_it(text, read_as):
    assert hours_ahead(text) == (read_as, {"time_zone_assumed"})
    assert hours_ahead(text, utc_offset_hours=8) == (8, set())


def test_the_option_may_overrule_a_custom_but_not_the_file():
    ndbc = table("time,WVHT,DPD", ISO + ",{h},{p}")
    assert hours_ahead(ndbc, utc_offset_hours=-5) == (-5, {"time_zone_overridden"})
    for text in (table("time (AEST),hs"), table("time,hs", ISO + "Z,{h}"), "hs\n1\n2\n3\n"):
        assert refused(text, utc_offset_hours=-5).pointer == "/utc_offset_hours"


def test_files_of_known_and_unknown_zone_warn_until_the_option_gives_the_unknown():
    files = table(rows=ROWS[:99]), table("time (UTC),hs", rows=ROWS[99:])
    assert hours_ahead(*files) == (None, {"time_zone_assumed"})
    assert hours_ahead(*files, utc_offset_hours=2) == (2, set())
    assert read(*files, utc_offset_hours=2).record.end == f"{ROWS[-1].time.isoformat()}Z"


def test_years_are_not_shifted():
    text = "# Time zone: AEST\nyear,hs\n" + "".join(f"{2000 + n},{4 + n / 10}\n" for n in range(12))
    assert read(text).record.start == "2000-01-01T00:00:00Z"


@pytest.mark.parametrize(
    ("origin", "attributes", "hours"),
    [
        ("06", {}, None),
        ("06:00 UTC", {}, 0),
        ("6:0:0 -6:00", {}, -6),
        ("06:00:00.0 +10", {}, 10),
        ("06:00 AEST", {}, 10),
        ("06:00", {"time_zone": "UTC+8"}, 8),
        ("06:00", {"long_name": "time (JST)", "local_time_zone": "10"}, 9),
    ],
)
def test_the_zone_and_the_origin_of_netcdf(netcdf, in_process, origin, attributes, hours):
    time = ("time",), HOURS - 6, "i4", {"units": f"hours since 1900-01-01 {origin}", **attributes}
    path = netcdf(time=time, hs=(("time",), HEIGHTS, "f4", {}))
    assert hours_ahead(path.read_bytes()) == (hours, set())
