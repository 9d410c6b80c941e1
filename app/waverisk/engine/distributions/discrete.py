"""A variable that takes one of a few values, each with its own probability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import InputError

SUM_TOLERANCE = 1e-3  # lets rounded probabilities pass, such as three of 0.3333


@dataclass(frozen=True)
class Discrete(Distribution):
    """The values ascend, and the probabilities are positive and add up to 1. `of` sees to that."""

    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    @classmethod
    def of(cls, values: Sequence[float], probabilities: Sequence[float]) -> Self:
        if len(values) != len(probabilities):
            raise InputError(
                f"There are {len(values)} values and {len(probabilities)} probabilities. Give one for each.",
                pointer="/probabilities",
            )
        if abs((total := math.fsum(probabilities)) - 1) > SUM_TOLERANCE:
            raise InputError(
                f"The probabilities add up to {total:.6g}. Make them add up to 1.", pointer="/probabilities"
            )
        distinct, places = np.unique(floats(values), return_inverse=True)
        shares = np.bincount(places, probabilities) / total
        return cls(tuple(distinct[shares > 0].tolist()), tuple(shares[shares > 0].tolist()))

    @cached_property
    def thresholds(self) -> Floats:
        """The normal scores above which the variable takes its next value."""
        below, above = (tail[1:-1] for tail in self._tails)
        return np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))

    @cached_property
    def mean_scores(self) -> Floats:
        """For each value, the mean of the normal scores that give it."""
        edges = np.concatenate([[-np.inf], self.thresholds, [np.inf]])
        means = -np.diff(np.exp(-0.5 * edges**2)) / math.sqrt(2 * math.pi) / self.probabilities
        return floats(np.clip(means, np.nextafter(edges[:-1], np.inf), edges[1:]))

    def mid_ranks(self) -> "Discrete":
        """The variable's rank from 0 to 1, where tied outcomes share their mean rank."""
        below = self._tails[0]
        return Discrete(tuple(((below[:-1] + below[1:]) / 2).tolist()), self.probabilities)

    def from_normal(self, u: Numbers) -> Floats:
        return floats(floats(self.values)[np.searchsorted(self.thresholds, u)])

    def to_normal(self, x: Numbers) -> Floats:
        """A value stands for a range of scores, and gets their mean."""
        return floats(self.mean_scores.take(np.searchsorted(self.values, x), mode="clip"))

    def log_pdf(self, x: Numbers) -> Floats:
        """The logarithm of the value's own probability, as there is no density."""
        place = np.minimum(np.searchsorted(self.values, x), len(self.values) - 1)
        return np.where(floats(self.values)[place] == x, np.log(self.probabilities)[place], -np.inf)

    def log_cdf(self, x: Numbers) -> Floats:
        return floats(special.log_ndtr(self._score_above(x)))

    def log_sf(self, x: Numbers) -> Floats:
        return floats(special.log_ndtr(-self._score_above(x)))

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(special.ndtri_exp(log_probability))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(-special.ndtri_exp(log_probability))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return floats(floats(self.values)[np.searchsorted(self._tails[0][1:-1], rng.random(size))])

    def _score_above(self, x: Numbers) -> Floats:
        edges = np.concatenate([[-np.inf], self.thresholds, [np.inf]])
        return floats(edges[np.searchsorted(self.values, x, side="right")])

    @cached_property
    def _tails(self) -> tuple[Floats, Floats]:
        """The probability below and above each gap between values. Each is summed from its own end."""
        shares = floats(self.probabilities)
        return np.append(0.0, shares.cumsum()), np.append(shares[::-1].cumsum()[::-1], 0.0)
