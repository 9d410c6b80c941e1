"""Rock armour by Van der Meer: deep water (1988), shallow water (Van Gent et al. 2003), and 2021.

    plunging:  H/(Δ·Dn50) = cpl·P^0.18·(S/√N)^0.2·ξ^(−0.5)           below ξcr, and always from cotα = 4
    surging:   H/(Δ·Dn50) = cs·P^(−0.13)·(S/√N)^0.2·√(cotα)·ξ^P
    ξcr = (cpl/cs·P^0.31·√(tanα))^(1/(P + 0.5))

H is Hs or, in shallow water, H2%, in m. S is the damage level, N the number of waves and P the notional
permeability. ξ = tanα/√s is built on Hs in all three, with Tm in 1988 and Tm−1,0 in the others. As S grows
with √N, S² adds up over storms. Constants and ranges as in the Deltares Coastal Structures Toolbox 1.1.0,
and standard deviations as in breakwater 1.0; not checked against the originals.
"""

import numpy as np

from waverisk.engine.breakwater.armour import ArmourFormula, Coefficient
from waverisk.engine.coastal.validity import ValidRange

MOST_WAVES = 7500  # damage stops growing there
DEEP_ABOVE, SHALLOW_BELOW = 3, 2  # depth over significant height
STABILITY = {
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
STORM_DAMAGE = "damage*(load/resistance)**5"
INPUTS = frozenset({"cot_slope", "permeability", "damage", "waves"})
DEEP_RANGES = (
    ValidRange("permeability", 0.1, 0.6),
    ValidRange("cot_slope", 1.1, 7),
    ValidRange("waves", upper=MOST_WAVES),
    ValidRange("steepness", 0.005, 0.06),
    ValidRange("armour_density", 2000, 3100),
    ValidRange("depth / significant_height", lower=DEEP_ABOVE),
)

VAN_DER_MEER_1988 = ArmourFormula(
    "Van der Meer's deep-water formula",
    STABILITY,
    INPUTS,
    DEEP_RANGES,
    rock=True,
    period="mean_period",
    coefficients={
        "c_plunging": Coefficient(mean=6.2, std=0.4, design=5.5),
        "c_surging": Coefficient(mean=1.0, std=0.08, design=0.87),
    },
    storm_damage=STORM_DAMAGE,
    damage_exponent=2,
)
VAN_GENT_2003 = ArmourFormula(
    "Van der Meer's shallow-water formula",
    STABILITY,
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
    coefficients={
        "c_plunging": Coefficient(mean=8.4, std=0.7, design=7.25),
        "c_surging": Coefficient(mean=1.3, std=0.15, design=1.05),
    },
    storm_damage=STORM_DAMAGE,
    damage_exponent=2,
)
VAN_DER_MEER_2021 = ArmourFormula(
    "Van der Meer's formula of 2021",
    STABILITY,
    INPUTS,
    DEEP_RANGES,
    rock=True,
    period="spectral_period",
    coefficients={"c_plunging": Coefficient(mean=6.49), "c_surging": Coefficient(mean=0.97)},
    storm_damage=STORM_DAMAGE,
    damage_exponent=2,
)


def failure_damage(cot_slope: float) -> float:
    """The damage level S at which the filter shows through two layers of rock (Rock Manual 2007)."""
    return float(np.interp(cot_slope, [2, 3, 4], [8, 12, 17]))
