"""The T-year wave and crest from the storms of a record."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Literal

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import RecordSummary, read_record
from waverisk.calculations.inputs.record_heights import HeightLevel, record_heights
from waverisk.calculations.inputs.sea_states import Depth
from waverisk.calculations.inputs.wave_extremes import (
    WaveChoices,
    WaveExtremes,
    require_series,
    wave_extremes,
)
from waverisk.calculations.inputs.wave_options import WaveOptions
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.seastate.waves import WaveLaw
from waverisk.records.formats.uploads import UploadedFile


class StormMaximaOptions(WaveOptions):
    depth: Depth
    distribution: WaveLaw = "forristall"
    """Of wave heights in a sea state. `rayleigh` is higher in the tail than `forristall` (1978)."""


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
    record = read_record(files, options, unused=["direction", "wind_speed"])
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
