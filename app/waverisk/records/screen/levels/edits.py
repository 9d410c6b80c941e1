"""What processing did to the levels of a gauge: copies, two sensors in one column, and filled gaps.

Residuals are the levels less the tide, in metres.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import DAY, HOUR, usual_step
from waverisk.records.screen.levels.faults import Fault, marked, period_of
from waverisk.records.screen.patterns import rows_of, runs
from waverisk.records.screen.waves.edits import COPIED_ROWS

PROBES, MOST_COPIES = 24, 60
ALTERNATING_ROWS, SMALLEST_ALTERNATION = 150, 0.04  # rows, and metres
SHORTEST_LINE, MISSED_BEND = 5, 0.15  # hours, and the metres by which the tide leaves the line
MOST_FILLED = 2 / 3  # of a record; beyond it, the record is a tide with some surges added
CALM_DAYS, CALM_BEND, CALM_RATIO = 30, 0.008, 10  # days, metres, and the ratio to the usual weather


def copies(times: Integers, levels: Floats) -> Iterator[Fault]:
    """Stretches that repeat an earlier one, value for value. They are sought from a few places."""
    size = max(COPIED_ROWS, round(2 * DAY / usual_step(times)))
    lags: set[int] = set()
    for start in np.linspace(0, levels.size - size, PROBES * (levels.size > 4 * size), dtype=int):
        if np.unique(levels[start : start + size]).size > COPIED_ROWS / 3:
            same = np.flatnonzero(levels[: 1 - size] == levels[start])
            for n in np.linspace(1, size - 1, COPIED_ROWS // 2, dtype=int):
                same = same[levels[same + n] == levels[start + n]]
            lags |= set(np.abs(same - start).tolist())
    rows = np.zeros(levels.size, bool)
    for lag in sorted(lag for lag in lags if lag > size)[:MOST_COPIES]:
        starts, ends = runs(levels[lag:] == levels[:-lag])
        rows[rows_of(starts[ends - starts >= size], ends[ends - starts >= size]) + lag] = True
    if rows.any():
        finding = f"{rows.sum():,} rows {period_of(times[rows])} repeat earlier levels, value for value."
        remedy = "Copies are no further observations, and the storms of that time are missing."
        least = CRITICAL_CHANGE if rows.mean() > 1 / 3 else CAUTION_CHANGE
        yield Fault("duplicated_storms", rows, finding, remedy, least=least)


def two_sensors(times: Integers, residuals: Floats) -> Iterator[Fault]:
    """The higher of two series in alternate rows. A seiche does not keep time with the rows for so long."""
    changes = np.diff(residuals)
    starts, ends = runs((changes[1:] * changes[:-1] < 0) & (np.abs(changes[1:]) > SMALLEST_ALTERNATION))
    long = ends - starts >= ALTERNATING_ROWS
    at = rows_of(starts[long], ends[long])
    if (at := at[changes[at] > 0]).size:
        size = float(np.median(changes[at]))
        finding = (
            f"Every second level {period_of(times[at])} lies {size:.2f} m above its neighbours, as if two "
            "sensors with different datums took turns."
        )
        rows = marked(times.size, at + 1)
        yield Fault("datum_shift", rows, finding, "Upload one sensor.", offset=size, least=CAUTION_CHANGE)


def filled(times: Integers, levels: Floats, residuals: Floats, predicted: Floats) -> Iterator[Fault]:
    """Gaps that were filled with a straight line or with the tide, or a step finer than the gauge's."""
    hourly = np.flatnonzero(np.diff(times // HOUR, prepend=np.iinfo(np.int32).min))
    if hourly.size < 48:
        return
    rounding = 2.01 * max(np.diff(np.unique(levels[hourly])).min(initial=1), 0.001)
    even = (np.diff(times[hourly], 2) == 0) & (np.diff(times[hourly])[1:] < 2 * HOUR)
    bends = np.diff((levels - residuals)[hourly], 2)
    straight = even & (np.abs(np.diff(levels[hourly], 2)) < rounding)
    curved = even & (np.abs(bends) > 3 * rounding)
    if curved.sum() > 100 and (share := float(straight[curved].mean())) > 0.45:
        finding = (
            "The levels run in straight lines where the tide bends, so they seem to be interpolated from "
            "values that are hours apart, and miss the top of the tide."
        )
        least = CRITICAL_CHANGE if share > 0.7 else CAUTION_CHANGE
        yield Fault("coarse_step", np.zeros(times.size, bool), finding, "Use hourly levels.", least=least)
        return
    starts, ends = runs(straight)
    # A curve leaves its chord by an eighth of its second difference, times the square of the length.
    sums = np.r_[0, np.cumsum(np.abs(bends) * curved)]
    missed = (sums[ends] - sums[starts]) * (ends - starts) / 8
    lines = (ends - starts >= SHORTEST_LINE) & (missed > MISSED_BEND + 3 * rounding)
    ruled = marked(times.size, rows_of(hourly[starts[lines]] + 1, hourly[ends[lines] + 1]))
    tidal = _as_predicted(times, levels - predicted) | _without_weather(times, residuals)
    for rows, how in ((ruled, "a straight line while the tide turns"), (tidal, "the tide with no weather")):
        if 0 < rows.mean() < MOST_FILLED:
            finding = (
                f"The levels follow {how}, as where a gap was filled. Such stretches "
                f"{period_of(times[rows])}: {runs(rows)[0].size:,}."
            )
            yield Fault("gaps_filled", rows, finding, "Any storm of that time is missing.", "filled_gap")


def _as_predicted(times: Integers, surges: Floats) -> Flags:
    """Half a day or more at the files' own prediction, with a step at one of its ends."""
    same = np.abs(surges) < 0.0005
    starts, ends = runs(same & (same.mean() < MOST_FILLED))
    step = np.abs(surges.take([starts - 1, ends], mode="clip")).max(axis=0) > 0.02
    long = (times[ends - 1] - times[starts] >= 12 * HOUR) & (ends - starts > 8) & step
    return marked(times.size, rows_of(starts[long], ends[long]))


def _without_weather(times: Integers, residuals: Floats) -> Flags:
    """A month or more of smooth daily means, and a day on each side, where weather otherwise moves them."""
    starts = np.flatnonzero(np.diff(times // DAY, prepend=np.iinfo(np.int32).min))
    counts = np.diff(starts, append=times.size)
    if starts.size < 4 * CALM_DAYS:
        return np.zeros(times.size, bool)
    bends = np.abs(np.diff(np.add.reduceat(residuals, starts) / counts, 2))
    weather = ndimage.uniform_filter1d(bends, CALM_DAYS)
    calm = weather < min(CALM_BEND, np.quantile(weather, 0.8) / CALM_RATIO)
    return np.repeat(ndimage.maximum_filter1d(np.pad(calm, 1), CALM_DAYS + 2), counts)
