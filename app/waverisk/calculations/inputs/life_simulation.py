"""What the calculations that simulate whole lives share: stored state, chunks, and parts of the result."""

from abc import abstractmethod
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.framework.chunked import (
    ChunkedCalculation,
    Estimate,
    Plan,
    Progress,
    RequestT,
    ResultT,
    Stored,
    StoredArray,
)
from waverisk.engine.reliability.life_cycle.inspection import damage_growth
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Interval, Outcome
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler
from waverisk.engine.reliability.life_cycle.simulation import (
    DIRECT_WORK,
    Goal,
    Schedule,
    schedule_lives,
    simulate_chunk,
)
from waverisk.engine.reliability.life_cycle.storms import Thinning
from waverisk.engine.reliability.life_cycle.tally import LifeTally
from waverisk.engine.reliability.sampling.tally import reliability_index

LifeCov = Annotated[float, Field(ge=1e-4, le=0.2)]
DiscountRate = Annotated[float, Field(ge=0, le=1)]


class Expected(Model):
    """A mean over all lives."""

    value: float
    """The estimate."""
    lower: float
    """The lower end of its 95 % interval, from sampling error alone."""
    upper: float
    """The upper end of that interval."""

    @classmethod
    def of(cls, found: Interval) -> Self:
        return cls(value=found.value, lower=found.lower, upper=found.upper)


class ProbabilityByYear(Model):
    year: float
    """Years since construction."""
    probability: float
    """Of at least one failure by then."""
    lower: float
    """The lower end of its 95 % interval, from sampling error alone."""
    upper: float
    """The upper end of that interval."""


class FailureProbability(Model):
    """The risk that one structure runs in its life."""

    probability: float
    """Of at least one failure in the lifetime."""
    lower: float
    """The lower end of its 95 % interval, from sampling error alone."""
    upper: float
    """The upper end of that interval."""
    cov: float | None
    """The coefficient of variation of the estimate; null if no failure was seen."""
    beta: float | None
    """The reliability index of the lifetime, −Φ⁻¹(probability); null at probability 0 or 1."""
    by_year: list[ProbabilityByYear]
    """How the probability grows: each year, or in longer round steps that make at most 100 points."""


def failure_of(outcome: Outcome, column: int) -> FailureProbability:
    found = outcome.probability(column)
    return FailureProbability(
        probability=found.value,
        lower=found.lower,
        upper=found.upper,
        cov=found.cov,
        beta=reliability_index(found.value),
        by_year=[
            ProbabilityByYear(year=year, probability=each.value, lower=each.lower, upper=each.upper)
            for year, each in outcome.by_year(column)
        ],
    )


class DamageByYear(Model):
    """The summed damage of structures that are never repaired. It is held at the level of failure."""

    year: float
    """Years since construction."""
    low: float
    """The damage that 90 % of lives have reached by then, from a few hundred lives."""
    median: float
    """The damage that half of the lives have reached."""
    high: float
    """The damage that the worst 10 % of lives have reached."""


def damage_of(
    model: LifeModel, mode: int, seed: int, limit: float = 1, exponent: float = 1
) -> list[DamageByYear]:
    """The effect of the mode is (damage / limit) to the power of `exponent`."""
    years, levels = damage_growth(model, mode, (0.1, 0.5, 0.9), seed)
    return [
        DamageByYear(year=year, low=low, median=median, high=high)
        for year, low, median, high in zip(years, *limit * levels ** (1 / exponent), strict=True)
    ]


class LifePlan(Plan):
    goal: Goal
    seed: int
    centres: StoredArray
    shares: StoredArray
    thinning: tuple[StoredArray, float, int] | None
    chunk_draws: int
    work: float
    """Nanoseconds if every chunk runs."""
    span: tuple[float, float] = (0, 1)
    """The part of the whole calculation's progress that this round covers."""

    @property
    def schedule(self) -> Schedule:
        sampler = LifeSampler(self.centres, self.shares, Thinning(*self.thinning) if self.thinning else None)
        return Schedule(sampler, self.chunks, self.chunk_draws, self.work)


def round_fields(
    model: LifeModel, goal: Goal, seed: int, work: float = DIRECT_WORK, *, may_grow: bool = True
) -> dict[str, Any]:
    """Runs the pilot, and gives the fields of a `LifePlan`."""
    schedule = schedule_lives(model, goal, seed, work, may_grow=may_grow)
    sampler, thinning = schedule.sampler, schedule.sampler.thinning
    return {
        "chunks": schedule.chunks,
        "goal": goal,
        "seed": seed,
        "centres": sampler.centres,
        "shares": sampler.shares,
        "thinning": (thinning.direction, thinning.share, thinning.ratio) if thinning else None,
        "chunk_draws": schedule.chunk_draws,
        "work": schedule.work,
    }


class StoredLifeTally(Stored):
    draws: int
    sums: StoredArray
    cost_products: StoredArray
    example: StoredArray

    @classmethod
    def of(cls, tally: LifeTally) -> Self:
        return cls(**vars(tally))

    def load(self) -> LifeTally:
        return LifeTally(**dict(self))


LifePlanT = TypeVar("LifePlanT", bound=LifePlan)


class LifeRounds(
    ChunkedCalculation[RequestT, LifePlanT, StoredLifeTally, ResultT], Generic[RequestT, LifePlanT, ResultT]
):
    """Each round simulates the lives of one model until its goal is met."""

    tally_type = StoredLifeTally

    @abstractmethod
    def life_model(self, request: RequestT, plan: LifePlanT) -> LifeModel: ...

    @abstractmethod
    def conclude(self, request: RequestT, plan: LifePlanT, outcome: Outcome) -> ResultT | LifePlanT: ...

    def running_estimate(self, plan: LifePlanT) -> tuple[str, int] | None:
        """The name in the result, and the column, of the probability that a job shows while it runs."""
        return None

    def chunk(self, request: RequestT, plan: LifePlanT, index: int) -> StoredLifeTally:
        return StoredLifeTally.of(
            simulate_chunk(self.life_model(request, plan), plan.schedule, plan.seed, index)
        )

    def merge(self, total: StoredLifeTally, part: StoredLifeTally) -> StoredLifeTally:
        return StoredLifeTally.of(total.load() + part.load())

    def progress(self, request: RequestT, plan: LifePlanT, total: StoredLifeTally, merged: int) -> Progress:
        outcome, estimate = self._outcome(request, plan, total), None
        if shown := self.running_estimate(plan):
            found = outcome.probability(shown[1])
            estimate = Estimate(quantity=shown[0], value=found.value, lower=found.lower, upper=found.upper)
        done, (start, end) = plan.goal.share_done(outcome), plan.span
        return Progress(start + (end - start) * max(done, merged / plan.chunks), estimate, enough=done >= 1)

    def finish(self, request: RequestT, plan: LifePlanT, total: StoredLifeTally) -> ResultT | LifePlanT:
        return self.conclude(request, plan, self._outcome(request, plan, total))

    def too_long(self, request: RequestT, plan: LifePlanT) -> str | None:
        if plan.work > DIRECT_WORK * 1.001:
            return f"This is up to {plan.work / DIRECT_WORK:,.1f} times what the direct route simulates."
        return None

    def _outcome(self, request: RequestT, plan: LifePlanT, total: StoredLifeTally) -> Outcome:
        return Outcome(self.life_model(request, plan), plan.schedule.sampler, total.load())
