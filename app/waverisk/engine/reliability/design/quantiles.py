"""The level that a quantity exceeds with a given small probability.

A rough run of subset simulation places fine levels along the whole tail. Any sampler can then count their
exceedances in constant memory, and every quantile is read from that one curve.
"""

import bisect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.subset import CHAIN_LENGTH, subset_run
from waverisk.engine.reliability.sampling.tally import HITS, Estimator, SampledProbability, Tally

SCORE_STEP = 0.025  # between levels, in the normal score of their probability
REACH = 100  # how many times rarer than the rarest target the levels go


@dataclass(frozen=True)
class RoughTail:
    values: Floats  # descending
    probabilities: Floats  # of reaching each

    def level(self, probability: Numbers) -> Floats:
        return self.values[np.searchsorted(self.probabilities[:-1], probability)]

    def levels(self, commonest: float, rarest: float) -> Floats:
        """Ascending and finite. A value with a probability of its own gets a second level just under it."""
        scores = np.arange(special.ndtri(rarest / REACH), special.ndtri(commonest), SCORE_STEP)
        levels, repeats = np.unique(self.level(special.ndtr(scores)), return_counts=True)
        levels = np.union1d(levels, np.nextafter(levels[repeats > 1], -np.inf))
        return levels[np.abs(levels) < 1e300]


class _Descent(Margin):
    """Subset simulation goes down, so it gets the quantity's negative."""

    def __init__(self, model: CompiledModel, quantity: Callable[[Mapping[str, Numbers]], Floats]) -> None:
        super().__init__(model, "safe")
        self.quantity = quantity

    def raw(self, u: Floats) -> Floats:
        return -self.quantity(self.model.values(u))


def rough_tail(
    model: CompiledModel,
    quantity: Callable[[Mapping[str, Numbers]], Floats],
    rarest: float,
    rng: np.random.Generator,
    population: int,
) -> tuple[RoughTail, int]:
    """With the number of points that it took."""
    descent, levels = _Descent(model, quantity), 1 + math.ceil(-math.log(rarest, CHAIN_LENGTH))
    strata = [
        (descent.settle(stratum.values), np.full(len(stratum.values), stratum.weight))
        for stratum in subset_run(descent, rng, population, levels, -np.inf)
    ]
    negatives, weights = np.hstack(strata)
    order = np.argsort(negatives)
    return RoughTail(-negatives[order], weights[order].cumsum()), population * len(strata)


@dataclass(frozen=True)
class Quantile:
    value: float
    lower: float  # of the 95 % interval
    upper: float
    cov: float  # of the probability of exceeding it
    hits: float


@dataclass(frozen=True)
class SampledCurve:
    """The columns of a tally, from `first` on, that count the exceedances of these levels."""

    levels: Floats
    first: int
    tally: Tally
    estimator: Estimator

    def exceedance(self, index: int) -> SampledProbability:
        return self.estimator(self.tally.draws, self.tally.sums, self.first + index)

    def quantile(self, probability: float) -> Quantile | None:
        """None if it lies outside the levels."""
        below = self._last_above(probability)
        if not 0 <= below < len(self.levels) - 1:
            return None
        found = self.exceedance(below)
        # The curve's relative error hardly changes within an interval, so it can be moved to the target.
        value, lower, upper = (
            self._level(probability * found.probability / bound)
            for bound in (found.probability, max(found.lower, 1e-300), found.upper)
        )
        return Quantile(value, lower, upper, found.cov or 0.0, self.tally.sums[HITS, self.first + below])

    def _last_above(self, probability: float) -> int:
        return (
            bisect.bisect(
                range(len(self.levels)), False, key=lambda i: self.exceedance(i).probability <= probability
            )
            - 1
        )

    def _level(self, probability: float) -> float:
        below = self._last_above(probability)
        if not 0 <= below < len(self.levels) - 1:
            return float(self.levels[max(below, 0)])
        more, less = self.exceedance(below).probability, self.exceedance(below + 1).probability
        share = math.log(more / probability) / math.log(more / less) if less else 1
        return float(self.levels[below + 1] - (1 - share) * (self.levels[below + 1] - self.levels[below]))
