"""The value of one parameter that meets a target probability."""

from functools import partial
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Progress, Stored
from waverisk.calculations.inputs.engine_state import Kept
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL
from waverisk.calculations.inputs.sampling import (
    LowerProbability,
    SamplingRequest,
    Sensitivity,
    TargetCov,
    UpperProbability,
    UsedMethod,
    UsedSeed,
    compiled_once,
    job_progress,
    sensitivities_of,
)
from waverisk.calculations.inputs.varied_parameter import VariedParameter
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.search import DesignRound, DesignSearch, Tallies
from waverisk.engine.reliability.design.target import Target
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV
from waverisk.engine.reliability.sampling.tally import reliability_index


class DesignRequest(SamplingRequest):
    """A model, a parameter to vary, and the failure probability to meet."""

    model_config = example(
        model=EXAMPLE_MODEL,
        vary={"variable": "crest", "parameter": "mean", "lower": 6, "upper": 16},
        target_probability=1e-4,
    )

    vary: VariedParameter
    """What to change, and within which range."""
    target_probability: float = Field(ge=1e-30, le=0.99)
    """Of failure, in the year or the storm that the model describes."""
    target_cov: TargetCov = DEFAULT_COV
    """The coefficient of variation of the probability, not of the value."""


class DesignTrial(Model):
    value: float
    """Of the parameter, in its own unit."""
    probability: float
    """To about 4 %; 0 if no failure was seen."""


class DesignResult(Result):
    kind: Literal["reliability_design"]
    variable: str
    """The variable that was varied."""
    parameter: str
    """Its field that was varied."""
    value: float
    """At which the target is met, in the parameter's own unit."""
    lower: float
    """The lower end of the value's 95 % interval, from sampling error alone."""
    upper: float
    """The upper end of that interval."""
    target_probability: float
    """As in the request."""
    probability: float
    """Reached at the value."""
    probability_lower: LowerProbability
    probability_upper: UpperProbability
    cov: float | None
    """Of the probability; null if no failure was seen."""
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""
    method: UsedMethod
    evaluations: int
    """Of the limit state, over all trials."""
    trials: list[DesignTrial]
    """The probability over the range, by ascending value."""
    sensitivities: dict[str, Sensitivity]
    """At the value, by random variable."""
    seed: UsedSeed


class DesignPlan(Plan):
    search: Kept[DesignRound]


class DesignTally(Stored):
    tallies: Kept[Tallies]


class Design(ChunkedCalculation[DesignRequest, DesignPlan, DesignTally, DesignResult]):
    """The value of one parameter that meets a target failure probability, with its interval."""

    path = "/reliability/design"
    version = 2
    request_type = DesignRequest
    plan_type = DesignPlan
    tally_type = DesignTally
    result_type = DesignResult

    def check(self, request: DesignRequest) -> None:
        model, name = _model_at(request, request.vary.lower), request.vary.variable
        _model_at(request, request.vary.upper)
        if name not in model.inputs_of(model.output):
            message = f"The limit state does not depend on '{name}'. Vary another variable."
            raise InputError(message, pointer="/vary/variable")

    def plan(self, request: DesignRequest) -> DesignPlan:
        self.check(request)
        round_ = _search(request).plan()
        return DesignPlan(chunks=round_.chunks, search=round_)

    def chunk(self, request: DesignRequest, plan: DesignPlan, index: int) -> DesignTally:
        return DesignTally(tallies=_search(request).chunk(plan.search, index))

    def merge(self, total: DesignTally, part: DesignTally) -> DesignTally:
        return DesignTally(tallies=total.tallies + part.tallies)

    def progress(self, request: DesignRequest, plan: DesignPlan, total: DesignTally, merged: int) -> Progress:
        return job_progress(_search(request).progress(plan.search, total.tallies, merged), "value")

    def finish(
        self, request: DesignRequest, plan: DesignPlan, total: DesignTally
    ) -> DesignResult | DesignPlan:
        step = _search(request).finish(plan.search, total.tallies)
        if isinstance(step, DesignRound):
            return DesignPlan(chunks=step.chunks, search=step)
        return DesignResult(
            kind="reliability_design",
            warnings=step.cautions,
            variable=request.vary.variable,
            parameter=request.vary.parameter,
            value=step.value,
            lower=step.lower,
            upper=step.upper,
            target_probability=request.target_probability,
            probability=step.found.probability,
            probability_lower=step.found.lower,
            probability_upper=step.found.upper,
            cov=step.found.cov,
            beta=reliability_index(step.found.probability),
            method=step.method,
            evaluations=step.evaluations,
            trials=[DesignTrial(value=trial.value, probability=trial.probability) for trial in step.trials],
            sensitivities=sensitivities_of(step.sensitivities),
            seed=request.seed,
        )

    def too_long(self, request: DesignRequest, plan: DesignPlan) -> str | None:
        return _search(request).too_long(plan.search)


DESIGN = Design()


def _search(request: DesignRequest) -> DesignSearch:
    target = Target(request.target_probability, request.vary.lower, request.vary.upper)
    model_at = partial(_model_at, request)
    return DesignSearch(model_at, target, request.undefined, request.seed, request.target_cov)


def _model_at(request: DesignRequest, value: float) -> CompiledModel:
    return compiled_once(request.vary.applied(request.model, value), request.seed)
