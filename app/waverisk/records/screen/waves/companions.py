"""The periods, directions and wind speeds beside the heights, each held to its own neighbours."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import DAY
from waverisk.records.reader_interface import Singles
from waverisk.records.screen.patterns import equal_runs, rows_of, runs
from waverisk.records.screen.waves.sea import REACH, Fault, Screened, Sea, turn

UNITS: dict[Screened, str] = {"period": " s", "direction": "°", "wind_speed": " m/s"}
OPTIONS: dict[Screened, str] = {
    "period": "period_column",
    "direction": "direction_column",
    "wind_speed": "wind_column",
}
# A peak period or a compass point can stay in one bin for some days.
STUCK_DURATION, CONSTANT_DURATION = 10 * DAY, 90 * DAY
FILLER_EXCESS = 5  # times as frequent as the values on either side of it
# The least and the most that counts as a jump: degrees, or the logarithm of a ratio.
JUMPS: dict[Screened, tuple[float, float]] = {
    "period": (np.log(1.3), np.log(1.6)),
    "direction": (25, 80),
    "wind_speed": (np.log(1.6), np.log(2.0)),
}
USUAL_STEPS_IN_JUMP = 10
STEEPNESS_MARGIN = 1.3
# In m/s. The windiest seas have a median near 12 and a 99th percentile near 24.
STRONGEST_MEDIAN, STRONGEST_PERCENTILE = 13.5, 29.0
LARGEST_RADIAN = 6.3
FEWEST_RADIANS, SHORTEST_IN_RADIANS = 20, 30 * DAY


def name_of(quantity: Screened) -> str:
    return quantity.replace("_", " ")


def check_direction_unit(sea: Sea, directions: Singles) -> None:
    """Waves do not keep within 6° of north for a month, and nor do whole degrees stop at 36."""
    sample = directions[sea.thinned]
    sample = sample[~np.isnan(sample)]
    if sample.size < FEWEST_RADIANS:
        return
    if sample.max() <= 36 and not (sample % 1).any() and np.unique(sample).size > 3:
        cause = (
            f"The directions are whole numbers up to {sample.max():g}, like compass points or tens of "
            "degrees."
        )
        rows = np.flatnonzero(~np.isnan(directions))
        sea.discard("directions_not_in_degrees", "direction", rows, cause, "Give them in degrees.")
        return
    share = np.mean((sample <= LARGEST_RADIAN) | (sample >= 360 - np.pi))
    if share < 0.005:
        return
    known = np.flatnonzero(~np.isnan(directions))
    signed = turn(floats(directions[known]))
    starts, ends = runs((signed >= -np.pi - 1e-3) & (signed <= LARGEST_RADIAN))
    whole = ends - starts == known.size
    if sea.times is not None:
        whole |= sea.times[known[ends - 1]] - sea.times[known[starts]] >= SHORTEST_IN_RADIANS
    at = rows_of(starts[whole], ends[whole])
    if np.unique(signed[at]).size < FEWEST_RADIANS / 2:
        return
    rows = known[at]
    sea.put("direction", rows, np.degrees(signed[at]) % 360)
    which = "All the directions" if rows.size == known.size else f"The directions {sea.span(rows)}"
    cause = f"{which} lie between −π and 2π, so they were taken as radians and turned into degrees."
    remedy = "Check that they are clockwise from north, and where the waves come from."
    fault = Fault("directions_not_in_degrees", "direction", rows, cause, remedy, "converted", CAUTION_CHANGE)
    sea.faults.append(fault)


def check_fillers(sea: Sea, times: Integers, quantity: Screened, values: Singles, *, named: bool) -> None:
    """One value in place of a measurement: for days on end, or scattered where the record leaps to it."""
    known = np.flatnonzero(~np.isnan(values)) if np.isnan(values).any() else None
    when, own = (times, values) if known is None else (times[known], values[known])
    if not own.size:
        return
    starts, ends = equal_runs(own)
    lasting = when[ends - 1] - when[starts]
    usual = own.size / (own.size - (ends - starts - 1).sum())  # rows for each change of value
    stuck = (lasting >= STUCK_DURATION) & (ends - starts >= min(20 * usual, own.size / 20))
    at, remedy = rows_of(starts[stuck], ends[stuck]), ""
    if at.size == own.size:  # a column that never varies may have been typed in on purpose
        if lasting.sum() < CONSTANT_DURATION or named:
            return
        remedy = f"If that is meant, name its column in {OPTIONS[quantity]}."
    elif (filler := _scattered_filler(own, quantity)) is not None:
        at = np.union1d(at, np.flatnonzero(own == filler))
    # Where the height stands still too, the doubt is about the whole row.
    rows = at if known is None else known[at]
    if (rows := rows[~sea.doubted("height")[rows]]).size:
        found, counts = np.unique(values[rows], return_counts=True)
        cause = (
            f"The {name_of(quantity)} is a filler or is stuck, at {found[counts.argmax()]:g}"
            f"{UNITS[quantity]}{' among other values' * (found.size > 1)}, in {sea.where(rows)}."
        )
        sea.discard("filler_dropped", quantity, rows, cause, remedy)


def _scattered_filler(values: Singles, quantity: Screened) -> float | None:
    found, counts = np.unique(values[:: 1 + values.size // 10_000], return_counts=True)
    if found.size < 8:
        return None
    padded = np.pad(counts, 2, "wrap" if quantity == "direction" else "reflect")
    excess = counts / np.maximum.reduce([padded[:-4], padded[1:-3], padded[3:-1], padded[4:]])
    excess[counts < max(10, 0.002 * counts.sum())] = 0
    if excess.max() < FILLER_EXCESS or (quantity == "wind_speed" and not found[excess.argmax()]):
        return None
    is_filler = values == (filler := found[excess.argmax()])
    edges = np.flatnonzero(is_filler[1:] != is_filler[:-1])
    steps = np.abs(_difference(floats(values[edges + 1]), floats(values[edges]), quantity))
    return float(filler) if edges.size > 10 and np.median(steps) > JUMPS[quantity][0] / 2 else None


def check_missing_periods(sea: Sea, periods: Singles) -> None:
    """The period of a design height rests on the highest storms."""
    missing = np.isnan(periods[sea.storms])
    if missing.size >= 40 and (share := missing[:10].mean()) >= missing[10:].mean() + 0.45:
        cause = (
            f"{share:.0%} of the ten highest storms have no period, against {missing[10:].mean():.0%} of the "
            "others, so the period of a design height is extrapolated from lower seas."
        )
        least = CRITICAL_CHANGE if share > 0.85 else CAUTION_CHANGE
        sea.faults.append(Fault("storms_without_period", "period", sea.storms[:0], cause, "", "kept", least))


def check_wind_unit(sea: Sea, times: Integers, speeds: Singles) -> None:
    sample = speeds[sea.thinned]
    if times[-1] - times[0] < CONSTANT_DURATION or (sample := sample[~np.isnan(sample)]).size < 100:
        return
    median, high = np.quantile(sample, [0.5, 0.99])
    if median > STRONGEST_MEDIAN or high > STRONGEST_PERCENTILE:
        cause = (
            f"The wind is above {median:.0f} m/s half of the time and above {high:.0f} m/s for 1 % of it, "
            "which no sea has."
        )
        remedy = "If it is in knots or km/h, say so in the name of its column."
        sea.faults.append(
            Fault("impossible_storms", "wind_speed", sea.stormy[:0], cause, remedy, "kept", 1.0)
        )


def _difference(first: Floats, second: Floats, quantity: Screened) -> Floats:
    if quantity == "direction":
        return turn(first - second)
    return floats(np.log((first + 0.1) / (second + 0.1)))  # a calm has no logarithm


def check_jumps(sea: Sea, times: Integers, quantity: Screened, values: Singles) -> None:
    """A value in a storm that leaves the course of those before and after it, and comes back at once."""
    rows = sea.stormy
    if quantity == "wind_speed":
        high = np.flatnonzero(values > np.nanquantile(np.r_[0, values[sea.thinned]], 0.999))
        rows = np.unique(np.clip(high + np.arange(-1, 2)[:, None], 0, values.size - 1))
    rows = rows[~np.isnan(values[rows])]
    if rows.size < 10:
        return
    own, near = floats(values[rows]), np.diff(times[rows]) <= REACH
    steps = np.where(near, _difference(own[1:], own[:-1], quantity), np.nan)
    if not near.any():
        return
    least = np.clip(USUAL_STEPS_IN_JUMP * np.median(np.abs(steps[near])), *JUMPS[quantity])
    # A wrong period may wander between its two jumps. Other quantities must stand at one value.
    changes = np.flatnonzero(~(np.abs(steps) <= (least if quantity == "period" else 0)))
    starts, ends = np.r_[0, changes + 1], np.r_[changes + 1, own.size]
    into, out = np.r_[np.nan, steps[changes]], np.r_[steps[changes], np.nan]
    across = np.abs(turn(into + out) if quantity == "direction" else into + out)
    jumps = np.minimum(np.abs(into), np.abs(out)) > np.maximum(least, 1.5 * across)
    if quantity == "direction":
        # In a moderate sea, or as a front passes, the direction can swing between two systems of waves.
        jumps &= sea.heights[rows[starts]] >= np.quantile(sea.heights[rows], 0.8)
        jumps[jumps] = _nearest_other(times, values, rows[starts[jumps]]) > least
        # Less is enough against 0, the usual filler, and so is one neighbour beside a gap.
        away = np.fmin(np.abs(into), np.abs(out))
        jumps |= (own[starts] % 360 == 0) & (away > least / 2) & ~(into * out > 0)
    elif quantity == "wind_speed":
        jumps &= into > 0
    elif jumps.any():
        # The peak of a spectrum can leap between wind sea and swell, but it keeps to the site's steepness.
        steepness = sea.heights[rows] / own**2
        usual = np.delete(steepness, rows_of(starts[jumps], ends[jumps]))
        low, high = np.quantile(usual, [0.01, 0.99]) * [1 / STEEPNESS_MARGIN, STEEPNESS_MARGIN]
        jumps &= (steepness[starts] < low) | (steepness[starts] > high)
    if jumps.any():
        found = rows[rows_of(starts[jumps], ends[jumps])]
        top = found[np.argmax(sea.heights[found])]
        cause = (
            f"The {name_of(quantity)} jumps away from the values before and after it in "
            f"{sea.where(found)}, where it is {values[top]:g}{UNITS[quantity]}."
        )
        sea.discard("jump_dropped", quantity, found, cause)


def _nearest_other(times: Integers, directions: Singles, rows: Integers) -> Floats:
    """The angle from each row's direction to the nearest different one within twelve hours."""
    around = np.clip(rows[:, None] + np.arange(-24, 25), 0, times.size - 1)
    angles = np.abs(turn(floats(directions[around] - directions[rows, None])))
    counted = (angles > 0) & (np.abs(times[around] - times[rows, None]) <= 2 * REACH)
    return floats(angles.min(axis=1, where=counted, initial=180))
