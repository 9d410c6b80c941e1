"""Scatter diagrams made from a series of sea states, or from a distribution (Challenor 1983, section 4.4)."""

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.scatter import HOURS_PER_YEAR, SHAPE_BOUNDS, Scatter, bin_centres, bin_of
from waverisk.engine.seastate.waves import MAX_FILLED_SHARE, height_cautions, period_at_steepness

# A long-term diagram ends at this exceedance: one three-hour sea state in 340 million years.
RAREST_SHARE = 1e-12
HIGHEST_ROW = 50.0
TAIL_SHARE = 0.01
CHECKED_YEARS = 100
MIN_YEARS_TO_EXTEND = 10


def record_scatter(
    times: Integers, heights: Floats, periods: Floats, *, height_step: float, period_step: float
) -> tuple[Scatter, list[Caution]]:
    """The hours that a series spends in each cell. Times are in seconds, and a missing Tz is NaN."""
    hours, cautions = _hours_of_each(times), []
    steps = {"height_step": height_step, "period_step": period_step}
    if (missing := np.isnan(periods)).any():
        # Leaving them out could lose the very storms that matter, and the period only weights them.
        known = count_sea_states(heights[~missing], periods[~missing], hours[~missing], **steps)
        periods = np.where(missing, known.mean_period(heights), periods)
        if missing.mean() > MAX_FILLED_SHARE:
            message = (
                f"{missing.mean():.0%} of the heights have no period, and got the mean one for their height."
            )
            cautions.append(Caution("periods_filled", message))
    years = max(float(hours.sum()) / HOURS_PER_YEAR, 1e-6)
    return replace(count_sea_states(heights, periods, hours, **steps), years=years), cautions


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


def climate_cautions(climate: Distribution, sea_state_hours: float) -> list[Caution]:
    """For the distribution of all significant heights that a long-term diagram is made from."""
    rare = float(climate.from_log_sf(math.log(sea_state_hours / (HOURS_PER_YEAR * CHECKED_YEARS))))
    cautions = height_cautions(rare, f"The {CHECKED_YEARS}-year sea state of this climate")
    if (beyond := float(climate.sf(HIGHEST_ROW))) > 1e-10:
        message = (
            f"A share of {beyond:.2g} of the time lies above {HIGHEST_ROW:g} m, and was put in the top row."
        )
        cautions.append(Caution("open_ended_bin", message))
    return cautions


def extension_cautions(shape: float, years_covered: float) -> list[Caution]:
    cautions = []
    if years_covered < MIN_YEARS_TO_EXTEND:
        message = (
            f"The heights are extrapolated from a diagram that covers {years_covered:.3g} years. "
            "Check the fit against a hindcast, and compare with the extrapolated procedure."
        )
        cautions.append(Caution("extrapolation", message))
    if any(math.isclose(shape, bound, rel_tol=1e-3) for bound in SHAPE_BOUNDS):
        message = (
            f"The fitted shape is at its bound of {shape:.2g}, so no Weibull suits these heights. "
            "If hurricanes are mixed with other seas, give each a diagram of its own."
        )
        cautions.append(Caution("shape_at_bound", message))
    return cautions


def _hours_of_each(times: Integers) -> Floats:
    """The usual step around each value: years sampled more often weigh no more, and a gap adds nothing."""
    steps = np.diff(times)
    nearest = np.minimum(np.append(steps[0], steps), np.append(steps, steps[-1]))
    size = min(25, (nearest.size - 1) | 1)  # SciPy 1.15 reads past an array that is shorter than its window
    return floats(ndimage.median_filter(nearest, size=size, mode="mirror") / 3600)


def _without_empty_periods(heights: Floats, periods: Floats, counts: Floats) -> Scatter:
    first, last = np.flatnonzero(counts.any(axis=0))[[0, -1]]
    return Scatter(heights, periods[first : last + 1], counts[:, first : last + 1])
