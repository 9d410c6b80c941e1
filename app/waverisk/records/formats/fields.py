"""The typed columns of a binary file, and the tab-separated text that they become."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats
from waverisk.records.column_names import Column, words
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import height_candidates
from waverisk.records.limits import MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from waverisk.records.producers import recognise

BATCH_CELLS = 200_000
MAX_TEXT_LENGTH = 200
MAX_NOTES = 25
_COMMENT_KEYS = re.compile("(?i)comment|convention|descr|note|reference|positive")
_PLAIN = str.maketrans('\t\n\r"\0', "   ' ")


@dataclass(frozen=True)
class Field:
    name: str
    values: NDArray[Any]
    """Numbers, text or datetime64."""
    unit: str = ""
    meaning: str = ""
    """A long name."""
    full_name: str = ""
    """It tells the field from those of the same name in the file's other series."""
    in_utc: bool = False
    """Whether the file says so of these times."""
    comment: str = ""
    """It may state a convention."""

    @property
    def header(self) -> str:
        """`name (unit) [long name]`, which the rules for names read as they do a NetCDF variable."""
        meaning, unit = (re.sub(r"[][(){}]", "", text).strip() for text in (self.meaning, self.unit))
        is_new = words(meaning) not in ("", words(self.name))
        name = f"field {self.name}" if self.name.isdecimal() else self.name  # no row of numbers
        name += f" ({unit})" * bool(unit and f"({unit})" not in name)
        return plain(name + f" [{meaning}]" * is_new)


@dataclass(frozen=True)
class Wanted:
    """What a reader looks for in a file that holds several series."""

    column: str | None
    is_waves: bool
    station: str | None = None

    @property
    def option(self) -> str:
        return "column" if self.is_waves else "level_column"


def plain(text: str) -> str:
    """Fit for one cell."""
    return text[:MAX_TEXT_LENGTH].translate(_PLAIN)


def comment_in(attributes: Mapping[Any, Any]) -> str:
    """What a column's attributes say beside its unit and long name."""
    remarks = (text for key, text in attributes.items() if _COMMENT_KEYS.search(str(key)))
    return "; ".join(text for text in remarks if isinstance(text, str))


def times_at(seconds: Floats) -> NDArray[np.datetime64]:
    """From seconds since 1970."""
    known = np.abs(seconds) < 1e12
    times = np.rint(np.where(known, seconds, 0)).astype("datetime64[s]")
    return np.where(known, times, np.datetime64("NaT", "s"))


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise refusal(
            f"There are {rows:,} rows and {columns:,} columns, and the limits are {MAX_ROWS:,} and "
            f"{MAX_COLUMNS:,}. Leave out columns or years, or thin the record to hourly values.",
            "record_too_large",
        )


def choose_series(series: Sequence[Sequence[Field]], wanted: Wanted) -> Sequence[Field]:
    """The one that has the column asked for, else the only one that is like a record."""
    asked = (wanted.column or "").strip()
    for fields in series:
        if chosen := [one for one in fields if asked and one.full_name.casefold() == asked.casefold()]:
            return [replace(one, name=asked) if one is chosen[0] else one for one in fields]

    def subjects(fields: Sequence[Field]) -> list[Column]:
        columns = recognise([Column(n, one.header) for n, one in enumerate(fields)])[1]
        if named := [c for c in columns if asked and words(asked) in (c.bare, words(c.name))]:
            return named
        if wanted.is_waves:
            return height_candidates(columns)
        return [c for c in columns if re.search(r"level|elev|tid[ea]|\b(wl|ssh|eta|zeta|sl)\b", c.said)]

    def rank(fields: Sequence[Field]) -> tuple[bool, ...]:
        found = subjects(fields)
        return (
            any(words(asked) in (column.bare, words(column.name)) for column in found if asked),
            wanted.is_waves and any(column.is_significant_height for column in found),
            bool(found),
            any(one.values.dtype.kind == "M" for one in fields),
        )

    ranks = [rank(fields) for fields in series]
    top = max(ranks)
    best = [fields for fields, own in zip(series, ranks, strict=True) if own == top]
    if len(best) == 1:
        return best[0]
    names = [
        printable(one.full_name, 120)
        for fields in best[:20]
        for one in [fields[column.number] for column in subjects(fields)] or fields
        if one.full_name and one.values.dtype.kind in "iuf"
    ]
    raise refusal(
        f"The file holds {len(best):,} series. Set {wanted.option} to one of: "
        f"{'; '.join(list(dict.fromkeys(names))[:30])}.",
        "several_series" if any(top) else "no_height_column",
        wanted.option,
    )


def write_fields(source: Path, fields: Sequence[Field], notes: Iterable[str] = ()) -> Path:
    """Returns the text's path, beside the `source`. Fields without names get no header."""
    check_size(fields[0].values.size, len(fields))
    target = source.with_name("series")
    with target.open("wb") as text:
        write_head(text, fields, notes)
        write_rows(text, fields)
    return target


def write_head(text: IO[bytes], fields: Sequence[Field], notes: Iterable[str]) -> None:
    notes = [*notes, *(f"{one.name}: {one.comment}" for one in fields if one.comment)]
    kept = sorted(notes, key=lambda note: not re.search("(?i)unit|zone|utc|datum|dir|conv", note))[:MAX_NOTES]
    lines = [f"# {plain(note)}\n" for note in kept]
    if any(one.name for one in fields):
        lines.append("\t".join(one.header for one in fields) + "\n")
    text.write("".join(lines).encode(errors="replace"))


def write_rows(text: IO[bytes], fields: Sequence[Field]) -> None:
    step = max(1, BATCH_CELLS // len(fields))
    for start in range(0, fields[0].values.size, step):
        columns = [_cells(one.values[start : start + step], one.in_utc) for one in fields]
        rows = "\n".join(map("\t".join, zip(*columns, strict=True)))
        text.write(rows.encode(errors="replace") + b"\n")
        if text.tell() > MAX_UNPACKED_BYTES:
            detail = f"The cells hold more than {MAX_UNPACKED_BYTES:,} bytes. Leave out columns or years."
            raise refusal(detail, "record_too_large")


def _cells(values: NDArray[Any], in_utc: bool) -> list[str]:
    if values.dtype.kind == "M":
        stamps = np.datetime_as_string(values, "s", "UTC" if in_utc else "naive")
        return list(np.where(np.isnat(values), "", stamps).tolist())
    if values.dtype.kind in "biuf":
        # A single-precision 2.7 is written as 2.7, which is not above a threshold of 2.7.
        form = "%d" if values.dtype.kind != "f" else "%.15g" if values.itemsize > 4 else "%.7g"
        return ((form + "\n") * values.size % tuple(values.tolist())).replace("nan", "").split("\n")[:-1]
    return ["" if value is None else plain(str(value)) for value in values.tolist()]
