"""Random variables and formulas, as functions of independent standard normal variables."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.beta import Beta
from waverisk.engine.distributions.gamma import Gamma
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.normal import Normal, ScoreDistribution, standard_normals
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.expressions.formulas import Formulas
from waverisk.engine.reliability.expressions.functions import CONDITIONS
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.model.nataf import Correlation, normal_correlations

Values: TypeAlias = dict[str, Numbers]


class CompiledModel:
    """Failure is `limit_state <= 0`. Points have a row each, and a column for each of `random`."""

    def __init__(
        self,
        variables: Mapping[str, Distribution | float],
        limit_state: str,
        definitions: Mapping[str, str] | None = None,
        correlations: Sequence[Correlation] = (),
    ) -> None:
        self.random = {name: v for name, v in variables.items() if isinstance(v, Distribution)}
        self.constants = {name: float(v) for name, v in variables.items() if not isinstance(v, Distribution)}
        self.size = len(self.random)
        self.formulas = Formulas(variables, definitions)
        with within("limit_state"):
            self.output = self.formulas.add(limit_state)
        with within("correlations"):
            self.correlation = normal_correlations(self.random, correlations) if correlations else None
        self.factor = None if self.correlation is None else np.linalg.cholesky(self.correlation)

    def scores(self, u: Floats) -> Floats:
        """Each variable's own normal score, from independent ones."""
        return u if self.factor is None else floats(self.factor @ u.T).T

    @np.errstate(all="ignore")
    def values(self, u: Floats) -> Values:
        columns = np.ascontiguousarray(self.scores(u).T)
        drawn = zip(self.random.items(), columns, strict=True)
        return {**self.constants, **{name: each.from_normal(column) for (name, each), column in drawn}}

    def draw(self, rng: np.random.Generator, count: int) -> Values:
        """A random sample, by each distribution's quickest way."""
        if self.factor is not None:
            return self.values(standard_normals(rng, (self.size, count)).T)
        plain = [name for name, each in self.random.items() if isinstance(each, Normal | Lognormal)]
        # One call for all of them takes a quarter less time than one for each.
        scores = dict(zip(plain, standard_normals(rng, (len(plain), count)), strict=True))
        values: Values = dict(self.constants)
        for name, each in self.random.items():
            values[name] = each.from_normal(scores[name]) if name in scores else each.draw(rng, count)
        return values

    def slot(self, name: str) -> int:
        """Of a variable or a definition."""
        if name not in self.formulas.slots:
            remedy = suggestion(name, self.formulas.slots)
            raise InputError(
                f"The model has no variable or definition '{name}'. {remedy}", code="unknown_name"
            )
        return self.formulas.slots[name]

    def evaluate(self, values: Mapping[str, Numbers], name: str | None = None) -> Floats:
        """A definition or a variable, or by default the limit state, at values of all variables."""
        return self.evaluate_slots(values, [self.output if name is None else self.slot(name)])[0]

    def evaluate_slots(self, values: Mapping[str, Numbers], slots: Sequence[int]) -> list[Floats]:
        shape = next((v.shape for v in values.values() if isinstance(v, np.ndarray) and v.ndim), ())
        results = self.formulas.evaluate(values, slots)
        return [floats(r) if np.shape(r) == shape else np.full(shape, r, dtype=float) for r in results]

    def limit_state(self, u: Floats) -> Floats:
        blocks = range(0, max(len(u), 1), self.block)
        return np.concatenate([self.evaluate(self.values(u[start : start + self.block])) for start in blocks])

    def inputs_of(self, slot: int) -> list[str]:
        """The variables that a slot depends on."""
        return self.formulas.inputs_of(slot)

    @cached_property
    def block(self) -> int:
        """Points evaluated at a time: enough to hide Python's overhead, and few enough for the cache."""
        return int(np.clip(4_000_000 // (8 * self.size + len(self.formulas.steps) + 1), 512, 12_288))

    @cached_property
    def formula_cost(self) -> float:
        """Rough nanoseconds for the formulas at one point. Limits use it, as a timing would vary."""
        return sum(step.operation.cost + 1500 / self.block for step in self.formulas.steps.values())

    @cached_property
    def cost(self) -> float:
        """The same for a point in normal space, with its transformation."""
        mixing = 0 if self.factor is None else 0.05 * self.size**2
        return 10 + self.formula_cost + mixing + sum(map(_transform_cost, self.random.values()))

    @cached_property
    def draw_cost(self) -> float:
        """The same for a point from `draw`."""
        if self.factor is not None:
            return self.cost
        return self.cost - sum(_transform_cost(each) - _draw_cost(each) for each in self.random.values())

    def cautions(self) -> list[Caution]:
        step = self.formulas.steps.get(self.output)
        if step and step.operation in CONDITIONS.values():
            message = (
                "The limit state is a condition, which is 1 where it holds and 0 elsewhere, so failure is "
                "where it does not hold. Write a margin such as resistance - load."
            )
            return [Caution("limit_state_is_condition", message)]
        return []


def _transform_cost(distribution: Distribution) -> float:
    if isinstance(distribution, Truncated):
        # A severe cut goes through the parent's tails, which these two families must solve for.
        solved = isinstance(distribution.parent, Beta | Gamma) and distribution.log_mass <= np.log(0.1)
        return 60 + 2 * (2000 if solved else _transform_cost(distribution.parent))
    if isinstance(distribution, Beta | Gamma):
        return 35 if distribution.table.usable else 6000
    return 6 if isinstance(distribution, ScoreDistribution) else 30


def _draw_cost(distribution: Distribution) -> float:
    if isinstance(distribution, Truncated):
        cut = 1 - float(np.exp(distribution.log_mass))
        return _draw_cost(distribution.parent) + cut * _transform_cost(distribution)
    return 60 if isinstance(distribution, Beta | Gamma) else min(_transform_cost(distribution), 15)
