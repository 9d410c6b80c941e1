"""Power-law wave loads in one storm, and over the years of a storm climate."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Probability, Request, Result, Years, example
from waverisk.calculations.inputs.sea_states import MAX_POINTS, SeaStateRequest, StormRequest, WaveHeight
from waverisk.calculations.inputs.variables import Variable, distribution_of
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.lifetime import event_probability, lifetime_probability
from waverisk.engine.seastate.loads import AnnualMaximumWave, height_at_load
from waverisk.engine.seastate.waves import WaveLaw, height_cautions

MAX_NEGATIVE_SHARE = 1e-3


class PowerLawRequest(Request):
    exponent: float = Field(ge=0.1, le=10)
    """C in load ∝ height^C: about 2 for drag on a fixed platform, 1 for inertia."""
    load_ratios: list[Annotated[float, Field(ge=1e-6, le=1e6)]] = Field([1.0], max_length=MAX_POINTS)
    """Loads, as multiples of the design load."""


class StormLoadRequest(PowerLawRequest, SeaStateRequest):
    """A structure in one stationary sea state."""

    model_config = example(
        significant_height=10, waves=1000, design_height=18.68, exponent=2, load_ratios=[1, 1.4]
    )

    design_height: WaveHeight
    """The individual wave height that gives the design load, in metres."""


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


class LoadExceedance(Model):
    load_ratio: float
    height: float
    """The wave that gives this load, in metres."""
    probability: float


class LifetimeLoadExceedance(LoadExceedance):
    annual_probability: float


class StormLoadResult(Result):
    kind: Literal["sea_state_load"]
    distribution: WaveLaw
    waves: float
    exceedances: list[LoadExceedance]
    """The probability that the largest load of the storm exceeds each ratio."""


class AnnualLoadResult(Result):
    kind: Literal["annual_load"]
    distribution: WaveLaw
    waves: float
    lifetime_years: float
    design_height: float
    probability: float
    """That the design load is exceeded in `lifetime_years`."""
    annual_probability: float
    mean_significant_height: float | None
    """Of the year's worst storm, with calm years as 0. Null if the tail is too heavy to have a mean."""
    governing_significant_height: float
    """The median Hs of the storms that exceed the design load: where the climate must be right."""
    exceedances: list[LifetimeLoadExceedance]


def assess_storm_load(request: StormLoadRequest) -> StormLoadResult:
    """The probability that a power-law wave load is exceeded in one storm."""
    highest = request.highest_wave()
    heights = [
        height_at_load(request.design_height, ratio, request.exponent) for ratio in request.load_ratios
    ]
    return StormLoadResult(
        kind="sea_state_load",
        warnings=request.cautions(),
        distribution=request.distribution,
        waves=request.wave_count,
        exceedances=[
            LoadExceedance(load_ratio=ratio, height=height, probability=float(highest.sf(height)))
            for ratio, height in zip(request.load_ratios, heights, strict=True)
        ],
    )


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
    warnings = height_cautions(governing, "The storm that governs the design load")
    if annual_maximum.negative_share > MAX_NEGATIVE_SHARE:
        message = (
            f"The significant height is negative in {annual_maximum.negative_share:.2%} of storms, "
            "which count as calm years. Truncate it at 0 if that is not meant."
        )
        warnings.append(Caution("negative_heights", message))
    return AnnualLoadResult(
        kind="annual_load",
        warnings=warnings,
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
    annual = event_probability(request.probability, request.lifetime_years)
    if height := annual_maximum.height_for(annual):
        return height
    any_storm = lifetime_probability(annual_maximum.storm_probability, request.lifetime_years)
    cause = (
        f"with this storm_probability, any storm at all comes in {request.lifetime_years:g} years only with "
        f"probability {any_storm:.6g}. Ask for less."
        if annual > annual_maximum.storm_probability / 2
        else "no finite wave height has it. Check the tail of significant_height, or ask for more."
    )
    raise InputError(
        f"The target probability {request.probability:g} is unreachable: {cause}",
        code="unattainable_probability",
        pointer="/probability",
    )
