"""The stored state of safety factors, and names that have moved."""

from typing import Self

from waverisk.calculations.framework.chunked import Plan, Stored, StoredArray
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.calculations.inputs.sampling import SamplingCheck, SamplingRequest, Sensitivity, TargetCov
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.sampling.diagnostics import (
    NEGLIGIBLE,
    finite,
    undefined_cautions,
    undefined_matters,
    undefined_share,
)
from waverisk.engine.reliability.sampling.mixture import Mixture
from waverisk.engine.reliability.sampling.run import quick_check
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV, DIRECT_WORK, Schedule, draws_to_allow
from waverisk.engine.reliability.sampling.tally import Method, Tally

__all__ = [
    "DEFAULT_COV",
    "DIRECT_WORK",
    "NEGLIGIBLE",
    "SamplingCheck",
    "SamplingRequest",
    "Sensitivity",
    "TargetCov",
    "draws_to_allow",
    "finite",
    "undefined_cautions",
    "undefined_matters",
    "undefined_share",
]


class StoredSampler(Stored):
    method: Method
    mixture: list[StoredArray]
    population: int
    levels: int

    @classmethod
    def of(cls, sampler: Sampler) -> Self:
        arrays = [m.shares, m.centres, m.scales, m.axes] if (m := sampler.mixture) else []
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
    scrambles: tuple[float, float] = (0, 0)

    @classmethod
    def of(cls, tally: Tally) -> Self:
        return cls(**vars(tally))

    def load(self) -> Tally:
        return Tally(**dict(self))


def too_much_work(plan: SamplingPlan) -> str | None:
    if plan.work > DIRECT_WORK * 1.001:
        return f"This is up to {plan.work / DIRECT_WORK:,.1f} times what the direct route samples."
    return None


def check_by_sampling(
    request: SamplingRequest, model: ReliabilityModel, cov: float
) -> tuple[SamplingCheck | None, list[Caution], int]:
    """A short run on a variant of the request's model, and its evaluations. None if nothing is random."""
    compiled = compile_model(model, need_random=False)
    if not compiled.size:
        return None, [], 0
    outcome = quick_check(compiled, request.undefined, request.seed, cov)
    return SamplingCheck.of(outcome), outcome.cautions, outcome.evaluations
