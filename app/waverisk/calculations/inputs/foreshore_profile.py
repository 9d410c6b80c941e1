"""The seabed from offshore to the toe."""

from typing import Annotated

from pydantic import Field

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.coastal_quantities import Coordinate, Depth
from waverisk.engine.arrays import Floats, floats


class ProfilePoint(Request):
    distance: Coordinate
    """Shoreward, in m."""
    depth: Depth
    """Below the datum of the water levels, in m."""


Profile = Annotated[list[ProfilePoint], Field(min_length=2, max_length=2000)]


def profile_arrays(profile: Profile) -> tuple[Floats, Floats]:
    """The distances and the depths."""
    return floats([point.distance for point in profile]), floats([point.depth for point in profile])
