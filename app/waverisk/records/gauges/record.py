"""A tide gauge as its high waters: the one way from files to what the calculations use."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, HOUR, usual_step
from waverisk.engine.water_levels.high_waters import (
    LONGEST_STEP,
    HighWaters,
    MeanLevel,
    are_turning_points,
    between_turning_points,
    find_high_waters,
    mean_level,
    without_trend,
)
from waverisk.records.formats.uploads import UploadedFile, refusal
from waverisk.records.gauges.clock import find_daylight_saving, summer_shift
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.reading import GaugeSeries, read_gauge
from waverisk.records.gauges.tide import Tide, predict_tide
from waverisk.records.reader_interface import METRES
from waverisk.records.screen.levels.effects import (
    doubt_warnings,
    dropped_warning,
    nature_warnings,
    season_warnings,
)
from waverisk.records.screen.levels.faults import Fault, day_of
from waverisk.records.screen.levels.screening import LevelScreen
from waverisk.records.screen.levels.tide import prediction_mismatch
from waverisk.records.screen.levels.tops import lost_tops
from waverisk.records.screen.levels.values import far_codes

TideSource = Literal["file", "harmonic_analysis", "none"]

LEAST_PREDICTED_SHARE = 0.8
LARGEST_MEAN_RESIDUAL = 0.5  # metres


@dataclass(frozen=True)
class Gauge:
    series: GaugeSeries
    tide_source: TideSource
    observed: HighWaters
    high_waters: HighWaters  # at the mean level of the record's end
    low_waters: Floats  # the lowest observed level of each tide
    mean_level: MeanLevel
    warnings: list[Caution]


def read_high_waters(files: Sequence[UploadedFile], choices: GaugeChoices) -> Gauge:
    return screen_gauge(read_gauge(files, choices), choices.keep_flagged)


def screen_gauge(series: GaugeSeries, keep_spikes: bool = False) -> Gauge:
    """Doubtful levels stay among the high waters, but the tide and the mean level come from the others."""
    series, doubts, steady = _screened(series, keep_spikes)
    times, levels, predicted, warnings = _continuous(series)

    def on_curve(rows: Flags) -> Flags:
        return rows if times is series.times else np.asarray(np.interp(times, series.times, rows) > 0)

    doubts = [replace(fault, rows=on_curve(fault.rows)) for fault in doubts]
    source, tide, mismatch = _tide(times, levels, predicted, doubts, steady)
    known, sound = np.isfinite(tide), ~_rows_of(doubts, times.size)
    # The mean is of whole tides, so where the gauge cuts one off, the prediction stands in.
    cut = _rows_of([f for f in doubts if f.code in ("gauge_dries", "sensor_saturated")], times.size) & known
    mean = mean_level(times[sound | cut], np.where(cut, tide, levels)[sound | cut], int(times[-1]))

    def high_waters(rows: Flags, sign: int = 1) -> HighWaters:
        if (rows := rows & known).sum() < 3:
            return HighWaters(times[:0], floats([]), floats([]), 0.0)
        return find_high_waters(times[rows], sign * levels[rows], sign * tide[rows])

    def analyse(rows: Flags) -> tuple[HighWaters, Floats]:
        return without_trend(high_waters(rows), mean.trend, int(times[-1])), levels[rows]

    observed = high_waters(known)
    detrended = without_trend(observed, mean.trend, int(times[-1]))
    warnings += [
        *mismatch,
        *_left_out(observed, times, levels, sound),
        *season_warnings(detrended, mean.level),
    ]
    rows, said = sound & known, {caution.code for caution in series.warnings}
    if not any(fault.code in ("sensor_saturated", "coarse_step") for fault in doubts):
        waters = high_waters(rows) if doubts else observed
        doubts += lost_tops(times, levels, levels - tide, rows, waters)
    warnings += doubt_warnings(doubts, analyse, mean.level)
    nature = nature_warnings(times[rows], levels[rows], tide[rows], observed.skew_surges)
    warnings += [caution for caution in nature if caution.code not in said]
    source = source if observed.times.size else "none"
    low_waters = -high_waters(known, -1).levels
    return Gauge(series, source, observed, detrended, low_waters, mean, [*series.warnings, *warnings])


def _screened(series: GaugeSeries, keep_spikes: bool) -> tuple[GaugeSeries, list[Fault], Tide | None]:
    """The series without what cannot be true, the doubts about the rest, and the tide that it follows."""
    units = [METRES[table.units] for table in series.tables]
    series = _in_standard_time(_without(series, list(far_codes(series.times, series.levels, units))))
    screen = LevelScreen(series, units, keep_spikes)
    false = [fault for fault in screen.faults if fault.dropped_as]
    kept = ~_rows_of(false, series.times.size)
    doubts = [replace(fault, rows=fault.rows[kept]) for fault in screen.faults if not fault.dropped_as]
    if not (kept & ~_rows_of(screen.faults, kept.size)).any():
        raise refusal(
            f"{screen.faults[0].finding} No sound level is left. Check level_column.", "empty_record"
        )
    return _without(series, false), doubts, screen.tide


def _rows_of(faults: Sequence[Fault], size: int) -> Flags:
    return np.asarray(np.any([np.zeros(size, bool), *(fault.rows for fault in faults)], axis=0))


def _without(series: GaugeSeries, faults: Sequence[Fault]) -> GaugeSeries:
    kept, dropped = np.ones(series.times.size, bool), Counter(series.dropped)
    for fault in faults:
        dropped[fault.dropped_as or ""] += int((kept & fault.rows).sum())
        kept &= ~fault.rows
    if not kept.any():
        raise refusal("Every level is a code for missing data. Check level_column.", "empty_record")
    warnings = [*series.warnings, *(dropped_warning(fault, series.times) for fault in faults)]
    times, levels, tide = series.times[kept], series.levels[kept], series.tide[kept]
    return replace(series, times=times, levels=levels, tide=tide, dropped=dict(dropped), warnings=warnings)


def _tide(
    times: Integers, levels: Floats, predicted: Floats, doubts: Sequence[Fault], steady: Tide | None
) -> tuple[TideSource, Floats, list[Caution]]:
    """The files' own prediction if it matches the levels, and otherwise ours."""
    sound, warnings = ~_rows_of(doubts, times.size), []
    if np.isfinite(predicted).mean() >= LEAST_PREDICTED_SHARE:
        rows = sound & np.isfinite(predicted)
        mismatch = (
            steady and rows.any() and prediction_mismatch(times[rows], levels[rows], predicted[rows], steady)
        )
        if not mismatch:
            _check_datums((levels - predicted)[rows])
            return "file", predicted, []
        message = f"{mismatch} It may be in another zone or unit, or for another place, and was not used."
        warnings.append(Caution("tide_does_not_match", message))
    if steady is None:
        return "none", np.full(times.size, np.nan), warnings
    true_times = times - sum(round(fault.delay) * fault.rows for fault in doubts if fault.delay)
    tide = predict_tide(true_times, levels, sound, steady)
    # Around a change of the clock it is not known which time a level has.
    for change in times[1:][np.diff(times - true_times) != 0]:
        tide[np.abs(times - change) < 2 * DAY] = np.nan
    return "harmonic_analysis", tide, warnings


def _check_datums(residuals: Floats) -> None:
    if residuals.size > 5000 and abs(offset := float(np.median(residuals))) > LARGEST_MEAN_RESIDUAL:
        raise refusal(
            f"The levels lie {abs(offset):.2f} m {'above' if offset > 0 else 'below'} the predicted tide on "
            "average, so the columns differ in datum or unit. Bring them to the same, or delete the "
            "prediction.",
            "tide_does_not_match",
            "tide_column",
        )


def _left_out(observed: HighWaters, times: Integers, levels: Floats, sound: Flags) -> list[Caution]:
    if not observed.times.size:
        message = (
            "The record gives no high waters or surges, since a harmonic analysis of the tide needs 28 days "
            "of levels. Upload a longer record, or add a column of predicted levels."
        )
        return [Caution("tide_unknown", message)]
    message = (
        f"The highest level, {levels.max():.2f} m on {day_of(times[np.argmax(levels)])}, lies beside a gap, "
        "so it is not among the high waters. If the gauge failed in that storm, the extreme levels are too "
        "low."
    )
    left_out = sound[np.argmax(levels)] and observed.levels.max() < levels.max() - 0.05
    return [Caution("highest_level_left_out", message)] * bool(left_out)


def _in_standard_time(series: GaugeSeries) -> GaugeSeries:
    """NOAA's LST/LDT files do not say that their clock changes, and that would pass for surge."""
    offset = round(HOUR * (series.tables[0].utc_offset_hours or 0))
    times, levels, _, _ = _continuous(series)
    if (region := find_daylight_saving(times + offset, levels)) is None:
        return series
    times, kept = np.unique(series.times - summer_shift(series.times + offset, region), return_index=True)
    message = (
        f"The tide shows that the gauge's clock follows the daylight saving time of {region}. Times in "
        "summer were set back an hour, and level_utc_offset_hours is taken as that of standard time."
    )
    warnings = [*series.warnings, Caution("daylight_saving", message)]
    return replace(series, times=times, levels=series.levels[kept], tide=series.tide[kept], warnings=warnings)


def _continuous(series: GaugeSeries) -> tuple[Integers, Floats, Floats, list[Caution]]:
    times, levels = series.times, series.levels
    step = usual_step(times)
    if are_turning_points(times, levels):
        _, tide = between_turning_points(times, levels, series.tide)
        return *between_turning_points(times, levels, levels), tide, []
    if step > LONGEST_STEP:
        raise refusal(
            f"The levels are {step / HOUR:.3g} hours apart, which does not follow the tide, and they are "
            "not its high and low waters. Upload levels at most 3 hours apart, or every high and low water.",
            "step_too_long",
        )
    message = f"Water levels {step / HOUR:.2g} hours apart miss the top of the tide. Use hourly ones."
    return times, levels, series.tide, [Caution("coarse_step", message)] * (step > HOUR)
