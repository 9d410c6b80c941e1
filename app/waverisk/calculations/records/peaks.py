"""The extremes of a record: storm peaks over a threshold, or annual maxima."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import Peak as Peak
from waverisk.calculations.inputs.record import Record, RecordSummary, read_record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.samples import AnnualMaximaSample, PeaksSample, Sample
from waverisk.engine.errors import Caution
from waverisk.records.extremes import DEFAULT_QUANTILE, find_extremes
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.quality.coverage import YearCoverage


class PeaksResult(Result):
    kind: Literal["peaks"]
    record: RecordSummary
    """What was read, and what was dropped."""
    threshold: float | None
    """In metres. Null for annual maxima, and for a list that is taken whole."""
    threshold_reason: str | None
    """How the threshold was chosen, if none was given."""
    events_per_year: float
    """Peaks per observed year; 1 for annual maxima."""
    peaks: list[Peak]
    """In order of time."""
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
    chosen = find_extremes(record)
    record = chosen.mended(record)
    sample = record.sample(chosen)
    reason = None
    if chosen.threshold is not None and options.threshold is None:
        reason = (
            f"No threshold was given, so it is the height that {1 - DEFAULT_QUANTILE:.0%} of the values "
            "exceed. /v1/studies chooses one by how well the peaks fit."
        )
    return PeaksResult(
        kind="peaks",
        warnings=record.warnings + chosen.warnings,
        record=record.summary,
        threshold=chosen.threshold,
        threshold_reason=reason,
        events_per_year=chosen.at.size / record.years if record.sample_kind == "peaks" else 1.0,
        peaks=record.peaks(chosen),
        years_left_out=chosen.years_left_out,
        sample=sample,
    )


def select_peaks(record: Record, _options: PeakOptions, threshold: float | None = None) -> Selection:
    chosen = find_extremes(record, threshold)
    record = chosen.mended(record)
    sample = record.sample(chosen)
    return Selection(chosen.threshold, record.peaks(chosen), sample, chosen.years_left_out, chosen.warnings)
