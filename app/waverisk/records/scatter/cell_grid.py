"""A small table as text cells, from any delimited file or workbook."""

import io
import itertools
import re
from contextlib import closing

from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import Allowance, UploadedFile, reading, refusal, unpack
from waverisk.records.formats.workbooks_and_json import sheets_as_text
from waverisk.records.limits import MAX_COLUMNS
from waverisk.records.text.decoding import blocks, decode
from waverisk.records.text.layout import find_separator, head_lines, is_comment, split_line
from waverisk.records.text.line_splitting import join_quoted_lines

MAX_TABLE_ROWS = 2000
MAX_TABLE_BYTES = 2_000_000


def read_cells(file: UploadedFile, sheet: str | None = None) -> list[list[str]]:
    """Rows of stripped cells, without blank and comment lines. Decimal commas become points."""
    with Isolation() as isolation, closing(unpack(file, Allowance(), [])) as members:
        tables = []
        for member in itertools.islice(members, 2):
            with reading(member.name):
                if member.format == "text":
                    tables.append(_cells(member.stream.read(MAX_TABLE_BYTES + 1), None))
                elif member.format == "workbook":
                    for path in isolation.run(sheets_as_text, member.stream, sheet).values():
                        with path.open("rb") as text:
                            tables.append(_cells(text.read(MAX_TABLE_BYTES + 1), "\t"))
                else:
                    raise refusal("A table is delimited text or a workbook.", "unknown_format")
    if len(tables) != 1:
        raise refusal("Upload exactly one table.", "invalid_input")
    return tables[0]


def _cells(content: bytes, separator: str | None) -> list[list[str]]:
    too_large = refusal(
        f"A table has at most {MAX_TABLE_ROWS:,} rows, {MAX_COLUMNS} columns and {MAX_TABLE_BYTES:,} bytes.",
        "record_too_large",
    )
    if len(content) > MAX_TABLE_BYTES:
        raise too_large
    text = b"".join(blocks(io.BytesIO(content)))
    separator = separator or find_separator(head_lines(text))
    lines = [decode(line) for line in join_quoted_lines(text, separator).split(b"\n") if line.strip(b" \t,;")]
    if len(lines) > MAX_TABLE_ROWS:
        raise too_large
    kept = [
        line
        for line in lines
        if not line.lower().startswith("sep=") and not (is_comment(line) and line[0] != "%")
    ]
    rows = [split_line(line, separator, False) for line in kept]
    if any(any(row[MAX_COLUMNS:]) for row in rows):
        raise too_large
    if not any(map(any, rows)):
        raise refusal("The file is empty. Upload a table.", "empty_record")
    return [
        [re.sub(r"(?<=\d),(?=\d)", ".", cell.replace("\v", " ")) for cell in row] for row in rows if any(row)
    ]
