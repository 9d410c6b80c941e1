"""Interlocking units in one layer. Their KD holds a safety margin, so it is no limit of failure."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.coastal.validity import ValidRange

BED_SLOPES = (0.01, 0.05, 0.10)
# A slope flatter than 3:4 earns no credit.
SINGLE_LAYER = ArmourFormula(
    "the design numbers of single-layer units",
    {"stability_number": "(stability_coefficient*4/3)**(1/3)"},
    frozenset({"cot_slope"}),
    (ValidRange("cot_slope", 1.33, 1.5), ValidRange("bed_slope", upper=BED_SLOPES[-1])),
    rock=False,
)


@dataclass(frozen=True)
class Unit:
    """KD on the trunk and on the head."""

    trunk: float
    head: float | None
    trunk_by_bed_slope: tuple[float, float, float] | None  # in breaking waves
    breaking: tuple[float, float] = (np.inf, np.inf)  # at most, on trunk and head

    def stability_coefficient(self, *, head: bool, breaking_on: float | None) -> float | None:
        """KD, where it is known. `breaking_on` is the bed slope, if the waves break before the toe."""
        unbroken = self.head if head else self.trunk
        if breaking_on is None or unbroken is None:
            return unbroken
        if self.trunk_by_bed_slope is None:
            return None
        share = float(np.interp(breaking_on, BED_SLOPES, self.trunk_by_bed_slope)) / self.trunk
        return min(unbroken * share, self.breaking[head])


UNITS = {
    "accropode": Unit(15, 11.5, (15, 9.7, 8), breaking=(12, 9.5)),
    "accropode_ii": Unit(16, None, (16, 10.66, 9)),
    "core_loc": Unit(16, 13, (16, 10.66, 9)),
    "xbloc": Unit(2.77**3 * 3 / 4, 2.59**3 * 3 / 4, None),  # published as stability numbers
}
