"""The likelihood of many samples, in coordinates that the sample itself anchors.

A point is (a, ln b, ξ): the standard variate at the smallest value, the logarithm of its rise to the
largest, and the tail shape. Every point keeps the whole sample inside the support, and none depends on
units or datum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.base import log_complement
from waverisk.engine.distributions.tail_shape import NEARLY_ZERO, apply_shape, remove_shape
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.families import Variate

CACHE_BLOCK = 32_768  # values
# Beyond it the threshold cuts off all but the far tail, which no longer depends on the location.
HIGHEST_START = 10.0


class Sums(NamedTuple):
    """The sufficient statistics for a at given (ln b, ξ), with w = y − a."""

    rise: Floats  # Σw
    bend: Floats  # Σe^∓w, or Σw² for the normal variate
    log_jacobian: Floats  # Σ ln(dy/dx)
    log_scale: Floats  # ln(dx/dy) at the smallest value
    threshold_rise: Floats  # w at the threshold
    tail: Floats  # ξ
    rows: Integers  # the sample that each entry belongs to


class Likelihood:
    def __init__(self, samples: Floats, assumptions: Assumptions) -> None:
        self.assumptions = assumptions
        self.variate = assumptions.family.variate
        self.size = samples.shape[1]
        location, threshold = assumptions.fixed_location, assumptions.truncated_at
        self.logarithmic = self.variate is Variate.NORMAL or (
            self.variate is Variate.SMALLEST and location is not None
        )
        self.starts_at_zero = self.variate is Variate.EXPONENTIAL and location is not None
        with np.errstate(all="ignore"):
            values = np.log(samples - (location or 0)) if self.logarithmic else samples
            self.low = np.full(len(values), location) if self.starts_at_zero else values.min(axis=1)
            self.span = values.max(axis=1) - self.low
            self.scaled = (values - self.low[:, None]) / self.span[:, None]
        self.log_stretch = values.sum(axis=1) if self.logarithmic else np.zeros(len(values))
        self.threshold = np.log(threshold) if self.logarithmic and threshold else threshold

    @np.errstate(all="ignore")
    def box(self) -> tuple[Floats, Floats]:
        """The lower and upper bounds of each sample's point."""
        lower, upper = (
            np.tile([[a], [b], [0.0]], len(self.low)) for a, b in ((-40, -12), (HIGHEST_START, 14))
        )
        if self.variate is Variate.NORMAL:
            lower[0] = -1000
        if self.variate is Variate.EXPONENTIAL:  # the likelihood is highest with the location at the minimum
            lower[0] = upper[0] = 0
        if not self.logarithmic:
            lower[2], upper[2] = self.assumptions.tail_bounds
        elif self.variate is Variate.SMALLEST:  # Weibull's exponent is b over the span of the logarithms
            lower[0] = -1000
            lower[1], upper[1] = np.log(np.outer(self.assumptions.shape_bounds, self.span))
        return lower, upper

    def __call__(self, point: Sequence[Floats], rows: Integers) -> Floats:
        """ℓ = Σ ln f(xᵢ) − n ln(1 − F(u)) + (N − n) ln F(x₁), truncated at u, for the n largest of N."""
        return self.value(point[0], self.sums(point[1], point[2], rows))

    @np.errstate(all="ignore")
    def sums(self, log_rise: Floats, tail: Floats, rows: Integers) -> Sums:
        tail = np.where(tail == 0, NEARLY_ZERO, tail)
        curve = np.expm1(tail * np.exp(log_rise))
        rise, bend = self._pass(*(part.ravel() for part in np.broadcast_arrays(curve, tail, rows)))
        rise, bend = rise.reshape(curve.shape), bend.reshape(curve.shape)
        log_scale = np.log(self.span[rows] * tail / curve)
        threshold_rise = np.zeros(curve.shape)
        if self.threshold is not None:
            threshold_rise = remove_shape((self.threshold - self.low[rows]) * np.exp(-log_scale), tail)
        log_jacobian = -tail * rise - self.size * log_scale - self.log_stretch[rows]
        tail, rows = np.broadcast_to(tail, curve.shape), np.broadcast_to(rows, curve.shape)
        return Sums(rise, bend, log_jacobian, log_scale, threshold_rise, tail, rows)

    @np.errstate(all="ignore")
    def value(self, start: Floats, sums: Sums) -> Floats:
        n = self.size
        match self.variate:
            case Variate.LARGEST:
                density = -n * start - sums.rise - np.exp(-start) * sums.bend
            case Variate.SMALLEST:
                density = n * start + sums.rise - np.exp(start) * sums.bend
            case Variate.EXPONENTIAL:
                density = -n * start - sums.rise
            case Variate.NORMAL:
                density = -(n * (start**2 + np.log(2 * np.pi)) + 2 * start * sums.rise + sums.bend) / 2
        if self.threshold is not None:
            density = density - n * self.variate.log_sf(start + sums.threshold_rise)
        if censored := (self.assumptions.total_events or n) - n:
            density = density + censored * log_complement(self.variate.log_sf(start))
        total = density + sums.log_jacobian
        return np.where(np.isfinite(total), total, -np.inf)

    @np.errstate(all="ignore")
    def parameters(self, point: Sequence[Floats], rows: Integers) -> dict[str, Floats]:
        start, log_rise, tail = point
        scale = self.span[rows] / apply_shape(np.exp(log_rise), tail)
        centre, spread = self.low[rows] + scale * apply_shape(-start, tail), scale * np.exp(-tail * start)
        if self.logarithmic and self.variate is Variate.SMALLEST:
            location, scale, shape = np.broadcast_arrays(
                floats(self.assumptions.fixed_location), np.exp(centre), 1 / spread
            )
            return {"location": location, "scale": scale, "shape": shape}
        return self.assumptions.family.parameters(centre, spread, tail)

    def expected_point(self, tail: float, hidden_share: float = 0.0) -> Floats:
        """Where a typical sample of this size lies, when a share of the distribution is below it."""
        total = self.assumptions.total_events or self.size
        exceeded = np.array([self.size - 0.44, 0.56]) / (total + 0.12) * (1 - hidden_share)
        smallest, largest = self.variate.from_log_sf(np.log(exceeded))
        return np.array([smallest, np.log(largest - smallest), tail])

    def _pass(self, curve: Floats, tail: Floats, rows: Integers) -> tuple[Floats, Floats]:
        rise, bend = np.empty(len(rows)), np.zeros(len(rows))
        ones = np.ones(self.scaled.shape[1])
        count = max(1, CACHE_BLOCK // len(ones))
        for first in range(0, len(rows), count):
            block = slice(first, first + count)
            work = self.scaled[rows[block]]
            work *= curve[block, None]
            np.log1p(work, out=work)
            rise[block] = work @ ones / tail[block]
            if self.variate is Variate.EXPONENTIAL:
                continue
            work *= (-1 if self.variate is Variate.LARGEST else 1) / tail[block, None]
            (np.square if self.variate is Variate.NORMAL else np.exp)(work, out=work)
            bend[block] = work @ ones
        return rise, bend
