"""The T-year wave and crest from the storms of a record."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import RecordSummary, read_record
from waverisk.calculations.inputs.record_heights import HeightLevel, HeightOptions, record_heights
from waverisk.calculations.inputs.sea_states import Depth
from waverisk.calculations.inputs.wave_extremes import (
    WaveChoices,
    WaveExtremes,
    require_series,
    wave_extremes,
)
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.seastate.crests import Spreading
from waverisk.engine.seastate.waves import WaveLaw
from waverisk.records.formats.uploads import UploadedFile


class StormMaximaOptions(HeightOptions):
    depth: Depth
    distribution: WaveLaw = "forristall"
    """Of wave heights in a sea state. `rayleigh` is higher in the tail than `forristall` (1978)."""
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


class StormMaximaResult(WaveExtremes, Result):
    kind: Literal["storm_maxima"]
    significant_heights: list[HeightLevel]
    """The return levels of significant height that the waves rest on, as a study gives them."""
    record: RecordSummary
    """What was read."""


STORM_MAXIMA_UPLOAD = Upload(
    "StormMaximaUpload",
    "A series of heights and periods, and the depth. GET /v1/records/example gives a file to try.",
    {"depth": 50, "return_periods_years": [1, 10, 100]},
)


def find_storm_maxima(files: Sequence[UploadedFile], options: StormMaximaOptions) -> StormMaximaResult:
    """The T-year individual wave and crest, from the highest wave of each storm in a record."""
    record = read_record(files, options)
    require_series(record)
    heights = record_heights(record, options)
    periods = options.return_periods_years
    choices = WaveChoices(**{field.name: getattr(options, field.name) for field in fields(WaveChoices)})
    extremes, cautions = wave_extremes(record, heights.model, periods, choices)
    cautions += averaged_cautions(heights.model, [level.value for level in heights.levels], periods)
    return StormMaximaResult(
        **dict(extremes),
        kind="storm_maxima",
        warnings=heights.warnings + cautions,
        significant_heights=heights.levels,
        record=record.summary,
    )
