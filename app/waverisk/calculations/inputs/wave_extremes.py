"""The T-year wave and crest of a record, for /sea-state/storm-maxima and a design basis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record import Record
from waverisk.engine.arrays import Floats, finite, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, group_maxima
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.storm_sample import lowest_threshold
from waverisk.engine.seastate import storm_maxima
from waverisk.engine.seastate.crests import Spreading
from waverisk.engine.seastate.storm_maxima import FEWEST_STORMS, MaximumLevels, StormClimate
from waverisk.engine.seastate.storms import StormStates, find_storms, with_periods
from waverisk.engine.seastate.waves import WaveLaw, period_at_steepness
from waverisk.records.quality.coverage import iso
from waverisk.records.reader_interface import Period
from waverisk.records.series import Series

MAX_LISTED_STORMS = 10
# Each kind of period in words, and Tz over it for a JONSWAP spectrum with γ = 3.3.
ZERO_CROSSING_RATIOS: dict[Period, tuple[str, float]] = {
    "tp": ("the peak period", 0.78),
    "tm01": ("the mean period Tm01", 0.93),
    "tm10": ("the energy period", 0.86),
    "tm": ("a mean period", 0.93),
    "unknown": ("a period of unknown kind", 1.0),
}


class IndividualLevel(Model):
    """The level that the highest wave, or crest, of one storm exceeds in a return period, on average."""

    stands_for: ClassVar = {"value": "wave_height"}

    return_period_years: float
    """In years."""
    value: float
    """In metres: a wave from trough to crest, or a crest above still water."""
    lower: float
    """With the significant heights at the lower end of their 95 % interval, in metres."""
    upper: float
    """With the significant heights at the upper end of their 95 % interval, in metres."""
    observed: float | None
    """From the record's own storms alone, as a check, in metres. Null beyond a quarter of its length."""


class StormWaves(Model):
    time: str
    """Of the storm's peak, in ISO 8601."""
    significant_height: float
    """At the peak, in metres."""
    wave_height: float
    """The most probable highest wave of the whole storm, in metres."""
    crest: float | None
    """Its most probable highest crest, in metres above still water. Null without a depth."""


class WaveExtremes(Model):
    wave_heights: list[IndividualLevel]
    """The T-year wave, from trough to crest."""
    crests: list[IndividualLevel]
    """The T-year crest above still water, without tide or surge. Empty without a depth."""
    distribution: WaveLaw
    """Of the wave heights in a sea state."""
    spreading: Spreading
    """Which of Forristall's crest distributions was used."""
    depth: float | None
    """Of the still water, in metres."""
    storms: int
    """The number of storms that were summed: about ten a year."""
    highest_storms: list[StormWaves]
    """The ten with the highest waves, highest first."""


@dataclass(frozen=True)
class WaveChoices:
    """The fields are those of `StormMaximaOptions`."""

    depth: float | None = None
    distribution: WaveLaw = "forristall"
    spreading: Spreading = "short_crested"
    mean_period_ratio: float | None = None
    zero_crossing_ratio: float | None = None
    steepness: float | None = None
    bias_cov: float = 0.0
    ceiling: float | None = None


def wave_extremes(
    record: Record, model: AveragedModel, return_periods: Sequence[float], choices: WaveChoices
) -> tuple[WaveExtremes, list[Caution]]:
    """`model` is that of the record's significant heights. Its own warnings are left to the caller."""
    series, depth = record.series, choices.depth
    storms, cautions = _with_periods(_storms(record), series, choices)
    climate = StormClimate(storms, record.years, return_periods, model)
    peaks = climate.peak_curves(bias_cov=choices.bias_cov, ceiling=choices.ceiling)
    waves = climate.levels(storm_maxima.wave_heights(choices.distribution), peaks)
    crests = climate.levels(storm_maxima.crests(depth, choices.spreading), peaks) if depth else None
    cautions += climate.depth_cautions(peaks, waves, depth) if depth else []
    assert series.times is not None
    times = series.times[storms.at[group_maxima(storms.heights, storms.starts)]]
    extremes = WaveExtremes(
        wave_heights=_levels(waves, return_periods),
        crests=_levels(crests, return_periods) if crests else [],
        distribution=choices.distribution,
        spreading=choices.spreading,
        depth=depth,
        storms=times.size,
        highest_storms=[
            StormWaves(
                time=iso(times[storm]),
                significant_height=storms.peaks[storm],
                wave_height=waves.most_probable[storm],
                crest=crests.most_probable[storm] if crests else None,
            )
            for storm in np.argsort(-waves.most_probable)[:MAX_LISTED_STORMS]
        ],
    )
    return extremes, cautions


def require_series(record: Record) -> None:
    if record.coverage is None:
        raise InputError(
            "This is a bare list of peaks, and individual waves depend on how long each storm lasts. Upload "
            "the whole series, or post one sea state to /v1/sea-state/maximum or /v1/sea-state/crest.",
            code="series_needed",
            pointer="/files",
        )


def _storms(record: Record) -> StormStates:
    """About ten a year, whatever the threshold of the tail, since lesser storms bring high waves too."""
    require_series(record)
    series, separation = record.series, record.sampling.separation_hours
    assert series.times is not None
    lowest = lowest_threshold(
        lambda level: series.heights[series.peak_indexes(level, separation)], series.heights, record.years
    )
    storms = find_storms(series.times, series.heights, lowest, separation * HOUR)
    if storms.starts.size < FEWEST_STORMS:
        raise InputError(
            f"The record holds {storms.starts.size} separate storms, and individual waves need at least "
            f"{FEWEST_STORMS}. Use a longer record, or a shorter separation_hours.",
            code="too_few_values",
            pointer="/files",
        )
    return storms


def _with_periods(
    storms: StormStates, series: Series, choices: WaveChoices
) -> tuple[StormStates, list[Caution]]:
    if choices.steepness:
        periods = period_at_steepness(storms.heights, choices.steepness)
        return with_periods(storms, periods, choices.mean_period_ratio)
    if series.period is None or series.periods is None:
        raise InputError(
            "The record has no wave period, which is needed to count the waves. Set period_column if it has "
            "one. If not, give the steepness 2π Hs/(g Tz²) of its storms, which is about 0.05 to 0.07.",
            code="no_period_column",
            pointer="/period_column",
        )
    ratio, cautions = choices.zero_crossing_ratio or 1.0, []
    if series.period != "tz" and choices.zero_crossing_ratio is None:
        kind, ratio = ZERO_CROSSING_RATIOS[series.period]
        message = (
            f"The record gives {kind}, and the zero-crossing period Tz is taken as {ratio:g} times it. Set "
            "zero_crossing_ratio if you know better. An error of 10 % moves a crest by about 2 %."
        )
        cautions.append(Caution("period_converted", message))
    periods = ratio * floats(series.periods[storms.at])
    mean_ratio: float | Floats | None = choices.mean_period_ratio
    if mean_ratio is None and "tm01" in series.periods_by_kind:
        with np.errstate(divide="ignore", invalid="ignore"):
            mean_ratio = series.periods_by_kind["tm01"][storms.at] / periods
    storms, filled = with_periods(storms, periods, mean_ratio)
    return storms, cautions + filled


def _levels(levels: MaximumLevels, return_periods: Sequence[float]) -> list[IndividualLevel]:
    """Without the periods for which storms are too rare."""
    rows = zip(return_periods, *levels.extended.tolist(), levels.observed.tolist(), strict=True)
    return [
        IndividualLevel(
            return_period_years=period, value=value, lower=lower, upper=upper, observed=finite(seen)
        )
        for period, value, lower, upper, seen in rows
        if np.isfinite(value)
    ]
