"""Single values of a tide gauge that are not the sea's: codes, a stuck or saturated gauge, and spikes.

Residuals are the levels less the tide, in metres. Each check sees only the rows that earlier ones left.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, storm_starts, usual_step
from waverisk.engine.water_levels.high_waters import range_maxima
from waverisk.records.screen.levels.faults import Fault, day_of, harm_of_loss, marked, period_of
from waverisk.records.screen.patterns import at_ceiling, equal_runs, is_code_like, rows_of, runs

SMALLEST_JUMP = 0.2  # metres
JUMP_RATIO = 6  # to the change of the residual that nine steps in ten stay below: 10 deviations, if normal
PILE_RATIO = 4  # of a value's count to that of the values beside it
MOST_PILES = 12
SHORTEST_STUCK, STUCK_RATIO = 12 * HOUR, 25  # where there is no tide to miss; the ratio is to the usual run
FLICKER = 0.006  # metres
LONGEST_CLIPPED = 3 * DAY
LONGEST_BURST = 10 * DAY
IMPOSSIBLE_SPIKE = 3.0  # metres, up and down again from a calm sea, each in one step


def jump_limit(times: Integers, residuals: Floats) -> float:
    """The change from one level to the next that the weather hardly ever makes, in metres."""
    changes = np.abs(np.diff(residuals))[:: 1 + times.size // 20_000]
    return max(SMALLEST_JUMP, JUMP_RATIO * float(np.quantile(changes, 0.9)))


def far_codes(times: Integers, levels: Floats, units: Sequence[float]) -> Iterator[Fault]:
    """Codes for missing data that lie a metre beyond every other level, in any of the `units`, in metres."""
    extremes = np.array([levels.min(), levels.max()])
    for value in extremes[_is_code(extremes, units)]:
        rows = levels == value
        if not rows.all() and np.abs(levels[~rows] - value).min() > 1:
            yield _code(times, rows, value)


def _is_code(values: Floats, units: Sequence[float]) -> Flags:
    return np.asarray(np.any([is_code_like(values / unit) for unit in {1.0, *units}], axis=0) | (values == 0))


def _code(times: Integers, rows: Flags, value: float) -> Fault:
    finding = (
        f"{rows.sum():,} levels {period_of(times[rows])} are exactly {value:.4g} m, whatever the tide and "
        "the levels beside them, so that is taken as a code for missing data."
    )
    return Fault("missing_code_assumed", rows, finding, "Leave missing levels empty.", "missing_value_code")


def repeated_values(
    times: Integers, levels: Floats, residuals: Floats, units: Sequence[float]
) -> Iterator[Fault]:
    """Values that are far more frequent than their neighbours: a limit of the gauge, or a code."""
    values, counts = np.unique(levels, return_counts=True)
    beside = np.lib.stride_tricks.sliding_window_view(np.pad(counts, 5, "reflect"), 11)
    ratios = counts / np.maximum((beside.sum(axis=1) - beside.max(axis=1)) / 10, 1)
    piled = marked(values.size, np.argsort(-counts * (ratios >= PILE_RATIO))[:MOST_PILES])
    piled &= ratios >= PILE_RATIO
    coded, limit = _is_code(values, units), jump_limit(times, residuals)
    for n in np.flatnonzero(piled | coded) if values.size > 1 else ():
        rows = levels == values[n]
        starts, ends = runs(rows)
        beside_runs = np.setdiff1d(np.r_[starts - 1, ends], [-1, rows.size])
        excess = residuals[rows] - np.interp(times[rows], times[beside_runs], residuals[beside_runs])
        if piled[n] and (fault := _limit(times, levels, rows, excess / limit)):
            yield fault
        elif coded[n] or starts.size > 2:
            false = np.abs(excess) > (limit if piled[n] else max(limit, 0.5))
            # Where the sea may pass through the value too, only the runs that jump to it are codes.
            in_run = np.repeat(np.arange(starts.size), ends - starts)
            rows[rows] = np.isin(in_run, in_run[false]) | (false.mean() > 0.5)
            if rows.any() and (false.mean() > 0.25 or (coded[n] and (values[n] or rows.sum() > 2))):
                yield _code(times, rows, values[n])


def _limit(times: Integers, levels: Floats, rows: Flags, jumps: Floats) -> Fault | None:
    """The fault of a gauge that the sea rises above, or falls below, at the value of these rows."""
    starts, ends = runs(rows)
    value, count, during = levels[starts[0]], int(rows.sum()), levels[starts[0] : ends[-1]]
    if np.median(times[ends - 1] - times[starts]) > LONGEST_CLIPPED:
        return None
    for sign in (1, -1):
        often = starts.size >= 5 and count >= 10 and (sign * during > sign * value).sum() < 0.1 * count
        # The top of one tide can fill several rows of a few minutes each.
        lasting = starts.size > 2 or count >= 8 or count * usual_step(times) >= 3 * HOUR
        if (sign * jumps > 1).mean() > 0.25 or not (
            often or (lasting and at_ceiling(sign * levels)[rows].all())
        ):
            continue
        found = f"at {value:.2f} m in {count:,} rows {period_of(times[rows])}"
        if sign > 0:
            finding = (
                f"The gauge saturates: high waters are cut off {found}, so the highest levels are missing."
            )
            return Fault("sensor_saturated", rows, finding, "Use a gauge that records the whole range.")
        finding = (
            f"The gauge dries out: low waters are cut off {found}. The tide is fitted to the other rows."
        )
        return Fault("gauge_dries", rows, finding, "The low waters are too high; the high waters hold.")
    return None


def stuck(times: Integers, levels: Floats, residuals: Floats) -> Iterator[Fault]:
    """Runs of one level while the tide moves, or for far longer than this gauge ever stands still."""
    starts, ends = equal_runs(levels)
    usual, step = levels.size / (1 + np.count_nonzero(np.diff(levels))), usual_step(times)
    # The last digit of a stuck gauge may flicker.
    calm_starts, calm_ends = runs(np.abs(np.diff(levels)) <= FLICKER)
    lasting = (calm_ends - calm_starts) * step >= SHORTEST_STUCK / 2
    starts, ends = np.r_[starts, calm_starts[lasting]], np.r_[ends, calm_ends[lasting] + 1]
    starts, ends = starts[ends - starts > 2], ends[ends - starts > 2]
    if not starts.size:
        return
    moved, missed = (
        range_maxima(y, starts, ends) + range_maxima(-y, starts, ends) for y in (levels, residuals)
    )
    resolution, lasts = np.diff(np.unique(levels)).min(initial=1), (ends - starts) * step
    false = (
        (missed > jump_limit(times, residuals) + 3 * resolution) & (lasts >= 2 * HOUR) & (moved < 2 * FLICKER)
    )
    false |= (lasts >= SHORTEST_STUCK) & (lasts > min(STUCK_RATIO * usual * step, 7 * DAY)) & (moved == 0)
    if not false.any():
        return
    rows = marked(levels.size, rows_of(starts[false], ends[false]))
    after = np.minimum(ends, levels.size - 1)
    high = np.any(
        [np.maximum(y[starts], y[after]) > np.quantile(y, 0.97) for y in (levels, residuals)], axis=0
    )
    held = np.sort(starts[false & high & (lasts < DAY)])
    if held.size > 0.7 * false.sum() and (storms := storm_starts(times[held], 2 * DAY).size) > 2:
        finding = (
            f"The gauge holds its last value through the top of {storms:,} storms or high tides "
            f"{period_of(times[held])}, as one that is out of range does."
        )
        remedy = "The extreme levels are too low. Use a gauge that records the whole range."
        yield Fault("sensor_saturated", rows, finding, remedy, least=harm_of_loss(storms, times))
    else:
        n = np.argmax(lasts * false)
        finding = f"The gauge is stuck at {levels[starts[n]]:.2f} m {period_of(times[starts[n] : ends[n]])}"
        if others := runs(rows)[0].size - 1:
            finding += f", and more briefly at {others:,} other times"
        yield Fault("gauge_stuck", rows, f"{finding}.", "Any storm of that time is missing.", "stuck_level")


def spikes(times: Integers, residuals: Floats, keep: bool) -> Iterator[Fault]:
    """Levels that jump away from their neighbours and back: alone, as a block, or as a burst of noise.

    A hurricane's surge has a sharp top too, but it builds up and falls over several steps. With `keep`, even
    the largest spikes are only doubtful.
    """
    step, limit = usual_step(times), jump_limit(times, residuals)
    joined = np.diff(times) <= max(HOUR, 1.5 * step)
    changes = np.where(joined, np.diff(residuals), 0)
    jumps = np.flatnonzero(np.abs(changes) > limit)
    doubtful, false = np.zeros((2, times.size), bool)
    # Between high and low waters a whole storm may pass, so there a spike must stand alone.
    share, near = (0.6, max(3, round(HOUR / step))) if step <= 3 * HOUR else (0.9, 1)
    edges: list[tuple[int, float]] = []
    events = np.split(jumps, np.flatnonzero(np.diff(times[jumps]) > max(6 * HOUR, 1.5 * step)) + 1)
    for event in events if jumps.size else ():
        first, last = int(event[0]), int(event[-1])
        moved = residuals[first + 1 : last + 2] - residuals[first]
        size, sizes = np.abs(moved).max(), np.abs(changes[event])
        calm = np.abs(
            np.r_[changes[max(first - near, 0) : first], changes[last + 1 : last + 1 + near], 0]
        ).max()
        sudden = min(sizes[0], sizes[-1]) > 6 * calm
        alone = min(sizes[0], sizes[-1]) > max(share * size, 2 * calm)
        reversals = np.count_nonzero(np.diff(np.sign(changes[event])))
        noisy = reversals >= 4 and np.median(sizes) > max(1.5 * limit, np.abs(np.median(moved)) / 3)
        if (
            noisy
            or (reversals and (alone or sudden) and step <= 3 * HOUR)
            or (reversals and alone and sudden)
        ):
            doubtful[max(first + 1 - near * noisy, 0) : last + 1 + near * noisy] = True
            false[first + 1 : last + 1] = sudden and not keep and np.abs(moved[:-1]).min() > IMPOSSIBLE_SPIKE
        if (alone or sudden) and abs(moved[-1]) > max(limit, 0.5 * size) and step <= 3 * HOUR:
            edges.append((last + 1, moved[-1]))
    doubtful |= _blocks(times, joined, edges)
    if false.any():
        finding = (
            f"{false.sum():,} levels {period_of(times[false])} jump over {IMPOSSIBLE_SPIKE:g} m from a calm "
            "sea and back, which no surge does."
        )
        remedy = "If they are real, set keep_flagged_levels."
        yield Fault("gauge_rows_dropped", false, finding, remedy, "impossible_spike")
    if (doubtful := doubtful & ~false).any():
        excess = (residuals - np.median(residuals))[doubtful]
        worst = np.argmax(excess if excess.max() > limit else -excess)
        finding = (
            f"Levels jump away from their neighbours and back, as spikes do: {doubtful.sum():,} rows, by as "
            f"much as {excess[worst]:+.2f} m on {day_of(times[doubtful][worst])}. A tsunami can look the "
            "same."
        )
        yield Fault("suspected_spike", doubtful, finding, "Delete those that are not real.")


def _blocks(times: Integers, joined: Flags, edges: list[tuple[int, float]]) -> Flags:
    """The rows between a lasting jump and one that soon undoes it, or a gap within a day."""
    rows, breaks = np.zeros(times.size, bool), np.r_[0, np.flatnonzero(~joined) + 1, times.size]
    while edges:
        start, size = edges.pop(0)
        before, after = breaks[np.searchsorted(breaks, start) + np.array([-1, 0])]
        if edges and times[edges[0][0]] - times[start] < LONGEST_BURST and -3 < edges[0][1] / size < -1 / 3:
            rows[start : edges.pop(0)[0]] = True
        elif size > 0 and times[after - 1] - times[start] < DAY:
            rows[start:after] = True
        elif size < 0 and times[start] - times[before] < DAY:
            rows[before:start] = True
    return rows
