"""The extremes of a record: its storm peaks over a threshold, or its annual maxima."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes import peaks
from waverisk.engine.extremes.peaks import HOUR
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.records.quality.coverage import YearCoverage, iso
from waverisk.records.reader_interface import Fate
from waverisk.records.record import Sampling, WaveRecord, refuse_changed
from waverisk.records.screen.samples.screening import loss_caution, screen_sample, split_storm_caution

DEFAULT_QUANTILE = 0.99
# The last year of a complete record lacks its final step.
FULL_COVERAGE = 0.997
MOST_PEAKS_PER_STORM = 1.5

RecordT = TypeVar("RecordT", bound=WaveRecord)


@dataclass(frozen=True)
class Extremes:
    at: Integers
    """Indexes into the arrays of the record's series, in order of time."""
    threshold: float | None
    """In metres. None for annual maxima, and for a list that is taken whole."""
    cut_off: Flags
    """For each, whether its storm runs into a gap or an end of the record."""
    years_left_out: list[YearCoverage]
    warnings: list[Caution]
    """Those of the selection, without the record's own."""
    directions: Floats | None = None
    """Of every row of a list, as its screen left them."""

    def mended(self, record: RecordT) -> RecordT:
        """The record without the directions that the screen took for fillers."""
        if self.directions is None:
            return record
        return replace(record, series=replace(record.series, directions=self.directions.astype(np.float32)))


def find_extremes(record: WaveRecord, threshold: float | None = None) -> Extremes:
    """`threshold` takes the place of the user's. Without either, a series gets its 99th percentile."""
    sampling, series = record.sampling, record.series
    if record.sample_kind == "annual_maxima":
        refuse_changed(sampling, ("threshold", "separation_hours", "years"), "annual maxima")
        return _screened(record, _annual_maxima(record))
    refuse_changed(sampling, ("min_coverage",), "storm peaks, whose rate allows for gaps")
    if not series.dated:
        refuse_changed(sampling, ("separation_hours", "year_start_month"), "a list without dates")
    if record.years < 1e-6:
        raise InputError(
            "The record has no two values close enough in time to give an observed time. "
            "Upload a longer record, or set years.",
            code="years_needed",
            pointer="/years",
        )
    threshold = sampling.threshold if threshold is None else threshold
    if threshold is None and record.coverage:
        threshold = round(float(np.quantile(series.heights, DEFAULT_QUANTILE)), 2)
    at = series.peak_indexes(-np.inf if threshold is None else threshold, sampling.separation_hours)
    cut_off, warnings = _cut_off(record, at, threshold)
    warnings += _doubted(record, at) + _split_storms(record, at, threshold)
    if not at.size:
        message = (
            f"No value is above the threshold of {threshold:g} m; the highest is {series.heights.max():g} m."
        )
        warnings.append(Caution("no_storms", message))
    return _screened(record, Extremes(at, threshold, cut_off, [], warnings))


def _screened(record: WaveRecord, found: Extremes) -> Extremes:
    """A bare list is screened whole, as a JSON sample is. A series has been screened as a series."""
    if record.coverage:
        return found
    series, sampling, at, years = record.series, record.sampling, found.at, None
    if record.sample_kind == "peaks":
        at, years = np.union1d(at, series.peak_indexes(-np.inf, sampling.separation_hours)), record.years
    times = None if series.times is None else peaks.decimal_years(series.times[at])
    directions = None if series.directions is None else series.directions.astype(np.float64)
    sample = StormSample(series.heights[at], years, sampling.threshold)
    screened = screen_sample(sample, times, None if directions is None else directions[at])
    if directions is not None:
        directions[at] = screened.directions
    kept, warnings = np.isin(found.at, at[screened.kept]), [*found.warnings, *screened.warnings]
    if missing := int((record.account.fates == Fate.MISSING_HEIGHT.value).sum()):
        finding = (
            f"Rows of the list with a missing value or a code for one were left out: {missing:,} in all."
        )
        warnings.append(loss_caution(finding, missing / (missing + series.heights.size) if years else 0))
    return replace(
        found, at=found.at[kept], cut_off=found.cut_off[kept], warnings=warnings, directions=directions
    )


def _split_storms(record: WaveRecord, at: Integers, threshold: float | None) -> list[Caution]:
    series, hours, coverage = record.series, record.sampling.separation_hours, record.coverage
    if coverage is None or threshold is None or hours >= Sampling.separation_hours:
        return []
    merged = series.peak_indexes(threshold, Sampling.separation_hours)
    if at.size <= merged.size * (1 if hours * HOUR < coverage.step else MOST_PEAKS_PER_STORM):
        return []
    given, usual = (StormSample(series.heights[each], record.years, threshold) for each in (at, merged))
    return [split_storm_caution(given, usual, hours)]


def _annual_maxima(record: WaveRecord) -> Extremes:
    sampling, times, heights = record.sampling, record.series.times, record.series.heights
    if not record.series.dated:
        refuse_changed(sampling, ("year_start_month",), "a list without dates")
    at = np.arange(heights.size)
    if times is not None:
        _, edges = peaks.year_edges(times, sampling.year_start_month)
        _, at = peaks.maxima_between(times, heights, edges)
    years = record.coverage.by_year(sampling.year_start_month) if record.coverage else []
    needed = min(sampling.min_coverage, FULL_COVERAGE)
    left_out = [year for year in years if year.coverage < needed or not year.valid]
    if left_out:
        at = at[[year.coverage >= needed for year in years if year.valid]]
    cut_off, warnings = _cut_off(record, at, None)
    warnings += _doubted(record, at)
    if left_out:
        names = ", ".join(str(year.year) for year in left_out[:12]) + ", …" * (len(left_out) > 12)
        message = (
            f"Years observed for less than {sampling.min_coverage:.0%} of the time were left out: {names}."
        )
        highest = max(left_out, key=lambda year: year.maximum or 0)
        if at.size and (highest.maximum or 0) > np.median(heights[at]):
            message += (
                f" That loses the {highest.maximum:g} m of {highest.year}, which is above most annual "
                "maxima. Storm peaks use every year."
            )
        warnings.append(Caution("years_left_out", message))
    if times is not None and record.coverage:
        close = np.flatnonzero(np.diff(times[at]) <= sampling.separation_hours * HOUR)
        if close.size:
            message = (
                f"The storm of {iso(times[at[close[0]]])} gives the maximum of two years. "
                "Set year_start_month to a month in the calm season."
            )
            warnings.append(Caution("storm_in_two_years", message))
    return Extremes(at, None, cut_off, left_out, warnings)


def _doubted(record: WaveRecord, at: Integers) -> list[Caution]:
    times, heights, warnings = record.series.times, record.series.heights, []
    for doubt in record.doubts:
        if (doubted := at[doubt.rows[at]]).size:
            highest = doubted[np.argmax(heights[doubted])]
            when = "" if times is None else f" at {iso(times[highest])}"
            message = (
                f"Peaks that {doubt.cause}: {doubted.size:,} of {at.size:,}, the highest "
                f"{heights[highest]:g} m{when}. {doubt.remedy}"
            )
            warnings.append(Caution(doubt.code, message))
    return warnings


def _cut_off(record: WaveRecord, at: Integers, threshold: float | None) -> tuple[Flags, list[Caution]]:
    times, heights, coverage = record.series.times, record.series.heights, record.coverage
    if times is None or coverage is None or not at.size or (record.sampling.years and coverage.storms_only):
        return np.zeros(at.size, bool), []
    cut = peaks.beside_hole(times, at, coverage.step)
    if threshold is not None:
        separation = record.sampling.separation_hours * HOUR
        cut[peaks.storms_at_gaps(times, heights, threshold, separation, coverage.gaps)] = True
    if not cut.any():
        return cut, []
    highest = at[cut][np.argmax(heights[at[cut]])]
    message = (
        f"Storms cut off by a gap or an end of the record, whose true peaks may be higher: {cut.sum():,} of "
        f"{at.size:,}, the highest {heights[highest]:g} m at {iso(times[highest])}."
    )
    return cut, [Caution("storm_cut_off", message)]
