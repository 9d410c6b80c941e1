"""What every reader is told, and what it hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.records.labels import Labels

Units = Literal["m", "dm", "cm", "mm", "ft", "in"]
DateOrder = Literal["day_first", "month_first", "year_first"]
PeriodKind = Literal["tz", "tp", "tm", "unknown"]
Period = Literal["tz", "tp", "tm01", "tm10", "tm", "unknown"]
"""Zero-crossing (or Tm02), peak, m0/m1, m-1/m0, a mean period of unstated moments, and any other."""
Quantity = Literal[Period, "direction", "wind_speed", "maximum_height"]
Use = Literal[
    "time",
    "significant_height",
    "spectrum",
    Period,
    "direction",
    "wind_speed",
    "quality_flag",
    "station",
    "latitude",
    "longitude",
    "parameter",
    "value",
    "unit",
]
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
    wind_column: str | None = None
    time_columns: str | None = None
    units: Units | None = None
    date_order: DateOrder | None = None
    utc_offset_hours: float | None = None
    missing_values: tuple[float, ...] = ()
    sheet: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    station: str | None = None
    flag_column: str | None = None
    good_flags: str | None = None
    keep_flagged: bool = False
    remove_spikes: bool = False
    remove_flat_lines: bool = False
    remove_doubtful: bool = False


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
class ColumnReading:
    """What was understood of one column or variable."""

    number: int
    """From 1. The quantities of a long table are numbered after its columns."""
    name: str
    """As in the file."""
    used_as: Use | None
    """Null if it was not used. `tz` is also Tm02, `tm10` is Tm−1,0, `tm` is a mean period whose moments the
    file does not state, and `unknown` is any other period."""
    unit: str | None
    """That its values were read in."""
    note: str | None
    """A conversion, a scale of flags, or why it was passed over."""


@dataclass(frozen=True)
class RecordTable:
    """How one file, archive member or sheet was read."""

    name: str
    """The file's name, followed by that of the member or sheet."""
    format: str
    """Such as `semicolon-separated text`, `workbook` or `NetCDF`."""
    rows: int
    """Lines below the header that are not blank, or the time steps of NetCDF."""
    height_column: str
    """The column that was taken as the significant wave height."""
    units: Units
    """Of the heights in the file. Results are in metres."""
    time_columns: list[str]
    """The columns that make up the time; none for a bare list."""
    date_order: str | None = None
    """`day_first`, `month_first`, `year_first` or `mixed`, where the dates left it open."""
    period_column: str | None = None
    """The column of the table's own period."""
    period_kind: PeriodKind | None = None
    """Of that period: `tz` (zero-crossing), `tp` (peak), `tm` (another mean) or `unknown`."""
    direction_column: str | None = None
    """The column of the direction of the waves."""
    flag_column: str | None = None
    """The quality flags that were applied to the heights."""
    latitude: float | None = None
    """Of the point that was taken from a grid, or the usual position of the rows, in degrees north."""
    longitude: float | None = None
    """In degrees east."""
    producer: str | None = None
    """Whose names of columns were recognised."""
    columns: list[ColumnReading] = field(default_factory=list)
    """Each column that was used, and up to 60 that were not."""
    utc_offset_hours: float | None = None
    """The hours by which the file's times are ahead of UTC; null if unknown: they then stay as written."""


@dataclass(frozen=True)
class Doubt:
    """Rows that are kept, but that deserve a warning if they are among the peaks."""

    rows: Flags
    code: str
    cause: str
    """Continues "Peaks that …"."""
    remedy: str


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
    """In seconds, degrees, m/s and metres. The first period is the table's own."""
    warnings: list[Caution] = field(default_factory=list)
    stations: Labels | None = None
    positions: Singles | None = None
    """The latitudes, and the longitudes, in degrees north and east."""
    doubts: list[Doubt] = field(default_factory=list)
    zone_presumed_by: str | None = None
    """The custom that gave the table its time zone, where the file states none."""
    zone_in_doubt: str | None = None
    """A zone that the file names ambiguously, such as CST or local time."""

    @property
    def period(self) -> Period | None:
        return first_period(self.others)

    def drop(self, which: NDArray[np.bool_], fate: Fate) -> None:
        """A row keeps the first reason it is given."""
        self.fates[which & (self.fates == Fate.USED)] = fate
