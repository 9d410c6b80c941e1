from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.records.support import (
    ROWS,
    Row,
    assert_same_record,
    dropped,
    read,
    refused,
    table,
    warned,
    with_line,
)

DAY_FIRST, MONTH_FIRST = "{t:%d/%m/%Y %H:%M},{h}", "{t:%m/%d/%Y %H:%M},{h}"


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dt%H:%M:%Sz",
        "%Y-%m-%d %H:%M:%S.000000000+00:00",
        "%Y-%m-%d %H:%M UTC",
        "%Y-%m-%d-%H",
        "%Y/%m/%d %-H:%M",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d.%H%M%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %H:%M",
        "%d.%m.%Y %H.%M",
        "%d-%m-%y %H:%M",
        "%y/%m/%d %H:%M",
        "%-m/%-d/%y %-I:%M %p",
        "%-m/%-d/%Y %-I:%M:%S\u202f%p",
        "%d/%m/%Y %-I%P",
        "%d-%b-%Y %H:%M:%S",
        "%d%b%y:%H:%M",
        '"%B %-d, %Y %I:%M %p"',
        '"%a, %d %b %Y %H:%M:%S GMT"',
        "%a %b %d %H:%M:%S %Y",
    ],
)
def test_spellings(spelling):
    assert_same_record(table(row=f"{{t:{spelling}}},{{h}}"))


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("Date,Time", "%d/%m/%Y,%H:%M"),
        ("Time,Date", "%H:%M:%S,%Y-%m-%d"),
        ("Date,Time", "%m/%d/%Y,%I:%M %p"),
        ("Date,Time,AM/PM", "%m/%d/%Y,%I:%M,%p"),
        ("Date,Time", "%Y%m%d,%H%M"),
        ("Date,Time", "%Y%m%d,%H%M%S"),
        ("Date,Hour", "%Y-%m-%d,%-H"),
        ("Date,Time", "%Y-%m-%d 00:00:00,%H:%M"),
        ("Year,Month,Day,Hour", "%Y,%-m,%-d,%-H"),
        ("day,month,year,hour,minute", "%d,%m,%y,%H,%M"),
        ("Year,Month,Day,Hour", "%Y,%b,%d,%H"),
        ("Jahr,Monat,Tag,Uhrzeit", "%Y,%m,%d,%H:%M"),
        ("year,doy,hour", "%Y,%j,%H"),
        ("", "%Y,%m,%d,%H"),
        ("", "%y,%m,%d,%H,%M"),
        ("", "%d.%m.%Y,%H:%M"),
    ],
)
def test_separate_columns(header, spelling):
    assert_same_record(table(header and f"{header},Hs", f"{{t:{spelling}}},{{h}}"))


@pytest.mark.parametrize(
    ("header", "origin", "unit"),
    [
        ("time", datetime(1970, 1, 1), timedelta(seconds=1)),
        ("timestamp", datetime(1970, 1, 1), timedelta(milliseconds=1)),
        ("Date", datetime(1899, 12, 30), timedelta(days=1)),
        ("time (hours since 1900-01-01 06:00)", datetime(1900, 1, 1, 6), timedelta(hours=1)),
    ],
)
def test_counts_of_time(header, origin, unit):
    assert_same_record(f"{header},hs\n" + "".join(f"{(r.time - origin) / unit},{r.height}\n" for r in ROWS))


def test_zones_become_utc_also_where_the_offset_changes():
    zones = [timezone(timedelta(hours=hours)) for hours in (-3.5, 10)]
    local = [r.time.replace(tzinfo=timezone(timedelta())).astimezone(zones[r.time.year % 2]) for r in ROWS]
    assert_same_record(
        table(row="{t},{h}", rows=[Row(t, r.height) for t, r in zip(local, ROWS, strict=True)])
    )


def test_midnight_as_a_bare_date_or_as_hour_24():
    assert_same_record(table().replace(" 00:00", ""))
    assert_same_record(table().replace("1999-12-15 00:00", "1999-12-14 24:00"))


def test_time_columns_chooses_between_two_times():
    text = table("issued,valid,hs", "{t:%Y-%m-%d} 00:00,{t:%Y-%m-%d %H:%M},{h}")
    assert_same_record(text, time_columns="valid")
    assert_same_record(table("a,b,c,d,hs", "{t:%Y,%m,%d,%H},{h}"), time_columns="1,2,3,4")


def test_dates_that_fit_two_orders_need_the_option():
    text = table(row=DAY_FIRST, rows=[r for r in ROWS if r.time.year == 2000 and r.time.day < 12])
    error = refused(text)
    assert (error.code, error.pointer) == ("ambiguous_dates", "/date_order")
    assert read(text, date_order="day_first").record.end == "2000-01-11T21:00:00Z"
    assert read(text, date_order="month_first").record.end == "2000-11-01T21:00:00Z"


def test_a_date_order_that_does_not_fit_is_refused():
    assert refused(table(row=DAY_FIRST), date_order="month_first").code == "unreadable_time"


@pytest.mark.parametrize("change", [100, 176, 200, 260])
def test_an_order_that_changes_midway_is_followed(change):
    text = table(row=MONTH_FIRST, rows=ROWS[:change]) + table("", DAY_FIRST, ROWS[change:])
    assert_same_record(text, warnings=["date_order_changes"])


def test_orders_that_are_mixed_without_a_thread_are_refused():
    text = table(row=MONTH_FIRST, rows=ROWS[::2]) + table("", DAY_FIRST, ROWS[1::2])
    assert refused(text).code == "mixed_date_order"


def test_dates_that_a_spreadsheet_has_half_swapped_are_refused():
    rows = (table("", DAY_FIRST if r.time.day > 12 else "{t:%Y-%d-%m %H:%M},{h}", [r]) for r in ROWS)
    assert "spreadsheet" in str(refused("time,hs\n" + "".join(rows)))


def test_a_twelve_hour_clock_without_am_and_pm_is_refused():
    assert "AM and PM" in str(refused(table(row="{t:%Y-%m-%d %I:%M},{h}")))


@pytest.mark.parametrize("time", ["1999-02-30 00:00", "1999-12-11 25:00", "yesterday", ""])
def test_a_time_that_does_not_exist_is_dropped_and_reported(time):
    result = assert_same_record(with_line(table(), 7, f"{time},8.0"), warnings=["unreadable_time"])
    assert dropped(result) == {"unreadable_time": (1, [7])}


def test_a_mistyped_year_adds_no_observed_time():
    result = read(with_line(table(), 7, "1099-12-11 01:00,1.0"))
    assert result.record.observed_years == read(table()).record.observed_years
    assert "low_coverage" in warned(result)


@pytest.mark.parametrize("header", ["time", "year,month,day"])
def test_a_hindcast_of_ten_thousand_years(header):
    days = np.concatenate([np.datetime64(f"{year:04}-03-01") + np.arange(3) for year in range(1, 10_501, 7)])
    dates = np.datetime_as_string(days)
    rows = (f"{d if header == 'time' else d.replace('-', ',')},{1 + n % 3}\n" for n, d in enumerate(dates))
    result = read(f"{header},hs\n" + "".join(rows), threshold=2.5)
    assert (result.record.start, result.record.end) == ("0001-03-01T00:00:00Z", "10494-03-03T00:00:00Z")
    assert (len(result.peaks), result.record.observed_years) == (1500, pytest.approx(3000 / 365.25))


@given(st.datetimes(datetime(1941, 1, 1), datetime(2038, 1, 1)), st.sampled_from(["%d/%m/%y", "%m/%d/%Y"]))
def test_any_forty_days_settle_order_and_century(start, spelling):
    times = [start.replace(second=0, microsecond=0) + timedelta(hours=12 * n) for n in range(80)]
    record = read(table(row=f"{{t:{spelling} %H:%M}},{{h}}", rows=[Row(t, 1.0) for t in times])).record
    assert (record.start, record.end) == (f"{times[0].isoformat()}Z", f"{times[-1].isoformat()}Z")
