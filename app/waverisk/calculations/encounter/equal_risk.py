"""The return periods that give other service lives the risk of an accepted design."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Result, Years, example
from waverisk.calculations.inputs.occurrence import AnnualLimitRequest, DesignRisk, ModelName
from waverisk.engine.lifetime import (
    encounter_probability,
    equal_risk_return_period,
)

MAX_LIFETIMES = 1000


class EqualRiskRequest(AnnualLimitRequest):
    """An accepted design, and the other service lives that are to run the same risk."""

    model_config = example(return_period_years=100, lifetime_years=25, other_lifetimes_years=[5, 50])

    return_period_years: Years
    """Of the accepted design, in years."""
    lifetime_years: Years
    """Its service life, in years."""
    other_lifetimes_years: list[Years] = Field(min_length=1, max_length=MAX_LIFETIMES)
    """The other service lives, in years."""


class EqualRiskResult(Result):
    kind: Literal["equal_risk"]
    model: ModelName
    """The model of occurrence that was used, as in the request."""
    probability: float
    """The risk of the accepted design."""
    designs: list[DesignRisk]
    """One for each other lifetime. Its probability is lower where the annual limit decides."""


def match_risk(request: EqualRiskRequest) -> EqualRiskResult:
    """The return periods that give other service lives the same risk (Challenor 1983, section 5.3)."""
    period, lifetime, trials = request.return_period_years, request.lifetime_years, request.trials_per_year
    risk = encounter_probability(period, lifetime, events_per_year=trials)
    others = request.other_lifetimes_years
    solved = [equal_risk_return_period(period, lifetime, other, events_per_year=trials) for other in others]
    limited = [request.limit.applied(equal, other, risk) for equal, other in zip(solved, others, strict=True)]
    return EqualRiskResult(
        kind="equal_risk",
        warnings=request.limit.solved_cautions(min(solved)),
        model=request.model,
        probability=risk,
        designs=[
            DesignRisk(return_period_years=years, lifetime_years=other, probability=probability)
            for other, (years, probability) in zip(others, limited, strict=True)
        ],
    )
