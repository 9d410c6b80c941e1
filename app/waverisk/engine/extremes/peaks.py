"""Storm peaks, annual maxima and observed time. Times are whole seconds since 1970, in rising order."""

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats

HOUR = 3600
DAY = 24 * HOUR
YEAR = 365.25 * DAY
HOLE = 6 * HOUR


def storm_peaks(times: Integers, heights: Floats, threshold: float, separation: float) -> Integers:
    """The index of each storm's highest value.

    A new storm starts when more than `separation` seconds pass between two values above the threshold.
    """
    above = np.flatnonzero(heights > threshold)
    if not above.size:
        return above
    return above[group_maxima(heights[above], storm_starts(times[above], separation))]


def storm_starts(times: Integers, separation: float) -> Integers:
    """Among the times of values above a threshold, the indexes at which a storm starts."""
    return np.flatnonzero(np.r_[True, np.diff(times) > separation])


def group_maxima(values: Floats, starts: Integers) -> Integers:
    """The index of the first highest value of each run, given where the runs start."""
    highest = np.repeat(np.maximum.reduceat(values, starts), np.diff(starts, append=values.size))
    candidates = np.flatnonzero(values == highest)
    return candidates[np.searchsorted(candidates, starts)]


def beside_hole(times: Integers, at: Integers, step: float) -> Flags:
    """Which values lie at an end of the record, or beside a hole of over 6 hours and three steps."""
    around = times[np.minimum(at + 1, times.size - 1)] - times[at], times[at] - times[np.maximum(at - 1, 0)]
    return np.asarray((np.maximum(*around) > max(HOLE, 3 * step)) | (at == 0) | (at == times.size - 1))


def storms_at_gaps(
    times: Integers, heights: Floats, threshold: float, separation: float, gaps: Integers
) -> Integers:
    """The numbers, from 0, of the storms that are above the threshold at the edge of a gap or the record."""
    above = np.flatnonzero(heights > threshold)
    starts = above[storm_starts(times[above], separation)]
    edges = np.r_[0, gaps, gaps + 1, times.size - 1]
    at_edges: Integers = edges[heights[edges] > threshold]
    return np.searchsorted(starts, at_edges, side="right") - 1


def usual_step(times: Integers) -> float:
    """The median interval, in seconds; 0 for a single time."""
    steps = np.diff(times)
    if not steps.size:
        return 0.0
    # Selecting among mostly equal values is slow, and then needless.
    likely = np.sort(steps[:: 1 + steps.size // 50])
    step = likely[likely.size // 2]
    return float(step if 2 * np.count_nonzero(steps == step) > steps.size else np.median(np.sort(steps)))


def gaps_after(times: Integers, step: float) -> Integers:
    """The indexes that are followed by a gap: over 24 hours, or three usual steps if that is longer."""
    return np.flatnonzero(np.diff(times) > max(DAY, 3 * step))


def observed_seconds(times: Integers, gaps: Integers, edges: Integers) -> Floats:
    """Observed time between successive edges: the intervals between values, without the gaps."""
    starts, ends = times[np.r_[0, gaps + 1]], times[np.r_[gaps, -1]]
    before = np.r_[0, np.cumsum(ends - starts)]
    stretch = np.maximum(np.searchsorted(starts, edges, side="right") - 1, 0)
    inside = np.clip(edges, starts[stretch], ends[stretch]) - starts[stretch]
    return floats(np.diff(before[stretch] + inside))


def month_starts(months: Integers) -> Integers:
    """The time at which each month starts, counting months from January 1970."""
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


def months_of(times: Integers) -> Integers:
    return times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def year_edges(times: Integers, start_month: int = 1) -> tuple[Integers, Integers]:
    """The years that the record touches, each named for the calendar year it starts in, and their edges."""
    first, last = (months_of(times[[0, -1]]) - (start_month - 1)) // 12
    years = np.arange(first, last + 2)
    return years[:-1] + 1970, month_starts(12 * years + start_month - 1)


def maxima_between(times: Integers, heights: Floats, edges: Integers) -> tuple[Flags, Integers]:
    """Which intervals between edges hold values, and the index of the highest value in each of those."""
    bounds = np.searchsorted(times, edges)
    filled = np.diff(bounds) > 0
    return filled, group_maxima(heights, bounds[:-1][filled])


def decimal_years(times: Integers) -> Floats:
    years = months_of(times) // 12
    start, end = month_starts(12 * years), month_starts(12 * years + 12)
    return floats(1970 + years + (times - start) / (end - start))
