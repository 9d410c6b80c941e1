"""Deterministic armour design: the size for a damage level, or the damage to a size."""

from typing import Literal

from waverisk.calculations.breakwater.armour_inputs import (
    FORMULAS,
    SEA_INPUTS,
    ArmourOptions,
    Coefficients,
    FormulaName,
    SeaStates,
    ToeSeaState,
    check_options,
    known_coefficients,
)
from waverisk.calculations.framework.base import Model, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    one_of,
    refuse,
    require,
)
from waverisk.engine.breakwater import single_layer, van_der_meer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.gradings import HEAVY_GRADINGS, Grading, grading_for
from waverisk.engine.coastal.linear_waves import steepness_of
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution, InputError, within

UNBROKEN = ValidRange("depth / significant_height", lower=1)


class ArmourRequest(ToeSeaState, ArmourOptions):
    """An armour layer and one sea state."""

    model_config = example(
        formula="van_der_meer_deep",
        significant_height=3,
        mean_period=7,
        waves=3000,
        cot_slope=2,
        permeability=0.4,
        damage=2,
    )


class ArmourSize(Model):
    mass: float
    """M50, in kg."""
    nominal_diameter: float
    """Dn50, in m."""
    grading: Grading | None
    """The lightest EN 13383 class that assures the mass; null for concrete, or if none does."""


class ArmourDesign(ArmourSize):
    formula: FormulaName
    """As used."""
    coefficients: Coefficients | None
    damage: float | None
    regime: Literal["plunging", "surging"] | None
    """For Van der Meer's rock formulas."""
    stability_number: float
    """Hs/(Δ·Dn50)."""
    stability_coefficient: float | None
    surf_similarity: float | None
    critical_surf_similarity: float | None
    waves: float | None
    """As counted: at most 7,500 for rock."""


class ArmourResult(ArmourDesign, Result):
    kind: Literal["armour"]


def design_armour(request: ArmourRequest) -> ArmourResult:
    """The mass of rock or concrete armour for a damage level, or the damage to a mass."""
    check_options(request)
    design, warnings = design_for(request, request)
    return ArmourResult(kind="armour", warnings=warnings + size_cautions(design), **dict(design))


def design_for(options: ArmourOptions, sea: ToeSeaState) -> tuple[ArmourDesign, list[Caution]]:
    by_depth = options.formula == "van_der_meer"
    user = f"The {options.formula} formula"
    names: list[FormulaName] = [options.formula]
    if by_depth:
        require(sea, ["depth"], user)
        names = _versions_at((sea.depth or 0) / sea.significant_height)
    for formula in (FORMULAS[name] for name in names):
        used = {formula.load, formula.period or formula.load}
        require(sea, used, f"{user} at this depth" if by_depth else user)
        if "waves" in formula.inputs:
            one_of(sea, "waves", "duration_hours")
        else:
            refuse(sea, ["waves", "duration_hours"], user)
        refuse(sea, set() if by_depth else SEA_INPUTS - used, user)
    if sea.height_2_percent and sea.height_2_percent < sea.significant_height:
        raise InputError("height_2_percent cannot be below significant_height.", pointer="/height_2_percent")
    return max((_apply(name, options, sea) for name in names), key=lambda outcome: _severity(outcome[0]))


def armour_size(formula: ArmourFormula, mass: float, density: float) -> ArmourSize:
    grading = grading_for(mass) if formula.rock else None
    return ArmourSize(mass=mass, nominal_diameter=(mass / density) ** (1 / 3), grading=grading)


def size_cautions(design: ArmourDesign) -> list[Caution]:
    return grading_cautions(FORMULAS[design.formula], design.mass)


def grading_cautions(formula: ArmourFormula, mass: float) -> list[Caution]:
    if not formula.rock or grading_for(mass):
        return []
    message = (
        f"No standard rock grading assures a mass of {mass:.0f} kg; the heaviest assures "
        f"{HEAVY_GRADINGS[-1].lowest_mean_mass:g} kg. Consider a flatter slope or concrete units."
    )
    return [Caution("no_standard_grading", message)]


def _severity(design: ArmourDesign) -> tuple[float, float]:
    return design.mass, design.damage or 0


def _versions_at(relative_depth: float) -> list[FormulaName]:
    deep: list[FormulaName] = ["van_der_meer_deep"] if relative_depth >= van_der_meer.SHALLOW_BELOW else []
    return deep if relative_depth > van_der_meer.DEEP_ABOVE else [*deep, "van_der_meer_shallow"]


def _unit_coefficient(options: ArmourOptions) -> float:
    unit = single_layer.UNITS[options.formula]
    if known := unit.stability_coefficient(head=options.section == "head", breaking_on=options.bed_slope):
        return known
    raise InputError(
        f"No KD is built in for {options.formula} in this position. Give the supplier's as "
        "stability_coefficient, in place of section, breaking and bed_slope.",
        pointer="/stability_coefficient",
    )


def _apply(name: FormulaName, options: ArmourOptions, sea: ToeSeaState) -> tuple[ArmourDesign, list[Caution]]:
    formula = FORMULAS[name]
    coefficients = options.coefficients or next(iter(known_coefficients(formula)), None)
    values = options.values(formula)
    for symbol, coefficient in formula.coefficients.items():
        values[symbol] = getattr(coefficient, str(coefficients))
    if formula is single_layer.SINGLE_LAYER and not options.stability_coefficient:
        values["stability_coefficient"] = _unit_coefficient(options)
    if formula.period:
        period = getattr(sea, formula.period)
        values["steepness"] = steepness_of(sea.significant_height, period)
        values["waves"] = sea.waves or 3600 * (sea.duration_hours or 0) / (sea.mean_period or period)
    load = getattr(sea, formula.load)
    values["unit_mass"] = options.mass or formula.required_mass(load, values)
    if options.mass:
        values["damage"] = formula.damage(load, values)
    values |= formula.at(values)
    size = armour_size(formula, values["unit_mass"], values["armour_density"])
    values["stability_number"] = sea.significant_height / values["relative_density"] / size.nominal_diameter
    design = ArmourDesign(
        **dict(size),
        formula=name,
        coefficients=coefficients,
        damage=values.get("damage"),
        regime=None if "surging" not in values else "surging" if values["surging"] else "plunging",
        stability_number=values["stability_number"],
        stability_coefficient=values.get("stability_coefficient"),
        surf_similarity=values.get("surf_similarity"),
        critical_surf_similarity=values.get("critical_surf_similarity"),
        waves=values.get("counted_waves", values.get("waves")),
    )
    ratios = {
        "bed_slope": options.bed_slope,
        "depth / significant_height": sea.depth and sea.depth / sea.significant_height,
        "height_2_percent / significant_height": load / sea.significant_height,
    }
    warnings = formula_cautions(formula, {**values, **ratios})
    if design.waves != values.get("waves"):
        message = (
            f"Only {design.waves:g} of the {values['waves']:.0f} waves count: damage stops growing there."
        )
        warnings.append(Caution("waves_capped", message))
    if coefficients == "mean" and not options.coefficients:
        message = f"Only mean coefficients are built in for {formula.title}: half of such layers do worse."
        warnings.append(Caution("no_safety_margin", message))
    return design, warnings


def formula_cautions(formula: ArmourFormula, values: dict[str, float | None]) -> list[Caution]:
    ranges = formula.ranges
    if all(tested.variable != UNBROKEN.variable for tested in ranges):
        ranges += (UNBROKEN,)
    if formula.stability is van_der_meer.KERNEL:
        ranges += (ValidRange("damage", upper=van_der_meer.failure_damage(values["cot_slope"] or 0)),)
    return outside_validity(formula.title, ranges, values)


class GoverningArmourRequest(ArmourOptions):
    """An armour layer and the sea states that it must withstand."""

    model_config = example(
        formula="van_der_meer_deep",
        cot_slope=2,
        permeability=0.4,
        damage=2,
        sea_states=[
            {"name": "storm", "significant_height": 3, "mean_period": 7, "duration_hours": 6},
            {"name": "swell", "significant_height": 2.8, "mean_period": 13, "duration_hours": 12},
        ],
    )

    sea_states: SeaStates


class SeaStateDesign(ArmourDesign):
    name: str


class GoverningArmourResult(Result):
    kind: Literal["governing_armour"]
    governing: SeaStateDesign
    """The sea state that needs the heaviest unit, or does the most damage."""
    sea_states: list[SeaStateDesign]


def find_governing_armour(request: GoverningArmourRequest) -> GoverningArmourResult:
    """The same for several sea states, and which of them governs."""
    check_options(request)
    designs, warnings = [], []
    for index, sea in enumerate(request.sea_states):
        with within("sea_states", index):
            design, cautions = design_for(request, sea)
        designs.append(SeaStateDesign(name=sea.name, **dict(design)))
        warnings += labelled(sea.name, cautions)
    governing = max(designs, key=_severity)
    return GoverningArmourResult(
        kind="governing_armour",
        warnings=warnings + size_cautions(governing),
        governing=governing,
        sea_states=designs,
    )


def labelled(label: str, cautions: list[Caution]) -> list[Caution]:
    return [Caution(caution.code, f"{label}: {caution.message}") for caution in cautions]
