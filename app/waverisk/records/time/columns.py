"""The columns that make up a time, and how their cells are read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, month_starts, months_of
from waverisk.records.column_names import Column
from waverisk.records.reader_interface import NO_TIME
from waverisk.records.text.cell_patterns import Cells, by_pattern, cells_of, read_numbers
from waverisk.records.time.dates import midnights
from waverisk.records.time.stamps import (
    NO_CLOCK,
    NO_DATE,
    Form,
    Stamps,
    date_code,
    month_number,
    read_stamps,
)

Role = Literal[
    "date",
    "count",
    "year",
    "month",
    "day",
    "day_of_year",
    "clock",
    "hhmm",
    "hhmmss",
    "day_fraction",
    "half_of_day",
    "hour",
    "minute",
    "second",
]

MAX_YEAR = 99_999
YEAR_ZERO = -719_528 * DAY
PARTS: tuple[Role, ...] = ("year", "month", "day", "hour", "minute", "second")
SECONDS = {
    "ns": 1e-9,
    "nan": 1e-9,
    "us": 1e-6,
    "mic": 1e-6,
    "ms": 1e-3,
    "mil": 1e-3,
    "s": 1,
    "sec": 1,
    "min": 60,
    "h": HOUR,
    "hr": HOUR,
    "hou": HOUR,
    "d": DAY,
    "day": DAY,
}
_CLOCK_PARTS: dict[Role, tuple[int, int]] = {
    "day_fraction": (DAY, 1),
    "hour": (HOUR, 24),
    "minute": (60, 59),
    "second": (1, 60),
}


@dataclass(frozen=True)
class TimeColumns:
    roles: dict[Role, Column]
    unit: float = 1
    """Seconds in one unit of a `count`."""
    origin: float = 0
    """Seconds from 1970 to a `count` of zero."""

    def read(self, cells: Callable[[int], Cells]) -> Stamps:
        def numbers(role: Role) -> Floats:
            return read_numbers(cells(self.roles[role].number)).values

        def whole(role: Role, highest: int) -> Integers:
            values = numbers(role)
            return np.where(
                (values >= 0) & (values <= highest) & (values == np.floor(values)), values, -1
            ).astype(np.int64)

        if "date" in self.roles:
            stamps = read_stamps(cells(self.roles["date"].number))
        elif "count" in self.roles:
            stamps = _stamps_at(self.origin + self.unit * np.clip(numbers("count"), -1e19, 1e19))
        elif "month" in self.roles:
            year, month = whole("year", MAX_YEAR), whole("month", 12)
            if (named := month < 0).any():
                month[named] = _months_by_name(cells(self.roles["month"].number)[named])
            day = whole("day", 31) if "day" in self.roles else np.ones_like(year)
            codes = date_code(Form.FULL, year, month, day) + int(Form.SHORT_YEAR) * (year < 100)
            codes[(year < 0) | (month < 0) | (day < 0)] = NO_DATE
            stamps = Stamps(codes, np.zeros(codes.size, np.int32))
        else:
            days = numbers("day_of_year") - 1 if "day_of_year" in self.roles else 0
            years = _years(cells(self.roles["year"].number))
            stamps = _stamps_at(_from_decimal_years(years) + DAY * days)
            stamps.dates[(years < 100) & (stamps.dates != NO_DATE)] += int(Form.SHORT_YEAR)

        clocks = np.where(stamps.clocks == NO_CLOCK, np.nan, stamps.clocks)
        if "clock" in self.roles:
            of_day = read_stamps(cells(self.roles["clock"].number), dated=False).clocks
            clocks += np.where(of_day == NO_CLOCK, np.nan, of_day)
        if "hhmm" in self.roles:
            clocks += _from_hhmmss(100 * numbers("hhmm"))
        if "hhmmss" in self.roles:
            clocks += _from_hhmmss(numbers("hhmmss"))
        for role, (seconds, highest) in _CLOCK_PARTS.items():
            if role in self.roles:
                values = numbers(role)
                clocks += np.where((values >= 0) & (values <= highest), seconds * values, np.nan)
        if "half_of_day" in self.roles:
            half = np.strings.upper(np.strings.strip(cells(self.roles["half_of_day"].number), b' "'))
            known = np.isin(half, (b"AM", b"PM")) & (clocks < 13 * HOUR)
            clocks = np.where(known, clocks % (12 * HOUR) + 12 * HOUR * (half == b"PM"), np.nan)
        return Stamps(stamps.dates, np.where(np.isnan(clocks), NO_CLOCK, np.rint(clocks)).astype(np.int32))


def _from_hhmmss(values: Floats) -> Floats:
    hours, minutes, seconds = values // 10_000, values // 100 % 100, values % 100
    fits = (hours >= 0) & (hours <= 24) & (minutes < 60) & (seconds < 60)
    return np.where(fits, HOUR * hours + 60 * minutes + seconds, np.nan)


def _months_by_name(cells: Cells) -> Integers:
    months = np.full(cells.size, -1)
    for pattern, rows, _ in by_pattern(cells):
        months[rows] = month_number(pattern.strip()) or -1
    return months


def _years(cells: Cells) -> Floats:
    """A season such as 1990/91 is named for its first year."""
    years = read_numbers(cells).values
    for row in np.flatnonzero(np.isnan(years))[:100_000]:
        if season := re.fullmatch(rb'[ "]*(\d{4}) ?[-/] ?(\d\d){1,2}[ "]*', cells[row]):
            years[row] = int(season[1])
    return years


def _from_decimal_years(years: Floats) -> Floats:
    known = (years >= 0) & (years <= MAX_YEAR)
    whole = np.where(known, years, 0).astype(np.int64)
    start, end = month_starts(12 * (whole - 1970)), month_starts(12 * (whole - 1969))
    return np.where(known, start + (np.where(known, years, 0) - whole) * (end - start), np.nan)


def _stamps_at(seconds: Floats) -> Stamps:
    known = (seconds >= YEAR_ZERO) & (seconds < (MAX_YEAR - 1970) * 365 * DAY)
    times = np.rint(np.where(known, seconds, 0)).astype(np.int64)
    # Fractions of a day or a year are saved with too few digits to hit the minute.
    off = (times + 30) % 60 - 30
    times -= off * (np.abs(off) <= 5)
    months = months_of(times)
    days, clocks = np.divmod(times - month_starts(months), DAY)
    codes = date_code(Form.FULL, 1970 + months // 12, months % 12 + 1, days + 1)
    return Stamps(np.where(known, codes, NO_DATE), clocks.astype(np.int32))


def counted_since(text: str) -> tuple[float, int] | None:
    """Seconds in the unit, and the origin in seconds since 1970, of `hours since 1900-01-01`."""
    match = re.search(r"([a-z]+)[ _]since[ _](\d{1,4})-(\d\d?)-(\d\d?)[ t]*([^)\]]*)", text.lower())
    if not match or not (unit := SECONDS.get(match[1][:3])):
        return None
    origin = midnights(*(np.array([int(number)]) for number in match.group(2, 3, 4)))[0]
    clock = match[5].strip()
    seconds = read_stamps(cells_of([clock]), dated=False).clocks[0] if clock not in ("", "utc", "z") else 0
    return None if origin == NO_TIME or seconds == NO_CLOCK else (unit, int(origin) + int(seconds))
