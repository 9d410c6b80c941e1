"""The height that is exceeded with a given probability in a lifetime, and the probability of a height."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from waverisk.calculations.design_height.approaches import (
    APPROACHES,
    Approach,
    ByApproach,
    HeightCheck,
    LifetimeMaximum,
)
from waverisk.calculations.framework.base import Model, Number, Result, Seed, example
from waverisk.calculations.framework.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefittingCalculation,
    Replicates,
    Simulation,
)
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    Confidence,
    FitChoices,
    FitSummary,
    LifetimeProbability,
    LifetimeYears,
    SampleOrSummary,
    any_storm,
    check_height,
    check_probabilities,
    summarise,
)
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import (
    assumed_value_cautions,
    failed_refit_cautions,
    fit_cautions,
    height_cautions,
)
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.lifetime_form import (
    MEASUREMENT_COVS,
    MOST_REFITS,
    Instrument,
    form_maximum,
    refitted_climates,
    scatter_of,
)
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive

CURVE_PROBABILITIES = (0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.03, 0.02, 0.01)
MeasurementCov = Annotated[
    float,
    Field(
        ge=0, le=1, description="Of an independent error on each storm: the papers' C. It enters `form` only."
    ),
]
BiasCov = Annotated[
    float,
    Field(ge=0, le=0.3, description="Of one factor on the whole record. It enters `form` and `calibrated`."),
]


class DesignHeightRequest(FitChoices):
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
    lifetime_years: LifetimeYears
    """Service life, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    heights: list[Number] = Field([], max_length=MAX_ASKED)
    """Whose probabilities are wanted, in metres."""
    curve: bool = False
    """Also give the whole distribution of the lifetime maximum, at probabilities from 0.99 to 0.01."""
    approaches: list[Approach] = Field(list(APPROACHES), min_length=1, max_length=len(APPROACHES))
    measurement_cov: MeasurementCov = 0
    instrument: Instrument | None = None
    """Sets `measurement_cov` to the top of this instrument's range."""
    bias_cov: BiasCov = 0
    ceiling: Number | None = None
    """A height that cannot be exceeded, such as a depth limit, in metres."""
    correlated: bool = True
    """For `form`: keep the correlation of the parameters. The papers drop it."""
    replicates: Replicates = USUAL_REPLICATES
    """For `form`: the number of records to simulate and fit again."""
    confidence: Confidence = 0.8
    """Of the conventional band."""
    seed: Seed = 0

    @model_validator(mode="after")
    def _one_source_of_error(self) -> Self:
        if self.instrument and self.measurement_cov:
            raise InputError("Give measurement_cov or an instrument, not both.", pointer="/instrument")
        return self

    @property
    def error_cov(self) -> float:
        return MEASUREMENT_COVS[self.instrument][1] if self.instrument else self.measurement_cov


class Scatter(Model):
    mean: float
    std: float


class ParameterCorrelation(Model):
    between: list[str]
    """The names of two parameters."""
    value: float


class ParameterUncertainty(Model):
    """Over the simulated records. Null for what does not vary."""

    location: Scatter | None = None
    scale: Scatter | None = None
    shape: Scatter | None = None
    log_mean: Scatter | None = None
    log_std: Scatter | None = None
    events_per_year: Scatter | None = None
    """It varies when measurement error takes storms below the threshold."""
    correlations: list[ParameterCorrelation]
    replicates: int
    failed_refits: int


class LifetimePoint(Model):
    probability: float
    """Of at least one exceedance in the lifetime."""
    return_period_years: float
    """Of a height with that probability."""
    height: ByApproach


class ConventionalHeight(HeightCheck):
    """The top of a normal confidence band on the return level, and the probability that it really has."""

    confidence: float


class Design(LifetimePoint):
    conventional: ConventionalHeight | None
    """Null without the `form` approach, whose simulation it shares."""


class DesignBasis(Model):
    recommended: Literal["calibrated"]
    """The approach to design by."""
    lifetime_years: float
    measurement_cov: float
    bias_cov: float
    ceiling: float | None
    fit: FitSummary
    parameter_uncertainty: ParameterUncertainty | None
    """Null without the `form` approach."""
    curve: list[LifetimePoint]
    """The distribution of the lifetime maximum, when it is asked for."""
    seed: int


class DesignHeightResult(DesignBasis, Result):
    kind: Literal["design_height"]
    designs: list[Design]
    checks: list[HeightCheck]


class DesignHeight(RefittingCalculation[DesignHeightRequest, DesignHeightResult]):
    """The height for a probability in a lifetime, and the probability of a height."""

    path = "/design-height"
    request_type = DesignHeightRequest
    result_type = DesignHeightResult

    def simulation(self, request: DesignHeightRequest) -> Simulation:
        fit = request.prepare(request.sample)
        check_probabilities(fit, request.probabilities, request.lifetime_years)
        for index, height in enumerate(request.heights):
            check_height(fit, height, f"/heights/{index}")
        check_ceiling(fit, request.ceiling)
        replicates = request.replicates if "form" in request.approaches else 0
        return Simulation(fit, replicates, request.seed, request.error_cov)

    def conclude(
        self, request: DesignHeightRequest, fit: Fit, refits: dict[str, Floats], failed: int
    ) -> DesignHeightResult:
        maximum, lifetime = _lifetime_maximum(request, fit, refits), request.lifetime_years
        curve = [p for p in CURVE_PROBABILITIES if request.curve and p < any_storm(fit, lifetime)]
        asked = [*request.probabilities, *curve]
        points = [
            LifetimePoint(
                probability=p, return_period_years=fit.climate.return_period_for(p, lifetime), height=height
            )
            for p, height in zip(asked, maximum.heights(asked), strict=True)
        ]
        bands = _conventional(request, fit, maximum)
        designs = [
            Design(**dict(point), conventional=band) for point, band in zip(points, bands, strict=False)
        ]
        checks = maximum.checks(request.heights)
        return DesignHeightResult(
            kind="design_height",
            warnings=[
                *fit_cautions(fit),
                *_cautions(request, fit, maximum, designs, checks),
                *_curve_cautions(fit, designs, points[len(designs) :]),
                *failed_refit_cautions(failed, request.replicates),
            ],
            recommended="calibrated",
            lifetime_years=lifetime,
            measurement_cov=request.error_cov,
            bias_cov=request.bias_cov,
            ceiling=request.ceiling,
            fit=summarise(fit),
            parameter_uncertainty=_parameter_uncertainty(refits, request.replicates, failed)
            if refits
            else None,
            designs=designs,
            checks=checks,
            curve=points[len(designs) :],
            seed=request.seed,
        )


DESIGN_HEIGHT = DesignHeight()


def check_ceiling(fit: Fit, ceiling: float | None) -> None:
    if ceiling is None:
        return
    if fit.values is not None and ceiling < fit.values.max():
        raise InputError(
            f"The sample holds {fit.values.max():g}, above the ceiling of {ceiling:g}. A ceiling is a limit "
            "at the place of the record; carry waves to shallower water with /v1/waves/foreshore.",
            pointer="/ceiling",
        )
    check_height(fit, ceiling, "/ceiling")


def _lifetime_maximum(request: DesignHeightRequest, fit: Fit, refits: dict[str, Floats]) -> LifetimeMaximum:
    lifetime, bias = request.lifetime_years, request.bias_cov
    form = refitted = calibrated = None
    if refits:
        form = form_maximum(fit, refits, lifetime, correlated=request.correlated, bias_cov=bias)
        count = min(MOST_REFITS, *map(len, refits.values()))
        refitted = Predictive(
            refitted_climates(fit, refits), np.full(count, 1 / count), lifetime, bias_cov=bias
        )
    if "calibrated" in request.approaches:
        calibrated = calibrated_maximum(fit, lifetime, bias_cov=bias, seed=request.seed)
    plug_in = fit.climate if "plug_in" in request.approaches else None
    ceiling = np.inf if request.ceiling is None else request.ceiling
    return LifetimeMaximum(lifetime, ceiling, plug_in, form, refitted, calibrated)


@np.errstate(over="ignore", invalid="ignore")
def _conventional(
    request: DesignHeightRequest, fit: Fit, maximum: LifetimeMaximum
) -> list[ConventionalHeight | None]:
    if maximum.refitted is None:
        return [None] * len(request.probabilities)
    lifetime, reach = request.lifetime_years, special.ndtri((1 + request.confidence) / 2)
    heights = [
        fit.climate.design_height(p, lifetime)
        + reach * maximum.refitted.climate.design_height(p, lifetime).std()
        for p in request.probabilities
    ]
    checks = maximum.checks([min(float(height), maximum.ceiling) for height in heights])
    return [ConventionalHeight(**dict(check), confidence=request.confidence) for check in checks]


def _parameter_uncertainty(refits: dict[str, Floats], replicates: int, failed: int) -> ParameterUncertainty:
    scatter = scatter_of(refits)
    names = scatter.names
    return ParameterUncertainty(
        **{name: Scatter(mean=scatter.mean[i], std=scatter.std[i]) for i, name in enumerate(names)},
        correlations=[
            ParameterCorrelation(between=[names[i], names[j]], value=scatter.correlation[i, j])
            for i, j in combinations(range(len(names)), 2)
        ],
        replicates=replicates,
        failed_refits=failed,
    )


def _curve_cautions(fit: Fit, designs: list[Design], curve: list[LifetimePoint]) -> Iterator[Caution]:
    """The curve reaches further than what was asked for, so it has a warning of its own."""

    def implausible(point: LifetimePoint) -> bool:
        return any(height_cautions(fit, [height for _, height in point.height if height is not None], []))

    if not any(map(implausible, designs)) and (first := next(filter(implausible, curve), None)):
        yield Caution(
            "implausible_curve",
            f"At probabilities of {first.probability:g} and below, the curve of the lifetime maximum reaches "
            "implausible heights. The record says too little about so rare a storm.",
        )


def _cautions(
    request: DesignHeightRequest,
    fit: Fit,
    maximum: LifetimeMaximum,
    designs: list[Design],
    checks: list[HeightCheck],
) -> Iterator[Caution]:
    heights = [height for design in designs for _, height in design.height if height is not None]
    chances = [max(p or 0 for _, p in c.probability) for c in checks if c.height < maximum.ceiling]
    periods = [design.return_period_years for design in designs]
    periods += [
        fit.climate.return_period_for(min(max(p, 1e-12), 0.5), request.lifetime_years) for p in chances
    ]
    yield from height_cautions(fit, heights, periods)
    yield from maximum.form_cautions(
        [(d.height.form, d.probability) for d in designs] + [(c.height, c.probability.form) for c in checks]
    )
    if maximum.ceiling <= max(heights + request.heights, default=-np.inf):
        message = f"The ceiling of {maximum.ceiling:g} sets some answers, which are only as sure as it is."
        yield Caution("height_at_ceiling", message)
    if not maximum.calibrated:
        return
    if any(design.height.calibrated is None for design in designs):
        yield Caution(
            "unattainable_probability",
            f"With the storm rate uncertain, any storm at all has a probability of only "
            f"{maximum.calibrated.highest_probability:.4g}. Calibrated heights beyond it are null.",
        )
    yield from assumed_value_cautions(fit)
