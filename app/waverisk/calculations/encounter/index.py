"""Return period, lifetime and encounter probability: any one from the other two, and equal risks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Positive, Probability, Request, Result, Years, example
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import (
    encounter_probability,
    equal_risk_return_period,
    lifetime_for,
    return_period_floor,
    return_period_for,
)

MAX_LIFETIMES = 1000

ModelName = Literal["poisson", "annual", "events"]


class OccurrenceRequest(Request):
    """How exceedances arrive. It means the same on every route."""

    model: ModelName = "poisson"
    """`poisson`: at random times. `annual`: one trial a year. `events`: `events_per_year` trials a year."""
    events_per_year: Positive | None = None
    """Storms a year, for the `events` model only."""

    @model_validator(mode="after")
    def _rate_goes_with_events(self) -> Self:
        if (self.model == "events") != (self.events_per_year is not None):
            raise InputError(
                "Give events_per_year with the events model, and with no other.", pointer="/events_per_year"
            )
        return self

    @property
    def trials_per_year(self) -> float | None:
        return 1.0 if self.model == "annual" else self.events_per_year


class AnnualLimitRequest(OccurrenceRequest):
    max_annual_probability: Probability | None = None
    """For manned structures: a solved return period is raised to its inverse, and a given one is checked."""

    @property
    def floor_years(self) -> float:
        if self.max_annual_probability is None:
            return 0.0
        return return_period_floor(self.max_annual_probability, events_per_year=self.trials_per_year)


class EncounterRequest(AnnualLimitRequest):
    """Any two of return period, lifetime and probability."""

    model_config = example(lifetime_years=50, probability=0.2)

    return_period_years: Years | None = None
    """Mean time between exceedances, in years."""
    lifetime_years: Years | None = None
    """Service life, in years."""
    probability: Probability | None = None
    """Of at least one exceedance in the lifetime, 0 to 1."""


class EqualRiskRequest(AnnualLimitRequest):
    """An accepted design, and the other service lives that are to run the same risk."""

    model_config = example(return_period_years=100, lifetime_years=25, other_lifetimes_years=[5, 50])

    return_period_years: Years
    """Of the accepted design, in years."""
    lifetime_years: Years
    """Its service life, in years."""
    other_lifetimes_years: list[Years] = Field(min_length=1, max_length=MAX_LIFETIMES)
    """The other service lives, in years."""


class DesignRisk(Model):
    return_period_years: float
    lifetime_years: float
    probability: float
    """Of at least one exceedance in the lifetime."""


class EncounterResult(DesignRisk, Result):
    kind: Literal["encounter"]
    model: ModelName


class EqualRiskResult(Result):
    kind: Literal["equal_risk"]
    model: ModelName
    probability: float
    """The risk of the accepted design."""
    designs: list[DesignRisk]
    """One for each other lifetime. Its probability is lower where the annual limit decides."""


def solve_encounter(request: EncounterRequest) -> EncounterResult:
    """Return period, lifetime or probability, from the other two (Liu and Burcharth 1998)."""
    period, lifetime, probability = request.return_period_years, request.lifetime_years, request.probability
    trials = request.trials_per_year
    warnings = floor_cautions(request, period) if period else []
    if period and lifetime and not probability:
        probability = encounter_probability(period, lifetime, events_per_year=trials)
    elif probability and lifetime and not period:
        period = return_period_for(probability, lifetime, events_per_year=trials)
        warnings = raised_cautions(request, period)
        if period < request.floor_years:
            period = request.floor_years
            probability = encounter_probability(period, lifetime, events_per_year=trials)
    elif probability and period and not lifetime:
        lifetime = lifetime_for(probability, period, events_per_year=trials)
    else:
        raise InputError("Give exactly two of return_period_years, lifetime_years and probability.")
    return EncounterResult(
        kind="encounter",
        warnings=warnings,
        model=request.model,
        return_period_years=period,
        lifetime_years=lifetime,
        probability=probability,
    )


def match_risk(request: EqualRiskRequest) -> EqualRiskResult:
    """The return periods that give other service lives the same risk (Challenor 1983, section 5.3)."""
    period, lifetime, trials = request.return_period_years, request.lifetime_years, request.trials_per_year
    risk = encounter_probability(period, lifetime, events_per_year=trials)
    others = request.other_lifetimes_years
    solved = [equal_risk_return_period(period, lifetime, other, events_per_year=trials) for other in others]
    floor = request.floor_years
    return EqualRiskResult(
        kind="equal_risk",
        warnings=raised_cautions(request, min(solved)),
        model=request.model,
        probability=risk,
        designs=[
            DesignRisk(
                return_period_years=max(equal, floor),
                lifetime_years=other,
                probability=encounter_probability(floor, other, events_per_year=trials)
                if equal < floor
                else risk,
            )
            for other, equal in zip(others, solved, strict=True)
        ],
    )


def floor_cautions(request: AnnualLimitRequest, given_years: float) -> list[Caution]:
    if given_years >= request.floor_years:
        return []
    message = (
        f"A return period of {given_years:g} years breaks max_annual_probability, "
        f"which needs at least {request.floor_years:g} years."
    )
    return [Caution("annual_limit_exceeded", message)]


def raised_cautions(request: AnnualLimitRequest, solved_years: float) -> list[Caution]:
    if solved_years >= request.floor_years:
        return []
    message = (
        f"max_annual_probability raised a return period from {solved_years:g} to {request.floor_years:g} "
        "years, so its risk is lower than asked."
    )
    return [Caution("annual_limit_decides", message)]
