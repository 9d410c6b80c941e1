"""The time zone of each table of waves: by the file, by its producer's custom, or by the option."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR, month_starts, months_of
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.labels import Labels, plain_label
from waverisk.records.reader_interface import NO_TIME, Choices, Fate, RecordTable, Rows
from waverisk.records.text.cell_patterns import Cells, cells_of
from waverisk.records.text.decoding import decode
from waverisk.records.time.columns import TimeColumns
from waverisk.records.time.stamps import zones_written
from waverisk.records.time.zones import AMBIGUOUS, Zone, stated_zone, zone_in

REMEDY = "Set utc_offset_hours to the hours by which the times are ahead of UTC."
_ZONE_COLUMN = re.compile(r"(time ?)?zone|(utc|gmt|time) offset( hours)?|tz( cd| code)?|tijdzone|zeitzone")


def find_zone_column(
    columns: Sequence[Column], time: TimeColumns, sample: Mapping[int, Cells]
) -> Column | None:
    """A column that is named for the zone, or a known zone in capitals straight after the time."""
    after_time = {column.number + 1 for column in time.roles.values()}
    for column in columns:
        if not (_ZONE_COLUMN.fullmatch(column.bare) or column.number in after_time):
            continue
        cells = (plain_label(decode(cell)) for cell in sample[column.number][:10])
        filled = list(filter(None, cells))
        cell = max(filled, key=filled.count, default="")
        if column.bare in ("tz", "zone") or not _ZONE_COLUMN.fullmatch(column.bare):
            # Tz is also a period, a zone an area, MET an institute and WEST a direction.
            if re.fullmatch(r"(?!MET$|WES?T$)[A-Z]{3,4}[-+:\d]*|\w+/\w+", cell) and _zone_of_cell(cell):
                return column
        elif cell:
            return column
    return None


def _zone_of_cell(cell: str) -> Zone | None:
    zone = zone_in(f"time zone: {cell}")
    return zone and Zone(cell, zone.hours)


def zones_in_times(time: TimeColumns, sample: Mapping[int, Cells]) -> list[Zone]:
    """The zones that the times themselves carry. Reading them has already turned them into UTC."""
    for role, column in time.roles.items():
        cells = sample[column.number]
        if role == "count":
            cells = cells_of(re.findall(r"(?i)since[ _][\d-]+[ t]*([^)\]]*)", f"{column.name} {column.unit}"))
        if role in ("date", "clock", "count") and (zones := zones_written(cells, dated=role == "date")):
            return zones
    return []


def zone_in_header(time: TimeColumns, notes: Sequence[str], separator: str) -> Zone | None:
    """By the names and units of the time's columns, else by the lines above and below the table."""
    texts = [text for c in time.roles.values() for text in (c.name, c.unit) if text]
    if is_unix_time(time):
        return stated_zone(texts)
    # A line of names may stand over a line of their values.
    for names, values in itertools.pairwise(line.split(separator) for line in notes):
        if len(names) == len(values) > 2:
            texts += [
                f"{n}: {v}" for n, v in zip(names, values, strict=True) if re.search("(?i)zone|offset", n)
            ]
    return stated_zone([*texts, *notes])


def is_unix_time(time: TimeColumns) -> bool:
    return "count" in time.roles and time.origin == 0 and time.unit <= 1


def note_written_zones(rows: Rows, zones: Sequence[Zone]) -> None:
    """For times that are in UTC already. Of winter and summer time, the table reports winter time."""
    hours = min(zone.hours or 0 for zone in zones)
    rows.table = replace(rows.table, utc_offset_hours=hours)
    if all(zone.name.lower() in AMBIGUOUS for zone in zones):
        rows.zone_in_doubt = zones[0].name


def apply_zone_column(rows: Rows, cells: Labels) -> None:
    """Turn each time into UTC by the zone of its row, if every row names one."""
    names = list(cells.counts((rows.fates == Fate.USED) & (rows.times != NO_TIME)))
    zones = {name: zone.hours if (zone := _zone_of_cell(name)) else None for name in names}
    for partner, ambiguous, meaning in (("GMT", "BST", 1), ("CDT", "CST", -6), ("ADT", "AST", -4)):
        if partner in zones and ambiguous in zones:
            zones[ambiguous] = meaning
    if len(zones) == 2 and "" in zones:
        zones[""] = zones[max(zones)]  # a blank among cells of one zone
    known = {name: hours for name, hours in zones.items() if hours is not None}
    if not known or len(known) < len(zones):
        rows.zone_in_doubt = "/".join(names[:3])
        return
    _shift(rows, np.array([round(HOUR * known.get(name, 0)) for name in cells.names])[cells.codes])
    rows.table = replace(rows.table, utc_offset_hours=min(known.values()))


def apply_zone(rows: Rows, stated: Zone | None, usual: Zone | None) -> None:
    """Turn the times into UTC. `usual` is the custom of a producer or a format, and is named for it."""
    if stated and stated.hours is None:
        rows.zone_in_doubt = stated.name
    elif (zone := stated or usual) and zone.hours is not None and _has_days(rows):
        _set_offset(rows, zone.hours)
        rows.zone_presumed_by = None if stated else zone.name


def _has_days(rows: Rows) -> bool:
    """Years and months alone have no zone, and a shift would move each into the one before."""
    if rows.times is None:
        return False
    some = rows.times[:200][rows.times[:200] != NO_TIME]
    return not some.size or bool((some != month_starts(months_of(some))).any())


def _set_offset(rows: Rows, hours: float) -> None:
    if seconds := round(HOUR * (hours - (rows.table.utc_offset_hours or 0))):
        _shift(rows, seconds)
    rows.table = replace(rows.table, utc_offset_hours=float(hours))


def _shift(rows: Rows, seconds: Integers | int) -> None:
    if rows.times is not None:
        np.subtract(rows.times, seconds, out=rows.times, where=rows.times != NO_TIME)


def settle_zones(tables: Sequence[Rows], choices: Choices) -> list[Caution]:
    """Apply the option to the tables whose zone is open. Without it, say where a zone is missed."""
    timed = [rows for rows in tables if _has_days(rows)]
    unknown = [rows for rows in timed if rows.table.utc_offset_hours is None]
    if choices.utc_offset_hours is not None:
        return _apply_option(timed, choices.utc_offset_hours)
    if doubtful := next((rows for rows in timed if rows.zone_in_doubt), None):
        message = (
            f"The times of {doubtful.table.name} are in {printable(doubtful.zone_in_doubt or '')!r}, which "
            f"is not one fixed zone. They were read as {_utc(doubtful.table.utc_offset_hours or 0)}."
        )
    elif unknown and len(unknown) < len(timed):
        known = next(rows.table for rows in timed if rows.table.utc_offset_hours is not None)
        message = (
            f"{unknown[0].table.name} names no time zone, so it was read as UTC, and joined with "
            f"{known.name}, which is in {_utc(known.utc_offset_hours or 0)}."
        )
    else:
        return []
    return [Caution("time_zone_assumed", f"{message} {REMEDY}")]


def _apply_option(timed: Sequence[Rows], hours: float) -> list[Caution]:
    if not timed:
        raise refusal(
            "The files give no dates. Leave out utc_offset_hours.", "invalid_input", "utc_offset_hours"
        )
    if unsettled := [rows for rows in timed if rows.table.utc_offset_hours is None or rows.zone_in_doubt]:
        for rows in unsettled:
            _set_offset(rows, hours)
        return []
    warnings = []
    for rows in timed:
        if (own := rows.table.utc_offset_hours or 0) == hours:
            continue
        if not rows.zone_presumed_by:
            detail = f"{rows.table.name} states its own time zone, {_utc(own)}. Leave out utc_offset_hours."
            raise refusal(detail, "invalid_input", "utc_offset_hours")
        message = (
            f"The times of {rows.table.name} are in {_utc(own)} by {rows.zone_presumed_by}, but they were "
            f"read in {_utc(hours)} as asked."
        )
        warnings.append(Caution("time_zone_overridden", message))
        _set_offset(rows, hours)
    return warnings[:1]


def warn_of_unknown_zone(tables: Sequence[RecordTable]) -> list[Caution]:
    """For waves that are paired with a tide gauge."""
    unknown = next((table for table in tables if table.utc_offset_hours is None), None)
    if unknown is None:
        return []
    message = (
        f"The time zone of the waves in {unknown.name} is not known, so UTC is assumed. An error of some "
        f"hours pairs them with the wrong tide. {REMEDY}"
    )
    return [Caution("time_zone_assumed", message)]


def _utc(hours: float) -> str:
    return f"UTC{hours:+g}" if hours else "UTC"
