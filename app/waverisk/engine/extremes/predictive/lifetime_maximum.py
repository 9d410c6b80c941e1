"""The lifetime maximum when the climate is uncertain: its probability averaged over weighted climates."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import interpolate, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.lifetime import probability_of_any

BLOCK = 200_000  # heights × climates, evaluated together
FURTHEST = 45.0  # the search for a height ends at sinh(45) ≈ 2e19 spreads from the middle
SMALLEST_BIAS = 0.05  # a normal factor can reach 0, where the true height would be infinite


class RecordedMaximum(ABC):
    """A lifetime maximum. With `bias_cov`, the record is the truth times one normal factor of mean 1."""

    bias_cov: float

    @abstractmethod
    def as_recorded(self, heights: Floats) -> Floats:
        """`probability` without the bias."""

    @cached_property
    @abstractmethod
    def typical_maximum(self) -> tuple[float, float]:
        """A middle and a spread, which only guide the search for heights."""

    def probability(self, heights: Floats) -> Floats:
        """Of at least one exceedance in the lifetime."""
        if not self.bias_cov:
            return self.as_recorded(heights)
        scores = np.linspace(-8, 8, 641)
        factors = np.maximum(1 + self.bias_cov * scores, SMALLEST_BIAS)
        return floats(self._table(heights[:, None] * factors) @ special.softmax(-(scores**2) / 2))

    @property
    def highest_probability(self) -> float:
        """That of any storm at all."""
        return float(self.as_recorded(np.array([-np.inf]))[0])

    def height(self, probabilities: Floats) -> Floats:
        return heights_with_probability(self.probability, probabilities, *self.typical_maximum)

    @cached_property
    def _table(self) -> Callable[[Floats], Floats]:
        """`as_recorded` by interpolation, since averaging over the bias asks for it at so many heights."""
        middle, spread = self.typical_maximum
        grid = 2 * np.sinh(np.linspace(-1, 1, 401) * np.arcsinh(FURTHEST / 2))
        logarithms = np.log(np.maximum(self.as_recorded(middle + spread * np.sinh(grid)), 1e-300))
        curve = interpolate.PchipInterpolator(grid, logarithms)
        return lambda heights: np.exp(curve(np.clip(np.arcsinh((heights - middle) / spread), *grid[[0, -1]])))


@dataclass(frozen=True)
class Predictive(RecordedMaximum):
    """`climate` holds one entry for each weight.

    The probability of exceeding h in L years is the weighted mean of 1 − exp(−L·hazard(h)) (Jewson, Sweeting
    and Jewson 2025). With `storms`, its storm rate is the mean of a gamma distribution that rests on so many
    storms, and is integrated out in closed form.
    """

    climate: Climate
    weights: Floats
    lifetime_years: float
    storms: float | None = None
    bias_cov: float = 0.0

    @cached_property
    def typical_maximum(self) -> tuple[float, float]:
        rate = self.climate.events_per_year
        hazard = min(1 / self.lifetime_years, np.inf if rate is None else float(np.mean(rate)) / 2)
        likeliest = self.weights.argmax()
        middle, higher = (float(self.climate.height_with_hazard(h)[likeliest]) for h in (hazard, hazard / 3))
        return middle, max(higher - middle, 1e-9 * abs(middle), 1e-200)

    def hazard(self, heights: Floats) -> Floats:
        """The mean number of exceedances in a year, under each climate."""
        return self.climate.hazard(heights)

    @np.errstate(over="ignore")
    def as_recorded(self, heights: Floats) -> Floats:
        count = max(1, BLOCK // len(self.weights))
        probabilities = np.empty(len(heights))
        for first in range(0, len(heights), count):
            expected = self.lifetime_years * self.hazard(heights[first : first + count, None])
            if self.storms:
                expected = self.storms * np.log1p(expected / self.storms)
            probabilities[first : first + count] = probability_of_any(expected) @ self.weights
        return np.minimum(probabilities, 1)


@np.errstate(all="ignore")
def heights_with_probability(
    probability: Callable[[Floats], Floats], targets: Floats, middle: float, spread: float
) -> Floats:
    """Invert a falling probability; NaN for a target that it never takes.

    The search is false position (Illinois) between stretched heights and normal scores, which are nearly
    in line whatever the tail. SciPy's elementwise solver has more overhead than the whole search takes.
    """

    def scores(positions: Floats) -> Floats:
        return -special.ndtri(np.clip(probability(middle + spread * np.sinh(positions)), 1e-300, 1 - 1e-16))

    wanted = -special.ndtri(targets)
    grid = np.array([-FURTHEST, -3, -1, 0, 1, 2, 3, 5, 10, FURTHEST])
    on_grid = np.maximum.accumulate(scores(grid))
    cell = np.clip(np.searchsorted(on_grid, wanted), 1, len(grid) - 1)
    old, new = grid[cell - 1], grid[cell]
    old_miss, new_miss = on_grid[cell - 1] - wanted, on_grid[cell] - wanted
    attainable = (old_miss < 0) & (new_miss >= 0)
    for _ in range(100):
        rows = np.flatnonzero(attainable & (np.abs(new_miss) > 1e-9) & (np.abs(new - old) > 1e-12))
        if not len(rows):
            break
        trial = (new - new_miss * (new - old) / (new_miss - old_miss))[rows]
        miss = scores(trial) - wanted[rows]
        crossed = miss * new_miss[rows] < 0
        old[rows] = np.where(crossed, new[rows], old[rows])
        old_miss[rows] = np.where(crossed, new_miss[rows], old_miss[rows] / 2)
        new[rows], new_miss[rows] = trial, miss
    return np.where(attainable, middle + spread * np.sinh(new), np.nan)
