"""Uploaded files as one record: the clean series, and a summary of what was read and dropped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record_options import PeakOptions, RecordOptions, SampleKind
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, YEAR, months_of
from waverisk.records.formats.uploads import RecordFile, UploadedFile
from waverisk.records.quality.account import DroppedRows
from waverisk.records.quality.coverage import Coverage, RecordGap, RecordOutline, YearCoverage, iso
from waverisk.records.quality.suspects import SuspectValue
from waverisk.records.reader_interface import RecordTable
from waverisk.records.reading import read_rows
from waverisk.records.series import Form, Series, clean

# The roughest seas have a median near 4 m, and no record has reached 21 m.
HIGH_MEDIAN = 4.5
HIGH_MAXIMUM = 21.0
MAX_STORMS_PER_YEAR = 120


class RecordSummary(Model):
    """What was read. Heights are in metres; times are UTC where the files give a zone, else as written."""

    form: Form
    """`series` for values at regular times; `peaks` or `annual_maxima` for a bare list."""
    rows: int
    """Lines below the headers that are not blank: `valid` plus all the `dropped`."""
    valid: int
    """Distinct times with a usable height."""
    maximum: float
    mean: float
    observed_years: float
    """The intervals between valid times, without those over 24 hours (or three usual steps, if longer)."""
    start: str | None
    end: str | None
    step_hours: float | None
    """The median interval of a series."""
    out_of_order: int
    """Rows with an earlier time than the row before. They were sorted."""
    files: list[RecordFile]
    tables: list[RecordTable]
    dropped: list[DroppedRows]
    coverage: list[YearCoverage]
    gap_count: int
    gaps: list[RecordGap]
    """The longest 100, in order of time."""
    suspects: list[SuspectValue]
    """The 50 highest spikes and the 50 longest flat lines."""
    outline: RecordOutline | None


@dataclass(frozen=True)
class Record:
    series: Series
    summary: RecordSummary
    warnings: list[Caution]
    sample_kind: SampleKind
    coverage: Coverage | None
    """None for a bare list."""


def read_record(files: Sequence[UploadedFile], options: RecordOptions) -> Record:
    """A bare list is of use only to those who take peaks, so it needs `PeakOptions`."""
    choices = options.choices()
    tables, seen = read_rows(files, choices)
    cleaned = clean(tables, choices)
    series, account, warnings = cleaned.series, cleaned.account, cleaned.warnings
    peak_options = options if isinstance(options, PeakOptions) else PeakOptions()
    coverage = None
    if series.form == "series" and series.times is not None:
        coverage = Coverage(series.times, series.heights)
        kind, years = peak_options.sample_kind or "peaks", peak_options.years or coverage.years
        warnings += [c for c in coverage.warnings() if not (peak_options.years and c.code == "low_coverage")]
    elif peak_options is options:
        peak_options.refuse_changed(("remove_spikes", "remove_flat_lines", "min_coverage"), "a bare list")
        kind, years = _describe_list(series, peak_options, warnings)
        series = replace(series, form=kind)
    else:
        raise InputError(
            "This is a bare list of values. Upload a series with a time for each value.",
            code="series_needed",
            pointer="/files",
        )
    times = series.times
    summary = RecordSummary(
        form=series.form,
        rows=account.fates.size,
        valid=series.heights.size,
        maximum=series.heights.max(),
        mean=series.heights.mean(),
        observed_years=years,
        start=None if times is None else iso(times[0]),
        end=None if times is None else iso(times[-1]),
        step_hours=coverage.step / HOUR if coverage else None,
        out_of_order=account.out_of_order,
        files=seen,
        tables=account.tables,
        dropped=account.dropped(),
        coverage=coverage.by_year(peak_options.year_start_month) if coverage else [],
        gap_count=coverage.gaps.size if coverage else 0,
        gaps=coverage.longest_gaps() if coverage else [],
        suspects=cleaned.suspects,
        outline=coverage.outline() if coverage else None,
    )
    return Record(series, summary, warnings + _check_size(series, options), kind, coverage)


def _describe_list(series: Series, options: PeakOptions, warnings: list[Caution]) -> tuple[SampleKind, float]:
    """What a bare list holds, and the years that it stands for."""
    count, times = series.heights.size, series.times
    kind = options.sample_kind or ("peaks" if options.years else None)
    if times is None:
        if kind == "annual_maxima":
            return kind, count
        if not options.years:
            raise InputError(
                f"The file is a list of {count:,} values with no time column. For storm peaks, set years to "
                "the observed time; for annual maxima, set sample_kind to annual_maxima; for a series, set "
                "time_columns.",
                code="years_needed",
                pointer="/years",
            )
        years = options.years
    else:
        shift = (options.year_start_month - 1) * series.dated
        distinct = np.unique((months_of(times) - shift) // 12)
        if kind is None and distinct.size == count > 1 and options.threshold is None:
            kind = "annual_maxima"
            if series.dated:
                message = "With one value a year, the list was taken as annual maxima. For peaks, set years."
                warnings.append(Caution("annual_maxima_assumed", message))
        if kind == "annual_maxima":
            return kind, distinct.size
        # n storms at random times span (n - 1) / (n + 1) of the period on average.
        span = float(times[-1] - times[0]) / YEAR * (count + 1) / max(count - 1, 1)
        years = options.years or (span if series.dated else float(distinct[-1] - distinct[0] + 1))
        if not options.years:
            message = (
                "The rows are a list of storms, not a regular series, so gaps cannot be seen. The observed "
                f"time was taken as {years:.4g} years from the first and last; set years if you know it."
            )
            warnings.append(Caution("years_assumed", message))
    if count > MAX_STORMS_PER_YEAR * years and not series.dated:
        message = (
            f"{count / years:,.0f} values a year are too many to be separate storms, and without times they "
            "cannot be grouped. Values from one storm count as several."
        )
        warnings.append(Caution("not_declustered", message))
    return "peaks", years


def _check_size(series: Series, options: RecordOptions) -> list[Caution]:
    heights = series.heights
    median = float(np.median(heights[:: 1 + heights.size // 5000]))
    is_long_series = series.form == "series" and heights.size > 500
    if options.units or not (heights.max() > HIGH_MAXIMUM or (is_long_series and median > HIGH_MEDIAN)):
        return []
    message = (
        f"With a median of {median:.3g} m and a maximum of {heights.max():.4g} m, these are higher than "
        "significant wave heights get. Check column, units and missing_values."
    )
    return [Caution("implausible_height", message)]
