"""Values that cannot belong to a sample, such as a missing year stored as 0 or 999, and their effect.

The rules use no fitted distribution, because a fit stretches to take in such values and then hides them.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import FEWEST_VALUES

FALSE_ALARM = 1e-3  # for a low value, in a normal sample
CODE_GAP = 2.0  # a high code lies this many times as far above the median as the next value
HIGH_GAP = 10.0  # and any other high value this many times
RATIO_GAP = 4.0  # in logarithms: the gap above a low value, over the rise from there to the median
MOST_TESTED = 200  # at either end

_CODE = re.compile(r"0|-1|-9|-?9\.?9+(\.9+)?|-?3276[78]|65535")


@dataclass(frozen=True)
class Outliers:
    """Flags in the order of the values."""

    low: Flags
    high: Flags

    @property
    def kept(self) -> Flags:
        return ~(self.low | self.high)


def find_outliers(values: Floats, *, threshold: float | None = None) -> Outliers:
    """Values above a positive threshold can only be too high."""
    above_threshold = threshold is not None and threshold > 0
    ordered = np.sort(values)
    high = _count_high(ordered)
    rest = ordered[: len(ordered) - high]
    low = 0
    if not above_threshold:
        low = _count_low_codes(rest)
        low += max(_count_low(rest[low:]), _count_low_by_ratio(rest[low:]))
    if len(rest) - low < 3:
        return Outliers(np.zeros(len(values), dtype=bool), np.zeros(len(values), dtype=bool))
    return Outliers(values < rest[low], values > rest[-1])


def outlier_cautions(
    values: Floats, answer_without: Callable[[Flags], str], *, threshold: float | None = None
) -> Iterator[Caution]:
    """`answer_without` gets the flags of the values to keep, and completes "Without them, ...".

    It is called only if there are outliers, and may refuse.
    """
    found = find_outliers(values, threshold=threshold)
    if found.kept.all():
        return
    try:
        answer = answer_without(found.kept)
    except InputError:
        answer = "too little is left to fit"
    others = f"the other values, which run from {values[found.kept].min():g} to {values[found.kept].max():g}"
    without = f"Without {'it' if (~found.kept).sum() == 1 else 'all such values'}, {answer}."
    if found.low.any():
        yield Caution(
            "outlying_minimum",
            f"{_listed(values[found.low])} far below {others}. A missing or partly observed year stored as a "
            f"number does this, and distorts the upper tail too. {without} Remove what is no true extreme.",
        )
    if found.high.any():
        yield Caution(
            "outlying_maximum",
            f"{_listed(values[found.high])} far above {others}. That can be a rare kind of storm, a "
            f"missing-value code or another unit. {without} Remove or correct what is no true extreme.",
        )


def _listed(values: Floats) -> str:
    distinct = np.unique(values)
    shown = ", ".join(f"{value:g}" for value in distinct[:5]) + (" and others" if len(distinct) > 5 else "")
    return f"The value {shown} lies" if len(values) == 1 else f"{len(values)} values ({shown}) lie"


def _is_code(value: float) -> bool:
    return bool(_CODE.fullmatch(f"{value + 0.0:.7g}"))


def _count_high(ordered: Floats) -> int:
    """The most values at the top that a wide gap parts from the others."""
    distinct, first = np.unique(ordered, return_index=True)
    count, codes = 0, True
    for index in range(len(distinct) - 1, max(2, len(distinct) - 1 - MOST_TESTED), -1):
        below = int(first[index])
        codes = codes and _is_code(distinct[index])
        if below < FEWEST_VALUES or (2 * below < len(ordered) and not codes):
            break
        # Among few values the largest may lie close to the median by chance, so measure from the lowest.
        base = ordered[below // 2 if below >= 20 else 0]
        reach = max(distinct[index - 1] - base, distinct[index - 1] - distinct[index - 3])
        wide_gap = distinct[index] - base > (CODE_GAP if codes else HIGH_GAP) * reach
        # 9.99 may lie among true heights, but a true maximum seldom recurs.
        repeated_code = codes and len(ordered) - below > 1 and distinct[index] == 9.99
        if (wide_gap and distinct[index] > 1.5 * distinct[index - 1]) or repeated_code:
            count = len(ordered) - below
    return count


def _count_low_codes(ordered: Floats) -> int:
    """Zeros and negative codes, where all else is positive and keeps well clear of zero."""
    count = int(np.searchsorted(ordered, 0, side="right"))
    positive = np.unique(ordered[count:])
    if not count or len(positive) < 3 or not all(map(_is_code, np.unique(ordered[:count]))):
        return 0
    clearance = max(2.5 * np.diff(positive).min(), 0.15 * np.median(ordered[count:]))
    return count if positive[0] - ordered[count - 1] > clearance else 0


def _count_low_by_ratio(ordered: Floats) -> int:
    """The most values under half of the next one, where the others keep well clear of zero.

    A year that was observed in summer only, or a slipped decimal point, is plain on a logarithmic scale even
    in a short or skewed sample.
    """
    if len(ordered) <= FEWEST_VALUES or ordered[0] <= 0:
        return 0
    most = min(int(0.4 * len(ordered)), len(ordered) - FEWEST_VALUES)
    for count in 1 + np.flatnonzero(2 * ordered[:most] < ordered[1 : most + 1])[::-1]:
        logs = np.log(ordered[count:])
        if logs[0] - np.log(ordered[count - 1]) > RATIO_GAP * (np.median(logs) - logs[0]):
            return int(count)
    return 0


def _count_low(ordered: Floats) -> int:
    """The most values at the bottom that fail a one-sided Grubbs test against the values above them.

    Testing from the inside out keeps several outliers from masking one another (Rosner 1983). The spread is
    that of the lower half alone, because extremes are skewed towards high values.
    """
    size = len(ordered)
    steps = np.diff(ordered)
    counts = 1 + np.flatnonzero(steps[: min(int(0.4 * size), size - FEWEST_VALUES)] > 0)
    finest = steps[steps > 0].min(initial=np.inf)
    for count in np.sort(counts[np.argsort(-steps[counts - 1])[:5]])[::-1]:
        rest = ordered[count:]
        median, half = np.median(rest), len(rest) // 2
        spread = max(np.sqrt(np.mean((rest[:half] - median) ** 2)), rest.std() / 2, finest)
        limit = -special.stdtrit(max(half, 3), FALSE_ALARM / size)
        if median - ordered[count - 1] > limit * spread and steps[count - 1] > 2 * spread:
            return int(count)
    return 0
