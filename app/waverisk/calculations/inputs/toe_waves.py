"""The waves at a structure: as single fields, or as the `toe` that /v1/waves/foreshore returns."""

from dataclasses import fields
from typing import ClassVar

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.coastal_quantities import (
    Angle,
    BedSlope,
    Coordinate,
    Depth,
    Height,
    Period,
    require,
)
from waverisk.engine.coastal.linear_waves import PEAK_OVER_MEAN_PERIOD, PEAK_OVER_SPECTRAL_PERIOD
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.errors import InputError


class WavesAtToe(Request):
    """The `toe` of /v1/waves/foreshore, as it is returned."""

    # The surf beat of a model of the foreshore can be higher than the depth.
    stands_for: ClassVar = {"depth": "surf_zone_depth"}

    significant_height: Height
    """Hm0, in m."""
    height_2_percent: Height | None = None
    """In m."""
    spectral_period: Period | None = None
    """Tm−1,0, in s."""
    peak_period: Period | None = None
    """In s. By default 1.1 times the spectral period."""
    mean_period: Period | None = None
    """In s. By default the peak period over 1.2."""
    angle: Angle | None = None
    """From the shore normal, in degrees. The structure is taken to lie parallel to the shore."""
    depth: Depth | None = None
    """With the water level, in m."""
    bed_slope: BedSlope | None = None
    """Tangent of the seabed."""
    distance: Coordinate | None = None
    """Along the profile, in m. No formula uses it."""
    maximum_height: Height | None = None
    """In m. No formula uses it."""

    def quantities(self) -> dict[str, float | None]:
        peak = self.peak_period or (self.spectral_period and PEAK_OVER_SPECTRAL_PERIOD * self.spectral_period)
        mean = self.mean_period or (peak and peak / PEAK_OVER_MEAN_PERIOD)
        return {**dict(self), "peak_period": peak, "mean_period": mean}


class AtToe(Request):
    stands_for: ClassVar = {"toe": "significant_height"}

    significant_height: Height | None = None
    """Hm0 at the toe, in m. Give this or `toe`."""
    toe: WavesAtToe | None = None
    """As /v1/waves/foreshore returns it, in place of the fields that it holds. Parts that are not needed are
    ignored. A period, angle or depth that is given beside it takes precedence."""

    def sea(self, user: str, *needed: str) -> ToeSea:
        """`user` names what needs these quantities, for the refusal if one is missing."""
        if (self.significant_height is None) == (self.toe is None):
            raise InputError("Give exactly one of significant_height and toe.", pointer="/significant_height")
        names = [field.name for field in fields(ToeSea)]
        known = self.toe.quantities() if self.toe else {}
        known |= {name: value for name, value in self if value is not None}
        sea = ToeSea(**{name: known.get(name) for name in names})  # type: ignore[arg-type]
        require(sea, needed, user)
        return sea
