"""Hudson (1959): H/(Δ·Dn) = (KD·cotα)^(1/3), where H is `height_ratio` times the significant height, in m.

It stands for 0 to 5 % damage, and takes no period, duration or permeability. The user gives KD. The range of
slopes is as recalled from the Shore Protection Manual; it was not checked against the original.
"""

from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.coastal.validity import ValidRange

HUDSON = ArmourFormula(
    "Hudson's formula",
    {"stability_number": "(stability_coefficient*cot_slope)**(1/3)/height_ratio"},
    frozenset({"cot_slope", "stability_coefficient", "height_ratio"}),
    (ValidRange("cot_slope", 1.5, 5),),
    rock=True,
)
