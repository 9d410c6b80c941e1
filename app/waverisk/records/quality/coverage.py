"""When the sea was observed: gaps, coverage by year and by season, and an outline for plots."""

import calendar
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes import peaks
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR

MAX_GAPS_LISTED = 100
OUTLINE_BINS = 1500
STORMY_QUANTILE = 0.98
SEASONAL_BIAS = 0.07
COARSE_STEP, LONGEST_STEP = 6 * HOUR, 2 * DAY
LOW_COVERAGE = 0.5
YEARS_TOLERANCE = 1.2
LONGEST_STORM = 15 * DAY
FEWEST_STORMS = 4


@dataclass(frozen=True)
class RecordGap:
    start: str
    """The last time before the gap."""
    end: str
    """The first time after it."""
    days: float
    """Its length."""


@dataclass(frozen=True)
class YearCoverage:
    year: int
    """The calendar year in which it starts."""
    coverage: float
    """The share of the year that was observed, 0 to 1."""
    valid: int
    """The number of its usable heights."""
    maximum: float | None
    """The highest of them, in metres; null if there is none."""


@dataclass(frozen=True)
class RecordOutline:
    """The record in at most 1,500 equal bins of time, enough to plot it."""

    times: list[float]
    """The middle of each bin, in decimal years."""
    maxima: list[float | None]
    """The highest value in each bin; null in gaps."""


def iso(time: int) -> str:
    return f"{np.datetime64(int(time), 's')}Z"


class Coverage:
    def __init__(self, times: Integers, heights: Floats) -> None:
        self._times, self._heights = times, heights
        self.step = peaks.usual_step(times)
        self.gaps = peaks.gaps_after(times, self.step)
        self.years = float(self._observed(times[[0, -1]])[0]) / YEAR
        self.span = float(times[-1] - times[0]) / YEAR

    @cached_property
    def storms_only(self) -> bool:
        """Whether the gaps are calm seas that were left out, rather than times without a measurement."""
        stretches = self.gaps.size + 1
        if stretches < FEWEST_STORMS or self.years > 0.9 * self.span:
            return False
        lowest, low, median = np.quantile(self._heights, [0, 0.3, 0.5])
        if lowest > 0.5 * median and np.median(self._heights[np.r_[self.gaps, self.gaps + 1]]) <= low:
            return True  # each stretch starts and ends near a level that no value is below
        return self.years < 0.5 * LOW_COVERAGE * self.span and self.years * YEAR < LONGEST_STORM * stretches

    def _observed(self, edges: Integers) -> Floats:
        return peaks.observed_seconds(self._times, self.gaps, edges)

    def _maxima(self, edges: Integers) -> list[float | None]:
        bounds = np.searchsorted(self._times, edges)
        filled = np.diff(bounds) > 0
        values = iter(np.maximum.reduceat(self._heights, bounds[:-1][filled]).tolist())
        return [next(values) if has_values else None for has_values in filled.tolist()]

    def longest_gaps(self) -> list[RecordGap]:
        starts, ends = self._times[self.gaps], self._times[self.gaps + 1]
        return [
            RecordGap(iso(starts[n]), iso(ends[n]), float(ends[n] - starts[n]) / DAY)
            for n in np.sort(np.argsort(starts - ends, kind="stable")[:MAX_GAPS_LISTED])
        ]

    def by_year(self, start_month: int) -> list[YearCoverage]:
        years, edges = peaks.year_edges(self._times, start_month)
        shares = self._observed(edges) / np.diff(edges)
        counts = np.diff(np.searchsorted(self._times, edges))
        rows = zip(years.tolist(), shares.tolist(), counts.tolist(), self._maxima(edges), strict=True)
        return [YearCoverage(*row) for row in rows]

    def outline(self) -> RecordOutline:
        first, span = int(self._times[0]), int(self._times[-1] - self._times[0]) + 1
        # A bin is never shorter than two steps, so that only a real gap leaves it empty.
        width = max(-(-span // OUTLINE_BINS), int(2 * self.step))
        edges = first + width * np.arange(-(-span // width) + 1)
        return RecordOutline(
            np.round(peaks.decimal_years(edges[:-1] + width // 2), 6).tolist(), self._maxima(edges)
        )

    def warnings(self, given_years: float | None, *, are_maxima: bool = False) -> list[Caution]:
        span, found = self.span, self._check_years(given_years) if given_years else []
        if span > 0.95:
            found += [
                *([] if self.storms_only and given_years else self._seasons(given_years)),
                *self._steps(),
            ]
        elif not (self.storms_only and given_years):
            message = (
                f"The record spans {span * 365.25:.1f} days, so its storm rate is that of a season, not of "
                "a year."
            )
            found.append(Caution("short_record", message))
        if (self.years < LOW_COVERAGE * span or self.storms_only) and not given_years:
            message = (
                f"Only {self.years:.3g} of the {span:.4g} years spanned were observed, and the storm rate "
                "rests on those. If the file holds storms only, set years to the time that they were "
                "picked from."
            )
            found.append(Caution("low_coverage", message, "critical" if self.storms_only else "caution"))
        if self.step > COARSE_STEP:
            message = (
                f"Values are {self.step / HOUR:g} hours apart. Unless each is a maximum, storm peaks are "
                "missed."
            )
            misses_storms = self.step > LONGEST_STEP and not are_maxima
            found.append(Caution("coarse_step", message, "critical" if misses_storms else "caution"))
        return found

    def _check_years(self, given: float) -> list[Caution]:
        """A file of storms, or of the stormy season, stands for about its span; others for what they hold."""
        lowest = highest = self.years
        if self.storms_only:
            # The first and the last storm lie well inside the time that they were picked from.
            lowest, highest = self.span, self.span * (1 + 4 / self.gaps.size) + 1
        elif self.span > 0.95 and self._unseen(self._by_month()[2]).any():
            highest = self.span + 1
        if lowest / YEARS_TOLERANCE <= given <= highest * YEARS_TOLERANCE or not self.years:
            return []
        remedy = "Set years to the time that the storms were picked from"
        message = (
            f"years is {given:g}, but the series spans {self.span:.3g} years and has values for "
            f"{self.years:.3g} of them. The storm rate is per the {given:g} years. "
            f"{remedy if self.storms_only else 'Leave out years to use the observed time'}."
        )
        return [Caution("years_differ", message, "critical")]

    def _by_month(self) -> tuple[Integers, Integers, Floats]:
        """The edges of the months, their places in the year, and the seconds observed in each place."""
        first, last = peaks.months_of(self._times[[0, -1]])
        months = np.arange(first, last + 2)
        edges, of_year = peaks.month_starts(months), months[:-1] % 12
        return edges, of_year, floats(np.bincount(of_year, self._observed(edges), 12))

    @staticmethod
    def _unseen(observed: Floats) -> Flags:
        return np.asarray(observed < 0.02 * observed.max())

    def _seasons(self, given_years: float | None) -> list[Caution]:
        """Compare the rate of high values as observed with what even cover of the seasons would give."""
        edges, of_year, observed = self._by_month()
        if not observed.any() or self.step > 7 * DAY:
            return []
        level = np.quantile(self._heights[:: 1 + self._heights.size // 20_000], STORMY_QUANTILE)
        bounds = np.searchsorted(self._times, edges)
        high = np.diff(np.searchsorted(np.flatnonzero(self._heights > level), bounds))
        stormy = np.bincount(of_year, high, 12) / np.maximum(np.bincount(of_year, np.diff(bounds), 12), 1)
        if (unseen := self._unseen(observed)).any():
            names = ", ".join(calendar.month_name[int(month) + 1] for month in np.flatnonzero(unseen))
            message = f"There are next to no values in {names}, so the storms of that season are missing."
            found = [Caution("seasonal_gaps", message)]
            beside = ~unseen & (np.roll(unseen, 1) | np.roll(unseen, -1))
            if unseen.sum() > 1 and stormy[beside].max() > 1.5 * stormy[~unseen].mean() and not given_years:
                message = (
                    "A stormy month borders on the missing ones, so the worst storms may be missing. If "
                    "there are none then, as on a frozen sea, set years to the record's length."
                )
                found.append(Caution("season_missing", message, "critical"))
            return found
        if not stormy.any():
            return []
        bias = float(np.average(stormy, weights=observed) / stormy.mean()) - 1
        if abs(bias) < SEASONAL_BIAS:
            return []
        season, wrong = ("stormy", "low") if bias < 0 else ("calm", "high")
        message = (
            f"Gaps fall mostly in the {season} season, which makes the storm rate about {abs(bias):.0%} too "
            f"{wrong}. The stormiest month is {calendar.month_name[int(np.argmax(stormy)) + 1]}."
        )
        return [Caution("seasonal_gaps", message)]

    def _steps(self) -> list[Caution]:
        """Sparser values catch lower peaks, which looks like a trend."""
        years, edges = peaks.year_edges(self._times)
        bounds = np.searchsorted(self._times, edges)
        steps = {
            int(years[n]): peaks.usual_step(self._times[bounds[n] : bounds[n + 1]][:500])
            for n in np.flatnonzero(np.diff(bounds) > 100)[:: 1 + years.size // 200]
        }
        coarse, fine = (
            max(steps, key=steps.__getitem__, default=0),
            min(steps, key=steps.__getitem__, default=0),
        )
        if not steps or steps[coarse] < 2 * max(steps[fine], HOUR):
            return []
        message = (
            f"Values are {steps[coarse] / HOUR:g} hours apart in {coarse} and {steps[fine] / HOUR:.3g} in "
            f"{fine}. Sparser values catch lower storm peaks."
        )
        found = [Caution("step_changes", message)]
        # Where the usual step is coarse too, the record is warned of that already.
        if self.step <= COARSE_STEP and np.mean(np.array([*steps.values()]) > COARSE_STEP) > 0.2:
            message = (
                "In over a fifth of the years the values are over 6 hours apart, so storm peaks are missed."
            )
            found.append(Caution("coarse_step", message))
        return found
