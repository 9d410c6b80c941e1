"""An armour layer, the waves at its toe and its size, and which fields each formula takes."""

from typing import Annotated, Literal, Self

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.coastal_quantities import (
    ArmourDensity,
    BedSlope,
    CotSlope,
    Depth,
    Factor,
    Height,
    Hours,
    Label,
    Level,
    Mass,
    Period,
    WaterDensity,
    Waves,
    one_of,
    refuse,
    require,
)
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.breakwater import single_layer, van_der_meer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_design import Layer, LayerDesign, design_layer
from waverisk.engine.breakwater.armour_formulas import (
    FORMULAS,
    Coefficients,
    FormulaName,
    formulas_at,
    known_coefficients,
)
from waverisk.engine.breakwater.gradings import Grading, grading_for
from waverisk.engine.breakwater.xbloc import Core
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.errors import InputError, within

STRUCTURE_INPUTS = frozenset({"permeability", "damage", "stability_coefficient", "height_ratio"})
SEA_INPUTS = frozenset({"height_2_percent", "mean_period", "spectral_period"})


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
    armour_density: ArmourDensity | None = None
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


class UnitPlacement(Request):
    """Where single-layer units lie. Other armour takes none of this."""

    section: Literal["trunk", "head"] = "trunk"
    """For single-layer units: the part of the breakwater."""
    breaking: bool = False
    """For single-layer units: whether the waves break before the toe. Needs `bed_slope`. A `depth` under two
    significant heights counts as breaking too."""
    bed_slope: BedSlope | None = None
    """For single-layer units: the tangent of the seabed."""
    freeboard: Level | None = None
    """For single-layer units: the crest above still water, in m. A low crest needs heavier units."""
    core: Core | None = None
    """For single-layer units: how freely water flows through the core."""
    frequent_design_waves: bool | None = None
    """For Xbloc: whether waves near the design height are frequent, as where the depth limits them."""


class ToeSeaState(AtToe):
    """Waves at the toe. Give what the formula takes, and nothing else."""

    height_2_percent: Height | None = None
    """In m, for the shallow-water formula."""
    mean_period: Period | None = None
    """In s, for the deep-water formula, cubes and tetrapods."""
    spectral_period: Period | None = None
    """Tm−1,0, in s, for the shallow-water formula and that of 2021."""
    waves: Waves | None = None
    """The number of waves in the storm."""
    duration_hours: Hours | None = None
    """Of the storm, in place of `waves`."""
    depth: Depth | None = None
    """At the toe, in m. `van_der_meer` needs it, single-layer units depend on it, and otherwise it serves to
    check the formula's range."""

    def sea_for(self, name: FormulaName) -> ToeSea:
        user, by_depth = f"The {name} formula", name == "van_der_meer"
        sea = self.sea(user, *(["depth"] if by_depth else []))
        for formula in (FORMULAS[each] for each in formulas_at(name, sea.relative_depth or 0)):
            used = {formula.load, formula.period or formula.load}
            require(sea, used, f"{user} at this depth" if by_depth else user)
            if "waves" in formula.inputs:
                one_of(self, "waves", "duration_hours")
            else:
                refuse(self, ["waves", "duration_hours"], user)
            refuse(self, set() if by_depth else SEA_INPUTS - used, user)
        if sea.height_2_percent and sea.height_2_percent < sea.significant_height and not self.toe:
            raise InputError(
                "height_2_percent cannot be below significant_height.", pointer="/height_2_percent"
            )
        return sea


class NamedSeaState(ToeSeaState):
    name: Label
    """Such as "hurricane swell"."""


SeaStates = Annotated[list[NamedSeaState], Field(min_length=1, max_length=50)]


class ArmourOptions(UnitPlacement, ArmourLayer):
    coefficients: Coefficients | None = None
    """`design`, the 5 % values, is the default where a formula has them; `mean` holds no margin."""
    mass: Mass | None = None
    """M50 of a unit, in kg, in place of `damage`: the answer is then the damage."""

    def design(self, waves: ToeSeaState) -> LayerDesign:
        return design_layer(self._layer(waves), waves.sea_for(self.formula))

    def designs(self, sea_states: list[NamedSeaState]) -> list[LayerDesign]:
        designs = []
        for index, waves in enumerate(sea_states):
            layer = self._layer(waves)
            with within("sea_states", index):
                designs.append(design_layer(layer, waves.sea_for(self.formula)))
        return designs

    def _layer(self, waves: ToeSeaState) -> Layer:
        formula = FORMULAS.get(self.formula, van_der_meer.VAN_DER_MEER_1988)
        user = f"The {self.formula} formula"
        if "damage" in formula.inputs:
            one_of(self, "damage", "mass")
        else:
            refuse(self, ["mass"], f"{user} gives no damage, so it")
        self.check_inputs(formula, solving_damage=self.mass is not None)
        if formula is not single_layer.SINGLE_LAYER:
            refuse(self, UnitPlacement.model_fields, user)
        elif self.stability_coefficient:
            refuse(self, UnitPlacement.model_fields, "A unit with its own stability_coefficient")
        elif self.formula != "xbloc":
            refuse(self, ["frequent_design_waves"], user)
        if self.breaking and (waves.toe is None or waves.toe.bed_slope is None):
            require(self, ["bed_slope"], "A unit in breaking waves")
        if self.coefficients and self.coefficients not in known_coefficients(formula):
            raise InputError(
                f"{user} has no {self.coefficients} coefficients. Leave coefficients out.",
                pointer="/coefficients",
            )
        conditions = {name: getattr(self, name) for name in UnitPlacement.model_fields if name != "section"}
        placement = single_layer.Placement(head=self.section == "head", **conditions)
        return Layer(self.formula, self.values(formula), self.coefficients, self.mass, placement)


class ArmourSize(Model):
    mass: float
    """M50, in kg."""
    nominal_diameter: float
    """Dn50, in m."""
    grading: Grading | None
    """The lightest EN 13383 class that assures the mass; null for concrete, or if none does."""


def armour_size(formula: ArmourFormula, mass: float, density: float) -> ArmourSize:
    grading = grading_for(mass) if formula.rock else None
    return ArmourSize(mass=mass, nominal_diameter=(mass / density) ** (1 / 3), grading=grading)


class ArmourDesign(ArmourSize):
    formula: FormulaName
    """As used."""
    coefficients: Coefficients | None
    """As used; null for Hudson's formula."""
    damage: float | None
    """The level S for rock, the number Nod for cubes and tetrapods; null for other formulae."""
    regime: Literal["plunging", "surging"] | None
    """For Van der Meer's rock formulas."""
    stability_number: float
    """Hs/(Δ·Dn50)."""
    stability_coefficient: float | None
    """KD as used, after any `mass_factor`. For Hudson's formula and single-layer units."""
    mass_factor: float | None = None
    """For Xbloc: the largest of the maker's factors that applies. `mass` includes it."""
    surf_similarity: float | None
    """ξ, for Van der Meer's rock formulas."""
    critical_surf_similarity: float | None
    """The ξ from which the waves surge."""
    waves: float | None
    """As counted: at most 7,500 for rock."""

    @classmethod
    def of(cls, design: LayerDesign, **more: object) -> Self:
        return cls.model_validate({name: getattr(design, name) for name in ArmourDesign.model_fields} | more)


class SeaStateDesign(ArmourDesign):
    name: str
    """Of the sea state."""
