"""Random variables and formulas, as functions of independent standard normal variables."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.normal import Normal
from waverisk.engine.distributions.ziggurat import many_normals
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.expressions.formulas import Formulas
from waverisk.engine.reliability.expressions.functions import CONDITIONS
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.expressions.tables import Table
from waverisk.engine.reliability.model.conditional import Conditional, Given, parents_first
from waverisk.engine.reliability.model.costs import TAIL_LINK_COST, draw_cost, transform_cost
from waverisk.engine.reliability.model.dependence import Dependence
from waverisk.engine.reliability.model.nataf import Correlation
from waverisk.engine.reliability.model.table_ranges import table_cautions

Values: TypeAlias = dict[str, Numbers]


class CompiledModel:
    """Failure is `limit_state <= 0`. Points have a row each, and a column for each of `random`.

    The way from a point u to values is Rosenblatt's: `dependence` gives each variable its own normal score,
    and the variable's distribution, given the variables that it depends on, turns that into its value.
    """

    def __init__(
        self,
        variables: Mapping[str, Distribution | Given | float],
        limit_state: str,
        definitions: Mapping[str, str] | None = None,
        correlations: Sequence[Correlation] = (),
        *,
        tables: Mapping[str, Table] | None = None,
        events_per_year: float | None = None,
    ) -> None:
        self.variables, self.definitions, self.text = dict(variables), dict(definitions or {}), limit_state
        self.events_per_year = events_per_year  # None if the model describes one year
        self.constants = {
            n: float(v) for n, v in variables.items() if not isinstance(v, Distribution | Given)
        }
        self.formulas = Formulas(variables, definitions, tables)
        with within("limit_state"):
            self.output = self.formulas.add(limit_state)
        self.conditionals = _conditionals(variables, self.formulas)  # parents first
        self.random = {name: self._variable(name) for name in variables if name not in self.constants}
        self.size = len(self.random)
        with within("correlations"):
            self.dependence = Dependence(self.random, correlations)
        self.correlation, self.factor = self.dependence.correlation, self.dependence.factor

    def _variable(self, name: str) -> Distribution | Conditional:
        """One whose expressions hold only constants has a plain distribution."""
        if isinstance(stated := self.variables[name], Distribution):
            return stated
        if any(parent not in self.constants for parent in self.conditionals[name].parents):
            return self.conditionals[name]
        with within("variables", name):
            return self.conditionals[name].at(self.constants)

    def variant(
        self,
        constants: Mapping[str, float] | None = None,
        *,
        limit_state: str | None = None,
        tables: Mapping[str, Table] | None = None,
    ) -> "CompiledModel":
        """With these variables fixed, and so without their correlations; or with other formulas."""
        fixed = dict(constants or {})
        return CompiledModel(
            self.variables | fixed,
            limit_state or self.text,
            self.definitions,
            [pair for pair in self.dependence.pairs if not fixed.keys() & {pair.first, pair.second}],
            tables=tables or self.formulas.tables,
            events_per_year=self.events_per_year,
        )

    def scores(self, u: Floats) -> Floats:
        """Each variable's own normal score, from independent ones. Under `given` it is conditional."""
        return self.dependence.scores(u)

    def values(self, u: Floats, constants: Mapping[str, Numbers] | None = None) -> Values:
        """`constants` replace the model's own, also under `given`. They may have a value for each point."""
        return self.values_at_scores(self.scores(u), constants)

    def values_at_scores(self, scores: Floats, constants: Mapping[str, Numbers] | None = None) -> Values:
        return self._transform(list(np.ascontiguousarray(scores.T)), constants)

    def broadcast_values(self, u: Sequence[Floats], constants: Mapping[str, Numbers] | None = None) -> Values:
        """`values` for an array of each coordinate. Their shapes may differ, if they broadcast."""
        return self._transform(self.dependence.broadcast_scores(u), constants)

    @np.errstate(all="ignore")
    def _transform(self, scores: Sequence[Floats], constants: Mapping[str, Numbers] | None) -> Values:
        columns = dict(zip(self.random, scores, strict=True))
        values: Values = {**self.constants, **(constants or {})}
        for name, each in self.random.items():
            if isinstance(each, Distribution):
                values[name] = each.from_normal(columns[name])
        for name, conditional in self.conditionals.items():
            if name not in values or (constants and constants.keys() & conditional.parents):
                values[name] = conditional.from_normal(columns[name], values)
        return values

    @np.errstate(all="ignore")
    def scores_of(self, values: Mapping[str, Numbers]) -> Floats:
        """The inverse of `values_at_scores`: infinite outside a variable's range, NaN where it has none."""
        known = {**self.constants, **values}
        columns = [
            each.to_normal(known[name], known)
            if isinstance(each, Conditional)
            else each.to_normal(known[name])
            for name, each in self.random.items()
        ]
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def to_normal(self, values: Mapping[str, Numbers]) -> Floats:
        """The inverse of `values`, for numbers or one-dimensional arrays."""
        return self.dependence.independent_scores(self.scores_of(values))

    @np.errstate(all="ignore")
    def log_pdf(self, values: Mapping[str, Numbers]) -> Floats:
        """The joint density of continuous variables; minus infinity where they cannot lie."""
        known = {**self.constants, **values}
        total = floats(0.0)
        for name, each in self.random.items():
            x = known[name]
            total = total + (each.log_pdf(x, known) if isinstance(each, Conditional) else each.log_pdf(x))
        if not self.dependence.independent:
            total = total + self.dependence.log_density(
                np.clip(np.nan_to_num(self.scores_of(known)), -37, 37)
            )
        return np.where(np.isnan(total), -np.inf, total)

    @cached_property
    def coordinates(self) -> Flags:
        """For each random variable, a row that marks the coordinates of u that its value depends on."""
        used, row = self.dependence.coordinates(), {name: index for index, name in enumerate(self.random)}
        for name, conditional in self.conditionals.items():
            used[row[name]] |= used[[row[each] for each in conditional.parents if each in row]].any(axis=0)
        return used

    @cached_property
    def nonlinear(self) -> set[str]:
        """The variables that are not a fixed function of one row of `factor @ u`."""
        tied = {self.dependence.names[link.second] for link in self.dependence.links}
        return tied | {name for name, each in self.random.items() if isinstance(each, Conditional)}

    @cached_property
    def discrete(self) -> dict[str, Discrete]:
        return {name: each for name, each in self.random.items() if isinstance(each, Discrete)}

    def draw(self, rng: np.random.Generator, count: int) -> Values:
        """A random sample, by each distribution's quickest way."""
        if not self.dependence.independent:
            return self.values(many_normals(rng, (self.size, count)).T)
        plain = [
            name for name, each in self.random.items() if isinstance(each, Normal | Lognormal | Conditional)
        ]
        # One call for all of them takes a quarter less time than one for each.
        scores = dict(zip(plain, many_normals(rng, (len(plain), count)), strict=True))
        values: Values = dict(self.constants)
        for name, each in self.random.items():
            if isinstance(each, Distribution):
                values[name] = each.from_normal(scores[name]) if name in scores else each.draw(rng, count)
        for name, conditional in self.conditionals.items():
            if name not in values:
                values[name] = conditional.from_normal(scores[name], values)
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
        """The variables that a slot depends on, directly or through `given`."""
        used = set(self.formulas.inputs_of(slot))
        for name, conditional in reversed(self.conditionals.items()):
            if name in used:
                used.update(conditional.parents)
        return [name for name in self.variables if name in used]

    def why_undefined(self, point: Mapping[str, float], slot: int | None = None) -> str:
        """A clause that names what leaves the limit state, or another slot, without a value at this point."""
        point = {**self.constants, **point}
        part, inputs = self.formulas.undefined_part(point, self.output if slot is None else slot)
        if part in self.conditionals:
            for name in (name for name in self.conditionals if name in self.inputs_of(self.slot(part))):
                try:
                    if np.isnan(point[name]):
                        self.conditionals[name].at(point)
                except InputError as error:
                    return f"'{name}' has no distribution. {str(error).removesuffix('.')}"
        where = ", ".join(f"{name} = {point[name]:.6g}" for name in inputs[:12])
        return f"'{part[:200]}' has no value at {where}"

    @cached_property
    def block(self) -> int:
        """Points evaluated at a time: enough to hide Python's overhead, and few enough for the cache."""
        return int(np.clip(4_000_000 // (8 * self.size + len(self.formulas.steps) + 1), 512, 12_288))

    @cached_property
    def draw_block(self) -> int:
        """The same for `draw`, whose steps are so short that Python's overhead counts for more."""
        return int(np.clip(6_000_000 // (8 * self.size + len(self.formulas.steps) + 1), 512, 32_768))

    @cached_property
    def formula_cost(self) -> float:
        """Rough nanoseconds for the formulas at one point. Limits use it, as a timing would vary."""
        return sum(step.operation.cost + 1500 / self.block for step in self.formulas.steps.values())

    @cached_property
    def cost(self) -> float:
        """The same for a point in normal space, with its transformation."""
        mixing = (0 if self.factor is None else 0.05 * self.size**2) + TAIL_LINK_COST * len(
            self.dependence.links
        )
        return (
            10
            + self.formula_cost
            + mixing
            + sum(map(transform_cost, self.random.values()))
            + self._given_cost
        )

    @cached_property
    def draw_cost(self) -> float:
        """The same for a point from `draw`."""
        if not self.dependence.independent:
            return self.cost
        return self.cost - sum(transform_cost(each) - draw_cost(each) for each in self.random.values())

    @property
    def _given_cost(self) -> float:
        """Each variable's parameters are evaluated on their own, so shared definitions count again."""
        steps = self.formulas.steps
        reached = (slot for each in self.conditionals.values() for slot in self.formulas.reach(*each.slots))
        return sum(steps[slot].operation.cost + 1500 / self.block for slot in reached if slot in steps)

    def cautions(self, probability: float | None = None, *, margin: bool = True) -> list[Caution]:
        """About the model itself, without doubts that are far rarer than the `probability` of failure.

        Without `margin`, the limit state is any output, and its sign means nothing.
        """
        cautions = [*self.dependence.cautions(), *table_cautions(self, probability, margin)]
        step = self.formulas.steps.get(self.output)
        if margin and step and step.operation in CONDITIONS.values():
            message = (
                "The limit state is a condition, which is 1 where it holds and 0 elsewhere, so failure is "
                "where it does not hold. Write a margin such as resistance - load."
            )
            cautions.append(Caution("limit_state_is_condition", message))
        return cautions


def _conditionals(variables: Mapping[str, object], formulas: Formulas) -> dict[str, Conditional]:
    compiled = {}
    for name, variable in variables.items():
        if isinstance(variable, Given):
            with within("variables", name):
                compiled[name] = Conditional(variable, formulas)
    order = parents_first({name: each.parents for name, each in compiled.items()})
    return {name: compiled[name] for name in order}
