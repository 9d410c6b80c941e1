"""The main job: the files of a wave record in, a design height out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np

from waverisk.calculations.design_height.index import (
    DESIGN_HEIGHT,
    BiasCov,
    Design,
    DesignBasis,
    DesignHeightRequest,
    MeasurementCov,
)
from waverisk.calculations.fits.diagnostics import (
    Diagnostics,
    affordable_replicates,
    diagnose,
    goodness_cautions,
)
from waverisk.calculations.fits.thresholds import (
    ThresholdScan,
    scan_record,
    threshold_cautions,
    too_few_storms,
)
from waverisk.calculations.framework.base import Model, Number, Result, Seed
from waverisk.calculations.framework.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefitPlan,
    RefittingCalculation,
    Replicates,
    Simulation,
)
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.fit_options import (
    Confidence,
    LifetimeProbability,
    LifetimeYears,
    ShapeBounds,
)
from waverisk.calculations.inputs.record import Record, RecordSummary, read_record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.samples import Sample
from waverisk.calculations.records.peaks import Peak, select_peaks
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.lifetime_form import Instrument
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.quality.coverage import YearCoverage

BAND_CONFIDENCE = 0.95
SHORTEST_SCANNED_LIST = 40
# Where a refusal of the design height points, and the option of the upload that it then concerns.
OPTION_AT_FAULT = {"sample": "threshold", "probabilities": "probability", "shape_bounds": "shape_lower"}


class StudyOptions(PeakOptions):
    """How to read the files, and what to design for."""

    lifetime_years: LifetimeYears
    """Service life, in years."""
    probability: LifetimeProbability
    """Of at least one exceedance in the lifetime, 0 to 1."""
    distribution: FamilyName | None = None
    """By default generalized_pareto, or gev for annual maxima."""
    method: Method = "maximum_likelihood"
    """How the distribution is fitted."""
    shape: Number | None = None
    """Fixes the shape."""
    shape_lower: Number | None = None
    """Bounds the shape from below."""
    shape_upper: Number | None = None
    """Bounds the shape from above. For generalized Pareto and GEV, 0 rules out a heavy tail."""
    ceiling: Number | None = None
    """A height that cannot be exceeded, such as a depth limit, in metres."""
    measurement_cov: MeasurementCov = 0
    instrument: Instrument | None = None
    """Sets `measurement_cov` to the top of this instrument's range."""
    bias_cov: BiasCov = 0
    correlated: bool = True
    """For `form`: keep the correlation of the parameters."""
    replicates: Replicates = USUAL_REPLICATES
    """For `form`: the number of records to simulate and fit again."""
    confidence: Confidence = 0.8
    """Of the conventional band."""
    seed: Seed = 0


class Extremes(Model):
    """What is taken from the files."""

    options: StudyOptions
    record: RecordSummary
    threshold: float | None
    """In metres. Null for annual maxima, and for a list that is taken whole."""
    threshold_reason: str | None
    """How the threshold was chosen, if none was given."""
    threshold_scan: ThresholdScan | None
    """Null for annual maxima, and where there are too few storms for it."""
    peaks: list[Peak]
    years_left_out: list[YearCoverage]
    sample: Sample
    """Ready to post to the other routes."""


class StudyRequest(Extremes):
    """All that a job keeps: the files themselves are not stored."""

    warnings: list[Caution]

    def design_request(self) -> DesignHeightRequest:
        options = self.options
        given = options.model_dump(include=set(DesignHeightRequest.model_fields), exclude_none=True)
        usual = "gev" if self.sample.kind == "annual_maxima" else "generalized_pareto"
        bounds = ShapeBounds(lower=options.shape_lower, upper=options.shape_upper)
        return DesignHeightRequest(
            **{"distribution": usual, **given},
            shape_bounds=None if bounds.lower is None and bounds.upper is None else bounds,
            sample=self.sample,
            probabilities=[options.probability],
            curve=True,
        )


class StudyResult(DesignBasis, Extremes, Result):
    kind: Literal["study"]
    design: Design
    diagnostics: Diagnostics


def read_study(files: Sequence[UploadedFile], options: StudyOptions) -> StudyRequest:
    if options.instrument and options.measurement_cov:
        raise InputError("Give measurement_cov or an instrument, not both.", pointer="/instrument")
    record = read_record(files, options)
    scan, threshold, cautions = None, options.threshold, list[Caution]()
    if record.sample_kind == "peaks":
        period = max(-options.lifetime_years / np.log1p(-options.probability), record.summary.observed_years)
        scan = scan_record(record, options.separation_hours, float(period), options.seed)
        if threshold is None and _needs_threshold(record, options):
            if scan is None:
                raise too_few_storms("/files")
            threshold, cautions = scan.recommended, threshold_cautions(scan)
    chosen = select_peaks(record, options, threshold)
    return StudyRequest(
        options=StudyOptions(**options.model_dump(exclude_unset=True)),
        record=record.summary,
        threshold=chosen.threshold,
        threshold_reason=scan.reason if scan and threshold != options.threshold else None,
        threshold_scan=scan,
        peaks=chosen.peaks,
        years_left_out=chosen.years_left_out,
        sample=chosen.sample,
        warnings=[*record.warnings, *chosen.warnings, *cautions],
    )


class Study(RefittingCalculation[StudyRequest, StudyResult]):
    """From the files of a wave record to a design height, with all that a report needs."""

    path = "/studies"
    request_type = StudyRequest
    result_type = StudyResult

    def simulation(self, request: StudyRequest) -> Simulation:
        with _pointing_at_options(request):
            return DESIGN_HEIGHT.simulation(request.design_request())

    def plan(self, request: StudyRequest) -> RefitPlan:
        with _pointing_at_options(request):
            return super().plan(request)

    def conclude(
        self, request: StudyRequest, fit: Fit, refits: dict[str, Floats], failed: int
    ) -> StudyResult:
        heights = DESIGN_HEIGHT.conclude(request.design_request(), fit, refits, failed)
        (design,) = heights.designs
        found = diagnose(
            fit,
            BAND_CONFIDENCE,
            affordable_replicates([fit]),
            request.options.seed,
            design.return_period_years,
        )
        return StudyResult(
            **{name: getattr(request, name) for name in Extremes.model_fields},
            **{name: getattr(heights, name) for name in DesignBasis.model_fields},
            kind="study",
            warnings=[*heights.warnings, *goodness_cautions(found.goodness_of_fit), *request.warnings],
            design=design,
            diagnostics=found,
        )


STUDY = Study()
STUDY_UPLOAD = Upload(
    "StudyUpload",
    "A wave record, a lifetime and a probability. GET /v1/records/example gives a file to try.",
    {"lifetime_years": 50, "probability": 0.2},
)


def _needs_threshold(record: Record, options: StudyOptions) -> bool:
    """A list of storms is taken whole, unless it is long and meant for the Pareto, a law of the tail."""
    pareto = options.distribution in (None, "generalized_pareto")
    return record.coverage is not None or (pareto and record.summary.valid >= SHORTEST_SCANNED_LIST)


@contextmanager
def _pointing_at_options(request: StudyRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        field = [*error.pointer.split("/"), ""][1]
        if field == "sample" and request.threshold is None:
            error.pointer = "/files"
        elif field in OPTION_AT_FAULT:
            error.pointer = f"/{OPTION_AT_FAULT[field]}"
        raise
