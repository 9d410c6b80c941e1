"""What every reader is told, and what it hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution

Units = Literal["m", "dm", "cm", "mm", "ft", "in"]
DateOrder = Literal["day_first", "month_first", "year_first"]
PeriodKind = Literal["tz", "tp", "tm", "unknown"]
Period = Literal["tz", "tp", "tm01", "tm10", "tm", "unknown"]
"""Zero-crossing (or Tm02), peak, m0/m1, m-1/m0, a mean period of unstated moments, and any other."""
Quantity = Literal[Period, "direction", "wind_speed"]
Singles = NDArray[np.float32]

METRES: dict[Units, float] = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
PERIOD_KINDS: dict[Period, PeriodKind] = {
    "tz": "tz",
    "tp": "tp",
    "tm01": "tm",
    "tm10": "tm",
    "tm": "tm",
    "unknown": "unknown",
}
NO_TIME = np.iinfo(np.int64).min


@dataclass(frozen=True)
class Choices:
    """The user's answers to what a file leaves open."""

    column: str | None = None
    period_column: str | None = None
    direction_column: str | None = None
    time_columns: str | None = None
    units: Units | None = None
    date_order: DateOrder | None = None
    missing_values: tuple[float, ...] = ()
    sheet: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    keep_flagged: bool = False
    remove_spikes: bool = False
    remove_flat_lines: bool = False


def first_period(quantities: Iterable[Quantity]) -> Period | None:
    return next((kind for name in quantities for kind in PERIOD_KINDS if kind == name), None)


class Fate(IntEnum):
    """What became of a row."""

    USED = 0
    NOT_DATA = 1
    WRONG_CELL_COUNT = 2
    UNREADABLE_TIME = 3
    UNREADABLE_HEIGHT = 4
    MISSING_HEIGHT = 5
    IMPOSSIBLE_HEIGHT = 6
    QUALITY_FLAG = 7
    REPEATED_TIME = 8
    CONFLICTING_TIME = 9
    SPIKE = 10
    FLAT_LINE = 11


@dataclass(frozen=True)
class RecordTable:
    """How one file, archive member or sheet was read."""

    name: str
    format: str
    """Such as `semicolon-separated text`, `workbook` or `NetCDF`."""
    rows: int
    height_column: str
    units: Units
    """Of the heights in the file. Results are in metres."""
    time_columns: list[str]
    date_order: str | None = None
    """`day_first`, `month_first`, `year_first` or `mixed`, where the dates left it open."""
    period_column: str | None = None
    period_kind: PeriodKind | None = None
    direction_column: str | None = None
    flag_column: str | None = None
    """The quality flags that were applied."""
    latitude: float | None = None
    """Of the point that was taken from a grid or a set of stations, in degrees north."""
    longitude: float | None = None
    """In degrees east."""


@dataclass
class Rows:
    """The rows of one table, in the file's order and the file's units."""

    table: RecordTable
    lines: NDArray[np.int32]
    fates: NDArray[np.uint8]
    heights: Floats
    times: Integers | None
    """Seconds since 1970; `NO_TIME` where unreadable."""
    others: dict[Quantity, Singles] = field(default_factory=dict)
    """In seconds, degrees and m/s. The first period is the table's own."""
    warnings: list[Caution] = field(default_factory=list)

    @property
    def period(self) -> Period | None:
        return first_period(self.others)

    def drop(self, which: NDArray[np.bool_], fate: Fate) -> None:
        """A row keeps the first reason it is given."""
        self.fates[which & (self.fates == Fate.USED)] = fate
