"""The files of one tide gauge as one series, in metres and UTC, with an account of the rows left out."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.formats.conversion import text_tables
from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import (
    Allowance,
    Member,
    RecordFile,
    UploadedFile,
    printable,
    reading,
    refusal,
    unpack,
)
from waverisk.records.gauges.account import MAX_DEPARTURE, GaugeRows, usable_rows
from waverisk.records.gauges.flags import flagged_rows
from waverisk.records.gauges.netcdf import read_netcdf_levels
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.rows import LevelRows
from waverisk.records.gauges.stated import is_same_datum
from waverisk.records.gauges.text import read_text
from waverisk.records.gauges.tidal_signs import LEAST_LUNAR_SHARE, lacks_weather, lunar_share
from waverisk.records.gauges.units import in_metres, level_units
from waverisk.records.reader_interface import NO_TIME, Choices, Units

# Beside the levels, an archive or a workbook may hold terms of use and the like.
NOT_A_GAUGE = ("empty_record", "unknown_format")
DOCUMENT_NAME = re.compile(r"(?i)read_?me|licen[cs]e|conditions|terms|metadata|\b(notes|info)\b")
SHARED_OPTIONS = re.compile(r"(?<![\w'])(time_columns|date_order)\b")


@dataclass(frozen=True)
class GaugeTable:
    """How one file, archive member or sheet of a tide gauge was read."""

    name: str
    """Of the file, then of the archive member or sheet."""
    producer: str
    """Whose format it is, such as `BODC`, `UHSLC` or `NOAA CO-OPS`; `table` for any other."""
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
class _Table:
    """One table in metres and UTC."""

    summary: GaugeTable
    rows: LevelRows
    times: Integers
    levels: Floats
    tide: Floats
    flagged: Flags
    warnings: list[Caution]


def read_gauge(files: Sequence[UploadedFile], choices: GaugeChoices) -> GaugeSeries:
    allowance, seen, tables, skipped = Allowance(), list[RecordFile](), list[_Table](), list[str]()
    with Isolation() as isolation, _pointing_at_level_options():
        for file in files:
            with closing(unpack(file, allowance, seen)) as members:
                tables += _file_tables(members, choices, allowance, isolation, skipped)
    if not tables:
        raise refusal("The upload is empty. Add a file of water levels.", "empty_record")
    joined = _joined(tables)
    times, levels = joined.times, joined.levels
    tide = np.concatenate([table.tide for table in tables])
    kept, dropped, warnings = usable_rows(joined)
    if others := sum(table.rows.other_rows for table in tables):
        dropped["other_parameter"] = others
    datum = _one_of(tables, "datum", choices.datum)
    site = _one_of(tables, "site", None)
    if datum is None:
        message = (
            "The files name no datum, so levels are above the gauge's own zero. Set datum, and convert the "
            "levels to the project's datum before you use them. Surges do not depend on it."
        )
        warnings.append(Caution("datum_unknown", message))
    if zones := [table.rows.stated.zone for table in tables if table.summary.utc_offset_hours is None]:
        cause = (
            f"The time zone {printable(zones[0].name)!r} of the water levels has no single offset"
            if zones[0]
            else "The water-level files name no time zone"
        )
        message = (
            f"{cause}, so UTC is assumed. An error of some hours pairs waves with the wrong tide. Set "
            "level_utc_offset_hours."
        )
        warnings.append(Caution("time_zone_assumed", message))
    if skipped:
        names = ", ".join(printable(name, 120) for name in skipped[:10]) + ", …" * (len(skipped) > 10)
        warnings.append(Caution("members_skipped", f"No water levels were found in: {names}."))
    return GaugeSeries(
        times[kept],
        levels[kept],
        np.where(np.abs(tide - levels) < MAX_DEPARTURE, tide, np.nan)[kept],
        datum,
        site,
        tables[0].rows.stated.latitude,
        [table.summary for table in tables],
        seen,
        dropped,
        [*{c.code: c for table in tables for c in table.warnings}.values(), *warnings],
    )


@contextmanager
def _pointing_at_level_options() -> Iterator[None]:
    """The readers of times are shared with waves, and name the options of those."""
    try:
        yield
    except InputError as error:
        detail, pointer = (SHARED_OPTIONS.sub(r"level_\1", text) for text in (str(error), error.pointer))
        raise InputError(detail, code=error.code, pointer=pointer) from None


def _file_tables(
    members: Iterator[Member],
    choices: GaugeChoices,
    allowance: Allowance,
    isolation: Isolation,
    skipped: list[str],
) -> list[_Table]:
    tables: list[_Table] = []
    refused: dict[str, InputError] = {}

    @contextmanager
    def unless_a_document(name: str) -> Iterator[None]:
        try:
            with reading(name):
                yield
        except InputError as error:
            is_document = error.code in NOT_A_GAUGE or DOCUMENT_NAME.search(name.rpartition("/")[2])
            if error.code == "record_too_large" or not is_document:
                raise
            refused[name] = error

    for member in members:
        if member.format == "text":
            with unless_a_document(member.name):
                found = read_text(member.name, member.stream, choices, allowance)
                tables += [_in_metres_and_utc(rows, choices) for rows in found]
        elif member.format == "netcdf":
            with reading(member.name):
                rows = isolation.run(read_netcdf_levels, member.stream, member.name, choices)
                allowance.spend(rows.times.size, "rows")
                tables.append(_in_metres_and_utc(rows, choices))
        else:
            with reading(member.name):
                texts = text_tables(member, Choices(column=choices.column), allowance, isolation)
            for text in texts:
                with unless_a_document(text.name), text.path.open("rb") as stream:
                    found = read_text(text.name, stream, choices, allowance, "\t")
                    tables += [_in_metres_and_utc(rows, choices) for rows in found]
    if refused and not tables:
        raise next(iter(refused.values()))
    skipped += refused
    return tables


def _in_metres_and_utc(rows: LevelRows, choices: GaugeChoices) -> _Table:
    stated, has_number = rows.stated, ~np.isnan(rows.levels.values)
    if not has_number.any() and not rows.producer.packing and not rows.levels.unreadable.any():
        detail = f"There are no numbers in {rows.level_column}. Upload a time and a water level in each row."
        raise refusal(detail, "empty_record")
    units, warnings = level_units(rows, choices.units)
    offset = stated.zone.hours if stated.zone else None
    if None not in (offset, choices.utc_offset_hours) and offset != choices.utc_offset_hours:
        raise refusal(
            "The file states its own time zone. Leave out level_utc_offset_hours.",
            "invalid_input",
            "level_utc_offset_hours",
        )
    offset = choices.utc_offset_hours if offset is None else offset
    times = np.where(rows.times == NO_TIME, NO_TIME, rows.times - round(HOUR * (offset or 0)))
    levels, tide = in_metres(rows.levels, units, stated.missing), np.full(times.size, np.nan)
    if rows.overfull is not None:
        levels[rows.overfull] = np.nan
    if rows.tide:
        own_units = rows.tide_units if stated.units == units else None
        tide = in_metres(rows.tide, own_units or units, stated.missing)
        tide = levels - tide if rows.is_residual else tide
    flagged, applied, doubts = flagged_rows([] if choices.keep_flagged else rows.flags, ~np.isnan(levels))
    if stated.is_processed and not stated.is_predicted:
        has_tide = lunar_share(times, levels) > LEAST_LUNAR_SHARE
        effect = "may be too low" if has_tide else "are too low, as it shows no tide either"
        message = (
            f"{rows.level_column} in {rows.name} is named as a filtered, de-tided, averaged or forecast "
            f"series. Its extreme levels {effect}. Upload observed levels, or set level_column to them."
        )
        warnings.append(Caution("levels_are_processed", message, "caution" if has_tide else "critical"))
    elif stated.is_predicted or (rows.may_be_predicted and lacks_weather(times, levels)):
        sign = "is named as a predicted tide" if stated.is_predicted else "shows a tide but no weather"
        message = (
            f"{rows.level_column} in {rows.name} {sign}, so it holds no surges and its extreme levels are "
            "too low. Upload observed levels."
        )
        warnings.append(Caution("levels_are_predicted", message))
    summary = GaugeTable(
        rows.name,
        rows.producer.name,
        times.size + rows.other_rows,
        rows.level_column,
        rows.tide_column,
        applied,
        units,
        offset,
    )
    return _Table(summary, rows, times, levels, tide, flagged, [*rows.warnings, *warnings, *doubts])


def _joined(tables: Sequence[_Table]) -> GaugeRows:
    def place(row: int) -> str:
        for table in tables:
            if row < table.times.size:
                break
            row -= table.times.size
        return f"line {table.rows.lines[row]} of {table.rows.name}"

    overfull = [np.zeros(t.times.size, bool) if t.rows.overfull is None else t.rows.overfull for t in tables]
    return GaugeRows(
        times=np.concatenate([table.times for table in tables]),
        levels=np.concatenate([table.levels for table in tables]),
        unreadable=np.concatenate([table.rows.levels.unreadable for table in tables]),
        overfull=np.concatenate(overfull),
        flagged=np.concatenate([table.flagged for table in tables]),
        place=place,
    )


def _one_of(tables: Sequence[_Table], what: str, given: str | None) -> str | None:
    stated: list[str] = sorted({value for table in tables if (value := getattr(table.rows.stated, what))})
    if len({value.lower() for value in stated}) > 1:
        raise refusal(
            f"The files name more than one {what}: {stated[0]} and {stated[-1]}. "
            "Upload the files of one gauge, on one datum.",
            "gauges_differ",
        )
    if given and stated and not is_same_datum(given, stated[0]):
        raise refusal(
            f"The files give their levels above {stated[0]}, and naming another datum does not convert "
            "them. Leave out datum.",
            "invalid_input",
            "datum",
        )
    return stated[0] if stated else given
