"""The series in a JSON document, however deep it lies, as a header and rows."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from waverisk.records.column_names import Column, matching
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import has_height
from waverisk.records.limits import MAX_COLUMNS
from waverisk.records.text.layout import is_value

MAX_DEPTH = 8
MAX_TABLES = 1000
_NAME_KEYS = ("name", "identifier", "parameter", "variable", "code", "id", "label")
_WRAPPERS = ("data", "values", "value", "properties", "attributes", "measurements", "observations")
_UNIT_KEYS = ("units", "unit", "uom", "unitCode")


@dataclass(frozen=True, eq=False)
class Table:
    path: tuple[str, ...]
    """The keys that lead to it."""
    names: Sequence[str]
    rows: Iterable[Sequence[object]]
    units: Any = None
    """One for all columns, a list, or by name."""

    @property
    def header(self) -> list[str]:
        by_name = (
            dict(zip(self.names, self.units, strict=False)) if isinstance(self.units, list) else self.units
        )
        units = by_name if isinstance(by_name, dict) else {}
        return [f"{name} ({units[name]})" if units.get(name) else name for name in self.names]

    def lines(self) -> Iterator[Sequence[object]]:
        if isinstance(self.units, str):
            yield [f"# units: {self.units}"]
        if self.names:
            yield self.header
        yield from self.rows


def find_table(document: Any, column: str | None) -> Table:
    """The one with wave heights. Several with like names become one, with a column that tells them apart."""
    tables = list(itertools.islice(_tables(document, (), {}), MAX_TABLES + 1))
    of_waves = [table for table in tables if has_height(table.names) and len(table.names) > 1]
    if not of_waves and (joined := _joined_lists(document)):
        return joined
    named = [
        table for table in of_waves if any(Column(0, name).is_significant_height for name in table.names)
    ]
    wanted = "" if not column or column.strip().isdecimal() else column
    asked = [t for t in tables if wanted and matching([Column(0, name) for name in t.header], wanted)]
    found = [table for table in named if table in asked] or asked or named or of_waves or tables
    if len(found) == 1:
        return found[0]
    if found and len(tables) <= MAX_TABLES and all(table.header == found[0].header for table in found):
        parts = [part for part in zip(*(table.path for table in found), strict=False) if len(set(part)) > 1]
        labels = ["/".join(label) for label in zip(*parts, strict=True)] or range(1, len(found) + 1)
        rows = ([label, *row] for label, table in zip(labels, found, strict=True) for row in table.rows)
        units = found[0].units if isinstance(found[0].units, str) else None
        return Table((), ["station", *found[0].header], rows, units)
    seen = "; ".join(printable(f"{'/'.join(t.path)} ({', '.join(t.names[:8])})", 120) for t in found[:6])
    example = 'such as {"time": [...], "hs": [...]} or [{"time": ..., "hs": ...}, ...]'
    if not found:
        raise refusal(f"The JSON holds no series. Send one, {example}.", "unknown_format")
    raise refusal(
        f"The JSON holds more than one series: {seen}. Set column to a name that only the right one has, or "
        f"send it alone, {example}.",
        "unknown_format",
        "column",
    )


def _units(key: str, outer: dict[str, Any]) -> Any:
    return next((outer[name] for name in (f"{key}_units", *_UNIT_KEYS, "columnUnits") if name in outer), None)


def _is_list_of(node: Any, kind: Any) -> bool:
    return isinstance(node, list) and bool(node) and all(isinstance(part, kind) for part in node)


def _is_scalars(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and not any(isinstance(part, list | dict) for part in node)


def _tables(node: Any, path: tuple[str, ...], outer: dict[str, Any]) -> Iterator[Table]:
    """Each table in a document. `outer` is the object that holds `node`."""
    key = path[-1] if path else ""
    if len(path) > MAX_DEPTH:
        return
    if _is_list_of(node, dict):
        yield from _records(node, path, outer)
    elif _is_list_of(node, list):
        if len(node) == 2 and _is_list_of(node[0], str) and _is_list_of(node[1], list):
            node, outer = node[1], {"columns": node[0]}
        names, index = _header_beside(outer, len(node[0])), outer.get("index")
        if isinstance(index, list) and len(index) == len(node) and index[0] != 0:
            names, node = ["time", *names], [[time, *row] for time, row in zip(index, node, strict=True)]
        yield Table(path, names, node, _units(key, outer))
    elif isinstance(node, list) and node and not path:
        yield Table(path, [], ([value] for value in node))
    elif isinstance(node, dict) and (keyed := _keyed_table(node, path, outer)):
        yield keyed
    elif isinstance(node, dict):
        inner = (table for name, part in node.items() for table in _tables(part, (*path, name), node))
        found = list(itertools.islice(inner, MAX_TABLES + 1))
        yield from found
        columns = {name: part for name, part in node.items() if _is_scalars(part)}
        if columns and (not found or has_height(list(columns))):
            yield _columns(columns, path, _units(key, outer | node))


def _header_beside(outer: dict[str, Any], width: int) -> list[str]:
    """The list of names that stands beside a list of rows."""
    keys = sorted(outer, key=lambda key: key not in ("columns", "columnNames"))
    for part in (outer[key] for key in keys if "unit" not in key.lower() and "type" not in key.lower()):
        if _is_list_of(part, dict) and len(part) == width:
            names = [" ".join(map(str, [_name_of(column) or "", *_unit_of(column)])) for column in part]
            if all(names):
                return names
        elif _is_list_of(part, str) and len(part) == width and not any(map(is_value, part)):
            return list(part)
    return []


def _name_of(node: dict[str, Any]) -> str | None:
    return next((node[key] for key in _NAME_KEYS if isinstance(node.get(key), str)), None)


def _unit_of(node: dict[str, Any]) -> list[str]:
    """The unit in brackets, if the object or its attributes give one."""
    places = [node, *(node[key] for key in ("attrs", "attributes") if isinstance(node.get(key), dict))]
    units = (place[key] for place in places for key in _UNIT_KEYS if isinstance(place.get(key), str))
    return [f"({unit.rpartition(':')[2]})" for unit in itertools.islice(units, 1)]


def _columns(columns: dict[str, list[Any]], path: tuple[str, ...], units: Any) -> Table:
    longest = max(map(len, columns.values()))
    names = [name for name, part in columns.items() if len(part) > longest / 2 or "time" in name.lower()]
    if any(len(columns[name]) != longest for name in names):
        sizes = ", ".join(f"{printable(name)} has {len(columns[name])}" for name in names[:10])
        detail = f"The lists differ in length: {sizes}. Give one entry for each time."
        if has_height(names) or not path:
            raise refusal(detail, "wrong_cell_count")
    return Table(path, names, zip(*(columns[name] for name in names), strict=False), units)


def _records(node: list[dict[str, Any]], path: tuple[str, ...], outer: dict[str, Any]) -> Iterator[Table]:
    """A list of rows; or a list of stations or quantities, each of which holds its own series."""
    key = path[-1] if path else ""
    nested = any(isinstance(value, dict | list) for row in node[:100] for value in row.values())
    rows = [dict(_flat(row, "", 0)) for row in node] if nested else node
    names = list(dict.fromkeys(name for row in rows for name in row))[: MAX_COLUMNS + 1]
    if nested and len(node) <= MAX_TABLES and not _has_significant_height(names):
        labelled = ((_name_of(row) or _station_of(row) or str(n), row) for n, row in enumerate(node, 1))
        inner = (table for name, row in labelled for table in _tables(row, (*path, name), outer))
        found = list(itertools.islice(inner, MAX_TABLES + 1))
        if any(has_height(table.names) and len(table.names) > 1 for table in found):
            yield from found
            return
    # `"waveHeight": {"values": [{"time": ..., "value": ...}]}` names its column by the key.
    owner = next((name for name in path[::-1] if name not in _WRAPPERS), "")
    is_long = any(Column(0, name).is_a("parameter") for name in names)
    header = [owner if name == "value" and _is_quantity(owner) and not is_long else name for name in names]
    units = _units(key, outer)
    table = Table(path, header, ([row.get(name) for name in names] for row in rows), units)
    yield replace(table, units=units.rpartition(":")[2]) if isinstance(units, str) else table


def _has_significant_height(names: Sequence[str]) -> bool:
    return any(Column(0, name).is_significant_height for name in names)


def _is_quantity(name: str) -> bool:
    column = Column(0, name)
    return column.is_significant_height or column.is_wave_height or column.is_other_quantity


def _station_of(row: dict[str, Any]) -> str | None:
    names = (key for key, value in row.items() if isinstance(value, str | int))
    return next((str(row[key]) for key in names if Column(0, key).is_a("station")), None)


def _flat(row: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    """`{"hs": {"value": 1.2}}` and `[{"name": "hs", "value": 1.2}]` both have the column `hs`."""
    for key, part in row.items():
        name = (
            prefix if key in _WRAPPERS and (prefix or isinstance(part, dict)) else f"{prefix} {key}".strip()
        )
        if isinstance(part, dict) and "value" in part and not isinstance(part["value"], dict | list):
            yield from _measurement(name, part)
        elif isinstance(part, dict) and part.get("type") == "Point" and _is_scalars(part.get("coordinates")):
            yield from zip(("longitude", "latitude"), part["coordinates"], strict=False)
        elif isinstance(part, dict) and depth < MAX_DEPTH:
            yield from _flat(part, name, depth + 1)
        elif _is_list_of(part, dict) and all("value" in entry and _name_of(entry) for entry in part):
            for entry in part:
                yield from _measurement(_name_of(entry) or "", entry)
        elif not isinstance(part, list):
            yield name, part


def _measurement(name: str, node: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    yield " ".join([name, *_unit_of(node)]), node["value"]
    yield from ((f"{name} {key}", node[key]) for key in ("qc", "flag", "quality") if key in node)


def _keyed_table(node: dict[str, Any], path: tuple[str, ...], outer: dict[str, Any]) -> Table | None:
    """Rows or columns whose keys are times or row numbers, as pandas writes them."""

    def is_keyed(part: Any) -> bool:
        return isinstance(part, dict) and len(part) > 1 and all(map(is_value, itertools.islice(part, 20)))

    key = path[-1] if path else ""
    if is_keyed(node):
        if any(isinstance(part, list) for part in node.values()):
            return None  # series by the numbers of their stations
        index = list(node)
        rows = [dict(_flat(row, "", 0)) if isinstance(row, dict) else {key: row} for row in node.values()]
        names = list(rows[0])[: MAX_COLUMNS + 1]
        cells: Iterable[list[Any]] = ([row.get(name) for name in names] for row in rows)
    elif names := [
        name
        for name, part in node.items()
        if is_keyed(part) and not isinstance(next(iter(part.values())), dict | list)
    ][: MAX_COLUMNS + 1]:
        index, outer = list(dict.fromkeys(at for name in names for at in node[name])), outer | node
        cells = ([node[name].get(at) for name in names] for at in index)
    else:
        return None
    if not names:
        return None
    if not all(at.isdigit() and len(at) < 8 for at in index[:20]):
        first = "time"
    else:
        first = "year" if len(index[0]) == 4 else "row"
    table = ([at, *row] for at, row in zip(index, cells, strict=True))
    return Table(path, [first, *(name or "value" for name in names)], table, _units(key, outer))


def _joined_lists(document: Any) -> Table | None:
    """Columns that lie apart, each in an object of its own with its unit, as xarray writes them."""

    def lists(node: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
        if _is_list_of(node, dict) and len(node) <= MAX_COLUMNS and depth < MAX_DEPTH:
            for part in node:
                yield from lists(part, _name_of(part) or name, depth + 1)
        for key, part in node.items() if isinstance(node, dict) and depth < MAX_DEPTH else ():
            if _is_scalars(part):
                yield " ".join([name, *_unit_of(node)]) if key in _WRAPPERS and name else key, part
            else:
                yield from lists(part, name if key in _WRAPPERS else key, depth + 1)

    found = list(itertools.islice(lists(document, "", 0), MAX_COLUMNS))
    size = next((len(part) for name, part in found if has_height([name])), None)
    columns = [(name, part) for name, part in found if len(part) == size]
    if len(columns) < 2:
        return None
    return Table((), [name for name, _ in columns], zip(*(part for _, part in columns), strict=True))
