"""The fields of a GRIB file: what each holds, for which time, and its value at one point.

ecCodes needs half a millisecond for a message, and ERA5 has 8,766 a year for each quantity. So it describes
only the first of the messages that differ in nothing but their date, and the simple packing of edition 1 is
unpacked here, as the WMO's Manual on Codes (FM 92 GRIB, edition 1) defines it.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import refusal

MISSING = 9999.0
"""What ecCodes gives for a point that has no value."""
MAX_POINTS = 10_000_000
# Of a message that has lost its start, or all but its start.
_REMAINS = re.compile(rb"(?s)[^ -~\r\n].{0,3}7777|G(RI?)?\Z")
_EPOCH = datetime(1970, 1, 1)
# Months and longer, in code tables 4 and 4.4.
_UNEVEN_UNITS = range(3, 8)


@dataclass(frozen=True)
class Parameter:
    """What the fields of one series share."""

    name: str
    meaning: str
    unit: str
    level: str
    member: str
    """Of an ensemble; or the statistic of its members."""
    experiment: str
    grid: str
    """A checksum."""


def _damaged(at: int) -> InputError:
    return refusal(
        f"The GRIB message at byte {at:,} is truncated or damaged. Download the file again.", "damaged_file"
    )


def _number(data: Any, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size])


def _signed(data: bytes, at: int) -> int:
    number = _number(data, at, 2)
    return 0x8000 - number if number & 0x8000 else number


def messages(content: Any) -> Iterator[bytes]:
    """One for each field. What stands between them, such as a bulletin's heading, is passed over."""
    end = 0
    while (at := content.find(b"GRIB", end)) >= 0:
        edition = _number(content, at + 7, 1)
        if at > end and _REMAINS.search(content, end, at + 4):
            raise _damaged(end)
        end = at + (_number(content, at + 4, 3) if edition == 1 else _number(content, at + 8, 8))
        if edition not in (1, 2) or not at + 40 < end <= len(content) or content[end - 4 : end] != b"7777":
            raise _damaged(at)
        yield from [content[at:end]] if edition == 1 else _single_fields(content[at:end], at)
    if _REMAINS.search(content, end):
        raise _damaged(end)


def _single_fields(message: bytes, start: int) -> Iterator[bytes]:
    """Edition 2 may repeat its later sections, for further fields."""
    sections: dict[int, bytes] = {}
    at, bitmap = 16, b""
    while at < len(message) - 4:
        size, number = _number(message, at, 4), message[at + 4]
        if size < 5 or at + size > len(message) - 4 or not 1 <= number <= 7:
            raise _damaged(start)
        sections[number] = message[at : at + size]
        at += size
        if number == 6 and sections[6][5] == 0:
            bitmap = sections[6]
        elif number == 6 and sections[6][5] == 254:  # the bitmap of an earlier field
            sections[6] = bitmap
        elif number == 7:
            body = b"".join(sections[key] for key in sorted(sections))
            yield message[:8] + (len(body) + 20).to_bytes(8) + body + b"7777"


def _date_and_rest(message: bytes) -> tuple[int, bytes]:
    """The reference time in seconds since 1970, and all else that describes the field."""
    if message[7] == 1:
        end = 8 + _number(message, 8, 3)
        end += _number(message, end, 3) if message[15] & 0x80 else 0
        date = (100 * message[32] - 100 + message[20], *message[21:25])
        rest, unit = message[7:20] + message[25:32] + message[33:end], message[25]
    else:
        end = last = 16
        while message[end + 4] < 5:
            last, end = end, end + _number(message, end, 4)
        date = (_number(message, 28, 2), *message[30:34])
        rest, unit = message[6:8] + message[16:28] + message[35:end], message[last + 17]
        if unit > 13 and _number(message, last + 7, 2) < 16:  # ecCodes would loop without end
            raise refusal("A field's forecast time has no unit. Download the file again.", "damaged_file")
        if _number(message, last + 7, 2) > 2:  # a template that may state the end of its period
            unit = _UNEVEN_UNITS[0]
    year, month, day, hour, minute = date
    seconds = round((datetime(year, month, day, hour, minute) - _EPOCH).total_seconds())
    return seconds, rest + (b"%d" % seconds if unit in _UNEVEN_UNITS else b"")


def simple_value(message: bytes, point: int) -> float | None:
    """Y = (R + X·2^E) / 10^D, or None if the message is not of edition 1 with simple packing."""
    if message[7] != 1:
        return None
    at = 8 + _number(message, 8, 3)
    at += _number(message, at, 3) if message[15] & 0x80 else 0
    if message[15] & 0x40:
        size = _number(message, at, 3)
        if _number(message, at + 4, 2) or point // 8 >= size - 6:
            return None
        bits = _number(message, at + 6, point // 8 + 1) >> (7 - point % 8)
        if not bits & 1:
            return math.nan
        at, point = at + size, bits.bit_count() - 1
    width = message[at + 10]
    first, last = point * width // 8, ((point + 1) * width + 7) // 8
    if message[at + 3] & 0xD0 or not width or at + 11 + last > len(message) - 4:
        return None
    packed = _number(message, at + 11 + first, last - first) >> (8 * last - (point + 1) * width)
    # R is an IBM single: a sign, a power of 16 in excess of 64, and a fraction of 24 bits.
    reference = math.ldexp(_number(message, at + 7, 3), 4 * (message[at + 6] & 0x7F) - 280)
    reference *= -1 if message[at + 6] & 0x80 else 1
    value = reference + math.ldexp(packed & ((1 << width) - 1), _signed(message, at + 4))
    return float(value / 10.0 ** _signed(message, 34))


class Decoder:
    def __init__(self, eccodes: Any) -> None:
        self._eccodes = eccodes
        self._described: dict[bytes, tuple[Parameter, int]] = {}

    @contextmanager
    def _opened(self, message: bytes) -> Iterator[Any]:
        handle = self._eccodes.codes_new_from_message(message)
        try:
            yield handle
        finally:
            self._eccodes.codes_release(handle)

    def _key(self, handle: Any, key: str) -> str:
        is_defined = self._eccodes.codes_is_defined(handle, key)
        return str(self._eccodes.codes_get_string(handle, key)) if is_defined else ""

    def describe(self, message: bytes) -> tuple[Parameter, int, int]:
        """The parameter, the time at which it is valid, and the seconds by which that was forecast."""
        reference, rest = _date_and_rest(message)
        if rest not in self._described:
            with self._opened(message) as handle:
                date, clock = (self._eccodes.codes_get_long(handle, f"validity{k}") for k in ("Date", "Time"))
                valid = datetime(date // 10_000, date // 100 % 100, date % 100, *divmod(clock, 100))
                lead = round((valid - _EPOCH).total_seconds()) - reference
                self._described[rest] = self._parameter(handle), lead
        parameter, lead = self._described[rest]
        return parameter, reference + lead, lead

    def _parameter(self, handle: Any) -> Parameter:
        def key(name: str) -> str:
            return self._key(handle, name)

        if int(key("numberOfDataPoints") or 0) > MAX_POINTS:
            detail = f"The grid is over the limit of {MAX_POINTS:,} points. Download a smaller area."
            raise refusal(detail, "record_too_large")
        statistic = key("stepType").replace("instant", "")
        member = {"em": "mean", "es": "spread"}.get(key("dataType")) or key("number") or "0"
        if derived := key("derivedForecast") or key("percentileValue") or key("probabilityType"):
            member = f"statistic {derived}"
        is_spread = member == "spread" or key("derivedForecast") in ("2", "3", "4", "5", "7")  # table 4.7
        return Parameter(
            key("shortName") + " spread" * is_spread,
            f"{key('name')} {statistic}",
            key("units").replace("**", ""),
            f"{key('typeOfLevel')} {key('level')}",
            member,
            key("experimentVersionNumber"),
            key("md5GridSection"),
        )

    def values(self, message: bytes) -> Floats:
        with self._opened(message) as handle:
            values: Floats = self._eccodes.codes_get_values(handle)
        return np.where(values == MISSING, np.nan, values)

    def value(self, message: bytes, point: int) -> float:
        value = simple_value(message, point)
        return float(self.values(message)[point]) if value is None else value

    def positions(self, message: bytes) -> tuple[Floats, Floats] | None:
        """Latitudes and longitudes in the order of the values, or None if ecCodes does not give them so."""
        with self._opened(message) as handle:
            if self._key(handle, "gridType") in ("unstructured_grid", "sh", ""):
                return None
            if self._key(handle, "alternativeRowScanning") == "1":
                return None
            north, east, values = self._eccodes.codes_get_array(handle, "latLonValues").reshape(-1, 3).T
            if not np.array_equal(values, self._eccodes.codes_get_values(handle)):
                return None
        return north, (east + 180) % 360 - 180
