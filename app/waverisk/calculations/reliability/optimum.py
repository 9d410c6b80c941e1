"""The design with the least expected discounted cost."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, example
from waverisk.calculations.inputs.life_simulation import LifeCov, LifePlan, LifeRounds, round_fields
from waverisk.calculations.inputs.lifetime_model import LifeRequest, LifeRisk, risk_fields
from waverisk.calculations.inputs.reliability_model import Expression
from waverisk.calculations.inputs.varied_parameter import VariedParameter
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError, within
from waverisk.engine.reliability.life_cycle import optimum
from waverisk.engine.reliability.life_cycle.cautions import precision_cautions
from waverisk.engine.reliability.life_cycle.limit_states import Design
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.optimum import Construction, Search, Trial
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import DEFAULT_COV, DIRECT_WORK, Goal
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.model.table_ranges import table_cautions

Money = Annotated[float, Field(ge=0, le=1e18)]
Share = Annotated[float, Field(ge=0, le=1000)]
PROGRESS = {"rough": (0, 0), "fine": (0.1, 0.7), "last": (0.7, 1)}


class OptimumRequest(LifeRequest):
    """A life as for /v1/reliability/lifetime, a parameter to vary, and the costs, in any one currency."""

    model_config = example(
        model={
            "variables": {
                "crest": {"distribution": "constant", "value": 5},
                "level": {"distribution": "exponential", "location": 1.96, "scale": 0.33},
                "age": {"distribution": "constant", "value": 0},
            },
            "limit_state": "crest - level - 0.003*age",
            "events_per_year": 1,
        },
        lifetime_years=100,
        per_event=["level"],
        time="age",
        discount_rate=0.015,
        vary={"variable": "crest", "parameter": "value", "lower": 3.25, "upper": 9},
        cost="110e6 + 40.1e6*(crest - 3.25)",
        failure_cost=24.2e9,
    )

    vary: VariedParameter
    """What to change, and within which range."""
    cost: Expression
    """Of construction: an expression of the model's variables and definitions. If it is random, as when
    the mean of a variable is varied, its mean counts."""
    failure_cost: Money
    """Of each failure. A failure is repaired too, so `repair_cost` comes on top."""
    repair_cost: Money = 0
    """Of each repair."""
    failure_cost_share: Share = 0
    """Each failure also costs this share of the construction cost: 1 to rebuild the whole."""
    repair_cost_share: Share = 0
    """Each repair also costs this share of the construction cost."""
    target_cov: LifeCov | None = None
    """The coefficient of variation to which the cost of failures and repairs, and the probability, are
    sampled. By default 0.005, or what a few seconds allow, with a warning above 0.02."""

    def model_at(self, value: float) -> CompiledModel:
        return self.compiled(self.vary.applied(self.model, value))

    @property
    def construction(self) -> Construction:
        return optimum.construction_cost(self.model_at, self.vary.variable, self.cost)

    def designs(self, search: Search) -> list[Design]:
        values = search.candidates
        return [
            Design(
                self.model_at(value),
                self.failure_cost + self.failure_cost_share * max(cost, 0),
                self.repair_cost + self.repair_cost_share * max(cost, 0),
            )
            for value, cost in zip(values.tolist(), self.construction(values).tolist(), strict=True)
        ]


class CostPoint(Model):
    value: float
    """Of the parameter, in its own unit."""
    construction_cost: float
    """In the currency of the request."""
    risk_cost: float
    """The expected discounted cost of failures and repairs."""
    total_cost: float
    """The sum of the two."""
    total_cost_lower: float
    """The lower end of its 95 % interval, from sampling error alone."""
    total_cost_upper: float
    """The upper end of that interval."""
    probability: float
    """Of at least one failure in the lifetime; 0 if none was seen."""

    @classmethod
    def of(cls, trial: Trial) -> "CostPoint":
        return cls(
            value=trial.value,
            construction_cost=trial.construction,
            risk_cost=trial.risk.value,
            total_cost=trial.construction + trial.risk.value,
            total_cost_lower=trial.construction + trial.risk.lower,
            total_cost_upper=trial.construction + trial.risk.upper,
            probability=trial.probability,
        )


class OptimumResult(CostPoint, Result):
    kind: Literal["reliability_optimum"]
    variable: str
    """The variable that was varied."""
    parameter: str
    """Its field that was varied."""
    value: float
    """At which the total cost is least, in the parameter's own unit."""
    lower: float
    """The lower end of the value's 95 % interval, from sampling error alone."""
    upper: float
    """The upper end of that interval."""
    risk: LifeRisk
    """The safety level that results: failures and repairs at the value."""
    curve: list[CostPoint]
    """The candidates, by rising value. Those far from the least cost are rough."""


class OptimumPlan(LifePlan):
    search: Search


class Optimum(LifeRounds[OptimumRequest, OptimumPlan, OptimumResult]):
    """The value of one parameter with the least cost of construction, failures and repairs over the life,
    with the cost curve and the failure probability that results. Candidates meet the same storms.
    """

    path = "/reliability/optimum"
    request_type = OptimumRequest
    plan_type = OptimumPlan
    result_type = OptimumResult

    def check(self, request: OptimumRequest) -> None:
        model = request.model_at(request.vary.lower)
        with within("cost"):
            priced = model.inputs_of(model.formulas.add(request.cost))
        optimum.check_costs(request.rules, model, request.vary.variable, priced)
        designs = request.designs(_whole_range(request))
        if not any(design.failure_cost + design.repair_cost for design in designs):
            message = "Neither a failure nor a repair costs anything. Give failure_cost or repair_cost."
            raise InputError(message, pointer="/failure_cost")
        request.rules.life_model(designs)

    def plan(self, request: OptimumRequest) -> OptimumPlan:
        self.check(request)
        return _round(request, _whole_range(request))

    def life_model(self, request: OptimumRequest, plan: OptimumPlan) -> LifeModel:
        return request.rules.life_model(request.designs(plan.search))

    def conclude(
        self, request: OptimumRequest, plan: OptimumPlan, outcome: Outcome
    ) -> OptimumResult | OptimumPlan:
        search = plan.search
        if search.stage != "last":
            return _round(request, search.after(outcome, request.construction))
        goal = Goal(request.target_cov or DEFAULT_COV, quantities=("probability", "cost"))
        (best,) = search.trials_of(outcome, request.construction)
        return OptimumResult(
            kind="reliability_optimum",
            warnings=[
                *request.rules.cautions(request.model_at(search.best), outcome),
                *table_cautions(request.model_at(search.best).variant(limit_state=request.cost), 1, False),
                *search.cautions(),
                *precision_cautions(outcome, goal, 0),
            ],
            variable=request.vary.variable,
            parameter=request.vary.parameter,
            **dict(CostPoint.of(best)),
            lower=search.window[0],
            upper=search.window[1],
            risk=LifeRisk(**risk_fields(request, outcome)),
            curve=[CostPoint.of(trial) for trial in search.trials],
        )


OPTIMUM = Optimum()


def _whole_range(request: OptimumRequest) -> Search:
    limits = request.vary.lower, request.vary.upper
    return Search(limits, limits)


def _round(request: OptimumRequest, search: Search) -> OptimumPlan:
    designs, asked = request.designs(search), request.target_cov
    prices = floats([design.failure_cost + design.repair_cost for design in designs])
    goal = search.goal(asked or optimum.WANTED_COV, request.construction(search.candidates), prices)
    work = DIRECT_WORK / (16 if search.stage == "rough" else 1 if asked else 3)
    fields = round_fields(request.rules.life_model(designs), goal, request.seed, work, may_grow=bool(asked))
    return OptimumPlan(**fields, search=search, span=PROGRESS[search.stage])
