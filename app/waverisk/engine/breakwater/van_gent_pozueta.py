"""Rock on the rear slope of an overtopped mound: Van Gent and Pozueta (2004).

The formulae are not dimensionless: lengths must be in m and periods in s. The functions take numbers or
arrays. Constants and ranges as in the Deltares Coastal Structures Toolbox 1.1.0; not checked against the
paper. The formula gives the mean of its tests.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats, power
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.breakwater.stone import SizedStone, Stone
from waverisk.engine.coastal.linear_waves import GRAVITY, steepness_of, surf_similarity
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import ValidRange, mean_formula_caution, outside_validity
from waverisk.engine.errors import Caution

TITLE = "Van Gent and Pozueta's formula for the rear slope"
DAMAGE_POWER = 6  # S grows with this power of 1/Dn50
C0, C1 = 1.45, 5.1
RANGES = (
    ValidRange("steepness", 0.019, 0.036),
    ValidRange("waves", upper=4000),
    ValidRange("freeboard / significant_height", 0.3, 2),
    ValidRange("rear_freeboard / significant_height", 0.3, 6),
    ValidRange("crest_width / significant_height", 1.3, 1.6),
    ValidRange("cot_rear_slope", 2, 4),
    ValidRange("stability_number", 5.5, 8.5),
    ValidRange("damage", upper=50),
)


def run_up_1_percent(height: Numbers, surf_similarity: Numbers, roughness: Numbers) -> Floats:
    """z1% = γf·Hs·c0·ξ below ξ = c1/(2·c0), and γf·Hs·(c1 − c1²/(4·c0·ξ)) above (Van Gent 2001)."""
    surging = C1 - C1**2 / (4 * C0 * surf_similarity)
    return floats(
        roughness * height * np.where(surf_similarity < C1 / (2 * C0), C0 * surf_similarity, surging)
    )


@dataclass(frozen=True, kw_only=True)
class RearSlope:
    """A crest and the slope behind it."""

    roughness: float  # γf of the seaward slope
    crest_roughness: float
    crest_width: float
    cot_rear_slope: float

    def velocity(self, height: Numbers, run_up: Numbers, freeboard: Numbers) -> Floats:
        """u1% = 1.7·√(g·γc·(z1% − Rc)/γf)/(1 + 0.1·Bc/Hs) at the rear of the crest, in m/s; 0 if z1% ≤ Rc."""
        head = np.maximum(run_up - freeboard, 0) * self.crest_roughness / self.roughness
        return floats(1.7 * np.sqrt(GRAVITY * head) / (1 + 0.1 * self.crest_width / height))

    def unit_diameter(
        self,
        height: Numbers,
        spectral_period: Numbers,
        waves: Numbers,
        velocity: Numbers,
        rear_freeboard: Numbers,
        relative_density: Numbers,
    ) -> Floats:
        """Dn50 at S = 1, from S = √N·(0.008·u1%·Tm−1,0/(√Δ·Dn50))⁶·cotφ^(−2.5)·(1 + 10·exp(−Rc,rear/Hs))."""
        growth = np.sqrt(waves) * self.cot_rear_slope**-2.5 * (1 + 10 * np.exp(-rear_freeboard / height))
        drag = 0.008 * velocity * spectral_period / np.sqrt(relative_density)
        return floats(drag * power(growth, 1 / DAMAGE_POWER))

    def range_values(self, height: Numbers, freeboard: Numbers, rear_freeboard: Numbers) -> dict[str, Any]:
        """The ratios of the crest that `RANGES` holds."""
        return {
            "freeboard / significant_height": freeboard / height,
            "rear_freeboard / significant_height": rear_freeboard / height,
            "crest_width / significant_height": self.crest_width / height,
            "cot_rear_slope": self.cot_rear_slope,
        }


@dataclass(frozen=True)
class RearDesign:
    stone: SizedStone
    run_up: float
    velocity: float
    cautions: list[Caution]


def design_rear_slope(
    rear: RearSlope, stone: Stone, sea: ToeSea, *, cot_slope: float, freeboard: float, rear_freeboard: float
) -> RearDesign:
    height, period = sea.significant_height, sea.known("spectral_period")
    run_up = float(run_up_1_percent(height, surf_similarity(height, period, cot_slope), rear.roughness))
    velocity, waves = float(rear.velocity(height, run_up, freeboard)), sea.wave_count(period)
    diameter = rear.unit_diameter(height, period, waves, velocity, rear_freeboard, stone.relative_density)
    sized = stone.sized(height, float(diameter), DAMAGE_POWER)
    values = rear.range_values(height, freeboard, rear_freeboard) | {
        "steepness": steepness_of(height, period)
    }
    values |= {"waves": waves, "stability_number": sized.stability_number, "damage": sized.damage}
    cautions = [*outside_validity(TITLE, RANGES, values), *grading_cautions(sized.mass)]
    if velocity:
        cautions.append(mean_formula_caution(TITLE))
    else:
        message = (
            f"The 1 % run-up of {run_up:.3g} m stays below the crest, so the formula asks for no stone. Size "
            "the rear slope for the waves in the harbour, and for the highest water level."
        )
        cautions.append(Caution("not_overtopped", message))
    return RearDesign(sized, run_up, velocity, cautions)
