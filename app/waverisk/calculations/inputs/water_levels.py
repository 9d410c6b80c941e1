"""The options of an upload of water levels, and how a tide gauge and its extremes are shown."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Annotated

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import FormOptions, Model
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.inference.cautions import extrapolation_cautions
from waverisk.engine.water_levels.still_water import LARGEST_MEASURED_SURGE, StillWater, fit_still_water
from waverisk.records.formats.uploads import RecordFile, UploadedFile
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.reading import GaugeTable
from waverisk.records.gauges.record import Gauge, TideSource, read_high_waters
from waverisk.records.reader_interface import DateOrder, Units

LEVEL_FILES = (
    "The files of one tide gauge, from BODC, GESLA, NOAA CO-OPS, UHSLC, DFO, Rijkswaterstaat, Copernicus or "
    "any other source: text, a workbook, JSON, NetCDF, MATLAB, Parquet or MIKE dfs0, also zipped."
)
CONFIDENCE = 0.95
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
Label = Annotated[str, Field(min_length=1, max_length=200)]


class WaterLevelOptions(FormOptions):
    """How to read the files of a tide gauge. Those of most known producers need none of these."""

    level_column: Label | None = None
    """The observed water level: a column's name, or its number from 1. By default found by its name."""
    tide_column: Label | None = None
    """The predicted tide. By default found by its name, else predicted by harmonic analysis."""
    level_time_columns: Label | None = None
    """The time of each level: names or numbers of columns, with commas between."""
    level_date_order: DateOrder | None = None
    """For dates of levels such as 01/02/03. By default decided from the whole file."""
    level_units: Units | None = None
    """Of the levels in the files. Required unless the files state it. Results are in metres."""
    datum: Label | None = None
    """The name of the zero of the levels, such as MLLW, if the files lack it. Nothing is converted."""
    level_utc_offset_hours: float | None = Field(None, ge=-14, le=14)
    """The time zone of the levels, if the files lack it: −5 for US Eastern Standard Time."""
    keep_flagged_levels: bool = False
    """Keep levels that the files' quality flags call suspect or bad."""


class GaugeSummary(Model):
    """What was read from the files of a tide gauge."""

    files: list[RecordFile]
    """As uploaded."""
    tables: list[GaugeTable]
    """How each file was understood."""
    site: str | None
    """As the files name it."""
    start: datetime
    """The time of the first level, in UTC."""
    end: datetime
    """The time of the last level, in UTC."""
    observed_years: float
    """The time with both a level and a tide, in years. Gaps do not count."""
    valid: int
    """The number of levels that were kept."""
    dropped: dict[str, int]
    """The number of other rows, by reason."""
    tide_source: TideSource
    """Where the predicted tide comes from."""


class ExtremeWaterLevel(Model):
    return_period_years: float
    """The mean time between storms that exceed it, in years."""
    value: float
    """The median estimate, in metres."""
    lower: float
    """The lower end of its 95 % credible interval, in metres."""
    upper: float
    """The upper end of that interval, in metres."""


class WaterLevels(Model):
    """Levels are in metres above the datum, and hold no waves or wave set-up."""

    gauge: GaugeSummary
    """What was read."""
    datum: str | None
    """The zero of the levels; null where it is unknown."""
    tide_count: int
    """The number of high waters that were observed."""
    maximum_level: float
    """The highest level in the record, in metres."""
    maximum_skew_surge: float | None
    """The largest excess of a tide's highest level over its predicted high water, in metres."""
    mean_level: float
    """In metres: at the end of the record if there is a trend, and otherwise over all of it."""
    mean_level_trend: float | None
    """In metres a year; null with under three years of data. It is removed before the extremes are fitted."""
    mean_high_water: float | None
    """The mean of the predicted high waters, in metres."""
    highest_predicted_tide: float | None
    """Within the record, in metres."""
    still_water_levels: list[ExtremeWaterLevel]
    """Tide and surge together, at the mean level of the record's end. Add any later rise of the sea."""
    skew_surges: list[ExtremeWaterLevel]
    """The return levels of the skew surge alone."""


def read_levels(
    files: Sequence[UploadedFile], options: WaterLevelOptions, part: str = "level_files"
) -> Gauge:
    """Refusals of the files themselves point at `part`."""
    choices = GaugeChoices(
        options.level_column,
        options.tide_column,
        options.level_time_columns,
        options.level_date_order,
        options.level_units,
        options.datum,
        options.level_utc_offset_hours,
        options.keep_flagged_levels,
    )
    try:
        return read_high_waters(files, choices)
    except InputError as error:
        error.pointer = f"/{part}" if error.pointer == "/files" else error.pointer
        raise


def describe_levels(
    gauge: Gauge, periods: Sequence[float]
) -> tuple[WaterLevels, StillWater | None, list[Caution]]:
    """With the model of the extremes, if the record allows one, and all the gauge's warnings."""
    series, waters, warnings = gauge.series, gauge.high_waters, list(gauge.warnings)
    still, levels, surges = None, np.empty((0, 3)), np.empty((0, 3))
    try:
        still = fit_still_water(waters)
    except InputError as error:
        warnings.append(
            Caution("no_extreme_levels", f"There are no return levels of the water level. {error}")
        )
    else:
        levels = still.return_levels(periods, CONFIDENCE)
        surges = still.surge_model.return_levels(periods, CONFIDENCE)
        far = extrapolation_cautions(waters.observed_years, periods)  # a result may hold that of waves too
        warnings += [*still.cautions(), *(Caution(c.code, f"Water levels: {c.message}") for c in far)]
        if surges[:, 0].max() > LARGEST_MEASURED_SURGE:
            message = (
                f"A return level of the skew surge is {surges[:, 0].max():.1f} m, above any that was ever "
                "measured. Check level_units and the highest levels, or ask for shorter return periods."
            )
            warnings.append(Caution("implausible_water_level", message))
    has_tide = bool(waters.times.size)
    described = WaterLevels(
        gauge=GaugeSummary(
            files=series.files,
            tables=series.tables,
            site=series.site,
            start=moment(series.times[0]),
            end=moment(series.times[-1]),
            observed_years=waters.observed_years,
            valid=series.times.size,
            dropped=series.dropped,
            tide_source=gauge.tide_source,
        ),
        datum=series.datum,
        tide_count=waters.times.size,
        maximum_level=series.levels.max(),
        maximum_skew_surge=gauge.observed.skew_surges.max() if has_tide else None,
        mean_level=gauge.mean_level.level,
        mean_level_trend=gauge.mean_level.trend,
        mean_high_water=waters.predicted.mean() if has_tide else None,
        highest_predicted_tide=waters.predicted.max() if has_tide else None,
        still_water_levels=_rows(periods, levels),
        skew_surges=_rows(periods, surges),
    )
    return described, still, warnings


def moment(seconds: int | np.int64) -> datetime:
    return EPOCH + timedelta(0, int(seconds))


def _rows(periods: Sequence[float], levels: Floats) -> list[ExtremeWaterLevel]:
    return [
        ExtremeWaterLevel(return_period_years=period, value=row[0], lower=row[1], upper=row[2])
        for period, row in zip(periods, levels, strict=False)
        if np.isfinite(row).all()
    ]
