"""Repeated times, overlapping files, suspects and coverage."""

from datetime import datetime, timedelta

import numpy as np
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

YEAR_2001 = datetime(2001, 1, 1)


@pytest.mark.parametrize("line", [2, 3])
def test_an_empty_copy_of_a_time_does_not_hide_the_filled_one(line):
    result = assert_same_record(with_line(table(), line, "1999-12-10 00:00,99.00"))
    assert dropped(result) == {"missing_height": (1, [line])}


def test_overlapping_files_in_either_order():
    early, late = table(rows=ROWS[:200]), table(rows=ROWS[150:])
    for files, lines in (((early, late), [2, 3, 4, 5, 6]), ((late, early), [152, 153, 154, 155, 156])):
        result = assert_same_record(*files)
        assert dropped(result) == {"repeated_time": (50, lines)}
        assert result.record.dropped[0].first[0].table == "file2"


def test_of_two_heights_for_one_time_the_higher_is_kept_with_a_warning():
    result = assert_same_record(
        with_line(table(), 2, "1999-12-26 12:00,6.0"), warnings=["conflicting_values"]
    )
    assert dropped(result) == {"conflicting_time": (1, [2])}


def test_two_stations_are_not_one_record():
    assert refused(table(), table(row="{t},{p}")).code == "several_series"
    assert refused(table(), "4.1\n5.2\n").code == "several_series"


def test_a_spike_is_reported_and_removed_only_on_request():
    text = series([*calm(20), 9.0, *calm(20)])
    kept, removed = read(text), read(text, remove_spikes=True)
    assert (kept.record.maximum, removed.record.maximum) == (9.0, 1.2)
    assert [(s.kind, s.time, s.removed) for s in kept.record.suspects] == [
        ("spike", "1999-12-10T20:00:00Z", False)
    ]
    assert "suspected_spike" in warned(kept)
    assert dropped(removed) == {"spike": (1, [22])}


def test_a_flat_line_is_reported_and_removed_only_on_request():
    text = series([*calm(20), *[2.5] * 30, *calm(20)])
    assert (read(text).record.valid, "flat_line" in warned(read(text))) == (70, True)
    assert dropped(read(text, remove_flat_lines=True)) == {"flat_line": (30, [22, 23, 24, 25, 26])}
    assert refused(series([2.5] * 30), remove_flat_lines=True).code == "empty_record"


@pytest.mark.parametrize(
    ("step", "absent", "counted"), [(1, 23, True), (1, 24, False), (12, 2, True), (12, 3, False)]
)
def test_a_gap_is_over_24_hours_or_three_steps(step, absent, counted):
    record = read(series([*calm(50), *[None] * absent, *calm(50)], hours=step)).record
    assert record.observed_years * 8766 == pytest.approx(step * (98 + counted * (absent + 1)))
    assert record.gap_count == (not counted)


def test_a_storm_that_runs_into_a_gap():
    result = read(
        series([*calm(9), 2.5, 4, 3.5, *[None] * 60, *calm(60), 2.5, 3.5, 2.5, *calm(9)]), threshold=3
    )
    assert [peak.cut_off for peak in result.peaks] == [True, False]
    assert "1 of 2" in warned(result)["storm_cut_off"]


def seasons(absent_months):
    """Ten years with high waves in winter only, of which every other one lacks some months."""
    times = [YEAR_2001 + timedelta(hours=6 * step) for step in range(4 * 3652)]
    noise = np.random.default_rng(0).random(len(times)).round(2)
    heights = [
        None if t.year % 2 == 0 and t.month in absent_months else 1 + n * (1 + 0.4 * (t.month in (1, 2, 12)))
        for t, n in zip(times, noise.tolist(), strict=True)
    ]
    return read(series(heights, YEAR_2001, hours=6))


def test_gaps_that_fall_in_one_season():
    assert "stormy season" in warned(seasons((1, 2)))["seasonal_gaps"]
    assert "calm season" in warned(seasons((6, 7, 8)))["seasonal_gaps"]
    assert "seasonal_gaps" not in warned(seasons(()))


def test_a_step_that_changes_keeps_the_observed_time():
    result = read(series(calm(2920), YEAR_2001, hours=3), series(calm(8761), datetime(2002, 1, 1)))
    assert result.record.observed_years == pytest.approx(730 / 365.25)
    assert "3 hours apart in 2001" in warned(result)["step_changes"]


def test_coverage_by_year_includes_years_without_values():
    result = read(
        series(calm(4 * 73 + 1), YEAR_2001, hours=6), series(calm(4 * 146 + 1), datetime(2003, 2, 1), 6)
    )
    coverage = [(year.year, year.coverage, year.valid) for year in result.record.coverage]
    assert coverage == [(2001, 0.2, 293), (2002, 0, 0), (2003, 0.4, 585)]
