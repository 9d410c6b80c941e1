"""The highest wave of one sea state."""

from typing import ClassVar, Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.sea_states import HighestQuestions, HighestStatistics, SeaStateRequest
from waverisk.engine.seastate.waves import WaveLaw


class HighestWaveRequest(HighestQuestions, SeaStateRequest):
    """A stationary sea state in deep water. With `waves` = 1, the answer is that of a single wave."""

    model_config = example(significant_height=10, waves=1000, probabilities=[0.1, 0.01])


class HighestWaveResult(HighestStatistics, Result):
    """Every height is that of a wave from trough to crest."""

    stands_for: ClassVar = {"most_probable": "wave_height"}

    kind: Literal["sea_state_maximum"]
    distribution: WaveLaw
    """Of the wave heights in the sea state."""
    median: float | None = None
    """Exceeded by the highest wave with probability 0.5, in metres."""


def find_highest_wave(request: HighestWaveRequest) -> HighestWaveResult:
    """The distribution of the highest of N waves in a sea state, by Rayleigh or Forristall."""
    highest = request.highest_wave()
    return HighestWaveResult(
        **dict(request.answers(highest)),
        median=highest.median(),
        kind="sea_state_maximum",
        warnings=request.cautions(),
        distribution=request.distribution,
    )
