"""Extreme levels of simulated gauges, against the distributions that they were drawn from."""

import numpy as np
import pytest
from scipy import optimize

from tests.tides import HOUR, M2, START
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.joint.dependence import Logistic
from waverisk.engine.water_levels.high_waters import HighWaters
from waverisk.engine.water_levels.still_water import fit_still_water
from waverisk.engine.water_levels.with_waves import pair_with_waves

PER_YEAR, SCALE = 8766 / M2, 0.12


def gauge(years, rng, surges=None):
    count = round(years * PER_YEAR)
    times = START + np.rint(np.arange(count) * M2 * HOUR).astype(np.int64)
    tides = 4 + 0.4 * np.cos(2 * np.pi * np.arange(count) / 28.53)
    return HighWaters(times, tides, rng.exponential(SCALE, count) if surges is None else surges, years)


def true_level(tides, period):
    def excess_rate(level):
        return PER_YEAR * np.exp(-np.maximum(level - tides, 0) / SCALE).mean() - 1 / period

    return optimize.brentq(excess_rate, 4, 9)


def test_return_levels_are_the_convolution_of_tide_and_surge():
    records = [gauge(40, np.random.default_rng(seed)) for seed in range(8)]
    found = np.array([fit_still_water(waters).return_levels([1, 10, 100]) for waters in records])
    truth = np.array([true_level(records[0].predicted, period) for period in (1, 10, 100)])
    assert found[..., 0].mean(axis=0) == pytest.approx(truth, abs=0.05)
    assert ((found[..., 1] <= truth) & (truth <= found[..., 2]))[:, 1:].mean() >= 0.8


def test_surges_that_come_on_spring_tides_are_warned_of():
    rng = np.random.default_rng(1)
    plain = gauge(20, rng)
    tied = gauge(20, rng, plain.skew_surges * (plain.predicted - 3))
    assert "surge_depends_on_tide" not in {c.code for c in fit_still_water(plain).cautions()}
    (caution,) = (c for c in fit_still_water(tied).cautions() if c.code == "surge_depends_on_tide")
    assert "too low" in caution.message


def test_half_a_year_gives_no_extremes():
    with pytest.raises(InputError, match="need a year"):
        fit_still_water(gauge(0.5, np.random.default_rng(0)))


@pytest.fixture(scope="module")
def site():
    """Thirty years of waves and surges with a logistic dependence of α = 0.6."""
    rng, count = np.random.default_rng(3), round(30 * PER_YEAR)
    of_waves = rng.random(count)
    of_surges = Logistic(0.6).given(of_waves, rng.random(count))
    waters, heights = gauge(30, rng, -SCALE * np.log(of_surges)), 1 - 0.6 * np.log(of_waves)
    return fit_still_water(waters), heights, average_model(StormSample(heights[heights > 3.5], 30))


def test_a_joint_curve_is_exceeded_once_in_its_period(site):
    still, heights, model = site
    joint = pair_with_waves(still, still.high_waters.times, heights, model)
    assert joint.dependence.logistic.alpha == pytest.approx(0.6, abs=0.03)
    ((curve_heights, levels),) = joint.curves([1])
    both = (heights[:, None] > curve_heights) & (still.high_waters.levels[:, None] > levels)
    # A count with a mean of 30 has a deviation of 5.5.
    assert both.sum(axis=0) == pytest.approx(30, abs=14)
    assert (np.diff(levels) <= 1e-9).all()


def test_records_of_other_years_are_refused_with_their_spans(site):
    still, heights, model = site
    with pytest.raises(InputError, match=r"waves \(1973.*levels \(2005.*same years"):
        pair_with_waves(still, still.high_waters.times - 10**9, heights, model)
