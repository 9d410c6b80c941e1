"""A wave record as the screen sees it, and what a check reports of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.peaks import DAY, HOUR, storm_peaks
from waverisk.records.quality.coverage import iso
from waverisk.records.reader_interface import Period, Quantity, Singles

Screened = Literal["height", "period", "direction", "wind_speed"]
Action = Literal["kept", "dropped", "converted"]

REACH = 6 * HOUR
STORM_SEPARATION = 48 * HOUR
CALM = 0.25  # metres; a calm or a frozen sea can stay at one height below this for weeks
FINE_ROUNDING = 0.025  # metres
STORMY_QUANTILE = 0.95
SAMPLED_ROWS = 5000


@dataclass(frozen=True)
class Fault:
    code: str
    quantity: Screened
    rows: Integers
    cause: str
    """One or more sentences that say what was seen."""
    remedy: str = ""
    action: Action = "kept"
    least_change: float = 0.0
    """Of the answer, as a share of it, where leaving the rows out would not show how wrong it may be."""
    corrected: Floats | None = None
    """Likelier heights for the rows, where leaving them out is no cure."""

    @property
    def is_removable(self) -> bool:
        return self.action == "kept" and self.corrected is None and self.rows.size > 0


@dataclass
class Sea:
    times: Integers | None
    """None for a list, whose neighbouring rows are unrelated."""
    heights: Floats
    others: dict[Quantity, Singles]
    period: Period | None
    faults: list[Fault] = field(default_factory=list)

    def __contains__(self, quantity: Screened) -> bool:
        return self._name(quantity) in self.others

    def __getitem__(self, quantity: Screened) -> Singles:
        return self.others[self._name(quantity)]

    def _name(self, quantity: Screened) -> Quantity:
        assert quantity != "height"
        return (self.period or "unknown") if quantity == "period" else quantity

    def put(self, quantity: Screened, rows: Integers, values: Floats | float) -> None:
        column = self.others[self._name(quantity)] = self[quantity].copy()
        column[rows] = values

    @cached_property
    def thinned(self) -> slice:
        """Enough rows for a quantile."""
        return slice(None, None, 1 + self.heights.size // SAMPLED_ROWS)

    @cached_property
    def stormy(self) -> Integers:
        """The rows of the highest twentieth of a series, or all those of a list."""
        if self.times is None:
            return np.arange(self.heights.size)
        return np.flatnonzero(self.heights >= np.quantile(self.heights[self.thinned], STORMY_QUANTILE))

    @cached_property
    def storms(self) -> Integers:
        """The rows of the storm peaks, highest first."""
        at = self.stormy
        if self.times is not None:
            at = at[storm_peaks(self.times[at], self.heights[at], -np.inf, STORM_SEPARATION)]
        return at[np.argsort(-self.heights[at], kind="stable")]

    @cached_property
    def usual_peak(self) -> float:
        """The height that about ten storms a year pass. Lower seas have no part in the extremes."""
        return float(self.heights[self.storms[self.storms.size // 2]])

    @cached_property
    def step(self) -> float:
        """The usual time between two rows, in seconds."""
        assert self.times is not None
        before = np.arange(0, self.times.size - 1, self.thinned.step)
        return float(np.median(self.times[before + 1] - self.times[before])) if before.size else 0.0

    @cached_property
    def rounding(self) -> float:
        """About the step that the heights are rounded to, in metres; 0 if too few differ to tell."""
        steps = np.diff(np.unique(self.heights[self.thinned]))
        return float(np.median(steps)) if steps.size > 1 and self.heights.size > 100 else 0.0

    @property
    def reach(self) -> float:
        """In seconds. Two values that are further apart say little about each other."""
        return min(max(self.step, REACH), DAY)

    @cached_property
    def day_starts(self) -> Integers:
        """The first row of each day that has one."""
        assert self.times is not None
        if self.times[-1] - self.times[0] > DAY * self.times.size:
            return np.flatnonzero(np.diff(self.times // DAY, prepend=self.times[0] // DAY - 1))
        starts = np.searchsorted(self.times, np.arange(self.times[0] // DAY * DAY, self.times[-1] + 1, DAY))
        return starts[np.diff(starts, prepend=-1) > 0]

    def doubted(self, quantity: Screened) -> Flags:
        """The rows that a check has found fault with already."""
        found = np.zeros(self.heights.size, bool)
        for fault in self.faults:
            removed = quantity == "height" and fault.action == "dropped"  # the caller drops those last
            if fault.quantity == quantity and (fault.is_removable or removed):
                found[fault.rows] = True
        return found

    def where(self, rows: Integers) -> str:
        """How many rows there are, and the highest sea among them."""
        top = rows[np.argmax(self.heights[rows])]
        when = "" if self.times is None else f" at {iso(self.times[top])}"
        count = "one row, with" if rows.size == 1 else f"{rows.size:,} rows, the highest with"
        return f"{count} a height of {self.heights[top]:.4g} m{when}"

    def span(self, rows: Integers) -> str:
        assert self.times is not None
        return f"from {iso(self.times[rows[0]])[:10]} to {iso(self.times[rows[-1]])[:10]}"

    def discard(self, code: str, quantity: Screened, rows: Integers, cause: str, remedy: str = "") -> None:
        """Drop values beside the heights. One with known values close on both sides is interpolated."""
        self.put(quantity, rows, np.nan)
        self.faults.append(Fault(code, quantity, rows, cause, remedy, "dropped"))
        values = self[quantity]
        known = np.flatnonzero(~np.isnan(values))
        if self.times is None or known.size < 2:
            return
        place = np.clip(np.searchsorted(known, rows), 1, known.size - 1)
        before, after = known[place - 1], known[place]
        back, ahead = self.times[rows] - self.times[before], self.times[after] - self.times[rows]
        near = (np.minimum(back, ahead) > 0) & (back + ahead <= 2 * REACH)
        # At one steepness the period grows as the root of the height, so the steepness is interpolated.
        sizes = np.maximum(self.heights[[before, rows, after]], CALM) ** (0.5 * (quantity == "period"))
        first, change = values[before] / sizes[0], values[after] / sizes[2] - values[before] / sizes[0]
        change = turn(change) if quantity == "direction" else change
        between = sizes[1] * (first + change * back / (back + ahead))
        self.put(quantity, rows[near], between[near] % (360 if quantity == "direction" else np.inf))


def turn(degrees: Floats) -> Floats:
    """A difference of directions, from −180° to 180°."""
    return floats(degrees - 360 * np.rint(degrees / 360))
