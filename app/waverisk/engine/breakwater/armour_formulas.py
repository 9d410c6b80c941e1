"""The armour formulae by name, and the check of their ranges."""

from collections.abc import Mapping
from typing import Literal

from waverisk.engine.breakwater import double_layer, single_layer, van_der_meer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.hudson import HUDSON
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution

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
Coefficients = Literal["design", "mean"]

FORMULAS = {
    "van_der_meer_deep": van_der_meer.VAN_DER_MEER_1988,
    "van_der_meer_shallow": van_der_meer.VAN_GENT_2003,
    "van_der_meer_2021": van_der_meer.VAN_DER_MEER_2021,
    "hudson": HUDSON,
    "cubes": double_layer.CUBES,
    "tetrapods": double_layer.TETRAPODS,
    **dict.fromkeys(single_layer.UNITS, single_layer.SINGLE_LAYER),
}
POSSIBLE_DEPTH = ValidRange("depth / significant_height", lower=1)


def formulas_at(name: FormulaName, relative_depth: float) -> list[FormulaName]:
    """The formulae that a name stands for at a depth over Hs. Of two, the more severe counts."""
    if name != "van_der_meer":
        return [name]
    deep: list[FormulaName] = ["van_der_meer_deep"] if relative_depth >= van_der_meer.SHALLOW_BELOW else []
    return deep if relative_depth > van_der_meer.DEEP_ABOVE else [*deep, "van_der_meer_shallow"]


def known_coefficients(formula: ArmourFormula) -> list[Coefficients]:
    """The default comes first."""
    if formula is HUDSON:
        return []
    if formula is single_layer.SINGLE_LAYER:
        return ["design"]
    return ["design", "mean"] if any(c.design for c in formula.coefficients.values()) else ["mean"]


def formula_cautions(formula: ArmourFormula, values: Mapping[str, float | None]) -> list[Caution]:
    ranges = formula.ranges
    if all(tested.variable != POSSIBLE_DEPTH.variable for tested in ranges):
        ranges += (POSSIBLE_DEPTH,)
    if formula.stability is van_der_meer.STABILITY:
        ranges += (ValidRange("damage", upper=van_der_meer.failure_damage(values["cot_slope"] or 0)),)
    return outside_validity(formula.title, ranges, values)
