"""The size at which a mode has a given lifetime probability. A larger size must be safer."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import interpolate, optimize, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Interval, Outcome
from waverisk.engine.reliability.life_cycle.simulation import Goal, simulate

CANDIDATES = 5
MOST_ROUNDS = 8
NEAR = 0.6  # the reliability index may differ by this much between the two candidates around the answer


@dataclass(frozen=True)
class Size:
    value: float
    lower: float  # of the 95 % interval, from sampling error alone
    upper: float
    bound: Literal["lower", "upper"] | None = None  # the end of the range beyond which the answer lies


def crossing(sizes: Sequence[float], found: Sequence[Interval], probability: float) -> Size:
    """Interpolates the reliability index against the log of the size, through ascending candidates.

    Just beyond the candidates it extrapolates the last slope, by no more than their own span.
    """
    value, lower, upper = (
        _interpolate(sizes, [getattr(each, part) for each in found], probability)
        for part in ("value", "lower", "upper")
    )
    bound: Literal["lower", "upper"] | None = (
        "lower" if found[0].value < probability else "upper" if found[-1].value > probability else None
    )
    return Size(value, min(lower, value), max(upper, value), bound)


def _interpolate(sizes: Sequence[float], probabilities: Sequence[float], target: float) -> float:
    x, margins = np.log(sizes), np.maximum.accumulate(_index(probabilities) - _index([target]))
    if margins[0] <= 0 <= margins[-1]:
        curve = interpolate.PchipInterpolator(x, margins)
        return math.exp(optimize.brentq(lambda at: float(curve(at)), x[0], x[-1], xtol=1e-9))
    end, span = (0 if margins[0] > 0 else -1), x[-1] - x[0]
    slope = max((margins[-1] - margins[0]) / span, 1e-12)
    return math.exp(x[end] + np.clip(-margins[end] / slope, -span, span))


def _index(probabilities: Sequence[float]) -> Floats:
    return floats(-special.ndtri(np.clip(probabilities, 1e-30, 1 - 1e-9)))


def find_sizes(
    build: Callable[[list[list[float]]], LifeModel],
    ranges: Sequence[tuple[float, float]],
    probabilities: Sequence[float],
    cov: float = 0.03,
    seed: int = 0,
    work: float = 4e9,
) -> list[Size]:
    """Rough rounds narrow each part's range, and a last one to `cov` interpolates within it.

    `build` gives a model whose modes are the candidates, part after part.
    """
    candidates = bracket_sizes(build, ranges, probabilities, seed, work / 2)
    outcome = simulate(build(candidates), bracket_goal(probabilities, cov), seed, work / 2)
    return sizes_from(outcome, candidates, ranges, probabilities)


def bracket_sizes(
    build: Callable[[list[list[float]]], LifeModel],
    ranges: Sequence[tuple[float, float]],
    probabilities: Sequence[float],
    seed: int,
    work: float,
    first_windows: Sequence[tuple[float, float]] | None = None,
) -> list[list[float]]:
    """Three candidates for each part, close around its size. The search starts in `first_windows`."""
    windows = list(first_windows or ranges)
    # A rough round stops at the least number of lives: it only has to tell which side a candidate is on.
    rough = Goal(negligible=min(probabilities) / 5, quantities=())
    for _ in range(MOST_ROUNDS):
        candidates = [np.geomspace(*window, CANDIDATES).tolist() for window in windows]
        found = _probabilities(simulate(build(candidates), rough, seed, work / MOST_ROUNDS), candidates)
        steps = [_narrow(*part) for part in zip(candidates, found, probabilities, ranges, strict=True)]
        windows = [window for window, _ in steps]
        if all(near for _, near in steps):
            break
    return [np.geomspace(*window, 3).tolist() for window in windows]


def bracket_goal(probabilities: Sequence[float], cov: float) -> Goal:
    """For the middle one of each part's three candidates."""
    return Goal(cov, tuple(range(1, 3 * len(probabilities), 3)), min(probabilities) / 5)


def sizes_from(
    outcome: Outcome,
    candidates: list[list[float]],
    ranges: Sequence[tuple[float, float]],
    probabilities: Sequence[float],
) -> list[Size]:
    found = _probabilities(outcome, candidates)
    sizes = [crossing(*part) for part in zip(candidates, found, probabilities, strict=True)]
    return [_within(size, *limits) for size, limits in zip(sizes, ranges, strict=True)]


def _probabilities(outcome: Outcome, candidates: list[list[float]]) -> list[list[Interval]]:
    count = len(candidates[0])
    return [[outcome.probability(part * count + i) for i in range(count)] for part in range(len(candidates))]


def _narrow(
    sizes: list[float], found: list[Interval], target: float, limits: tuple[float, float]
) -> tuple[tuple[float, float], bool]:
    """The next window, and whether it is narrow enough to interpolate in."""
    step = sizes[1] / sizes[0]
    safe = next((index for index, each in enumerate(found) if each.value <= target), len(sizes))
    if safe == 0:  # the answer lies below this window
        return (max(sizes[0] / step**3, limits[0]), sizes[1]), sizes[0] <= limits[0] * (1 + 1e-9)
    if safe == len(sizes):
        return (sizes[-2], min(sizes[-1] * step**3, limits[1])), sizes[-1] >= limits[1] * (1 - 1e-9)
    gap = float(np.diff(_index([found[safe - 1].value, found[safe].value]))[0])
    if gap > NEAR and step > 1.0001:
        return (sizes[safe - 1], sizes[safe]), False
    centre, reach = crossing(sizes, found, target).value, step ** min(0.2 / max(gap, 1e-9), 1)
    centre = min(max(centre, limits[0]), limits[1])
    return (max(centre / reach, limits[0]), min(centre * reach, limits[1])), True


def _within(size: Size, lowest: float, highest: float) -> Size:
    if size.bound == "lower" and size.value <= lowest:
        return Size(lowest, lowest, lowest, "lower")
    if size.bound == "upper" and size.value >= highest:
        return Size(highest, highest, highest, "upper")
    return Size(size.value, size.lower, size.upper)
