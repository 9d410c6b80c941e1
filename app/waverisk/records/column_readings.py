"""What was understood of a table, column by column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from waverisk.engine.errors import Caution, InputError
from waverisk.records.column_names import MAX_LISTED, Column
from waverisk.records.direction_conventions import convert_directions
from waverisk.records.height_column import Height
from waverisk.records.quantities import Source, convert_highest_waves
from waverisk.records.reader_interface import (
    PERIOD_KINDS,
    ColumnReading,
    Quantity,
    Rows,
    Singles,
    Use,
)
from waverisk.records.unknown_units import unit_assumed, unknown_unit
from waverisk.records.unused_columns import (
    drop_false_periods,
    drop_out_of_range,
    warn_of_unknown_names,
    why_unused,
)

MAX_UNUSED_LISTED = 60
FILLED_ELSEWHERE = 0.01
HIGHEST_WAVE_NOTE = "The highest single wave, which serves only to check the significant height."
SPECTRUM_NOTE = "Integrated to Hm0, Tm02, Tp, Tm01 and Tm−1,0, without a tail above the last band."


def with_columns(detail: str, labels: Sequence[str]) -> str:
    """A refusal lists the columns that were seen, unless it does so already."""
    shown = ", ".join(labels[:MAX_LISTED]) + ", …" * (len(labels) > MAX_LISTED)
    is_listed = shown in detail or re.search("The columns|or to one of:", detail)
    return detail if not labels or is_listed else f"{detail} The columns seen: {shown}."


@contextmanager
def seeing(columns: Sequence[Column]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        detail = with_columns(str(error), [column.label for column in columns])
        raise InputError(detail, code=error.code, pointer=error.pointer) from None


def reading(
    column: Column, use: Use | None, unit: str | None = None, note: str | None = None
) -> ColumnReading:
    return ColumnReading(column.number + 1, column.label, use, unit, note)


def describe_columns(
    rows: Rows,
    columns: Sequence[Column],
    height: Height,
    sources: Mapping[Quantity, Source],
    further: Sequence[ColumnReading],
    notes: Sequence[str],
) -> None:
    """Complete the table once its units are known. `further` has the time, flags and so on, and overrules."""
    used = [reading(height.column, "significant_height", rows.table.units)]
    passed_over = f"Also a significant height, but {height.column.label} was taken."
    used += [reading(column, None, note=passed_over) for column in height.others]
    faults = drop_out_of_range(rows, sources) | drop_false_periods(rows, sources)
    for source in sources.values():
        taken = f"Holds the same quantity as {source.column.label}, which was taken."
        used += [reading(other.column, None, note=other.fault or taken) for other in source.passed_over]
    for quantity, source in sources.items():
        if quantity in faults:
            used.append(reading(source.column, None, note=faults[quantity]))
        elif quantity == "maximum_height":
            units = convert_highest_waves(rows, source.column, height.column)
            used.append(reading(source.column, None, units, HIGHEST_WAVE_NOTE))
        elif quantity == "direction":
            note = convert_directions(rows, source.column, columns, notes)
            used.append(reading(source.column, quantity, source.unit, note))
        else:
            rows.warnings += _warn_of_unit(source, rows.others[quantity], columns)
            parts = filter(None, (source.column, source.northward))
            used += [reading(column, quantity, source.unit, source.note) for column in parts]
    by_number = {entry.number: entry for entry in (*used, *further)}
    unused = [column for column in columns if column.number + 1 not in by_number][:MAX_UNUSED_LISTED]
    rows.warnings += warn_of_unknown_names(rows, unused)
    readings = [*by_number.values(), *(reading(column, None, note=why_unused(column)) for column in unused)]

    def label(quantity: Quantity | None) -> str | None:
        if quantity not in rows.others:
            return None
        return (sources[quantity].column if quantity in sources else height.column).label

    rows.table = replace(
        rows.table,
        period_column=label(rows.period),
        period_kind=PERIOD_KINDS[rows.period] if rows.period else None,
        direction_column=label("direction"),
        columns=sorted(readings, key=lambda entry: entry.number),
    )


def _warn_of_unit(source: Source, values: Singles, columns: Sequence[Column]) -> list[Caution]:
    """Of a period or a wind speed. Beside values with decimals, `0.1 s` is only their precision."""
    column = source.column
    if unknown := column.scaled_unit:
        if source.unit in ("s", "m/s") and (values % 1 > 0).any():
            return []
    elif source.is_unit_stated or column.dimensions or not (unknown := unknown_unit(column, columns)):
        return []
    if np.isnan(values).all():
        return []
    return [unit_assumed(column, unknown, source.unit, f"convert the column to {source.unit}")]


def warn_of_other_height(height: Height, filled_there: int, rows: int) -> list[Caution]:
    """`filled_there` counts the rows that have a value only in the height that was passed over."""
    if filled_there <= FILLED_ELSEWHERE * rows:
        return []
    message = (
        f"{filled_there:,} rows have no value in {height.column.label} but have one in "
        f"{height.others[0].label}. They were left out. Set column to use that height instead."
    )
    return [Caution("heights_in_other_column", message)]
