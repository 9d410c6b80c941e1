"""A gauge's text file with one level a row, read in blocks."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import InputError
from waverisk.records.column_names import Column, units_in
from waverisk.records.formats.uploads import Allowance, refusal
from waverisk.records.gauges.flags import find_flag_columns
from waverisk.records.gauges.level_column import find_level_columns, is_prediction
from waverisk.records.gauges.packed import read_packed
from waverisk.records.gauges.producers import GaugeChoices, Producer, recognise
from waverisk.records.gauges.row_labels import find_label_columns, in_row_zones, rows_of_levels, with_labels
from waverisk.records.gauges.rows import UTC, LevelFlags, LevelRows
from waverisk.records.gauges.series_kinds import is_processed
from waverisk.records.gauges.stated import MAX_CHARACTERS, read_stated, sole_unit
from waverisk.records.gauges.text_layout import find_gauge_layout, find_time
from waverisk.records.gauges.units import without_codes
from waverisk.records.gauges.web_tables import web_table_as_text
from waverisk.records.labels import LabelReader, Labels
from waverisk.records.reader_interface import NO_TIME
from waverisk.records.text.cell_patterns import CELL_BYTES, Cells, NumberColumn, read_numbers
from waverisk.records.text.decoding import blocks, decode
from waverisk.records.text.layout import Layout, head_lines
from waverisk.records.text.line_splitting import LABEL_BYTES, Block, glue
from waverisk.records.time.columns import TimeColumns
from waverisk.records.time.dates import resolve
from waverisk.records.time.stamps import Stamps

SAMPLE_ROWS = 200
JUDGED_ROWS = 5000
SIGNATURE_LINES = 100
_ZONED_CLOCK = re.compile(r":\d\d(\.\d+)? ?([A-OQ-Z][A-LN-Z]*|[-+]\d\d(:?\d\d)?)$")


def read_text(
    name: str, stream: IO[bytes], choices: GaugeChoices, allowance: Allowance, separator: str | None = None
) -> list[LevelRows]:
    if table := web_table_as_text(stream):
        stream, separator = table, "\t"
    texts = blocks(stream)
    first = b"".join(itertools.islice(texts, 2))
    producer = recognise(
        name, "\n".join(line[:MAX_CHARACTERS] for line in head_lines(first)[:SIGNATURE_LINES])
    )
    if producer.packing:
        return read_packed(name, itertools.chain([first], texts), producer, allowance)
    layout = find_gauge_layout(first, producer, separator)
    rest = first.split(b"\n", len(layout.head))[len(layout.head) :]
    cut = (_cut(text, layout) for text in itertools.chain(rest or [b""], texts))
    return [_read_table(name, layout, cut, producer, choices, allowance)]


def _cut(text: bytes, layout: Layout) -> Block:
    if layout.glued is not None:
        text = glue(text, stamps=layout.glued)
    block = Block(text if text.endswith(b"\n") else text + b"\n", layout.separator)
    if layout.ruler:
        block.align(layout.ruler)
    return block


class _Numbers:
    """A column of numbers, gathered block by block, with the letters that touch them."""

    def __init__(self, column: Column, producer: Producer) -> None:
        self.column, self._scale = column, producer.marks
        self._parts: list[NumberColumn] = []
        self._marks = LabelReader()

    def add(self, block: Block, rows: Integers) -> "_Numbers":
        cells = block.cells(self.column.number, rows)
        if self._scale:
            letters = "".join([*self._scale.good, *self._scale.rejects]).encode()
            self._marks.add(np.strings.lstrip(cells, b" +-.0123456789").astype("S1"))
            cells = np.strings.rstrip(cells, letters).astype(cells.dtype)
        self._parts.append(read_numbers(cells))
        return self

    def joined(self, rows: Flags | slice) -> NumberColumn:
        values, unreadable, grouped = (
            np.concatenate([getattr(part, key) for part in self._parts])[rows]
            for key in ("values", "unreadable", "maybe_thousands")
        )
        return NumberColumn(values, unreadable, set().union(*(part.units for part in self._parts)), grouped)

    def marks(self, rows: Flags) -> list[LevelFlags]:
        return [LevelFlags(self.column, _of(self._marks, rows), self._scale)] if self._scale else []


def _of(reader: LabelReader, rows: Flags) -> Labels:
    labels = reader.labels()
    return Labels(labels.names, labels.codes[rows])


def _read_table(
    name: str,
    layout: Layout,
    cut: Iterator[Block],
    producer: Producer,
    choices: GaugeChoices,
    allowance: Allowance,
) -> LevelRows:
    first = next(cut)
    rows = np.flatnonzero(~first.comments())
    if not rows.size:
        raise refusal("There are no rows of numbers.", "empty_record")
    sample = {c.number: first.cells(c.number, rows[:: 1 + rows.size // SAMPLE_ROWS]) for c in layout.columns}
    time = find_time(layout.columns, sample, choices.time_columns)
    free = [column for column in layout.columns if column not in time.roles.values()]
    judged = rows[:: 1 + rows.size // JUDGED_ROWS]

    @cache
    def numbers(column: Column) -> Floats:
        values = _Numbers(column, producer).add(first, judged).joined(slice(None)).values
        return without_codes(values, producer.missing)

    found = find_level_columns(
        free, numbers, lambda: _first_times(first, judged, time, choices), producer, choices
    )
    levels, tide = _Numbers(found.level, producer), _Numbers(found.tide, producer) if found.tide else None
    beside = [column for column in free if column not in (found.level, found.tide)]
    scales, kinds = find_flag_columns(free, found.level, producer), find_label_columns(beside)
    scales.pop(found.tide or found.level, None)  # `predicted` may name a flag, but not this one
    review = [column for column in beside if producer.reviewed and column.bare == producer.reviewed[0]][:1]
    readers = {column: LabelReader() for column in (*scales, *kinds.values(), *review)}
    parts: list[tuple[NDArray[Any], ...]] = []
    line = 1 + len(layout.head)
    for block in itertools.chain([first], cut):
        allowance.spend(block.line_count, "lines")
        allowance.spend(block.lines.size, "rows")
        if (rows := np.flatnonzero(~block.comments())).size:
            stamps = _stamps(block, rows, time)
            # A row with too many cells may have another column's value in the level's place.
            overfull = block.filled_beyond(len(layout.columns))[rows]
            parts.append((block.lines[rows] + line, stamps.dates, stamps.clocks, overfull))
            for gathered in filter(None, (levels, tide)):
                gathered.add(block, rows)
            for column, reader in readers.items():
                reader.add(block.cells(column.number, rows, CELL_BYTES if column in scales else LABEL_BYTES))
        line += block.line_count
    lines, dates, clocks, overfull = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    resolved = resolve(Stamps(dates, clocks), lines.astype(np.int32), choices.date_order, producer.date_order)

    labels = {kind: readers[column].labels() for kind, column in kinds.items()}
    times, own = resolved.seconds, rows_of_levels(labels.get("parameter"), lines.size)
    values = levels.joined(own)
    time_texts = [f"{c.name} {c.unit}" for c in time.roles.values()]
    stated = read_stated(producer, layout.head, layout.header, found.level, time_texts)
    stated = with_labels(stated, labels, times, own & (times != NO_TIME))
    stated = replace(
        stated,
        units=stated.units or sole_unit(units_in(" ".join(values.units))),
        is_predicted=stated.is_predicted or is_prediction(found.level),
        is_processed=stated.is_processed or is_processed(found.level),
    )
    if _has_zones([sample[column.number] for column in time.roles.values()]):
        stated = replace(stated, zone=UTC)
    elif "zone" in labels:
        stated, times = in_row_zones(stated, labels["zone"], times, producer)
    flags = [LevelFlags(column, _of(readers[column], own), scale) for column, scale in scales.items()]
    if review and producer.reviewed:
        passed = _of(readers[review[0]], own).where(producer.reviewed[1:])
        flags = [replace(flag, labels=_blank(flag.labels, passed)) for flag in flags if not passed.all()]
    second = tide.joined(own) if tide else None
    for mark in tide.marks(own) if tide else []:
        if second and mark.scale:
            second.values[mark.labels.where(mark.scale.rejects)] = np.nan
    return LevelRows(
        name=name,
        producer=producer,
        stated=stated,
        level_column=found.level.label,
        lines=lines[own],
        times=times[own],
        levels=values,
        tide_column=found.tide.label if found.tide else None,
        tide=second,
        tide_units=sole_unit(found.tide.units) if found.tide else None,
        is_residual=found.is_residual,
        overfull=overfull[own],
        flags=levels.marks(own) + flags,
        may_be_predicted=found.may_be_predicted,
        other_rows=int((~own).sum()),
        warnings=found.warnings + resolved.warnings,
    )


def _stamps(block: Block, rows: Integers, time: TimeColumns) -> Stamps:
    return time.read(lambda number: block.cells(number, rows))


def _first_times(block: Block, rows: Integers, time: TimeColumns, choices: GaugeChoices) -> Integers:
    """Only the whole file settles the order of day and month, and only it may be refused for that."""
    try:
        return resolve(
            _stamps(block, rows, time), rows.astype(np.int32), choices.date_order, "day_first"
        ).seconds
    except InputError:
        return np.full(rows.size, NO_TIME)


def _has_zones(times: Sequence[Cells]) -> bool:
    return any(_ZONED_CLOCK.search(decode(cells[cells.size // 2]).strip(' "')) for cells in times)


def _blank(labels: Labels, rows: Flags) -> Labels:
    return Labels([*labels.names, ""], np.where(rows, len(labels.names), labels.codes).astype(np.uint16))
