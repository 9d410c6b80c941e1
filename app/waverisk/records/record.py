"""Uploaded files as one record: its clean series, the time that it stands for, and its warnings."""

import calendar
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Integers
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes import peaks
from waverisk.engine.extremes.peaks import YEAR
from waverisk.records.column_names import Column
from waverisk.records.column_readings import seeing
from waverisk.records.formats.uploads import RecordFile, UploadedFile
from waverisk.records.quality.account import Account
from waverisk.records.quality.coverage import Coverage
from waverisk.records.reader_interface import Choices, Doubt
from waverisk.records.reading import read_rows
from waverisk.records.screen.waves.screening import Screening
from waverisk.records.screen.waves.sea import Screened
from waverisk.records.series import Series, clean

SampleKind = Literal["peaks", "annual_maxima"]

# The roughest seas have a median near 4 m, and no record has reached 21 m.
HIGH_MEDIAN = 4.5
HIGH_MAXIMUM = 21.0
FEWEST_WINTERS = 8


@dataclass(frozen=True)
class Sampling:
    """Which extremes the user wants from a record. The fields are those of `PeakOptions`."""

    sample_kind: SampleKind | None = None
    threshold: float | None = None
    separation_hours: float = 48
    years: float | None = None
    year_start_month: int = 1
    min_coverage: float = 0.8


@dataclass(frozen=True)
class WaveRecord:
    series: Series
    years: float
    """The observed time, which storm rates are per."""
    sample_kind: SampleKind
    sampling: Sampling
    coverage: Coverage | None
    """None for a bare list."""
    files: list[RecordFile]
    account: Account
    screening: Screening
    doubts: list[Doubt]
    """Their rows are those of the series."""
    warnings: list[Caution]


def read_wave_record(
    files: Sequence[UploadedFile],
    choices: Choices,
    sampling: Sampling | None = None,
    unused: Collection[Screened] = (),
) -> WaveRecord:
    """A bare list is of use only to those who take extremes, so it is refused without a `sampling`."""
    upload = read_rows(files, choices)
    cleaned = clean(upload.tables, choices, unused)
    series, warnings, coverage = cleaned.series, upload.warnings + cleaned.warnings, None
    if series.form == "series" and series.times is not None:
        sampling = sampling or Sampling()
        coverage = Coverage(series.times, series.heights)
        kind, years = sampling.sample_kind or "peaks", sampling.years or coverage.years
        warnings += coverage.warnings(
            sampling.years, are_maxima="max" in upload.tables[0].table.height_column.lower()
        )
    elif sampling:
        refuse_changed(choices, ("remove_spikes", "remove_flat_lines"), "a bare list")
        refuse_changed(sampling, ("min_coverage",), "a bare list")
        sampling = _with_storm_year(series, sampling, warnings)
        with seeing([Column(n, column.name) for n, column in enumerate(upload.tables[0].table.columns)]):
            kind, years = _describe_list(series, sampling, warnings)
        series = replace(series, form=kind)
    else:
        raise InputError(
            "This is a bare list of values. Upload a series with a time for each value.",
            code="series_needed",
            pointer="/files",
        )
    warnings += [] if choices.units else _check_size(series, coverage)
    return WaveRecord(
        series,
        years,
        kind,
        sampling,
        coverage,
        upload.files,
        cleaned.account,
        cleaned.screening,
        cleaned.doubts,
        warnings,
    )


def refuse_changed(options: Choices | Sampling, names: tuple[str, ...], reason: str) -> None:
    """Refuse options that would be ignored. A form may send each default, so those pass."""
    for name in names:
        if getattr(options, name) != getattr(type(options), name):
            raise InputError(f"{name} does not apply to {reason}. Leave it out.", pointer=f"/{name}")


def _years_of(times: Integers, start_month: int) -> Integers:
    return np.unique((peaks.months_of(times) - (start_month - 1)) // 12)


def _with_storm_year(series: Series, sampling: Sampling, warnings: list[Caution]) -> Sampling:
    """Two winters' maxima can fall in one calendar year. Then the year starts in the calm season."""
    times, count = series.times, series.heights.size
    undeclared = not (sampling.sample_kind or sampling.years) and sampling.threshold is None
    may_be_maxima = sampling.sample_kind == "annual_maxima" or (undeclared and count >= FEWEST_WINTERS)
    if times is None or not series.dated or not may_be_maxima or sampling.year_start_month != 1:
        return sampling
    fitting = [month for month in range(1, 13) if _years_of(times, month).size == count]
    if not fitting or 1 in fitting:
        return sampling
    stormy = np.unique(peaks.months_of(times) % 12) + 1.5
    month = max(fitting, key=lambda month: np.abs((stormy - month + 6) % 12 - 6).min())
    message = (
        f"Some of the maxima share a calendar year, so years were taken to start in "
        f"{calendar.month_name[month]}. That keeps all {count:,}."
    )
    warnings.append(Caution("year_start_assumed", message))
    return replace(sampling, year_start_month=month)


def _describe_list(series: Series, sampling: Sampling, warnings: list[Caution]) -> tuple[SampleKind, float]:
    """What a bare list holds, and the years that it stands for."""
    count, times = series.heights.size, series.times
    kind = sampling.sample_kind or ("peaks" if sampling.years else None)
    if times is None:
        if kind == "annual_maxima":
            return kind, count
        if not sampling.years:
            raise InputError(
                f"The file is a list of {count:,} values with no time column. For storm peaks, set years to "
                "the observed time; for annual maxima, set sample_kind to annual_maxima; for a series, set "
                "time_columns.",
                code="years_needed",
                pointer="/years",
            )
        years = sampling.years
    else:
        distinct = _years_of(times, sampling.year_start_month if series.dated else 1)
        if kind is None and distinct.size == count > 1 and sampling.threshold is None:
            kind = "annual_maxima"
            if series.dated:
                message = "With one value a year, the list was taken as annual maxima. For peaks, set years."
                warnings.append(Caution("annual_maxima_assumed", message))
        if kind == "annual_maxima":
            if distinct.size < count:
                message = (
                    f"The {count:,} values fall in {distinct.size:,} years, and only the highest of each "
                    "year was kept. If every value is an annual maximum, set time_columns to none."
                )
                warnings.append(Caution("maxima_share_a_year", message))
            return kind, distinct.size
        # n storms at random times span (n - 1) / (n + 1) of the period on average.
        span = float(times[-1] - times[0]) / YEAR * (count + 1) / max(count - 1, 1)
        years = sampling.years or (span if series.dated else float(distinct[-1] - distinct[0] + 1))
        if not sampling.years:
            message = (
                "The rows are a list of storms, not a regular series, so gaps cannot be seen. The observed "
                f"time was taken as {years:.4g} years from the first and last; set years if you know it."
            )
            warnings.append(Caution("years_assumed", message))
    return "peaks", years


def _check_size(series: Series, coverage: Coverage | None) -> list[Caution]:
    heights = series.heights
    median = float(np.median(heights[:: 1 + heights.size // 5000]))
    is_long_series = coverage is not None and heights.size > 500 and not coverage.storms_only
    if not (heights.max() > HIGH_MAXIMUM or (is_long_series and median > HIGH_MEDIAN)):
        return []
    message = (
        f"With a median of {median:.3g} m and a maximum of {heights.max():.4g} m, these are higher than "
        "significant wave heights get. Check column, units and missing_values."
    )
    return [Caution("implausible_height", message)]
