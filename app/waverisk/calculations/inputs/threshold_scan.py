"""A scan of thresholds and the one that it recommends, as /fits/thresholds and a study show it."""

from collections.abc import Callable, Sequence

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record import Record
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import FEWEST_VALUES_WITH_SHAPE
from waverisk.engine.extremes.inference.thresholds import (
    ThresholdFit,
    choice_cautions,
    choose_threshold,
    fit_thresholds,
    is_acceptable,
    record_thresholds,
)


class ThresholdScan(Model):
    recommended: float
    """The threshold to take, in the unit of the values."""
    reason: str
    """Why, in one sentence."""
    return_period_years: float
    """Of the return level at each threshold, in years."""
    thresholds: list[ThresholdFit]
    """The generalized Pareto above each, in rising order, with 95 % intervals."""


def scan_record(
    record: Record, separation_hours: float, return_period_years: float, seed: int
) -> ThresholdScan | None:
    """Storms are picked anew at each threshold. None when there are too few."""
    series, years = record.series, record.summary.observed_years

    def peaks_above(threshold: float) -> Floats:
        return series.heights[series.peak_indexes(threshold, separation_hours)]

    thresholds = record_thresholds(peaks_above, series.heights if record.coverage else None, years)
    return scan_thresholds(peaks_above, thresholds.tolist(), years, return_period_years, seed)


def threshold_cautions(scan: ThresholdScan) -> list[Caution]:
    return choice_cautions(scan.thresholds)


def too_few_storms(pointer: str) -> InputError:
    return InputError(
        f"Too few storms to choose a threshold: none leaves {FEWEST_VALUES_WITH_SHAPE} distinct storms to "
        "fit. Use a longer record.",
        code="too_few_values",
        pointer=pointer,
    )


def scan_thresholds(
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
    if is_acceptable(chosen, fits):
        why = "is the lowest at which the generalized Pareto fits, and that no higher one contradicts"
    return ThresholdScan(
        recommended=chosen.threshold,
        reason=f"Of {len(fits)} thresholds from {fits[0].threshold:g} to {fits[-1].threshold:g}, "
        f"{chosen.threshold:g} {why} ({chosen.storms} storms, p = {chosen.p_value:.2g}).",
        return_period_years=period,
        thresholds=fits,
    )
