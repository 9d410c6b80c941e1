"""Quantities that must agree: the height with its period and its highest wave, and the kinds of period."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import CRITICAL_CHANGE
from waverisk.engine.seastate.waves import BREAKING_STEEPNESS, steepness_of
from waverisk.records.reader_interface import Period, Singles
from waverisk.records.screen.patterns import rows_of, runs
from waverisk.records.screen.waves.sea import STORM_SEPARATION, Fault, Sea

# Real hurricane seas pass the limit of steepness by up to three tenths, but no site's median storm does.
SEA_MARGIN, MEDIAN_MARGIN, MEDIAN_PEAK_MARGIN = 1.5, 0.9, 1.05
LONGEST_STORM_PERIOD = 25.0  # seconds
FEWEST_ROWS = 5
ROUNDING = 0.05  # metres


def steepness_over_limit(heights: Floats, periods: Floats, kind: Period | None) -> Floats:
    """The steepness 2π Hs/(g T²) over its limit, for heights in metres and periods in seconds.

    DNV-RP-C205, 3.5.4, has 1/10 for Tz ≤ 6 s and 1/15 for Tz ≥ 12 s, or 1/15 for Tp ≤ 8 s and 1/25 for
    Tp ≥ 15 s, and is linear between. These are as commonly quoted, and were not checked against the standard.
    Other kinds of period get the limit of Tz, which is the shortest.
    """
    ends, limits = ((8, 15), (1 / 15, 1 / 25)) if kind == "tp" else ((6, 12), (1 / 10, 1 / 15))
    return floats(steepness_of(heights, periods) / np.interp(periods, ends, limits))


def check_steepness(sea: Sea, periods: Singles) -> None:
    doubted = sea.doubted("height")
    if _storms_are_impossible(sea, periods, sea.stormy[~doubted[sea.stormy]]):
        return
    # A first pass in single precision leaves few rows.
    near = np.flatnonzero(sea.heights > np.float32(0.09) * periods * periods)
    own = floats(periods[near])
    steep = steepness_over_limit(sea.heights[near], own, sea.period) > SEA_MARGIN
    rows = near[(steep | (steepness_of(sea.heights[near], own) > BREAKING_STEEPNESS)) & ~doubted[near]]
    if not rows.size:
        return
    top = rows[np.argmax(sea.heights[rows])]
    cause = f"The sea is steeper than any can be in {sea.where(rows)} and a period of {periods[top]:.3g} s."
    if (high := np.intersect1d(_not_by_period(sea, periods, rows), sea.stormy)).size:
        seen = f"The height is too great for its period in {sea.where(high)}, and either may be wrong."
        if sea.times is not None:  # the rest of those storms is as doubtful
            ends = np.searchsorted(sea.times, sea.times[high] + np.array([[-1], [1]]) * STORM_SEPARATION)
            high = rows_of(np.maximum(ends[0], np.r_[0, ends[1, :-1]]), ends[1])
        sea.faults.append(Fault("height_too_steep", "height", high, seen, "Check the unit of those heights."))
    sea.discard("impossible_period", "period", rows, cause)


def _storms_are_impossible(sea: Sea, periods: Singles, at: Integers) -> bool:
    """Whether the storms as a whole fit no sea, so that a column or its unit is wrong."""
    at = at[~np.isnan(periods[at])]
    if at.size < FEWEST_ROWS:
        return False
    at = at[:: 1 + at.size // 500]
    height, period = float(np.median(sea.heights[at])), float(np.median(periods[at]))
    margin = MEDIAN_PEAK_MARGIN if sea.period == "tp" else MEDIAN_MARGIN
    steep = np.median(steepness_over_limit(sea.heights[at], floats(periods[at]), sea.period)) > margin
    if not steep and period <= LONGEST_STORM_PERIOD:
        return False
    cause = (
        f"The storms have a median height of {height:.3g} m and a period of {period:.3g} s, which no sea "
        f"has: {'they are too steep' if steep else 'the period is too long'}."
    )
    remedy = "The heights may be in feet, or a column may hold something else. Check units and period_column."
    rows = np.flatnonzero(~np.isnan(periods))
    sea.faults.append(
        Fault("impossible_storms", "height", rows, cause, remedy, "kept", 1.0, sea.heights[rows])
    )
    return True


def _not_by_period(sea: Sea, periods: Singles, rows: Integers) -> Integers:
    """Of rows that are too steep, those that a fall of the period does not explain."""
    if sea.times is None:
        return rows[periods[rows] > np.nanmedian(periods) / 1.5]
    flags = np.zeros(periods.size, bool)
    flags[rows] = True
    starts, ends = runs(flags)
    by_period, by_height = np.zeros((2, starts.size))
    for inside, outside in (
        (starts, np.maximum(starts - 1, 0)),
        (ends - 1, np.minimum(ends, flags.size - 1)),
    ):
        near = np.abs(sea.times[inside] - sea.times[outside]) <= sea.reach
        by_period += near * np.nan_to_num(2 * np.log(periods[outside] / periods[inside]))
        by_height += near * np.log(sea.heights[inside] / np.maximum(sea.heights[outside], 0.01))
    unexplained = by_period <= np.maximum(by_height, 0.3)
    return rows_of(starts[unexplained], ends[unexplained])


def check_highest_waves(sea: Sea, maxima: Singles) -> None:
    """The mean of the highest third of the waves cannot be above the highest wave."""
    known = maxima > 0
    rows = np.flatnonzero(known & (sea.heights > 1.02 * maxima + ROUNDING) & ~sea.doubted("height"))
    if not rows.size:
        return
    top = rows[np.argmax(sea.heights[rows])]
    cause = (
        f"The significant height is above the highest wave in {sea.where(rows)}, where the highest wave is "
        f"{maxima[top]:.4g} m."
    )
    if rows.size > known.sum() / 2:
        remedy = "The two columns may have changed places. Check column and units."
        ratio = float(np.median(maxima[rows] / sea.heights[rows]))
        fault = Fault(
            "height_above_maximum", "height", rows, cause, remedy, "kept", 1 - ratio, floats(maxima[rows])
        )
    else:
        fault = Fault("height_above_maximum", "height", rows, cause, "One of the two is wrong there.")
    sea.faults.append(fault)


def check_period_order(sea: Sea) -> None:
    """In a storm the peak period is 1.2 to 1.5 times the zero-crossing period."""
    if not {"tz", "tp"} <= sea.others.keys() or sea.period not in ("tz", "tp"):
        return
    ratios = sea.others["tz"][sea.stormy] / sea.others["tp"][sea.stormy]
    ratios = ratios[~np.isnan(ratios)]
    if ratios.size >= FEWEST_ROWS and (ratio := float(np.median(ratios))) > 1.1:
        cause = (
            f"In storms the zero-crossing period is {ratio:.2f} times the peak period, and it must be less."
        )
        remedy = "The two columns may have changed places. Check their names."
        least = max(ratio - 1, CRITICAL_CHANGE)
        sea.faults.append(
            Fault("periods_in_wrong_order", "period", sea.stormy[:0], cause, remedy, "kept", least)
        )
