"""One sea state and its highest wave or crest, as the routes under /sea-state take and give them."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Probability, Request
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.waves import (
    HighestWave,
    WaveLaw,
    one_wave,
    sea_state_cautions,
    wave_count,
)

MAX_POINTS = 200
MIN_PERIOD, MAX_PERIOD = 0.01, 100.0

WaveHeight = Annotated[float, Field(ge=1e-6, le=1e6)]
WavePeriod = Annotated[float, Field(ge=MIN_PERIOD, le=MAX_PERIOD)]
Hours = Annotated[float, Field(ge=1e-3, le=1e6)]
Depth = Annotated[float, Field(ge=0.01, le=12_000, description="Of the still water, in metres.")]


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
        check_duration(self.wave_count)
        return self

    @property
    def wave_count(self) -> float:
        if self.duration_hours and self.zero_crossing_period:
            return wave_count(self.duration_hours, self.zero_crossing_period)
        return self.waves or 0


class SeaStateRequest(StormRequest):
    significant_height: WaveHeight
    """Hs, four times the standard deviation of the surface, in metres."""

    def highest_wave(self) -> HighestWave:
        return HighestWave(one_wave(self.significant_height, self.distribution), self.wave_count)

    def cautions(self) -> list[Caution]:
        return sea_state_cautions(self.significant_height, self.zero_crossing_period)


class WaveExceedance(Model):
    height: float
    """In metres."""
    probability: float
    """That the highest wave or crest exceeds this height."""


class WaveCurvePoint(WaveExceedance):
    density: float
    """Of the highest wave or crest, per metre."""


class HighestStatistics(Model):
    """The distribution of the highest wave or crest."""

    waves: float
    """The number of waves in the sea state."""
    most_probable: float
    """The exact mode of the highest, in metres."""
    mean: float
    """Of the highest, in metres."""
    std: float
    """Its standard deviation, in metres."""
    quantiles: list[WaveExceedance]
    """One for each of `probabilities`."""
    exceedances: list[WaveExceedance]
    """One for each of `heights`."""
    curve: list[WaveCurvePoint]
    """For plots: evenly spaced heights that leave out one millionth at each end."""


class HighestQuestions(Request):
    probabilities: list[Probability] = Field([0.5, 0.1, 0.01], max_length=MAX_POINTS)
    """Of being exceeded by the highest wave or crest. Each gets its height."""
    heights: list[WaveHeight] = Field([], max_length=MAX_POINTS)
    """In metres. Each gets its probability."""

    def answers(self, highest: HighestWave) -> HighestStatistics:
        mean, std = highest.mean_and_std()
        quantiles = zip(highest.from_log_sf(np.log(self.probabilities)), self.probabilities, strict=True)
        checks = zip(self.heights, highest.sf(floats(self.heights)), strict=True)
        return HighestStatistics(
            waves=highest.waves,
            most_probable=highest.mode(),
            mean=mean,
            std=std,
            quantiles=[WaveExceedance(height=h, probability=p) for h, p in quantiles],
            exceedances=[WaveExceedance(height=h, probability=p) for h, p in checks],
            curve=[
                WaveCurvePoint(height=h, probability=p, density=density) for h, p, density in highest.curve()
            ],
        )


class PowerLawRequest(Request):
    exponent: float = Field(ge=0.1, le=10)
    """C in load ∝ height^C: about 2 for drag on a fixed platform, 1 for inertia."""
    load_ratios: list[Annotated[float, Field(ge=1e-6, le=1e6)]] = Field([1.0], max_length=MAX_POINTS)
    """Loads, as multiples of the design load."""


class LoadExceedance(Model):
    load_ratio: float
    """The load, as a multiple of the design load."""
    height: float
    """The wave that gives this load, in metres."""
    probability: float
    """That this load is exceeded: in the storm, or for a storm climate in `lifetime_years`."""


def check_duration(waves: float) -> None:
    if waves < 1:
        raise InputError("The duration is shorter than one wave. Lengthen it.", pointer="/duration_hours")
