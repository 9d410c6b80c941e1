"""What became of every row, and when so many are lost that the file must have been misread."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Integers
from waverisk.engine.errors import Caution, InputError
from waverisk.records.column_readings import with_columns
from waverisk.records.formats.uploads import refusal
from waverisk.records.limits import MAX_HEIGHT
from waverisk.records.reader_interface import Fate, RecordTable, Rows

Reason = Literal[
    "not_data",
    "wrong_cell_count",
    "unreadable_time",
    "unreadable_height",
    "missing_height",
    "impossible_height",
    "quality_flag",
    "repeated_time",
    "conflicting_time",
    "spike",
    "flat_line",
]

LINES_LISTED = 5
ALWAYS_TOLERATED = 3
# What is wrong with the rows, the share of a table that may be so, the remedy, and its option.
_FAULTS = {
    Fate.WRONG_CELL_COUNT: (
        "more or fewer cells than the header",
        0.1,
        "Give each row a cell for each column.",
        "files",
    ),
    Fate.UNREADABLE_TIME: (
        "a time that cannot be read",
        0.1,
        "Check date_order and time_columns.",
        "time_columns",
    ),
    Fate.UNREADABLE_HEIGHT: (
        "a height that is no number",
        0.5,
        "Check column, and leave missing heights empty.",
        "column",
    ),
    Fate.IMPOSSIBLE_HEIGHT: (
        f"a height above {MAX_HEIGHT:g} m",
        0.01,
        "Set units if the heights are not in metres, or missing_values if this is a code.",
        "units",
    ),
}


@dataclass(frozen=True)
class RowPlace:
    table: str
    """The name of the file, followed by that of the member or sheet."""
    line: int
    """From 1: the line of a text, the row of a sheet, or the time step of NetCDF."""


@dataclass(frozen=True)
class DroppedRows:
    reason: Reason
    """Why they were dropped. `not_data` is also the rows of another station, place or quantity, and
    `quality_flag` also those that `remove_doubtful` drops."""
    count: int
    """The number of rows."""
    first: list[RowPlace]
    """Up to five of them."""


class Account:
    def __init__(self, tables: Sequence[Rows]) -> None:
        self.tables = [rows.table for rows in tables]
        self.fates = np.concatenate([rows.fates for rows in tables])
        self.out_of_order = 0
        self._lines = [rows.lines for rows in tables]
        self._starts = np.cumsum([0, *(table.rows for table in self.tables)])

    def _place(self, row: int) -> RowPlace:
        table = int(np.searchsorted(self._starts, row, side="right")) - 1
        return RowPlace(self.tables[table].name, int(self._lines[table][row - self._starts[table]]))

    def table_of(self, rows: NDArray[np.int32]) -> Integers:
        return np.searchsorted(self._starts, rows, side="right") - 1

    def place(self, row: int) -> str:
        place = self._place(row)
        return f"line {place.line} of {place.table}"

    def dropped(self) -> list[DroppedRows]:
        found = {reason: self.fates == Fate[reason.upper()].value for reason in get_args(Reason)}
        return [
            DroppedRows(
                reason,
                int(which.sum()),
                [self._place(int(row)) for row in np.flatnonzero(which)[:LINES_LISTED]],
            )
            for reason, which in found.items()
            if which.any()
        ]

    def check(self, tables: Sequence[Rows]) -> list[Caution]:
        """Refuse a table with too many faulty rows, and warn of fewer."""
        warnings = _gathered(tables)
        for fate, (fault, share, remedy, option) in _FAULTS.items():
            faulty = self.fates == fate.value
            if not faulty.any():
                continue
            for rows, start in zip(tables, self._starts, strict=False):
                own = faulty[start : start + rows.table.rows]
                count, used = int(own.sum()), int((rows.fates == Fate.USED).sum())
                if count > share * (count + used) and (count > ALWAYS_TOLERATED or not used):
                    detail = (
                        f"{rows.table.name}: {count:,} of {rows.table.rows:,} rows have {fault}, "
                        f"first on line {rows.lines[np.argmax(own)]}. {remedy}"
                    )
                    raise _refusal(detail, rows.table, fate.name.lower(), option)
            message = (
                f"Rows with {fault} were dropped: {faulty.sum():,}, first on "
                f"{self.place(int(np.argmax(faulty)))}."
            )
            warnings.append(Caution(fate.name.lower(), f"{message} {remedy}"))
        if not (self.fates == Fate.USED).any():
            reasons = ", ".join(
                f"{rows.reason.replace('_', ' ')} in {rows.count:,}" for rows in self.dropped()
            )
            is_flagged = (self.fates == Fate.QUALITY_FLAG).any()
            remedy = "Set good_flags or keep_flagged" if is_flagged else "Check column"
            detail = (
                f"No row has a usable value in the column {self.tables[0].height_column}: {reasons}. "
                f"{remedy}, or upload another period."
            )
            raise _refusal(detail, self.tables[0], "empty_record", "good_flags" if is_flagged else "column")
        return warnings


def _refusal(detail: str, table: RecordTable, code: str, option: str) -> InputError:
    return refusal(with_columns(detail, [column.name for column in table.columns]), code, option)


def _gathered(tables: Sequence[Rows]) -> list[Caution]:
    """One warning of each kind, however many tables give it."""
    by_code: dict[str, list[str]] = {}
    for rows in tables:
        for caution in rows.warnings:
            by_code.setdefault(caution.code, []).append(f"{rows.table.name}: {caution.message}")
    return [
        Caution(code, messages[0] + f" Likewise in {len(messages) - 1} more." * (len(messages) > 1))
        for code, messages in by_code.items()
    ]
