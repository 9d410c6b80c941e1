"""The tables of a design basis: by sector, by month, the wave rose and the scatter diagram."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record_heights import HeightLevel
from waverisk.engine.arrays import Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, usual_step
from waverisk.engine.joint import occurrence
from waverisk.engine.joint.sectors_and_months import PartLevels, SharedStorms, observed_years
from waverisk.records.reader_interface import PeriodKind
from waverisk.records.series import Series

MAX_SECTORS, MAX_CLASSES, ROSE_CLASSES = 36, 26, 7
NO_PERIOD = "No wave period was found in the record. If it has one, set period_column."


class PartLevel(Model):
    stands_for: ClassVar = {"value": "significant_height"}

    return_period_years: float
    """In years. A month's level is exceeded once in so many years, within that month."""
    value: float | None
    """In metres. Null where the part was observed too little."""


class PartOfRecord(Model):
    """The significant heights of one direction sector or calendar month."""

    name: str
    """The month, or the directions that the sector spans."""
    share: float
    """Of the record's values, 0 to 1."""
    mean: float | None
    """In metres. Null where there are no values."""
    maximum: float | None
    """In metres. Null where there are no values."""
    storms: int
    """How many of the record's storms, which are about ten a year, passed through it."""
    return_levels: list[PartLevel] = Field(max_length=8)
    """Each part has its share of the storms of the whole record, so none is above the level of the whole."""


class SectorOfRecord(PartOfRecord):
    direction: float
    """The centre of the sector, in degrees that the waves come from."""


class _Counts(Model):
    counts: list[list[float]] = Field(max_length=MAX_SECTORS)
    """The number of values in each cell: a row for each height, and an entry for each period or direction."""
    heights: list[float] = Field(min_length=1, max_length=MAX_CLASSES)
    """The centres of equal classes of significant height, in metres. A class holds its lower edge."""

    def _check(self, columns: Sequence[float]) -> Self:
        if [len(row) for row in self.counts] != [len(columns)] * len(self.heights):
            raise InputError(
                "The counts need a row for each height and a full set of columns.", pointer="/counts"
            )
        return self


class WaveRose(_Counts):
    """How often the waves come from each sector. The last class of height is open above."""

    directions: list[float] = Field(min_length=1, max_length=MAX_SECTORS)
    """The centres of the sectors, in degrees that the waves come from."""

    @model_validator(mode="after")
    def _is_a_full_table(self) -> Self:
        return self._check(self.directions)


class ObservedScatter(_Counts):
    """A scatter diagram. With zero-crossing periods, the sea-state routes accept it as it is."""

    periods: list[float] = Field(min_length=1, max_length=MAX_CLASSES)
    """The centres of equal classes, in seconds."""
    period_kind: PeriodKind
    """Zero-crossing `tz`, peak `tp`, a mean `tm`, or `unknown`."""
    years: float
    """The observed time behind the diagram, in years."""
    sea_state_hours: float
    """The record's usual step, in hours."""

    @model_validator(mode="after")
    def _is_a_full_table(self) -> Self:
        return self._check(self.periods)


def shared_storms(
    series: Series, levels: Sequence[HeightLevel], curve: Sequence[HeightLevel]
) -> SharedStorms:
    whole = {level.return_period_years: level.value for level in (*curve, *levels)}
    periods = [level.return_period_years for level in levels]
    return SharedStorms(regular_times(series), series.heights, whole, periods)


def by_month(storms: SharedStorms) -> tuple[list[PartOfRecord], list[Caution]]:
    parts, cautions = storms.by_month()
    return [PartOfRecord(**_fields(part, storms.periods)) for part in parts], cautions


def by_sector(
    storms: SharedStorms, series: Series, count: int
) -> tuple[list[SectorOfRecord], WaveRose, list[Caution]]:
    if series.directions is None:
        raise InputError("No wave direction was found in the record. If it has one, set direction_column.")
    directions, centres = floats(series.directions), [index * 360 / count for index in range(count)]
    parts, cautions = storms.by_sector(directions, count)
    sectors = [
        SectorOfRecord(direction=centre, **_fields(part, storms.periods))
        for centre, part in zip(centres, parts, strict=True)
    ]
    heights, counts = occurrence.wave_rose(series.heights, directions, count, ROSE_CLASSES)
    return sectors, WaveRose(heights=heights.tolist(), directions=centres, counts=counts.tolist()), cautions


def scatter_diagram(series: Series) -> ObservedScatter:
    times = regular_times(series)
    if series.periods is None or not (known := series.periods > 0).any():
        raise InputError(NO_PERIOD)
    heights, periods, counts = occurrence.scatter(
        series.heights[known], floats(series.periods[known]), MAX_CLASSES
    )
    return ObservedScatter(
        heights=heights.tolist(),
        periods=periods.tolist(),
        counts=counts.tolist(),
        period_kind=series.period_kind or "unknown",
        years=observed_years(times[known]),
        sea_state_hours=usual_step(times) / HOUR,
    )


def regular_times(series: Series) -> Integers:
    if series.form != "series" or series.times is None:
        raise InputError("The record is a list of extremes, and this needs sea states at regular times.")
    return series.times


def _fields(part: PartLevels, periods: Sequence[float]) -> dict[str, Any]:
    fields = asdict(part)
    levels = zip(periods, fields.pop("levels"), strict=True)
    return fields | {"return_levels": [PartLevel(return_period_years=t, value=value) for t, value in levels]}
