"""The number of exceedances in a service life, and the risk over a chain of inspections."""

from itertools import accumulate, pairwise
from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.encounter.index import (
    AnnualLimitRequest,
    ModelName,
    OccurrenceRequest,
    floor_cautions,
    raised_cautions,
)
from waverisk.calculations.framework.base import Model, Result, Years, example
from waverisk.engine.design_risk import exceedance_count
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import encounter_probability, equal_risk_return_period

MAX_COUNT = 10_000
MAX_INTERVALS = 1000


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
    probability: float
    """Of exactly this many exceedances."""
    probability_at_least: float
    """Of this many or more."""


class CountsResult(Result):
    kind: Literal["encounter_counts"]
    model: ModelName
    expected_count: float
    counts: list[CountProbability]


class InspectionsRequest(AnnualLimitRequest):
    """A service life cut into intervals, each ending in an inspection that an exceedance would fail."""

    model_config = example(return_period_years=100, intervals_years=[10, 10], passed=1)

    return_period_years: Years
    """Of the design value, in years."""
    intervals_years: list[Years] = Field(min_length=1, max_length=MAX_INTERVALS)
    """The length of each interval or phase, in years."""
    passed: int = Field(0, ge=0, le=MAX_INTERVALS)
    """How many intervals are over, with the structure found as new."""
    planned_lifetime_years: Years | None = None
    """The life that the design was made for, in years, if it has been extended. Default: all intervals."""


class InspectionInterval(Model):
    """Judged before any inspection."""

    end_years: float
    probability: float
    """Of an exceedance in this interval."""
    first_exceedance_probability: float
    """That all earlier inspections are passed and this one is failed."""
    cumulative_probability: float
    """Of an exceedance by the end of this interval."""
    equal_risk_return_period_years: float
    """What a life that ends here needs, if it is to run only the risk of the first interval."""


class InspectionsResult(Result):
    kind: Literal["encounter_inspections"]
    model: ModelName
    lifetime_years: float
    lifetime_probability: float
    """The total risk over all intervals, judged before any inspection. Inspections do not lower it."""
    planned_probability: float
    """The original risk: over the planned lifetime."""
    required_return_period_years: float
    """Would have kept the original risk over all intervals."""
    remaining_years: float
    remaining_probability: float
    """Of an exceedance in the remaining life, given the passed inspections."""
    remaining_return_period_years: float | None
    """Keeps the original risk over the remaining life. Null when none remains."""
    relaxed_lifetime_probability: float | None
    """The total risk, judged before any inspection, of changing to that return period on passing."""
    intervals: list[InspectionInterval]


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


def assess_inspections(request: InspectionsRequest) -> InspectionsResult:
    """Total and remaining risk over inspections and extended phases (Challenor 1983, sections 5.4 to 5.7)."""
    period, lengths, trials = request.return_period_years, request.intervals_years, request.trials_per_year
    if request.passed > len(lengths):
        raise InputError(
            f"{request.passed} inspections cannot be passed in {len(lengths)} intervals. "
            "Lower passed, or list every interval in intervals_years.",
            pointer="/passed",
        )

    def risk(years: float) -> float:
        return encounter_probability(period, years, events_per_year=trials)

    def equal_risk(years: float, other_years: float) -> float:
        return equal_risk_return_period(period, years, other_years, events_per_year=trials)

    times = [0.0, *accumulate(lengths)]
    lifetime, remaining = times[-1], sum(lengths[request.passed :])
    planned = request.planned_lifetime_years or lifetime
    required = max(equal_risk(planned, lifetime), request.floor_years)
    warnings = floor_cautions(request, period)
    if lifetime > planned * (1 + 1e-9):
        message = (
            f"Over {lifetime:g} years the risk is {risk(lifetime):.3g}, not the planned {risk(planned):.3g}. "
            f"Inspections still to come do not lower it; a return period of {required:.4g} years would."
        )
        warnings.append(Caution("risk_accumulates", message))
    relaxed_period = relaxed_risk = None
    if remaining:
        relaxed_period, later_risk = equal_risk(planned, remaining), risk(planned)
        warnings += raised_cautions(request, relaxed_period)
        if relaxed_period < request.floor_years:
            relaxed_period = request.floor_years
            later_risk = encounter_probability(relaxed_period, remaining, events_per_year=trials)
        earlier_risk = risk(times[request.passed])
        relaxed_risk = earlier_risk + (1 - earlier_risk) * later_risk
    return InspectionsResult(
        kind="encounter_inspections",
        warnings=warnings,
        model=request.model,
        lifetime_years=lifetime,
        lifetime_probability=risk(lifetime),
        planned_probability=risk(planned),
        required_return_period_years=required,
        remaining_years=remaining,
        remaining_probability=risk(remaining),
        remaining_return_period_years=relaxed_period,
        relaxed_lifetime_probability=relaxed_risk,
        intervals=[
            InspectionInterval(
                end_years=end,
                probability=risk(length),
                first_exceedance_probability=(1 - risk(start)) * risk(length),
                cumulative_probability=risk(end),
                equal_risk_return_period_years=equal_risk(lengths[0], end),
            )
            for (start, end), length in zip(pairwise(times), lengths, strict=True)
        ],
    )
