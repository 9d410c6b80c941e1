"""What the routes that sample a model share: their options, and parts of their results."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Seed
from waverisk.calculations.framework.chunked import Estimate, Progress
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.diagnostics import VariableSensitivity
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome
from waverisk.engine.reliability.sampling.schedule import RunProgress

TargetCov = Annotated[float, Field(ge=1e-5, le=0.5)]
UsedSeed = Annotated[int, Field(description="Of the random numbers, as in the request.")]
UsedMethod = Annotated[
    Literal["crude", "importance", "subset"],
    Field(description="Crude sampling, importance sampling or subset simulation, whichever was used."),
]
LowerProbability = Annotated[float, Field(description="The lower end of the probability's 95 % interval.")]
UpperProbability = Annotated[float, Field(description="The upper end of the probability's 95 % interval.")]


class SamplingRequest(Request):
    model: ReliabilityModel
    """The random variables and the limit state."""
    undefined: Literal["error", "failure", "safe", "discard"] = "error"
    """What to do with points where the limit state has no value, as with the root of a negative number.
    `discard` gives the probability among the other points."""
    seed: Seed = 0


class Sensitivity(Model):
    """How a variable takes part in the sampled failures."""

    importance: float
    """Its share, 0 to 1. For a linear limit state of independent variables it is α²."""
    mean_u: float
    """Its mean normal score at failure: negative for a resistance."""
    value: float | None
    """Its value at that score, in its own unit."""


class SamplingCheck(Model):
    probability: float
    """Of failure."""
    cov: float | None
    """The coefficient of variation of the probability; null if no failure was seen."""
    lower: LowerProbability
    upper: UpperProbability
    method: UsedMethod

    @classmethod
    def of(cls, outcome: ProbabilityOutcome) -> Self:
        return cls(**vars(outcome.found), method=outcome.method)


def compiled_once(model: ReliabilityModel, seed: int) -> CompiledModel:
    """For the plan, chunks and finish of one run, which its seed tells from another."""
    return _compiled(model.model_dump_json(exclude_unset=True), seed)


@lru_cache(maxsize=4)
def _compiled(model: str, _seed: int) -> CompiledModel:
    return compile_model(ReliabilityModel.model_validate_json(model))


def sensitivities_of(found: Mapping[str, VariableSensitivity]) -> dict[str, Sensitivity]:
    return {name: Sensitivity(**vars(each)) for name, each in found.items()}


def job_progress(progress: RunProgress, quantity: str) -> Progress:
    """`quantity` is the name that the estimate has in the result."""
    if progress.estimate is None:
        return Progress(progress.share, enough=progress.enough)
    value, lower, upper = progress.estimate
    estimate = Estimate(quantity=quantity, value=value, lower=lower, upper=upper)
    return Progress(progress.share, estimate, progress.enough)
