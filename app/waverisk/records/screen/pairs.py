"""The screen of paired values, such as the wave height and the surge of each high water."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import CAUTION_CHANGE, Caution, graded
from waverisk.records.screen import sample_patterns as patterns
from waverisk.records.screen.samples import code_caution

NAMES = ("first", "second")
FILLED_SHARE = 0.02  # fewer equal values do not matter, unless they are the highest
LEAST_CHI = 0.2  # a change of the dependence is measured against at least this


@np.errstate(all="ignore")
def screen_pairs(pairs: Floats, quantile: float) -> tuple[Flags, list[Caution]]:
    """The pairs to keep, of two rows of values. `quantile` is where the tails of both start."""
    found = [patterns.find_codes(row) for row in pairs]
    # One pair of many is no loss, so a value that may be a code goes too.
    codes = np.array([certain | possible for certain, possible in found])
    kept = ~(codes[0] | codes[1])
    warnings = [code_caution(np.where(codes[0], pairs[0], pairs[1])[~kept], "pairs")] if codes.any() else []
    pairs = pairs[:, kept]
    if kept.any() and np.ptp(pairs, axis=1).all():
        warnings += list(_unpaired(pairs)) or list(_fillers(pairs, quantile)) or list(_other_units(pairs))
    return kept, warnings


def _unpaired(pairs: Floats) -> Iterator[Caution]:
    """In order of the first values, the second never fall, or never rise."""
    first, second = pairs
    monotone = any(patterns.is_sorted(second[np.lexsort((sign * second, first))]) for sign in (1, -1))
    if monotone and min(np.unique(row).size for row in pairs) >= 10:
        cause = "Both lists are sorted" if patterns.is_sorted(first) else "One list follows from the other"
        yield Caution(
            "values_not_paired",
            f"{cause}, so the dependence is complete whatever the events were. Give the two values that were "
            "observed in each event, at the same place in both lists.",
        )


def _fillers(pairs: Floats, quantile: float) -> Iterator[Caution]:
    piles = np.array([_pile(row) for row in pairs])
    together = piles.all(axis=0).sum() > 0.9 * piles.any(axis=0).sum()
    for name, row, pile in zip(NAMES, pairs, piles, strict=True):
        # Rain, and a surge that is cut off at zero, truly pile up at their lowest value.
        if not pile.any() or (row[pile][0] == row.min() and not together):
            continue
        value, others = row[pile][0], pairs[:, ~(piles.any(axis=0) if together else pile)]
        finding = f"{pile.sum():,} of the {name} values are exactly {value:g}"
        if value == row.max():
            message = (
                f"{finding} and none is higher, so their tail is cut off. Use a source that measured it."
            )
            yield Caution("sensor_saturated", message, "critical")
            continue
        given, without = (_chi(each, quantile) for each in (pairs, others))
        message = (
            f"{finding}, as if that filled gaps. Without those pairs, a high first value comes with a high "
            f"second one in {without:.0%} of the cases instead of {given:.0%}. Leave out what was not "
            "observed."
        )
        # Pairs that were not observed also lower the probability of every level.
        change = max(abs(given - without) / max(without, LEAST_CHI), pile.mean(), CAUTION_CHANGE)
        yield graded("filler_value", message, change)
        if together:
            return


def _pile(values: Floats) -> Flags:
    """The highest or the commonest value, if it is far more common than its neighbours."""
    # A series can hold its highest value for hours, which counts once.
    if patterns.piled_at_top(values[np.diff(values, prepend=np.inf) != 0], 2e-3).any():
        return np.asarray(values == values.max())
    distinct, counts = np.unique(values, return_counts=True)
    at = int(counts.argmax())
    # Ten steps reach the next round value, where an older and coarser part of a record piles up too.
    same, beside = values == distinct[at], np.delete(counts, at)[max(at - 10, 0) : at + (10 if at else 5)]
    piled = counts[at] >= max(FILLED_SHARE * values.size, 2.5 * beside.max(), patterns.FEWEST)
    return np.asarray(
        same & (piled and patterns.chance_of_ties(counts[at], distinct[at], values[~same]) < 1e-6)
    )


def _other_units(pairs: Floats) -> Iterator[Caution]:
    for name, row in zip(NAMES, pairs, strict=True):
        if patterns.is_sorted(row) or (row == row.min()).mean() > 0.2:
            continue
        # Another unit changes the size and the spread of the values alike, and a stormy month seldom does.
        size = max(row.size // 100, 10)
        blocks = row[: row.size // size * size].reshape(-1, size)
        higher, spreads = patterns.in_other_unit(np.sqrt((blocks**2).mean(axis=1))), blocks.std(axis=1)
        ratio = np.median(spreads[higher]) / np.median(spreads[~higher]) if higher.any() else 1
        # A storm or a calm spell in a short series takes up a small part of it.
        if ratio > (2.5 if 0.12 < higher.mean() < 0.88 else 8):
            message = (
                f"About {higher.mean():.0%} of the {name} values vary {ratio:.2g} times as much as the "
                "others, as if they were in another unit. They then make up the tail. Give all in one unit."
            )
            yield Caution("scale_changes", message, "critical")
            return


def _chi(pairs: Floats, quantile: float) -> float:
    """The share of the high first values that come with a high second one."""
    high = stats.rankdata(pairs, axis=1) > quantile * pairs.shape[1]
    return float(high.all(axis=0).sum() / max(high[0].sum(), 1))
