"""The files of one tide gauge as one series, in metres and UTC, with an account of the rows left out."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.column_names import Column
from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import (
    Allowance,
    Member,
    RecordFile,
    UploadedFile,
    reading,
    refusal,
    unpack,
)
from waverisk.records.formats.workbooks_and_json import json_as_text, sheets_as_text
from waverisk.records.gauges.account import MAX_DEPARTURE, GaugeRows, usable_rows
from waverisk.records.gauges.producers import (
    BODC_MARKS,
    GaugeChoices,
    GaugeLayout,
    find_gauge_layout,
    has_bodc_mark,
)
from waverisk.records.reader_interface import METRES, NO_TIME, Units
from waverisk.records.text.cell_patterns import NumberColumn, read_numbers
from waverisk.records.text.decoding import blocks
from waverisk.records.text.layout import Layout
from waverisk.records.text.line_splitting import Block, glue
from waverisk.records.time.dates import resolve
from waverisk.records.time.stamps import Stamps

MISSING_CODES = (-99.9999, -99.999, -99.99, -99.9, -999, -9999, -32767, 9999, 99999)
LEAST_SPREAD = 0.02  # metres between the quartiles; any sea moves more than this


@dataclass(frozen=True)
class GaugeTable:
    """How one file, archive member or sheet of a tide gauge was read."""

    name: str
    """Of the file, then of the archive member or sheet."""
    producer: str
    """`BODC`, `GESLA`, `NOAA CO-OPS` or `table`."""
    rows: int
    """The number of rows below the header."""
    level_column: str
    """The column of observed levels."""
    tide_column: str | None
    """The column of the predicted tide, or of the residual from which it follows."""
    flag_columns: list[str]
    """The quality flags that were applied."""
    units: Units
    """Of the levels in the file. Results are in metres."""
    utc_offset_hours: float | None
    """Of the file's times; null where it is unknown, and UTC was assumed."""


@dataclass(frozen=True)
class GaugeSeries:
    times: Integers  # seconds since 1970 in UTC, rising
    levels: Floats  # metres above the datum
    tide: Floats  # the files' own prediction; NaN where they have none
    datum: str | None
    site: str | None
    latitude: float | None
    tables: list[GaugeTable]
    files: list[RecordFile]
    dropped: dict[str, int]  # rows, by reason
    warnings: list[Caution]


@dataclass(frozen=True)
class _Rows:
    table: GaugeTable
    layout: GaugeLayout
    columns: dict[str, NDArray[Any]]
    warnings: list[Caution]


def read_gauge(files: Sequence[UploadedFile], choices: GaugeChoices) -> GaugeSeries:
    allowance, seen, tables = Allowance(), list[RecordFile](), list[_Rows]()
    with Isolation() as isolation:
        for file in files:
            with closing(unpack(file, allowance, seen)) as members:
                for member in members:
                    with reading(member.name):
                        tables += _tables(member, choices, allowance, isolation)
    if not tables:
        raise refusal("The upload is empty. Add a file of water levels.", "empty_record")
    joined = _joined(tables, choices.keep_flagged)
    times, levels = joined.times, joined.levels
    tide = np.concatenate([rows.columns["tide"] for rows in tables])
    kept, dropped, warnings = usable_rows(joined)
    datum = _one_of(tables, "datum", choices.datum)
    site = _one_of(tables, "site", None)
    if datum is None:
        message = (
            "The files name no datum, so levels are above the gauge's own zero. Set datum, and convert the "
            "levels to the project's datum before you use them. Surges do not depend on it."
        )
        warnings.append(Caution("datum_unknown", message))
    if any(rows.table.utc_offset_hours is None for rows in tables):
        message = (
            "The water-level files name no time zone, so UTC is assumed. An error of some hours pairs waves "
            "with the wrong tide. Set level_utc_offset_hours."
        )
        warnings.append(Caution("time_zone_assumed", message))
    return GaugeSeries(
        times[kept],
        levels[kept],
        np.where(np.abs(tide - levels) < MAX_DEPARTURE, tide, np.nan)[kept],
        datum,
        site,
        tables[0].layout.latitude,
        [rows.table for rows in tables],
        seen,
        dropped,
        [*{c.code: c for rows in tables for c in rows.warnings}.values(), *warnings],
    )


def _joined(tables: Sequence[_Rows], keep_flagged: bool) -> GaugeRows:
    def place(row: int) -> str:
        for rows in tables:
            if row < rows.table.rows:
                break
            row -= rows.table.rows
        return f"line {rows.columns['lines'][row]} of {rows.table.name}"

    columns = {
        name: np.concatenate([rows.columns[name] for rows in tables])
        for name in ("times", "levels", "unreadable", "overfull", "flagged")
    }
    columns["flagged"] &= not keep_flagged
    return GaugeRows(**columns, place=place)


def _tables(
    member: Member, choices: GaugeChoices, allowance: Allowance, isolation: Isolation
) -> Iterator[_Rows]:
    if member.format == "text":
        yield _read_text(member.name, member.stream, choices, allowance, None)
        return
    if member.format == "netcdf":
        raise refusal(
            "Water levels are read from text, workbooks and JSON. Save them as CSV.", "unknown_format"
        )
    if member.format == "json":
        paths = [isolation.run(json_as_text, member.stream)]
    else:
        paths = list(isolation.run(sheets_as_text, member.stream, None).values())
    for path in paths:
        with path.open("rb") as stream:
            yield _read_text(member.name, stream, choices, allowance, "\t")


def _cut(text: bytes, layout: Layout) -> Block:
    if layout.glued is not None:
        text = glue(text, stamps=layout.glued)
    return Block(text if text.endswith(b"\n") else text + b"\n", layout.separator)


def _read_text(
    name: str, stream: IO[bytes], choices: GaugeChoices, allowance: Allowance, separator: str | None
) -> _Rows:
    texts = blocks(stream)
    first = b"".join(itertools.islice(texts, 2))

    def first_rows(layout: Layout) -> Block:
        return _cut(first.split(b"\n", len(layout.head))[-1], layout)

    found = find_gauge_layout(first, first_rows, choices, separator)
    units, offset, warnings = _units_and_zone(found, choices)
    parts, line = [], 1 + len(found.layout.head)
    for block in itertools.chain([first_rows(found.layout)], (_cut(text, found.layout) for text in texts)):
        allowance.spend(block.line_count, "lines")
        allowance.spend(block.lines.size, "rows")
        if (rows := np.flatnonzero(~block.comments())).size:
            parts.append({"lines": block.lines[rows] + line, **_columns(block, rows, found)})
        line += block.line_count
    if not parts:
        raise refusal("There are no rows of numbers.", "empty_record")
    columns = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    stamps = Stamps(columns["dates"], columns["clocks"])
    times = resolve(stamps, columns["lines"].astype(np.int32), choices.date_order)
    columns["times"] = np.where(
        times.seconds == NO_TIME, NO_TIME, times.seconds - round(HOUR * (offset or 0))
    )
    for key in ("levels", "tide"):
        columns[key] = _in_metres(columns[key], columns.pop(f"{key}_grouped"), units)
    columns["levels"][columns["overfull"]] = np.nan
    if found.residual:
        columns["tide"] = columns["levels"] - columns["tide"]
    tide = found.tide or found.residual
    table = GaugeTable(
        name,
        found.producer,
        columns["lines"].size,
        found.level.label,
        tide.label if tide else None,
        [] if choices.keep_flagged else [column.label for column in found.flags],
        units,
        offset,
    )
    return _Rows(table, found, columns, warnings + times.warnings)


def _columns(block: Block, rows: Integers, found: GaugeLayout) -> dict[str, NDArray[Any]]:
    """`tide` is the residual where the file has no prediction."""

    def numbers(column: Column) -> NumberColumn:
        cells = block.cells(column.number, rows)
        if found.producer == "BODC":
            cells = np.strings.rstrip(cells, BODC_MARKS).astype(cells.dtype)
        return read_numbers(cells)

    stamps = found.time.read(lambda number: block.cells(number, rows))
    levels, tide, grouped = numbers(found.level), np.full(rows.size, np.nan), np.zeros(rows.size, bool)
    if column := found.tide or found.residual:
        second = numbers(column)
        tide, grouped = second.values, second.maybe_thousands
        if found.residual:
            tide[has_bodc_mark(block.cells(column.number, rows))] = np.nan
    flagged = np.zeros(rows.size, bool)
    for column, is_bad in found.flags.items():
        flagged |= is_bad(block.cells(column.number, rows))
    return {
        "dates": stamps.dates,
        "clocks": stamps.clocks,
        "levels": levels.values,
        "levels_grouped": levels.maybe_thousands,
        "tide": tide,
        "tide_grouped": grouped,
        "unreadable": levels.unreadable,
        # Such a row may have another column's value in the level's place.
        "overfull": block.filled_beyond(len(found.layout.columns))[rows],
        "flagged": flagged,
    }


def _in_metres(values: Floats, maybe_thousands: Flags, units: Units) -> Floats:
    """In cm or mm, 1,234 is a whole number if the other cells are whole and decimals would show no tide."""
    if units in ("cm", "mm") and maybe_thousands.any() and not (values[~maybe_thousands] % 1 > 0).any():
        doubtful = values[maybe_thousands]
        spread = np.ptp(np.quantile(doubtful, [0.25, 0.75])) * METRES[units]
        if np.abs(doubtful).min() >= 1 and spread < LEAST_SPREAD:
            values = np.where(maybe_thousands, np.rint(1000 * values), values)
    missing = np.isin(values, MISSING_CODES) | ~(np.abs(values) < 1e9)
    return np.where(missing, np.nan, values * METRES[units])


def _units_and_zone(found: GaugeLayout, choices: GaugeChoices) -> tuple[Units, float | None, list[Caution]]:
    units, warnings = choices.units or found.units, []
    if units is None:
        raise refusal(
            f"The unit of {found.level.label} is not stated, and feet cannot be told from metres. "
            "Set level_units to m, cm, mm or ft.",
            "unknown_units",
            "level_units",
        )
    if found.units not in (None, units):
        message = f"The file gives water levels in {found.units}, but they were read in {units} as asked."
        warnings.append(Caution("units_overridden", message))
    stated = 0 if found.zone_in_times else found.utc_offset_hours
    if None not in (stated, choices.utc_offset_hours) and stated != choices.utc_offset_hours:
        raise refusal(
            "The file states its own time zone. Leave out level_utc_offset_hours.",
            "invalid_input",
            "level_utc_offset_hours",
        )
    return units, choices.utc_offset_hours if stated is None else stated, warnings


def _one_of(tables: Sequence[_Rows], what: str, given: str | None) -> str | None:
    stated = sorted({value for rows in tables if (value := getattr(rows.layout, what))})
    if len({value.lower() for value in stated}) > 1:
        raise refusal(
            f"The files name more than one {what}: {stated[0]} and {stated[-1]}. "
            "Upload the files of one gauge, on one datum.",
            "gauges_differ",
        )
    if given and stated and given.lower() not in stated[0].lower():
        raise refusal(
            f"The files give their levels above {stated[0]}, and naming another datum does not convert "
            "them. Leave out datum.",
            "invalid_input",
            "datum",
        )
    return stated[0] if stated else given
