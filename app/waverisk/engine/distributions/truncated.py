"""Any distribution, given that its value lies between two bounds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import LOG_HALF, Distribution, log_complement


@dataclass(frozen=True)
class Truncated(Distribution):
    parent: Distribution
    lower: float = -np.inf
    upper: float = np.inf

    @cached_property
    def log_mass(self) -> Floats:
        """The parent's probability between the bounds."""
        return self._log_between(self.lower, self.upper)

    def log_pdf(self, x: Numbers) -> Floats:
        outside = (floats(x) < self.lower) | (floats(x) > self.upper)
        return np.where(outside, -np.inf, self.parent.log_pdf(x) - self.log_mass)

    def log_cdf(self, x: Numbers) -> Floats:
        return np.minimum(self._log_between(self.lower, self._clip(x)) - self.log_mass, 0)

    def log_sf(self, x: Numbers) -> Floats:
        return np.minimum(self._log_between(self._clip(x), self.upper) - self.log_mass, 0)

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self._quantile(floats(log_probability), log_complement(log_probability))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self._quantile(log_complement(log_probability), floats(log_probability))

    def from_normal(self, u: Numbers) -> Floats:
        if self._cut_off is None:
            return super().from_normal(u)
        below, above = self._cut_off
        tail = special.ndtr(-np.abs(floats(u))) * (1 - below - above) + np.where(floats(u) > 0, above, below)
        return self._clip(self.parent.from_normal(special.ndtri(tail) * np.where(floats(u) > 0, -1, 1)))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        if self._cut_off is None:
            return super().draw(rng, size)
        values = self.parent.draw(rng, size)
        outside = (values < self.lower) | (values > self.upper)
        values[outside] = self.from_normal(rng.standard_normal(np.count_nonzero(outside)))
        return values

    @cached_property
    def _cut_off(self) -> tuple[float, float] | None:
        """The parent's probability below and above the bounds, if mild enough for the quick formulas."""
        if np.ndim(self.log_mass) or not self.log_mass > np.log(0.1):
            return None
        return float(self.parent.cdf(self.lower)), float(self.parent.sf(self.upper))

    @np.errstate(invalid="ignore")
    def _quantile(self, log_cdf: Floats, log_sf: Floats) -> Floats:
        below = np.minimum(np.logaddexp(self.parent.log_cdf(self.lower), log_cdf + self.log_mass), 0)
        above = np.minimum(np.logaddexp(self.parent.log_sf(self.upper), log_sf + self.log_mass), 0)
        return self._clip(
            np.where(above < LOG_HALF, self.parent.from_log_sf(above), self.parent.from_log_cdf(below))
        )

    @np.errstate(invalid="ignore")
    def _log_between(self, start: Numbers, end: Numbers) -> Floats:
        # The difference is taken in the tail that the interval lies in, where it keeps its digits.
        beyond_start = self.parent.log_sf(start)
        upper_tail = beyond_start < LOG_HALF
        larger = np.where(upper_tail, beyond_start, self.parent.log_cdf(end))
        smaller = np.where(upper_tail, self.parent.log_sf(end), self.parent.log_cdf(start))
        return np.where(larger == -np.inf, -np.inf, larger + log_complement(np.minimum(smaller - larger, 0)))

    def _clip(self, x: Numbers) -> Floats:
        return np.minimum(np.maximum(floats(x), self.lower), self.upper)
