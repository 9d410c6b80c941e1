"""Swell behind a gap."""

from typing import Literal

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Height,
    Length,
)
from waverisk.engine.coastal.swell import spread_height
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.waves import height_cautions


class SwellRequest(Request):
    """Swell that enters a basin through a gap."""

    model_config = example(significant_height=12, gap_width=200_000, coast_length=4_800_000)

    significant_height: Height
    """In the gap, in m."""
    gap_width: Length
    """In m."""
    coast_length: Length
    """Over which the energy spreads, in m."""


class SwellResult(Result):
    kind: Literal["swell"]
    significant_height: float
    """The mean along the coast, in m. It is higher straight behind the gap."""


def spread_swell(request: SwellRequest) -> SwellResult:
    """The height of swell that has spread from a gap (Tsimopoulou 2010, eq. 2.2)."""
    if request.coast_length < request.gap_width:
        raise InputError("Swell spreads: coast_length cannot be below gap_width.", pointer="/coast_length")
    height = spread_height(request.significant_height, request.gap_width, request.coast_length)
    warnings = height_cautions(request.significant_height, "The swell in the gap")
    return SwellResult(kind="swell", warnings=warnings, significant_height=height)
