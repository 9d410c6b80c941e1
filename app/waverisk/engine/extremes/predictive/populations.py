"""Storms split by direction or season, and separate populations joined into one lifetime maximum."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive, RecordedMaximum

MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


@dataclass(frozen=True)
class CombinedMaximum(RecordedMaximum):
    """The largest of independent populations. A bias is one factor on them all."""

    parts: Sequence[Predictive]
    bias_cov: float = 0.0

    @np.errstate(divide="ignore")
    def as_recorded(self, heights: Floats) -> Floats:
        return floats(-np.expm1(sum(np.log1p(-part.as_recorded(heights)) for part in self.parts)))

    @cached_property
    def typical_maximum(self) -> tuple[float, float]:
        return max(part.typical_maximum for part in self.parts)


def in_sector(directions: Floats, start: float, end: float) -> Flags:
    """Clockwise from `start`, which belongs to it, to `end`, which does not. Equal ends span all."""
    return (directions - start) % 360 < ((end - start) % 360 or 360)


def in_season(months: Integers, first: int, last: int) -> Flags:
    return (months - first) % 12 <= (last - first) % 12


def months_of_years(times: Floats) -> Integers:
    """The month, from 1, of each decimal year."""
    years = np.floor(times)
    leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    days = (times - years) * (365 + leap) + 1e-4  # rounding must not move a midnight into the day before
    return np.asarray(np.searchsorted(MONTH_STARTS, days - (leap & (days >= 59)), side="right"), np.int64)
