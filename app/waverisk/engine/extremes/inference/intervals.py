"""Standard errors and profile intervals of a maximum-likelihood fit, for any function of its parameters."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, Integers, floats, random_stream
from waverisk.engine.extremes.estimators.grouped_likelihood import likelihood_of
from waverisk.engine.extremes.estimators.likelihood import Likelihood
from waverisk.engine.extremes.estimators.maximum_likelihood import find_maximum
from waverisk.engine.extremes.estimators.newton import derivatives
from waverisk.engine.extremes.estimators.trend import TrendLikelihood
from waverisk.engine.extremes.families import Parameters
from waverisk.engine.extremes.fit import Fit

# A function of the parameters, such as a return level, for many sets of them at once.
ParameterFunction: TypeAlias = Callable[[Parameters], Floats]

DIRECTIONS = 160
DIFFERENCE = 1e-6


@dataclass(frozen=True)
class ProfileInterval:
    lower: float
    upper: float
    reaches_shape_bound: bool  # an end is set by the bounds on the shape, not by the data


class LikelihoodSurface:
    """The likelihood around a fit."""

    def __init__(self, fit: Fit) -> None:
        assert fit.values is not None
        self.likelihood: Likelihood | TrendLikelihood
        if fit.times is None:
            self.likelihood = likelihood_of(fit.values[None], fit.assumptions)
            best = find_maximum(self.likelihood)
        else:
            self.likelihood = TrendLikelihood(fit.values[None], fit.times, fit.assumptions)
            best = self.likelihood.find_maximum()
        self.batch_size = max(1, 200_000 // fit.size)
        self.maximum = float(best.value[0])
        self.point, self.lower, self.upper = best.point[:, 0], best.lower[:, 0], best.upper[:, 0]
        self.free = np.flatnonzero(self.lower < self.upper)
        with np.errstate(all="ignore"):
            information = derivatives(self.likelihood, best.point, np.zeros(1, dtype=np.int64), self.free)[2]
        self.information = np.nan_to_num(
            information[:, :, 0][np.ix_(self.free, self.free)], posinf=0, neginf=0
        )

    @property
    def location_held(self) -> bool:
        return 0 not in self.free

    @cached_property
    def has_standard_errors(self) -> bool:
        """At a bound, or on a flat ridge, the curvature says nothing about the scatter of the fit."""
        room = np.minimum(self.point - self.lower, self.upper - self.point)[self.free]
        return bool(room.min() > 1e-9 and np.linalg.eigvalsh(self.information).min() > 1e-4)

    @np.errstate(all="ignore")
    def standard_error(self, figure: ParameterFunction) -> float:
        """The delta method: √(∇gᵀ I⁻¹ ∇g), with I the observed information (Coles 2001, section 2.6)."""
        gradient = self._with_gradient(partial(self._figure, figure), np.zeros(len(self.free)))[1]
        return float(np.sqrt(gradient @ np.linalg.solve(self.information, gradient)))

    @np.errstate(all="ignore")
    def profile(self, figures: Sequence[ParameterFunction], confidence: float) -> list[ProfileInterval]:
        """The extremes of each figure over the region ℓ ≥ ℓmax − χ²(1)/2 (Coles 2001, section 2.6)."""
        floor = self.maximum - special.ndtri((1 + confidence) / 2) ** 2 / 2
        boundary = self._boundary(floor)
        intervals = []
        for figure in figures:
            ends = np.array([self._extreme_point(figure, sign, boundary, floor) for sign in (-1, 1)]).T
            tails = self._points(ends)[2]
            at_bound = (
                2 in self.free and np.minimum(tails - self.lower[2], self.upper[2] - tails).min() < 1e-4
            )
            lower, upper = self._figure(figure, ends)
            intervals.append(ProfileInterval(float(lower), float(upper), bool(at_bound)))
        return intervals

    def _boundary(self, floor: float) -> Floats:
        """Offsets at which the likelihood falls to the floor, or the box ends, in many directions."""
        eigenvalues, axes = np.linalg.eigh(self.information)
        directions = random_stream(0).standard_normal((len(self.free), DIRECTIONS))
        directions /= np.linalg.norm(directions, axis=0)
        directions = axes @ (directions / np.sqrt(np.maximum(eigenvalues, 1))[:, None])
        inside, outside = np.full(DIRECTIONS, -4.0), np.full(DIRECTIONS, 4.0)  # logarithms of the distance
        for _ in range(14):
            middle = (inside + outside) / 2
            high = self._log_likelihood(self._clip(directions * np.exp(middle))) >= floor
            inside, outside = np.where(high, middle, inside), np.where(high, outside, middle)
        boundary = self._clip(directions * np.exp(inside))
        return np.where(self._log_likelihood(boundary) >= floor, boundary, 0)

    def _extreme_point(self, figure: ParameterFunction, sign: int, boundary: Floats, floor: float) -> Floats:
        """Maximise the signed figure on the boundary of the confidence region, from the best point known."""
        on_boundary = sign * self._figure(figure, boundary)
        best = int(np.nan_to_num(on_boundary, nan=-np.inf).argmax())
        middle, spread = np.median(on_boundary), np.subtract(*np.quantile(on_boundary, [0.9, 0.1]))
        if not spread > 0:
            return boundary[:, best]
        unit = boundary.std(axis=1) + 1e-9

        def loss(scaled: Floats) -> Floats:
            return floats(
                -np.arcsinh((sign * self._figure(figure, scaled * unit[:, None]) - middle) / spread)
            )

        def margin(scaled: Floats) -> Floats:
            return np.arcsinh(np.maximum(self._log_likelihood(scaled * unit[:, None]) - floor, -1e12))

        limits = [(bound - self.point)[self.free] / unit for bound in (self.lower, self.upper)]
        found = optimize.minimize(  # type: ignore[call-overload]
            lambda scaled: self._with_gradient(loss, scaled),
            np.clip(boundary[:, best] / unit, *limits),
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(*limits),
            constraints={
                "type": "ineq",
                "fun": lambda scaled: margin(scaled[:, None]),
                "jac": lambda scaled: self._with_gradient(margin, scaled)[1],
            },
            options={"ftol": 1e-8, "maxiter": 60},
        )
        offset: Floats = found.x * unit
        higher = sign * self._figure(figure, offset[:, None])[0] >= on_boundary[best]
        return offset if higher and margin(found.x[:, None])[0] > -1e-3 else boundary[:, best]

    @staticmethod
    def _with_gradient(function: Callable[[Floats], Floats], at: Floats) -> tuple[Floats, Floats]:
        size = len(at)
        values = function(
            at[:, None] + DIFFERENCE * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])
        )
        return values[0], (values[1 : 1 + size] - values[1 + size :]) / (2 * DIFFERENCE)

    def _clip(self, offsets: Floats) -> Floats:
        return np.clip(
            offsets, *((bound - self.point)[self.free, None] for bound in (self.lower, self.upper))
        )

    def _points(self, offsets: Floats) -> Floats:
        points = np.repeat(self.point[:, None], offsets.shape[1], axis=1)
        points[self.free] += offsets
        return points

    def _log_likelihood(self, offsets: Floats) -> Floats:
        return np.concatenate([self.likelihood(*batch) for batch in self._batches(offsets)])

    def _figure(self, figure: ParameterFunction, offsets: Floats) -> Floats:
        return np.concatenate(
            [figure(self.likelihood.parameters(*batch)) for batch in self._batches(offsets)]
        )

    def _batches(self, offsets: Floats) -> Iterator[tuple[list[Floats], Integers]]:
        # A trend copies the sample for each point, so a long sample takes few at a time.
        points = self._points(offsets)
        for first in range(0, points.shape[1], self.batch_size):
            batch = points[:, first : first + self.batch_size]
            yield list(batch), np.zeros(batch.shape[1], dtype=np.int64)
