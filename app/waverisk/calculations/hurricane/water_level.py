"""The water level under a hurricane."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Coordinate,
    Level,
    Pressure,
    WaterDensity,
    WindSpeed,
    refuse,
    require,
)
from waverisk.calculations.inputs.hurricane_site import HurricaneSite
from waverisk.engine.coastal import (
    hurricane,
    saffir_simpson,
)
from waverisk.engine.errors import InputError

Distance = Annotated[float, Field(ge=0, le=2e7)]


class HurricaneTrack(Request):
    """A straight track. The coast is the y axis, and x points to sea."""

    angle: Annotated[float, Field(gt=-90, lt=90)]
    """From the x axis, in degrees."""
    offset: Coordinate
    """The track meets the coast at y = −offset, in m."""
    site_x: Coordinate
    """Of the structure, in m."""
    site_y: Coordinate
    """Of the structure, in m."""


class WaterLevelRequest(HurricaneSite):
    """A storm, with either its `track` or its `distance` and `fetch`."""

    model_config = example(
        wind_speed=45.89,
        central_pressure=97000,
        ambient_pressure=101300,
        distance=2000,
        fetch=3140,
        fetch_depth=7.3,
        depth=7,
        tide=0.85,
        radius=11340,
    )

    wind_speed: WindSpeed
    """One-minute mean at 10 m, in m/s."""
    central_pressure: Pressure | None = None
    """In the eye, in Pa. By default from the wind-pressure relation."""
    tide: Level
    """Above mean sea level, in m."""
    distance: Distance | None = None
    """From the eye at its nearest, in m."""
    fetch: Distance | None = None
    """Over which the wind piles up water, in m."""
    track: HurricaneTrack | None = None
    """In place of `distance` and `fetch`."""
    wind_friction: Annotated[float, Field(ge=0, le=1e-3)] = hurricane.WIND_FRICTION
    """c in the wind set-up c·U²·F/(g·d)."""
    water_density: WaterDensity = 1025
    """In kg/m³."""


class WaterLevelResult(Result):
    """Lengths are in m, and the pressure in Pa."""

    kind: Literal["hurricane_water_level"]
    category: int
    """Saffir-Simpson; 0 below hurricane force."""
    central_pressure: float
    """In the eye, in Pa."""
    radius: float
    """Of maximum wind, in m."""
    distance: float
    """From the eye at its nearest, in m."""
    fetch: float
    """Over which the wind piles up water, in m."""
    pressure_setup: float
    """The rise under the low pressure, in m."""
    wind_setup: float
    """The rise by the wind, in m."""
    water_level: float
    """Above mean sea level: tide and both set-ups, in m."""
    water_depth: float
    """At the structure, in m."""


def compute_water_level(request: WaterLevelRequest) -> WaterLevelResult:
    """Tide, pressure set-up and wind set-up, from a storm's parameters or its track (Tsimopoulou 2010)."""
    relation = request.radius_relation()
    values = {name: value for name, value in request if isinstance(value, int | float)}
    if track := request.track:
        refuse(request, ["distance", "fetch"], "A request with a track")
        values |= {"track_angle": track.angle, "track_offset": track.offset}
        values |= {"site_x": track.site_x, "site_y": track.site_y}
    else:
        require(request, ["distance", "fetch"], "A request without a track")
    if (request.central_pressure or 0) > request.ambient_pressure:
        raise InputError("central_pressure cannot be above ambient_pressure.", pointer="/central_pressure")
    values = hurricane.water_level(values, relation)
    figures = {name: values[name] for name in WaterLevelResult.model_fields if name in values}
    return WaterLevelResult(
        kind="hurricane_water_level",
        warnings=hurricane.setup_cautions(values) + hurricane.radius_cautions(values, relation),
        category=saffir_simpson.category(request.wind_speed),
        **figures,
    )
