"""The quantities that a record keeps beside its heights: each kind of period, direction and wind speed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.records import column_names as names
from waverisk.records.column_names import Column
from waverisk.records.quality.units_and_missing_codes import as_directions, as_periods, as_speeds
from waverisk.records.reader_interface import Choices, Quantity, Singles

Numbers = Callable[[Column], Floats]


@dataclass(frozen=True)
class Source:
    """Where a table has one quantity."""

    quantity: Quantity
    column: Column

    def read(self, numbers: Numbers, choices: Choices) -> Singles:
        """In seconds, degrees or m/s, with NaN where there is no usable value."""
        values = numbers(self.column)
        if self.quantity == "direction":
            return as_directions(values, self.column, choices)
        if self.quantity == "wind_speed":
            return as_speeds(values, self.column, choices)
        return as_periods(values, choices)


def find_sources(columns: Sequence[Column], sample: Numbers, choices: Choices) -> dict[Quantity, Source]:
    """One source for each quantity that the columns offer. The first period is the record's own."""
    periods = names.period_columns(columns, choices.period_column)
    periods += names.period_columns(columns, None) if choices.period_column else []
    winds = [c for c in columns if re.search(r"\b(wspd|wind ?speed)\b", c.said) and "gust" not in c.said]
    found = [
        *(Source(column.period or "unknown", column) for column in periods),
        *(Source("direction", c) for c in names.direction_columns(columns, choices.direction_column)),
        *(Source("wind_speed", column) for column in winds),
    ]
    # Of several columns, one that is never filled is of no use.
    found[bool(choices.period_column) :] = sorted(
        found[bool(choices.period_column) :],
        key=lambda source: bool(np.isnan(source.read(sample, choices)).all()),
    )
    sources: dict[Quantity, Source] = {}
    for source in found:
        sources.setdefault(source.quantity, source)
    return sources
