"""The options of an upload that gives individual waves and crests."""

from typing import Self

from pydantic import Field, model_validator

from waverisk.calculations.inputs.record_heights import HeightOptions
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.crests import Spreading


class WaveOptions(HeightOptions):
    spreading: Spreading = "short_crested"
    """`short_crested` for a real sea, or `long_crested` for waves from one direction."""
    mean_period_ratio: float | None = Field(None, ge=1, le=1.5)
    """The mean period m0/m1 over Tz. By default from the record's Tm01, or else 1.07."""
    zero_crossing_ratio: float | None = Field(None, ge=0.5, le=1.1)
    """Tz over the record's period. By default 1 for Tz, and else as for a JONSWAP spectrum."""
    steepness: float | None = Field(None, ge=0.005, le=0.1)
    """2π Hs/(g Tz²) of the storms, in place of the record's periods. Severe seas have 0.05 to 0.07."""

    @model_validator(mode="after")
    def _periods_have_one_source(self) -> Self:
        if self.steepness and (self.zero_crossing_ratio or self.period_column):
            raise InputError(
                "steepness takes the place of the record's periods. Leave it out, or leave out "
                "period_column and zero_crossing_ratio.",
                pointer="/steepness",
            )
        return self
