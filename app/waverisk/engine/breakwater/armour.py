"""What every armour formula is: expression text for the stability number Ns = H/(Δ·Dn).

A deterministic design evaluates the text, and a reliability model holds it, so the two cannot drift apart.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from scipy import optimize

from waverisk.engine.coastal.formulas import evaluate
from waverisk.engine.coastal.validity import ValidRange

ROCK_DENSITY = 2650.0
CONCRETE_DENSITY = 2400.0
RESISTANCE = {
    "relative_density": "armour_density/water_density - 1",
    "nominal_diameter": "(unit_mass/armour_density)**(1/3)",
    "resistance": "stability_number*relative_density*nominal_diameter",
}
LOG_DAMAGE_BOUNDS = (-30.0, 30.0)


@dataclass(frozen=True)
class Coefficient:
    mean: float
    std: float | None = None
    design: float | None = None  # the 5 % value


@dataclass(frozen=True)
class ArmourFormula:
    title: str
    stability: Mapping[str, str]  # defines stability_number
    inputs: frozenset[str]  # its variables, apart from coefficients and steepness
    ranges: tuple[ValidRange, ...]
    rock: bool
    load: Literal["significant_height", "height_2_percent"] = "significant_height"
    period: Literal["mean_period", "spectral_period"] | None = None  # that the steepness is built on
    coefficients: Mapping[str, Coefficient] = field(default_factory=dict)

    @property
    def definitions(self) -> dict[str, str]:
        return {**self.stability, **RESISTANCE}

    @property
    def usual_density(self) -> float:
        return ROCK_DENSITY if self.rock else CONCRETE_DENSITY

    def at(self, values: Mapping[str, float]) -> dict[str, float]:
        """Every definition. `resistance` is the wave height that a unit of `unit_mass` withstands."""
        return evaluate(self.definitions, values)

    def required_mass(self, height: float, values: Mapping[str, float]) -> float:
        return (height / self.at({**values, "unit_mass": 1})["resistance"]) ** 3

    def damage(self, height: float, values: Mapping[str, float]) -> float:
        """The damage at which the resistance equals the height: 0 if nothing moves, infinite if all does."""

        def margin(log_damage: float) -> float:
            return self.at({**values, "damage": math.exp(log_damage)})["resistance"] - height

        least, most = LOG_DAMAGE_BOUNDS
        if margin(least) >= 0:
            return 0.0
        return math.exp(optimize.brentq(margin, least, most)) if margin(most) > 0 else math.inf
