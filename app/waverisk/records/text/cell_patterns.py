"""Columns of text cells, read a pattern at a time.

With every digit written as 0, a column of a million cells has only a few patterns, such as `0.00` and `MM`.
A regular expression reads each pattern once, and numpy then takes the digits from all its cells together.
So any spelling is read at the speed of a fixed format, and none is guessed from the first rows.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers

Cells: TypeAlias = NDArray[np.bytes_]
Characters: TypeAlias = NDArray[np.uint8]

CELL_BYTES = 64
EXACT_DIGITS = 15
COMMON_PATTERNS = 6
MAX_PATTERNS = 1500
GLUE = b"\x1f"  # stands for a space inside a cell of space-separated text

_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)
_SPACES = bytes.maketrans(b"\0\t\v\"'=\xa0" + GLUE, b" " * 8)
# Each replacement keeps the length, so that places in a pattern stay places in its cells.
_LOOKALIKES = {"−": b"  -", "–": b"  -", "\xa0": b"  ", "\u202f": b"   ", "\u2009": b"   ", "\ufeff": b"   "}
_NUMBER = re.compile(
    rb" *(?P<sign>[-+]?) *(?P<whole>0{1,3}(?:(?:,000)+(?=\.0)|(?:\.000)+(?=,0)|(?: {1,3}000)+)|0*)"
    rb"(?:(?P<mark>[.,])(?P<fraction>0+)|\.)?(?:[ed](?P<power_sign>[-+]?)(?P<power>0{1,3}))?"
    rb" *(?P<unit>m|cm|mm|ft|feet|s|sec|deg|\xc2?\xb0)? *"
)
_COMPASS = b"n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()
_EMPTY = re.compile(rb" *(|mm|[-+]?nan|na|n/a|n\.a\.|nd|null|none|nil|missing|[-.*?_/]+|#[a-z/0]+[!?]?) *")


def cells_of(texts: Iterable[str]) -> Cells:
    encoded = [text.encode(errors="replace") for text in texts]
    return np.array([cell if len(cell) <= CELL_BYTES else b"?!" for cell in encoded], f"S{CELL_BYTES}")


def pattern_of(cell: bytes) -> bytes:
    if not cell.isascii():
        for lookalike, plain in _LOOKALIKES.items():
            cell = cell.replace(lookalike.encode(), plain)
    return cell.translate(_ZEROED).translate(_SPACES).lower()


def by_pattern(cells: Cells) -> Iterator[tuple[bytes, Integers | slice, Characters]]:
    """Each pattern, the rows that have it, and their characters. Cells are a multiple of 8 bytes wide."""
    if not cells.size:
        return
    characters = cells.view(np.uint8).reshape(cells.size, -1)
    digits = characters - np.uint8(ord("0"))
    zeroed = characters - digits * (digits < 10)
    words = zeroed.view(np.uint64)
    left = np.arange(cells.size)
    for _ in range(COMMON_PATTERNS):
        same = words[:, 0] == words[0, 0]
        for word in words.T[1:]:
            same &= word == word[0]
        pattern = pattern_of(words[0].tobytes())
        if left.size == cells.size and same.all():
            yield pattern, slice(None), characters
            return
        rows = left[same]
        yield pattern, rows, characters.take(rows, axis=0)
        left = left[~same]
        if not left.size:
            return
        words = zeroed.view(np.uint64).take(left, axis=0)
    patterns, kinds, counts = np.unique(
        words.view(cells.dtype).ravel(), return_inverse=True, return_counts=True
    )
    ordered, ends = left[np.argsort(kinds, kind="stable")], np.cumsum(counts)
    # Free text has endless patterns. The rarest are left unread, which bounds the time.
    for kind in np.argsort(-counts, kind="stable")[:MAX_PATTERNS]:
        rows = ordered[ends[kind] - counts[kind] : ends[kind]]
        yield pattern_of(bytes(patterns[kind])), rows, characters.take(rows, axis=0)


def whole_number(characters: Characters, places: Iterable[int]) -> Integers:
    """The number that the digits at these places spell."""
    places = list(places)
    kind: type[np.signedinteger] = np.int32 if len(places) <= 8 else np.int64  # the narrower is quicker
    number, zero = np.zeros(len(characters), kind), 0
    for place in places:
        number *= 10
        number += characters[:, place]
        zero = 10 * zero + ord("0")
    return np.asarray(np.subtract(number, zero, dtype=np.int64))


@dataclass(frozen=True)
class _Spelling:
    digits: tuple[int, ...]
    decimals: int
    sign: int
    power: range
    power_sign: int
    unit: str
    marked: bool


@lru_cache(4096)
def _spelling(pattern: bytes) -> _Spelling | None:
    match = _NUMBER.fullmatch(pattern.rstrip()) if b"0" in pattern else None
    if not match or not (match["whole"] or match["fraction"]):
        return None
    whole = [place for place in range(*match.span("whole")) if pattern[place] == ord("0")]
    digits = (*whole, *range(*match.span("fraction")))[: EXACT_DIGITS + 2]
    return _Spelling(
        digits=digits,
        decimals=len(digits) - len(whole),
        sign=-1 if match["sign"] == b"-" else 1,
        power=range(*match.span("power")),
        power_sign=-1 if match["power_sign"] == b"-" else 1,
        unit=(match["unit"] or b"").decode("latin-1"),
        marked=bool(match["mark"]),
    )


def is_number(text: str) -> bool:
    return len(text) <= CELL_BYTES and _spelling(pattern_of(text.encode(errors="replace"))) is not None


def is_empty(text: str) -> bool:
    """Blank, or one of the words for a missing value."""
    return len(text) <= CELL_BYTES and bool(_EMPTY.fullmatch(pattern_of(text.encode(errors="replace"))))


@dataclass(frozen=True)
class NumberColumn:
    values: Floats
    """NaN where there is no number."""
    unreadable: Flags
    """Neither a number nor a word for a missing value."""
    units: set[str]
    """Those written in the cells themselves."""
    maybe_thousands: Flags
    """Spelled like 1,234 or 1.234."""


def read_directions(cells: Cells) -> Floats:
    """Numbers, and the sixteen points of the compass in degrees."""
    column = read_numbers(cells)
    if column.unreadable.any():
        for pattern, rows, _ in by_pattern(cells):
            if pattern.strip() in _COMPASS:
                column.values[rows] = 22.5 * _COMPASS.index(pattern.strip())
    return column.values


def read_numbers(cells: Cells) -> NumberColumn:
    """Numbers with a decimal point or comma."""
    size = cells.size
    column = NumberColumn(np.full(size, np.nan), np.ones(size, bool), set(), np.zeros(size, bool))
    for pattern, rows, characters in by_pattern(cells):
        if spelling := _spelling(pattern):
            # Dividing two exact numbers rounds once, so 1.1 is the same float as in Python.
            digits = whole_number(characters, spelling.digits)
            if (excess := len(spelling.digits) - EXACT_DIGITS) > 0:
                digits = (digits + 10**excess // 2) // 10**excess  # 2.7000000000000002 is 2.7
            decimals = spelling.decimals - max(excess, 0)
            if spelling.power:
                power = spelling.power_sign * whole_number(characters, spelling.power) - decimals
                scale = 10.0 ** np.minimum(np.abs(power), 50)  # so that squares stay finite
                column.values[rows] = spelling.sign * np.where(power < 0, digits / scale, digits * scale)
            else:
                column.values[rows] = digits / (spelling.sign * 10.0**decimals)
                column.maybe_thousands[rows] = spelling.marked and spelling.decimals == 3
            if spelling.unit:
                column.units.add(spelling.unit)
        elif not _EMPTY.fullmatch(pattern.strip()):
            continue
        column.unreadable[rows] = False
    return column
