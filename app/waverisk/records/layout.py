"""The layout of delimited text, from its first lines: separator, titles, header and units row."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from waverisk.records.cells import GLUE, is_empty, is_number
from waverisk.records.files import refusal
from waverisk.records.limits import MAX_COLUMNS
from waverisk.records.names import Column, height_candidates
from waverisk.records.split import COMMENT_MARKS, SPACES, glue
from waverisk.records.stamps import is_clock, is_date
from waverisk.records.text import decode

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", SPACES: "space"}
MAX_HEAD_LINES = 1000
SAMPLE_ROWS = 12

_ZEROED = str.maketrans("123456789", "0" * 9)
_UNIT = re.compile(
    r"[(\[]?(|-+|m|cm|mm|ft|feet|in|s|secs?|seconds?|met(er|re)s?|centimet(er|re)s?|deg\w*( \w+)?|°\w?"
    r"|utc|gmt|m/s|yr|mo|dy|hr|mn|hpa|%|units?:?)[)\]]?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    separator: str
    columns: list[Column]
    head: list[str]
    """The lines above the first row of data."""
    header: str
    glued: bool | None
    """For space-separated text with spaces inside cells: the `stamps` argument of `glue`."""


def split_line(line: str, separator: str, glued: bool | None = None) -> list[str]:
    if separator == SPACES:
        if glued is not None:
            line = glue(line.encode(), stamps=glued).decode()
        cells = [cell.replace(GLUE.decode(), " ").strip('"') for cell in re.findall(r"[^ \t]+", line)]
    elif '"' in line and not line.count('"') % 2:
        cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells[: MAX_COLUMNS + 1]]


def is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith((*COMMENT_MARKS, "//")) and not line.startswith("#N/A")


def is_value(cell: str) -> bool:
    return len(cell) < 100 and _is_value(cell.translate(_ZEROED))


@lru_cache(4096)
def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or is_clock(cell)


def find_separator(lines: Sequence[str]) -> str:
    """The separator that leaves the largest share of the characters in cells that are numbers or times."""
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?[\t;|,]*', lines[0].strip(" "), re.IGNORECASE):
        return declared[1]
    rows = [line[:2000] for line in lines if re.search(r"\d", line) and not is_comment(line)]
    rows = rows[len(rows) // 2 :][:: max(1, len(rows) // 2 // SAMPLE_ROWS)]

    def leftover(separator: str) -> int:
        cells = (cell for row in rows for cell in split_line(row, separator, True))
        return sum(sum(map(str.isdigit, cell)) for cell in cells if not is_value(cell))

    used = [s for s in SEPARATORS if s != SPACES and 2 * sum(s in row for row in rows) > len(rows)]
    if used and used[0] in ";|":
        return used[0]
    best = min([*used, SPACES], key=leftover)
    if best == "," and all(re.fullmatch(r" *-?\d+(,\d+)? *", row) for row in rows):
        # One column with decimal commas, unless a header or a run of years shows that there are two.
        titles = [line for line in lines if re.search("[A-Za-z]", line)][-1:]
        names = [re.sub(r"\(.*?\)|\[.*?\]", "", line) for line in titles if not is_comment(line)]
        if not any(re.search(r",(?! ?(m|cm|ft)\b)", name) for name in names) and not all(
            re.match(r" *\d{4},", row) for row in rows
        ):
            return ";"
    if best == SPACES and all(len(split_line(row, SPACES, True)) == 1 for row in rows) and not used:
        return ";"
    return best


def head_lines(block: bytes) -> list[str]:
    """Enough lines to reach past the titles and well into the rows."""
    lines = [decode(line) for line in block.split(b"\n", MAX_HEAD_LINES)[:MAX_HEAD_LINES]]
    numeric = [at for at, line in enumerate(lines) if line.lstrip(' "')[:1].isdigit()]
    return lines[: numeric[100]] if len(numeric) > 100 else lines


def find_layout(block: bytes, separator: str | None = None) -> Layout:
    lines = head_lines(block)
    separator = separator or find_separator(lines)
    start = _first_row(lines, separator)
    rows = [line for line in lines[start:] if line.strip(f" \t{separator}") and not is_comment(line)]
    rows = rows[:: max(1, len(rows) // SAMPLE_ROWS)]
    gluings: list[bool | None] = [None]
    if separator == SPACES and any(re.search(r'[:"]|\d [A-Za-z]{3,9} \d{4}', row) for row in rows):
        gluings = [False if any(re.search(r'"|\d [AaPp][Mm]\b', row) for row in rows) else None, True]
    samples = {glued: [split_line(row, separator, glued) for row in rows] for glued in gluings}
    if any(len(row) > MAX_COLUMNS and row[-1] for row in samples[gluings[0]]):
        raise refusal(f"There are more than {MAX_COLUMNS} columns. Leave some out.", "record_too_large")

    above = [line for line in lines[:start] if re.search(r"\w", line)][-30:]
    readings = [
        (_header_rank(line, names), at, -order, names, glued)
        for at, line in enumerate(above)
        for order, glued in enumerate(gluings)
        if (names := _names(line, separator, samples[glued]))
    ]
    if not readings:
        glued = gluings[-1]
        _refuse_misfit_header(above, separator, samples[glued])
        width = _usual([_filled(row) if separator == SPACES else len(row) for row in samples[glued]])
        return Layout(separator, [Column(n, "") for n in range(width)], lines[:start], "", glued)
    _, at, _, names, glued = max(readings, key=lambda reading: reading[:3])
    units = [""] * len(names)
    for line in above[at + 1 :] + above[:at][-1:]:
        cells = _names(line, separator, samples[glued]) or _header_cells(line, separator)
        if _is_units_row(cells):
            # Under a time that takes no unit, a space-separated units row is short at its start.
            lacking = [""] * (len(names) - len(cells))
            units = (lacking + cells if separator == SPACES else cells + lacking)[: len(names)]
            break
    columns = [Column(n, name, unit) for n, (name, unit) in enumerate(zip(names, units, strict=True))]
    return Layout(separator, columns, lines[:start], above[at], glued)


def names_a_height(line: str, separator: str) -> bool:
    cells = _header_cells(line, separator)
    columns = [Column(n, cell) for n, cell in enumerate(cells)]
    return not any(map(is_value, cells)) and any(column.is_significant_height for column in columns)


def _first_row(lines: Sequence[str], separator: str) -> int:
    """The first line with values where most of the later lines have theirs."""
    rows = {}
    for at, line in enumerate(lines):
        if not is_comment(line) and re.search(r"\d", line):
            cells = split_line(line[:4000], separator, True if ":" in line or '"' in line else None)
            kinds = "".join("v" if is_value(c) else "-" if is_empty(c) else "t" for c in cells)
            if "v" in kinds:
                rows[at] = kinds.rstrip("-")
    if not rows:
        text = "".join(lines).strip()
        if text[:1] == "<":
            raise refusal("This is a web page or XML, perhaps from a failed download.", "unknown_format")
        cause = "There are no rows of numbers" if text else "The file is empty"
        raise refusal(f"{cause}. Upload a record with a time and a wave height in each row.", "empty_record")
    later = list(rows.values())[len(rows) // 2 :]
    usual = max(sorted(set(later)), key=later.count)
    first_value = usual.index("v")
    for at, kinds in rows.items():
        # A title such as `Depth, 20` or a header of numbers has words where the rows have values.
        words = sum(kind == "t" != wanted for kind, wanted in zip(kinds, usual, strict=False))
        words += kinds[len(usual) :].count("t") * (separator == SPACES)
        if kinds[first_value : first_value + 1] == "v" and (
            not words
            or (
                words == 1
                and len(kinds) >= len(usual)
                and is_date(split_line(lines[at], separator, True)[first_value])
            )
        ):
            lone = kinds.count("v") == 1 < usual.count("v") and at + 1 not in rows
            if not lone or separator in lines[at].strip():
                return at
    return next(iter(rows))


def _usual(counts: Sequence[int]) -> int:
    return max(sorted(set(counts), reverse=True), key=counts.count)


def _filled(cells: Sequence[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _header_cells(line: str, separator: str) -> list[str]:
    line = re.sub(r'^( *"?)(?:[#%!]+|//) *', r"\1", line.replace("\v", " "))
    return split_line(line, separator, False if '"' in line else None)


def _names(line: str, separator: str, sample: Sequence[Sequence[str]]) -> list[str] | None:
    """The line as a header, if it has a name for each cell of the rows."""
    cells = _header_cells(line, separator)
    width = _usual([_filled(row) for row in sample])
    if separator != SPACES:
        if len(cells) == width - 1 and [row[0] for row in sample[:1]] == ["1"]:
            return ["", *cells]  # R writes no name over its row numbers
        is_title = _filled(cells) == 1 and width > 2 and cells[0]
        return cells if len(cells) >= width and not is_title else None
    bare = line.lstrip(f"{COMMENT_MARKS} ").strip()
    with_units = re.findall(r"(?:[^\s(\[]+|[(\[][^)\]]*[)\]])+(?:\s[(\[][^)\]]*[)\]])*", bare[:4000])
    widths = {width, max(map(len, sample))}
    for names in (with_units, cells, re.split(r"\s{2,}|\t", bare)):
        # NDBC added TIDE to its rows part of the way through 2000.
        if len(names) in widths or (len(names) - 1 in widths and names[-1].upper() == "TIDE"):
            return [name.strip('"') for name in names]
    return None


def _is_units_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    return 2 * units >= len(filled) > 0 and not height_candidates([Column(0, cell) for cell in filled])


def _header_rank(line: str, names: Sequence[str]) -> tuple[bool, bool, bool]:
    """Among equals, the line nearest the rows is the header."""
    has_height = bool(height_candidates([Column(0, name) for name in names]))
    return (
        not _is_units_row(names),
        has_height and (_filled(names) > 1 or len(names) == 1),
        not is_comment(line),
    )


def _refuse_misfit_header(above: Sequence[str], separator: str, sample: Sequence[Sequence[str]]) -> None:
    names = _header_cells(above[-1], separator) if above and separator != SPACES else []
    if len(names) > 1 and names_a_height(above[-1], separator):
        raise refusal(
            f"The header has {len(names)} columns but the rows have {_usual([_filled(r) for r in sample])} "
            "cells. If commas are both separators and decimal marks, save the file with semicolons.",
            "wrong_cell_count",
        )
