"""How much to sample, in chunks of what size, and when to stop."""

import math
from dataclasses import dataclass

from waverisk.engine.arrays import random_stream
from waverisk.engine.reliability.sampling.pilot_run import Pilot, Survey
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.tally import FAILURE, HITS, SampledProbability, Tally

CHUNK_WORK = 5e8  # nanoseconds, by the model's cost
LEAST_POINTS = 4000  # in a chunk
LEAST_FAILURES = 100  # before a variance is trusted to stop on
LEAST_RUNS = 16


@dataclass(frozen=True)
class Schedule:
    draws: int  # at most
    chunk_draws: int

    @property
    def chunks(self) -> int:
        return -(-self.draws // self.chunk_draws)

    def draws_in(self, index: int) -> int:
        return min(self.chunk_draws, self.draws - index * self.chunk_draws)


def schedule(pilot: Pilot, draws: float, cov: float | None) -> Schedule:
    """With a target, a chunk is a fraction of what the pilot expects, so that little is drawn in excess."""
    size = CHUNK_WORK / pilot.cost
    if cov:
        size = min(size, max(pilot.draws_for(cov) / 5, LEAST_POINTS / pilot.points))
    return Schedule(max(int(draws), 2 if pilot.points > 1 else 1), max(math.ceil(size), 1))


def precise_enough(sampler: Sampler, tally: Tally, estimate: SampledProbability, cov: float) -> bool:
    least = LEAST_RUNS if sampler.method == "subset" else LEAST_FAILURES
    return estimate.cov is not None and estimate.cov <= cov and tally.sums[HITS, FAILURE] >= least


def quick_estimate(survey: Survey, cov: float, work: float) -> tuple[Pilot, Tally, SampledProbability]:
    """The best sampler, run here and now to this precision, or until the work in nanoseconds is spent."""
    pilot, policy = survey.choose(None, cov), survey.margin.policy
    plan = schedule(pilot, (work if pilot.probability else work / 50) / pilot.cost, cov)
    tally = None
    for index in range(plan.chunks):
        part = pilot.sampler.sample(
            survey.model, policy, random_stream(survey.seed, 1, index), plan.draws_in(index)
        )
        tally = tally + part if tally else part
        estimate = pilot.sampler.estimator(policy)(tally.draws, tally.sums)
        if precise_enough(pilot.sampler, tally, estimate, cov):
            break
    assert tally
    return pilot, tally, estimate
