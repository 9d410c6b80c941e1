"""Run-up and mean overtopping of a rubble mound: EurOtop (2018), chapter 6.

Heights are in m, angles in degrees from the structure's normal, and ξ is built on Hm0 and Tm−1,0. The
functions take numbers or arrays. Constants as in the Deltares Coastal Structures Toolbox 1.1.0 and in
breakwater 1.0; not checked against the book.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats, power
from waverisk.engine.coastal.linear_waves import GRAVITY, SEA_STEEPNESS
from waverisk.engine.coastal.validity import ValidRange

Surface = Literal[
    "rock_two_layers_permeable",
    "rock_two_layers_impermeable",
    "rock_one_layer_permeable",
    "rock_one_layer_impermeable",
    "cubes",
    "tetrapods",
    "accropode",
    "accropode_ii",
    "core_loc",
    "xbloc",
]


class OvertoppingCoefficients(NamedTuple):
    a: Numbers
    b: Numbers


# The design values lie one standard deviation from the means.
COEFFICIENTS = {"mean": OvertoppingCoefficients(0.09, 1.5), "design": OvertoppingCoefficients(0.1035, 1.35)}
COEFFICIENT_COVS = OvertoppingCoefficients(0.15, 0.10)
RUN_UP_COEFFICIENTS = {"mean": (1.65, 1.0), "design": (1.75, 1.07)}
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
SMOOTHEST_ARMOUR = 0.60  # γf
RANGES = (ValidRange("cot_slope", 1.33, 2), ValidRange("angle", -80, 80), SEA_STEEPNESS)
RUN_UP_RANGES = (ValidRange("surf_similarity", 0.5, 10), ValidRange("angle", -80, 80), SEA_STEEPNESS)
TITLE = "EurOtop's formula for rubble mounds"


def long_wave_roughness(roughness: float, surf_similarity: Numbers, *, rising_from: float = 5) -> Floats:
    """γf, which rises linearly to 1 at ξ = 10: from ξ = 5 for overtopping (eq. 6.7), from 1.8 for run-up."""
    rise = np.maximum(surf_similarity - rising_from, 0) * (1 - roughness) / (10 - rising_from)
    return floats(np.minimum(1, roughness + rise))


def obliquity_factor(angle: Numbers, roughness: float, *, run_up: bool = False) -> Floats:
    """γβ = 1 − c·|β|, held beyond 80°. `roughness` is the slope's own γf, before any rise for long waves.

    c is 0.0063 for armour (eq. 6.9). Above a γf of 0.60 it is the dike's: 0.0033 for overtopping (eq. 5.29)
    and 0.0022 for run-up (eq. 5.28).
    """
    fall = 0.0063 if roughness <= SMOOTHEST_ARMOUR else 0.0022 if run_up else 0.0033
    return floats(1 - fall * np.minimum(np.abs(angle), 80))


def crest_factor(crest_width: float, nominal_diameter: float, height: float) -> float:
    """Cr = min(1, 3.06·exp(−1.5·Gc/Hm0)): the share that crosses an armoured crest over three units wide."""
    wide = crest_width > 3 * nominal_diameter
    return min(1, 3.06 * float(np.exp(-1.5 * crest_width / height))) if wide else 1


@dataclass(frozen=True)
class Overtopping:
    """q/√(g·Hm0³) = A·exp(−(B·Rc/(Hm0·γf·γβ))^1.3), eqs 6.5 and 6.6, for slopes of 3:4 to 1:2.

    The discharge q is in m³/s per metre, and the freeboard Rc in m above still water.
    """

    height: Numbers
    coefficients: OvertoppingCoefficients
    influence: Numbers  # γf·γβ
    crest_factor: float = 1

    def discharge(self, freeboard: Numbers) -> Floats:
        return floats(self._at_no_freeboard * np.exp(-np.power(freeboard / self._decay_height, 1.3)))

    def freeboard(self, discharge: float) -> Floats:
        """0 if a crest at still water already lets less across."""
        excess = np.log(np.maximum(self._at_no_freeboard / discharge, 1))
        return floats(self._decay_height * power(excess, 1 / 1.3))

    @property
    def _at_no_freeboard(self) -> Floats:
        return floats(self.coefficients.a * self.height * np.sqrt(GRAVITY * self.height) * self.crest_factor)

    @property
    def _decay_height(self) -> Numbers:
        return self.height * self.influence / self.coefficients.b


def relative_run_up(surf_similarity: float, roughness: float, coefficients: str, *, permeable: bool) -> float:
    """Ru2%/(Hm0·γβ) = min(1.65·γf·ξ, γs·(4 − 1.5/√ξ)), eq. 6.1; for design 1.75 and 1.07·γs (eq. 6.2).

    γs is γf risen for long waves. The result is at most 2 on a permeable core and 3 on an impermeable one,
    times 1.07 for design. These limits were not checked against another implementation. They are those of
    armour, so a slope smoother than γf = 0.60 has none.
    """
    breaking, surging = RUN_UP_COEFFICIENTS[coefficients]
    risen = float(long_wave_roughness(roughness, surf_similarity, rising_from=1.8))
    # The second branch is fitted to surging waves, and would fall below the first again under ξ = 0.3.
    upper = risen * (4 - 1.5 / max(surf_similarity, 0.5) ** 0.5)
    if roughness <= SMOOTHEST_ARMOUR:
        upper = min(upper, 2 if permeable else 3)
    return float(min(breaking * roughness * surf_similarity, surging * upper))
