"""A design height and return levels, revised by what has happened since the record."""

from typing import Annotated, Literal, Self

from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.framework.screening import Observations
from waverisk.calculations.inputs.design_heights import ExceedanceProbability, Explained, UsedSeed, explained
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    Confidence,
    FitSummary,
    LifetimeProbability,
    LifetimeYears,
    ReturnPeriod,
    SampleOrSummary,
    check_height,
    check_return_periods,
    summarise,
)
from waverisk.calculations.inputs.storm_model import ModelChoices
from waverisk.engine.arrays import finite, floats
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.design_heights import HeightQuestion
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.storm_model import StormModel
from waverisk.engine.extremes.predictive.updating import (
    Experience,
    LaterStorms,
    return_level_quantiles,
    revised,
)
from waverisk.records.screen.samples.joined import screen_later_values
from waverisk.records.screen.samples.screening import calendar_year_cautions


class LaterValues(Observations):
    """Every storm above the sample's threshold in further years, or their annual maxima."""

    kind: Literal["values"]
    values: list[Number] = Field(max_length=2000)
    """In metres. It may be empty: calm years are evidence too."""
    years: LifetimeYears
    """Observed time, in years."""

    def screened(self, holder: Request | None) -> tuple[Self, list[Caution]]:
        assert isinstance(holder, RevisionRequest)
        values = floats(self.values)
        earlier, threshold = getattr(holder.sample, "values", []), getattr(holder.sample, "threshold", None)
        kept, warnings = screen_later_values(values, floats(earlier), threshold)
        return self.model_copy(update={"values": values[kept].tolist()}), warnings


class Exceeded(Request):
    kind: Literal["exceeded"]
    height: Number
    """In metres."""
    years: LifetimeYears
    """Observed time, in years."""
    exceedances: int | None = Field(None, ge=1, le=10_000)
    """In how many storms or, for annual maxima, years. Leave it out for "at least once"."""


class NotExceeded(Request):
    kind: Literal["not_exceeded"]
    height: Number
    """In metres."""
    years: LifetimeYears
    """Observed time, in years."""


Evidence = Annotated[LaterValues | Exceeded | NotExceeded, Field(discriminator="kind")]


class RevisionRequest(ModelChoices):
    """A sample or a published fit, and evidence from other years than its own."""

    model_config = example(
        sample=EXAMPLE_PEAKS,
        distribution="generalized_pareto",
        evidence=[{"kind": "not_exceeded", "height": 9, "years": 30}],
        lifetime_years=50,
        probabilities=[0.2],
        return_periods_years=[100],
    )

    sample: SampleOrSummary
    """Storm peaks, annual maxima or a published fit, in metres."""
    evidence: list[Evidence] = Field(min_length=1, max_length=10)
    """Each entry covers years of its own, which neither the sample nor another entry covers."""
    lifetime_years: LifetimeYears
    """The service life still to come, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=10)
    """Whose levels are wanted, in years."""
    confidence: Confidence = 0.95
    """Of the return levels' credible intervals."""
    seed: Seed = 0


class RevisedHeight(Model):
    """Calibrated heights; null where no height has the probability."""

    probability: ExceedanceProbability
    before: float | None
    """From the sample alone, in metres."""
    after: float | None
    """With the evidence, in metres."""


class CredibleLevel(Model):
    value: float
    """The posterior median, in metres."""
    lower: float
    """The lower end of the credible interval, in metres."""
    upper: float
    """Its upper end, in metres."""


class RevisedLevel(Model):
    return_period_years: float
    """In years."""
    before: CredibleLevel
    """From the sample alone."""
    after: CredibleLevel
    """With the evidence."""


class RevisionResult(Explained, Result):
    """`members` and `explanation` are those of the sample alone."""

    kind: Literal["design_height_update"]
    fit: FitSummary
    """Of the sample alone."""
    designs: list[RevisedHeight]
    """One for each probability that was asked for."""
    return_levels: list[RevisedLevel]
    """One for each return period that was asked for."""
    seed: UsedSeed


def revise_design_height(request: RevisionRequest) -> RevisionResult:
    """Revise it by later storms, or by the fact that a height was or was not exceeded."""
    prepared, periods = request.prepare(request.sample), request.return_periods_years
    prepared.check_probabilities(request.probabilities, request.lifetime_years)
    check_return_periods(prepared.whole, periods)
    model = prepared.built(request.seed)
    before = model.calibrated(request.lifetime_years)
    with within("evidence"):
        for index, entry in enumerate(request.evidence):
            with within(index):
                _check(prepared.whole, entry)
        after, cautions = revised(model, before, _later_storms(request, model), _experiences(request))
    old, new = (maximum.height(floats(request.probabilities)) for maximum in (before, after))
    shares = [0.5, (1 - request.confidence) / 2, (1 + request.confidence) / 2]

    def level(maximum: Predictive, period: float) -> CredibleLevel:
        value, lower, upper = return_level_quantiles(maximum, period, shares, annual=model.fit.years is None)
        return CredibleLevel(value=value, lower=lower, upper=upper)

    levels = [
        RevisedLevel(return_period_years=t, before=level(before, t), after=level(after, t)) for t in periods
    ]
    heights = [*new, *(entry.after.value for entry in levels)]
    implied = [model.fit.climate.return_period_for(p, request.lifetime_years) for p in request.probabilities]
    question = HeightQuestion(request.lifetime_years, request.probabilities)
    seen = [value for entry in request.evidence for value in _heights_seen(entry)]
    return RevisionResult(
        **dict(explained(model.averaged, question, old)),
        kind="design_height_update",
        warnings=[
            *model.cautions(heights, [], periods + implied),
            *model.exceeded_cautions(new, seen),
            *cautions,
            *(each for entry in request.evidence for each in calendar_year_cautions(entry.years)),
        ],
        fit=summarise(model.fit),
        designs=[
            RevisedHeight(probability=p, before=finite(a), after=finite(b))
            for p, a, b in zip(request.probabilities, old, new, strict=True)
        ],
        return_levels=levels,
        seed=request.seed,
    )


def _later_storms(request: RevisionRequest, model: StormModel) -> LaterStorms | None:
    later = [entry for entry in request.evidence if isinstance(entry, LaterValues)]
    values = floats([value for entry in later for value in entry.values])
    threshold = (
        getattr(request.sample, "threshold", None) if model.averaged else model.fit.assumptions.threshold
    )
    return LaterStorms(values, sum(entry.years for entry in later), threshold) if later else None


def _experiences(request: RevisionRequest) -> dict[int, Experience]:
    return {
        index: Experience(entry.height, entry.years, entry.exceedances if isinstance(entry, Exceeded) else 0)
        for index, entry in enumerate(request.evidence)
        if not isinstance(entry, LaterValues)
    }


def _heights_seen(entry: Evidence) -> list[float]:
    if isinstance(entry, LaterValues):
        return entry.values
    return [entry.height] if isinstance(entry, Exceeded) else []


def _check(fit: Fit, entry: Evidence) -> None:
    if not isinstance(entry, LaterValues):
        check_height(fit, entry.height, "/height")
        if fit.years is None and isinstance(entry, Exceeded) and (entry.exceedances or 0) > entry.years:
            raise InputError("Annual maxima exceed a height at most once a year.", pointer="/exceedances")
    elif fit.assumptions.total_events:
        raise InputError("Later values cannot join a censored sample. Give its threshold, not total_events.")
    elif fit.years is None and len(entry.values) != entry.years:
        raise InputError("Give one annual maximum for each year.", pointer="/values")
