"""Daylight saving time in a gauge's clock, found from the tide, which keeps standard time."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR

# Only the dates on which each region changes its clocks are used.
REGIONS = {
    "North America": "America/New_York",
    "Europe": "Europe/Paris",
    "Australia": "Australia/Sydney",
    "New Zealand": "Pacific/Auckland",
}
# M2, S2, N2, K2, ν2, L2, K1, O1, P1 and M4
PERIODS_HOURS = (
    12.4206012, 12, 12.6583475, 11.9672361, 12.6260044, 12.1916202,
    23.9344697, 25.8193417, 24.0658902, 6.2103006,
)  # fmt: skip
CLEARLY_BETTER = 0.9  # the ratio of the residuals' deviations
CHANGE_HOUR = 2


def find_daylight_saving(clock: Integers, levels: Floats) -> str | None:
    """The region whose summer time, once taken out, makes the main constituents fit clearly better."""
    recent = np.flatnonzero(clock > clock[-1] - 2 * YEAR)
    recent = recent[:: 1 + recent.size // 6000]
    clock, levels = clock[recent], levels[recent]
    if clock.size < 200:
        return None
    misfits = {region: _misfit(clock - summer_shift(clock, region), levels) for region in REGIONS}
    best = min(misfits, key=misfits.__getitem__)
    return best if misfits[best] < CLEARLY_BETTER * _misfit(clock, levels) else None


def summer_shift(clock: Integers, region: str) -> Integers:
    """The seconds by which each reading of a local clock is ahead of standard time."""
    zone, first_noon = ZoneInfo(REGIONS[region]), datetime(1970, 1, 1, 12)
    days, day_of = np.unique((clock - CHANGE_HOUR * HOUR) // DAY, return_inverse=True)
    in_summer = np.array([bool(zone.dst(first_noon + timedelta(days=day))) for day in days.tolist()])
    return np.asarray(HOUR * in_summer[day_of], np.int64)


def _misfit(times: Integers, levels: Floats) -> float:
    angles = 2 * np.pi * np.outer((times - times[0]) / HOUR, 1 / np.array(PERIODS_HOURS))
    basis = np.column_stack([np.ones(times.size), np.cos(angles), np.sin(angles)])
    return float((levels - basis @ np.linalg.lstsq(basis, levels)[0]).std()) + 1e-3
