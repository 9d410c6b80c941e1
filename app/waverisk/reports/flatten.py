"""Any request or result as single figures and tables, with the labels and units of its fields."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.reports.document import Cell, Table
from waverisk.reports.labels import capitalised, is_choice, label, unit_of

MOST_COLUMNS = 600
SKIPPED = ("kind", "warnings")  # of the whole
SHORT_LIST = 12  # in a row of a table, a list up to this length is one cell of text


@dataclass(frozen=True)
class Place:
    """Where a value stands within the whole."""

    names: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    unit: str | None = None

    def within(self, name: str, text: str, unit: str | None = None) -> "Place":
        return Place((*self.names, name), (*self.labels, text), unit)

    @property
    def title(self) -> str:
        return capitalised(": ".join(self.labels))

    @property
    def header(self) -> str:
        return f"{self.title or 'Value'} ({self.unit})" if self.unit else self.title or "Value"


@dataclass
class Flattened:
    figures: list[tuple[Place, Cell]] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)  # by the path of the field, such as `fit.levels`


def flatten(model: BaseModel, *, defaults: bool = True) -> Flattened:
    """Without `defaults`, a top-level field that has its default is left out."""
    found, wanted = (
        Flattened(),
        type(model).model_fields if defaults else model.model_dump(exclude_defaults=True),
    )
    for place, value in _parts(model, Place()) or ():
        if place.names[0] in wanted and place.names[0] not in SKIPPED:
            _add(found, place, value)
    return found


def figure_table(title: str, figures: Sequence[tuple[Place, Cell]], *, exact: bool = False) -> Table:
    rows = [(place.title, value, place.unit or "") for place, value in figures]
    return Table(title, ["Quantity", "Value", "Unit"], rows, exact=exact)


def _add(found: Flattened, place: Place, value: Any) -> None:
    for inner, leaf in _leaves(value, place):
        if isinstance(leaf, list | tuple | Mapping):
            _add_rows(found, inner, [({}, leaf)])
        else:
            found.figures.append((inner, _cell(leaf)))


def _add_rows(found: Flattened, place: Place, groups: Sequence[tuple[dict[str, Cell], Any]]) -> None:
    """Lists within the rows make tables of their own, whose rows start with the key of their parent."""
    rows: list[dict[str, Cell]] = []
    children: dict[Place, list[tuple[dict[str, Cell], Any]]] = {}
    for key, items in groups:
        named = isinstance(items, Mapping)
        for name, item in items.items() if named else enumerate(items, start=1):
            row: dict[str, Cell] = {"Name": name} if named else {}
            lists = []
            for inner, leaf in _row_leaves(item, place.unit):
                if isinstance(leaf, list | tuple | Mapping):
                    lists.append((inner, leaf))
                else:
                    row[inner.header] = _cell(leaf)
            header, first = next(iter(row.items()), ("Row", name))
            for inner, leaf in lists:
                child = Place(place.names + inner.names, place.labels + inner.labels, inner.unit)
                own = f"{capitalised(place.labels[-1])}: {header[:1].lower()}{header[1:]}"
                children.setdefault(child, []).append((key | {own: first}, leaf))
            rows.append(key | row)
    if columns := list(dict.fromkeys(name for row in rows for name in row))[:MOST_COLUMNS]:
        cells = [[row.get(column) for column in columns] for row in rows]
        found.tables[".".join(place.names)] = Table(place.title, columns, cells)
    for child, inner_groups in children.items():
        _add_rows(found, child, inner_groups)


def _row_leaves(item: Any, unit: str | None) -> Iterator[tuple[Place, Any]]:
    if isinstance(item, list | tuple | Mapping):  # a row of a matrix, or values by the user's own names
        pairs = item.items() if isinstance(item, Mapping) else enumerate(item, start=1)
        for name, value in pairs:
            yield from _leaves(value, Place((str(name),), (str(name),), unit))
        return
    for place, leaf in _leaves(item, Place(unit=None if isinstance(item, str) else unit)):
        words = isinstance(leaf, list) and len(leaf) <= SHORT_LIST and all(isinstance(x, str) for x in leaf)
        yield place, ", ".join(leaf) if words else leaf


def _leaves(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    """A reliability model has tables of its own among a report's inputs."""
    if (parts := _parts(value, place)) is None:
        if value is not None:
            yield place, value
    elif not isinstance(value, ReliabilityModel):
        for inner, part in parts:
            yield from _leaves(part, inner)


def _parts(value: Any, place: Place) -> list[tuple[Place, Any]] | None:
    fields: list[tuple[str, str | None, Any]]
    if isinstance(value, BaseModel):
        fields = [(name, f.description, f.annotation) for name, f in type(value).model_fields.items()]
    elif dataclasses.is_dataclass(value):
        fields = [(f.name, None, f.type) for f in dataclasses.fields(value)]
    else:
        return None
    return [
        (
            place.within(name, label(name), unit_of(name, description) or _shared_unit(name, place)),
            label(part) if isinstance(part, str) and is_choice(part, annotation) else part,
        )
        for name, description, annotation in fields
        for part in [getattr(value, name)]
    ]


def _shared_unit(name: str, place: Place) -> str | None:
    """The estimates and the bounds of a quantity have its unit."""
    return place.unit if name in ("value", "lower", "upper", "calibrated", "form", "plug_in") else None


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str | int | float) else str(value)
