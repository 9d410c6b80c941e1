import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tides import HOUR, M2, START, YEAR, hourly, tide_at
from waverisk.engine.water_levels.high_waters import (
    are_turning_points,
    between_turning_points,
    find_high_waters,
    heights_at,
    mean_level,
    range_maxima,
    without_trend,
)

FINE = START + 360 * np.arange(240 * 60)  # 60 days, every six minutes


@given(st.floats(-1, 3), st.floats(-2, 2))
def test_a_tide_that_comes_early_or_late_adds_no_skew_surge(surge, lag_hours):
    tide = tide_at(FINE, s2=0)
    waters = find_high_waters(FINE, tide_at(FINE - lag_hours * HOUR, s2=0) + surge, tide)
    assert waters.skew_surges[1:-1] == pytest.approx(surge, abs=1e-3)
    assert waters.predicted == pytest.approx(4.5, abs=1e-3)


@pytest.mark.parametrize(("constituents", "period"), [({}, M2), ({"m2": 0.05, "s2": 0, "k1": 1}, 23.9345)])
def test_one_high_water_for_each_tide(constituents, period):
    times = hourly(1)
    tide = tide_at(times, **constituents)
    assert find_high_waters(times, tide, tide).per_year == pytest.approx(8766 / period, abs=1.5)


def test_gaps_count_neither_as_tides_nor_as_time():
    times = hourly(2)
    times = times[(times - START) % YEAR < YEAR / 2]
    tide = tide_at(times)
    waters = find_high_waters(times, tide, tide)
    assert waters.observed_years == pytest.approx(1, abs=0.002)
    assert waters.per_year == pytest.approx(8766 / M2, abs=3)


def test_high_and_low_waters_are_joined_through_their_own_values():
    times = START + np.rint(np.arange(200) * M2 / 2 * HOUR).astype(np.int64)
    levels = 3 + 1.5 * (-1.0) ** np.arange(200)
    assert are_turning_points(times, levels)
    assert not are_turning_points(FINE, tide_at(FINE))
    between, curve = between_turning_points(times, levels, levels)
    assert curve == pytest.approx(3 + 1.5 * np.cos(2 * np.pi * (between - START) / HOUR / M2), abs=1e-3)


@pytest.mark.parametrize("in_prediction", [0, 1])
def test_a_trend_is_removed_wherever_the_prediction_leaves_it(in_prediction):
    times = hourly(6)
    rise, tide = 0.01 * (times - times[0]) / YEAR, tide_at(times)
    mean = mean_level(times, tide + rise, times[-1])
    assert (mean.trend, mean.level) == pytest.approx((0.01, 3.06), abs=3e-4)
    waters = find_high_waters(times, tide + rise, tide + in_prediction * rise)
    at_the_end = find_high_waters(times, tide + 0.06, tide + 0.06).levels
    assert without_trend(waters, mean.trend, times[-1]).levels == pytest.approx(at_the_end, abs=2e-3)


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=20), st.data())
def test_range_maxima_are_those_of_the_slices(values, data):
    index = st.integers(0, len(values))
    pairs = data.draw(st.lists(st.tuples(index, index), min_size=1, max_size=6))
    expected = [max(values[start:end], default=np.nan) for start, end in pairs]
    np.testing.assert_array_equal(range_maxima(np.array(values), *np.array(pairs).T), expected)


def test_a_high_water_takes_the_highest_waves_of_its_own_tide():
    times = HOUR * np.arange(48)
    found = heights_at(HOUR * np.array([12, 30, 100]), times, np.arange(48.0))
    np.testing.assert_array_equal(found, [18, 36, np.nan])
