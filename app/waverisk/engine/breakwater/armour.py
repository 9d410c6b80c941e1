"""An armour formula: expression text for the stability number Ns = H/(Δ·Dn).

A deterministic design evaluates the text, and a reliability model holds it, so the two cannot drift apart.
Lengths are in m, masses in kg and densities in kg/m³.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from waverisk.engine.coastal.formulas import evaluate
from waverisk.engine.coastal.validity import ValidRange

ROCK_DENSITY = 2650.0
CONCRETE_DENSITY = 2400.0
LIGHTEST, HEAVIEST = 1e-6, 1e9  # of a unit
RESISTANCE = {
    "relative_density": "armour_density/water_density - 1",
    "nominal_diameter": "(unit_mass/armour_density)**(1/3)",
    "resistance": "stability_number*relative_density*nominal_diameter",
}


@dataclass(frozen=True, kw_only=True)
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
    # One storm's damage to a new slope, from `load` and from the `resistance` at the allowed `damage`.
    storm_damage: str | None = None
    # The power of the damage that grows in proportion to the number of waves, and so adds up over storms.
    damage_exponent: float | None = None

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
        """The mass whose resistance equals the height. Resistance grows with the cube root of the mass."""
        return (height / self.at({**values, "unit_mass": 1})["resistance"]) ** 3

    def damage(self, height: float, values: Mapping[str, float]) -> float:
        """The damage at which the resistance equals the height; 0 if nothing moves."""
        assert self.storm_damage
        definitions = {**self.definitions, "storm_damage": self.storm_damage}
        return evaluate(definitions, {**values, "damage": 1, "load": height})["storm_damage"]
