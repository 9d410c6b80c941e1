"""The screen of tide gauges: faults of known size are found, and the sea's own extremes are not."""

import re
from functools import cache

import numpy as np
import pytest
from scipy import signal

from tests.records.spoiled_gauges import (
    FAULTS,
    LEVEL,
    MEAN_LEVEL,
    PREDICTED,
    as_csv,
    high_and_low_waters,
    sound_gauge,
)
from waverisk.engine.errors import InputError
from waverisk.engine.water_levels.still_water import fit_still_water
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.record import read_high_waters

HOURS = np.arange(4 * 8766)
TIMES = np.datetime64("2005-01-01T00:00") + HOURS.astype("m8[h]")
TIDE = 3 + sum(
    a * np.cos(2 * np.pi * HOURS / p + p) for p, a in {12.4206012: 1.5, 12: 0.4, 23.9344697: 0.2}.items()
)
WEATHER = np.convolve(np.random.default_rng(0).standard_normal(HOURS.size), np.hanning(49), "same") / 35
LEVELS = TIDE + WEATHER
SPRING = (HOURS >= 11_000) & (HOURS < 13_000)
REFUSED = {"a level every few hours": "hours apart", "overlapping files that disagree": "another level"}


def read(*tables):
    return read_high_waters([UploadedFile("gauge.csv", as_csv(t)) for t in tables], GaugeChoices(datum="CD"))


def gauge(levels, rows=slice(None), times=TIMES, **more):
    return read({name: column[rows] for name, column in {"time": times, LEVEL: levels, **more}.items()})


def alarms(found):
    return {w.code: w for w in found.warnings if w.severity != "note"}


def fifty_year_level(found):
    return fit_still_water(found.high_waters).return_levels([50])[0, 0]


@cache
def sound_level():
    return fifty_year_level(gauge(LEVELS))


@pytest.mark.parametrize("seed", range(6))
def test_a_sound_gauge_raises_no_alarm(seed):
    assert not alarms(read(sound_gauge(np.random.default_rng(seed), years=4, minutes=60)))


def test_a_stormy_month_is_no_change_of_datum():
    stormy = (HOURS >= 7300) & (HOURS < 8030)
    surges = stormy * 1.1 * np.sin(np.pi * (HOURS - 7300) / 73) ** 6  # ten storms, with a mean of 0.34 m
    assert "datum_shift" not in alarms(gauge(LEVELS + surges, HOURS < 8766))


@pytest.mark.parametrize("name", FAULTS)
def test_no_fault_moves_the_level_in_silence(name):
    spoil, causes = FAULTS[name]
    table = spoil({"time": TIMES, LEVEL: LEVELS}, np.random.default_rng(1))
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name]):
            read(table)
        return
    found = read(table)
    moved = abs((fifty_year_level(found) - MEAN_LEVEL) / (sound_level() - MEAN_LEVEL) - 1)
    severities = {w.severity for code, w in alarms(found).items() if code in causes}
    assert moved <= 0.05 or "critical" in severities or (severities and moved <= 0.25)


@pytest.mark.parametrize(
    ("value", "hours", "reason"),
    [
        (9.99, 3, "missing_value_code"),
        (-9.99, 2000, "missing_value_code"),
        (0, 500, "missing_value_code"),
        (3.21, 300, "stuck_level"),
        (8.5, 1, "impossible_spike"),
    ],
)
def test_what_cannot_be_true_is_dropped_and_counted(value, hours, reason):
    found = gauge(np.where((HOURS >= 9000) & (9000 + hours > HOURS), value, LEVELS))
    assert found.series.dropped == {reason: hours}
    assert found.series.levels.max() == pytest.approx(LEVELS.max(), abs=1e-4)
    assert found.mean_level.level == pytest.approx(3, abs=0.02)
    assert len(alarms(found)) == 1


def test_a_level_that_the_sea_passes_through_is_no_code():
    found = gauge((LEVELS + 7).round(2))
    assert (found.series.levels == 9.99).sum() > 20
    assert not found.series.dropped


def test_a_doubt_gives_the_level_with_and_without_it_and_spares_the_trend():
    found = gauge(LEVELS + 0.9 * SPRING + 0.004 * (HOURS - HOURS[-1]) / 8766)
    warning = alarms(found)["datum_shift"]
    offset = re.search(r"from 2006-04-04 to 2006-06-26 lie (\S+) m above", warning.message)[1]
    assert float(offset) == pytest.approx(0.9, abs=0.03)
    kept, without = map(float, re.search(r"is (\S+) m, and (\S+) m without", warning.message).groups())
    assert (kept, warning.severity) == (pytest.approx(fifty_year_level(found), abs=0.006), "critical")
    assert without == pytest.approx(sound_level(), abs=0.03)
    assert found.mean_level.trend == pytest.approx(0.004 + np.polyfit(HOURS / 8766, WEATHER, 1)[0], abs=0.002)


def test_a_spike_at_low_water_is_only_noted():
    found = gauge(LEVELS + 0.5 * (np.argmin(TIDE[1:-1]) + 1 == HOURS))
    assert [(w.code, w.severity) for w in found.warnings] == [("suspected_spike", "note")]


def test_a_clock_in_another_zone_is_measured_and_makes_no_surge():
    found = gauge(LEVELS, times=TIMES + (HOURS > 22_000) * np.timedelta64(5, "h"))
    assert "5.0 hours later" in alarms(found)["clock_shift"].message
    assert found.observed.skew_surges.max() < WEATHER.max() + 0.03


@pytest.mark.parametrize("years", [1, 4])
def test_a_lasting_change_of_unit_is_critical(years):
    found = gauge(np.where(0.7 * years * 8766 < HOURS, LEVELS / 0.3048, LEVELS), slice(years * 8766))
    warning = alarms(found)["scale_changes"]
    assert ("feet for metres" in warning.message, warning.severity) == (True, "critical")


@pytest.mark.parametrize(("start", "end"), [(0.49, 1), (0.2, 0.8)])
def test_a_change_of_gain_may_last_for_over_half_of_the_record(start, end):
    rows = (start * HOURS.size <= HOURS) & (end * HOURS.size > HOURS)
    assert alarms(gauge(LEVELS + 0.4 * (LEVELS - 3) * rows))["scale_changes"].severity == "critical"


def test_a_gauge_that_dries_out_keeps_its_mean_and_its_high_waters():
    found = gauge(np.maximum(LEVELS, 2.2))
    assert set(alarms(found)) == {"gauge_dries"}
    assert found.mean_level.level == pytest.approx(3, abs=0.02)
    assert fifty_year_level(found) == pytest.approx(sound_level(), abs=0.03)


def test_a_prediction_in_another_zone_gives_way_to_our_own():
    found = gauge(LEVELS, **{PREDICTED: np.roll(TIDE, 3)})
    assert "3.0 hours late" in alarms(found)["tide_does_not_match"].message
    assert found.tide_source == "harmonic_analysis"
    assert fifty_year_level(found) == pytest.approx(sound_level(), abs=0.01)


def test_a_pure_tide_is_critical_only_where_it_gives_return_levels():
    for rows, warning in (
        (slice(2000), ("no_weather", "note")),
        (slice(9000), ("levels_are_predicted", "critical")),
    ):
        assert [(w.code, w.severity) for w in gauge(TIDE, rows).warnings] == [warning]


def test_levels_every_six_hours_are_not_high_and_low_waters():
    with pytest.raises(InputError, match="not its high and low waters"):
        gauge(LEVELS, slice(None, None, 6))


def test_high_and_low_waters_are_screened_too():
    table = high_and_low_waters({"time": TIMES, LEVEL: LEVELS + 0.7 * SPRING})
    table[LEVEL][4000:4003] = 9.99
    found = read(table)
    assert found.series.dropped == {"missing_value_code": 3}
    assert "datum_shift" in alarms(found)


def test_the_smooth_curve_through_high_and_low_waters_is_no_filled_gap():
    table = high_and_low_waters(sound_gauge(np.random.default_rng(103), minutes=60))
    assert not alarms(read(table))


def test_overlapping_files_must_agree():
    first = {"time": TIMES[:2000], LEVEL: LEVELS[:2000]}
    assert not alarms(read(first, {"time": TIMES[1000:3000], LEVEL: LEVELS[1000:3000].round(2)}))
    with pytest.raises(InputError, match="1,000 rows repeat a time with another level"):
        read(first, {"time": TIMES[1000:3000], LEVEL: LEVELS[1000:3000] + 0.3})


def days(first, count):
    return (24 * first <= HOURS) & (24 * (first + count) > HOURS)


@pytest.mark.parametrize(("first", "count"), [(1460, 1), (500, 1), (700, 4), (0, 2)])
def test_a_few_tides_in_feet_are_dropped(first, count):
    found = gauge(np.where(days(first, count), LEVELS / 0.3048, LEVELS))
    assert "feet for metres" in alarms(found)["scale_changes"].message
    assert fifty_year_level(found) == pytest.approx(sound_level(), abs=0.03)


# Sixteen storms of up to 2 m, on a coast with a small tide.
SURGES = np.exp(-0.5 * ((HOURS[:, None] - np.arange(1000, 35_000, 2150)) / 8) ** 2) @ np.linspace(1, 2, 16)
STORMY = LEVELS - 0.7 * (TIDE - 3) + SURGES
AROUND_TOPS = np.convolve(STORMY > 4.3, np.ones(13), "same") > 0
JITTER = np.random.default_rng(3).normal(0, 0.02, HOURS.size)


@pytest.mark.parametrize(
    ("levels", "rows", "code"),
    [
        (STORMY, STORMY < 4.3, "sensor_saturated"),
        (STORMY, SURGES + WEATHER < 0.7, "sensor_saturated"),
        (STORMY, ~AROUND_TOPS, "sensor_saturated"),
        (np.interp(HOURS, HOURS[~AROUND_TOPS], STORMY[~AROUND_TOPS]), slice(None), "sensor_saturated"),
        (np.where(STORMY > 4.3, 4.3 + JITTER, STORMY), slice(None), "sensor_saturated"),
        (STORMY[np.maximum.accumulate(HOURS * (STORMY < 4.3))], slice(None), "sensor_saturated"),
        (
            np.where(
                np.convolve(SURGES > 0.8, np.ones(40))[:-39] > 0, STORMY - SURGES - WEATHER, STORMY + JITTER
            ),
            slice(None),
            "gaps_filled",
        ),
    ],
    ids=["blanked", "large residuals deleted", "hours deleted", "ruled", "jitter", "held", "predicted"],
)
def test_storms_without_their_tops_are_critical(levels, rows, code):
    assert (code, "critical") in [(w.code, w.severity) for w in gauge(levels, rows).warnings]


def test_a_hole_at_high_water_makes_no_surge_of_a_double_low_water():
    angle = 2 * np.pi * HOURS / 12.4206012
    tide = 3 + np.cos(angle) + 0.4 * np.cos(2 * angle)
    found = gauge(tide + WEATHER, ~((HOURS % 149 < 3) | (HOURS % 149 > 145)), **{PREDICTED: tide})
    assert found.observed.predicted.min() > 4.3


def test_winters_of_predicted_tide_are_dropped_and_blame_no_clock():
    winter = HOURS % 8766 < 2400
    found = gauge(np.where(winter, TIDE, LEVELS))
    # Whole days are dropped, and one more at each of the seven edges.
    assert 0 <= found.series.dropped["filled_gap"] - winter.sum() <= 7 * 2 * 24
    assert {w.code for w in found.warnings} <= {"gaps_filled", "seasonal_gaps", "season_missing"}


def test_another_datum_between_two_gaps_is_found():
    found = gauge(LEVELS + 1.5 * days(501, 3), ~(days(500, 1) | days(504, 1)))
    assert [(w.code, w.severity) for w in found.warnings] == [("datum_shift", "critical")]


def test_a_short_shift_after_a_gap_does_not_blame_the_years_before():
    warning = alarms(gauge(LEVELS + days(501, 4), ~days(500, 1)))["datum_shift"]
    assert re.search(r"from 2006-05-17 to 2006-05-20 lie (0\.9|1\.0)\d m above", warning.message)


def test_a_runaway_before_a_gap_may_be_too_high_or_too_low():
    found = gauge(LEVELS + np.clip(HOURS - 11_993, 0, 6) * 0.6 * (HOURS < 12_000), ~days(500, 5))
    assert set(alarms(found)) == {"suspected_spike"}
    assert re.search("ran away.*too low", alarms(found)["suspected_spike"].message)


def test_a_gauge_that_sticks_with_jitter_loses_only_those_days():
    found = gauge(np.where(days(500, 3), 4.9 + JITTER, LEVELS))
    assert set(alarms(found)) == {"gauge_stuck"}
    assert 3 * 24 <= found.series.dropped["stuck_level"] <= 8 * 24


@pytest.mark.parametrize(
    ("levels", "code", "severity"),
    [
        (6 - STORMY, "levels_upside_down", "critical"),
        (np.resize(LEVELS[:8760], HOURS.size), "duplicated_storms", "critical"),
        (np.interp(HOURS, HOURS[::6], LEVELS[::6]), "coarse_step", "critical"),
        (LEVELS + 0.5 * (HOURS % 2), "datum_shift", "critical"),
        (WEATHER, "no_tide", "note"),
    ],
    ids=["upside down", "one year repeated", "interpolated", "two sensors", "residuals"],
)
def test_a_fault_throughout_is_named(levels, code, severity):
    assert (code, severity) in [(w.code, w.severity) for w in gauge(levels).warnings]


def test_a_prediction_on_a_higher_datum_is_refused_in_plain_words():
    with pytest.raises(InputError, match=r"lie (0\.9|1\.0)\d m below the predicted tide"):
        gauge(LEVELS, **{PREDICTED: TIDE + 1})


def floods():
    since = np.maximum(HOURS[:, None] - np.array([3000, 9000, 20_000, 29_000]), 0) / 120
    return (since**2 * np.exp(2 - 2 * since)) @ [1.0, 0.6, 2.5, 1.2]


def baltic():
    months = signal.lfilter([1], [1, -0.999], np.random.default_rng(2).standard_normal(HOURS.size))
    return (WEATHER + 0.17 * months / months.std()).round(2)


@pytest.mark.parametrize(
    "levels",
    [
        LEVELS + 4 * np.exp(-np.abs(HOURS - 15_000) / 2.5),
        LEVELS + 0.3 * np.exp(-0.5 * ((HOURS - 20_000) / 2500) ** 2),
        LEVELS + 0.4 * np.cos(2 * np.pi * HOURS / 8766) + 0.012 * HOURS / 8766,
        STORMY,
        baltic(),
        WEATHER + floods() + 0.5 * (TIDE - 3) * np.exp(-0.6 * floods()),
    ],
    ids=["a hurricane", "El Niño", "seasons and a rising sea", "storms", "no tide", "a river"],
)
def test_the_sea_itself_raises_no_alarm(levels):
    found = gauge(levels)
    assert (alarms(found), found.series.dropped) == ({}, {})


@pytest.mark.parametrize("name", ["bodc-aberdeen-2005", "bodc-whitby-2013", "gesla-acajutla"])
def test_real_gauges_raise_no_alarm(shared, name):
    found = read_high_waters([UploadedFile(name, shared / f"data/gauges/{name}.txt.gz")], GaugeChoices())
    assert set(alarms(found)) <= {"datum_unknown"}
