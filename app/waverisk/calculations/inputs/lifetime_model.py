"""What /reliability/lifetime and /reliability/optimum share: a model through a life, and its risk."""

from typing import Any, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Seed
from waverisk.calculations.inputs.life_simulation import DiscountRate, FailureProbability, failure_of
from waverisk.calculations.inputs.reliability_model import (
    MAX_VARIABLES,
    Name,
    ReliabilityModel,
    compile_model,
)
from waverisk.calculations.inputs.sampling import UsedSeed
from waverisk.engine.reliability.life_cycle.limit_states import LifeRules
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.model.stochastic_model import CompiledModel


class LifeRequest(Request):
    model: ReliabilityModel
    """One storm, of which `events_per_year` come at random dates; without that, one event in each year."""
    lifetime_years: float = Field(ge=1e-3, le=1e5)
    """In years. A life may have 20,000 storms."""
    per_event: list[Name] = Field(max_length=MAX_VARIABLES)
    """The variables that each storm or year draws anew, such as loads. The others are drawn once a life."""
    time: Name | None = None
    """A constant of the model that takes the years since construction in each storm."""
    damage: Name | None = None
    """A definition that gives one storm's damage, as a share of the damage at failure. It adds up, and the
    structure fails when the sum reaches 1, as well as by the limit state. A negative value counts as 0."""
    repair_at: float | None = Field(None, ge=1e-6, le=1)
    """The summed damage that triggers a repair after a storm, which returns the sum to 0."""
    discount_rate: DiscountRate = 0
    """Continuous, a year: ln(1 + interest). An event after t years counts exp(−rate·t) times."""
    undefined: Literal["error", "failure", "safe"] = "error"
    """What to do with storms in which the limit state or the damage has no value."""
    seed: Seed = 0

    @property
    def rules(self) -> LifeRules:
        return LifeRules(
            self.lifetime_years,
            self.per_event,
            self.time,
            self.damage,
            self.repair_at,
            self.discount_rate,
            self.undefined,
            self.seed,
        )

    def compiled(self, model: ReliabilityModel) -> CompiledModel:
        """The request's model, or a variant of it."""
        compiled = compile_model(model, first=model.variables.keys() - self.per_event)
        self.rules.check(compiled)
        return compiled


class LifeRisk(FailureProbability):
    lifetime_years: float
    """In years, as in the request."""
    failures: float
    """The expected number in the life. A failed structure is rebuilt, and keeps its once-a-life variables."""
    discounted_failures: float
    """The same, with each failure discounted from its date."""
    repairs: float
    """The expected number in the life. Each failure is repaired too, and counts."""
    repairs_lower: float
    """The lower end of its 95 % interval, from sampling error alone."""
    repairs_upper: float
    """The upper end of that interval."""
    discounted_repairs: float
    """The expected number of repairs, each discounted from its date. Times a price, it is a present value."""
    lives: int
    """The number of simulated lives behind these figures."""
    seed: UsedSeed


def risk_fields(request: LifeRequest, outcome: Outcome) -> dict[str, Any]:
    """The fields of a `LifeRisk`, from column 0."""
    repairs = outcome.repairs(0)
    return dict(failure_of(outcome, 0)) | {
        "lifetime_years": request.lifetime_years,
        "failures": outcome.failures(0).value,
        "discounted_failures": outcome.discounted_failures(0).value,
        "repairs": repairs.value,
        "repairs_lower": repairs.lower,
        "repairs_upper": repairs.upper,
        "discounted_repairs": outcome.discounted_repairs(0).value,
        "lives": outcome.lives,
        "seed": request.seed,
    }
