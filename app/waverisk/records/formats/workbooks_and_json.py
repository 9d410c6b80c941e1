"""Workbooks and JSON become tab-separated text, so that one reader gives meaning to all tables."""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from waverisk.engine.errors import InputError
from waverisk.records.column_names import height_candidates
from waverisk.records.formats.uploads import BLOCK_BYTES, printable, refusal
from waverisk.records.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES
from waverisk.records.text.decoding import decode
from waverisk.records.text.layout import find_layout, is_value

ALL_SHEETS = "*"
MAX_SHEETS = 200
MAX_CELL_LENGTH = 100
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
        return 1 + bool(height_candidates(find_layout(head, "\t").columns))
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


def json_as_text(path: Path) -> Path:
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
    tables = list(itertools.islice(_tables(document, "", {}), 2))
    if len(tables) != 1:
        raise refusal(
            f"The JSON holds {'more than one' if tables else 'no'} series. "
            'Send one, such as {"time": [...], "hs": [...]} or [{"time": ..., "hs": ...}, ...].',
            "unknown_format",
        )
    target = path.with_name("series")
    _write(tables[0], target, MAX_UNPACKED_BYTES)
    return target


def _tables(
    node: Any, key: str, outer: dict[str, Any], depth: int = 0
) -> Iterator[Iterable[Sequence[object]]]:
    """Each table in a document, as a header and rows. `outer` is the object that holds `node` under `key`."""
    if isinstance(node, list) and node:
        if all(isinstance(row, dict) for row in node):
            rows = (
                [_flat(row) for row in node] if any(isinstance(v, dict) for v in node[0].values()) else node
            )
            names = list(dict.fromkeys(name for row in rows for name in row))[: MAX_COLUMNS + 1]
            yield _headed(names, ([row.get(name) for name in names] for row in rows), key, outer)
        elif all(isinstance(row, list) for row in node):
            names = outer.get("columns", outer.get("columnNames", []))
            index = outer.get("index")
            if isinstance(index, list) and len(index) == len(node) and index[0] != 0:
                names, node = ["time", *names], [[time, *row] for time, row in zip(index, node, strict=True)]
            yield _headed(names, node, key, outer)
        elif not depth:
            yield ([value] for value in node)
    elif isinstance(node, dict) and (keyed := _keyed_table(node, key, outer)):
        yield keyed
    elif isinstance(node, dict) and depth < 4:
        inner = [table for name, part in node.items() for table in _tables(part, name, node, depth + 1)]
        columns = {name: part for name, part in node.items() if isinstance(part, list) and part}
        longest = max(map(len, columns.values()), default=0)
        if inner or not columns:
            yield from inner
            return
        names = [name for name, part in columns.items() if len(part) > longest / 2 or "time" in name.lower()]
        if any(len(columns[name]) != longest for name in names):
            sizes = ", ".join(f"{printable(name)} has {len(columns[name])}" for name in names[:10])
            raise refusal(
                f"The lists differ in length: {sizes}. Give one entry for each time.", "wrong_cell_count"
            )
        yield _headed(names, zip(*(columns[name] for name in names), strict=True), key, outer | node)


def _keyed_table(node: dict[str, Any], key: str, outer: dict[str, Any]) -> Iterable[Sequence[object]] | None:
    """Rows or columns whose keys are times or row numbers, as pandas writes them."""

    def is_keyed(part: Any) -> bool:
        return isinstance(part, dict) and len(part) > 1 and all(map(is_value, itertools.islice(part, 20)))

    if is_keyed(node):
        index, rows = list(node), [row if isinstance(row, dict) else {key: row} for row in node.values()]
        names = list(rows[0])[: MAX_COLUMNS + 1]
        cells: Iterable[list[Any]] = ([row.get(name) for name in names] for row in rows)
    elif names := [name for name, part in node.items() if is_keyed(part)][: MAX_COLUMNS + 1]:
        index, outer = list(dict.fromkeys(at for name in names for at in node[name])), outer | node
        cells = ([node[name].get(at) for name in names] for at in index)
    else:
        return None
    if not all(at.isdigit() and len(at) < 8 for at in index[:20]):
        first = "time"
    else:
        first = "year" if len(index[0]) == 4 else "row"
    table = ([at, *row] for at, row in zip(index, cells, strict=True))
    return _headed([first, *(name or "value" for name in names)], table, key, outer)


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """`{"hs": {"value": 1.2}}` has the column `hs value`."""
    parts = ((name, part if isinstance(part, dict) else {"": part}) for name, part in row.items())
    return {f"{name} {inner}".strip(): value for name, part in parts for inner, value in part.items()}


def _headed(
    names: Sequence[str], rows: Iterable[Sequence[object]], key: str, outer: dict[str, Any]
) -> Iterator[Sequence[object]]:
    """Units that stand beside a table go into its header, or into a note above it."""
    units = next(
        (outer[name] for name in (f"{key}_units", "units", "unit", "columnUnits") if name in outer), None
    )
    if isinstance(units, str):
        yield [f"# units: {units}"]
    by_name = dict(zip(names, units, strict=False)) if isinstance(units, list) else units
    if names:
        yield [f"{n} ({by_name[n]})" if isinstance(by_name, dict) and by_name.get(n) else n for n in names]
    yield from rows
