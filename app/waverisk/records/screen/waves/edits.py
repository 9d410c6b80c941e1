"""What processing did to a wave record: filled gaps, interpolated values, copies and swapped dates."""

import numpy as np

from waverisk.engine.arrays import Integers
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import DAY, HOUR, month_starts, months_of
from waverisk.records.screen.patterns import rows_of, runs
from waverisk.records.screen.waves.sea import FINE_ROUNDING, REACH, Fault, Sea

# A storm does not follow a straight line for two days, nor any sea for ten.
STRAIGHT_IN_STORM, STRAIGHT_ANYWHERE = 2 * DAY, 10 * DAY
STRAIGHT_WITHIN = 0.011  # metres
KINK_RATIO = 6  # ERA5 bends up to twice as much as usual where it takes in observations
COPIED_ROWS, MOST_COPIES = 48, 30
FEWEST_DAYS = 100


def check_straight_lines(sea: Sea, times: Integers) -> None:
    stride = max(int(REACH // max(sea.step, 1)), 1)
    heights, when = sea.heights[::stride], times[::stride]
    changes = np.diff(heights)
    starts, ends = runs((np.abs(np.diff(changes)) < STRAIGHT_WITHIN) & (np.abs(changes[1:]) > 1e-9))
    lasting, highest = when[ends + 1] - when[starts], np.maximum(heights[starts], heights[ends + 1])
    in_storm = (lasting >= STRAIGHT_IN_STORM) & (highest >= sea.usual_peak)
    found = np.flatnonzero((ends - starts >= 6) & (in_storm | (lasting >= STRAIGHT_ANYWHERE)))
    if not found.size or sea.rounding > FINE_ROUNDING:  # coarse steps can form a line by chance
        return
    rows = np.unique(rows_of(stride * starts[found] + 1, stride * (ends[found] + 1)))
    cause = (
        f"Stretches in which the height follows a straight line, as where a gap was filled: {found.size:,}, "
        f"in {sea.where(rows)}. The storms of that time are missing."
    )
    least = CAUTION_CHANGE * in_storm[found].any()
    sea.faults.append(Fault("gaps_filled", "height", rows, cause, "", "kept", least))


def check_true_step(sea: Sea, times: Integers) -> None:
    """Values that were interpolated from one or two a day bend only at those times of day."""
    at = sea.stormy[(sea.stormy > 0) & (sea.stormy < times.size - 1)]
    at = at[times[at + 1] - times[at - 1] == 2 * sea.step]
    if at.size < FEWEST_DAYS or sea.step > REACH:
        return
    hours = times[at] % DAY // HOUR
    bends, counts = (
        np.abs(sea.heights[at + 1] + sea.heights[at - 1] - 2 * sea.heights[at]),
        np.bincount(hours),
    )
    means = np.bincount(hours, bends)[counts > 10] / counts[counts > 10]
    if means.size > 3 and 0 < (means > KINK_RATIO * np.quantile(means, 0.4)).sum() < 3:
        cause = (
            "The heights bend or step only once or twice a day, so they seem to be interpolated from values "
            "that lie so far apart. Unless each of those is a maximum, storm peaks are missed."
        )
        sea.faults.append(Fault("coarse_step", "height", at[:0], cause, "", "kept", CAUTION_CHANGE))


def check_copies(sea: Sea, times: Integers) -> None:
    """Two storms may share a peak, but not every value around it."""
    at = sea.storms[: sea.storms.size // 2]
    same = np.flatnonzero(sea.heights[at[1:]] == sea.heights[at[:-1]])  # equal peaks are in order of time
    around = np.arange(COPIED_ROWS) - COPIED_ROWS // 2
    first, second = (sea.heights.take(at[same + n, None] + around, mode="clip") for n in (0, 1))
    copies = same[(first == second).all(axis=1) & ((np.diff(first) != 0).sum(axis=1) > COPIED_ROWS / 2)]
    if not copies.size:
        return
    copied = np.zeros(times.size, bool)
    for lag in np.unique(at[copies + 1] - at[copies])[:MOST_COPIES]:
        starts, ends = runs(sea.heights[lag:] == sea.heights[:-lag])
        long = ends - starts >= COPIED_ROWS
        copied[rows_of(starts[long], ends[long]) + lag] = True
    if (rows := np.flatnonzero(copied)).size:
        cause = f"{rows.size:,} rows {sea.span(rows)} repeat the heights of an earlier time, value for value."
        remedy = "Copies are no further observations, so the answer is less certain than it seems."
        least = CRITICAL_CHANGE if 3 * rows.size > times.size else CAUTION_CHANGE
        sea.faults.append(Fault("duplicated_storms", "height", rows, cause, remedy, "kept", least))


def check_dates(sea: Sea, times: Integers) -> None:
    """Only days up to the twelfth can be mistaken for months, and then only they leap at midnight."""
    at = sea.day_starts[1:-1][:: 1 + sea.day_starts.size // 1000]
    at = at[times[at + 1] - times[at - 1] <= 2 * REACH]
    early = times[at] - month_starts(months_of(times[at])) < 13 * DAY
    if min(early.sum(), (~early).sum()) < FEWEST_DAYS:
        return
    into, after = (np.abs(sea.heights[at + n] - sea.heights[at + n - 1]) for n in (0, 1))
    if into[early].mean() > 2.2 * max(into[~early].mean(), after[early].mean()):
        cause = (
            "The height leaps at midnight on the first twelve days of each month, and not on the others. Day "
            "and month seem to have changed places wherever they can, which splits storms and mixes seasons."
        )
        remedy = "Export the dates again from their source."
        sea.faults.append(Fault("dates_swapped", "height", at[:0], cause, remedy, "kept", CRITICAL_CHANGE))
