"""What Monte Carlo and design to a target share: options, stored state, and parts of the result."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Seed
from waverisk.calculations.framework.chunked import Plan, Stored, StoredArray
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy, describe_undefined, undefined_error
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.mixture import Mixture
from waverisk.engine.reliability.sampling.pilot_run import Pilot, Survey
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import Schedule, quick_estimate
from waverisk.engine.reliability.sampling.tally import (
    FAILURE,
    TOTAL,
    UNDEFINED,
    Method,
    SampledProbability,
    Tally,
    score_importance,
)

DEFAULT_COV = 0.02
MAX_SAMPLES = 10**12
DIRECT_WORK = 1.2e10  # nanoseconds, by the model's cost
CHECK_WORK = 1e9
NEGLIGIBLE = 1e-3  # of the failure probability

TargetCov = Annotated[float, Field(ge=1e-5, le=0.5)]


class SamplingRequest(Request):
    model: ReliabilityModel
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
    """Its value at that score."""


class SamplingCheck(Model):
    probability: float
    cov: float | None
    """Null if no failure was seen."""
    lower: float
    """Of the 95 % interval."""
    upper: float
    method: Literal["crude", "importance", "subset"]


class StoredSampler(Stored):
    method: Method
    mixture: list[StoredArray]
    population: int
    levels: int

    @classmethod
    def of(cls, sampler: Sampler) -> Self:
        arrays = list(vars(sampler.mixture).values()) if sampler.mixture else []
        return cls(
            method=sampler.method, mixture=arrays, population=sampler.population, levels=sampler.levels
        )

    def load(self) -> Sampler:
        return Sampler(
            self.method, Mixture(*self.mixture) if self.mixture else None, self.population, self.levels
        )


class SamplingPlan(Plan):
    sampler: StoredSampler
    draws: int
    chunk_draws: int
    work: float
    """Nanoseconds if every chunk runs."""
    spent: int
    """Evaluations before this round."""

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.draws, self.chunk_draws)


class StoredTally(Stored):
    draws: int
    evaluations: int
    sums: StoredArray
    scores: StoredArray
    example: StoredArray
    history: StoredArray

    @classmethod
    def of(cls, tally: Tally) -> Self:
        return cls(**vars(tally))

    def load(self) -> Tally:
        return Tally(**dict(self))


def draws_to_allow(pilot: Pilot, cov: float, work: float) -> float:
    """What fits in the work. A target that needs far more gets it, and with that becomes a job."""
    affordable, needed = work / pilot.cost, pilot.draws_for(cov)
    if cov < DEFAULT_COV and affordable < needed < np.inf:
        return min(4 * needed, MAX_SAMPLES / pilot.points)
    return affordable if pilot.probability or pilot.sampler.method == "crude" else affordable / 10


def too_much_work(plan: SamplingPlan) -> str | None:
    if plan.work > DIRECT_WORK * 1.001:
        return f"This is up to {plan.work / DIRECT_WORK:,.1f} times what the direct route samples."
    return None


def share_done(estimate: SampledProbability, cov: float | None, merged: int, chunks: int) -> float:
    towards_target = (cov / estimate.cov) ** 2 if cov and estimate.cov else 0
    return min(max(merged / chunks, towards_target), 1)


def undefined_matters(sampler: Sampler, tally: Tally) -> bool:
    """Weighted samplers go far out, and there meet undefined points that cannot move the answer."""
    allowed = 0 if sampler.method == "crude" else NEGLIGIBLE * tally.sums[TOTAL, FAILURE]
    return bool(tally.sums[TOTAL, UNDEFINED] > allowed)


def undefined_share(tally: Tally) -> float:
    return min(float(tally.sums[TOTAL, UNDEFINED]) / tally.draws, 1)


def undefined_cautions(
    model: CompiledModel, sampler: Sampler, tally: Tally, policy: UndefinedPolicy
) -> list[Caution]:
    """Refuse or report the points without a value."""
    if not len(tally.example):
        return []
    if policy == "error" and undefined_matters(sampler, tally):
        raise undefined_error(model, undefined_share(tally), tally.example)
    treatment = {
        "error": "That is too rare to change the answer.",
        "failure": "Such points count as failures.",
        "safe": "Such points count as safe.",
        "discard": "Such points are left out.",
    }
    message = f"{describe_undefined(model, undefined_share(tally), tally.example)} {treatment[policy]}"
    return [Caution("undefined_points", message)]


def check_by_sampling(
    request: SamplingRequest, model: ReliabilityModel, cov: float
) -> tuple[SamplingCheck | None, list[Caution], int]:
    """A short run on a variant of the request's model, and its evaluations. None if nothing is random."""
    compiled = compile_model(model, need_random=False)
    if not compiled.size:
        return None, [], 0
    survey = Survey(compiled, request.undefined, request.seed)
    pilot, tally, found = quick_estimate(survey, cov, CHECK_WORK)
    return (
        SamplingCheck(**vars(found), method=pilot.sampler.method),
        undefined_cautions(compiled, pilot.sampler, tally, request.undefined),
        survey.margin.evaluations + tally.evaluations,
    )


@np.errstate(all="ignore")
def sensitivities(model: CompiledModel, tally: Tally) -> dict[str, Sensitivity]:
    if not tally.scores[0, 0]:
        return {}
    return {
        name: Sensitivity(importance=share, mean_u=score, value=finite(float(each.from_normal(score))))
        for (name, each), score, share in zip(model.random.items(), *score_importance(tally), strict=True)
    }


def finite(value: float) -> float | None:
    return value if np.isfinite(value) else None
