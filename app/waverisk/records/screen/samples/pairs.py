"""The screen of paired values, such as the wave height and the surge of each high water."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import CAUTION_CHANGE, Caution, graded
from waverisk.records.screen.patterns import Stretch, most_different_stretch, runs
from waverisk.records.screen.samples import signs
from waverisk.records.screen.samples.screening import code_caution

NAMES = ("first", "second")
FILLED_SHARE = 0.02  # fewer equal values do not matter, unless they are the highest
MOST_BLOCKS = 200
FEWEST_SWINGS = 6
LEAST_SHIFT = 2.5  # of a datum, in standard deviations; the seasons move the mean by less
LEAST_CHI = 0.2  # a change of the dependence is measured against at least this


@np.errstate(all="ignore")
def screen_pairs(pairs: Floats, quantile: float) -> tuple[Flags, list[Caution]]:
    """The pairs to keep, of two rows of values. `quantile` is where the tails of both start."""
    found = [signs.find_codes(row) for row in pairs]
    # One pair of many is no loss, so a value that may be a code goes too.
    codes = np.array([certain | possible for certain, possible in found])
    kept = ~(codes[0] | codes[1])
    warnings = [code_caution(np.where(codes[0], pairs[0], pairs[1])[~kept], "pairs")] if codes.any() else []
    pairs = pairs[:, kept]
    if kept.any() and np.ptp(pairs, axis=1).all():
        warnings += list(_unpaired(pairs)) or list(_fillers(pairs, quantile)) or list(_steps(pairs))
    return kept, warnings


def _unpaired(pairs: Floats) -> Iterator[Caution]:
    """In order of the first values, the second never fall or never rise; or both are sorted in parts."""
    first, second = pairs
    monotone = any(signs.is_sorted(second[np.lexsort((sign * second, first))]) for sign in (1, -1))
    steps = np.diff(pairs)
    ways = np.array([(steps > 0).sum(axis=1), (steps < 0).sum(axis=1)])
    # Pairs that are sorted whole, by one value and then the other, turn back at each step of the one.
    both_sorted = ways.min(axis=0).max() < 0.15 * ways.max(axis=0).min()
    if (monotone or both_sorted) and min(np.unique(row).size for row in pairs) >= 10:
        cause = "Both lists are sorted" if both_sorted else "One list follows from the other"
        yield Caution(
            "values_not_paired",
            f"{cause}, so the dependence is complete whatever the events were. Give the two values that were "
            "observed in each event, at the same place in both lists.",
        )


def _fillers(pairs: Floats, quantile: float) -> Iterator[Caution]:
    piles = np.array([_pile(row) for row in pairs])
    together = piles.all(axis=0).sum() > 0.9 * piles.any(axis=0).sum()
    for name, row, pile in zip(NAMES, pairs, piles, strict=True):
        if not pile.any():
            continue
        # Rain, and a surge that is cut off at zero, truly pile up at their lowest value, but in many spells.
        starts, ends = runs(pile)
        lasting = np.sort(ends - starts)[-3:].sum() > 0.8 * pile.sum() > 40
        if row[pile][0] == row.min() and not together and (not lasting or any(map(signs.is_sorted, pairs))):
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
    if signs.piled_at_top(values[np.diff(values, prepend=np.inf) != 0], 2e-3).any():
        return np.asarray(values == values.max())
    distinct, counts = np.unique(values, return_counts=True)
    at = int(counts.argmax())
    # Ten steps reach the next round value, where an older and coarser part of a record piles up too.
    same, beside = values == distinct[at], np.delete(counts, at)[max(at - 10, 0) : at + (10 if at else 5)]
    piled = counts[at] >= max(FILLED_SHARE * values.size, 2.5 * beside.max(), signs.FEWEST)
    return np.asarray(same & (piled and signs.chance_of_ties(counts[at], distinct[at], values[~same]) < 1e-6))


def _steps(pairs: Floats) -> Iterator[Caution]:
    """A stretch of one list in another unit, or from another datum."""
    for name, row in zip(NAMES, pairs, strict=True):
        if signs.is_sorted(row) or (row == row.min()).mean() > 0.2:
            continue
        size = max(row.size // MOST_BLOCKS, 10)
        blocks = row[: row.size // size * size].reshape(-1, size)
        sizes = np.log(np.sqrt((blocks**2).mean(axis=1)) + 1e-3 * row.std())
        for measure in (sizes, blocks.mean(axis=1)):
            if (stretch := most_different_stretch(measure, 3)) and (found := _step(blocks, stretch)):
                (code, finding), start, end = found, stretch.start * size, stretch.end * size
                message = (
                    f"From about pair {start + 1:,} to {end:,}, the {name} values {finding}. The higher part "
                    "then makes up the tail. Give all in one unit and from one datum."
                )
                yield Caution(code, message, "critical")
                return


def _step(blocks: Floats, stretch: Stretch) -> tuple[str, str] | None:
    inside = np.zeros(len(blocks), bool)
    inside[stretch.start : stretch.end] = True
    own, rest = blocks[inside], blocks[~inside]
    # One storm or one calm spell is no step, however far it lies from the rest.
    if (swings := min(_swings(own.ravel()), _swings(rest.ravel()))) < FEWEST_SWINGS:
        return None
    sizes, spreads = np.sqrt((blocks**2).mean(axis=1)), blocks.std(axis=1)
    size, spread = (np.median(each[inside]) / np.median(each[~inside]) for each in (sizes, spreads))
    # Another unit changes the size and the spread alike. Unlike a season, it leaves few blocks in between.
    scatter = np.sqrt(
        np.average([np.log(sizes[part]).var() for part in (inside, ~inside)], weights=[own.size, rest.size])
    )
    # Chance does more in a short list, and values about zero, such as surges, vary more with the seasons.
    loose = len(blocks) < MOST_BLOCKS and (own.size < 60 or (blocks < 0).mean() > 0.2)
    least = max(np.log(5 if loose else signs.OTHER_UNIT), 2.5 * scatter)
    if abs(np.log(size)) > least and np.log(spread) * np.sign(size - 1) > np.log(2.5):
        return "scale_changes", f"are {size:.2g} times the size of the others, as if in another unit"
    shift, edge = own.mean() - rest.mean(), np.flatnonzero(np.diff(inside))
    sudden = np.abs(np.diff(blocks.mean(axis=1)))[edge].max() > abs(shift) / 2
    if (
        sudden
        and swings > 3 * FEWEST_SWINGS
        and 2 / 3 < spread < 3 / 2
        and abs(shift) > LEAST_SHIFT * max(own.std(), rest.std())
    ):
        return "datum_shift", f"differ by {shift:+.2g} from the others, as if from another datum"
    return None


def _swings(values: Floats) -> int:
    """How often the values pass from their lowest quarter to their highest, or back."""
    low, high = np.quantile(values, [0.25, 0.75])
    return int(np.count_nonzero(np.diff(values[(values <= low) | (values >= high)] >= high)))


def _chi(pairs: Floats, quantile: float) -> float:
    """The share of the high first values that come with a high second one."""
    high = stats.rankdata(pairs, axis=1) > quantile * pairs.shape[1]
    return float(high.all(axis=0).sum() / max(high[0].sum(), 1))
