"""The size that each simulated life demands of a part, and the quantile of those that meets a target.

A life is run against a few sizes that are never rebuilt, and its demand is where its worst effect passes 1.
That is exact for a crest, and for rock whose damage is a power of its mass. So one simulation does the work
of a search. Sizes are the logarithm of a mass, or a crest level.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.breakwater.mound.failure_modes import CREST_SCALE, Check, MoundLives, mode_of
from waverisk.engine.breakwater.mound.mound import Part, Sizes, resized
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.pilot_run import run_pilot
from waverisk.engine.reliability.life_cycle.sampler import STRATA, LifeSampler

LIGHTEST, HEAVIEST = 10.0, 200_000.0  # kg
SIZING_STREAM = 2**33  # beyond those of the last simulation, which so judges the sizes afresh
FIRST_DRAWS, BATCH_DRAWS = 4, 32
# The masses around a guess, in ln. Between rungs three times as far apart, cubes came out 4 % too light.
RUNGS = np.linspace(-0.4, 0.4, 5)
COMMON = 0.1  # from this probability up, plain lives are as quick as importance sampling
COV, WORK, PILOT_WORK, MOST_ROUNDS = 0.06, 3e9, 8e8, 3


@dataclass(frozen=True)
class Needed:
    """A mass or a crest level that just meets its target, with its 95 % interval from sampling error."""

    value: float
    lower: float
    upper: float


def needed_sizes(lives: MoundLives, sizes: Sizes, parts: Sequence[Part], seed: int) -> dict[Part, Needed]:
    """The other sizes stay as they are. A mass is held between LIGHTEST and twice HEAVIEST."""
    targets, rng = lives.mound.targets, random_stream(seed, SIZING_STREAM, len(parts))
    masses = np.linspace(np.log(LIGHTEST), np.log(HEAVIEST), 7)
    ladders = {part: floats([0] if part == "overtopping" else masses) for part in parts}
    model = _model(lives, sizes, ladders)
    first = _demands(ladders, LifeSampler.plain(model).sample(model, rng, FIRST_DRAWS).histories.peak)
    guesses, found = {part: _guess(part, first[part], targets[part]) for part in parts}, dict[Part, Floats]()
    for _ in range(MOST_ROUNDS):
        found |= _quantiles(lives, sizes, guesses, rng, seed)
        # Far from its guess, a mass was extrapolated, and the importance sampling aimed astray.
        guesses = {
            part: _held(part, found[part][0])
            for part, guess in guesses.items()
            if abs(_held(part, found[part][0]) - guess) > (1.5 if part == "overtopping" else RUNGS[-1] + 0.05)
        }
        if not guesses:
            break
    return {part: Needed(*(_size(part, _held(part, each)) for each in found[part])) for part in parts}


def _size(part: Part, value: float) -> float:
    return value if part == "overtopping" else math.exp(value)


def _held(part: Part, value: float) -> float:
    ends = (-1e3, 1e3) if part == "overtopping" else (math.log(LIGHTEST), math.log(2 * HEAVIEST))
    return float(np.clip(value, *ends))


def _guess(part: Part, demands: Floats, probability: float) -> float:
    """The upper tail of a few lives, carried on as a normal one."""
    low, high = (_held(part, each) for each in np.quantile(demands, [0.7, 0.95], method="lower"))
    return _held(part, low + (high - low) * (-special.ndtri(probability) - 0.524) / (1.645 - 0.524))


def _model(
    lives: MoundLives, sizes: Sizes, ladders: Mapping[Part, Floats], limit: float = np.inf
) -> LifeModel:
    return lives.model(
        [
            Check(
                part,
                resized(sizes, part, _size(part, value)),
                replace(mode_of(lives.mound, part), limit=limit),
            )
            for part, ladder in ladders.items()
            for value in ladder
        ]
    )


def _demands(ladders: Mapping[Part, Floats], peaks: Floats) -> dict[Part, Floats]:
    """From the worst effect in each life, with a row for each rung of each ladder."""
    demands: dict[Part, Floats] = {}
    ends = np.cumsum([len(ladder) for ladder in ladders.values()])
    for (part, ladder), rows in zip(ladders.items(), np.split(peaks, ends[:-1]), strict=True):
        if part == "overtopping":
            demands[part] = floats(ladder[0] + CREST_SCALE * (rows[0] - 1))
            continue
        logs, life = np.log(np.clip(rows, 1e-30, 1e30)), np.arange(rows.shape[1])
        rung = np.clip((logs > 0).sum(axis=0) - 1, 0, len(ladder) - 2)
        fall = np.maximum(logs[rung, life] - logs[rung + 1, life], 1e-3)
        demands[part] = ladder[rung] + (ladder[1] - ladder[0]) * logs[rung, life] / fall
    return demands


def _quantiles(
    lives: MoundLives, sizes: Sizes, guesses: Mapping[Part, float], rng: np.random.Generator, seed: int
) -> dict[Part, Floats]:
    """For each part: the size, and the ends of its interval."""
    targets = lives.mound.targets
    ladders = {p: guess + (floats([0]) if p == "overtopping" else RUNGS) for p, guess in guesses.items()}
    model = _model(lives, sizes, ladders)
    sampler = LifeSampler.plain(model)
    if rare := {part: floats([guess]) for part, guess in guesses.items() if targets[part] < COMMON}:
        pilot = run_pilot(_model(lives, sizes, rare, 1), seed, min(targets.values()) / 5, PILOT_WORK)
        sampler = replace(pilot.sampler, thinning=None)
    peaks, weights = np.zeros((len(model.modes), 0)), np.zeros(0)
    while True:
        sampled = sampler.sample(model, rng, BATCH_DRAWS)
        peaks, weights = np.hstack([peaks, sampled.histories.peak]), np.append(weights, sampled.weights)
        found = {p: _quantile(each, weights, targets[p]) for p, each in _demands(ladders, peaks).items()}
        if max(cov for _, cov in found.values()) <= COV or len(weights) * model.life_cost() > WORK:
            return {part: ends for part, (ends, _) in found.items()}


def _quantile(demands: Floats, weights: Floats, probability: float) -> tuple[Floats, float]:
    """The demand that is exceeded with the probability and its interval, and the error of that
    probability."""
    order = np.argsort(-demands)
    shares = np.cumsum(weights[order]) / len(weights)

    def at(share: float) -> float:
        return float(demands[order[min(int(np.searchsorted(shares, share)), len(order) - 1)]])

    by_draw = (weights * (demands > at(probability))).reshape(-1, STRATA).mean(axis=1)
    cov = float(by_draw.std(ddof=1) / math.sqrt(len(by_draw))) / probability
    return floats([at(probability * math.exp(score * cov)) for score in (0, 1.96, -1.96)]), cov
