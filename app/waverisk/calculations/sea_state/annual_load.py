"""A power-law wave load over the years of a storm climate."""

from typing import ClassVar, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Probability, Result, Years, example
from waverisk.calculations.framework.physical_limits import figure_cautions
from waverisk.calculations.inputs.sea_states import LoadExceedance, PowerLawRequest, StormRequest, WaveHeight
from waverisk.calculations.inputs.variables import Variable, distribution_of
from waverisk.engine.errors import InputError, within
from waverisk.engine.lifetime import lifetime_probability
from waverisk.engine.seastate.loads import AnnualMaximumWave, height_at_load
from waverisk.engine.seastate.waves import WaveLaw


class AnnualLoadRequest(PowerLawRequest, StormRequest):
    """A storm climate, and either `design_height` or `probability`."""

    model_config = example(
        storm_probability=0.47,
        significant_height={"distribution": "exponential", "location": 4.14, "scale": 2.19},
        waves=1000,
        exponent=2,
        probability=0.01,
    )

    storm_probability: float = Field(ge=1e-12, le=1)
    """That a year has a storm. The other years are calm."""
    significant_height: Variable
    """Hs of the year's worst storm, given that there is one, in metres."""
    lifetime_years: Years = 1.0
    """The years that `probability` and the exceedances refer to."""
    design_height: WaveHeight | None = None
    """The individual wave height that gives the design load, in metres."""
    probability: Probability | None = None
    """The target: that the design load is exceeded in `lifetime_years`."""


class LifetimeLoadExceedance(LoadExceedance):
    annual_probability: float
    """That it is exceeded in one year."""


class AnnualLoadResult(Result):
    stands_for: ClassVar = {
        "design_height": "wave_height",
        "governing_significant_height": "significant_height",
    }

    kind: Literal["annual_load"]
    distribution: WaveLaw
    """Of the wave heights in a sea state."""
    waves: float
    """The number of waves in a storm."""
    lifetime_years: float
    """The years that the probabilities refer to."""
    design_height: float
    """The individual wave height that gives the design load, in metres."""
    probability: float
    """That the design load is exceeded in `lifetime_years`."""
    annual_probability: float
    """That the design load is exceeded in one year."""
    mean_significant_height: float | None
    """Of the year's worst storm in metres, with calm years as 0. Null if the tail is too heavy for a mean."""
    governing_significant_height: float
    """The median Hs of the storms that exceed the design load, in metres: where the climate must be right."""
    exceedances: list[LifetimeLoadExceedance]
    """One for each of `load_ratios`."""


def assess_annual_load(request: AnnualLoadRequest) -> AnnualLoadResult:
    """Load exceedance in a year or a lifetime of storms, or the design height for a target probability."""
    with within("significant_height"):
        annual_maximum = AnnualMaximumWave(
            distribution_of(request.significant_height),
            storm_probability=request.storm_probability,
            waves=request.wave_count,
            law=request.distribution,
        )
    design_height = _design_height(request, annual_maximum)

    def exceedance(ratio: float) -> LifetimeLoadExceedance:
        height = height_at_load(design_height, ratio, request.exponent)
        annual = annual_maximum.probability(height)
        lifetime = lifetime_probability(annual, request.lifetime_years)
        return LifetimeLoadExceedance(
            load_ratio=ratio, height=height, probability=lifetime, annual_probability=annual
        )

    design, governing = exceedance(1), annual_maximum.governing_significant_height(design_height)
    sea = {"significant_height": governing, "zero_crossing_period": request.zero_crossing_period or 0}
    steep = [each for each in figure_cautions(sea) if each.code == "implausible_steepness"]
    return AnnualLoadResult(
        kind="annual_load",
        warnings=[*annual_maximum.cautions(governing), *steep],
        distribution=request.distribution,
        waves=request.wave_count,
        lifetime_years=request.lifetime_years,
        design_height=design_height,
        probability=request.probability or design.probability,
        annual_probability=design.annual_probability,
        mean_significant_height=annual_maximum.mean_significant_height(),
        governing_significant_height=governing,
        exceedances=[exceedance(ratio) for ratio in request.load_ratios],
    )


def _design_height(request: AnnualLoadRequest, annual_maximum: AnnualMaximumWave) -> float:
    if request.design_height and not request.probability:
        return request.design_height
    if request.design_height or not request.probability:
        raise InputError("Give exactly one of design_height and probability.", pointer="/design_height")
    return annual_maximum.design_height(request.probability, request.lifetime_years)
