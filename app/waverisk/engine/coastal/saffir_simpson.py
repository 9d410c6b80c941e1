"""Hurricane categories, and wind speed by return period: Tsimopoulou (2010), section 2.3.2.

Wind speeds are one-minute means at 10 m.
"""

import bisect
import math
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError

LOWEST_SPEEDS = (33.0, 43.0, 50.0, 59.0, 70.0)  # Table 2.1, categories 1 to 5
HIGHEST_SPEEDS = (42.0, 49.0, 58.0, 69.0)  # category 5 has none
PHYSICAL_LIMIT = 113.0  # 20 % above hurricane Camille


def category(wind_speed: float) -> int:
    """0 below hurricane force. The scale is in whole m/s, so the speed is rounded."""
    return bisect.bisect_right(LOWEST_SPEEDS, wind_speed + 0.5)


@dataclass(frozen=True)
class WindCurve:
    """u = intercept + slope·ln T."""

    intercept: float
    slope: float

    def speed(self, return_period_years: float) -> float:
        return self.intercept + self.slope * math.log(return_period_years)


def fit_wind_curve(return_periods_years: Floats, speeds: Floats) -> WindCurve:
    """Least squares of the speeds, in m/s, on the logarithm of their return periods."""
    order = np.argsort(speeds)
    logs = np.log(return_periods_years[order])
    if len(speeds) < 2 or np.diff(logs).min() < 1e-6 or np.diff(speeds[order]).min() <= 0:
        raise InputError(
            "Give at least two categories with a wind speed, each once, the stronger with the longer "
            "return period.",
            pointer="/categories",
        )
    slope, intercept = np.polyfit(logs, speeds[order], 1)
    return WindCurve(float(intercept), float(slope))
