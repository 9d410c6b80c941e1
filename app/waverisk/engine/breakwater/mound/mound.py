"""A rubble mound as its designer describes it, and the sizes that a design gives it. Units are m and kg."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_formulas import FORMULAS, FormulaName, formulas_at
from waverisk.engine.breakwater.toe import ToeFormula
from waverisk.engine.breakwater.van_der_meer import SHALLOW_BELOW
from waverisk.engine.breakwater.xbloc import Core

Part = Literal["armour", "toe", "rear_slope", "overtopping"]
PARTS: tuple[Part, ...] = get_args(Part)
PART_NAMES = {"armour": "Armour", "toe": "Toe", "rear_slope": "Rear slope", "overtopping": "Overtopping"}
SIZE_FIELDS = {
    "armour": "armour_mass",
    "toe": "toe_mass",
    "rear_slope": "rear_mass",
    "overtopping": "crest_level",
}

# The thickness of the armour layer over Dn. Recalled from the Rock Manual (2007), and not checked against it.
LAYER_THICKNESS = {
    "cubes": 2.2,
    "tetrapods": 2.04,
    "accropode": 1.29,
    "accropode_ii": 1.36,
    "core_loc": 1.52,
    "xbloc": 1.4,
}
ROCK_LAYERS = 2
UNITS_ACROSS = 3  # on the crest and on the toe berm
TOE_SHARE = 0.15  # the least height of the berm, over the depth at low water


@dataclass(frozen=True)
class Sizes:
    armour_mass: float
    toe_mass: float
    rear_mass: float
    crest_level: float
    crest_width: float


def resized(sizes: Sizes, part: Part, value: float) -> Sizes:
    return replace(sizes, **{SIZE_FIELDS[part]: value})


@dataclass(frozen=True, kw_only=True)
class Mound:
    formula: FormulaName
    values: Mapping[str, float]  # the armour formula's inputs and the two densities, as drawn
    covs: Mapping[str, float]  # of the variables of its resistance
    damage_floor: float
    repair_damage: float | None
    rock_density: float
    core: Core
    roughness: float
    discharge: float  # the limit of overtopping, in m³/s per metre
    crest_width: float | None
    toe_formula: ToeFormula
    toe_damage: float
    toe_cov: float
    toe_thickness: float | None
    toe_width: float | None
    low_water_depth: float
    cot_rear_slope: float
    rear_damage: float
    rear_cov: float
    standard_gradings: bool
    targets: Mapping[Part, float]  # the accepted probabilities of failure in the lifetime
    given: Mapping[Part, float] = field(default_factory=dict)  # the masses and the crest level that are fixed

    @property
    def formulas(self) -> list[ArmourFormula]:
        """One or, where the depth of each storm decides, the deep and then the shallow one."""
        return [FORMULAS[name] for name in formulas_at(self.formula, SHALLOW_BELOW)]

    @property
    def rock(self) -> bool:
        return self.formulas[0].rock

    @property
    def cot_slope(self) -> float:
        return self.values["cot_slope"]

    @property
    def rock_relative_density(self) -> float:
        return self.rock_density / self.values["water_density"] - 1

    def armour_diameter(self, mass: float) -> float:
        return float((mass / self.values["armour_density"]) ** (1 / 3))

    def rock_diameter(self, mass: float) -> float:
        return float((mass / self.rock_density) ** (1 / 3))

    def armour_thickness(self, mass: float) -> float:
        return LAYER_THICKNESS.get(self.formula, ROCK_LAYERS) * self.armour_diameter(mass)

    def width_of_crest(self, armour_mass: float) -> float:
        return self.crest_width or UNITS_ACROSS * self.armour_diameter(armour_mass)

    def berm(self, toe_mass: float) -> tuple[float, float]:
        """The thickness and the width of the toe."""
        diameter = self.rock_diameter(toe_mass)
        thickness = self.toe_thickness or max(ROCK_LAYERS * diameter, TOE_SHARE * self.low_water_depth)
        return thickness, self.toe_width or max(UNITS_ACROSS * diameter, thickness)
