"""Mean overtopping of a rubble mound: EurOtop (2018), eqs 6.5 to 6.7.

q/√(g·Hm0³) = A·exp(−(B·Rc/(Hm0·γf·γβ))^1.3)
"""

import math
from dataclasses import dataclass

from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.coastal.validity import ValidRange

COEFFICIENTS = {"mean": (0.09, 1.5), "design": (0.1035, 1.35)}
ROUGHNESS = {
    "rock_two_layers_permeable": 0.40,
    "rock_two_layers_impermeable": 0.55,
    "rock_one_layer_permeable": 0.45,
    "rock_one_layer_impermeable": 0.60,
    "cubes": 0.47,
    "tetrapods": 0.38,
    "accropode": 0.46,
    "accropode_ii": 0.44,
    "core_loc": 0.44,
    "xbloc": 0.44,
}
RANGES = (ValidRange("cot_slope", 1.33, 2), ValidRange("angle", -80, 80))


def long_wave_roughness(roughness: float, surf_similarity: float) -> float:
    """γf, which rises to 1 between ξ = 5 and 10."""
    return min(1, roughness + max(surf_similarity - 5, 0) * (1 - roughness) / 5)


def obliquity_factor(angle: float) -> float:
    """γβ."""
    return 1 - 0.0063 * min(abs(angle), 80)


def crest_factor(crest_width: float, nominal_diameter: float, height: float) -> float:
    """The share of the discharge that crosses an armoured crest more than three units wide."""
    return min(1, 3.06 * math.exp(-1.5 * crest_width / height)) if crest_width > 3 * nominal_diameter else 1


@dataclass(frozen=True)
class Overtopping:
    """Discharge is in m³/s per metre, and freeboard in m above still water."""

    height: float
    coefficients: str
    influence: float  # γf·γβ
    crest_factor: float

    def discharge(self, freeboard: float) -> float:
        return self._at_no_freeboard * math.exp(-math.pow(freeboard / self._decay_height, 1.3))

    def freeboard(self, discharge: float) -> float:
        """0 if a crest at still water already lets less across."""
        return self._decay_height * math.pow(math.log(max(self._at_no_freeboard / discharge, 1)), 1 / 1.3)

    @property
    def _at_no_freeboard(self) -> float:
        return COEFFICIENTS[self.coefficients][0] * math.sqrt(GRAVITY * self.height**3) * self.crest_factor

    @property
    def _decay_height(self) -> float:
        return self.height * self.influence / COEFFICIENTS[self.coefficients][1]
