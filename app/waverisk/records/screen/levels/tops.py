"""Storms whose tops a gauge lacks: left out, replaced by the tide, or cut off at an unsteady ceiling.

Residuals are the levels less the tide and the mean level, in metres.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, special

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.peaks import DAY, HOUR, storm_peaks
from waverisk.engine.water_levels.high_waters import HighWaters
from waverisk.records.screen.levels.faults import Fault, harm_of_loss, period_of
from waverisk.records.screen.patterns import runs

FEWEST_STORMS, LONGEST_HOLE = 3, 5 * DAY
HIGH_SHARES = (0.003, 0.02, 0.1)  # of the rows
CHANCE = 1e-5
CLUSTERING = 2  # by so much are gaps likelier in the stormy season
SMALLEST_SPLICE, SMOOTH_RATIO = 0.25, 8  # metres of surge; the usual noise over that of a pure tide
_WITHOUT_TIDE = np.poly(np.exp(2j * np.pi / 24.7 * np.r_[-4:5, -8, -6, -2, 2, 6, 8])).real  # cycles a day
CEILING_RATIO = 0.25  # of the spread of the highest high waters to that of the next ones
_REMEDY = "The extreme levels are too low. Restore those storms, or use another gauge."


def lost_tops(
    times: Integers, levels: Floats, residuals: Floats, sound: Flags, waters: HighWaters
) -> Iterator[Fault]:
    """The first sign of them in the `sound` rows, whose high waters are `waters`."""
    if waters.times.size < 100:
        return
    none = np.zeros(times.size, bool)
    if (lost := _holes(times, levels, residuals, sound)).size:
        finding = (
            f"The gauge has a gap at the top of {lost.size:,} storms or high tides {period_of(times[lost])}, "
            "far more than chance would give, as where high levels were out of range, deleted or flagged."
        )
        yield Fault("sensor_saturated", none, finding, _REMEDY, least=harm_of_loss(lost.size, times))
    elif (lost := _splices(times, levels, np.where(sound, residuals, np.nan))).size:
        finding = (
            f"{lost.size:,} storms {period_of(times[lost])} give way to a day or more of pure tide, without "
            "surge or noise, as where a gap was filled with the prediction."
        )
        yield Fault("gaps_filled", none, finding, _REMEDY, least=harm_of_loss(lost.size, times))
    elif (ceiling := _unsteady_ceiling(waters)) is not None:
        rows = sound & (levels >= ceiling)
        finding = (
            f"The gauge saturates: high waters pile up between {ceiling:.2f} and {levels.max():.2f} m "
            f"{period_of(times[rows])}, so the highest levels are missing."
        )
        # Where surges and not tides reach the ceiling, the rest says little about how high they went.
        by_surge = np.median(waters.predicted[waters.levels >= ceiling]) < np.quantile(waters.predicted, 0.85)
        least = harm_of_loss(_storms(times, levels, np.flatnonzero(rows)).size * bool(by_surge), times)
        yield Fault("sensor_saturated", rows, finding, _REMEDY, least=least)


def _storms(times: Integers, values: Floats, rows: Integers) -> Integers:
    """The highest of these rows in each storm."""
    return rows[storm_peaks(times[rows], values[rows], -np.inf, 2 * DAY)] if rows.size else rows


def _holes(times: Integers, levels: Floats, residuals: Floats, sound: Flags) -> Integers:
    """A row for each storm with a high level or residual beside a hole, unless chance explains them."""
    steps = np.diff(times)
    usual = np.minimum(np.r_[steps[1:], DAY], np.r_[DAY, steps[:-1]])
    holes = np.flatnonzero((steps > np.maximum(1.5 * usual, HOUR / 2)) & (steps < LONGEST_HOLE))
    holes = holes[sound[holes] & sound[holes + 1]]
    edges, found = np.union1d(holes, holes + 1), [(CHANCE, holes[:0])]
    for values in (levels, residuals) if holes.size >= FEWEST_STORMS else ():
        limits = np.quantile(values[sound][:: 1 + values.size // 50_000], 1 - floats(HIGH_SHARES))
        for share, limit in zip(HIGH_SHARES, limits, strict=True):
            lost = _storms(times, values, edges[values[edges] > limit])
            expected = CLUSTERING * share * holes.size
            if lost.size >= max(FEWEST_STORMS, 3 * expected):
                found.append((float(special.pdtrc(lost.size - 1, expected)), lost))
    return min(found, key=lambda each: each[0])[1]


def _splices(times: Integers, levels: Floats, residuals: Floats) -> Integers:
    """A row for each storm that borders on a day or more of pure tide, unless calm weather explains them.

    A filter with a zero at each species of the tide leaves the noise of a gauge, and nothing of a prediction.
    """
    hourly = np.flatnonzero(
        np.diff(times // HOUR, prepend=np.iinfo(np.int32).min) * np.isfinite(residuals) > 0
    )
    if hourly.size < 1000 or (np.diff(times[hourly]) == HOUR).mean() < 0.9:
        return hourly[:0]
    times, levels, residuals = times[hourly], levels[hourly], residuals[hourly]
    noise = ndimage.uniform_filter1d(np.abs(np.convolve(levels, _WITHOUT_TIDE, "same")), 24)
    starts, ends = runs(noise < np.median(noise) / SMOOTH_RATIO)
    high = max(SMALLEST_SPLICE, float(np.quantile(residuals, 0.95)))
    # The filter and the mean of a day hide some 20 hours at each end of such a stretch.
    around = np.clip(np.r_[starts - 18, ends + 18], 0, times.size - 1)
    surges = ndimage.maximum_filter1d(ndimage.minimum_filter1d(residuals, 3), 13)
    calm = np.tile(np.abs(ndimage.uniform_filter1d(residuals, 25)[(starts + ends) // 2]) < high / 3, 2)
    lost = _storms(times, surges, np.unique(around[calm & (surges[around] > high)]))
    return hourly[lost if lost.size >= max(FEWEST_STORMS, 0.2 * starts.size) else lost[:0]]


def _unsteady_ceiling(waters: HighWaters) -> float | None:
    """The level from which the highest high waters lie far closer together than the next ones.

    In an exponential tail, the gap below the i-th highest value, times i, has one exponential distribution
    for every i, so the ratio of two means of them follows Fisher's F. The tide has an upper bound of
    its own, so the same surges on other tides must lie further apart too.
    """

    def spacings(levels: Floats) -> Floats:
        return floats(-np.diff(np.sort(levels)[::-1]) * np.arange(1, levels.size))

    seen, count = spacings(waters.levels), waters.times.size
    mixed = [spacings(waters.predicted + np.roll(waters.skew_surges, count * n // 7)) for n in range(1, 6)]
    found = []
    for top in (n for n in (6, 9, 13, 20, 30, 45, 70, 100, 150, 220, 330) if n < count / 12):
        spread = seen[:top].mean() + 0.003  # rounding makes ties
        ratio = spread / max(seen[top : 3 * top].mean(), 1e-9)
        if ratio < CEILING_RATIO and 3 * spread < np.mean([each[:top] for each in mixed]):
            found.append((special.fdtr(2 * top, 4 * top, ratio), top))
    chance, top = min(found, default=(1.0, 0))
    highest = np.sort(np.argsort(-waters.levels)[:top])
    # The crest of one river flood is flat too.
    if chance > CHANCE or _storms(waters.times, waters.levels, highest).size <= FEWEST_STORMS:
        return None
    return float(waters.levels[highest].min())
