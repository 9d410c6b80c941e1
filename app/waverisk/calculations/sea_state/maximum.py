"""The highest wave of one sea state."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Probability, Request, Result, example
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.waves import (
    BREAKING_STEEPNESS,
    HighestWave,
    WaveLaw,
    height_cautions,
    one_wave,
    steepness_of,
)

MAX_POINTS = 200
CURVE_POINTS = 101
MIN_PERIOD, MAX_PERIOD = 0.01, 100.0

WaveHeight = Annotated[float, Field(ge=1e-6, le=1e6)]
WavePeriod = Annotated[float, Field(ge=MIN_PERIOD, le=MAX_PERIOD)]
Hours = Annotated[float, Field(ge=1e-3, le=1e6)]


class WaveLawRequest(Request):
    distribution: WaveLaw = "rayleigh"
    """Of wave heights in a sea state. `forristall` (1978) is fitted to storms, and lower in the tail."""


class StormRequest(WaveLawRequest):
    """The length of a storm: `waves`, or `duration_hours` with `zero_crossing_period`."""

    waves: float | None = Field(None, ge=1, le=1e12)
    """The number of waves."""
    duration_hours: Hours | None = None
    """How long the sea state lasts, in hours."""
    zero_crossing_period: WavePeriod | None = None
    """Tz, in seconds. Not the peak period, which is 1.2 to 1.4 times as long."""

    @model_validator(mode="after")
    def _length_is_given_once(self) -> Self:
        if {self.duration_hours is None, self.zero_crossing_period is None} != {self.waves is not None}:
            raise InputError(
                "Give either waves, or duration_hours and zero_crossing_period.", pointer="/waves"
            )
        if self.wave_count < 1:
            raise InputError("The duration is shorter than one wave. Lengthen it.", pointer="/duration_hours")
        return self

    @property
    def wave_count(self) -> float:
        if self.duration_hours and self.zero_crossing_period:
            return 3600 * self.duration_hours / self.zero_crossing_period
        return self.waves or 0


class SeaStateRequest(StormRequest):
    significant_height: WaveHeight
    """Hs, four times the standard deviation of the surface, in metres."""

    def highest_wave(self) -> HighestWave:
        return HighestWave(one_wave(self.significant_height, self.distribution), self.wave_count)

    def cautions(self) -> list[Caution]:
        height, period = self.significant_height, self.zero_crossing_period
        cautions = height_cautions(height, "The sea state")
        if period and steepness_of(height, period) > BREAKING_STEEPNESS:
            message = f"No sea is as steep as Hs = {height:g} m with Tz = {period:g} s. Check both."
            cautions.append(Caution("implausible_steepness", message))
        return cautions


class HighestWaveRequest(SeaStateRequest):
    """A stationary sea state in deep water. With `waves` = 1, the answer is that of a single wave."""

    model_config = example(significant_height=10, waves=1000, probabilities=[0.1, 0.01])

    probabilities: list[Probability] = Field([0.5, 0.1, 0.01], max_length=MAX_POINTS)
    """Of being exceeded by the highest wave. Each gets its height."""
    heights: list[WaveHeight] = Field([], max_length=MAX_POINTS)
    """In metres. Each gets its probability."""


class WaveExceedance(Model):
    height: float
    probability: float
    """That the highest wave exceeds this height."""


class WaveCurvePoint(WaveExceedance):
    density: float
    """Of the highest wave, per metre."""


class HighestWaveResult(Result):
    kind: Literal["sea_state_maximum"]
    distribution: WaveLaw
    waves: float
    most_probable: float
    """The exact mode, in metres."""
    mean: float
    std: float
    quantiles: list[WaveExceedance]
    """One for each of `probabilities`."""
    exceedances: list[WaveExceedance]
    """One for each of `heights`."""
    curve: list[WaveCurvePoint]
    """For plots: evenly spaced heights that leave out one millionth at each end."""


def find_highest_wave(request: HighestWaveRequest) -> HighestWaveResult:
    """The distribution of the highest of N waves in a sea state, by Rayleigh or Forristall."""
    highest = request.highest_wave()
    mean, std = highest.mean_and_std()
    quantiles = zip(highest.from_log_sf(np.log(request.probabilities)), request.probabilities, strict=True)
    checks = zip(request.heights, highest.sf(floats(request.heights)), strict=True)
    grid = np.linspace(highest.from_log_cdf(np.log(1e-6)), highest.from_log_sf(np.log(1e-6)), CURVE_POINTS)
    curve = zip(grid, highest.sf(grid), np.exp(highest.log_pdf(grid)), strict=True)
    return HighestWaveResult(
        kind="sea_state_maximum",
        warnings=request.cautions(),
        distribution=request.distribution,
        waves=request.wave_count,
        most_probable=highest.mode(),
        mean=mean,
        std=std,
        quantiles=[WaveExceedance(height=h, probability=p) for h, p in quantiles],
        exceedances=[WaveExceedance(height=h, probability=p) for h, p in checks],
        curve=[WaveCurvePoint(height=h, probability=p, density=density) for h, p, density in curve],
    )
