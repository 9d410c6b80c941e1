"""The mean and standard deviation of any distribution, by quadrature over its normal score."""

import math
from functools import lru_cache

import numpy as np

from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.discrete import Discrete

# The trapezoidal rule converges geometrically under a normal density, and reaches the heaviest tails.
SCORES = np.linspace(-36, 36, 1441)
WEIGHTS = np.exp(-0.5 * SCORES**2) / np.exp(-0.5 * SCORES**2).sum()


@lru_cache(maxsize=1024)
@np.errstate(all="ignore")
def moments(distribution: Distribution) -> tuple[float, float]:
    """Mean and standard deviation; infinite where the tail is too heavy for one to exist."""
    if isinstance(distribution, Discrete):
        values, shares = np.array(distribution.values), np.array(distribution.probabilities)
        return float(shares @ values), math.sqrt(shares @ (values - shares @ values) ** 2)
    values = distribution.from_normal(SCORES)
    median = values[len(SCORES) // 2]
    first = WEIGHTS * (values - median)
    if not abs(first[-1]) <= 1e-9 * np.abs(first).sum() < np.inf:
        return math.inf, math.inf
    # Summed in mirrored pairs, the shift of a symmetric distribution is zero to rounding.
    mean = float(median + (first + first[::-1]).sum() / 2)
    second = (np.sqrt(WEIGHTS) * (values - mean)) ** 2
    return mean, math.sqrt(second.sum()) if second[-1] <= 1e-9 * second.sum() else math.inf
