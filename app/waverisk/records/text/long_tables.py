"""Long tables: one column of values, with the quantity of each row, and often its unit, in other cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, matching
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import Height, find_height, height_candidates
from waverisk.records.labels import Labels
from waverisk.records.producers import recognise
from waverisk.records.quantities import Source, find_sources
from waverisk.records.reader_interface import METRES, Choices, Fate, Quantity, Rows

MAX_QUANTITIES = 200


@dataclass(frozen=True)
class Quantities:
    """The quantities of a long table as if each were a column, numbered after the real ones."""

    columns: list[Column]
    height: Height
    sources: dict[Quantity, Source]


def spread_quantities(
    rows: Rows, parameters: Labels, units: Labels | None, real: Sequence[Column], choices: Choices
) -> Quantities:
    """Keep the rows of wave heights, and give each the other quantities of its time and place."""
    values, is_row = rows.heights, ~np.isin(rows.fates, (Fate.NOT_DATA, Fate.WRONG_CELL_COUNT))
    usable = rows.fates == Fate.USED
    present = parameters.counts(is_row)
    names = [name for name in parameters.names if name in present]
    if len(names) > MAX_QUANTITIES:
        detail = f"The table has more than {MAX_QUANTITIES} quantities. Keep only the rows about waves."
        raise refusal(detail, "record_too_large")

    def units_of(name: str) -> list[str]:
        return [unit for unit in units.counts(parameters.where([name]) & is_row) if unit] if units else []

    _, columns = recognise(
        [Column(len(real) + n, name, "".join(units_of(name)[:1])) for n, name in enumerate(names or [""])]
    )
    wanted = None if choices.column and matching(real, choices.column) else choices.column
    if len(columns) == 1 and not wanted and not height_candidates(columns):
        message = (
            f"The rows hold {printable(columns[0].name)!r}, yet they were taken as significant wave heights."
        )
        rows.warnings += [] if choices.column else [Caution("column_assumed", message)]
        height = Height(columns[0])
    else:
        height = find_height(columns, [], wanted, lambda c: values[parameters.where([c.name]) & usable][:200])
    own = parameters.where([height.column.name])
    keys = _time_and_place(rows)

    @cache
    def beside_heights(column: Column) -> Floats:
        theirs = np.flatnonzero(parameters.where([column.name]) & usable)
        if keys is None or not theirs.size:
            return np.full(values.size, np.nan)
        theirs = theirs[np.argsort(keys[theirs], kind="stable")]
        at = theirs[np.minimum(np.searchsorted(keys[theirs], keys), theirs.size - 1)]
        return np.where(own & (keys[at] == keys), values[at], np.nan)

    sources = find_sources(columns, height.column, beside_heights, choices)
    rows.others = {quantity: source.read(beside_heights, choices) for quantity, source in sources.items()}
    rows.fates[~own & is_row] = Fate.NOT_DATA
    rows.heights = np.where(own, values, np.nan)
    if units:
        _convert_to_first(rows.heights, units, units_of(height.column.name))
    return Quantities(columns, height, sources)


def _time_and_place(rows: Rows) -> Integers | None:
    """A number for each row that it shares with the rows of the same time and place."""
    if rows.times is None:
        return None
    places: Integers = np.zeros(1, np.int64)
    if rows.stations:
        places = rows.stations.codes.astype(np.int64)
    elif rows.positions is not None:
        places = np.unique(rows.positions[0] + 1j * rows.positions[1], return_inverse=True)[1]
    return np.asarray(np.unique(rows.times, return_inverse=True)[1] * (places.max() + 1) + places)


def _convert_to_first(heights: Floats, units: Labels, names: Sequence[str]) -> None:
    """Where the unit of the heights changes from row to row."""
    stated = [Column(0, "", name).units for name in names]
    if len(names) > 1 and any(len(unit) != 1 for unit in stated):
        said = " and ".join(repr(printable(name)) for name in names[:5])
        detail = f"The heights are in {said}. Write the units as m, cm or ft."
        raise refusal(detail, "ambiguous_units")
    for name, unit in zip(names[1:], stated[1:], strict=True):
        heights[units.where([name])] *= METRES[min(unit)] / METRES[min(stated[0])]
