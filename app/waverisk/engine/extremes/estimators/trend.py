"""A linear trend in the location, by maximum likelihood (Coles 2001, chapter 6)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.estimators.grouped_likelihood import log_bin_probability
from waverisk.engine.extremes.estimators.likelihood import Likelihood
from waverisk.engine.extremes.estimators.maximum_likelihood import LikelihoodMaximum, find_maximum
from waverisk.engine.extremes.estimators.newton import maximise
from waverisk.engine.extremes.families import Variate

BLOCK = 20_000  # values fitted together; the differences make some thirty copies of them


class TrendLikelihood:
    """A fourth coordinate is the slope, in standard deviations of height per standard deviation of time."""

    def __init__(self, samples: Floats, times: Floats, assumptions: Assumptions) -> None:
        self.times, self.assumptions = times, assumptions
        self.samples = samples
        if assumptions.grid:
            self.samples = floats(np.mean(assumptions.grid.bins(samples, assumptions.truncated_at), axis=0))
        self.slope_unit = samples.std(axis=1) / times.std()

    def __call__(self, point: Sequence[Floats], rows: Integers) -> Floats:
        steady, places, _ = self._detrended(point, rows)
        threshold, grid = self.assumptions.truncated_at, self.assumptions.grid
        if threshold is None and grid is None:
            return steady(point[:3], places)
        parameters = {name: p[..., None] for name, p in self.parameters(point, rows).items()}
        with np.errstate(all="ignore"):
            distribution = self.assumptions.family.distribution(parameters)
            drift = parameters["location_slope"] * self.times
            if grid is None:
                value = steady(point[:3], places)
            else:
                lower, upper = (edge - drift for edge in grid.bins(self.samples[rows], threshold))
                value = (log_bin_probability(distribution, lower, upper) - np.log(grid.step)).sum(axis=-1)
            if threshold is not None:
                value = value - distribution.log_sf(threshold - drift).sum(axis=-1)
        return np.where(np.isfinite(value), value, -np.inf)

    def parameters(self, point: Sequence[Floats], rows: Integers) -> dict[str, Floats]:
        steady, places, slope = self._detrended(point, rows)
        parameters = steady.parameters(point[:3], places)
        return parameters | {"location_slope": np.broadcast_to(slope, parameters["scale"].shape)}

    def find_maximum(self) -> LikelihoodMaximum:
        """Start from the best fit without a trend, which a trend can then only improve on."""
        steady = find_maximum(Likelihood(self.samples, replace(self.assumptions, grid=None)))
        count = len(self.samples)
        lower, upper = (
            np.vstack([b, np.full(count, s)]) for b, s in ((steady.lower, -20), (steady.upper, 20))
        )
        level = np.vstack([steady.point, np.zeros(count)])
        # A strong trend makes that fit a poor start, so start from the regression line as well.
        sloping = level.copy()
        sloping[:3] = Likelihood(self.samples, self.assumptions).expected_point(0.0)[:, None]
        sloping[3] = self.samples @ (self.times - self.times.mean()) / len(self.times) / self.times.var()
        sloping[3] /= self.slope_unit
        first, second = (maximise(self, start, lower, upper) for start in (level, sloping))
        values = [np.where(found.converged, found.value, -np.inf) for found in (first, second)]
        value = np.maximum(*values)
        point = np.where(values[0] >= values[1], first.point, second.point)
        return LikelihoodMaximum(np.where(np.isfinite(value), point, np.nan), value, lower, upper)

    def _detrended(self, point: Sequence[Floats], rows: Integers) -> tuple[Likelihood, Integers, Floats]:
        slope = np.broadcast_arrays(point[3] * self.slope_unit[rows], *point[1:3])[0]
        residuals = self.samples[rows] - slope[..., None] * self.times
        steady = Likelihood(residuals.reshape(-1, len(self.times)), replace(self.assumptions, threshold=None))
        return steady, np.arange(slope.size).reshape(slope.shape), slope


def check_trend(times: Floats, assumptions: Assumptions) -> None:
    if assumptions.family.variate is not Variate.LARGEST or assumptions.method != "maximum_likelihood":
        raise InputError(
            "A trend needs maximum_likelihood and a location that is free to move: gumbel, gev or frechet.",
            code="method_not_applicable",
            pointer="/trend",
        )
    if np.ptp(times) < 1e-3:
        raise InputError("The times are all equal, so they can show no trend.", pointer="/sample/times")


def fit_trend(samples: Floats, times: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    count = max(1, BLOCK // len(times))
    parts = []
    for first in range(0, len(samples), count):
        likelihood = TrendLikelihood(samples[first : first + count], times, assumptions)
        point = likelihood.find_maximum().point
        parts.append(likelihood.parameters(list(point), np.arange(point.shape[1])))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
