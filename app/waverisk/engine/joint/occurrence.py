"""How often each kind of sea occurs in a record: the counts behind scatter diagrams and wave roses."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.joint.sectors_and_months import sector_of

ROUND_WIDTHS = (0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0)
CELLS = 60
ROSE_QUANTILE = 0.99  # the last class of a rose holds this height and all above


def scatter(heights: Floats, periods: Floats, most: int) -> tuple[Floats, Floats, Integers]:
    """The centres of at most so many classes of height and of period, and a row of counts for each height."""
    height_centres, rows = _classes(heights, float(heights.max()), most)
    period_centres, columns = _classes(periods, float(periods.max()), most - 5)
    first = columns.min()
    counts = _count(rows, columns, height_centres.size, period_centres.size)
    return height_centres, period_centres[first:], counts[:, first:]


def wave_rose(heights: Floats, directions: Floats, sectors: int, most: int) -> tuple[Floats, Integers]:
    """The centres of the classes of height, and for each a row of counts by sector. NaN is left out."""
    known = ~np.isnan(directions)
    centres, rows = _classes(heights[known], float(np.quantile(heights[known], ROSE_QUANTILE)), most)
    return centres, _count(rows, sector_of(directions[known], sectors), centres.size, sectors)


def thinned(first: Floats, second: Floats) -> Floats:
    """Rows of one observation from each occupied cell of a fine grid, so that a plot loses no outlier."""
    rows, columns = ((CELLS * (v - v.min()) / (np.ptp(v) or 1)).astype(np.int64) for v in (first, second))
    chosen = np.full((CELLS + 1) ** 2, -1)
    chosen[rows * (CELLS + 1) + columns] = np.arange(rows.size)
    return np.column_stack([first[chosen[chosen >= 0]], second[chosen[chosen >= 0]]])


def _classes(values: Floats, largest: float, most: int) -> tuple[Floats, Integers]:
    """Of the narrowest round width, from 0. Each holds its lower edge, even in single precision."""
    width = next((width for width in ROUND_WIDTHS if largest < (most - 0.01) * width), largest / (most - 0.5))
    count = int(largest / width + 1e-5) + 1
    classes = np.minimum((values / width + 1e-5).astype(np.int64), count - 1)
    return floats(np.round(width * (np.arange(count) + 0.5), 6)), classes


def _count(rows: Integers, columns: Integers, height: int, width: int) -> Integers:
    return np.bincount(rows * width + columns, minlength=height * width).reshape(height, width)
