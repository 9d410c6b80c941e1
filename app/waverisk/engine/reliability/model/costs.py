"""Rough nanoseconds for one value of a variable. Limits and chunk sizes use these, as a timing would vary."""

import numpy as np

from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.beta import Beta
from waverisk.engine.distributions.gamma import Gamma
from waverisk.engine.distributions.normal import ScoreDistribution
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.reliability.model.conditional import Conditional

TAIL_LINK_COST = 130


def transform_cost(variable: Distribution | Conditional) -> float:
    """From its normal score."""
    if isinstance(variable, Conditional):
        two_points = dict.fromkeys(variable.parents, np.ones(2))
        # Parameters are converted and checked at each point, and in small batches that overhead counts.
        return 60 + transform_cost(variable.over(two_points)[0])
    if isinstance(variable, Truncated):
        # A severe or changing cut goes through the parent's tails, which these two families must solve for.
        slow = bool(np.ndim(variable.log_mass)) or variable.log_mass <= np.log(0.1)
        solved = isinstance(variable.parent, Beta | Gamma) and slow
        parent = transform_cost(variable.parent)
        return (400 if np.ndim(variable.log_mass) else 60) + 2 * (max(2000, parent) if solved else parent)
    if isinstance(variable, Beta | Gamma):
        return 35 if variable.table and variable.table.usable else 6000
    return 6 if isinstance(variable, ScoreDistribution) else 30


def draw_cost(variable: Distribution | Conditional) -> float:
    """By its quickest way."""
    if isinstance(variable, Conditional):
        return transform_cost(variable)
    if isinstance(variable, Truncated):
        cut = 1 - float(np.exp(variable.log_mass))
        return draw_cost(variable.parent) + cut * transform_cost(variable)
    return 60 if isinstance(variable, Beta | Gamma) else min(transform_cost(variable), 15)
