"""Dates and clock times as written. What a date leaves open is settled later, from the whole file."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Integers
from waverisk.engine.extremes.peaks import DAY, HOUR
from waverisk.records.text.cell_patterns import (
    CELL_BYTES,
    Cells,
    Characters,
    by_pattern,
    pattern_of,
    whole_number,
)
from waverisk.records.time.zones import ABBREVIATIONS, Zone

NO_DATE = -1
NO_CLOCK = -(10**9)


class Form(IntEnum):
    """What the three numbers of a date are."""

    FULL = 0  # year, month, day
    SHORT_YEAR = 1  # the same, without the century
    YEAR_LAST = 2  # year, then day and month in the file's order
    ALL_SHORT = 3  # the last, first and second of three two-digit numbers


@dataclass(frozen=True)
class Stamps:
    dates: Integers
    """From `date_code`, or `NO_DATE`."""
    clocks: NDArray[np.int32]
    """Seconds after the date's midnight, in UTC where a zone is given; or `NO_CLOCK`."""


def date_code(form: Form, year: Integers, first: Integers | int, second: Integers | int) -> Integers:
    return np.asarray(((year * 100 + first) * 100 + second) * len(Form) + int(form))


def date_parts(codes: Integers) -> tuple[Integers, Integers, Integers, Integers]:
    """The form and the three numbers that went into `date_code`."""
    numbers, form = np.divmod(codes, len(Form))
    return form, numbers // 10_000, numbers // 100 % 100, numbers % 100


# English, German, Dutch, French, Spanish, Portuguese, Italian and Scandinavian, by their first letters.
_MONTHS = (
    rb"jan|ene|gen",
    rb"feb|f[^a-z]*e?v",
    rb"mar|m[^a-z]+r|mrz|mrt|maa",
    rb"apr|avr|abr",
    rb"ma[yijg]|mei",
    rb"jun|juin|giu",
    rb"jul|juil|lug",
    rb"aug|ao|ago",
    rb"se[pt]",
    rb"o[ckut]t",
    rb"nov",
    rb"d[ei][czs]|d[^a-z]+c",
)
_ZONES = {**ABBREVIATIONS, "bst": 1, "cst": -6}
_NAME = rb"(?P<name>[a-z][a-z\x80-\xff]{2,10})\.?"
_DAY = rb"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_YEAR = rb"(?P<year>0000|00)"
_DATES = (
    rb"(?P<year>0{3,5})[-/._ ] ?(?P<month>00?)[-/._ ] ?(?P<day>00?)\.?",
    rb"(?P<first>00?)[-/. ] ?(?P<second>00?)[-/. ] ?(?P<year>0000)",
    rb"(?P<first>00?)[-/.](?P<second>00?)[-/.](?P<year>00)",
    rb"(?P<year>0000)(?P<month>00)(?P<day>00)",
    rb"(?P<year>0000)[-/ ]" + _NAME + rb"[-/ ]" + _DAY,
    _DAY + rb"[-/ ]?" + _NAME + rb"[-/ ,]{0,2}" + _YEAR,
    _NAME + rb"[-/ ]{1,2}" + _DAY + rb"[-/ ,]{1,2}" + _YEAR,
)
_HALF_AND_ZONE = (
    rb" *(?:(?P<half>[ap])\.? ?m\.?)? *(?P<zone>" + "|".join(_ZONES).encode() + rb")?"
    rb" ?(?:(?P<offset_sign>[-+])(?P<offset_hours>00?)(?::?(?P<offset_minutes>00))?)?"
)
_CLOCK = rb"(?P<hour>00?)(?:[-:.h]?(?P<minute>00)(?:[-:.]?(?P<seconds>00)(?:\.(?P<tenths>0)0*)?)?|h)?"
_LOOSE_CLOCK = rb"(?P<hour>00?):(?P<minute>00?)(?::(?P<seconds>00?)(?:[.](?P<tenths>0)0*)?)?"
_WEEKDAY = rb"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
_STAMPS = [
    re.compile(_WEEKDAY + date + rb"(?:" + joint + clock + _HALF_AND_ZONE + rb"|z)?")
    for date in _DATES
    for joint, clock in (
        (rb"(?:[-t_:/.]|,? +(?:at )?)", _LOOSE_CLOCK),
        (rb"(?:[-t_:/.]|,? +)" + b"?" * (date == _DATES[3]), _CLOCK.replace(b"00?", b"00", 1)),
        (rb"(?:[-t_]|,? +)", rb"(?P<hour>0)(?:\.(?P<minute>00)(?:\.(?P<seconds>00))?(?= *[ap]))?"),
    )
]
_STAMPS.append(  # as C and the date command write it
    re.compile(_WEEKDAY + _NAME + rb" +(?P<day>00?) " + _LOOSE_CLOCK + _HALF_AND_ZONE + rb" *(?P<year>0000)")
)
_CLOCKS = [re.compile(clock + _HALF_AND_ZONE) for clock in (_LOOSE_CLOCK, _CLOCK)]


@dataclass(frozen=True)
class _Spelling:
    places: dict[str, range]
    words: dict[str, bytes]

    def number(self, characters: Characters, part: str) -> Integers:
        return whole_number(characters, self.places.get(part, ()))


@lru_cache(4096)
def _spelling(pattern: bytes, dated: bool) -> _Spelling | None:
    start, end = len(pattern) - len(pattern.lstrip()), len(pattern.rstrip())
    for expression in _STAMPS if dated else _CLOCKS:
        if match := expression.fullmatch(pattern, start, end):
            words = {part: word for part, word in match.groupdict().items() if word}
            if "name" not in words or month_number(words["name"]):
                return _Spelling({part: range(*match.span(part)) for part in words}, words)
    return None


def month_number(name: bytes) -> int:
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, name)), 0)


def is_date(text: str) -> bool:
    return len(text) <= CELL_BYTES and bool(_spelling(pattern_of(text.encode(errors="replace")), True))


def is_clock(text: str) -> bool:
    """A time of day that cannot be taken for a plain number."""
    spelling = len(text) <= CELL_BYTES and _spelling(pattern_of(text.encode(errors="replace")), False)
    return bool(spelling and (":" in text or "half" in spelling.words))


def read_stamps(cells: Cells, *, dated: bool = True) -> Stamps:
    """Dates with or without a time of day; or, if not `dated`, times of day alone."""
    stamps = Stamps(np.full(cells.size, NO_DATE), np.full(cells.size, NO_CLOCK, np.int32))
    for pattern, rows, characters in by_pattern(cells):
        if spelling := _spelling(pattern, dated):
            stamps.clocks[rows] = _clocks(spelling, characters)
            if dated:
                stamps.dates[rows] = _dates(spelling, characters)
    return stamps


def zones_written(cells: Cells, *, dated: bool) -> list[Zone]:
    """The zones that stand after the times, with the offsets that `read_stamps` takes off."""
    zones = []
    for pattern, _, characters in by_pattern(cells):
        spelling = _spelling(pattern, dated)
        if spelling and "offset_sign" in spelling.words:
            hours = (
                spelling.number(characters, "offset_hours")
                + spelling.number(characters, "offset_minutes") / 60
            )
            sign = 1 if spelling.words["offset_sign"] == b"+" else -1
            zones += [Zone("UTC", sign * offset + 0.0) for offset in np.unique(hours).tolist()]
        elif spelling and (name := spelling.words.get("zone", b"").decode()):
            zones.append(Zone(name.upper(), float(_ZONES[name])))
    return zones


def _dates(spelling: _Spelling, characters: Characters) -> Integers:
    year, short = spelling.number(characters, "year"), len(spelling.places["year"]) == 2
    if "first" in spelling.places:
        first, second = spelling.number(characters, "first"), spelling.number(characters, "second")
        return date_code(Form.ALL_SHORT if short else Form.YEAR_LAST, year, first, second)
    name = spelling.words.get("name")
    month = month_number(name) if name else spelling.number(characters, "month")
    return date_code(Form.SHORT_YEAR if short else Form.FULL, year, month, spelling.number(characters, "day"))


def _clocks(spelling: _Spelling, characters: Characters) -> Integers:
    words = spelling.words
    hours = spelling.number(characters, "hour")
    wrong = np.zeros(len(characters), bool)
    if "half" in words:
        wrong |= hours > 12
        hours = hours % 12 + 12 * (words["half"] == b"p")
    clocks = HOUR * hours
    for part, seconds, highest in (("minute", 60, 59), ("seconds", 1, 60)):
        if part in words:
            number = spelling.number(characters, part)
            wrong |= number > highest
            clocks += seconds * number
    wrong |= clocks > DAY
    if "tenths" in words:
        clocks += spelling.number(characters, "tenths") >= 5
    if "offset_sign" in words:
        offset = 60 * spelling.number(characters, "offset_hours") + spelling.number(
            characters, "offset_minutes"
        )
        wrong |= offset > 14 * 60
        clocks -= (60 if words["offset_sign"] == b"+" else -60) * offset
    elif "zone" in words:
        clocks -= round(HOUR * _ZONES[words["zone"].decode()])
    clocks[wrong] = NO_CLOCK
    return clocks
