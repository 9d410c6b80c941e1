"""Return period, lifetime and encounter probability: any one from the other two."""

from typing import Literal, Self

from pydantic import model_validator

from waverisk.calculations.base import Positive, Probability, Request, Result, Years, example
from waverisk.engine.encounter import encounter_probability, lifetime_for, return_period_for
from waverisk.engine.errors import InputError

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


class EncounterRequest(OccurrenceRequest):
    """Any two of return period, lifetime and probability."""

    model_config = example(lifetime_years=50, probability=0.2)

    return_period_years: Years | None = None
    """Mean time between exceedances, in years."""
    lifetime_years: Years | None = None
    """Service life, in years."""
    probability: Probability | None = None
    """Of at least one exceedance in the lifetime, 0 to 1."""


class EncounterResult(Result):
    kind: Literal["encounter"]
    model: ModelName
    return_period_years: float
    lifetime_years: float
    probability: float


def solve_encounter(request: EncounterRequest) -> EncounterResult:
    period, lifetime, probability = request.return_period_years, request.lifetime_years, request.probability
    trials = request.trials_per_year
    if period and lifetime and not probability:
        probability = encounter_probability(period, lifetime, events_per_year=trials)
    elif probability and lifetime and not period:
        period = return_period_for(probability, lifetime, events_per_year=trials)
    elif probability and period and not lifetime:
        lifetime = lifetime_for(probability, period, events_per_year=trials)
    else:
        raise InputError("Give exactly two of return_period_years, lifetime_years and probability.")
    return EncounterResult(
        kind="encounter",
        warnings=[],
        model=request.model,
        return_period_years=period,
        lifetime_years=lifetime,
        probability=probability,
    )
