"""The load side of a breakwater's reliability model: depth-limited hurricane waves or a climate."""

import math
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.coastal_quantities import (
    Coordinate,
    Cov,
    Depth,
    WindSpeed,
    one_of,
    refuse,
    require,
)
from waverisk.calculations.inputs.fit_options import FitChoices, FittedDistribution, Parameters
from waverisk.calculations.inputs.hurricane_site import HurricaneSite
from waverisk.calculations.inputs.samples import Sample, SampleHolder
from waverisk.calculations.inputs.variables import NormalVariable, UniformVariable, Variable, distribution_of
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_model import MEDIANS, LoadModel, scattered
from waverisk.engine.coastal import hurricane, saffir_simpson
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.lifetime_form import MEASUREMENT_COVS, Instrument

ANY_TRACK = UniformVariable(distribution="uniform", lower=-89, upper=89)
USUAL_FRICTION = NormalVariable(
    distribution="normal", mean=hurricane.WIND_FRICTION, std=hurricane.WIND_FRICTION_STD
)
HeightRatio = Annotated[float, Field(ge=1, le=2)]


class DataQuality(Request):
    data_cov: Cov | None = None
    """σ', the coefficient of variation of the wave heights' error."""
    instrument: Instrument | None = None
    """In place of `data_cov`: takes the upper end of this instrument's range."""

    def cov(self) -> float:
        one_of(self, "data_cov", "instrument")
        return MEASUREMENT_COVS[self.instrument][1] if self.instrument else self.data_cov or 0


class StormWaves(Request):
    steepness: Variable | None = None
    """2πHs/(gT²) at the toe, on the period that the formula takes. Not for Hudson or single-layer units."""
    waves: Variable | None = None
    """The number of waves in the storm, for the same formulas."""
    height_2_percent_ratio: HeightRatio | None = None
    """H2% over the significant height, where the load gives one and the formula takes the other."""

    def start(self, formula: ArmourFormula, known_height: str) -> LoadModel:
        used = {"steepness", "waves"} if formula.period else set()
        used |= {"height_2_percent_ratio"} if formula.load != known_height else set()
        require(self, used, f"This load on {formula.title}")
        refuse(self, set(StormWaves.model_fields) - used, f"This load on {formula.title}")
        load = LoadModel(definitions={"load": known_height})
        self.add_variables(load, *sorted(used & set(MEDIANS)))
        if self.height_2_percent_ratio:
            load.variables["height_2_percent_ratio"] = scattered(self.height_2_percent_ratio)
            operator = "*" if formula.load == "height_2_percent" else "/"
            load.definitions["load"] += f"{operator}height_2_percent_ratio"
        return load

    def add_variables(self, load: LoadModel, *names: str) -> None:
        for name in names:
            variable = getattr(self, name)
            load.add(name, variable.model_dump(exclude_none=True), distribution_of(variable))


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
        storm = ("breaker_index", "wind_speed", "wind_friction", "tide", "track_angle", "track_offset")
        self.add_variables(load, *storm)
        load.derive_from_hurricane(self.radius_relation())
        site = [*HurricaneSite.model_fields, "site_x", "site_y", "max_wind_speed"]
        load.variables |= {n: scattered(v) for n in site if isinstance(v := getattr(self, n), int | float)}
        return load


class ClimateLoad(StormWaves, DataQuality, SampleHolder):
    """Waves that the depth does not limit. The data's error is one normal factor on the fitted heights."""

    kind: Literal["climate"]
    fit: FittedDistribution | None = None
    """Of significant heights at the structure, in m, as a study or /v1/fits returns it."""
    sample: Sample | None = None
    """Of those heights, from a study, in place of `fit` or beside it. /v1/breakwater/life-cycle takes
    the averaged model from it. Without `fit`, other routes fit it as a study does, and take that as true."""
    depth: Depth | None = None
    """At the toe, in m. It serves to warn of depth-limited waves."""

    @cached_property
    def fitted(self) -> FittedDistribution:
        """`fit`, or else the generalized Pareto or GEV of `sample` by maximum likelihood."""
        if self.fit:
            return self.fit
        if self.sample is None:
            raise InputError("A climate load needs a fit or a sample.", pointer="/fit")
        fit = self.named_fit(self.sample)
        return FittedDistribution.model_construct(
            distribution=fit.assumptions.family.name,
            parameters=Parameters(**fit.parameters),
            events_per_year=fit.events_per_year,
            truncated_at=fit.assumptions.truncated_at,
            size=fit.size,
        )

    def named_fit(self, sample: Sample) -> Fit:
        return FitChoices(distribution="generalized_pareto" if sample.kind == "peaks" else "gev").fit(sample)

    @property
    def is_fitted(self) -> bool:
        return self.fit is not None

    @property
    def source(self) -> str:
        """The field that the climate comes from."""
        return "fit" if self.fit else "sample"

    @property
    def events_per_year(self) -> float | None:
        return self.fitted.events_per_year

    def build(self, formula: ArmourFormula) -> LoadModel:
        load = self.start(formula, "significant_height")
        fit = self.fitted
        height = {"distribution": fit.distribution, **fit.parameters.model_dump(exclude_none=True)}
        if (threshold := fit.truncated_at) is not None:
            with np.errstate(all="ignore"):
                if not math.isfinite(fit.climate.distribution.from_normal(0)):
                    raise InputError("The fit has no storms above this height.", pointer="/fit/truncated_at")
            height["truncate"] = {"lower": threshold}
        load.variables |= {"storm_height": height, "data_factor": scattered(1, self.cov())}
        load.definitions = {"significant_height": "data_factor*storm_height", **load.definitions}
        return load


Load = Annotated[HurricaneLoad | ClimateLoad, Field(discriminator="kind")]
