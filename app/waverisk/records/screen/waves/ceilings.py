"""A saturated sensor, which gives its limit at the top of each severe storm, or gives no value there."""

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import DAY
from waverisk.records.quality.coverage import iso
from waverisk.records.reader_interface import Singles
from waverisk.records.screen.patterns import at_ceiling
from waverisk.records.screen.waves.companions import UNITS, name_of
from waverisk.records.screen.waves.sea import Fault, Screened, Sea

FEWEST_AT_LIMIT, NEAR_LIMIT = 3, 0.85
JITTERS = (0.01, 0.02, 0.04)  # of a limit, as a share of it
CHANCE = 1e-3


def check_ceiling(sea: Sea, times: Integers) -> None:
    doubted = sea.doubted("height")
    at, storms = sea.stormy[~doubted[sea.stormy]], sea.storms[~doubted[sea.storms]]
    if storms.size < 3:
        return
    if (clipped := _piled_up(sea.heights, at, storms)).size:
        limit = sea.heights[clipped[0]]
        seen = f"reach {limit:g} m and go no higher"
    elif (clipped := _without_tops(sea, times, storms)).size:
        limit = sea.heights[storms[0]]
        seen = f"have no values at their top, and none of them passes {limit:g} m"
    else:
        return
    # The lower storms give the scale of an exponential tail, in which the others count as censored.
    peaks = sea.heights[storms[: max(40, 4 * clipped.size)]]
    scale = (peaks - peaks[-1]).sum() / max(peaks.size - clipped.size, 1)
    likelier = limit - scale * np.log((np.arange(clipped.size) + 0.5) / clipped.size)
    cause = (
        f"The sensor seems to be saturated: {clipped.size:,} of the highest storms {seen}, the first at "
        f"{iso(times[clipped.min()])}."
    )
    remedy = "Use another source for those storms, unless the depth limits the waves."
    least = CRITICAL_CHANGE if clipped.size > 2 and limit >= peaks[0] else CAUTION_CHANGE
    sea.faults.append(Fault("sensor_saturated", "height", clipped, cause, remedy, "kept", least, likelier))


def _piled_up(heights: Floats, at: Integers, storms: Integers) -> Integers:
    """The storms that peak at a ceiling, which may hold for only a part of the record."""
    peaks = heights[storms]
    for jitter in JITTERS:
        # A natural tail thins out, so the top band has at most a quarter of the storms in the top four.
        top, near = (int((peaks >= (1 - bands * jitter) * peaks[0]).sum()) for bands in (1, 4))
        rounding = np.diff(np.unique(peaks[: near + 10])).min(initial=np.inf)
        if rounding < jitter * peaks[0] and top >= FEWEST_AT_LIMIT:
            rows_pile_up = jitter == JITTERS[0] and at_ceiling(heights[at], jitter * peaks[0]).any()
            if rows_pile_up or special.bdtrc(top - 1, near, 0.25) < CHANCE:
                return storms[:top]
    values, counts = np.unique(peaks[: peaks.size // 2 + 1], return_counts=True)
    common = np.argsort(-counts)[:3]
    for limit in dict.fromkeys([peaks[0], *values[common[counts[common] >= FEWEST_AT_LIMIT]]]):
        clipped: Integers = storms[peaks == limit]
        # The limit holds in the spell between two higher storms that has most of those at it.
        higher = np.sort(storms[peaks > limit])
        spells = np.searchsorted(higher, clipped)
        spell = np.bincount(spells).argmax()
        start, end = np.r_[-1, higher, heights.size][spell : spell + 2]
        part = heights[at[(at > start) & (at < end)]]
        # Where most high seas are at the limit, the values just below it are not among them.
        part = part if np.median(part) < limit else heights[start + 1 : end]
        enough = not higher.size or (spells == spell).sum() > FEWEST_AT_LIMIT
        if enough and at_ceiling(part[part <= limit]).any():
            return np.compress(spells == spell, clipped)
    return storms[:0]


def _without_tops(sea: Sea, times: Integers, storms: Integers) -> Integers:
    """The storms with a hole just below the highest value, if there are far more than chance would give."""

    def is_before_hole(rows: Integers) -> Flags:
        steps = np.diff(times[np.clip(rows + np.arange(-1, 3)[:, None], 0, times.size - 1)], axis=0)
        return np.asarray((steps[1] > 1.5 * np.minimum(steps[0], steps[2])) & (steps[1] < 5 * DAY))

    high = sea.stormy[sea.heights[sea.stormy] > NEAR_LIMIT * sea.heights[storms[0]]]
    high = high[sea.heights[high] <= sea.heights[storms[0]]]
    holes: Integers = high[is_before_hole(high) | is_before_hole(high - 1)]
    if holes.size < FEWEST_AT_LIMIT:
        return holes[:0]
    holed: Integers = storms[:200][np.abs(times[storms[:200], None] - times[holes[:200]]).min(axis=1) <= DAY]
    # A hole has two edges, of which one and a half are high as a rule.
    expected = 2 * high.size * is_before_hole(np.arange(times.size)[sea.thinned]).mean()
    is_chance = (
        holed.size < FEWEST_AT_LIMIT
        or special.pdtrc(max(holed.size, holes.size / 1.5) - 1, expected / 1.5) > CHANCE
    )
    return holed[:0] if is_chance else holed


def check_other_ceiling(sea: Sea, quantity: Screened, values: Singles) -> None:
    """The period or the wind speed of storms stops at one value."""
    rows = sea.stormy[~np.isnan(values[sea.stormy])]
    if rows.size < 100 or not (piled := rows[at_ceiling(values[rows].astype(np.float64))]).size:
        return
    limit, days = values[piled[0]], np.unique(piled // 24).size
    if days >= FEWEST_AT_LIMIT and limit >= np.nanmax(values):
        cause = (
            f"The sensor seems to be saturated: the {name_of(quantity)} reaches exactly {limit:g}"
            f"{UNITS[quantity]} and goes no higher, in {sea.where(piled)}."
        )
        remedy = "The extremes of that quantity are too low. Use another source for them."
        least = CRITICAL_CHANGE if piled.size > 0.01 * rows.size else CAUTION_CHANGE
        sea.faults.append(Fault("sensor_saturated", quantity, piled[:0], cause, remedy, "kept", least))
