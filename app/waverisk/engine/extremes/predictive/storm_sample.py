"""The storms that the averaged model rests on, and the thresholds that it takes among them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.fit import FEWEST_VALUES
from waverisk.engine.extremes.inference.goodness import resolution, spread_ties
from waverisk.engine.extremes.inference.thresholds import POOL_QUANTILES
from waverisk.engine.extremes.rounding import unround

STORMS_PER_YEAR = 10.0  # above the lowest threshold; each higher one keeps half
THRESHOLDS = 3
MOST_STORMS, ENOUGH_STORMS, FEWEST_STORMS = 1000, 40, 15


@dataclass(frozen=True)
class StormSample:
    """Storm peaks of `years` of observation or, without `years`, annual maxima."""

    values: Floats
    years: float | None = None
    threshold: float | None = None  # the only one to use; without it, the model averages over thresholds

    @property
    def counted(self) -> Floats:
        return self.values if self.threshold is None else self.values[self.values > self.threshold]

    @property
    def record_years(self) -> float:
        return len(self.values) if self.years is None else self.years


def storms_wanted(years: float) -> int:
    """Above the lowest threshold."""
    return round(min(max(STORMS_PER_YEAR * years, ENOUGH_STORMS), MOST_STORMS))


def lowest_threshold(peaks_above: Callable[[float], Floats], series: Floats | None, years: float) -> float:
    """A level that leaves a few more storms than the model wants. `series` is none for a list of storms.

    Too low a level joins storms, so the search comes down from the top of the series.
    """
    wanted = storms_wanted(years) + 5
    level, peaks = -np.inf, floats([])
    for start in [-np.inf] if series is None else np.quantile(series, POOL_QUANTILES):
        if len(found := peaks_above(start)) > len(peaks):
            level, peaks = start, found
        if len(peaks) > wanted:
            lower = peaks[peaks < np.sort(peaks)[-wanted]]
            return float(lower.max(initial=level))
    return float(level)


def storm_counts(values: Floats, years: float) -> list[int]:
    """How many of the rising values lie above each threshold, from the lowest threshold up."""
    most = min(storms_wanted(years), len(values) - 1)
    counts = [round(most / 2**step) for step in range(THRESHOLDS)]
    usable = [n for n in counts if n >= FEWEST_STORMS and values[-n // 2] > values[-n - 1]]
    return usable or [len(values) - 1]


def unrounded(sample: StormSample) -> tuple[Floats, float | None]:
    """The values that count, rising, with ties spread over their rounding step; and the true threshold."""
    values, floor = sample.counted, sample.threshold
    if len(values) < FEWEST_VALUES:
        remedy = "Use a longer record." if floor is None else "Lower the threshold, or use a longer record."
        raise InputError(
            f"Too few values: there are {len(values)}, and at least {FEWEST_VALUES} are needed. {remedy}",
            code="too_few_values",
            pointer="/sample",
        )
    if len(np.unique(values)) < 3 or np.ptp(values) <= max(1e-11 * np.abs(values).max(), 1e-100):
        raise InputError(
            "Fewer than three of the values are distinct, so no distribution can be fitted. Check for a "
            "stuck sensor or rounding.",
            code="no_spread",
            pointer="/sample/values",
        )
    spread, edge, grid = unround(values, floor, peaks=sample.years is not None)
    if grid:
        return np.sort(spread), edge
    step = resolution(values)  # too fine to matter to one fit, but a threshold must not fall on a tie
    if floor is not None and values.min() - floor < 1.5 * step:
        floor = float(values.min()) - step / 2
    return spread_ties(values), floor
