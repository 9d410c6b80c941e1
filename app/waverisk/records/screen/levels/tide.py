"""Changes in a gauge's clock, unit, gain or sign, found from the tide, which keeps its size and its time."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from waverisk.engine.arrays import Flags, Floats, Integers, floats, running_median
from waverisk.engine.extremes.peaks import DAY, HOUR
from waverisk.records.gauges.tide import Phasors, Tide, hourly_pairs, steady_tide
from waverisk.records.screen.levels.faults import (
    EITHER_PART,
    Fault,
    best_stretch,
    marked,
    period_of,
    whole_stretch,
)
from waverisk.records.screen.patterns import most_different_stretch, runs

SHORTEST_BLOCK, MOST_BLOCKS, FEWEST_BLOCKS = 2 * DAY, 1000, 3
# The tide's own size and phase vary by a few per cent with the season.
SMALLEST_CHANGE, SMALLEST_SLIP = 0.08, 0.25  # as a share of the tide, or in radians
SIGNIFICANT = 6  # standard errors
SEASON_BLOCKS = 15  # more blocks than this share their season, and add no certainty
DELAYS = np.r_[np.arange(0, 15 * HOUR, 300), 24 * HOUR].repeat(2) * np.tile([1.0, -1.0], 181)
MOST_FITTED = 1500
MOST_SCATTER = 0.5  # of the blocks; beyond it there is too little tide to judge by
CLEAR_TIDE, LARGE_GAIN = 2, 2.5  # to judge by two tides: their ratio to the noise, and the least gain
FLOOD_RISE = 0.3  # metres
# Of the record. A shorter part with another gain, that has sound parts on both sides, is the wrong one.
MINOR_SHARE = 0.25
_UNITS = {"feet for metres": 1 / 0.3048, "metres for feet": 0.3048}


@dataclass(frozen=True)
class _Rises:
    """The change of the level from each hour to the next, beside that of the tide."""

    starts: Integers
    ends: Integers
    observed: Floats

    def response(self, tide: Tide, rows: Integers) -> tuple[float, float]:
        """The gain and the delay of the tide that fit these rows best; the shortest delay if several do."""
        rows = rows[:: 1 + rows.size // MOST_FITTED]
        tides = tide.delayed(self.ends[rows], DELAYS) - tide.delayed(self.starts[rows], DELAYS)
        gains = self.observed[rows] @ tides / (tides**2).sum(axis=0)
        misfits = np.abs(self.observed[rows, None] - gains * tides).mean(axis=0)
        misfits[(gains < 0) & (DELAYS != 0)] = np.inf
        near = (misfits <= 1.03 * misfits.min() + 1e-4) & (
            np.abs(gains) >= 0.9 * abs(gains[misfits.argmin()])
        )
        shortest = DELAYS[np.argmax(near)]
        best = np.argmin(np.where(np.abs(DELAYS - shortest) <= HOUR * bool(shortest), misfits, np.inf))
        return float(gains[best]), float(DELAYS[best])


def tide_change(
    times: Integers, levels: Floats, usable: Flags, tide: Tide, latitude: float | None
) -> Fault | None:
    """The stretch in which the tide differs most from `tide`, if no sea would differ so.

    Each block of a few days gives the observed tide as a complex multiple of the steady one.
    """
    first, second = hourly_pairs(times, usable)
    if not first.size:
        return None
    rises, steady = _Rises(times[first], times[second], levels[second] - levels[first]), tide.at(times)
    expected = steady[second] - steady[first]
    width = max(SHORTEST_BLOCK, (times[-1] - times[0]) // MOST_BLOCKS)
    starts = np.flatnonzero(np.diff(rises.starts // width, prepend=np.iinfo(np.int32).min))
    if starts.size < 4 * FEWEST_BLOCKS:
        return None
    power = np.add.reduceat(np.abs(expected) ** 2, starts)
    changes = 2 * np.add.reduceat((rises.observed - expected.real) * expected.conj(), starts)
    changes /= np.maximum(power, 0.3 * np.median(power) + 1e-9)
    found = [_faulty_blocks(part, np.abs(1 + changes)) for part in (changes.real, changes.imag)]
    bounds = np.r_[starts, first.size]
    _, start, end = max((each for each in found if each), default=(0, 0, 0))
    stretches = [(bounds[start], bounds[end]), _few_tides(rises.observed, expected)]
    # A few blocks would mix a short fault with sound days.
    for begins, ceases in stretches[:: 1 if end - start > SEASON_BLOCKS else -1]:
        if ceases > begins:
            inside = marked(times.size, slice(first[begins], second[ceases - 1] + 1))
            others = steady_tide(times, levels, usable & ~inside, latitude)
            fault = _measured(times, levels[first], rises, others, begins, ceases)
            if fault and (usable & ~fault.rows).any():
                return fault
    return None


def _few_tides(observed: Floats, expected: Phasors) -> tuple[int, int]:
    """The first rises in which two tides or more are several times too large, or absent.

    A surge can treble one tide, but does not keep the tide's shape for two.
    """
    tide = expected.real
    hours = round(3.5 * tide.size / (1 + np.count_nonzero(np.diff(tide > 0))))
    both, own, seen = (
        ndimage.uniform_filter1d(y, min(max(hours, 20), 48)) for y in (observed * tide, tide**2, observed**2)
    )
    clear = own > (CLEAR_TIDE * _scatter(observed - tide)) ** 2 + 1e-4
    large = (both > LARGE_GAIN * own) & (both**2 > 0.8 * own * seen)
    starts, ends = runs(clear & (large | (seen < own / 16)))
    return (max(starts[0] - hours // 2, 0), min(ends[0] + hours // 2, tide.size)) if starts.size else (0, 0)


def _measured(
    times: Integers, levels: Floats, rises: _Rises, tide: Tide, start: int, end: int
) -> Fault | None:
    """The fault in the rises from `start` to `end`, which begin at `levels`, against the rest's `tide`."""
    raised = np.median(levels[start:end]) - np.median(levels) > FLOOD_RISE
    gain, delay = rises.response(tide, np.arange(start, end))
    if abs(gain - 1) + abs(delay) / (2 * HOUR) < 0.75 * SMALLEST_CHANGE:
        return None
    if raised and -0.15 < gain < 0.9 and _scatter(levels[start:end]) > 0.04:
        return None  # a river in flood damps the tide
    # The edges lie where the changed tide starts and ceases to fit better than the steady one.
    usual, changed = (
        (tide.at(rises.ends - late) - tide.at(rises.starts - late)).real for late in (0, int(delay))
    )
    better = np.abs(rises.observed - usual) - np.abs(rises.observed - gain * changed)
    begins, ceases = best_stretch(better, (start + end) // 2)
    if not 0.5 < (ceases - begins) / (end - start) < 1.5 and (
        ceases - begins < end - start or 0.5 < gain < 2
    ):
        begins, ceases = start, end
    if not 0.5 < gain < 2:  # the blocks of a short fault hold sound days too
        gain, delay = rises.response(tide, np.arange(begins, ceases))
    margin = DAY if 0.5 < gain < 2 else 2 * DAY
    rows = (times >= rises.starts[begins] - margin) & (times <= rises.ends[ceases - 1] + margin)
    return _described(times, rows, gain, delay)


def _faulty_blocks(changes: Floats, sizes: Floats) -> tuple[float, int, int] | None:
    """The score, start and end of a stretch of blocks. `sizes` are the gains, whatever the phase."""
    # A storm upsets one or two blocks.
    calm = running_median(changes, 5)
    if np.ptp(calm) < SMALLEST_CHANGE or not (stretch := most_different_stretch(calm, FEWEST_BLOCKS)):
        return None
    start, end = whole_stretch(calm, stretch)
    if not FEWEST_BLOCKS <= end - start <= calm.size - FEWEST_BLOCKS:
        return None
    outside = np.r_[changes[:start], changes[end:]]
    shift = float(np.median(changes[start:end]) - np.median(outside))
    scatter = _scatter(outside)
    # Over many blocks the noise of a small tide averages out, but its seasons do not.
    smooth = np.convolve(outside, np.full(SEASON_BLOCKS, 1 / SEASON_BLOCKS), "same")
    error = max(scatter / min(end - start, 10 * SEASON_BLOCKS) ** 0.5, _scatter(smooth) / 3)
    if scatter > MOST_SCATTER or abs(shift) < max(SMALLEST_CHANGE, SIGNIFICANT * error):
        return None
    size, count = float(np.median(sizes[start:end])), max(FEWEST_BLOCKS, int((4 * scatter / shift) ** 2))
    plain = abs(shift) > max(SMALLEST_SLIP, 4 * scatter) and (0.88 < size < 1.12 or size > 2)
    # A river in flood damps the tide too, but by degrees, and more than once.
    edges = [(changes[start:], changes[:start][::-1]), (changes[:end][::-1], changes[end:])]
    abrupt = all(
        (np.median(inner[:count]) - np.median(outer[:count])) / shift > 0.6
        for inner, outer in edges
        if outer.size
    )
    elsewhere = running_median((outside - np.median(outside)) / shift, 2 * count + 1)
    once = (elsewhere > 0.5).mean() < 0.02 or abs(shift) > 12 * scatter
    return (stretch.score, start, end) if plain or (abrupt and once) else None


def _scatter(values: Floats) -> float:
    """The standard deviation of normal values, from their median absolute deviation."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values))))


def _described(times: Integers, rows: Flags, gain: float, delay: float) -> Fault:
    period = period_of(times[rows])
    if abs(gain) < 0.15:
        finding = f"The levels hardly follow the tide {period}: the gauge is stuck, or the unit is another."
        return Fault("gauge_stuck", rows, finding, "Any storm of that time is missing.", "stuck_level")
    if abs(delay) / (2 * HOUR) > abs(gain - 1) / max(gain, 1) and gain > 0.15:
        finding = (
            f"The tide comes {abs(delay) / HOUR:.1f} hours {'later' if delay > 0 else 'earlier'} {period} "
            "than in the rest of the record, so the clock has slipped or changed its zone. Waves would be "
            "paired with the wrong tide."
        )
        return Fault("clock_shift", rows, finding, "Bring all times to one zone.", delay=delay)
    cause = next((f", as with {name}" for name, ratio in _UNITS.items() if abs(gain / ratio - 1) < 0.1), "")
    finding = (
        f"The tide {period} is {abs(gain):.2f} times that of the rest of the record{cause}, so the unit or "
        "the gain of the gauge has changed."
        if gain > -0.15
        else f"The tide is upside down {period}: the sign has changed, or the clock by half a tide."
    )
    impossible = rows.mean() < (EITHER_PART if rows[0] or rows[-1] else MINOR_SHARE) and not 0.5 < gain < 2
    remedy = "Bring all levels to one unit and sign, or upload only the right part."
    return Fault("scale_changes", rows, finding, remedy, "changed_scale" if impossible else None, gain=gain)


def prediction_mismatch(times: Integers, levels: Floats, predicted: Floats, tide: Tide) -> str | None:
    """How the files' `predicted` tide fails where the gauge's own `tide` does not, if it does."""
    own = tide.at(times).real
    days = np.flatnonzero(np.diff(times // DAY, prepend=np.iinfo(np.int32).min))
    counts = np.diff(days, append=times.size)

    def by_day(values: Floats) -> tuple[Floats, Floats]:
        means = np.add.reduceat(values, days) / counts
        return means, floats(np.sqrt(np.maximum(np.add.reduceat(values**2, days) / counts - means**2, 0)))

    (_, ours), (_, theirs), (means, apart) = map(by_day, (levels - own, levels - predicted, predicted - own))
    wrong = (theirs > 2 * ours + 0.05 + 0.05 * own.std()) | (np.abs(means - np.median(means)) > 0.6)
    throughout = np.median(apart) > 0.2 * own.std() + 0.015 and (theirs > ours).mean() > 0.7
    if not (wrong.any() or throughout):
        return None
    rows = np.repeat(wrong | throughout, counts)
    first, second = hourly_pairs(times, rows)
    how = ""
    if first.size > 48 and own.any():
        rises = _Rises(times[first], times[second], predicted[second] - predicted[first])
        gain, delay = rises.response(tide, np.arange(first.size))
        how = f": it is {gain:.2f} times as large, and {abs(delay) / HOUR:.1f} hours "
        how += "early" if delay < 0 else "late"
    return f"The predicted tide in the files does not match the levels {period_of(times[rows])}{how}."
