"""What the values of a column show of it: a tide, the slow change of a sea level, or no weather at all."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR
from waverisk.records.reader_interface import NO_TIME

# M2, N2 and O1. Temperature and air pressure follow the sun, so the solar constituents prove nothing.
LUNAR_PERIODS_HOURS = (12.4206012, 12.6583475, 25.8193417)
LEAST_LUNAR_SHARE = 0.15
FEWEST_VALUES = 24
FEWEST_DISTINCT = 8  # flags have fewer
MOST_FITTED = 3000
FEWEST_DAYS = 15
LEAST_WEATHER = 0.002  # metres; the calmest months of real tropical gauges pass 0.003


def _series(times: Integers, values: Floats) -> tuple[Integers, Floats]:
    """In order of time, and without the far values that missing-value codes would be."""
    known = (times != NO_TIME) & np.isfinite(values)
    times, first = np.unique(times[known], return_index=True)
    values = values[known][first]
    if not values.size:
        return times, values
    low, high = np.quantile(values, [0.1, 0.9])
    near = np.abs(values - (low + high) / 2) <= 3 * (high - low)
    return times[near], values[near]


def _is_measured(values: Floats) -> bool:
    """Neither a flag nor a counter."""
    if values.size < FEWEST_VALUES or np.unique(values).size < FEWEST_DISTINCT:
        return False
    steps = np.diff(values)
    return bool(min((steps > 0).sum(), (steps < 0).sum()) > 0.1 * np.count_nonzero(steps))


def lunar_share(times: Integers, values: Floats) -> float:
    """The share of the variance that the main lunar constituents explain, by least squares."""
    times, values = _series(times, values)
    if not _is_measured(values):
        return 0.0
    every = 1 + times.size // MOST_FITTED
    angles = 2 * np.pi * np.outer((times[::every] - times[0]) / HOUR, 1 / np.array(LUNAR_PERIODS_HOURS))
    basis, values = np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)]), values[::every]
    misfit = values - basis @ np.linalg.lstsq(basis, values)[0]
    # Each term explains a little of any noise.
    free = (values.size - basis.shape[1]) / (values.size - 1)
    return float(1 - misfit.var() / free / values.var()) if values.var() else 0.0


def varies_smoothly(times: Integers, values: Floats) -> bool:
    """Whether successive values are close: white noise has steps of √2 standard deviations."""
    values = _series(times, values)[1]
    return _is_measured(values) and bool(np.diff(values).std() < values.std())


def lacks_weather(times: Integers, levels: Floats) -> bool:
    """Whether levels in metres never move at periods of two to six days, where a sea does and no tide.

    Running means of 24, 24 and 25 hours (Godin's filter) take out the daily tides. The fourth difference
    from day to day, scaled to a gain of 1 at two days, takes out the fortnightly and longer ones.
    """
    known = (times != NO_TIME) & np.isfinite(levels)
    times, first = np.unique(times[known], return_index=True)
    if times.size < FEWEST_VALUES:
        return False
    hours = np.arange(times[0], min(times[-1], times[0] + round(YEAR)), HOUR)
    hourly = np.interp(hours, times, levels[known][first])
    hourly[np.diff(times)[np.searchsorted(times, hours, side="right") - 1] > HOUR] = np.nan
    if hours.size < FEWEST_DAYS * DAY // HOUR:
        return False
    for width in (24, 24, 25):
        hourly = np.convolve(hourly, np.full(width, 1 / width), "valid")
    for _ in range(4):
        hourly = (hourly[24:] - hourly[:-24]) / 2
    weather = np.abs(hourly[np.isfinite(hourly)])
    return bool(weather.size > hours.size / 2 and weather.max() < LEAST_WEATHER)
