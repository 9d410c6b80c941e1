"""Whether sources that cover the same time describe the same sea."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.formats.uploads import refusal
from waverisk.records.quality.coverage import iso

FEWEST_PAIRS = 24
PAIRED_WITHIN = 3 * HOUR
MOST_PARTS = 100
# Copies differ in their rounding and processing, by up to this share of the height or this many metres.
AGREEMENT, ROUNDING = 0.04, 0.051
# Between two times the sea itself changes, as each source shows between its own rows.
OWN_STEPS = 1.5


def parts_of(times: Integers, tables: NDArray[Any]) -> Integers:
    """A number for each row's source: its table, or each stretch of a table after which time starts again."""
    back, new = times[1:] < times[:-1], tables[1:] != tables[:-1]
    return np.cumsum(np.r_[False, new | back if back.sum() < MOST_PARTS else new])


def refuse_disagreement(
    times: Integers, heights: Floats, parts: Integers, place: Callable[[int], str]
) -> None:
    """The rows are in order of time. Each is compared with the next, where that is from another source."""
    at = np.flatnonzero(parts[1:] != parts[:-1])
    at = at[times[at + 1] - times[at] <= PAIRED_WITHIN]
    one, other = np.sort([parts[at], parts[at + 1]], axis=0)
    pairs = one * (parts.max() + 1) + other
    found, counts = np.unique(pairs, return_counts=True)
    for pair in found[np.argsort(-counts)[:MOST_PARTS]][np.sort(counts)[::-1][:MOST_PARTS] >= FEWEST_PAIRS]:
        rows = at[pairs == pair]
        apart = times[rows + 1] - times[rows]
        rows, apart = rows[apart <= np.median(apart)], apart[apart <= np.median(apart)]
        differences = np.abs(heights[rows + 1] - heights[rows])
        allowed = np.maximum(AGREEMENT * heights[rows], ROUNDING)
        if apart.any():
            own = [np.abs(np.diff(heights[parts == part])) for part in parts[rows[0] : rows[0] + 2]]
            allowed += OWN_STEPS * min(np.median(steps) for steps in own if steps.size) * (apart > 0)
        if (differences > allowed).sum() > max(FEWEST_PAIRS, rows.size) / 2:
            worst = rows[np.argmax(differences)]
            raise refusal(
                f"Two sources overlap from {iso(times[rows[0]])[:10]} to {iso(times[rows[-1]])[:10]} and "
                f"disagree by {np.median(differences):.2f} m as a rule, so they are not one record. At "
                f"{iso(times[worst])}, {place(worst)} has {heights[worst]:g} m and {place(worst + 1)} has "
                f"{heights[worst + 1]:g} m. Upload one station and one source at a time, with one time zone "
                "and one unit.",
                "several_series",
            )
