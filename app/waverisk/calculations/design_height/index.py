"""The height that is exceeded with a given probability in a lifetime, and the probability of a height."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Number, Result, Seed, example
from waverisk.calculations.inputs.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefittingCalculation,
    Replicates,
    Simulation,
)
from waverisk.calculations.inputs.design_heights import (
    Design,
    DesignBasis,
    HeightCheck,
    checks_of,
    design_basis,
    designs_of,
    error_cov,
)
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    Confidence,
    LifetimeProbability,
    LifetimeYears,
    ReturnPeriod,
    SampleOrSummary,
)
from waverisk.calculations.inputs.storm_model import (
    BiasCov,
    Ceiling,
    MeasurementCov,
    ModelChoices,
    PreparedModel,
)
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import any_critical
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions
from waverisk.engine.extremes.predictive.approaches import APPROACHES, Approach
from waverisk.engine.extremes.predictive.design_heights import DesignHeights, HeightQuestion
from waverisk.engine.extremes.predictive.lifetime_form import Instrument


class DesignHeightRequest(ModelChoices):
    """A sample or a published fit, a lifetime, and the probabilities or heights of interest."""

    model_config = example(
        sample={"kind": "summary", "size": 17, "years": 20, "parameters": {"location": 4.53, "scale": 1.73}},
        distribution="gumbel",
        method="least_squares",
        lifetime_years=25,
        probabilities=[0.2, 0.05],
        heights=[14.8],
    )

    sample: SampleOrSummary
    """Storm peaks, annual maxima or a published fit, in metres."""
    lifetime_years: LifetimeYears
    """Service life, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    heights: list[Number] = Field([], max_length=MAX_ASKED)
    """Whose probabilities are wanted, in metres."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=10)
    """Whose levels are wanted, in years."""
    curve: bool = False
    """Also give the whole distribution of the lifetime maximum, at probabilities from 0.99 to 0.01."""
    approaches: list[Approach] = Field(list(APPROACHES), min_length=1, max_length=len(APPROACHES))
    """Those to answer by. `form` takes the longest."""
    measurement_cov: MeasurementCov = 0
    instrument: Instrument | None = None
    """Sets `measurement_cov` to the top of this instrument's range."""
    bias_cov: BiasCov = 0
    ceiling: Ceiling = None
    correlated: bool = True
    """For `form`: keep the correlation of the parameters. The papers drop it."""
    replicates: Replicates = USUAL_REPLICATES
    """For `form`: the number of records to simulate and fit again."""
    confidence: Confidence = 0.8
    """Of the conventional band, 0 to 1."""
    seed: Seed = 0

    @model_validator(mode="after")
    def _one_source_of_error(self) -> Self:
        error_cov(self.measurement_cov, self.instrument)
        return self

    def prepared(self) -> PreparedModel:
        averaged = "calibrated" in self.approaches or bool(self.return_periods_years)
        return self.prepare(self.sample, averaged=averaged)


class DesignHeightResult(DesignBasis, Result):
    kind: Literal["design_height"]
    designs: list[Design]
    """One for each probability that was asked for."""
    checks: list[HeightCheck]
    """One for each height that was asked for."""


class DesignHeight(RefittingCalculation[DesignHeightRequest, DesignHeightResult]):
    """The height for a probability in a lifetime, and the probability of a height."""

    path = "/design-height"
    request_type = DesignHeightRequest
    result_type = DesignHeightResult

    def simulation(self, request: DesignHeightRequest) -> Simulation:
        prepared = request.prepared()
        prepared.check_probabilities(request.probabilities, request.lifetime_years)
        prepared.check_heights(request.heights, request.ceiling)
        replicates = request.replicates if "form" in request.approaches else 0
        cov = error_cov(request.measurement_cov, request.instrument)
        return Simulation(prepared.fit, replicates, request.seed, cov)

    def conclude(
        self, request: DesignHeightRequest, fit: Fit, refits: dict[str, Floats], failed: int
    ) -> DesignHeightResult:
        question = HeightQuestion(
            lifetime_years=request.lifetime_years,
            probabilities=request.probabilities,
            heights=request.heights,
            return_periods_years=request.return_periods_years,
            drawn_periods=request.return_periods_years,
            curve=request.curve,
            approaches=request.approaches,
            bias_cov=request.bias_cov,
            ceiling=math.inf if request.ceiling is None else request.ceiling,
            correlated=request.correlated,
            confidence=request.confidence,
        )
        cov = error_cov(request.measurement_cov, request.instrument)
        answer = DesignHeights(question, request.prepared().built(request.seed, fit, cov), refits)
        warnings = [*answer.cautions(), *failed_refit_cautions(failed, request.replicates)]
        if not any_critical(warnings):
            warnings += answer.level_cautions(request.return_periods_years)
        return DesignHeightResult(
            **dict(design_basis(answer, cov, request.replicates, failed)),
            kind="design_height",
            warnings=warnings,
            designs=designs_of(answer),
            checks=checks_of(answer),
        )


DESIGN_HEIGHT = DesignHeight()
