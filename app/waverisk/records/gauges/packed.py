"""Gauge files with several levels a line: Rijkswaterstaat's DIA, and the hourly formats of UHSLC and JMA."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Integers
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.column_names import Column, units_in
from waverisk.records.formats.uploads import Allowance, printable, refusal
from waverisk.records.gauges.level_column import is_prediction, names_a_level
from waverisk.records.gauges.producers import Producer
from waverisk.records.gauges.rows import UTC, LevelFlags, LevelRows, Stated
from waverisk.records.gauges.stated import sole_unit, zone_of
from waverisk.records.labels import LabelReader
from waverisk.records.reader_interface import NO_TIME
from waverisk.records.text.cell_patterns import Cells, Characters, cells_of, read_numbers
from waverisk.records.text.decoding import decode
from waverisk.records.text.line_splitting import Block
from waverisk.records.time.dates import midnights, resolve
from waverisk.records.time.stamps import NO_CLOCK, Stamps, read_stamps
from waverisk.records.time.zones import MAX_OFFSET_HOURS, Zone

MAX_BYTES = 32_000_000  # a century of DIA at ten minutes
MAX_HEAD_BYTES = 100_000
LINE_BYTES = 80
EARLIEST_JMA_YEAR = 1940
_DIA_STEPS = {"min": 60, "cs": 0.01, "s": 1, "uur": HOUR}
# The research archive's header, with the zone in tenths of an hour, and that of the other products.
_UHSLC_HEADER = re.compile(
    rb"(?m)^(?:.{44}\d{4} (?P<degrees>[ \d]\d)\d{3}(?P<side>[NS]) .{7} "
    rb"(?P<tenths>[ \d+-]{3}\d) . (?P<add>.{5})"
    rb"|.{0,30}LAT= ?(?P<latitude>\d\d?)[ \d.]*(?P<hemisphere>[NS]).{0,30}ZONE=(?P<zone>\S*)"
    rb"(?: +REF=(?P<ref>.{5}))?)"
)


def read_packed(
    name: str, texts: Iterable[bytes], producer: Producer, allowance: Allowance
) -> list[LevelRows]:
    text = bytearray()
    for block in texts:
        text += block
        if len(text) > MAX_BYTES:
            detail = f"A file of this format is limited to {MAX_BYTES // 10**6} MB. Split it by years."
            raise refusal(detail, "record_too_large")
    allowance.spend(text.count(b"\n"), "lines")
    if producer.packing == "dia":
        return _dia(name, bytes(text), producer, allowance)
    reader = _half_days if producer.packing == "half_days" else _days
    return [reader(name, bytes(text), producer, allowance)]


def _fixed_lines(text: bytes, per_line: int, allowance: Allowance) -> tuple[Integers, Characters]:
    """The number and the first characters of each line that is not blank."""
    allowance.spend(per_line * text.count(b"\n"), "rows")
    lines = np.array(text.split(b"\n"), f"S{LINE_BYTES}")
    filled = np.flatnonzero(np.strings.strip(lines) != b"")
    return filled + 1, lines[filled].view(np.uint8).reshape(-1, LINE_BYTES)


def _fields(characters: Characters, start: int, width: int, count: int = 1) -> Cells:
    fields = np.ascontiguousarray(characters[:, start : start + width * count])
    return fields.view(f"S{width}").ravel().astype("S16")


def _whole(characters: Characters, start: int, width: int) -> Integers:
    """−1 where the field is no whole number."""
    values = read_numbers(_fields(characters, start, width)).values
    return np.where((values >= 0) & (values < 10**width) & (values == np.floor(values)), values, -1).astype(
        np.int64
    )


def _hours_from(starts: Integers, count: int) -> Integers:
    return np.where((starts == NO_TIME)[:, None], NO_TIME, starts[:, None] + HOUR * np.arange(count)).ravel()


def _site(characters: Characters, start: int, width: int) -> str | None:
    names = np.unique(np.strings.strip(_fields(characters, start, width)))
    if names.size > 1:
        first, last = (printable(decode(name)) for name in names[[0, -1]])
        raise refusal(
            f"The lines are of several stations: {first} and {last}. Keep those of one.", "gauges_differ"
        )
    return printable(decode(names[0])) if names.size else None


def _half_days(name: str, text: bytes, producer: Producer, allowance: Allowance) -> LevelRows:
    """A header for each year or month, then lines of station, date, half of the day and twelve levels."""
    lines, characters = _fixed_lines(text, 12, allowance)
    year, half = _whole(characters, 11, 4), _whole(characters, 19, 1)
    starts = midnights(year, _whole(characters, 15, 2), _whole(characters, 17, 2))
    dated = (starts != NO_TIME) & (year >= 0) & ((half == 1) | (half == 2))
    starts = np.where(dated, starts + 12 * HOUR * (half - 1), NO_TIME)
    headers = {
        int(row): header
        for row in np.flatnonzero(~dated)
        if (header := _UHSLC_HEADER.match(characters[row].tobytes()))
    }
    zones = {_uhslc_zone(header, producer) for header in headers.values()}
    if len(zones) > 1:
        raise refusal(
            "The headers give different time zones. Upload their years as separate files.", "gauges_differ"
        )
    is_end = (characters[:, :20] == ord("9")).all(axis=1)  # a line of nines may close the file
    rows = np.setdiff1d(np.flatnonzero(~is_end), list(headers))
    levels = read_numbers(_fields(characters[rows], 20, 5, 12))
    # A header's reference offset is added to the levels below it, to bring them to the gauge's zero.
    offsets = read_numbers(cells_of(["0", *(decode(h["add"] or h["ref"] or b"0") for h in headers.values())]))
    added = np.repeat(np.nan_to_num(offsets.values)[np.searchsorted(list(headers), rows)], 12)
    levels.values[:] = np.where(np.abs(levels.values) == producer.missing[0], np.nan, levels.values + added)
    latitude = None
    if first := next(iter(headers.values()), None):
        south = b"S" in (first["side"], first["hemisphere"])
        latitude = min(int(first["degrees"] or first["latitude"]) + 0.5, 90) * (-1 if south else 1)
    site = _site(characters[dated], 0, 4)
    return LevelRows(
        name=name,
        producer=producer,
        stated=Stated(
            producer.units, zone=next(iter(zones), None), site=site and f"UHSLC {site}", latitude=latitude
        ),
        level_column="twelve hourly levels a line",
        lines=np.repeat(lines[rows], 12),
        times=_hours_from(starts[rows], 12),
        levels=levels,
    )


def _uhslc_zone(header: re.Match[bytes], producer: Producer) -> Zone | None:
    if header["tenths"] is None:
        return zone_of(producer, [f"time zone {decode(header['zone'])}"])
    hours = float(read_numbers(cells_of([decode(header["tenths"])])).values[0]) / 10
    return (Zone(f"UTC{hours:+g}", hours) if hours else UTC) if abs(hours) <= MAX_OFFSET_HOURS else None


def _days(name: str, text: bytes, producer: Producer, allowance: Allowance) -> LevelRows:
    """Lines of 24 levels from 0 h, then the year in two digits, month, day and station."""
    lines, characters = _fixed_lines(text, 24, allowance)
    short = _whole(characters, 72, 2)
    year = EARLIEST_JMA_YEAR + (short - EARLIEST_JMA_YEAR) % 100
    starts = np.where(
        short < 0, NO_TIME, midnights(year, _whole(characters, 74, 2), _whole(characters, 76, 2))
    )
    site = _site(characters[starts != NO_TIME], 78, 2)
    return LevelRows(
        name=name,
        producer=producer,
        stated=Stated(producer.units, zone=zone_of(producer, []), site=site, missing=producer.missing),
        level_column="24 hourly levels a line",
        lines=np.repeat(lines, 24),
        times=_hours_from(starts, 24),
        levels=read_numbers(_fields(characters, 0, 3, 24)),
        may_be_predicted=True,
    )


def _dia(name: str, text: bytes, producer: Producer, allowance: Allowance) -> list[LevelRows]:
    """The series of observed levels or, if there is none, of predicted ones."""
    series, quantities = [], []
    for keys, line, body in _dia_series(text):
        allowance.spend(1, "files")
        quantity = " ".join(keys.get("PAR", keys.get("GHD", []))[:2])
        quantities.append(printable(quantity))
        if names_a_level([quantity]):
            allowance.spend(body.count(b":"), "rows")
            rows = _dia_rows(name, keys, line, body, producer, quantities[-1])
            is_predicted = is_prediction(Column(0, quantity))
            series.append(replace(rows, stated=replace(rows.stated, is_predicted=is_predicted)))
    if not series:
        found = f", but only {', '.join(dict.fromkeys(quantities[:10]))}" if any(quantities) else ""
        raise refusal(f"This DIA file has no series of water levels (WATHTE){found}.", "no_level_column")
    return [rows for rows in series if not rows.stated.is_predicted] or series


def _dia_series(text: bytes) -> Iterator[tuple[dict[str, list[str]], int, bytes]]:
    """The keys that hold for each [WRD] section, the number of its first line, and its text."""
    keys: dict[str, list[str]] = {}
    end, line = 0, 1
    for section in re.finditer(rb"(?m)^\[WRD\][^\n]*\n([^\[]*)", text):
        for entry in decode(text[end : section.start()][-MAX_HEAD_BYTES:]).split("\n"):
            key, *values = (part.strip() for part in entry.split(";"))
            # A series of high and low waters has two channels, and the last is the level.
            if channel := {"MXP": "PAR", "MXG": "PAR", "MXE": "EHD", "MXH": "HDH"}.get(key):
                key, values = channel, values[1:]
            if key == "[W3H]":
                keys = {}
            keys[key] = values
        line += text.count(b"\n", end, section.start(1))
        yield keys, line, section[1]
        line, end = line + section[1].count(b"\n"), section.end()


def _dia_rows(
    name: str, keys: dict[str, list[str]], line: int, body: bytes, producer: Producer, quantity: str
) -> LevelRows:
    """Entries end in a colon. They are `level/quality`, after `date;time;` unless TYD gives a step."""
    body = body.rstrip().removesuffix(b":") + b":"
    characters = np.frombuffer(body, np.uint8)
    ends = np.flatnonzero(characters == ord(":"))
    lines = line + np.searchsorted(np.flatnonzero(characters == ord("\n")), ends)
    entries = body.replace(b"\n", b"")
    period = keys.get("TYD", [])
    has_step = len(period) >= 6
    # The level follows the last semicolon. The leading x keeps an empty entry in its place.
    values = re.sub(rb"(?<![^:])[^:]*;", b"", entries) if b";" in entries else entries
    block = Block((b"x/" + values.replace(b":", b"\nx/"))[:-2], "/")
    if has_step:
        times = _dia_steps(period, ends.size)
    else:
        dated = Block((b"x;" + entries.replace(b":", b"\nx;"))[:-2], ";")
        stamps = read_stamps(dated.cells(1))
        clocks = read_stamps(dated.cells(2), dated=False).clocks
        times = resolve(
            Stamps(stamps.dates, np.where(clocks < 0, NO_CLOCK, clocks)), lines.astype(np.int32), None
        ).seconds
    datum, site = keys.get("HDH", [])[:1], keys.get("LOC", [])[:2]
    return LevelRows(
        name=name,
        producer=producer,
        stated=Stated(
            sole_unit(units_in(" ".join(keys.get("EHD", [])[1:2]))),
            printable(datum[0]) if datum and datum != ["NVT"] else None,
            zone_of(producer, []),
            printable(site[-1]) if site else None,
        ),
        level_column=quantity,
        lines=lines,
        times=times,
        levels=read_numbers(block.cells(1)),
        flags=[
            LevelFlags(
                Column(2, "quality"), LabelReader().add(block.cells(2)).labels(), producer.flags["quality"]
            )
        ],
    )


def _dia_steps(period: list[str], count: int) -> Integers:
    """A value that is lost would move all the later ones, so their number must fit the period."""
    stamps = read_stamps(cells_of([f"{period[0]} {period[1]}", f"{period[2]} {period[3]}"]))
    first, last = resolve(stamps, np.ones(2, np.int32), "day_first").seconds.tolist()
    step = (
        round(int(period[4]) * _DIA_STEPS.get(period[5], 0)) if re.fullmatch(r"[0-9]{1,9}", period[4]) else 0
    )
    if not step or NO_TIME in (first, last):
        detail = f"The period TYD;{printable(';'.join(period))} cannot be read. Give its step in min."
        raise refusal(detail, "unreadable_times")
    if (expected := (last - first) // step + 1) != count:
        raise refusal(
            f"The period in TYD has {expected:,} times, but {count:,} values follow it, so their times are "
            "not known. The file may be cut short. Download it again.",
            "wrong_cell_count",
        )
    return np.asarray(first + step * np.arange(count))
