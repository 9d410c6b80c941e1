"""Wave transmission: d'Angremond, Van der Meer and De Jong (1996); for wide crests Briganti et al. (2003).

    narrow:  Kt = −0.4·Rc/Hs + C·(W/Hs)^(−0.31)·(1 − exp(−0.5·ξ)),        from 0.075 to 0.80
    wide:    Kt = −0.35·Rc/Hs + 0.51·(W/Hs)^(−0.65)·(1 − exp(−0.41·ξ)),   from 0.05 to 0.93 − 0.006·W/Hs

Rc is the freeboard and W the crest width, in m. ξ is built on Hs and Tp. C is 0.64, or 0.80 if impermeable.
Constants as in the Deltares Coastal Structures Toolbox 1.1.0; not checked against the papers.
"""

import math
from dataclasses import dataclass
from typing import Literal

from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution

WIDE_FROM = 10  # crest width over significant height
RANGES = (
    ValidRange("freeboard / significant_height", -2.5, 2.5),
    ValidRange("steepness", upper=0.06),
    ValidRange("significant_height / depth", upper=0.54),
)


@dataclass(frozen=True)
class TransmissionLine:
    """Kt against the freeboard over the significant height: a falling line between two limits."""

    formula: Literal["dangremond", "briganti"]
    at_no_freeboard: float
    fall: float
    lowest: float
    highest: float

    def coefficient(self, relative_freeboard: float) -> float:
        return max(self.lowest, min(self.highest, self.at_no_freeboard - self.fall * relative_freeboard))

    def relative_freeboard(self, coefficient: float) -> float:
        return (self.at_no_freeboard - coefficient) / self.fall


def transmission_line(relative_width: float, surf_similarity: float, *, permeable: bool) -> TransmissionLine:
    if relative_width >= WIDE_FROM:
        level = 0.51 * relative_width**-0.65 * -math.expm1(-0.41 * surf_similarity)
        return TransmissionLine("briganti", level, 0.35, 0.05, max(0.05, 0.93 - 0.006 * relative_width))
    level = (0.64 if permeable else 0.80) * relative_width**-0.31 * -math.expm1(-0.5 * surf_similarity)
    return TransmissionLine("dangremond", level, 0.4, 0.075, 0.80)


def transmission_cautions(
    relative_width: float, values: dict[str, float | None], *, permeable: bool
) -> list[Caution]:
    cautions = outside_validity("the transmission formula", RANGES, values)
    if 0.8 < relative_width / WIDE_FROM < 1.2:
        message = (
            f"crest_width is {relative_width:.3g} significant heights. At {WIDE_FROM} the formulas for "
            "narrow and wide crests meet with a jump: try a width on either side."
        )
        cautions.append(Caution("between_formulas", message))
    if relative_width >= WIDE_FROM and not permeable:
        message = "permeable is false, but the formula for wide crests was fitted to rubble mounds only."
        cautions.append(Caution("outside_validity", message))
    return cautions
