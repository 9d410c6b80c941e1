"""The parts of a result that /design-height, its kin and /studies share, made from the engine's answer."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.fit_options import FitSummary, summarise
from waverisk.calculations.inputs.periods import AssociatedPeriod, PeriodRelation
from waverisk.engine.arrays import Floats, finite
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.predictive.approaches import CALIBRATED
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.design_heights import DesignHeights, HeightQuestion
from waverisk.engine.extremes.predictive.explanation import explain, member_answers
from waverisk.engine.extremes.predictive.lifetime_form import MEASUREMENT_COVS, Instrument, scatter_of

ExceedanceProbability = Annotated[
    float, Field(description="Of at least one exceedance in the lifetime, 0 to 1.")
]
Recommended = Annotated[
    Literal["calibrated"], Field(description="The approach to design by, unless a warning is critical.")
]
UsedSeed = Annotated[int, Field(description="That the random numbers were drawn with.")]


class ByApproach(Model):
    """Heights in metres, or probabilities. Null where an approach was not asked for, or has no answer."""

    plug_in: float | None
    """With the fit taken as true. Such a height is exceeded more often than it says."""
    form: float | None
    """By Liu and Burcharth's method."""
    calibrated: float | None
    """The one to design by: such a height is exceeded about as often as it says."""


class HeightCheck(Model):
    height: float
    """In metres."""
    beta: float | None
    """FORM's reliability index; negative for a probability above one half."""
    probability: ByApproach
    """Of at least one exceedance in the lifetime."""


class Scatter(Model):
    mean: float
    """In the parameter's unit."""
    std: float
    """The standard deviation, in the parameter's unit."""


class ParameterCorrelation(Model):
    between: list[str]
    """The names of two parameters."""
    value: float
    """Pearson's coefficient, −1 to 1."""


class ParameterUncertainty(Model):
    """Over the simulated records. Null for what does not vary."""

    location: Scatter | None = None
    """In metres."""
    scale: Scatter | None = None
    """In metres."""
    shape: Scatter | None = None
    """Without a unit."""
    log_mean: Scatter | None = None
    """Of the lognormal: the mean of ln x."""
    log_std: Scatter | None = None
    """Of the lognormal: the standard deviation of ln x."""
    events_per_year: Scatter | None = None
    """It varies when measurement error takes storms below the threshold."""
    correlations: list[ParameterCorrelation]
    """One for each pair of parameters that vary."""
    replicates: int
    """The number of records that were simulated."""
    failed_refits: int
    """How many of them could not be fitted."""


class LifetimePoint(Model):
    probability: ExceedanceProbability
    return_period_years: float
    """Of a height with that probability, in years."""
    height: ByApproach
    """In metres."""


class ConventionalHeight(HeightCheck):
    """The top of a normal confidence band on the return level, and the probability that it really has."""

    confidence: float
    """Of the band, 0 to 1."""


class Design(LifetimePoint):
    conventional: ConventionalHeight | None
    """Null without the `form` approach, whose simulation it shares."""
    period: AssociatedPeriod | None = None
    """The wave period that goes with the calibrated height. Only a study of a record with periods has it."""


class ReturnLevelEstimate(Model):
    """The height that is exceeded once in a return period, on average. Null where storms are too rare."""

    return_period_years: float
    """In years."""
    value: float | None
    """The median over the climates that the record allows, in metres."""
    lower: float | None
    """The lower end of its 95 % credible interval, in metres."""
    upper: float | None
    """The upper end of that interval, in metres."""
    period: AssociatedPeriod | None = None
    """The wave period that goes with `value`. Only a study of a record with periods has it."""


class MemberDesign(Model):
    probability: ExceedanceProbability
    height: float | None
    """The calibrated height of this member alone, in metres."""
    risk_share: float
    """This member's part in the probability of exceeding the averaged height, 0 to 1."""


class MemberLevel(Model):
    return_period_years: float
    """In years."""
    value: float | None
    """This member's median, in metres. Null where storms are too rare."""


class ModelMember(Model):
    """One of the models that the calibrated height averages over."""

    distribution: FamilyName
    """Of the tail, or of each population's."""
    populations: int
    """Of storms: 1, or 2 for everyday storms mixed with a rarer and more severe kind."""
    threshold: float | None
    """In metres. Null for annual maxima."""
    storms: int
    """The number of values that it rests on."""
    weight: float
    """0 to 1. The weights add up to 1."""
    designs: list[MemberDesign]
    """Its own height for each probability that was asked for."""
    return_levels: list[MemberLevel]
    """Its own curve, to draw against the storms."""


class Explained(Model):
    members: list[ModelMember] = Field([])
    """Of the averaged model. Empty where a distribution was named."""
    explanation: str | None = None
    """One sentence on what drove the first calibrated height. Null where a distribution was named."""


class DesignBasis(Explained):
    recommended: Recommended
    lifetime_years: float
    """Service life, in years."""
    measurement_cov: float
    """The coefficient of variation of each storm's error that was used."""
    bias_cov: float
    """The coefficient of variation of the factor on the whole record that was used."""
    ceiling: float | None
    """In metres, as it was given."""
    fit: FitSummary
    """The single fit that `plug_in` and `form` rest on, and `calibrated` too if it was named."""
    parameter_uncertainty: ParameterUncertainty | None
    """Null without the `form` approach."""
    curve: list[LifetimePoint]
    """The distribution of the lifetime maximum, when it is asked for."""
    return_levels: list[ReturnLevelEstimate] = Field([])
    """From the same model as the calibrated height."""
    seed: UsedSeed


def error_cov(measurement_cov: float, instrument: Instrument | None) -> float:
    if instrument and measurement_cov:
        raise InputError("Give measurement_cov or an instrument, not both.", pointer="/instrument")
    return MEASUREMENT_COVS[instrument][1] if instrument else measurement_cov


def design_basis(
    answer: DesignHeights,
    measurement_cov: float,
    replicates: int,
    failed: int,
    relation: PeriodRelation | None = None,
) -> DesignBasis:
    question, model = answer.question, answer.model
    return DesignBasis(
        **dict(explained(model.averaged, question, answer.designs[:, CALIBRATED])),
        recommended="calibrated",
        lifetime_years=question.lifetime_years,
        measurement_cov=measurement_cov,
        bias_cov=question.bias_cov,
        ceiling=finite(question.ceiling),
        fit=summarise(model.fit),
        parameter_uncertainty=_uncertainty(answer.refits, replicates, failed) if answer.refits else None,
        curve=_points(answer, answer.curve_probabilities, answer.curve),
        return_levels=level_estimates(question.return_periods_years, answer.return_levels, relation),
        seed=model.seed,
    )


def designs_of(answer: DesignHeights, relation: PeriodRelation | None = None) -> list[Design]:
    designs, confidence = [], answer.question.confidence
    for point in _points(answer, answer.question.probabilities, answer.designs):
        band = None
        if (top := answer.approaches.conventional(point.probability, confidence)) is not None:
            (check,) = _checks([top], *answer.approaches.probabilities([top]))
            band = ConventionalHeight(**dict(check), confidence=confidence)
        period = relation.at(point.height.calibrated) if relation else None
        designs.append(Design(**dict(point), conventional=band, period=period))
    return designs


def checks_of(answer: DesignHeights) -> list[HeightCheck]:
    return _checks(answer.question.heights, *answer.checks)


def level_estimates(
    periods: Sequence[float], rows: Floats, relation: PeriodRelation | None = None
) -> list[ReturnLevelEstimate]:
    return [
        ReturnLevelEstimate(
            return_period_years=period,
            value=finite(value),
            lower=finite(lower),
            upper=finite(upper),
            period=relation.at(finite(value)) if relation else None,
        )
        for period, (value, lower, upper) in zip(periods, rows, strict=True)
    ]


def explained(model: AveragedModel | None, question: HeightQuestion, heights: Floats) -> Explained:
    """`heights` are the model's own for the question's probabilities."""
    if model is None:
        return Explained()
    asked, periods = question.probabilities, question.drawn_periods
    answers = member_answers(
        model,
        question.lifetime_years,
        asked,
        heights,
        periods,
        bias_cov=question.bias_cov,
        ceiling=question.ceiling,
    )
    members = [
        ModelMember(
            **{name: value for name, value in vars(each.member).items() if name != "draws"},
            designs=[
                MemberDesign(probability=p, height=finite(height), risk_share=share)
                for p, height, share in zip(asked, each.heights, each.risk_shares, strict=True)
            ],
            return_levels=[
                MemberLevel(return_period_years=period, value=finite(level))
                for period, level in zip(periods, each.levels, strict=True)
            ],
        )
        for each in answers
    ]
    return Explained(members=members, explanation=explain(model, answers, heights, question.ceiling))


def _by_approach(row: Floats) -> ByApproach:
    return ByApproach(plug_in=finite(row[0]), form=finite(row[1]), calibrated=finite(row[2]))


def _points(answer: DesignHeights, probabilities: Sequence[float], heights: Floats) -> list[LifetimePoint]:
    return [
        LifetimePoint(probability=p, return_period_years=answer.return_period(p), height=_by_approach(row))
        for p, row in zip(probabilities, heights, strict=True)
    ]


def _checks(heights: Sequence[float], probabilities: Floats, betas: Floats) -> list[HeightCheck]:
    return [
        HeightCheck(height=height, beta=finite(beta), probability=_by_approach(row))
        for height, beta, row in zip(heights, betas, probabilities, strict=True)
    ]


def _uncertainty(refits: dict[str, Floats], replicates: int, failed: int) -> ParameterUncertainty:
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
