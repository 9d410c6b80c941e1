"""Delimited text to rows, a block at a time."""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution
from waverisk.records import column_names as names
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import Allowance, printable, refusal
from waverisk.records.quality.side_columns import flag_column, label_columns, label_warnings, some_labels
from waverisk.records.quality.units_and_missing_codes import (
    BAD_FLAGS,
    height_units,
)
from waverisk.records.quantities import Source, find_sources
from waverisk.records.reader_interface import (
    PERIOD_KINDS,
    Choices,
    Fate,
    Quantity,
    RecordTable,
    Rows,
    first_period,
)
from waverisk.records.text.cell_patterns import read_numbers
from waverisk.records.text.decoding import blocks, decode
from waverisk.records.text.layout import SEPARATORS, Layout, find_layout, names_a_height, units_under
from waverisk.records.text.line_splitting import SPACES, Block, glue
from waverisk.records.time.columns import TimeColumns, find_time_columns
from waverisk.records.time.dates import resolve
from waverisk.records.time.stamps import NO_DATE, Stamps

SAMPLE_SIZE = 200
MAX_TEXT_LINES_CHECKED = 2000
FOOTER_LINES = 10
_SUMMARY = re.compile(
    rb"(?i)\W*(grand |sub)?(totals?|summe?|mean|average|median|m(ax|in)(imum)?|count|std)\b"
)
_TYPED_LIST = re.compile(
    rb"\s*(?:\d{1,3}(?:\.\d+)?(?:[;\t] *|, +| +|(?<=\.\d),|(?<=\.\d\d),)){2,}+\d+(?:\.\d+)?\s*"
)


@dataclass(frozen=True)
class Plan:
    """The columns to read."""

    time: TimeColumns | None
    height: Column
    sources: dict[Quantity, Source]
    flag: Column | None
    units: set[str]
    """From a column of units."""
    warnings: list[Caution]


def read_delimited(
    name: str, stream: IO[bytes], choices: Choices, allowance: Allowance, converted_from: str | None = None
) -> Rows:
    """`converted_from` is the format of a file that has been turned into tab-separated text."""
    texts = blocks(stream)
    first = b"".join(itertools.islice(texts, 2))
    if on_one_line := _TYPED_LIST.fullmatch(first):
        first = re.sub(rb"[\s,;]+", b"\n", first)
    layout = find_layout(first, "\t" if converted_from else None)
    reader = _Reader(layout, choices, allowance)
    for text in itertools.chain([first], texts):
        reader.add(text)
    rows = reader.finish(name, converted_from or f"{SEPARATORS[layout.separator]}-separated text")
    if on_one_line:
        rows.lines[:] = rows.lines[0]
    return rows


def _plan(layout: Layout, block: Block, choices: Choices) -> Plan:
    rows = np.flatnonzero(~block.comments())
    rows = rows[
        np.unique(np.r_[:20, : rows.size : max(1, rows.size // SAMPLE_SIZE) | 1].clip(max=rows.size - 1))
    ]
    sample = {column.number: block.cells(column.number, rows) for column in layout.columns}
    time = find_time_columns(layout.columns, sample, choices.time_columns)
    free = [column for column in layout.columns if not (time and column in time.roles.values())]
    numbers = {column.number: read_numbers(sample[column.number]).values for column in free}
    numeric = [column for column in free if _is_measured(numbers[column.number], column, len(free))]
    by_year = time and list(time.roles) == ["year"] and len(numeric) == 1
    if by_year and not choices.column and numeric[0].bare in ("max", "maximum", "maxima"):
        height = numeric[0]
    else:
        height = names.height_column(layout.columns if choices.column else free, numeric, choices.column)
    if height not in free:
        raise refusal(
            f"{height.label} is part of the time. Set column to the heights.", "no_height_column", "column"
        )
    others = [column for column in layout.columns if column != height]

    def values(column: Column) -> Floats:
        return read_numbers(sample[column.number]).values

    flag, warnings = flag_column([] if choices.keep_flagged else others, height, values)
    # Without a header, a title may still say what the values are.
    described = height if height.name else Column(0, " ".join(layout.head[-2:]).strip())
    if described.name and not choices.column and not names.height_candidates([described]):
        message = f"{height.label} was taken as the significant wave height: it is the only column of values."
        warnings.append(Caution("column_assumed", message))
    units = {decode(cell) for c in others if c.bare in ("unit", "units") for cell in sample[c.number]}
    return Plan(time, height, find_sources(others, values, choices), flag, units, warnings)


def _is_measured(values: Floats, column: Column, columns: int) -> bool:
    """A column of numbers, other than one that counts the rows."""
    counts_rows = columns > 1 and column.number == 0 and values.size > 2 and (np.diff(values[:20]) == 1).all()
    return not np.isnan(values).all() and not counts_rows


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
        self._labels: dict[Column, set[str]] = {column: set() for column in label_columns(layout.columns)}

    def add(self, text: bytes) -> None:
        layout = self._layout
        ended = text.endswith(b"\n")
        if self._plan is None:
            text = text.split(b"\n", len(layout.head))[-1]
        if layout.glued is not None:
            text = glue(text, stamps=layout.glued)
        block = Block(text if ended else text + b"\n", layout.separator)
        self._allowance.spend(block.line_count, "lines")
        self._allowance.spend(block.lines.size, "rows")
        if block.lines.size:
            self._plan = self._plan or _plan(layout, block, self._choices)
            for part, values in self._read(block, self._plan, ended).items():
                self._parts[part].append(values)
        self._line += block.line_count

    def _read(self, block: Block, plan: Plan, ended: bool) -> Mapping[str, NDArray[Any]]:
        heights = read_numbers(block.cells(plan.height.number))
        self._units |= heights.units
        parts: dict[str, NDArray[Any]] = {
            "lines": (block.lines + self._line).astype(np.int32),
            "heights": heights.values,
            "maybe_thousands": heights.maybe_thousands,
        }
        is_text = heights.unreadable
        if plan.time:
            stamps = plan.time.read(block.cells)
            parts |= {"dates": stamps.dates, "clocks": stamps.clocks}
            is_text = (stamps.dates == NO_DATE) & np.isnan(heights.values)
        for quantity, source in plan.sources.items():
            parts[quantity] = source.read(lambda c: read_numbers(block.cells(c.number)).values, self._choices)
        comments = block.comments()
        for row in range(max(block.lines.size - FOOTER_LINES, 0), block.lines.size):
            comments[row] |= bool(_SUMMARY.match(block.line(row)))
        misfit = self._misfits(block)
        self._check_remarks(block, is_text | comments | misfit, plan.height)
        self._refuse_cut_row(block, is_text | comments, ended)
        fates = parts["fates"] = np.zeros(block.lines.size, np.uint8)
        if plan.flag:
            fates[np.isin(read_numbers(block.cells(plan.flag.number)).values, BAD_FLAGS)] = Fate.QUALITY_FLAG
        fates[heights.unreadable] = Fate.UNREADABLE_HEIGHT
        fates[misfit] = Fate.WRONG_CELL_COUNT
        fates[comments | (is_text & bool(plan.time))] = Fate.NOT_DATA
        parts["short"] = (block.counts < len(self._layout.columns)) & (heights.values >= 0) & (fates == 0)
        for column, labels in self._labels.items():
            labels |= some_labels(block.cells(column.number)[fates == 0])
        return parts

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

    def finish(self, name: str, kind: str) -> Rows:
        plan, layout = self._plan, self._layout
        if plan is None:
            raise refusal("There are no rows of numbers.", "empty_record")
        lines, fates, heights, grouped = map(self._joined, ("lines", "fates", "heights", "maybe_thousands"))
        last = lines.max(where=fates == 0, initial=0)
        notes = [line for line in layout.head if line != layout.header]
        notes += [line for number, line in self._remarks.items() if number > last]
        units, warnings = height_units(plan.height, notes, self._choices, self._units | plan.units)
        warnings += label_warnings(self._labels) + _warn_of_short_rows(lines, self._joined("short"), layout)
        if units in ("cm", "mm") and not (heights[~grouped] % 1 > 0).any() and (heights[~grouped] > 0).any():
            heights[grouped] = np.rint(1000 * heights[grouped])  # 1,234 among whole numbers
        times = None
        if plan.time:
            times = resolve(
                Stamps(self._joined("dates"), self._joined("clocks")), lines, self._choices.date_order
            )
        period = first_period(plan.sources)
        table = RecordTable(
            name=name,
            format=kind,
            rows=lines.size,
            height_column=plan.height.label,
            units=units,
            time_columns=[column.label for column in plan.time.roles.values()] if plan.time else [],
            date_order=times.order if times else None,
            period_column=plan.sources[period].column.label if period else None,
            period_kind=PERIOD_KINDS[period] if period else None,
            direction_column=plan.sources["direction"].column.label if "direction" in plan.sources else None,
            flag_column=plan.flag.label if plan.flag else None,
        )
        return Rows(
            table,
            lines,
            fates,
            heights,
            times.seconds if times else None,
            {quantity: self._joined(quantity) for quantity in plan.sources},
            warnings=plan.warnings + warnings + (times.warnings if times else []),
        )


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
    said = names.words(line)
    return (
        bool(re.search(r"\b(time|date\w*|yy|yyyy|year)\b", said))
        and 2 * line.count(layout.separator) >= layout.header.count(layout.separator)
        and len(line) < 3 * len(layout.header or line)
        and said != names.words(layout.header)
        and line not in layout.head
        and names_a_height(line, layout.separator)
    )
