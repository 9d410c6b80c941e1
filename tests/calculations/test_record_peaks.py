import hashlib
import subprocess
import sys
from datetime import datetime, timedelta

import pytest

from tests.records.support import STORMS, YEARS, calm, read, refused, series, table, warned

VALUES = [4.1, 5.25, 6.3, 4.0]


@pytest.fixture
def upload(client):
    def post(*contents, **form):
        files = [("files", (f"part{n}.csv", content)) for n, content in enumerate(contents)]
        return client.post("/v1/records/peaks", files=files, data=form)

    return post


def test_the_route_gives_peaks_a_rate_and_a_sample(upload):
    result = upload(table(), threshold=3, column="").json()
    assert (result["kind"], result["events_per_year"]) == ("peaks", pytest.approx(4 / YEARS))
    sample = result["sample"]
    assert (sample["kind"], sample["values"], sample["threshold"]) == ("peaks", list(STORMS.values()), 3)
    assert sample["times"][0] == pytest.approx(1999 + 348 / 365, abs=1e-7)
    assert result["record"]["files"][0]["sha256"] == hashlib.sha256(table().encode()).hexdigest()


@pytest.mark.parametrize(
    ("contents", "form", "pointer"),
    [
        ([], {"threshold": 3}, "/files"),
        ([b""], {}, "/files"),
        ([bytes(range(256))], {}, "/files"),
        ([table()], {"threshold": "nan"}, "/threshold"),
        ([table()], {"treshold": 3}, "/treshold"),
        ([table()], {"latitude": 54}, "/longitude"),
        ([table()], {"latitude": 54, "longitude": 3}, "/latitude"),
        ([table()], {"sheet": "1"}, "/sheet"),
        ([table()], {"missing_values": "none"}, "/missing_values"),
        ([table()], {"column": "1"}, "/column"),
        ([table()], {"min_coverage": 0.5}, "/min_coverage"),
        ([table()], {"sample_kind": "annual_maxima", "threshold": 3}, "/threshold"),
    ],
)
def test_bad_uploads_get_a_422_that_points_at_the_remedy(upload, contents, form, pointer):
    response = upload(*contents, **form)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)


def test_the_example_record_says_that_it_is_synthetic_and_reads_cleanly(client, upload):
    text = client.get("/v1/records/example").text
    record = upload(text).json()["record"]
    assert text.startswith("# Synthetic")
    assert (record["dropped"], record["gap_count"], len(record["coverage"])) == ([], 2, 30)


@pytest.mark.system
def test_the_service_does_not_load_the_heavy_readers():
    check = "import sys, waverisk.api.app; sys.exit(bool({'netCDF4', 'python_calamine'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_without_a_threshold_it_says_which_it_took():
    result = read(series([round(1 + step / 100, 2) for step in range(101)]))
    assert (result.threshold, "1%" in result.threshold_reason) == (1.99, True)


def test_no_storms_is_an_answer_with_a_warning():
    result = read(table(), threshold=6.5)
    assert (result.peaks, result.events_per_year, "no_storms" in warned(result)) == ([], 0, True)


def four_years(absent=()):
    """Six-hourly from July 2001, with a storm across New Year 2003 and one on each 1 March."""
    start = datetime(2001, 7, 1)
    heights = calm(4 * 1461)
    course = (2.2, 4.0, 7.0, 6.9, 4.0, 2.2)  # from 31 December, 06:00
    storms = {datetime(2002, 12, 31, 6) + timedelta(hours=6 * n): each for n, each in enumerate(course)}
    for time, height in (storms | {datetime(2002 + n, 3, 1): 2.0 + n / 10 for n in range(4)}).items():
        heights[int((time - start).total_seconds()) // 21_600] = height
    return series([None if step in absent else height for step, height in enumerate(heights)], start, hours=6)


def test_calendar_years_leave_out_the_ends_and_can_count_one_storm_twice():
    result = read(four_years(), sample_kind="annual_maxima")
    assert (result.sample.values, [year.year for year in result.years_left_out]) == (
        [7, 6.9, 2.2],
        [2001, 2005],
    )
    assert warned(result).keys() == {"years_left_out", "storm_in_two_years"}


def test_years_start_in_the_chosen_month():
    result = read(four_years(), sample_kind="annual_maxima", year_start_month=7, min_coverage=1)
    assert (result.sample.values, warned(result)) == ([2.0, 7.0, 2.2, 2.3], {})


def test_a_year_with_too_little_data_is_left_out_and_its_loss_is_told():
    text, options = (
        four_years(absent=range(1500, 2000)),
        {"sample_kind": "annual_maxima", "year_start_month": 7},
    )
    result = read(text, **options)
    assert result.sample.values == [2.0, 2.2, 2.3]
    assert "2002. That loses the 7 m" in warned(result)["years_left_out"]
    assert read(text, min_coverage=0.6, **options).sample.values == [2.0, 7.0, 2.2, 2.3]


@pytest.mark.parametrize(
    "text",
    [
        "4.1\n5.25\n6.3\n4\n",
        "4,1\r\n5,25\r\n6,3\r\n4",
        "Hs (m)\n4,1\n5,25\n6,3\n4\n",
        "Storm peaks\n\nHs [cm]\n410\n525\n630\n400\n",
        "storm;hs\n1;4.1\n2;5.25\n3;6.3\n4;4\n",
        "1 4.1\n2 5.25\n3 6.3\n4 4\n",
        "4.1\n5.25\n99.00\n6.3\n4\n",
        "4.1, 5.25, 6.3, 4\n",
        "4.1,5.25,6.3,4",
        "4.1 5.25 6.3 4.0",
        "[4.1, 5.25, 6.3, 4]",
    ],
)
def test_a_bare_list_needs_to_be_told_what_it_is(text):
    assert refused(text).code == "years_needed"
    sample = read(text, years=2).sample
    assert (sample.kind, sample.values, sample.years) == ("peaks", VALUES, 2)


@pytest.mark.parametrize(
    ("header", "years", "first"),
    [
        ("", "1998 1999 2000 2002", 1998),
        ("Year,Annual maximum Hs (m)", "1998 1999 2000 2002", 1998),
        ("year,max", "98 99 00 02", 1998),
        ("winter,hs", "1998/99 1999/00 2000/01 2002/03", 1998),
        ("year,hs", "1 2 100 102", 1),
    ],
)
def test_one_value_a_year_is_annual_maxima(header, years, first):
    rows = (f"{year},{value}\n" for year, value in zip(years.split(), VALUES, strict=True))
    sample = read(f"{header}\n" + "".join(rows)).sample
    assert (sample.kind, sample.values, sample.times[0]) == ("annual_maxima", VALUES, first)


def test_a_list_of_storms_with_years_or_dates_says_what_time_it_assumed():
    by_year = read("year,hs\n1990,4.1\n1990,4.12\n1994,6.3\n")
    assert (by_year.sample.values, by_year.sample.years) == ([4.1, 4.12, 6.3], 5)
    dated = read("date,hs\n1990-01-05,4.1\n1990-03-22,5.25\n1992-01-05,6.3\n")
    assert dated.sample.years == pytest.approx(730 / 365.25 * (3 + 1) / (3 - 1))
    assert warned(by_year).keys() == warned(dated).keys() == {"years_assumed"}
