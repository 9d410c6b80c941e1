"""The quantities that a record keeps beside its heights: periods, direction, wind speed and highest wave."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Flags, Floats
from waverisk.records.column_names import Column, named, words
from waverisk.records.dimensions import BEAUFORT, PARTS_OF_SECOND, SPEEDS, dimension_of
from waverisk.records.height_column import Numbers, is_height
from waverisk.records.period_values import OUT_OF_RANGE, why_no_period
from waverisk.records.quality.units_and_missing_codes import NINES, OTHER_CODES, among
from waverisk.records.reader_interface import METRES, PERIOD_KINDS, Choices, Quantity, Rows, Singles, Units

MAX_PERIOD = 50.0
MAX_SPEED = 90.0
MAX_SINGLE_WAVE = 45.0
MAX_CANDIDATES = 40
FEWEST_OUT_OF_RANGE = 4  # distinct values; fewer are codes for a missing one
# The share of its values that may be out of range before a column's other values are in doubt too. Winds in
# tenths of m/s are seldom out of range at a calm site.
OUT_OF_RANGE_SHARES: dict[Quantity, float] = {"direction": 0.05, "wind_speed": 0.01}
OUT_OF_RANGE_SHARE_OF_PERIODS = 0.1
_EASTWARD = re.compile(r"^(u10|[ux]wnd|wind u|u wind)\b|\b(eastward wind|x wind|u (component of )?wind)\b")
_NORTHWARD = re.compile(r"^(v10|[vy]wnd|wind v|v wind)\b|\b(northward wind|y wind|v (component of )?wind)\b")
_SPEED = re.compile(r"speed|spd|velocity|gust")
_PLAIN_DIRECTION = re.compile(r"dir(ection)?( deg\w*)?")


@dataclass(frozen=True)
class Source:
    """Where a table has one quantity."""

    quantity: Quantity
    column: Column
    northward: Column | None = None
    """The other component, if `column` is the eastward wind."""
    is_asked: bool = False
    """The user named it, so its values are not questioned."""
    fault: str | None = None
    """Why a sample of its values cannot be that quantity."""
    passed_over: tuple["Source", ...] = ()
    """Other columns with the same quantity."""

    @property
    def _said(self) -> str:
        return f"{self.column.said} {words(self.column.unit)}"

    @cached_property
    def unit(self) -> str:
        """Of the values in the file."""
        if self.quantity == "wind_speed":
            return self._speed_unit or "m/s"
        radians = re.search(r"\brad(ians?)?\b", self._said)
        if self.quantity == "direction":
            return "radians" if radians else "degrees"
        if self.column.is_frequency:
            return "rad/s" if radians else "Hz"
        # xarray takes a period for a time span, and may write it back in nanoseconds.
        return next(
            (unit for unit in (self.column.unit, *self.column.in_brackets) if unit in PARTS_OF_SECOND), "s"
        )

    @cached_property
    def _speed_unit(self) -> str | None:
        """The unit outranks the long name, which may mention another."""
        names = {unit: pattern for unit, (pattern, _) in SPEEDS.items()} | {"Beaufort": BEAUFORT}
        stated = (self.column.unit, *self.column.in_brackets, self.column.name, self.column.meaning)
        texts = [words(text.replace("nós", "knots")) for text in stated]  # without its accent it is an agency
        return next(
            (unit for text in texts for unit in names if re.search(rf"\b({names[unit]})\b", text)), None
        )

    @property
    def is_unit_stated(self) -> bool:
        if self.quantity == "wind_speed":
            return self._speed_unit is not None
        return (
            self.unit != "s" or "time" in self.column.dimensions or words(self.column.unit).startswith("sec")
        )

    @property
    def note(self) -> str | None:
        if self.northward:
            return f"With {self.northward.label}, the components of the wind."
        if self.unit == "Beaufort":
            return "Beaufort numbers B, turned into 0.836 B^1.5 m/s."
        return "A frequency, turned into its period." if self.unit in ("Hz", "rad/s") else None

    def read(self, numbers: Numbers, choices: Choices) -> Singles:
        """In seconds, degrees or m/s. Heights keep their unit, and directions their convention.

        A missing value is NaN. One that is out of range and no code is infinite, for `is_out_of_range`.
        """
        values = written = numbers(self.column)
        missing = among(values, choices.missing_values)
        if self.quantity == "direction":
            values, known = self._directions(values)
        elif self.quantity == "wind_speed":
            values, known = self._speeds(values, numbers)
        elif self.quantity == "maximum_height":
            return np.where((values > 0) & (values < 1e6) & ~missing, values, np.nan).astype(np.float32)
        else:
            if self.column.is_frequency:
                missing |= ~((values > 0) & (values < 9))  # 9.99 and 99 are codes
                values = (2 * np.pi if self.unit == "rad/s" else 1) / np.maximum(values, 1e-9)
            elif self.unit != "s":
                values = values * PARTS_OF_SECOND[self.unit]
            known = (values > 1e-30) & (values < MAX_PERIOD)  # less may be 0 in single precision
        read = np.where(known & ~missing, values, np.nan).astype(np.float32)
        outside = np.flatnonzero(~known & ~missing & ((written > 0) | (written < -180)))
        if outside.size and np.ptp(written[outside]):
            distinct = np.unique(written[outside])
            distinct = distinct[~among(np.abs(distinct), (*NINES, *OTHER_CODES))]
            if distinct.size >= FEWEST_OUT_OF_RANGE:
                read[outside[np.isin(written[outside], distinct)]] = np.inf
        return read

    def is_out_of_range(self, values: Singles) -> bool:
        """So many of the values from `read` are, that the column has another unit or quantity."""
        share = OUT_OF_RANGE_SHARES.get(self.quantity, OUT_OF_RANGE_SHARE_OF_PERIODS)
        outside = np.count_nonzero(np.isinf(values))
        return bool(outside and outside > share * np.count_nonzero(~np.isnan(values)))

    def _directions(self, values: Floats) -> tuple[Floats, Flags]:
        negative = (values < 0).any()
        codes = among(values, (-9, -9.9, -9.99, -99, -99.9, -99.99) if negative else ())
        if self.unit == "radians":
            values = np.degrees(values)
        known = (values >= -180) & (values <= 360) & ~codes
        return (np.where(values < 0, values + 360, values) if negative else values), known

    def _speeds(self, values: Floats, numbers: Numbers) -> tuple[Floats, Flags]:
        if self.northward:
            values = np.hypot(values, numbers(self.northward))
        if self.unit == "Beaufort":
            return 0.836 * np.clip(values, 0, 17) ** 1.5, (values >= 0) & (values <= 17)
        if self.unit != "m/s":
            codes = among(values, (99, 99.9, 99.99, 999, 999.9))
            values = np.where(codes, np.nan, values * SPEEDS[self.unit][1])
        return values, (values >= 0) & (values < MAX_SPEED)


def find_sources(
    columns: Sequence[Column], height: Column | None, sample: Numbers, choices: Choices
) -> dict[Quantity, Source]:
    """One source for each quantity that the columns offer. The first period is the table's own."""
    if height and any(column.name == height.name and column != height for column in columns):
        # Where total sea and partitions repeat their names, each height is followed by its own.
        columns = sorted(columns, key=lambda column: column.number < height.number)
    columns = [column for column in columns if column != height]
    asked = []
    if choices.period_column:
        column = named(columns, choices.period_column, "period_column")
        asked.append(Source(column.period or "unknown", column))
    if choices.direction_column:
        asked.append(Source("direction", named(columns, choices.direction_column, "direction_column")))
    if choices.wind_column:
        asked.append(Source("wind_speed", named(columns, choices.wind_column, "wind_column")))
    if height:
        columns = _without_other_series(columns, height)
    found = [*_periods(columns, height, sample), *_directions(columns), *_winds(columns)]
    found += [Source("maximum_height", column) for column in columns if column.is_highest_wave][
        :MAX_CANDIDATES
    ]
    # Of several columns, one that is never filled, or only with zeros, is of no use.
    values = {source: source.read(sample, choices) for source in found}
    found.sort(key=lambda source: not (values[source] > 0).any())
    found = [_with_fault(source, values[source], height, sample, choices) for source in found]
    ranked = [replace(source, is_asked=True) for source in asked] + found
    sources: dict[Quantity, Source] = {}
    for quantity in dict.fromkeys(source.quantity for source in ranked):
        rivals = [source for source in ranked if source.quantity == quantity]
        best, *others = sorted(rivals, key=lambda source: source.fault is not None)
        sources[quantity] = replace(best, passed_over=tuple(s for s in others if s.column != best.column))
    return sources


def _without_other_series(columns: Sequence[Column], height: Column) -> list[Column]:
    """Beside Hs_buoy and Hs_model, or Hs_1 and Hs_2, the other series' Tp_model or Tp_2 is not wanted."""
    own, marks = set(words(height.name).split()), set()
    for column in columns:
        theirs = set(words(column.name).split())
        if len(own - theirs) == len(theirs - own) == 1 and column.is_significant_height:
            marks |= {word for word in theirs - own if not dimension_of(word)}
    return [column for column in columns if marks.isdisjoint(words(column.name).split())]


def out_of_range(quantity: Quantity) -> str:
    if quantity in PERIOD_KINDS:
        return OUT_OF_RANGE
    limit = "360°" if quantity == "direction" else f"{MAX_SPEED:g} m/s"
    return f"Many of its values lie beyond {limit}, as if they were tenths or another quantity."


def _with_fault(
    source: Source, read: Singles, height: Column | None, sample: Numbers, choices: Choices
) -> Source:
    if source.is_out_of_range(read):
        return replace(source, fault=out_of_range(source.quantity))
    if not height or source.quantity not in PERIOD_KINDS or source.column.role or source.unit != "s":
        return source
    values, heights = sample(source.column), sample(height)
    metres = METRES[choices.units or min(height.units, default="m")]
    periods = np.where(np.isinf(read), np.nan, read).astype(np.float64)
    if np.isnan(periods).all():
        # A few distinct values are codes for a missing one.
        return replace(source, fault=OUT_OF_RANGE if np.unique(values[values > 0]).size > 3 else None)
    return replace(
        source, fault=why_no_period(periods, np.where(is_height(heights), metres * heights, np.nan))
    )


def _periods(columns: Sequence[Column], height: Column | None, sample: Numbers) -> list[Source]:
    """Tz, Tp and then the other means; of each kind, a stated period before the inverse of a frequency."""
    usable = [c for c in columns if c.period and (c.role or (c.of_whole_sea and not c.is_maximum))]
    usable.sort(
        key=lambda column: (column.is_frequency, not column.role, column.rank, _may_be_temperature(column))
    )
    found = [Source(kind, column) for kind in PERIOD_KINDS for column in usable if column.period == kind]
    if not found and height:
        found = [Source("unknown", c) for c in columns if _is_period_called_t(c, height, sample)]
    if height and not any(is_plain_period(source.column) for source in found):
        in_seconds = [c for c in columns if "time" in c.dimensions and is_like_period(c) and not c.role]
        if len(in_seconds) == 1 and not why_no_period(sample(in_seconds[0]), sample(height)):
            found.append(Source("unknown", in_seconds[0]))
    return found[:MAX_CANDIDATES]


def is_plain_period(column: Column) -> bool:
    """More than a short name says that it is one."""
    return bool(column.role or column.dimensions or column.is_spelled_out)


def is_like_period(column: Column) -> bool:
    """Its name is not that of a known period, but it or the unit suggests one of the whole sea."""
    is_named = re.search(r"period|per\b|prd|^(t ?[pz]|wp|wvp|pwave)", column.english)
    is_other = re.search(r"time|^sec|dur|interval|length|sampl|burst|return|max|\b(dt|ss)\b", column.english)
    may_be = (is_named or "time" in column.dimensions) and column.of_whole_sea
    return bool(may_be) and not is_other and not column.named_period


def _may_be_temperature(column: Column) -> bool:
    return column.said in ("ta", "tm", "te", "t2", "tmean", "tavg") and not column.dimensions


def _is_period_called_t(column: Column, height: Column, sample: Numbers) -> bool:
    """T is also a temperature. Without a unit, it is a period if it rises with the height."""
    if column.bare not in ("t", "ts", "t s"):
        return False
    if not column.may_measure("time"):
        return False
    if unit := f"{column.said} {words(column.unit)}".split()[1:]:
        return unit[0] in ("s", "sec", "secs", "seconds")
    periods, heights = sample(column), sample(height)
    known = (periods > 0) & (periods < MAX_PERIOD) & (heights > 0) & (heights < 99)
    if known.sum() < 3 or not np.ptp(periods[known]) or not np.ptp(heights[known]):
        return False
    return bool(np.corrcoef(periods[known], heights[known])[0, 1] > 0.3)


def _directions(columns: Sequence[Column]) -> list[Source]:
    # A plain `Direction` that follows a speed is that of the wind or the current.
    after_speed = {column.number + 1 for column in columns if _is_speed(column)}
    usable = [
        column
        for column in columns
        if column.direction
        and (column.role or column.number not in after_speed or not _PLAIN_DIRECTION.fullmatch(column.said))
    ]
    usable.sort(key=lambda column: column.direction == "peak_direction")
    return [Source("direction", column) for column in usable[:MAX_CANDIDATES]]


def _is_speed(column: Column) -> bool:
    return column.is_wind_speed or "speed" in column.dimensions or bool(_SPEED.search(column.said))


def _winds(columns: Sequence[Column]) -> list[Source]:
    """Speeds before components, and of several heights that of 10 m first."""
    plain = [
        column
        for column in columns
        if not re.search("gust|stress|qc|flag", column.said) and column.may_measure("speed")
    ]
    east, north = (next((c for c in plain if n.search(c.said)), None) for n in (_EASTWARD, _NORTHWARD))
    speeds = [column for column in columns if column.is_wind_speed and not (north and column == east)]
    speeds.sort(key=lambda column: not re.search(r"(?<!\d)10(?!\d)", column.said))
    found = [Source("wind_speed", column) for column in speeds[:MAX_CANDIDATES]]
    return found + ([Source("wind_speed", east, north)] if east and north else [])


def convert_highest_waves(rows: Rows, column: Column, height: Column) -> Units:
    """Turn them into metres, and return their unit: their own if it differs, else that of the heights."""
    own = column.units
    units = min(own) if len(own) == 1 and own != height.units else rows.table.units
    values = rows.others["maximum_height"]
    high = np.flatnonzero(values > 9.9)
    distinct = np.unique(values[high]).astype(np.float64)
    codes = distinct[among(distinct, (*NINES, *OTHER_CODES)) | (distinct * METRES[units] > MAX_SINGLE_WAVE)]
    values[high[np.isin(values[high], codes)]] = np.nan
    values *= METRES[units]
    return units


def with_notes(columns: Sequence[Column], notes: Sequence[str]) -> list[Column]:
    """A line above the header that starts with a column's name may give a direction its meaning, or say that
    a period is not of the waves at all, or that a height is not the significant one."""
    lines = {words(re.split(r"[,;:=\t]", note.lstrip("#%! "))[0]): note for note in notes}

    def explained(column: Column) -> Column:
        noted = replace(column, meaning=lines[column.bare])
        of_height = column.is_significant_height or column.is_wave_height
        is_belied = noted.is_foreign if column.period else of_height and noted.is_other_statistic
        return noted if column.direction or is_belied else column

    return [explained(column) if column.bare in lines else column for column in columns]
