"""Daylight saving time in a gauge's clock, found from the tide, which keeps standard time."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR
from waverisk.records.gauges.tide import Phasors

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
    speeds = 2j * np.pi / np.array(PERIODS_HOURS)
    terms = np.exp(np.outer((clock - clock[0]) / HOUR, speeds))
    set_back = terms * np.exp(-speeds)
    misfits = {
        region: _misfit(np.where(summer_shift(clock, region)[:, None], set_back, terms), levels)
        for region in REGIONS
    }
    best = min(misfits, key=misfits.__getitem__)
    return best if misfits[best] < CLEARLY_BETTER * _misfit(terms, levels) else None


def summer_shift(clock: Integers, region: str) -> Integers:
    """The seconds by which each reading of a local clock is ahead of standard time."""
    zone, first_noon = ZoneInfo(REGIONS[region]), datetime(1970, 1, 1, 12)
    days, day_of = np.unique((clock - CHANGE_HOUR * HOUR) // DAY, return_inverse=True)
    in_summer = np.array([bool(zone.dst(first_noon + timedelta(days=day))) for day in days.tolist()])
    return np.asarray(HOUR * in_summer[day_of], np.int64)


def _misfit(terms: Phasors, levels: Floats) -> float:
    basis = np.column_stack([np.ones(levels.size), terms.real, terms.imag])
    return float((levels - basis @ np.linalg.lstsq(basis.T @ basis, basis.T @ levels)[0]).std()) + 1e-3
