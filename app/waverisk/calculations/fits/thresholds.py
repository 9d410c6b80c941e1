"""Stability across thresholds, and the threshold that follows from it, for a sample or a whole record."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import ReturnPeriod
from waverisk.calculations.inputs.record import Record
from waverisk.calculations.inputs.samples import PeaksSample
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import FEWEST_VALUES_WITH_SHAPE
from waverisk.engine.extremes.inference.thresholds import (
    FEWEST_STORMS,
    ThresholdFit,
    candidate_thresholds,
    choose_threshold,
    fit_thresholds,
    is_sound,
    storms_wanted,
)

MAX_THRESHOLDS = 30
MAX_SCANNED_STORMS = 300_000  # over all thresholds
POOL_QUANTILES = (0.995, 0.99, 0.98, 0.97, 0.95, 0.92, 0.88, 0.8, 0.5)


class ThresholdsRequest(Request):
    """Storm peaks above a low threshold, among which a better one is sought."""

    model_config = example(sample=EXAMPLE_PEAKS)

    sample: PeaksSample
    thresholds: list[Number] | None = Field(None, min_length=1, max_length=MAX_THRESHOLDS)
    """To try, in metres. By default twelve, from ten storms a year to twenty storms in all."""
    return_period_years: ReturnPeriod = 100
    """Of the return level whose stability is shown."""
    seed: Seed = 0


class ThresholdScan(Model):
    recommended: float
    """In metres."""
    reason: str
    return_period_years: float
    thresholds: list[ThresholdFit]
    """The generalized Pareto above each, in rising order, with 95 % intervals."""


class ThresholdsResult(ThresholdScan, Result):
    kind: Literal["thresholds"]
    seed: int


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
    scan = _scan(lambda _: values, thresholds, sample.years, request.return_period_years, request.seed)
    if scan is None:
        raise too_few_storms("/sample")
    skipped = sorted(set(request.thresholds or ()) - {fit.threshold for fit in scan.thresholds})
    warnings = threshold_cautions(scan)
    if skipped:
        message = f"Too few storms to fit lie above {', '.join(f'{value:g}' for value in skipped)}."
        warnings.append(Caution("few_values", message))
    return ThresholdsResult(**dict(scan), kind="thresholds", warnings=warnings, seed=request.seed)


def scan_record(
    record: Record, separation_hours: float, return_period_years: float, seed: int
) -> ThresholdScan | None:
    """Storms are picked anew at each threshold. None when there are too few."""
    series, years = record.series, record.summary.observed_years

    def peaks_above(threshold: float) -> Floats:
        return series.heights[series.peak_indexes(threshold, separation_hours)]

    # Too low a threshold joins storms, so the candidates come from the highest that gives enough.
    starts = np.quantile(series.heights, POOL_QUANTILES) if record.coverage else [-np.inf]
    pool = floats([])
    for start in starts:
        if len(pool := max(pool, peaks_above(start), key=len)) >= storms_wanted(years):
            break
    return _scan(peaks_above, candidate_thresholds(pool, years).tolist(), years, return_period_years, seed)


def threshold_cautions(scan: ThresholdScan) -> list[Caution]:
    fits, used = scan.thresholds, scan.recommended
    chosen = next(fit for fit in fits if fit.threshold == used)
    if not is_sound(chosen, fits):
        message = (
            f"At no threshold is the fit both good and stable; {used:g} is only the least bad. The record "
            "may mix kinds of storm, which are better fitted apart."
        )
    elif chosen.storms < 1.5 * FEWEST_STORMS:
        message = f"The threshold of {used:g} leaves too few higher ones to confirm that the fit is stable."
    else:
        return []
    return [Caution("threshold_doubtful", message)]


def too_few_storms(pointer: str) -> InputError:
    return InputError(
        f"Too few storms to choose a threshold: none leaves {FEWEST_VALUES_WITH_SHAPE} distinct storms to "
        "fit. Use a longer record.",
        code="too_few_values",
        pointer=pointer,
    )


def _scan(
    peaks_above: Callable[[float], Floats],
    thresholds: Sequence[float],
    years: float,
    period: float,
    seed: int,
) -> ThresholdScan | None:
    if years <= 0 or not (fits := fit_thresholds(peaks_above, thresholds, years, period, seed)):
        return None
    chosen = choose_threshold(fits)
    why = "fits best, though it is not both good and stable"
    if is_sound(chosen, fits):
        why = "is the lowest at which the generalized Pareto fits, and that no higher one contradicts"
    return ThresholdScan(
        recommended=chosen.threshold,
        reason=f"Of {len(fits)} thresholds from {fits[0].threshold:g} to {fits[-1].threshold:g}, "
        f"{chosen.threshold:g} {why} ({chosen.storms} storms, p = {chosen.p_value:.2g}).",
        return_period_years=period,
        thresholds=fits,
    )
