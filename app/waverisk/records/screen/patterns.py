"""Patterns that faulty instruments leave in any series: runs of one value, codes, ceilings and steps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers, floats

FEWEST_AT_CEILING = 4


def runs(flags: Flags) -> tuple[Integers, Integers]:
    """Where each run of true values starts, and the index after its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def equal_runs(values: NDArray[np.floating]) -> tuple[Integers, Integers]:
    """Where each run of two or more equal values starts, and the index after its end."""
    starts, ends = runs(values[1:] == values[:-1])
    return starts, ends + 1


def rows_of(starts: Integers, ends: Integers) -> Integers:
    """Every index of the runs."""
    sizes = ends - starts
    return np.asarray(np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes))


def is_code_like(values: Floats) -> Flags:
    """Whether each value is written as codes for missing data are: 9.99, -8.888, 99.9, 999 or 327.67."""
    codes = [
        float(f"{digit * whole}.{digit * decimals}")
        for digit in "98"
        for whole in range(1, 8)
        for decimals in range(5)
        if whole + decimals > 2 or (digit, whole) == ("9", 2)
    ]
    codes += [limit / 10**n for limit in (32767, 32768, 65535) for n in range(4)]
    ordered, sizes = np.sort(codes), np.abs(values)
    at = np.minimum(np.searchsorted(ordered, sizes * (1 - 1e-7)), ordered.size - 1)
    return np.asarray(np.abs(ordered[at] - sizes) <= 1e-7 * sizes)


def at_ceiling(values: Floats, tolerance: float = 0.0) -> Flags:
    """The values at which a saturated sensor piles up, or none.

    A natural tail thins out, so its highest value is no more frequent than those just below it. Values within
    `tolerance` of the highest count as equal to it.
    """
    top = values >= values.max() - tolerance
    count, none = int(top.sum()), np.zeros(values.size, bool)
    if count < FEWEST_AT_CEILING or count > values.size / 2:
        return none
    lower = values[~top]
    below = np.sort(np.partition(lower, -min(10 * count, lower.size))[-10 * count :])[::-1]
    # As many values as lie in each of the next steps down, by the values' own resolution.
    steps = np.diff(np.flatnonzero(np.diff(below, prepend=np.inf, append=-np.inf)))[:5]
    usual = max(steps.mean(), (below > below[0] - 5 * tolerance).sum() / 5)
    return top if count >= FEWEST_AT_CEILING * usual else none


@dataclass(frozen=True)
class Stretch:
    """A part of a series whose mean differs from that of the rest."""

    start: int
    end: int
    """The index after its last value."""
    shift: float
    """Its mean less that of the rest."""
    score: float
    """The shift in standard errors, for independent values of unit variance."""


def most_different_stretch(values: Floats, shortest: int = 1, share: float = 0.5) -> Stretch | None:
    """The stretch, of at most a `share` of the values, whose mean differs most significantly from the rest.

    The epidemic change-point statistic of Levin and Kline (1985): the shift times √(m(n − m)/n) for m of n
    values. Lengths are tried in steps of a quarter, and then each end of the best stretch is moved in turn.
    """
    count, longest = values.size, int(share * values.size)
    if longest < shortest:
        return None
    sums = np.r_[0, np.cumsum(values - values.mean())]

    def scores(totals: Floats, sizes: Integers | int) -> Floats:
        return floats(np.abs(totals) / np.sqrt(sizes * (count - sizes) / count))

    steps = 2 + int(np.log(longest / shortest) / np.log(1.25))
    sizes = np.unique(np.geomspace(shortest, longest, steps).round().astype(np.int64))
    strides = 1 + sizes // 16
    totals = [
        np.abs(sums[size::stride] - sums[:-size:stride]) for size, stride in zip(sizes, strides, strict=True)
    ]
    best = scores(floats([each.max() for each in totals]), sizes).argmax()
    start = int(totals[best].argmax() * strides[best])
    for _ in range(2):
        sizes = np.arange(shortest, min(longest, count - start) + 1)
        end = start + int(sizes[scores(sums[start + sizes] - sums[start], sizes).argmax()])
        sizes = np.arange(shortest, min(longest, end) + 1)
        start = end - int(sizes[scores(sums[end] - sums[end - sizes], sizes).argmax()])
    total, weight = float(sums[end] - sums[start]), (end - start) * (count - end + start) / count
    return Stretch(start, end, total / weight, abs(total) / weight**0.5)
