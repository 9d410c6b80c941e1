"""The tables of a design basis: by sector, by month, the wave rose and the scatter diagram."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record_heights import HeightLevel
from waverisk.engine.arrays import Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, usual_step
from waverisk.engine.joint import occurrence, sectors_and_months
from waverisk.engine.joint.sectors_and_months import Part, observed_years, part_cautions
from waverisk.records.reader_interface import PeriodKind
from waverisk.records.series import Series

MAX_SECTORS, MAX_CLASSES, ROSE_CLASSES = 36, 26, 7
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
NO_PERIOD = "No wave period was found in the record. If it has one, set period_column."


class PartLevel(Model):
    return_period_years: float
    """In years. A month's level is exceeded once in so many years, within that month."""
    value: float | None
    """In metres. Null where the part has too few storms."""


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
    """The number of storm peaks behind the return levels."""
    return_levels: list[PartLevel] = Field(max_length=8)
    """None is above that of the whole record, and together the parts reach that one in its return period."""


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


def by_month(series: Series, levels: Sequence[HeightLevel]) -> tuple[list[PartOfRecord], list[Caution]]:
    times, whole = regular_times(series), _whole(levels)
    parts = dict(zip(MONTHS, sectors_and_months.by_month(times, series.heights, whole), strict=True))
    months = [PartOfRecord(name=name, **_fields(part, levels)) for name, part in parts.items()]
    return months, part_cautions("month", parts, whole, observed_years(times))


def by_sector(
    series: Series, levels: Sequence[HeightLevel], count: int
) -> tuple[list[SectorOfRecord], WaveRose, list[Caution]]:
    times = regular_times(series)
    if series.directions is None:
        raise InputError("No wave direction was found in the record. If it has one, set direction_column.")
    directions, width = floats(series.directions), 360 / count
    parts, cautions = sectors_and_months.by_sector(times, series.heights, directions, count, _whole(levels))
    sectors = [
        SectorOfRecord(
            name=f"{(index - 0.5) * width % 360:.4g}° to {(index + 0.5) * width:.4g}°",
            direction=index * width,
            **_fields(part, levels),
        )
        for index, part in enumerate(parts)
    ]
    named = {sector.name: part for sector, part in zip(sectors, parts, strict=True)}
    cautions += part_cautions("sector", named, _whole(levels), observed_years(times[~np.isnan(directions)]))
    heights, counts = occurrence.wave_rose(series.heights, directions, count, ROSE_CLASSES)
    centres = [sector.direction for sector in sectors]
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


def _whole(levels: Sequence[HeightLevel]) -> dict[float, float]:
    return {level.return_period_years: level.value for level in levels}


def _fields(part: Part, levels: Sequence[HeightLevel]) -> dict[str, Any]:
    rows = [
        PartLevel(return_period_years=level.return_period_years, value=value)
        for level, value in zip(levels, part.levels, strict=True)
    ]
    return {
        "share": part.share,
        "mean": part.mean,
        "maximum": part.maximum,
        "storms": part.storms,
        "return_levels": rows,
    }
