"""The water level under a hurricane: Tsimopoulou (2010), eqs 2.3 to 2.7 and 3.20 to 3.24.

The formulas are expression text, which the water-level calculation evaluates and reliability models hold.
Pressures are in Pa. The pressure set-up is the static one; the thesis has a tenth of it.
The pressure profile, the radius `tsimopoulou` and the friction are the thesis's own, and have no other check.
Vickery and Wadhera's (2008) radius is from secondary texts, and was not checked against the paper.
"""

from collections.abc import Mapping

from waverisk.engine.coastal.formulas import evaluate
from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution, InputError

WIND_FRICTION, WIND_FRICTION_STD = 4e-6, 1.27e-6
CALM_PRESSURE, PRESSURE_FALL = 108106.67, 222.22  # eq. 3.20
SMALLEST_RADIUS = 8000  # Vickery and Wadhera's relation collapses at extreme deficits

CENTRAL_PRESSURE = {"central_pressure": f"{CALM_PRESSURE} - {PRESSURE_FALL}*wind_speed"}
RADIUS = {
    "tsimopoulou": {"radius": "5443.6*(deficit/1000)**0.5034"},
    "vickery_wadhera": {
        "radius": (
            f"max(1000*exp(3.015 - 6.291e-5*(deficit/100)**2 + 0.0337*abs(latitude)), {SMALLEST_RADIUS})"
        )
    },
}
# The coast is the y axis and x points to sea. The track is y = x·tan(track_angle) − track_offset.
TRACK = {
    "track_radians": "track_angle*pi/180",
    "distance": "abs(site_x*sin(track_radians) - (site_y + track_offset)*cos(track_radians))",
    "fetch": "(track_radians + pi/2)*distance",
}
WATER_LEVEL = {
    # The floor keeps the radius defined in winds too light to lower the pressure.
    "deficit": "max(ambient_pressure - central_pressure, 1)",
    "pressure_setup": f"deficit/(water_density*{GRAVITY}*sqrt(1 + (distance/radius)**2))",
    "wind_setup": f"wind_friction*wind_speed**2*fetch/({GRAVITY}*fetch_depth)",
    "water_depth": "depth + tide + pressure_setup + wind_setup",
}
RANGES = (
    ValidRange("wind_speed", 33, 113),
    # The wind is taken at full speed all along the fetch, and the set-up as small beside the depth.
    ValidRange("distance / radius", upper=2),
    ValidRange("wind_setup / fetch_depth", upper=0.5),
)


def wind_speed_at(central_pressure: float) -> float:
    """In m/s, by eq. 3.20."""
    return (CALM_PRESSURE - central_pressure) / PRESSURE_FALL


def central_pressure_at(wind_speed: float) -> float:
    """In Pa, by eq. 3.20."""
    return evaluate(CENTRAL_PRESSURE, {"wind_speed": wind_speed})["central_pressure"]


def wind_pressure_cautions(wind_speed: float) -> list[Caution]:
    return outside_validity("the wind-pressure relation", RANGES, {"wind_speed": wind_speed})


def water_level(given: Mapping[str, float], radius_relation: str | None) -> dict[str, float]:
    """The given values with every definition. Distance, fetch and central pressure are derived if absent."""
    definitions = {**WATER_LEVEL, **(RADIUS[radius_relation] if radius_relation else {})}
    if "distance" not in given:
        definitions |= TRACK
    if "central_pressure" not in given:
        definitions |= CENTRAL_PRESSURE
    values = {**given, **evaluate(definitions, given)}
    if values["water_depth"] <= 0:
        raise InputError("The site is dry at this tide. Check tide and depth.", code="dry", pointer="/tide")
    return {**values, "water_level": values["water_depth"] - values["depth"]}


def setup_cautions(values: Mapping[str, float]) -> list[Caution]:
    ratios = {
        "distance / radius": values["distance"] / values["radius"],
        "wind_setup / fetch_depth": values["wind_setup"] / values["fetch_depth"],
    }
    return outside_validity("the hurricane set-up formulas", RANGES, {**values, **ratios})


def radius_cautions(values: Mapping[str, float], radius_relation: str | None) -> list[Caution]:
    if radius_relation != "vickery_wadhera" or values["radius"] != SMALLEST_RADIUS:
        return []
    message = (
        f"A pressure deficit of {values['deficit']:.0f} Pa is beyond the range of Vickery and Wadhera's "
        f"relation, so radius is held at {SMALLEST_RADIUS} m."
    )
    return [Caution("outside_validity", message)]
