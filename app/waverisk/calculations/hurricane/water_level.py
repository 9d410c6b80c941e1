"""A hurricane's water level, its category, and wind speed by return period."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Result, Years, example
from waverisk.calculations.inputs.coastal_quantities import (
    Coordinate,
    Depth,
    Level,
    Pressure,
    WaterDensity,
    WindSpeed,
    one_of,
    refuse,
    require,
)
from waverisk.engine.arrays import floats
from waverisk.engine.coastal import hurricane, saffir_simpson
from waverisk.engine.coastal.formulas import evaluate
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import Caution, InputError

Distance = Annotated[float, Field(ge=0, le=2e7)]
WIND_PRESSURE = "the wind-pressure relation"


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

    def radius_definitions(self) -> dict[str, str]:
        if self.radius == "vickery_wadhera":
            require(self, ["latitude"], "The radius by vickery_wadhera")
        else:
            refuse(self, ["latitude"], "This radius")
        return hurricane.RADIUS[self.radius] if isinstance(self.radius, str) else {}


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
    radius: float
    distance: float
    fetch: float
    pressure_setup: float
    wind_setup: float
    water_level: float
    """Above mean sea level: tide and both set-ups."""
    water_depth: float


def compute_water_level(request: WaterLevelRequest) -> WaterLevelResult:
    """Tide, pressure set-up and wind set-up, from a storm's parameters or its track (Tsimopoulou 2010)."""
    definitions = {**hurricane.WATER_LEVEL, **request.radius_definitions()}
    values = {name: value for name, value in request if isinstance(value, int | float)}
    if track := request.track:
        refuse(request, ["distance", "fetch"], "A request with a track")
        definitions |= hurricane.TRACK
        values |= {"track_angle": track.angle, "track_offset": track.offset}
        values |= {"site_x": track.site_x, "site_y": track.site_y}
    else:
        require(request, ["distance", "fetch"], "A request without a track")
    if request.central_pressure is None:
        definitions |= hurricane.CENTRAL_PRESSURE
    elif request.central_pressure > request.ambient_pressure:
        raise InputError("central_pressure cannot be above ambient_pressure.", pointer="/central_pressure")
    values |= evaluate(definitions, values)
    if values["water_depth"] <= 0:
        raise InputError("The site is dry at this tide. Check tide and depth.", code="dry", pointer="/tide")
    values["distance / radius"] = values["distance"] / values["radius"]
    values["wind_setup / fetch_depth"] = values["wind_setup"] / request.fetch_depth
    warnings = outside_validity("the hurricane set-up formulas", hurricane.RANGES, values)
    if request.radius == "vickery_wadhera" and values["radius"] == hurricane.SMALLEST_RADIUS:
        message = (
            f"A pressure deficit of {values['deficit']:.0f} Pa is beyond the range of Vickery and Wadhera's "
            f"relation, so radius is held at {hurricane.SMALLEST_RADIUS} m."
        )
        warnings.append(Caution("outside_validity", message))
    figures = {name: values[name] for name in WaterLevelResult.model_fields if name in values}
    return WaterLevelResult(
        kind="hurricane_water_level",
        warnings=warnings,
        category=saffir_simpson.category(request.wind_speed),
        water_level=values["water_depth"] - request.depth,
        **figures,
    )


class CategoryRequest(Request):
    """One of wind speed and central pressure."""

    model_config = example(wind_speed=58)

    wind_speed: WindSpeed | None = None
    """One-minute mean at 10 m, in m/s."""
    central_pressure: Annotated[float, Field(ge=50_000, le=108_000)] | None = None
    """In the eye, in Pa."""


class HurricaneStrength(Model):
    wind_speed: float
    """In m/s."""
    central_pressure: float
    """In Pa."""
    category: int
    """Saffir-Simpson; 0 below hurricane force."""


class CategoryResult(HurricaneStrength, Result):
    kind: Literal["hurricane_category"]


def _strength(wind_speed: float) -> HurricaneStrength:
    pressure = evaluate(hurricane.CENTRAL_PRESSURE, {"wind_speed": wind_speed})["central_pressure"]
    return HurricaneStrength(
        wind_speed=wind_speed, central_pressure=pressure, category=saffir_simpson.category(wind_speed)
    )


def classify_hurricane(request: CategoryRequest) -> CategoryResult:
    """The Saffir-Simpson category, and wind speed or central pressure from the other."""
    one_of(request, "wind_speed", "central_pressure")
    speed = request.wind_speed or hurricane.wind_speed_at(request.central_pressure or 0)
    warnings = outside_validity(WIND_PRESSURE, hurricane.RANGES, {"wind_speed": speed})
    return CategoryResult(kind="hurricane_category", warnings=warnings, **dict(_strength(speed)))


class CategoryReturnPeriod(Request):
    category: Annotated[int, Field(ge=1, le=5)]
    """Saffir-Simpson."""
    return_period_years: Years
    """Of a hurricane of this category or more at the site, in years."""


class WindSpeedsRequest(Request):
    """The return periods of hurricane categories at a site."""

    model_config = example(
        categories=[
            {"category": 1, "return_period_years": 8},
            {"category": 2, "return_period_years": 13},
            {"category": 3, "return_period_years": 25},
            {"category": 4, "return_period_years": 56},
        ],
        return_periods_years=[10, 100, 225],
    )

    categories: Annotated[list[CategoryReturnPeriod], Field(min_length=2, max_length=5)]
    return_periods_years: Annotated[list[Years], Field(min_length=1, max_length=100)]
    """At which the wind speed is wanted, in years."""
    category_speed: Literal["highest", "lowest"] = "highest"
    """The speed that stands for a category. `highest` errs on the safe side, and leaves category 5 out."""
    max_wind_speed: WindSpeed = saffir_simpson.PHYSICAL_LIMIT
    """The physical cap, in m/s."""


class WindReturnLevel(HurricaneStrength):
    return_period_years: float
    capped: bool


class WindSpeedsResult(Result):
    kind: Literal["hurricane_wind_speeds"]
    intercept: float
    """Of the line u = intercept + slope·ln T, in m/s."""
    slope: float
    return_levels: list[WindReturnLevel]


def estimate_wind_speeds(request: WindSpeedsRequest) -> WindSpeedsResult:
    """Wind speed and central pressure by return period, from the return periods of the categories."""
    highest = request.category_speed == "highest"
    scale = saffir_simpson.HIGHEST_SPEEDS if highest else saffir_simpson.LOWEST_SPEEDS
    used = [entry for entry in request.categories if entry.category <= len(scale)]
    periods = floats([entry.return_period_years for entry in used])
    curve = saffir_simpson.fit_wind_curve(periods, floats([scale[entry.category - 1] for entry in used]))
    levels = []
    for period in request.return_periods_years:
        speed = max(curve.speed(period), 0)
        strength = _strength(min(speed, request.max_wind_speed))
        levels.append(
            WindReturnLevel(return_period_years=period, capped=speed > strength.wind_speed, **dict(strength))
        )
    warnings = []
    if len(used) < len(request.categories):
        warnings.append(Caution("category_left_out", "Category 5 has no highest speed, so it is not fitted."))
    if max(request.return_periods_years) > 3 * periods.max():
        message = f"Return periods beyond three times the longest fitted, {periods.max():g} years, are rough."
        warnings.append(Caution("extrapolation", message))
    speeds = [level.wind_speed for level in levels]
    for speed in sorted({min(speeds), max(speeds)}):
        warnings += outside_validity(WIND_PRESSURE, hurricane.RANGES, {"wind_speed": speed})
    return WindSpeedsResult(
        kind="hurricane_wind_speeds",
        warnings=warnings,
        intercept=curve.intercept,
        slope=curve.slope,
        return_levels=levels,
    )
