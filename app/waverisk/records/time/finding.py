"""Which columns hold the time, by their names and their cells."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.extremes.peaks import DAY
from waverisk.records.column_names import Column, listed, named
from waverisk.records.formats.uploads import refusal
from waverisk.records.reader_interface import NO_TIME
from waverisk.records.text.cell_patterns import Cells, read_numbers
from waverisk.records.text.decoding import decode
from waverisk.records.time.columns import MAX_YEAR, PARTS, Role, TimeColumns, counted_since
from waverisk.records.time.dates import midnights
from waverisk.records.time.stamps import (
    NO_CLOCK,
    NO_DATE,
    date_parts,
    is_clock,
    read_stamps,
)
from waverisk.records.time.zones import ABBREVIATIONS, AMBIGUOUS

_PART_NAMES: dict[Role, str] = {
    "year": "years?|yy|yyyy|yr|y|jahr|jaar|annee|ano|anno|aa|ar|season|winter|water year|年|년",
    "month": "month|mm|mo|mon|m|monat|maand|mois|mes|月|월",
    "day": "day|dd|dy|d|tag|dag|jour|dia|日|일",
    "day_of_year": "doy|day of year|jday|julian day|yday",
    "hour": "hours?|hh|hr|h|stunde|uur|heure|hora|hhmm|hhmmss|hrmn|time|zeit|uhrzeit|tijd|時|时|시",
    "minute": "minutes?|mm|mn|min|mi|分|분",
    "second": "seconds?|ss|sec",
}
_ZONE_SUFFIX = re.compile(rf" ({'|'.join([*ABBREVIATIONS, *AMBIGUOUS])}|local)( \d+)*$")
_TIME_NAME = re.compile(r"time|date|datum|epoch|unix|zeit|tijd|fecha|^(t|ts|utc|gmt|yy+mmdd\w*)$")
# Counts of time that are told apart by their size: the range, seconds in a unit, and the count at 1970.
_COUNTS = (
    (10_000, 80_000, DAY, 25_569),  # spreadsheet days
    (690_000, 770_000, DAY, 719_529),  # MATLAB days
    (2_400_000, 2_500_000, DAY, 2_440_587.5),  # Julian days
    (1e8, 5e9, 1, 0),
    (1e11, 5e12, 1e-3, 0),
    (1e14, 5e15, 1e-6, 0),
    (1e17, 5e18, 1e-9, 0),
)


def find_time_columns(
    columns: Sequence[Column], sample: Mapping[int, Cells], wanted: str | None
) -> TimeColumns | None:
    """None for a bare list. `sample` holds cells from all over the first block, by column number."""
    if wanted:
        whole = [column for column in columns if column.name == wanted.strip()]
        columns = whole or [named(columns, name, "time_columns") for name in wanted.split(",")]
    numbers = {column.number: _present(read_numbers(sample[column.number]).values) for column in columns}
    roles = _named_parts(columns)
    found = _dated(columns, sample, numbers, forced=bool(wanted))
    if "day" in roles and "month" in roles and "year" in roles and (not found or "hour" in roles):
        found = TimeColumns({role: roles[role] for role in ("year", "month", "day")})
    elif not found and "year" in roles:
        parts: tuple[Role, ...] = ("year", "month") if "month" in roles else ("year", "day_of_year")
        found = TimeColumns({role: roles[role] for role in parts if role in roles})
    elif not found and (wanted or not any(column.name for column in columns)):
        return _by_position(columns, numbers, forced=bool(wanted))
    if found:
        _add_clock(found, columns, roles, sample, numbers, forced=bool(wanted))
        for column in columns:
            if {cell.strip(b' "').upper() for cell in sample[column.number][:10]} <= {b"AM", b"PM"}:
                found.roles["half_of_day"] = column
    elif timelike := [c for c in columns if _TIME_NAME.search(c.english) and not _is_period(c, numbers)]:
        first = timelike[0]
        raise refusal(
            f"The times in {first.label} cannot be read, such as "
            f"{decode(sample[first.number][0]).strip()!r}. Write them as YYYY-MM-DD hh:mm, or set "
            "time_columns to the right columns, or to none for a list without times.",
            "unreadable_times",
            "time_columns",
        )
    return found


def _is_period(column: Column, numbers: Mapping[int, Floats]) -> bool:
    """T and Ts are also periods. Unlike a time, those go up and down."""
    steps = np.diff(numbers[column.number])
    return column.bare in ("t", "ts") and bool((steps > 0).any() and (steps < 0).any())


def _present(values: Floats) -> Floats:
    """The numbers of a column that is mostly numbers."""
    known = values[~np.isnan(values)]
    return known if 2 * known.size > values.size else known[:0]


def _within(values: Floats, low: float, high: float, *, whole: bool = True) -> bool:
    fits = (values >= low) & (values <= high) & ((values % 1 == 0) | (not whole))
    return bool(values.size and fits[0] and fits.mean() > 0.9)


def _named_parts(columns: Sequence[Column]) -> dict[Role, Column]:
    roles: dict[Role, Column] = {}
    for column in columns:
        name = column.bare if len(column.bare.partition(" ")[0]) < 2 else _ZONE_SUFFIX.sub("", column.bare)
        for role, names in _PART_NAMES.items():
            # `mm` after the hour is the minute, and `h` is an hour only next to a day.
            misplaced = (name == "mm" and role == "month" and "hour" in roles) or (
                name == "h" and ("day" not in roles or roles["day"].number != column.number - 1)
            )
            misplaced |= name in ("y", "d", "h") and not column.may_measure("time")
            if role not in roles and not misplaced and re.fullmatch(names, name):
                roles[role] = column
                break
    return roles


def _dated(
    columns: Sequence[Column], sample: Mapping[int, Cells], numbers: Mapping[int, Floats], *, forced: bool
) -> TimeColumns | None:
    """The column that holds whole dates. Of several, the first that is not one date repeated."""
    found = []
    for column in columns:
        cells, values = sample[column.number], numbers[column.number]
        is_named = forced or bool(_TIME_NAME.search(column.english)) or not (column.name or column.number)
        # Whatever its name, a first column such as 202001130000 is a time.
        may_be_date = column.number == 0 and _within(values, 1.7e9, 2.3e13)
        if values.size and not (is_named or may_be_date or counted_since(f"{column.name} {column.unit}")):
            continue
        codes = read_stamps(cells).dates
        _, year, month, day = date_parts(codes)
        fits = codes != NO_DATE
        if values.size:  # digits alone are a date only if they make one
            fits &= (midnights(year, month, day) != NO_TIME) & (year >= 1700) & (year <= 2300)
        if since := values.size and counted_since(f"{column.name} {column.unit}"):
            found.append(TimeColumns({"count": column}, *since))
        elif fits.mean() > (0.8 if values.size else 0.3):
            found.append(TimeColumns({"date": column}))
        elif values.size and is_named and (forced or column.name or values[0] > 1e8 or (values % 1).any()):
            found += [
                TimeColumns({"count": column}, unit, -zero * unit)
                for low, high, unit, zero in _COUNTS
                if _within(values, low, high, whole=False)
            ]
            if column.name and not forced and _within(values, 1700, 2300, whole=False):
                found.append(TimeColumns({"year": column}))
    varying = [one for one in found if np.unique(sample[next(iter(one.roles.values())).number]).size > 1]
    return next(iter(varying or found), None)


def _add_clock(
    found: TimeColumns,
    columns: Sequence[Column],
    roles: Mapping[Role, Column],
    sample: Mapping[int, Cells],
    numbers: Mapping[int, Floats],
    *,
    forced: bool,
) -> None:
    """Add the columns with the time of day, unless the date has its own."""
    clocks = found.read(sample.__getitem__).clocks
    if np.unique(clocks[clocks != NO_CLOCK]).size > 1 or list(found.roles) == ["year"]:
        return
    free = [column for column in columns if column not in found.roles.values()]
    for column in free:
        if (
            not numbers[column.number].size
            and np.mean([is_clock(decode(c)) for c in sample[column.number][:20]]) > 0.5
        ):
            found.roles["clock"] = column
            return
    hour = roles.get("hour") if roles.get("hour") in free else free[0] if forced and free else None
    if hour and (values := numbers[hour.number]).size:
        if _within(values, 0, 1, whole=False) and (values % 1).any():
            found.roles["day_fraction"] = hour
        elif np.mean(values > 2400) > 0.3:
            found.roles["hhmmss"] = hour
        else:
            found.roles["hhmm" if np.mean(values >= 100) > 0.3 or "hhmm" in hour.said else "hour"] = hour
        found.roles.update({role: roles[role] for role in PARTS[4:] if role in roles})


def _by_position(
    columns: Sequence[Column], numbers: Mapping[int, Floats], *, forced: bool
) -> TimeColumns | None:
    """Year, month, day, hour and minute in that order, as far as the values fit."""
    if forced:
        if len(columns) > len(PARTS) or len(columns) == 2 or not all(v.size for v in numbers.values()):
            raise refusal(
                f"{listed(columns)} cannot be read as a time. Give a date, a date and a time of day, a year, "
                "or year, month, day, hour and minute in that order.",
                "unreadable_times",
                "time_columns",
            )
        return TimeColumns(dict(zip(PARTS, columns, strict=False)))
    count = 0
    ranges = ((0, MAX_YEAR), (1, 12), (1, 31), (0, 24), (0, 59))
    for column, (low, high) in zip(columns[:-1], ranges, strict=False):
        if not _within(numbers[column.number], low, high):
            break
        count += 1
    if count >= 3:
        return TimeColumns(dict(zip(PARTS[:count], columns, strict=False)))
    if len(columns) > 1 and _within(numbers[columns[0].number], 1500, 2500, whole=False):
        return TimeColumns({"year": columns[0]})
    return None
