"""The wave period that goes with a significant height, from the storm peaks of a record."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR, storm_peaks
from waverisk.engine.seastate.waves import period_at_steepness, steepness_of

HIGH_SEA_QUANTILE = 0.99
LOWER_QUANTILES = (0.98, 0.96, 0.92)
STORM_SEPARATION = 48 * HOUR
BAND_SCORE = 1.645  # the band holds 90 % of storms
MIN_STORMS, ENOUGH_STORMS = 8, 20
# A steeper slope is noise: at 1 the period would grow twice as fast as at constant steepness.
MAX_EXPONENT = 1.0


@dataclass(frozen=True)
class PowerLaw:
    """ln T = ln a + b ln Hs + s ε at storm peaks, with ε standard normal, Hs in metres and T in seconds."""

    coefficient: float  # a
    exponent: float  # b
    log_std: float  # s
    exponent_error: float  # the standard error of b
    typical_height: float  # the geometric mean of the peaks, where the line is best known
    storms: int
    steepest: float  # the largest 2π Hs/(g T²) among the record's high seas

    def period(self, height: Numbers, score: float = 0.0) -> Floats:
        """The median period, or the one that lies `score` deviations above it."""
        return floats(self.coefficient * floats(height) ** self.exponent * np.exp(score * self.log_std))

    def cautions(self, heights: Iterable[float]) -> list[Caution]:
        """At most one of each kind, for all the heights of a result."""
        asked = np.sort([height for height in heights if height > 0])
        found = []
        steep = asked[steepness_of(asked, self.period(asked)) > self.steepest]
        if steep.size:
            ends = np.unique(steep[[0, -1]]).tolist()
            checks = " and ".join(
                f"{height:.2f} m with {float(period_at_steepness(height, self.steepest)):.1f} s instead of "
                f"{float(self.period(height)):.1f} s"
                for height in ends
            )
            message = (
                f"{'From' if len(ends) > 1 else 'At'} a significant height of {ends[0]:.2f} m, the fitted "
                "period makes a sea that is steeper than any high sea of the record "
                f"(1/{1 / self.steepest:.1f}). Also check the longer period that keeps to that steepness: "
                f"{checks}."
            )
            found.append(Caution("steeper_than_record", message))
        if asked.size:
            error = self.exponent_error * abs(np.log(asked[-1] / self.typical_height))
            if error > max(self.log_std, 0.05):
                message = (
                    f"The {self.storms} storms fix the period at {asked[-1]:.2f} m only to within about "
                    f"{100 * error:.0f} %, which its band does not include. Check a wider range of periods."
                )
                found.append(Caution("period_uncertain", message))
        return found


def fit_power_law(heights: Floats, periods: Floats, times: Integers | None = None) -> PowerLaw | None:
    """Least squares of ln T on ln Hs, or None where too few storms have a period.

    With `times` the values are a series, whose storms are the spells above its 99th percentile that lie
    48 hours apart; a short record takes a lower percentile, to find 20 storms. Without `times`, every value
    is a storm peak. A missing period is NaN.
    """
    known = (periods > 0) & (heights > 0)
    if times is None:
        high = peaks = np.flatnonzero(known)
    else:
        for quantile in (HIGH_SEA_QUANTILE, *LOWER_QUANTILES):
            threshold = float(np.quantile(heights, quantile))
            peaks = storm_peaks(times, heights, threshold, STORM_SEPARATION)
            peaks = peaks[known[peaks]]
            if peaks.size >= ENOUGH_STORMS:
                break
        high = np.flatnonzero(known & (heights > threshold))
    if peaks.size < MIN_STORMS:
        return None
    x, y = np.log(heights[peaks]), np.log(floats(periods[peaks]))
    centred = x - x.mean()
    spread = float(centred @ centred)
    if spread < 1e-9:
        return None
    exponent = float(np.clip(centred @ y / spread, -MAX_EXPONENT, MAX_EXPONENT))
    residuals = y - y.mean() - exponent * centred
    log_std = float(np.sqrt(residuals @ residuals / (peaks.size - 2)))
    return PowerLaw(
        coefficient=float(np.exp(y.mean() - exponent * x.mean())),
        exponent=exponent,
        log_std=log_std,
        exponent_error=log_std / spread**0.5,
        typical_height=float(np.exp(x.mean())),
        storms=peaks.size,
        steepest=float(steepness_of(heights[high], floats(periods[high])).max()),
    )
