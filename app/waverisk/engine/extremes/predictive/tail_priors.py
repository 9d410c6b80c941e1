"""What is believed about the tail before the record is read: a fixed set of tails, and their prior weights.

The constants are this project's own, and come from no publication. The tables for waves minimise the quantile
loss over 3,000 random climates of benchmarks/climates.py, under a penalty on any kind of climate whose real
risk is too high. The limit on the remote height lies 4 m above that optimum, which keeps the risk down where
hurricanes are rare. benchmarks/default_height.py checks the priors on other climates.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.predictive.tails import Tail, Tails

# `waves`: significant wave heights in metres. `scale_free`: a quantity with a tail like theirs, in any unit
# and from any origin. `neutral`: anything else, such as rain or wind.
Priors = Literal["waves", "scale_free", "neutral"]
PARETO, WEIBULL, TWO_POPULATIONS = range(3)
COUNTS = (96, 192, 2048)  # of the candidates of each family

# Without the wave priors: the weight of each family, and the centre and width of a bell on each shape.
FAMILY_WEIGHTS = (0.4, 0.35, 0.25)
NEUTRAL_SHAPE, SCALE_FREE_SHAPE, LOG_EXPONENT = (0.03, 0.17), (-0.08, 0.15), (0.26, 0.3)

# The wave priors: the logarithm of a weight at some values of a parameter. It runs straight between them,
# on a logarithmic axis for all but the Pareto shape and the remote height.
PARETO_SHAPE = {-0.7: -2.9, -0.4: -0.2, -0.25: 0.85, -0.1: 0.45, 0.05: 1.15, 0.2: 0.4, 0.5: -2.0}
WEIBULL_EXPONENT = {0.7: -0.35, 1: 0.4, 1.4: -0.05, 2: -0.95, 3.5: -3.0}
WEIBULL_CUT = {0.08: 0.2, 0.6: -0.5, 4: -1.25}  # −ln of the share of the Weibull above the threshold
EVERYDAY_EXPONENT = {0.95: 1.05, 1.4: -0.2, 2.2: -1.35}
SEVERE_RATE = {0.03: 0.55, 0.15: 0.1, 0.5: -0.3, 1.5: -0.5, 5: -0.4}  # storms a year
SEVERE_SCALE = {1.5: -0.65, 2.5: -0.55, 4: -0.15, 7: 0.35, 14: 0.35}  # over that of the everyday storms
SEVERE_EXPONENT = {0.9: 0.4, 1.4: -0.3, 2.2: -0.65}
SEVERE_CUT = {0.1: 0.2, 1.5: -0.8}
REMOTE_YEARS = 10_000
REMOTE_HEIGHT: dict[float, float] = {32: 0, 38: -0.6, 42: -1.45, 46: -3.05, 54: -6.7, 250: -100}  # metres
GROWTH = {1.3: -0.3, 1.8: 0.35, 2.5: -0.3, 3.5: -0.75, 5: -0.5, 7: 0, 10: -3.3, 100: -25}  # from 1 year to it
LARGEST_OVER_YEARLY = 3.5  # a larger storm in the record is itself evidence of growth
IMPLAUSIBLE_HEIGHT, IMPLAUSIBLE_GROWTH = 42.0, 8.0


@dataclass(frozen=True)
class Candidates:
    """Tails of unit size (see `size_of`), with the parameters that their prior weights depend on."""

    tails: Tails
    family: Integers
    pareto_shape: Floats
    exponent: Floats
    wave_log_prior: Floats  # all of it that does not depend on the record


def size_of(excesses: Floats) -> Floats:
    """A measure of scale that a few severe storms move little: the squared mean root of the first axis."""
    return floats(np.sqrt(excesses).mean(axis=0) ** 2)


@cache
def candidates() -> Candidates:
    """Spread evenly over the range of each parameter, so that a prior weight is a density there."""
    family = np.repeat(np.arange(3), COUNTS)
    every, single = np.arange(len(family)), family == WEIBULL
    u = np.hstack([_even_points(count, 6) for count in COUNTS])
    pareto_shape = (-0.7 + 1.2 * (every + 0.5) / COUNTS[PARETO]) * (family == PARETO)
    exponent = np.where(single, _within(WEIBULL_EXPONENT, u[0]), _within(EVERYDAY_EXPONENT, u[3]))
    cut = _within(WEIBULL_CUT, np.where(single, u[1], u[4]))
    bend = np.where(family == PARETO, 0, 1 / cut)
    everyday = Tail(np.ones(len(family)), pareto_shape + bend / exponent, bend)

    severe_exponent, severe_cut = _within(SEVERE_EXPONENT, u[2]), _within(SEVERE_CUT, u[5])
    severe = Tail(np.ones(len(family)), 1 / (severe_cut * severe_exponent), 1 / severe_cut)
    ratio = _within(SEVERE_SCALE, u[0])
    share = 0.005 * (0.7 / 0.005) ** u[1] * (family == TWO_POPULATIONS)

    even = np.log((np.arange(64) + 0.5) / 64)[:, None]
    tails = Tails(
        everyday.take(every, 1 / size_of(everyday.excess(even))),
        severe.take(every, ratio / size_of(severe.excess(even))),
        share,
    )
    by_family = [
        _look_up(PARETO_SHAPE, pareto_shape, logarithmic=False),
        _look_up(WEIBULL_EXPONENT, exponent) + _look_up(WEIBULL_CUT, cut),
        _look_up(EVERYDAY_EXPONENT, exponent)
        + _look_up(SEVERE_SCALE, ratio)
        + _look_up(SEVERE_EXPONENT, severe_exponent)
        + _look_up(SEVERE_CUT, severe_cut),
    ]
    wave_log_prior = np.choose(family, by_family) - np.log(COUNTS)[family]
    size = (1 - share + share * np.sqrt(ratio)) ** 2
    return Candidates(tails.take(every, 1 / size), family, pareto_shape, exponent, wave_log_prior)


def log_prior(rate: float, priors: Priors) -> Floats:
    """Of each candidate, as the tail above a threshold that `rate` storms a year pass."""
    each = candidates()
    if priors == "waves":
        severe = _look_up(SEVERE_RATE, np.maximum(rate * each.tails.share, 1e-300))
        return each.wave_log_prior + np.where(each.family == TWO_POPULATIONS, severe, 0)
    shape = _bell(each.pareto_shape, *(NEUTRAL_SHAPE if priors == "neutral" else SCALE_FREE_SHAPE))
    density = np.choose(
        each.family, [shape, _bell(np.log(each.exponent), *LOG_EXPONENT), np.ones(len(shape))]
    )
    return floats(np.log(density * (FAMILY_WEIGHTS / np.bincount(each.family, density))[each.family]))


def log_level_prior(remote: Floats, yearly: Floats | None, largest: float) -> tuple[Floats, Floats]:
    """What is known about waves, for climates with these 10,000-year and 1-year heights in metres.

    The remote height is unlikely to pass 42 m anywhere. At a sheltered site that says nothing, so it is also
    unlikely to pass eight times the 1-year height, unless the record's `largest` storm shows such growth.
    Both limits are soft, so that no height piles up at them. Rare storms have no `yearly` height.

    Returns the logarithm of each weight, and 1 for each climate that is beyond a limit.
    """
    log_weights, beyond = _look_up(REMOTE_HEIGHT, remote, logarithmic=False), remote > IMPLAUSIBLE_HEIGHT
    if yearly is not None:
        growth = np.maximum(remote / np.maximum(yearly, largest / LARGEST_OVER_YEARLY), 1)
        log_weights, beyond = log_weights + _look_up(GROWTH, growth), beyond | (growth > IMPLAUSIBLE_GROWTH)
    return log_weights, floats(beyond)


def _look_up(table: dict[float, float], values: Floats, *, logarithmic: bool = True) -> Floats:
    axis = np.log if logarithmic else floats
    return floats(np.interp(axis(values), axis(list(table)), list(table.values())))


def _within(table: dict[float, float], share: Floats) -> Floats:
    """The value at this share of the way through a table's range, on a logarithmic axis."""
    return floats(min(table) * (max(table) / min(table)) ** share)


def _bell(x: Floats, centre: float, width: float) -> Floats:
    """Student's t with 5 degrees of freedom, whose wide flanks let a long record overrule it."""
    return floats((1 + ((x - centre) / width) ** 2 / 5) ** -3)


def _even_points(count: int, dimensions: int) -> Floats:
    """A Kronecker sequence in the unit cube, a row for each dimension."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13][:dimensions])
    return floats((0.5 + steps[:, None] * np.arange(count)) % 1)
