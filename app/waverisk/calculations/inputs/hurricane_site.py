"""A site under hurricanes, and a hurricane's strength."""

from typing import Annotated, Literal, Self

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.coastal_quantities import Depth, Pressure, refuse, require
from waverisk.engine.coastal import hurricane, saffir_simpson


class HurricaneSite(Request):
    """What the water level depends on, apart from the storm's strength, its track and the tide."""

    depth: Depth
    """At the structure, below mean sea level, in m."""
    fetch_depth: Depth
    """Mean depth along the fetch, in m."""
    ambient_pressure: Pressure
    """Far from the storm, in Pa."""
    radius: Annotated[float, Field(ge=1000, le=1e6)] | Literal["vickery_wadhera", "tsimopoulou"]
    """Of maximum wind, in m, or a relation with the pressure deficit. `vickery_wadhera` needs `latitude`."""
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    """In degrees."""

    def radius_relation(self) -> str | None:
        if self.radius == "vickery_wadhera":
            require(self, ["latitude"], "The radius by vickery_wadhera")
        else:
            refuse(self, ["latitude"], "This radius")
        return self.radius if isinstance(self.radius, str) else None


class HurricaneStrength(Model):
    wind_speed: float
    """In m/s."""
    central_pressure: float
    """In Pa."""
    category: int
    """Saffir-Simpson; 0 below hurricane force."""

    @classmethod
    def at(cls, wind_speed: float, **more: object) -> Self:
        pressure, category = hurricane.central_pressure_at(wind_speed), saffir_simpson.category(wind_speed)
        return cls.model_validate(
            {"wind_speed": wind_speed, "central_pressure": pressure, "category": category} | more
        )
