"""Small runs that show how lives go: the storms that decide, and the growth of damage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, random_stream
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, some_lives
from waverisk.engine.reliability.life_cycle.pilot_run import PILOT_STREAM
from waverisk.engine.reliability.life_cycle.sampler import STRATA, LifeSampler, blocks
from waverisk.engine.reliability.life_cycle.storms import annual_storms, poisson_storms

WORK = 1.5e7  # nanoseconds
DECIDING_LIVES = 201


@dataclass(frozen=True)
class DecidingStorms:
    """Equally likely failing lives, each with its worst storm, in the shapes that `effects` takes."""

    life: Lives
    life_scores: Floats
    storm_scores: Floats
    years: Floats
    failing: bool  # False if no life failed, so that these are only the worst ones

    def medians(self, values: Mapping[str, Numbers]) -> dict[str, float]:
        """Of quantities in these storms, by name. Those that mostly have no finite value are left out."""
        middles = {name: np.sort(value, axis=None)[np.size(value) // 2] for name, value in values.items()}
        return {name: float(middle) for name, middle in middles.items() if np.isfinite(middle)}


@np.errstate(all="ignore")
def deciding_storms(model: LifeModel, sampler: LifeSampler, mode: int, seed: int = 0) -> DecidingStorms:
    rng = random_stream(seed, PILOT_STREAM, 1)
    draws = (
        int(
            np.clip(
                WORK / model.life_cost(), 128 + 32 * len(sampler.shares), 512 * max(len(sampler.shares), 1)
            )
        )
        // STRATA
    )
    sampled = replace(sampler, thinning=None).sample(model, rng, draws, keep_worst=True)
    histories = sampled.histories
    assert histories.worst is not None
    failed = np.flatnonzero(histories.first_failure[mode] < np.inf)
    pool = failed if len(failed) else np.argsort(-histories.peak[mode])[: len(sampled.weights) // 20]
    weights = sampled.weights[pool] + 1e-300
    chosen = rng.choice(pool, DECIDING_LIVES, p=weights / weights.sum())
    scores, worst = sampled.scores[:, chosen], histories.worst[mode][:, chosen]
    return DecidingStorms(model.lives(scores), scores, worst[:-1, None], worst[-1:], bool(len(failed)))


@np.errstate(all="ignore")
def damage_growth(
    model: LifeModel, mode: int, quantiles: Sequence[float], seed: int = 0
) -> tuple[Floats, Floats]:
    """The checkpoints, and at each the quantiles of a summed effect: unrepaired, and at most its limit.

    They come from 200 to 2,000 plain lives, which is enough for a plot from the 10 % to the 90 % quantile.
    """
    rng, points = random_stream(seed, PILOT_STREAM, 2), model.checkpoints
    size, limit = int(np.clip(2 * WORK / model.life_cost(), 200, 2000)), model.modes[mode].limit
    lives = model.lives(standard_normals(rng, (model.life_size, size)))
    if model.events_per_year is None:
        counts = np.full(size, int(model.storms))
    else:
        counts = rng.poisson(model.rates(lives) * model.years if model.rates else model.storms, size)
    sums = np.zeros((size, len(points)))
    for places in blocks(model, counts):
        if model.events_per_year is None:
            storms = annual_storms(rng, model.storm_size, len(places), model.years)
        else:
            storms = poisson_storms(rng, model.storm_size, counts[places], model.years)
        effects = model.effects(some_lives(lives, places), storms.scores, storms.years)
        effect = next(each for index, each in enumerate(effects) if index == mode)
        cells = np.arange(len(places)) * len(points) + np.searchsorted(points, storms.years)
        amounts = np.where(storms.real, np.maximum(np.fmin(effect, limit), 0), 0)
        sums[places] = np.bincount(cells.ravel(), amounts.ravel(), sums[places].size).reshape(len(places), -1)
    return points, np.quantile(np.minimum(sums.cumsum(axis=1), limit), quantiles, axis=0)
