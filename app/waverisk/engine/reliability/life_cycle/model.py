"""A structure's life as functions of independent standard normal scores."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from waverisk.engine.arrays import Floats, Integers, Numbers
from waverisk.engine.errors import InputError

Lives: TypeAlias = dict[str, Any]  # numbers, or arrays whose last axis runs over the lives

MOST_STORMS = 20_000  # expected in one life
MOST_LIFE_COST = 2e6  # nanoseconds
MOST_CHECKPOINTS = 100


@dataclass(frozen=True)
class Mode:
    """A way to fail: the effect of one storm, or the sum of the effects, reaches `limit`.

    A failed structure is rebuilt as it was, which counts as a repair too. Its once-a-life variables stay.
    """

    accumulates: bool = False
    limit: float = 1.0
    repair_at: float | None = None  # the sum that triggers a repair, which returns it to 0
    failure_cost: float = 0.0
    repair_cost: float = 0.0
    guides: bool = True  # whether the importance sampling aims at this mode


@dataclass(frozen=True)
class LifeModel:
    """Storms arrive as a Poisson process or, without `events_per_year`, once in each year at a random date.

    `lives` takes scores of shape (life_size, n). `effects` takes its result, scores of shape
    (storm_size, k, n) and the years since construction of shape (k, n), and gives an array for each mode.
    An effect that is NaN counts as a failure. The columns of an outcome are the modes, then the systems.
    """

    years: float
    events_per_year: float | None
    life_size: int
    storm_size: int
    lives: Callable[[Floats], Lives]
    effects: Callable[[Lives, Floats, Floats], Iterable[Numbers]]
    modes: tuple[Mode, ...]
    systems: tuple[tuple[int, ...], ...] = ()  # each fails when any of its modes does
    storm_cost: float = 50.0  # rough nanoseconds for the effects of one storm
    discount_rate: float = 0.0  # continuous, a year
    rates: Callable[[Lives], Floats] | None = None  # storms a year in each life, where that is uncertain
    design_points: Callable[[], Floats] | None = None  # rows of life and storm scores where one storm fails

    def __post_init__(self) -> None:
        most = min(MOST_STORMS, MOST_LIFE_COST / self.cost_per_storm)
        if self.storms > most:
            raise InputError(
                f"A life has {self.storms:,.0f} storms, and a model of this size may have {int(most):,}. "
                "Shorten the lifetime, count only storms above a higher threshold, or simplify the model.",
                code="too_many_storms",
                pointer="/lifetime_years",
            )

    @property
    def storms(self) -> float:
        """Expected in one life."""
        return math.ceil(self.years) if self.events_per_year is None else self.events_per_year * self.years

    @property
    def columns(self) -> int:
        return len(self.modes) + len(self.systems)

    @property
    def cost_per_storm(self) -> float:
        """Rough nanoseconds, with the engine's own work. Limits use it, as a timing would vary."""
        return self.storm_cost + 15 + 4 * self.storm_size + sum(12 if m.repair_at else 4 for m in self.modes)

    def life_cost(self, storms: float | None = None) -> float:
        """The same for a life with so many storms, by default all."""
        storms = self.storms if storms is None else storms
        return 150 + 20 * self.life_size + 60 * self.columns + (storms + 2) * self.cost_per_storm

    @cached_property
    def checkpoints(self) -> Floats:
        """The years at which the probability is given: round numbers, and the end of the life."""
        steps = (factor * 10**power for power in range(20) for factor in (1, 2, 5))
        step = next(step for step in steps if self.years / step <= MOST_CHECKPOINTS)
        return np.append(np.arange(step, self.years, step, dtype=float), self.years)

    def modes_of(self, column: int) -> tuple[int, ...]:
        return (column,) if column < len(self.modes) else self.systems[column - len(self.modes)]


def some_lives(lives: Lives, chosen: Integers) -> Lives:
    return {name: value[..., chosen] if np.ndim(value) else value for name, value in lives.items()}
