"""The value of a parameter at which a sampled probability meets a target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.sampling.tally import SampledProbability

SCAN = (0, 1, 0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875)  # shares of the range, in the order tried
LEAST_SCAN = 5  # more only while the target is not bracketed
MAX_REFINEMENTS = 16  # around the best trial, while the target is not bracketed
MAX_TRIALS = 90
NEAR = 0.15  # in the logarithm of the probability


class TargetMissed(InputError):  # noqa: N818
    """No value meets the target. `finding` is the cause alone, for a caller that has its own remedy."""

    def __init__(self, finding: str, remedy: str = "", *, code: str = "", pointer: str = "") -> None:
        super().__init__(f"{finding} {remedy}".strip(), code=code, pointer=pointer)
        self.finding = finding


@dataclass(frozen=True)
class Trial:
    value: float
    probability: float


@dataclass(frozen=True)
class Target:
    probability: float
    lower: float
    upper: float

    def miss(self, probability: float) -> float:
        return math.log(probability / self.probability) if probability else -math.inf

    def brackets(self, trials: Sequence[Trial]) -> list[tuple[Trial, Trial]]:
        neighbours = pairwise(sorted(trials, key=lambda trial: trial.value))
        return [
            (a, b) for a, b in neighbours if (self.miss(a.probability) > 0) != (self.miss(b.probability) > 0)
        ]

    def next_value(self, trials: Sequence[Trial], promising: Callable[[], float]) -> float | None:
        """Scan the range, then close in on the lowest crossing. None once a trial is near the target.

        The target may be met only in a window that the scan steps over. `promising` is where to look for it.
        """
        brackets = self.brackets(trials)
        if len(trials) < (LEAST_SCAN if brackets else len(SCAN)):
            return self.between(self.lower, self.upper, SCAN[len(trials)])
        if abs(self.miss(self.nearest(trials).probability)) < NEAR:
            return None
        if brackets:
            return self._within(*brackets[0], trials)
        if len(trials) == len(SCAN) and (value := promising()) not in [trial.value for trial in trials]:
            return value
        if (turn := self.turning_point(trials)) and len(trials) <= len(SCAN) + MAX_REFINEMENTS:
            left, best, right = (trial.value for trial in turn)
            return self.between(*((left, best) if best - left > right - best else (best, right)), 0.5)
        raise self.out_of_range(trials)

    def turning_point(self, trials: Sequence[Trial]) -> tuple[Trial, Trial, Trial] | None:
        """The trial nearest the target between its neighbours, if it is clearly nearer than both ends."""
        ordered = sorted(trials, key=lambda trial: trial.value)
        gaps = np.abs(_index([trial.probability for trial in ordered]) - _index([self.probability]))
        best = int(gaps.argmin())
        if min(gaps[0], gaps[-1]) - gaps[best] < 0.08:
            return None
        return ordered[best - 1], ordered[best], ordered[best + 1]

    def _within(self, left: Trial, right: Trial, trials: Sequence[Trial]) -> float:
        scale = abs(left.value) if left.value * right.value > 0 else self.upper - self.lower
        if len(trials) >= MAX_TRIALS or right.value - left.value < 1e-14 * scale:
            raise TargetMissed(
                f"The probability jumps from {left.probability:.3g} to {right.probability:.3g} at about "
                f"{left.value:.6g}, so no value meets the target.",
                "Choose one on the safe side of the jump.",
                code="target_not_attainable",
                pointer="/target_probability",
            )
        # The reliability index is nearly linear in most parameters. Where it is not, as at the end of a
        # bounded load, one end of the bracket stays behind, and bisection is quicker.
        at_left, at_right, wanted = special.ndtri([left.probability, right.probability, self.probability])
        stalled = len(trials) > LEAST_SCAN + 2 and not (left in trials[-3:] and right in trials[-3:])
        if stalled or not np.isfinite([at_left, at_right]).all():
            return self.between(left.value, right.value, 0.5)
        share = float((wanted - at_left) / (at_right - at_left))
        return self.between(left.value, right.value, min(max(share, 0.1), 0.9))

    def nearest(self, trials: Sequence[Trial]) -> Trial:
        brackets = self.brackets(trials)
        return min(brackets[0] if brackets else trials, key=lambda trial: abs(self.miss(trial.probability)))

    def first_step(self, trials: Sequence[Trial], change: float) -> float:
        """A step from the nearest trial that changes the logarithm of the probability by about `change`."""
        centre = self.nearest(trials)
        for other in sorted(trials, key=lambda trial: abs(trial.value - centre.value)):
            if (gap := abs(self.miss(other.probability) - self.miss(centre.probability))) > 0.5:
                return abs(other.value - centre.value) * change / min(gap, 10)
        return (self.upper - self.lower) / 4

    def around(self, value: float, step: float) -> list[float]:
        """The value itself, then its two neighbours."""
        value = min(max(value, self.lower), self.upper)
        return [value, max(value - step, self.lower), min(value + step, self.upper)]

    def out_of_range(self, trials: Sequence[Trial]) -> TargetMissed:
        if turn := self.turning_point(trials):
            return TargetMissed(
                f"The target of {self.probability:g} is not met between {self.lower:g} and {self.upper:g}: "
                f"the probability comes nearest at about {turn[1].value:.6g}, with "
                f"{turn[1].probability:.3g}, and moves away on either side.",
                "Vary another parameter, or choose another target.",
                code="target_not_attainable",
                pointer="/target_probability",
            )
        least, most = (pick(trials, key=lambda trial: trial.probability) for pick in (min, max))
        return TargetMissed(
            f"The target of {self.probability:g} is not met between {self.lower:g} and {self.upper:g}: the "
            f"probability runs from {least.probability:.3g} at {least.value:g} to {most.probability:.3g} at "
            f"{most.value:g}.",
            "Widen the range.",
            code="target_not_bracketed",
            pointer="/vary",
        )

    def between(self, start: float, end: float, share: float) -> float:
        value = (
            start ** (1 - share) * end**share if 0 < 30 * start < end else start * (1 - share) + end * share
        )
        return min(max(float(value), start), end)


def _index(probabilities: Sequence[float]) -> Floats:
    """The reliability index, kept finite."""
    return floats(-np.clip(special.ndtri(probabilities), -40, 40))


def log_slope(values: Sequence[float], found: Sequence[SampledProbability]) -> float | None:
    """Of the log probability between the two neighbours; None if their sample cannot tell it from zero."""
    (_, start, end), (centre, left, right) = values, found
    if not (left.probability and centre.probability and right.probability and start < end):
        return None
    change = math.log(right.probability / left.probability)
    return change / (end - start) if abs(change) > max(centre.cov or 0, 1e-9) else None
