"""What the routes for safety factors share: a model with its load, resistance and size."""

from typing import Any

from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.reliability_model import MAX_VARIABLES, compile_model
from waverisk.calculations.inputs.sampling import SamplingRequest
from waverisk.calculations.inputs.variables import Name, Value
from waverisk.engine.reliability.design.safety_format import SafetyFormat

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
    """Characteristic values by variable, each in its own unit. The others take their mean, which under
    `given` is that at the characteristic values of the variables that they depend on."""

    def safety_format(self) -> SafetyFormat:
        model = compile_model(self.model, need_random=False)
        return SafetyFormat(model, self.load, self.resistance, self.size, self.characteristic)


class FactorFigures(Model):
    characteristic_load: float
    """The load at the characteristic values, in its own unit."""
    load_factor: float
    """The design load over the characteristic load."""
    characteristic_size: float
    """At which the characteristic resistance equals the design load, in the unit of the size."""
    size_factor: float
    """The design size over the characteristic size."""
