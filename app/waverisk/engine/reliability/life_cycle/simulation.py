"""How many lives to simulate, in chunks of what size, and when to stop."""

import math
from dataclasses import dataclass
from typing import Literal

from waverisk.engine.arrays import random_stream
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Interval, Outcome
from waverisk.engine.reliability.life_cycle.pilot_run import PILOT_WORK, run_pilot
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler
from waverisk.engine.reliability.life_cycle.tally import LifeTally, tally_lives

DEFAULT_COV = 0.02
DIRECT_WORK = 8e9  # nanoseconds, by the model's cost
CHUNK_WORK = 5e8
UNSEEN_WORK = 4e8  # for what has not happened once
LEAST_DRAWS = 32  # before a variance is trusted to stop on
LEAST_FULL_LIVES = 256
TRUSTED_COV = 0.1  # the variance of a rougher estimate is too uncertain to stop on
MOST_DRAWS = 10**10

Quantity = Literal["probability", "repairs", "cost"]


@dataclass(frozen=True)
class Goal:
    """The coefficient of variation to reach in some quantities of some columns, by default of all."""

    cov: float = DEFAULT_COV
    columns: tuple[int, ...] | None = None
    negligible: float = 0.0  # a probability that is surely below this needs no more precision
    quantities: tuple[Quantity, ...] = ("probability",)
    least_draws: int = 0  # whatever the precision

    def met_by(self, found: Interval) -> bool:
        return self._share(found, self.negligible) >= 1

    def share_done(self, outcome: Outcome) -> float:
        """Of the draws that the goal needs. It is met at 1."""
        unseen = outcome.tally.draws * outcome.sampler.draw_cost(outcome.model) / UNSEEN_WORK
        shares = [
            self._share(getattr(outcome, name)(column), self.negligible * (name == "probability"), unseen)
            for column in self.columns or range(outcome.model.columns)
            for name in self.quantities
        ]
        return min(outcome.tally.draws / self.least(outcome.sampler), 1, *shares)

    def least(self, sampler: LifeSampler) -> int:
        return max(LEAST_DRAWS, LEAST_FULL_LIVES // sampler.full_lives, self.least_draws)

    def _share(self, found: Interval, negligible: float, unseen: float = 0) -> float:
        precision = unseen if found.cov is None else (min(self.cov, TRUSTED_COV) / max(found.cov, 1e-12)) ** 2
        return 1 if found.upper < negligible else precision


@dataclass(frozen=True)
class Schedule:
    sampler: LifeSampler
    chunks: int  # at most
    chunk_draws: int
    work: float  # nanoseconds if every chunk runs


def schedule_lives(
    model: LifeModel, goal: Goal, seed: int, work: float = DIRECT_WORK, *, may_grow: bool = False
) -> Schedule:
    """What fits in the work. With `may_grow`, a goal tighter than the default gets all that it needs."""
    pilot = run_pilot(model, seed, goal.negligible, min(PILOT_WORK, work / 2))
    cost, least = pilot.sampler.draw_cost(model), goal.least(pilot.sampler)
    variances = []
    for column in goal.columns or range(model.columns):
        mode = max(model.modes_of(column), key=pilot.probabilities.__getitem__)
        if goal.quantities and pilot.probabilities[mode] > goal.negligible:
            variances.append(float(pilot.variances[mode]))
    needed = max(max(variances, default=0) / min(goal.cov, TRUSTED_COV) ** 2, least)
    # Where the pilot found no failure, more lives only lower the upper bound.
    draws = work / cost if variances else 0 if pilot.negligible else min(work, UNSEEN_WORK) / cost
    if may_grow and goal.cov < DEFAULT_COV and draws < needed and variances:
        draws = min(4 * needed, MOST_DRAWS)
    draws = max(draws, least)
    chunk_draws = max(int(min(max(needed / 5, least, draws / 2000), CHUNK_WORK / cost, draws)), 1)
    chunks = max(int(draws / chunk_draws), math.ceil(least / chunk_draws))
    return Schedule(pilot.sampler, chunks, chunk_draws, chunks * chunk_draws * cost)


def simulate_chunk(model: LifeModel, schedule: Schedule, seed: int, index: int) -> LifeTally:
    return tally_lives(model, schedule.sampler, random_stream(seed, index), schedule.chunk_draws)


def simulate(model: LifeModel, goal: Goal, seed: int = 0, work: float = DIRECT_WORK) -> Outcome:
    """Here and now, until the goal is met or the work in nanoseconds is spent."""
    schedule = schedule_lives(model, goal, seed, work)
    outcome = Outcome(model, schedule.sampler, simulate_chunk(model, schedule, seed, 0))
    for index in range(1, schedule.chunks):
        if goal.share_done(outcome) >= 1:
            break
        outcome = Outcome(
            model, schedule.sampler, outcome.tally + simulate_chunk(model, schedule, seed, index)
        )
    return outcome
