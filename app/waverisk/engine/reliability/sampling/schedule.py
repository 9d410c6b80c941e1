"""How much to sample, in chunks of what size, and when to stop."""

import math
from dataclasses import dataclass, field
from typing import Self

from waverisk.engine.arrays import Floats
from waverisk.engine.reliability.sampling.adaptation import SOBOL_GAIN, Pilot
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.tally import FAILURE, HITS, SampledProbability, Tally

DEFAULT_COV = 0.02
MAX_SAMPLES = 10**12
DIRECT_WORK = 1.2e10  # nanoseconds by the model's cost, as is all work
CHUNK_WORK = 5e8
LEAST_POINTS = 4000  # in a chunk
LEAST_FAILURES = 100  # before a variance is trusted to stop on
LEAST_RUNS = 16
LEAST_SCRAMBLES = 24


@dataclass(frozen=True)
class Schedule:
    draws: int  # at most
    chunk_draws: int

    @property
    def chunks(self) -> int:
        return -(-self.draws // self.chunk_draws)

    def draws_in(self, index: int) -> int:
        return min(self.chunk_draws, self.draws - index * self.chunk_draws)


@dataclass(frozen=True)
class SamplingRound(Schedule):
    """All that the chunks of one round share."""

    sampler: Sampler
    cov: float | None  # at which to stop
    work: float  # if every chunk runs
    spent: int  # evaluations before this round
    levels: list[Floats] = field(default_factory=list)  # of each exceedance curve

    @classmethod
    def of(cls, pilot: Pilot, draws: float, cov: float | None, spent: int) -> Self:
        chunks = schedule(pilot, draws, cov)
        return cls(chunks.draws, chunks.chunk_draws, pilot.sampler, cov, int(draws) * pilot.cost, spent)

    @property
    def too_long(self) -> str | None:
        """Why this is more than a direct route takes on, if it is."""
        if self.work > DIRECT_WORK * 1.001:
            return f"This is up to {self.work / DIRECT_WORK:,.1f} times what the direct route samples."
        return None

    def precise_enough(self, tally: Tally, found: SampledProbability) -> bool:
        least = LEAST_RUNS if self.sampler.method == "subset" else LEAST_FAILURES
        if self.cov is None or found.cov is None or 0 < tally.scrambles[0] < LEAST_SCRAMBLES:
            return False
        return found.cov <= self.cov and bool(tally.sums[HITS, FAILURE] >= least)

    def share_done(self, found: SampledProbability, merged: int) -> float:
        towards_target = (self.cov / found.cov) ** 2 if self.cov and found.cov else 0
        return min(max(merged / self.chunks, towards_target), 1)


@dataclass(frozen=True)
class RunProgress:
    share: float  # of the whole calculation, 0 to 1
    enough: bool  # the round may end here
    estimate: tuple[float, float, float] | None = None  # the answer so far, and its 95 % interval


def schedule(pilot: Pilot, draws: float, cov: float | None) -> Schedule:
    """With a target, a chunk is a fraction of what the pilot expects, so that little is drawn in excess."""
    size = CHUNK_WORK / pilot.cost
    if cov:
        least = LEAST_RUNS / 2 if pilot.sampler.method == "subset" else LEAST_POINTS
        size = min(size, max(pilot.draws_for(cov) / 5, least))
    if scramble := pilot.sampler.scramble:
        return Schedule(*(max(int(count // scramble), 1) * scramble for count in (draws, size)))
    return Schedule(max(int(draws), 2 if pilot.points > 1 else 1), max(math.ceil(size), 1))


def draws_to_allow(pilot: Pilot, cov: float, work: float) -> float:
    """What fits in the work. A target that needs far more gets it, and with that becomes a job."""
    affordable, needed = work / pilot.cost, pilot.draws_for(cov)
    if pilot.sampler.scramble:  # their gain is expected, and not measured
        needed *= SOBOL_GAIN
    if cov < DEFAULT_COV and affordable < needed < math.inf:
        return min(4 * needed, MAX_SAMPLES / pilot.points)
    return affordable if pilot.probability or pilot.sampler.method == "crude" else affordable / 10


def crude_samples(probability: float, cov: float = 0.05) -> float:
    """The sample size of crude sampling, n = (1/p − 1)/cov², from the variance of a binomial share.

    At a `cov` of 0.05 it is n = 400·(1/p − 1), eq. 4.19 of Tsimopoulou (2010). For 0 < p < 1.
    """
    # Without the allowance, rounding error would turn an exact 3,600 into 3,601.
    return float(math.ceil((1 - probability) / (probability * cov**2) * (1 - 1e-14)))


def crude_cov(probability: float, samples: float) -> float:
    """The inverse of `crude_samples`: cov = √((1 − p)/(p·n))."""
    return math.sqrt((1 - probability) / (probability * samples))
