"""A scatter diagram from an uploaded table."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Years
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.scatter_diagram import (
    DiagramOptions,
    DiagramResult,
    ScatterDiagram,
)
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.scatter import Scatter
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.reader_interface import METRES, Units
from waverisk.records.scatter.bin_labels import LabelMeaning
from waverisk.records.scatter.cell_grid import read_cells
from waverisk.records.scatter.diagram import Quantity, read_scatter_table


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


class ScatterTableResult(DiagramResult):
    kind: Literal["scatter_table"]
    units: Units
    """That the heights were read in. The diagram is in metres and Tz."""


TABLE_UPLOAD = Upload(
    "ScatterTableUpload", "One table of counts, with periods along the top and heights down the side."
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
