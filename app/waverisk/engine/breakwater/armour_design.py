"""Deterministic armour design: the mass for a damage level, or the damage to a mass, in one sea state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from waverisk.engine.breakwater import single_layer
from waverisk.engine.breakwater.armour_formulas import (
    FORMULAS,
    Coefficients,
    FormulaName,
    formula_cautions,
    formulas_at,
    known_coefficients,
)
from waverisk.engine.breakwater.gradings import Grading, grading_cautions, grading_for
from waverisk.engine.breakwater.single_layer import Placement
from waverisk.engine.coastal.linear_waves import steepness_of
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import labelled, mean_formula_caution
from waverisk.engine.errors import Caution


@dataclass(frozen=True)
class Layer:
    formula: FormulaName
    values: Mapping[str, float]  # the formula's inputs and the two densities
    coefficients: Coefficients | None = None  # by default the safest that the formula has
    mass: float | None = None  # in kg, to solve for the damage
    placement: Placement = field(default_factory=Placement)


@dataclass(frozen=True, kw_only=True)
class LayerDesign:
    formula: FormulaName
    coefficients: Coefficients | None
    mass: float
    nominal_diameter: float
    grading: Grading | None
    damage: float | None
    regime: Literal["plunging", "surging"] | None
    stability_number: float
    stability_coefficient: float | None
    mass_factor: float | None
    surf_similarity: float | None
    critical_surf_similarity: float | None
    waves: float | None
    cautions: list[Caution]

    @property
    def severity(self) -> tuple[float, float]:
        """The heavier unit is the more severe or, for one mass, the greater damage."""
        return self.mass, self.damage or 0

    @property
    def size_cautions(self) -> list[Caution]:
        return grading_cautions(self.mass, rock=FORMULAS[self.formula].rock)


def design_layer(layer: Layer, sea: ToeSea) -> LayerDesign:
    """The sea state must hold what the layer's formula takes."""
    names = formulas_at(layer.formula, sea.relative_depth or 0)
    return max((_design_by(name, layer, sea) for name in names), key=lambda design: design.severity)


def governing_design(names: Sequence[str], designs: Sequence[LayerDesign]) -> tuple[int, list[Caution]]:
    """The index of the most severe sea state, and the cautions of all under their names."""
    index = max(range(len(designs)), key=lambda each: designs[each].severity)
    cautions = [
        each for name, design in zip(names, designs, strict=True) for each in labelled(name, design.cautions)
    ]
    return index, cautions + designs[index].size_cautions


def _design_by(name: FormulaName, layer: Layer, sea: ToeSea) -> LayerDesign:
    formula, values = FORMULAS[name], dict(layer.values)
    coefficients = layer.coefficients or next(iter(known_coefficients(formula)), None)
    for symbol, coefficient in formula.coefficients.items():
        values[symbol] = getattr(coefficient, str(coefficients))
    cautions, mass_factor = list[Caution](), None
    if formula is single_layer.SINGLE_LAYER and "stability_coefficient" in values:
        cautions += single_layer.own_coefficient_cautions(name, values["cot_slope"], sea)
    elif formula is single_layer.SINGLE_LAYER:
        number = single_layer.design_number(name, values["cot_slope"], layer.placement, sea)
        values["stability_coefficient"], mass_factor = number.stability_coefficient, number.mass_factor
        cautions += number.cautions
    if formula.period:
        period = sea.known(formula.period)
        values |= {"steepness": steepness_of(sea.significant_height, period), "waves": sea.wave_count(period)}
    load = sea.known(formula.load)
    mass = values["unit_mass"] = layer.mass or formula.required_mass(load, values)
    if layer.mass:
        values["damage"] = formula.damage(load, values)
    values |= formula.at(values)
    diameter = (mass / values["armour_density"]) ** (1 / 3)
    values["stability_number"] = sea.significant_height / values["relative_density"] / diameter
    ratios = {
        "bed_slope": layer.placement.bed_slope or sea.bed_slope,
        "depth / significant_height": sea.relative_depth,
        "height_2_percent / significant_height": load / sea.significant_height,
    }
    cautions += formula_cautions(formula, {**values, **ratios})
    waves = values.get("counted_waves", values.get("waves"))
    if waves != values.get("waves"):
        message = f"Only {waves:g} of the {values['waves']:.0f} waves count: damage stops growing there."
        cautions.append(Caution("waves_capped", message))
    if coefficients == "mean" and not layer.coefficients:
        cautions.append(mean_formula_caution(formula.title))
    return LayerDesign(
        formula=name,
        coefficients=coefficients,
        mass=mass,
        nominal_diameter=diameter,
        grading=grading_for(mass) if formula.rock else None,
        damage=values.get("damage"),
        regime=None if "surging" not in values else "surging" if values["surging"] else "plunging",
        stability_number=values["stability_number"],
        stability_coefficient=values.get("stability_coefficient"),
        mass_factor=mass_factor,
        surf_similarity=values.get("surf_similarity"),
        critical_surf_similarity=values.get("critical_surf_similarity"),
        waves=waves,
        cautions=cautions,
    )
