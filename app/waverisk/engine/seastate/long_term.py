"""Scatter diagrams made from a series of sea states, or from a distribution (Challenor 1983, section 4.4)."""

import math

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.scatter import Scatter, bin_centres, bin_of
from waverisk.engine.seastate.waves import period_at_steepness

# A long-term diagram ends at this exceedance: one three-hour sea state in 340 million years.
RAREST_SHARE = 1e-12
HIGHEST_ROW = 50.0
TAIL_SHARE = 0.01


def count_sea_states(
    heights: Floats, periods: Floats, hours: Floats, *, height_step: float, period_step: float
) -> Scatter:
    """The hours in each cell, for sea states that last `hours` each."""
    rows = bin_centres(float(heights.max()), height_step, pointer="/height_step")
    columns = bin_centres(float(periods.max()), period_step, pointer="/period_step")
    cells = bin_of(heights, height_step) * columns.size + bin_of(periods, period_step)
    counts = np.bincount(cells, hours, rows.size * columns.size).astype(np.float64)
    return _without_empty_periods(rows, columns, counts.reshape(rows.size, columns.size))


def long_term_scatter(
    climate: Distribution,
    steepness: float,
    *,
    height_step: float,
    measured: Scatter | None = None,
    tail_only: bool = False,
) -> Scatter:
    """Heights from the distribution; periods from the measured diagram, and above it the steepness.

    With `tail_only`, the measured heights stay too, but for the highest hundredth of the time.
    """
    highest = min(float(climate.from_log_sf(math.log(RAREST_SHARE))), HIGHEST_ROW)
    if not highest > 0:
        raise InputError(
            "The significant height is never positive. Check its distribution.", pointer="/significant_height"
        )
    heights = bin_centres(highest, height_step, pointer="/height_step")
    edges = heights[1:] - height_step / 2
    above = climate.sf(edges)
    if measured and tail_only:
        body = measured.share_above(edges)
        above = np.where(body > TAIL_SHARE, body, np.minimum(above, TAIL_SHARE))
    # The first and the last row take whatever lies beyond them.
    shares = np.abs(np.diff(above, prepend=1, append=0))
    periods = period_at_steepness(heights, steepness)
    if measured:
        periods = measured.mean_period(heights, periods)
    # Only the mean of 1/Tz enters eq. 4.3. Each row is split over two columns so as to keep it.
    columns = np.arange(1, 2 * periods.max() + 2) / 2
    frequencies = np.minimum(1 / periods, 1 / columns[0])
    split = [np.interp(-frequencies, -1 / columns, column) for column in np.eye(columns.size)]
    return _without_empty_periods(heights, columns, shares[:, None] * np.transpose(split))


def _without_empty_periods(heights: Floats, periods: Floats, counts: Floats) -> Scatter:
    first, last = np.flatnonzero(counts.any(axis=0))[[0, -1]]
    return Scatter(heights, periods[first : last + 1], counts[:, first : last + 1])
