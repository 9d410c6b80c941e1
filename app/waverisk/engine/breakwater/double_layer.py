"""Two layers of cubes or tetrapods: Van der Meer (1988).

    cubes:      Hs/(Δ·Dn) = (6.7·Nod^0.4/N^0.3 + 1.0)·s^(−0.1)
    tetrapods:  Hs/(Δ·Dn) = (3.75·Nod^0.5/N^0.25 + 0.85)·s^(−0.2)

`damage` is Nod, the units displaced in a strip one Dn wide; N is the number of waves, and s = 2πHs/(g·Tm²).
Both were tested on a trunk of 1:1.5 in waves that the depth did not limit. The constants for cubes are as in
the Deltares Coastal Structures Toolbox 1.1.0, and those for tetrapods from secondary texts; neither was
checked against the paper. The exponents by which damage adds up follow from the formulae, and are untested.
"""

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
    storm_damage="(max(stability_number*load/resistance*steepness**0.1 - 1, 0)*waves**0.3/6.7)**2.5",
    damage_exponent=4 / 3,
)
TETRAPODS = ArmourFormula(
    "Van der Meer's formula for tetrapods",
    {"stability_number": "(3.75*damage**0.5/waves**0.25 + 0.85)*steepness**(-0.2)"},
    INPUTS,
    (*RANGES, ValidRange("damage", upper=1.5)),
    rock=False,
    period="mean_period",
    storm_damage="(max(stability_number*load/resistance*steepness**0.2 - 0.85, 0)*waves**0.25/3.75)**2",
    damage_exponent=2,
)
