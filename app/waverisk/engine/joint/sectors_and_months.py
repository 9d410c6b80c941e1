"""Return levels by direction sector and by month, which agree with those of the whole record.

The parts share out the whole record's storms as the sectors of a study do (`predictive.sectors`). A part that
has the share s of the storms above a height passes it once in T years where the whole does so once in s·T.
Below the threshold of those storms, as in a calm month, a part has a Pareto tail of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import (
    YEAR,
    gaps_after,
    month_starts,
    months_of,
    observed_seconds,
    storm_peaks,
    usual_step,
)
from waverisk.engine.extremes.predictive.sectors import (
    SCORES,
    Part,
    PlacedStorms,
    part_shares,
    passing_storms,
)
from waverisk.engine.extremes.predictive.storm_sample import lowest_threshold
from waverisk.engine.joint.period import STORM_SEPARATION
from waverisk.engine.joint.storm_tail import StormTail, fit_storm_tail

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MIN_PART_STORMS = 10
ENOUGH_STORMS, ENOUGH_A_YEAR = 30, 2.0
QUANTILES = (0.99, 0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7, 0.5)
ALL_SEASONS_YEARS, SOUND_YEARS = 0.8, 8
FEWEST_MONTHS = 0.5  # a calendar month that was observed for less gets no levels
OBSERVED_MARGIN = 1.1


@dataclass(frozen=True)
class PartLevels:
    name: str
    share: float  # of the values
    mean: float | None
    maximum: float | None
    storms: int  # above the whole record's threshold
    levels: list[float | None]


class SharedStorms:
    """About ten storms a year of a series, with the return levels that all of them make together."""

    def __init__(
        self, times: Integers, heights: Floats, whole: Mapping[float, float], periods: Sequence[float]
    ) -> None:
        """`whole` gives return levels by period, closely enough to interpolate, and at each of `periods`."""
        self.times, self.heights, self.whole, self.periods = times, heights, whole, periods
        self.years = _all_seasons(times, "Heights")
        self.threshold = lowest_threshold(lambda level: heights[self._peaks(level)], heights, self.years)
        self.peaks = self._peaks(self.threshold)
        if self.peaks.size < MIN_PART_STORMS:
            raise InputError(f"The record has under {MIN_PART_STORMS} separate storms. Upload a longer one.")
        fitted_periods, fitted = floats(sorted(whole.items())).T
        # Short of the fitted periods, the storms are many enough to be counted.
        counted_periods = self.years / np.arange(self.peaks.size, 0, -1)
        short = counted_periods < 0.7 * fitted_periods[0]
        counted = np.minimum(np.sort(heights[self.peaks])[short], fitted[0])
        self._log_periods, self._levels = (
            np.log(np.r_[counted_periods[short], fitted_periods]),
            np.r_[counted, fitted],
        )

    def by_month(self) -> tuple[list[PartLevels], list[Caution]]:
        """From January. A month that was observed less often than the others is weighted up."""
        parts = [Part(name, season=(month, month)) for month, name in enumerate(MONTHS, start=1)]
        groups, observed = months_of(self.times) % 12, observed_months(self.times)
        found = self._parts(parts, np.zeros(self.times.size), groups, observed)
        return found, self._cautions("month", found, self.years)

    def by_sector(self, directions: Floats, count: int) -> tuple[list[PartLevels], list[Caution]]:
        """Clockwise from north. An unknown direction is NaN."""
        known, width = ~np.isnan(directions), 360 / count
        years = _all_seasons(self.times[known], "Directions")
        if known[self.peaks].sum() < MIN_PART_STORMS:
            raise InputError(f"Under {MIN_PART_STORMS} storms have a direction. Upload a longer record.")
        edges = [((index - 0.5) * width % 360, (index + 0.5) * width) for index in range(count)]
        parts = [Part(f"{start:.4g}° to {end:.4g}°", (start, end)) for start, end in edges]
        groups = np.where(known, sector_of(np.nan_to_num(directions), count), -1)
        found = self._parts(parts, directions, groups, np.full(count, years))
        cautions, lost = self._cautions("sector", found, years), self.heights[~known]
        if lost.size > 0.1 * known.sum() or lost.max(initial=0) > self.heights[known].max():
            message = (
                f"{lost.size:,} heights, the highest {lost.max():g} m, have no direction. How the storms "
                f"divide among the sectors rests on the other {years:.1f} years."
            )
            cautions.append(Caution("unknown_directions", message))
        return found, cautions

    def _peaks(self, threshold: float) -> Integers:
        return storm_peaks(self.times, self.heights, threshold, STORM_SEPARATION)

    def _parts(
        self, parts: Sequence[Part], directions: Floats, groups: Integers, years: Floats
    ) -> list[PartLevels]:
        """`groups` has the part of each value, or −1, and `years` the observed time of each part."""
        times, heights, at = self.times, self.heights, self.peaks
        storms = PlacedStorms(heights[at], directions[at], months_of(times[at]) % 12 + 1)
        passing = passing_storms(times, heights, directions, parts, self.threshold, STORM_SEPARATION)
        shares, placed, found = part_shares(storms, parts, passing), np.count_nonzero(groups >= 0), []
        for index, part in enumerate(parts):
            inside = np.flatnonzero(groups == index)
            own, levels = heights[inside], np.full(len(self.periods), np.nan)
            if own.size and years[index] >= FEWEST_MONTHS:
                levels = self._shared_levels(
                    np.minimum(shares[index] + np.log(years.mean() / years[index]), 0)
                )
                if np.isnan(levels).any() and (tail := part_tail(times[inside], own, years[index])):
                    low = np.minimum(tail.level(floats(self.periods)), min(self.threshold, self._levels[0]))
                    levels = np.where(np.isnan(levels) & (tail.rate * floats(self.periods) >= 1), low, levels)
            found.append(
                PartLevels(
                    name=part.name,
                    share=own.size / placed,
                    mean=float(own.mean()) if own.size else None,
                    maximum=float(own.max()) if own.size else None,
                    storms=passing[index].size,
                    levels=[None if np.isnan(level) else level for level in levels.tolist()],
                )
            )
        return found

    def _shared_levels(self, log_shares: Floats) -> Floats:
        """At the score z where λ exp(−z) s(z) = 1/T. NaN where that is below the threshold."""
        log_rate, rarity = np.log(self.peaks.size / self.years), np.maximum.accumulate(SCORES - log_shares)
        scores = np.interp(log_rate + np.log(self.periods), rarity, SCORES, left=np.nan)
        whole = [self.whole[period] for period in self.periods]
        return floats(np.minimum(np.interp(scores - log_rate, self._log_periods, self._levels), whole))

    def _cautions(self, kind: str, parts: Sequence[PartLevels], years: float) -> list[Caution]:
        cautions, period = [], self.periods[-1]
        if years < SOUND_YEARS:
            message = (
                f"In {years:.1f} years a {kind} can miss its severe storms by chance, so its return levels "
                "are rough. Use those of the whole record, or a longer record."
            )
            cautions.append(Caution("few_years_for_parts", message))
        passed = [
            f"{part.name} ({part.maximum:.2f} m against {level:.2f} m)"
            for part in parts
            if (level := part.levels[-1])
            and min(part.maximum or 0, self.whole[period]) > OBSERVED_MARGIN * level
        ]
        if passed and period >= 2 * years:
            message = (
                f"The record already holds a sea well above the {period:g}-year level of its {kind}: "
                f"{', '.join(passed)}. Use the level of the whole record for every {kind} that such storms "
                "can reach."
            )
            cautions.append(Caution("part_level_exceeded", message))
        return cautions


def _all_seasons(times: Integers, what: str) -> float:
    if (years := observed_years(times)) < ALL_SEASONS_YEARS:
        raise InputError(
            f"{what} were observed for only {years:.2g} years, and all the seasons are needed. Upload a "
            "longer record."
        )
    return years


def observed_years(times: Integers) -> float:
    """The intervals between the times, without the gaps."""
    if times.size < 2:
        return 0.0
    return float(observed_seconds(times, gaps_after(times, usual_step(times)), times[[0, -1]])[0]) / YEAR


def observed_months(times: Integers) -> Floats:
    """How many Januaries, Februaries and so on were observed, counting parts of them."""
    first, last = months_of(times[[0, -1]])
    months = np.arange(first, last + 2)
    edges = month_starts(months)
    shares = observed_seconds(times, gaps_after(times, usual_step(times)), edges) / np.diff(edges)
    return floats(np.bincount(months[:-1] % 12, shares, minlength=12))


def sector_of(directions: Floats, count: int) -> Integers:
    """From 0, clockwise. The first sector is centred on north, and each holds its anticlockwise edge."""
    return (np.floor(directions * count / 360 + 0.5) % count).astype(np.int64)


def part_tail(times: Integers, heights: Floats, years: float) -> StormTail | None:
    """Of the values that belong to one part, above its highest percentile that leaves enough storms.

    A storm counts in every part that it passes through, with the highest value that it has there.
    """
    if heights.size < MIN_PART_STORMS or years <= 0:
        return None
    best, chosen = np.empty(0), 0.0
    for threshold in np.quantile(heights, QUANTILES).tolist():
        peaks = heights[storm_peaks(times, heights, threshold + 1e-9, STORM_SEPARATION)]
        if peaks.size > best.size:
            best, chosen = peaks, threshold
        if best.size >= max(ENOUGH_STORMS, ENOUGH_A_YEAR * years):
            break
    return fit_storm_tail(best, chosen, years) if best.size >= MIN_PART_STORMS else None
