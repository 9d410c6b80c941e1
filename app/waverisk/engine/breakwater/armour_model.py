"""The parts of an armour layer's reliability model, and the check of its formula in the storms that decide.

A variable is held as the fields that a reliability model gives it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from waverisk.engine.breakwater import pianc
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_formulas import formula_cautions
from waverisk.engine.coastal import hurricane
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import Caution, InputError, json_pointer
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.seastate.waves import BREAKING_STEEPNESS, height_cautions

Variables: TypeAlias = dict[str, dict[str, Any]]

LOWEST_HEIGHT, HIGHEST_HEIGHT = 0.001, 200
SMALLEST_COV = 1e-9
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
# Errors of data and formulae, which are the same in every storm of a life.
LASTING_LOADS = ("data_factor", "breaker_index", "wind_friction")
LOADS_AGREE = 1.1
NOTABLE_CUT, LARGEST_CUT = 0.01, 0.25


def scattered(mean: float, cov: float = 0) -> dict[str, Any]:
    """A constant, or a normal variable that is cut at 0 if that is within ten standard deviations."""
    if cov < SMALLEST_COV:
        return {"distribution": "constant", "value": mean}
    cut = {"truncate": {"lower": 0}} if cov > 0.1 else {}
    return {"distribution": "normal", "mean": mean, "std": float(f"{mean * cov:.12g}"), **cut}


def resistance_scatter(
    formula: ArmourFormula, values: Mapping[str, float], covs: Mapping[str, float]
) -> dict[str, tuple[float, float]]:
    """The mean and the coefficient of variation of each variable of `resistance_definitions` but the mass."""
    return {
        "mass_factor": (1, covs["mass_factor"]),
        "formula_factor": (1, covs["formula_factor"]),
        **{name: (each.mean, (each.std or 0) / each.mean) for name, each in formula.coefficients.items()},
        **{name: (mean, covs.get(name, 0)) for name, mean in sorted(values.items())},
    }


def resistance_definitions(formula: ArmourFormula) -> dict[str, str]:
    """They end in `resistance`, the wave height in m that units of the ordered `mass` withstand."""
    definitions = {"unit_mass": "mass*mass_factor", **formula.definitions}
    return {**definitions, "resistance": f"formula_factor*{definitions['resistance']}"}


@np.errstate(all="ignore")
def median_of(variable: Distribution | float) -> float:
    return float(variable.from_normal(0)) if isinstance(variable, Distribution) else variable


@dataclass
class LoadModel:
    """Defines `load`: the wave height that the armour formula takes."""

    variables: Variables = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)
    cautions: list[Caution] = field(default_factory=list)

    @np.errstate(all="ignore")
    def add(self, name: str, fields: dict[str, Any], variable: Distribution | float) -> None:
        """A user's variable, checked for its unit, and cut at 0 if it must be positive."""
        median, (lower, upper) = median_of(variable), MEDIANS[name]
        negative = float(variable.cdf(0)) if isinstance(variable, Distribution) else 0
        if not lower <= median <= upper:
            raise InputError(
                f"The median of {name} is {median:.4g}, outside {lower:g} to {upper:g}. Check its unit.",
                pointer=json_pointer(name),
            )
        if name in POSITIVE and negative > 1e-20:
            fields = {**fields, "truncate": {**fields.get("truncate", {}), "lower": 0}}
            message = f"{name} is negative in {negative:.1%} of outcomes."
            if negative > LARGEST_CUT:
                raise InputError(f"{message} Narrow it, or truncate it.", pointer=json_pointer(name))
            if negative > NOTABLE_CUT:
                self.cautions.append(Caution("variable_truncated", f"{message} The model cuts those off."))
        self.variables[name] = fields

    def derive_from_hurricane(self, radius_relation: str | None) -> None:
        """H2% is the breaker index times the water depth under the storm."""
        self.variables["uncapped_wind_speed"] = self.variables.pop("wind_speed")
        self.definitions = {
            "wind_speed": "min(uncapped_wind_speed, max_wind_speed)",
            **hurricane.CENTRAL_PRESSURE,
            **(hurricane.RADIUS[radius_relation] if radius_relation else {}),
            **hurricane.TRACK,
            **hurricane.WATER_LEVEL,
            "height_2_percent": "breaker_index*water_depth",
            **self.definitions,
        }


def return_height(climate: Climate, return_period_years: float) -> float:
    """The return level of a climate, which must be a wave height in m."""
    if return_period_years * (climate.events_per_year or 1) <= 1:
        raise InputError(
            f"The fit has no return level at {return_period_years:.4g} years, as its storms are rarer than "
            "that. Fit more storms, or take a longer lifetime.",
            code="return_period_too_short",
        )
    if not LOWEST_HEIGHT <= (height := float(climate.return_level(return_period_years))) <= HIGHEST_HEIGHT:
        raise InputError(
            f"The fit gives {height:.4g} m at {return_period_years:.4g} years, which is no wave height. "
            "Check its unit and its tail.",
            code="implausible_height",
        )
    return height


def record_cautions(size: int | None, events_per_year: float | None, period_years: float) -> list[Caution]:
    """For a fit to `size` values that is read at a return period."""
    if not size or period_years <= 3 * (years := size / (events_per_year or 1)):
        return []
    message = (
        f"A fit to {years:.3g} years is read at a return period of {period_years:.4g} years. "
        "/v1/design-height shows how much so short a record adds to the height."
    )
    return [Caution("extrapolation", message)]


def deciding_storm_cautions(
    formula: ArmourFormula, typical: Mapping[str, float], height_ratio: float | None, depth: float | None
) -> list[Caution]:
    """`typical` holds the model's values where it fails. `height_ratio` is H2% over Hs."""
    values: dict[str, float | None] = {**typical, "height_2_percent / significant_height": height_ratio}
    if formula.load != "significant_height":  # the tested range is that of Hs/(Δ·Dn50)
        values["stability_number"] = height_ratio and typical["stability_number"] / height_ratio
    if "breaker_index" in typical:
        values["depth / significant_height"] = height_ratio and height_ratio / typical["breaker_index"]
        cautions = hurricane.setup_cautions(typical)
    else:
        height = typical["significant_height"]
        values["depth / significant_height"] = depth / height if depth and height > 0 else None
        cautions = height_cautions(height, "Such a storm")
        if depth and depth < pianc.DEEP_FROM * height:
            message = (
                f"depth is only {depth / height:.3g} significant heights, and the climate load knows no "
                "shoaling or breaking. Fit heights at the toe, or use the hurricane load."
            )
            cautions.append(Caution("depth_limited", message))
    if (steepness := typical.get("steepness", 0)) > BREAKING_STEEPNESS:
        message = f"No sea has a steepness of {steepness:.3g}. Give 2πHs/(gT²), which is about 0.01 to 0.07."
        cautions.append(Caution("implausible_steepness", message))
    return cautions + formula_cautions(formula, values)


def breaker_index_cautions(seas: Sequence[ToeSea], index: float, height_ratio: float | None) -> list[Caution]:
    """A breaker index below that of the design sea states makes every failure probability too low."""
    highest = max(
        (sea.height_2_percent or (height_ratio or 0) * sea.significant_height) / (sea.depth or np.inf)
        for sea in seas
    )
    if highest <= LOADS_AGREE * index:
        return []
    message = (
        f"A deterministic sea state has an H2% of {highest:.2f} times the depth, but breaker_index is "
        f"{index:.2f}. If the sea state is right, every failure probability here is too low."
    )
    return [Caution("loads_differ", message)]
