"""What a report says, before it has a format."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from waverisk.reports.names import (
    basis,
    coastal,
    heights,
    lifetime,
    reliability,
    reliability_models,
    water_levels,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PlotName = Literal[
    heights.Plots,
    reliability.Plots,
    basis.Plots,
    lifetime.Plots,
    coastal.Plots,
    reliability_models.Plots,
    water_levels.Plots,
]
TableName = Literal[
    PlotName,
    heights.Tables,
    reliability.Tables,
    basis.Tables,
    lifetime.Tables,
    coastal.Tables,
    reliability_models.Tables,
    water_levels.Tables,
]
Cell: TypeAlias = str | float | None
Draw: TypeAlias = Callable[["Figure"], None]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    printed: bool = True  # false where a plot says as much


@dataclass(frozen=True)
class Exhibit:
    """A plot, and the numbers behind it."""

    title: str
    caption: str
    draw: Draw
    table: Table


@dataclass(frozen=True)
class Section:
    """A headed part of a long report: its paragraphs, then its tables and plots."""

    title: str
    text: Sequence[str]
    parts: Sequence[TableName]


@dataclass(frozen=True)
class Report:
    subject: str
    answer: str
    method: Sequence[str]
    references: Sequence[str]
    tables: Mapping[TableName, Table]
    exhibits: Mapping[PlotName, Exhibit]
    inputs: Mapping[TableName, Table] = field(default_factory=dict)
    sections: Sequence[Section] = ()

    @property
    def plots(self) -> dict[PlotName, Exhibit]:
        """Those that have something to show."""
        return {name: exhibit for name, exhibit in self.exhibits.items() if exhibit.table.rows}

    @property
    def every_table(self) -> dict[TableName, Table]:
        behind: dict[TableName, Table] = {name: exhibit.table for name, exhibit in self.exhibits.items()}
        return {**self.tables, **behind, **self.inputs}


def input_tables(
    request: Mapping[str, Any], model: Mapping[str, Any] | None = None
) -> dict[TableName, Table]:
    """A request as its user wrote it, and the reliability model that it holds or leads to."""
    options = {name: value for name, value in request.items() if name != "model"}
    tables: dict[TableName, Table] = {"inputs": Table("Options", ["Field", "Value"], list(_leaves(options)))}
    if model:
        variables = [
            (
                name,
                variable["distribution"],
                ", ".join(f"{key} {value}" for key, value in _leaves(variable) if key != "distribution"),
            )
            for name, variable in model["variables"].items()
        ]
        formulas = [
            *model.get("definitions", {}).items(),
            ("Failure when ≤ 0", model["limit_state"]),
            *(
                (f"Correlation of {' and '.join(c['between'])}", c["value"])
                for c in model.get("correlations", ())
            ),
        ]
        tables["variables"] = Table("Variables", ["Name", "Distribution", "Parameters"], variables)
        tables["formulas"] = Table("Formulas", ["Name", "Expression"], formulas)
    return tables


def _leaves(node: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    if isinstance(node, list) and any(isinstance(item, Mapping | list) for item in node):
        node = dict(enumerate(node, start=1))
    if isinstance(node, Mapping):
        for name, value in node.items() if depth < 8 else ():
            yield from _leaves(value, f"{path}.{name}"[-200:] if path else str(name), depth + 1)
    elif node is not None:
        yield path, node if isinstance(node, str) else json.dumps(node, ensure_ascii=False)
