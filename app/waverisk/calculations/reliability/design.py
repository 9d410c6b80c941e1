"""The value of one parameter that meets a target probability.

Rough rounds try one value each until one is near the target. Fine rounds then give a value and its two
neighbours the same random numbers, and take Newton steps, still with the same numbers.
"""

import math
from dataclasses import replace
from typing import Literal, Self

from pydantic import Field, ValidationError, model_validator

from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Estimate, Progress, Stored
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, Name, compile_model
from waverisk.calculations.inputs.variables import Value
from waverisk.calculations.reliability import sampling
from waverisk.calculations.reliability.sampling import (
    DEFAULT_COV,
    DIRECT_WORK,
    SamplingPlan,
    SamplingRequest,
    Sensitivity,
    StoredSampler,
    StoredTally,
    TargetCov,
)
from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.design.target import Target, Trial, log_slope
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.mixture import standard
from waverisk.engine.reliability.sampling.pilot_run import Survey
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import precise_enough, schedule
from waverisk.engine.reliability.sampling.tally import SampledProbability, reliability_index

ROUGH_COV = 0.04
ROUGH_WORK = DIRECT_WORK / 40
FINE_WORK = DIRECT_WORK / 2
MAX_FINE_ROUNDS = 8
CLOSE = 0.35  # standard errors between the probability reached and the target


class VariedParameter(Request):
    variable: Name
    parameter: str = Field(max_length=20)
    """A field of that variable, such as `mean`, or `value` for a constant. Its other fields stay as given."""
    lower: Value
    """Of the range to search, in the parameter's own unit."""
    upper: Value

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if not self.upper - self.lower >= 1e-30:
            raise InputError("The upper end must be above the lower end.", pointer="/upper")
        return self


class DesignRequest(SamplingRequest):
    """A model, a parameter to vary, and the failure probability to meet."""

    model_config = example(
        model=EXAMPLE_MODEL,
        vary={"variable": "crest", "parameter": "mean", "lower": 6, "upper": 16},
        target_probability=1e-4,
    )

    vary: VariedParameter
    target_probability: float = Field(ge=1e-30, le=0.99)
    target_cov: TargetCov = DEFAULT_COV
    """The coefficient of variation of the probability, not of the value."""

    @property
    def target(self) -> Target:
        return Target(self.target_probability, self.vary.lower, self.vary.upper)


class DesignTrial(Model):
    value: float
    probability: float
    """To about 4 %; 0 if no failure was seen."""


class DesignResult(Result):
    kind: Literal["reliability_design"]
    variable: str
    parameter: str
    value: float
    lower: float
    """Of the value's 95 % interval, from sampling error alone."""
    upper: float
    target_probability: float
    probability: float
    """Reached at the value."""
    probability_lower: float
    """Of its 95 % interval."""
    probability_upper: float
    cov: float | None
    """Of the probability; null if no failure was seen."""
    beta: float | None
    method: Literal["crude", "importance", "subset"]
    evaluations: int
    trials: list[DesignTrial]
    """The probability over the range, by ascending value."""
    sensitivities: dict[str, Sensitivity]
    """At the value, by random variable."""
    seed: int


class DesignPlan(SamplingPlan):
    values: list[float]
    """One in a rough round; in a fine round, also its two neighbours."""
    cov: float
    trials: list[Trial]
    fine_rounds: int
    """Counting this one."""


class DesignTally(Stored):
    tallies: list[StoredTally]
    """One for each value."""


class Design(ChunkedCalculation[DesignRequest, DesignPlan, DesignTally, DesignResult]):
    """The value of one parameter that meets a target failure probability, with its interval."""

    path = "/reliability/design"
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
        return _new_plan(request, [request.vary.lower], [], 0)

    def chunk(self, request: DesignRequest, plan: DesignPlan, index: int) -> DesignTally:
        sampler, draws = plan.sampler.load(), plan.schedule.draws_in(index)
        tallies = [
            sampler.sample(
                _model_at(request, value), request.undefined, random_stream(request.seed, index), draws
            )
            for value in plan.values
        ]
        return DesignTally(tallies=[StoredTally.of(tally) for tally in tallies])

    def merge(self, total: DesignTally, part: DesignTally) -> DesignTally:
        pairs = zip(total.tallies, part.tallies, strict=True)
        return DesignTally(tallies=[StoredTally.of(first.load() + later.load()) for first, later in pairs])

    def progress(self, request: DesignRequest, plan: DesignPlan, total: DesignTally, merged: int) -> Progress:
        found = _probabilities(request, plan, total)
        enough = precise_enough(plan.sampler.load(), total.tallies[0].load(), found[0], plan.cov)
        if not plan.fine_rounds:
            return Progress(0.1 * (1 - 0.8 ** len(plan.trials)), enough=enough)
        # The number of fine rounds is not known, so each takes half of what is left.
        within_round = sampling.share_done(found[0], plan.cov, merged, plan.chunks)
        lower, upper = _interval(request, plan, found)
        estimate = Estimate(quantity="value", value=plan.values[0], lower=lower, upper=upper)
        return Progress(1 - 0.9 * 0.5**plan.fine_rounds * (2 - within_round), estimate, enough)

    def finish(
        self, request: DesignRequest, plan: DesignPlan, total: DesignTally
    ) -> DesignResult | DesignPlan:
        found = _probabilities(request, plan, total)
        spent = plan.spent + sum(tally.evaluations for tally in total.tallies)
        if not plan.fine_rounds:
            return _after_rough_round(request, plan, total, found[0], spent)
        model, tally = _model_at(request, plan.values[0]), total.tallies[0].load()
        cautions = sampling.undefined_cautions(model, plan.sampler.load(), tally, request.undefined)
        if plan.fine_rounds < MAX_FINE_ROUNDS and (values := _next_values(request, plan, found)):
            return plan.model_copy(
                update={"values": values, "spent": spent, "fine_rounds": plan.fine_rounds + 1}
            )
        lower, upper = _interval(request, plan, found)
        return DesignResult(
            kind="reliability_design",
            warnings=[*model.cautions(), *cautions, *_cautions(request, plan, found)],
            variable=request.vary.variable,
            parameter=request.vary.parameter,
            value=plan.values[0],
            lower=lower,
            upper=upper,
            target_probability=request.target_probability,
            probability=found[0].probability,
            probability_lower=found[0].lower,
            probability_upper=found[0].upper,
            cov=found[0].cov,
            beta=reliability_index(found[0].probability),
            method=plan.sampler.method,
            evaluations=spent,
            trials=[
                DesignTrial(**vars(trial)) for trial in sorted(plan.trials, key=lambda trial: trial.value)
            ],
            sensitivities=sampling.sensitivities(model, tally),
            seed=request.seed,
        )

    def too_long(self, request: DesignRequest, plan: DesignPlan) -> str | None:
        spent = plan.spent * _model_at(request, plan.values[0]).cost
        if plan.work > FINE_WORK * 1.001 or spent > DIRECT_WORK:
            return "This model and precision need more sampling than the direct route takes on."
        return None


DESIGN = Design()


def _model_at(request: DesignRequest, value: float) -> CompiledModel:
    name, parameter, variables = request.vary.variable, request.vary.parameter, request.model.variables
    if name not in variables:
        raise InputError(
            f"There is no variable '{name}'. {suggestion(name, variables)}", pointer="/vary/variable"
        )
    fields = variables[name].model_dump(exclude_none=True)
    if parameter not in (numbers := [field for field in fields if isinstance(fields[field], float)]):
        message = f"'{name}' is not given by '{parameter}'. Vary one of: {', '.join(numbers)}."
        raise InputError(message, pointer="/vary/parameter")
    try:
        varied = type(variables[name]).model_validate({**fields, parameter: value})
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ").rstrip(".")
        message = f"'{name}' is not valid with {parameter} = {value:g}: {reason}. Narrow the range."
        raise InputError(message, pointer="/vary") from None
    return compile_model(request.model.model_copy(update={"variables": {**variables, name: varied}}))


def _new_plan(request: DesignRequest, values: list[float], trials: list[Trial], spent: int) -> DesignPlan:
    fine, model = len(values) > 1, _model_at(request, values[0])
    cov = min(request.target_cov, 0.1) if fine else ROUGH_COV
    survey = Survey(model, request.undefined, request.seed)
    pilot = survey.choose(None, cov)
    if pilot.sampler.method == "crude":  # drawn in normal space, so that the same numbers serve every value
        pilot = replace(
            pilot, sampler=Sampler("crude", standard(model.size)), cost=model.cost + 10 * model.size
        )
    pilot = replace(pilot, cost=pilot.cost * len(values))
    rough_draws = ROUGH_WORK / pilot.cost / (1 if pilot.probability else 20)
    draws = sampling.draws_to_allow(pilot, cov, FINE_WORK) if fine else rough_draws
    chunks = schedule(pilot, draws, cov)
    return DesignPlan(
        chunks=chunks.chunks,
        sampler=StoredSampler.of(pilot.sampler),
        draws=chunks.draws,
        chunk_draws=chunks.chunk_draws,
        work=int(draws) * pilot.cost,
        spent=spent + survey.margin.evaluations,
        values=values,
        cov=cov,
        trials=trials,
        fine_rounds=int(fine),
    )


def _probabilities(request: DesignRequest, plan: DesignPlan, total: DesignTally) -> list[SampledProbability]:
    estimator = plan.sampler.load().estimator(request.undefined)
    return [estimator(tally.draws, tally.sums) for tally in total.tallies]


def _after_rough_round(
    request: DesignRequest, plan: DesignPlan, total: DesignTally, found: SampledProbability, spent: int
) -> DesignPlan:
    target, trials = request.target, [*plan.trials, Trial(plan.values[0], found.probability)]
    try:
        value = target.next_value(trials)
    except InputError:
        # Undefined points are borne on the way, at the ends of a wide range, unless they may be the cause.
        tally = total.tallies[0].load()
        sampling.undefined_cautions(
            _model_at(request, plan.values[0]), plan.sampler.load(), tally, request.undefined
        )
        raise
    if value is not None:
        return _new_plan(request, [value], trials, spent)
    step = target.first_step(trials, _change(request))
    return _new_plan(request, target.around(target.nearest(trials).value, step), trials, spent)


def _change(request: DesignRequest) -> float:
    """Of the log probability from a value to its neighbour: well above the noise, and still nearly linear."""
    return max(0.15, 4 * min(request.target_cov, 0.1))


def _next_values(
    request: DesignRequest, plan: DesignPlan, found: list[SampledProbability]
) -> list[float] | None:
    target, (value, start, end) = request.target, plan.values
    if (slope := log_slope(plan.values, found)) is None:
        steep = not all(each.probability for each in found)
        values = target.around(value, (end - start) * (0.1 if steep else 2))
    elif abs(miss := target.miss(found[0].probability)) > CLOSE * (found[0].cov or 0):
        values = target.around(value - max(-1, min(miss, 1)) / slope, _change(request) / abs(slope))
        if values[0] == value and abs(miss) > 2 * (found[0].cov or 0):
            raise target.out_of_range([*plan.trials, Trial(value, found[0].probability)])
        return None if values[0] == value else values
    else:
        return None
    return None if values == plan.values else values


def _interval(
    request: DesignRequest, plan: DesignPlan, found: list[SampledProbability]
) -> tuple[float, float]:
    """The values at which the bounds of the probability meet the target; with no slope, the whole range."""
    if (slope := log_slope(plan.values, found)) is None:
        return request.vary.lower, request.vary.upper
    ends = [
        plan.values[0] - request.target.miss(max(p, 1e-300)) / slope for p in (found[0].lower, found[0].upper)
    ]
    return min(*ends, plan.values[0]), max(*ends, plan.values[0])


def _cautions(request: DesignRequest, plan: DesignPlan, found: list[SampledProbability]) -> list[Caution]:
    reached, cautions = found[0], []
    if (
        len(
            brackets := request.target.brackets(
                [t for t in plan.trials if abs(request.target.miss(t.probability)) > 0.15]
            )
        )
        > 1
    ):
        message = (
            f"The probability crosses the target again between {brackets[1][0].value:g} and "
            f"{brackets[1][1].value:g}. This is the lowest crossing; narrow the range for another."
        )
        cautions.append(Caution("several_solutions", message))
    if not reached.lower <= request.target_probability <= reached.upper:
        message = f"The search ended at a probability of {reached.probability:.3g}. Narrow the range."
        cautions.append(Caution("target_not_met", message))
    if log_slope(plan.values, found) is None:
        message = "The probability hardly changes with this parameter, so its value is not determined."
        cautions.append(Caution("value_not_determined", message))
    if (reached.cov or math.inf) > request.target_cov:
        message = (
            f"The coefficient of variation is above the target of {request.target_cov:g}: see the interval."
        )
        cautions.append(Caution("precision_not_reached", message))
    return cautions
