"""When no trial meets the target: where in the range it still may be met, and whether a wider one helps."""

from collections.abc import Callable, Sequence

import numpy as np

from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.target import Target, TargetMissed, Trial
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.run import quick_check

POINTS = 64
GRIDS = (33, 9, 9, 9, 9)  # values in the range, and then between the neighbours of the best
LEVEL = 0.25  # probabilities whose logarithms differ by less count as the same


def promising_value(
    model_at: Callable[[float], CompiledModel], target: Target, trials: Sequence[Trial], seed: int
) -> float:
    """Where the least margin of a few points is greatest, or least if every trial was too safe.

    A margin still has a slope where the sampled probability is 0 or 1.
    """
    sign = 1 if target.miss(trials[0].probability) > 0 else -1
    u = random_stream(seed, 0, 5).standard_normal((POINTS, model_at(target.lower).size))
    start, end = target.lower, target.upper
    for count in GRIDS:
        values = [target.between(start, end, share) for share in np.linspace(0, 1, count).tolist()]
        margins = sign * np.array([np.fmin.reduce(model_at(value).limit_state(u)) for value in values])
        margins[np.isnan(margins)] = -np.inf
        tied = np.flatnonzero(margins == margins.max())
        best = int(tied[len(tied) // 2])
        if len(tied) > 2 or (values[best] in (target.lower, target.upper) and count < GRIDS[0]):
            break
        start, end = values[max(best - 1, 0)], values[min(best + 1, count - 1)]
    return values[best]


def refuse_if_level(
    model_at: Callable[[float], CompiledModel],
    target: Target,
    trials: Sequence[Trial],
    undefined: UndefinedPolicy,
    seed: int,
) -> None:
    """Refuse with the reason if, far beyond the range, the probability levels off short of the target."""
    misses = {trial.value: target.miss(trial.probability) for trial in trials}
    nearest, width = min(map(abs, misses.values())), target.upper - target.lower
    for end, outward in ((target.upper, width), (target.lower, -width)):
        if not abs(misses[end]) < nearest + LEVEL:
            continue
        try:
            far, further = (
                quick_check(model_at(end + times * outward), undefined, seed, 0.04).found.probability
                for times in (10, 1000)
            )
        except InputError:
            continue
        miss = target.miss(further)
        level = abs(miss - target.miss(far)) < LEVEL and abs(miss) < nearest + LEVEL
        if level and miss * misses[end] > 0 and abs(miss) > 0.1 and further < 0.999:
            cause = "other ways to fail give that much" if miss > 0 else "it cannot fail more often"
            raise TargetMissed(
                f"No value meets the target of {target.probability:g}. The probability levels off at about "
                f"{further:.2g} even far {'above' if outward > 0 else 'below'} {end:g}, as {cause}.",
                "Vary another parameter, or choose another target.",
                code="target_not_attainable",
                pointer="/target_probability",
            )
