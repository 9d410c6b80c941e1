"""Scatter diagrams from uploads: a table, or a record of heights and periods."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field
from scipy import ndimage

from waverisk.calculations.framework.base import FormOptions, Years
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.record import RecordSummary, read_record
from waverisk.calculations.inputs.record_options import RecordOptions
from waverisk.calculations.sea_state.diagrams import (
    DiagramResult,
    HeightStep,
    PeriodKind,
    ScatterDiagram,
    SeaStateHours,
    ZeroCrossingRatio,
    ratio_to_tz,
)
from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.long_term import count_sea_states
from waverisk.engine.seastate.scatter import HOURS_PER_YEAR, Scatter
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.reader_interface import METRES, Units
from waverisk.records.scatter.bin_labels import LabelMeaning
from waverisk.records.scatter.cell_grid import read_cells
from waverisk.records.scatter.diagram import Quantity, read_scatter_table

MAX_FILLED_SHARE = 0.01


class DiagramOptions(FormOptions):
    period_kind: PeriodKind | None = None
    """Where the file does not say: `tz` (zero-crossing), `tp` (peak) or `tm` (another mean period)."""
    zero_crossing_ratio: ZeroCrossingRatio | None = None
    sea_state_hours: SeaStateHours = 3.0

    def ratio_for(self, in_file: PeriodKind | Literal["unknown"] | None) -> float:
        """Tz over the periods of a file that names this kind."""
        named = None if in_file == "unknown" else in_file
        kind = named or self.period_kind
        if kind is None:
            raise InputError(
                "The file does not say which period it holds. Set period_kind to tz, tp or tm.",
                code="unknown_period",
                pointer="/period_kind",
            )
        if self.period_kind not in (None, kind):
            raise InputError(
                f"The file calls its period {kind}, not {self.period_kind}. Leave out period_kind, "
                "and state any conversion in zero_crossing_ratio.",
                pointer="/period_kind",
            )
        return ratio_to_tz(kind, self.zero_crossing_ratio)


class ScatterTableOptions(DiagramOptions):
    rows: Quantity | None = None
    """What runs down the side. Default: heights."""
    labels: LabelMeaning | None = None
    """What a label of one number is of its bin, on both sides. Default: its centre."""
    units: Units | None = None
    """Of the heights. Default: what the table says, or else metres."""
    sheet: str | None = Field(None, max_length=100)
    """Of a workbook."""
    years: Years | None = None
    """The observed time behind the diagram, in years."""


class ScatterRecordOptions(DiagramOptions, RecordOptions):
    height_step: HeightStep = 0.25
    period_step: float = Field(0.5, ge=0.1, le=2)
    """The width of a bin of Tz, in seconds."""


class ScatterTableResult(DiagramResult):
    kind: Literal["scatter_table"]
    units: Units
    """That the heights were read in. The diagram is in metres and Tz."""


class ScatterRecordResult(DiagramResult):
    kind: Literal["record_scatter"]
    record: RecordSummary


TABLE_UPLOAD = Upload(
    "ScatterTableUpload", "One table of counts, with periods along the top and heights down the side."
)
RECORD_UPLOAD = Upload(
    "ScatterRecordUpload", "A record of times, significant heights and periods, in one or more files."
)


def read_scatter(files: Sequence[UploadedFile], options: ScatterTableOptions) -> ScatterTableResult:
    """A scatter diagram from a delimited or Excel table, labelled by bin centres or ranges."""
    if len(files) != 1:
        raise InputError(f"Upload one table, not {len(files)} files.", pointer="/files")
    table = read_scatter_table(read_cells(files[0], options.sheet), options.rows)
    heights, periods = (axis.centres(options.labels or "centres") for axis in (table.heights, table.periods))
    units, *others = [options.units] if options.units else sorted(table.units) or ["m"]
    if others:
        raise InputError(
            f"The table names both {units} and {others[0]}. Set units.",
            code="ambiguous_units",
            pointer="/units",
        )
    down, across = np.argsort(heights), np.argsort(periods)
    scatter = Scatter(
        np.round(heights[down] * METRES[units], 9),
        np.round(periods[across] * options.ratio_for(table.period_kind), 9),
        table.counts[down][:, across],
    )
    return ScatterTableResult(
        kind="scatter_table",
        scatter=ScatterDiagram.from_engine(
            scatter, years=options.years, sea_state_hours=options.sea_state_hours
        ),
        warnings=table.cautions(options.labels) + scatter.cautions(),
        units=units,
    )


def build_scatter(files: Sequence[UploadedFile], options: ScatterRecordOptions) -> ScatterRecordResult:
    """A scatter diagram of the hours that a record spends at each height and period."""
    if options.direction_column:
        raise InputError("A scatter diagram uses no direction. Leave it out.", pointer="/direction_column")
    record = read_record(files, options)
    series, warnings = record.series, list(record.warnings)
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
    heights, hours = floats(series.heights), _hours_of_each(series.times)
    periods = floats(series.periods) * options.ratio_for(series.period_kind)
    steps = {"height_step": options.height_step, "period_step": options.period_step}
    if (missing := np.isnan(periods)).any():
        # Leaving them out could lose the very storms that matter, and the period only weights them.
        known = count_sea_states(heights[~missing], periods[~missing], hours[~missing], **steps)
        periods[missing] = known.mean_period(heights[missing])
        if missing.mean() > MAX_FILLED_SHARE:
            message = (
                f"{missing.mean():.0%} of the heights have no period, and got the mean one for their height."
            )
            warnings.append(Caution("periods_filled", message))
    scatter = count_sea_states(heights, periods, hours, **steps)
    years = max(float(hours.sum()) / HOURS_PER_YEAR, 1e-6)
    return ScatterRecordResult(
        kind="record_scatter",
        warnings=warnings + scatter.cautions(),
        scatter=ScatterDiagram.from_engine(scatter, years=years, sea_state_hours=options.sea_state_hours),
        record=record.summary,
    )


def _hours_of_each(times: Integers) -> Floats:
    """The usual step around each value: years sampled more often weigh no more, and a gap adds nothing."""
    steps = np.diff(times)
    nearest = np.minimum(np.append(steps[0], steps), np.append(steps, steps[-1]))
    return floats(ndimage.median_filter(nearest, size=25, mode="mirror") / 3600)
