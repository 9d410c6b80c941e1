"""A safety format: a load, a resistance and a size in a model, taken at characteristic values."""

import math
from collections.abc import Mapping

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.moments import moments
from waverisk.engine.errors import Caution, InputError, json_pointer, within
from waverisk.engine.reliability.design.sizing import Sizing
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.model.conditional import Conditional
from waverisk.engine.reliability.model.stochastic_model import CompiledModel, Values

MAX_OPERATIONS = 1000  # a size is solved for at each point, which takes some thirty evaluations


class SafetyFormat:
    """Methods take `changes` to the characteristic values, which may be arrays: the rows of a table."""

    def __init__(
        self, model: CompiledModel, load: str, resistance: str, size: str, characteristic: Mapping[str, float]
    ) -> None:
        self.model, self.characteristic = model, characteristic
        self.load_name, self.resistance_name, self.size = load, resistance, size
        with within("load"):
            self.load_inputs = model.inputs_of(model.slot(load))
        with within("resistance"):
            resistance_inputs = model.inputs_of(model.slot(resistance))
        if len(model.formulas.steps) > MAX_OPERATIONS:
            message = (
                f"For safety factors the expressions may have {MAX_OPERATIONS:,} operations. Simplify them."
            )
            raise InputError(message, pointer="/model")
        self.require_variable(size, "/size")
        for name in characteristic:
            self.require_variable(name, json_pointer("characteristic", name))
        if size not in resistance_inputs or size not in model.inputs_of(model.output):
            message = f"The resistance and the limit state must both depend on '{size}'."
            raise InputError(f"{message} Choose another size.", pointer="/size")
        if dependent := [name for name, each in model.conditionals.items() if size in each.parents]:
            raise InputError(
                f"The distribution of '{dependent[0]}' depends on '{size}', but each outcome is solved for "
                "its own size. Write it as a definition of the size and a random variable, or use "
                "/v1/reliability/design.",
                pointer="/size",
            )
        self.values = self._characteristic_values()
        self.start = self.values[size]
        if not self.start > 0:
            message = f"A factor needs a positive size, and '{size}' is {self.start:g}."
            raise InputError(f"{message} Give it a positive mean or characteristic value.", pointer="/size")
        if not 1e-100 < (characteristic_load := float(self.load({}))) < 1e100:
            raise InputError(
                f"A factor needs a positive load, and at the characteristic values '{load}' is "
                f"{characteristic_load:g}. Give other characteristic values.",
                code="characteristic_load_not_positive",
                pointer="/characteristic",
            )
        self.direction = self._direction()

    def require_variable(self, name: str, pointer: str) -> None:
        if name not in self.model.variables:
            message = f"The model has no variable '{name}'. {suggestion(name, self.model.variables)}"
            raise InputError(message, code="unknown_name", pointer=pointer)

    def with_dependent_means(self, changes: Mapping[str, Numbers]) -> Values:
        """These changes, and those that they bring to the means of variables that depend on them."""
        followed = dict(changes)
        for name, conditional in self.model.conditionals.items():
            if name not in {**self.characteristic, **changes} and followed.keys() & conditional.parents:
                followed[name] = conditional.means({**self.values, **followed})
        return followed

    def load(self, changes: Mapping[str, Numbers]) -> Floats:
        return self.model.evaluate({**self.values, **changes}, self.load_name)

    def resistance(self, changes: Mapping[str, Numbers], size: Numbers) -> Floats:
        return self.model.evaluate({**self.values, **changes, self.size: size}, self.resistance_name)

    def sizes_for(self, changes: Mapping[str, Numbers], resistances: Floats) -> Floats:
        """At which the characteristic resistance reaches each of these; NaN where there is none."""
        sizing = Sizing(
            self.size,
            self.direction,
            lambda values: ~(self.resistance(changes, values[self.size]) >= resistances),
        )
        needed = sizing.needed({}, len(resistances), float(sizing.strength(self.start)), 52)
        return np.where(np.isfinite(needed) & (resistances > 0), sizing.size(needed), np.nan)

    def size_for(self, resistance: float) -> float:
        if math.isnan(size := float(self.sizes_for({}, floats([resistance]))[0])):
            raise InputError(
                f"No '{self.size}' gives a positive characteristic resistance that just reaches "
                f"{resistance:.6g}. Check that the resistance is in the unit of the load, and has no cap.",
                code="size_not_found",
                pointer="/size",
            )
        return size

    def cautions(self, design_size: float, probability: float | None) -> list[Caution]:
        cautions = self.model.variant({self.size: design_size}).cautions(probability)
        if self.size in self.load_inputs:
            message = (
                f"'{self.load_name}' depends on '{self.size}'. The loads and the load factor hold for "
                f"{self.start:g}."
            )
            cautions.append(Caution("load_depends_on_size", message))
        if impossible := [
            name for name in self.model.random if name != self.size and self._out_of_range(name)
        ]:
            message = (
                f"The characteristic value of {', '.join(impossible)} is not a value that it can take. "
                "Give one under `characteristic`."
            )
            cautions.append(Caution("characteristic_out_of_range", message))
        return cautions

    def _characteristic_values(self) -> dict[str, float]:
        values, conditionals = {**self.model.constants, **self.characteristic}, self.model.conditionals
        for name in [*(name for name in self.model.random if name not in conditionals), *conditionals]:
            if name in values:
                continue
            variable = conditionals.get(name) or self.model.random[name]
            with within("model", "variables", name):
                values[name] = moments(
                    variable.at(values) if isinstance(variable, Conditional) else variable
                )[0]
            if not math.isfinite(values[name]):
                message = f"The tail of '{name}' is too heavy for it to have a mean."
                raise InputError(f"{message} Give its characteristic value.", pointer="/characteristic")
        return {name: values[name] for name in self.model.variables}

    @np.errstate(all="ignore")
    def _out_of_range(self, name: str) -> bool:
        variable = self.model.random[name]
        try:
            distribution = variable.at(self.values) if isinstance(variable, Conditional) else variable
        except InputError:
            return True
        if isinstance(distribution, Discrete):  # whose mean is seldom one of its values
            return self.values[name] not in distribution.values
        least, most = distribution.from_normal(floats([-37, 37]))
        slack = 1e-6 * moments(distribution)[1]
        return not least - slack <= self.values[name] <= most + slack

    def _direction(self) -> int:
        for factor in (1.01, 2, 100, 1e6):
            smaller, middle, larger = self.resistance({}, self.start * floats([1 / factor, 1, factor]))
            if larger > middle or middle > smaller:
                return 1
            if larger < middle or middle < smaller:
                return -1
        raise InputError(
            f"At the characteristic values, '{self.resistance_name}' has no value or does not change with "
            f"'{self.size}'. Check them, or choose another size.",
            code="size_not_found",
            pointer="/size",
        )
