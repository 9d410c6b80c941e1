"""What a record says about its storms besides their peaks: their duration, period and water level."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.coastal.grids import Grid
from waverisk.engine.coastal.linear_waves import (
    PEAK_OVER_MEAN_PERIOD,
    PEAK_OVER_SPECTRAL_PERIOD,
    PEAK_OVER_ZERO_CROSSING_PERIOD,
)
from waverisk.engine.extremes.peaks import HOUR
from waverisk.engine.joint.period import PowerLaw
from waverisk.engine.seastate.waves import period_at_steepness
from waverisk.engine.water_levels.with_waves import WavesWithLevel

MOST_STORMS = 1000
STORM_REACH, LONGEST_STEP = 72 * HOUR, 6 * HOUR  # either side of a peak; the most that one value stands for
RELATIVE_HEIGHTS = np.linspace(0.3, 1, 36)
HIGHEST_STORM = 35.0  # m; higher significant heights are held there
SCORES = np.linspace(-4, 5, 37)
FEWEST_NEIGHBOURS = 30
PEAK_OVER = {
    "tp": 1.0,
    "tm10": PEAK_OVER_SPECTRAL_PERIOD,
    "tm01": PEAK_OVER_MEAN_PERIOD,
    "tm": PEAK_OVER_MEAN_PERIOD,
    "tz": PEAK_OVER_ZERO_CROSSING_PERIOD,
}
LEAST_PERIOD_SCATTER, USUAL_PERIOD_SCATTER = 0.01, 0.1  # of ln T


@dataclass(frozen=True)
class RecordedStorms:
    peaks: Floats  # significant heights in m, rising
    hours: Floats | None  # a row for each storm: its hours at each of RELATIVE_HEIGHTS times the peak
    directions: Floats | None  # that the waves come from, in degrees; NaN where unknown
    other_hours: Floats | None = None  # for each storm: the hours between storms at each of `log_heights`

    @property
    def log_heights(self) -> Floats:
        """The axis of every table by offshore height."""
        return np.linspace(np.log(np.clip(0.4 * self.peaks[0], 0.01, 5)), np.log(HIGHEST_STORM), 36)


def recorded_storms(
    heights: Floats, times: Integers | None, directions: Floats | None, at: Integers
) -> RecordedStorms:
    """`at` holds the indexes of the peaks in order of time. `times` is None for a bare list of storms."""
    kept = np.argsort(heights[at], kind="stable")[-MOST_STORMS:]
    storms = RecordedStorms(heights[at][kept], None, None if directions is None else directions[at][kept])
    if times is None:
        return storms
    # Each value belongs to the nearest peak, and stands for the time halfway to its neighbours.
    storm = np.searchsorted((times[at][1:] + times[at][:-1]) / 2, times)
    steps = np.minimum(np.diff(times), LONGEST_STEP)
    hours = (np.append(steps[0], steps) + np.append(steps, steps[-1])) / (2 * HOUR)
    cell, size = _nearest(RELATIVE_HEIGHTS, heights / heights[at][storm]), len(RELATIVE_HEIGHTS)
    own = (cell >= 0) & (np.abs(times - times[at][storm]) <= STORM_REACH)
    by_height = np.bincount(storm[own] * size + cell[own], hours[own], len(at) * size).reshape(-1, size)
    cell = _nearest(storms.log_heights, np.log(np.maximum(heights, 1e-9)))
    other = ~own & (cell >= 0)
    between = np.bincount(cell[other], hours[other], len(storms.log_heights)) / len(at)
    return replace(storms, hours=floats(by_height[kept]), other_hours=floats(between))


def _nearest(axis: Floats, values: Floats) -> Integers:
    """The index of the nearest point of an even axis; negative below it."""
    steps: Floats = np.rint((values - axis[0]) / (axis[1] - axis[0]))
    return steps.clip(max=len(axis) - 1).astype(np.int64)


def among_like_storms(peaks: Floats, values: Floats, log_heights: Floats) -> Grid:
    """A quantity by log height and normal score: its quantiles among the storms nearest in rank.

    `values` has a column for each of the rising `peaks`, and one row or a row for each height. Storms beyond
    the record are taken to be like its highest ones.
    """
    count = min(max(FEWEST_NEIGHBOURS, len(peaks) // 6), len(peaks))
    starts = np.clip(np.searchsorted(peaks, np.exp(log_heights)) - count // 2, 0, len(peaks) - count)
    rows = np.broadcast_to(values, (len(log_heights), len(peaks)))
    nearest = np.take_along_axis(rows, starts[:, None] + np.arange(count), axis=1)
    return Grid((log_heights, SCORES), np.quantile(nearest, special.ndtr(SCORES), axis=1, method="hazen").T)


def scaled_to_peak_period(law: PowerLaw, kind: str) -> PowerLaw:
    """A period of unknown kind is taken as the shortest kind, which makes the waves longest."""
    factor = PEAK_OVER.get(kind, PEAK_OVER["tz"])
    return replace(
        law,
        coefficient=factor * law.coefficient,
        log_std=max(law.log_std, LEAST_PERIOD_SCATTER),
        steepest=law.steepest / factor**2,
    )


def periods_at_steepness(steepness: float) -> PowerLaw:
    """For a record with no period: peak periods that scatter about one steepness."""
    coefficient = float(period_at_steepness(1, steepness))
    return PowerLaw(coefficient, 0.5, USUAL_PERIOD_SCATTER, 0, 1, 0, max(steepness, 0.07))


@dataclass(frozen=True)
class StormLevels:
    """Levels in m above the datum. A storm's low water mirrors its high water about the mean level."""

    mean_level: float
    tides: Floats  # the predicted high water at each of SCORES
    surges: Floats  # a row of skew surges at SCORES for each of `log_heights`

    @property
    def low_water(self) -> float:
        """The median, with no surge."""
        return 2 * self.mean_level - float(np.interp(0, SCORES, self.tides))


def given_levels(high: float, low: float, surge_ratio: float, log_heights: Floats) -> StormLevels:
    """Every storm meets the same tide, and a surge in proportion to its offshore height."""
    surges = np.outer(surge_ratio * np.exp(log_heights), np.ones(len(SCORES)))
    return StormLevels((high + low) / 2, np.full(len(SCORES), high), surges)


def measured_levels(joint: WavesWithLevel, mean_level: float, log_heights: Floats) -> StormLevels:
    """The surge given the wave height follows the logistic model, and the tide is independent of both."""
    waves, surges = joint.margins(predictive=True)
    rarity = np.maximum(waves.exceedance(np.exp(log_heights)), 1e-10)[:, None]
    shares = special.ndtr(SCORES)
    return StormLevels(
        mean_level,
        floats(np.quantile(joint.still_water.tides, shares)),
        surges.level(joint.dependence.logistic.given(rarity, shares)),
    )
