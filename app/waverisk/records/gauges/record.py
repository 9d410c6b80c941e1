"""A tide gauge as its high waters: the one way from files to what the calculations use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR, usual_step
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
from waverisk.records.gauges.tide import predict_tide

TideSource = Literal["file", "harmonic_analysis", "none"]

LEAST_PREDICTED_SHARE = 0.8
LARGEST_YEARLY_DEPARTURE = 0.3  # metres; a strong El Niño moves a year's mean by about 0.2
LARGEST_TREND = 0.04  # metres a year; few sinking coasts pass 0.02
SPIKE = 0.5  # metres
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
    series = _in_standard_time(read_gauge(files, choices))
    times, levels, tide, warnings = _continuous(series)
    mean = mean_level(times, levels)
    source: TideSource = "file"
    if np.isfinite(tide).mean() < LEAST_PREDICTED_SHARE:
        source, tide = "harmonic_analysis", predict_tide(times, levels, series.latitude)
    known = np.isfinite(tide)
    observed = mirrored = HighWaters(times[:0], floats([]), floats([]), 0.0)
    if known.sum() > 2:
        warnings += _doubt_residuals(times[known], levels[known] - tide[known])
        observed = find_high_waters(times[known], levels[known], tide[known])
        mirrored = find_high_waters(times[known], -levels[known], -tide[known])
    if not observed.times.size:
        source = "none"
        message = (
            "The record gives no high waters or surges, since a harmonic analysis of the tide needs 28 days "
            "of levels within a year. Upload a longer record, or add a column of predicted levels."
        )
        warnings.append(Caution("tide_unknown", message))
    elif observed.levels.max() < levels.max() - 0.05:
        message = (
            f"The highest level, {levels.max():.2f} m on {_day(times[np.argmax(levels)])}, lies beside a gap "
            "or in a year with too few data for a tide, so it is not among the high waters. If the gauge "
            "failed in that storm, the extreme levels are too low."
        )
        warnings.append(Caution("highest_level_left_out", message))
    if mean.largest_departure > LARGEST_YEARLY_DEPARTURE or abs(mean.trend or 0) > LARGEST_TREND:
        message = (
            f"The mean level changes by {1000 * (mean.trend or 0):.0f} mm a year, and one year lies "
            f"{mean.largest_departure:.2f} m off that line. The datum or the unit may have changed. Bring "
            "all years to one datum, or upload only those after the change."
        )
        warnings.append(Caution("datum_shift", message))
    detrended = without_trend(observed, mean.trend, int(times[-1]))
    return Gauge(series, source, observed, detrended, -mirrored.levels, mean, [*series.warnings, *warnings])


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
            f"The levels are {step / HOUR:.3g} hours apart, which does not follow the tide. Upload levels at "
            "most 3 hours apart, or every high and low water.",
            "step_too_long",
        )
    message = f"Water levels {step / HOUR:.2g} hours apart miss the top of the tide. Use hourly ones."
    return times, levels, series.tide, [Caution("coarse_step", message)] * (step > HOUR)


def _doubt_residuals(times: Integers, residuals: Floats) -> list[Caution]:
    if abs(offset := float(np.median(residuals))) > LARGEST_MEAN_RESIDUAL and times.size > 5000:
        raise refusal(
            f"The levels lie {offset:.2f} m above the predicted tide on average, so the columns differ in "
            "datum or unit. Bring them to the same, or delete the prediction.",
            "tide_does_not_match",
            "tide_column",
        )
    close = np.maximum(np.diff(times)[:-1], np.diff(times)[1:]) <= HOUR
    excess = np.where(close, residuals[1:-1] - np.maximum(residuals[:-2], residuals[2:]), 0)
    # A hurricane's surge has a sharp top too, but its neighbours are high as well.
    spikes = np.flatnonzero((excess > SPIKE) & (excess > 0.5 * residuals[1:-1]))
    if not spikes.size:
        return []
    worst = spikes[np.argmax(excess[spikes])]
    message = (
        f"Single water levels stand far above both neighbours: {spikes.size:,}, by at most "
        f"{excess[worst]:.2f} m on {_day(times[worst + 1])}. They were kept. Delete those that are not real."
    )
    return [Caution("suspected_spike", message)]


def _day(time: np.int64) -> str:
    return str(np.datetime64(int(time), "s").astype("datetime64[D]"))
