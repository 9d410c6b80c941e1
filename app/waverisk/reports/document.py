"""What a report says, before it has a format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from waverisk.reports.names import PlotName, TableName

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Cell: TypeAlias = str | float | None
Draw: TypeAlias = Callable[["Figure"], None]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    printed: bool = True  # false where a plot says as much
    decimals: Sequence[int | None] = ()  # printed, by column; otherwise significant digits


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
