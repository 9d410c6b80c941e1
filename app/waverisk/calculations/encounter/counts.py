"""The number of exceedances in a service life."""

from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, Years, example
from waverisk.calculations.inputs.occurrence import ModelName, OccurrenceRequest
from waverisk.engine.design_risk import exceedance_count

MAX_COUNT = 10_000


class CountsRequest(OccurrenceRequest):
    """A return level and a span of years."""

    model_config = example(return_period_years=100, lifetime_years=50, max_count=3)

    return_period_years: Years
    """Mean time between exceedances, in years."""
    lifetime_years: Years
    """Service life, in years."""
    max_count: int = Field(ge=0, le=MAX_COUNT)
    """The largest number of exceedances to list."""


class CountProbability(Model):
    count: int
    """A number of exceedances."""
    probability: float
    """Of exactly this many exceedances."""
    probability_at_least: float
    """Of this many or more."""


class CountsResult(Result):
    kind: Literal["encounter_counts"]
    model: ModelName
    """The model of occurrence that was used, as in the request."""
    expected_count: float
    """The mean number of exceedances in the lifetime."""
    counts: list[CountProbability]
    """One for each number from 0 to `max_count`."""


def count_exceedances(request: CountsRequest) -> CountsResult:
    """The probability of each number of exceedances, Poisson or binomial (Challenor 1983, section 2.3)."""
    count = exceedance_count(
        request.return_period_years, request.lifetime_years, events_per_year=request.trials_per_year
    )
    rows = zip(
        count.exactly(request.max_count), count.at_least(np.arange(request.max_count + 1)), strict=True
    )
    return CountsResult(
        kind="encounter_counts",
        warnings=[],
        model=request.model,
        expected_count=count.mean,
        counts=[
            CountProbability(count=number, probability=exactly, probability_at_least=at_least)
            for number, (exactly, at_least) in enumerate(rows)
        ],
    )
