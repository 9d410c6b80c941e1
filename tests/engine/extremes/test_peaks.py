import itertools
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from waverisk.engine.extremes import peaks
from waverisk.engine.extremes.peaks import HOUR

STEPS_AND_HEIGHTS = st.lists(
    st.tuples(st.sampled_from([1, 1, 3, 24, 25, 48, 49]), st.integers(0, 6)), min_size=2
)


def columns(rows):
    steps, heights = np.array(rows).T
    return HOUR * np.cumsum(steps), heights.astype(float)


def test_a_new_storm_needs_more_than_the_separation_and_more_than_the_threshold():
    times, heights = columns([(0, 4), (48, 5), (49, 4), (100, 3)])
    assert peaks.storm_peaks(times, heights, 3, 48 * HOUR).tolist() == [1, 2]


@given(STEPS_AND_HEIGHTS, st.integers(0, 6))
def test_storm_peaks_agree_with_a_loop(rows, threshold):
    times, heights = columns(rows)
    storms = []
    for at in np.flatnonzero(heights > threshold):
        if not storms or times[at] - times[storms[-1][-1]] > 48 * HOUR:
            storms.append([])
        storms[-1].append(at)
    expected = [max(storm, key=heights.__getitem__) for storm in storms]
    assert peaks.storm_peaks(times, heights, threshold, 48 * HOUR).tolist() == expected


@given(STEPS_AND_HEIGHTS, st.lists(st.integers(-50, 500), min_size=2, unique=True))
def test_observed_time_agrees_with_a_loop(rows, edges):
    times, edges = columns(rows)[0], HOUR * np.sort(edges)
    step = statistics.median(np.diff(times).tolist())
    seen = [(a, b) for a, b in itertools.pairwise(times) if b - a <= max(24 * HOUR, 3 * step)]
    expected = [
        sum(max(min(b, end) - max(a, start), 0) for a, b in seen) for start, end in itertools.pairwise(edges)
    ]
    assert peaks.usual_step(times) == step
    assert peaks.observed_seconds(times, peaks.gaps_after(times, step), edges).tolist() == expected


def test_decimal_years_allow_for_leap_years():
    times = np.array(["1899-07-02T12", "2000-07-02T00"], "datetime64[s]").astype(np.int64)
    assert peaks.decimal_years(times) == pytest.approx([1899.5, 2000.5], abs=1e-9)
