"""The layout of delimited text, from its first lines: separator, titles, header and units row."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from waverisk.records.column_names import Column, units_in
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import has_height
from waverisk.records.limits import MAX_COLUMNS
from waverisk.records.reader_interface import Units
from waverisk.records.text.cell_patterns import GLUE, is_empty, is_number
from waverisk.records.text.decoding import decode
from waverisk.records.text.fixed_width import NAME_WITH_UNIT, Ruler, find_ruler
from waverisk.records.text.line_splitting import COMMENT_MARKS, SPACES, glue
from waverisk.records.time.stamps import is_clock, is_date
from waverisk.records.time.zones import ABBREVIATIONS, AMBIGUOUS

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", SPACES: "space"}
MAX_HEAD_LINES = 1000
MAX_TITLES = 30
HEAD_ROWS = 80
SAMPLE_ROWS = 8
ONE_COLUMN = ";"

_ZONES = {*ABBREVIATIONS, *AMBIGUOUS} - {"z"}
_ZEROED = str.maketrans("123456789", "0" * 9)
_UNIT = re.compile(
    r"[(\[]?(|-+|m|cm|mm|ft|feet|in|s|secs?|seconds?|(centi|milli)?met(er|re)s?|deg\w*( \w+)?|°\w?"
    r"|k|knots|kts?|(utc|gmt)( ?[-+] ?[\d:]{1,5})?|m/s|yr|mo|dy|hr|mn|hpa|%|units?:?|ts|rn|dm"
    r"|[ymdhs]{2,4}(?:[-/.:T ][ymdhs]{2,4})+)[)\]]?",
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
    ruler: Ruler | None = None
    """For space-separated text whose cells stand under their names."""

    @property
    def notes(self) -> list[str]:
        return [line for line in self.head if line != self.header]


@dataclass(frozen=True)
class Subject:
    """What a table is about, which tells its header from the other lines above the rows."""

    is_named: Callable[[Sequence[str]], bool]
    """Whether one of these names is that of the measurement."""
    may_be_header: Callable[[str, Sequence[str], Sequence[Sequence[str]]], bool] = lambda *_: True
    """Of a line, its names and some rows."""


WAVES = Subject(has_height)


def split_line(line: str, separator: str, glued: bool | None = None) -> list[str]:
    if separator == SPACES:
        if glued is None:
            return line.split()[: MAX_COLUMNS + 1]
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
    rows = [row.translate(_ZEROED) for row in rows[len(rows) // 2 :: max(1, len(rows) // 2 // SAMPLE_ROWS)]]

    def leftover(separator: str) -> int:
        cells = (cell for row in rows for cell in split_line(row, separator, True))
        counts = ((cell.count("0"), sum(map(str.isalpha, cell))) for cell in cells if not is_value(cell))
        # A description such as `waves between 30 and 500 mHz` is meant to be text.
        return sum(digits for digits, letters in counts if letters < max(20, 3 * digits))

    used = [s for s in SEPARATORS if s != SPACES and 2 * sum(s in row for row in rows) > len(rows)]
    if used[:1] == [";"]:
        return ";"
    best = min([*used, SPACES], key=leftover)
    if best == SPACES and all(len(split_line(row, SPACES, True)) == 1 for row in rows):
        return ONE_COLUMN
    if best == "," and all(re.fullmatch(r" *-?\d+(,\d+)? *", row) for row in rows):
        # Decimal commas, unless a header or a run of years shows that there are two columns.
        header = next((line for line in reversed(lines) if re.search("[A-Za-z]", line)), "#")
        two_names = re.search(r",(?! ?(m|cm|ft)\b)", re.sub(r"[(\[].*?[)\]]", "", header))
        years = all(re.match(r" *\d{4},", row) for row in rows)
        return "," if years or (two_names and not is_comment(header)) else ONE_COLUMN
    return best


def head_lines(block: bytes) -> list[str]:
    """Enough lines to reach past the titles and well into the rows."""
    lines, numeric = [], 0
    for line in itertools.islice(io.BytesIO(block), MAX_HEAD_LINES):
        lines.append(decode(line).removesuffix("\n"))
        numeric += line.lstrip(b' "')[:1].isdigit()
        if numeric == HEAD_ROWS:
            break
    return lines or [""]


def find_layout(block: bytes, separator: str | None = None, subject: Subject = WAVES) -> Layout:
    lines = head_lines(block)
    if lines[0].startswith(("SWAN   1", "'WAVEWATCH III SPECTRA'")):
        detail = "This is a model's own text format for spectra. Upload its NetCDF spectra, or a table of Hs."
        raise refusal(detail, "unknown_format")
    separator = separator or find_separator(lines)
    start = _first_row(lines, separator, subject)
    rows = [line for line in lines[start:] if line.strip(f" \t{separator}") and not is_comment(line)]
    rows = rows[:: max(1, len(rows) // SAMPLE_ROWS)]
    gluings: list[bool | None] = [None]
    if separator == SPACES and any(re.search(r'[:"]|\d [A-Za-z]{3,9} \d{4}', row) for row in rows):
        gluings = [False if any(re.search(r'"|\d [AaPp][Mm]\b', row) for row in rows) else None, True]
    samples = {glued: [split_line(row, separator, glued) for row in rows] for glued in gluings}
    if any(len(row) > MAX_COLUMNS and row[-1] for row in samples[gluings[0]]):
        raise refusal(f"There are more than {MAX_COLUMNS} columns. Leave some out.", "record_too_large")

    above = [at for at in range(start) if re.search(r"\w", lines[at])][-MAX_TITLES:]

    def ruler_of(at: int, glued: bool | None) -> Ruler | None:
        if separator != SPACES:
            return None
        return find_ruler(
            lines[at], [r if glued is None else glue(r.encode(), stamps=glued).decode() for r in rows]
        )

    def names_over_blanks(at: int, glued: bool | None) -> list[str] | None:
        # Names of several words also outnumber the cells under them.
        if any(_names(lines[at], separator, sample) for sample in samples.values()):
            return None
        ruler = ruler_of(at, glued)
        return ruler.names if ruler and ruler.has_blanks else None

    readings = [
        ((*_header_rank(lines[at], names, subject), at, -order), at, names, glued)
        for at in above
        for order, glued in enumerate(gluings)
        if (names := _names(lines[at], separator, samples[glued]) or names_over_blanks(at, glued))
        and subject.may_be_header(lines[at], names, samples[glued])
    ]
    if not readings:
        glued = gluings[-1]
        if above:
            _refuse_misfit_header(lines[above[-1]], separator, samples[glued], subject)
        width = _usual([_filled(row) if separator == SPACES else len(row) for row in samples[glued]])
        return Layout(separator, [Column(n, "") for n in range(width)], lines[:start], "", glued)
    _, header, names, glued = max(readings, key=lambda reading: reading[0])
    units, last = [""] * len(names), header
    ruler = ruler if (ruler := ruler_of(header, glued)) and len(ruler.names) == len(names) else None
    for at in [at for at in above if at > header] + [at for at in above if at == header - 1]:
        cells = _names(lines[at], separator, samples[glued]) or _header_cells(lines[at], separator)
        if _is_units_row(cells, subject):
            if ruler and len(cells) < len(names):
                cells = ruler.cells(lines[at].replace("#", " ")) or cells
            # Under a time that takes no unit, a space-separated units row is short at its start.
            lacking = [""] * (len(names) - len(cells))
            units = (lacking + cells if separator == SPACES else cells + lacking)[: len(names)]
            last = max(at, header)
            break
    # A faulty first row is no title: it must be accounted for.
    faulty = (
        at for at in range(last + 1, start) if re.search(r"\d", lines[at]) and not is_comment(lines[at])
    )
    groups = _groups(lines[header - 1] if header else "", separator, names)
    columns = [
        Column(n, name, unit, group)
        for n, (name, unit, group) in enumerate(zip(names, units, groups, strict=True))
    ]
    return Layout(separator, columns, lines[: next(faulty, start)], lines[header], glued, ruler)


def _groups(line: str, separator: str, names: Sequence[str]) -> list[str]:
    """Where names repeat, the line above may say of each run whether it is total sea, wind sea or swell."""
    cells = (_header_cells(line, separator) + [""] * len(names))[: len(names)]
    filled = [name for name in names if name]
    says_part = any(Column(0, cell).is_part_of_sea for cell in cells[1:])
    # Spaces, or a separator in their place, leave no trace of the empty cells that give a group its width.
    if len(set(filled)) == len(filled) or not says_part or "" not in cells[: _filled(cells)]:
        return [""] * len(names)
    return list(itertools.accumulate(cells, _group_of))


def _group_of(earlier: str, cell: str) -> str:
    return cell or earlier


def names_a_height(line: str, separator: str, subject: Subject = WAVES) -> bool:
    cells = _header_cells(line, separator)
    return not any(map(is_value, cells)) and subject.is_named(cells)


def units_under(column: Column, line: str, layout: Layout) -> set[Units]:
    """What the line gives as the column's unit, if it is a units row."""
    cells = _header_cells(line, layout.separator)
    fits = len(cells) == len(layout.columns) and _is_units_row(cells) and not any(map(is_value, cells))
    return units_in(cells[column.number]) - {"mm"} if fits else set()  # MM is also a missing value


@lru_cache(1024)
def _kinds(pattern: str, separator: str) -> str:
    """A letter for each cell: date, value, text, or a dash for an empty one."""
    cells = split_line(pattern, separator, True if ":" in pattern or '"' in pattern else None)
    kinds = (("d" if is_date(c) else "v") if is_value(c) else "-" if is_empty(c) else "t" for c in cells)
    return "".join(kinds).rstrip("-")


def _first_row(lines: Sequence[str], separator: str, subject: Subject) -> int:
    """The first line with values where most of the later lines have theirs."""
    rows = {
        at: kinds
        for at, line in enumerate(lines)
        if not is_comment(line) and (kinds := _kinds(line[:4000].translate(_ZEROED), separator)).strip("t-")
    }
    if not rows:
        text = "".join(lines).strip()
        if text[:1] == "<":
            raise refusal("This is a web page or XML, perhaps from a failed download.", "unknown_format")
        cause = "There are no rows of numbers" if text else "The file is empty"
        raise refusal(f"{cause}. Upload a record with a time and a measurement in each row.", "empty_record")
    later = list(rows.values())[len(rows) // 2 :]
    usual = max(sorted(set(later)), key=later.count)
    typical = next(at for at, kinds in rows.items() if kinds == usual)
    texts = [at for at in range(typical) if at not in rows and not is_comment(lines[at])][-MAX_TITLES:]
    header = next((at for at in texts[::-1] if names_a_height(lines[at], separator, subject)), -1)
    for at, kinds in rows.items():
        # A title such as `Depth, 20` has words where the rows have values.
        has_words = any(kind == "t" != wanted for kind, wanted in itertools.zip_longest(kinds, usual))
        is_dated_row = kinds[0] == usual[0] == "d" and len(kinds) == len(usual)
        if at > header and kinds[0] == usual[0] and (is_dated_row or not has_words):
            return at
    return typical


def _usual(counts: Sequence[int]) -> int:
    return max(sorted(set(counts), reverse=True), key=counts.count)


def _filled(cells: Sequence[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _header_cells(line: str, separator: str) -> list[str]:
    line = re.sub(r'^( *"?)(?:[#%!]+|//) *', r"\1", line.replace("\v", " ").replace("\0", ""))
    cells = split_line(line, separator, False if '"' in line else None)
    return cells if separator in (SPACES, "\t") else _with_whole_brackets(cells, separator)


def _with_whole_brackets(cells: list[str], separator: str) -> list[str]:
    """The separator in `Dir (deg, TN)` does not end the name."""

    def open_brackets(text: str) -> int:
        return text.count("(") + text.count("[") - text.count(")") - text.count("]")

    for at, cell in enumerate(cells):
        if open_brackets(cell) > 0:
            names = (separator.join(cells[at : at + count]) for count in (2, 3, 4))
            if found := next(((n, name) for n, name in enumerate(names, 2) if not open_brackets(name)), None):
                cells[at : at + found[0]] = [found[1]]
    return cells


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
    with_units = NAME_WITH_UNIT.findall(bare[:4000])
    widths = {width, max(map(len, sample))}
    for names in (with_units, cells, re.split(r"\s{2,}|\t", bare)):
        # NDBC added TIDE to its rows part of the way through 2000.
        if len(names) in widths or (len(names) - 1 in widths and names[-1].upper() == "TIDE"):
            return [name.strip('"') for name in names]
    return None


def _is_units_row(cells: Sequence[str], subject: Subject = WAVES) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT.fullmatch(cell)) or cell.strip("()[]").lower() in _ZONES for cell in filled)
    return 2 * units >= len(filled) > 0 and not subject.is_named(filled)


def _header_rank(line: str, names: Sequence[str], subject: Subject) -> tuple[bool, bool, bool]:
    """Among equals, the line nearest the rows is the header."""
    return (
        not _is_units_row(names, subject),
        subject.is_named(names) and (_filled(names) > 1 or len(names) == 1),
        not is_comment(line),
    )


def _refuse_misfit_header(
    line: str, separator: str, sample: Sequence[Sequence[str]], subject: Subject
) -> None:
    count = _filled(_header_cells(line, separator))
    if separator != SPACES and count > 1 and names_a_height(line, separator, subject):
        raise refusal(
            f"The header has {count} columns but the rows have {_usual([_filled(r) for r in sample])} cells. "
            "If commas are both separators and decimal marks, save the file with semicolons. Otherwise give "
            f"each column a name. The header is {printable(line, 300)!r}.",
            "wrong_cell_count",
        )
