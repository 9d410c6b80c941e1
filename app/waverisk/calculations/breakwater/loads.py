"""The load side of a breakwater's reliability model: depth-limited hurricane waves or a climate."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.breakwater.climate import DataQuality
from waverisk.calculations.breakwater.structure import Variables, scattered
from waverisk.calculations.framework.base import Request
from waverisk.calculations.hurricane.water_level import HurricaneSite
from waverisk.calculations.inputs.coastal_quantities import Coordinate, Depth, WindSpeed, refuse, require
from waverisk.calculations.inputs.fit_options import FittedDistribution
from waverisk.calculations.inputs.variables import (
    ConstantVariable,
    NormalVariable,
    UniformVariable,
    Variable,
)
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.coastal import hurricane, saffir_simpson
from waverisk.engine.errors import Caution, InputError, json_pointer

# Where a median must lie. That catches a wrong unit, or one quantity given for another.
MEDIANS = {
    "steepness": (1e-4, 0.2),
    "waves": (1, 1e7),
    "breaker_index": (0.1, 2),
    "wind_speed": (0.1, 200),
    "wind_friction": (0, 1e-3),
    "tide": (-100, 100),
    "track_angle": (-90, 90),
    "track_offset": (-2e7, 2e7),
}
POSITIVE = ("steepness", "waves", "breaker_index", "wind_speed")
NOTABLE_CUT, LARGEST_CUT = 0.01, 0.25
ANY_TRACK = UniformVariable(distribution="uniform", lower=-89, upper=89)
USUAL_FRICTION = NormalVariable(
    distribution="normal", mean=hurricane.WIND_FRICTION, std=hurricane.WIND_FRICTION_STD
)
HeightRatio = Annotated[float, Field(ge=1, le=2)]


@np.errstate(all="ignore")
def median_of(variable: Variable) -> float:
    return (
        variable.value if isinstance(variable, ConstantVariable) else float(variable.build().from_normal(0))
    )


@dataclass
class LoadModel:
    """Defines `load`: the wave height that the armour formula takes."""

    variables: Variables = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)
    cautions: list[Caution] = field(default_factory=list)

    def take(self, request: Request, *names: str) -> None:
        for name in names:
            self.variables[name] = self._checked(name, getattr(request, name))

    @np.errstate(all="ignore")
    def _checked(self, name: str, variable: Variable) -> dict[str, Any]:
        fields = variable.model_dump(exclude_none=True)
        median, (lower, upper) = median_of(variable), MEDIANS[name]
        negative = 0 if isinstance(variable, ConstantVariable) else float(variable.build().cdf(0))
        if not lower <= median <= upper:
            raise InputError(
                f"The median of {name} is {median:.4g}, outside {lower:g} to {upper:g}. Check its unit.",
                pointer=json_pointer(name),
            )
        if name in POSITIVE and negative > 1e-20:
            fields["truncate"] = {**fields.get("truncate", {}), "lower": 0}
            message = f"{name} is negative in {negative:.1%} of outcomes."
            if negative > LARGEST_CUT:
                raise InputError(f"{message} Narrow it, or truncate it.", pointer=json_pointer(name))
            if negative > NOTABLE_CUT:
                self.cautions.append(Caution("variable_truncated", f"{message} The model cuts those off."))
        return fields


class StormWaves(Request):
    steepness: Variable | None = None
    """2πHs/(gT²) at the toe, on the period that the formula takes. Not for Hudson or single-layer units."""
    waves: Variable | None = None
    """In the storm, for the same formulas."""
    height_2_percent_ratio: HeightRatio | None = None
    """H2% over the significant height, where the load gives one and the formula takes the other."""

    def start(self, formula: ArmourFormula, known_height: str) -> LoadModel:
        used = {"steepness", "waves"} if formula.period else set()
        used |= {"height_2_percent_ratio"} if formula.load != known_height else set()
        require(self, used, f"This load on {formula.title}")
        refuse(self, set(StormWaves.model_fields) - used, f"This load on {formula.title}")
        load = LoadModel(definitions={"load": known_height})
        load.take(self, *sorted(used & set(MEDIANS)))
        if self.height_2_percent_ratio:
            load.variables["height_2_percent_ratio"] = scattered(self.height_2_percent_ratio)
            operator = "*" if formula.load == "height_2_percent" else "/"
            load.definitions["load"] += f"{operator}height_2_percent_ratio"
        return load


class HurricaneLoad(StormWaves, HurricaneSite):
    """Waves that the depth limits, under a hurricane's surge. The coast is the y axis; x points to sea."""

    kind: Literal["hurricane"]
    wind_speed: Variable
    """One-minute mean at 10 m, in m/s: of the year's worst storm or, with `events_per_year`, of any one."""
    events_per_year: Annotated[float, Field(ge=1e-3, le=1000)] | None = None
    """Storms a year on these tracks."""
    max_wind_speed: WindSpeed = saffir_simpson.PHYSICAL_LIMIT
    """The physical cap, in m/s."""
    tide: Variable
    """Above mean sea level, in m."""
    breaker_index: Variable
    """H2% at the toe over the water depth. /v1/waves/foreshore gives it for a profile."""
    site_x: Coordinate
    """Of the structure, in m."""
    site_y: Coordinate
    """Of the structure, in m."""
    track_offset: Variable
    """The track meets the coast at y = −offset, in m."""
    # Factories keep these defaults out of OpenAPI, where client generators refuse an object as one.
    track_angle: Variable = Field(default_factory=lambda: ANY_TRACK)
    """From the x axis, in degrees. By default uniform from −89 to 89."""
    wind_friction: Variable = Field(default_factory=lambda: USUAL_FRICTION)
    """c in the wind set-up c·U²·F/(g·d). By default normal, with mean 4e-6 and std 1.27e-6."""

    def build(self, formula: ArmourFormula) -> LoadModel:
        load = self.start(formula, "height_2_percent")
        load.take(self, "breaker_index", "wind_speed", "wind_friction", "tide", "track_angle", "track_offset")
        load.variables["uncapped_wind_speed"] = load.variables.pop("wind_speed")
        site = [*HurricaneSite.model_fields, "site_x", "site_y", "max_wind_speed"]
        load.variables |= {n: scattered(v) for n in site if isinstance(v := getattr(self, n), int | float)}
        load.definitions = {
            "wind_speed": "min(uncapped_wind_speed, max_wind_speed)",
            **hurricane.CENTRAL_PRESSURE,
            **self.radius_definitions(),
            **hurricane.TRACK,
            **hurricane.WATER_LEVEL,
            "height_2_percent": "breaker_index*water_depth",
            **load.definitions,
        }
        return load


class ClimateLoad(StormWaves, DataQuality):
    """Waves that the depth does not limit. The data's error is one normal factor on the fitted heights."""

    kind: Literal["climate"]
    fit: FittedDistribution
    """Of significant heights at the structure, in m."""
    depth: Depth | None = None
    """At the toe, in m. It serves to warn of depth-limited waves."""

    @property
    def events_per_year(self) -> float | None:
        return self.fit.events_per_year

    def build(self, formula: ArmourFormula) -> LoadModel:
        load = self.start(formula, "significant_height")
        height = {"distribution": self.fit.distribution, **self.fit.parameters.model_dump(exclude_none=True)}
        if (threshold := self.fit.truncated_at) is not None:
            with np.errstate(all="ignore"):
                if not math.isfinite(self.fit.climate.distribution.from_normal(0)):
                    raise InputError("The fit has no storms above this height.", pointer="/fit/truncated_at")
            height["truncate"] = {"lower": threshold}
        load.variables |= {"storm_height": height, "data_factor": scattered(1, self.cov())}
        load.definitions = {"significant_height": "data_factor*storm_height", **load.definitions}
        return load


Load = Annotated[HurricaneLoad | ClimateLoad, Field(discriminator="kind")]
