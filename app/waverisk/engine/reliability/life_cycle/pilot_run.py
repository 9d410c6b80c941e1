"""Short runs that aim the importance sampling by the cross-entropy method, and decide on thinning.

None of their lives enters an estimate, so a poor choice here costs time and never biases the answer.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats, random_stream
from waverisk.engine.reliability.life_cycle.histories import REPAIRS, Histories
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.sampler import STRATA, LifeSampler, SampledLives, coarse_cost
from waverisk.engine.reliability.life_cycle.storms import Thinning

PILOT_STREAM = 2**32  # beyond any chunk's
PILOT_WORK = 1.5e9  # nanoseconds
MOST_ROUNDS = 14
MOST_COMPONENTS = 12
SAME_CENTRE = 0.7  # standard deviations
RARE = 2e-3  # below this, plain lives no longer guard against a failure region that the pilot missed
SMALLEST = 1e-18  # the probability at which the search for failures ends
MILDER = 0.7  # of the worst storm's scores
MANY_STORMS = 10
LEAST_THINNED_STORMS = 60


@dataclass(frozen=True)
class Pilot:
    sampler: LifeSampler
    probabilities: Floats  # rough, of each mode
    variances: Floats  # of each mode, rough: the squared coefficient of variation of one draw, or infinite
    negligible: bool  # whether every mode was followed to below the negligible probability


@dataclass(frozen=True)
class _Aim:
    """What one round says about one mode."""

    centres: list[Floats]
    shares: list[float]
    probability: float  # of failure, or of the level reached on the way to it
    level: float
    reached: bool


def run_pilot(model: LifeModel, seed: int, negligible: float = 0.0, work: float = PILOT_WORK) -> Pilot:
    rng, sampler = random_stream(seed, PILOT_STREAM), LifeSampler.plain(model)
    guides = [index for index, mode in enumerate(model.modes) if mode.guides]
    levels: dict[int, list[float]] = {index: [] for index in guides}
    known_points: list[Floats] | None = None
    spent = 0.0
    for done in range(1, MOST_ROUNDS + 1):
        draws = _round_draws(model, sampler, work)
        sampled = sampler.sample(model, rng, draws, keep_worst=True)
        spent += draws * STRATA * model.life_cost()
        aims = {index: _aim(model, sampled, index, len(sampler.shares)) for index in guides}
        for index, aim in aims.items():
            levels[index].append(aim.level)
        lost = [i for i, aim in aims.items() if not aim.reached and _hopeless(aim, levels[i], negligible)]
        wanted = [aim for index, aim in aims.items() if index not in lost]
        settled = all(aim.reached for aim in wanted)
        rarest = min((0 if index in lost else aim.probability for index, aim in aims.items()), default=1)
        if known_points is None and rarest < RARE and model.design_points and (settled or spent > work / 2):
            known_points = _relevant(model, model.design_points(), rarest)
            settled = settled and not known_points
        last, sampler = sampler, _mixture(model, wanted, known_points or [])
        if (settled and (done > 1 or not len(sampler.shares))) or spent > work:
            break
        if not lost:  # only full lives bound the probability of a mode that is never seen to fail
            sampler = replace(sampler, thinning=_thinning_to_try(model, sampler))
    failed = (sampled.histories.first_failure < np.inf) * sampled.weights
    probabilities = failed.mean(axis=1)
    # Stratification takes away about a third of the variance.
    spread = 0.7 * failed.var(axis=1) / np.maximum(probabilities, 1e-150) ** 2
    variances = np.where(probabilities > 0, spread / STRATA, np.inf)
    remote = all(aim.probability < negligible for aim in aims.values())
    thinning, factor = (None, 1.0) if lost else _judge_thinning(model, last, sampled, guides)
    return Pilot(replace(sampler, thinning=thinning), probabilities, variances * factor, remote)


def _round_draws(model: LifeModel, sampler: LifeSampler, work: float) -> int:
    size = model.life_size + model.storm_size
    lives = max(384, 16 * size, min(4e6 / model.life_cost(), 2048)) * max(1, len(sampler.shares) / 2)
    affordable = min(work / 5 / model.life_cost(), 4e6 / ((size + 8) * len(model.modes)))
    return int(max(min(lives, affordable), 128)) // STRATA


def _hopeless(aim: _Aim, levels: list[float], negligible: float) -> bool:
    stalled = len(levels) > 3 and not max(levels[-3:]) > max(levels[:-3])
    return stalled or aim.probability < max(negligible / 10, SMALLEST)


def _aim(model: LifeModel, sampled: SampledLives, mode: int, components: int) -> _Aim:
    """The centres of the lives that fail or, while those are few, of the lives that come nearest."""
    histories, size = sampled.histories, len(sampled.weights)
    assert histories.worst is not None
    wanted = max(int(size / (10 * max(1, components / 2))), 16)
    elite = np.flatnonzero(histories.first_failure[mode] < np.inf)
    if not (reached := len(elite) >= wanted // 2):
        elite = np.argpartition(-histories.peak[mode], wanted)[:wanted]
        peaks = histories.peak[mode, elite]
        if (above := peaks > peaks.min()).any():  # where the effect has steps, leave the lowest behind
            elite = elite[above]
    level, weights = float(histories.peak[mode, elite].min()), sampled.weights[elite]
    points = np.vstack([sampled.scores[:, elite], histories.worst[mode][:-1, elite]]).T
    centres, shares = [], []
    for members in _clusters(points, np.arange(len(elite))):
        centres.append(_centre(points[members], weights[members]))
        shares.append(math.sqrt(weights[members].sum()) + 1e-150)
    if model.modes[mode].accumulates and model.storms >= MANY_STORMS:
        # A sum also fails with no outstanding storm, and such lives would otherwise weigh too much.
        milder = np.repeat([1.1, MILDER], [model.life_size, model.storm_size])
        centres, shares = [*centres, *(centre * milder for centre in centres)], shares * 2
    return _Aim(centres, [share / sum(shares) for share in shares], weights.sum() / size, level, reached)


def _clusters(points: Floats, members: Integers, depth: int = 3) -> list[Integers]:
    """Split along the widest axis while that is clearly wider than one normal cloud."""
    if depth and len(members) >= 8 and 0 < points.shape[1] < 2 * len(members):
        offsets = points[members] - points[members].mean(axis=0)
        variances, axes = np.linalg.eigh(offsets.T @ offsets / len(members))
        if math.sqrt(max(variances[-1], 0)) > 1.35 + math.sqrt(points.shape[1] / len(members)):
            side = offsets @ axes[:, -1] > 0
            return [
                *_clusters(points, members[side], depth - 1),
                *_clusters(points, members[~side], depth - 1),
            ]
    return [members]


def _centre(points: Floats, weights: Floats) -> Floats:
    """The weighted mean. Capped weights and a shrinking of what is only noise keep it steady."""
    weights = np.minimum(weights, np.sort(weights)[int(0.9 * (len(weights) - 1))]) + 1e-300
    weights = weights / weights.sum()
    mean, noise = weights @ points, weights @ weights
    if len(mean) * noise > 0.1:
        mean = mean * np.maximum(1 - math.log(len(mean) + 1) * noise / np.maximum(mean**2, 1e-100), 0)
    return floats(mean * min(1, 12 / max(float(np.linalg.norm(mean)), 1e-100)))


def _relevant(model: LifeModel, points: Floats, probability: float) -> list[Floats]:
    """The design points of one storm that could add noticeably to the lifetime probability."""
    bounds = special.ndtr(-np.linalg.norm(points, axis=1)) * max(model.storms, 1)
    order = np.argsort(-bounds)[:MOST_COMPONENTS]
    return [points[index] for index in order if bounds[index] > max(1e-3 * probability, SMALLEST)]


def _mixture(model: LifeModel, aims: list[_Aim], known_points: list[Floats]) -> LifeSampler:
    rare = [aim for aim in aims if not (aim.reached and aim.probability > 0.5)]
    parts = [
        (centre, share * (1 if aim.reached else 3))
        for aim in rare
        for centre, share in zip(aim.centres, aim.shares, strict=True)
    ]
    parts += [(point, 0.5 / math.sqrt(len(known_points))) for point in known_points]
    if not parts:
        return LifeSampler.plain(model)
    distance = SAME_CENTRE
    while len(merged := _merged(parts, distance)) > MOST_COMPONENTS + len(known_points):
        distance *= 1.3
    shares = np.sqrt([share for _, share in merged])
    common = len(rare) < sum(mode.guides for mode in model.modes) or any(
        mode.repair_at for mode in model.modes
    )
    plain_share = 0.375 if common else 0.125
    return LifeSampler(np.array([centre for centre, _ in merged]), shares / shares.sum() * (1 - plain_share))


def _merged(parts: list[tuple[Floats, float]], distance: float) -> list[tuple[Floats, float]]:
    groups: list[list[tuple[Floats, float]]] = []
    for part in parts:
        near = next((group for group in groups if np.linalg.norm(group[0][0] - part[0]) < distance), None)
        if near is None:
            groups.append(near := [])
        near.append(part)
    return [(np.mean([centre for centre, _ in group], axis=0), sum(s for _, s in group)) for group in groups]


def _thinning_to_try(model: LifeModel, sampler: LifeSampler) -> Thinning | None:
    """Thinning needs many storms, and one direction in which they are severe for every mode."""
    if model.events_per_year is None or model.storms < LEAST_THINNED_STORMS or not len(sampler.shares):
        return None
    shifts = sampler.centres[:, model.life_size :]
    direction = sampler.shares @ shifts
    direction /= max(float(np.linalg.norm(direction)), 1e-100)
    if not (shifts @ direction > np.maximum(0.9 * np.linalg.norm(shifts, axis=1), 1)).all():
        return None
    severe = max(8, model.storms / 16) if any(mode.accumulates for mode in model.modes) else 5
    return Thinning(direction, severe / model.storms, 1)


def _judge_thinning(
    model: LifeModel, sampler: LifeSampler, sampled: SampledLives, guides: list[int]
) -> tuple[Thinning | None, float]:
    """The thinning that pays, if any does, and its factor on the variance of a draw."""
    if not (sampler.thinning and sampled.coarse):
        return None, 1.0

    def quantities(histories: Histories) -> Floats:
        repairs = [
            index for index in guides if model.modes[index].repair_at or model.modes[index].failure_cost
        ]
        rows = [histories.first_failure[guides] < np.inf, histories.counts[repairs, REPAIRS]]
        return floats(np.vstack(rows) * sampled.weights)

    full, coarse = quantities(sampled.histories), quantities(sampled.coarse)
    seen = full.var(axis=1) > 0
    if not seen.any():
        return None, 1.0
    # Half a life is added to those in which the mild storms were seen to decide.
    unseen = 0.5 * np.square(full).mean(axis=1) / np.maximum((full > 0).sum(axis=1), 1)
    correction = float(
        ((np.square(full - coarse).mean(axis=1) + unseen)[seen] / full.var(axis=1)[seen]).max()
    )
    saving = coarse_cost(model, sampler.thinning) / model.life_cost()
    work = {
        ratio: (1 + 1.5 * ratio * correction) * (saving + (1 + saving) / ratio)
        for ratio in (4, 8, 16, 32, 64)
    }
    ratio = min(work, key=work.__getitem__)
    if work[ratio] > 0.7:
        return None, 1.0
    return replace(sampler.thinning, ratio=ratio), (1 + 1.5 * ratio * correction) / 2
