"""What every calculation on an uploaded wave record shares: the record, its summary and its sample."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record_options import PeakOptions, RecordOptions
from waverisk.calculations.inputs.samples import MAX_SAMPLE_SIZE, AnnualMaximaSample, PeaksSample
from waverisk.engine.arrays import Integers
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.peaks import HOUR, decimal_years
from waverisk.records.extremes import Extremes
from waverisk.records.formats.uploads import RecordFile, UploadedFile
from waverisk.records.quality.account import DroppedRows
from waverisk.records.quality.coverage import RecordGap, RecordOutline, YearCoverage, iso
from waverisk.records.reader_interface import Period, RecordTable, Singles
from waverisk.records.record import WaveRecord, read_wave_record
from waverisk.records.screen.waves.heights import SuspectValue
from waverisk.records.screen.waves.screening import RecordFinding
from waverisk.records.screen.waves.sea import Screened
from waverisk.records.series import Form


class Peak(Model):
    time: str | None
    """ISO 8601; the start of the year for a list that gives only years, null for one that gives none."""
    value: float
    """The significant wave height, in metres."""
    period: float | None
    """In seconds, at the time of the peak. Its kind is the record's `period_kind`."""
    direction: float | None
    """In degrees, where the waves came from."""
    cut_off: bool
    """The storm runs into a gap or an end of the record, so its true peak may be higher."""
    wind_speed: float | None = None
    """In m/s, at the time of the peak and at the height at which the producer gives it."""


class RecordSummary(Model):
    """What was read. Heights are in metres; times are UTC where the files give a zone, else as written."""

    form: Form
    """`series` for values at regular times; `peaks` or `annual_maxima` for a bare list."""
    rows: int
    """Lines below the headers that are not blank: `valid` plus all the `dropped`."""
    valid: int
    """Distinct times with a usable height."""
    maximum: float
    """The highest significant wave height, in metres."""
    mean: float
    """The mean significant wave height, in metres."""
    observed_years: float
    """The intervals between valid times, without those over 24 hours (or three usual steps, if longer)."""
    start: str | None
    """The first valid time, in ISO 8601; null for a list without times."""
    end: str | None
    """The last valid time."""
    step_hours: float | None
    """The median interval of a series."""
    out_of_order: int
    """Rows with an earlier time than the row before. They were sorted."""
    files: list[RecordFile]
    """As they were uploaded."""
    tables: list[RecordTable]
    """How each file, archive member or sheet was read, column by column."""
    dropped: list[DroppedRows]
    """The rows that are not in the record, by reason."""
    coverage: list[YearCoverage]
    """Of each year of a series."""
    gap_count: int
    """The number of intervals that do not count as observed."""
    gaps: list[RecordGap]
    """The longest 100, in order of time."""
    suspects: list[SuspectValue]
    """The 50 highest spikes and the 50 longest flat lines."""
    outline: RecordOutline | None
    """The series, thinned for a plot; null for a bare list."""
    period_kind: Period | None = None
    """The kind of the peaks' `period`: `tz` (zero-crossing or Tm02), `tp` (peak), `tm01`, `tm10` (Tm−1,0),
    `tm` (a mean period whose moments the file does not state) or `unknown`. Null without periods."""
    period_kinds: list[Period] = Field(default_factory=list)
    """Every kind of period that the files offer."""
    findings: list[RecordFinding] = Field(default_factory=list)
    """What the screen found fault with, and what was done about it."""


@dataclass(frozen=True)
class Record(WaveRecord):
    summary: RecordSummary

    def sample(self, extremes: Extremes) -> PeaksSample | AnnualMaximaSample:
        """The extremes as the routes that fit take them."""
        series, at = self.series, extremes.at
        if at.size > MAX_SAMPLE_SIZE:
            raise InputError(
                f"There are {at.size:,} peaks, and a sample holds at most {MAX_SAMPLE_SIZE:,}. Raise the "
                "threshold.",
                code="too_many_peaks",
                pointer="/threshold",
            )
        columns: dict[str, Any] = {
            "values": series.heights[at].tolist(),
            "times": None if series.times is None else np.round(decimal_years(series.times[at]), 7).tolist(),
            "directions": None if series.directions is None else _values_at(series.directions, at),
        }
        if self.sample_kind == "annual_maxima":
            return AnnualMaximaSample(kind="annual_maxima", **columns)
        return PeaksSample(kind="peaks", years=float(self.years), threshold=extremes.threshold, **columns)

    def peaks(self, extremes: Extremes) -> list[Peak]:
        series, at = self.series, extremes.at
        columns = {
            "time": [None] * at.size if series.times is None else [iso(time) for time in series.times[at]],
            "value": series.heights[at].tolist(),
            "period": _values_at(series.periods, at),
            "direction": _values_at(series.directions, at),
            "cut_off": extremes.cut_off.tolist(),
            "wind_speed": _values_at(series.wind_speeds, at),
        }
        rows = zip(*columns.values(), strict=True)
        return [Peak(**dict(zip(columns, row, strict=True))) for row in rows]


def _values_at(column: Singles | None, at: Integers) -> list[float | None]:
    if column is None:
        return [None] * at.size
    return [None if np.isnan(value) else round(value, 4) for value in column[at].tolist()]


def read_record(
    files: Sequence[UploadedFile], options: RecordOptions, *, unused: Collection[Screened] = ()
) -> Record:
    """A bare list is of use only to those who take peaks, so it needs `PeakOptions`.

    Faults in the quantities that the caller leaves `unused` are only noted.
    """
    sampling = options.sampling() if isinstance(options, PeakOptions) else None
    record = read_wave_record(files, options.choices(), sampling, unused)
    series, account, coverage = record.series, record.account, record.coverage
    summary = RecordSummary(
        form=series.form,
        rows=account.fates.size,
        valid=series.heights.size,
        maximum=series.heights.max(),
        mean=series.heights.mean(),
        observed_years=record.years,
        start=None if series.times is None else iso(series.times[0]),
        end=None if series.times is None else iso(series.times[-1]),
        step_hours=coverage.step / HOUR if coverage else None,
        out_of_order=account.out_of_order,
        files=record.files,
        tables=account.tables,
        dropped=account.dropped(),
        coverage=coverage.by_year(record.sampling.year_start_month) if coverage else [],
        gap_count=coverage.gaps.size if coverage else 0,
        gaps=coverage.longest_gaps() if coverage else [],
        suspects=record.screening.suspects,
        findings=record.screening.findings,
        outline=coverage.outline() if coverage else None,
        period_kind=series.period,
        period_kinds=list(series.periods_by_kind),
    )
    return Record(**vars(record), summary=summary)
