import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.seastate.storm_maxima import StormClimate, crests, wave_heights
from waverisk.engine.seastate.storms import find_storms, storm_maximum, with_periods
from waverisk.engine.seastate.waves import one_wave, period_at_steepness

HOUR = 3600


def storms_of(heights, step=HOUR, threshold=0.0, times=None):
    times = step * np.arange(len(heights)) if times is None else times
    storms = find_storms(times, np.asarray(heights, float), threshold, step)
    return with_periods(storms, period_at_steepness(storms.heights, 0.06), 1.07)[0]


@given(st.lists(st.floats(3, 12), min_size=10, max_size=60), st.sampled_from([1200, HOUR, 6 * HOUR]))
def test_a_storms_maximum_is_the_product_over_its_sea_states(heights, step):
    storms, heights = storms_of(heights + [6] * 10, step), np.array(heights + [6] * 10)
    maximum = storm_maximum(storms, one_wave(storms.heights, "forristall"))
    waves = step / np.sqrt(2 * np.pi * heights / (9.81 * 0.06))

    def exact(x):
        return 1 - np.prod((1 - np.exp(-((4 * x / heights) ** 2.126) / 8.42)) ** waves)

    for probability, within in ((0.9, 2e-3), (0.5, 1e-3), (0.05, 5e-3)):
        ours = optimize.brentq(lambda x, p=probability: maximum.sf(x)[0] - p, 1, 60)
        assert ours == pytest.approx(
            optimize.brentq(lambda x, p=probability: exact(x) - p, 1, 60), rel=within
        )


def test_short_holes_are_bridged_and_long_ones_are_not():
    hours = np.array([0, 1, 2, 4, 5, 6, 7, 20, 21, 22, 23])
    storms = find_storms(HOUR * hours, np.full(hours.size, 5.0), 4, 48 * HOUR)
    assert (storms.seconds / HOUR).tolist() == [1, 1, 1.5, 1.5, 1, 1, 1, 1, 1, 1, 1]


def test_a_known_climate_gives_the_levels_of_quadrature():
    """Eight triangular storms a year with Pareto peaks, each 24 hours above 6 m, in 100 m of water."""
    years, pareto = 60, stats.genpareto(-0.1, 6, 1.5)
    peaks = pareto.ppf((np.arange(8 * years) + 0.5) / (8 * years))
    course = 1 - np.abs(np.arange(48) + 0.5 - 24) / 24
    heights = np.c_[6 + np.outer(peaks - 6, course), np.zeros((peaks.size, 2))].ravel()
    storms = storms_of(heights, HOUR // 2, 5.0)
    climate = StormClimate(storms, years, [100], average_model(StormSample(peaks, years, 6.0)))
    true_peaks = pareto.isf(climate.knot_rates / 8)[None]
    assert climate.levels(wave_heights(), true_peaks).extended[0, 0] == pytest.approx(23.866, rel=0.01)
    assert climate.levels(crests(100), true_peaks).extended[0, 0] == pytest.approx(14.688, rel=0.01)
    value, lower, upper = climate.levels(crests(100), climate.peak_curves()).extended[:, 0]
    assert lower < 14.688 < upper
    assert value == pytest.approx(14.688, rel=0.04)
