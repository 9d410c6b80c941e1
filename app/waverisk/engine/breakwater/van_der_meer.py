"""Rock armour by Van der Meer: deep water (1988), shallow water (Van Gent et al. 2003), and 2021.

The steepness is built on the significant height in all three, also where the load is H2%.
"""

import numpy as np

from waverisk.engine.breakwater.armour import ArmourFormula, Coefficient
from waverisk.engine.coastal.validity import ValidRange

MOST_WAVES = 7500  # damage stops growing there
DEEP_ABOVE, SHALLOW_BELOW = 3, 2  # depth over significant height
KERNEL = {
    "counted_waves": f"min(waves, {MOST_WAVES})",
    "surf_similarity": "1/(cot_slope*sqrt(steepness))",
    "critical_surf_similarity": (
        "(c_plunging/c_surging*permeability**0.31/sqrt(cot_slope))**(1/(permeability + 0.5))"
    ),
    "surging": "cot_slope < 4 and surf_similarity >= critical_surf_similarity",
    "plunging_number": "c_plunging*permeability**0.18/sqrt(surf_similarity)",
    "surging_number": "c_surging*permeability**(-0.13)*sqrt(cot_slope)*surf_similarity**permeability",
    "stability_number": ("where(surging, surging_number, plunging_number)*(damage/sqrt(counted_waves))**0.2"),
}
INPUTS = frozenset({"cot_slope", "permeability", "damage", "waves"})
DEEP_RANGES = (
    ValidRange("permeability", 0.1, 0.6),
    ValidRange("cot_slope", 1.1, 7),
    ValidRange("waves", upper=MOST_WAVES),
    ValidRange("steepness", 0.005, 0.06),
    ValidRange("armour_density", 2000, 3100),
    ValidRange("depth / significant_height", lower=DEEP_ABOVE),
)

DEEP = ArmourFormula(
    "Van der Meer's deep-water formula",
    KERNEL,
    INPUTS,
    DEEP_RANGES,
    rock=True,
    period="mean_period",
    coefficients={"c_plunging": Coefficient(6.2, 0.4, 5.5), "c_surging": Coefficient(1.0, 0.08, 0.87)},
)
SHALLOW = ArmourFormula(
    "Van der Meer's shallow-water formula",
    KERNEL,
    INPUTS,
    (
        ValidRange("permeability", 0.1, 0.6),
        ValidRange("cot_slope", 2, 4),
        ValidRange("waves", upper=3000),
        ValidRange("surf_similarity", 1.3, 15),
        ValidRange("height_2_percent / significant_height", 1.2, 1.4),
        ValidRange("stability_number", 0.5, 4.5),
    ),
    rock=True,
    load="height_2_percent",
    period="spectral_period",
    coefficients={"c_plunging": Coefficient(8.4, 0.7, 7.25), "c_surging": Coefficient(1.3, 0.15, 1.05)},
)
REWRITTEN = ArmourFormula(
    "Van der Meer's formula of 2021",
    KERNEL,
    INPUTS,
    DEEP_RANGES,
    rock=True,
    period="spectral_period",
    coefficients={"c_plunging": Coefficient(6.49), "c_surging": Coefficient(0.97)},
)


def failure_damage(cot_slope: float) -> float:
    """The damage level S at which the filter shows through two layers of rock."""
    return float(np.interp(cot_slope, [2, 3, 4], [8, 12, 17]))
