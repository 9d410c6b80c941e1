"""Two layers of cubes or tetrapods: Van der Meer (1988). `damage` is Nod, units lost per width Dn."""

from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.coastal.validity import ValidRange

INPUTS = frozenset({"cot_slope", "damage", "waves"})
RANGES = (
    ValidRange("cot_slope", 1.5, 1.5),
    ValidRange("waves", upper=7500),
    ValidRange("steepness", 0.005, 0.07),
    ValidRange("depth / significant_height", lower=3),
)

CUBES = ArmourFormula(
    "Van der Meer's formula for cubes",
    {"stability_number": "(6.7*damage**0.4/waves**0.3 + 1)*steepness**(-0.1)"},
    INPUTS,
    (*RANGES, ValidRange("damage", upper=2)),
    rock=False,
    period="mean_period",
)
TETRAPODS = ArmourFormula(
    "Van der Meer's formula for tetrapods",
    {"stability_number": "(3.75*damage**0.5/waves**0.25 + 0.85)*steepness**(-0.2)"},
    INPUTS,
    (*RANGES, ValidRange("damage", upper=1.5)),
    rock=False,
    period="mean_period",
)
