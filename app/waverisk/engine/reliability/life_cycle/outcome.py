"""The estimates of a simulation of lives, with their 95 % intervals."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.life_cycle import histories
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler
from waverisk.engine.reliability.life_cycle.tally import COST, FIRST_CHECKPOINT, UNDEFINED, WEIGHT, LifeTally


@dataclass(frozen=True)
class Interval:
    value: float
    lower: float
    upper: float
    cov: float | None  # None if it never happened


@dataclass(frozen=True)
class Outcome:
    model: LifeModel
    sampler: LifeSampler
    tally: LifeTally

    @property
    def lives(self) -> int:
        return self.tally.draws * (self.sampler.full_lives + self.sampler.coarse_lives)

    @property
    def undefined(self) -> float:
        """The share of lives in which an effect has no value."""
        return min(max(float(self.tally.sums[0, UNDEFINED]) / self.tally.draws, 0), 1)

    def probability(self, column: int) -> Interval:
        """Of at least one failure in the life."""
        return self._probability(self._place(column + 1, -1))

    def by_year(self, column: int) -> list[tuple[float, Interval]]:
        curve, ceiling = [], 1.0
        for point, year in reversed(list(enumerate(self.model.checkpoints.tolist()))):
            found = self._probability(self._place(column, FIRST_CHECKPOINT + point))
            # The control variate and the correction of coarse lives can break the order, within the noise.
            ceiling = min(ceiling, found.value)
            curve.append((year, replace(found, value=ceiling, lower=min(found.lower, ceiling))))
        return curve[::-1]

    def failures(self, column: int) -> Interval:
        return self._mean(self._place(column, histories.FAILURES))

    def discounted_failures(self, column: int) -> Interval:
        return self._mean(self._place(column, histories.DISCOUNTED_FAILURES))

    def repairs(self, column: int) -> Interval:
        return self._mean(self._place(column, histories.REPAIRS))

    def discounted_repairs(self, column: int) -> Interval:
        return self._mean(self._place(column, histories.DISCOUNTED_REPAIRS))

    def cost(self, column: int) -> Interval:
        """The expected discounted cost of failures and repairs."""
        modes = [self.model.modes[index] for index in self.model.modes_of(column)]
        return self._mean(self._place(column, COST), sum(m.failure_cost + m.repair_cost for m in modes))

    def cost_correlations(self) -> Floats:
        """Between the errors of the columns' costs."""
        places = [self._place(column, COST) for column in range(self.model.columns)]
        means = self.tally.sums[0, places] / self.tally.draws
        covariance = self.tally.cost_products / self.tally.draws - np.outer(means, means)
        std = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
        return floats(np.clip(covariance / np.outer(std, std), -1, 1))

    def _place(self, column: int, quantity: int) -> int:
        return column * (FIRST_CHECKPOINT + len(self.model.checkpoints)) + quantity

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """Each estimate and its variance. The mean weight, whose expectation is 1, is a control variate."""
        draws = self.tally.draws
        means, squares, products = self.tally.sums / draws
        variances, covariances = squares - means**2, products - means * means[WEIGHT]
        if variances[WEIGHT] > 1e-12 and draws > 8:
            slopes = covariances / variances[WEIGHT]
            # On a handful of failures the slope is noise, which could even turn the sign.
            shifts = np.clip(slopes * (means[WEIGHT] - 1), -np.abs(means) / 2, np.abs(means) / 2)
            means, variances = means - shifts, variances - slopes * covariances
        return means, np.maximum(variances, 0) / max(draws - 2, 1)

    @property
    def _unseen(self) -> float:
        """The most that can have gone unseen. Only the plain lives count, as the shifts may point astray."""
        plain = self.tally.draws * self.sampler.full_lives * self.sampler.plain_share
        return -math.expm1(math.log(0.025) / plain)

    def _mean(self, place: int, unit: float = 1.0) -> Interval:
        return self._interval(float(self._moments[0][place]), float(self._moments[1][place]), unit)

    def _probability(self, place: int) -> Interval:
        value, variance = (float(moment[place]) for moment in self._moments)
        if value <= 0.5:
            found = self._interval(value, variance)
            return replace(found, upper=min(found.upper, 1))
        rest = self._interval(1 - value if value < 1 - 1e-9 else 0, variance)
        cov = (rest.cov or 0) * rest.value / (1 - rest.value)
        return Interval(1 - rest.value, max(1 - rest.upper, 0), 1 - rest.lower, cov)

    def _interval(self, value: float, variance: float, unit: float = 1.0) -> Interval:
        """The gamma interval of a weighted count (Fay and Feuer 1997): exact for a few equal weights."""
        if not value > 0:
            return Interval(0.0, 0.0, max(unit * self._unseen, 2 * math.sqrt(variance)), None)
        relative = variance / value / value
        if thinning := self.sampler.thinning:
            # One more full life might have been one in which the mild storms decide.
            relative += min(thinning.ratio * relative, 1) ** 2
        widening = float(special.stdtrit(max(self.tally.draws - 2, 1), 0.975)) / 1.96
        if (count := 1 / max(relative * widening**2, 1e-30)) > 1e12:
            return Interval(value, value, value, math.sqrt(relative))
        lower, upper = special.gammaincinv([count, count + 1], [0.025, 0.975]) * value / count
        return Interval(value, float(lower), float(upper), math.sqrt(relative))
