"""What is believed about the tail before the record is read: a fixed set of tails, and their prior weights.

The constants are this project's own. They were chosen on simulated climates, and are checked by
benchmarks/default_height.py on others.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.predictive.tails import Tail, Tails

# `waves`: significant wave heights in metres. `scale_free`: a quantity with a tail like theirs, in any unit
# and from any origin. `neutral`: anything else, such as rain, wind or surge.
Priors = Literal["waves", "scale_free", "neutral"]
PARETO, WEIBULL, TWO_POPULATIONS = range(3)
COUNTS = (96, 192, 2048)

REMOTE_YEARS = 10_000
HIGHEST_REMOTE_SEA = 38.0  # metres
LARGEST_GROWTH, BEYOND_LARGEST = 7.0, 2.0


@dataclass(frozen=True)
class Candidates:
    """Tails of unit size (see `size_of`), with the parameters that their prior weights depend on."""

    tails: Tails
    family: Integers
    pareto_shape: Floats
    exponent: Floats
    scale_ratio: Floats


def size_of(excesses: Floats) -> Floats:
    """A measure of scale that a few severe storms move little: the squared mean root of the first axis."""
    return floats(np.sqrt(excesses).mean(axis=0) ** 2)


@cache
def candidates() -> Candidates:
    family = np.repeat(np.arange(3), COUNTS)
    u = np.hstack([_even_points(count, 6) for count in COUNTS])
    pareto_shape = _between(-0.7, 0.5, (np.arange(len(family)) + 0.5) / COUNTS[PARETO]) * (family == PARETO)
    exponent = np.where(family == WEIBULL, _log_between(0.7, 3.5, u[0]), _log_between(0.95, 2.2, u[3]))
    cut = _log_between(0.2, 4, np.where(family == WEIBULL, u[1], u[4]))
    bend = np.where(family == PARETO, 0, 1 / cut)
    everyday = Tail(np.ones(len(family)), pareto_shape + bend / exponent, bend)
    severe_exponent, severe_cut = _log_between(0.9, 2.2, u[2]), _log_between(0.1, 1.5, u[5])
    severe = Tail(np.ones(len(family)), 1 / (severe_cut * severe_exponent), 1 / severe_cut)

    every, even = np.arange(len(family)), np.log((np.arange(64) + 0.5) / 64)[:, None]
    scale_ratio = _log_between(2, 16, u[0])
    share = _log_between(0.005, 0.7, u[1]) * (family == TWO_POPULATIONS)
    tails = Tails(
        everyday.take(every, 1 / size_of(everyday.excess(even))),
        severe.take(every, scale_ratio / size_of(severe.excess(even))),
        share,
    )
    size = (1 - share + share * np.sqrt(scale_ratio)) ** 2
    return Candidates(tails.take(every, 1 / size), family, pareto_shape, exponent, scale_ratio)


def log_prior(rate: float, priors: Priors) -> Floats:
    """Of each candidate, as the tail above a threshold that `rate` storms a year pass."""
    each = candidates()
    mean, std = (0.03, 0.17) if priors == "neutral" else (-0.08, 0.15)
    density = np.choose(
        each.family,
        [
            _bell(each.pareto_shape, mean, std),
            _bell(np.log(each.exponent), np.log(1.3), 0.3),
            np.ones(len(each.family)),
        ],
    )
    weights = floats([0.4, 0.35, 0.25]) / np.bincount(each.family, density)
    return np.log(density * weights[each.family])


def log_wave_prior(remote: Floats, yearly: Floats | None, largest: float) -> Floats:
    """What is known about waves, for climates with these 10,000-year and 1-year heights in metres.

    The remote height is unlikely to pass 38 m anywhere. At a sheltered site that says nothing, so it is
    also unlikely to pass seven times the 1-year height, unless the `largest` storm of the record comes near
    that. Both limits are soft, so that no height piles up at them. Rare storms have no `yearly` height.
    """
    log_weights = special.log_expit((HIGHEST_REMOTE_SEA - remote) / 2)
    if yearly is not None:
        limit = np.maximum(LARGEST_GROWTH * yearly, BEYOND_LARGEST * largest)
        log_weights += special.log_expit((1 - remote / limit) / 0.08)
    return floats(log_weights)


def _bell(x: Floats, mean: float, std: float) -> Floats:
    """Student's t with 5 degrees of freedom, whose wide flanks let a long record overrule it."""
    return floats((1 + ((x - mean) / std) ** 2 / 5) ** -3)


def _even_points(count: int, dimensions: int) -> Floats:
    """A Kronecker sequence in the unit cube, a row for each dimension."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13][:dimensions])
    return floats((0.5 + steps[:, None] * np.arange(count)) % 1)


def _between(low: float, high: float, share: Floats) -> Floats:
    return low + (high - low) * share


def _log_between(low: float, high: float, share: Floats) -> Floats:
    return floats(low * (high / low) ** share)
