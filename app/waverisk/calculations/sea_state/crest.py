"""The highest crest of one sea state."""

from typing import ClassVar, Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.sea_states import (
    Depth,
    HighestQuestions,
    HighestStatistics,
    Hours,
    WaveHeight,
    WavePeriod,
    check_duration,
)
from waverisk.engine.seastate.crests import (
    MEAN_OVER_ZERO_CROSSING_PERIOD,
    Spreading,
    breaking_cautions,
    crest_cautions,
    crest_parameters,
    forristall_crest,
    period_cautions,
)
from waverisk.engine.seastate.waves import HighestWave, one_wave, sea_state_cautions, wave_count


class CrestRequest(HighestQuestions):
    """A stationary sea state in water of a given depth."""

    model_config = example(
        significant_height=12, mean_period=11.5, zero_crossing_period=10.7, duration_hours=3, depth=80
    )

    significant_height: WaveHeight
    """Hs, four times the standard deviation of the surface, in metres."""
    zero_crossing_period: WavePeriod
    """Tz, in seconds, by which the waves are counted. Not the peak period."""
    mean_period: WavePeriod | None = None
    """T₁ = m0/m1, in seconds. By default 1.07 Tz, as for a JONSWAP spectrum."""
    duration_hours: Hours
    """How long the sea state lasts, in hours."""
    depth: Depth
    spreading: Spreading = "short_crested"
    """`short_crested` for a real sea, or `long_crested` for waves from one direction."""


class CrestResult(HighestStatistics, Result):
    """Every height is that of a crest above still water, without tide or surge."""

    stands_for: ClassVar = {"most_probable": "crest"}

    kind: Literal["sea_state_crest"]
    median: float
    """Exceeded by the highest crest with probability 0.5, in metres."""
    spreading: Spreading
    """Which of Forristall's distributions was used."""
    mean_period: float
    """T₁ as given or assumed, in seconds."""
    steepness: float
    """S = 2π Hs/(g T₁²), without a unit."""
    ursell_number: float
    """Ur = Hs/(k² d³), without a unit."""
    alpha: float
    """One crest exceeds x with probability exp(−(x/(α Hs))^β)."""
    beta: float
    """The exponent β of that distribution."""


def find_highest_crest(request: CrestRequest) -> CrestResult:
    """The distribution of the highest crest in a sea state, by Forristall's second-order model."""
    height, depth, tz = request.significant_height, request.depth, request.zero_crossing_period
    mean_period = request.mean_period or MEAN_OVER_ZERO_CROSSING_PERIOD * tz
    waves = wave_count(request.duration_hours, tz)
    check_duration(waves)
    steepness, ursell = crest_parameters(height, mean_period, depth)
    crest = forristall_crest(height, steepness, ursell, request.spreading)
    highest = HighestWave(crest, waves)
    highest_wave = HighestWave(one_wave(height, "forristall"), waves).mode()
    return CrestResult(
        **dict(request.answers(highest)),
        median=highest.median(),
        kind="sea_state_crest",
        warnings=[
            *sea_state_cautions(height, tz),
            *period_cautions(mean_period, tz),
            *crest_cautions(steepness, ursell),
            *breaking_cautions(height, highest_wave, depth),
        ],
        spreading=request.spreading,
        mean_period=mean_period,
        steepness=steepness,
        ursell_number=ursell,
        alpha=float(crest.scale) / height,
        beta=float(crest.shape),
    )
