"""The warnings of a gauge's screen: what each fault does to the extreme level, and what no sea can do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import CAUTION_CHANGE, Caution, InputError, graded
from waverisk.engine.extremes.peaks import DAY, YEAR, months_of, usual_step
from waverisk.engine.water_levels.high_waters import HighWaters
from waverisk.engine.water_levels.still_water import SHORTEST_YEARS, fit_still_water
from waverisk.records.quality.coverage import Coverage
from waverisk.records.screen.levels.faults import EITHER_PART, Fault

RETURN_PERIOD = 50
NOTABLE_LOSS = 2 * DAY
MISTIMED = 0.02  # of the record; a wrong clock for longer matters for the waves, whatever the level
THIN_MONTH, THIN_QUARTER = 0.25, 0.75  # of the tides that a well observed one has
STORMY_SEASON = 2.0  # its surges over those of the other months, on many coasts
CALMEST_WEATHER = 0.05  # metres, between the lowest and highest mean residual of a day
CALMEST_YEAR = 0.07  # metres, between the 1st and 99th percentile of the skew surges
# Metres between the 1st and 99th percentile. The largest tide is 16 m, and any sea moves by more in a month.
SMALLEST_RANGE, LARGEST_RANGE = 0.08, 17.0
LITTLE_TIDE = 0.5  # its standard deviation over that of the residuals
DOWNWARD_RATIO = 1.5  # of the deepest surges to the highest


@dataclass(frozen=True)
class Extreme:
    """The figure by which a doubt is weighed."""

    name: str
    level: float

    @classmethod
    def of(cls, waters: HighWaters, levels: Floats) -> "Extreme":
        try:
            level = fit_still_water(waters).return_levels([RETURN_PERIOD])[0, 0]
        except InputError:
            return cls("highest level", float(levels.max()))
        return cls(f"{RETURN_PERIOD}-year level", float(level))


def dropped_warning(fault: Fault, times: Integers) -> Caution:
    message = f"{fault.finding} {fault.rows.sum():,} rows were dropped. {fault.remedy}"
    brief = fault.code == "gauge_stuck" and fault.rows.sum() * usual_step(times) < NOTABLE_LOSS
    return Caution(fault.code, message, "note" if brief else "caution")


def doubt_warnings(
    doubts: Sequence[Fault], analyse: Callable[[Flags], tuple[HighWaters, Floats]], mean: float
) -> Iterator[Caution]:
    """Each doubt is weighed without the others. `analyse` gives the high waters and levels of some rows."""
    weighed = [fault for fault in doubts if fault.code != "gauge_dries"]
    yield from (Caution(f.code, f"{f.finding} {f.remedy}") for f in doubts if f.code == "gauge_dries")
    if not weighed:
        return
    sound = ~np.any([fault.rows for fault in weighed], axis=0)
    without = Extreme.of(*analyse(sound))
    height = max(without.level - mean, 0.01)
    for fault in weighed:
        waters, levels = analyse(sound | fault.rows)
        kept = Extreme.of(waters, levels) if fault.rows.any() else without
        other, how = without, "without them"
        if fault.code == "sensor_saturated" and fault.rows.any():
            restored = _restored(waters, float(levels[fault.rows[sound | fault.rows]].min()))
            other, how = Extreme.of(restored, levels), "with an estimate of what was cut off"
        change, effect = 0.0, ""
        if fault.rows.any() and kept.name == other.name:
            change = abs(kept.level - other.level) / max(min(kept.level, other.level) - mean, 0.01)
            effect = (
                f" These rows were kept. The {kept.name} is {kept.level:.2f} m, and {other.level:.2f} m {how}"
            )
            effect += ", other doubts aside." if len(weighed) > 1 else "."
        if fault.rows.mean() > EITHER_PART or fault.code == "level_drift" or kept.name != other.name:
            unequal = max(fault.gain, 1 / fault.gain) - 1 if fault.gain > 0 else 1
            change = max(change, abs(fault.offset) / height, unequal)
        if fault.code == "sensor_saturated" or (fault.code == "clock_shift" and fault.rows.mean() > MISTIMED):
            change = max(change, CAUTION_CHANGE)
        yield graded(fault.code, f"{fault.finding}{effect} {fault.remedy}", max(change, fault.least))


def _restored(waters: HighWaters, ceiling: float) -> HighWaters:
    """Each high water at the ceiling, raised by a quantile of an exponential tail of the skew surges.

    Its scale is the maximum-likelihood estimate for censored values.
    """
    if not waters.times.size:
        return waters
    surges, cut = waters.skew_surges.copy(), waters.levels >= min(waters.levels.max(), ceiling) - 0.02
    start = np.quantile(surges, 0.98 if cut.mean() < 0.005 else 0.7)
    excess = np.maximum(surges - start, 0)
    scale = excess.sum() / max(np.count_nonzero(excess[~cut]), 1)
    shares = stats.qmc.Halton(1, scramble=False).random(int(cut.sum()) + 1)[1:, 0]
    surges[cut] = np.maximum(surges[cut], np.median(surges)) - scale * np.log1p(-shares)
    return replace(waters, skew_surges=surges)


def season_warnings(waters: HighWaters, mean: float) -> Iterator[Caution]:
    if waters.observed_years < SHORTEST_YEARS or np.ptp(waters.times) < 0.95 * YEAR:
        return
    counts = np.bincount(months_of(waters.times) % 12, minlength=12)
    thin = int((counts < THIN_MONTH * np.quantile(counts, 0.75)).sum())
    # A record that ends within a year covers the seasons unevenly too, but that hardly moves the level.
    days = np.bincount(months_of(np.arange(waters.times[0], waters.times[-1], DAY)) % 12, minlength=12)
    quarters = np.convolve(np.tile(counts / np.maximum(days, 1), 2), np.ones(3), "valid")
    if thin or quarters.min() < THIN_QUARTER * quarters.max():
        found = Coverage(waters.times, waters.skew_surges).warnings(None)
        yield from (Caution(c.code, f"Water levels: {c.message}") for c in found if c.code == "seasonal_gaps")
    if thin < 2:
        return
    stormier = replace(waters, skew_surges=STORMY_SEASON * waters.skew_surges)
    seen, feared = (Extreme.of(each, each.levels) for each in (waters, stormier))
    message = (
        f"The gauge misses most of {thin} months of the year. The {seen.name} is {seen.level:.2f} m, and "
        f"would be {feared.level:.2f} m with surges twice as high, as a stormy season can have. Add that "
        "season."
    )
    yield graded("season_missing", message, (feared.level - seen.level) / max(seen.level - mean, 0.01))


def nature_warnings(times: Integers, levels: Floats, tide: Floats, surges: Floats) -> Iterator[Caution]:
    """Of a month or more of levels that no sea gives."""
    _, day, counts = np.unique(times // DAY, return_inverse=True, return_counts=True)
    full = counts >= 0.8 * np.median(counts if counts.size else 0)
    if full.sum() < 28:
        return
    spread = float(np.ptp(np.quantile(levels[:: 1 + levels.size // 50_000], [0.01, 0.99])))
    if (
        spread < SMALLEST_RANGE
        or np.ptp(np.quantile(tide[:: 1 + tide.size // 50_000], [0.01, 0.99])) > LARGEST_RANGE
    ):
        message = f"The levels range over {spread:.2g} m, which no sea does. Correct level_units."
        yield Caution("implausible_water_level", message)
        return
    yearly = full.sum() * DAY >= SHORTEST_YEARS * YEAR
    # Between high and low waters the levels are interpolated, so there only the skew surges tell.
    if np.ptp((np.bincount(day, levels - tide) / counts)[full]) < CALMEST_WEATHER or (
        yearly and surges.size and np.ptp(np.quantile(surges, [0.01, 0.99])) < CALMEST_YEAR
    ):
        message = (
            "The levels are a pure tide with no weather in it, as a prediction is, so they hold no storm "
            "surge. For extreme levels, upload observations, or set level_column to them."
        )
        yield Caution("levels_are_predicted", message) if yearly else Caution("no_weather", message, "note")
        return
    residuals, mean = levels - tide, float(levels.mean())
    if tide.std() < LITTLE_TIDE * residuals.std() and abs(mean) < 0.05:
        message = (
            "The levels have little tide and a mean near 0. If they are residuals, the extreme levels lack "
            "the tide: upload the observed levels, or set level_column to them."
        )
        yield Caution("no_tide", message, "note")
    # Means of days, so that a few spikes or dry hours do not count.
    low, middle, high = np.quantile((np.bincount(day, residuals) / counts)[full], [0.005, 0.5, 0.995])
    fall, rise = middle - low, high - middle
    if yearly and fall > max(DOWNWARD_RATIO * rise, rise + 0.15):
        message = (
            f"Surges lower the daily mean by {fall:.2f} m and raise it by only {rise:.2f} m, and on most "
            "coasts it is the other way round. If the levels are distances down to the water, change "
            "their sign. Where storms blow the water out of a shallow bay, they may be right."
        )
        yield graded("levels_upside_down", message, (fall - rise) / max(levels.max() - mean, 0.01))
