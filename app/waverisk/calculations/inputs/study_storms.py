"""From a record that has been read to the storms of a study, and to the model that rests on them."""

from dataclasses import dataclass

import numpy as np

from waverisk.calculations.inputs.record import Record
from waverisk.calculations.inputs.samples import AnnualMaximaSample, LowerStorms, PeaksSample
from waverisk.calculations.inputs.threshold_scan import (
    ThresholdScan,
    scan_record,
    threshold_cautions,
    too_few_storms,
)
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.predictive.storm_sample import lowest_threshold
from waverisk.records.extremes import Extremes, find_extremes

SHORTEST_SCANNED_LIST = 40


@dataclass(frozen=True)
class StudyStorms:
    extremes: Extremes
    """The storms of the named fit, as indexes into the record."""
    sample: PeaksSample | AnnualMaximaSample
    """`sample.storms()` is what the averaged model is built from."""
    scan: ThresholdScan | None
    threshold_reason: str | None
    warnings: list[Caution]
    """Those of the selection, without the record's own."""


def study_storms(
    record: Record, return_period_years: float = 100, seed: int = 0, distribution: FamilyName | None = None
) -> StudyStorms:
    """The threshold of the named fit is chosen for the stability of the level with this return period."""
    scan, threshold, reason, cautions = None, record.sampling.threshold, None, list[Caution]()
    if record.sample_kind == "peaks":
        period = max(return_period_years, record.years)
        scan = scan_record(record, record.sampling.separation_hours, period, seed)
        if threshold is None and _needs_threshold(record, distribution):
            if scan is None:
                raise too_few_storms("/files")
            threshold, reason = scan.recommended, scan.reason
            # The averaged model does not rest on this choice.
            cautions = threshold_cautions(scan) if distribution else []
    extremes = find_extremes(record, threshold)
    record = extremes.mended(record)
    sample = record.sample(extremes)
    if reason and threshold is not None and distribution is None:
        sample = sample.model_copy(update={"below_threshold": _lower_storms(record, threshold)})
    return StudyStorms(extremes, sample, scan, reason, [*extremes.warnings, *cautions])


def _needs_threshold(record: Record, distribution: FamilyName | None) -> bool:
    """A list of storms is taken whole, unless it is long and meant for the Pareto, which describes a tail."""
    pareto = distribution in (None, "generalized_pareto")
    return record.coverage is not None or (pareto and record.summary.valid >= SHORTEST_SCANNED_LIST)


def _lower_storms(record: Record, threshold: float) -> LowerStorms:
    series, separation = record.series, record.sampling.separation_hours
    lowest = lowest_threshold(
        lambda level: series.heights[series.peak_indexes(level, separation)],
        series.heights if record.coverage else None,
        record.years,
    )
    at = series.peak_indexes(lowest, separation)
    at = at[series.heights[at] <= threshold]
    lower = record.sample(Extremes(at, None, np.zeros(at.size, bool), [], []))
    return LowerStorms(
        threshold=threshold, values=lower.values, times=lower.times, directions=lower.directions
    )
