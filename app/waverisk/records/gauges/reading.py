"""The files of one tide gauge as one series, in metres and UTC, with an account of the rows left out."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR, YEAR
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
from waverisk.records.gauges.producers import (
    BODC_MARKS,
    GaugeChoices,
    GaugeLayout,
    find_gauge_layout,
    has_bodc_mark,
)
from waverisk.records.reader_interface import METRES, NO_TIME, Units
from waverisk.records.text.cell_patterns import read_numbers
from waverisk.records.text.decoding import blocks
from waverisk.records.text.layout import Layout
from waverisk.records.text.line_splitting import Block, glue
from waverisk.records.time.dates import resolve
from waverisk.records.time.stamps import Stamps

MAX_GAUGE_YEARS = 250
FIRST_TIME, LAST_TIME = (1600 - 1970) * YEAR, (2500 - 1970) * YEAR
# The largest tidal range is 16 m, and the highest surge measured about 9 m.
MAX_DEPARTURE = 15.0
MISSING_CODES = (-99.9999, -99.999, -99.99, -99.9, -999, -9999, -32767, 9999, 99999)
MOST_UNREADABLE = 0.1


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
    times, levels, tide, flagged = (
        np.concatenate([rows.columns[name] for rows in tables])
        for name in ("times", "levels", "tide", "flagged")
    )
    kept, dropped, warnings = _usable(times, levels, flagged & (not choices.keep_flagged))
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
        columns[key] *= METRES[units]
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
    def numbers(column: Column) -> Floats:
        cells = block.cells(column.number, rows)
        if found.producer == "BODC":
            cells = np.strings.rstrip(cells, BODC_MARKS).astype(cells.dtype)
        values = read_numbers(cells).values
        return np.where(np.isin(values, MISSING_CODES) | ~(np.abs(values) < 1e9), np.nan, values)

    stamps = found.time.read(lambda number: block.cells(number, rows))
    levels, tide = numbers(found.level), np.full(rows.size, np.nan)
    # A row with too many or too few cells may have another column's value in the level's place.
    width = len(found.layout.columns)
    levels[block.filled_beyond(width)[rows] | (block.counts[rows] <= found.level.number)] = np.nan
    if found.tide:
        tide = numbers(found.tide)
    elif found.residual:
        tide = levels - numbers(found.residual)
        tide[has_bodc_mark(block.cells(found.residual.number, rows))] = np.nan
    flagged = np.zeros(rows.size, bool)
    for column, is_bad in found.flags.items():
        flagged |= is_bad(block.cells(column.number, rows))
    return {
        "dates": stamps.dates,
        "clocks": stamps.clocks,
        "levels": levels,
        "tide": tide,
        "flagged": flagged,
    }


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


def _usable(
    times: Integers, levels: Floats, flagged: NDArray[np.bool_]
) -> tuple[Integers, dict[str, int], list[Caution]]:
    """The rows to keep, in order of time, and the count of the others by reason."""
    present = (times != NO_TIME) & ~np.isnan(levels)
    if not (present & ~flagged).any():
        raise refusal(
            "No row has a time and a water level that its flags allow. Check level_column and "
            "level_time_columns.",
            "empty_record",
        )
    possible = np.abs(levels - np.median(levels[present & ~flagged])) <= MAX_DEPARTURE
    reasons = {
        "unreadable_time": times == NO_TIME,
        "missing_level": ~present,
        "quality_flag": flagged,
        "impossible_level": ~possible,
    }
    left, dropped = np.ones(times.size, bool), Counter[str]()
    for reason, which in reasons.items():
        dropped[reason] = int((left & which).sum())
        left &= ~which
    for reason, remedy in (("unreadable_time", "level_time_columns"), ("impossible_level", "level_units")):
        if dropped[reason] > MOST_UNREADABLE * times.size:
            detail = f"{dropped[reason]:,} of {times.size:,} rows have an {reason.replace('_', ' ')}."
            raise refusal(f"{detail} Check {remedy}, or leave such cells empty.", reason, remedy)
    rows = np.flatnonzero(left)
    rows = rows[np.lexsort((-levels[rows], times[rows]))]
    kept = rows[np.r_[True, np.diff(times[rows]) > 0]]  # of a repeated time, the highest level
    dropped["repeated_time"] = rows.size - kept.size
    if not FIRST_TIME <= times[kept[0]] <= times[kept[-1]] <= LAST_TIME:
        raise refusal("The times lie outside the years 1600 to 2500. Check them.", "unreadable_time")
    if times[kept[-1]] - times[kept[0]] > MAX_GAUGE_YEARS * YEAR:
        raise refusal(f"The levels span more than the limit of {MAX_GAUGE_YEARS} years.", "record_too_large")
    warnings = []
    highest_flagged = levels.max(where=present & flagged & possible, initial=-np.inf)
    if highest_flagged > levels[kept].max():
        message = (
            f"A level of {highest_flagged:.2f} m was dropped by its quality flag, and is above the highest "
            "that was kept. A real surge can fail automatic tests. If it is real, set keep_flagged_levels."
        )
        warnings.append(Caution("flagged_level_dropped", message))
    return kept, dict(+dropped), warnings
