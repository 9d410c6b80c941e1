"""The tails that the averaged model chooses among: one formula for Pareto and Weibull, alone or mixed."""

from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.distributions.base import UpperTailDistribution
from waverisk.engine.distributions.tail_shape import apply_shape, remove_shape

NEWTON_STEPS = 30


@dataclass(frozen=True)
class Tail:
    """The excess y over a threshold, with survival function exp(−H):

        H = (exp(b·g) − 1)/b,  g = ln(1 + ξ·y/σ)/ξ

    σ is `scale`, ξ is `shape` and b is `bend`. With b = 0 it is the generalized Pareto. With b = 1/c and
    ξ = 1/(k·c) it is a Weibull of exponent k, cut off where its own H is c. The fields are arrays.
    """

    scale: Floats
    shape: Floats
    bend: Floats

    @np.errstate(over="ignore", invalid="ignore")
    def log_sf(self, excess: Numbers) -> Floats:
        return -apply_shape(remove_shape(excess / self.scale, self.shape), self.bend)

    def excess(self, log_sf: Numbers) -> Floats:
        return self.scale * apply_shape(remove_shape(-floats(log_sf), self.bend), self.shape)

    @np.errstate(over="ignore", invalid="ignore", divide="ignore")
    def log_pdf(self, excess: Numbers) -> Floats:
        g = remove_shape(excess / self.scale, self.shape)
        density = (self.bend - self.shape) * g - apply_shape(g, self.bend) - np.log(self.scale)
        return np.where(np.isnan(density), -np.inf, density)

    def take(self, index: Integers, factor: Numbers = 1.0) -> "Tail":
        return Tail(self.scale[index] * factor, self.shape[index], self.bend[index])


@dataclass(frozen=True)
class Tails:
    """Everyday storms, and a `share` of a severe kind. A single population has a share of 0."""

    everyday: Tail
    severe: Tail
    share: Floats

    def log_sf(self, excess: Numbers) -> Floats:
        return self._mix(self.everyday.log_sf(excess), self.severe.log_sf(excess))

    def log_pdf(self, excess: Numbers) -> Floats:
        return self._mix(self.everyday.log_pdf(excess), self.severe.log_pdf(excess))

    @np.errstate(all="ignore")
    def excess(self, log_sf: Numbers) -> Floats:
        """The inverse of `log_sf`: in closed form for one population, and by Newton's method for two."""
        found = np.array(self.everyday.excess(log_sf))
        mixed = np.broadcast_to(self.share > 0, found.shape) & np.isfinite(found)
        if mixed.any():
            entries = np.broadcast_to(np.arange(self.share.size).reshape(self.share.shape), found.shape)
            found[mixed] = (
                self._flat().take(entries[mixed])._solve(np.broadcast_to(log_sf, found.shape)[mixed])
            )
        return found

    def take(self, index: Integers, factor: Numbers = 1.0) -> "Tails":
        """Some of the tails, stretched by `factor`."""
        return Tails(self.everyday.take(index, factor), self.severe.take(index, factor), self.share[index])

    def _flat(self) -> "Tails":
        parts = (Tail(t.scale.ravel(), t.shape.ravel(), t.bend.ravel()) for t in (self.everyday, self.severe))
        return Tails(next(parts), next(parts), self.share.ravel())

    def _solve(self, log_sf: Floats) -> Floats:
        def alone(log_probability: Floats) -> Floats:
            return np.maximum(
                self.everyday.excess(np.minimum(log_probability - np.log1p(-self.share), 0)),
                self.severe.excess(np.minimum(log_probability - np.log(self.share), 0)),
            )

        # At the root, neither population gives more than the whole probability, and one gives half of it.
        low, high = alone(log_sf), alone(log_sf - np.log(2))
        excess = low
        for _ in range(NEWTON_STEPS):
            here = self.log_sf(excess)
            miss = here - log_sf
            if np.all(np.abs(miss) < 1e-9):
                break
            low, high = np.where(miss > 0, excess, low), np.where(miss > 0, high, excess)
            step = excess + miss * np.exp(here - self.log_pdf(excess))
            inside = ((step >= low) & (step <= high)) | (np.abs(miss) < 1e-9)
            excess = np.where(inside, step, (low + high) / 2)
        return excess

    @np.errstate(divide="ignore", invalid="ignore")
    def _mix(self, everyday: Floats, severe: Floats) -> Floats:
        return floats(np.logaddexp(np.log1p(-self.share) + everyday, np.log(self.share) + severe))


@dataclass(frozen=True)
class StormHeights(UpperTailDistribution):
    """The peak of one storm: as the record shows below a threshold, and a tail above it.

    `threshold` and `tails` hold one entry for each draw of the climate. The record's part is common to
    all draws: ln S runs straight between the points (`body_heights`, `body_log_sf`).
    """

    tails: Tails
    threshold: Floats
    threshold_log_sf: Floats
    body_heights: Floats
    body_log_sf: Floats

    def log_sf(self, x: Numbers) -> Floats:
        tail = self.threshold_log_sf + self.tails.log_sf(np.maximum(x - self.threshold, 0))
        body = np.interp(x, self.body_heights, self.body_log_sf)
        return np.minimum(np.where(x < self.threshold, body, tail), 0)

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        beyond = floats(log_probability) - self.threshold_log_sf
        tail = self.threshold + self.tails.excess(np.minimum(beyond, 0))
        body = np.interp(-floats(log_probability), -self.body_log_sf, self.body_heights)
        return np.where(beyond > 0, body, tail)

    @np.errstate(divide="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        tail = self.threshold_log_sf + self.tails.log_pdf(np.maximum(x - self.threshold, 0))
        slopes = np.r_[0, -np.diff(self.body_log_sf) / np.diff(self.body_heights), 0]
        slope = slopes[np.searchsorted(self.body_heights, x, side="right")]
        return np.where(x < self.threshold, np.log(slope) + self.log_sf(x), tail)

    def take(self, index: Integers) -> "StormHeights":
        return replace(
            self,
            tails=self.tails.take(index),
            threshold=self.threshold[index],
            threshold_log_sf=self.threshold_log_sf[index],
        )
