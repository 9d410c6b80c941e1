"""The extremes of a record: storm peaks over a threshold, or annual maxima."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from waverisk.calculations.framework.base import Model, Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import Record, RecordSummary, read_record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.samples import MAX_SAMPLE_SIZE, AnnualMaximaSample, PeaksSample, Sample
from waverisk.engine.arrays import Flags, Integers
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes import peaks as engine
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.quality.coverage import YearCoverage, iso
from waverisk.records.reader_interface import Singles

DEFAULT_QUANTILE = 0.99
HOLE = 6 * engine.HOUR


class Peak(Model):
    time: str | None
    """ISO 8601; the start of the year for a list that gives only years, null for one that gives none."""
    value: float
    """In metres."""
    period: float | None
    """In seconds, at the time of the peak."""
    direction: float | None
    """In degrees, where the waves came from."""
    cut_off: bool
    """The storm runs into a gap or an end of the record, so its true peak may be higher."""


class PeaksResult(Result):
    kind: Literal["peaks"]
    record: RecordSummary
    threshold: float | None
    """In metres. Null for annual maxima, and for a list that is taken whole."""
    threshold_reason: str | None
    """How the threshold was chosen, if none was given."""
    events_per_year: float
    peaks: list[Peak]
    years_left_out: list[YearCoverage]
    """Years observed too little to give an annual maximum."""
    sample: Sample
    """Ready to post to /v1/fits and /v1/design-height."""


@dataclass(frozen=True)
class Selection:
    threshold: float | None
    peaks: list[Peak]
    sample: PeaksSample | AnnualMaximaSample
    years_left_out: list[YearCoverage]
    warnings: list[Caution]
    """Those of the selection, without the record's own."""


PEAKS_UPLOAD = Upload(
    "PeaksUpload",
    "A wave record, and which extremes to take from it. GET /v1/records/example gives a file to try.",
    {"threshold": 4.5, "separation_hours": 48},
)


def find_peaks(files: Sequence[UploadedFile], options: PeakOptions) -> PeaksResult:
    """Storm peaks or annual maxima from a wave record, with an account of every row."""
    record = read_record(files, options)
    chosen = select_peaks(record, options)
    reason = None
    if chosen.threshold is not None and options.threshold is None:
        reason = (
            f"No threshold was given, so it is the height that {1 - DEFAULT_QUANTILE:.0%} of the values "
            "exceed. /v1/studies chooses one by how well the peaks fit."
        )
    years = chosen.sample.years if isinstance(chosen.sample, PeaksSample) else None
    return PeaksResult(
        kind="peaks",
        warnings=record.warnings + chosen.warnings,
        record=record.summary,
        threshold=chosen.threshold,
        threshold_reason=reason,
        events_per_year=len(chosen.peaks) / years if years else 1.0,
        peaks=chosen.peaks,
        years_left_out=chosen.years_left_out,
        sample=chosen.sample,
    )


def select_peaks(record: Record, options: PeakOptions, threshold: float | None = None) -> Selection:
    """`threshold` takes the place of the option. Without either, a series gets its 99th percentile."""
    if record.sample_kind == "annual_maxima":
        options.refuse_changed(("threshold", "separation_hours", "years"), "annual maxima")
        return _annual_maxima(record, options)
    options.refuse_changed(("min_coverage",), "storm peaks, whose rate allows for gaps")
    series = record.series
    if not series.dated:
        options.refuse_changed(("separation_hours", "year_start_month"), "a list without dates")
    if record.summary.observed_years < 1e-6:
        raise InputError(
            "The record has no two values close enough in time to give an observed time. "
            "Upload a longer record, or set years.",
            code="years_needed",
            pointer="/years",
        )
    threshold = options.threshold if threshold is None else threshold
    if threshold is None and record.coverage:
        threshold = round(float(np.quantile(series.heights, DEFAULT_QUANTILE)), 2)
    at = series.peak_indexes(-np.inf if threshold is None else threshold, options.separation_hours)
    _refuse_too_many(at)
    cut_off = _cut_off(record, at, threshold, options.separation_hours)
    peaks = _peaks(record, at, cut_off)
    sample = PeaksSample(
        kind="peaks",
        years=float(record.summary.observed_years),
        threshold=threshold,
        **_columns(record, peaks, at),
    )
    warnings = _warn_of_cut_storms(peaks)
    if not peaks:
        message = (
            f"No value is above the threshold of {threshold:g} m; the highest is {record.summary.maximum:g} "
            "m."
        )
        warnings.append(Caution("no_storms", message))
    return Selection(threshold, peaks, sample, [], warnings)


def _annual_maxima(record: Record, options: PeakOptions) -> Selection:
    series = record.series
    if not series.dated:
        options.refuse_changed(("year_start_month",), "a list without dates")
    at = np.arange(series.heights.size)
    if series.times is not None:
        _, edges = engine.year_edges(series.times, options.year_start_month)
        _, at = engine.maxima_between(series.times, series.heights, edges)
    years = record.summary.coverage
    left_out = [year for year in years if year.coverage < _reachable(options.min_coverage) or not year.valid]
    if left_out:
        at = at[[year.coverage >= _reachable(options.min_coverage) for year in years if year.valid]]
    _refuse_too_many(at)
    peaks = _peaks(record, at, _cut_off(record, at, None, options.separation_hours))
    warnings = _warn_of_cut_storms(peaks)
    if left_out:
        names = ", ".join(str(year.year) for year in left_out[:12]) + ", …" * (len(left_out) > 12)
        message = (
            f"Years observed for less than {options.min_coverage:.0%} of the time were left out: {names}."
        )
        highest = max(left_out, key=lambda year: year.maximum or 0)
        if peaks and (highest.maximum or 0) > np.median(series.heights[at]):
            message += (
                f" That loses the {highest.maximum:g} m of {highest.year}, which is above most annual "
                "maxima. Storm peaks use every year."
            )
        warnings.append(Caution("years_left_out", message))
    if series.times is not None and record.coverage:
        close = np.flatnonzero(np.diff(series.times[at]) <= options.separation_hours * engine.HOUR)
        if close.size:
            message = (
                f"The storm of {peaks[close[0]].time} gives the maximum of two years. "
                "Set year_start_month to a month in the calm season."
            )
            warnings.append(Caution("storm_in_two_years", message))
    sample = AnnualMaximaSample(kind="annual_maxima", **_columns(record, peaks, at))
    return Selection(None, peaks, sample, left_out, warnings)


def _reachable(coverage: float) -> float:
    # The last year of a complete record lacks its final step.
    return min(coverage, 0.997)


def _refuse_too_many(at: Integers) -> None:
    if at.size > MAX_SAMPLE_SIZE:
        raise InputError(
            f"There are {at.size:,} peaks, and a sample holds at most {MAX_SAMPLE_SIZE:,}. Raise the "
            "threshold.",
            code="too_many_peaks",
            pointer="/threshold",
        )


def _cut_off(record: Record, at: Integers, threshold: float | None, separation_hours: float) -> Flags:
    """Storms that are above the threshold at the edge of a gap, or that peak beside a hole of some hours."""
    times, heights, coverage = record.series.times, record.series.heights, record.coverage
    if times is None or coverage is None or not at.size:
        return np.zeros(at.size, bool)
    around = times[np.minimum(at + 1, times.size - 1)] - times[at], times[at] - times[np.maximum(at - 1, 0)]
    cut: Flags = (np.maximum(*around) > max(HOLE, 3 * coverage.step)) | (at == 0) | (at == times.size - 1)
    if threshold is not None:
        above = np.flatnonzero(heights > threshold)
        starts = above[engine.storm_starts(times[above], separation_hours * engine.HOUR)]
        edges = np.r_[0, coverage.gaps, coverage.gaps + 1, times.size - 1]
        cut[np.searchsorted(starts, edges[heights[edges] > threshold], side="right") - 1] = True
    return cut


def _warn_of_cut_storms(peaks: Sequence[Peak]) -> list[Caution]:
    cut = [peak for peak in peaks if peak.cut_off]
    if not cut:
        return []
    highest = max(cut, key=lambda peak: peak.value)
    message = (
        f"Storms cut off by a gap or an end of the record, whose true peaks may be higher: {len(cut):,} of "
        f"{len(peaks):,}, the highest {highest.value:g} m at {highest.time}."
    )
    return [Caution("storm_cut_off", message)]


def _at_peaks(column: Singles | None, at: Integers) -> list[float | None]:
    if column is None:
        return [None] * at.size
    return [None if np.isnan(value) else round(value, 4) for value in column[at].tolist()]


def _peaks(record: Record, at: Integers, cut_off: Flags) -> list[Peak]:
    series = record.series
    times = [None] * at.size if series.times is None else [iso(time) for time in series.times[at]]
    columns = (
        times,
        series.heights[at].tolist(),
        _at_peaks(series.periods, at),
        _at_peaks(series.directions, at),
    )
    return [
        Peak(time=time, value=value, period=period, direction=direction, cut_off=cut)
        for time, value, period, direction, cut in zip(*columns, cut_off.tolist(), strict=True)
    ]


def _columns(record: Record, peaks: Sequence[Peak], at: Integers) -> dict[str, Any]:
    times = record.series.times
    return {
        "values": [peak.value for peak in peaks],
        "times": None if times is None else np.round(engine.decimal_years(times[at]), 7).tolist(),
        "directions": None if record.series.directions is None else [peak.direction for peak in peaks],
    }
