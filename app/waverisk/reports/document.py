"""What a report says, before it has a format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeAlias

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
    decimals: Sequence[int | None] = ()  # printed, by column; otherwise three significant digits
    exact: bool = False  # of inputs, which are never rounded
    units: Mapping[str, str] = field(default_factory=dict)  # of the columns whose released name has none

    @property
    def headers(self) -> list[str]:
        return [f"{name} ({self.units[name]})" if name in self.units else name for name in self.columns]

    @property
    def shown(self) -> bool:
        return self.printed and bool(self.rows)

    @property
    def readable(self) -> "Table":
        """Turned on its side, if it has many columns and few rows."""
        if len(self.columns) <= 8 or not 0 < len(self.rows) <= 9 or self.decimals:
            return self
        numbers = [str(number) for number in range(1, len(self.rows) + 1)]
        return replace(
            self, columns=["Quantity", *numbers], rows=list(zip(self.columns, *self.rows, strict=True))
        )

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows[:100])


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
    parts: Sequence[str]


@dataclass(frozen=True)
class Report:
    subject: str
    answer: str
    method: Sequence[str]
    references: Sequence[str]
    tables: Mapping[str, Table]
    exhibits: Mapping[str, Exhibit]
    inputs: Mapping[str, Table] = field(default_factory=dict)
    sections: Sequence[Section] = ()
    summary: Section = Section("Summary", (), ("answer",))  # what the first page has room for
    assumptions: Sequence[str] = ()
    formulae: Sequence[str] = ()

    @property
    def plots(self) -> dict[str, Exhibit]:
        """Those that have something to show."""
        return {name: exhibit for name, exhibit in self.exhibits.items() if exhibit.table.rows}

    @property
    def every_table(self) -> dict[str, Table]:
        behind = {name: exhibit.table for name, exhibit in self.exhibits.items()}
        return {**self.tables, **behind, **self.inputs}
