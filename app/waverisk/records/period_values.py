"""Whether the values of a column can be the periods of the heights beside it."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import YEAR

FEWEST_VALUES = 8
BREAKING_STEEPNESS = 1 / 7
SHORTEST, LONGEST = 1.0, 25.0  # seconds
OUT_OF_RANGE_SHARE = 0.3
# The yearly cycle explains less of a period's variance than this, and more of a temperature's.
SEASONAL_SHARE = 0.5
UNRELATED = 0.3  # a correlation with the heights

TOO_STEEP = "Most of its values are too short to be the periods of these heights."
OUT_OF_RANGE = f"Many of its values lie outside the {SHORTEST:g} to {LONGEST:g} s of wave periods."
SEASONAL = "Its values follow the seasons and not the heights, as a temperature does."


def why_no_period(periods: Floats, heights: Floats, times: Integers | None = None) -> str | None:
    """None if they may be periods. Seconds and metres, with NaN for missing values."""
    known = (periods > 0) & (heights > 0)
    if known.sum() < FEWEST_VALUES:
        return None
    periods, heights = periods[known], heights[known]
    steep = 2 * np.pi * heights > BREAKING_STEEPNESS * 9.81 * periods**2
    if np.mean((steep & (periods < SHORTEST)) | (periods > LONGEST)) > OUT_OF_RANGE_SHARE:
        return OUT_OF_RANGE
    if times is not None and _follows_seasons(periods, heights, times[known]):
        return SEASONAL
    return TOO_STEEP if steep.mean() > 0.5 else None


def _follows_seasons(periods: Floats, heights: Floats, times: Integers) -> bool:
    phases = 2 * np.pi * (times / YEAR % 1)
    if np.unique(np.floor(phases * 6 / np.pi)).size < 9 or periods.size < 100:
        return False
    basis = np.column_stack([np.ones(phases.size), np.cos(phases), np.sin(phases)])
    both = np.column_stack([periods, heights])
    anomalies = both - basis @ np.linalg.lstsq(basis, both)[0]
    (period_variance, covariance), (_, height_variance) = np.cov(anomalies.T)
    is_seasonal = period_variance < (1 - SEASONAL_SHARE) * periods.var() and np.ptp(periods) > 1
    return bool(is_seasonal and covariance < UNRELATED * np.sqrt(period_variance * height_variance))
