"""The time that a record stands for, and the years of its maxima."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.signal import lfilter

from tests.records.support import Row, read, series, table, warned

START = datetime(2001, 1, 1)
# Eight years of six-hourly values, with storms of a few days and mostly in winter.
STEPS = np.arange(8 * 1461)
NOISE = lfilter([0.19**0.5], [1, -0.9], np.random.default_rng(1).standard_normal(STEPS.size))
CLIMATE = np.exp(0.4 * NOISE + 0.4 * np.cos(2 * np.pi * STEPS / 1461) + 0.5).round(2)


def with_only(kept):
    return series(
        [h if keep else None for h, keep in zip(CLIMATE.tolist(), kept, strict=True)], START, hours=6
    )


@pytest.mark.parametrize(("years", "differs"), [(8, False), (8.5, False), (31, True), (2, True)])
def test_years_that_contradicts_a_series(years, differs):
    assert ("years_differ" in warned(read(with_only(STEPS >= 0), years=years))) == differs


def test_the_span_of_a_series_with_long_gaps_is_not_its_observed_time():
    text = with_only(STEPS // 1461 % 2 == 0)
    assert "Leave out years" in warned(read(text, years=7))["years_differ"]
    assert "years_differ" not in warned(read(text))


@pytest.mark.parametrize("level", [2, 3, 4])
def test_a_file_of_high_seas_with_its_years_is_as_good_as_the_whole(level):
    text = with_only(level < CLIMATE)
    result, whole = read(text, years=8, threshold=4.5), read(with_only(STEPS >= 0), threshold=4.5)
    assert (result.sample.values, result.sample.years) == (whole.sample.values, 8)
    assert set(warned(result)) <= set(warned(whole))
    assert "set years" in warned(read(text))["low_coverage"]
    assert "years_differ" in warned(read(text, years=2))
    assert "years_differ" in warned(read(text, years=31))


def test_winters_alone_may_stand_for_whole_years():
    found = warned(read(with_only(np.cos(2 * np.pi * STEPS / 1461) > 0), years=8))
    assert ("seasonal_gaps" in found, "years_differ" in found) == (True, False)


def maxima(first_day):
    """Thirty stormy seasons, whose maxima fall up to 110 days after the first day."""
    days = np.random.default_rng(0).integers(0, 110, 30).tolist()
    return [
        Row(first_day.replace(year=1980 + n) + timedelta(days=day), 5 + n / 10) for n, day in enumerate(days)
    ]


@pytest.mark.parametrize("options", [{}, {"sample_kind": "annual_maxima"}])
def test_every_winter_keeps_its_maximum(options):
    rows = maxima(datetime(1980, 11, 1))
    result = read(table(rows=rows), **options)
    assert (result.sample.kind, result.sample.values) == ("annual_maxima", [row.height for row in rows])
    assert result.record.observed_years == 30
    assert "start in July" in warned(result)["year_start_assumed"]


def test_southern_winters_need_no_other_year():
    assert warned(read(table(rows=maxima(datetime(1980, 5, 1))), sample_kind="annual_maxima")) == {}


def test_maxima_that_share_a_year_get_a_warning_whose_remedy_works():
    text = "year,hs\n1990,4.1\n1990,5.2\n1992,6.3\n1993,5.5\n"
    result = read(text, sample_kind="annual_maxima")
    assert (result.sample.values, set(warned(result))) == ([5.2, 6.3, 5.5], {"maxima_share_a_year"})
    assert read(text, sample_kind="annual_maxima", time_columns="none").sample.values == [4.1, 5.2, 6.3, 5.5]
