"""Heights that leap or stand still as no sea does: codes, dropouts, spikes and flat lines."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import DAY, HOUR, group_maxima
from waverisk.records.quality.coverage import iso
from waverisk.records.screen.patterns import equal_runs, is_code_like, rows_of
from waverisk.records.screen.waves.sea import CALM, FINE_ROUNDING, REACH, Action, Fault, Sea

# The storm peaks of 110 years of hourly buoy data stand at most 1.35 times as high as a neighbour.
SPIKE_RATIOS = {HOUR: 1.5, 3 * HOUR: 1.75, REACH: 2.0, DAY: 3.5}
# A hurricane can pass between two values that are hours apart, and then the period rises too.
HURRICANE_RATIO, HURRICANE_PERIOD_RATIO = 2.6, 1.1
SPIKE_RISE = 1.5  # metres
BURST_RATIO, BURST_RISE, LONGEST_BURST = 2.0, 0.5, 30 * DAY
CODE_RATIO = 1.25
FLAT_DURATION, FLAT_VALUES, LONGEST_CALM = 24 * HOUR, 8, 30 * DAY
LONGEST_DROPOUT = 5 * DAY
MAX_LISTED = 50


@dataclass(frozen=True)
class SuspectValue:
    kind: Literal["spike", "flat_line"]
    """Values far above those before and after them, or one height for a day or more."""
    time: str
    """Of the spike's highest value, or of the start of the flat line."""
    value: float
    """The height, in metres."""
    rows: int
    """The number of its rows."""
    removed: bool
    """Whether they were dropped, by `remove_spikes`, `remove_flat_lines` or `remove_doubtful`."""


def find_codes(sea: Sea, times: Integers) -> Fault | None:
    """A code repeats exactly, and the record leaps to it. A sea that is really so high builds up to it."""
    heights, at, codes = sea.heights, sea.stormy, []
    at = at[heights[at] > CODE_RATIO * np.minimum(heights[at - 1], heights[(at + 1) % heights.size]) + 0.5]
    values, leaps = np.unique(heights[at], return_counts=True)
    for value in values[(leaps > 2) | is_code_like(values)][-MAX_LISTED:]:
        rows = sea.stormy[heights[sea.stormy] == value]
        if (rows.size > 1 or 9.989 < value < 10) and _is_code(sea, times, rows):
            codes.append(rows)
    if not codes:
        return None
    rows = np.sort(np.concatenate(codes))
    shown = " and ".join(f"{sea.heights[each[0]]:g} m" for each in codes[-3:])
    cause = (
        f"The height leaps to exactly {shown} in {rows.size:,} rows, first at {iso(times[rows[0]])}. That "
        "was taken as a code for a missing value."
    )
    return Fault("missing_code_assumed", "height", rows, cause, action="dropped", least_change=CAUTION_CHANGE)


def find_dropouts(sea: Sea, times: Integers) -> Fault | None:
    """A storm sea does not fall to a fraction from one value to the next, and then leap back."""
    at = sea.stormy
    ratio = max(BURST_RATIO, float(_spike_ratio(sea.step)))
    low = np.minimum(sea.heights[at] / ratio, sea.heights[at] - SPIKE_RISE) - sea.rounding
    rises, falls = at[sea.heights[at - 1] < low], at[sea.heights[(at + 1) % times.size] < low]
    # A spike leaps too, but its other side is no storm.
    falls, rises = np.setdiff1d(falls, rises), np.setdiff1d(rises, falls)
    falls, rises = (
        each[~np.isnan(_neighbours(sea, times, each, each)[side])] for side, each in ((1, falls), (0, rises))
    )
    ends = np.append(rises, times.size - 1)[np.searchsorted(rises, falls)]
    short = np.isin(ends, rises) & (times[ends] - times[falls] <= LONGEST_DROPOUT)
    falls, ends, peaks = falls[short], ends[short], sea.heights[sea.storms]
    edges = sea.heights[falls]
    in_high_storm = bool((edges >= peaks[:10][-1]).any())
    # Buoys have the odd dropout, which does no harm outside the highest storms. And on a flat that dries,
    # even the lower storms fall and rise with the tide.
    if (falls.size < 3 and not in_high_storm) or (edges < 0.7 * peaks[0]).sum() > max(peaks.size / 4, 10):
        return None
    cause = (
        f"Dropouts in which the height of a storm falls to a fraction and leaps back: {falls.size:,}, the "
        f"worst from {edges.max():.4g} m at {iso(times[falls[edges.argmax()]])}. Their rows were dropped, "
        "and the true peaks may lie in them."
    )
    hides_peak = (times[ends] - times[falls] > REACH / 2) & (edges >= peaks[:5][-1])
    least = CRITICAL_CHANGE if hides_peak.sum() > 1 else CAUTION_CHANGE * in_high_storm
    rows = np.unique(rows_of(falls + 1, ends))
    return Fault("dropout", "height", rows, cause, action="dropped", least_change=least)


def _is_code(sea: Sea, times: Integers, rows: Integers) -> bool:
    """`rows` are all those with one height. It needs less proof if it is written as codes are."""
    heights = sea.heights
    value, apart = heights[rows[0]], np.diff(rows) > 1
    first, last = rows[np.r_[True, apart]], rows[np.r_[apart, True]]
    beside = np.concatenate(_neighbours(sea, times, first, last))
    leaps = np.abs(np.log((beside[beside > 0] + sea.rounding) / value))
    looks_so = bool(is_code_like(floats([value]))[0])
    least = BURST_RATIO if rows.size == 1 else CODE_RATIO if looks_so else _spike_ratio(sea.step)
    share = 0.5 if looks_so and rows.size > 2 else 0.75
    return bool((looks_so or first.size > 2) and leaps.size and np.mean(leaps > np.log(least)) >= share)


def _spike_ratio(step: Floats | float) -> Floats:
    return floats(np.interp(step, list(SPIKE_RATIOS), list(SPIKE_RATIOS.values())))


def _neighbours(sea: Sea, times: Integers, first: Integers, last: Integers) -> tuple[Floats, Floats]:
    """The heights before and after each run of rows; NaN where there is none within reach."""
    before, after = np.maximum(first - 1, 0), np.minimum(last + 1, times.size - 1)
    return (
        np.where(
            (before != first) & (times[first] - times[before] <= sea.reach), sea.heights[before], np.nan
        ),
        np.where((after != last) & (times[after] - times[last] <= sea.reach), sea.heights[after], np.nan),
    )


def check_spikes(sea: Sea, times: Integers, *, remove: bool) -> list[SuspectValue]:
    """Single values far above both neighbours, and bursts that begin and end with a leap."""
    heights, change = sea.heights, np.diff(sea.heights)
    edges = np.flatnonzero(np.abs(change) > BURST_RISE)
    at = np.unique(edges + (change[edges] > 0))
    before, after = np.add(_neighbours(sea, times, at, at), sea.rounding)
    earlier, later = np.maximum(at - 1, 0), np.minimum(at + 1, times.size - 1)
    step = np.fmax(times[at] - times[earlier] + 0 * before, times[later] - times[at] + 0 * after)
    ratio = _spike_ratio(step)
    leap = np.maximum(BURST_RATIO, np.where(step > HOUR, 1.25 * ratio, 0))
    periods = sea["period"] if "period" in sea else np.broadcast_to(np.float32(np.nan), times.size)
    lengthening = periods[at] / periods[earlier]
    ratio = np.maximum(ratio, HURRICANE_RATIO * ((lengthening > HURRICANE_PERIOD_RATIO) & (step > 2 * HOUR)))
    ratio = np.maximum(ratio, BURST_RATIO * np.isnan(before + after))  # beside a gap, one neighbour decides
    around = np.fmax(before, after)
    single = heights[at] > np.maximum(ratio * around, around + SPIKE_RISE)
    # A whole storm fits between two daily values, so there only the period can show a spike.
    single &= (step <= REACH) | ((heights[at] >= sea.usual_peak) & (lengthening <= HURRICANE_PERIOD_RATIO))
    rises, falls = (at[~single & (heights[at] > leap * side)] for side in (before, after))
    singles, (starts, ends) = at[single], _bursts(sea, times, rises, falls)
    order = np.argsort(np.r_[singles, starts])
    starts, sizes = np.r_[singles, starts][order], np.r_[np.ones_like(singles), ends - starts][order]
    if not starts.size:
        return []
    rows = rows_of(starts, starts + sizes)
    tops = rows[group_maxima(heights[rows], np.cumsum(sizes) - sizes)]
    listed = [
        SuspectValue("spike", iso(times[tops[n]]), float(heights[tops[n]]), int(sizes[n]), remove)
        for n in np.argsort(-heights[tops], kind="stable")[:MAX_LISTED]
    ]
    cause = (
        f"Spikes and bursts that stand far above the values before and after them: {starts.size:,}, the "
        f"highest {listed[0].value:g} m at {listed[0].time}."
    )
    remedy = "" if remove else "remove_spikes drops them."
    action: Action = "dropped" if remove else "kept"
    sea.faults.append(Fault("suspected_spike", "height", np.unique(rows), cause, remedy, action))
    return listed


def _bursts(sea: Sea, times: Integers, rises: Integers, falls: Integers) -> tuple[Integers, Integers]:
    """Each leap down with the last leap up before it. A squall raises a sea at once, but it dies slowly."""
    if not (rises.size or falls.size):
        return rises, falls
    rises, falls = np.r_[0, rises], np.r_[falls, times.size - 1]  # the record may start or end in a burst
    latest, first = np.unique(np.searchsorted(rises, falls, side="right") - 1, return_index=True)
    starts, ends = rises[latest], falls[first] + 1
    short = (ends - starts > 1) & (times[ends - 1] - times[starts] <= LONGEST_BURST)
    starts, ends = starts[short], ends[short]
    if not starts.size:
        return starts, ends
    # A burst stays up from end to end, and matters only if it could pass for a storm.
    own, sizes = sea.heights[rows_of(starts, ends)], ends - starts
    tops, totals = (each.reduceat(own, np.cumsum(sizes) - sizes) for each in (np.maximum, np.add))
    outside = np.fmax(*_neighbours(sea, times, starts, ends - 1))
    usual = np.median(sea.heights[sea.thinned])
    raised = (totals / sizes > BURST_RATIO * usual) & (
        tops >= np.maximum(outside + SPIKE_RISE, sea.usual_peak)
    )
    return starts[raised], ends[raised]


def check_flat_lines(sea: Sea, times: Integers, *, remove: bool) -> list[SuspectValue]:
    starts, ends = equal_runs(sea.heights)
    long = (ends - starts >= FLAT_VALUES) & (times[ends - 1] - times[starts] >= FLAT_DURATION)
    starts, ends = starts[long], ends[long]
    beside = np.array(_neighbours(sea, times, starts, ends - 1))
    if starts.size:
        # Rounded heights stand still too, but come and go by a few steps of their rounding.
        stuck = (np.abs(beside - sea.heights[starts]) > 4.5 * sea.rounding).any(axis=0)
        stuck |= np.isnan(beside).any(axis=0) & (sea.rounding < FINE_ROUNDING)
        stuck |= times[ends - 1] - times[starts] > 2 * LONGEST_CALM
        starts, ends, beside = starts[stuck], ends[stuck], beside[:, stuck]
    if not starts.size:
        return []
    listed = [
        SuspectValue(
            "flat_line",
            iso(times[starts[n]]),
            float(sea.heights[starts[n]]),
            int(ends[n] - starts[n]),
            remove,
        )
        for n in np.argsort(starts - ends, kind="stable")[:MAX_LISTED]
    ]
    cause = (
        f"Stretches of a day or more in which the height does not change, as from a stuck sensor: "
        f"{starts.size:,}, the longest {listed[0].rows:,} values of {listed[0].value:g} m from "
        f"{listed[0].time}."
    )
    remedy = "" if remove else "remove_flat_lines drops them."
    # The storms of that time are lost, which leaving it out does not show.
    calm = (sea.heights[starts] <= CALM) & (times[ends - 1] - times[starts] <= LONGEST_CALM)
    lost = min((ends - starts)[~calm].sum() / times.size, 0.5 * CRITICAL_CHANGE)
    if (beside >= sea.usual_peak).any():
        cause += " At least one begins or ends in a storm, whose true peak may be much higher."
        lost = max(lost, CAUTION_CHANGE)
    action: Action = "dropped" if remove else "kept"
    sea.faults.append(Fault("flat_line", "height", rows_of(starts, ends), cause, remedy, action, lost))
    return listed
