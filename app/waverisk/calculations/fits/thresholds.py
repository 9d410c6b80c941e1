"""Stability across thresholds, and the threshold that follows from it, for a sample or a whole record."""

from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Number, Request, Result, Seed, example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import ReturnPeriod
from waverisk.calculations.inputs.samples import PeaksSample
from waverisk.calculations.inputs.threshold_scan import (
    ThresholdScan,
    scan_thresholds,
    threshold_cautions,
    too_few_storms,
)
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.inference.thresholds import (
    candidate_thresholds,
    scan_cautions,
)

MAX_THRESHOLDS = 30
MAX_SCANNED_STORMS = 300_000  # over all thresholds


class ThresholdsRequest(Request):
    """Storm peaks above a low threshold, among which a better one is sought."""

    model_config = example(sample=EXAMPLE_PEAKS)

    sample: PeaksSample
    """Storm peaks, picked above a threshold no higher than those to try."""
    thresholds: list[Number] | None = Field(None, min_length=1, max_length=MAX_THRESHOLDS)
    """To try, in metres. By default twelve, from ten storms a year to twenty storms in all."""
    return_period_years: ReturnPeriod = 100
    """Of the return level whose stability is shown, in years."""
    seed: Seed = 0


class ThresholdsResult(ThresholdScan, Result):
    kind: Literal["thresholds"]
    seed: int
    """The seed that the random numbers came from."""


def scan_sample(request: ThresholdsRequest) -> ThresholdsResult:
    """Mean excess, parameters and a return level across thresholds, and the threshold to take."""
    sample = request.sample
    floor = -np.inf if sample.threshold is None else sample.threshold
    values = floats([value for value in sample.values if value > floor])
    if request.thresholds and min(request.thresholds) < floor:
        raise InputError(
            f"The sample holds no storms below its threshold of {floor:g}.", pointer="/thresholds"
        )
    thresholds = request.thresholds or np.maximum(candidate_thresholds(values, sample.years), floor).tolist()
    if sum(int((values > threshold).sum()) for threshold in thresholds) > MAX_SCANNED_STORMS:
        raise InputError(
            f"These thresholds leave over {MAX_SCANNED_STORMS:,} storms in all. Give fewer or higher ones.",
            code="too_much_work",
            pointer="/thresholds",
        )
    scan = scan_thresholds(
        lambda _: values, thresholds, sample.years, request.return_period_years, request.seed
    )
    if scan is None:
        raise too_few_storms("/sample")
    skipped = sorted(set(request.thresholds or ()) - {fit.threshold for fit in scan.thresholds})
    warnings = threshold_cautions(scan)
    if skipped:
        message = f"Too few storms to fit lie above {', '.join(f'{value:g}' for value in skipped)}."
        warnings.append(Caution("few_values", message))
    warnings += scan_cautions(values, scan.recommended, sample.years, request.return_period_years)
    return ThresholdsResult(**dict(scan), kind="thresholds", warnings=warnings, seed=request.seed)
