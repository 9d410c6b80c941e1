"""Height, period and steepness."""

from typing import Literal

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Height,
    Period,
    Steepness,
)
from waverisk.engine.coastal import (
    linear_waves,
)
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.waves import period_at_steepness


class SteepnessRequest(Request):
    """Any two of height, period and steepness."""

    model_config = example(significant_height=10.43, steepness=0.043)

    significant_height: Height | None = None
    """In m."""
    period: Period | None = None
    """In s: the mean, peak or spectral period, whichever the steepness is built on."""
    steepness: Steepness | None = None
    """2πH/(gT²)."""


class SteepnessResult(Result):
    kind: Literal["steepness"]
    significant_height: float
    """In m."""
    period: float
    """In s."""
    steepness: float
    """2πH/(gT²)."""


def solve_steepness(request: SteepnessRequest) -> SteepnessResult:
    """Height, period or steepness, from the other two."""
    height, period, steepness = request.significant_height, request.period, request.steepness
    if height and steepness and not period:
        period = float(period_at_steepness(height, steepness))
    elif height and period and not steepness:
        steepness = linear_waves.steepness_of(height, period)
    elif period and steepness and not height:
        height = steepness * linear_waves.deep_wavelength(period)
    else:
        raise InputError("Give exactly two of significant_height, period and steepness.")
    warnings = outside_validity("real sea states", (linear_waves.SEA_STEEPNESS,), {"steepness": steepness})
    return SteepnessResult(
        kind="steepness", warnings=warnings, significant_height=height, period=period, steepness=steepness
    )
