"""Wave transmission: d'Angremond, Van der Meer and De Jong (1996); for wide crests Briganti et al. (2003)."""

import math
from dataclasses import dataclass
from typing import Literal

from waverisk.engine.coastal.validity import ValidRange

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
