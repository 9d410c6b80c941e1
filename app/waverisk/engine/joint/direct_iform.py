"""Contours straight from a record, with no joint model (Derbanne and de Hauteclocque 2019).

The record is projected on many directions. In each, the storm peaks give a return level, which bounds a
half-plane, and the contour is the intersection of those. So each tangent is crossed by one storm in a
return period; far more storms fall outside the whole curve. The paper was not read.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.peaks import storm_peaks
from waverisk.engine.joint.period import HIGH_SEA_QUANTILE, MIN_STORMS, STORM_SEPARATION
from waverisk.engine.joint.polygons import intersect_half_planes, subdivide, unit_circle
from waverisk.engine.joint.storm_tail import StormTail, fit_storm_tail

NORMALS = unit_circle(72)
EDGE_POINTS = 100
# A record of under four years gives too few storms above its 99th percentile, so more of it is taken.
TAIL_YEARS, MAX_TAIL_SHARE = 0.04, 0.08


@dataclass(frozen=True)
class Projections:
    """The tails of a record in the plane of Hs and a power of the second variable, both standardised."""

    power: int  # 2 for a period, because a limit of steepness is a straight line in (Hs, T²)
    centre: Floats
    spread: Floats
    least: Floats  # the contour stays above these values
    tails: list[StormTail]  # one for each of NORMALS

    def contour(self, return_period_years: float, top: float, partners: Sequence[float]) -> Floats:
        """Rows of Hs and the second variable. Its highest Hs is `top`, reached at each of `partners`.

        Each direction has a fit of its own, and without this rule the lowest of them would cut off the top.
        """
        points = self._standardised(floats([(top, second) for second in partners]))
        fitted = [tail.level(return_period_years) for tail in self.tails]
        levels = np.maximum(fitted, (NORMALS @ points.T).max(axis=1) + 1e-12)
        levels[0] = points[0, 0]
        polygon = intersect_half_planes(
            np.r_[NORMALS, -np.eye(2)], np.r_[levels, -self._standardised(self.least)]
        )
        if len(polygon) < 3 or np.ptp(polygon, axis=0).min() < 1e-6:
            raise _no_scatter()
        values = np.maximum(self.centre + self.spread * subdivide(polygon, EDGE_POINTS), 0)
        return floats(values ** [1, 1 / self.power])

    def _standardised(self, point: Floats) -> Floats:
        return floats((point ** [1, self.power] - self.centre) / self.spread)


def project(times: Integers, heights: Floats, second: Floats, years: float, *, power: int) -> Projections:
    """From a series without missing values, observed for `years`."""
    plane = np.stack([heights, second**power])
    centre, spread = np.median(plane, axis=1), plane.std(axis=1)
    if not (spread > 1e-6 * np.abs(centre)).all():
        raise _no_scatter()
    plane = (plane - centre[:, None]) / spread[:, None]
    share = float(np.clip(TAIL_YEARS / years, 1 - HIGH_SEA_QUANTILE, MAX_TAIL_SHARE))
    tails = [_tail(times, normal @ plane, share, years) for normal in NORMALS]
    return Projections(power, centre, spread, floats([0, second.min() / 2]), tails)


def _tail(times: Integers, values: Floats, share: float, years: float) -> StormTail:
    count = int(share * values.size) + 1
    # A rough threshold from a few of the values saves selecting among them all.
    few = values[:: 1 + values.size // 4000]
    rank = int((1 - 3 * share) * few.size)
    high = np.flatnonzero(values >= np.partition(few, rank)[rank])
    if high.size < count:
        high = np.arange(values.size)
    values = values[high]
    threshold = float(np.partition(values, -count)[-count])
    peaks = values[storm_peaks(times[high], values, threshold + 1e-9, STORM_SEPARATION)]
    if peaks.size < MIN_STORMS // 2:  # the values end at a bound, as those of a flat calm do
        return StormTail(float(values.max()), 0.0, 0.0, 1.0)
    return fit_storm_tail(peaks, threshold, years)


def _no_scatter() -> InputError:
    return InputError(
        "The height or the second variable hardly varies, so there is no contour. Check their columns.",
        code="no_contour",
        pointer="/files",
    )
