"""The risk over a chain of inspections, and over a life that is extended."""

from dataclasses import asdict
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, Years, example
from waverisk.calculations.inputs.occurrence import AnnualLimitRequest, ModelName
from waverisk.engine.errors import InputError
from waverisk.engine.inspections import inspection_risks

MAX_INTERVALS = 1000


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
    """The end of this interval, in years from the start of the first."""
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
    """The model of occurrence that was used, as in the request."""
    lifetime_years: float
    """The sum of all intervals, in years."""
    lifetime_probability: float
    """The total risk over all intervals, judged before any inspection. Inspections do not lower it."""
    planned_probability: float
    """The original risk: over the planned lifetime."""
    required_return_period_years: float
    """In years. It would have kept the original risk over all intervals."""
    remaining_years: float
    """The sum of the intervals that are not yet passed, in years."""
    remaining_probability: float
    """Of an exceedance in the remaining life, given the passed inspections."""
    remaining_return_period_years: float | None
    """In years. It keeps the original risk over the remaining life. Null when none remains."""
    relaxed_lifetime_probability: float | None
    """The total risk, judged before any inspection, of changing to that return period on passing."""
    intervals: list[InspectionInterval]
    """One for each of `intervals_years`."""


def assess_inspections(request: InspectionsRequest) -> InspectionsResult:
    """Total and remaining risk over inspections and extended phases (Challenor 1983, sections 5.4 to 5.7)."""
    lengths = request.intervals_years
    if request.passed > len(lengths):
        raise InputError(
            f"{request.passed} inspections cannot be passed in {len(lengths)} intervals. "
            "Lower passed, or list every interval in intervals_years.",
            pointer="/passed",
        )
    risks = inspection_risks(
        request.return_period_years, lengths, request.passed, request.planned_lifetime_years, request.limit
    )
    return InspectionsResult(kind="encounter_inspections", model=request.model, **asdict(risks))
