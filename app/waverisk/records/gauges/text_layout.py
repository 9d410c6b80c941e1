"""The columns of a gauge's text file, from its first lines."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from waverisk.engine.errors import InputError
from waverisk.engine.extremes.peaks import DAY
from waverisk.records.column_names import Column, listed
from waverisk.records.formats.uploads import refusal
from waverisk.records.gauges.level_column import names_a_level
from waverisk.records.gauges.producers import Producer, search
from waverisk.records.gauges.stated import IN_A_SENTENCE
from waverisk.records.text.cell_patterns import Cells, read_numbers
from waverisk.records.text.layout import (
    Layout,
    Subject,
    find_layout,
    find_separator,
    head_lines,
    is_comment,
    is_value,
    split_line,
)
from waverisk.records.text.line_splitting import SPACES
from waverisk.records.time.columns import TimeColumns
from waverisk.records.time.finding import find_time_columns
from waverisk.records.time.stamps import Stamps, is_date, read_stamps

# The chronological Julian date of 1 January 1970. Unlike the astronomical one, it changes at midnight.
CHRONOLOGICAL_1970 = 2_440_588
MAX_LEADING_COLUMNS = 3  # before the year, such as a station's number or a counter
_LABEL_AND_VALUE = re.compile(
    r"(?i)[#%!][^,;\t(\[]*(\s:|[:=]\s)|[\w ]+ ?[:=] [^,;\t]*$"
    r"|(station|site|units?|time.?zone|latitude|longitude)([ _](name|id|number))?[,;\t][^,;\t]*$"
    r"|datum[,;\t] ?(?-i:[A-Z]{2,4}\d*)$"
)
_ABOUT_TIME = re.compile(r"(?i)time|date|year|yy|\b(t|yr|jd|day|datum|tijd|zeit|fecha)\b")
_TWO_WORDS = re.compile(r"(?i)\b(water|sea|tide|tidal|observed|predicted)[ _](?=level|height|elevation|tide)")


class _YearInTheMiddle(TimeColumns):
    """Twelve digits such as 311220052350, as Maritime Safety Queensland writes a time."""

    def read(self, cells: Callable[[int], Cells]) -> Stamps:
        digits = np.strings.strip(cells(self.roles["date"].number)).astype("S16").view("S2").reshape(-1, 8).T
        text = digits[0] + b"/" + digits[1] + b"/" + digits[2] + digits[3] + b" " + digits[4] + digits[5]
        return read_stamps((text + digits[6]).astype("S24"))


def find_gauge_layout(first: bytes, producer: Producer, separator: str | None) -> Layout:
    """From the first block of a file."""
    lines = head_lines(first)
    if producer.names:
        start = next(
            (at for at, line in enumerate(lines) if line.strip() and not is_comment(line)), len(lines)
        )
        columns = [Column(number, name) for number, name in enumerate(producer.names)]
        return Layout(separator or find_separator(lines), columns, lines[:start], "", None)
    if producer.header:
        for at, line in enumerate(lines):
            if re.match(producer.header, line):
                columns = [Column(number, name) for number, name in enumerate(line.split())]
                return Layout(SPACES, columns, lines[: at + 2], line, None)
    layout = _table_layout(first, lines, separator or find_separator(lines))
    head = list(layout.head)
    while head and not is_comment(head[-1]) and not layout.header and _is_faulty_row(head[-1], layout):
        head.pop()
    return _with_further_header_rows(replace(layout, head=head), lines)


def _table_layout(first: bytes, lines: Sequence[str], separator: str) -> Layout:
    subject = Subject(names_a_level, _may_be_header)
    if separator != SPACES:
        return find_layout(first, separator, subject)
    # Among names that spaces separate, `Water level` is one.
    layout = find_layout("\n".join(_TWO_WORDS.sub(r"\1_", line) for line in lines).encode(), SPACES, subject)
    columns = [
        replace(c, name=_TWO_WORDS.sub(r"\1 ", c.name)) if c.name not in "\n".join(lines) else c
        for c in layout.columns
    ]
    header = lines[layout.head.index(layout.header)] if layout.header else ""
    return replace(layout, columns=columns, head=list(lines[: len(layout.head)]), header=header)


def _may_be_header(line: str, names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Neither a row, nor a remark that happens to have as many words as the rows have cells."""
    places = {n for row in rows for n, cell in enumerate(row[: len(names)]) if is_value(cell)}
    values = [names[n] for n in places if is_value(names[n])]
    if any(map(is_date, values)) or 2 * len(values) > len(places) or _LABEL_AND_VALUE.match(line[:300]):
        return False
    is_remark = is_comment(line) or search(IN_A_SENTENCE, line[:300])
    return not is_remark or bool(_ABOUT_TIME.search(line))


def _is_faulty_row(line: str, layout: Layout) -> bool:
    cells = split_line(line, layout.separator, layout.glued)
    return len(cells) == len(layout.columns) and (
        is_date(cells[0]) or 2 * sum(map(is_value, cells)) > len(cells)
    )


def _with_further_header_rows(layout: Layout, lines: Sequence[str]) -> Layout:
    """A row of words above the header may complete its names, and rows below it may give units and datums."""
    if not layout.header or layout.separator == SPACES:
        return layout

    def cells_of_words(line: str) -> list[str] | None:
        cells = split_line(line.lstrip("#%! "), layout.separator)
        fits = len(cells) == len(layout.columns) and not any(map(is_value, cells))
        return cells if fits and any(cells[1:]) else None

    at = end = lines.index(layout.header)
    columns = layout.columns
    for line in lines[at + 1 : at + 4]:
        if not (cells := cells_of_words(line)) or line == layout.header:
            break
        columns = [
            column if cell in column.unit else replace(column, unit=f"{column.unit} {cell}".strip())
            for column, cell in zip(columns, cells, strict=True)
        ]
        end += 1
    # Two cells are more likely a label and its value.
    if at and len(columns) > 2 and (cells := cells_of_words(lines[at - 1])):
        columns = [replace(column, meaning=cell) for column, cell in zip(columns, cells, strict=True)]
    return replace(layout, columns=columns, head=list(lines[: max(end + 1, len(layout.head))]))


def find_time(columns: Sequence[Column], sample: Mapping[int, Cells], wanted: str | None) -> TimeColumns:
    cells = np.strings.strip(sample[columns[0].number]).tolist() if columns else []
    # The month of a time that starts with its year is never 19 or 20.
    if (
        cells
        and wanted in (None, "1", columns[0].name)
        and 2 * sum(bool(re.fullmatch(rb"\d{4}(19|20)\d\d[0-2]\d[0-5]\d", c)) for c in cells) > len(cells)
    ):
        return _YearInTheMiddle({"date": columns[0]})
    try:
        time = find_time_columns(columns, sample, wanted)
    except InputError as error:
        detail = str(error).replace(", or to none for a list without times", "")
        raise InputError(detail, code=error.code, pointer=error.pointer) from None
    if not wanted and (not time or list(time.roles) == ["year"]):
        time = _parts_by_place(columns, sample) or time
    if not time:
        raise refusal(
            f"No time was found among the columns {listed(columns)}. Set level_time_columns.",
            "no_time_column",
            "level_time_columns",
        )
    count = time.roles.get("count")
    if count and re.search(r"chronological julian|\bcjd", count.said):
        return replace(time, unit=DAY, origin=-CHRONOLOGICAL_1970 * DAY)
    return time


def _parts_by_place(columns: Sequence[Column], sample: Mapping[int, Cells]) -> TimeColumns | None:
    """Year, month, day and hour side by side, under names that are not known or after other columns."""
    for start in range(min(MAX_LEADING_COLUMNS, len(columns) - 5) + 1):
        years = read_numbers(sample[columns[start].number]).values
        if np.mean((years >= 1700) & (years <= 2300)) > 0.9:
            time = find_time_columns([Column(c.number, "") for c in columns[start:]], sample, None)
            if time and "hour" in time.roles:
                return TimeColumns({role: columns[column.number] for role, column in time.roles.items()})
    return None
