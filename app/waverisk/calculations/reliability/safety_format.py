"""A safety format: a load, a resistance and a size in a model, taken at characteristic values."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from waverisk.calculations.inputs.reliability_model import MAX_VARIABLES, Name, compile_model
from waverisk.calculations.inputs.variables import Value
from waverisk.calculations.reliability.sampling import SamplingRequest
from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.moments import moments
from waverisk.engine.errors import Caution, InputError, json_pointer, within
from waverisk.engine.reliability.design.sizing import Sizing
from waverisk.engine.reliability.expressions.parser import suggestion

MAX_OPERATIONS = 1000  # a size is solved for at each point, which takes some thirty evaluations

EXAMPLE_FORMAT: dict[str, Any] = {
    "model": {
        "variables": {
            "Hs": {"distribution": "gumbel", "location": 4, "scale": 0.45},
            "stability": {"distribution": "lognormal", "mean": 2.4, "cov": 0.1},
            "density": {"distribution": "normal", "mean": 2650, "std": 50},
            "mass": {"distribution": "constant", "value": 10000},
        },
        "definitions": {"resistance": "stability*(density/1025 - 1)*(mass/density)**(1/3)"},
        "limit_state": "resistance - Hs",
    },
    "load": "Hs",
    "resistance": "resistance",
    "size": "mass",
    "characteristic": {"Hs": 5.8},
}


class SafetyFormatRequest(SamplingRequest):
    load: Name
    """The definition or variable that is the load."""
    resistance: Name
    """The definition or variable that is the resistance, in the unit of the load."""
    size: Name
    """The variable that the designer chooses, such as a mass. Its positive mean starts the search."""
    characteristic: dict[Name, Value] = Field(default_factory=dict, max_length=MAX_VARIABLES)
    """Characteristic values by variable, each in its own unit. The others take their mean."""


class SafetyFormat:
    """Methods take `changes` to the characteristic values, which may be arrays: the rows of a table."""

    def __init__(self, request: SafetyFormatRequest) -> None:
        self.request, self.model = request, compile_model(request.model, need_random=False)
        with within("load"):
            self.load_inputs = self.model.inputs_of(self.model.slot(request.load))
        with within("resistance"):
            resistance_inputs = self.model.inputs_of(self.model.slot(request.resistance))
        if len(self.model.formulas.steps) > MAX_OPERATIONS:
            message = (
                f"For safety factors the expressions may have {MAX_OPERATIONS:,} operations. Simplify them."
            )
            raise InputError(message, pointer="/model")
        self.require_variable(request.size, "/size")
        for name in request.characteristic:
            self.require_variable(name, json_pointer("characteristic", name))
        if request.size not in resistance_inputs or request.size not in self.model.inputs_of(
            self.model.output
        ):
            message = f"The resistance and the limit state must both depend on '{request.size}'."
            raise InputError(f"{message} Choose another size.", pointer="/size")
        self.values = {name: self._characteristic(name) for name in request.model.variables}
        self.start = self.values[request.size]
        if not self.start > 0:
            message = f"A factor needs a positive size, and '{request.size}' is {self.start:g}."
            raise InputError(f"{message} Give it a positive mean or characteristic value.", pointer="/size")
        if not 1e-100 < (load := float(self.load({}))) < 1e100:
            raise InputError(
                f"A factor needs a positive load, and at the characteristic values '{request.load}' is "
                f"{load:g}. Give other characteristic values.",
                code="characteristic_load_not_positive",
                pointer="/characteristic",
            )
        self.direction = self._direction()

    def require_variable(self, name: str, pointer: str) -> None:
        if name not in (known := self.request.model.variables):
            message = f"The model has no variable '{name}'. {suggestion(name, known)}"
            raise InputError(message, code="unknown_name", pointer=pointer)

    def load(self, changes: Mapping[str, Numbers]) -> Floats:
        return self.model.evaluate({**self.values, **changes}, self.request.load)

    def resistance(self, changes: Mapping[str, Numbers], size: Numbers) -> Floats:
        return self.model.evaluate(
            {**self.values, **changes, self.request.size: size}, self.request.resistance
        )

    def sizes_for(self, changes: Mapping[str, Numbers], resistances: Floats) -> Floats:
        """At which the characteristic resistance reaches each of these; NaN where there is none."""
        sizing = Sizing(
            self.request.size,
            self.direction,
            lambda values: ~(self.resistance(changes, values[self.request.size]) >= resistances),
        )
        needed = sizing.needed({}, len(resistances), float(sizing.strength(self.start)), 52)
        return np.where(np.isfinite(needed) & (resistances > 0), sizing.size(needed), np.nan)

    def size_for(self, resistance: float) -> float:
        if math.isnan(size := float(self.sizes_for({}, floats([resistance]))[0])):
            raise InputError(
                f"No '{self.request.size}' gives a positive characteristic resistance that just reaches "
                f"{resistance:.6g}. Check that the resistance is in the unit of the load, and has no cap.",
                code="size_not_found",
                pointer="/size",
            )
        return size

    def cautions(self) -> list[Caution]:
        cautions, (load, size) = self.model.cautions(), (self.request.load, self.request.size)
        if size in self.load_inputs:
            message = f"'{load}' depends on '{size}'. The loads and the load factor hold for {self.start:g}."
            cautions.append(Caution("load_depends_on_size", message))
        if impossible := [name for name in self.model.random if name != size and self._out_of_range(name)]:
            message = f"The characteristic value of {', '.join(impossible)} lies outside its distribution."
            cautions.append(Caution("characteristic_out_of_range", message))
        return cautions

    def _characteristic(self, name: str) -> float:
        if (given := self.request.characteristic.get(name, self.model.constants.get(name))) is not None:
            return given
        if not math.isfinite(mean := moments(self.model.random[name])[0]):
            message = (
                f"The tail of '{name}' is too heavy for it to have a mean. Give its characteristic value."
            )
            raise InputError(message, pointer="/characteristic")
        return mean

    @np.errstate(all="ignore")
    def _out_of_range(self, name: str) -> bool:
        least, most = self.model.random[name].from_normal(floats([-37, 37]))
        slack = 1e-6 * moments(self.model.random[name])[1]
        return not least - slack <= self.values[name] <= most + slack

    def _direction(self) -> int:
        for factor in (1.01, 2, 100, 1e6):
            smaller, middle, larger = self.resistance({}, self.start * floats([1 / factor, 1, factor]))
            if larger > middle or middle > smaller:
                return 1
            if larger < middle or middle < smaller:
                return -1
        raise InputError(
            f"At the characteristic values, '{self.request.resistance}' has no value or does not change with "
            f"'{self.request.size}'. Check them, or choose another size.",
            code="size_not_found",
            pointer="/size",
        )
