"""What a simulation of lives keeps: sums over independent draws, which add up in constant memory."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.reliability.life_cycle.histories import (
    DISCOUNTED_FAILURES,
    DISCOUNTED_REPAIRS,
    Histories,
)
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler, SampledLives

# A column's quantities are the four counts of a history, its cost, and the probability at each checkpoint.
COST, FIRST_CHECKPOINT = 4, 5
UNDEFINED, WEIGHT = -2, -1  # these two follow the quantities of all columns
BATCH_NUMBERS = 500_000  # held for the lives of a batch


@dataclass(frozen=True)
class LifeTally:
    draws: int
    sums: (
        Floats  # for each quantity, the sums over the draws of: it, its square, and it times the mean weight
    )
    cost_products: Floats  # the sums of products of the columns' costs
    example: Floats  # the life scores, storm scores and date of an undefined effect, or empty

    def __add__(self, later: "LifeTally") -> "LifeTally":
        return LifeTally(
            self.draws + later.draws,
            self.sums + later.sums,
            self.cost_products + later.cost_products,
            self.example if len(self.example) else later.example,
        )


def tally_lives(model: LifeModel, sampler: LifeSampler, rng: np.random.Generator, draws: int) -> LifeTally:
    per_life = 4 * (model.life_size + model.storm_size) + 12 * model.columns + 2 * len(sampler.shares) + 20
    batch = max(BATCH_NUMBERS // (per_life * max(sampler.full_lives, sampler.coarse_lives)), 1)
    total = _batch(model, sampler, rng, min(batch, draws))
    while total.draws < draws:
        total += _batch(model, sampler, rng, min(batch, draws - total.draws))
    return total


def _batch(model: LifeModel, sampler: LifeSampler, rng: np.random.Generator, draws: int) -> LifeTally:
    full = sampler.sample(model, rng, draws, sampler.full_lives)
    means, example = draw_means(model, full.histories, full.weights, draws), _example(full)
    if full.coarse:
        # Two levels: many coarse lives, and the mean of what the mild storms change in a few full ones.
        coarse = sampler.sample(model, rng, draws, sampler.coarse_lives, coarse=True)
        means -= draw_means(model, full.coarse, full.weights, draws)
        means += draw_means(model, coarse.histories, coarse.weights, draws)
        example = example if len(example) else _example(coarse)
    costs = means[:, COST : UNDEFINED : FIRST_CHECKPOINT + len(model.checkpoints)]
    sums = np.array([means.sum(axis=0), np.einsum("ij,ij->j", means, means), means[:, WEIGHT] @ means])
    return LifeTally(draws, sums, costs.T @ costs, example)


def draw_means(model: LifeModel, histories: Histories, weights: Floats, draws: int) -> Floats:
    """A row for each draw, with the weighted mean of every quantity over its lives."""
    strata, points, modes = len(weights) // draws, len(model.checkpoints), len(model.modes)
    weights = weights / strata
    by_draw = weights.reshape(draws, strata)
    means = np.zeros((draws, model.columns, FIRST_CHECKPOINT + points))
    means[:, :modes, :COST] = np.einsum(
        "mcds,ds->dmc", histories.counts.reshape(modes, 4, draws, -1), by_draw
    )
    for count, price in ((DISCOUNTED_FAILURES, "failure_cost"), (DISCOUNTED_REPAIRS, "repair_cost")):
        means[:, :modes, COST] += means[:, :modes, count] * [getattr(mode, price) for mode in model.modes]
    for column in range(model.columns):
        members = list(model.modes_of(column))
        first = histories.first_failure[members].min(axis=0)
        failed = np.flatnonzero(first < np.inf)
        point = np.minimum(np.ceil(first[failed] / model.checkpoints[0]).astype(np.int64), points)
        cells = failed // strata * points + np.maximum(point - 1, 0)
        failures = np.bincount(cells, weights[failed], draws * points).reshape(draws, points)
        means[:, column, FIRST_CHECKPOINT:] = failures.cumsum(axis=1)
        means[:, column, :FIRST_CHECKPOINT] = means[:, members, :FIRST_CHECKPOINT].sum(axis=1)
    undefined = (by_draw * histories.undefined.reshape(draws, strata)).sum(axis=1)
    return np.column_stack([means.reshape(draws, -1), undefined, by_draw.sum(axis=1)])


def _example(sampled: SampledLives) -> Floats:
    if not sampled.histories.undefined_storm:
        return np.zeros(0)
    life, storm = sampled.histories.undefined_storm
    return np.concatenate([sampled.scores[:, life], storm])
