"""High waters, their skew surges, and the trend of the mean level. Times are seconds since 1970, rising."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.peaks import HOUR, YEAR, usual_step

HALF_TIDE = round(6.21 * HOUR)
LONGEST_STEP = 3 * HOUR  # a longer interval between levels is a gap
# A lesser maximum of the tide within this time of a higher one belongs to the same high water.
HIGH_WATER_SPACING = 8 * HOUR
LONGEST_EBB = 20 * HOUR  # from a high water to the next low water, where the tide is diurnal
STEPS_PER_EBB = 12
SHORTEST_TREND_YEARS = 3


@dataclass(frozen=True)
class HighWaters:
    """One entry for each tide that was observed around its high water. Levels are in metres."""

    times: Integers  # of the predicted high water
    predicted: Floats
    skew_surges: Floats  # the highest level of the tide, less `predicted`
    observed_years: float

    @property
    def levels(self) -> Floats:
        return self.predicted + self.skew_surges

    @property
    def per_year(self) -> float:
        return self.times.size / self.observed_years


@dataclass(frozen=True)
class MeanLevel:
    level: float  # metres, at the end of the record
    trend: float | None  # metres a year; None where the record is too short for one


def are_turning_points(times: Integers, levels: Floats) -> bool:
    """Whether a table holds only high and low waters: hours apart, and going up and down in turn.

    Levels every six hours go up and down in turn too, but the tide keeps to no step or hours of the clock.
    """
    if times.size < 4 or (step := usual_step(times)) <= LONGEST_STEP:
        return False
    rises, hours = np.diff(levels) > 0, np.bincount((times + HOUR // 2) // HOUR % 24)
    by_clock = (np.diff(times) == step).mean() > 0.95 or np.sort(hours)[-8:].sum() > 0.9 * times.size > 100
    return bool((rises[1:] != rises[:-1]).mean() > 0.9 and not by_clock)


def between_turning_points(times: Integers, levels: Floats, values: Floats) -> tuple[Integers, Floats]:
    """A series of `values` through the high and low `levels`, with half a cosine from each to the next."""
    rises = np.diff(levels) > 0
    # Where one turning point is missing, two rises or two falls follow each other or the interval is long.
    joined = np.diff(times) <= min(LONGEST_EBB, 1.7 * float(np.quantile(np.diff(times), 0.9)))
    joined &= np.r_[True, rises[1:] != rises[:-1]] | np.r_[rises[1:] != rises[:-1], True]
    shares = np.arange(STEPS_PER_EBB) / STEPS_PER_EBB
    kept = joined[:, None] | (shares == 0)
    between = times[:-1, None] + np.rint(np.diff(times)[:, None] * shares).astype(np.int64)
    curve = values[:-1, None] + np.diff(values)[:, None] * (1 - np.cos(np.pi * shares)) / 2
    all_times, first = np.unique(np.r_[between[kept], times[-1]], return_index=True)
    return all_times, np.r_[curve[kept], values[-1]][first]


def range_maxima(values: Floats, starts: Integers, ends: Integers) -> Floats:
    """The largest of values[start:end] for each pair, or NaN where that is empty."""
    maxima = np.maximum.reduceat(np.r_[values, np.nan], np.column_stack([starts, ends]).ravel())[::2]
    return np.where(ends > starts, maxima, np.nan)


def find_high_waters(times: Integers, levels: Floats, tide: Floats) -> HighWaters:
    """Skew surge is the highest level of a tide less its predicted high water, whenever each occurs.

    After de Vries et al. (1995). A tide lasts from halfway after one high water to halfway before the next.
    """
    steps = np.diff(times)
    gaps = np.flatnonzero(steps > LONGEST_STEP)
    stretch = np.searchsorted(gaps, np.arange(times.size))
    first, last = times[np.r_[0, gaps + 1]], times[np.r_[gaps, -1]]
    peaks = 1 + np.flatnonzero((tide[1:-1] > tide[:-2]) & (tide[1:-1] >= tide[2:]))
    room = np.minimum(times[peaks] - first[stretch[peaks]], last[stretch[peaks]] - times[peaks])
    # Where a gap may hide the high water, the hump of a double low water must not take its place.
    peaks = peaks[(room >= HOUR) & ((room >= HIGH_WATER_SPACING) | (tide[peaks] > tide.mean()))]
    if peaks.size:
        near = np.searchsorted(times[peaks], times[peaks] + np.array([[-1], [1]]) * HIGH_WATER_SPACING)
        peaks = peaks[tide[peaks] == range_maxima(tide[peaks], near[0], near[1])]
        peaks = peaks[np.r_[True, np.diff(times[peaks]) > HIGH_WATER_SPACING]]  # of equal ones, the first
    years = float((last - first).sum()) / YEAR
    at = times[peaks]
    if not peaks.size:
        return HighWaters(at, floats([]), floats([]), years)
    # Beside a gap the next high water is unknown, and its flank must not count for this one.
    reach = np.where(np.diff(stretch[peaks]) == 0, np.diff(at) // 2, HALF_TIDE // 2)
    starts = np.searchsorted(times, at - np.r_[HALF_TIDE // 2, reach])
    ends = np.searchsorted(times, at + np.r_[reach, HALF_TIDE // 2], side="right")
    return HighWaters(at, tide[peaks], range_maxima(levels, starts, ends) - tide[peaks], years)


def mean_level(times: Integers, levels: Floats, end: int) -> MeanLevel:
    """A least-squares line through the means of those years before `end` that are three quarters observed."""
    weights = np.r_[np.minimum(np.diff(times), LONGEST_STEP), 1]
    age = (end - times) / YEAR
    year = age.astype(np.int64)
    observed = np.bincount(year, weights)
    full = observed >= 0.75 * YEAR
    if full.sum() < SHORTEST_TREND_YEARS:
        return MeanLevel(float(np.average(levels, weights=weights)), None)
    ages, means = (np.bincount(year, weights * values)[full] / observed[full] for values in (age, levels))
    fall, level = np.polyfit(ages, means, 1)
    return MeanLevel(float(level), float(-fall))


def without_trend(high_waters: HighWaters, trend: float | None, end: int) -> HighWaters:
    """The high waters as they would be at the mean level of the time `end`, for a `trend` in metres a year.

    A prediction with a fixed mean leaves the trend in the surges, and one made year by year has it in the
    tide. So each gives up its own part.
    """
    if trend is None or high_waters.times.size < 2:
        return high_waters
    age = (end - high_waters.times) / YEAR
    in_surges = -float(np.polyfit(age, high_waters.skew_surges, 1)[0])
    return HighWaters(
        high_waters.times,
        high_waters.predicted + (trend - in_surges) * age,
        high_waters.skew_surges + in_surges * age,
        high_waters.observed_years,
    )


def heights_at(high_water_times: Integers, wave_times: Integers, heights: Floats) -> Floats:
    """The highest significant height within half a tide of each high water; NaN where there is none."""
    bounds = np.searchsorted(wave_times, high_water_times + np.array([[-1], [1]]) * HALF_TIDE)
    return range_maxima(heights, bounds[0], bounds[1]) if high_water_times.size else floats([])
