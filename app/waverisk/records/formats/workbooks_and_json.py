"""Workbooks and JSON become tab-separated text, so that one reader gives meaning to all tables."""

import itertools
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from waverisk.engine.errors import InputError
from waverisk.records.formats.json_tables import find_table
from waverisk.records.formats.uploads import BLOCK_BYTES, printable, refusal
from waverisk.records.height_column import has_height
from waverisk.records.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES
from waverisk.records.text.decoding import decode
from waverisk.records.text.layout import find_layout

ALL_SHEETS = "*"
MAX_SHEETS = 200
MAX_CELL_LENGTH = 200
_PLAIN = str.maketrans('\t\n\r"', "   '")


def sheets_as_text(path: Path, wanted: str | None) -> dict[str, Path]:
    """The sheet that is asked for, else the one with wave heights, else the one with numbers."""
    from python_calamine import CalamineError, CalamineWorkbook

    with path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    names = workbook.sheet_names[:MAX_SHEETS]
    choices = ", ".join(map(printable, names[:20]))
    if wanted and wanted != ALL_SHEETS:
        by_name = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        names = by_name or [name for number, name in enumerate(names, 1) if str(number) == wanted]
        if not names:
            raise refusal(
                f"There is no such sheet. Set sheet to one of: {choices}.", "sheet_not_found", "sheet"
            )
    texts, ranks, room = {}, {}, MAX_UNPACKED_BYTES
    for number, name in enumerate(names):
        try:
            sheet = workbook.get_sheet_by_name(name)
        except CalamineError as error:
            if "limit exceeded" not in str(error):
                raise
            detail = f"The sheet {printable(name)} spans too many cells. Delete those far from the table."
            raise refusal(detail, "record_too_large") from None
        texts[name] = path.with_name(f"sheet-{number}")
        room -= _write(sheet.iter_rows() if sheet.height else [], texts[name], room)
        ranks[name] = _rank(texts[name])
    best = [name for name in names if ranks[name] == max(ranks.values())]
    if len(best) > 1 and ranks[best[0]] and wanted != ALL_SHEETS:
        raise refusal(
            f"More than one sheet could hold the data: {', '.join(map(printable, best[:20]))}. "
            f"Set sheet to one of them, or to {ALL_SHEETS} if they are parts of one record.",
            "ambiguous_sheet",
            "sheet",
        )
    return {printable(name): texts[name] for name in (best if ranks[best[0]] else best[:1])}


def _rank(path: Path) -> int:
    with path.open("rb") as stream:
        head = stream.read(BLOCK_BYTES)
    try:
        return 1 + has_height([column.name for column in find_layout(head, "\t").columns])
    except InputError as error:
        return 0 if error.code == "empty_record" else 2


def _write(rows: Iterable[Sequence[object]], path: Path, room: int) -> int:
    with path.open("wb") as text:
        for row in rows:
            room -= text.write("\t".join(map(_cell, row[: MAX_COLUMNS + 1])).encode(errors="replace") + b"\n")
            if room < 0:
                raise refusal(f"The cells hold more than {MAX_UNPACKED_BYTES:,} bytes.", "record_too_large")
        return text.tell()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if value is None or isinstance(value, list | dict):
        return ""
    return str(value)[:MAX_CELL_LENGTH].translate(_PLAIN).replace("1 day, 0:00:00", "24:00:00")


def json_as_text(path: Path, column: str | None = None) -> Path:
    """Of several series, `column` chooses the one that has it."""
    data = path.read_bytes()
    encoding = json.detect_encoding(data)
    text = (decode(data) if encoding == "utf-8" else data.decode(encoding)).strip()
    del data
    try:
        try:
            document = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            document = [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise refusal(f"The JSON is truncated or invalid: {error}.", "damaged_file") from None
    del text
    target = path.with_name("series")
    zones = [
        [f"# {key}: {value}"]
        for key, value in (document.items() if isinstance(document, dict) else ())
        if isinstance(value, str | int | float) and re.search("(?i)time.?zone|(utc|gmt).?offset", key)
    ]
    _write(itertools.chain(zones[:5], find_table(document, column).lines()), target, MAX_UNPACKED_BYTES)
    return target
