"""Patterns that give away a spoiled sample. None rests on a fitted distribution, which would hide them."""

import numpy as np
from scipy import special, stats

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.extremes.peaks import DAY, YEAR
from waverisk.records.screen.patterns import is_code_like, most_different_stretch

FALSE_ALARM = 1e-4  # of one test, in a sound sample
NEIGHBOURS = 10
FEWEST = 5  # values that others can be judged by
ONE_DAY = DAY / YEAR
# Feet are the nearest other unit, at 3.28 times metres. Two kinds of storm seldom differ so much.
OTHER_UNIT = 2.6
LEAST_STEP = 1.2  # the climate and the methods of measuring can change by less
FOOT = 0.3048
MOST_BLOCKS = 400


def step_of(values: Floats) -> float:
    """The least difference between values, which their rounding cannot exceed."""
    steps = np.diff(np.unique(values))
    return float(steps.min()) if steps.size else 0.0


def is_sorted(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def chance_of_ties(count: int, value: float, others: Floats) -> float:
    """That `count` or more values equal `value`, at the density and the rounding of the nearest `others`."""
    distinct, counts = np.unique(others, return_counts=True)
    nearest = np.argsort(np.abs(distinct - value))[:NEIGHBOURS]
    # Coarse values fill a wide range with few steps, so only the nearest of them count.
    nearest = nearest[: max(np.searchsorted(np.cumsum(counts[nearest]), NEIGHBOURS) + 1, 3)]
    reach, step = np.abs(distinct[nearest] - value).max(), step_of(distinct)
    # Where only a part of the values is coarsely rounded, the neighbours' own ties show it.
    expected = max(
        counts[nearest].sum() * step / reach, (counts[nearest] ** 2).sum() / counts[nearest].sum() - 1
    )
    return float(special.pdtrc(count - 1, expected))


def find_codes(values: Floats) -> tuple[Flags, Flags]:
    """The values that can only be codes for missing data, and a single highest value that may be one."""
    like = is_code_like(values) | np.isin(values, (-1, -9, -9.9))
    like |= (values == values.max(initial=0)) & np.isclose(values % 10, 9.99)  # a full field, as 19.99
    certain, doubtful = np.zeros((2, values.size), bool)
    rest = values[~like]
    if np.unique(rest).size < 3:
        return certain, doubtful
    lowest, median, highest = np.quantile(rest, [0, 0.5, 1])
    # Among few values the largest may lie close to the median by chance, so measure from the lowest.
    base = median if rest.size >= 20 else lowest
    for code in np.unique(values[like]):
        count = int((same := values == code).sum())
        if code < 0:
            # −1 and −9 are ordinary numbers unless all the others are positive.
            apart = lowest >= 0 or code < min(-9.5, lowest - 2 * (highest - lowest))
        else:
            apart = code > highest and code - base > (2 if count > 1 else 5) * (highest - base)
        rare = (100 if code > highest else 1) * FALSE_ALARM
        if apart or (count > 1 and abs(code) > 1 and chance_of_ties(count, code, rest) < rare):
            certain |= same
        elif code > max(1.1 * highest, 0):
            doubtful |= same
    return certain, doubtful


def piled_at_top(values: Floats, chance: float = 0.1) -> Flags:
    """The highest value, if it recurs more often than a tail that thins out allows.

    The `chance` is that at the higher density of the values below, so false alarms are far rarer.
    """
    top = values == values.max()
    count, rest = int(top.sum()), values[~top]
    piled = count > 2 and rest.size >= FEWEST and chance_of_ties(count - 1, values.max(), rest) < chance
    return np.asarray(top & piled)


def crowded_at_top(values: Floats) -> Flags:
    """The highest values, if they lie far closer together than those below, as at a ceiling with noise.

    Even in a tail that does not thin out, the ratio of two means of j and k spacings is F(2j, 2k).
    """
    falling, step = np.sort(values)[::-1], step_of(values)
    counts = np.arange(FEWEST - 1, values.size // 2)
    counts = counts[falling[counts - 1] > falling[counts]]
    if not counts.size:
        return np.zeros(values.size, bool)
    below = np.minimum(np.maximum(counts, NEIGHBOURS), values.size - counts - 1)
    own = (falling[0] - falling[counts - 1] + step) / (counts - 1)
    ratios = own * below / np.maximum(falling[counts] - falling[counts + below], step)
    chances = np.where(ratios < 0.5, special.fdtr(2 * counts - 2, 2 * below, ratios), 1)
    return np.asarray((values > falling[counts[chances.argmin()]]) & (chances.min() < 10 * FALSE_ALARM))


def repeated_storms(values: Floats, times: Floats) -> Flags:
    """All but the first of the values that share their height and their time, if times tell days apart."""
    repeated = np.ones(values.size, bool)
    repeated[np.unique(np.c_[times, values], axis=0, return_index=True)[1]] = False
    # Two storms can share a time that is rounded to a hundredth of a year, or to a month.
    fractions = np.unique(np.round(times % 1, 6))
    exact = fractions.size > min(24, (~repeated).sum() / 2) and (fractions != fractions.round(2)).any()
    return np.asarray(repeated & exact)


def repeated_values(values: Floats) -> Flags:
    """The second copy of a run of values that is given twice, or of each value if all come in pairs."""
    distinct, labels, counts = np.unique(values, return_inverse=True, return_counts=True)
    repeated = np.zeros(values.size, bool)
    if distinct.size >= -np.log2(FALSE_ALARM) and not (counts % 2).any():
        repeated[np.argsort(values, kind="stable")[1::2]] = True
        return repeated
    # So long a run that two places in the sample hardly ever share one by chance.
    tie = max(float((counts**2).sum()) / values.size**2, 1e-3)
    length = max(int(np.ceil(np.log(FALSE_ALARM / 10 / values.size**2) / np.log(min(tie, 0.9)))), 5)
    if 2 * length > values.size or length > 40 or counts.max() == 1:
        return repeated
    windows = np.lib.stride_tricks.sliding_window_view(labels.astype(np.int32), length)
    keys = np.ascontiguousarray(windows).view(f"V{4 * length}").ravel()
    later = np.ones(keys.size, bool)
    later[np.unique(keys, return_index=True)[1]] = False
    # Runs of rising or falling values recur by chance in a sample that is sorted in parts.
    steps = np.diff(windows[later])
    starts = np.flatnonzero(later)[(steps > 0).any(axis=1) & (steps < 0).any(axis=1)]
    repeated[starts[:, None] + np.arange(length)] = True
    return repeated


def in_other_unit(values: Floats) -> Flags:
    """The higher of two parts of a sample that differ as two units do. The values are in order of time."""
    higher = np.zeros(values.size, bool)
    if values.size < 2 * FEWEST or values.min() <= 0:
        return higher
    logs = np.log(values)
    for part, fewest in (
        (_stretch(logs), FEWEST),
        (_above_widest_gap(logs), 8),
        (_above_edge_in_feet(logs), 8),
    ):
        if 2 < (count := part.sum()) < part.size - 2:
            shift = np.median(logs[part]) - np.median(logs[~part])
            spread = np.r_[logs[part] - logs[part].mean(), logs[~part] - logs[~part].mean()].std()
            # A few hurricanes can be three times as high as the other storms, but not five times.
            if abs(shift) > max(np.log(OTHER_UNIT if count >= fewest else 5), 2.5 * spread):
                return part if shift > 0 else ~part
    return higher


def raised_stretch(values: Floats) -> Flags:
    """The higher side of a step of any size that a rank test makes plain. The values are in order of time."""
    if values.size < 2 * FEWEST or values.min() <= 0:
        return np.zeros(values.size, bool)
    ranks = stats.rankdata(values)
    part = _stretch(ranks, least_score=4)
    # A steady trend is no step.
    line, step = (abs(np.corrcoef(ranks, each)[0, 1]) for each in (np.arange(part.size), part))
    for higher in (part, ~part) if part.any() and step > line else ():
        # The stretch was the best of many, and of yet more if it lies in the middle.
        tried = values.size / (5 if part[0] or part[-1] else 0.2)
        if are_higher(values[higher], values[~higher], FALSE_ALARM / tried):
            return higher
    return np.zeros(values.size, bool)


def are_higher(values: Floats, others: Floats, chance: float = FALSE_ALARM) -> bool:
    """By a fifth or more in the median, and beyond `chance` in the rank test of Mann and Whitney (1947)."""
    if not np.median(values) > LEAST_STEP * np.median(others) > 0:
        return False
    exact = values.size + others.size <= 40
    test = stats.mannwhitneyu(
        values, others, alternative="greater", method="exact" if exact else "asymptotic"
    )
    return bool(test.pvalue < chance)


def _stretch(values: Floats, least_score: float = 7) -> Flags:
    part, size = np.zeros(values.size, bool), -(-values.size // MOST_BLOCKS)
    means = values[: values.size // size * size].reshape(-1, size).mean(axis=1)
    if (stretch := most_different_stretch(means, 3)) and not is_sorted(values):
        part[stretch.start * size : stretch.end * size] = True
        inside = part[: means.size * size : size]
        scatter = np.r_[means[inside] - means[inside].mean(), means[~inside] - means[~inside].mean()].std()
        # Within either part, successive values differ nearly as much as any two. In a sorted list they don't.
        part &= stretch.score > least_score * scatter and 2 * np.abs(np.diff(means)).mean() > scatter
    return part


def _above_widest_gap(logs: Floats) -> Flags:
    rising = np.sort(logs)
    gaps = np.diff(rising)[FEWEST - 1 : -3]
    count = FEWEST + int(gaps.argmax())
    # Hurricanes among winter storms thin out upwards, and leave no gap that is wide for their own scatter.
    clear = gaps.max() > max(0.3, 1.5 * rising[count:].std(), 1.5 * rising[:count].std())
    return np.asarray((logs >= rising[count]) & clear)


def _above_edge_in_feet(logs: Floats) -> Flags:
    """The threshold shows again, in feet, as an edge where the tail should be thinning out."""
    distances = logs - logs.min() + np.log(FOOT) + 0.03
    above, below = (int(((side > 0) & (side < 0.25)).sum()) for side in (distances, -distances))
    return np.asarray((distances > 0) & (special.bdtrc(above - 1, above + below, 0.4) < FALSE_ALARM))


def leaves_gap_above(threshold: float, values: Floats) -> bool:
    """Whether the smallest value lies further above the threshold than the values' spacing there explains.

    Where the density is even, the gap over the mean of the next k spacings has an F(2, 2k) distribution.
    """
    rising, step = np.sort(values), step_of(values)
    count = min(max(values.size // 4, FEWEST - 1), 30)
    spacing = max(rising[count] - rising[0], step) / count
    gap = rising[0] - threshold - step
    return gap > 0 and spacing > 0 and bool(special.fdtrc(2, 2 * count, gap / spacing) < FALSE_ALARM)


def share_years(times: Floats) -> bool:
    """Whether no choice of the start of the year gives each value a year of its own.

    The first and the last of k + 1 annual maxima lie at least k − 1 years apart.
    """
    lead = np.sort(times) - np.arange(times.size)
    return bool((np.maximum.accumulate(lead) - lead).max() > 1.01)


def follow_in_steps(times: Floats, years: float) -> bool:
    """Whether many values follow another at the time step of a series, which no two storm peaks do."""
    gaps = np.diff(np.sort(times))
    if not (gaps > 0).any():
        return False
    step = float(np.quantile(gaps[gaps > 0], 0.1))
    window = 1.25 * step if step < 1.1 * ONE_DAY else 0.0
    close = int((gaps <= window).sum())
    # Storms share a rounded time by chance, the more so in their season.
    chance = max(-np.expm1(-4 * times.size / years * max(window, step_of(times))), 0.2)
    return close > 0.35 * gaps.size and bool(special.bdtrc(close - 1, gaps.size, chance) < 10 * FALSE_ALARM)


def rise_and_fall(values: Floats) -> bool:
    """Whether each value is close to the one before, as in a series, and not by a trend or by sorting."""
    steps = np.diff(values)
    if values.size < 30 or min((steps > 0).sum(), (steps < 0).sum()) < 0.3 * np.count_nonzero(steps):
        return False
    ranks = stats.rankdata(values) - (values.size + 1) / 2
    lags, variance = (1, values.size // 10 + 5), max(float(ranks @ ranks), 1)
    near, far = (float(ranks[:-lag] @ ranks[lag:]) / variance for lag in lags)
    return bool(near - max(far, 0) > max(0.35, 4 / np.sqrt(values.size)))


def possible_years(times: Floats) -> tuple[float, float]:
    """The least and the most observed time in which storms can fall at these times.

    A record may have gaps and may cover one season only. And n storms at random times span a share ρ or less
    of the time with a probability of about nρ^(n − 1), where those of one season count once.
    """
    months = np.unique(np.floor(times % 1 * 12)).size if np.ptp(times % 1) else 6
    occupied = np.minimum(np.diff(np.sort(times)), 1).sum() * months / 12
    seasons = np.unique(np.floor(2 * times)).size
    count = max(seasons, times.size // 3, 2)
    return float(occupied / 2), float((np.ptp(times) + 1) * 1.1 * (count / FALSE_ALARM) ** (1 / (count - 1)))
