"""Each fault of a wave record is put into a sound one, so the right answer is known."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.records.spoiled_waves import (
    DIRECTION,
    HEIGHT,
    HIGHEST,
    PERIOD,
    WIND,
    as_csv,
    keep,
    put,
    sound_waves,
)
from tests.records.support import dropped, read, refused
from waverisk.engine.errors import InputError
from waverisk.records.screen.patterns import most_different_stretch

WHOLE = sound_waves(np.random.default_rng(2), years=8)
SOUND = {name: column for name, column in WHOLE.items() if name != HIGHEST}
ROWS = np.arange(SOUND[HEIGHT].size)
TOP = int(SOUND[HEIGHT].argmax())


def between(start, end):
    return (SOUND["time"] >= np.datetime64(start)) & (SOUND["time"] < np.datetime64(end))


def screened(table, **options):
    result = read(as_csv(table), **options)
    codes = {finding.code for finding in result.record.findings}
    return result, {w.code: w for w in result.warnings if w.code in codes}


def highest(result):
    return max(result.peaks, key=lambda peak: peak.value)


def test_a_sound_record_has_no_findings():
    assert screened(WHOLE | {HIGHEST: 1.6 * SOUND[HEIGHT]})[1] == {}


def test_a_year_in_feet_is_dated_and_the_answer_without_it_is_that_of_the_other_years(client):
    year = between("2004-03", "2005-03")
    spoiled = put(SOUND, HEIGHT, year, SOUND[HEIGHT] / 0.3048)
    result, warnings = screened(spoiled)
    warning, (finding,) = (
        warnings["scale_changes"],
        [f for f in result.record.findings if f.quantity == "height"],
    )
    assert (warning.severity, "feet and metres" in warning.message) == ("critical", True)
    ends = np.array([finding.start[:10], finding.end[:10]], "datetime64[D]")
    assert np.abs(ends - np.array(["2004-03-01", "2005-03-01"], "datetime64[D]")).max() < 8
    rest = client.post("/v1/contours", files={"files": as_csv(keep(SOUND, ~year))}).json()
    stated = float(re.search(r"and ([\d.]+) m without them", warning.message)[1])
    assert stated == pytest.approx(rest["contours"][-1]["return_level"]["value"], rel=0.02)
    cleaned, warnings = screened(spoiled, remove_doubtful=True)
    assert cleaned.record.maximum == SOUND[HEIGHT][~year].max().round(2)
    assert cleaned.record.rows == cleaned.record.valid + sum(rows.count for rows in cleaned.record.dropped)
    assert warnings["scale_changes"].severity != "critical"


def test_the_smaller_part_may_be_the_right_one():
    spoiled = put(SOUND, HEIGHT, between("2002", "2008"), 1.5 * SOUND[HEIGHT])
    assert screened(spoiled)[1]["scale_changes"].severity == "critical"


@pytest.mark.parametrize(("height", "severity"), [(3.2, "note"), (20.3, "critical")])
def test_the_severity_of_a_spike_follows_its_effect(height, severity):
    calm = int(SOUND[HEIGHT][1000:-1000].argmin()) + 1000
    assert screened(put(SOUND, HEIGHT, calm == ROWS, height))[1]["suspected_spike"].severity == severity


def test_a_burst_is_one_suspect_and_can_be_removed():
    spoiled = put(SOUND, HEIGHT, (ROWS >= 5000) & (ROWS < 5004), 15 + ROWS % 4 / 10)
    result, warnings = screened(spoiled)
    assert [(each.value, each.rows) for each in result.record.suspects] == [(15.3, 4)]
    assert warnings["suspected_spike"].severity == "critical"
    assert dropped(screened(spoiled, remove_spikes=True)[0])["spike"] == (4, [5002, 5003, 5004, 5005])


@pytest.mark.parametrize("code", [8.88, 9.99, 20.0])
def test_a_code_that_is_scattered_over_the_record_is_dropped(code):
    result, warnings = screened(put(SOUND, HEIGHT, ROWS % 3000 == 1500, code))
    assert dropped(result)["missing_height"][0] == (ROWS % 3000 == 1500).sum()
    assert list(warnings) == ["missing_code_assumed"]


@pytest.mark.parametrize("until", ["2005", "2010"])
def test_a_saturated_sensor_also_in_a_part_of_the_record(until):
    limit = np.quantile(SOUND[HEIGHT], 0.99).round(1)
    spoiled = put(SOUND, HEIGHT, between("2000", until), np.minimum(SOUND[HEIGHT], limit))
    warning = screened(spoiled)[1]["sensor_saturated"]
    assert f"reach {limit:g} m" in warning.message
    assert warning.severity in (("critical",) if until == "2010" else ("critical", "caution"))


def test_a_logger_that_rejects_high_values():
    spoiled = keep(SOUND, SOUND[HEIGHT] < np.quantile(SOUND[HEIGHT], 0.996))
    assert screened(spoiled)[1]["sensor_saturated"].severity == "critical"


def test_a_limit_with_jitter():
    limit = np.quantile(SOUND[HEIGHT], 0.995) + 0.04 * np.random.default_rng(1).random(ROWS.size)
    assert (
        screened(SOUND | {HEIGHT: np.minimum(SOUND[HEIGHT], limit)})[1]["sensor_saturated"].severity
        == "critical"
    )


@pytest.mark.parametrize("name", [PERIOD, WIND])
def test_a_limit_of_the_period_or_the_wind(name):
    spoiled = SOUND | {name: np.minimum(SOUND[name], np.quantile(SOUND[name], 0.99).round(1))}
    assert screened(spoiled)[1]["sensor_saturated"].severity == "critical"


@pytest.mark.parametrize("filler", [0, 0.9])
def test_storm_tops_that_fall_to_a_low_value_are_dropped(filler):
    tops = SOUND[HEIGHT] > np.quantile(SOUND[HEIGHT], 0.998)
    result, warnings = screened(put(SOUND, HEIGHT, tops, filler))
    # A single true value between two dropouts goes with them.
    assert dropped(result)["missing_height"][0] == pytest.approx(tops.sum(), rel=0.1)
    assert (warnings["dropout"].severity, warnings["sensor_saturated"].severity) == ("critical", "critical")


@pytest.mark.parametrize("code", ["gaps_filled", "flat_line"])
def test_a_gap_that_was_filled_over_a_storm(code):
    start, end = SOUND["time"][TOP] + np.array([-6, 72], "timedelta64[h]")
    seconds, gap = SOUND["time"].astype(float), between(start, end)
    line = np.interp(seconds, seconds[~gap], SOUND[HEIGHT][~gap])
    spoiled = put(SOUND, HEIGHT, gap, line if code == "gaps_filled" else SOUND[HEIGHT][gap.argmax() - 1])
    assert screened(spoiled)[1][code].severity != "note"


def test_daily_values_that_were_interpolated():
    seconds, daily = SOUND["time"].astype(float), SOUND["time"].astype(int) % 1440 == 0
    heights = np.interp(seconds, seconds[daily], SOUND[HEIGHT][daily])
    assert screened(SOUND | {HEIGHT: heights})[1]["coarse_step"].severity == "caution"


def test_copied_years_are_counted_and_can_be_removed():
    spoiled = keep(SOUND, ROWS % 6000) | {"time": SOUND["time"]}
    assert screened(spoiled)[1]["duplicated_storms"].severity == "critical"
    assert screened(spoiled, remove_doubtful=True)[0].record.valid == 6000


def test_day_and_month_in_each_other_s_place():
    texts = SOUND["time"].astype(str)
    swapped = [f"{t[:5]}{t[8:10]}-{t[5:7]}{t[10:]}" if t[8:10] < "13" else t for t in texts]
    table = keep(SOUND | {"time": np.array(swapped, "datetime64[m]")}, np.argsort(swapped))
    assert screened(table)[1]["dates_swapped"].severity == "critical"


def test_a_gain_that_drifts():
    spoiled = SOUND | {HEIGHT: SOUND[HEIGHT] * np.linspace(0.6, 1, ROWS.size)}
    assert screened(spoiled)[1]["scale_changes"].severity != "note"


def test_wind_in_knots_and_storms_without_a_period():
    assert screened(SOUND | {WIND: 3.6 * SOUND[WIND]})[1]["impossible_storms"].severity == "critical"
    spoiled = put(SOUND, PERIOD, SOUND[HEIGHT] > np.quantile(SOUND[HEIGHT], 0.995), 99)
    assert screened(spoiled)[1]["storms_without_period"].severity == "critical"


@pytest.mark.parametrize("step", [0.1, 0.25, 0.5])
def test_rounded_heights_are_no_stuck_sensor(step):
    rounded = {"time": SOUND["time"], HEIGHT: (SOUND[HEIGHT] / step).round() * step}
    assert {warning.severity for warning in screened(rounded)[1].values()} <= {"note"}


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (SOUND["time"].astype(int) % (7 * 1440) == 0, "coarse_step"),
        (SOUND[HEIGHT] > np.quantile(SOUND[HEIGHT], 0.95), "low_coverage"),
    ],
)
def test_weekly_values_and_storms_alone_are_critical(rows, code):
    assert {w.code: w.severity for w in read(as_csv(keep(SOUND, rows))).warnings}[code] == "critical"


def test_a_missing_season_is_critical_only_beside_a_stormy_month():
    months = SOUND["time"].astype("datetime64[M]").astype(int) % 12
    means = np.bincount(months, SOUND[HEIGHT]) / np.bincount(months)
    for centre, is_critical in ((means.argmax(), True), (means.argmin(), False)):
        seen = keep(SOUND, abs((months - centre + 6) % 12 - 6) > 1)
        codes = {warning.code for warning in read(as_csv(seen)).warnings}
        assert ("seasonal_gaps" in codes, "season_missing" in codes) == (True, is_critical)


def test_heights_in_feet_are_too_steep_for_their_periods():
    feet = SOUND | {HEIGHT: SOUND[HEIGHT] / 0.3048}
    assert screened(feet)[1]["impossible_storms"].severity == "critical"
    assert screened(feet, units="ft")[1] == {}


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [(PERIOD, 1, "impossible_period"), (PERIOD, 25, "jump_dropped"), (DIRECTION, 0, "jump_dropped")],
)
def test_one_wrong_value_at_the_highest_sea_is_interpolated(name, value, code):
    table = SOUND | {DIRECTION: (SOUND[DIRECTION] - SOUND[DIRECTION][TOP] + 180) % 360}
    result, warnings = screened(put(table, name, ROWS == TOP, value))
    peak = highest(result)
    found = peak.period if name == PERIOD else peak.direction
    sides = [TOP - 1, TOP + 1]
    # A period keeps the steepness of its neighbours.
    scale = np.sqrt(table[HEIGHT][TOP] / table[HEIGHT][sides]) if name == PERIOD else 1
    assert found == pytest.approx((scale * table[name][sides]).mean(), abs=0.02)
    assert {code: warning.severity for code, warning in warnings.items()} == {code: "note"}


def test_directions_are_interpolated_through_north():
    table = put(SOUND, DIRECTION, abs(ROWS - TOP) < 15, (ROWS - TOP) * 2 % 360)
    assert highest(screened(put(table, DIRECTION, ROWS == TOP, 180))[0]).direction == 0


@pytest.mark.parametrize("signed", [False, True])
def test_radians_become_degrees(signed):
    angles = (SOUND[DIRECTION] + 180) % 360 - 180 if signed else SOUND[DIRECTION]
    result, warnings = screened(SOUND | {DIRECTION: np.radians(angles)})
    assert highest(result).direction == pytest.approx(SOUND[DIRECTION][TOP], abs=0.3)
    assert "radians" in warnings["directions_not_in_degrees"].message


def test_compass_points_are_no_degrees():
    result, warnings = screened(SOUND | {DIRECTION: 1 + SOUND[DIRECTION] // 22.5})
    assert (result.sample.directions, list(warnings)) == (None, ["directions_not_in_degrees"])


@pytest.mark.parametrize("name", [PERIOD, DIRECTION, WIND])
def test_a_filler_leaves_its_storms_without_a_value(name):
    result, warnings = screened(put(SOUND, name, between("2003", "2006"), 9.99))
    field = {PERIOD: "period", DIRECTION: "direction", WIND: "wind_speed"}[name]
    empty = [getattr(peak, field) is None for peak in result.peaks]
    assert empty == ["2003" <= peak.time < "2006" for peak in result.peaks]
    assert warnings["filler_dropped"].severity == "caution"


def test_a_constant_column_is_kept_only_if_it_is_named():
    table = SOUND | {DIRECTION: np.full(ROWS.size, 270.0)}
    assert screened(table)[0].sample.directions is None
    assert set(screened(table, direction_column=DIRECTION)[0].sample.directions) == {270}


def test_directions_that_turn_matter_only_to_a_route_that_uses_them(client):
    spoiled = put(SOUND, DIRECTION, between("2006", "2010"), (SOUND[DIRECTION] + 180) % 360)
    warning = screened(spoiled)[1]["directions_turn"]
    assert (warning.severity, "by about 180°" in warning.message) == ("critical", True)
    scatter = client.post("/v1/sea-state/scatter/record", files={"files": as_csv(spoiled)}).json()
    assert [w["severity"] for w in scatter["warnings"] if w["code"] == "directions_turn"] == ["note"]


@pytest.mark.parametrize(("name", "factor", "like"), [(PERIOD, 1.35, "peak and"), (WIND, 1.944, "knots")])
def test_another_kind_of_period_or_unit_of_wind(name, factor, like):
    spoiled = put(SOUND, name, between("2006", "2010"), factor * SOUND[name])
    assert like in screened(spoiled)[1]["scale_changes"].message


def test_columns_in_each_other_s_place():
    heights = SOUND | {HEIGHT: 1.6 * SOUND[HEIGHT], HIGHEST: SOUND[HEIGHT]}
    assert screened(heights)[1]["height_above_maximum"].severity == "critical"
    periods = SOUND | {PERIOD: 1.3 * SOUND[PERIOD], "Tp (s)": SOUND[PERIOD]}
    assert screened(periods)[1]["periods_in_wrong_order"].severity == "critical"


@pytest.mark.parametrize("minutes", [0, 50])
@pytest.mark.parametrize("in_one_file", [False, True])
def test_sources_that_overlap_must_agree(minutes, in_one_file):
    def upload(other):
        other = other | {"time": other["time"] + np.timedelta64(minutes, "m")}
        first, second = as_csv(keep(SOUND, ROWS < 3000)), as_csv(keep(other, (ROWS > 2850) & (ROWS < 9000)))
        return [first + b"\n" + second.partition(b"\n")[2]] if in_one_file else [first, second]

    assert refused(*upload(SOUND | {HEIGHT: np.roll(SOUND[HEIGHT], 5000)})).code == "several_series"
    copy = read(*upload(SOUND | {HEIGHT: SOUND[HEIGHT].round(1)}))
    assert copy.record.maximum == pytest.approx(SOUND[HEIGHT][:9000].max(), abs=0.05)


def test_katrina_comes_from_the_sea(shared):
    result = read(*(path.read_bytes() for path in sorted(shared.glob("data/ndbc/42040-200[3-6].txt"))))
    assert (highest(result).value, highest(result).direction) == (16.91, (242 + 213) / 2)


@given(st.integers(0, 10**6), st.integers(10, 400), st.integers(0, 600))
def test_a_clear_stretch_is_found_to_the_day(seed, size, start):
    values = np.random.default_rng(seed).uniform(-0.2, 0.2, 1000)
    values[start : start + size] += 3
    found = most_different_stretch(values, 5)
    assert (found.start, found.end, found.shift) == (start, start + size, pytest.approx(3, abs=0.2))


def odd_record(rng):
    """Columns that are constant, empty, coarse, leaping or wild, at any step and with any gaps."""
    size = int(np.exp(rng.uniform(0.7, 8.5)))
    minutes = rng.choice([10, 60, 180, 720, 1440, 43_200]) * np.cumsum(
        rng.choice([1, 1, 1, 1, rng.integers(1, 200)], size)
    )

    def column(scale):
        smooth = np.exp(
            np.interp(np.arange(size), np.linspace(0, size, 2 + size // 9), rng.normal(0, 0.5, 2 + size // 9))
        )
        values = [smooth, smooth, np.ones(size), rng.random(size), rng.integers(0, 3, size)][
            rng.integers(5)
        ] * scale
        for _ in range(rng.integers(4)):
            rows = (
                np.arange(size) > rng.integers(size)
                if rng.random() < 0.5
                else rng.random(size) < rng.random() ** 3
            )
            values = np.where(
                rows,
                rng.choice([0, np.nan, 9.99, scale])
                if rng.random() < 0.6
                else values * rng.choice([0.01, 3]),
                values,
            )
        return values.round(rng.integers(3))

    scales = {HEIGHT: 2, PERIOD: 7, "Tp (s)": 9, DIRECTION: rng.choice([2, 100]), WIND: 8, HIGHEST: 3}
    columns = {name: column(scale) for name, scale in scales.items() if name == HEIGHT or rng.random() < 0.7}
    return {"time": np.datetime64("1950-01-01T00:00") + minutes.astype("timedelta64[m]"), **columns}


@given(st.integers(0, 10**6), st.booleans())
def test_any_record_is_refused_or_accounted_for(seed, remove):
    with suppress(InputError):
        result = read(as_csv(odd_record(np.random.default_rng(seed))), remove_doubtful=remove)
        assert result.record.rows == result.record.valid + sum(rows.count for rows in result.record.dropped)
        assert {finding.code for finding in result.record.findings} <= {w.code for w in result.warnings}
        assert not [w for w in result.warnings if re.search(r"\b(nan|inf)\b", w.message)]
