"""A tide gauge: its high waters, skew surges and extreme still-water levels."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.samples import PeaksSample
from waverisk.calculations.inputs.water_levels import (
    LEVEL_FILES,
    WaterLevelOptions,
    WaterLevels,
    describe_levels,
    moment,
    read_levels,
)
from waverisk.engine.extremes.peaks import decimal_years
from waverisk.engine.water_levels.high_waters import HighWaters
from waverisk.engine.water_levels.still_water import surge_storms
from waverisk.records.formats.uploads import UploadedFile

GAUGE_UPLOAD = Upload(
    "WaterLevelsUpload",
    "The record of a tide gauge, with whatever its files leave open.",
    {"level_units": "ft", "datum": "MLLW", "level_utc_offset_hours": -5},
    {"files": LEVEL_FILES},
)


class GaugeOptions(WaterLevelOptions):
    return_periods_years: list[Annotated[float, Field(ge=1, le=1e5)]] = Field(
        default_factory=lambda: [1.0, 10.0, 50.0, 100.0, 1000.0], min_length=1, max_length=10
    )
    """In years. By default 1, 10, 50, 100 and 1,000."""


class HighWater(Model):
    time: datetime
    """Of the predicted high water, in UTC."""
    predicted: float
    """The predicted high water, in metres above the datum."""
    level: float
    """The highest observed level of this tide, in metres above the datum."""
    skew_surge: float
    """The second less the first, in metres."""


class WaterLevelsResult(WaterLevels, Result):
    kind: Literal["water_levels"]
    high_waters: list[HighWater]
    """As observed, with the trend left in."""
    sample: PeaksSample | None
    """The skew surges of separate storms in metres, without the trend; null where there is no tide. Post it
    to the fitting routes, with `wave_priors` set to false where they have that option."""


def find_water_levels(files: Sequence[UploadedFile], options: GaugeOptions) -> WaterLevelsResult:
    """High waters, skew surges and extreme still-water levels from the record of a tide gauge."""
    gauge = read_levels(files, options, "files")
    levels, _, warnings = describe_levels(gauge, options.return_periods_years)
    seen = gauge.observed
    columns = (a.round(4).tolist() for a in (seen.predicted, seen.levels, seen.skew_surges))
    rows = zip(seen.times.tolist(), *columns, strict=True)
    return WaterLevelsResult(
        **dict(levels),
        kind="water_levels",
        warnings=warnings,
        high_waters=[HighWater(time=moment(t), predicted=p, level=z, skew_surge=s) for t, p, z, s in rows],
        sample=_sample(gauge.high_waters) if seen.times.size else None,
    )


def _sample(waters: HighWaters) -> PeaksSample:
    storms, threshold = surge_storms(waters)
    return PeaksSample(
        kind="peaks",
        values=waters.skew_surges[storms].tolist(),
        times=decimal_years(waters.times[storms]).tolist(),
        years=waters.observed_years,
        threshold=threshold,
    )
