"""The seaward slope of a mound under waves, as run-up and overtopping take it."""

from waverisk.calculations.inputs.coastal_quantities import Angle, CotSlope, Period, Roughness, one_of
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.breakwater import eurotop


class SeawardSlope(AtToe):
    spectral_period: Period | None = None
    """Tm−1,0, in s."""
    angle: Angle | None = None
    """Of the waves from the structure's normal, in degrees. By default that of `toe`, or else 0."""
    cot_slope: CotSlope
    """Of the armour: 2 for 1:2."""
    armour: eurotop.Surface | None = None
    """Sets the roughness. For rock, the name says whether the core is permeable."""
    roughness: Roughness | None = None
    """γf, in place of `armour`: 1 for a smooth slope."""

    def own_roughness(self) -> float:
        one_of(self, "armour", "roughness")
        return self.roughness or eurotop.ROUGHNESS[str(self.armour)]
