"""A scatter diagram of significant height and zero-crossing period, and what it says of sea states."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.waves import BREAKING_STEEPNESS, steepness_of

HOURS_PER_YEAR = 365.25 * 24
MAX_BINS = 500
MAX_COUNT = 1e15
MIN_ROWS_TO_FIT = 4
SHAPE_BOUNDS = (0.5, 5.0)
MAX_STEEP_SHARE = 0.02


@dataclass(frozen=True)
class Scatter:
    """Bin centres, heights ascending, and a row of counts in any unit for each height."""

    heights: Floats
    periods: Floats
    counts: Floats
    years: float | None = None
    sea_state_hours: float = 3.0

    @cached_property
    def shares(self) -> Floats:
        """The part of the time in each cell."""
        shares = self.counts / self.counts.sum()
        # A share next to underflow would have no finite return period.
        return np.where(shares > 1e-100, shares, 0.0)

    @cached_property
    def row_shares(self) -> Floats:
        return floats(self.shares.sum(axis=1))

    @cached_property
    def wave_rates(self) -> Floats:
        """Each row's waves per second of the whole time: Σ n/Tz in Challenor's eq. 4.3."""
        return self.shares @ (1 / self.periods)

    @cached_property
    def top(self) -> int:
        """The highest row that is not empty."""
        return int(np.flatnonzero(self.row_shares)[-1])

    def years_covered(self, hours_per_year: float = HOURS_PER_YEAR) -> float:
        """The return period of the highest row, or the length of the data if that is shorter."""
        rarest = self.sea_state_hours / (hours_per_year * float(self.row_shares[self.top]))
        return min(rarest, self.years or rarest)

    def mean_period(self, height: Numbers, steepness_period: Numbers | None = None) -> Floats:
        """Seconds per wave at this height. Above the top row: `steepness_period`, or its own steepness."""
        rows = self.row_shares > 0
        periods = self.row_shares[rows] / self.wave_rates[rows]
        top = self.heights[self.top]
        above = periods[-1] * np.sqrt(height / top) if steepness_period is None else steepness_period
        return np.where(height > top, above, np.interp(height, self.heights[rows], periods))

    def share_above(self, height: Numbers) -> Floats:
        """The part of the time above a significant height, log-linear in a row and 0 past the top centre."""
        edges, shares = self._exceedances
        knots = np.append(edges, self.heights[self.top])
        return floats(
            np.exp(np.interp(height, knots, np.log(np.append(shares, shares[-1] / 2)), right=-np.inf))
        )

    def fit_heights(self) -> Weibull | None:
        """A Weibull of significant height by least squares, or None with too few rows to fit."""
        edges, shares = self._exceedances
        # An empty row repeats its neighbour's exceedance, and the calmest seas say nothing of the tail.
        usable = (self.row_shares[: self.top + 1] > 1e-6 * shares) & (shares < 0.9)
        if np.count_nonzero(usable) < MIN_ROWS_TO_FIT:
            return None
        heights, log_shares = edges[usable], np.log(shares[usable])

        def misfit(shape: float) -> float:
            fitted = weibull_line(heights, log_shares, shape).from_log_sf(log_shares)
            return float(np.sum((fitted - heights) ** 2))

        return weibull_line(heights, log_shares, optimize.minimize_scalar(misfit, bounds=SHAPE_BOUNDS).x)

    def cautions(self) -> list[Caution]:
        # A wide cell of low, short waves is judged by its mildest corner.
        low, long = (np.ptp(each) / max(each.size - 1, 1) / 2 for each in (self.heights, self.periods))
        mildest = steepness_of(self.heights[:, None] - low, self.periods + long)
        steep = self.shares[mildest > BREAKING_STEEPNESS].sum()
        if steep <= MAX_STEEP_SHARE:
            return []
        message = (
            f"{steep:.0%} of the diagram is steeper than waves can be. Check that rows are heights in metres "
            "and columns are periods in seconds."
        )
        return [Caution("implausible_steepness", message)]

    @cached_property
    def _exceedances(self) -> tuple[Floats, Floats]:
        """The lower edge of each row up to the top one, and the part of the time above it."""
        steps = np.diff(self.heights) if self.heights.size > 1 else np.zeros(1)
        edges = np.maximum(self.heights - np.append(steps[0], steps)[: self.heights.size] / 2, 0)
        return edges[: self.top + 1], np.cumsum(self.row_shares[self.top :: -1])[::-1]


def weibull_line(heights: Floats, log_exceedances: Floats, shape: float) -> Weibull:
    """Least squares of height on Weibull's reduced variate. Shape 1 is the exponential."""
    scale, location = np.polyfit((-log_exceedances) ** (1 / shape), heights, 1)
    return Weibull(float(location), float(scale), float(shape))


def bin_centres(highest: float, step: float, *, pointer: str) -> Floats:
    """Bins of this width from 0 to just past `highest`."""
    count = int(bin_of(highest, step)) + 1
    if count > MAX_BINS:
        raise InputError(
            f"Steps of {step:g} up to {highest:.4g} make more than {MAX_BINS} bins. Use wider ones.",
            pointer=pointer,
        )
    return floats(np.round((np.arange(count) + 0.5) * step, 9))


def bin_of(values: Numbers, step: float) -> Integers:
    # 0.3 / 0.1 is a hair under 3, and a value on an edge belongs to the bin above.
    return np.asarray(floats(values) / step + 1e-6, dtype=np.int64)
