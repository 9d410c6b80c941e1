"""The generalized Pareto's likelihood in one dimension, θ = shape/scale (Grimshaw 1993).

Given θ the shape is the mean of ln(1 + θz), so a refit takes a few passes with exact derivatives:
several times quicker than the general solver, which takes over wherever this one does not converge.
"""

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.estimators.likelihood import CACHE_BLOCK

NEAR_ZERO = 1e-5  # the derivatives cancel at θ = 0, though their limits are ordinary
TOLERANCE = 1e-3  # the last step is applied as well, and leaves an error of its square
MAX_STEPS = 12


@np.errstate(all="ignore")
def fit_pareto_excesses(samples: Floats, location: Floats) -> tuple[Floats, Floats]:
    """Scale and shape of each row; NaN where the maximum may lie at a bound.

    The profile log-likelihood of one value is ln(θ/ξ) − ξ − 1, with ξ = mean ln(1 + θz).
    """
    size = samples.shape[1]
    span = samples.max(axis=1) - location
    scaled = samples - location[:, None]
    scaled /= span[:, None]
    # Start from the method of moments. Steps are taken in ln(1 + θ), which is unbounded.
    mean = scaled @ np.ones(size) / size
    ratio = mean**2 / (np.einsum("ij,ij->i", scaled, scaled) / size - mean**2)
    position = np.log1p(np.maximum((1 - ratio) / (1 + ratio) / mean, -0.95))
    scale, shape = np.full(len(samples), np.nan), np.full(len(samples), np.nan)
    rows = np.arange(len(samples))
    for _ in range(MAX_STEPS):
        here = np.where(np.abs(position[rows]) < NEAR_ZERO, NEAR_ZERO, position[rows])
        theta = np.expm1(here)
        tail, slope, second_derivative = _mean_log_and_derivatives(scaled, rows, theta)
        first = 1 / theta - slope / tail - slope
        second = (slope / tail) ** 2 - 1 / theta**2 - second_derivative / tail - second_derivative
        curvature = -(second * (1 + theta) + first)
        step = np.clip(first / np.abs(curvature), -1, 1)
        position[rows] = here + step
        done = (np.abs(step) < TOLERANCE) & (curvature > 0)
        change = np.expm1(here + step)[done] - theta[done]
        ratio = tail[done] / theta[done]  # the scale, which unlike θ itself is smooth through 0
        ratio += change * (slope[done] - ratio) / theta[done]
        shape[rows[done]] = tail[done] + change * (slope[done] + change * second_derivative[done] / 2)
        scale[rows[done]] = ratio
        rows = rows[~done & (tail > -1)]
        if not len(rows):
            break
    # At shape −1 the log-likelihood of the scaled excesses is 0.
    shape[~(-np.log(scale) - shape - 1 > 0)] = np.nan
    return scale * span, shape


def _mean_log_and_derivatives(scaled: Floats, rows: Integers, theta: Floats) -> Floats:
    """The mean of ln(1 + θ·x) over each sample, and its first two derivatives by θ."""
    size = scaled.shape[1]
    means = np.empty((3, len(rows)))
    weights = np.full(size, 1 / size)
    count = max(1, CACHE_BLOCK // size)
    for first in range(0, len(rows), count):
        block = slice(first, first + count)
        excess = scaled[rows[block]]
        work = excess * theta[block, None]
        means[0, block] = np.log1p(work) @ weights
        work += 1
        excess /= work
        means[1, block] = excess @ weights
        means[2, block] = np.einsum("ij,ij->i", excess, excess) / -size
    return means
