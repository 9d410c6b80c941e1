"""How exceedances arrive, and the yearly limit, as the routes under /encounter take them."""

from typing import Literal, Self

from pydantic import model_validator

from waverisk.calculations.framework.base import Model, Positive, Probability, Request
from waverisk.engine.errors import InputError
from waverisk.engine.inspections import AnnualLimit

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
    def limit(self) -> AnnualLimit:
        return AnnualLimit(self.max_annual_probability, self.trials_per_year)


class DesignRisk(Model):
    return_period_years: float
    """Mean time between exceedances, in years."""
    lifetime_years: float
    """Service life, in years."""
    probability: float
    """Of at least one exceedance in the lifetime."""
