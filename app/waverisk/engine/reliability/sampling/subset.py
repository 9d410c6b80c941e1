"""Subset simulation (Au and Beck), with adaptive conditional sampling for its chains."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.form.limit_state import Margin

CHAIN_LENGTH = 8  # so each level keeps an eighth of the one before
MAX_LEVELS = 60
NARROW = 0.6  # a variable that the level confines to less than this takes shorter steps


@dataclass(frozen=True)
class Stratum:
    """The points that go no further than their level. The strata of a run are one weighted sample."""

    u: Floats
    values: Floats
    weight: float  # of each point
    stray: Floats  # undefined points that the chains proposed and rejected


def subset_run(
    margin: Margin, rng: np.random.Generator, population: int, levels: int, goal: float = 0
) -> Iterator[Stratum]:
    """One run down to `goal`, of at most `levels` levels. `population` is a multiple of the chain length."""
    chains = population // CHAIN_LENGTH
    u = standard_normals(rng, (population, margin.model.size))
    values, stray = margin.raw(u), u[:0]
    probability, scale = 1.0, 0.6
    for _ in range(levels - 1):
        settled = margin.settle(values)
        threshold = np.partition(settled, chains - 1)[chains - 1]
        if np.mean(settled <= threshold) > 0.5:  # a plateau: only what lies below it is progress
            threshold = np.nextafter(threshold, -np.inf)
        onward = settled <= threshold
        if threshold <= goal or not onward.any():
            break
        yield Stratum(u[~onward], values[~onward], probability / population, stray)
        probability *= float(onward.mean())
        seeds = np.resize(rng.permutation(np.flatnonzero(onward)), chains)
        u, values, stray, scale = _mcmc_steps(margin, rng, u[seeds], values[seeds], threshold, scale)
    yield Stratum(u, values, probability / population, stray)


def _mcmc_steps(
    margin: Margin, rng: np.random.Generator, u: Floats, values: Floats, threshold: float, scale: float
) -> tuple[Floats, Floats, Floats, float]:
    """Conditional sampling below the threshold. The proposal's scale aims at an acceptance rate of 44 %."""
    # Steps that followed the seeds' chance scatter would pull them inwards: a bias of 10 % in 100 variables.
    spread = u.std(axis=0)
    spread = np.where(spread < NARROW, np.maximum(spread, 0.05), 1)
    points, results, stray = [], [], []
    for _ in range(CHAIN_LENGTH):
        step = np.minimum(scale * spread, 1)
        proposed = np.sqrt(1 - step**2) * u + step * standard_normals(rng, u.shape)
        found = margin.raw(proposed)
        accepted = margin.settle(found) <= threshold
        u, values = np.where(accepted[:, None], proposed, u), np.where(accepted, found, values)
        points.append(u)
        results.append(values)
        stray.append(proposed[np.isnan(found) & ~accepted])
        scale = min(scale * float(np.exp(0.7 * (accepted.mean() - 0.44))), 20)
    return np.vstack(points), np.concatenate(results), np.vstack(stray), scale
