"""Environmental contours from the files of a wave record."""

import math
from collections.abc import Sequence
from typing import Literal

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.calculation import Upload
from waverisk.calculations.inputs.contours import RecordContours, StateHours, paired_record, record_contours
from waverisk.calculations.inputs.record import RecordSummary, read_record
from waverisk.calculations.inputs.record_heights import HeightOptions, record_heights
from waverisk.engine.extremes.inference.cautions import ceiling_cautions
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.joint.record_contours import ContourMethod, Variable
from waverisk.records.formats.uploads import UploadedFile


class ContourOptions(HeightOptions):
    """How to read the files, and which contours to draw."""

    variable: Variable = "period"
    """What to pair with the significant height."""
    method: ContourMethod = "direct_iform"
    """`direct_iform` follows the record's storms. The others use the conditional model, as standards do."""
    state_hours: StateHours | None = None
    """The duration of one sea state of the conditional model, in hours. By default the record's step."""


class ContoursResult(RecordContours, Result):
    kind: Literal["contours"]
    options: ContourOptions
    """As they were applied."""
    record: RecordSummary
    """What was read."""
    seed: int
    """As in the request."""


CONTOURS_UPLOAD = Upload(
    "ContoursUpload",
    "A wave record with periods or wind speeds. GET /v1/records/example gives a file to try.",
    {"return_periods_years": [1, 50]},
)


def find_contours(files: Sequence[UploadedFile], options: ContourOptions) -> ContoursResult:
    """Contours of significant height with period or wind speed from a record, with sea states to check."""
    record = read_record(
        files, options, unused=["direction", "wind_speed"] if options.variable == "period" else ["direction"]
    )
    paired = paired_record(record.series, options.variable)
    heights = record_heights(record, options)
    contours, cautions = record_contours(
        paired, record.series, heights.levels, options.method, options.state_hours
    )
    tops = [level.value for level in heights.levels]
    cautions += averaged_cautions(heights.model, tops, options.return_periods_years)
    cautions += ceiling_cautions(options.ceiling or math.inf, tops)
    if heights.relation and (options.variable, options.method) == ("period", "direct_iform"):
        cautions += heights.relation.cautions(tops)
    return ContoursResult(
        **dict(contours),
        kind="contours",
        warnings=[*cautions, *heights.warnings],
        options=ContourOptions(**options.model_dump(exclude_unset=True)),
        record=record.summary,
        seed=options.seed,
    )
