"""The failure probability of one structure through many storms."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.life_simulation import (
    DamageByYear,
    FailureProbability,
    LifeCov,
    LifePlan,
    LifeRounds,
    damage_of,
    failure_of,
    round_fields,
)
from waverisk.calculations.inputs.lifetime_model import LifeRequest, LifeRisk, risk_fields
from waverisk.engine.reliability.life_cycle.cautions import precision_cautions
from waverisk.engine.reliability.life_cycle.inspection import deciding_storms
from waverisk.engine.reliability.life_cycle.limit_states import Design
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import DEFAULT_COV, Goal


class LifetimeRequest(LifeRequest):
    """A model of one storm, and which of its variables each storm draws anew."""

    model_config = example(
        model={
            "variables": {
                "strength": {"distribution": "lognormal", "mean": 7, "cov": 0.15},
                "height": {"distribution": "exponential", "location": 2.5, "scale": 0.5},
                "age": {"distribution": "constant", "value": 0},
            },
            "definitions": {"load": "height + 0.005*age", "wear": "(load/strength)**10"},
            "limit_state": "strength - load",
            "events_per_year": 3,
        },
        lifetime_years=50,
        per_event=["height"],
        time="age",
        damage="wear",
        repair_at=0.25,
        discount_rate=0.03,
    )

    target_cov: LifeCov = DEFAULT_COV
    """The coefficient of variation to which the probability is sampled, and with `repair_at` the repairs."""


class LifetimeResult(LifeRisk, Result):
    kind: Literal["reliability_lifetime"]
    single_storm: FailureProbability | None
    """With `damage`: the risk by the limit state alone, in the same storms. It may be less precise."""
    damage_by_year: list[DamageByYear]
    """Empty without `damage`. Failure is at 1."""
    at_failure: dict[str, float]
    """The median of each random variable and of the time over the lives that fail, in their worst storm and
    in its own unit. It is rough, and empty if no life failed."""


class Lifetime(LifeRounds[LifetimeRequest, LifePlan, LifetimeResult]):
    """The probability that one structure fails in its life, year by year: its own variables stay the same
    through all storms, loads may rise with time, and damage may add up and be repaired.
    """

    path = "/reliability/lifetime"
    request_type = LifetimeRequest
    plan_type = LifePlan
    result_type = LifetimeResult

    def check(self, request: LifetimeRequest) -> None:
        _life_model(request)

    def plan(self, request: LifetimeRequest) -> LifePlan:
        goal = Goal(
            request.target_cov,
            (0,),
            quantities=("probability", "repairs") if request.repair_at else ("probability",),
        )
        return LifePlan(**round_fields(_life_model(request), goal, request.seed))

    def life_model(self, request: LifetimeRequest, plan: LifePlan) -> LifeModel:
        return _life_model(request)

    def running_estimate(self, plan: LifePlan) -> tuple[str, int]:
        return "probability", 0

    def conclude(self, request: LifetimeRequest, plan: LifePlan, outcome: Outcome) -> LifetimeResult:
        model, rules = request.compiled(request.model), request.rules
        warnings = rules.cautions(model, outcome) + precision_cautions(outcome, plan.goal, 0)
        worst = deciding_storms(outcome.model, outcome.sampler, 0, request.seed)
        values = rules.values(model, worst.life, worst.storm_scores, worst.years)
        shown = [name for name in request.model.variables if name in model.random or name == request.time]
        return LifetimeResult(
            kind="reliability_lifetime",
            warnings=warnings,
            **risk_fields(request, outcome),
            single_storm=failure_of(outcome, 1) if request.damage else None,
            damage_by_year=damage_of(outcome.model, 0, request.seed) if request.damage else [],
            at_failure=worst.medians({name: values[name] for name in shown}) if worst.failing else {},
        )


LIFETIME = Lifetime()


def _life_model(request: LifetimeRequest) -> LifeModel:
    design = Design(request.compiled(request.model))
    return request.rules.life_model([design], single_storm=bool(request.damage))
