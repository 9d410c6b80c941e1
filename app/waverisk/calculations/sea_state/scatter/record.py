"""A scatter diagram from a record of heights and periods."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import RecordSummary, read_record
from waverisk.calculations.inputs.record_options import RecordOptions
from waverisk.calculations.inputs.scatter_diagram import (
    DiagramOptions,
    DiagramResult,
    HeightStep,
    ScatterDiagram,
)
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.long_term import record_scatter
from waverisk.records.formats.uploads import UploadedFile


class ScatterRecordOptions(DiagramOptions, RecordOptions):
    height_step: HeightStep = 0.25
    period_step: float = Field(0.5, ge=0.1, le=2)
    """The width of a bin of Tz, in seconds."""


class ScatterRecordResult(DiagramResult):
    kind: Literal["record_scatter"]
    record: RecordSummary
    """What was read."""


RECORD_UPLOAD = Upload(
    "ScatterRecordUpload", "A record of times, significant heights and periods, in one or more files."
)


def build_scatter(files: Sequence[UploadedFile], options: ScatterRecordOptions) -> ScatterRecordResult:
    """A scatter diagram of the hours that a record spends at each height and period."""
    if options.direction_column:
        raise InputError("A scatter diagram uses no direction. Leave it out.", pointer="/direction_column")
    record = read_record(files, options, unused=["direction", "wind_speed"])
    series = record.series
    if (
        series.times is None
        or series.times.size < 2
        or series.periods is None
        or np.isnan(series.periods).all()
    ):
        raise InputError(
            "A scatter diagram needs a series of times, heights and periods. If the record has a period, set "
            "period_column; if not, /sea-state/scatter/long-term takes the periods from a steepness.",
            code="no_period_column",
            pointer="/period_column",
        )
    periods = floats(series.periods) * options.ratio_for(series.period_kind)
    scatter, filled = record_scatter(
        series.times,
        series.heights,
        periods,
        height_step=options.height_step,
        period_step=options.period_step,
    )
    return ScatterRecordResult(
        kind="record_scatter",
        warnings=record.warnings + filled + scatter.cautions(),
        scatter=ScatterDiagram.from_engine(
            scatter, years=scatter.years, sea_state_hours=options.sea_state_hours
        ),
        record=record.summary,
    )
