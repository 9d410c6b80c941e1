"""An armour layer and the waves at its toe, and which of their fields each formula takes."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.coastal_quantities import (
    BedSlope,
    CotSlope,
    Depth,
    Factor,
    Height,
    Hours,
    Mass,
    Period,
    WaterDensity,
    one_of,
    refuse,
    require,
)
from waverisk.engine.breakwater import double_layer, single_layer, van_der_meer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.hudson import HUDSON
from waverisk.engine.errors import InputError

FormulaName = Literal[
    "van_der_meer",
    "van_der_meer_deep",
    "van_der_meer_shallow",
    "van_der_meer_2021",
    "hudson",
    "cubes",
    "tetrapods",
    "accropode",
    "accropode_ii",
    "core_loc",
    "xbloc",
]
FORMULAS = {
    "van_der_meer_deep": van_der_meer.DEEP,
    "van_der_meer_shallow": van_der_meer.SHALLOW,
    "van_der_meer_2021": van_der_meer.REWRITTEN,
    "hudson": HUDSON,
    "cubes": double_layer.CUBES,
    "tetrapods": double_layer.TETRAPODS,
    **dict.fromkeys(single_layer.UNITS, single_layer.SINGLE_LAYER),
}
STRUCTURE_INPUTS = frozenset({"permeability", "damage", "stability_coefficient", "height_ratio"})
SEA_INPUTS = frozenset({"height_2_percent", "mean_period", "spectral_period"})
SINGLE_LAYER_OPTIONS = frozenset({"section", "breaking", "bed_slope"})
Coefficients = Literal["design", "mean"]
Waves = Annotated[float, Field(ge=1, le=1e7)]


class ArmourLayer(Request):
    """The armour of a rubble mound. Give what its formula takes, and nothing else."""

    formula: FormulaName
    """`van_der_meer` chooses between deep and shallow by `depth`. The last four are single-layer units."""
    cot_slope: CotSlope
    """Of the armour: 2 for 1:2."""
    permeability: Annotated[float, Field(ge=0.01, le=1)] | None = None
    """Notional permeability P, for Van der Meer's rock formulas."""
    damage: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Allowed: the level S for rock, the number Nod for cubes and tetrapods."""
    stability_coefficient: Factor | None = None
    """KD. Hudson needs it; for a single-layer unit it replaces the published one."""
    height_ratio: Factor | None = None
    """For Hudson: the wave height that goes with that KD, over the significant height."""
    armour_density: Annotated[float, Field(ge=1400, le=10_000)] | None = None
    """In kg/m³. By default 2650 for rock and for Hudson, and 2400 for concrete units."""
    water_density: WaterDensity = 1025
    """In kg/m³."""

    def check_inputs(self, formula: ArmourFormula, *, solving_damage: bool = False) -> None:
        used = formula.inputs & STRUCTURE_INPUTS - ({"damage"} if solving_damage else set())
        optional = {"stability_coefficient"} if formula is single_layer.SINGLE_LAYER else set()
        require(self, used, f"The {self.formula} formula")
        refuse(self, STRUCTURE_INPUTS - used - optional, f"The {self.formula} formula")
        if formula.rock and self.damage is not None and self.damage < 0.01:
            raise InputError("Rock needs a damage of 0.01 or more; 2 is where it starts.", pointer="/damage")

    def values(self, formula: ArmourFormula) -> dict[str, float]:
        numbers = {name: getattr(self, name) for name in ("cot_slope", "water_density", *STRUCTURE_INPUTS)}
        numbers["armour_density"] = self.armour_density or formula.usual_density
        return {name: value for name, value in numbers.items() if value is not None}


class ArmourOptions(ArmourLayer):
    coefficients: Coefficients | None = None
    """`design`, the 5 % values, is the default where a formula has them; `mean` holds no margin."""
    mass: Mass | None = None
    """M50 of a unit, in kg, in place of `damage`: the answer is then the damage."""
    section: Literal["trunk", "head"] = "trunk"
    """For single-layer units."""
    breaking: bool = False
    """For single-layer units: whether the waves break before the toe. Needs `bed_slope`."""
    bed_slope: BedSlope | None = None
    """Tangent of the seabed."""


class ToeSeaState(Request):
    """Waves at the toe. Give what the formula takes, and nothing else."""

    significant_height: Height
    """In m."""
    height_2_percent: Height | None = None
    """In m, for the shallow-water formula."""
    mean_period: Period | None = None
    """In s, for the deep-water formula, cubes and tetrapods."""
    spectral_period: Period | None = None
    """Tm−1,0, in s, for the shallow-water formula and that of 2021."""
    waves: Waves | None = None
    """In the storm."""
    duration_hours: Hours | None = None
    """Of the storm, in place of `waves`."""
    depth: Depth | None = None
    """At the toe, in m. `van_der_meer` needs it; otherwise it serves to check the formula's range."""


class NamedSeaState(ToeSeaState):
    name: Annotated[str, Field(min_length=1, max_length=100, pattern=r"^\P{C}*$")]
    """Such as "hurricane swell"."""


SeaStates = Annotated[list[NamedSeaState], Field(min_length=1, max_length=50)]


def check_options(options: ArmourOptions) -> None:
    formula = FORMULAS.get(options.formula, van_der_meer.DEEP)
    user = f"The {options.formula} formula"
    if "damage" in formula.inputs:
        one_of(options, "damage", "mass")
    else:
        refuse(options, ["mass"], f"{user} gives no damage, so it")
    options.check_inputs(formula, solving_damage=options.mass is not None)
    if formula is not single_layer.SINGLE_LAYER:
        refuse(options, SINGLE_LAYER_OPTIONS, user)
    elif options.stability_coefficient:
        refuse(options, SINGLE_LAYER_OPTIONS, "A unit with its own stability_coefficient")
    elif options.breaking:
        require(options, ["bed_slope"], "A unit in breaking waves")
    else:
        refuse(options, ["bed_slope"], "A unit in waves that are not breaking")
    if options.coefficients and options.coefficients not in known_coefficients(formula):
        raise InputError(
            f"{user} has no {options.coefficients} coefficients. Leave coefficients out.",
            pointer="/coefficients",
        )


def known_coefficients(formula: ArmourFormula) -> list[Coefficients]:
    if formula is HUDSON:
        return []
    if formula is single_layer.SINGLE_LAYER:
        return ["design"]
    return ["design", "mean"] if any(c.design for c in formula.coefficients.values()) else ["mean"]
