"""Values that were rounded or binned: find the step, and recover the intervals that they stand for.

A recorded value is taken as the centre of its bin, as rounding to the nearest step leaves it.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats

# A step under this share of the scale is ignored, as published fits ignore it. It moves a 100-year level by
# under 2 %. The limit is a little over 5 % because the scale is measured before any fit, and only roughly.
NEGLIGIBLE_STEP = 0.06
MAX_STRAY_SHARE = 0.1  # of the values, which may lie off the grid
MAX_SEARCHED_VALUES = 600  # distinct ones; a grid that is not negligible has fewer within reach
SEARCH_REACH = 25  # scales from the median


@dataclass(frozen=True)
class Grid:
    """The values `origin + k × step` that a sample was rounded to."""

    step: float
    origin: float = 0.0
    tolerance: float = 0.0  # how far a second rounding, after a change of unit, has moved the values

    def index(self, values: Floats | float) -> Floats:
        return floats(np.floor((values - self.origin) / self.step + 0.5))

    def centre(self, index: Floats | float) -> Floats:
        return floats(self.origin + index * self.step)

    def rounded(self, values: Floats) -> Floats:
        return self.centre(self.index(values))

    def edge_above(self, threshold: float, smallest: float) -> float:
        """The true threshold of values that were rounded first and then kept if above `threshold`.

        It is the lower edge of the lowest bin that was kept. `smallest` is the smallest value kept.
        """
        first = np.floor((threshold + self.tolerance - self.origin) / self.step + 1e-6) + 1
        if abs(smallest - self.rounded(floats(smallest))) <= max(2 * self.tolerance, 2e-3 * self.step):
            first = min(first, self.index(smallest))
        edge = float(f"{self.centre(first - 0.5):.12g}")
        return threshold if abs(edge - threshold) <= max(self.tolerance, 1e-3 * self.step) else edge

    def bins(self, values: Floats, floor: float | None = None) -> tuple[Floats, Floats]:
        """The lower and upper edge of each value's bin. No bin reaches below the true threshold `floor`."""
        index = self.index(values)
        if floor is None:
            return self.centre(index - 0.5), self.centre(index + 0.5)
        index = np.maximum(index, self.index(floor + 0.25 * self.step))
        lower = self.centre(index - 0.5)
        # The lowest bin starts exactly at the floor, which may miss the grid's edge by its tolerance.
        return np.where(lower < floor + 0.25 * self.step, floor, lower), self.centre(index + 0.5)


@dataclass(frozen=True)
class Histogram:
    """The occupied bins of each sample in rising order, a row a sample. Padding has a count of 0."""

    lower: Floats
    upper: Floats
    counts: Floats
    bin_of: Integers  # for each value, in rising order
    place: Floats  # of each value among those of its bin, from 0 to 1

    def per_value(self, per_bin: Floats) -> Floats:
        return np.take_along_axis(per_bin, self.bin_of, axis=1)


def histogram(samples: Floats, grid: Grid, floor: float | None = None) -> Histogram:
    lower, upper = grid.bins(np.sort(samples, axis=1), floor)
    count, size = samples.shape
    starts = np.c_[np.ones(count, dtype=bool), upper[:, 1:] != upper[:, :-1]]
    bin_of = starts.cumsum(axis=1) - 1
    width, rows = int(bin_of.max()) + 1, np.arange(count)[:, None]
    counts = floats(np.bincount((rows * width + bin_of).ravel(), minlength=count * width)).reshape(-1, width)
    first = np.where(counts > 0, counts.cumsum(axis=1) - counts, 0).astype(np.int64)
    place = (np.arange(size) - first[rows, bin_of] + 0.5) / counts[rows, bin_of]
    return Histogram(lower[rows, first], upper[rows, first], counts, bin_of, place)


@np.errstate(invalid="ignore")
def spread_over_bins(samples: Floats, grid: Grid, floor: float | None = None) -> Floats:
    """Stand-ins for the unrounded values of each row, in rising order, for estimators without a likelihood.

    Within a bin they are evenly spaced quantiles of a density whose logarithm is straight, with the slope
    that the counts of the neighbouring bins show. No family is assumed.
    """
    bins = histogram(samples, grid, floor)
    touching = bins.lower[:, 1:] - bins.upper[:, :-1] < grid.step / 2
    empty = np.zeros((len(samples), 1))
    below = np.hstack([empty, bins.counts[:, :-1] * touching]) + 0.5
    above = np.hstack([bins.counts[:, 1:] * touching, empty]) + 0.5
    slope = np.log(above / below) / 2
    slope[:, 0] = np.log(above[:, 0] / (bins.counts[:, 0] + 0.5))  # a threshold may have emptied those below
    slope = bins.per_value(np.where(slope == 0, 1e-12, slope))
    share = np.log1p(bins.place * np.expm1(slope)) / slope
    return floats(bins.per_value(bins.lower) + share * bins.per_value(bins.upper - bins.lower))


def unround(
    values: Floats, threshold: float | None = None, *, peaks: bool = True
) -> tuple[Floats, float | None, Grid | None]:
    """For a method that takes values as exact: the values above the threshold, that threshold, and the grid.

    If the values are coarsely rounded, they come back spread over their bins, in the order given, and the
    threshold moves to the edge of the lowest bin. Otherwise nothing changes and the grid is None.
    """
    kept = values if threshold is None else values[values > threshold]
    grid = find_grid(kept, threshold, peaks=peaks)
    if grid is None:
        return kept, threshold, None
    edge = None if threshold is None else grid.edge_above(threshold, float(kept.min()))
    spread = np.empty(len(kept))
    # Equal values are ranked in a scrambled order, so that spreading them makes no trend in time.
    scrambled = np.arange(len(kept)) * (np.sqrt(5) - 1) / 2 % 1
    spread[np.lexsort((scrambled, kept))] = spread_over_bins(kept[None], grid, edge)[0]
    return spread, edge, grid


def find_grid(values: Floats, threshold: float | None = None, *, peaks: bool = True) -> Grid | None:
    """The coarsest grid that the values lie on, or None if there is none or its step is negligible.

    Any step and origin are found, also where values in one unit were converted and rounded again.
    """
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < 3:
        return None
    scale = rough_scale(values, threshold, peaks=peaks)
    finest = NEGLIGIBLE_STEP * scale
    if np.median(np.diff(distinct)) < finest / 2 and counts.max() < 3:
        return None
    unit = decimal_unit(distinct)
    decimal = _decimal_grid(distinct, len(values), unit)
    near = np.abs(distinct - np.median(values)) <= SEARCH_REACH * scale
    finest_other = max(finest, 1.5 * decimal.step if decimal else 0.0)
    other = _periodic_grid(distinct[near], counts[near], unit, finest_other)
    return other or (decimal if decimal and decimal.step >= finest else None)


def rough_scale(values: Floats, threshold: float | None, *, peaks: bool) -> float:
    """The scale of an exponential with the median of these peaks, or of a Gumbel with these maxima's L-scale.

    It needs no fit, so that all families treat one sample alike and their likelihoods can be compared.
    """
    if peaks:
        lowest = values.min() if threshold is None else max(threshold, 2 * values.min() - np.median(values))
        return float((np.median(values) - lowest) / np.log(2))
    weights = np.linspace(-1, 1, len(values))
    return float((np.sort(values) - values.min()) @ weights / len(values) / np.log(2))


def decimal_unit(values: Floats) -> float:
    """The last decimal place that the values use, such as 0.01; 0 if they have over five digits."""
    largest = float(np.abs(values).max())
    if largest == 0:
        return 0.0
    for place in np.floor(np.log10(largest)) - np.arange(5):
        multiples = values / 10.0**place
        # The margin lets through values that were stored in single precision.
        if (np.abs(multiples - np.round(multiples)) <= 2e-7 * np.abs(multiples) + 1e-9).all():
            return float(10.0**place)
    return 0.0


def _decimal_grid(distinct: Floats, size: int, unit: float) -> Grid | None:
    """The unit, or a multiple of it such as 0.25 if chance cannot explain that all values share it."""
    if not unit:
        return None
    multiples = np.round(distinct / unit).astype(np.int64)
    factor = int(np.gcd.reduce(np.diff(multiples)))
    if factor < 2 or (size - 1) * np.log(factor) < np.log(200):
        return Grid(unit)
    return Grid(float(f"{factor * unit:.12g}"), float(multiples[0] % factor * unit))


def _periodic_grid(distinct: Floats, counts: Integers, unit: float, finest: float) -> Grid | None:
    """Try the peaks of the values' periodogram |mean exp(2πi·x/step)|, the longest step first."""
    if not 4 <= len(distinct) <= MAX_SEARCHED_VALUES or not finest > 0:
        return None
    # On a grid, few values have a neighbour much nearer than the step.
    crowded = np.minimum(counts[1:], counts[:-1])[np.diff(distinct) < finest / 2]
    span = float(np.ptp(distinct))
    if crowded.sum() > 2 * MAX_STRAY_SHARE * counts.sum() or span > 1000 * finest:
        return None
    frequencies = np.arange(2.5, span / finest + 0.25, 0.125) / span
    phasors = np.exp(2j * np.pi * np.outer(frequencies, distinct - distinct[0])) @ counts / counts.sum()
    power = np.abs(phasors)
    for peak in 1 + np.flatnonzero((power[1:-1] > 0.6) & (power[1:-1] >= np.fmax(power[:-2], power[2:]))):
        step = 1 / frequencies[peak]
        guess = Grid(step, distinct[0] + step * np.angle(phasors[peak]) / (2 * np.pi))
        if (grid := _confirmed(guess, distinct, counts, unit)) and grid.step >= finest:
            return grid
    return None


def _confirmed(grid: Grid, distinct: Floats, counts: Integers, unit: float) -> Grid | None:
    """Refine a grid by regression of the values on their indexes, and test it against chance."""
    index = grid.index(distinct)
    # Each bin is represented by its most frequent value. All others are strays.
    order = np.lexsort((np.abs(distinct - grid.centre(index)), -counts, index))
    members = order[np.r_[True, np.diff(index[order]) > 0]]
    reach = max(0.7 * unit if unit < grid.step / 2.4 else 0.0, 2e-3 * grid.step)
    size = int(counts.sum())
    while True:
        strays = size - int(counts[members].sum())
        if len(members) < 4 or strays > MAX_STRAY_SHARE * size:
            return None
        step, origin = np.polyfit(index[members], distinct[members] - distinct[0], 1)
        grid = Grid(float(f"{step:.10g}"), float(origin + distinct[0]))
        misses = np.abs(distinct[members] - grid.centre(index[members]))
        if misses.max() <= reach:
            break
        members = np.delete(members, misses.argmax())
    # Two values fix the grid. The limit allows for the hundreds of grids that were tried.
    chance_each = min(max(2 * reach, unit) / grid.step, 1.0)
    if size - strays < 4 or special.bdtrc(size - strays - 3, size - 2, chance_each) > 1e-6:
        return None
    return replace(grid, tolerance=unit / 2 if misses.max() > 2e-3 * unit else 0.0)
