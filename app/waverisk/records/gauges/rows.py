"""What every reader of gauge files hands back: levels in the file's own unit, and times by its own clock."""

from dataclasses import dataclass, field

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column
from waverisk.records.gauges.producers import Producer
from waverisk.records.labels import Labels
from waverisk.records.quality.flag_scales import Scale
from waverisk.records.reader_interface import Units
from waverisk.records.text.cell_patterns import NumberColumn
from waverisk.records.time.zones import Zone

UTC = Zone("UTC", 0)


@dataclass(frozen=True)
class Stated:
    """What a file, or its producer, says of the levels."""

    units: Units | None = None
    datum: str | None = None
    zone: Zone | None = None
    site: str | None = None
    latitude: float | None = None
    missing: tuple[float, ...] = ()
    is_predicted: bool = False
    is_processed: bool = False
    """Filtered, de-tided, averaged or forecast."""


@dataclass(frozen=True)
class LevelFlags:
    column: Column
    labels: Labels
    scale: Scale | None
    """None if neither the producer nor the file gives it."""


@dataclass(frozen=True, kw_only=True)
class LevelRows:
    name: str
    producer: Producer
    stated: Stated
    level_column: str
    lines: Integers
    """Where each row stands in the file, from 1."""
    times: Integers
    levels: NumberColumn
    tide_column: str | None = None
    tide: NumberColumn | None = None
    tide_units: Units | None = None
    """If it states a unit of its own."""
    is_residual: bool = False
    """`tide` holds the level less the prediction."""
    overfull: Flags | None = None
    flags: list[LevelFlags] = field(default_factory=list)
    may_be_predicted: bool = False
    """Nothing says that the levels were observed."""
    other_rows: int = 0
    """The number of rows that were left out because they hold another quantity."""
    warnings: list[Caution] = field(default_factory=list)


def as_column(values: Floats) -> NumberColumn:
    """Of numbers that were never text."""
    return NumberColumn(values, np.zeros(values.size, bool), set(), np.zeros(values.size, bool))
