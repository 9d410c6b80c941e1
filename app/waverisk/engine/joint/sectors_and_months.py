"""Return levels of the parts of a record, such as direction sectors or months, that agree with the whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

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
from waverisk.engine.joint.period import HIGH_SEA_QUANTILE, STORM_SEPARATION
from waverisk.engine.joint.storm_tail import StormTail, fit_storm_tail

MIN_PART_STORMS = 10
ENOUGH_STORMS, ENOUGH_A_YEAR = 30, 2.0
QUANTILES = (0.99, 0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7, 0.5)
MAX_STRETCH = 10.0
ALL_SEASONS_YEARS, SOUND_YEARS = 0.8, 8
OBSERVED_MARGIN = 1.1


@dataclass(frozen=True)
class Part:
    share: float
    mean: float | None
    maximum: float | None
    storms: int
    levels: list[float | None]


def by_month(times: Integers, heights: Floats, whole: Mapping[float, float]) -> list[Part]:
    """From January. `whole` gives the return level of the whole record for each return period."""
    return _parts(times, heights, months_of(times) % 12, observed_months(times), whole)


def by_sector(
    times: Integers, heights: Floats, directions: Floats, count: int, whole: Mapping[float, float]
) -> tuple[list[Part], list[Caution]]:
    """Clockwise from north. An unknown direction is NaN."""
    known = ~np.isnan(directions)
    years, lost, cautions = observed_years(times[known]), heights[~known], []
    if years < ALL_SEASONS_YEARS:
        raise InputError(
            f"Directions were observed for only {years:.2g} years, and sectors need all the seasons. Upload "
            "a longer record."
        )
    times, heights = times[known], heights[known]
    if lost.size > 0.1 * heights.size or lost.max(initial=0) > heights.max():
        message = (
            f"{lost.size:,} heights, the highest {lost.max():g} m, have no direction. How the storms divide "
            f"among the sectors rests on the other {years:.1f} years."
        )
        cautions.append(Caution("unknown_directions", message))
    return _parts(times, heights, sector_of(directions[known], count), np.full(count, years), whole), cautions


def _parts(
    times: Integers, heights: Floats, groups: Integers, years: Floats, whole: Mapping[float, float]
) -> list[Part]:
    members = [np.flatnonzero(groups == group) for group in range(years.size)]
    tails = [
        part_tail(times[at], heights[at], span) for at, span in zip(members, years.tolist(), strict=True)
    ]
    fitted = np.array([tail is not None for tail in tails])
    share = float(fitted[groups[heights >= np.quantile(heights, HIGH_SEA_QUANTILE)]].mean())
    levels = consistent_levels(tails, list(whole), list(whole.values()), share)
    return [
        Part(
            share=at.size / heights.size,
            mean=float(heights[at].mean()) if at.size else None,
            maximum=float(heights[at].max()) if at.size else None,
            storms=round(tail.rate * span) if tail else 0,
            levels=[None if np.isnan(level) else level for level in row],
        )
        for at, tail, span, row in zip(members, tails, years.tolist(), levels.tolist(), strict=True)
    ]


def part_cautions(
    kind: str, parts: Mapping[str, Part], whole: Mapping[float, float], years: float
) -> list[Caution]:
    """`kind` is "sector" or "month". The parts go by name, and the periods of `whole` rise."""
    if not any(part.storms for part in parts.values()):
        return []
    cautions, period = [], list(whole)[-1]
    if years < SOUND_YEARS:
        message = (
            f"In {years:.1f} years a {kind} can miss its severe storms by chance, so its return levels may "
            "be far too low. Use those of the whole record, or a longer record."
        )
        cautions.append(Caution("few_years_for_parts", message))
    elif period > 2 * years:
        message = (
            "Levels by sector or month that go well beyond the length of the record tend to be too low, most "
            "of all where tropical cyclones come. Do not design a permanent structure to them alone."
        )
        cautions.append(Caution("parts_extrapolated", message))
    passed = [
        f"{name} ({part.maximum:.2f} m against {level:.2f} m)"
        for name, part in parts.items()
        if (level := part.levels[-1]) and min(part.maximum or 0, whole[period]) > OBSERVED_MARGIN * level
    ]
    if passed and period >= 2 * years:
        message = (
            f"The record already holds a sea well above the {period:g}-year level of its {kind}: "
            f"{', '.join(passed)}. Such rare storms could also come in a {kind} that has seen none. Use the "
            f"level of the whole record for every {kind} that they can reach."
        )
        cautions.append(Caution("part_level_exceeded", message))
    return cautions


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


def consistent_levels(
    tails: Sequence[StormTail | None],
    return_periods_years: Sequence[float],
    whole: Sequence[float],
    share: float = 1.0,
) -> Floats:
    """A row for each part and a column for each return period; NaN where a part has too few storms.

    Fitted apart, the parts can contradict the whole record's levels. Two rules prevent that: no part is above
    the whole, and together the parts pass the whole's level at least once in its return period. For the
    second, all excesses over the thresholds are stretched by one factor where that is needed. Parts without
    a tail keep their storms: the others answer only for their own `share` of the record's high seas.
    """
    levels = np.full((len(tails), len(whole)), np.nan)
    fitted = {row: tail for row, tail in enumerate(tails) if tail}
    for column, (period, level) in enumerate(zip(return_periods_years, whole, strict=True)):
        stretch = _stretch(list(fitted.values()), share / period, level)
        for row, tail in fitted.items():
            if tail.rate * period >= 1:
                levels[row, column] = min(replace(tail, scale=stretch * tail.scale).level(period), level)
    # The factor may fall as the return period grows, but a level must not.
    order = np.argsort(return_periods_years)
    levels[:, order] = np.fmax.accumulate(levels[:, order], axis=1)
    return levels


def _stretch(tails: Sequence[StormTail], rate: float, level: float) -> float:
    def surplus(factor: float) -> float:
        return sum(replace(t, scale=factor * t.scale).yearly_rate(level) for t in tails) - rate

    if surplus(1) >= 0:
        return 1.0
    return MAX_STRETCH if surplus(MAX_STRETCH) <= 0 else optimize.brentq(surplus, 1, MAX_STRETCH, xtol=1e-9)
