"""Return period, lifetime and encounter probability: any one from the other two."""

from typing import Literal

from waverisk.calculations.framework.base import Probability, Result, Years, example
from waverisk.calculations.inputs.occurrence import AnnualLimitRequest, DesignRisk, ModelName
from waverisk.engine.errors import InputError
from waverisk.engine.lifetime import (
    encounter_probability,
    lifetime_for,
    return_period_for,
)


class EncounterRequest(AnnualLimitRequest):
    """Any two of return period, lifetime and probability."""

    model_config = example(lifetime_years=50, probability=0.2)

    return_period_years: Years | None = None
    """Mean time between exceedances, in years."""
    lifetime_years: Years | None = None
    """Service life, in years."""
    probability: Probability | None = None
    """Of at least one exceedance in the lifetime, 0 to 1."""


class EncounterResult(DesignRisk, Result):
    kind: Literal["encounter"]
    model: ModelName
    """The model of occurrence that was used, as in the request."""


def solve_encounter(request: EncounterRequest) -> EncounterResult:
    """Return period, lifetime or probability, from the other two (Liu and Burcharth 1998)."""
    period, lifetime, probability = request.return_period_years, request.lifetime_years, request.probability
    trials = request.trials_per_year
    warnings = request.limit.given_cautions(period) if period else []
    if period and lifetime and not probability:
        probability = encounter_probability(period, lifetime, events_per_year=trials)
    elif probability and lifetime and not period:
        period = return_period_for(probability, lifetime, events_per_year=trials)
        warnings = request.limit.solved_cautions(period)
        period, probability = request.limit.applied(period, lifetime, probability)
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
