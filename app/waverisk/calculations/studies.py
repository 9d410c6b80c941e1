"""The main job: the files of a wave record in, a design height out."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Result, Seed
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefitPlan,
    RefittingCalculation,
    Replicates,
    Simulation,
)
from waverisk.calculations.inputs.design_heights import (
    Design,
    DesignBasis,
    ReturnLevelEstimate,
    design_basis,
    designs_of,
    error_cov,
    level_estimates,
)
from waverisk.calculations.inputs.diagnostics import (
    Diagnostics,
    affordable_replicates,
    diagnose,
    goodness_cautions,
)
from waverisk.calculations.inputs.fit_options import (
    Confidence,
    LifetimeProbability,
    LifetimeYears,
    ReturnPeriod,
    ShapeBounds,
)
from waverisk.calculations.inputs.periods import PeriodRelation, period_relation
from waverisk.calculations.inputs.record import Peak, RecordSummary, read_record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.samples import PeaksSample, Sample
from waverisk.calculations.inputs.sectors import RangeTexts, parts_of, read_seasons, read_sectors
from waverisk.calculations.inputs.storm_model import (
    BiasCov,
    Ceiling,
    MeasurementCov,
    ModelChoices,
    OptionalFamily,
    WavePriors,
)
from waverisk.calculations.inputs.study_sectors import StudySectors, storms_in_parts, study_sectors
from waverisk.calculations.inputs.study_storms import study_storms
from waverisk.calculations.inputs.threshold_scan import ThresholdScan
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError, any_critical
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions
from waverisk.engine.extremes.predictive.design_heights import DesignHeights, HeightQuestion
from waverisk.engine.extremes.predictive.lifetime_form import Instrument
from waverisk.engine.extremes.predictive.sectors import Part
from waverisk.engine.lifetime import return_period_for
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.quality.coverage import YearCoverage

BAND_CONFIDENCE = 0.95
DRAWN_PERIODS = (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
# Where a refusal of the design height points, and the option of the upload that it then concerns.
OPTION_AT_FAULT = {"sample": "threshold", "probabilities": "probability", "shape_bounds": "shape_lower"}


class StudyOptions(PeakOptions):
    """How to read the files, and what to design for."""

    lifetime_years: LifetimeYears
    """Service life, in years."""
    probability: LifetimeProbability
    """Of at least one exceedance in the lifetime, 0 to 1."""
    return_periods_years: list[ReturnPeriod] = Field([1.0, 10.0, 50.0, 100.0, 1000.0], max_length=10)
    """Of the table of return levels, in years. Repeat the field for each."""
    sectors: RangeTexts = Field([])
    """Also design by direction: a number of equal sectors, the first centred on north, or ranges in degrees
    such as `north=315-45,45-180`."""
    seasons: RangeTexts = Field([])
    """Also design by season: a number of equal seasons, the first centred on January, or ranges of months
    such as `winter=11-2,3-10`."""
    distribution: OptionalFamily = None
    method: Method = "maximum_likelihood"
    """How the distribution is fitted."""
    shape: Number | None = None
    """Fixes the shape, which has no unit."""
    shape_lower: Number | None = None
    """Bounds the shape from below."""
    shape_upper: Number | None = None
    """Bounds the shape from above. For generalized Pareto and GEV, 0 rules out a heavy tail."""
    wave_priors: WavePriors = True
    ceiling: Ceiling = None
    measurement_cov: MeasurementCov = 0
    instrument: Instrument | None = None
    """Sets `measurement_cov` to the top of this instrument's range."""
    bias_cov: BiasCov = 0
    correlated: bool = True
    """For `form`: keep the correlation of the parameters."""
    replicates: Replicates = USUAL_REPLICATES
    """For `form`: the number of records to simulate and fit again."""
    confidence: Confidence = 0.8
    """Of the conventional band, 0 to 1."""
    seed: Seed = 0

    def model_choices(self) -> ModelChoices:
        bounds = ShapeBounds(lower=self.shape_lower, upper=self.shape_upper)
        return ModelChoices(
            distribution=self.distribution,
            method=self.method,
            shape=self.shape,
            shape_bounds=None if bounds.lower is None and bounds.upper is None else bounds,
            wave_priors=self.wave_priors,
        )

    def parts(self) -> list[Part]:
        return parts_of(read_sectors(self.sectors), read_seasons(self.seasons))

    def question(self) -> HeightQuestion:
        return HeightQuestion(
            lifetime_years=self.lifetime_years,
            probabilities=[self.probability],
            return_periods_years=self.return_periods_years,
            drawn_periods=DRAWN_PERIODS,
            curve=True,
            bias_cov=self.bias_cov,
            ceiling=math.inf if self.ceiling is None else self.ceiling,
            correlated=self.correlated,
            confidence=self.confidence,
        )


class Extremes(Model):
    """What is taken from the files."""

    options: StudyOptions
    """As they were given, with the defaults filled in."""
    record: RecordSummary
    """What was read."""
    threshold: float | None
    """Of the single fit, in metres. Null for annual maxima, and for a list that is taken whole."""
    threshold_reason: str | None
    """How the threshold was chosen, if none was given."""
    threshold_scan: ThresholdScan | None
    """Null for annual maxima, and where there are too few storms for it."""
    peaks: list[Peak]
    """Above that threshold, in order of time."""
    years_left_out: list[YearCoverage]
    """Years observed too little to give an annual maximum."""
    sample: Sample
    """Ready to post to the other routes."""
    period_relation: PeriodRelation | None = None
    """How the wave period grows with the height of a storm. Null where the record has no periods."""


class StudyRequest(Extremes):
    """All that a job keeps: the files themselves are not stored."""

    warnings: list[Caution]
    """Of the record and of the choice of storms."""
    storms_in_parts: list[list[float]] | None = None
    """The highest value of each storm in each sector and season, in metres."""


class StudyResult(DesignBasis, Extremes, Result):
    kind: Literal["study"]
    design: Design
    """The answer."""
    diagnostics: Diagnostics
    """Of the single fit."""
    return_level_curve: list[ReturnLevelEstimate] = Field([])
    """The averaged model at the return periods of its members' curves. Empty for a named distribution."""
    sectors: StudySectors | None = None
    """Null unless sectors or seasons were asked for."""


def read_study(files: Sequence[UploadedFile], options: StudyOptions) -> StudyRequest:
    error_cov(options.measurement_cov, options.instrument)
    parts, named = options.parts(), options.model_choices().names_a_fit
    record = read_record(
        files, options, unused=["wind_speed"] if options.sectors else ["direction", "wind_speed"]
    )
    period = return_period_for(options.probability, options.lifetime_years)
    distribution = options.distribution or ("generalized_pareto" if named else None)
    storms = study_storms(record, period, options.seed, distribution)
    passing = (
        storms_in_parts(record, storms.sample, parts, directional=bool(options.sectors)) if parts else None
    )
    return StudyRequest(
        options=StudyOptions(**options.model_dump(exclude_unset=True)),
        record=record.summary,
        threshold=storms.extremes.threshold,
        threshold_reason=storms.threshold_reason,
        threshold_scan=storms.scan,
        peaks=record.peaks(storms.extremes),
        years_left_out=storms.extremes.years_left_out,
        sample=storms.sample,
        period_relation=period_relation(record.series),
        storms_in_parts=passing,
        warnings=[*record.warnings, *storms.warnings],
    )


class Study(RefittingCalculation[StudyRequest, StudyResult]):
    """From the files of a wave record to a design height, with all that a report needs."""

    path = "/studies"
    request_type = StudyRequest
    result_type = StudyResult

    def simulation(self, request: StudyRequest) -> Simulation:
        options = request.options
        with _pointing_at_options(request):
            prepared = options.model_choices().prepare(request.sample)
            prepared.check_probabilities([options.probability], options.lifetime_years)
            prepared.check_heights([], options.ceiling)
        cov = error_cov(options.measurement_cov, options.instrument)
        return Simulation(prepared.fit, options.replicates, options.seed, cov)

    def plan(self, request: StudyRequest) -> RefitPlan:
        with _pointing_at_options(request):
            return super().plan(request)

    def conclude(
        self, request: StudyRequest, fit: Fit, refits: dict[str, Floats], failed: int
    ) -> StudyResult:
        options, relation = request.options, request.period_relation
        cov = error_cov(options.measurement_cov, options.instrument)
        model = options.model_choices().prepare(request.sample).built(options.seed, fit, cov)
        answer = DesignHeights(options.question(), model, refits)
        (design,) = designs_of(answer, relation)
        found = diagnose(
            fit, BAND_CONFIDENCE, affordable_replicates([fit]), options.seed, design.return_period_years
        )
        tested = list(goodness_cautions(found.goodness_of_fit))
        warnings = [*failed_refit_cautions(failed, options.replicates)]
        warnings += answer.cautions([each for each in tested if not warnings or each.code != "failed_refits"])
        if not any_critical(warnings):  # a level that nobody asked for must not spoil the whole study
            usual = StudyOptions.model_fields["return_periods_years"].default
            warnings += answer.level_cautions(set(options.return_periods_years) - set(usual))
        warnings += relation.cautions([design.height.calibrated]) if relation else []
        sectors = None
        if isinstance(request.sample, PeaksSample) and (parts := options.parts()):
            passing, directional = request.storms_in_parts, bool(options.sectors)
            sectors, more = study_sectors(
                answer, request.sample, parts, passing, relation, directional=directional
            )
            warnings += more
        drawn = DRAWN_PERIODS if model.averaged else ()
        return StudyResult(
            **{name: getattr(request, name) for name in Extremes.model_fields},
            **dict(design_basis(answer, cov, options.replicates, failed, relation)),
            kind="study",
            warnings=[*warnings, *request.warnings],
            design=design,
            diagnostics=found,
            return_level_curve=level_estimates(drawn, answer.levels_at(drawn)),
            sectors=sectors,
        )


STUDY = Study()
STUDY_UPLOAD = Upload(
    "StudyUpload",
    "A wave record, a lifetime and a probability. GET /v1/records/example gives a file to try.",
    {"lifetime_years": 50, "probability": 0.2},
)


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
