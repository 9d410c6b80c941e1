"""Delimited text to rows, a block at a time."""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, words
from waverisk.records.column_readings import (
    SPECTRUM_NOTE,
    describe_columns,
    reading,
    seeing,
    warn_of_other_height,
)
from waverisk.records.formats.uploads import Allowance, printable, refusal
from waverisk.records.height_column import is_height
from waverisk.records.labels import LabelReader, Labels
from waverisk.records.name_patterns import Label
from waverisk.records.quality.flags import apply_flags
from waverisk.records.quality.places import row_positions
from waverisk.records.quality.units_and_missing_codes import height_units
from waverisk.records.reader_interface import Choices, ColumnReading, Fate, RecordTable, Rows
from waverisk.records.text.cell_patterns import NumberColumn, read_directions, read_numbers
from waverisk.records.text.decoding import blocks, decode
from waverisk.records.text.layout import SEPARATORS, Layout, find_layout, names_a_height, units_under
from waverisk.records.text.line_splitting import LABEL_BYTES, SPACES, Block, glue
from waverisk.records.text.long_tables import spread_quantities
from waverisk.records.text.plan import Plan, make_plan
from waverisk.records.text.spectra import SPECTRAL_PERIODS, without_frequency_tags
from waverisk.records.time.dates import resolve
from waverisk.records.time.stamps import NO_DATE, Stamps
from waverisk.records.time.table_zones import (
    apply_zone,
    apply_zone_column,
    is_unix_time,
    note_written_zones,
    zone_in_header,
)
from waverisk.records.time.zones import Zone

MAX_TEXT_LINES_CHECKED = 2000
FOOTER_LINES = 10
_SUMMARY = re.compile(
    rb"(?i)\W*(grand |sub)?(totals?|summe?|mean|average|median|m(ax|in)(imum)?|count|std)\b"
)
_TYPED_LIST = re.compile(
    rb"\s*(?>(?:\d{1,3}(?:\.\d+)?(?:[;\t] *|, +| +|(?<=\.\d),|(?<=\.\d\d),)){2,})\d+(?:\.\d+)?\s*"
)


def read_delimited(
    name: str, stream: IO[bytes], choices: Choices, allowance: Allowance, converted_from: str | None = None
) -> Rows:
    """`converted_from` is the format of a file that has been turned into tab-separated text."""
    texts = blocks(stream)
    first = b"".join(itertools.islice(texts, 2))
    if b"(freq_1)" in first[:200]:
        texts = without_frequency_tags(itertools.chain([first], texts))
        first = next(texts)
    if on_one_line := _TYPED_LIST.fullmatch(first):
        first = re.sub(rb"[\s,;]+", b"\n", first)
    layout = find_layout(first, "\t" if converted_from else None)
    reader = _Reader(layout, choices, allowance)
    with seeing(layout.columns):
        for text in itertools.chain([first], texts):
            reader.add(text)
        rows = reader.finish(name, converted_from or f"{SEPARATORS[layout.separator]}-separated text")
    if on_one_line:
        rows.lines[:] = rows.lines[0]
    return rows


class _Reader:
    def __init__(self, layout: Layout, choices: Choices, allowance: Allowance) -> None:
        self._layout, self._choices, self._allowance = layout, choices, allowance
        self._plan: Plan | None = None
        self._parts: dict[str, list[NDArray[Any]]] = defaultdict(list)
        self._units: set[str] = set()
        self._line = 1 + len(layout.head)
        self._fewest_cells = len(layout.columns)
        self._checks_left = MAX_TEXT_LINES_CHECKED
        self._remarks: dict[int, str] = {}  # by line
        self._labels: dict[Column, LabelReader] = defaultdict(LabelReader)
        self._filled_elsewhere = 0

    def add(self, text: bytes) -> None:
        layout = self._layout
        ended = text.endswith(b"\n")
        if self._plan is None:
            text = text.split(b"\n", len(layout.head))[-1]
        if layout.glued is not None:
            text = glue(text, stamps=layout.glued)
        block = Block(text if ended else text + b"\n", layout.separator)
        if layout.ruler:
            block.align(layout.ruler)
        self._allowance.spend(block.line_count, "lines")
        self._allowance.spend(block.lines.size, "rows")
        if block.lines.size:
            self._plan = self._plan or make_plan(layout, block, self._choices)
            for part, values in self._read(block, self._plan, ended).items():
                self._parts[part].append(values)
        self._line += block.line_count

    def _read(self, block: Block, plan: Plan, ended: bool) -> Mapping[str, NDArray[Any]]:
        parts: dict[str, NDArray[Any]] = {"lines": (block.lines + self._line).astype(np.int32)}
        heights = self._read_values(block, plan, parts)
        self._units |= heights.units
        parts |= {"heights": heights.values, "maybe_thousands": heights.maybe_thousands}
        is_text = heights.unreadable
        if plan.time:
            stamps = plan.time.read(block.cells)
            parts |= {"dates": stamps.dates, "clocks": stamps.clocks}
            is_text = (stamps.dates == NO_DATE) & np.isnan(heights.values)
        comments = block.comments()
        for row in range(max(block.lines.size - FOOTER_LINES, 0), block.lines.size):
            comments[row] |= bool(_SUMMARY.match(block.line(row)))
        misfit = self._misfits(block)
        self._check_remarks(block, is_text | comments | misfit, plan.height.column)
        self._refuse_cut_row(block, is_text | comments, ended)
        fates = parts["fates"] = np.zeros(block.lines.size, np.uint8)
        fates[heights.unreadable] = Fate.UNREADABLE_HEIGHT
        fates[misfit] = Fate.WRONG_CELL_COUNT
        fates[comments | (is_text & bool(plan.time))] = Fate.NOT_DATA
        parts["short"] = (block.counts < len(self._layout.columns)) & (heights.values >= 0) & (fates == 0)
        return parts

    def _read_values(self, block: Block, plan: Plan, parts: dict[str, NDArray[Any]]) -> NumberColumn:
        """Returns the heights, and puts the other numbers into `parts`."""

        def numbers(column: Column) -> Floats:
            cells = block.cells(column.number)
            return read_directions(cells) if column.direction else read_numbers(cells).values

        if plan.bands:
            values, periods = plan.bands.read(numbers, self._choices)
            heights = NumberColumn(values, np.zeros(values.size, bool), set(), np.zeros(values.size, bool))
            parts.update(periods.items())
        else:
            heights = read_numbers(block.cells(plan.height.column.number))
        parts.update((quantity, s.read(numbers, self._choices)) for quantity, s in plan.sources.items())
        if plan.height.others and (blank := np.flatnonzero(~is_height(heights.values))).size:
            other = read_numbers(block.cells(plan.height.others[0].number, blank)).values
            self._filled_elsewhere += int(is_height(other).sum())
        labelled = [*(flag.column for flag in plan.flags), *filter(None, [plan.zone_column])]
        for label, column in plan.labels.items():
            if label in ("latitude", "longitude"):
                parts[label] = np.clip(numbers(column), -1e9, 1e9).astype(np.float32)
            else:
                labelled.append(column)
        for column in dict.fromkeys(labelled):
            self._labels[column].add(block.cells(column.number, limit=LABEL_BYTES))
        return heights

    def _misfits(self, block: Block) -> Flags:
        """Rows whose cells may have shifted. Between spaces, an empty cell leaves no trace."""
        columns = self._layout.columns
        misfit = block.filled_beyond(len(columns))
        if self._layout.separator == SPACES:
            misfit |= block.counts < len(columns) - (columns[-1].bare == "tide")
        return misfit

    def _check_remarks(self, block: Block, suspects: Flags, height: Column) -> None:
        layout = self._layout
        for row in np.flatnonzero(suspects)[: self._checks_left]:
            self._checks_left -= 1
            line = decode(block.line(row))
            if line not in layout.head:
                self._remarks[int(block.lines[row]) + self._line] = line[:300]
            if _is_other_header(line, layout, height):
                raise refusal(
                    f"Line {block.lines[row] + self._line} is a new header with other columns or units: "
                    f"{printable(line)!r}. Upload the parts as separate files.",
                    "header_changes",
                )

    def _refuse_cut_row(self, block: Block, is_text: Flags, ended: bool) -> None:
        whole_lines = slice(None) if ended else slice(-1)
        self._fewest_cells = block.counts[whole_lines].min(
            where=~is_text[whole_lines], initial=self._fewest_cells
        )
        last = block.line(block.lines.size - 1)
        if (
            not ended
            and block.counts[-1] < self._fewest_cells
            and re.fullmatch(rb'[-+\d\s.,;:/|"TZ]*\d[-\s.,;:/|"T]*', last)
        ):
            raise refusal(
                f"The file is truncated: it ends in the middle of line {block.lines[-1] + self._line}, "
                f"{printable(decode(last))!r}. Upload the whole file, or delete that line.",
                "damaged_file",
            )

    def _joined(self, part: str) -> NDArray[Any]:
        return np.concatenate(self._parts.pop(part))

    def _labelled(self, plan: Plan, label: Label) -> Labels | None:
        return self._labels[plan.labels[label]].labels() if label in plan.labels else None

    def finish(self, name: str, kind: str) -> Rows:
        plan, choices = self._plan, self._choices
        if plan is None:
            raise refusal(
                "There are no rows of numbers. Upload a time and a wave height in each row.", "empty_record"
            )
        rows = self._rows(plan, name, kind)
        further = [reading(column, "time") for column in (plan.time.roles.values() if plan.time else [])]
        last = rows.lines.max(where=rows.fates == 0, initial=0)
        notes = self._layout.notes + [line for number, line in self._remarks.items() if number > last]
        further += self._set_zone(rows, plan, notes)
        further += [reading(column, label) for label, column in plan.labels.items()]
        further += apply_flags(
            rows, {flag: self._labels[flag.column].labels() for flag in plan.flags}, choices
        )
        columns, height, sources, units = (
            plan.columns,
            plan.height,
            plan.sources,
            self._labelled(plan, "unit"),
        )
        if parameters := self._labelled(plan, "parameter"):
            further.append(reading(height.column, "value"))
            spread = spread_quantities(rows, parameters, units, columns, choices)
            columns, sources = [*columns, *spread.columns], spread.sources
            # The header of the values may give the unit that the rows do not.
            unit = spread.height.column.unit or " ".join(height.column.units)
            height = replace(spread.height, column=replace(spread.height.column, unit=unit))
        elif units:
            self._units |= set(units.counts(rows.fates == Fate.USED))
        if plan.bands:
            further.append(reading(height.column, "spectrum", "m²/Hz", SPECTRUM_NOTE))
            columns = [column for column in columns if column not in plan.bands.columns]
        self._set_units(rows, height.column, columns, notes)
        rows.warnings += warn_of_other_height(plan.height, self._filled_elsewhere, rows.lines.size)
        describe_columns(rows, columns, height, sources, further, notes)
        return rows

    def _rows(self, plan: Plan, name: str, kind: str) -> Rows:
        lines, fates, heights = map(self._joined, ("lines", "fates", "heights"))
        producer, times = plan.producer, None
        if plan.time:
            stamps = Stamps(self._joined("dates"), self._joined("clocks"))
            times = resolve(
                stamps, lines, self._choices.date_order, producer.date_order if producer else None
            )
        table = RecordTable(
            name=name,
            format=kind,
            rows=lines.size,
            height_column=plan.height.column.label,
            units="m",
            time_columns=[column.label for column in plan.time.roles.values()] if plan.time else [],
            date_order=times.order if times else None,
            producer=producer.name if producer else None,
        )
        rows = Rows(table, lines, fates, heights, times.seconds if times else None)
        spectral = [kind for kind in SPECTRAL_PERIODS if plan.bands]
        rows.others = {name: self._joined(name) for name in dict.fromkeys([*spectral, *plan.sources])}
        rows.warnings = plan.warnings + _warn_of_short_rows(lines, self._joined("short"), self._layout)
        rows.warnings += times.warnings if times else []
        rows.stations = self._labelled(plan, "station")
        if "latitude" in plan.labels and "longitude" in plan.labels:
            north, east = self._joined("latitude"), self._joined("longitude")
            rows.positions = row_positions(
                north, -abs(east) if producer and producer.west_is_positive else east
            )
        return rows

    def _set_zone(self, rows: Rows, plan: Plan, notes: Sequence[str]) -> list[ColumnReading]:
        if plan.zones:
            note_written_zones(rows, plan.zones)
        elif plan.zone_column:
            apply_zone_column(rows, self._labels[plan.zone_column].labels())
            return [reading(plan.zone_column, "time", note="The time zone of each row.")]
        elif plan.time:
            usual = plan.producer.zone if plan.producer else None
            usual = Zone("the definition of Unix time", 0) if is_unix_time(plan.time) else usual
            apply_zone(rows, zone_in_header(plan.time, notes, self._layout.separator), usual)
        return []

    def _set_units(self, rows: Rows, height: Column, columns: Sequence[Column], notes: Sequence[str]) -> None:
        units, warnings = height_units(height, notes, self._choices, self._units, columns)
        rows.table = replace(rows.table, units=units, height_column=height.label)
        rows.warnings += warnings
        heights, grouped = rows.heights, self._joined("maybe_thousands")
        if units in ("cm", "mm") and not (heights[~grouped] % 1 > 0).any() and (heights[~grouped] > 0).any():
            heights[grouped] = np.rint(1000 * heights[grouped])  # 1,234 among whole numbers
            if (highest := rows.others.get("maximum_height")) is not None:
                highest[100 * highest < heights] *= 1000


def _warn_of_short_rows(lines: NDArray[np.int32], short: Flags, layout: Layout) -> list[Caution]:
    """Some programs leave off the empty cells at a row's end. Where few rows are short, one may be lost."""
    if layout.separator == SPACES or not 0 < 10 * short.sum() < short.size:
        return []
    message = (
        f"Rows with fewer cells than the others: {short.sum():,}, first on line {lines[short][0]}. "
        "Their last cells were taken to be empty. If an earlier one is missing, put in its separator."
    )
    return [Caution("short_rows", message)]


def _is_other_header(line: str, layout: Layout, height: Column) -> bool:
    """A remark that mentions Hs names no time, or is not cut into cells."""
    if len(layout.columns) == 1 and not layout.header:
        return False
    if stated := units_under(height, line, layout):
        return stated != (height.units or {"m"})
    said = words(line)
    return (
        bool(re.search(r"\b(time|date\w*|yy|yyyy|year)\b", said))
        and 2 * line.count(layout.separator) >= layout.header.count(layout.separator)
        and len(line) < 3 * len(layout.header or line)
        and said != words(layout.header)
        and line not in layout.head
        and names_a_height(line, layout.separator)
    )
