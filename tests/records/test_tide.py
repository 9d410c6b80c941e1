"""The harmonic analysis of short and gappy records."""

import numpy as np
import pytest

from tests.records.spoiled_gauges import DIURNAL, SEMIDIURNAL
from tests.tides import HOUR, hourly
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.reading import read_gauge
from waverisk.records.gauges.tide import predict_tide, steady_tide


def tide_of(times, levels):
    usable = np.ones(times.size, bool)
    return predict_tide(times, levels, usable, steady_tide(times, levels, usable, None))


def observed(times, rng, pattern):
    days = (times - times[0]) // (24 * HOUR)
    if pattern == "one stretch":
        start = rng.integers(200)
        return (days >= start) & (days < start + rng.choice([28, 35, 60, 120]))
    length = {"months": 30, "weeks": 7}[pattern]
    return np.isin(
        days // length, rng.choice(days[-1] // length, rng.integers(60, 180) // length, replace=False)
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("pattern", "years"), [("one stretch", 1), ("months", 1), ("weeks", 1), ("months", 3)]
)
def test_a_pure_tide_leaves_no_surge_whatever_its_gaps(pattern, years, seed):
    rng, times = np.random.default_rng(seed), hourly(years)
    times = times[observed(times, rng, pattern)]
    sizes = [(rng.uniform(0.1, 2), SEMIDIURNAL), (rng.uniform(0.05, 0.6), DIURNAL)]
    levels = 3 + sum(
        size * share * np.cos(2 * np.pi * times / HOUR / period + rng.uniform(0, 7))
        for size, shares in sizes
        for period, share in shares.items()
    )
    assert tide_of(times, levels.round(3)) == pytest.approx(levels, abs=0.01)


@pytest.mark.parametrize("pattern", ["one stretch", "months", "weeks"])
def test_part_of_a_real_year_gives_bodcs_own_tide(shared, pattern):
    file = UploadedFile("aberdeen", shared / "data/gauges/bodc-aberdeen-2005.txt.gz")
    series, rng = read_gauge([file], GaugeChoices()), np.random.default_rng(0)
    rows = observed(series.times, rng, pattern) & np.isfinite(series.tide)
    assert (tide_of(series.times[rows], series.levels[rows]) - series.tide[rows]).std() < 0.08
