import pytest

from waverisk.records.time.zones import stated_offset_hours, stated_zone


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
        "Local name of the station",
    ],
)
def test_other_words_are_no_zone(text):
    assert stated_zone([text]) is None


def test_est_is_australian_beside_an_australian_name():
    assert stated_offset_hours(["Date (EST)"]) == -5
    assert stated_offset_hours(["Date (EST)", "Manly Hydraulics Laboratory"]) == 10
