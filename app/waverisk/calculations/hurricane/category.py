"""A hurricane's category."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    WindSpeed,
    one_of,
)
from waverisk.calculations.inputs.hurricane_site import HurricaneStrength
from waverisk.engine.coastal import (
    hurricane,
)


class CategoryRequest(Request):
    """One of wind speed and central pressure."""

    model_config = example(wind_speed=58)

    wind_speed: WindSpeed | None = None
    """One-minute mean at 10 m, in m/s."""
    central_pressure: Annotated[float, Field(ge=50_000, le=108_000)] | None = None
    """In the eye, in Pa."""


class CategoryResult(HurricaneStrength, Result):
    kind: Literal["hurricane_category"]


def classify_hurricane(request: CategoryRequest) -> CategoryResult:
    """The Saffir-Simpson category, and wind speed or central pressure from the other."""
    one_of(request, "wind_speed", "central_pressure")
    speed = request.wind_speed or hurricane.wind_speed_at(request.central_pressure or 0)
    return CategoryResult.at(
        speed, kind="hurricane_category", warnings=hurricane.wind_pressure_cautions(speed)
    )
